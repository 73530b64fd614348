"""Opening, editing, keys and layout, through the real window."""

import gettext
import threading
from dataclasses import replace

import pytest
from numba.core.event import trigger_event
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from hypodesk import messages
from hypodesk.gui import engine_loader
from hypodesk.gui.theme import colours
from hypodesk.location.settings import Settings
from hypodesk.workspace.renaming import renaming
from support.analyst import LEFT, wait_until
from support.data_dialogs import command
from support.ring_network import CENTRE, DEPTH_KM, write_ring

MAIN_PANELS = ("map", "wadati", "residual_table", "iterations")


def test_dropped_files_add_to_what_is_open_and_a_bad_one_is_named(analyst, tmp_path):
    picks, stations = write_ring(tmp_path)
    analyst.open_files(stations)
    assert analyst.find("welcome").isVisible()
    (tmp_path / "<b>.txt").write_text("Dear colleague,")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(p)) for p in (tmp_path / "<b>.txt", picks)])
    drop = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(analyst.window, QDragEnterEvent(QPointF(9, 9).toPoint(), *drop))
    QApplication.sendEvent(analyst.window, QDropEvent(QPointF(9, 9), *drop))
    analyst.settle()
    notice = analyst.find("notice_text")
    assert notice.isVisible() and notice.text().startswith("<b>.txt")
    assert notice.textFormat() == Qt.TextFormat.PlainText
    analyst.locate()
    found = analyst.hypocentre
    assert (found.latitude, found.longitude) == pytest.approx(CENTRE, abs=1e-3)
    assert found.depth_km == pytest.approx(DEPTH_KM, abs=0.1)


def test_keys_take_the_analyst_through_a_list_of_events(analyst, tmp_path):
    analyst.open_files(*write_ring(tmp_path))
    analyst.press("R")
    analyst.settle()
    first = analyst.scene.location
    analyst.press("Ctrl+Return")
    assert analyst.workspace.contents.preferred == {"first": first.solution}
    assert (analyst.scene.event, analyst.scene.location) == ("second", None)
    events = analyst.find("events")
    assert (events.currentIndex().row(), events.model().index(0, 0).data()) == (1, "✓")
    analyst.press("F5")
    analyst.settle()
    assert analyst.scene.location.solution.event == "second"
    analyst.press("Ctrl+PgUp")
    assert analyst.scene.location is first
    analyst.press("Ctrl+PgDown")
    analyst.press("Ctrl+Z")
    assert (analyst.scene.event, analyst.workspace.contents.preferred) == ("first", {})
    QTest.mouseClick(
        events.viewport(), LEFT, pos=events.visualRect(events.model().index(1, 1)).center()
    )
    assert analyst.scene.event == "second"


def test_space_drops_a_pick_and_relocates_and_undo_takes_it_back(lima):
    lima.locate()
    before = lima.hypocentre
    lima.canvas("map").setFocus()
    lima.controller.intents.picks_selected.emit(frozenset({0}))
    lima.press("Space")
    lima.settle()
    after = lima.hypocentre
    assert not lima.scene.picks[0].used and after != before
    assert lima.scene.comparisons[-1].other.hypocentre == before
    lima.press("Ctrl+Z")
    lima.settle()
    assert lima.hypocentre == before
    lima.press("Ctrl+Shift+Z")
    lima.settle()
    assert lima.hypocentre == after


def test_r_and_space_do_not_steal_typing(lima):
    lima.controller.intents.picks_selected.emit(frozenset({0}))
    field = QLineEdit(lima.window.locate_tab.panels["residual_table"])
    field.show()
    field.setFocus()
    QTest.keyClicks(field, "r R")
    assert field.text() == "r R"
    assert not lima.controller.running and lima.scene.picks[0].used
    lima.find("fix_depth").setFocus()
    lima.press("Space")
    assert lima.scene.settings.fix_depth_km == 10 and lima.scene.picks[0].used


def test_a_typed_vp_may_have_a_decimal_comma(lima):
    lima.click("fit_vp")
    box = lima.find("vp")
    box.setFocus()
    box.selectAll()
    QTest.keyClicks(box, "6,85")
    QTest.keyClick(box, Qt.Key.Key_Return)
    lima.settle()
    assert lima.scene.location.model.half_space_vp == 6.85
    assert not box.hasFocus()


def test_a_new_event_is_made_from_nothing(analyst, tmp_path):
    picks, stations = (path.read_text().splitlines() for path in write_ring(tmp_path, 5, ["e"]))
    analyst.click("welcome_new_event")
    analyst.settle()
    QApplication.clipboard().setText("\n".join(row[2:].replace(",", "\t") for row in picks[1:]))
    wait_until(analyst.window.locate_tab.isVisible)
    analyst.window.locate_tab.panels["residual_table"].paste()
    analyst.settle()
    analyst.click("add_stations")
    table = analyst.find("station_table")
    assert [table.item(row, 0).text() for row in range(5)] == ["R0", "R1", "R2", "R3", "R4"]
    table.item(0, 1).setText("sixteen")
    analyst.find("stations_dialog").accept()
    assert "R0" in analyst.find("station_problem").text()
    table.selectRow(0)
    analyst.click("remove_stations")
    QApplication.clipboard().setText("\n".join(row.replace(",", "\t") for row in stations[1:]))
    analyst.click("paste_stations")
    analyst.find("stations_dialog").accept()
    analyst.settle()
    assert analyst.hypocentre.depth_km == pytest.approx(DEPTH_KM, abs=0.1)


