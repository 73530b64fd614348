"""Relocating an event from parts of its picks, which disagree where the model is wrong."""

import math

import numpy as np

from hypodesk.catalog.phases import WAVES
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.location.appraisals import Subsets
from hypodesk.location.problem import Problem
from hypodesk.location.relocating import failure_notes, find_centre, hypocentre_of, relocations
from hypodesk.messages import Message

_MEANING = Message(
    "Subsets that disagree by more than reading error explains point to an error in the velocity "
    "model. Fewer picks also scatter more."
)


def _round_between(low: float, high: float) -> float:
    """The roundest figure that is at least `low`, and still short of `high`."""
    figures = (math.ceil(low * scale) / scale for scale in (1, 10, 100))
    return next((figure for figure in figures if figure < high), low)


def subsets(problem: Problem, hypocentre: Hypocentre) -> Subsets:
    """All the used picks, each wave alone, and the nearer and farther half of the stations."""
    centre, notes = find_centre(problem, hypocentre)
    at = hypocentre_of(problem, centre[0])
    used = problem.readings.used
    wave, station = problem.readings.wave[used], problem.readings.station[used]
    distance_km = problem.fit(at).distance_km[used]
    split_km = float(np.median(distance_km[np.unique(station, return_index=True)[1]]))
    is_p, near = wave == WAVES.index("P"), distance_km <= split_km
    both = is_p.any() and not is_p.all()
    parts = {("all", Message("P and S") if both else Message("all picks")): np.ones_like(is_p)}
    if both:
        parts["p", Message("P only")] = is_p
        parts["s", Message("S only")] = ~is_p
    else:
        notes.append(Message("Only one kind of wave is in use, so P and S cannot be compared."))
    shown_km = _round_between(split_km, distance_km[~near].min(initial=math.inf))
    parts["near", Message("stations within {distance:g} km", distance=shown_km)] = near
    parts["far", Message("stations beyond {distance:g} km", distance=shown_km)] = ~near
    found = relocations(problem, centre, list(parts), np.array(list(parts.values())))
    failed = sum(each.failure is not None for each in found)
    return Subsets(
        centre=at, relocations=found, notes=(_MEANING, *failure_notes(failed, len(found)), *notes)
    )
