"""Locating from one station: the direction from P's polarization, the distance from S−P."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import destination
from hypodesk.catalog.solutions import INTERVAL_SIGMAS, Hypocentre
from hypodesk.catalog.stations import Delays, Station, StationSet, station_label
from hypodesk.earth.model import VelocityModel
from hypodesk.location.settings import Settings
from hypodesk.messages import HypodeskError, Message
from hypodesk.waveforms.p_window import fitted_window, polarization_in
from hypodesk.waveforms.polarization import Polarization
from hypodesk.waveforms.processing import filtered, three_components
from hypodesk.waveforms.records import Orientations, Trace

DEPTH_KM = 10.0
_MEAN_RADIUS_KM = 6371.0
_DEEPEST_KM = 800.0
_UNKNOWN = Hypocentre(math.nan, math.nan, math.nan)


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What the analyst chooses. The window's ends count from P, and errors are 1σ."""

    p_s: float
    s_s: float | None = None
    window_s: tuple[float, float] | None = None
    band_hz: tuple[float, float] | None = None
    depth_km: float | None = None
    p_error_s: float | None = None
    s_error_s: float | None = None

    def __post_init__(self) -> None:
        if not math.isfinite(self.p_s):
            raise HypodeskError(Message("The P time is not a number."))
        if self.s_s is not None and not self.p_s < self.s_s < math.inf:
            raise HypodeskError(Message("S must come after P."))
        if self.window_s and not -math.inf < self.window_s[0] < self.window_s[1] < math.inf:
            raise HypodeskError(Message("The P window must end after it starts."))
        if self.band_hz and not 0 < self.band_hz[0] < self.band_hz[1] < math.inf:
            raise HypodeskError(Message("A band needs a low corner above 0 Hz, then a higher one."))
        if self.depth_km is not None and not -9 <= self.depth_km <= _DEEPEST_KM:
            raise HypodeskError(Message("The assumed depth must be from −9 to 800 km."))

    @property
    def lag_s(self) -> float:
        return math.inf if self.s_s is None else self.s_s - self.p_s


@dataclass(frozen=True, eq=False, kw_only=True)
class SingleStation:
    """Without S the distances are NaN; without the station's position, so is the epicentre."""

    station: str
    window_s: tuple[float, float]
    polarization: Polarization
    hypocentre: Hypocentre = _UNKNOWN
    hypocentral_distance_km: float = math.nan
    epicentral_distance_km: float = math.nan
    distance_range_km: tuple[float, float] = (math.nan, math.nan)  # 90%, at the assumed depth
    site: Station | None = None
    outline: Floats | None = None  # of the sector: rows of latitude and longitude
    notes: tuple[Message, ...] = ()

    @property
    def back_azimuth_deg(self) -> float:
        return self.polarization.back_azimuth_deg

    @property
    def incidence_deg(self) -> float:
        return self.polarization.incidence_deg


def components(
    traces: Sequence[Trace], orientations: Orientations, band_hz: tuple[float, float] | None
) -> tuple[Trace, ...]:
    """One station's Z, N and E, filtered alike."""
    return tuple(filtered(trace, band_hz) for trace in three_components(traces, orientations))


def locate_single(
    zne: Sequence[Trace],
    reading: Reading,
    stations: StationSet,
    model: VelocityModel,
    settings: Settings,
    delays: Delays,
) -> SingleStation:
    first = zne[0]
    name = station_label(first.station, first.network)
    window_s = reading.window_s or fitted_window(zne, reading.p_s, reading.lag_s)
    direction = polarization_in(zne, reading.p_s, window_s)
    notes = [
        Message("{channel}: {remark}", channel=f"{name} {trace.channel}", remark=remark)
        for trace in zne
        for remark in trace.remarks
    ] + list(direction.notes)
    site = stations.find(first.station, first.network)
    found = SingleStation(station=name, window_s=window_s, polarization=direction, site=site)
    if reading.s_s is None:
        return replace(found, notes=(*notes, Message("Pick S at this station for a distance.")))
    if window_s[1] > reading.lag_s:
        notes.append(Message("The P window reaches into S, which turns the direction."))

    p_delay_s, s_delay_s = (
        delays.get((name, wave), delays.get((first.station, wave), 0.0)) for wave in "PS"
    )
    lag_s = reading.lag_s - s_delay_s + p_delay_s
    if lag_s <= 0:
        raise HypodeskError(Message("With the station's delays, S comes no later than P."))
    line = _Line(model, site or Station(first.station, 0, 0), direction.back_azimuth_deg)
    depth_km = line.assumed_depth_km(lag_s, reading.depth_km)
    distance_km = line.distance_km(lag_s, depth_km)
    if math.isnan(distance_km):
        raise HypodeskError(
            Message("An S−P of {lag:.2f} s is beyond the reach of this model.", lag=lag_s)
        )
    p_travel_s, s_travel_s = line.times_s(distance_km, depth_km)[0]
    spread_s = INTERVAL_SIGMAS * math.hypot(
        reading.p_error_s or settings.pick_error_s,
        reading.s_error_s or settings.pick_error_s,
        settings.model_error * p_travel_s,
        settings.model_error * s_travel_s,
    )
    near_km, far_km = (line.distance_km(lag_s + s, depth_km) for s in (-spread_s, spread_s))
    if math.isnan(far_km):  # past the model's reach: the interval is mirrored
        far_km = 2 * distance_km - near_km
    latitude = longitude = math.nan
    outline = None
    if site is None:
        notes.append(
            Message(
                "There is no epicentre, because the stations give no single position for {name}.",
                name=name,
            )
        )
    else:
        latitude, longitude = map(float, line.places(distance_km))
        outline = _sector(site, direction, near_km, far_km)
    notes.append(
        Message(
            "The depth of {depth:.1f} km is assumed, not measured: the apparent incidence at the "
            "surface is not the ray's. A deeper source has its epicentre nearer the station.",
            depth=depth_km,
        )
    )
    return replace(
        found,
        hypocentre=Hypocentre(
            latitude, longitude, depth_km, float(reading.p_s - p_delay_s - p_travel_s)
        ),
        hypocentral_distance_km=line.straight_km(distance_km, depth_km),
        epicentral_distance_km=distance_km,
        distance_range_km=(near_km, far_km),
        outline=outline,
        notes=tuple(notes),
    )


