"""`hypodesk report`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from hypodesk.cli.base import Command, option
from hypodesk.cli.inputs import FILE, compare_option, input_options, method_options
from hypodesk.cli.output import Warnings, protect_inputs
from hypodesk.messages import HypodeskError, Message, tr

_NAMES_SHOWN = 5


@click.command(
    cls=Command,
    about=Message(
        "Locate an event and write its report as a PDF.\n\nFor instance: hypodesk report "
        "--example lima-2003 -o lima.pdf"
    ),
)
@click.argument("picks", nargs=-1, type=FILE)
@input_options
@method_options
@compare_option
@option("--event", metavar="NAME", about=Message("Which event, if the picks hold several."))
@option(
    "-o", "--output", type=FILE, metavar="FILE", required=True, about=Message("The PDF to write.")
)
def report(event: str | None, output: Path, **given: Any) -> None:
    from hypodesk.cli.loading import load_inputs

    protect_inputs(output, given)
    if output.suffix.lower() != ".pdf":
        raise click.UsageError(tr("The report's name must end in .pdf."))
    warnings = Warnings()
    loaded = load_inputs(given["picks"], given, warnings)
    events = list(loaded.picks.events)
    event = _choose(events, event)

    from hypodesk.gui.report.headless import write_report
    from hypodesk.location.screening import pick_warnings
    from hypodesk.location.solve import finish, solve
    from hypodesk.workspace.inputs import Inputs
    from hypodesk.workspace.reporting import report_scene

    picks = tuple(loaded.picks.picks(events.index(event)))
    inputs = Inputs(event, picks, loaded.stations, loaded.model, loaded.settings, loaded.delays)
    warnings.say_all(pick_warnings(inputs.given_problem.readings))
    location = finish(solve(inputs.given_problem, loaded.starts.get(event)))
    scene = report_scene(inputs, location, loaded.others.get(event, ()))
    for sentence in write_report(scene, output):
        warnings.say_text(sentence, sentence)
    warnings.finish()


def _choose(events: Sequence[str], wanted: str | None) -> str:
    if not events:
        raise HypodeskError(Message("No event was located."))
    if wanted is None and len(events) == 1:
        return events[0]
    if wanted is None or wanted not in events:
        names = ", ".join(events[:_NAMES_SHOWN]) + ("…" if events[_NAMES_SHOWN:] else "")
        raise HypodeskError(Message("Give --event one of the events: {names}", names=names))
    return wanted
