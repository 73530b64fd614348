import numpy as np
import pytest

from hypodesk.catalog.phases import Branch
from hypodesk.earth import ray_kernels as ray
from hypodesk.earth.layers import half_space
from hypodesk.earth.lookup import lookup_arrays
from hypodesk.earth.tracing import rays_to, trace_every, trace_ranges
from support.synthetic import CRUST, SLOW_LAYER, network, sources

STATIONS = network(6, radius_km=150, highest_m=1400)


@pytest.mark.parametrize(
    ("model", "branch"),
    [
        (SLOW_LAYER, Branch.FIRST),
        (CRUST, Branch.MANTLE),
    ],
)
def test_tables_follow_the_exact_rays(model, branch):
    rays = rays_to(STATIONS, np.repeat(range(6), 2), np.tile([0, 1], 6), branch)
    points = np.array(sources(400, (0, 200), (0, 60)) + sources(50, (0, 900), (60, 700)))
    first = np.zeros(len(points), dtype=np.int64)
    quick = trace_ranges(lookup_arrays(model, rays), rays, first, first + 12, points)
    errors = np.abs(quick - trace_every(model, rays, points).reshape(quick.shape))
    assert np.percentile(errors[:, ray.TIME], 50) < 0.001
    assert np.percentile(errors[:, ray.TIME], 95) < 0.02
    assert np.percentile(errors[:, ray.BY_EAST : ray.BY_DOWN + 1], 95) < 0.002


def test_a_half_space_needs_no_table():
    assert lookup_arrays(half_space(6), rays_to(STATIONS, range(6))) is None
