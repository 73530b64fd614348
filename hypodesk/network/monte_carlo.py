"""Gupta's precision maps: locate each source many times from picks with random errors."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import to_local
from hypodesk.catalog.solutions import INTERVAL_SIGMAS
from hypodesk.catalog.stations import StationSet
from hypodesk.earth.ray_kernels import TIME
from hypodesk.earth.tracing import take_rays
from hypodesk.location.appraisals import check_simulation
from hypodesk.location.batch import COARSE, Batch
from hypodesk.location.descent_kernels import DEPTH, ORIGIN
from hypodesk.location.misfit_kernels import Observations
from hypodesk.location.settings import MAX_DEPTH_KM
from hypodesk.location.uncertainty import ellipses
from hypodesk.network.precision import LARGEST_ERROR_KM, precision
from hypodesk.network.readings import Readings
from hypodesk.network.records import GUPTA_SAMPLES, Precision, Status, Survey


def simulated(
    stations: StationSet, sources: Floats, survey: Survey, samples: int = GUPTA_SAMPLES
) -> Generator[int, None, Precision]:
    """Errors are the scatter about the true source, scaled to 90% as if it were Gaussian."""
    check_simulation(samples)
    linear, readings = precision(stations, sources, survey), Readings(stations, survey)
    count, waves = len(stations), len(readings.waves)
    noise = _unit_noise(samples, count * (waves + 1), survey.settings.seed)
    reading_s = noise[:, count:] * np.tile(readings.errors_s, count)
    root = np.linalg.cholesky(readings.correlation() + 1e-10 * np.eye(count))
    stretch = np.repeat(1 + survey.settings.model_error * noise[:, :count] @ root.T, waves, axis=1)

    errors, status = np.full((3, len(linear.sources)), np.nan), linear.status.copy()
    for i, source in enumerate(linear.sources):
        if status[i] == Status.LOCATABLE:
            errors[:, i] = _scatter(readings, source, stretch, reading_s)
            if not errors[:2, i].max() < LARGEST_ERROR_KM:
                errors[:, i], status[i] = np.nan, Status.SINGULAR
        if i % 10 == 9:
            yield i + 1
    yield len(status)
    return replace(
        linear, status=status, epicentre_km=errors[0], depth_km=errors[1], time_s=errors[2]
    )


def _unit_noise(samples: int, size: int, seed: int) -> Floats:
    """Every source gets the same draws, so that maps are smooth. Where there are enough, their
    covariance is made exact, which takes most of the chance out of 200 samples."""
    noise = np.random.default_rng(seed).standard_normal((samples, size))
    if samples > size > 0:
        noise = np.linalg.qr(noise - noise.mean(axis=0))[0] * np.sqrt(samples)
    return noise


def _scatter(readings: Readings, source: Floats, stretch: Floats, reading_s: Floats) -> Floats:
    table, samples = readings.traced(source[None]), len(stretch)
    rows = np.flatnonzero(np.repeat(readings.heard(source[None], table)[0], len(readings.waves)))
    times_s = (table[..., TIME].ravel() * stretch + reading_s)[:, rows]
    sigma_s = np.tile(np.tile(readings.errors_s, len(readings.stations))[rows], samples)
    first = readings.rays.station[rows[np.argmin(times_s.mean(axis=0))]]
    top_km = readings.survey.settings.min_depth_km
    top_km = readings.stations.positions[first, 2] if top_km is None else top_km
    bounds_km = (min(top_km, source[2]), MAX_DEPTH_KM) if readings.free_depth else source[[2, 2]]
    offsets, free = np.arange(samples + 1) * len(rows), np.full(samples, np.nan)
    batch = Batch(
        model=readings.survey.model,
        stations=readings.stations,
        rays=take_rays(readings.rays, np.tile(rows, samples)),
        data=Observations(
            offsets, times_s.flatten(), 1 / sigma_s, np.ones(times_s.size), free, 2.0, 1.0
        ),
        sigma_s=sigma_s,
        picked_s=times_s.flatten(),
        reference_s=np.zeros(samples),
        first_station=np.full(samples, first),
        events=np.arange(samples),
        bounds_km=np.tile(np.array(bounds_km, dtype=float), (samples, 1)),
        stretches=np.ones(samples),
    )
    states = batch.descend(np.tile(source, (samples, 1)), 40, COARSE)
    level_km = np.array(to_local(source[0], source[1], states[:, 0], states[:, 1]))
    others = np.array([states[:, DEPTH] - source[2], states[:, ORIGIN]])
    major_km = ellipses((level_km @ level_km.T / samples)[None])[0]
    return np.concatenate([major_km, INTERVAL_SIGMAS * np.sqrt(np.mean(others**2, axis=1))])
