import numpy as np
import pytest

from hypodesk.catalog.basemap import outlines, shores
from hypodesk.catalog.bounds import Bounds


def is_land(bounds, latitude, longitude):
    """By counting the shorelines that a ray to the east crosses."""
    crossings = 0
    for outline in outlines("gshhs", bounds):
        (x, y), (x2, y2) = outline.points.T, np.roll(outline.points, 1, axis=0).T
        cut = (y > latitude) != (y2 > latitude)
        at = x[cut] + (latitude - y[cut]) * (x2 - x)[cut] / (y2 - y)[cut]
        crossings += np.sum(at > longitude)
    return crossings % 2 == 1


@pytest.mark.parametrize(
    ("bounds", "latitude", "longitude", "land"),
    [
        (Bounds(-13, -11, -78, -76), -12, -76.8, True),
        (Bounds(-13, -11, -78, -76), -12.5, -77.5, False),
        (Bounds(-14, -13, -73, -72), -13.5, -72.5, True),  # no coast in sight
        (Bounds(-17, -15, -70, -68), -15.8, -69.4, False),  # Titicaca
        (Bounds(64, 70, 175, 186), 67, 182, True),  # Chukotka
        (Bounds(64, 70, -185, -174), 67, -182, True),
    ],
)
def test_clipped_shorelines_still_tell_land_from_water(bounds, latitude, longitude, land):
    assert is_land(bounds, latitude, longitude) == land


def test_only_the_region_is_returned():
    assert sum(len(each.points) for each in outlines("gshhs", Bounds(-13, -11, -78, -76))) < 1000


def test_no_coast_runs_along_180():
    pieces = [s for each in outlines("gshhs", Bounds(64, 70, 175, 186)) for s in shores(each)]
    on_180 = [piece[:, 0] == 180 for piece in pieces]
    assert any(flags.any() for flags in on_180)
    assert not any((flags[1:] & flags[:-1]).any() for flags in on_180)
