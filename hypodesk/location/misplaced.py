"""Noticing a station that is listed in the wrong place, as by a lost minus sign.

Far from the rest it ruins any fit, so it is sought before the run. Near the equator or Greenwich a
lost sign moves it less, and it shows afterwards, as outliers.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.picks import rows_of_groups
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth.ray_kernels import DISTANCE, TIME
from hypodesk.earth.tracing import rays_to
from hypodesk.location.batch import Batch
from hypodesk.location.descent_kernels import ORIGIN
from hypodesk.location.geometry import layout
from hypodesk.location.readings import Readings, Use
from hypodesk.location.search import locate_batch
from hypodesk.location.settings import Settings
from hypodesk.location.swapped import SWAPPED
from hypodesk.location.weighing import screens_outliers, settle
from hypodesk.messages import Message

_FAR_KM = 300.0
_FAR_SPREADS = 5.0  # times the stations' median distance from their middle
_FASTEST_KM_S = 17.0  # along the surface; PKIKP reaches the antipode at 16.5
_POOR_RMS_S = 1.0
_SAMPLE_PICKS = 40
_LARGEST = 2e4  # of the kilometres and seconds whose quantiles are taken


class Stray(NamedTuple):
    problem: int
    rows: Ints  # of the batch
    message: Message


def station_faults(notes: Iterable[Message]) -> list[Message]:
    """Those of a solution's notes that concern the station list, and so every event."""
    return [note for note in notes if accused(note) or note == SWAPPED]


def accused(note: Message) -> str | None:
    """The label of the station whose position a note doubts, if it does."""
    return note.values.get("misplaced")


def once_each(faults: Iterable[Message]) -> list[Message]:
    """Each event measures a station's distance from its own stations; one figure is enough."""
    first: dict[str | None, Message] = {}
    for fault in faults:
        first.setdefault(accused(fault), fault)
    return list(first.values())


def explained(reason: Message, faults: Iterable[Message]) -> Message:
    """A refusal, led by the faults that are its likely cause."""
    for fault in faults:
        reason = Message("{first} {second}", first=fault, second=reason)
    return reason


def find_strays(batch: Batch, settings: Settings) -> list[Stray]:
    """In an unshared batch, the stations that no wave from their event could reach in time."""
    far = _far_and_early(batch)
    if not far.any():
        return []
    chosen = np.flatnonzero(batch.sums(far))
    rows = rows_of_groups(batch.data.offsets, chosen)[0]
    part, far = batch.select(chosen).unshared(), far[rows]
    plain = Settings(
        fix_depth_km=settings.fix_depth_km,
        model_error=settings.model_error,
        max_iterations=settings.max_iterations,
    )
    part = replace(part, data=part.data._replace(power=2.0))
    rest = part.keeping(~far).from_first_picks(plain)
    fitted, states, use = settle(rest, plain)
    network = layout(fitted.rays, fitted.data.offsets)
    located = (network.stations >= 3) & (fitted.observations >= plain.unknowns)
    located &= ~_ran_off(fitted, states)

    # A few close stations may put a distant event anywhere. A far one that fits is their cure.
    kept = far.copy()
    kept[~far] = use == Use.USED
    together = part.keeping(kept)
    ends = locate_batch(together, plain.max_iterations)
    misfits = together.rms_s(ends) > np.maximum(_POOR_RMS_S, 3 * fitted.rms_s(states))
    lost = _ran_off(together, ends)

    travelled_s = part.picked_s - np.repeat(states[:, ORIGIN], part.counts)
    table = part.trace(states)
    # A pick from before the event is wrong wherever its station is.
    too_soon = (travelled_s > 0) & (_FASTEST_KM_S * travelled_s < table[:, DISTANCE])
    on_time = travelled_s > 0.75 * table[:, TIME]  # one such pick vouches for its station
    strays = []
    for i in np.flatnonzero(misfits | lost).tolist():
        own = np.arange(*part.data.offsets[i : i + 2])
        station = part.rays.station[own]
        others = part.stations.positions[station[~far[own]]]
        for index in np.unique(station[far[own]]).tolist():
            its = own[station == index]
            message, curable = _accusation(part.stations[index], others)
            unreachable = located[i] and too_soon[its].any() and not on_time[its].any()
            # Without a location to judge by, a sign that mends it is the evidence.
            if unreachable or (curable and (lost[i] or not located[i])):
                strays.append(Stray(int(chosen[i]), rows[its], message))
    return strays


def stray_picks(strays: list[Stray], readings: Readings, settings: Settings) -> dict[int, int]:
    """What a robust run sets aside from the start, given the readings that made the batch."""
    if not strays or not screens_outliers(settings) or settings.method == "published":
        return {}
    rows = np.concatenate([stray.rows for stray in strays])
    return dict.fromkeys(np.flatnonzero(readings.used)[rows].tolist(), Use.OUTLIER.value)


