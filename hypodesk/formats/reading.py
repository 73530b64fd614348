"""Reading any file: which format it is in is told from its contents, never from its name."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Protocol

from hypodesk.formats import (
    bare_stations,
    delays_table,
    fdsn_text,
    hypo71,
    hypodd,
    hypoinverse,
    igp_json,
    isf,
    model_table,
    netcdf_model,
    nonlinloc,
    nordic,
    paper_picks,
    paper_stations,
    picker_tables,
    picks_blocks,
    picks_table,
    quakeml,
    readings_table,
    seiscomp,
    solutions_table,
    station0,
    stations_table,
    stationxml,
    usgs_geojson,
    velest,
)
from hypodesk.formats.dataset import Dataset, Note, file_error, merge, refuse_if_skipped
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.picks_blocks import NeedsWholeFile, Pace
from hypodesk.formats.schema import why_no_table
from hypodesk.formats.source import Source, files_under
from hypodesk.messages import HypodeskError, Message

Paths = str | PathLike[str] | Iterable[str | PathLike[str]]


class Format(Protocol):
    """A module that reads one format. `recognises` is quick, and looks only at the start."""

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source, options: ReadOptions) -> Dataset: ...


# The first that recognises a file reads it, so the strict ones come before the lenient ones.
FORMATS: dict[Format, Message] = {
    netcdf_model: Message("NetCDF"),
    quakeml: Message("QuakeML"),
    seiscomp: Message("SeisComP XML"),
    stationxml: Message("StationXML"),
    usgs_geojson: Message("USGS GeoJSON"),
    igp_json: Message("IGP JSON"),
    isf: Message("ISF"),
    nonlinloc: Message("NonLinLoc"),
    nordic: Message("Nordic"),
    fdsn_text: Message("FDSN text"),
    paper_picks: Message("Jiménez and Olcese picks"),
    velest: Message("VELEST"),
    hypo71: Message("HYPO71"),
    station0: Message("STATION0.HYP"),
    hypoinverse: Message("HYPOINVERSE"),
    picker_tables: Message("automatic picks"),
    picks_table: Message("table of picks"),
    delays_table: Message("table of delays"),
    solutions_table: Message("table of solutions"),
    stations_table: Message("table of stations"),
    model_table: Message("table of layers"),
    hypodd: Message("hypoDD"),
    paper_stations: Message("list of stations"),
    bare_stations: Message("list of stations"),
    readings_table: Message("table of P and S times"),
}
TABLES = (picks_table, delays_table, solutions_table, stations_table, model_table, readings_table)
_KIND_NAMES = {
    "picks": Message("picks"),
    "stations": Message("stations"),
    "model": Message("a velocity model"),
    "delays": Message("station delays"),
    "solutions": Message("solutions"),
}


@dataclass(frozen=True)
class FileReport:
    """What came of one file: its contents, or the reason that it has none."""

    path: Path
    format: str = ""
    dataset: Dataset | None = None
    error: HypodeskError | None = None
    in_folder: bool = False  # found in a folder, and not named by the user


def read(
    paths: Paths,
    kind: str | None = None,
    options: ReadOptions | None = None,
    pace: Pace | None = None,
) -> Dataset:
    """Everything in files and folders. With `kind`, each must be a file of that kind of data.

    A file that was named must be usable. One that lay in a folder is skipped, with a note.
    """
    options = options or ReadOptions()
    if kind is not None:
        options = replace(options, kind=kind)
    files, errors = [], []
    for report in read_each(paths, options, pace):
        if report.dataset is not None:
            files.append((report.path, report.dataset))
        elif report.error is not None:
            if not report.in_folder:
                raise report.error
            errors.append(report.error)
            skipped = Note(report.path.parent, None, report.error.message, skipped=True)
            files.append((report.path, Dataset(notes=(skipped,))))
    if errors and len(errors) == len(files):
        raise errors[0]
    return merge(files)


def read_each(
    paths: Paths, options: ReadOptions | None = None, pace: Pace | None = None
) -> Iterator[FileReport]:
    """A report for each file, those in folders included. A bad one does not stop the rest."""
    options = options or ReadOptions()
    _check_column_names(options.columns)
    for given in [Path(paths)] if isinstance(paths, str | PathLike) else map(Path, paths):
        try:
            files = files_under(given)
        except HypodeskError as error:
            yield FileReport(given, error=error)
            continue
        for path in files:
            try:
                report = _in_blocks(path, options, pace or Pace()) or _whole(path, options)
            except HypodeskError as error:
                report = FileReport(path, error=error)
            yield replace(report, in_folder=path != given)


def _whole(path: Path, options: ReadOptions) -> FileReport:
    source = Source.open(path, options.encoding)
    found = _format_of(source, options)
    return FileReport(path, str(FORMATS[found]), _read_as(found, source, options))


def _in_blocks(path: Path, options: ReadOptions, pace: Pace) -> FileReport | None:
    """A large table of picks; None for any other file."""
    try:
        head = picks_blocks.head_of(path, options)
        if head is None or _format_of(head, options) is not picks_table:
            return None
        dataset = picks_blocks.read(head, options, pace)
    except (NeedsWholeFile, HypodeskError, OSError):
        # The rest of the file may settle a block's doubt. If not, reading it whole names the fault.
        return None
    return FileReport(path, str(FORMATS[picks_table]), _checked(dataset, head, options))


def read_source(source: Source, options: ReadOptions) -> Dataset:
    return _read_as(_format_of(source, options), source, options)


def _read_as(found: Format, source: Source, options: ReadOptions) -> Dataset:
    dataset = found.read(source, options)
    if found in (stations_table, picks_table) and _leaves_out_waves(source, options):
        message = Message(
            "Its columns for P and for S were not read as such. To read them, open it as a table "
            "of picks and say which column is P."
        )
        dataset = replace(dataset, notes=(*dataset.notes, Note(source.path, None, message)))
    return _checked(dataset, source, options)


def _leaves_out_waves(source: Source, options: ReadOptions) -> bool:
    asked_for = options.columns or options.kind == "stations"
    return not asked_for and readings_table.has_both_waves(source)


def _checked(dataset: Dataset, source: Source, options: ReadOptions) -> Dataset:
    if not dataset.kinds:
        refuse_if_skipped(source.path, dataset.notes)
    if options.kind and dataset.kinds and options.kind not in dataset.kinds:
        problem = Message(
            "It holds {found}, not {wanted}.",
            found=_KIND_NAMES[dataset.kinds[0]],
            wanted=_KIND_NAMES[options.kind],
        )
        raise file_error(source.path, None, problem)
    notes = sorted((*source.notes, *dataset.notes), key=lambda note: note.line or 0)
    return replace(dataset, notes=tuple(notes))


def _format_of(source: Source, options: ReadOptions) -> Format:
    # One table can be of two kinds (picks beside their stations' coordinates), and one with
    # headings of its own is known only through the user's column mapping.
    tables = [table for table in TABLES if options.kind in (None, table.SCHEMA.kind)]
    by_station = readings_table in tables and readings_table.suits(source, options.columns)
    if by_station:
        tables = [readings_table, *(t for t in tables if t.SCHEMA.kind != "picks")]
    found = next((candidate for candidate in FORMATS if candidate.recognises(source)), None)
    if (found is None or found in TABLES) and (options.kind or options.columns or by_station):
        fitting = (table for table in tables if table.SCHEMA.find_header(source, options.columns))
        found = next(fitting, None if by_station and found is picks_table else found)
    if found is not None:
        return found
    by_station = by_station or readings_table.comes_close(source)
    schemas = [table.SCHEMA for table in tables if by_station or table is not readings_table]
    raise why_no_table(source, schemas, options.columns)


def _check_column_names(keys: Iterable[str]) -> None:
    for key in keys:
        kind, _, name = key.rpartition(".")
        schemas = [table.SCHEMA for table in TABLES if kind in ("", table.SCHEMA.kind)]
        if not any(column.name == name for schema in schemas for column in schema.columns):
            raise HypodeskError(Message('No table has a column named "{name}".', name=key))
