"""Editing a layered model, and putting a model in force."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hypodesk.earth.layers import LayeredModel
from hypodesk.earth.model import VelocityModel
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.changes import Change, Contents, SetModels, SetSetup

_EDITED = " *"
_NEW_LAYER_KM = 10.0

Row = tuple[float, float, float]  # top in km, Vp and Vs


def rows_of(model: LayeredModel) -> list[Row]:
    return list(zip(model.top_km, model.vp, model.vs, strict=True))


def with_row(model: LayeredModel, index: int, row: Row) -> LayeredModel:
    """A Moho or Conrad that is marked at the layer's top moves with it."""
    rows, old_km = rows_of(model), model.top_km[index]
    rows[index] = row
    moho_km, conrad_km = (row[0] if km == old_km else km for km in (model.moho_km, model.conrad_km))
    return _with_rows(replace(model, moho_km=moho_km, conrad_km=conrad_km), rows)


def with_layer_split(model: LayeredModel, index: int) -> LayeredModel:
    top_km, vp, vs = (rows := rows_of(model))[index]
    bottom_km = (*model.top_km, top_km + 2 * _NEW_LAYER_KM)[index + 1]
    rows.insert(index + 1, ((top_km + bottom_km) / 2, vp, vs))
    return _with_rows(model, rows)


def without_layer(model: LayeredModel, index: int) -> LayeredModel:
    gone_km, _, _ = (rows := rows_of(model)).pop(index)
    moho_km, conrad_km = (None if km == gone_km else km for km in (model.moho_km, model.conrad_km))
    return _with_rows(replace(model, moho_km=moho_km, conrad_km=conrad_km), rows)


def putting_in_force(contents: Contents, model: VelocityModel) -> list[Change]:
    """It joins the toolbar's list, in the place of any earlier edit of the same model."""
    setup = contents.setup.with_model(model)
    changes: list[Change] = [SetSetup(setup)]
    if setup.chosen is not None and model not in contents.models:
        superseded = model.name if model.name.endswith(_EDITED) else None
        changes.append(SetModels((*(m for m in contents.models if m.name != superseded), model)))
    return changes


def read_model(path: Path) -> tuple[VelocityModel, list[Message]]:
    """The model in a file, and the reader's notes. It belongs on a worker."""
    from hypodesk.formats.reading import read

    dataset = read([path], "model")
    if not dataset.models:
        raise HypodeskError(Message("{file} holds no velocity model.", file=path.name))
    return dataset.models[0], [note.sentence for note in dataset.notes]


def _with_rows(model: LayeredModel, rows: Sequence[Row]) -> LayeredModel:
    top_km, vp, vs = zip(*sorted(rows, key=lambda row: row[0]), strict=True)
    name = model.name.removesuffix(_EDITED) + _EDITED
    return replace(model, top_km=top_km, vp=vp, vs=vs, name=name)
