"""The posterior's density for one event, at points in km east, north and down."""

import math
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import ECCENTRICITY_SQUARED, EQUATORIAL_RADIUS_KM
from hypodesk.earth.ray_kernels import BY_EAST, BY_NORTH, TIME
from hypodesk.earth.tracing import take_rays, trace_ranges
from hypodesk.location.batch import Batch
from hypodesk.location.bearings import bearing_residuals, bearing_slopes
from hypodesk.location.settings import Settings
from hypodesk.location.uncertainty_kernels import invert_root, multiply

_CLOCK_SIGMA_S = 1000.0
_ELONGATED = 0.25  # a network's width over its length
_VP_SIGMA = 0.3  # as a fraction, when Vp is fitted


class Plane:
    """Kilometres on the plane that touches the ellipsoid at a point; fine at a pole too."""

    def __init__(self, latitude: float, longitude: float) -> None:
        phi, lam = math.radians(latitude), math.radians(longitude)
        flattened = 1 - ECCENTRICITY_SQUARED * math.sin(phi) ** 2
        across_km = EQUATORIAL_RADIUS_KM / math.sqrt(flattened)
        self._radii_km = np.array([across_km, across_km * (1 - ECCENTRICITY_SQUARED) / flattened])
        sin_phi, cos_phi, sin_lam, cos_lam = (
            f(a) for a in (phi, lam) for f in (math.sin, math.cos)
        )
        self._axes = np.array(
            [
                [-sin_lam, cos_lam, 0],
                [-sin_phi * cos_lam, -sin_phi * sin_lam, cos_phi],
                [cos_phi * cos_lam, cos_phi * sin_lam, sin_phi],
            ]
        )

    def positions(self, points: Floats) -> Floats:
        """Rows of latitude, longitude and depth."""
        x, y, z = (points[:, :2] / self._radii_km @ self._axes[:2] + self._axes[2]).T
        latitude, longitude = np.arctan2(z, np.sqrt(x * x + y * y)), np.arctan2(y, x)
        return np.column_stack([np.degrees(latitude), np.degrees(longitude), points[:, 2]])

    def points(self, positions: Floats) -> Floats:
        phi, lam = np.radians(positions[:, :2]).T
        up = np.column_stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
        local = up @ self._axes.T
        level_km = local[:, :2] / np.maximum(local[:, 2:], 0.1) * self._radii_km
        return np.column_stack([level_km, positions[:, 2]])

    def log_area(self, points: Floats) -> Floats:
        """Of the ground under a unit of the plane."""
        return -1.5 * np.log1p((points[:, 0] ** 2 + points[:, 1] ** 2) / EQUATORIAL_RADIUS_KM**2)


