"""From a local minimum to the global one, for a whole batch."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.geodesy import destination
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.location.batch import COARSE, FINE, Batch, least_in_groups
from hypodesk.location.descent_kernels import CONVERGED, DEPTH, MISFIT
from hypodesk.location.geometry import Layout, coverage, layout

START_DEPTH_KM = 10.0
_OPEN_GAP_DEG = 160.0
_FEW_STATIONS = 6
_RING_AZIMUTHS_DEG = np.arange(15.0, 360.0, 60.0)
_FAR_RINGS_KM = (5000.0, 9000.0)  # for a distant event, where the model reaches so far
_ROUNDS = 4
VP_RANGE = (2.0, 10.0)


def default_starts(batch: Batch) -> Floats:
    """Under the first station to record each event."""
    starts = batch.stations.positions[batch.first_station[batch.events]]
    starts[:, DEPTH] = np.maximum(START_DEPTH_KM, batch.bounds_km[:, 0] + START_DEPTH_KM / 2)
    if len(pointed := np.flatnonzero(batch.bearing_counts)):
        # Under a station its back azimuth has no meaning, so start a little way along it.
        row = least_in_groups(-batch.data.bearings[:, 1], batch.data.offsets)[batch.events[pointed]]
        places = batch.stations.positions[batch.rays.station[row], :2].T
        ends = destination(places[0], places[1], np.degrees(batch.data.bearings[row, 0]), 20.0)
        starts[pointed, 0], starts[pointed, 1] = ends
    return starts


def given_starts(batch: Batch, given: Sequence[Hypocentre | None]) -> Floats:
    """One for each problem, with the default start for whatever is not given."""
    rows = [(at.latitude, at.longitude, at.depth_km) if at else (np.nan,) * 3 for at in given]
    places = np.array(rows, dtype=float).reshape(-1, 3)
    return np.where(np.isnan(places), default_starts(batch), places)


def global_minima(batch: Batch, states: Floats, max_steps: int) -> Floats:
    """The best minimum of each problem, given one that a descent has reached."""
    network, exposed = _exposure(batch, states)
    owners, others = _ring(batch, states, network, exposed, max_steps)
    both = np.concatenate([np.arange(len(batch)), owners])
    starts = np.concatenate([states, others])
    swept = _best_in_depth(batch.select(both), starts, ~exposed[both], max_steps)
    best = swept[: len(batch)]
    _adopt(best, owners, swept[len(batch) :])
    return best


def locate_batch(batch: Batch, max_steps: int, starts: Floats | None = None) -> Floats:
    starts = default_starts(batch) if starts is None else starts
    best = global_minima(batch, batch.descend(starts, max_steps, _tolerance(batch)), max_steps)
    return replace(batch, lookup=None).descend(best, max_steps) if batch.lookup else best


def scan_vp(batch: Batch, vp: Floats, max_steps: int) -> tuple[Batch, Floats]:
    """A problem for each Vp of a half-space, and its minimum. `vp` has a row per problem."""
    trials = batch.repeat(vp.shape[1]).at_vp(vp.ravel())
    return trials, locate_batch(trials, max_steps)


def best_vp(batch: Batch, max_steps: int) -> Floats:
    """Each problem's best Vp, to 0.01 km/s, from ever finer scans."""
    best = np.full(len(batch), np.mean(VP_RANGE))
    for spacing, reach in ((0.25, 16), (0.05, 5), (0.01, 4)):
        vp = np.clip(best[:, None] + spacing * np.arange(-reach, reach + 1), *VP_RANGE)
        misfit = scan_vp(batch, vp, max_steps)[1][:, MISFIT].reshape(vp.shape)
        best = vp[np.arange(len(batch)), np.argmin(misfit, axis=1)]
    return best.round(2)


def rough_vp(batch: Batch) -> Floats:
    """Each problem's Vp under L1, which a gross misreading does not move."""
    vp = np.arange(VP_RANGE[0], VP_RANGE[1] + 0.1, 0.2)
    trials = replace(batch, data=batch.data._replace(power=1.0)).repeat(len(vp))
    trials = trials.at_vp(np.tile(vp, len(batch)))
    misfit = trials.descend(default_starts(trials), 30, COARSE)[:, MISFIT]
    return vp[np.argmin(misfit.reshape(len(batch), len(vp)), axis=1)]


