"""The readings that a network would give of each source."""

import numpy as np

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.phases import WAVES
from hypodesk.catalog.stations import StationSet
from hypodesk.earth.ray_kernels import BY_DOWN, BY_EAST, DISTANCE
from hypodesk.earth.tracing import rays_to, trace_every
from hypodesk.messages import HypodeskError, Message
from hypodesk.network.records import Survey

_ALL = slice(None)


class Readings:
    """Rows run through the waves of the first station, then those of the second, and so on."""

    def __init__(self, stations: StationSet, survey: Survey) -> None:
        settings = survey.settings
        self.stations, self.survey = stations, survey
        self.waves = np.array([WAVES.index(wave) for wave in settings.phases])
        errors_s = np.array([settings.pick_error_s, survey.s_error_s or settings.pick_error_s])
        self.errors_s = errors_s[self.waves]
        self.free_depth = settings.fix_depth_km is None
        self.unknowns = [0, 1, 2, 3] if self.free_depth else [0, 1, 3]
        self.range_km = survey.detection.range_km(survey.magnitude)
        every = np.arange(len(stations))
        self.rays = rays_to(
            stations, np.repeat(every, len(self.waves)), np.tile(self.waves, len(every))
        )

    def traced(self, sources: Floats) -> Floats:
        """Indexed by source, station, wave and column of the traced table."""
        table = trace_every(self.survey.model, self.rays, sources)
        return table.reshape(len(sources), len(self.stations), len(self.waves), table.shape[-1])

    def heard(self, sources: Floats, table: Floats) -> Floats:
        """By source and station, 1 where it is within the magnitude's range."""
        down_km = sources[:, 2, None] - self.stations.positions[:, 2]
        return (table[:, :, 0, DISTANCE] ** 2 + down_km**2 <= self.range_km**2).astype(float)

    def weighted_design(self, sources: Floats, table: Floats) -> Floats:
        """WG by source, station, wave and unknown; zero for a station that does not hear it."""
        design = np.ones((*table.shape[:3], 4))
        design[..., :3] = table[..., BY_EAST : BY_DOWN + 1]
        weight = self.heard(sources, table)[:, :, None] / self.errors_s
        return design[..., self.unknowns] * weight[..., None]

    def correlation(self, some: Ints | slice = _ALL, others: Ints | slice = _ALL) -> Floats:
        """Of the model's error, between stations."""
        places_km = self.stations.geocentric_km
        apart_km = np.linalg.norm(places_km[some, None] - places_km[others], axis=2)
        return np.exp(-apart_km / self.survey.settings.model_correlation_km)


def checked_sources(sources: Floats) -> Floats:
    rows = np.atleast_2d(np.asarray(sources, dtype=float))[:, :3]
    if rows.shape[1] < 3 or not len(rows):
        raise HypodeskError(Message("There are no sources to plan for."))
    sound = (np.abs(rows[:, 0]) <= 90) & np.isfinite(rows[:, 1]) & (np.abs(rows[:, 2]) <= 1000)
    if not sound.all():
        raise HypodeskError(
            Message(
                "Source {number} needs a latitude, a longitude and a depth in km.",
                number=int(np.argmin(sound)) + 1,
            )
        )
    return rows
