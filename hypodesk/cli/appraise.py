"""`hypodesk appraise`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from hypodesk.cli.base import Command, as_wrong_usage, option
from hypodesk.cli.inputs import files_argument, input_options, method_options
from hypodesk.cli.output import (
    PLAIN_FORMATS,
    Warnings,
    choose_format,
    format_option,
    open_output,
    output_option,
    progress,
    protect_inputs,
)
from hypodesk.location.appraisals import APPRAISALS, ERROR_LAWS, RELOCATIONS, Request
from hypodesk.messages import HypodeskError, Message


@click.command(
    cls=Command,
    about=Message(
        "See how far locations can be trusted, by relocating them.\n\nFor instance: hypodesk "
        "appraise picks.csv --stations stations.csv --model model.csv --by jackknife"
    ),
)
@files_argument("picks")
@option(
    "--by",
    type=click.Choice(APPRAISALS, case_sensitive=False),
    required=True,
    about=Message("The appraisal to make."),
)
@option(
    "--count",
    type=int,
    default=RELOCATIONS,
    metavar="N",
    about=Message(
        "Relocations for monte-carlo and likelihood. Default: {default}.", default=RELOCATIONS
    ),
)
@option(
    "--perturb",
    "perturb_s",
    type=float,
    metavar="S",
    about=Message("The error that monte-carlo adds to picks. Default: each pick's uncertainty."),
)
@option(
    "--errors",
    type=click.Choice(ERROR_LAWS, case_sensitive=False),
    default=ERROR_LAWS[0],
    about=Message("The law of the picks' errors, for likelihood. Default: gaussian."),
)
@input_options
@method_options
@option(
    "--table",
    type=click.Choice(("summary", "details"), case_sensitive=False),
    about=Message(
        "The table of text or CSV. Default: summary for monte-carlo and likelihood, else details."
    ),
)
@format_option(PLAIN_FORMATS)
@output_option
def appraise(format_name: str | None, output: Path | None, table: str | None, **given: Any) -> None:
    from hypodesk.cli.loading import load_inputs

    format_name = choose_format(format_name, output, PLAIN_FORMATS)
    with as_wrong_usage():
        request = Request(given["by"], given["count"], given["perturb_s"], given["errors"])
    protect_inputs(output, given)
    warnings = Warnings()
    inputs = load_inputs(given["picks"], given, warnings)

    from hypodesk.cli.appraise_output import write_csv, write_json, write_text
    from hypodesk.location.appraisal_tables import Part, appraise_table

    appraised = False

    def parts() -> Iterator[Part]:
        nonlocal appraised
        data = inputs.picks, inputs.stations, inputs.model, inputs.settings, inputs.delays
        with progress(len(inputs.picks.events)) as advance:
            for part in appraise_table(request, *data, inputs.starts):
                warnings.say_all(part.warnings)
                if format_name == "csv":  # which has no place for notes
                    warnings.say_all(part.notes)
                appraised |= part.appraised
                if part.summary:
                    yield part
                advance(part.events)

    details = table == "details" if table else request.by not in ("monte-carlo", "likelihood")
    with open_output(output, for_people=format_name == "text") as stream:
        if format_name == "json":
            write_json(request, inputs.settings, parts(), stream)
        else:
            write = write_csv if format_name == "csv" else write_text
            write(request, parts(), details, stream)
    warnings.finish()
    if not appraised:
        raise HypodeskError(Message("No event was appraised."))