def sign_warnings(batch: Batch, states: Floats, outlier: Flags) -> Iterator[Message]:
    """Given an unshared batch with its outliers, and its minima without them."""
    station, size = batch.rays.station, len(batch.stations)
    counts = np.bincount(station, minlength=size)
    for index in np.flatnonzero(np.bincount(station, outlier, size) > 0.7 * counts).tolist():
        rows = np.flatnonzero((station == index) & outlier)[:_SAMPLE_PICKS]
        problems = np.searchsorted(batch.data.offsets, rows, side="right") - 1
        own = np.zeros(len(station), dtype=bool)
        own[rows] = True
        part = batch.keeping(own).select(np.unique(problems))
        travelled_s = batch.data.time_s[rows] - states[problems, ORIGIN]
        for place in _mirrors(batch.stations[index]):
            rays = rays_to(StationSet([place]), 0, part.rays.wave, part.rays.branch)
            time_s = replace(part, rays=rays).trace(states[np.unique(problems)])[:, TIME]
            fits = np.abs(travelled_s - time_s) < 3 * batch.sigma_s[rows] + 0.05 * time_s
            if fits.sum() >= max(2, 0.7 * len(rows)):  # one time may fit by chance
                yield Message(
                    "The picks of {misplaced} do not fit, but would if it were at {latitude:g}°, "
                    "{longitude:g}°: check the signs of its position.",
                    misplaced=place.label,
                    latitude=place.latitude,
                    longitude=place.longitude,
                )
                break


def _ran_off(batch: Batch, states: Floats) -> Flags:
    nearest_km = np.minimum.reduceat(batch.trace(states)[:, DISTANCE], batch.data.offsets[:-1])
    return ~(nearest_km < batch.model.reach_km)


def _far_and_early(batch: Batch) -> Flags:
    """Rows of stations far from an event's others, yet read at much the same time as those."""
    station, sites = batch.rays.station, batch.rays.sites[:, :3]
    far = np.zeros(len(station), dtype=bool)
    if not len(batch) or np.linalg.norm(np.ptp(sites[np.bincount(station).nonzero()], 0)) < _FAR_KM:
        return far
    offsets = batch.data.offsets
    middles = np.column_stack([_quantiles(axis[station], offsets) for axis in sites.T])
    apart_km = np.linalg.norm(sites[station] - np.repeat(middles, batch.counts, axis=0), axis=1)
    limit_km = np.maximum(_FAR_KM, _FAR_SPREADS * _quantiles(apart_km, offsets))
    remote = apart_km > np.repeat(limit_km, batch.counts)
    # Not the very first pick, which may be misread.
    first_s = np.repeat(_quantiles(batch.picked_s, offsets, 0.25), batch.counts)
    early = remote & (batch.picked_s < first_s + apart_km / _FASTEST_KM_S)
    if early.any():
        key = np.repeat(batch.events, batch.counts) * len(sites) + station
        far = np.isin(key, key[early])
    return far


def _quantiles(values: Floats, offsets: Ints, share: float = 0.5) -> Floats:
    """Of each group, the value at or just below that share."""
    counts = np.diff(offsets)
    # Lifting each group above the last lets one plain sort order them all, and quickly.
    lifts = 3 * _LARGEST * np.arange(len(counts))
    ordered = np.sort(np.clip(values, -_LARGEST, _LARGEST) + np.repeat(lifts, counts))
    return ordered[offsets[:-1] + (share * (counts - 1)).astype(int)] - lifts


def _accusation(station: Station, others: Floats) -> tuple[Message, bool]:
    """And whether another sign would bring the station among the others."""
    places = [station, *_mirrors(station)]
    latitude, longitude = np.array([(s.latitude, s.longitude) for s in places]).T[..., None]
    listed_km, *mirrored_km = distance_azimuth(latitude, longitude, *others.T[:2])[0].min(axis=1)
    named = {"misplaced": station.label, "distance": float(f"{listed_km:.2g}")}
    if min(mirrored_km) > min(listed_km / 3, 2 * _FAR_KM):
        return Message(
            "{misplaced} is about {distance:.0f} km from the other stations, too far for its "
            "picks' times: check its position and signs.",
            **named,
        ), False
    mended = places[1 + int(np.argmin(mirrored_km))]
    return Message(
        "{misplaced} is about {distance:.0f} km from the other stations, too far for its picks' "
        "times: check its position and signs. At {latitude:g}°, {longitude:g}° it would be among "
        "them.",
        latitude=mended.latitude,
        longitude=mended.longitude,
        **named,
    ), True


def _mirrors(station: Station) -> list[Station]:
    latitude, longitude = station.latitude, station.longitude
    longitude -= 360 * (longitude > 180)
    return [
        replace(station, latitude=north * latitude, longitude=east * longitude)
        for north, east in ((-1, 1), (1, -1), (-1, -1))
    ]
