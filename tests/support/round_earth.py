"""ObsPy's TauP as the reference for round earths, and a way to trace the same rays."""

from functools import cache

import numpy as np
from obspy.taup import TauPyModel

from hypodesk.catalog.geodesy import geocentric_km
from hypodesk.catalog.phases import WAVES, parse_phase
from hypodesk.earth.ray_kernels import BY_DOWN, BY_EAST, TIME, Rays
from hypodesk.earth.tracing import trace_every
from support.forward import offset

TAUP_NAMES = {
    "P": ["p", "P", "Pdiff"],
    "S": ["s", "S", "Sdiff"],
    "pP": ["pP"],
    "sP": ["sP"],
}


@cache
def taup(name):
    return TauPyModel(name)


def taup_time(earth, phase, depth_km, degrees, station_km=0.0):
    """The earliest arrival of that name, or NaN."""
    names = TAUP_NAMES.get(phase, [phase])
    arrivals = earth.get_travel_times(depth_km, degrees, names, receiver_depth_in_km=station_km)
    return min((arrival.time for arrival in arrivals), default=np.nan)


def geocentric_degrees(a, b):
    phi_a, phi_b = (np.arctan(0.99330562 * np.tan(np.radians(point[0]))) for point in (a, b))
    across = np.cos(phi_a) * np.cos(phi_b) * np.cos(np.radians(a[1] - b[1]))
    return float(np.degrees(np.arccos(np.sin(phi_a) * np.sin(phi_b) + across)))


def trace_to(model, phase, sources, latitude, longitude, station_km=0.0):
    """The table of rays, by source and station."""
    places = geocentric_km(*np.broadcast_arrays(latitude, np.atleast_1d(longitude)))
    sites = np.column_stack([places, np.full(len(places), float(station_km))])
    wave, branch = parse_phase(phase)
    codes = (np.full(len(sites), int(code)) for code in (WAVES.index(wave), branch))
    return trace_every(model, Rays(sites, np.arange(len(sites)), *codes), sources)


def along_equator(model, phase, depth_km, degrees, station_km=0.0):
    return trace_to(model, phase, (0, 0, depth_km), 0.0, degrees, station_km)[0]


def derivative_error(model, phase, farthest_deg):
    """The 99th percentile of the gap, in s/km, between derivatives and central differences."""
    random = np.random.default_rng(5)
    reach_deg = (
        farthest_deg * 10 ** random.uniform(-2, 0, (2, 60)) * random.choice([-1, 1], (2, 60))
    )
    stations = (-30 + reach_deg[0] / 2, -70 + reach_deg[1], -3.0)
    errors, step_km = [], 0.02
    for depth_km in (-1.0, 6.3, 22.2, 33.7, 71.0, 301.0):
        sources = [(-30.0, -70.0, depth_km)]
        for east, north, down in np.vstack([np.eye(3), -np.eye(3)]) * step_km:
            sources.append((*offset(sources[0], east, north), depth_km + down))
        table = trace_to(model, phase, sources, *stations)
        differences = (table[1:4, :, TIME] - table[4:, :, TIME]) / (2 * step_km)
        errors.append(np.abs(differences.T - table[0, :, BY_EAST : BY_DOWN + 1]))
    return np.percentile(errors, 99)
