from pathlib import Path

import pytest

from hypodesk.formats import station0
from hypodesk.formats.source import Source
from support.fixed_columns import read_lines, said, skipped_lines
from support.garbling import assert_survives

ALTO = "  ALTO1230.00S 7715.00W4800"
LAYERS = ("  5.8       0.0", "  6.500 20.000  3.900B", "  8.000100.000N")
CONTROL = "10.0 1000.2000. 1.75"


def read(*lines, **options):
    return read_lines(station0, *lines, **options)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (ALTO, ("ALTO", -12.5, -77.25, 4800)),
        (" ANDE1 015.00S  015.00W  12  ! by the river", ("ANDE1", -0.25, -0.25, 12)),
        ("  00421230006N17959994E-100", ("0042", 12.5001, 179.9999, -100)),
        ("- MAR 1230.00S 7715.00W4200", ("MAR", -12.5, -77.25, -4200)),
        ("  MAR 1230.00S 7715.00W-4200", ("MAR", -12.5, -77.25, -4200)),
        ("  ALTO1230.00S 7715.00W 1554 0.00", ("ALTO", -12.5, -77.25, 1554)),
    ],
)
def test_station_lines(line, expected):
    (s,) = read(line).stations
    assert (s.code, s.latitude, s.longitude, s.elevation_m) == pytest.approx(expected)


def test_the_model_with_its_marks_and_ratio():
    dataset = read("RESET TEST(02)=500.0", "", ALTO, "", *LAYERS, "", CONTROL, "LIM", vpvs=1.9)
    (model,) = dataset.models
    assert (model.top_km, model.vp) == ((0, 20, 100), (5.8, 6.5, 8))
    assert model.vs == pytest.approx((5.8 / 1.75, 3.9, 8 / 1.75))
    assert (model.conrad_km, model.moho_km, dataset.notes) == (20, 100, ())


def test_without_a_control_line_the_ratio_is_the_users():
    dataset = read(ALTO, "", *LAYERS, vpvs=1.9)
    assert dataset.models[0].vs[0] == pytest.approx(5.8 / 1.9)
    assert "1.9" in said(dataset)


def test_a_bad_layer_costs_the_model_and_not_the_stations():
    dataset = read(ALTO, "", LAYERS[0], "  6.5     2x.0", LAYERS[2], "", CONTROL)
    assert (dataset.kinds, skipped_lines(dataset)) == (("stations",), [3])


def test_doubtful_stations_are_named():
    dataset = read(ALTO, " Norte", ALTO.replace("W", " "), ALTO.replace("S", "N"))
    assert (len(dataset.stations), skipped_lines(dataset)) == (2, [2, 3])
    assert "ALTO is listed at two places" in said(dataset)


def test_delays():
    assert read(ALTO + " -0.12 0.30").delays == {("ALTO", "P"): -0.12, ("ALTO", "S"): 0.3}


def test_delays_that_stand_for_elevation_are_not_counted_twice():
    heights = range(500, 4000, 500)
    dataset = read(*(f"  {h:<4}1230.00S 7715.00W{h:4}{h / 5500:6.2f}" for h in heights))
    assert not dataset.delays
    assert "proportion to elevation" in said(dataset)


@pytest.mark.parametrize(
    "text", ["", "station,lat,lon\nA,1,2\n", "5.8 0.0\n", f"{ALTO}\n\nALTOIPU0 200304101509.25\n"]
)
def test_other_files_are_not_claimed(text):
    assert not station0.recognises(Source(Path("input"), text.encode()))


def test_garbling(tmp_path):
    text = "\n".join([ALTO] * 5 + ["", *LAYERS, "", CONTROL])
    assert_survives(tmp_path / "STATION0.HYP", text.encode())
