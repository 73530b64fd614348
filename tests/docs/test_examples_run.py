"""The commands and the Python code in the README and the manual run as they are printed."""

import re
import shlex
import shutil
from dataclasses import replace

import pytest

from support import catalogue_files
from support.command import run
from support.manual import PAGES, ROOT, blocks, name_of
from support.p_waves import P_S, p_wave, write_mseed

LIMA = ROOT / "resources/examples/lima-2003"
RECORD_P_S = 1_577_836_810.0  # 2020-01-01T00:00:10, as in single-station.md
# These install, test, measure or need a cluster.
NOT_RUN = re.compile(r"\bpip\b|\bpytest\b|apt-get|tests/benchmarks|^dask |--scheduler")
SYNOPSIS = re.compile(r"\[OPTIONS\]|\.\.\.")


def command_lines(text):
    lines = text.replace("\\\n", " ").splitlines()
    return [line.strip().removeprefix(".venv/bin/") for line in lines if line.strip()]


def examples(page):
    """Each is ("python", code) or ("command", line), in the page's order."""
    for language, text in blocks(page):
        if language == "python":
            yield language, text
        elif language == "sh" or "hypodesk " in text:
            yield from (("command", x) for x in command_lines(text) if not NOT_RUN.search(x))


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """A small file for each name that the pages use."""
    from obspy.core.inventory import Channel, Inventory, Network, Station

    folder = tmp_path_factory.mktemp("inputs")
    events = dict(list(catalogue_files.events().items())[:12])
    catalogue_files.write_files(folder, events, catalogue_files.START)
    for name, original in {
        "new.csv": folder / "picks.csv",
        "sites.csv": folder / "stations.csv",
        "sismo.txt": LIMA / "sismo.txt",
        "estacion.txt": LIMA / "estacion.txt",
        "agencies.csv": LIMA / "solutions.csv",
    }.items():
        shutil.copy(original, folder / name)
    faults = [f"{s.latitude + 0.05},{s.longitude},10\n" for s in catalogue_files.STATIONS[:3]]
    (folder / "faults.csv").write_text("latitude,longitude,depth_km\n" + "".join(faults))
    parts = (
        "  ALTO1230.00S 7715.00W4800",
        "  5.8       0.0\n  8.0      30.0",
        "10.0 1000.2000. 1.75",
    )
    (folder / "STATION0.HYP").write_text("\n" + "\n\n".join(parts) + "\n")
    written = run("convert", LIMA / "sismo.txt", "--format", "nordic", "-o", folder / "select.out")
    assert written.exit_code == 0, written.stderr
    traces = [replace(t, start_s=t.start_s + RECORD_P_S - P_S) for t in p_wave(130)]
    write_mseed(folder / "record.mseed", traces)
    channels = [
        Channel("HH" + name, "", -12, -77, 0, 0, azimuth=azimuth, dip=dip)
        for name, azimuth, dip in (("Z", 0, -90), ("N", 0, 0), ("E", 90, 0))
    ]
    network = Network("XX", [Station("ONE", -12, -77, 0, channels)])
    Inventory([network]).write(str(folder / "inventory.xml"), "STATIONXML")
    return folder


def run_command(line):
    program, *words = line.split() if SYNOPSIS.search(line) else shlex.split(line, comments=True)
    assert program == "hypodesk", f"Teach this test to run: {line}"
    if not words or words[0].startswith(("[", "--example")):
        return  # it opens the window
    if SYNOPSIS.search(line):
        assert f" {words[0]} [OPTIONS]" in run(words[0], "--help").stdout, line
        return
    result = run(*words)
    assert result.exit_code == 0, f"{line}\n{result.stderr}"


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=name_of)
def test_the_examples_run(page, inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "work"))
    names = {}
    for kind, text in examples(page):
        if kind == "python":
            exec(compile(text, name_of(page), "exec"), names)
        else:
            run_command(text)
