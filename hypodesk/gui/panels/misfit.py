"""The least RMS at each depth, and at each Vp of a half-space, and the posterior of depth."""

import numpy as np
from PySide6.QtWidgets import QHBoxLayout

from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.base import Caption, Panel
from hypodesk.gui.panels.chart import Chart
from hypodesk.gui.panels.drawing import Axis, Dot, Drawing, Line, round_range
from hypodesk.gui.theme import colours
from hypodesk.location.results import Curve
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene


class MisfitPanel(Panel):
    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        self.caption = Caption()
        self.depth_chart, self.posterior_chart, self.vp_chart = Chart(), Chart(), Chart()
        row = QHBoxLayout()
        row.addWidget(self.depth_chart)
        row.addWidget(self.posterior_chart)
        row.addWidget(self.vp_chart)
        self.column.addWidget(self.caption)
        self.column.addLayout(row)

    def refresh(self, scene: Scene) -> None:
        if self.changed("event"):
            self.depth_chart.reset_view()
            self.posterior_chart.reset_view()
            self.vp_chart.reset_view()
        if self.changed("depth_curve", "trial"):
            depth_km = scene.trial.depth_km if scene.trial else None
            drawing = _drawing(scene.depth_curve, tr("Depth (km)"), "{:.1f} km", depth_km)
            hint = tr("Locate the event to see how well each depth fits.")
            self.depth_chart.show_drawing(drawing, hint)
        if self.changed("location", "trial"):
            drawing = _posterior_drawing(scene)
            self.posterior_chart.show_drawing(drawing)
            self.posterior_chart.setVisible(drawing is not None)
        if self.changed("vp_curve", "model", "location"):
            model = scene.location.model if scene.location else scene.model
            vp = model.half_space_vp if model else None
            drawing = _drawing(scene.vp_curve, tr("Vp (km/s)"), "≈ {:.1f} km/s", vp)
            self.vp_chart.show_drawing(drawing)
            self.vp_chart.setVisible(drawing is not None)
        drawn = self.depth_chart.drawing or self.vp_chart.drawing
        caption = tr("Dot: the least RMS. Dashes: the trial.") if drawn else ""
        if self.posterior_chart.drawing:
            caption = tr("Dot: the least RMS. Bar: 90% of the posterior. Dashes: the trial.")
        self.caption.set_text(caption)


def _posterior_drawing(scene: Scene) -> Drawing | None:
    if scene.location is None or (posterior := scene.location.posterior) is None:
        return None
    depths_km, per_km = posterior.depths_km, posterior.depth_density
    if len(depths_km) < 2 or not scene.settings.free[2]:
        return None
    theme, solution, y_range = colours(), scene.location.solution, round_range(per_km, 0)
    lines = [Line(depths_km, per_km, theme.solution)]
    if (low := solution.depth_low_km) is not None and (high := solution.depth_high_km) is not None:
        heights = y_range[1] * np.array([0.1, 0, 0.05, 0.05, 0, 0.1])
        lines.append(Line([low] * 3 + [high] * 3, heights, theme.foreground))
    if scene.trial is not None:
        lines.append(Line([scene.trial.depth_km] * 2, y_range, theme.trial, dashed=True))
    x_axis = Axis(tr("Depth (km)"), round_range(depths_km))
    return Drawing(x_axis, Axis(tr("Prob. (1/km)"), y_range), lines=lines)


def _drawing(curve: Curve | None, title: str, label: str, now: float | None) -> Drawing | None:
    if curve is None or not np.isfinite(curve.rms_s).any():
        return None
    theme, y_range = colours(), round_range(curve.rms_s, 0)
    lines = [Line(curve.values, curve.rms_s, theme.p_wave)]
    if now is not None:
        lines.append(Line([now, now], y_range, theme.trial, dashed=True))
    best = Dot(curve.best, np.nanmin(curve.rms_s), theme.solution, label=label.format(curve.best))
    x_axis = Axis(title, round_range(curve.values))
    return Drawing(
        x_axis, Axis(tr("RMS (s)"), y_range), lines=lines, dots=[best], labels_below=True
    )
