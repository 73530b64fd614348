from hypodesk.catalog.times import parse_time
from hypodesk.gui.dialogs.report import ReportDialog
from hypodesk.gui.dialogs.table import TableDialog
from hypodesk.workspace.import_report import report_entries
from hypodesk.workspace.loading import load_files, load_named_example
from support.analyst import wait_until


def test_a_sheet_of_p_and_s_is_opened_by_choosing(analyst, tmp_path):
    sheet = "Estación;Día;Tipo;Primera;Segunda\nÑAÑ;24/03/2024;local;21:15:21,5;21:15:29"
    (path := tmp_path / "sheet.csv").write_bytes(sheet.encode("cp850"))
    dialog, chosen = TableDialog(path, analyst.window), []
    dialog.chosen.connect(chosen.append)

    def status():
        wait_until(lambda: not dialog.lane.busy)
        return dialog.status.text()

    def box(column):
        return analyst.find("table_preview").cellWidget(0, column)

    status()
    encoding = analyst.find("table_encoding")
    assert encoding.currentData() == "cp850" and box(1).currentText() == "Date"
    encoding.setCurrentText("UTF-8")
    assert "not utf-8" in status()
    encoding.setCurrentText("DOS (cp850)")
    status()
    box(3).setCurrentText("P time")
    box(4).setCurrentText("S time")
    assert "either Phase and Time" in status()
    box(2).setCurrentIndex(0)
    analyst.find("table_zone").setCurrentText("lima")
    assert "America/Lima" in status()
    dialog.go.click()
    dataset = load_files([path], *chosen).dataset
    assert [(pick.station, pick.phase, pick.time_s) for pick in dataset.picks.picks(0)] == [
        ("ÑAÑ", "P", parse_time("2024-03-25T02:15:21.5")),
        ("ÑAÑ", "S", parse_time("2024-03-25T02:15:29")),
    ]
    assert not dataset.notes


def test_the_report_names_an_example_and_wraps_its_notes(analyst):
    report = ReportDialog(analyst.window)
    report.add(report_entries(load_named_example("lima-2003"), []))
    report.resize(640, 400)
    report.show()
    assert report.entries[0].cells()[0].startswith("Lima, 28 May 2003")
    wait_until(lambda: report.table.rowHeight(1) > 2 * report.fontMetrics().height())
    report.add(report.entries * 20)
    report.table.scrollToBottom()
    last = report.table.visualRect(report.table.model().index(len(report.entries) - 1, 4))
    assert 0 < last.top() < last.bottom() <= report.table.viewport().height()
    report.close()


def test_the_report_says_where_each_file_puts_a_station(tmp_path):
    for name, latitude in (("old.csv", -12), ("new.csv", -12.5)):
        (tmp_path / name).write_text(f"station,lat,lon,elev\nA,{latitude},-77,5\nB,-11,-77,0")
    entries = report_entries(load_files([tmp_path]), [])
    assert [entry.cells()[-1] for entry in entries[2:]] == [
        "The files put station A at different places. new.csv: -12.5000°, -77.0000°, 5 m; "
        "old.csv: -12.0000°, -77.0000°, 5 m."
    ]
