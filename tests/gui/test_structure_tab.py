import csv
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtTest import QTest

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.stations import StationSet
from hypodesk.earth.blocks import BlockModel
from hypodesk.formats.reading import read
from hypodesk.inversion.tomography_records import TomographySettings
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.changes import AddEvents, SetAttachment, SetSetup, SetStations
from hypodesk.workspace.project.ledger import Ledger, difference, restore
from hypodesk.workspace.setup import Setup
from hypodesk.workspace.structure.picture import Picture
from support.analyst import wait_until
from support.synthetic import exact_picks, layers, miss_km, network, sources

TRUE = layers([0, 12, 300], [5.6, 6.6, 8.0])  # no ray reaches the last layer
START = replace(layers([0, 12, 300], [5.9, 6.3, 8.0]), name="start")
STATIONS = network(9)
SOURCES = sources(24, (2, 35), (3, 28))


class Seismologist:
    def __init__(self, analyst):
        self.analyst, self.workspace = analyst, analyst.workspace
        tabs = analyst.window.tabs
        analyst.window.commands.tabs[2].trigger()
        wait_until(lambda: tabs.structure.desk)
        self.desk = tabs.structure.desk
        self.settle()

    def settle(self):
        wait_until(lambda: not self.desk.busy, 240)
        self.analyst.settle()

    def click(self, name):
        self.analyst.click(name)
        self.settle()

    def run(self, method):
        self.desk.controls.form.choose(method)
        self.settle()
        self.click("structure_run")
        return self.desk.run

    def type_cell(self, row, column, text):
        self.analyst.find("model_table").item(row, column).setText(text)
        QTest.qWait(1)
        self.settle()

    def reopen(self):
        _, records, _ = difference(Ledger(), self.workspace.contents, None, whole=True)
        self.workspace.start_over(restore(records).contents, None)
        self.settle()

    @property
    def notes(self):
        return self.desk.notes.toPlainText()

    @property
    def model(self):
        return self.workspace.contents.setup.model


def catalogue(analyst, late_s=0.0):
    events = {
        f"e{i}": [
            replace(pick, time_s=pick.time_s + late_s * (pick.station == "S03"))
            for pick in exact_picks(TRUE, source, STATIONS)
        ]
        for i, source in enumerate(SOURCES)
    }
    changes = SetStations(STATIONS), AddEvents(PickTable.from_events(events))
    analyst.workspace.edit("Open", *changes, SetSetup(Setup(chosen=TRUE if late_s else START)))
    return Seismologist(analyst)


@pytest.fixture
def user(analyst):
    return catalogue(analyst)


@pytest.fixture
def antofagasta(analyst):
    analyst.window.opener.open_example("antofagasta-1964")
    analyst.settle()
    return Seismologist(analyst)


def rows(sheet):
    return [[column.text(key) for column in sheet.columns] for key in sheet.keys]


def test_a_model_is_edited_imported_and_undone(user, tmp_path):
    user.type_cell(1, 1, "6,45")
    user.type_cell(0, 3, "2")
    assert (user.model.vp[1], user.model.vs[0]) == (6.45, 2.95)
    user.click("add_layer")
    assert len(user.model.vp) == 4
    assert [model.name for model in user.workspace.contents.models] == ["start *"]
    for _ in range(3):
        user.workspace.undo()
    assert user.model == START
    (path := tmp_path / "model.csv").write_text("top_km,vp,vs\n0,5,3\n20,7,4\n")
    user.desk.editor.import_file(path)
    user.settle()
    assert user.model.vp == (5, 7)
    assert user.analyst.find("model_table").rowCount() == 2


@pytest.mark.parametrize(
    ("column", "text", "reason"),
    [(1, "<b>", '"<b>" is not a number'), (2, "9", "below Vp"), (0, "0", "must increase")],
)
def test_an_impossible_layer_is_refused_with_its_reason(user, column, text, reason):
    user.type_cell(1, column, text)
    assert user.model == START
    assert reason in user.analyst.find("model_status").text()
    assert user.analyst.find("model_table").item(1, column).text() != text