def _sector(site: Station, direction: Polarization, near_km: float, far_km: float) -> Floats:
    half_deg = min(INTERVAL_SIGMAS * direction.back_azimuth_error_deg, 180)
    arc_deg = direction.back_azimuth_deg + np.linspace(-half_deg, half_deg, 41)
    azimuths_deg = np.concatenate([arc_deg, arc_deg[::-1], arc_deg[:1]])
    distances_km = np.repeat([far_km, near_km, far_km], [len(arc_deg), len(arc_deg), 1])
    return np.column_stack(destination(site.latitude, site.longitude, azimuths_deg, distances_km))


@dataclass(frozen=True)
class _Line:
    """Sources along a back azimuth from a station."""

    model: VelocityModel
    site: Station
    back_azimuth_deg: float

    @property
    def ground_km(self) -> float:
        return -self.site.elevation_m / 1000

    def places(self, distances_km: Any) -> tuple[Any, Any]:
        site = self.site
        return destination(site.latitude, site.longitude, self.back_azimuth_deg, distances_km)

    def times_s(self, distances_km: Any, depths_km: Any) -> Floats:
        """A row of the P and S travel times per source."""
        from hypodesk.earth.ray_kernels import TIME
        from hypodesk.earth.tracing import rays_to, trace_every

        sources = np.column_stack(np.broadcast_arrays(*self.places(distances_km), depths_km))
        rays = rays_to(StationSet([self.site]), 0, [0, 1])
        return trace_every(self.model, rays, sources)[:, :, TIME]

    def distance_km(self, lag_s: float, depth_km: float) -> float:
        return _first_reaching(lambda km: self.times_s(km, depth_km), lag_s, 0, self.model.reach_km)

    def assumed_depth_km(self, lag_s: float, wanted_km: float | None) -> float:
        """By default DEPTH_KM, but at most half way down to the deepest source that fits."""
        ground_km = self.ground_km
        deepest_km = _first_reaching(lambda km: self.times_s(0, km), lag_s, ground_km, _DEEPEST_KM)
        if wanted_km is None:
            return float(np.fmin(max(DEPTH_KM, ground_km), (ground_km + deepest_km) / 2))
        if wanted_km > deepest_km + 1e-3:
            raise HypodeskError(
                Message(
                    "An S−P of {lag:.2f} s allows a depth of {deepest:.1f} km at most.",
                    lag=lag_s,
                    deepest=deepest_km,
                )
            )
        return wanted_km

    def straight_km(self, distance_km: float, depth_km: float) -> float:
        from hypodesk.earth.global_model import GlobalModel

        if isinstance(self.model, GlobalModel) or getattr(self.model, "spherical", False):
            radii_km = math.sqrt((_MEAN_RADIUS_KM - depth_km) * (_MEAN_RADIUS_KM - self.ground_km))
            distance_km = 2 * radii_km * math.sin(distance_km / _MEAN_RADIUS_KM / 2)
        return math.hypot(distance_km, depth_km - self.ground_km)


def _first_reaching(times_s: Any, lag_s: float, low: float, high: float) -> float:
    """The least value at which S−P reaches `lag_s`, or NaN. Scanning copes with shadow zones."""
    for _ in range(5):
        values = np.linspace(low, high, 65)
        reached = np.flatnonzero(np.diff(times_s(values), axis=1)[:, 0] >= lag_s)
        if not len(reached):
            return math.nan
        if reached[0] == 0:
            return float(low)
        low, high = values[reached[0] - 1], values[reached[0]]
    return float(high)
