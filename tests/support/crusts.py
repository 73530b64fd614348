"""Catalogues in known crusts, from the plain forward model."""

from dataclasses import replace
from functools import cache

import numpy as np

from hypodesk.catalog.picks import PickTable
from support.synthetic import exact_picks, layers, network, sources

# Mendoza's features: a Moho at 40 km from 6.9 to 8.2 km/s, and slow layers at 60 and 140 km.
TOPS_KM = [0, 10, 25, 40, 60, 80, 110, 140, 160]
NINE_LAYERS = layers(TOPS_KM, [5.6, 6.3, 6.9, 8.2, 7.7, 8.2, 8.35, 7.9, 8.5], 1.76)
SMOOTH_START = layers(TOPS_KM, [6.0, 6.4, 6.9, 7.4, 7.8, 8.0, 8.1, 8.2, 8.3], 1.72)
FOUR_LAYERS = layers([0, 6, 17, 36], [5.0, 6.0, 6.8, 8.0])


@cache
def exact_events(model, count, stations, radius_km, deepest_km, seed=1):
    net = network(stations, radius_km, seed)
    truth = sources(count, (0, 0.9 * radius_km), (1, deepest_km), seed + 50)
    return net, truth, [exact_picks(model, source, net) for source in truth]


def noisy_table(events, delays=None, seed=0, blunders=0.0):
    """Noise is 0.05 s on P and 0.1 s on S, and is stated."""
    rng = np.random.default_rng(seed)

    def read(pick):
        sigma_s = 0.05 if pick.phase == "P" else 0.1
        error_s = rng.normal(0, sigma_s) + (rng.random() < blunders) * rng.uniform(30, 220)
        late_s = (delays or {}).get((pick.station, pick.phase), 0) + error_s
        return replace(pick, time_s=pick.time_s + late_s, uncertainty_s=sigma_s)

    return PickTable.from_events({str(i): list(map(read, picks)) for i, picks in enumerate(events)})
