"""The Catalogue tab: its panels, and the one listing that they all show."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from hypodesk.catalog.arrays import Flags, Ints
from hypodesk.gui.catalogue.bar import CommandBar
from hypodesk.gui.catalogue.cloud import DepthScale
from hypodesk.gui.catalogue.event_chart import EventChart
from hypodesk.gui.catalogue.listing import Listing
from hypodesk.gui.catalogue.locator import Locator
from hypodesk.gui.catalogue.map import CatalogueMap
from hypodesk.gui.catalogue.plots import HistogramPlot, SectionPlot, WadatiPlot
from hypodesk.gui.catalogue.table import EventSheet, FilterBar
from hypodesk.gui.dock_tab import DockTab
from hypodesk.gui.workers import Lane
from hypodesk.messages import tr
from hypodesk.workspace.catalogue import KNOWN, LATEST, Catalogue, tabulate
from hypodesk.workspace.changes import Change, Contents, SetContents, SetPreferred
from hypodesk.workspace.workspace import Workspace

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
# While events are being located, the panels rest this long for each row that they hold.
_REST_MS_PER_ROW = 0.04


class CatalogueTab(DockTab):
    event_opened = Signal()  # the workspace's current event, which Locate should now show

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("catalogue_tab", tr("Catalogue"))
        self._workspace = workspace
        self.listing = listing = _blank()
        self._stale = True
        self._accepting: bool | None = None  # `selected`, of an Accept that awaits the table
        self._turned = False  # whether the last run changed Show
        self._lane = Lane(self)
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._tabulate)
        self.locator = Locator(workspace, self)
        self.bar, self.filter_bar = CommandBar(), FilterBar()
        self.table, self.map = EventSheet(listing), CatalogueMap(listing)
        self.section, self.histogram = SectionPlot(listing), HistogramPlot(listing)
        self.wadati = WadatiPlot(listing)
        self._plots = self.section, self.histogram, self.wadati
        self._arrange()
        self._connect()
        self._show_state()

    @property
    def busy(self) -> bool:
        """Whether anything on show is still to change."""
        waiting = self._stale and self.isVisible()
        plotting = any(plot.busy for plot in self._plots)
        return waiting or self._lane.busy or self.locator.running or plotting

    @property
    def can_act(self) -> bool:
        return self.bar.locate_all.isEnabled()

    def locate(self) -> None:
        """The selected events, or else all that are listed."""
        self._locate(selected=bool(self.listing.chosen.any()))

    def accept(self) -> None:
        self._accept(selected=bool(self.listing.chosen.any()))

    def apply_theme(self) -> None:
        self.map.tools.apply_theme()
        self.map.redraw()
        for plot in self._plots:
            plot.refresh()

    def shut_down(self) -> None:
        self._rest.stop()
        self.locator.shut_down()
        self.map.shut_down()
        for lane in (self._lane, *(plot.lane for plot in self._plots)):
            lane.shut_down()

    def size_docks(self) -> None:
        width, height = self.width(), self.height()
        self.resize_docks(_DOWN, catalogue_map=0.6 * height, catalogue_events=0.4 * height)
        self.resize_docks(
            _ACROSS,
            catalogue_map=0.40 * width,
            catalogue_section=0.28 * width,
            catalogue_histogram=0.32 * width,
        )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._tabulate()

    def _arrange(self) -> None:
        self.addToolBar(self.bar)
        events = QWidget()
        column = QVBoxLayout(events)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.filter_bar)
        column.addWidget(self.table)
        chart = self.add_dock("catalogue_map", tr("Map"), self.map)
        table = self.add_dock("catalogue_events", tr("Events"), events)
        section = self.add_dock("catalogue_section", tr("Depth section"), self.section)
        histogram = self.add_dock("catalogue_histogram", tr("Histogram"), self.histogram)
        wadati = self.add_dock("catalogue_wadati", tr("Wadati"), self.wadati)
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, chart)
        self.splitDockWidget(chart, table, _DOWN)
        self.splitDockWidget(chart, section, _ACROSS)
        self.splitDockWidget(section, histogram, _ACROSS)
        self.splitDockWidget(histogram, wadati, _DOWN)

    def _connect(self) -> None:
        bar = self.bar
        bar.locate_all.clicked.connect(lambda: self._locate(selected=False))
        bar.locate_selected.clicked.connect(lambda: self._locate(selected=True))
        bar.accept_all.clicked.connect(lambda: self._accept(selected=False))
        bar.accept_selected.clicked.connect(lambda: self._accept(selected=True))
        bar.stop.clicked.connect(self.locator.stop)
        bar.sources_changed.connect(self._outdate)
        self.locator.progressed.connect(self._show_state)
        self.filter_bar.changed.connect(lambda: self._filter(self.listing))
        self.table.chosen.connect(lambda rows: self._choose(list(rows), adding=False))
        self.filter_bar.cleared.connect(lambda: self._choose([], adding=False))
        self.table.opened.connect(self._open)
        drawings: list[CatalogueMap | EventChart] = [self.map, *(p.chart for p in self._plots)]
        for drawing in drawings:
            drawing.picked.connect(self._choose)
            drawing.opened.connect(self._open)
        self.map.failed.connect(self.refuse)
        self.locator.reported.connect(self.reported)
        self.locator.confirmed.connect(self._confirm_run)
        self.map.profile_drawn.connect(self.section.set_profile)
        self.section.cut.connect(self.map.show_profile)
        self._workspace.subscribe(self._workspace_changed)

    def _workspace_changed(self, changes: Sequence[Change]) -> None:
        if any(isinstance(change, SetContents) for change in changes):
            self._lane.cancel()
            self._accepting = None
            self._show(_blank())
            self.filter_bar.clear()
            self.section.set_profile(None)
            self.map.framed = self.map.viewport.bounds, 1
        if changes:
            self._outdate()

    def _outdate(self) -> None:
        self._stale = True
        if not self.locator.running:
            self._rest.start(0)
        elif not self._rest.isActive():
            self._rest.start(round(_REST_MS_PER_ROW * len(self.listing.catalogue)))

    def _tabulate(self) -> None:
        if self._stale and self.isVisible():
            self._stale = False
            shown, against = self.bar.shown.source or KNOWN, self.bar.against.source
            job = partial(tabulate, self._workspace.contents, shown, against)
            self._lane.follow(job, self._tabulated)

    def _tabulated(self, catalogue: Catalogue) -> None:
        old, rows = self.listing.catalogue, catalogue.contents.events.rows
        same_events = catalogue.contents.events.names is old.contents.events.names
        if same_events and catalogue.contents.unmatched is old.contents.unmatched:
            chosen = self.listing.chosen
        else:
            chosen = np.zeros(len(catalogue), dtype=bool)
            chosen[[rows[name] for name in self._workspace.chosen_events if name in rows]] = True
        self.bar.show_sources(catalogue)
        depths = DepthScale.of(catalogue.numbers["depth_km"])
        self._filter(Listing(catalogue, self.listing.rows, chosen, depths))
        if self._accepting is not None:
            self._accept(self._accepting)

    def _filter(self, listing: Listing) -> None:
        """Nothing that is out of sight stays selected."""
        passing = listing.catalogue.passing(self.filter_bar.filter)
        self._show(replace(listing, rows=np.flatnonzero(passing), chosen=listing.chosen & passing))

    def _choose(self, rows: Collection[int], adding: bool) -> None:
        before, indices = self.listing.chosen, np.asarray(rows, dtype=np.int64)
        chosen: Flags = before.copy() if adding else np.zeros_like(before)
        chosen[indices] = not (adding and before[indices].all())
        self._show(replace(self.listing, chosen=chosen))

    def _show(self, listing: Listing) -> None:
        before, self.listing = self.listing, listing
        for panel in (self.table, self.map, *self._plots):
            panel.show_listing(listing)
        self._show_state()
        old, new = (each.catalogue.contents.events.names for each in (before, listing))
        if new is not old or not np.array_equal(listing.chosen, before.chosen):
            self._workspace.choose_events(self._names(selected=True))

    def _show_state(self) -> None:
        listing = self.listing
        shown, every = len(listing.rows), len(listing.catalogue)
        self.filter_bar.show_counts(shown, every, int(listing.chosen.sum()))
        listed, selected = (bool(len(self._rows(selected))) for selected in (False, True))
        self.bar.show_state(self.locator, listed, selected, filtered=shown < every)
        self.commands_changed.emit()

    def _rows(self, selected: bool) -> Ints:
        """Those that have picks."""
        rows = np.flatnonzero(self.listing.chosen) if selected else self.listing.rows
        return rows[rows < len(self.listing.catalogue.contents.events)]

    def _names(self, selected: bool) -> list[str]:
        names = self.listing.catalogue.names
        return [names[row] for row in self._rows(selected).tolist()]

    def _locate(self, selected: bool) -> None:
        contents = self._workspace.contents
        names = list(filter(contents.events.rows.__contains__, self._names(selected)))
        # Or else the new solutions would be out of sight.
        before = self.bar.shown.source
        if before != KNOWN or not contents.preferred.keys().isdisjoint(names):
            self.bar.shown.choose(LATEST)
        self._turned = self.bar.shown.source != before
        self.locator.start(names)

    def _confirm_run(self, counts: str) -> None:
        turned = tr("The latest solutions are now on show. Accepted ones stay accepted.")
        self.confirmed.emit(f"{counts} {turned}" if self._turned else counts)

    def _accept(self, selected: bool) -> None:
        # Just after a run, the table still holds some of the solutions from before it.
        self._accepting = selected if self._stale or self._lane.busy else None
        if self._accepting is not None:
            return
        catalogue, contents = self.listing.catalogue, self._workspace.contents
        accepted = {}
        for row in self._rows(selected).tolist():
            name, solution = catalogue.names[row], catalogue.solutions[row]
            ours = solution is not None and solution.recipe and name in contents.solutions
            if (
                ours
                and name not in catalogue.reasons
                and contents.preferred.get(name) is not solution
            ):
                accepted[name] = solution
        if accepted:
            self._workspace.edit(tr("Accept"), SetPreferred(accepted))
            self.confirmed.emit(tr("Solutions accepted: {count}.", count=len(accepted)))
        else:
            self.refuse(tr("None of these events shows a new solution of ours to accept."))

    def _open(self, row: int) -> None:
        catalogue = self.listing.catalogue
        if catalogue.has_picks(row):
            self._workspace.select_event(catalogue.names[row])
            self.event_opened.emit()
        else:
            self.refuse(tr("This event has no picks. Open them to locate it."))


def _blank() -> Listing:
    rows = np.zeros(0, dtype=np.int64)
    return Listing(tabulate(Contents()), rows, np.zeros(0, dtype=bool), DepthScale())
