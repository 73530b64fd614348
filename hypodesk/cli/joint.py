"""`hypodesk joint`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from hypodesk.cli import inverting
from hypodesk.cli.base import Command
from hypodesk.cli.inputs import picks_and_input_options
from hypodesk.cli.output import Warnings
from hypodesk.messages import Message


@click.command(
    cls=Command,
    about=Message(
        "Find hypocentres and station delays together.\n\nFor instance: hypodesk joint picks.csv "
        "--stations stations.csv --model model.csv -o results"
    ),
)
@picks_and_input_options
@inverting.reference_option
@inverting.iterations_option
@inverting.directory_option
def joint(directory: Path, reference: str | None, iterations: int | None, **given: Any) -> None:
    inverting.check_directory(directory)
    warnings = Warnings()
    study = inverting.load_study(given["picks"], given, warnings)

    from hypodesk.inversion.joint import joint as invert
    from hypodesk.inversion.records import ITERATIONS
    from hypodesk.inversion.results import stopped

    engine = invert(study, reference, iterations or ITERATIONS)
    inversion = inverting.run(engine, partial(stopped, study))
    inverting.write_common(directory, inversion)
    inverting.report(inversion, warnings)
