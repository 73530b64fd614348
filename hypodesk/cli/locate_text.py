"""The text of `hypodesk locate`: a bulletin for each of a few events, or a table of many."""

from collections.abc import Iterator
from typing import Any, TextIO

import numpy as np

from hypodesk.cli.locating import Outcome, Run
from hypodesk.cli.output import write_lines
from hypodesk.location.columns import LOCATED
from hypodesk.location.settings import Settings
from hypodesk.messages import tr
from hypodesk.workspace.bulletin_text import bulletin_lines, time_text, title_lines
from hypodesk.workspace.text_table import number_cell, padded_line

MOST_BULLETINS = 10


def write_text(run: Run, stream: TextIO) -> None:
    few = len(run.inputs.picks.events) <= MOST_BULLETINS
    write_lines(_bulletins(run) if few else _listing(run), stream)


def _bulletins(run: Run) -> Iterator[str]:
    for index, outcome in enumerate(run.outcomes()):
        if index:
            yield ""
        yield from _bulletin(outcome, run.inputs.settings)


def _bulletin(outcome: Outcome, settings: Settings) -> Iterator[str]:
    yield from title_lines(outcome.row["event"])
    if outcome.location is None:
        yield tr("Not located. {reason}", reason=outcome.failure)
    else:
        yield from bulletin_lines(outcome.location, settings, outcome.comparisons)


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
    for table in run.tables(for_people=True):
        for row in table.to_dict("records"):
            if row["status"] != LOCATED:
                yield padded_line([row["event"], row["status"]], "<<", widths[:2])
                continue
            figures = (number_cell(row[name], digits) for name, _, digits in columns)
            cells = [row["event"], time_text(row["time_s"]), *figures, row["quality"]]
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
