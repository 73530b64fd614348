"""The batch interface that every model's travel-time kernel implements.

A model gives its arrays as a named tuple, and marks its kernel with `@tracer(ThatTuple)`. Kernels
that call `trace` are then compiled for it, with no test of the model's kind at run time.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from numba.extending import overload

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.compiler import OPTIONS, Function, lean_inner_kernel, lean_kernel
from hypodesk.earth.geodesy_kernels import frame_at, geodesic

# Columns of a table of traced rays. Derivatives are of the time by the source's position, in s/km;
# TO_EAST and TO_NORTH are the unit vector from the epicentre toward the station.
TIME, BY_EAST, BY_NORTH, BY_DOWN, DISTANCE, TO_EAST, TO_NORTH, BRANCH = range(8)
COLUMNS = 8


class Rays(NamedTuple):
    """The receiving ends of rays."""

    sites: Floats  # a row per station: earth-centred x, y, z at sea level, and depth, in km
    station: Ints  # per ray, a row of `sites`
    wave: Ints  # 0 for P, 1 for S
    branch: Ints  # catalog.phases.Branch


def trace(
    model: Any,
    rays: Rays,
    first: int,
    last: int,
    latitude: float,
    longitude: float,
    depth_km: float,
    table: Floats,
) -> None:
    """Trace rays `first` to `last` from one source into the leading rows of `table`."""
    raise TypeError("only kernels can call trace")


def tracer(arrays: type, options: dict[str, Any] = OPTIONS) -> Callable[[Function], Function]:
    """Make a function the implementation of `trace` for one kind of model."""

    def register(function: Function) -> Function:
        def choose(model: Any, *_: Any) -> Any:
            return function if getattr(model, "instance_class", None) is arrays else None

        overload(trace, jit_options=options, strict=False)(choose)
        return function

    return register


@lean_inner_kernel
def measure(
    rays: Rays, first: int, last: int, latitude: float, longitude: float, table: Floats
) -> None:
    """Fill in the WGS-84 distance and direction of each ray."""
    frame = frame_at(latitude, longitude)
    sites, stations = rays.sites, rays.station
    for row in range(last - first):
        site = stations[first + row]
        table[row, DISTANCE], table[row, TO_EAST], table[row, TO_NORTH] = geodesic(
            frame, sites[site, 0], sites[site, 1], sites[site, 2]
        )


@lean_kernel
def trace_all(
    model: Any, rays: Rays, first: Ints, last: Ints, sources: Floats, table: Floats
) -> None:
    """Trace each source to its own range of rays; results follow one another in `table`."""
    row = 0
    for i in range(len(sources)):
        trace(
            model, rays, first[i], last[i], sources[i, 0], sources[i, 1], sources[i, 2], table[row:]
        )
        row += last[i] - first[i]
