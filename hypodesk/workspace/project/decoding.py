"""From a record back to its value. A missing field takes its default; an unknown one is refused."""

import json
import math
import re
from collections.abc import Callable
from functools import lru_cache
from string import Formatter
from typing import Any

import numpy as np
import pandas as pd

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.stations import StationSet
from hypodesk.messages import Message
from hypodesk.workspace.project.columns import Coded, Column, Numbers, Rows, Runs, Sparse
from hypodesk.workspace.project.encoding import ARRAY_KINDS, Record
from hypodesk.workspace.project.kinds import DATACLASSES, MODELS, field_names, require_known


class Decoder:
    def __init__(self) -> None:
        self._arrays = b""
        self._parse = json.JSONDecoder(object_hook=self._object).decode
        self._makers: dict[str, tuple[Callable[..., Any], tuple[str, ...]]] = {
            "float": (lambda text: float(text), ("text",)),
            "tuple": (lambda items: tuple(items), ("items",)),
            "dict": (lambda items: dict(items), ("items",)),
            "array": (self._array, ("type", "shape", "start")),
            "Message": (_message, ("template", "values")),
            "StationSet": (StationSet, ("stations",)),
            "PickTable": (_pick_table, ("events", "offsets", "columns")),
            "categories": (_categories, ("distinct", "codes")),
            "many": (lambda count, column: column.take(0, count), ("count", "column")),
            "rows": (_rows, ("kind", "fields")),
        }
        columns = {"numbers": Numbers, "coded": Coded, "sparse": Sparse, "runs": Runs}
        for name, kind in (columns | DATACLASSES).items():
            self._makers[name] = kind, field_names(kind)

    def decode(self, record: Record) -> Any:
        self._arrays = record.arrays
        return self._parse(record.value)

    def _object(self, fields: dict[str, Any]) -> Any:
        name = fields.pop("$", None)
        if name is None:
            return fields
        if name == "model":
            return model_from_json(fields)
        require_known([name], self._makers, "kinds")
        make, known = self._makers[name]
        require_known(fields, known, name)
        return make(**fields)

    def _array(self, type: str, shape: list[int], start: int) -> np.ndarray:
        """A view of the record's bytes, and so not writable."""
        require_known([np.dtype(type).kind], ARRAY_KINDS, "array")
        return np.frombuffer(self._arrays, type, math.prod(shape), start).reshape(shape)


def model_from_json(values: dict[str, Any]) -> Any:
    fields = dict(values)
    require_known([name := fields.pop("kind")], MODELS, "model")
    require_known(fields, field_names(MODELS[name]), name)
    return MODELS[name](**fields)


def _rows(kind: str, fields: dict[str, Column]) -> Rows:
    require_known([kind], DATACLASSES, "kinds")
    require_known(fields, field_names(DATACLASSES[kind]), kind)
    return Rows(DATACLASSES[kind], fields)


def _categories(distinct: list[str], codes: np.ndarray) -> Any:
    return pd.Categorical.from_codes(codes, pd.Index(distinct, dtype=object))


def _pick_table(events: list[str], offsets: np.ndarray, columns: dict[str, Any]) -> PickTable:
    require_known(columns, field_names(Pick), "Pick")
    if len(offsets) != len(events) + 1 or any(len(c) != offsets[-1] for c in columns.values()):
        raise ValueError("columns of unequal length")
    # Copies, because numba would compile every kernel again for arrays that are not writable.
    return PickTable(events, offsets.copy(), {name: c.copy() for name, c in columns.items()})


def _message(template: str, values: dict[str, Any]) -> Message:
    if not _fields_of(template) <= values.keys():
        raise ValueError("a note without its values")
    return Message(template, **values)


@lru_cache(maxsize=1024)
def _fields_of(template: str) -> frozenset[str]:
    """A file's template may name values, but not reach into them or pad them to any length."""
    fields = [(n, spec or "") for _, n, spec, _ in Formatter().parse(template) if n is not None]
    if any(not name.isidentifier() or re.search(r"\{|\d{3}", spec) for name, spec in fields):
        raise ValueError("a note with an impossible field")
    return frozenset(name for name, _ in fields)
