"""`hypodesk network`: its options. The work is in `network_runs`, which loads numpy."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from hypodesk.cli.base import Command, option
from hypodesk.cli.inputs import FILE, input_options, numbers_option, seed_option, with_options
from hypodesk.cli.output import (
    PLAIN_FORMATS,
    choose_format,
    format_option,
    output_option,
    protect_inputs,
)
from hypodesk.messages import Message, tr

_FORMATS = (*PLAIN_FORMATS, "geojson")
_SOURCES = option(
    "--sources",
    type=FILE,
    metavar="FILE",
    about=Message("Solutions, or a table of latitude, longitude, depth_km and perhaps weight."),
)
_REGION = numbers_option(
    "--region",
    "region",
    "SOUTH NORTH WEST EAST",
    Message("The region of the grid. Default: around the stations."),
)
_SURVEY_OPTIONS = (
    numbers_option("--s-error", "s_error_s", "S", Message("The error of S. Default: that of P.")),
    numbers_option(
        "--magnitude",
        "magnitude",
        "M",
        Message("Only stations in this magnitude's range read the event. Default: all do."),
    ),
    numbers_option(
        "--detection",
        "detection",
        "M KM",
        Message("A row of your own table of detection range by magnitude. Repeatable."),
        multiple=True,
    ),
    option("--known-depth", is_flag=True, about=Message("Depths are fixed, not solved for.")),
    seed_option,
)


def _shared(formats: tuple[str, ...], default: str = "text") -> Callable[[Any], Any]:
    options = (*_SURVEY_OPTIONS, input_options, format_option(formats, default), output_option)
    return lambda command: with_options(command, options)


@click.command(
    cls=Command,
    about=Message(
        "Choose the best sites for new stations.\n\nFor instance: hypodesk network design "
        "--candidates sites.csv --sources faults.csv --choose 3 --stations stations.csv --vp 6"
    ),
)
@option("--candidates", type=FILE, metavar="FILE", about=Message("Sites, in any station format."))
@numbers_option(
    "--candidate-grid", "grid_km", "KM", Message("In place of a file, sites this far apart.")
)
@_REGION
@option("--ocean-bottom", is_flag=True, about=Message("Let the grid's sites lie at sea."))
@_SOURCES
@option(
    "--choose",
    type=click.IntRange(min=1),
    required=True,
    metavar="N",
    about=Message("How many sites to choose."),
)
@_shared(_FORMATS, "csv")
def design(format_name: str | None, output: Path | None, **given: Any) -> None:
    form = choose_format(format_name or (None if output else "csv"), output, _FORMATS)
    protect_inputs(output, given)
    if (given["candidates"] is None) == (given["grid_km"] is None):
        raise click.UsageError(tr("Give either --candidates FILE or --candidate-grid KM."))
    if given["candidates"] and given["region"]:
        raise click.UsageError(tr("--region goes with --candidate-grid, not with a file."))
    if not (given["sources"] or given["example"]):
        raise click.UsageError(tr("Give the sources with --sources FILE."))
    from hypodesk.cli.network_runs import run_design

    run_design(given, form, output)


@click.command(
    cls=Command,
    about=Message(
        "Map the errors to expect from a network.\n\nFor instance: hypodesk network precision "
        "--example lima-2003 --depth 40 -o map.geojson"
    ),
)
@_REGION
@numbers_option("--spacing", "spacing_km", "KM", Message("Between the grid's points."))
@numbers_option(
    "--size",
    "size",
    "ROWS COLUMNS",
    Message("Of the grid. Default: 50 50, or 15 15 with --monte-carlo."),
    type=click.IntRange(2, 1000),
)
@numbers_option("--depth", "depth_km", "KM", Message("Of the grid's sources. Default: 10 km."))
@_SOURCES
@option(
    "--monte-carlo", is_flag=True, about=Message("Relocate noisy readings, not linearize. Slower.")
)
@_shared(_FORMATS)
def precision(format_name: str | None, output: Path | None, **given: Any) -> None:
    form = choose_format(format_name, output, _FORMATS)
    protect_inputs(output, given)
    of_grid = (given[name] is not None for name in ("region", "spacing_km", "size", "depth_km"))
    if given["sources"] and any(of_grid):
        raise click.UsageError(
            tr("--sources takes the place of --region, --spacing, --size and --depth.")
        )
    if given["size"] and given["spacing_km"] is not None:
        raise click.UsageError(tr("Give either --spacing or --size, not both."))
    from hypodesk.cli.network_runs import run_precision

    run_precision(given, form, output)


@click.command(
    cls=Command,
    about=Message(
        "See what each station adds for one source.\n\nFor instance: hypodesk network analyse "
        "--example lima-2003 --source -12.3 -77.4 40"
    ),
)
@numbers_option(
    "--source",
    "source",
    "LAT LON KM",
    Message("The source's latitude, longitude and depth."),
    required=True,
)
@_shared(PLAIN_FORMATS)
def analyse(format_name: str | None, output: Path | None, **given: Any) -> None:
    form = choose_format(format_name, output, PLAIN_FORMATS)
    protect_inputs(output, given)
    from hypodesk.cli.network_runs import run_analysis

    run_analysis(given, form, output)


class _Group(Command, click.Group):
    pass


network = _Group(
    "network",
    about=Message("See where a network is blind, and where the next station should go."),
    commands=[precision, analyse, design],
)
