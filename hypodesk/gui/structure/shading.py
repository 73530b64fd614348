"""One quantity of a 3-D model as colours and words, for the slice and the section alike."""

import math

import numpy as np
from PySide6.QtGui import QColor

from hypodesk.earth.blocks import BlockModel
from hypodesk.gui.map.symbols import round_step
from hypodesk.gui.panels.base import number
from hypodesk.gui.theme import blend, colours
from hypodesk.messages import Message, tr
from hypodesk.workspace.structure.picture import Picture

QUANTITIES = {
    "change": Message("Change (%)"),
    "velocity": Message("Velocity (km/s)"),
    "rays": Message("Rays"),
    "resolution": Message("Resolution"),
    "pattern": Message("True pattern (%)"),
}
_FORMS = {"velocity": (".2f", " km/s"), "rays": (".0f", ""), "resolution": (".2f", "")}

Block = tuple[int, int, int]  # down, north, east


def quantities_of(picture: Picture) -> list[str]:
    lacking = {"resolution": picture.resolution is None, "pattern": picture.pattern is None}
    return [name for name in QUANTITIES if not lacking.get(name)]


class Shading:
    """The scale holds for the whole grid, so that slices can be compared."""

    def __init__(self, picture: Picture, model: BlockModel, quantity: str, wave: int) -> None:
        self.grid, self._model, self._wave, self._quantity = model.grid, model, wave, quantity
        self._resolution = picture.resolution
        arrays = {
            "change": model.change_percent,
            "velocity": model.velocity,
            "rays": model.ray_counts,
            "resolution": picture.resolution,
        }
        values = np.where(model.known, np.array(arrays.get(quantity), dtype=float), np.nan)
        if quantity == "pattern" and picture.pattern is not None:
            values = picture.pattern.change_percent
        self._values = values[wave]
        self._spec, self._unit = _FORMS.get(quantity, ("+.1f", "%"))
        known = self._values[np.isfinite(self._values)]
        self._any = known.size > 0
        if not self._any or quantity == "resolution":
            self._low, self._high = 0.0, 1.0
        elif quantity == "velocity":
            self._low, self._high = known.min() - 0.005, known.max() + 0.005
        else:
            self._high = round_step(max(float(np.quantile(np.abs(known), 0.95)), 1))
            self._low = 0 if quantity == "rays" else -self._high

    def look(self, block: Block) -> tuple[QColor | None, str, str]:
        """Its colour, its label and a line about it."""
        value = self._values[block]
        label = number(value, self._spec) if math.isfinite(value) else tr("unknown")
        return self._colour(value), label, self._describe(block)

    def keys(self) -> list[tuple[str, QColor | None]]:
        steps = np.linspace(self._high, self._low, 3) if self._any else ()
        keys = [(number(value, self._spec) + self._unit, self._colour(value)) for value in steps]
        return [*keys, (tr("Unknown"), None)]

    def _colour(self, value: float) -> QColor | None:
        """Slow is red and fast is blue."""
        if not math.isfinite(value):
            return None
        theme, share = colours(), min(max((value - self._low) / (self._high - self._low), 0), 1)
        if self._quantity in ("rays", "resolution"):
            return blend(theme.stripe, theme.agencies[0], 0.85 * share)
        middle = theme.grid if theme.dark else theme.on_time
        return blend(middle, theme.early if share > 0.5 else theme.late, 1.5 * abs(share - 0.5))

    def _describe(self, block: Block) -> str:
        model, at = self._model, (self._wave, *block)
        place = int(np.ravel_multi_index(block, self.grid.shape)) + 1
        if not model.known[at]:
            return tr("Block {number}: no rays, so its velocity is unknown", number=place)
        parts = [
            tr("Block {number}", number=place),
            f"{model.velocity[at]:.2f} km/s ({model.change_percent[at]:+.1f}%)",
        ]
        if model.ray_counts is not None:
            parts.append(tr("rays: {count}", count=model.ray_counts[at]))
        if self._resolution is not None and math.isfinite(self._resolution[at]):
            parts.append(tr("resolution {value:.2f}", value=self._resolution[at]))
        return " · ".join(parts)
