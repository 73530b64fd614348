"""The last run of each method, as an attachment of the project."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import pandas as pd

from hypodesk.inversion.records import Inversion, LayerCount, Layers, LayerScan, Restart, Stage
from hypodesk.inversion.tomography_records import (
    Checkerboard,
    Tomogram,
    TomographySettings,
    TradeOff,
    TradeOffPoint,
)
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.changes import Change, SetAttachment
from hypodesk.workspace.structure.runs import Options, Run

PREFIX = "structure:"
# The names are those in files, so they outlive any renaming of a class.
_RECORDS: dict[str, type] = {
    "Checkerboard": Checkerboard,
    "Inversion": Inversion,
    "LayerCount": LayerCount,
    "LayerScan": LayerScan,
    "Layers": Layers,
    "Options": Options,
    "Restart": Restart,
    "Run": Run,
    "Stage": Stage,
    "Tomogram": Tomogram,
    "TomographySettings": TomographySettings,
    "TradeOff": TradeOff,
    "TradeOffPoint": TradeOffPoint,
}
_NAMES = {kind: name for name, kind in _RECORDS.items()}


def keeping(run: Run) -> list[Change]:
    changes: list[Change] = [SetAttachment(PREFIX + run.method, Attachment(_packed(run)))]
    if run.method == "tomography":  # a checkerboard speaks only for the tomogram that it tested
        changes.append(SetAttachment(PREFIX + "checkerboard", None))
    return changes


def kept_run(attachment: Attachment) -> Run:
    try:
        return _unpacked(attachment.values)
    except (KeyError, TypeError, ValueError) as error:
        raise HypodeskError(
            Message(
                "An inversion in this project cannot be shown ({fault}). It may come from a later "
                "release; it stays in the project.",
                fault=str(error),
            )
        ) from None


def _packed(value: Any) -> Any:
    if type(value) in _NAMES:
        parts = {field.name: _packed(getattr(value, field.name)) for field in fields(value)}
        return {"record": _NAMES[type(value)], "parts": parts}
    if isinstance(value, pd.DataFrame):
        columns = {
            name: column.to_numpy() if column.dtype.kind in "biuf" else column.tolist()
            for name, column in value.items()
        }
        return {"record": "table", "parts": columns}
    if isinstance(value, tuple) and value and type(value[0]) in _NAMES:
        return {"record": "records", "parts": [_packed(item) for item in value]}
    return value


def _unpacked(value: Any) -> Any:
    if not isinstance(value, Mapping) or "record" not in value:
        return value
    name, parts = value["record"], value["parts"]
    if name == "table":
        return pd.DataFrame(parts)
    if name == "records":
        return tuple(map(_unpacked, parts))
    return _RECORDS[name](**{key: _unpacked(part) for key, part in parts.items()})
