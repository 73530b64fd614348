"""The commands that change picks on the traces. Each is one step of Undo."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from hypodesk.catalog.picks import Pick
from hypodesk.gui.intents import Intents
from hypodesk.gui.waveforms.canvas import TraceCanvas
from hypodesk.messages import tr
from hypodesk.workspace.trace_picks import pick_of, site_of, with_pick
from hypodesk.workspace.workspace import Workspace

_UNCERTAINTIES_S = (0.02, 0.05, 0.1, 0.2, 0.5, 1.0)


class PickMenu(QMenu):
    def __init__(self, canvas: TraceCanvas, intents: Intents, workspace: Workspace) -> None:
        super().__init__(canvas)
        self._canvas, self._intents, self._workspace = canvas, intents, workspace
        polarity = partial(self._change, tr("Set a polarity"))
        doubt = partial(self._change, tr("Set an uncertainty"))
        for group in (
            [
                (tr("Pick P at the pointer"), "P", partial(self._add, "P")),
                (tr("Pick S at the pointer"), "S", partial(self._add, "S")),
            ],
            [
                (tr("First motion up"), "U", partial(polarity, polarity="up")),
                (tr("First motion down"), "D", partial(polarity, polarity="down")),
                (tr("No first motion"), "X", partial(polarity, polarity="")),
            ],
            [
                (tr("Default uncertainty"), "0", partial(doubt, uncertainty_s=None)),
                *(
                    (tr("±{seconds} s", seconds=s), str(key), partial(doubt, uncertainty_s=s))
                    for key, s in enumerate(_UNCERTAINTIES_S, 1)
                ),
            ],
            [
                (tr("Accept the selected picks"), "A", partial(self._change, tr("Accept picks"))),
                (tr("Accept all automatic picks"), "Shift+A", self._accept_all),
                (tr("Delete the selected picks"), "Del", self._delete),
            ],
        ):
            self.addSeparator()
            for text, key, slot in group:
                action = self.addAction(text)
                action.setShortcut(QKeySequence(key))
                action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
                action.setShortcutVisibleInContextMenu(True)
                action.setAutoRepeat(False)
                action.triggered.connect(lambda _=False, slot=slot: slot())
                canvas.addAction(action)
        canvas.pick_moved.connect(self._move)

    def add_suggested(self, suggested: list[Pick]) -> None:
        picks = before = self._workspace.picks
        for pick in suggested:
            if pick_of(picks, site := (pick.network, pick.station), pick.phase) is None:
                picks, _ = with_pick(picks, site, pick)
        if picks is before:
            self._intents.confirmed.emit(tr("No further picks were found to suggest."))
        else:
            self._intents.picks_edited.emit(picks, tr("Suggest picks"))

    def _add(self, wave: str) -> None:
        trace, time_s = self._canvas.under_pointer() or (None, 0.0)
        if trace is None or not trace.start_s <= time_s <= trace.end_s:
            self._intents.problem_reported.emit(tr("Point at a trace, then press P or S."))
            return
        new = Pick(
            trace.station, wave, round(time_s, 3), network=trace.network, channel=trace.channel
        )
        picks, index = with_pick(self._workspace.picks, site_of(trace), new)
        self._intents.picks_edited.emit(picks, tr("Pick {phase}", phase=wave))
        self._intents.picks_selected.emit(frozenset({index}))

    def _move(self, index: int, time_s: float) -> None:
        self._edit(frozenset({index}), tr("Move a pick"), time_s=time_s)

    def _accept_all(self) -> None:
        self._edit(frozenset(range(len(self._workspace.picks))), tr("Accept picks"))

    def _change(self, name: str, **values: Any) -> None:
        self._edit(self._selection(), name, **values)

    def _edit(self, indices: frozenset[int], name: str, **values: Any) -> None:
        """A pick that the analyst has touched is no longer automatic."""
        picks = tuple(
            replace(pick, automatic=False, **values) if index in indices else pick
            for index, pick in enumerate(self._workspace.picks)
        )
        self._intents.picks_edited.emit(picks, name)

    def _delete(self) -> None:
        gone = self._selection()
        picks = tuple(pick for i, pick in enumerate(self._workspace.picks) if i not in gone)
        self._intents.picks_edited.emit(picks, tr("Delete picks"))

    def _selection(self) -> frozenset[int]:
        if not self._workspace.selected_picks:
            self._intents.problem_reported.emit(tr("Click a pick first."))
        return self._workspace.selected_picks
