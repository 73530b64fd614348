"""The tables of automatic pickers and associators: PhaseNet, EQTransformer, SeisBench, GaMMA."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.picks import PickTable
from hypodesk.formats import picks_table, stations_table
from hypodesk.formats.dataset import Dataset, Note
from hypodesk.formats.headings import METRES, NETWORK, STATION, Column
from hypodesk.formats.numbers import is_missing
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Header, Schema
from hypodesk.formats.source import Source
from hypodesk.formats.table import Table, categorical, recode
from hypodesk.formats.table_times import read_times
from hypodesk.formats.workbook import is_workbook
from hypodesk.messages import Message

_STATION = Column("station", f"{STATION.spellings} traceid seedid id fname filename")
_CHANNEL = Column("channel", "channel chan cha instrumenttype")
_OWN = (_STATION, _CHANNEL, Column("time", "peaktime phasetime picktime timestamp time"))
# A row for each pick: PhaseNet, SeisBench and GaMMA.
_BY_PICK = Schema(
    "picks",
    (
        *_OWN,
        *(c for c in picks_table.SCHEMA.columns if c.name not in {own.name for own in _OWN}),
        # Only a mark of the program that wrote it: a probability is not an uncertainty.
        Column("score", "phasescore phaseprob peakvalue probability prob gammascore phaseindex"),
    ),
    required=("station", "phase", "time", "score"),
)
# A row for each detection, with its P and its S: EQTransformer.
_BY_DETECTION = Schema(
    "picks",
    (
        _STATION,
        NETWORK,
        _CHANNEL,
        Column("P", "parrivaltime"),
        Column("S", "sarrivaltime"),
        Column("score", "detectionprobability pprobability"),
    ),
    required=("station", "P", "S", "score"),
)
# A row for each waveform, with lists of sample numbers: the old PhaseNet.
_BY_WAVEFORM = Schema(
    "picks",
    (
        _STATION,
        Column("time", "t0 begintime starttime"),
        Column("P", "pidx itp"),
        Column("S", "sidx its"),
        Column("sampling_rate", "samplingrate"),
    ),
    required=("station", "P", "S"),
)
_POSITIONS = Schema(
    "stations",
    (
        _STATION,
        NETWORK,
        Column("latitude", "stationlat stationlatitude"),
        Column("longitude", "stationlon stationlongitude"),
        Column("elevation_m", "stationelv stationelev stationelevation", METRES),
    ),
    required=("station", "latitude", "longitude"),
)

_TELLTALE = re.compile(r"prob|score|peak.?value|phase.?index|p.idx|\bitp\b", re.IGNORECASE)
_WAVEFORM_SUFFIX = re.compile(r"\.(m(ini)?seed|sac|npz|h5)(_\d+)?$", re.IGNORECASE)
_LIST = re.compile(r'"?\[([^\[\]\n]*)\]"?')
_PHASENET_HZ = 100.0


def recognises(source: Source) -> bool:
    return source.view(_layout) is not None


def read(source: Source, options: ReadOptions) -> Dataset:
    schema, header = source.view(_layout) or (_BY_PICK, None)
    if schema is _BY_WAVEFORM:
        return _read_waveforms(source, options, header)
    dataset = (_read_picks if schema is _BY_PICK else _read_detections)(source, options, header)
    if header is None or _POSITIONS.missing(header, {}):
        return dataset
    listed = _read_positions(Table(source, _POSITIONS, options, header))
    return replace(dataset, stations=listed.stations, notes=dataset.notes + listed.notes)


def _layout(source: Source) -> tuple[Schema, Header] | None:
    if is_workbook(source) or _TELLTALE.search("\n".join(source.head[:100])):
        for schema in (_BY_DETECTION, _BY_WAVEFORM, _BY_PICK):
            if header := schema.find_header(source, {}):
                return schema, header
    return None


def _read_picks(source: Source, options: ReadOptions, header: Header | None) -> Dataset:
    table = Table(source, _BY_PICK, options, header)
    columns = picks_table.pick_columns(table) | _streams(table)
    event = recode(table.events(), lambda name: "" if name == "-1" or is_missing(name) else name)
    loose = np.asarray(event == "")
    grouped = np.flatnonzero(table.kept & ~loose)
    return Dataset(
        picks=PickTable.from_columns(event[grouped], _automatic(columns, grouped)),
        loose_picks=_loose(columns, np.flatnonzero(table.kept & loose)),
        notes=tuple(table.notes),
    )


def _read_detections(source: Source, options: ReadOptions, header: Header | None) -> Dataset:
    whole = Table(source, _BY_DETECTION, options, header)
    streams = _streams(whole)
    tables = [whole.only(wave, "time") for wave in "PS"]
    unpicked = [_empty(table, "time") for table in tables]
    whole.note_first(
        unpicked[0] & unpicked[1], Message("Detections with neither a P nor an S were left out.")
    )
    for table, empty in zip(tables, unpicked, strict=True):
        table.kept &= ~empty
    times_s = np.column_stack([read_times(table, clock_required=True) for table in tables])
    rows, waves = np.nonzero(np.column_stack([table.kept for table in tables]))
    notes = dict.fromkeys(whole.notes)
    picks = _from_waves(streams, rows, waves, times_s[rows, waves])
    return Dataset(loose_picks=picks, notes=tuple(notes))


def _read_waveforms(source: Source, options: ReadOptions, header: Header | None) -> Dataset:
    lists: dict[str, str] = {}

    def set_aside(match: re.Match[str]) -> str:  # a list is too long for a cell, and has commas
        lists[key := f"[{len(lists)}]"] = match[1]
        return key

    if not is_workbook(source):
        source = Source(source.path, _LIST.sub(set_aside, source.text).encode(errors="replace"))
    table = Table(source, _BY_WAVEFORM, options, header)
    if "time" not in table:
        message = Message(
            "These PhaseNet picks are sample numbers, and the file does not say when each "
            "waveform starts. Add that time in a column named t0."
        )
        raise table.error(None, message)
    streams, start_s = _streams(table), read_times(table, clock_required=True)
    rate_hz = table.numbers("sampling_rate")
    table.reject((rate_hz < 1) | (rate_hz > 1e6), "sampling_rate", Message("a rate in Hz"))
    message = Message(
        "The file does not state its sampling rate, so PhaseNet's {rate:g} Hz was assumed. At any "
        "other rate the times are wrong: give it in a column named sampling_rate.",
        rate=_PHASENET_HZ,
    )
    table.note_first(np.isnan(rate_hz), message)
    found = []
    for row in np.flatnonzero(table.kept).tolist():
        for wave, name in enumerate("PS"):
            cell = table.cell(name, row)
            samples = lists.get(cell, cell).replace(",", " ").split()
            if cell and all(re.fullmatch(r"[0-9]{1,10}", sample) for sample in samples):
                found += [(row, wave, int(sample)) for sample in samples]
            else:
                message = Message(
                    'The column "{column}" is not a list of sample numbers.',
                    column=table.heading(name),
                )
                table.notes.append(Note(table.path, int(table.lines[row]), message, skipped=True))
    rows, waves, sample = np.array(found, dtype=np.int64).reshape(-1, 3).T
    time_s = start_s[rows] + sample / np.nan_to_num(rate_hz, nan=_PHASENET_HZ)[rows]
    return Dataset(loose_picks=_from_waves(streams, rows, waves, time_s), notes=tuple(table.notes))


def _read_positions(table: Table) -> Dataset:
    """The stations that the rows repeat. A bad position does not cost the row its pick."""
    streams = _streams(table)
    table.notes.clear()  # the picks' reader has made the same ones
    first = np.zeros(len(table), dtype=bool)
    first[np.unique(np.rec.fromarrays(list(table.cells.values())), return_index=True)[1]] = True
    table.kept &= first & ~(_empty(table, "latitude") & _empty(table, "longitude"))
    listed = stations_table.from_table(table, streams["station"], streams["network"])
    notes = [
        Note(n.path, n.line, Message("The station's position was left out. {why}", why=n.message))
        if n.skipped
        else n
        for n in listed.notes
    ]
    return replace(listed, notes=tuple(notes))


def _empty(table: Table, name: str) -> Flags:
    return table.parsed(name, lambda text: is_missing(text) or text == "NaT")[0] == 1


def _streams(table: Table) -> dict[str, Any]:
    """Station, network and channel: from their own columns, or else from NET.STA.LOC.CHA."""
    names = table.text("station", required=True)
    parts = [_split_stream(name) for name in names.categories]
    columns = {}
    for index, name in enumerate(("network", "station", "channel")):
        own = name != "station" and name in table
        split = categorical(names.codes, [part[index] for part in parts])
        columns[name] = table.text(name) if own else split
    return columns


def _split_stream(name: str) -> tuple[str, str, str]:
    stem = _WAVEFORM_SUFFIX.sub("", re.split(r"[/\\]", name)[-1]) or name
    network, station, _, channel = [*stem.split("."), "", "", ""][:4]
    if not station:
        return "", network or name, ""
    return network, station, channel if len(channel) <= 3 else ""


def _from_waves(streams: dict[str, Any], rows: Ints, waves: Ints, time_s: Floats) -> PickTable:
    columns = {name: values[rows] for name, values in streams.items()}
    columns |= {"phase": categorical(waves, ["P", "S"]), "time_s": time_s}
    return _loose(columns, np.arange(len(rows)))


def _loose(columns: dict[str, Any], rows: Ints) -> PickTable:
    return picks_table.loose_table(_automatic(columns, rows))


def _automatic(columns: dict[str, Any], rows: Ints) -> dict[str, Any]:
    chosen = {name: values[rows] for name, values in columns.items()}
    return chosen | {"automatic": np.ones(len(rows), dtype=bool)}
