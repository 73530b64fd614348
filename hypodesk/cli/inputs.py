"""The options that mean the same in every command. `loading` turns their values into data."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from hypodesk.cli.base import option
from hypodesk.formats.options import DATE_ORDERS
from hypodesk.location.settings import Settings
from hypodesk.messages import Message
from hypodesk.workspace.examples import example_titles

FILE = click.Path(path_type=Path, readable=False)  # the readers say what is wrong with one
DEFAULTS = Settings()

example_option = option(
    "--example",
    type=click.Choice(list(example_titles())),
    about=Message("A shipped example in place of files, with its own model and settings."),
)

vpvs_option = option(
    "--vpvs",
    type=float,
    metavar="RATIO",
    about=Message("The Vp/Vs of a half-space, or of a model that gives no Vs."),
)

# None stands for "not given", so that the example's value or the default can apply. An option
# that is named like a field of Settings sets that field.
_INPUT_OPTIONS = (
    example_option,
    option(
        "--stations",
        type=FILE,
        metavar="FILE",
        multiple=True,
        about=Message("Station coordinates. Repeat it for several files."),
    ),
    option("--model", type=FILE, metavar="FILE", about=Message("A velocity model.")),
    option("--vp", type=float, metavar="KM/S", about=Message("The Vp of a half-space.")),
    vpvs_option,
    option("--delays", type=FILE, metavar="FILE", about=Message("Station delays.")),
    option("--start", type=FILE, metavar="FILE", about=Message("Starting hypocentres.")),
    option(
        "--pick-error",
        "pick_error_s",
        type=float,
        metavar="S",
        about=Message(
            "The uncertainty of a full-weight pick that states none. Default: {default} s.",
            default=DEFAULTS.pick_error_s,
        ),
    ),
    option(
        "--phases",
        metavar="P|S|PS",
        callback=lambda _ctx, _option, text: text and _waves(text),
        about=Message("Use only these waves. Default: {default}.", default=DEFAULTS.phases),
    ),
    option(
        "--norm",
        metavar="NORM",
        type=str.lower,
        about=Message("The misfit to minimise. Default: {default}.", default=DEFAULTS.norm),
    ),
    option(
        "--model-error",
        type=float,
        metavar="FRACTION",
        about=Message(
            "The model's error, as a fraction of travel time. Default: {default:g}.",
            default=DEFAULTS.model_error,
        ),
    ),
    option(
        "--min-depth",
        "min_depth_km",
        type=float,
        metavar="KM",
        about=Message("The least depth. Default: the ground at the first station to record."),
    ),
    option(
        "--group-gap",
        "group_gap_s",
        type=click.FloatRange(min=0, min_open=True),
        metavar="S",
        about=Message("Group picks that have no event: a silence of so many seconds ends one."),
    ),
    option(
        "--jobs",
        type=click.IntRange(min=1),
        metavar="N",
        about=Message("How many cores to use. Default: all."),
    ),
)

_READING_OPTIONS = (
    option(
        "--date-order",
        type=click.Choice(DATE_ORDERS, case_sensitive=False),
        about=Message("How to read dates such as 03/04/2020."),
    ),
    option(
        "--time-zone",
        metavar="ZONE",
        about=Message("The zone of times that state none: America/Lima, -05:00. Default: UTC."),
    ),
    option("--encoding", metavar="NAME", about=Message("The files' encoding, such as cp1252.")),
    option(
        "--column",
        "columns",
        metavar="TABLE.NAME=HEADING",
        multiple=True,
        about=Message("A column under a heading of your own: picks.time=Lectura. Repeatable."),
    ),
)


def input_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options that `loading.load_inputs` takes."""
    return with_options(command, _INPUT_OPTIONS + _READING_OPTIONS)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options that `loading.read_options` takes, apart from --vpvs."""
    return with_options(command, _READING_OPTIONS)


def with_options(command: Callable[..., Any], options: Sequence[Any]) -> Callable[..., Any]:
    for decorate in reversed(options):
        command = decorate(command)
    return command


def _waves(text: str) -> str:
    """PS, for any of p,s or SP or P+S."""
    return "".join(sorted(set(text.upper()) - set(", +")))
