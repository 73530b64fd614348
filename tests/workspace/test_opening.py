from dataclasses import replace

from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.workspace.loading import Loaded, load_files, load_named_example
from hypodesk.workspace.opening import plan, plan_grouping
from hypodesk.workspace.workspace import Workspace
from support.loose_picks import write_loose_ring
from support.ring_network import ORIGIN_S, write_ring


def add(workspace, loaded):
    opening = plan(workspace.contents, loaded)
    workspace.edit("Open", *opening.changes, show=opening.first_event)
    return " ".join(note.english() for note in opening.notes)


def test_opening_twice_adds_nothing():
    workspace = Workspace()
    add(workspace, load_named_example("lima-2003"))
    again = plan(workspace.contents, load_named_example("lima-2003"))
    assert (again.changes, again.first_event) == ([], workspace.event)


def test_other_events_of_the_same_name_are_kept_apart(tmp_path):
    workspace = Workspace()
    add(workspace, load_files(write_ring(tmp_path)))
    later = load_files(write_ring(tmp_path, events=["second", "third"], hour=5))
    assert '"second" is now "second (2)"' in add(workspace, later)
    assert "open already: 2" in add(workspace, later)
    assert workspace.contents.events.names == ("first", "second", "second (2)", "third")
    assert workspace.event == "second (2)"


def test_solutions_wait_for_their_picks(tmp_path):
    workspace = Workspace()
    assert "match no open event: 1" in add(workspace, load_files([theirs(tmp_path, "13:26:40")]))
    add(workspace, load_files(write_ring(tmp_path)))
    assert list(workspace.contents.agency_solutions) == ["second"]
    assert workspace.contents.unmatched == ()


def test_a_newer_station_list_corrects_the_older_and_says_so(tmp_path):
    workspace, newer = Workspace(), tmp_path / "newer.csv"
    add(workspace, load_files(write_ring(tmp_path)))
    newer.write_text("station,latitude,longitude,elevation_m\nR1,-15,-70,100")
    assert "just read: R1." in add(workspace, load_files([newer]))
    stations = workspace.contents.stations
    assert (len(stations), stations.find("R1").latitude) == (8, -15)


def test_a_missing_file_does_not_keep_the_others_from_opening(tmp_path):
    loaded = load_files([tmp_path / "gone.csv", *write_ring(tmp_path)])
    assert "gone.csv" in loaded.errors[0].english()
    assert loaded.dataset.picks.events == ["first", "second"]


def theirs(folder, *times):
    rows = [f"x{n},IGP,2020-09-13T{time},-16,-71,10" for n, time in enumerate(times)]
    path = folder / "theirs.csv"
    path.write_text("\n".join(["event,agency,time,latitude,longitude,depth_km", *rows]))
    return path


def test_an_agencys_other_earthquake_never_becomes_a_second_solution(tmp_path):
    workspace, files = Workspace(), write_ring(tmp_path)
    add(workspace, load_files([*files, theirs(tmp_path, "12:26:40", "12:26:32")]))
    add(workspace, load_files(files))
    assert [s.event for s in workspace.contents.agency_solutions["first"]] == ["x0"]


def test_other_origins_are_compared_too(tmp_path):
    workspace, loaded = Workspace(), load_files(write_ring(tmp_path))
    at = Hypocentre(-16, -71, 10, ORIGIN_S)
    one, other = (Solution(hypocentre=at, event="first", agency=name) for name in ("A", "B"))
    add(workspace, Loaded(replace(loaded.dataset, solutions=(one,), other_origins=(other,))))
    assert workspace.contents.agency_solutions == {"first": (one, other)}


def test_grouped_picks_get_their_solutions_and_do_not_come_loose_again(tmp_path):
    workspace, (picks, stations) = Workspace(), write_loose_ring(tmp_path)
    add(workspace, load_files([picks, stations, theirs(tmp_path, "13:26:40")]))
    assert "open already: 32" in add(workspace, load_files([picks]))
    workspace.edit("Group", *plan_grouping(workspace.contents, 15, 3).changes)
    assert list(workspace.contents.agency_solutions) == [workspace.contents.events.names[1]]
    add(workspace, load_files([picks]))
    assert workspace.contents.loose_picks.pick_count == 0


def test_a_catalogue_brings_only_its_solutions(tmp_path):
    loaded = load_files([*write_ring(tmp_path), theirs(tmp_path, "13:26:40")]).solutions_only()
    assert loaded.dataset.kinds == ("solutions",)
    assert "picks-0.csv holds no solutions" in loaded.errors[0].english()
