"""Seeded catalogues with known answers, and how the solutions compare with them."""

from dataclasses import replace
from functools import cache

import numpy as np

from support.forward import east_north_km
from support.synthetic import CENTRE, CRUST, ORIGIN_S, exact_picks, network, sources

SIGMAS_S = {"P": 0.08, "S": 0.16}


@cache
def exact_catalogue(stations, ring_km, count=500, seed=1):
    """`stations` is their number. Gives the stations, the sources and their exact picks."""
    net = network(stations, seed=seed)
    truth = sources(count, ring_km, (2, 30), seed=seed + 100)
    return net, truth, [exact_picks(CRUST, source, net) for source in truth]


def with_noise(events, seed, misread=0.0):
    """Also gives, for each event, the names of its misread picks."""
    rng = np.random.default_rng(seed)
    noisy, faults = [], []
    for picks in events:
        wrong = rng.random(len(picks)) < misread
        # Evenly spread in logarithm, so that there are many of the small ones, the hard ones.
        sizes_s = np.exp(rng.uniform(np.log(1.5), np.log(60), len(picks)))
        sigmas_s = np.array([SIGMAS_S[pick.phase] for pick in picks])
        errors_s = rng.normal(0, sigmas_s) + wrong * sizes_s * rng.choice([-1, 1], len(picks))
        noisy.append(
            [
                replace(pick, time_s=pick.time_s + error_s, uncertainty_s=sigma_s)
                for pick, error_s, sigma_s in zip(picks, errors_s, sigmas_s, strict=True)
            ]
        )
        faults.append({f"{p.station} {p.phase}" for p, w in zip(picks, wrong, strict=True) if w})
    return noisy, faults


def in_another_earth(stations, truth, events, size, seed, wavelength_km=100.0):
    """Times through a smooth random slowness field with an RMS of `size`, along straight rays."""
    rng = np.random.default_rng(seed)
    waves = rng.normal(0, 2 * np.pi / wavelength_km / np.sqrt(3), (60, 3))
    phases = rng.uniform(0, 2 * np.pi, 60)
    ends = {
        s.code: (*east_north_km(CENTRE, (s.latitude, s.longitude)), -s.elevation_m / 1000)
        for s in stations
    }
    changed = []
    for source, picks in zip(truth, events, strict=True):
        start = np.array([*east_north_km(CENTRE, source), source[2]])
        half = (np.array([ends[pick.station] for pick in picks]) - start) / 2
        # The mean of a plane wave along a segment is its value at the middle times a sinc.
        means = np.cos((start + half) @ waves.T + phases) * np.sinc(half @ waves.T / np.pi)
        slower = 1 + size * means.sum(axis=1) / np.sqrt(30)
        changed.append(
            [
                replace(pick, time_s=ORIGIN_S + (pick.time_s - ORIGIN_S) * factor)
                for pick, factor in zip(picks, slower, strict=True)
            ]
        )
    return changed


def held(solutions, truth):
    """For each event, whether its ellipse and its depth interval hold the truth."""
    result = []
    for row, source in zip(solutions.itertuples(), truth, strict=True):
        east, north = east_north_km((row.latitude, row.longitude), source)
        azimuth = np.radians(row.ellipse_azimuth_deg)
        along = (east * np.sin(azimuth) + north * np.cos(azimuth)) / row.ellipse_major_km
        across = (east * np.cos(azimuth) - north * np.sin(azimuth)) / row.ellipse_minor_km
        result.append(
            (along**2 + across**2 <= 1, row.depth_low_km <= source[2] <= row.depth_high_km)
        )
    return np.array(result)
