"""What the commands that invert a catalogue share. Importing it loads nothing heavy."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

import click

from hypodesk.cli.base import option, printable
from hypodesk.cli.inputs import FILE
from hypodesk.cli.output import Warnings, protect_inputs, show
from hypodesk.formats.atomic import replacing_text, write_error
from hypodesk.messages import HypodeskError, Message, tr

if TYPE_CHECKING:
    from hypodesk.inversion.records import Inversion, Stage, Study

Step = TypeVar("Step")
Result = TypeVar("Result")
Writer = Callable[[TextIO], None]

COMMON_FILES = ("solutions.csv", "delays.csv", "iterations.csv")

directory_option = option(
    "-o",
    "--output",
    "directory",
    type=FILE,
    metavar="DIR",
    required=True,
    about=Message("The folder for the results. It is made if need be."),
)
reference_option = option(
    "--reference",
    metavar="STATION",
    about=Message("The station whose P delay is zero. Default: the P delays' mean is zero."),
)
iterations_option = option(
    "--iterations",
    type=click.IntRange(min=1),
    metavar="N",
    about=Message("Stop each fit after N iterations."),
)


def load_study(paths: Sequence[Path], given: Mapping[str, Any], warnings: Warnings) -> Study:
    from hypodesk.cli.loading import load_inputs
    from hypodesk.inversion.records import Study

    # An inversion finds one earth for all the events, whatever an example does to locate one.
    inputs = load_inputs(paths, {**given, "fit_vp": False}, warnings)
    if inputs.settings.power != 2:
        warnings.say(
            Message(
                "An inversion takes --norm robust or l2, so robust is used in place of {norm}.",
                norm=inputs.settings.norm,
            )
        )
    return Study(
        inputs.picks,
        inputs.stations,
        inputs.model,
        inputs.settings,
        inputs.delays,
        inputs.starts,
        inputs.jobs,
    )


def describe_stage(stage: Stage) -> str:
    return tr(
        "Iteration {number}: RMS {rms:.4f} s, {events} events, {picks} picks down-weighted",
        number=stage.number,
        rms=stage.rms_s,
        events=len(stage.events),
        picks=stage.down_weighted,
    )


def run(
    engine: Generator[Step, None, Result],
    stopped: Callable[[Sequence[Step]], Result] | None = None,
    describe: Callable[[Any], str] = describe_stage,
) -> Result:
    """Run an engine to its end, with a line on standard error for each step.

    On Ctrl-C, `stopped` makes the result from the steps so far: `partial(results.stopped, study)`.
    """
    steps: list[Step] = []
    try:
        while True:
            steps.append(next(engine))
            click.echo(printable(describe(steps[-1])), err=True)
    except StopIteration as end:
        result: Result = end.value
        return result
    except KeyboardInterrupt:
        if stopped is None or not steps:
            raise
        click.echo(
            tr("Stopping, and keeping the last iteration. Another Ctrl-C discards it."), err=True
        )
        return stopped(steps)
    finally:
        engine.close()


def check_directory(directory: Path, more_names: Iterable[str] = ()) -> None:
    """Refuse, ahead of a long run, a folder that cannot take the results or where they would
    replace an input of the running command.
    """
    nearest = next(path for path in (directory, *directory.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise HypodeskError(Message('"{path}" is not a folder.', path=str(nearest)))
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise HypodeskError(Message('The folder "{path}" cannot be written.', path=str(nearest)))
    given = click.get_current_context().params
    inputs = {name: value for name, value in given.items() if name != "directory"}
    for name in (*COMMON_FILES, *more_names):
        if (directory / name).is_dir():
            raise HypodeskError(Message('"{path}" is a folder.', path=str(directory / name)))
        protect_inputs(directory / name, inputs)


def write_common(
    directory: Path, inversion: Inversion, more: Mapping[str, Writer] | None = None
) -> None:
    """Write the tables of every inversion, and `more` by file name."""
    from hypodesk.formats import inversion_tables as tables

    writers = (tables.write_solutions, tables.write_delays, tables.write_iterations)
    common = {n: partial(w, inversion) for n, w in zip(COMMON_FILES, writers, strict=True)}
    write_tables(directory, {**common, **(more or {})})


def write_tables(directory: Path, writers: Mapping[str, Writer]) -> None:
    """No file takes its name until all are complete."""
    check_directory(directory, writers)
    try:
        directory.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(directory, error) from None
    with ExitStack() as files:
        for name, write in writers.items():
            stream = files.enter_context(replacing_text(directory / name))
            write(stream)
            stream.flush()


def report(inversion: Inversion, warnings: Warnings) -> None:
    """Print the summary, and fail if no event was located."""
    from hypodesk.cli.inversion_text import summary
    from hypodesk.location.columns import LOCATED

    warnings.finish()
    show(summary(inversion))
    if not (inversion.solutions["status"] == LOCATED).any():
        raise HypodeskError(Message("No event was located."))
