import re
from dataclasses import replace

import pytest
from PySide6.QtGui import QGuiApplication, QTextDocument
from PySide6.QtWidgets import QFileDialog

from hypodesk.gui.report.figures import Figures
from hypodesk.gui.report.pages import report_html, report_pdf
from hypodesk.gui.theme import colours, set_theme
from hypodesk.workspace.reporting import of_agencies, report_scene
from support.analyst import wait_until
from support.command import located, run


def pages(pdf):
    return len(re.findall(rb"/Type /Page\b", pdf))


def located_scene(analyst, **changes):
    analyst.locate()
    scene = analyst.scene
    return report_scene(
        replace(scene.scoring, **changes), scene.location, of_agencies(scene.others)
    )


def test_the_command_writes_a4_pages(qapp, tmp_path):
    result = run("report", "--example", "lima-2003", "-o", tmp_path / "lima.pdf")
    assert result.exit_code == 0, result.stderr
    pdf = (tmp_path / "lima.pdf").read_bytes()
    assert pages(pdf) >= 2
    assert re.search(rb"/MediaBox \[0 0 595\S* 842", pdf)
    assert [path.name for path in tmp_path.iterdir()] == ["lima.pdf"]


@pytest.mark.parametrize("choice", [(), ("--event", "nowhere")])
def test_one_of_several_events_must_be_named(tmp_path, choice):
    result = run("report", "--example", "antofagasta-1964", *choice, "-o", tmp_path / "a.pdf")
    assert result.exit_code == 1
    assert "--event" in result.stderr


def test_an_input_is_not_overwritten(tmp_path):
    (path := tmp_path / "others.pdf").write_text("mine")
    assert run("report", "--example", "lima-2003", "--compare", path, "-o", path).exit_code == 2
    assert path.read_text() == "mine"


def test_names_stay_text_and_every_part_is_there(lima):
    name = '<img src="x"> & <b>1'
    document = QTextDocument()
    document.setHtml(report_html(located_scene(lima, event=name, delays={("CAM", "P"): 0.25}), []))
    text = document.toPlainText()
    for part in (name, "NEIC", "-12.3940", "21:26:58.80", "Eigenvalue", "+0.25", "pick_error_s"):
        assert part in text


def test_a_long_table_takes_more_pages(lima):
    scene = located_scene(lima)
    longer = replace(scene.location, iterations=scene.location.iterations[-1:] * 200)
    assert (
        pages(report_pdf(replace(scene, location=longer), [])) >= pages(report_pdf(scene, [])) + 3
    )


def test_figures_are_light_in_a_dark_window(lima, qapp):
    scene = located_scene(lima)
    set_theme(qapp, "dark")
    figures = Figures(scene)
    try:
        wait_until(lambda: not figures.loading)
        drawn = figures.draw()
        assert colours().dark
    finally:
        figures.shut_down()
        set_theme(qapp, "light")
    assert len(drawn) == 5
    assert all(each.image.scaled(9, 9).pixelColor(1, 7).lightness() > 128 for each in drawn)


def test_the_window_writes_the_report_and_copies_the_bulletin(lima, tmp_path):
    report, copy = lima.window.reports.actions
    lima.locate()
    QGuiApplication.clipboard().clear()
    copy.trigger()
    wait_until(QGuiApplication.clipboard().text)
    assert QGuiApplication.clipboard().text() == located("--example", "lima-2003", form="text")
    report.trigger()
    dialog = lima.window.findChild(QFileDialog, "report_dialog")
    dialog.fileSelected.emit(str(path := tmp_path / "lima.pdf"))
    dialog.reject()
    wait_until(path.exists)
    assert pages(path.read_bytes()) >= 2
