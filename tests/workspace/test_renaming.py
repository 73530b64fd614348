import pytest

from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.messages import HypodeskError
from hypodesk.workspace.changes import SetAttachment
from hypodesk.workspace.loading import load_named_example
from hypodesk.workspace.opening import plan
from hypodesk.workspace.project.file import ProjectFile
from hypodesk.workspace.renaming import renaming
from hypodesk.workspace.waveform_files import ATTACHMENT, WaveformFiles
from hypodesk.workspace.workspace import Workspace


@pytest.fixture
def workspace():
    workspace = Workspace()
    workspace.edit("Open", *plan(workspace.contents, load_named_example("lima-2003")).changes)
    lima = workspace.event
    workspace.new_event()
    workspace.select_event(lima)
    workspace.edit_picks(workspace.picks[1:], "Delete")
    workspace.edit_settings("Fix", fix_epicentre=(-12.0, -77.0))
    workspace.add_solution(lima, ours := Solution(hypocentre=Hypocentre(-12, -77, 5), event=lima))
    workspace.accept(ours)
    return workspace


def assert_all_belongs_to(name, contents):
    assert contents.events.names == (name, "new-1")
    assert len(contents.events.picks(name)) == 12 and len(contents.events.picks_as_read(name)) == 13
    assert contents.setup.fixed_epicentres == {name: (-12.0, -77.0)}
    assert contents.preferred[name] is contents.solutions[name][0]
    every = *contents.solutions[name], *contents.agency_solutions[name]
    assert [solution.event for solution in every] == [name] * 4
    assert [*contents.solutions, *contents.preferred, *contents.agency_solutions] == [name] * 3


def test_everything_follows_the_name_through_saving_and_undo(workspace, tmp_path):
    old = workspace.event
    file = ProjectFile.create(tmp_path / "a.hypodesk", workspace.contents, old)
    workspace.edit("Rename", *renaming(workspace.contents, old, "Chilca"))
    assert workspace.event == "Chilca"
    assert_all_belongs_to("Chilca", workspace.contents)
    file.save(workspace.contents, workspace.event)
    file.close()
    (file := ProjectFile.open(file.path)).close()
    assert_all_belongs_to("Chilca", file.ledger.contents)
    workspace.undo()
    assert workspace.event == old
    assert_all_belongs_to(old, workspace.contents)


def test_an_event_made_for_waveforms_keeps_its_time_window(workspace):
    files = WaveformFiles(windows={"new-1": (1.0, 2.0)})
    workspace.record(SetAttachment(ATTACHMENT, files.attachment()))
    workspace.edit("Rename", *renaming(workspace.contents, "new-1", "Blast"))
    kept = WaveformFiles.of(workspace.contents.attachments[ATTACHMENT])
    assert kept.windows == {"Blast": (1.0, 2.0)}


@pytest.mark.parametrize(("name", "why"), [("new-1", "Another"), ("", "needs"), ("a\nb", "line")])
def test_a_name_that_cannot_serve_is_refused(workspace, name, why):
    with pytest.raises(HypodeskError, match=why):
        renaming(workspace.contents, workspace.event, name)


def test_a_removed_event_takes_all_with_it_and_undo_brings_all_back(workspace, tmp_path):
    lima, before = workspace.event, workspace.contents
    file = ProjectFile.create(tmp_path / "a.hypodesk", workspace.contents, lima)
    workspace.remove_event()
    file.save(workspace.contents, workspace.event)
    file.close()
    (file := ProjectFile.open(file.path)).close()
    for contents in (workspace.contents, file.ledger.contents):
        assert contents.events.names == ("new-1",) and contents.events.picks("new-1") == ()
        assert not (contents.solutions or contents.preferred or contents.agency_solutions)
        assert not (contents.events.edited or contents.setup.fixed_epicentres)
    workspace.undo()
    assert workspace.event == lima and vars(workspace.contents) == vars(before)
