"""Typing in an agency's solution for an event."""

from PySide6.QtWidgets import QLineEdit, QWidget

from hypodesk.gui.dialogs.form import FormDialog
from hypodesk.gui.panels.base import date_and_time
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.changes import SetAgencySolutions
from hypodesk.workspace.typed_solution import FIELDS, parse_solution
from hypodesk.workspace.workspace import Workspace

_FARTHEST_S = 1800.0  # longer than any first arrival travels


class SolutionDialog(FormDialog):
    def __init__(self, workspace: Workspace, event: str, parent: QWidget) -> None:
        hint = tr(
            "An agency's solution for {event}. South and west are negative. Time, depth and "
            "magnitude may be left empty.",
            event=event,
        )
        super().__init__("typed", tr("Type a solution"), hint, tr("Add"), parent)
        self._workspace, self._event = workspace, event
        self._fields = {
            name: self.add_row(str(title), f"typed_{name}", QLineEdit())
            for name, title in FIELDS.items()
        }
        self._first_s = min((pick.time_s for pick in workspace.picks), default=float("nan"))
        self._fields["time"].setPlaceholderText(date_and_time(self._first_s))

    def proceed(self) -> None:
        texts = {name: field.text() for name, field in self._fields.items()}
        try:
            solution = parse_solution(self._event, texts)
        except HypodeskError as error:
            self.show_error(error)
            return
        if abs(solution.hypocentre.time_s - self._first_s) > _FARTHEST_S:
            self.status.setText(
                tr(
                    "That time is far from the first pick, at {time} UTC. If it is local time, "
                    "add its offset, such as -05:00.",
                    time=date_and_time(self._first_s),
                )
            )
            return
        contents = self._workspace.contents
        theirs = (*contents.agency_solutions.get(self._event, ()), solution)
        change = SetAgencySolutions({self._event: theirs}, contents.unmatched)
        self._workspace.edit(tr("Add a solution"), change)
        self.accept()
