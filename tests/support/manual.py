"""The pages of the manual, split into prose and fenced blocks."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
_FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def prose(page):
    return _FENCE.sub("", page.read_text(encoding="utf-8"))


def blocks(page):
    """The language and text of each."""
    return _FENCE.findall(page.read_text(encoding="utf-8"))
