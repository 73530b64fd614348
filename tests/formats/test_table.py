"""The shared table reader, through the stations table."""

from datetime import datetime, time

import pytest
from openpyxl import Workbook

from hypodesk.catalog.stations import Station
from hypodesk.formats import cells
from hypodesk.formats.formulas import guard, unguard
from hypodesk.formats.reading import read
from hypodesk.messages import HypodeskError

HEADER = "station,latitude,longitude,elevation_m\n"
ROWS = "ÑAÑA,-11.5,-76.25,2880\n0042,8.125,-77.5,-4200\nNA,-13.75,172.5,0\n"
CLEAN = HEADER + ROWS
STATIONS = [
    Station("ÑAÑA", -11.5, -76.25, 2880),
    Station("0042", 8.125, -77.5, -4200),
    Station("NA", -13.75, 172.5, 0),
]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SPELLINGS = {
    "clean": CLEAN,
    **{e: CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    **{e: CLEAN.replace("station", "estación").encode(e) for e in ("cp850", "mac_roman")},
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    **{f"by {s!r}": CLEAN.replace(",", s) for s in ("\t", ";", "|", "   ", " , ")},
    "decimal comma": EUROPEAN,
    "thousands point": EUROPEAN.replace("2880", "2.880"),
    "thousands comma": CLEAN.replace("2880", '"2,880"'),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "spanish": "ESTACIÓN,Latitud (°),Longitud (°),Altitud (m s.n.m.)\n" + ROWS,
    "title": "Red sísmica, 2020\n\n" + CLEAN,
    "commented header": "# " + CLEAN,
    "empty rows": HEADER + "\n,,,\n" + ROWS + ",,,\n\n",
    "comment": HEADER + "# surveyed by GPS\n" + ROWS,
    "joined files": CLEAN + CLEAN,
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "minus sign": CLEAN.replace("-", "−"),
    "hemispheres": CLEAN.replace("-11.5", "11°30'S").replace("-76.25", "76.25 O"),
    "unit in a cell": CLEAN.replace("2880", "2880 m"),
    "text formula": CLEAN.replace("0042", '="0042"'),
    "row of units": "sta,lat,lon,elev\n,deg,deg,km\n"
    + ROWS.replace("2880", "2.88").replace("4200", "4.2"),
    "no header": ROWS.replace(",", " "),
}


@pytest.mark.parametrize("content", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_same_stations(read_text, content):
    dataset = read_text(content)
    assert list(dataset.stations) == STATIONS
    assert not any(note.skipped for note in dataset.notes)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("BAD,north,-77,0", '"north" in the column "latitude"'),
        ("BAD,95,-77,0", "not a latitude"),
        ("BAD,-12,-77,inf", "not a number"),
        ("BAD,-12,-77,99999", "impossible elevation"),
        ("BAD,-12,5,-77,5,100", "6 cells"),
        ("BAD,-12 N,-77,0", "not an angle"),
        (",-12,-77,0", '"station" is empty'),
        ('"BAD,-12,-77,0', "empty"),
        ("#BAD,-12,-77,0", "commented out"),
        ("B" * 5000 + ",-12,-77,0", "too long"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_row_is_skipped_with_its_line_and_reason(read_text, row, reason):
    dataset = read_text("A title\n" + HEADER + "\n" + row + "\n" + ROWS)
    assert list(dataset.stations) == STATIONS
    (note,) = dataset.notes
    assert note.skipped
    assert str(note).startswith("data.csv, line 4: Skipped.")
    assert reason in str(note)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (bytes(range(256)), "not in a format"),
        (b"PK\x03\x04 cut short", "Excel"),
        ("station,latitude,height\nA,1,2\n", "no column for: longitude"),
        ("station,lat,lat,lon\nA,1,2,3\n", "could be latitude"),
        (HEADER + "A,-121.5,37.2,0\nB,-122.5,37.1,0\n", "swapped"),
        (HEADER + "A,x,y,0\n", "line 2: Nothing in the file can be used"),
        ("sta;lat;lon;elev\nA;-12;-77;2.880\n", "decimals or the thousands"),
        ("sta,lat,lon,elev (yards)\nA,-12,-77,2\n", "unit"),
    ],
)
def test_an_unusable_file_is_an_error_that_names_the_cause(read_text, content, cause):
    with pytest.raises(HypodeskError, match=cause):
        read_text(content)


def test_one_stray_byte_does_not_garble_the_rest(read_text):
    dataset = read_text(CLEAN.encode() + b"CA\xd1ETE,-13,-76,0\n")
    assert [s.code for s in dataset.stations] == ["ÑAÑA", "0042", "NA", "CAÑETE"]
    assert [note.line for note in dataset.notes] == [5]


def test_a_quoted_cell_may_hold_separators_and_line_breaks(read_text):
    dataset = read_text('site,station,lat,lon,elev\n"Lima,\nPerú",A,1,2,3\n"x",B,4,bad,6\n')
    assert list(dataset.stations) == [Station("A", 1, 2, 3)]
    assert [note.line for note in dataset.notes] == [4]


def test_columns_can_be_mapped_by_heading_or_number(read_text):
    by_heading = {"station": "Sitio", "latitude": "y", "stations.longitude": "X"}
    assert list(read_text("Sitio,Y,X,cota\n" + ROWS, columns=by_heading).stations) == STATIONS
    by_number = {"station": "1", "latitude": "2", "longitude": "3", "elevation_m": "4"}
    assert list(read_text(ROWS, columns=by_number).stations) == STATIONS
    with pytest.raises(HypodeskError, match="latitud"):
        read_text(CLEAN, columns={"latitud": "Y"})


@pytest.mark.parametrize("name", ["clean", "quoted", "empty rows", "decimal comma"])
def test_regular_tables_are_read_without_a_loop_over_rows(read_text, monkeypatch, name):
    monkeypatch.setattr("hypodesk.formats.table.gather", None)
    assert list(read_text(SPELLINGS[name]).stations) == STATIONS


def test_rows_that_are_too_long_and_too_short_do_not_cancel_out():
    assert cells.gather_regular("a,b,c\n1,2,3,4\n5,6\n", 1, ",", 3, [0, 1, 2]) is None


def test_a_workbook_gives_the_sheet_of_the_kind_asked_for(tmp_path):
    book = Workbook()
    picks, stations = book.active, book.create_sheet("Estaciones")
    for row in (["Lecturas"], [], ["Estación", "Fase", "Fecha", "Hora"]):
        picks.append(row)
    picks.append([42, "P", datetime(1970, 1, 2), time(0, 1, 2, 345000)])
    picks["A4"].number_format = "0000"
    stations.append(HEADER.strip().split(","))
    stations.append(["NA", -13.75, 172.5, 0])
    book.save(path := tmp_path / "book.xlsx")

    dataset = read(path)
    (pick,) = dataset.picks.picks(0)
    assert (pick.station, pick.time_s) == ("0042", pytest.approx(86462.345))
    assert "Estaciones" in str(dataset.notes[0])
    assert list(read(path, "stations").stations) == STATIONS[2:]


@pytest.mark.parametrize(
    "text", ["=1+1", "+A", "-A1", "@SUM(A1)", "'=x", '="7"', "'a", "-12", "#1"]
)
def test_guarded_text_is_no_formula_and_comes_back(text):
    assert guard(text) == "-12" or guard(text)[0] not in "=+-@#"
    assert unguard(guard(text)) == text
