"""The model table: top_km, vp, [vs]."""

import numpy as np

from hypodesk.earth.layers import DEFAULT_VPVS, LayeredModel
from hypodesk.formats.dataset import Dataset, file_error
from hypodesk.formats.headings import KILOMETRES, KM_PER_S, Column
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Schema
from hypodesk.formats.source import Source
from hypodesk.formats.table import Table
from hypodesk.messages import HypodeskError, Message

SCHEMA = Schema(
    "model",
    (
        Column(
            "top_km",
            "top topdepth depthtop layertop techo tope depth profundidad prof z",
            KILOMETRES,
        ),
        Column("vp", "vp pvelocity velocityp velocidadp velp velocity velocidad", KM_PER_S),
        Column("vs", "vs svelocity velocitys velocidads vels", KM_PER_S),
        Column("vpvs", "vpvs vpvsratio"),
        Column("vp_gradient", "vpgrad vpgradient gradient gradiente"),
    ),
    required=("top_km", "vp"),
)


def recognises(source: Source) -> bool:
    return SCHEMA.find_header(source, {}) is not None


def read(source: Source, options: ReadOptions) -> Dataset:
    table = Table(source, SCHEMA, options)
    top_km, vp = table.numbers("top_km", required=True), table.numbers("vp", required=True)
    vs, ratio = table.numbers("vs"), table.numbers("vpvs")
    table.reject(ratio <= 1, "vpvs", Message("a ratio above 1"))
    # Without one of its layers a model is another model, so no row with a number can be skipped.
    below_layers = table.lines > table.lines[table.kept].max(initial=0)
    footnotes = table.lines[np.isnan(top_km) & np.isnan(vp) & below_layers]
    for note in table.notes:
        if note.skipped and note.line not in footnotes:
            raise file_error(source.path, note.line, note.message)

    vs = np.where(np.isnan(vs) | (vs == 0), vp / np.where(ratio > 1, ratio, np.nan), vs)
    vpvs = options.vpvs or DEFAULT_VPVS
    table.note_first(
        np.isnan(vs), Message("Layers without Vs were given a Vp/Vs of {vpvs:g}.", vpvs=vpvs)
    )
    vs = np.where(np.isnan(vs), vp / vpvs, vs)
    table.note_first(
        np.abs(table.numbers("vp_gradient", incidental=True)) > 0,
        Message("Gradients were left out: each layer has the velocity of its top."),
    )
    layers = (values[table.kept].tolist() for values in (top_km, vp, vs))
    try:
        model = LayeredModel(*layers, name=source.path.stem)
    except HypodeskError as error:
        raise file_error(source.path, None, error.message) from None
    return Dataset(models=(model,), notes=tuple(table.notes))
