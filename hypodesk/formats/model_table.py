"""The model table: top_km, vp, [vs], [gradient], [interface]."""

from itertools import pairwise

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.earth.layers import DEFAULT_VPVS, LayeredModel
from hypodesk.formats.dataset import Dataset, file_error
from hypodesk.formats.headings import KILOMETRES, KM_PER_S, Column, plain
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Schema
from hypodesk.formats.source import Source
from hypodesk.formats.table import Table, recode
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
        Column("gradient", "gradient gradiente"),
        Column("vp_gradient", "vpgrad vpgradient gradientevp"),
        Column("vs_gradient", "vsgrad vsgradient gradientevs"),
        Column("interface", "interface interfaz disc discontinuity discontinuidad"),
    ),
    required=("top_km", "vp"),
)
_NODES = {"yes", "true", "1", "si", "verdadero", "linear", "lineal"}
_LAYERS = {"no", "false", "0", "falso", "constant", "constante"}
_ROUNDING_KM_S = 0.051  # a gradient that ends this near the next row's Vp leads to it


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
    rows = np.column_stack([top_km, vp, vs])[table.kept]
    rows, gradient = _interpret(table, rows)
    try:
        model = LayeredModel(
            *rows.T.tolist(),
            name=source.path.stem,
            gradient=gradient,
            moho_km=_marked(table, top_km, ("n", "moho")),
            conrad_km=_marked(table, top_km, ("b", "conrad")),
        )
    except HypodeskError as error:
        raise file_error(source.path, None, error.message) from None
    return Dataset(models=(model,), notes=tuple(table.notes))


def _interpret(table: Table, rows: Floats) -> tuple[Floats, bool]:
    """The model's rows of depth, Vp and Vs, and whether they are nodes rather than layers."""
    said = {plain(text) for text in table.text("gradient")[table.kept]} - {""}
    if said and (said <= _NODES or said <= _LAYERS):
        return rows, said <= _NODES
    if said & (_NODES | _LAYERS) - {"0"}:
        message = Message(
            'The column "{column}" must say yes in every row, or no in every row.',
            column=table.heading("gradient"),
        )
        raise table.error(None, message)
    slopes = [_slopes(table, "gradient" if said else "vp_gradient"), _slopes(table, "vs_gradient")]
    if np.any(np.abs(slopes) > 0):
        reason = Message("the table gives gradients")
        rows = _with_jumps(table, rows, *slopes)
    elif np.any(np.diff(rows[:, 0]) == 0):
        reason = Message("a depth is repeated")
    else:
        return rows, False
    message = Message(
        "Velocity was taken to change linearly with depth, since {reason}. For constant layers, "
        'add a column "gradient" that says no.',
        reason=reason,
    )
    table.note(None, message)
    return rows, True


def _slopes(table: Table, name: str) -> Floats:
    """In km/s per km; NaN where not given."""
    kept = table.kept.copy()
    values = table.numbers(name)
    if np.any(kept != table.kept):
        raise file_error(table.path, table.notes[-1].line, table.notes[-1].message)
    return values[kept]


def _with_jumps(table: Table, rows: Floats, vp_slopes: Floats, vs_slopes: Floats) -> Floats:
    """With a node at the foot of each layer whose gradient does not lead to the next row's Vp."""
    nodes = []
    for index, ((top_km, vp, vs), (foot_km, next_vp, _)) in enumerate(pairwise(rows.tolist())):
        nodes.append((top_km, vp, vs))
        foot_vp = vp + np.nan_to_num(vp_slopes[index]) * (foot_km - top_km)
        if foot_km > top_km and abs(foot_vp - next_vp) > _ROUNDING_KM_S and vp > 0:
            foot_vs = vs + vs_slopes[index] * (foot_km - top_km)
            nodes.append((foot_km, foot_vp, vs * foot_vp / vp if np.isnan(foot_vs) else foot_vs))
    if abs(vp_slopes[-1]) > 0:
        message = Message("The last row's gradient was left out, since its layer has no bottom.")
        table.note(int(np.flatnonzero(table.kept)[-1]), message)
    return np.array([*nodes, rows[-1]])


def _marked(table: Table, top_km: Floats, marks: tuple[str, ...]) -> float | None:
    found = np.isin(np.asarray(recode(table.text("interface"), plain)), marks) & table.kept
    return float(top_km[found][0]) if found.any() else None
