"""The report's tables, as text."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from hypodesk import __version__
from hypodesk.catalog.solutions import OUR_AGENCY, Hypocentre, Solution
from hypodesk.catalog.stations import station_label
from hypodesk.earth.layers import LayeredModel
from hypodesk.location.results import Location
from hypodesk.messages import tr
from hypodesk.workspace.bulletin_text import (
    ARRIVAL_SIDES,
    COMPARISON_SIDES,
    arrival_rows,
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
    yield Table(tr("Picks and residuals"), arrival_rows(location.solution.arrivals), ARRIVAL_SIDES)
    yield _travel_times(location.solution)
    yield _stations(scene, location)
    yield _iterations(location)
    yield _eigen(location)
    if scene.comparisons:
        solutions = [location.solution, *(each.other for each in scene.comparisons)]
        rows = [[each.agency, *_place(each.hypocentre)] for each in solutions]
        rows[0][0] = OUR_AGENCY
        headings = [tr("Agency"), *_place_headings()]
        yield Table(tr("Comparison with the agencies"), [headings, *rows], "<>>>>")
        title = tr("Other solutions: theirs minus ours, and the RMS of our picks there")
        yield Table(title, comparison_rows(scene.comparisons), COMPARISON_SIDES)


def recipe_tables(scene: Scene, location: Location) -> Iterator[Table]:
    """What reproduces the solution. Its own recipe outranks what the window holds now."""
    recipe, model = location.solution.recipe, location.model
    described = dict(model.to_json())
    if isinstance(model, LayeredModel):
        headings = [tr("Depth km"), tr("Vp km/s"), tr("Vs km/s")]
        layers = zip(model.top_km, model.vp, model.vs, strict=True)
        rows = [[f"{value:.6g}" for value in layer] for layer in layers]
        rest = {key: value for key, value in described.items() if not isinstance(value, list)}
        note = "; ".join(f"{key}: {_value(value)}" for key, value in rest.items())
        yield Table(tr("Model"), [headings, *rows], ">>>", note)
    else:
        yield _named_values(tr("Model"), described)
    yield _delays(scene)
    settings = asdict(scene.settings) | dict(recipe.get("settings", {}))
    made = {"start": recipe.get("start"), "version": recipe.get("version", __version__)}
    yield _named_values(tr("Settings and version"), settings | made)


def _place_headings() -> list[str]:
    return [tr("Latitude"), tr("Longitude"), tr("Depth km"), tr("Origin time (UTC)")]


def _place(at: Hypocentre) -> list[str]:
    return [
        number_cell(at.latitude, 4),
        number_cell(at.longitude, 4),
        number_cell(at.depth_km, 1),
        time_text(at.time_s) if math.isfinite(at.time_s) else "-",
    ]


def _travel_times(solution: Solution) -> Table:
    headings = [tr("Station"), tr("Phase"), tr("Distance km"), tr("Hypocentral km")]
    headings += [tr("Take-off"), tr("Observed s"), tr("Computed s"), tr("Importance")]
    used = [each for each in solution.arrivals if each.weight > 0]
    rows = [
        [
            station_label(each.pick.station, each.pick.network),
            each.pick.phase,
            number_cell(each.distance_km, 1),
            number_cell(each.hypocentral_distance_km, 1),
            number_cell(each.takeoff_deg, 0),
            number_cell(each.pick.time_s - solution.hypocentre.time_s, 2),
            number_cell(each.travel_time_s, 2),
            number_cell(each.importance, 2),
        ]
        for each in sorted(used, key=lambda each: each.distance_km)
    ]
    return Table(tr("Travel times of the picks in use"), [headings, *rows], "<<>>>>>>")


def _stations(scene: Scene, location: Location) -> Table:
    headings = [tr("Station"), tr("Latitude"), tr("Longitude"), tr("Elevation (m)")]
    headings += [tr("Distance km"), tr("Azimuth")]
    fit = location.fit
    places = zip(scene.pick_stations, fit.distance_km, fit.azimuth_deg, strict=True)
    seen = {station: (km, azimuth) for station, km, azimuth in places if station}
    rows = [
        [
            station.label,
            number_cell(station.latitude, 4),
            number_cell(station.longitude, 4),
            number_cell(station.elevation_m, 0),
            number_cell(km, 1),
            number_cell(azimuth, 0),
        ]
        for station, (km, azimuth) in sorted(seen.items(), key=lambda item: item[1])
    ]
    return Table(tr("Stations"), [headings, *rows], "<>>>>>")


def _iterations(location: Location) -> Table:
    rows = [
        [str(step.number), *_place(step.fit.hypocentre), number_cell(step.fit.rms_s, 3)]
        for step in location.iterations
    ]
    if isinstance(location, Recalled):
        note = tr("A stored solution keeps no iterations. Locate the event again to list them.")
        return Table(tr("Iterations"), [], "", note)
    return Table(tr("Iterations"), [["N", *_place_headings(), tr("RMS s")], *rows], ">>>>>>")


def _eigen(location: Location) -> Table:
    eigen = location.iterations[-1].eigen
    headings = [tr("Eigenvalue"), tr("East"), tr("North"), tr("Depth"), tr("Origin time")]
    rows = [
        [f"{value:.4g}", *(number_cell(part, 3, "+") for part in vector)]
        for value, vector in zip(eigen.values, eigen.vectors.T, strict=True)
    ]
    note = tr(
        "Of GᵀG, in km and s. Best constrained: {best}. Worst constrained: {worst}.",
        best=eigen.best,
        worst=eigen.worst,
    )
    return Table(tr("Eigenvalues and eigenvectors"), [headings, *rows], ">>>>>", note)


def _delays(scene: Scene) -> Table:
    delays = scene.scoring.delays if scene.scoring else {}
    names = {pick.station for pick in scene.picks}
    names |= {station_label(pick.station, pick.network) for pick in scene.picks}
    names |= {station.label for station in scene.pick_stations if station}
    rows = [[*key, f"{delay_s:+.6g}"] for key, delay_s in sorted(delays.items()) if key[0] in names]
    if not rows:
        return Table(tr("Station delays"), [], "", tr("No station delays were applied."))
    return Table(tr("Station delays"), [[tr("Station"), tr("Phase"), tr("Time s")], *rows], "<<>")


def _named_values(title: str, values: Mapping[str, Any]) -> Table:
    """Under the names of the JSON output, two to a row."""
    cells = [cell for name, value in values.items() for cell in (name, _value(value))]
    cells += [""] * (-len(cells) % 4)
    rows = [cells[first : first + 4] for first in range(0, len(cells), 4)]
    return Table(title, [[tr("Name"), tr("Value")] * 2, *rows], "<<<<")


def _value(value: Any) -> str:
    if value is None:
        return "-"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