def test_the_crust_is_found_marked_kept_and_exported(user, tmp_path):
    user.desk.controls.form.choose("crust")
    user.settle()
    user.click("with_delays")
    run = user.run("crust")
    assert run.inversion.model.vp[:2] == pytest.approx(TRUE.vp[:2], abs=0.05)
    shown, notes = rows(user.desk.layers), user.notes
    assert [row[3] == "Unresolved" for row in shown] == [False] * 4 + [True] * 2
    assert [p.depth_km[0] for p in user.desk.profile.patches if p.colour is None] == [300, 300]
    assert shown[4][2] == "8.000"
    assert notes.startswith("These layers are not resolved, and keep their starting velocities")
    assert not user.desk.layers.visibleRegion().isEmpty()
    warned = []
    user.analyst.window.tabs.structure.reported.connect(lambda _, notes: warned.extend(notes))
    user.click("structure_use")
    assert warned[0].endswith("300 km (Vp 8.00 km/s).")
    user.desk.stages.selectRow(0)
    user.settle()
    assert list(user.desk.profile.drawing.lines[1].x[::2]) == list(START.vp)
    user.reopen()
    assert user.desk.run is not run
    assert (rows(user.desk.layers), user.notes) == (shown, notes)
    for _ in range(2):
        user.desk.export(tmp_path)
        user.settle()
    exported = read([tmp_path / "crust-2" / "model.csv"]).models[0]
    assert exported.vp == pytest.approx(run.inversion.model.vp, abs=1e-4)
    assert len(read([tmp_path / "crust-1" / "solutions.csv"]).solutions) == len(SOURCES)


def test_one_click_puts_delays_in_force_and_one_undo_takes_them_back(analyst):
    user = catalogue(analyst, late_s=0.4)
    analyst.choose("reference_station", "S00")
    user.run("joint")
    assert user.desk.views.delays.delays_s[3] == pytest.approx(0.4, abs=0.03)
    before = user.workspace.contents
    assert not analyst.find("delays").isVisible()
    user.click("structure_use")
    after = user.workspace.contents
    assert after.delays["S03", "S"] == pytest.approx(0.4, abs=0.03)
    misses = [miss_km(after.solutions[f"e{i}"][-1].hypocentre, s) for i, s in enumerate(SOURCES)]
    assert np.median(misses) < 0.2
    assert analyst.find("delays").isVisible()
    analyst.find("delays").actions()[0].trigger()
    assert not user.workspace.contents.delays
    user.workspace.undo()
    assert user.workspace.contents.delays == after.delays
    user.workspace.undo()
    assert not user.workspace.contents.delays
    assert user.workspace.contents.solutions.get("e0") == before.solutions.get("e0")


def test_the_notes_say_that_a_fixed_epicentre_was_ignored(user):
    user.workspace.select_event("e2")
    user.workspace.edit_settings("Fix", fix_epicentre=tuple(SOURCES[2][:2]))
    user.run("joint")
    user.reopen()
    assert "in 1 of its 24 events, starting with event e2." in user.notes


def test_only_stations_with_picks_are_drawn_and_each_once(user):
    idle = replace(STATIONS[0], code="IDLE", latitude=STATIONS[0].latitude + 1)
    user.workspace.edit("Stations", SetStations(StationSet([idle, *STATIONS, *STATIONS])))
    user.settle()
    assert user.desk.views.delays.shown == list(range(1, 10))


def test_the_section_runs_among_the_events_despite_a_far_one(user):
    places = np.array([source[:3] for source in SOURCES])
    far = np.vstack([places, places[0] - (15, 0, 0)])
    user.desk.views.show_picture(Picture(model=START, places=far), user.workspace.contents)
    assert user.desk.views.slice.section[:, 0] == pytest.approx(np.median(places[:, 0]), abs=0.2)


def test_an_undone_example_takes_its_grid_out_of_the_form(antofagasta):
    form = antofagasta.desk.controls.form
    assert form.options().tomography.origin == (-24, -70.8)
    antofagasta.workspace.edit("Undo", SetAttachment("example", None))
    antofagasta.settle()
    form.choose("tomography")
    assert form.options().tomography == TomographySettings(block_km=(50, 50, 20))


def test_a_stopped_run_keeps_its_last_iteration(user):
    runner, stop = user.desk.runner, user.analyst.window.commands.stop
    runner.changed.connect(lambda: runner.live and len(runner.live.records) == 2 and stop.trigger())
    run = user.run("crust")
    assert [stage.number for stage in run.stages] == [0, 1]
    assert run.inversion.model is run.stages[-1].model
    assert "stopped" in user.notes
    assert user.analyst.find("structure_use").isEnabled()


def test_another_project_ends_the_run(user):
    user.analyst.click("structure_run")
    user.reopen()
    assert user.desk.run is None
    assert not user.workspace.contents.attachments


