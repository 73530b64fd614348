import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest

from hypodesk.messages import HypodeskError
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.project.file import ProjectFile
from hypodesk.workspace.project.saver import Saver
from hypodesk.workspace.project.untitled import recoverable
from support.projects import (
    full_contents,
    full_disk,
    plain,
    posix_only,
    public_folder,
    read_only,
    stored,
)

# Each edit changes two records, one of them too large for SQLite to hold back until the commit.
EDITOR = """
import itertools, pathlib, sys
import numpy as np
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.project.saver import Saver

saver = Saver(pathlib.Path(sys.argv[1]))
for n in itertools.count():
    grid = {"grid": Attachment(arrays={"n": np.full(500_000, n)})}
    saver.save(Contents(delays={("S", str(i)): 0.0 for i in range(n)}, attachments=grid), None)
    saver.wait()
    assert saver.saved
    print(n, flush=True)
"""


def saved(saver, contents):
    saver.save(contents, None)
    saver.wait()
    return saver.saved


def closed(saver, **how):
    saver.close(**how)
    saver.wait()


@pytest.mark.parametrize("delay_s", [0, 0.002, 0.005])
def test_killing_the_process_loses_no_finished_edit_and_leaves_no_lock(tmp_path, delay_s):
    command = [sys.executable, "-c", EDITOR, str(tmp_path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as editor:
        try:
            finished = [int(editor.stdout.readline()) for _ in range(4)]
            assert recoverable(tmp_path) == []  # it is that process's
            with pytest.raises(HypodeskError, match="another hypodesk window"):
                ProjectFile.open(next(tmp_path.glob("*.hypodesk")))
            while not any(tmp_path.glob("*-journal")):  # a transaction is under way
                assert editor.poll() is None
            time.sleep(delay_s)
        finally:
            editor.kill()
        finished += map(int, editor.stdout)
    (work,) = recoverable(tmp_path)
    contents = stored(work.path)
    assert len(contents.delays) - finished[-1] in (0, 1)
    assert set(contents.attachments["grid"].arrays["n"].tolist()) == {len(contents.delays)}


def test_closing_writes_every_change_that_is_waiting(tmp_path):
    saver, contents = Saver(tmp_path), full_contents()
    for n in range(300):
        saver.save(replace(contents, delays={("A", "P"): n}), None)
    closed(saver)
    assert stored(recoverable(tmp_path)[0].path).delays == {("A", "P"): 299}


def test_naming_untitled_work_moves_it_and_only_untitled_work_is_discarded(tmp_path):
    folder, first, second = tmp_path / "untitled", tmp_path / "a.hypodesk", tmp_path / "b.hypodesk"
    saver, contents = Saver(folder), full_contents()
    assert saved(saver, contents) and saver.path is None
    for path in (first, first, second):
        saver.save_as(path)
    assert saved(saver, replace(contents, delays={})) and list(folder.iterdir()) == []
    closed(saver, discard=True)
    assert plain(stored(first)) == plain(contents) and stored(second).delays == {}
    saver = Saver(folder)
    assert saved(saver, contents)
    closed(saver, discard=True)
    assert list(folder.iterdir()) == []


@posix_only
def test_a_full_disk_keeps_the_file_and_the_work_until_there_is_room(tmp_path):
    path, contents = tmp_path / "a.hypodesk", full_contents()
    saver = Saver(tmp_path / "untitled", ProjectFile.create(path, contents, None))
    before = path.read_bytes()
    larger = replace(
        contents, delays={}, attachments={"a": Attachment({}, {"a": np.ones(500_000)})}
    )
    with full_disk(len(before) + 100_000):
        assert not saved(saver, larger) and "disk is full" in str(saver.failure)
        with pytest.raises(HypodeskError, match="disk is full"):
            saver.save_as(tmp_path / "b.hypodesk")
    assert [p for p in tmp_path.iterdir() if p.suffix != ".lock"] == [
        path
    ] and path.read_bytes() == before
    saver.retry()
    closed(saver)
    assert saver.failure is None and plain(stored(path)) == plain(larger)


@posix_only
def test_a_read_only_folder_can_be_read_and_the_work_saved_elsewhere(tmp_path):
    with public_folder() as folder:
        path, contents = folder / "a.hypodesk", full_contents()
        ProjectFile.create(path, contents, None).close()
        with read_only(folder):
            saver = Saver(folder / "untitled", ProjectFile.open(path))
            assert not saver.file.writable
            assert not saved(saver, edited := replace(saver.file.ledger.contents, delays={}))
            assert "read-only" in str(saver.failure)
            assert not saved(untitled := Saver(folder), contents)
            assert "read-only" in str(untitled.failure)
        saver.save_as(tmp_path / "b.hypodesk")
        closed(saver)
        assert plain(stored(path)) == plain(contents)
    assert plain(stored(tmp_path / "b.hypodesk")) == plain(edited)


def test_work_outlives_the_deletion_of_its_file(tmp_path):
    path = tmp_path / "a.hypodesk"
    ProjectFile.create(path, full_contents(), None).close()
    saver = Saver(tmp_path / "untitled", ProjectFile.open(path))
    path.unlink()
    assert not saved(saver, edited := replace(saver.file.ledger.contents, delays={}))
    assert "gone" in str(saver.failure)
    saver.save_as(path)
    closed(saver)
    assert plain(stored(path)) == plain(edited)