def test_the_layout_is_remembered_and_can_be_reset(start_window):
    def seen(analyst, name):
        tab = analyst.window.locate_tab
        return tab.docks[name].isVisible() and tab.rect().contains(tab.docks[name].geometry())

    first = start_window()
    first.open_lima()
    assert first.window.size().toTuple() == (1366, 700)
    assert all(seen(first, name) for name in MAIN_PANELS) and not seen(first, "compare")
    first.window.locate_tab.docks["map"].close()
    events = first.window.locate_tab.docks["events"]
    first.window.locate_tab.resizeDocks([events], [400], Qt.Orientation.Horizontal)
    wait_until(lambda: events.width() > 200, timeout_s=5)
    first.window.close()
    start_window().window.close()  # a session that never leaves the welcome page
    second = start_window()
    second.open_lima()
    assert not seen(second, "map")
    assert second.window.locate_tab.docks["events"].width() == events.width()
    second.window.commands.reset_layout.trigger()
    wait_until(lambda: all(seen(second, name) for name in MAIN_PANELS))


def test_the_theme_is_remembered(start_window):
    commands = start_window().window.commands
    commands.themes.actions()[2].trigger()
    start_window()
    assert colours().dark
    commands.themes.actions()[1].trigger()
    assert not colours().dark


def test_the_toolbar_fits_a_small_screen_in_spanish(start_window):
    spanish = {
        "Open…": "Abrir…",
        "Examples": "Ejemplos",
        "Half-space": "Semiespacio",
        "Fit Vp": "Ajustar Vp",
        "Simulated annealing": "Recocido simulado",
        "Genetic search": "Búsqueda genética",
        "Robust": "Robusta",
        "P only": "Solo P",
        "P and S": "P y S",
        "Fix depth": "Fijar profundidad",
        "Locate": "Localizar",
        "Accept": "Aceptar",
    }
    translations = gettext.NullTranslations()
    translations.gettext = lambda text: spanish.get(text, text)
    messages.install_translations(translations)
    try:
        analyst = start_window()
        analyst.click("fix_depth")
        assert analyst.find("toolbar").sizeHint().width() <= 1366
    finally:
        messages.install_translations(gettext.NullTranslations())


def test_the_status_bar_tells_of_the_first_compilation(start_window, monkeypatch):
    def compile_engines():
        with trigger_event("numba:compile"):
            compiled.wait(30)

    compiled = threading.Event()
    monkeypatch.setattr(engine_loader, "load_engines", compile_engines)
    analyst = start_window()
    analyst.click("welcome_example_lima-2003")
    wait_until(lambda: analyst.scene.picks and "Compiling" in analyst.status)
    compiled.set()
    wait_until(lambda: "Press Locate" in analyst.status)


def test_an_example_opens_in_a_project_of_its_own(lima, tmp_path):
    lima.window.projects.saver.save_as(path := tmp_path / "mine.hypodesk")
    saved = path.read_bytes()
    command(lima, "example_antofagasta-1964")
    wait_until(lambda: len(lima.workspace.contents.events) == 19)
    lima.settle()
    assert lima.window.tabs.front is lima.window.tabs.structure
    assert lima.window.projects.saver.path is None and path.read_bytes() == saved


def test_fit_vp_comes_back_with_the_half_space(lima):
    box = lima.find("model")
    box.setCurrentIndex(box.findData("colombia"))
    lima.settle()
    assert not lima.workspace.settings.fit_vp
    lima.choose("model", "Half-space")
    assert lima.hypocentre.depth_km == pytest.approx(39.8, abs=0.1)


def test_a_renamed_event_keeps_its_steps(lima):
    lima.locate()
    steps = lima.scene.iterations
    lima.workspace.edit("Rename", *renaming(lima.workspace.contents, lima.scene.event, "Chilca"))
    lima.settle()
    assert lima.scene.iterations == steps
    assert (lima.scene.location.solution,) == lima.workspace.contents.solutions["Chilca"]


def test_the_default_settings_are_restored_in_one_step(lima):
    command(lima, "settings")
    lima.click("restore_defaults")
    assert lima.workspace.settings == Settings()
    command(lima, "undo")
    assert lima.workspace.settings.phases == "P"


def test_an_unusable_solution_is_not_offered_as_a_good_one(lima):
    lima.click("fit_vp")
    first, *rest = lima.scene.picks
    lima.workspace.edit_picks((replace(first, time_s=first.time_s + 60), *rest), "Edit")
    lima.settle()
    assert lima.scene.location.solution.rms_s > 5
    assert lima.status.startswith("This is not a usable location")
