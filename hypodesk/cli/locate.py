"""`hypodesk locate`."""

import atexit
import gc
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from hypodesk.cli.base import Command, option
from hypodesk.cli.inputs import compare_option, method_options, picks_and_input_options
from hypodesk.cli.output import (
    ALL_FORMATS,
    Warnings,
    choose_format,
    format_option,
    open_output,
    output_option,
    protect_inputs,
)
from hypodesk.formats.exporting import find_export
from hypodesk.messages import HypodeskError, Message, tr


@click.command(
    cls=Command,
    about=Message(
        "Locate the events in files of picks.\n\nFor instance: hypodesk locate picks.csv "
        "--stations stations.csv --model model.csv -o solutions.csv"
    ),
)
@picks_and_input_options
@method_options
@compare_option
@option(
    "--scheduler",
    metavar="ADDRESS",
    about=Message("Locate on the Dask cluster of this scheduler, such as tcp://HOST:8786."),
)
@format_option(ALL_FORMATS)
@output_option
def locate(
    format_name: str | None, output: Path | None, scheduler: str | None, **given: Any
) -> None:
    _collect_seldom()
    from hypodesk.cli.loading import load_inputs

    format_name = choose_format(format_name, output, ALL_FORMATS)
    protect_inputs(output, given)
    if scheduler is not None and not scheduler.strip():
        raise click.UsageError(tr("Give --scheduler an address, such as tcp://HOST:8786."))
    warnings = Warnings()
    inputs = load_inputs(given["picks"], given, warnings)

    from hypodesk.cli.journal import keeping
    from hypodesk.cli.locate_json import write_json
    from hypodesk.cli.locate_text import write_text
    from hypodesk.cli.locating import Run
    from hypodesk.formats.writing import write_frames
    from hypodesk.location.cluster import connect

    with ExitStack() as stack:
        client = stack.enter_context(connect(scheduler)) if scheduler else None
        journal = stack.enter_context(keeping(output, inputs, format_name))
        stream = stack.enter_context(open_output(output, for_people=format_name == "text"))
        run = Run(inputs, warnings, journal, client)
        if format_name == "csv":
            write_frames(run.tables(), stream)
        elif format_name == "json":
            write_json(run, stream)
        elif format_name == "text":
            write_text(run, stream)
        else:
            warnings.say_all(find_export(Path(), format_name).write(run.bulletin(), stream))
    warnings.finish()
    if not run.located:
        raise HypodeskError(Message("No event was located."))


def _collect_seldom() -> None:
    """The libraries make a million lasting objects, which the collector would search in vain."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000)
    click.get_current_context().call_on_close(lambda: gc.set_threshold(*thresholds))
    atexit.register(gc.freeze)
