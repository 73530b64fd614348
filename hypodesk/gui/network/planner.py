"""The project's plan, its edits, and the work that a button starts: searches and files."""

from collections.abc import Collection, Generator, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from hypodesk.catalog.stations import Station
from hypodesk.gui.workers import Lane, refusal
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.network.records import Precision
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.changes import Change, SetContents
from hypodesk.workspace.network.plan import (
    ATTACHMENT,
    Found,
    Plan,
    event_hypocentre,
    first_plan,
    keeping,
    kept_plan,
)
from hypodesk.workspace.workspace import Workspace


class Planner(QObject):
    changed = Signal()
    found = Signal()
    confirmed = Signal(str)
    reported = Signal(list, list)  # errors and notes

    def __init__(self, workspace: Workspace, inputs: Collection[Path], parent: QObject) -> None:
        super().__init__(parent)
        self._workspace, self._inputs = workspace, inputs
        self.lanes = self.search, self._reading, self._writing = [Lane(self) for _ in range(3)]
        self.fraction = 0.0
        self._opened: set[Path] = set()
        self._read: tuple[Attachment | None, Plan | None] = (None, None)
        self._searched: object = None
        workspace.subscribe(self._workspace_changed)

    @property
    def plan(self) -> Plan:
        contents = self._workspace.contents
        if (attachment := contents.attachments.get(ATTACHMENT)) is not self._read[0]:
            self._read = attachment, None
            try:
                self._read = attachment, kept_plan(attachment) if attachment else None
            except HypodeskError as error:
                self._fail(error)
        plan = self._read[1] or first_plan(contents)
        return plan.following(event_hypocentre(contents, self._workspace.event))

    def keep(self, name: str, plan: Plan) -> None:
        if plan != self.plan:
            self._workspace.edit(name, keeping(plan))
        self.changed.emit()

    def edit(self, fields: dict[str, Any]) -> None:
        self.keep(tr("Edit the network plan"), self.plan.edited(**fields))

    def add_station(self, latitude: float, longitude: float) -> None:
        plan = self.plan.adding(Station("", latitude, longitude), self._workspace.contents.stations)
        self.keep(tr("Add a planned station"), plan)

    def find_sites(self) -> None:
        plan, contents = self.plan, self._workspace.contents

        def engine() -> Generator[int, None, tuple[Plan, list[Message]]]:
            from hypodesk.workspace.network import work

            return work.search(plan, contents)

        def reached(sites: int) -> None:
            self.fraction = sites / (plan.choose + (plan.aim != "determinant"))
            self.changed.emit()

        def finished(result: tuple[Plan, list[Message]]) -> None:
            self.keep(tr("Find the best sites"), result[0])
            self.found.emit()
            if result[1]:
                self.reported.emit([], list(map(str, result[1])))

        self.fraction, self._searched = 0.0, self._basis()
        self.search.iterate(engine, reached, finished, self._fail)
        self.changed.emit()

    def open_candidates(self, path: Path) -> None:
        def read() -> tuple[tuple[Station, ...], list[str]]:
            from hypodesk.workspace.network import work

            return work.read_candidates(path)

        def take(result: tuple[tuple[Station, ...], list[str]]) -> None:
            self._opened.add(path)
            self.edit({"candidates": result[0]})
            if result[1]:
                self.reported.emit([], result[1])

        self._reading.submit(read, take, self._fail)

    def export(self, what: Precision | Found, path: Path) -> None:
        inputs = (*self._inputs, *self._opened)

        def write() -> str:
            from hypodesk.workspace.network import work

            work.export(what, path, inputs)
            return tr("Exported to {file}.", file=path.name)

        self._writing.follow(write, self.confirmed.emit, self._fail)

    def _basis(self) -> object:
        contents = self._workspace.contents
        return self.plan, contents.stations, contents.setup

    def _workspace_changed(self, changes: Sequence[Change]) -> None:
        if any(isinstance(change, SetContents) for change in changes):
            self._reading.cancel()
            self.search.cancel()
        if self.search.busy and self._basis() != self._searched:
            self.search.cancel()
            self.reported.emit([], [tr("The search for sites stopped, as the plan has changed.")])
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.changed.emit()
        self.reported.emit([str(refusal(error))], [])
