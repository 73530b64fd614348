"""From a value to a record: JSON, in which "$" names a kind, and the bytes of its arrays."""

import json
import math
from collections.abc import Mapping, Sequence
from itertools import chain
from operator import attrgetter
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Arrival
from hypodesk.catalog.stations import StationSet
from hypodesk.messages import Message
from hypodesk.workspace.project.columns import Run
from hypodesk.workspace.project.kinds import MODELS, NAMES, field_names

ARRAY_KINDS = "biufcSUMm"  # of numpy's: all that are plain bytes
_FLOATS = {float, np.float64}
_to_text = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


class Record(NamedTuple):
    value: str
    arrays: bytes = b""


def encode(value: Any) -> Record:
    encoder = _Encoder()
    return Record(_to_text(encoder.value(value)), bytes(encoder.arrays))


def encode_many(values: Sequence[Any]) -> Record:
    """As columns. It decodes to a list."""
    encoder = _Encoder()
    return Record(_to_text(encoder.many(values)), bytes(encoder.arrays))


def _sayable(value: Any) -> Any:
    """A note only ever prints its values, so no kind of value need keep a project unsaved."""
    return value if isinstance(value, Message | int | float | np.number) else str(value)


class _Encoder:
    def __init__(self) -> None:
        self.arrays = bytearray()

    def value(self, value: Any) -> Any:
        if value is None or isinstance(value, str | int):
            return value
        if isinstance(value, float):
            return value if math.isfinite(value) else {"$": "float", "text": str(value)}
        if isinstance(value, list):
            return [self.value(item) for item in value]
        if isinstance(value, tuple | Run):
            return {"$": "tuple", "items": self.value(list(value))}
        if isinstance(value, Message):
            values = self._each({k: _sayable(v) for k, v in value.values.items()})
            return {"$": "Message", "template": value.template, "values": values}
        if isinstance(value, Mapping):
            if all(isinstance(key, str) and key != "$" for key in value):
                return self._each(value)
            return {"$": "dict", "items": [self.value(list(pair)) for pair in value.items()]}
        if (kind := type(value)) in NAMES:
            named = {name: getattr(value, name) for name in field_names(kind)}
            return {"$": NAMES[kind], **self._each(named)}
        if kind in MODELS.values():
            return {"$": "model", **self._each(value.to_json())}
        if isinstance(value, StationSet):
            return {"$": "StationSet", "stations": self.many(list(value))}
        if isinstance(value, PickTable):
            parts = {"events": value.events, "offsets": value.offsets, "columns": value.columns}
            return {"$": "PickTable", **self._each(parts)}
        if isinstance(value, pd.Categorical):
            parts = {"distinct": value.categories.tolist(), "codes": value.codes}
            return {"$": "categories", **self._each(parts)}
        if isinstance(value, np.ndarray) and value.dtype.kind in ARRAY_KINDS:
            return self._array(value)
        if isinstance(value, np.generic):
            return self.value(value.item())
        if isinstance(value, PurePath):
            return str(value)
        raise TypeError(f"a project cannot hold this {kind.__name__}")

    def many(self, values: Sequence[Any]) -> dict[str, Any]:
        return {"$": "many", "count": len(values), "column": self._column(values)}

    def _each(self, values: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.value(value) for name, value in values.items()}

    def _array(self, array: np.ndarray) -> dict[str, Any]:
        self.arrays += bytes(-len(self.arrays) % 8)
        start = len(self.arrays)
        self.arrays += array.tobytes()
        return {"$": "array", "type": array.dtype.str, "shape": array.shape, "start": start}

    def _counts(self, counts: Any) -> dict[str, Any]:
        array = np.asarray(counts)
        return self._array(array.astype(np.min_scalar_type(array.max(initial=0))))

    def _column(self, values: Sequence[Any]) -> dict[str, Any]:
        kinds = set(map(type, values))
        if kinds & _FLOATS and kinds <= {*_FLOATS, int}:
            return {"$": "numbers", "values": self._array(np.array(values, dtype=float))}
        if type(None) in kinds and kinds & {*_FLOATS, *NAMES}:
            offsets = self._counts(np.cumsum([0, *(value is not None for value in values)]))
            items = self._column([value for value in values if value is not None])
            return {"$": "sparse", "offsets": offsets, "items": items}
        if len(kinds) == 1 and (kind := type(values[0])) in NAMES:
            columns = {
                name: self._column(list(map(attrgetter(name), values)))
                for name in field_names(kind)
            }
            return {"$": "rows", "kind": NAMES[kind], "fields": columns}
        if kinds <= {tuple, Run} and any(run and isinstance(run[0], Arrival) for run in values):
            offsets = self._counts(np.cumsum([0, *map(len, values)]))
            items = self._column(list(chain.from_iterable(values)))
            return {"$": "runs", "offsets": offsets, "items": items}
        return self._coded(values, values if kinds in ({str}, {bool}) else list(map(id, values)))

    def _coded(self, values: Sequence[Any], keys: Sequence[Any]) -> dict[str, Any]:
        by_text: dict[str, int] = {}
        distinct: list[Any] = []
        code_of = {}
        for key, value in dict(zip(keys, values, strict=True)).items():
            encoded = self.value(value)
            code_of[key] = by_text.setdefault(_to_text(encoded), len(by_text))
            if len(by_text) > len(distinct):
                distinct.append(encoded)
        codes = np.fromiter(map(code_of.__getitem__, keys), np.int64, len(keys))
        return {"$": "coded", "distinct": distinct, "codes": self._counts(codes)}
