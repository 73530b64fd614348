"""`hypodesk locate`."""

from pathlib import Path
from typing import Any

import click

from hypodesk.cli.base import Command, option
from hypodesk.cli.inputs import FILE, input_options, method_options
from hypodesk.cli.output import Warnings, choose_format, open_output, output_options, protect_inputs
from hypodesk.formats.exporting import find_export
from hypodesk.messages import HypodeskError, Message


@click.command(
    cls=Command,
    about=Message(
        "Locate the events in files of picks.\n\nFor instance: hypodesk locate picks.csv "
        "--stations stations.csv --model model.csv -o solutions.csv"
    ),
)
@click.argument("picks", nargs=-1, type=FILE)
@input_options
@method_options
@option(
    "--compare",
    type=FILE,
    metavar="FILE",
    multiple=True,
    about=Message("Other solutions to compare with. Repeat it for several files."),
)
@output_options
def locate(format_name: str | None, output: Path | None, **given: Any) -> None:
    from hypodesk.cli.loading import load_inputs

    format_name = choose_format(format_name, output)
    protect_inputs(output, given)
    warnings = Warnings()
    inputs = load_inputs(given["picks"], given, warnings)

    from hypodesk.cli.locate_json import write_json
    from hypodesk.cli.locate_text import write_text
    from hypodesk.cli.locating import Run
    from hypodesk.formats.writing import write_frames

    run = Run(inputs, warnings)
    with open_output(output, for_people=format_name == "text") as stream:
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
