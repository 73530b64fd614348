"""Long runs: interrupted, with a bad event, and on a cluster."""

import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from hypodesk.catalog.times import format_time
from hypodesk.cli import journal, locating
from hypodesk.earth.layers import half_space
from hypodesk.location import chunks, cluster
from support.command import as_rows, located, run
from support.synthetic import exact_picks, network, sources

INPUTS = ("picks.csv", "--stations", "stations.csv", "--vp", "6")
DASK = (sys.executable, "-m", "dask")


@pytest.fixture(autouse=True)
def catalogue(tmp_path, monkeypatch):
    """Forty events, two to a chunk."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(locating, "CHUNK_PICKS", 24)
    stations = network(6)
    lines = [f"{s.code},{s.latitude},{s.longitude},{s.elevation_m}" for s in stations]
    Path("stations.csv").write_text("\n".join(["station,latitude,longitude,elevation_m", *lines]))
    lines = [
        f"e{index},{pick.station},{pick.phase},{format_time(pick.time_s)}"
        for index, source in enumerate(sources(40, (0, 30), (5, 20)))
        for pick in exact_picks(half_space(6.0), source, stations)
    ]
    lines.insert(0, lines[0].replace("S00", "NOWHERE"))
    Path("picks.csv").write_text("\n".join(["event,station,phase,time", *lines]))


def after_chunk(monkeypatch, count, action):
    add, done = journal.Journal.add, []

    def adding(self, finished):
        add(self, finished)
        done.append(len(finished.rows))
        if len(done) == count:
            action()

    monkeypatch.setattr(journal.Journal, "add", adding)
    return done


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize("form", ["csv", "json", "text"])
def test_a_rerun_resumes_and_writes_the_same_bytes(monkeypatch, form):
    command = ("locate", *INPUTS, "--format", form, "-o")
    run(*command, "whole", "--jobs", 1)
    done = after_chunk(monkeypatch, 3, interrupt)
    assert "Run the same command" in run(*command, "out").stderr
    assert not Path("out").exists()
    # A kill can cut the last record short.
    Path("out.resume").write_bytes(Path("out.resume").read_bytes()[:-5])
    said = run(*command, "out", "--jobs", 3).stderr
    assert f"finished {sum(done[:2])} events" in said
    assert "NOWHERE" in said
    assert sum(done) == 40 + done[2]
    assert Path("out").read_bytes() == Path("whole").read_bytes()
    assert not Path("out.resume").exists()


@pytest.mark.parametrize("change", ["settings", "picks", "version"])
def test_another_run_starts_again(monkeypatch, change):
    after_chunk(monkeypatch, 3, interrupt)
    run("locate", *INPUTS, "-o", "out.csv")
    more = ("--pick-error", "0.3") if change == "settings" else ()
    if change == "picks":
        Path("picks.csv").write_text(Path("picks.csv").read_text().replace("S01,P", "S01,S", 1))
    if change == "version":
        monkeypatch.setattr(journal, "__version__", "99")
    assert "from the first event" in run("locate", *INPUTS, *more, "-o", "out.csv").stderr
    assert Path("out.csv").read_text() == located(*INPUTS, *more, form="csv")


def test_an_unexpected_failure_costs_only_its_event(monkeypatch):
    expected, engine = as_rows(located(*INPUTS, form="csv")), chunks.locate_chunk

    def failing(picks, job):
        if "e7" in picks.events:
            os.environ.pop("HYPODESK_TRACEBACK", None)  # set by `run`, which restores it
            raise ZeroDivisionError("no luck")
        return engine(picks, job)

    monkeypatch.setattr(chunks, "locate_chunk", failing)
    monkeypatch.setattr(locating, "CHUNK_PICKS", 200)
    rows = as_rows(located(*INPUTS, form="csv"))
    assert "ZeroDivisionError: no luck" in rows.pop(7)["status"]
    assert rows == expected[:7] + expected[8:]


def test_a_cluster_needs_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert 'extra "cluster"' in run("locate", *INPUTS, "--scheduler", "unused").stderr


# Dask keeps a pool of threads for the life of a process, so its clients get a process of their own.
CLIENT = """
import os, sys
from hypodesk.cli import journal, locating
from hypodesk.cli.main import main
from hypodesk.location import cluster

locating.CHUNK_PICKS, cluster.CONNECT_S = 12, float(sys.argv[1])
add = journal.Journal.add

def adding(self, finished):
    add(self, finished)
    if self.events == 3:
        os.kill(int(sys.argv[2]), 9)

journal.Journal.add = adding
main(sys.argv[3:])
"""


def on_cluster(address, wait_s, victim=""):
    arguments = [wait_s, victim, "locate", *INPUTS, "-o", "out.csv", "--scheduler", address]
    command = [sys.executable, "-c", CLIENT, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


def test_a_silent_scheduler_is_named():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        result = on_cluster(f"tcp://127.0.0.1:{ours.getsockname()[1]}", 0.3)
    assert (result.returncode, "No Dask scheduler answers" in result.stderr) == (1, True)


def test_a_cluster_that_loses_a_worker_agrees_with_threads(tmp_path):
    expected = located(*INPUTS, form="csv")
    with ExitStack() as stack:

        def start(name, *arguments):
            log = tmp_path / f"{name}.log"
            local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
            command = [*DASK, *arguments, *local]
            process = subprocess.Popen(command, stderr=stack.enter_context(log.open("w")))
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        def wait_for(name, words):
            deadline = time.monotonic() + 60
            while words not in (text := (tmp_path / f"{name}.log").read_text()):
                assert time.monotonic() < deadline, text
                time.sleep(0.05)
            return text.partition(words)[2].split()[0]

        start("scheduler", "scheduler", "--port", "0")
        address = wait_for("scheduler", "Scheduler at:")
        options = ("--no-nanny", "--nthreads", "1", "--local-directory", tmp_path)
        workers = [start(name, "worker", address, *options) for name in "ab"]
        assert [wait_for(name, "Registered to:") for name in "ab"] == [address] * 2
        result = on_cluster(address, 30, workers[0].pid)
        assert result.returncode == 0, result.stderr
        assert workers[0].wait(10) != 0
    assert Path("out.csv").read_text() == expected


def test_a_worker_of_another_version_is_refused():
    with pytest.raises(cluster.HypodeskError, match="must be the same"):
        cluster._checked("99", None, None, None)
