"""Sources to plan a network for: any solutions, or latitude, longitude, depth_km, [weight]."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import Solution
from hypodesk.formats import solutions_table, stations_table
from hypodesk.formats.dataset import Note, file_error, refuse_if_skipped
from hypodesk.formats.headings import LATITUDE, LONGITUDE, Column
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.reading import FORMATS, read, read_source
from hypodesk.formats.schema import Schema
from hypodesk.formats.source import Source
from hypodesk.formats.table import Table
from hypodesk.messages import Message

SCHEMA = Schema(
    "sources",
    (LATITUDE, LONGITUDE, solutions_table.DEPTH, Column("weight", "weight wt peso")),
    required=("latitude", "longitude", "depth_km"),
)


@dataclass(frozen=True, eq=False)
class Sources:
    places: Floats  # rows of latitude, longitude, depth in km
    weights: Floats
    notes: tuple[Note, ...] = ()


def read_sources(path: Path, options: ReadOptions | None = None) -> Sources:
    options = options or ReadOptions()
    own, others = split_columns(options)
    others = replace(others, kind="solutions")
    if path.is_dir():
        dataset = read(path, options=others)
    else:
        source = Source.open(path, options.encoding)
        found = next((form for form in FORMATS if form.recognises(source)), None)
        if found in (None, solutions_table, stations_table):
            return _from_table(source, replace(options, columns=own))
        dataset = read_source(source, others)
    return sources_of(dataset.solutions, path, dataset.notes)


def split_columns(options: ReadOptions) -> tuple[dict[str, str], ReadOptions]:
    """The column mapping for a table of sources, and the options for all other files."""
    own = {
        f"sources.{name}": heading
        for key, heading in options.columns.items()
        for kind, _, name in [key.rpartition(".")]
        if kind in ("", "sources", "solutions") and name in {c.name for c in SCHEMA.columns}
    }
    others = {k: heading for k, heading in options.columns.items() if "." in k and k not in own}
    return own, replace(options, columns=others)


def sources_of(solutions: Iterable[Solution], path: Path, notes: Sequence[Note] = ()) -> Sources:
    """Of equal weight. `path` names them in notes."""
    rows = [(h.latitude, h.longitude, h.depth_km) for s in solutions for h in [s.hypocentre]]
    places = np.array(rows, dtype=float).reshape(-1, 3)
    known = np.isfinite(places).all(axis=1)
    if not known.any():
        raise file_error(path, None, Message("It holds no hypocentre with a depth."))
    if lacking := int(np.count_nonzero(~known)):
        lost = Message("{count} solutions lack a place or a depth.", count=lacking)
        notes = [*notes, Note(path, None, lost, skipped=True)]
    return Sources(places[known], np.ones(known.sum()), tuple(notes))


def _from_table(source: Source, options: ReadOptions) -> Sources:
    table = Table(source, SCHEMA, options)
    places = np.column_stack([*table.coordinates(), table.numbers("depth_km", required=True)])
    solutions_table.reject_depths(table, places[:, 2])
    weights = np.ones(len(table))
    if not np.isnan(table.numbers("weight")).all():
        weights = table.numbers("weight", required=True)
        table.reject(weights < 0, "weight", Message("a weight of 0 or more"))
    notes = sorted((*source.notes, *table.notes), key=lambda note: note.line or 0)
    if not table.kept.any():
        refuse_if_skipped(source.path, notes)
        raise file_error(source.path, None, Message("It lists no sources."))
    return Sources(places[table.kept], weights[table.kept], tuple(notes))
