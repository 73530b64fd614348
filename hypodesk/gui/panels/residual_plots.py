"""Residuals against distance and azimuth, and reduced travel times over the model's curves."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout

from hypodesk.catalog.arrays import Floats
from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.base import Panel, tool_button
from hypodesk.gui.panels.chart import Chart
from hypodesk.gui.panels.drawing import Axis, Dot, Drawing, Line, residual_scale_s, round_range
from hypodesk.gui.panels.pick_columns import set_aside_colour
from hypodesk.gui.theme import colours
from hypodesk.location.results import Fit
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.set_aside import set_aside_title, why_set_aside

DISTANCE, AZIMUTH, TRAVEL_TIME = range(3)
# The customary reduction velocities in km/s, for crustal and for mantle paths.
_LOCAL_VELOCITY, _REGIONAL_VELOCITY = 6.0, 8.0
_REGIONAL_KM = 200.0


class ResidualPlotsPanel(Panel):
    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        self.chart = Chart()
        self.chart.chosen.connect(intents.picks_selected)
        self.views = QButtonGroup(self)
        row = QHBoxLayout()
        for view, text, tip in (
            (DISTANCE, tr("Distance"), tr("A trend with distance points to the velocity model.")),
            (AZIMUTH, tr("Azimuth"), tr("A wave in azimuth points to the epicentre.")),
            (TRAVEL_TIME, tr("Travel times"), tr("Reduced travel times over the model's curves.")),
        ):
            button = tool_button(text, tip)
            button.setCheckable(True)
            button.setChecked(view == DISTANCE)
            self.views.addButton(button, view)
            row.addWidget(button)
        row.addStretch()
        self.views.idClicked.connect(self._change_view)
        self.column.addLayout(row)
        self.column.addWidget(self.chart)

    def refresh(self, scene: Scene) -> None:
        if self.changed("event"):
            self.chart.reset_view()
        if self.changed("fit", "picks", "selected_picks", "travel_time_curves"):
            self._draw()

    def _change_view(self) -> None:
        self.chart.reset_view()
        self._draw()

    def _draw(self) -> None:
        fit = self.scene.fit
        if fit is None or not np.isfinite(fit.residual_s).any():
            self.chart.show_drawing(None, tr("Locate the event to see its residuals."))
        else:
            self.chart.show_drawing(_drawing(self.scene, fit, self.views.checkedId()))


def _drawing(scene: Scene, fit: Fit, view: int) -> Drawing:
    theme, lines = colours(), []
    x, y = fit.distance_km, fit.residual_s
    x_axis = Axis(tr("Distance (km)"), round_range(x, 0))
    scale_s = residual_scale_s(y[fit.used] if fit.used.any() else y)
    y_axis = Axis(tr("Residual (s)"), (-scale_s, scale_s))
    if view == AZIMUTH:
        x, x_axis = fit.azimuth_deg, Axis(tr("Azimuth (°)"), (0, 360), step=90)
    elif view == TRAVEL_TIME:
        velocity = _REGIONAL_VELOCITY if x_axis.range[1] > _REGIONAL_KM else _LOCAL_VELOCITY
        y = fit.travel_time_s + fit.residual_s - x / velocity
        y_axis = Axis(tr("t − Δ/{velocity:g} km/s (s)", velocity=velocity), round_range(y, 0))
        lines = [
            Line(km, s - km / velocity, _style(phase)[0], dashed=len(phase) > 1)
            for phase, (km, s) in scene.travel_time_curves.items()
        ]
    legend = {
        "P": Dot(0, 0, *_style("P"), False, "P"),
        "S": Dot(0, 0, *_style("S"), False, "S"),
        "": Dot(0, 0, theme.muted, "circle", True, tr("Unused")),
    }
    dots = _dots(scene, fit, x, y)
    for i, dot in enumerate(dots):
        (key,) = dot.keys
        if (use := why_set_aside(fit.remarks[key])) and (colour := set_aside_colour(scene, key)):
            dots[i] = replace(dot, colour=colour, shape="diamond", hollow=use.name != "OUTLIER")
            legend[use.name] = replace(dots[i], x=0, y=0, label=set_aside_title(use), keys=())
    return Drawing(
        x_axis,
        y_axis,
        lines=lines,
        dots=dots,
        selected=scene.selected_picks,
        legend=tuple(legend.values()),
    )


def _style(phase: str) -> tuple[str, str]:
    is_s = phase[:1].upper() == "S" and phase != "sP"  # which arrives as a P wave
    return (colours().s_wave, "square") if is_s else (colours().p_wave, "circle")


def _dots(scene: Scene, fit: Fit, x: Floats, y: Floats) -> list[Dot]:
    """The largest residuals come first, so that they get the labels."""
    styles = {phase: _style(phase) for phase in {pick.phase for pick in scene.picks}}
    xs, ys, used, picks = x.tolist(), y.tolist(), fit.used.tolist(), scene.picks
    return [
        Dot(xs[i], ys[i], *styles[picks[i].phase], not used[i], picks[i].station, (i,))
        for i in np.argsort(-np.abs(fit.residual_s)).tolist()
    ]
