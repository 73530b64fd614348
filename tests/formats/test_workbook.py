from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook

from hypodesk.formats import workbook
from hypodesk.messages import HypodeskError


def book_with(change):
    """A small model, with `change` applied to its sheet's XML."""
    book, saved, changed = Workbook(), BytesIO(), BytesIO()
    for row in (("top_km", "vp", "vs"), (0, 6, 3)):
        book.active.append(row)
    book.save(saved)
    with ZipFile(saved) as old, ZipFile(changed, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return changed.getvalue()


def test_a_workbook_within_the_limits(read_text):
    assert read_text(book_with(bytes)).models[0].vp == (6,)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: xml + b" " * 2_000_000, "1 MB once unpacked"),
        (lambda xml: xml.replace(b'<row r="2"', b'<row r="2000000000"'), "1000 cells"),
        (lambda xml: xml.replace(b'r="C2"', b'r="XFD2"'), "1000 cells"),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "entities"),
        (lambda xml: xml[:-40], "cannot be opened"),
    ],
)
def test_a_workbook_past_a_limit_is_refused(read_text, monkeypatch, change, cause):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_MB", 1)
    monkeypatch.setattr(workbook, "MAX_CELLS", 1000)
    with pytest.raises(HypodeskError, match=cause):
        read_text(book_with(change))
