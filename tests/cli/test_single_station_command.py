import json

import pytest

from hypodesk import format_time
from support.command import as_rows, run
from support.p_waves import P_S, S_S, p_wave, write_mseed

GIVEN = ("--p", format_time(P_S), "--s", format_time(S_S), "--vp", 6, "--vpvs", 1.75)


def test_without_coordinates(tmp_path):
    path = write_mseed(tmp_path / "a.mseed", p_wave(215, -1))
    result = run("single-station", path, *GIVEN, "--format", "json")
    found = json.loads(result.stdout)
    assert found["back_azimuth_deg"] == pytest.approx(215, abs=3)
    assert found["hypocentral_distance_km"] == pytest.approx(64, abs=0.01)
    assert found["time"] == format_time(P_S - 64 / 6)
    assert found["latitude"] is None
    assert "no epicentre" in result.stderr
    assert "64.0 km" in run("single-station", path, *GIVEN).stdout


def test_stationxml_orients_channels_1_and_2(tmp_path):
    from obspy.core.inventory import Channel, Inventory, Network, Station

    axes = (("1", 70), ("2", 160))
    path = write_mseed(tmp_path / "a.mseed", p_wave(130, axes=axes))
    assert run("single-station", path, *GIVEN).exit_code == 1
    channels = [
        Channel("HH" + name, "", -12, -77, 0, 0, azimuth=azimuth, dip=-90 * (name == "Z"))
        for name, azimuth in (("Z", 0), *axes)
    ]
    xml = tmp_path / "one.xml"
    network = Network("XX", [Station("ONE", -12, -77, 0, channels)])
    Inventory([network]).write(str(xml), "STATIONXML")
    (row,) = as_rows(run("single-station", path, *GIVEN, "--stations", xml, "--format=csv").stdout)
    assert float(row["back_azimuth_deg"]) == pytest.approx(130, abs=3)
    assert float(row["latitude"]) == pytest.approx(-12.367, abs=0.03)


@pytest.mark.parametrize(
    ("more", "status", "cause"),
    [
        (("--station", "TWO"), 1, "only of XX.ONE"),
        (("--p", "2001-01-01T00:00:00"), 1, "No record holds"),
        (("--p", "noon"), 2, "not a time"),
        (("--band", 5, 1), 2, "low corner"),
        (("missing.mseed",), 1, "no file"),
    ],
)
def test_bad_input(tmp_path, more, status, cause):
    result = run("single-station", write_mseed(tmp_path / "a.mseed", p_wave(40)), *GIVEN, *more)
    assert result.exit_code == status
    assert cause in result.stderr
