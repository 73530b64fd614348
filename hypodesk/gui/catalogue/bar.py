"""The Catalogue tab's commands, and its choice of the solutions to show and to compare with."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QLabel, QProgressBar, QPushButton, QToolBar

from hypodesk.gui.catalogue.columns import source_titles
from hypodesk.gui.catalogue.locator import Locator
from hypodesk.gui.labels import named
from hypodesk.messages import tr
from hypodesk.workspace.catalogue import KNOWN, LATEST, Catalogue, Source


class SourceBox(QComboBox):
    def __init__(self, name: str, first: Mapping[Source | None, str]) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setFixedWidth(205)
        self._first = first
        self._titles: dict[Source | None, str] = {}
        self.offer({})

    @property
    def source(self) -> Source | None:
        return list(self._titles)[self.currentIndex()] if self._titles else None

    def choose(self, source: Source | None) -> None:
        self.setCurrentIndex(list(self._titles).index(source) if source in self._titles else 0)

    def offer(self, more: Mapping[Source, str]) -> None:
        titles: dict[Source | None, str] = {**self._first}
        titles.update(more.items())
        if titles != self._titles:
            source, self._titles = self.source, titles
            self.blockSignals(True)
            self.clear()
            self.addItems(list(titles.values()))
            self.choose(source)
            self.blockSignals(False)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
            if self.source != source:
                self.currentIndexChanged.emit(self.currentIndex())


class CommandBar(QToolBar):
    sources_changed = Signal()

    def __init__(self) -> None:
        super().__init__(tr("Catalogue"))
        self.setObjectName("catalogue_bar")
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        locates = tr("Locate with the model and settings above")
        accepts = tr("Make our solutions on show the preferred ones")
        self.locate_all = self._add("locate_all", "", locates)
        self.locate_selected = self._add("locate_selected", tr("Locate selected"), locates)
        self.addSeparator()
        self.accept_all = self._add("accept_all", "", accepts)
        self.accept_selected = self._add("accept_selected", tr("Accept selected"), accepts)
        self.addSeparator()
        self.shown = SourceBox(
            "catalogue_shown", {KNOWN: tr("Accepted, or else latest"), LATEST: tr("Latest")}
        )
        earlier = {
            None: tr("Nothing"),
            Source("previous"): tr("Previous solution"),
            Source("accepted"): tr("Accepted"),
        }
        self.against = SourceBox("catalogue_against", earlier)
        self.against.setToolTip(tr("The map and the table show each event's shift from it."))
        for text, box in ((tr("Show"), self.shown), (tr("Compare with"), self.against)):
            self.addWidget(QLabel(text, margin=4))
            self.addWidget(box)
            box.currentIndexChanged.connect(self.sources_changed)
        self._progress = named("catalogue_progress", QProgressBar())
        self._progress.setFixedSize(190, self.fontMetrics().height() + 4)
        self.stop = named("catalogue_stop", QPushButton(tr("Stop")))
        self.stop.setToolTip(tr("What is finished is kept"))
        self._running = [self.addSeparator(), *map(self.addWidget, (self._progress, self.stop))]

    def show_sources(self, catalogue: Catalogue) -> None:
        for box in (self.shown, self.against):
            box.offer(source_titles(catalogue.agencies, catalogue.runs))

    def show_state(self, locator: Locator, listed: bool, selected: bool, filtered: bool) -> None:
        self.locate_all.setText(tr("Locate listed") if filtered else tr("Locate all"))
        self.accept_all.setText(tr("Accept listed") if filtered else tr("Accept all"))
        for buttons, any_events in (
            ((self.locate_all, self.accept_all), listed),
            ((self.locate_selected, self.accept_selected), selected),
        ):
            for button in buttons:
                button.setEnabled(any_events and not locator.running)
        for action in self._running:
            action.setVisible(locator.running)
        done = locator.located + locator.failed
        self._progress.setMaximum(max(locator.total, 1))
        self._progress.setValue(done)
        self._progress.setFormat(tr("{done} of {total}", done=done, total=locator.total))

    def _add(self, name: str, text: str, tip: str) -> QPushButton:
        button = named(f"catalogue_{name}", QPushButton(text))
        button.setToolTip(tip)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.addWidget(button)
        return button
