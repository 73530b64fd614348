import csv
import json
import math
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog

from hypodesk.catalog.times import parse_time
from hypodesk.formats.exporting import EXPORTS
from hypodesk.formats.preview import table_columns
from hypodesk.messages import Message
from hypodesk.workspace.column_titles import COLUMN_TITLES
from hypodesk.workspace.import_report import SKIPPED, Entry
from support.analyst import wait_until
from support.data_dialogs import command, drop, go, open_dialog
from support.loose_picks import write_loose_ring
from support.ring_network import CENTRE, write_ring


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


@pytest.fixture
def ring(analyst, folder):
    drop(analyst, *write_ring(folder))
    return analyst


def test_a_folder_opens_past_its_bad_files_and_the_report_says_why(analyst, folder):
    picks, _ = write_ring(folder)
    picks.write_text(picks.read_text() + "\nfirst,R0,P,noon")
    (folder / "a-note.txt").write_text("Nothing here.")
    line = {"type": "LineString", "coordinates": [[-71, -16], [-70, -15]]}
    (folder / "fault.geojson").write_text(json.dumps(line))
    drop(analyst, folder)
    assert analyst.workspace.contents.events.names == ("first", "second")
    wait_until(lambda: analyst.window.locate_tab.panels["map"].overlays)

    report = analyst.window.data_tools.report
    report.close()
    command(analyst, "import_report")
    analyst.click("report_copy")
    wait_until(lambda: not report.lane.busy)
    rows = list(csv.reader(QGuiApplication.clipboard().text().splitlines(), delimiter="\t"))
    assert ["a-note.txt", "", "", "Not read"] in [row[:4] for row in rows]
    counts = "Events: 2. Picks: 32. Skipped: 1."
    assert ["picks-0.csv", "table of picks", "", "Read", counts] in rows
    assert rows[-1][:4] == ["picks-0.csv", "", "34", "Skipped"] and "noon" in rows[-1][4]


def test_the_report_words_only_the_rows_in_view(analyst):
    worded = set()

    class Counted(Message):
        def __str__(self):
            worded.add(self)
            return self.english()

    report = analyst.window.data_tools.report
    report.add([Entry(Path("a"), "", n, SKIPPED, Counted(f"Row {n}")) for n in range(100_000)])
    report.show()
    report.grab()
    assert 5 < len(worded) < 200


def test_ambiguous_dates_are_asked_about(analyst, folder):
    table = folder / "picks.csv"
    table.write_text("event,station,phase,date,time\ne,A,P,03/04/2020,10:00:01")
    drop(analyst, table)
    assert not open_dialog(analyst).go.isEnabled()
    analyst.choose("table_date_order", "Day, month, year")
    analyst.find("table_zone").setCurrentText("Mars")
    assert "not a time zone" in open_dialog(analyst).status.text()
    analyst.choose("table_zone", "America/Lima")
    assert "2020-04-03 15:00:01" in open_dialog(analyst).status.text()
    go(analyst)
    assert analyst.workspace.picks[0].time_s == parse_time("2020-04-03T15:00:01")


def test_unknown_headings_are_named_by_the_analyst(analyst, folder):
    table = folder / "sites.csv"
    table.write_text("quien,aa,bb\nABC,-71.5,-16.5\nDEF,-70.5,-15.5")
    analyst.window.data_tools.open_table(table)
    open_dialog(analyst)
    analyst.choose("table_kind", "Stations")
    assert not open_dialog(analyst).go.isEnabled()
    grid = analyst.find("table_preview")
    assert grid.item(1, 0).text() == "ABC"
    for column, name in ((0, "station"), (1, "latitude"), (2, "latitude"), (1, "longitude")):
        box = grid.cellWidget(0, column)
        box.setCurrentText(f"{COLUMN_TITLES[name]} *")
        assert box.currentData() == name
    go(analyst)
    station = analyst.workspace.contents.stations.find("ABC")
    assert (station.latitude, station.longitude) == (-16.5, -71.5)


def test_loose_picks_are_grouped_with_a_live_count_and_undone(analyst, folder):
    drop(analyst, *write_loose_ring(folder, ",R1,P,2020-09-13T20:00:00Z"))
    assert open_dialog(analyst).status.text() == "Events: 2. Picks in them: 32. Left over: 1."
    analyst.find("grouping_stations").setValue(9)
    assert open_dialog(analyst).status.text() == "Events: 0. Picks in them: 0. Left over: 33."
    analyst.find("grouping_stations").setValue(3)
    go(analyst)
    contents = analyst.workspace.contents
    assert (len(contents.events), contents.loose_picks.pick_count) == (2, 1)
    analyst.workspace.undo()
    contents = analyst.workspace.contents
    assert (len(contents.events), contents.loose_picks.pick_count) == (0, 33)


def export(analyst, path, title, events="All (2)"):
    command(analyst, "export")
    dialog = open_dialog(analyst)
    for name, text in (("export_format", title), ("export_events", events)):
        dialog.findChild(type(analyst.find(name)), name).setCurrentText(text)
    lane = dialog.lane
    dialog.go.click()
    chooser = dialog.findChild(QFileDialog)
    chooser.fileSelected.emit(str(path))
    chooser.close()
    closed = []
    dialog.finished.connect(closed.append)
    wait_until(lambda: not lane.busy)
    if closed:
        return ""
    said = dialog.status.text()
    dialog.reject()
    return said


