"""Networks, models and picks with known answers."""

import math

import numpy as np
import pandas as pd

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth.layers import LayeredModel
from hypodesk.location.chunks import locate_table
from support.forward import distance_km, offset, travel_time

CENTRE = (-12.0, -76.5)
ORIGIN_S = 1_600_000_000.0


def layers(top_km, vp, vpvs=1.75):
    return LayeredModel(top_km, vp, [v / vpvs for v in vp])


CRUST = layers([0, 5, 18, 35], [5.2, 6.0, 6.7, 8.0])
SLOW_LAYER = layers([0, 4, 12, 20, 35], [5.0, 6.1, 5.6, 6.7, 8.0])


def network(count, radius_km=50.0, seed=1, centre=CENTRE, highest_m=2500):
    """One station near the centre and the rest scattered round it."""
    rng = np.random.default_rng(seed)
    stations = []
    for i in range(count):
        angle = 2 * math.pi * (i + rng.uniform(-0.3, 0.3)) / (count - 1)
        reach = radius_km * (rng.uniform(0.45, 1) if i else 0.1)
        place = offset(centre, reach * math.sin(angle), reach * math.cos(angle))
        stations.append(Station(f"S{i:02}", *place, round(rng.uniform(0, highest_m))))
    return StationSet(stations)


def sources(count, ring_km, depths_km, seed=2, centre=CENTRE):
    rng = np.random.default_rng(seed)
    reach, angle = rng.uniform(*ring_km, count), rng.uniform(0, 2 * math.pi, count)
    return [
        (*offset(centre, r * math.sin(a), r * math.cos(a)), z)
        for r, a, z in zip(reach, angle, rng.uniform(*depths_km, count), strict=True)
    ]


def exact_picks(model, source, stations, waves="PS", origin_s=ORIGIN_S):
    return [
        Pick(station.code, wave, origin_s + travel_time(model, source, station, wave))
        for station in stations
        for wave in waves
    ]


def locate_all(events, stations, model, settings, **options):
    table = PickTable.from_events({str(i): picks for i, picks in enumerate(events)})
    chunks = locate_table(table, stations, model, settings, **options)
    return pd.concat([chunk.solutions for chunk in chunks], ignore_index=True)


def miss_km(at, source):
    """From anything with latitude, longitude and depth_km to a source."""
    return math.hypot(distance_km((at.latitude, at.longitude), source), at.depth_km - source[2])


def misses_km(solutions, truth):
    return np.array([miss_km(*pair) for pair in zip(solutions.itertuples(), truth, strict=True)])
