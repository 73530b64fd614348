"""The waveform panel: its controls, and which traces it shows in what order."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QScrollBar, QSizePolicy, QToolButton, QWidget

from hypodesk.catalog.picks import Pick
from hypodesk.gui.intents import Intents
from hypodesk.gui.labels import named
from hypodesk.gui.map.sites import outlying_picks
from hypodesk.gui.panels.base import Caption, Panel, date_and_time, tool_button
from hypodesk.gui.plot import plain
from hypodesk.gui.waveforms.canvas import TraceCanvas
from hypodesk.gui.waveforms.feed import TraceFeed
from hypodesk.gui.waveforms.picking import PickMenu
from hypodesk.messages import tr
from hypodesk.waveforms.envelope import Pyramid
from hypodesk.waveforms.processing import BANDS
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.trace_picks import Site, pick_of, site_of
from hypodesk.workspace.workspace import Workspace

_EVERY_ROW = 100_000


class WaveformPanel(Panel):
    def __init__(self, intents: Intents, workspace: Workspace) -> None:
        super().__init__(intents)
        self.feed, self.canvas = TraceFeed(workspace, self), TraceCanvas()
        self._workspace = workspace
        self._rows: list[Pyramid] = []
        self._order: dict[Site, tuple[float, float]] = {}
        self._outliers: set[Pick] = set()  # of the last solution
        self._menu = PickMenu(self.canvas, intents, workspace)
        self._scroll = QScrollBar(Qt.Orientation.Vertical)
        self._caption, self._problems = Caption(), named("waveform_problems", Caption("warning"))
        self._controls = QWidget()
        self._controls.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._build_controls()
        middle = QHBoxLayout()
        middle.addWidget(self.canvas, 1)
        middle.addWidget(self._scroll)
        self.column.addWidget(self._controls)
        self.column.addWidget(self._problems)
        self.column.addLayout(middle, 1)
        self.column.addWidget(self._caption)

        canvas, scroll = self.canvas, self._scroll
        self.feed.prepared.connect(self._take_rows)
        self.feed.predicted.connect(self._arrange)
        self.feed.suggested.connect(self._menu.add_suggested)
        self.feed.failed.connect(intents.problem_reported)
        canvas.chosen.connect(intents.picks_selected)
        canvas.fit_wanted.connect(self._fit)
        canvas.pointed.connect(self._point)
        canvas.scrolled.connect(lambda rows: scroll.setValue(scroll.value() + rows))
        canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        canvas.customContextMenuRequested.connect(
            lambda at: self._menu.popup(canvas.mapToGlobal(at))
        )
        scroll.valueChanged.connect(self._scroll_to)
        for key, slot in (
            ("+", lambda: canvas.zoom(1.5)),
            ("-", lambda: canvas.zoom(1 / 1.5)),
            ("Left", lambda: canvas.pan(-canvas.span_s / 8)),
            ("Right", lambda: canvas.pan(canvas.span_s / 8)),
            ("Up", lambda: canvas.amplify(2)),
            ("Down", lambda: canvas.amplify(0.5)),
            ("PgUp", lambda: canvas.scrolled.emit(-canvas.most_rows)),
            ("PgDown", lambda: canvas.scrolled.emit(canvas.most_rows)),
            ("Home", self._fit),
        ):
            shortcut = QShortcut(QKeySequence(key), canvas)
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
            shortcut.activated.connect(slot)
        self._take_rows([])

    def refresh(self, scene: Scene) -> None:
        if self.changed("picks", "selected_picks", "settings"):
            self.canvas.pick_error_s = scene.settings.pick_error_s
            self.canvas.show_picks(scene.picks, scene.selected_picks)
            self._arrange()
        if self.changed("selected_picks"):
            self._reveal(scene.selected_picks)
        if self.changed("location"):
            self.canvas.outliers = outliers = frozenset(outlying_picks(scene))
            self.canvas.update()
            if scene.location is not None:
                before, self._outliers = self._outliers, {scene.picks[i] for i in outliers}
                if self._outliers - before:
                    self._reveal_outliers()

    def _build_controls(self) -> None:
        row, canvas = QHBoxLayout(self._controls), self.canvas
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)

        def box(name: str, texts: list[str], slot: Callable[[], None]) -> QComboBox:
            made = named(f"waveform_{name}", QComboBox())
            made.addItems(texts)
            made.currentIndexChanged.connect(lambda _: slot())
            row.addWidget(made)
            return made

        def button(name: str, text: str, tip: str, slot: Callable[[], None]) -> QToolButton:
            made = named(f"waveform_{name}", tool_button(text, tip))
            made.clicked.connect(lambda: slot())
            row.addWidget(made)
            return made

        self._band = box("band", [str(name) for name, _ in BANDS], self._process)
        components = [tr("As recorded"), tr("Vertical only"), tr("Rotated: Z R T")]
        self._components = box("components", components, self._process)
        self._counts = (6, 3, 12, 24, _EVERY_ROW)
        counts = [tr("{count} traces", count=count) for count in self._counts[:-1]]
        self._count = box("rows", [*counts, tr("All traces")], self._arrange)
        tip = tr("Line the stations up on their P picks, or else on the predicted P.")
        self._align = button("align", tr("Align on P"), tip, self._realign)
        self._align.setCheckable(True)
        button("fit", tr("Fit"), tr("Show the whole event (Home)."), self._fit)
        button("louder", tr("Gain +"), tr("Double the gain (Up)."), lambda: canvas.amplify(2))
        button("softer", tr("Gain −"), tr("Halve the gain (Down)."), lambda: canvas.amplify(0.5))
        row.addStretch()
        tip = tr("Add automatic picks where a station has no P or no S.")
        button("suggest", tr("Suggest"), tip, self.feed.suggest)
        menu = button("picks", tr("Picks"), tr("Change the selected picks."), canvas.setFocus)
        menu.setMenu(self._menu)
        menu.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def _process(self) -> None:
        self.feed.process(BANDS[self._band.currentIndex()][1], self._components.currentIndex() == 2)

    def _take_rows(self, rows: list[Pyramid]) -> None:
        first, recording = not self._rows, self.feed.recording
        if self._components.currentIndex() == 1:
            rows = [row for row in rows if row.trace.channel.endswith("Z")] or rows
        self._rows = rows
        if first and rows:  # the traces may come before the scene does
            self.canvas.show_picks(self._workspace.picks, self._workspace.selected_picks)
        problems = " ".join(map(str, recording.problems)) if recording else ""
        self._problems.set_text(problems)
        self._problems.setVisible(bool(problems and rows))
        self._controls.setEnabled(bool(rows))
        if not self.feed.has_files:
            self.canvas.notice = tr("Drop miniSEED or SAC files, or a folder, on the window.")
        elif self.feed.reading:
            self.canvas.notice = tr("Reading…")
        else:
            self.canvas.notice = problems or tr("No open waveforms cover this event's picks.")
        if first:
            self._order = {}
            self._scroll.setValue(0)
        self._arrange()
        if first:
            self._fit()
            self._reveal(self.canvas.selected)
            self._reveal_outliers()
        self._point()

    def _arrange(self) -> None:
        canvas, predictions = self.canvas, self.feed.predictions
        sites = dict.fromkeys(site_of(row.trace) for row in self._rows)
        # Rows keep their places under the pointer: the next key must hit the same station.
        if canvas.pointer is None or self._order.keys() != sites.keys():
            self._order = {
                site: (predictions[site].distance_km, 0.0)
                if site in predictions
                else (math.inf, self._p_time_s(site))
                for site in sites
            }
        canvas.rows = sorted(self._rows, key=lambda row: self._order[site_of(row.trace)])
        canvas.predictions, canvas.most_rows = predictions, self._counts[self._count.currentIndex()]
        aligned = self._align.isChecked()
        canvas.zeros_s = {site: self._p_time_s(site) for site in sites} if aligned else None
        self._scroll.setRange(0, max(len(self._rows) - canvas.most_rows, 0))
        self._scroll.setPageStep(canvas.most_rows)
        canvas.update()

    def _p_time_s(self, site: Site) -> float:
        """Picked, or else predicted, or else the start of the record."""
        picks = [self.canvas.picks[index] for index in self.canvas.picks_at(site)]
        if (index := pick_of(picks, site, "P")) is not None:
            return picks[index].time_s
        prediction = self.feed.predictions.get(site)
        if prediction and math.isfinite(prediction.times_s["P"]):
            return prediction.times_s["P"]
        return min(row.trace.start_s for row in self._rows if site_of(row.trace) == site)

    def _realign(self) -> None:
        self._arrange()
        self._fit()

    def _fit(self) -> None:
        canvas, zeros = self.canvas, self.canvas.zeros_s or {}
        traces = [(row.trace, zeros.get(site_of(row.trace), 0.0)) for row in self._rows]
        if not traces:
            return
        start_s = min(trace.start_s - zero for trace, zero in traces)
        end_s = max(trace.end_s - zero for trace, zero in traces)
        picked = [
            canvas.picks[index].time_s - zero
            for trace, zero in traces
            for index in canvas.picks_at(site_of(trace))
        ]
        if picked := [time_s for time_s in picked if start_s <= time_s <= end_s]:
            spread_s = max(picked) - min(picked)
            start_s = max(start_s, min(picked) - 3 - 0.1 * spread_s)
            end_s = min(end_s, max(picked) + 15 + 0.5 * spread_s)
        canvas.start_s, canvas.span_s, canvas.gain = start_s, max(end_s - start_s, 1.0), 1.0
        canvas.update()

    def _scroll_to(self, row: int) -> None:
        self.canvas.first_row = row
        self.canvas.update()
        self._point()

    def _reveal(self, selected: frozenset[int]) -> None:
        canvas = self.canvas
        sites = [site_of(row.trace) for row in canvas.rows]
        rows = [i for i, site in enumerate(sites) if selected.intersection(canvas.picks_at(site))]
        if rows and not any(0 <= row - canvas.first_row < canvas.most_rows for row in rows):
            self._scroll.setValue(rows[0])
        if rows and len(selected) == 1:
            ahead_s = canvas.picks[min(selected)].time_s - canvas.left_s(sites[rows[0]])
            if not 0 <= ahead_s <= canvas.span_s:
                canvas.pan(ahead_s - canvas.span_s / 2)

    def _reveal_outliers(self) -> None:
        """Never while the analyst works on the traces, or has chosen other picks."""
        if self.canvas.pointer is None and not self.canvas.selected:
            self._reveal(self.canvas.outliers)

    def _point(self) -> None:
        if (under := self.canvas.under_pointer()) is None:
            self._arrange()
            hint = tr(
                "Solid line: a pick. Dashed: calculated. Drag a pick, or point and press P or S. "
                "The wheel zooms; right-click for more."
            )
            if len(self._order) == 1:
                hint = tr("With P and S picked, the Single station panel locates from this record.")
            self._caption.set_text(hint if self._rows else "")
            return
        trace, time_s = under
        self.canvas.setToolTip(plain(" ".join(map(str, trace.remarks))) if trace.remarks else "")
        name = ".".join((trace.network, trace.station, trace.location, trace.channel))
        parts = [name, f"{trace.rate_hz:g} Hz", date_and_time(time_s, 3), *map(str, trace.remarks)]
        if self._workspace.contents.stations.find(trace.station, trace.network) is None:
            parts.append(tr("This station's position is not known."))
        self._caption.set_text("   ".join(parts))