def test_every_format_is_exported(ring, tmp_path):
    ring.locate()
    for choice in EXPORTS:
        path = tmp_path / f"{choice.name}{choice.suffixes[0]}"
        export(ring, path, str(choice.title), "The current event")
        assert path.stat().st_size > 100, choice.name
    (row,) = csv.DictReader((tmp_path / "csv.csv").read_text().splitlines())
    assert float(row["latitude"]) == pytest.approx(CENTRE[0], abs=0.01)


def test_an_export_never_replaces_an_input_under_any_name(ring, folder):
    picks, link = folder / "picks-0.csv", folder / "link.csv"
    before = picks.read_bytes()
    link.symlink_to(picks)
    for path in (picks, link):
        assert "never replaces" in export(ring, path, "CSV table of picks")
    assert picks.read_bytes() == before
    assert "cannot be written" in export(ring, folder / "no" / "a.csv", "CSV table of picks")


def test_a_typed_solution_is_compared(ring):
    ring.locate()
    menu = ring.window.locate_tab.panels["compare"].add.menu()
    next(action for action in menu.actions() if action.objectName() == "type_solution").trigger()
    for name, text in (("agency", "CSN"), ("latitude", "-96"), ("longitude", "-71")):
        ring.find(f"typed_{name}").setText(text)
    go(ring)
    assert "from -90 to 90" in open_dialog(ring).status.text()
    ring.find("typed_latitude").setText("-16,1")
    ring.find("typed_time").setText("2020-09-13 07:26:40")
    go(ring)
    assert "local time" in open_dialog(ring).status.text()
    ring.find("typed_time").setText("2020-09-13 07:26:40-05:00")
    go(ring)
    (comparison,) = ring.scene.comparisons
    assert comparison.distance_km == pytest.approx(11.07, abs=0.2)  # a tenth of a degree
    assert math.isnan(comparison.depth_difference_km)


def test_a_code_at_two_places_is_flagged_and_settled(analyst, folder):
    other = folder / "other.csv"
    other.write_text("station,latitude,longitude\nR3,16,-71")
    drop(analyst, *write_ring(folder), other)
    assert "R3" in analyst.find("notice_text").text()
    assert analyst.workspace.contents.stations.find("R3") is None
    command(analyst, "stations")
    table = analyst.find("station_table")
    assert [table.item(row, 0).text() for row in range(3)] == ["R3", "R3", "R0"]
    for row in (1, 0):
        table.item(row, 0).setCheckState(Qt.CheckState.Checked)
    table.selectRow(5)  # which must not undo the choice
    analyst.find("stations_dialog").accept()
    stations = analyst.workspace.contents.stations
    assert len(stations) == 8 and stations.find("R3").latitude < 0


def test_compare_shows_five_rows_of_each_at_the_default_size(lima):
    lima.window.locate_tab.docks["compare"].raise_()
    lima.locate()
    panel = lima.window.locate_tab.panels["compare"]
    for sheet in (panel.solutions, panel.picks):
        assert sheet.viewport().height() >= 5 * sheet.verticalHeader().defaultSectionSize()


def test_a_narrow_solution_panel_keeps_every_digit(lima):
    lima.locate()
    tab = lima.window.locate_tab
    tab.resizeDocks(
        [tab.docks["map"], tab.docks["solution"]], [1200, 10], Qt.Orientation.Horizontal
    )
    panel = tab.panels["solution"]
    wait_until(lambda: panel.width() < 330)
    for field in panel.fields.values():
        assert field.width() > field.fontMetrics().horizontalAdvance(field.text()) + 8


def test_every_column_of_every_table_has_a_title():
    kinds = "picks", "stations", "solutions", "model", "delays"
    assert {name for kind in kinds for name, _ in table_columns(kind)} == set(COLUMN_TITLES)


def test_a_confirmation_moves_no_panel_and_an_example_opens_without_a_banner(lima):
    assert not lima.find("notices").isVisible()
    assert lima.find("confirmation").text().startswith("File ▸ Import report has")
    place = lima.window.tabs.geometry()
    command(lima, "rename_event")
    lima.find("rename_name").setText("Chilca")
    go(lima)
    lima.window.notices.confirm("<b>Done</b>")
    lima.settle()
    assert lima.scene.event == "Chilca" and len(lima.scene.others) == 3
    assert lima.find("confirmation").isVisible() and lima.window.tabs.geometry() == place
    assert lima.find("message_log").toPlainText().endswith("<b>Done</b>")


def test_two_earthquakes_in_a_table_without_events_are_noticed_and_split(analyst, folder):
    rows = [
        f"{code},P,2024-04-{day}T10:0{i}:00Z" for day in (25, 26) for i, code in enumerate("ABC")
    ]
    (table := folder / "both.csv").write_text("\n".join(["station,phase,time", *rows]))
    drop(analyst, table)
    assert "1438 minutes" in analyst.find("notice_text").text()
    command(analyst, "split_event")
    go(analyst)
    assert analyst.workspace.contents.events.names == ("20240425-100000", "20240426-100000")

    command(analyst, "new_project")
    analyst.click("answer_discard")
    analyst.settle()
    assert analyst.window.data_tools.report.entries == []
