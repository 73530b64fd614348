"""The event's picks with their residuals: where they are ticked, edited, added and pasted."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHBoxLayout, QMenu

from hypodesk.catalog.picks import Pick
from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.base import Caption, Panel, pick_name, tool_button
from hypodesk.gui.panels.drawing import residual_scale_s
from hypodesk.gui.panels.pick_columns import (
    FIELDS,
    clock_names,
    has_bad_clock,
    is_in_use,
    is_unknown,
    pick_columns,
    remark,
    set_aside_colour,
)
from hypodesk.gui.panels.pick_sheet import (
    BACK_AZIMUTH_COLUMNS,
    NEW,
    NOTE,
    RESIDUAL,
    STATION,
    TIME,
    UNCERTAINTY,
    PickSheet,
)
from hypodesk.gui.panels.pick_typist import PickTypist
from hypodesk.gui.plot import pop_up
from hypodesk.gui.theme import colours
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.pasted_picks import read_pasted
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.set_aside import set_aside_title, why_set_aside


class ResidualTablePanel(Panel):
    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        draft: dict[str, str] = {}
        self._order: list[int] = []
        self._scale_s = 1.0
        self.sheet = sheet = PickSheet(
            pick_columns(lambda: self.scene, draft, lambda: self._scale_s),
            tr(
                "Type a station, a phase and a time in the row above, or paste rows of them.\n"
                "The first time needs its date: 2003-05-28 21:26:58.80."
            ),
        )
        sheet.row_colour = self._row_colour
        sheet.row_tip = lambda key: remark(self.scene, key)
        sheet.set_aside_colour = lambda key: set_aside_colour(self.scene, key)
        sheet.in_use = lambda key: is_in_use(self.scene, key)
        sheet.shortcuts = self._shortcut
        sheet.chosen.connect(lambda keys: intents.picks_selected.emit(keys - {NEW}))
        sheet.ticked.connect(lambda key: self._toggle([key]))
        self._typist = PickTypist(sheet, draft, lambda: self.scene, intents)
        sheet.editing_ended.connect(self._sort)
        header = sheet.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        sheet.setSortingEnabled(True)  # so that a click on a heading selects nothing
        header.sortIndicatorChanged.connect(self._sort)

        self.caption = Caption()
        self.column_menu = QMenu(tr("Columns"), self)
        for i, column in enumerate(sheet.columns):
            action = self.column_menu.addAction(column.title)
            action.setCheckable(True)
            action.setChecked(True)
            action.setEnabled(not STATION <= i <= TIME)  # a pick cannot be typed without these
            action.toggled.connect(partial(sheet.show_column, i))
        self.column_menu.actions()[NOTE].setChecked(False)
        self._has_back_azimuths = False
        for place, i in enumerate(BACK_AZIMUTH_COLUMNS, RESIDUAL + 1):
            header.moveSection(i, place)
            self.column_menu.actions()[i].setChecked(False)
        self.column.addWidget(sheet, 1)
        self.column.addLayout(self._buttons())

    def _commands(self) -> list[tuple[str, str, Callable[[], None]]]:
        return [
            (tr("Add"), tr("Type a new pick (Insert)."), self.add_pick),
            (tr("Delete"), tr("Delete the selected picks (Delete)."), self.delete_selected),
            (
                tr("Bad clock"),
                tr("Use only S−P at the selected picks' stations, in every event; or undo that."),
                self.toggle_clocks,
            ),
            (tr("Copy"), tr("Copy the selected picks, or all, for a spreadsheet."), self.copy),
            (tr("Paste"), tr("Add rows of station, phase, time and uncertainty."), self.paste),
        ]

    def _buttons(self) -> QHBoxLayout:
        row = QHBoxLayout()
        row.addSpacing(4)
        row.addWidget(self.caption, 1)
        for text, tip, command in self._commands():
            button = tool_button(text, tip)
            button.clicked.connect(command)
            row.addWidget(button)
        columns = tool_button(tr("Columns") + "  ", tr("Choose the columns on show."))
        columns.setMenu(self.column_menu)
        columns.setPopupMode(columns.ToolButtonPopupMode.InstantPopup)
        row.addWidget(columns)
        return row

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.addAction(tr("Use or drop"), self.toggle_selected)
        for text, _, command in self._commands():
            menu.addAction(text, command)
        menu.addMenu(self.column_menu)
        pop_up(menu, event)

    def toggle_selected(self) -> None:
        """Drop the selected picks, or use them if none is in use."""
        self.catch_up()
        self._toggle(self.scene.selected_picks)

    def toggle_clocks(self) -> None:
        """Mark the selected stations' clocks bad, or good again if all of them are marked."""
        scene, keys = self.scene, sorted(self.scene.selected_picks)
        if not keys:
            self.intents.problem_reported.emit(tr("Select a pick of the station first."))
            return
        bad = scene.settings.bad_clocks
        if good := [scene.picks[key] for key in keys if not has_bad_clock(scene, key)]:
            added = dict.fromkeys(max(clock_names(scene, pick), key=len) for pick in good)
            self.intents.settings_edited.emit({"bad_clocks": (*bad, *added)}, tr("Bad clock"))
            said = tr(
                "Only S−P now counts at {stations}, in every event.", stations=", ".join(added)
            )
            self.intents.confirmed.emit(said)
        else:
            mended = {name for key in keys for name in clock_names(scene, scene.picks[key])}
            kept = tuple(name for name in bad if name not in mended)
            self.intents.settings_edited.emit({"bad_clocks": kept}, tr("Good clock"))

    def add_pick(self) -> None:
        self.sheet.edit_cell(NEW, STATION)

    def delete_selected(self) -> None:
        if selected := self.scene.selected_picks:
            kept = [pick for i, pick in enumerate(self.scene.picks) if i not in selected]
            self._emit(kept, tr("Delete picks"))

    def copy(self) -> None:
        selected = [key for key in self._order if key in self.scene.selected_picks]
        self.sheet.copy(selected or self._order)

    def paste(self) -> None:
        headings = {c.heading: FIELDS.get(i, "") for i, c in enumerate(self.sheet.columns)}
        try:
            pasted = read_pasted(QApplication.clipboard().text(), self.scene.picks, headings)
        except HypodeskError as error:
            self.intents.problem_reported.emit(str(error))
        else:
            self._emit(self.scene.picks + pasted, tr("Paste picks"))

    def refresh(self, scene: Scene) -> None:
        self._typist.follow()
        if self.changed("picks"):
            self._offer_back_azimuths()
        if self.changed("fit") and scene.fit is not None:
            self._scale_s = residual_scale_s(scene.fit.residual_s[scene.fit.used])
        # Rows hold still under a drag, and are sorted again for each solution.
        if self.changed("picks", "location"):
            self._sort()
        elif self.changed("fit", "selected_picks", "pick_stations", "settings"):
            self._show_rows()
        self.caption.set_text(_summary(scene))
        self.setEnabled(scene.event is not None)

    def _offer_back_azimuths(self) -> None:
        """Their columns come with the first back azimuth, and go with the last."""
        present = any(pick.back_azimuth_deg is not None for pick in self.scene.picks)
        if present != self._has_back_azimuths:
            self._has_back_azimuths = present
            for i in BACK_AZIMUTH_COLUMNS:
                self.column_menu.actions()[i].setChecked(present)

    def _sort(self) -> None:
        header, count = self.sheet.horizontalHeader(), len(self.scene.picks)
        column = header.sortIndicatorSection()
        if self.sheet.editor is not None:
            kept = [key for key in self._order if key < count]
            self._order = kept + list(range(len(kept), count))
        elif not 0 <= column < len(self.sheet.columns):
            self._order = list(range(count))
        else:
            values = [self._sort_value(column, key) for key in range(count)]
            blank = [v == "" or (isinstance(v, float) and math.isnan(v)) for v in values]
            self._order = sorted(
                (key for key in range(count) if not blank[key]),
                key=values.__getitem__,
                reverse=header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder,
            ) + [key for key in range(count) if blank[key]]
        self._show_rows()

    def _sort_value(self, column: int, key: int) -> float | str:
        pick = self.scene.picks[key]
        if column == UNCERTAINTY:
            return pick.uncertainty_s or math.nan
        if column in BACK_AZIMUTH_COLUMNS[:2]:
            angle_deg = getattr(pick, FIELDS[column] + "_deg")
            return math.nan if angle_deg is None else angle_deg
        if column == RESIDUAL:  # the worst first, among the picks that count and the outliers
            size_s = abs(self.sheet.columns[column].value(key))
            counts = self.sheet.in_use(key) or set_aside_colour(self.scene, key) is not None
            return -size_s if counts else 1 / (1 + size_s)
        return pick.time_s if column == TIME else self.sheet.columns[column].value(key)

    def _show_rows(self) -> None:
        self.sheet.show_rows([*self._order, NEW], self.scene.selected_picks)

    def _row_colour(self, key: int) -> str:
        scene, theme = self.scene, colours()
        if is_unknown(scene, key):
            return theme.warning
        if colour := set_aside_colour(scene, key):
            return colour
        return theme.foreground if is_in_use(scene, key) else theme.muted

    def _shortcut(self, event: QKeyEvent) -> Callable[[], object] | None:
        if event.matches(QKeySequence.StandardKey.Copy):
            return self.copy
        if event.matches(QKeySequence.StandardKey.Paste):
            return self.paste
        commands: dict[int, Callable[[], None]] = {
            Qt.Key.Key_Space: self.toggle_selected,
            Qt.Key.Key_Delete: self.delete_selected,
            Qt.Key.Key_Insert: self.add_pick,
        }
        return commands.get(event.key())

    def _emit(self, picks: Sequence[Pick], name: str) -> None:
        self.intents.picks_edited.emit(tuple(picks), name)

    def _toggle(self, keys: Collection[int]) -> None:
        if keys:
            picks = self.scene.picks
            used = not any(picks[key].used for key in keys)
            picks = tuple(replace(p, used=used) if i in keys else p for i, p in enumerate(picks))
            self._emit(picks, tr("Use picks") if used else tr("Drop picks"))


def _summary(scene: Scene) -> str:
    if len(scene.selected_picks) == 1:
        (key,) = scene.selected_picks
        if key < len(scene.picks) and (why := remark(scene, key)):
            return f"{pick_name(scene.picks[key])}: {why}"
    if not scene.picks:
        return ""
    keys = range(len(scene.picks))
    used = scene.fit.used.sum() if scene.fit else sum(is_in_use(scene, key) for key in keys)
    parts = [tr("Picks used: {used} of {count}", used=used, count=len(scene.picks))]
    if scene.fit is not None:
        uses = Counter(use for note in scene.fit.remarks if (use := why_set_aside(note)))
        parts += [f"{set_aside_title(use)}: {count}" for use, count in sorted(uses.items())]
    return " · ".join(parts)
