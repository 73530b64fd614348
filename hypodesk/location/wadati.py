"""The Wadati line: origin time and Vp/Vs from S−P against P, with no model and no stations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats
from hypodesk.catalog.phases import DEPTH_PHASES, Branch, parse_phase
from hypodesk.catalog.picks import Pick
from hypodesk.location.results import Wadati, WadatiPoint
from hypodesk.messages import Message

_FEWEST_TO_JUDGE = 5


def wadati(picks: Sequence[Pick], reject_outliers: bool = True) -> Wadati:
    """Least squares on like phases (Pg with Sg). Outliers are marked, and left out of the line."""
    points = wadati_points(picks)
    p_s = np.array([point.p_time_s - points[0].p_time_s for point in points])
    lag_s = np.array([point.s_minus_p_s for point in points])
    outlier = lag_s <= 0
    if reject_outliers and np.sum(~outlier) >= _FEWEST_TO_JUDGE:
        outlier[~outlier] = _outliers(p_s[~outlier], lag_s[~outlier])
    marked = tuple(replace(p, outlier=bool(o)) for p, o in zip(points, outlier, strict=True))
    p_s, lag_s = p_s[~outlier], lag_s[~outlier]
    if len(p_s) < 2:
        note = Message("A Wadati line needs P and S at two or more stations.")
        return Wadati(points=marked, note=note)
    centred_s = p_s - p_s.mean()
    spread = float(centred_s @ centred_s)
    slope = float(centred_s @ lag_s) / spread if spread > 1e-10 else 0.0
    if slope <= 1e-3:
        note = Message("S−P does not grow with the P time, so there is no Wadati line.")
        return Wadati(points=marked, note=note)
    misfit = float(np.sum((lag_s - lag_s.mean() - slope * centred_s) ** 2))
    return Wadati(
        points=marked,
        vpvs=1 + slope,
        vpvs_error=(misfit / (len(p_s) - 2) / spread) ** 0.5 if len(p_s) > 2 else None,
        origin_time_s=points[0].p_time_s + float(p_s.mean() - lag_s.mean() / slope),
    )


def wadati_points(picks: Sequence[Pick]) -> list[WadatiPoint]:
    """Each S with the P of its branch; a plain P or S pairs with the other wave's earliest."""
    stations: dict[tuple[str, str], dict[str, dict[Branch, int]]] = {}
    for index, pick in enumerate(picks):
        parsed = parse_phase(pick.phase)
        if pick.used and pick.weight > 0 and parsed and parsed[1] not in DEPTH_PHASES:
            waves = stations.setdefault((pick.network, pick.station), {"P": {}, "S": {}})
            waves[parsed[0]].setdefault(parsed[1], index)
    points = []
    for (_, station), waves in stations.items():
        pairs = [
            (waves["P"][branch], s) for branch, s in waves["S"].items() if branch in waves["P"]
        ]
        if not pairs and all(waves.values()) and any(Branch.FIRST in w for w in waves.values()):
            p, s = (min(waves[w].values(), key=lambda i: picks[i].time_s) for w in "PS")
            pairs = [(p, s)]
        points += [
            WadatiPoint(
                station=station,
                p_pick=p,
                s_pick=s,
                p_time_s=picks[p].time_s,
                s_minus_p_s=picks[s].time_s - picks[p].time_s,
            )
            for p, s in pairs
        ]
    return points


def _outliers(p_s: Floats, lag_s: Floats) -> Flags:
    """Far from the line of median slope, by the scatter and by what real earths allow."""
    first, second = np.nonzero(p_s[:, None] > p_s + 1e-6)
    if not len(first):
        return np.zeros(len(p_s), dtype=bool)
    slope = np.median((lag_s[first] - lag_s[second]) / (p_s[first] - p_s[second]))
    off_s = lag_s - slope * p_s
    off_s = np.abs(off_s - np.median(off_s))
    return off_s > np.maximum(4 * 1.4826 * np.median(off_s), 0.5 + 0.05 * lag_s)
