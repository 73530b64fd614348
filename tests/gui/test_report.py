import re
from dataclasses import fields, replace

import numpy as np
import pytest
from PySide6.QtCore import QBuffer, QSizeF
from PySide6.QtGui import QGuiApplication, QImage, QPdfWriter, QTextDocument
from PySide6.QtWidgets import QFileDialog

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.places import landmark
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.catalog.times import parse_time
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.layers import LayeredModel
from hypodesk.formats.overlays import read_overlay
from hypodesk.gui.report.figures import Figure, Figures
from hypodesk.gui.report.pages import _document, report_html, report_pdf
from hypodesk.gui.report.recipe import recipe_tables
from hypodesk.gui.theme import colours, set_theme
from hypodesk.language import use_language
from hypodesk.location.settings import Settings
from hypodesk.location.solve import finish
from hypodesk.workspace.examples import load_example
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.recall import recall
from hypodesk.workspace.reporting import bulletin, of_agencies, report_scene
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


def lima_inputs(**settings):
    data = load_example("lima-2003").dataset
    model = LayeredModel([0, 35.125], [6.5, 8.0], [6.5 / 1.76, 8 / 1.78], name="two")
    picks = tuple(data.picks.picks(0))
    return Inputs("lima", picks, data.stations, model, Settings(**settings), {})


def tables_of(inputs):
    scene = report_scene(inputs, finish(inputs.solve(None)), [])
    return scene, {table.title: table for table in recipe_tables(scene, scene.location)}


def test_the_tables_alone_reproduce_the_solution():
    given = lima_inputs(norm="l2", model_error=0.0125, pick_error_s=0.123, distance_weighting=True)
    picks = [replace(pick, time_s=pick.time_s + 0.0011 * i) for i, pick in enumerate(given.picks)]
    picks[0] = replace(picks[0], uncertainty_s=0.037, back_azimuth_deg=215.5)
    picks[2] = replace(picks[2], weight=0.125)
    stations = StationSet(replace(s, latitude=s.latitude + 0.000043) for s in given.stations)
    given = replace(given, picks=tuple(picks), stations=stations, delays={("QUI", "P"): 0.2345})
    scene, tables = tables_of(given)

    def rows(title):
        return tables[title].rows[1:]

    def number(cell):
        return None if cell[0] in "-(" else float(re.match(r"[\d.]+", cell)[0])

    top_km, vp, vs, ratio = np.array(rows("Velocity model: two"), dtype=float).T
    assert vs.tolist() == [3.69, 4.49]
    assert {"0.037 s", "(0.123 s)", "(0.984 s)"} == {row[3] for row in rows("Picks")}
    typed = Inputs(
        "again",
        tuple(
            Pick(
                station,
                phase,
                parse_time(time),
                uncertainty_s=number(error),
                weight=float(weight),
                back_azimuth_deg=number(azimuth),
            )
            for station, phase, time, error, weight, azimuth, _ in rows("Picks")
        ),
        StationSet(Station(row[0], *map(float, row[1:4])) for row in rows("Stations")),
        LayeredModel(top_km, vp, vp / ratio),
        eval(tables["Settings and version"].note.split("hypodesk.")[1]),
        {(station, wave): float(delay) for station, wave, delay in rows("Station delays")},
    )
    ours, again = scene.location.solution, finish(typed.solve(None)).solution
    assert again.hypocentre.latitude == pytest.approx(ours.hypocentre.latitude, abs=1e-5)
    assert again.hypocentre.longitude == pytest.approx(ours.hypocentre.longitude, abs=1e-5)
    assert again.hypocentre.depth_km == pytest.approx(ours.hypocentre.depth_km, abs=1e-3)
    assert again.ellipse.major_km == pytest.approx(ours.ellipse.major_km, abs=1e-3)


def test_every_setting_is_given_in_words():
    use_language("es")
    _, tables = tables_of(lima_inputs(model_error=0.0125, prior_depth_km=(30, 7.5)))
    cells = [cell for row in tables["Ajustes y versión"].rows[1:] for cell in row]
    assert len(cells) == 2 * (len(fields(Settings)) + len(("start", "version")))
    assert {"Robusta", "P y S", "1.25%", "30 km ± 7.5 km"} <= set(cells)


