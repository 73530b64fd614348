"""The options that mean the same in every command. `loading` turns their values into data."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from hypodesk.catalog.times import parse_time
from hypodesk.cli.base import Argument, option
from hypodesk.formats.options import DATE_ORDERS
from hypodesk.location.settings import ELLIPSES, METHODS, NORMS, Settings
from hypodesk.messages import HypodeskError, Message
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

seed_option = option(
    "--seed", type=int, metavar="N", about=Message("Of random choices. Default: 0.")
)
compare_option = option(
    "--compare",
    type=FILE,
    metavar="FILE",
    multiple=True,
    about=Message("Other solutions to compare with. Repeat it for several files."),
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
    option(
        "--model",
        type=FILE,
        metavar="FILE|NAME",
        about=Message("A velocity model: a file, or a name such as iasp91."),
    ),
    option(
        "--spherical",
        is_flag=True,
        about=Message("Take the layers as spherical shells, for distances over some 300 km."),
    ),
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
        metavar="|".join(NORMS),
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
        "--model-correlation",
        "model_correlation_km",
        type=float,
        metavar="KM",
        about=Message(
            "How far apart stations still share the model's error. Default: {default:g} km.",
            default=DEFAULTS.model_correlation_km,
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


def files_argument(name: str, **more: Any) -> Any:
    return click.argument(name, cls=Argument, nargs=-1, type=FILE, **more)


def numbers_option(flag: str, name: str, metavar: str, about: Message, **more: Any) -> Any:
    """It takes a number for each word of `metavar`."""
    more = {"type": float, **more}
    return option(flag, name, nargs=len(metavar.split()), metavar=metavar, about=about, **more)


_METHOD_OPTIONS = (
    option(
        "--method",
        type=click.Choice(METHODS, case_sensitive=False),
        about=Message("How to locate. Default: {default}.", default=DEFAULTS.method),
    ),
    numbers_option("--fix-depth", "fix_depth_km", "KM", Message("Hold the depth.")),
    numbers_option("--fix-epicentre", "fix_epicentre", "LAT LON", Message("Hold the epicentre.")),
    option(
        "--fix-time",
        "fix_time_s",
        metavar="TIME",
        callback=lambda _ctx, _option, text: None if text is None else _time_s(text),
        about=Message("Hold the origin time, given in UTC."),
    ),
    option(
        "--fit-vp/--no-fit-vp", default=None, about=Message("Fit a half-space's Vp to each event.")
    ),
    numbers_option(
        "--max-depth", "max_depth_km", "KM", Message("The greatest depth. Default: 800 km.")
    ),
    option(
        "--distance-weighting",
        is_flag=True,
        default=None,
        about=Message("Divide each weight by 1 + distance / 100 km."),
    ),
    numbers_option(
        "--max-distance", "max_distance_km", "KM", Message("Leave out farther stations.")
    ),
    option(
        "--bad-clock",
        "bad_clocks",
        metavar="STATION",
        multiple=True,
        about=Message("Use only S−P at this station. Repeatable."),
    ),
    option(
        "--ellipse",
        type=click.Choice(ELLIPSES, case_sensitive=False),
        about=Message("The kind of uncertainty. Default: {default}.", default=DEFAULTS.ellipse),
    ),
    numbers_option(
        "--prior-region",
        "prior_region",
        "SOUTH NORTH WEST EAST",
        Message("Where the posterior and the searches may put the event."),
    ),
    numbers_option(
        "--prior-depth", "prior_depth_km", "MEAN SD", Message("A Gaussian prior on depth, in km.")
    ),
    option(
        "--max-iterations",
        type=int,
        metavar="N",
        about=Message(
            "Give up after N steps. Default: {default}.", default=DEFAULTS.max_iterations
        ),
    ),
    seed_option,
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
    """Adds the options that `loading.load_network` takes."""
    return with_options(command, _INPUT_OPTIONS + _READING_OPTIONS)


def picks_and_input_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds what `loading.load_inputs` takes."""
    return with_options(command, (files_argument("picks"), input_options))


def method_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the rest of the options that set a field of Settings."""
    return with_options(command, _METHOD_OPTIONS)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options that `loading.read_options` takes, apart from --vpvs."""
    return with_options(command, _READING_OPTIONS)


def with_options(command: Callable[..., Any], options: Sequence[Any]) -> Callable[..., Any]:
    for decorate in reversed(options):
        command = decorate(command)
    return command


def _time_s(text: str) -> float:
    try:
        return parse_time(text)
    except HypodeskError as error:
        raise click.BadParameter(str(error)) from None


def _waves(text: str) -> str:
    """PS, for any of p,s or SP or P+S."""
    return "".join(sorted(set(text.upper()) - set(", +")))
