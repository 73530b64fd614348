"""`hypodesk single-station`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import click

from hypodesk.catalog.times import parse_time
from hypodesk.cli.base import Command, as_wrong_usage, option
from hypodesk.cli.inputs import files_argument, input_options, numbers_option
from hypodesk.cli.output import (
    PLAIN_FORMATS,
    Warnings,
    choose_format,
    format_option,
    open_output,
    output_option,
    protect_inputs,
    write_lines,
)
from hypodesk.messages import Message, tr

if TYPE_CHECKING:
    from hypodesk.waveforms.single_station import SingleStation


_NOT_USED = {
    "start": "--start",
    "phases": "--phases",
    "norm": "--norm",
    "min_depth_km": "--min-depth",
    "group_gap_s": "--group-gap",
}


@click.command(
    "single-station",
    cls=Command,
    about=Message(
        "Locate from one three-component station.\n\nFor instance: hypodesk single-station "
        "record.mseed --p 2020-01-01T00:00:10 --s 2020-01-01T00:00:18 --stations inventory.xml "
        "--vp 6"
    ),
)
@files_argument("waveforms", metavar="WAVEFORM...")
@option("--p", "p_time", metavar="TIME", about=Message("The P arrival, in UTC."))
@option("--s", "s_time", metavar="TIME", about=Message("The S arrival, in UTC."))
@option("--station", metavar="CODE", about=Message("Which station, if the files hold several."))
@numbers_option(
    "--window",
    "window_s",
    "START END",
    Message("The P window, in s from P. Default: fitted to the record."),
)
@numbers_option("--band", "band_hz", "LOW HIGH", Message("A band-pass in Hz. Default: none."))
@numbers_option("--fix-depth", "depth_km", "KM", Message("The depth to assume. Default: 10 km."))
@input_options
@format_option(PLAIN_FORMATS)
@output_option
def single_station(output: Path | None, format_name: str | None, **given: Any) -> None:
    form = choose_format(format_name, output, PLAIN_FORMATS)
    protect_inputs(output, given)
    warnings = Warnings()
    found = _locate(given, warnings)
    warnings.say_all(found.notes)
    warnings.finish()
    with open_output(output, for_people=form == "text") as stream:
        _write(found, form, stream)


def _locate(given: dict[str, Any], warnings: Warnings) -> "SingleStation":
    from hypodesk.cli.loading import load_network, read_options
    from hypodesk.formats.reading import read
    from hypodesk.waveforms.single_files import locate_files
    from hypodesk.waveforms.single_station import Reading

    paths, station = given["waveforms"], given["station"]
    with as_wrong_usage():
        times = {
            wave: parse_time(text)
            for wave, text in (("P", given["p_time"]), ("S", given["s_time"]))
            if text
        }
    if given["example"] and not paths:
        paths, picked = _example(given["example"], station)
        times = picked | times
    if not paths or len(times) < 2:
        raise click.UsageError(tr("Give waveforms with --p and --s, or --example single-station."))
    with as_wrong_usage():
        chosen = {name: given[name] for name in ("window_s", "band_hz", "depth_km")}
        reading = Reading(p_s=times["P"], s_s=times["S"], **chosen)
    for name, flag in _NOT_USED.items():
        if given[name] is not None:
            warnings.say(Message("{option} has no effect on one station.", option=flag))
    options = read_options(given)
    stations, model, settings = load_network(given, options, warnings, needs_stations=False)
    delayed = read(given["delays"] or (), "delays", options)
    warnings.about_files(delayed.notes)
    paths = (*paths, *given["stations"])
    return locate_files(paths, station, reading, stations, model, settings, delayed.delays)


def _example(name: str, station: str | None) -> tuple[tuple[Path, ...], dict[str, float]]:
    """Its waveforms, and the times of the station's picks."""
    from hypodesk.catalog.stations import station_label
    from hypodesk.workspace.examples import load_example

    example = load_example(name)
    if example.waveforms is None:
        return (), {}
    return example.waveforms(), {
        pick.phase[:1]: pick.time_s
        for pick in example.dataset.picks.picks(0)
        if station in (None, pick.station, station_label(pick.station, pick.network))
    }


def _write(found: "SingleStation", form: str, stream: TextIO) -> None:
    from hypodesk.formats.formulas import guard
    from hypodesk.formats.table_writers import write_rows
    from hypodesk.waveforms.single_text import fields, summary

    row = fields(found)
    if form == "json":
        stream.write(json.dumps(row, indent=2) + "\n")
    elif form == "csv":
        row["notes"] = " ".join(row["notes"])
        cells = ["" if value is None else guard(str(value)) for value in row.values()]
        write_rows(list(row), [cells], stream)
    else:
        write_lines([found.station, *(f"  {line}" for line in summary(found))], stream)
