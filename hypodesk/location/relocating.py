"""What every appraisal does: relocate altered copies of an event, and account for the failures."""

from collections.abc import Sequence

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.geodesy import to_local
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.location.appraisals import Relocation
from hypodesk.location.batch import Batch
from hypodesk.location.descent_kernels import DEPTH, LATITUDE, LONGITUDE, ORIGIN, STATE_COLUMNS
from hypodesk.location.geometry import coverage, layout
from hypodesk.location.problem import Problem
from hypodesk.location.screening import failures, in_line, too_few_picks
from hypodesk.location.search import locate_batch
from hypodesk.location.settings import Settings
from hypodesk.messages import HypodeskError, Message

ROWS_AT_ONCE = 400_000  # of picks in one batch, which bounds the memory
_SAME_PLACE_KM = 0.1
_REST = [DEPTH, ORIGIN]


def find_centre(problem: Problem, hypocentre: Hypocentre) -> tuple[Floats, list[Message]]:
    """The state of least misfit, as a table of one row, and what to say about it."""
    settings = problem.settings
    problem.require_locatable()
    given = np.array([[hypocentre.latitude, hypocentre.longitude, hypocentre.depth_km, 0.0]])
    centre, reasons = relocate(problem.batch, given, settings)
    if reasons:
        raise HypodeskError(reasons[0])
    notes = []
    if (apart_km := float(np.linalg.norm(shifts(given, centre)[0, :3]))) > _SAME_PLACE_KM:
        notes.append(
            Message(
                "This is measured from the point of least misfit, {distance:.1f} km from the "
                "solution.",
                distance=apart_km,
            )
        )
    if settings.fit_vp:
        notes.append(Message("Vp is held at its fitted value, so its uncertainty is left out."))
    return centre, notes


def relocate(batch: Batch, starts: Floats, settings: Settings) -> tuple[Floats, dict[int, Message]]:
    """Each problem's global minimum; or a row of NaN, and the reason by problem index."""
    starts = np.broadcast_to(starts, (len(batch), starts.shape[1]))
    states = locate_batch(batch, settings.max_iterations, starts)
    return without_failures(batch, states, settings)


def without_failures(
    batch: Batch, states: Floats, settings: Settings
) -> tuple[Floats, dict[int, Message]]:
    own = batch.unshared()
    reach = coverage(own.trace(states), own.rays, own.data.weight, own.data.offsets)
    reasons = failures(states, reach.nearest_km, batch, settings) | _refusals(own, settings)
    states[list(reasons)] = np.nan
    return states, reasons


def relocate_keeping(
    trials: Batch, keep: Flags, starts: Floats, settings: Settings
) -> tuple[Floats, dict[int, Message]]:
    """As `relocate`, with only those rows of an unshared batch that `keep` marks."""
    counts = np.add.reduceat(keep.astype(np.int64), trials.data.offsets[:-1])
    states = np.full((len(trials), STATE_COLUMNS), np.nan)
    reasons = dict.fromkeys(np.flatnonzero(counts == 0).tolist(), Message("No picks remain."))
    alive = np.flatnonzero(counts)
    if len(alive):
        keep = keep[np.repeat(counts > 0, trials.counts)]
        trials = trials.select(alive).unshared().keeping(keep)
        refused = _refusals(trials, settings)
        reasons |= {int(alive[i]): reason for i, reason in refused.items()}
        sound = np.flatnonzero(~np.isin(np.arange(len(alive)), list(refused)))
        if len(alive := alive[sound]):
            states[alive], failed = relocate(trials.select(sound), starts[alive], settings)
            reasons |= {int(alive[i]): reason for i, reason in failed.items()}
    return states, reasons


def _refusals(trials: Batch, settings: Settings) -> dict[int, Message]:
    """By problem index, why what is left of the picks cannot give a hypocentre."""
    network = layout(trials.rays, trials.data.offsets)
    counts, needed = trials.observations, settings.unknowns - settings.fit_vp
    poor = ((network.stations < 3) | in_line(network)) & (trials.bearing_counts == 0)
    reasons = dict.fromkeys(
        np.flatnonzero(poor & (settings.fix_epicentre is None)).tolist(),
        Message("The stations that remain are too few, or in a line, to fix an epicentre."),
    )
    untimed = (trials.sums(trials.data.timed) == 0) & (settings.fix_time_s is None)
    for problem in np.flatnonzero(untimed).tolist():
        reasons[problem] = Message("No station with a good clock remains to give the origin time.")
    for problem in np.flatnonzero(counts < needed).tolist():
        reasons[problem] = too_few_picks(int(counts[problem]), needed)
    return reasons


def relocations(
    problem: Problem, centre: Floats, labels: Sequence[tuple[str, Message]], keep: Flags
) -> tuple[Relocation, ...]:
    """The event from each row of `keep`, which has a column per used pick."""
    trials = problem.batch.repeat(len(labels)).unshared()
    starts = np.repeat(centre, len(labels), axis=0)
    states, reasons = relocate_keeping(trials, keep.ravel(), starts, problem.settings)
    moves = shifts(starts, states).tolist()
    found = []
    for i, (name, title) in enumerate(labels):
        count = int(keep[i].sum())
        if i in reasons:
            found.append(Relocation(name=name, title=title, n_phases=count, failure=reasons[i]))
            continue
        east_km, north_km, down_km, later_s = moves[i]
        found.append(
            Relocation(
                name=name,
                title=title,
                n_phases=count,
                hypocentre=hypocentre_of(problem, states[i]),
                rms_s=float(problem.batch.keeping(keep[i]).rms_s(states[i : i + 1])[0]),
                east_km=east_km,
                north_km=north_km,
                down_km=down_km,
                later_s=later_s,
            )
        )
    return tuple(found)


def hypocentre_of(problem: Problem, state: Floats) -> Hypocentre:
    latitude, longitude, depth_km = state[:3].tolist()
    time_s = float(problem.batch.reference_s[0] + state[ORIGIN])
    return Hypocentre(latitude, longitude, depth_km, time_s)


def shifts(centres: Floats, states: Floats) -> Floats:
    """Rows of east, north, down in km and of origin time in s."""
    east_km, north_km = to_local(
        centres[:, LATITUDE], centres[:, LONGITUDE], states[:, LATITUDE], states[:, LONGITUDE]
    )
    return np.column_stack([east_km, north_km, states[:, _REST] - centres[:, _REST]])


def portions(count: int, batch: Batch) -> list[Ints]:
    """The indices of `count` copies of a one-event batch, in portions that fit in memory."""
    size = max(1, ROWS_AT_ONCE // int(batch.counts[0]))
    return np.split(np.arange(count), np.arange(size, count, size))


def failure_notes(failed: int, count: int) -> list[Message]:
    if not failed:
        return []
    return [Message("{failed} of {count} relocations failed.", failed=failed, count=count)]
