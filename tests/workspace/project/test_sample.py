"""A project saved in version 1 of the format. Never write it again: it stands for users' files.

In the window: the Lima example, Locate, ZAM switched off, Accept. The figures are those it showed.
"""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from hypodesk.catalog.times import parse_time
from hypodesk.workspace.project.database import version_of
from support.projects import stored


def test_the_sample_of_version_1_opens_whole(tmp_path):
    path = Path(shutil.copy(Path(__file__).with_name("lima-v1.hypodesk"), tmp_path))
    assert version_of(path) == 1
    contents = stored(path)
    (event,) = contents.events.names
    as_read, picks = contents.events.picks_as_read(event), contents.events.picks(event)
    assert (event, len(as_read), len(contents.stations)) == ("20030528-212658", 13, 9)
    assert (picks[0].station, picks[0].time_s) == ("CAM", parse_time("2003-05-28T21:26:58.80"))
    assert picks != as_read == tuple(replace(pick, used=True) for pick in picks)
    assert [pick.station for pick in picks if not pick.used] == ["ZAM"]
    settings = contents.setup.settings
    assert (settings.phases, settings.fit_vp, contents.setup.model.half_space_vp) == (
        "P",
        True,
        7.6,
    )
    agencies = {solution.agency for solution in contents.agency_solutions[event]}
    assert agencies == {"IGP", "NEIC", "Jiménez and Olcese 2017"}

    first, second = contents.solutions[event]
    assert contents.preferred[event] is second
    for solution, its_picks, place, depth_km, rms_s, vp, zam_s in (
        (first, as_read, (-12.5141, -77.1697), 39.81, 0.427, 7.40, -0.99),
        (second, picks, (-12.4891, -77.1402), 40.87, 0.162, 7.38, -1.44),
    ):
        at = solution.hypocentre
        assert (at.latitude, at.longitude) == pytest.approx(place, abs=5e-5)
        assert solution.rms_s == pytest.approx(rms_s, abs=5e-4)
        assert tuple(arrival.pick for arrival in solution.arrivals) == its_picks
        (zam,) = (arrival for arrival in solution.arrivals if arrival.pick.station == "ZAM")
        found = at.depth_km, solution.recipe["model"]["vp"][0], zam.residual_s
        assert found == pytest.approx((depth_km, vp, zam_s), abs=5e-3)
    assert second.ellipse.major_km == pytest.approx(3.18, abs=5e-3)
    assert "The event lies outside the network: the gap is 199°." in map(str, second.notes)
