import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
MAPPED = {"hypodesk.manual", "hypodesk.resources"}


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT) for path in (ROOT / "hypodesk").rglob("*.py")}
    assert {".".join(folder.parts) for folder in folders} | MAPPED == set(listed)
