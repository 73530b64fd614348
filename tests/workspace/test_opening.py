from hypodesk.workspace.opening import load_files, load_named_example, plan
from hypodesk.workspace.workspace import Workspace
from support.ring_network import write_ring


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
    workspace, theirs = Workspace(), tmp_path / "theirs.csv"
    theirs.write_text(
        "event,agency,time,latitude,longitude,depth_km\nx,IGP,2020-09-13T13:26:40,-16,-71,10"
    )
    assert "match no open event: 1" in add(workspace, load_files([theirs]))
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