class Density:
    """The origin time is integrated out, as are bad clocks and, to first order, a fitted Vp."""

    def __init__(
        self,
        batch: Batch,
        problem: int,
        state: Floats,
        table: Floats,
        model_error: float,
        settings: Settings,
    ) -> None:
        rows = np.arange(*batch.data.offsets[problem : problem + 2])
        self.plane, self.bounds_km = Plane(*state[:2]), batch.bounds_km[problem]
        self.interfaces_km, self.roams = batch.model.interfaces_km, settings.fix_epicentre is None
        self._exact, self._quick = batch.model.arrays, batch.lookup or batch.model.arrays
        self._rays = take_rays(batch.rays, rows)
        self._stations = batch.stations.positions[self._rays.station]
        self._bearings = batch.data.bearings[rows] if batch.bearing_counts[problem] else None
        self.has_depth_prior = settings.prior_depth_km is not None
        self.model_error = float(model_error)
        self._stretch, self._settings = batch.stretches[problem], settings

        times_s, station = table[rows, TIME], self._rays.station
        covariance = np.diag(batch.data.weight[rows] ** -2.0)
        if model_error:
            sites = self._rays.sites[station, :3]
            apart_km = np.sqrt(np.sum((sites[:, None] - sites) ** 2, axis=2))
            shared = np.exp(-apart_km / settings.model_correlation_km)
            covariance += model_error**2 * np.outer(times_s, times_s) * shared
        if settings.fit_vp:
            covariance += _VP_SIGMA**2 * np.outer(times_s, times_s)
        untimed = 1 - batch.data.timed[rows]
        covariance += _CLOCK_SIGMA_S**2 * (station[:, None] == station) * untimed
        # A bad clock's own offset may be hours, which its variance need not cover.
        late_s = batch.data.time_s[rows] - times_s
        offsets_s = [late_s[station == s].mean() - state[3] for s in station[untimed > 0]]
        self._times_s = batch.data.time_s[rows].copy()
        self._times_s[untimed > 0] -= offsets_s

        whiten = np.zeros_like(covariance)
        invert_root(covariance, whiten)
        self._to_origin, self.origin_sigma_s = np.zeros(len(rows)), 0.0
        if math.isnan(fixed_s := batch.data.origin_s[problem]):
            ones = whiten.sum(axis=1)
            self.origin_sigma_s = float(ones @ ones) ** -0.5
            self._to_origin = ones @ whiten * self.origin_sigma_s**2
            whiten -= np.outer(ones, self._to_origin)
        else:
            self._times_s -= fixed_s
        self._whiten = np.ascontiguousarray(whiten)

    def at(self, points: Floats) -> tuple[Floats, Floats]:
        """The logarithm of the density, and the likeliest origin time."""
        positions = self.plane.positions(points)
        late_s = self._late_s(self._traced(self._exact, positions))
        scaled = self._whitened(late_s)
        misfit = np.einsum("ij,ij->i", scaled, scaled)
        if self._bearings is not None:
            misfit += np.sum(self._turned(positions, self._bearings) ** 2, axis=1)
        return self.log_prior(points, positions) - misfit / 2, np.einsum(
            "ij,j", late_s, self._to_origin
        )

    def linearized(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Whitened residuals, and their derivatives by east and north, a row per point."""
        positions = self.plane.positions(points)
        # Tables are good enough to say where to sample, but not to weigh the samples.
        table = self._traced(self._quick, positions)
        east, north = (self._whitened(self._stretch * table[..., k]) for k in (BY_EAST, BY_NORTH))
        scaled = self._whitened(self._late_s(table))
        if self._bearings is None:
            return scaled, east, north
        by_east, by_north = np.array(bearing_slopes(table)) * self._bearings[:, 1]
        turned = self._turned(positions, self._bearings)
        return np.hstack([scaled, turned]), np.hstack([east, by_east]), np.hstack([north, by_north])

    def mirrored(self, point: Floats) -> Floats:
        """A point's image across the stations' long axis: one row, or none for a round network."""
        places = self.plane.points(self._stations)[:, :2]
        centre = places.mean(axis=0)
        spreads, axes = np.linalg.eigh((places - centre).T @ (places - centre))
        if not self.roams or spreads[0] > _ELONGATED**2 * spreads[1]:
            return np.empty((0, 3))
        across = axes[:, 0]
        return np.array([[*(point[:2] - 2 * across * (across @ (point[:2] - centre))), point[2]]])

    def log_prior(self, points: Floats, positions: Floats | None = None) -> Floats:
        value = self.plane.log_area(points) + self.log_depth_prior(points[:, 2])
        if (region := self._settings.prior_region) is not None:
            south, north, west, east = region
            latitude, longitude, _ = (
                self.plane.positions(points) if positions is None else positions
            ).T
            inside = (south <= latitude) & (latitude <= north)
            inside &= (longitude - west) % 360 <= ((east - west) % 360 or 360)
            value[~inside] = -np.inf
        return value

    def log_depth_prior(self, depths_km: Floats) -> Floats:
        mean_km, sigma_km = self._settings.prior_depth_km or (0.0, math.inf)
        return -0.5 * ((depths_km - mean_km) / sigma_km) ** 2

    @property
    def prior_depths_km(self) -> Floats:
        """Depths that span the depth prior, if there is one."""
        mean_km, sigma_km = self._settings.prior_depth_km or (self.bounds_km[0], 0.0)
        return mean_km + sigma_km * np.linspace(-3, 3, 13)

    def _turned(self, positions: Floats, bearings: Floats) -> Floats:
        """The back azimuths' weighted residuals, a row per position."""
        return bearings[:, 1] * bearing_residuals(
            bearings[:, 0], self._stations, positions[:, None]
        )

    def _traced(self, arrays: Any, positions: Floats) -> Floats:
        first, count = np.zeros(len(positions), dtype=np.int64), len(self._rays.station)
        table = trace_ranges(arrays, self._rays, first, first + count, positions)
        return table.reshape(len(positions), count, -1)

    def _whitened(self, rows: Floats) -> Floats:
        product = np.empty(rows.shape)
        multiply(rows, self._whiten, product)
        return product

    def _late_s(self, table: Floats) -> Floats:
        return self._times_s - self._stretch * table[..., TIME]
