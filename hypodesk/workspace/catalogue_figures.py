"""The numbers behind the plots of a catalogue: its section, selections and Wadati line."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.phases import DEPTH_PHASES, Branch, parse_phase
from hypodesk.catalog.picks import PickTable

Place = tuple[float, float]  # latitude and longitude


@dataclass(frozen=True)
class Profile:
    start: Place
    end: Place

    @property
    def length_km(self) -> float:
        return float(distance_azimuth(*self.start, *self.end)[0])

    def project(self, latitudes: Floats, longitudes: Floats) -> tuple[Floats, Floats]:
        """Kilometres along the line from its start, and to the right of it."""
        _, heading_deg = distance_azimuth(*self.start, *self.end)
        distance_km, azimuth_deg = distance_azimuth(*self.start, latitudes, longitudes)
        turn = np.radians(azimuth_deg - heading_deg)
        return distance_km * np.cos(turn), distance_km * np.sin(turn)


def inside(points: Floats, corners: Floats) -> Flags:
    """Which points lie within a polygon, by the even-odd rule."""
    x, y = points.T
    within = np.zeros(len(points), dtype=bool)
    for (x0, y0), (x1, y1) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        if y0 != y1:
            within ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return within


@dataclass(frozen=True, eq=False)
class PooledWadati:
    """One slope for every event, each with an origin time of its own. It takes no model."""

    event: Ints
    p_s: Floats  # after the origin time that the line gives the event
    lag_s: Floats  # S−P
    outlier: Flags
    vpvs: float
    vpvs_error: float | None  # 1σ, from the scatter between events; None for a single event


def wadati_pairs(picks: PickTable) -> pd.DataFrame:
    """Columns event, p_s and lag_s, paired as `location.wadati.wadati_points` pairs them."""
    columns = picks.columns
    parsed = [parse_phase(name) for name in columns["phase"].categories]
    kinds = [(p[0] == "S", p[1]) if p and p[1] not in DEPTH_PHASES else (-1, 0) for p in parsed]
    wave, branch = np.array(kinds, dtype=int).reshape(-1, 2)[columns["phase"].codes].T
    site = picks.event_of_pick
    for name in ("network", "station"):
        site = site * len(columns[name].categories) + columns[name].codes
    every = pd.DataFrame(
        {"event": picks.event_of_pick, "site": site, "branch": branch, "time": columns["time_s"]}
    )
    used = columns["used"] & (columns["weight"] > 0)
    p, s = (every[used & (wave == w)].drop_duplicates(["site", "branch"]) for w in (0, 1))
    like = p.merge(s, on=["event", "site", "branch"])
    p, s = (
        rest[~rest["site"].isin(like["site"])].groupby(["event", "site"], as_index=False).min()
        for rest in (p, s)
    )
    loose = p.merge(s, on=["event", "site"])
    loose = loose[(loose["branch_x"] == Branch.FIRST) | (loose["branch_y"] == Branch.FIRST)]
    event, p_s, s_s = (
        np.concatenate([like[name], loose[name]]) for name in ("event", "time_x", "time_y")
    )
    return pd.DataFrame({"event": event, "p_s": p_s, "lag_s": s_s - p_s})


def pooled_wadati(pairs: pd.DataFrame) -> PooledWadati | None:
    """None unless S−P grows with the P time within events."""
    pairs = pairs[pairs.duplicated("event", keep=False)]  # one pair fits any line
    event, lag_s = pairs["event"].to_numpy(), pairs["lag_s"].to_numpy()
    p_s = (pairs["p_s"] - pairs.groupby("event")["p_s"].transform("min")).to_numpy()

    def mean(values: Floats, among: Flags) -> Floats:
        return np.bincount(event, values * among)[event] / np.bincount(event, among)[event].clip(1)

    def median(values: Floats) -> Floats:
        return np.asarray(pd.Series(values).groupby(event).transform("median"))

    good = lag_s > 0
    x, y = p_s - mean(p_s, good), lag_s - mean(lag_s, good)
    apart = good & (np.abs(x) > 1e-3)
    if not apart.any():
        return None
    off_s = lag_s - np.median(y[apart] / x[apart]) * p_s
    off_s = np.abs(off_s - median(off_s))
    good &= off_s <= np.maximum(4 * 1.4826 * np.median(off_s), 0.5 + 0.05 * lag_s)
    x, y = (p_s - mean(p_s, good)) * good, (lag_s - mean(lag_s, good)) * good
    spread = float(np.sum(x * x))
    slope = float(np.sum(x * y)) / spread if spread > 1e-10 else 0.0
    if slope <= 1e-3:
        return None
    # The pairs of one event share errors, so the events are the independent samples.
    count = len(np.unique(event[x != 0]))
    scatter = float(np.sum(np.bincount(event, x * (y - slope * x)) ** 2))
    error = (scatter * count / (count - 1)) ** 0.5 / spread if count > 1 else None
    origin_s = p_s - lag_s / slope
    origin_s = np.where(np.bincount(event, good)[event] > 0, mean(origin_s, good), median(origin_s))
    return PooledWadati(event, p_s - origin_s, lag_s, ~good, 1 + slope, error)
