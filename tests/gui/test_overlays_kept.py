import json

from support.analyst import wait_until


def shown(analyst):
    return analyst.window.locate_tab.panels["map"].overlays


def write_trench(folder):
    lines = [[[-79, -11], [-78, -12.5], [-77, -15]], [[-76, -12], [-75, -13]]]
    geometry = {"type": "MultiLineString", "coordinates": lines}
    feature = {"type": "Feature", "geometry": geometry, "properties": {"name": "Fosa ñ"}}
    (folder / "trench.json").write_text(json.dumps(feature))
    return folder / "trench.json"


def test_an_overlay_comes_back_with_its_project_and_leaves_with_it(lima, start_window, tmp_path):
    path = write_trench(tmp_path)
    lima.open_files(path)
    wait_until(lambda: shown(lima))
    lima.window.projects.saver.save_as(tmp_path / "a.hypodesk")
    lima.settle()
    lima.window.commands.new_project.trigger()
    wait_until(lambda: lima.workspace.event is None)
    assert shown(lima) == []
    path.unlink()
    lima.settle()
    lima.window.projects.open([tmp_path / "a.hypodesk"])
    wait_until(lambda: shown(lima))
    shapes = shown(lima)[0].overlay.shapes
    assert [shape.latitudes.tolist() for shape in shapes] == [[-11, -12.5, -15], [-12, -13]]
    lima.canvas("map").grab()
    assert "Fosa ñ" in [label.text for label in lima.canvas("map").labels.placed]


def test_an_overlay_is_removed_from_the_menu_and_undo_restores_it(lima, tmp_path):
    lima.open_files(write_trench(tmp_path))
    wait_until(lambda: shown(lima))
    actions = lima.window.locate_tab.panels["map"].layers_menu.actions()
    next(a for a in actions if a.text() == "Remove an overlay").menu().actions()[0].trigger()
    wait_until(lambda: not shown(lima))
    assert list(lima.workspace.contents.attachments) == ["example"]
    lima.workspace.undo()
    wait_until(lambda: shown(lima))


def test_a_bad_overlay_is_reported_and_not_kept(lima, qtbot, tmp_path):
    (tmp_path / "bad.json").write_text("{")
    with qtbot.waitSignal(lima.controller.intents.problem_reported) as reported:
        lima.window.locate_tab.add_overlay(tmp_path / "bad.json")
    assert "bad.json" in reported.args[0]
    assert list(lima.workspace.contents.attachments) == ["example"]
