"""Turns what is typed in the residual table into edited picks, or a new one."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from hypodesk.catalog.picks import Pick
from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.base import pick_name
from hypodesk.gui.panels.pick_columns import FIELDS
from hypodesk.gui.panels.pick_sheet import NEW, STATION, PickSheet
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.pasted_picks import edited_pick, new_pick
from hypodesk.workspace.scene import Scene


class PickTypist(QObject):
    """`draft` is what has been typed of a new pick, which the sheet's last row shows."""

    def __init__(
        self, sheet: PickSheet, draft: dict[str, str], scene: Callable[[], Scene], intents: Intents
    ) -> None:
        super().__init__(sheet)
        self._sheet, self._draft, self._scene, self._intents = sheet, draft, scene, intents
        self._editing: tuple[int, Pick] | None = None  # None for the new row
        self._event: str | None = None
        self._count = 0
        self._clear_draft()
        sheet.editing_began.connect(self._begin)
        sheet.typed.connect(self._take_text)

    def follow(self) -> None:
        """Keep an open editor on its pick through a new scene, and off another event's."""
        scene, count = self._scene(), self._count
        self._count = len(scene.picks)
        editor = None if self._sheet.committing else self._sheet.editor
        if scene.event != self._event:
            self._event = scene.event
            self._clear_draft()
            if editor is not None:
                self._sheet.cancel_editing()
        elif editor is not None and count != self._count:
            self._move_editor(editor.text())

    def _move_editor(self, text: str) -> None:
        """Rows came or went under the editor: open it again on its pick, if that is still there."""
        picks, column = self._scene().picks, self._sheet.currentIndex().column()
        pick = self._editing[1] if self._editing else None
        self._sheet.cancel_editing()
        if pick is None or pick in picks:
            self._sheet.resume_editing(NEW if pick is None else picks.index(pick), column, text)

    def _clear_draft(self) -> None:
        self._draft.clear()
        self._draft["phase"] = "P"

    def _begin(self, key: int) -> None:
        self._editing = None if key == NEW else (key, self._scene().picks[key])

    def _take_text(self, column: int, text: str) -> None:
        try:
            if self._editing is None:
                self._extend_draft(column, text)
            else:
                self._edit(*self._editing, FIELDS[column], text)
        except HypodeskError as error:
            self._intents.problem_reported.emit(str(error))
        self._sheet.viewport().update()

    def _extend_draft(self, column: int, text: str) -> None:
        self._draft[FIELDS[column]] = text.strip()
        if all(self._draft.get(field) for field in ("station", "phase", "time")):
            picks = self._scene().picks
            self._sheet.next_cell = NEW, column  # if it is refused, the text is there to correct
            pick = new_pick(self._draft, picks)
            self._clear_draft()
            self._sheet.next_cell = NEW, STATION
            self._intents.picks_edited.emit((*picks, pick), tr("Add {pick}", pick=pick_name(pick)))

    def _edit(self, key: int, pick: Pick, field: str, text: str) -> None:
        picks = list(self._scene().picks)
        if pick not in picks:
            problem = tr("{pick} changed while you typed. Edit it again.", pick=pick_name(pick))
            self._intents.problem_reported.emit(problem)
            return
        edited = edited_pick(pick, field, text, picks)
        if edited != pick:
            picks[key if picks[key : key + 1] == [pick] else picks.index(pick)] = edited
            self._intents.picks_edited.emit(tuple(picks), tr("Edit {pick}", pick=pick_name(pick)))