def rivals(batch: Batch, states: Floats, max_steps: int) -> tuple[Ints, Floats]:
    """Where stations do not surround the event, the best other minimum that a ring leads to."""
    return _ring(batch, states, *_exposure(batch, states), max_steps)


def _tolerance(batch: Batch) -> float:
    """Tables are not worth following closely: exact rays take the last steps."""
    return COARSE if batch.lookup else FINE


def _exposure(batch: Batch, states: Floats) -> tuple[Layout, Flags]:
    """Each problem's stations, and whether they leave it room for a distant minimum."""
    own = batch.unshared()
    gap_deg = coverage(own.trace(states), own.rays, own.data.weight, own.data.offsets).gap_deg
    network = layout(own.rays, own.data.offsets)
    exposed = (gap_deg > _OPEN_GAP_DEG) | (network.stations < _FEW_STATIONS)
    # A distant event can pass for a deep one under the middle of the network.
    exposed |= batch.model.reach_km > _FAR_RINGS_KM[0]
    return network, exposed | (states[:, CONVERGED] == 0)


def _ring(
    batch: Batch, states: Floats, network: Layout, exposed: Flags, max_steps: int
) -> tuple[Ints, Floats]:
    owners = np.flatnonzero(exposed)
    if batch.epicentre is not None or not len(owners):
        return owners[:0], states[:0]
    far_km = [np.full(len(owners), km) for km in _FAR_RINGS_KM if km < batch.model.reach_km]
    radii_km = np.column_stack([2.5 * network.along_km[owners], *far_km])
    ring = len(_RING_AZIMUTHS_DEG) * radii_km.shape[1]
    latitude, longitude = destination(
        network.latitude[owners, None],
        network.longitude[owners, None],
        np.tile(_RING_AZIMUTHS_DEG, radii_km.shape[1]),
        np.repeat(radii_km, len(_RING_AZIMUTHS_DEG), axis=1),
    )
    trials = batch.select(owners).repeat(ring)
    starts = default_starts(trials)
    starts[:, 0], starts[:, 1] = latitude.ravel(), longitude.ravel()
    steps = max_steps if far_km else min(max_steps, 15)
    ends = trials.descend(starts, steps, COARSE).reshape(len(owners), ring, -1)
    # Ends near the known minimum lie in its valley, which the sweep in depth covers.
    north_deg = ends[..., 0] - states[owners, 0, None]
    east_deg = (ends[..., 1] - states[owners, 1, None] + 180) % 360 - 180
    apart_km = 111 * np.hypot(north_deg, east_deg * np.cos(np.radians(ends[..., 0])))
    distinct = apart_km > 0.15 * network.along_km[owners, None]
    distinct |= ends[..., MISFIT] < 0.99 * states[owners, MISFIT, None]
    choice = np.argmin(np.where(distinct, ends[..., MISFIT], np.inf), axis=1)
    keep = distinct.any(axis=1)
    starts = ends[np.arange(len(owners)), choice][keep]
    return owners[keep], batch.select(owners[keep]).descend(starts, max_steps, _tolerance(batch))


def _best_in_depth(batch: Batch, states: Floats, enclosed: Flags, max_steps: int) -> Floats:
    active = np.flatnonzero(batch.bounds_km[:, 0] < batch.bounds_km[:, 1])
    for _ in range(_ROUNDS):
        if not len(active):
            break
        owners, dips = batch.select(active).sweep(states[active], enclosed[active])
        owners = active[owners]
        before = states[active, MISFIT]
        _adopt(states, owners, batch.select(owners).descend(dips, max_steps, _tolerance(batch)))
        # The sweep has just covered the surroundings of a minimum that is only a little better.
        active = active[states[active, MISFIT] < np.where(enclosed[active], 0.8, 0.999) * before]
    return states


def _adopt(states: Floats, owners: Ints, candidates: Floats) -> None:
    """Replace each state by its best candidate, where that is really better."""
    order = np.argsort(candidates[:, MISFIT], kind="stable")
    owners, best = np.unique(owners[order], return_index=True)
    candidates = candidates[order[best]]
    better = candidates[:, MISFIT] < states[owners, MISFIT] * (1 - 1e-6) - 1e-6
    states[owners[better]] = candidates[better]
