"""The Wadati plot: S−P against the P time."""

from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.base import Caption, Panel, clock
from hypodesk.gui.panels.chart import Chart
from hypodesk.gui.panels.drawing import Axis, Dot, Drawing, Line, round_range
from hypodesk.gui.theme import colours
from hypodesk.location.results import Wadati
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene


class WadatiPanel(Panel):
    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        self.caption = Caption("foreground")
        self.chart = Chart()
        self.chart.chosen.connect(intents.picks_selected)
        self.column.addWidget(self.caption)
        self.column.addWidget(self.chart)

    def refresh(self, scene: Scene) -> None:
        if self.changed("event"):
            self.chart.reset_view()
        if not self.changed("wadati", "selected_picks"):
            return
        wadati = scene.wadati
        if wadati is None or not wadati.points:
            self.caption.set_text("")
            hint = tr("The Wadati plot needs both P and S at two stations or more.")
            self.chart.show_drawing(None, str(wadati.note) if wadati and wadati.note else hint)
        else:
            self.caption.set_text(_summary(wadati))
            self.chart.show_drawing(_drawing(wadati, scene.selected_picks))
        self.chart.exporter.caption = self.caption.text()


def _summary(wadati: Wadati) -> str:
    if wadati.vpvs is None or wadati.origin_time_s is None:
        return str(wadati.note or "")
    error = "" if wadati.vpvs_error is None else f" ± {wadati.vpvs_error:.3f} (1σ)"
    summary = tr(
        "Vp/Vs {ratio}   Origin {time} UTC",
        ratio=f"{wadati.vpvs:.3f}{error}",
        time=clock(wadati.origin_time_s),
    )
    return f"{summary}   {wadati.note}" if wadati.note else summary


def _drawing(wadati: Wadati, selected: frozenset[int]) -> Drawing:
    theme, origin_s = colours(), wadati.origin_time_s
    first_s = min(point.p_time_s for point in wadati.points)
    zero_s = first_s // 60 * 60 if origin_s is None else origin_s
    dots = [
        Dot(
            point.p_time_s - zero_s,
            point.s_minus_p_s,
            theme.late if point.outlier else theme.p_wave,
            "square" if point.outlier else "circle",
            point.outlier,
            point.station,
            (point.p_pick, point.s_pick),
        )
        for point in sorted(wadati.points, key=lambda point: not point.outlier)
    ]
    x_range = round_range([dot.x for dot in dots], 0)
    lines, legend = [], []
    if any(dot.hollow for dot in dots):
        legend.append(Dot(0, 0, theme.late, "square", True, tr("Outlier")))
    if origin_s is None or wadati.vpvs is None:
        title = tr("P time after {time} (s)", time=clock(zero_s)[:5])
    else:
        title = tr("P time after the origin (s)")
        slope, first, last = wadati.vpvs - 1, first_s - origin_s, x_range[1]
        lines.append(Line([0, first], [0, slope * first], theme.solution, dashed=True))
        lines.append(Line([first, last], [slope * first, slope * last], theme.solution))
        legend.append(Dot(0, 0, theme.solution, "diamond", label=tr("Origin")))
        dots.append(Dot(0, 0, theme.solution, "diamond"))
    return Drawing(
        Axis(title, x_range),
        Axis(tr("S−P (s)"), round_range([dot.y for dot in dots], 0)),
        lines=lines,
        dots=dots,
        selected=selected,
        legend=tuple(legend),
        still=True,
    )
