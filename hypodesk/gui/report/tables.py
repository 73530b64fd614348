"""The report's tables of results, as text."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hypodesk.catalog.solutions import OUR_AGENCY, Hypocentre, Solution
from hypodesk.catalog.stations import station_label
from hypodesk.location.results import Location
from hypodesk.messages import tr
from hypodesk.workspace.bulletin_text import (
    COMPARISON_SIDES,
    by_distance,
    comparison_rows,
    time_text,
)
from hypodesk.workspace.recall import Recalled
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.text_table import number_cell


class Table(NamedTuple):
    title: str
    rows: Sequence[Sequence[str]]  # the first has the headings
    sides: str  # a "<" or ">" for each column
    note: str = ""


def result_tables(scene: Scene, location: Location) -> Iterator[Table]:
    if scene.comparisons:
        rows = [[OUR_AGENCY, *_place(location.solution.hypocentre)]]
        rows += [[each.other.agency, *_place(each.other.hypocentre)] for each in scene.comparisons]
        headings = [tr("Agency"), *_place_headings()]
        yield Table(tr("Comparison with the agencies"), [headings, *rows], "<>>>>")
        note = tr("Other solutions: theirs minus ours, and the RMS of our picks there")
        yield Table(tr("Differences"), comparison_rows(scene.comparisons), COMPARISON_SIDES, note)
    yield _residuals(location.solution)
    yield _iterations(location)
    yield _eigen(location, all(scene.settings.free))


def _place_headings() -> list[str]:
    return [tr("Latitude"), tr("Longitude"), tr("Depth km"), tr("Origin time (UTC)")]


def _place(at: Hypocentre) -> list[str]:
    return [
        number_cell(at.latitude, 4),
        number_cell(at.longitude, 4),
        number_cell(at.depth_km, 1),
        time_text(at.time_s) if math.isfinite(at.time_s) else "-",
    ]


def _residuals(solution: Solution) -> Table:
    headings = [tr("Station"), tr("Phase"), tr("Branch"), tr("Distance km"), tr("Hypocentral km")]
    headings += [tr("Take-off"), tr("Observed s"), tr("Computed s"), tr("Residual s")]
    headings += [tr("Weight 1/s"), tr("Imp.")]
    rows = [
        [
            station_label(each.pick.station, each.pick.network),
            each.pick.phase,
            each.branch,
            number_cell(each.distance_km, 1),
            number_cell(each.hypocentral_distance_km, 1),
            number_cell(each.takeoff_deg, 0),
            number_cell(each.pick.time_s - solution.hypocentre.time_s, 2),
            number_cell(each.travel_time_s, 2),
            number_cell(each.residual_s, 2, "+"),
            number_cell(each.weight or None, 1),
            number_cell(each.importance if each.weight else None, 2),
        ]
        for each in by_distance(solution.arrivals)
    ]
    note = tr(
        "Weight is the pick's in the fit, and Imp. its importance. A pick without them was not "
        "used: Picks says why."
    )
    return Table(tr("Travel times and residuals"), [headings, *rows], "<<<>>>>>>>>", note)


def _iterations(location: Location) -> Table:
    if isinstance(location, Recalled):
        note = tr("A stored solution keeps no iterations. Locate the event again to list them.")
        return Table(tr("Iterations"), [], "", note)
    rows = [
        [str(step.number), *_place(step.fit.hypocentre), number_cell(step.fit.rms_s, 3)]
        for step in location.iterations
    ]
    note = tr("The last row is the posterior's mean.") if location.posterior else ""
    return Table(tr("Iterations"), [["N", *_place_headings(), tr("RMS s")], *rows], ">>>>>>", note)


def _eigen(location: Location, all_free: bool) -> Table:
    eigen = location.iterations[-1].eigen
    headings = [tr("Eigenvalue"), tr("East"), tr("North"), tr("Depth"), tr("Origin time")]
    rows = [
        [f"{value:.4g}", *(number_cell(part, 3, "+") for part in vector)]
        for value, vector in zip(eigen.values, eigen.vectors.T, strict=True)
    ]
    note = tr(
        "Of GᵀG. Best constrained: {best}. Worst constrained: {worst}. This ranking sets 1 s "
        "against 1 km and leaves out trade-offs; for the errors, see the 90% regions.",
        best=eigen.best,
        worst=eigen.worst,
    )
    if not all_free:
        note += " " + tr("What was fixed is in the table, but is not ranked.")
    return Table(tr("Eigenvalues and eigenvectors"), [headings, *rows], ">>>>>", note)