def test_a_3d_model_is_named_by_its_checksum():
    scene, _ = tables_of(inputs := lima_inputs())
    grid = Grid(-13, -78, (10, 20, 5), (2, 3, 4))
    model = BlockModel(grid, inputs.model, np.zeros((2, 4, 3, 2)))
    notes = " ".join(t.note for t in recipe_tables(scene, replace(scene.location, model=model)))
    assert "2 × 3 × 4 blocks of 10 × 20 × 5 km from -13°, -78°" in notes
    assert model.to_json()["checksum"] in notes


def test_what_was_fixed_is_given_no_error():
    time_s = parse_time("2003-05-28T21:26:49")
    inputs = lima_inputs(fix_epicentre=(-12.5, -77.2), fix_time_s=time_s, norm="l2")
    text = bulletin(inputs, finish(inputs.solve(None)), [])
    assert "21:26:49.00 UTC (fixed)" in text and "-77.2000° (fixed)" in text
    assert "km S of Lima · F-E region: NEAR COAST OF PERU" in text
    assert "semi-axes" not in text


def test_a_catalogues_solution_has_the_same_bulletin_but_for_its_steps():
    inputs = lima_inputs()
    location = finish(inputs.solve(None))
    stored = recall(inputs, replace(location.solution, arrivals=(), notes=()))
    expected = re.sub(r" · steps: \d+", "", bulletin(inputs, location, []))
    assert bulletin(inputs, stored, []) == expected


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
    for part in (name, "NEIC", "-12.3940", "21:26:58.80", "Eigenvalue", "+0.25", "Pick error"):
        assert part in text


def test_a_long_table_takes_more_pages(lima):
    scene = located_scene(lima)
    longer = replace(scene.location, iterations=scene.location.iterations[-1:] * 200)
    assert (
        pages(report_pdf(replace(scene, location=longer), [])) >= pages(report_pdf(scene, [])) + 3
    )


def test_a_row_of_figures_is_never_split_from_its_captions(qapp):
    scene, _ = tables_of(lima_inputs())
    image = QImage(380, 270, QImage.Format.Format_RGB32)
    figures = [Figure("a long caption " * 9, image)] * 6
    writer = QPdfWriter(buffer := QBuffer())
    writer.setResolution(96)
    for height in range(600, 900, 20):
        document = _document(scene, figures, writer, QSizeF(665, height))
        block, layout = document.begin(), document.documentLayout()
        boxes = []
        while block.isValid():
            if "a long caption" in block.text():
                boxes.append(layout.blockBoundingRect(block))
            block = block.next()
        assert len(boxes) == 6
        assert all(box.top() // height == box.bottom() // height for box in boxes)
    buffer.close()


def test_figures_are_light_in_a_dark_window(lima, qapp):
    scene = located_scene(lima)
    set_theme(qapp, "dark")
    figures = Figures(scene, landmark(-12.5, -77.2))
    try:
        wait_until(lambda: not figures.loading)
        drawn = figures.draw()
        assert colours().dark
    finally:
        figures.shut_down()
        set_theme(qapp, "light")
    assert len(drawn) == 7
    assert all(each.image.scaled(9, 9).pixelColor(1, 7).lightness() > 128 for each in drawn)


def test_both_maps_name_the_landmark_and_draw_the_overlays(lima, tmp_path):
    path = tmp_path / "trench.geojson"
    path.write_text('{"type": "LineString", "coordinates": [[-77.3, -11], [-77.2, -14]]}')
    scene, images = located_scene(lima), []
    for overlays in ([], [read_overlay(path)]):
        figures = Figures(scene, landmark(-12.5, -77.2), overlays)
        try:
            wait_until(lambda figures=figures: not figures.loading)
            images.append([figure.image for figure in figures.draw()[:2]])
            for panel in figures._maps:
                assert [label.text for label in panel.view.labels.placed].count("Lima") == 1
        finally:
            figures.shut_down()
    assert all(bare != drawn for bare, drawn in zip(*images, strict=True))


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