def test_too_few_chosen_events_give_a_reason_and_no_model(user):
    user.run("crust")
    user.workspace.choose_events(["e0", "e1"])
    assert user.run("crust") is None
    assert user.notes.startswith("Too few events")
    assert not user.analyst.find("structure_use").isEnabled()


def test_the_scan_and_the_starts_draw_their_curves_and_offer_a_model(user):
    user.analyst.find("most_layers").setValue(3)
    user.analyst.find("starting_models").setValue(2)
    scan = user.run("scan").result
    assert [list(line.y) for line in user.desk.misfit.drawing.lines] == [
        [found.fitted_rms_s for found in scan.counts],
        [found.held_out_rms_s for found in scan.counts],
    ]
    user.desk.misfit.chosen.emit(frozenset({1}))
    user.settle()
    user.click("structure_use")
    assert (user.model.name, len(user.model.vp)) == ("scan 1", 2)
    user.run("restarts")
    user.reopen()
    assert set(user.desk.runner.kept()) == {"scan", "restarts"}


def test_a_result_from_a_later_release_is_reported_and_kept(user):
    later = Attachment({"record": "Run", "parts": {"anisotropy": 1}})
    user.workspace.edit("Open", SetAttachment("structure:crust", later))
    user.settle()
    assert "later release" in user.notes
    assert user.workspace.contents.attachments["structure:crust"] is later


def test_antofagasta_is_ready_for_the_papers_tomography(antofagasta, tmp_path):
    user, views = antofagasta, antofagasta.desk.views
    assert [patch.colour for patch in views.section.patches] == [None] * 9
    assert any("Olea" in dot.label for dot in views.section.drawing.legend)
    user.click("structure_run")
    assert user.desk.run.inversion.converged
    assert "Event 3: several picks contradict" in user.notes
    assert views.section.patches[6].label == "unknown"
    assert views.section.patches[0].colour is not None
    assert len(views.slice.rays)
    labels = [patch.label for patch in views.section.patches]
    user.click("structure_use")
    user.reopen()
    assert [patch.label for patch in views.section.patches] == labels
    user.desk.export(tmp_path)
    user.settle()
    with (tmp_path / "tomography-1" / "blocks.csv").open() as table:
        assert len(list(csv.DictReader(table))) >= 9
    assert np.allclose(
        read([tmp_path / "tomography-1" / "model.nc"]).models[0].anomaly, user.model.anomaly
    )

    analyst = user.analyst
    analyst.window.commands.tabs[0].trigger()
    assert analyst.find("model").currentText() == "tomography 1"
    analyst.locate()
    assert isinstance(analyst.scene.location.model, BlockModel)
    before = analyst.scene.fit
    analyst.drag(12, 8)
    assert analyst.scene.fit is not before


def test_escape_before_the_first_iteration_leaves_nothing(user):
    user.analyst.click("structure_run")
    user.analyst.press("Esc")
    user.settle()
    assert not user.workspace.contents.attachments
    assert not user.analyst.window.commands.stop.isEnabled()


def test_the_section_of_one_event_holds_its_stations(lima):
    lima.locate()
    drawing = Seismologist(lima).desk.views.section.drawing
    west_km, east_km = drawing.x.range
    seen = [dot for dot in drawing.dots if dot.hollow and west_km <= dot.x <= east_km]
    assert len(seen) > 3


def test_the_tests_of_a_tomogram_are_shown_exported_and_dropped_with_it(antofagasta, tmp_path):
    user, views = antofagasta, antofagasta.desk.views
    curve = user.run("trade_off").result
    user.desk.misfit.chosen.emit(frozenset({0}))
    assert user.analyst.find("damping").value() == curve.points[0].damping
    user.desk.export(tmp_path)
    user.desk.controls.form.show_weights(10, 20)
    known = []
    runner = user.desk.runner
    runner.changed.connect(
        lambda: runner.live and known.extend(s.model.known[0, 2, 0, 0] for s in runner.live.stages)
    )
    user.run("tomography")
    assert known
    assert not any(known)  # block 7 is unknown at every iteration
    user.run("checkerboard")
    user.analyst.choose("slice_quantity", "True pattern (%)")
    assert [patch.label for patch in views.section.patches[:3]] == ["+5.0", "-5.0", "+5.0"]
    user.desk.export(tmp_path)
    user.settle()
    assert (tmp_path / "checkerboard-1" / "pattern.nc").is_file()
    assert (tmp_path / "trade-off-1" / "trade_off.csv").read_text().count("true") == 1
    user.run("tomography")
    assert set(runner.kept()) == {"tomography", "trade_off"}
