import json

import pytest

import hypodesk
from hypodesk.location.appraisals import APPRAISALS
from support.command import as_rows, run
from support.ring_network import CENTRE, DEPTH_KM, write_ring


@pytest.fixture
def files(tmp_path):
    """Two good events, and one with too few picks."""
    picks, stations = write_ring(tmp_path)
    picks.write_text(picks.read_text() + "\n=poor,R1,P,2021-01-01T00:00:00Z")
    return picks, stations


def appraise(files, *options):
    return run("appraise", files[0], "--stations", files[1], "--vp", 6, "--by", *options)


@pytest.mark.parametrize("by", [by for by in APPRAISALS if by != "station-bias"])
def test_every_event_is_accounted_for_in_each_format(files, by):
    options = (by, "--count", 40) if by in ("monte-carlo", "likelihood") else (by,)
    text = appraise(files, *options)
    assert text.exit_code == 0
    assert "Too few picks" in text.stdout
    assert "=poor was not appraised" in text.stderr
    rows = as_rows(appraise(files, *options, "--format", "csv", "--table", "summary").stdout)
    assert [row["event"] for row in rows] == ["first", "second", "'=poor"]
    assert float(rows[0]["depth_km"]) == pytest.approx(DEPTH_KM, abs=0.05)
    first, _, poor = json.loads(appraise(files, *options, "--format", "json").stdout)["results"]
    assert (first["time"], str(first["relocations"])) == (rows[0]["time"], rows[0]["relocations"])
    assert first["details"][0]["latitude"] == pytest.approx(CENTRE[0], abs=0.02)
    assert (poor["latitude"], poor["details"]) == (None, [])


def test_station_bias_has_a_row_for_each_station(files, tmp_path):
    result = appraise(files, "station-bias", "-o", tmp_path / "bias.csv")
    rows = as_rows((tmp_path / "bias.csv").read_text())
    assert [(row["station"], row["events"]) for row in rows] == [(f"R{i}", "2") for i in range(8)]
    assert max(abs(float(row["east_km"])) for row in rows) < 0.02
    assert "=poor was not located" in result.stderr
    assert "Not located  1" in appraise(files, "station-bias").stdout


def test_the_api_and_the_command_give_the_same_cloud(files):
    options = "--perturb", 0.25, "--seed", 4, "--format", "csv", "--table", "details"
    result = appraise(files, "monte-carlo", *options)
    assert "reading error only" in result.stderr
    data = hypodesk.read(files)
    given = data.stations, hypodesk.half_space(6.0), hypodesk.Settings(seed=4)
    cloud = hypodesk.appraise(data.picks.picks(0), *given, by="monte-carlo", perturb_s=0.25)
    depths_km = [float(row["depth_km"]) for row in as_rows(result.stdout)[:500]]
    assert cloud.details["depth_km"].tolist() == pytest.approx(depths_km, abs=1e-3)
    assert cloud.summary["depth_sigma_km"][0] == pytest.approx(cloud.details["depth_km"].std())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("monte-carlo", "--count", 3), "from 20"),
        (("monte-carlo", "--perturb", "nan"), "more than 0 s"),
        (("jackknife", "--perturb", 0.2), "only to monte-carlo"),
        (("subsets", "-o", "out.kml"), ".txt, .csv, .json,"),
    ],
)
def test_wrong_usage_names_its_cause(files, options, cause):
    result = appraise(files, *options)
    assert result.exit_code == 2
    assert cause in result.stderr


@pytest.mark.parametrize("by", ["jackknife", "station-bias"])
def test_nothing_to_appraise_is_a_failure(tmp_path, by):
    result = appraise(write_ring(tmp_path, stations=2), by)
    assert result.exit_code == 1
    assert "No event was appraised" in result.stderr
