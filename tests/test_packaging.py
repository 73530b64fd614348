import os
import shlex
import subprocess
import sys
import tomllib
from configparser import ConfigParser
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAPPED = {"hypodesk.manual", "hypodesk.resources"}


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT) for path in (ROOT / "hypodesk").rglob("*.py")}
    assert {".".join(folder.parts) for folder in folders} | MAPPED == set(listed)


def add_to_menu(program, data):
    return subprocess.run(
        [ROOT / "packaging" / "add-to-menu.sh", program],
        env=os.environ | {"XDG_DATA_HOME": str(data)},
        capture_output=True,
        text=True,
    )


@pytest.mark.skipif(sys.platform != "linux", reason="Desktop entries are for Linux")
def test_the_menu_entry_starts_the_program_where_it_is(tmp_path):
    program = tmp_path / "mis programas" / "hypodesk"
    refused = add_to_menu(program, tmp_path)
    assert refused.returncode == 1
    assert "is not a program" in refused.stderr

    program.parent.mkdir()
    program.touch(0o755)
    assert add_to_menu(program, tmp_path).returncode == 0
    entry = ConfigParser(interpolation=None)
    entry.read(tmp_path / "applications" / "hypodesk.desktop", encoding="utf-8")
    assert shlex.split(entry["Desktop Entry"]["Exec"]) == [str(program), "%F"]
    assert (tmp_path / f"icons/hicolor/scalable/apps/{entry['Desktop Entry']['Icon']}.svg").exists()
