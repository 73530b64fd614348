import json
import random
import sqlite3
from contextlib import closing
from dataclasses import fields, replace

import pytest

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.stations import StationSet
from hypodesk.messages import HypodeskError
from hypodesk.workspace import changes
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.project import database
from hypodesk.workspace.project.encoding import Record
from hypodesk.workspace.project.file import ProjectFile, is_project
from hypodesk.workspace.workspace import Workspace
from support.projects import PICKS, full_contents, plain, solution, stored


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "sismo #1 ¿50%?.hypodesk"
    ProjectFile.create(path, full_contents(), "b").close()
    return path


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def rewrite(path, key, old, new):
    """As another release would have written it: with the right checksums."""
    records, checksums, _ = database.read(path)
    record = records.get(key, Record("null"))
    assert old in record.value
    database.write(
        path, checksums, {key: record._replace(value=record.value.replace(old, new))}, ()
    )


def refusal(path):
    before = path.read_bytes()
    with pytest.raises(HypodeskError) as error:
        ProjectFile.open(path)
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]
    return str(error.value)


def test_everything_comes_back_exactly(path):
    full, before = full_contents(), path.read_bytes()
    for field in fields(Contents):  # a new field needs a place in full_contents
        assert plain(getattr(full, field.name)) != plain(getattr(Contents(), field.name))
    contents = stored(path)
    assert plain(contents) == plain(full)
    assert contents.preferred["b"] is contents.solutions["b"][0]
    assert contents.preferred["b"].arrivals[-1].pick == PICKS[1]
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]
    assert is_project(path.rename(path.with_name("no suffix")))


@pytest.mark.parametrize("seed", range(4))
def test_the_file_follows_any_edits_undone_or_not(path, seed):
    chance, workspace, file = random.Random(seed), Workspace(), ProjectFile.open(path)
    workspace.start_over(file.ledger.contents, "b")
    for step in range(80):
        event, new = chance.choice(workspace.contents.events.names), solution(chance.random())
        change = chance.choice(
            [
                changes.AddEvents(PickTable.from_events({f"e{step}": PICKS})),
                changes.SetPicks(event, chance.choice([None, (), PICKS])),
                changes.SetStations(StationSet()),
                changes.SetAgencySolutions({event: (new,)}, chance.choice([(), (new,)])),
                changes.SetPreferred({event: chance.choice([None, new])}),
                changes.SetSolutions({event: chance.choice([(), (new, solution(1.0))])}),
                changes.SetAttachment("x", chance.choice([None, Attachment({"step": step})])),
            ]
        )
        workspace.edit("Edit", change)
        for _ in range(chance.randrange(4)):
            chance.choice([workspace.undo, workspace.redo])()
        if step % 3:
            file.save(workspace.contents, event)
        if step % 20 == 19:
            file.save(workspace.contents, event)
            file.close()
            file = ProjectFile.open(path)
            assert plain(file.ledger.contents) == plain(workspace.contents)
            workspace.start_over(file.ledger.contents, event)
    file.save(Contents(), None)
    file.close()
    assert sql(path, "SELECT name FROM records WHERE part IN ('batches', 'picks')") == []


@pytest.mark.parametrize(
    ("key", "old", "new", "named"),
    [
        (("contents", "setup"), '"norm":', '"tolerance":1,"norm":', "tolerance"),
        (("contents", "setup"), '"robust"', '"l7"', "l7"),
        (("contents", "models"), '"layers"', '"tetrahedra"', "tetrahedra"),
        (("contents", "models"), '"vp":', '"qp":[1],"vp":', "qp"),
        (("contents", "stations"), '"network":', '"datum":', "datum"),
        (("contents", "mechanisms"), "null", "[]", "mechanisms"),
        (("picks", 0), '"onset":', '"author":', "author"),
        (("batches", 1), '"branch":', '"bounce":', "bounce"),
        (("edited", "b"), '"Pick"', '"Amplitude"', "Amplitude"),
        (("waveforms", "b"), "null", "1", "waveforms"),
    ],
)
def test_what_this_release_does_not_know_is_refused_as_newer(path, key, old, new, named):
    rewrite(path, key, old, new)
    message = refusal(path)
    assert "newer hypodesk" in message and named in message


