import numpy as np
import pytest

from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.stations import Station
from hypodesk.messages import HypodeskError
from hypodesk.network import sites


def test_land_is_told_from_sea_and_lake():
    lima, pacific, titicaca = (-12.05, -77.0), (-12.5, -78.0), (-15.8, -69.4)
    stations = [Station("X", *place) for place in (lima, pacific, titicaca)]
    assert sites.on_land(stations).tolist() == [True, False, False]


def test_a_grid_keeps_its_spacing_across_the_antimeridian():
    first, second, *rest = sites.candidate_grid((-17, -16, 179.5, -179.5), 20, ocean_bottom=True)
    apart_km, _ = distance_azimuth(
        first.latitude, first.longitude, second.latitude, second.longitude
    )
    assert apart_km == pytest.approx(20, rel=0.01)
    assert all(179.5 <= abs(site.longitude) <= 180 for site in rest)


def test_sources_are_spread_evenly():
    along = sites.sources_along([(0, 0), (0, 0), (0, 1)], 5, 2)
    assert along == pytest.approx(np.array([(0, 0.25, 5), (0, 0.75, 5)]))
    within = sites.sources_within([(0, 0), (0, 1), (1, 0)], 5, 30)
    assert within.mean(axis=0) == pytest.approx([1 / 3, 1 / 3, 5], abs=0.01)
    with pytest.raises(HypodeskError, match="not in a line"):
        sites.sources_within([(0, 0), (0, 1), (0, 2)], 5, 30)


@pytest.mark.parametrize("box", [Bounds(-13, -12, -78, -77), Bounds(50, 51, 179.3, 180.9)])
def test_the_edge_of_a_grid_is_its_outer_ring(box):
    grid = sites.candidate_grid(box, 20, ocean_bottom=True)
    edge = np.reshape([sites.at_edge(site, box, 20) for site in grid], (6, 6))
    assert edge.sum() == 20 and not edge[1:-1, 1:-1].any()
