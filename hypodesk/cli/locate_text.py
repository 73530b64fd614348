"""The text of `hypodesk locate`: a bulletin for each of a few events, or a table of many."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, TextIO

import numpy as np

from hypodesk.catalog.solutions import Arrival, Solution
from hypodesk.catalog.stations import station_label
from hypodesk.catalog.times import format_time
from hypodesk.cli.base import printable
from hypodesk.cli.locating import Outcome, Run
from hypodesk.cli.text_table import aligned, note_lines, number_cell, padded_line
from hypodesk.location.columns import LOCATED
from hypodesk.location.results import Comparison, Location
from hypodesk.location.settings import Settings
from hypodesk.messages import tr

MOST_BULLETINS = 10


def write_text(run: Run, stream: TextIO) -> None:
    few = len(run.inputs.picks.events) <= MOST_BULLETINS
    for line in _bulletins(run) if few else _listing(run):
        stream.write(printable(line) + "\n")


def _bulletins(run: Run) -> Iterator[str]:
    for index, outcome in enumerate(run.outcomes()):
        if index:
            yield ""
        yield from _bulletin(outcome, run.inputs.settings)


def _bulletin(outcome: Outcome, settings: Settings) -> Iterator[str]:
    title = tr("Event {event}", event=outcome.row["event"])
    yield from (title, "=" * len(title))
    if (location := outcome.location) is None:
        yield tr("Not located. {reason}", reason=outcome.failure)
        return
    yield from aligned(list(_summary(location, settings)), "<<")
    yield from note_lines(location.solution.notes)
    yield ""
    yield from _arrivals(location.solution.arrivals)
    if outcome.comparisons:
        yield from ("", tr("Other solutions: theirs minus ours, and the RMS of our picks there"))
        yield from _comparisons(outcome.comparisons)


def _summary(location: Location, settings: Settings) -> Iterator[tuple[str, str]]:
    solution, wadati = location.solution, location.wadati
    place = solution.hypocentre
    time = _time(place.time_s) + " UTC"
    if solution.time_error_s is not None:
        time = tr("{time} ± {error:.2f} s (90%)", time=time, error=solution.time_error_s)
    yield tr("Origin time"), time
    yield tr("Epicentre"), f"{place.latitude:z.4f}°, {place.longitude:z.4f}°"
    yield tr("Depth"), _depth(solution, settings)
    if ellipse := solution.ellipse:
        yield (
            {
                "flinn": tr("Flinn ellipse"),
                "jordan-sverdrup": tr("Jordan-Sverdrup ellipse"),
            }.get("" if location.posterior else settings.ellipse, tr("90% ellipse")),
            tr(
                "semi-axes {major:.1f} and {minor:.1f} km, the longer at {azimuth:.0f}°",
                major=ellipse.major_km,
                minor=ellipse.minor_km,
                azimuth=ellipse.azimuth_deg,
            ),
        )
    yield (
        tr("RMS"),
        tr("{rms:.3f} s from {count} picks", rms=solution.rms_s, count=solution.n_phases),
    )
    yield (
        tr("Coverage"),
        tr(
            "gap {gap}°, secondary gap {secondary}°, nearest station {nearest} km",
            gap=number_cell(solution.gap_deg, 0),
            secondary=number_cell(solution.secondary_gap_deg, 0),
            nearest=number_cell(solution.nearest_station_km, 1),
        ),
    )
    yield tr("Quality"), solution.quality
    yield tr("GT5"), tr("met") if solution.gt5 else tr("not met")
    if location.posterior:
        best = location.posterior.maximum
        yield (
            tr("Maximum"),
            f"{best.latitude:z.4f}°, {best.longitude:z.4f}°, {best.depth_km:z.1f} km",
        )
    yield tr("Model"), _model(location, settings)
    yield (
        tr("Method"),
        tr(
            "{method}, norm {norm}, phases {phases}, {steps} steps",
            method=settings.method,
            norm=settings.norm,
            phases=settings.phases,
            steps=len(location.iterations) - 1,
        ),
    )
    if wadati.vpvs is not None and wadati.origin_time_s is not None:
        origin = _time(wadati.origin_time_s)
        yield tr("Wadati"), tr("Vp/Vs {vpvs:.3f}, origin {origin}", vpvs=wadati.vpvs, origin=origin)


def _depth(solution: Solution, settings: Settings) -> str:
    depth_km, low, high = (
        solution.hypocentre.depth_km,
        solution.depth_low_km,
        solution.depth_high_km,
    )
    if settings.fix_depth_km is not None:
        return tr("{depth:z.1f} km (fixed)", depth=depth_km)
    if low is None or high is None:
        return f"{depth_km:z.1f} km"
    return tr(
        "{depth:z.1f} km (90%: {low:z.1f} to {high:z.1f} km)", depth=depth_km, low=low, high=high
    )


def _model(location: Location, settings: Settings) -> str:
    if (vp := location.model.half_space_vp) is None:
        return location.model.name
    if settings.fit_vp:
        return tr("half-space, Vp {vp:.2f} km/s (fitted)", vp=vp)
    return tr("half-space, Vp {vp:.2f} km/s", vp=vp)


def _arrivals(arrivals: Sequence[Arrival]) -> Iterator[str]:
    headings = [tr("Station"), tr("Phase"), tr("Branch"), tr("Time"), tr("Distance km")]
    headings += [tr("Azimuth"), tr("Residual s"), tr("Weight 1/s"), ""]
    by_distance = sorted(arrivals, key=lambda a: np.nan_to_num(a.distance_km, nan=math.inf))
    rows = [
        [
            station_label(a.pick.station, a.pick.network),
            a.pick.phase,
            a.branch,
            _time(a.pick.time_s)[11:],
            number_cell(a.distance_km, 1),
            number_cell(a.azimuth_deg, 0),
            number_cell(a.residual_s, 2, "+"),
            number_cell(a.weight, 1),
            str(a.remark or ""),
        ]
        for a in by_distance
    ]
    return aligned([headings, *rows], "<<<<>>>><")


def _comparisons(comparisons: Sequence[Comparison]) -> Iterator[str]:
    answers = {True: tr("yes"), False: tr("no"), None: "-"}
    headings = [tr("Agency"), tr("Distance km"), tr("Bearing"), tr("Depth km"), tr("Time s")]
    headings += [tr("RMS s"), tr("In ellipse"), tr("In depth interval")]
    rows = [
        [
            c.other.agency,
            number_cell(c.distance_km, 1),
            number_cell(c.bearing_deg, 0),
            number_cell(c.depth_difference_km, 1, "+"),
            number_cell(c.time_difference_s, 2, "+"),
            number_cell(c.fit.rms_s if c.fit else None, 3),
            answers[c.in_ellipse],
            answers[c.in_depth_interval],
        ]
        for c in comparisons
    ]
    return aligned([headings, *rows], "<>>>>><<")


def _listing(run: Run) -> Iterator[str]:
    """Its columns have set widths, so that lines can be written as events are located."""
    events = run.inputs.picks.events
    columns = [
        ("latitude", tr("Latitude"), 4),
        ("longitude", tr("Longitude"), 4),
        ("depth_km", tr("Depth km"), 1),
        ("rms_s", tr("RMS s"), 3),
        ("n_phases", tr("Picks"), 0),
        ("gap_deg", tr("Gap"), 0),
        ("ellipse_major_km", tr("Ellipse km"), 1),
    ]
    if run.inputs.settings.fit_vp:
        columns.append(("vp", tr("Vp km/s"), 2))
    if run.inputs.others:
        columns.append(("compare_distance_km", tr("To other km"), 1))
    headings = [tr("Event"), tr("Origin time (UTC)"), *(c[1] for c in columns), tr("Quality")]
    widths = [max(map(len, [headings[0], *events])), 22, *(max(len(h), 6) for h in headings[2:])]
    sides = "<<" + ">" * len(columns) + "<"
    yield padded_line(headings, sides, widths)
    differences = []
    for table in run.tables():
        for row in table.to_dict("records"):
            if row["status"] != LOCATED:
                yield padded_line([row["event"], row["status"]], "<<", widths[:2])
                continue
            figures = (number_cell(row[name], digits) for name, _, digits in columns)
            cells = [row["event"], _time(row["time_s"]), *figures, row["quality"]]
            yield padded_line(cells, sides, widths)
        if run.inputs.others:
            differences.append(table[["compare_distance_km", "compare_depth_difference_km"]])
    yield from ("", tr("{done} of {count} events located.", done=run.located, count=len(events)))
    if differences:
        yield from _agreement(np.abs(np.concatenate(differences)))


def _agreement(differences_km: Any) -> Iterator[str]:
    distance_km, depth_km = (column[~np.isnan(column)] for column in differences_km.T)
    if len(distance_km):
        yield tr(
            "Median differences from {count} other solutions: {distance:.2f} km in epicentre, "
            "{depth} km in depth.",
            count=len(distance_km),
            distance=np.median(distance_km),
            depth=number_cell(float(np.median(depth_km)) if len(depth_km) else None, 2),
        )


def _time(time_s: float) -> str:
    return format_time(time_s, 2).replace("T", " ").removesuffix("Z")
