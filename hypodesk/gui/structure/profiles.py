"""Velocity against depth: the model, where it started, its errors and the other starts."""

from collections.abc import Sequence

import numpy as np

from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.layers import LayeredModel
from hypodesk.gui.map.symbols import faded
from hypodesk.gui.panels.drawing import Axis, Dot, Drawing, Line, round_range
from hypodesk.gui.structure.earth_chart import Patch
from hypodesk.gui.theme import blend, colours
from hypodesk.inversion.records import Layers
from hypodesk.messages import tr

_LEAST_LAST_LAYER_KM = 10.0
_MOST_DOTS = 60  # more blocks than this are only specks


def profile(
    model: LayeredModel,
    start: LayeredModel | None = None,
    layers: Layers | None = None,
    others: Sequence[LayeredModel] = (),
    blocks: BlockModel | None = None,
) -> tuple[Drawing, list[Patch]]:
    """The P velocities of `blocks` are specks about their background, which is `model`."""
    theme = colours()
    block_vp = block_km = np.empty(0)
    if blocks is not None:
        seen = blocks.known[0]
        block_vp, block_km = blocks.velocity[0][seen], blocks.grid.axes_km[2][seen.nonzero()[0]]
    every = [model, *others, *([start] if start else [])]
    deepest_km = block_km.max(initial=max(each.top_km[-1] for each in every))
    depths = round_range(
        [each.top_km[0] for each in every], deepest_km + max(deepest_km / 5, _LEAST_LAST_LAYER_KM)
    )
    drawn = np.concatenate([block_vp, *((*each.vp, *each.vs) for each in every)])
    speeds = round_range([drawn.min() - 0.2, drawn.max() + 0.2])
    inks = (theme.p_wave, theme.s_wave)
    legend = [Dot(0, 0, inks[0], label="Vp"), Dot(0, 0, inks[1], label="Vs")]
    lines: list[Line] = []
    for wave, ink in enumerate(inks):
        pale = blend(ink, theme.background, 0.55).name()
        lines += [_line(other, wave, depths[1], pale) for other in others]
        if start is not None:
            lines.append(_line(start, wave, depths[1], theme.muted, dashed=True))
        lines.append(_line(model, wave, depths[1], ink))
    if start is not None:
        legend.append(Dot(0, 0, theme.muted, label=tr("Start")))
    if len(block_vp):
        legend.append(Dot(0, 0, theme.foreground, "square", label=tr("Blocks")))
    patches, dots = [], []
    if len(block_vp) <= _MOST_DOTS:
        pairs = zip(block_vp, block_km, strict=True)
        dots += [Dot(vp, depth_km, theme.foreground, "square") for vp, depth_km in pairs]
    if layers is not None:
        spans = list(zip(model.top_km, (*model.top_km[1:], depths[1]), strict=True))
        divide = (min(model.vp) + max(model.vs)) / 2
        for (layer, wave), known in np.ndenumerate(layers.known):
            speed, error = (model.vp, model.vs)[wave][layer], float(layers.errors[layer, wave])
            if known:
                band = (speed - error, speed + error)
                patches.append(Patch(band, spans[layer], faded(inks[wave], 0.3)))
            else:
                side = (speeds[0], divide) if wave else (divide, speeds[1])
                label = tr("Vs unknown") if wave else tr("Vp unknown")
                patches.append(Patch(side, spans[layer], None, tip=label))
                # A dot too, because a thin layer has no room for hatching.
                dots.append(Dot(speed, sum(spans[layer]) / 2, theme.warning, hollow=True))
        if not layers.known.all():
            legend.append(Dot(0, 0, theme.warning, hollow=True, label=tr("Unresolved")))
    moho_km = layers.moho_km if layers is not None else model.moho_km
    if moho_km is not None:
        lines.append(Line(speeds, (moho_km, moho_km), theme.solution, dashed=True))
        dots.append(Dot(speeds[0], moho_km, theme.solution, "diamond", label=tr("Moho")))
    axes = Axis(tr("Velocity (km/s)"), speeds), Axis(tr("Depth (km)"), depths)
    return Drawing(
        *axes,
        lines=lines,
        dots=dots,
        specks=(block_vp, block_km, theme.foreground),
        legend=tuple(legend),
    ), patches


def _line(model: LayeredModel, wave: int, bottom_km: float, ink: str, dashed: bool = False) -> Line:
    speeds, depths_km = (model.vp, model.vs)[wave], (*model.top_km, bottom_km)
    if model.gradient:
        return Line((*speeds, speeds[-1]), depths_km, ink, dashed)
    return Line(np.repeat(speeds, 2), np.repeat(depths_km, 2)[1:-1], ink, dashed)
