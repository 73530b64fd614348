"""Making events of the picks that have none."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QSpinBox, QWidget

from hypodesk.catalog.grouping import DEFAULT_GAP_S, DEFAULT_MIN_STATIONS, group_by_time
from hypodesk.gui.dialogs.form import FormDialog
from hypodesk.gui.number_box import NumberBox
from hypodesk.messages import tr
from hypodesk.workspace.workspace import Workspace

if TYPE_CHECKING:
    from hypodesk.catalog.picks import PickTable
    from hypodesk.workspace.opening import Opening


class GroupingDialog(FormDialog):
    def __init__(self, workspace: Workspace, parent: QWidget, gap_s: float = DEFAULT_GAP_S) -> None:
        hint = tr(
            "Picks that belong to no event: {count}. A silence longer than the gap ends an event. "
            "What is left over stays loose, and can be grouped later.",
            count=workspace.contents.loose_picks.pick_count,
        )
        super().__init__("grouping", tr("Group picks by time"), hint, tr("Group"), parent)
        self._workspace = workspace
        self._gap = self.add_row(tr("Gap"), "grouping_gap", NumberBox("", 0.1, 3600, 1, 1, "s"))
        self._gap.setValue(gap_s)
        self._gap.setKeyboardTracking(True)
        self._least = self.add_row(tr("Fewest stations"), "grouping_stations", QSpinBox(minimum=1))
        self._least.setValue(DEFAULT_MIN_STATIONS)
        self._gap.valueChanged.connect(self._count)
        self._least.valueChanged.connect(self._count)
        self._count()

    def proceed(self) -> None:
        contents, gap_s, least = self._workspace.contents, self._gap.value(), self._least.value()

        def group() -> "Opening":
            from hypodesk.workspace.opening import plan_grouping

            return plan_grouping(contents, gap_s, least)

        self.go.setEnabled(False)
        self.lane.submit(group, self._apply, self.show_error)

    def _count(self) -> None:
        loose = self._workspace.contents.loose_picks
        gap_s, least = self._gap.value(), self._least.value()
        self.lane.submit(lambda: group_by_time(loose, gap_s, least), self._show_count)

    def _show_count(self, tables: tuple["PickTable", "PickTable"]) -> None:
        events, rest = tables
        self.status.setText(
            tr(
                "Events: {events}. Picks in them: {grouped}. Left over: {rest}.",
                events=len(events.events),
                grouped=events.pick_count,
                rest=rest.pick_count,
            )
        )
        self.go.setEnabled(bool(events.events))

    def _apply(self, opening: "Opening") -> None:
        if opening.base is not self._workspace.contents:  # a solve ended meanwhile
            self.proceed()
            return
        if opening.changes:
            self._workspace.edit(tr("Group picks"), *opening.changes, show=opening.first_event)
        self.accept()
