"""Every relative link and anchor in the README and the manual leads somewhere."""

import re

import pytest

from hypodesk.gui.manual import anchor_of
from support.manual import DOCS, PAGES, name_of, prose


def links(page):
    found = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    for link in found:
        if not re.match(r"[a-z]+:", link):
            path, _, anchor = link.partition("#")
            yield link, (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    return {anchor_of(heading) for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    broken = [
        link
        for link, target, anchor in links(page)
        if not target.exists()
        or (anchor and anchor not in anchors(target))
        # The window has only the manual to show.
        or (DOCS in page.parents and DOCS not in target.parents)
    ]
    assert broken == []


def test_every_page_and_picture_is_reached_from_the_contents():
    reached, waiting = set(), [DOCS / "index.md"]
    while waiting:
        if (page := waiting.pop()) not in reached and page.exists():
            reached.add(page)
            waiting += [target for _, target, _ in links(page)] if page.suffix == ".md" else []
    assert {*DOCS.rglob("*.md"), *DOCS.rglob("*.png")} - reached == set()
