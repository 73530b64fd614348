"""`hypodesk convert`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import click

from hypodesk.cli.base import Command, option
from hypodesk.cli.inputs import files_argument, reading_options, vpvs_option
from hypodesk.cli.output import Warnings, open_output, output_option, protect_inputs
from hypodesk.formats.exporting import EXPORTS, find_export
from hypodesk.formats.options import KINDS
from hypodesk.messages import HypodeskError, Message, tr

if TYPE_CHECKING:
    from hypodesk.formats.dataset import Dataset

_BULLETINS = [choice for choice in EXPORTS if ".csv" not in choice.suffixes]


@click.command(
    cls=Command,
    about=Message(
        "Convert files to a CSV table or a bulletin.\n\nFor instance: hypodesk convert select.out "
        "--kind picks, or hypodesk convert select.out -o events.xml"
    ),
)
@files_argument("files", required=True)
@option(
    "--kind",
    type=click.Choice(KINDS, case_sensitive=False),
    about=Message("The table to write. Default: the first of these that the files hold."),
)
@option(
    "--format",
    "format_name",
    type=click.Choice(["csv", *(choice.name for choice in _BULLETINS)], case_sensitive=False),
    about=Message("The format to write. Default: csv."),
)
@output_option
@vpvs_option
@reading_options
def convert(kind: str | None, format_name: str | None, output: Path | None, **given: Any) -> None:
    from hypodesk.cli.loading import read_options
    from hypodesk.formats.reading import read

    if format_name is None and output is not None:
        suffix = output.suffix.lower()
        format_name = next((c.name for c in _BULLETINS if suffix in c.suffixes), None)
        if format_name is None and suffix not in ("", ".csv", ".txt"):
            raise click.UsageError(
                tr('The format of "{path}" cannot be told. Give --format.', path=str(output))
            )
    as_table = format_name in (None, "csv")
    if not as_table and kind in ("model", "delays"):
        raise click.UsageError(tr("Models and delays can only be written as CSV."))
    protect_inputs(output, given)
    warnings = Warnings()
    dataset = read(given["files"], kind, read_options(given))
    warnings.about_files(dataset.notes)
    with open_output(output, for_people=False) as stream:
        if as_table:
            _write_table(dataset, kind or next(iter(dataset.kinds), "solutions"), stream, warnings)
        else:
            _write_bulletin(dataset, format_name, stream, warnings)
    warnings.finish()


def _write_table(dataset: "Dataset", kind: str, stream: TextIO, warnings: Warnings) -> None:
    from hypodesk.formats import table_writers
    from hypodesk.formats.inversion_tables import as_layers

    if kind == "picks":
        table_writers.write_picks([dataset.picks, dataset.loose_picks], stream)
    elif kind == "stations":
        table_writers.write_stations(dataset.stations, stream)
    elif kind == "delays":
        table_writers.write_delays(dataset.delays, stream)
    elif kind == "solutions":
        table_writers.write_solutions(dataset.solutions, stream)
    else:
        if dataset.models[1:]:
            name = dataset.models[0].name
            warnings.say(Message('Of several models, "{name}" is used.', name=name))
        table_writers.write_model(as_layers(dataset.models[0]) if dataset.models else None, stream)


def _write_bulletin(
    dataset: "Dataset", name: str | None, stream: TextIO, warnings: Warnings
) -> None:
    from hypodesk.formats.bulletin import bulletin_of

    if dataset.loose_picks.events:
        raise HypodeskError(
            Message("These picks belong to no event yet, so they can only be written as CSV.")
        )
    bulletin = bulletin_of(dataset)
    on_map = name in ("geojson", "kml") and dataset.stations
    if not (bulletin.picks.events or on_map):
        warnings.say(Message("The files hold no picks or solutions, so the bulletin is empty."))
    warnings.say_all(find_export(Path(), name).write(bulletin, stream))
