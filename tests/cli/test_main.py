import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from hypodesk import __version__
from hypodesk.cli.main import main
from support.command import run


@pytest.fixture
def opened(monkeypatch, tmp_path):
    calls = []

    def open_window(paths, example):
        calls.append((list(paths), example))
        return 3

    monkeypatch.setitem(sys.modules, "hypodesk.gui.app", SimpleNamespace(run=open_window))
    monkeypatch.chdir(tmp_path)
    Path("sismo").touch()
    return calls


@pytest.mark.parametrize(
    ("arguments", "call"),
    [
        ((), ([], None)),
        (("sismo",), ([Path("sismo")], None)),
        (("--example", "lima-2003", "sismo"), ([Path("sismo")], "lima-2003")),
    ],
)
def test_without_a_command_the_workstation_opens(opened, arguments, call):
    assert run(*arguments).exit_code == 3
    assert opened == [call]


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (("locat", "x.csv", "--vp", 6), 2, 'Did you mean "locate"?'),
        (("draw",), 2, "The commands are"),
        (("absent.csv",), 1, 'no file "absent.csv"'),
        (("--example", "lima"), 2, "lima-2003"),
    ],
)
def test_mistakes_open_no_window(opened, arguments, status, cause):
    result = run(*arguments)
    assert (result.exit_code, opened) == (status, [])
    assert cause in result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display(opened, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert "no display" in run().stderr


def test_version():
    assert __version__ in run("--version").stdout


def test_an_unforeseen_fault_is_a_sentence(monkeypatch):
    monkeypatch.setattr("hypodesk.cli.loading.load_example", lambda name: 1 / 0)
    arguments = ["locate", "--example", "lima-2003"]
    result = CliRunner().invoke(main, arguments, env={"HYPODESK_TRACEBACK": None})
    assert result.exit_code == 1
    assert "failed unexpectedly (ZeroDivisionError" in result.stderr


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "hypodesk", "locate", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "--fit-vp" in result.stdout
    assert imported & {"click", "numpy", "pandas", "numba", "PySide6"} == {"click"}
