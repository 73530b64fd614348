"""What the `hypodesk network` commands do."""

from collections.abc import Generator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import click
import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.cli import network_output as out
from hypodesk.cli.base import as_wrong_usage
from hypodesk.cli.loading import load_network, read_options
from hypodesk.cli.output import Warnings, open_output, progress
from hypodesk.formats.reading import read
from hypodesk.formats.sources_table import Sources, read_sources, sources_of, split_columns
from hypodesk.location.solve import finish
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.network import sites
from hypodesk.network.analysis import analyse
from hypodesk.network.design import design
from hypodesk.network.monte_carlo import simulated
from hypodesk.network.precision import grid_sources, precision
from hypodesk.network.readings import checked_sources
from hypodesk.network.records import REASONS, Detection, Status, Survey
from hypodesk.workspace.examples import load_example

Given = Mapping[str, Any]
T = TypeVar("T")

_DEPTH_KM = 10.0
_SIZE, _MONTE_CARLO_SIZE, _MOST_POINTS = (50, 50), (15, 15), 1_000_000
_NOT_USED = {
    "delays": "--delays",
    "start": "--start",
    "norm": "--norm",
    "min_depth_km": "--min-depth",
    "group_gap_s": "--group-gap",
}


def run_design(given: Given, form: str, output: Path | None) -> None:
    warnings = Warnings()
    stations, survey = _network(given, warnings, required=False)
    sources = _sources(given, warnings)
    candidates = _candidates(given, stations, warnings)
    existing = stations or None
    result = finish(
        design(candidates, sources.places, given["choose"], survey, existing, sources.weights)
    )
    warnings.say_all(result.notes)
    if given["candidates"] and not given["ocean_bottom"]:
        dry = sites.on_land(result.sites)
        if wet := [site.label for site, flag in zip(result.sites, dry, strict=True) if not flag]:
            warnings.say(
                Message(
                    "The candidates were taken as given. These chosen sites seem to be under "
                    "water: {sites}.",
                    sites=", ".join(wet),
                )
            )
    with open_output(output, for_people=form == "text") as stream:
        out.write_design(result, stations, form, stream)
    if form in ("csv", "geojson"):  # which have no place for the gains
        click.echo("\n".join(out.gain_lines(result)), err=True)
    warnings.finish()


def run_precision(given: Given, form: str, output: Path | None) -> None:
    warnings = Warnings()
    stations, survey = _network(given, warnings)
    places = _sources(given, warnings).places if given["sources"] else _grid(given, stations)
    if given["monte_carlo"]:
        result = _with_progress(simulated(stations, places, survey), len(places))
    else:
        result = precision(stations, places, survey)
    with open_output(output, for_people=form == "text") as stream:
        out.write_precision(result, form, stream)
    warnings.finish()
    if not np.any(result.status == Status.LOCATABLE):
        reason = REASONS[Status(int(np.bincount(result.status).argmax()))]
        raise HypodeskError(
            Message("This network can locate none of the sources: {reason}.", reason=reason)
        )


def run_analysis(given: Given, form: str, output: Path | None) -> None:
    with as_wrong_usage():
        source = checked_sources(given["source"])[0]
    warnings = Warnings()
    stations, survey = _network(given, warnings)
    result = analyse(stations, source, survey)
    with open_output(output, for_people=form == "text") as stream:
        out.write_analysis(result, stations, form, stream)
    warnings.finish()


def _network(given: Given, warnings: Warnings, required: bool = True) -> tuple[StationSet, Survey]:
    if given["detection"] and given["magnitude"] is None:
        raise click.UsageError(tr("--detection needs --magnitude."))
    for name, flag in _NOT_USED.items():
        if given[name] is not None:
            warnings.say(Message("{flag} has no part in planning a network.", flag=flag))
    options = split_columns(read_options(given))[1]
    stations, model, settings = load_network(given, options, warnings, required)
    with as_wrong_usage():
        rows = sorted(given["detection"])
        return stations, Survey(
            model=model,
            settings=replace(settings, fix_depth_km=_DEPTH_KM if given["known_depth"] else None),
            s_error_s=given["s_error_s"],
            magnitude=given["magnitude"],
            detection=Detection(*zip(*rows, strict=True)),
        )


def _sources(given: Given, warnings: Warnings) -> Sources:
    if given["sources"]:
        sources = read_sources(given["sources"], read_options(given))
    else:
        name = given["example"]
        sources = sources_of(load_example(name).dataset.solutions, Path(name))
    warnings.about_files(sources.notes)
    return sources


def _candidates(given: Given, stations: StationSet, warnings: Warnings) -> list[Station]:
    if given["candidates"]:
        listed = read(given["candidates"], "stations", split_columns(read_options(given))[1])
        warnings.about_files(listed.notes)
        return list(listed.stations)
    if not (given["region"] or stations):
        raise click.UsageError(tr("Without stations, --candidate-grid needs --region."))
    with as_wrong_usage():
        bounds = _region(given, stations)
        sites.spaced_grid(bounds, given["grid_km"], sites.MOST_CANDIDATES)
    return sites.candidate_grid(bounds, given["grid_km"], given["ocean_bottom"])


def _region(given: Given, stations: StationSet) -> Bounds:
    region = given["region"]
    return sites.checked_region(region) if region else sites.region_around(stations)


@as_wrong_usage()
def _grid(given: Given, stations: StationSet) -> Floats:
    bounds = _region(given, stations)
    depth_km = _DEPTH_KM if given["depth_km"] is None else given["depth_km"]
    checked_sources(np.array([0, 0, depth_km]))
    shape = given["size"] or (_MONTE_CARLO_SIZE if given["monte_carlo"] else _SIZE)
    if given["spacing_km"] is not None:
        bounds, shape = sites.spaced_grid(bounds, given["spacing_km"], _MOST_POINTS)
    return grid_sources(bounds, depth_km, *shape)


def _with_progress(engine: Generator[int, None, T], total: int) -> T:
    done = 0
    with progress(total) as advance:
        while True:
            try:
                reached = next(engine)
            except StopIteration as end:
                return end.value
            advance(reached - done)
            done = reached