@pytest.mark.parametrize("statement", ["PRAGMA user_version = 99", "CREATE TABLE more (x)"])
def test_a_later_version_is_refused(path, statement):
    sql(path, statement)
    assert "newer hypodesk" in refusal(path)


def test_fields_that_an_earlier_release_lacked_take_their_defaults(path):
    rewrite(path, ("edited", "b"), ',"polarity":"up"', "")
    records, checksums, _ = database.read(path)
    table = json.loads(records["picks", 0].value)
    del table["columns"]["automatic"]
    older = {("picks", 0): records["picks", 0]._replace(value=json.dumps(table))}
    database.write(path, checksums, older, [("contents", "loose_picks")])
    contents = stored(path)
    assert contents.events.picks("b") == (replace(PICKS[0], polarity=""),)
    assert contents.events.tables[0].picks(0)[1] == replace(PICKS[1], automatic=False)
    assert contents.loose_picks.pick_count == 0


def test_an_earlier_version_is_migrated_and_rewritten_only_with_its_first_change(path, monkeypatch):
    def migrate(records):
        return {(part, "y" if part == "attachments" else n): r for (part, n), r in records.items()}

    monkeypatch.setattr(database, "MIGRATIONS", (*database.MIGRATIONS, migrate))
    before, file = path.read_bytes(), ProjectFile.open(path)
    assert list(file.ledger.contents.attachments) == ["y"] and path.read_bytes() == before
    file.save(contents := replace(file.ledger.contents, delays={}), None)
    file.close()
    assert database.version_of(path) == database.current_version() > 1
    assert plain(stored(path)) == plain(contents)


def test_a_garbled_or_truncated_file_is_refused_or_opens_exactly(path):
    chance, whole, expected = random.Random(1), path.read_bytes(), plain(full_contents())
    for size in (0, 10, 99, 16384, len(whole) - 1000):
        path.write_bytes(whole[:size])
        assert "damaged" in refusal(path)
    filled, refused = [i for i, byte in enumerate(whole) if byte], 0
    for place in [*range(100), *chance.sample(filled, 200)]:
        garbled = bytearray(whole)
        garbled[place] ^= chance.randrange(1, 256)
        path.write_bytes(garbled)
        try:
            assert plain(stored(path)) == expected
        except HypodeskError:
            refused += 1
        assert path.read_bytes() == garbled
    assert refused > 150


def test_a_lost_record_is_noticed(path):
    sql(path, "DELETE FROM records WHERE part = 'edited'")
    assert "damaged" in refusal(path)


@pytest.mark.parametrize("field", ["{size.__class__}", "{size:999999999}", "{missing}"])
def test_a_note_cannot_do_more_than_name_its_values(path, field):
    rewrite(path, ("batches", 1), "{size:.1f}", field)
    assert "damaged" in refusal(path)


def test_a_file_in_use_is_neither_opened_nor_replaced(path):
    first = ProjectFile.open(path)
    path.read_bytes()  # this would have dropped a lock of SQLite's
    for attempt in (ProjectFile.open, lambda path: ProjectFile.create(path, Contents(), None)):
        with pytest.raises(HypodeskError, match="another hypodesk window"):
            attempt(path)
    first.close()
    assert stored(path).delays


def test_changes_made_behind_our_back_are_not_overwritten(path):
    file = ProjectFile.open(path)
    rewrite(path, ("contents", "delays"), "-0.2", "0.7")
    with pytest.raises(HypodeskError, match="something else has changed"):
        file.save(Contents(), None)
    file.close()
    assert stored(path).delays == {("CAM", "S"): 0.7}


def test_an_input_file_is_never_replaced(tmp_path):
    (picks := tmp_path / "picks.csv").write_text("station")
    with pytest.raises(HypodeskError, match="not a project"):
        ProjectFile.create(picks, Contents(), None)
    assert picks.read_text() == "station"
