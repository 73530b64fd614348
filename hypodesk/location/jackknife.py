"""Relocating an event without each of its stations in turn."""

import numpy as np

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.location.appraisals import Jackknife
from hypodesk.location.problem import Problem
from hypodesk.location.relocating import failure_notes, find_centre, hypocentre_of, relocations
from hypodesk.messages import Message


def jackknife(problem: Problem, hypocentre: Hypocentre) -> Jackknife:
    centre, notes = find_centre(problem, hypocentre)
    station = problem.readings.station[problem.readings.used]
    left_out = np.unique(station)
    names = [problem.stations[index].label for index in left_out.tolist()]
    labels = [(name, Message("without {station}", station=name)) for name in names]
    found = relocations(problem, centre, labels, station != left_out[:, None])
    # A failure leaves NaN: the station that cannot be spared is the one that matters most.
    moves_km = np.array([(each.east_km, each.north_km, each.down_km) for each in found])
    east_km, north_km, down_km = np.sqrt((len(found) - 1) * moves_km.var(axis=0)).tolist()
    failed = sum(each.failure is not None for each in found)
    return Jackknife(
        centre=hypocentre_of(problem, centre[0]),
        relocations=found,
        sigmas_km=(east_km, north_km, down_km),
        notes=(*failure_notes(failed, len(found)), *notes),
    )
