"""Asking an agency for its solutions. Nothing is sent until Fetch is pressed."""

from collections.abc import Generator
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QProgressBar, QWidget

from hypodesk.agencies.services import SERVICES, custom_service
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.times import parse_time
from hypodesk.gui.dialogs.form import FormDialog
from hypodesk.gui.labels import named
from hypodesk.gui.panels.base import date_and_time
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.workspace import Workspace

if TYPE_CHECKING:
    from hypodesk.agencies.fetching import Query
    from hypodesk.formats.dataset import Dataset


class FetchDialog(FormDialog):
    fetched = Signal(object, str)  # the Dataset, and the service's name

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        hint = tr("Fetch sends the time span and the region to the service, and nothing else.")
        super().__init__("fetch", tr("Fetch an agency's solutions"), hint, tr("Fetch"), parent)
        self._workspace = workspace
        self._around: Query | None = None
        self._service = self.add_row(tr("Service"), "fetch_service", QComboBox())
        self._service.addItems([*(service.name for service in SERVICES), tr("Another (FDSN)")])
        self._address = self.add_row(tr("Address"), "fetch_address", QLineEdit())
        self._address.setPlaceholderText("https://example.org")
        self._events = self.add_row(tr("For"), "fetch_events", QComboBox())
        self._events.addItem(tr("The current event"), workspace.event)
        self._events.addItem(tr("All ({count})", count=len(workspace.contents.events)), None)
        self._start = self.add_row(tr("From (UTC)"), "fetch_start", QLineEdit())
        self._end = self.add_row(tr("To (UTC)"), "fetch_end", QLineEdit())
        self._near = self.add_row("", "fetch_near", QCheckBox(tr("Only around the stations")))
        self._near.setChecked(True)
        self._name = self.add_row(tr("Or one event's picks"), "fetch_name", QLineEdit())
        self._name.setPlaceholderText(tr("The agency's ID, such as usp000bye1"))
        self._progress = named("fetch_progress", QProgressBar(minimum=0, maximum=0))
        self.column.insertWidget(2, self._progress)
        self._service.currentIndexChanged.connect(self._show_address)
        self._events.currentIndexChanged.connect(self._suggest)
        self._name.textChanged.connect(self._offer)
        self._set_fetching(False)
        self._show_address()
        self._suggest()

    def proceed(self) -> None:
        from hypodesk.agencies.fetching import fetch, fetch_picks

        index = self._service.currentIndex()
        try:
            own = index == len(SERVICES)
            service = custom_service(self._address.text()) if own else SERVICES[index]
            name = self._name.text().strip()
            query = None if name else self._query()
        except HypodeskError as error:
            self.show_error(error)
            return

        def ask() -> Generator[int, None, "Dataset"]:
            if query is None:
                return fetch_picks(service, name)
            return (yield from fetch(service, query))

        self._set_fetching(True)
        self.status.setText(tr("Asking {name}…", name=service.name))
        self.lane.iterate(
            ask,
            lambda count: self.status.setText(tr("Solutions so far: {count}.", count=count)),
            lambda dataset: self._finish(dataset, service.name),
            self._fail,
        )

    def _query(self) -> "Query":
        assert self._around is not None, "Fetch is enabled only once there is a suggestion"
        return replace(
            self._around,
            start_s=parse_time(self._start.text()),
            end_s=parse_time(self._end.text()),
            bounds=self._around.bounds if self._near.isChecked() else None,
        )

    def _show_address(self) -> None:
        index = self._service.currentIndex()
        self._address.setReadOnly(index < len(SERVICES))
        self._address.setText(SERVICES[index].address if index < len(SERVICES) else "")
        self._address.setCursorPosition(0)

    def _suggest(self) -> None:
        contents, event = self._workspace.contents, self._events.currentData()

        def around() -> "Query":
            from hypodesk.agencies.fetching import query_around

            events = contents.events
            if event is None:
                return query_around(events.table(), contents.stations)
            picks = PickTable.from_events({event: events.picks(event)})
            return query_around(picks, contents.stations)

        self._around = None
        self._offer()
        self.lane.submit(around, self._show_suggestion, self.show_error)

    def _show_suggestion(self, query: "Query") -> None:
        self._around = query
        self._start.setText(date_and_time(query.start_s, 1))
        self._end.setText(date_and_time(query.end_s, 1))
        self._near.setEnabled(query.bounds is not None)
        self.status.clear()
        self._offer()

    def _offer(self) -> None:
        """Open picks give the time span. An event's ID needs none."""
        self.go.setEnabled(self._around is not None or bool(self._name.text().strip()))

    def _set_fetching(self, fetching: bool) -> None:
        self._progress.setVisible(fetching)
        fields = self._service, self._address, self._events, self._start, self._end, self._name
        for widget in (self.go, *fields):
            widget.setEnabled(not fetching)

    def _fail(self, error: Exception) -> None:
        self._set_fetching(False)
        self.show_error(error)

    def _finish(self, dataset: "Dataset", name: str) -> None:
        self._set_fetching(False)
        if dataset.kinds:
            self.fetched.emit(dataset, name)
            self.accept()
        else:
            nothing = tr("{name} has no solutions for that time and region.", name=name)
            self.status.setText(" ".join([nothing, *map(str, dataset.notes[:2])]))
