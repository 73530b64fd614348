"""The toolbar: the commands used on every event, and the choices that change most often."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QSizePolicy, QToolBar, QToolButton, QWidget

from hypodesk.earth.layers import MAX_VP, LayeredModel, half_space
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.named import model_title, model_titles
from hypodesk.gui.actions import Actions
from hypodesk.gui.labels import named
from hypodesk.gui.model_loader import ModelLoader
from hypodesk.gui.number_box import NumberBox
from hypodesk.gui.plot import plain
from hypodesk.location.settings import MAX_DEPTH_KM
from hypodesk.messages import tr
from hypodesk.workspace.changes import SetDelays
from hypodesk.workspace.methods import (
    METHOD_HINTS,
    METHOD_TITLES,
    NORM_HINTS,
    PHASE_TITLES,
    norm_title,
)
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.setup import Setup
from hypodesk.workspace.workspace import Workspace

_WIDEST_LIST = 150  # pixels; an open list is as wide as its longest entry
_ROOMY = 1600  # from this width of window, a model's name may take twice that


class Toolbar(QToolBar):
    def __init__(self, actions: Actions, workspace: Workspace, loader: ModelLoader) -> None:
        super().__init__(tr("Toolbar"))
        self.setObjectName("toolbar")
        self.setMovable(False)
        self.setIconSize(QSize(18, 18))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._workspace, self._loader = workspace, loader
        self._scene = Scene()
        self._shown: tuple[object, ...] = ()
        self._showing = False
        self._was_fitted = False  # the half-space's Vp, which another model switches off
        self._listed: list[VelocityModel] = []  # the Model list's rows above the named ones

        opener = self._add_button(actions.open)
        examples = self._add_button(actions.examples.menuAction())
        examples.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.addSeparator()
        self._add_choices()
        self._add_button(actions.settings, labelled=False)
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spacer)
        self._add_button(actions.locate).setAutoRaise(False)
        self._add_button(actions.stop, labelled=False)
        self.addSeparator()
        self._add_button(actions.undo, labelled=False)
        self._add_button(actions.redo, labelled=False)
        # In the order in which they give up their words where the screen is too narrow.
        self._shrinkable = examples, opener, self._add_button(actions.accept)

    def show_scene(self, scene: Scene) -> None:
        self._scene = scene
        contents = self._workspace.contents
        shown = contents.setup, contents.models, contents.delays, scene.model, self._loader.loading
        if shown == self._shown:
            return
        self._shown, self._showing, setup = shown, True, contents.setup
        self._list_models(setup.chosen, contents.models)
        self._delays.setText(tr("Delays: {count}", count=len(contents.delays)))
        self._delays_action.setVisible(bool(contents.delays))
        layers = setup.chosen if isinstance(setup.chosen, LayeredModel) else None
        self._round_action.setVisible(layers is not None)
        self._round.setChecked(layers is not None and layers.spherical)
        settings, uniform = setup.settings, setup.chosen is None
        if uniform:
            self._was_fitted = settings.fit_vp
        fitted_vp = scene.model.half_space_vp if settings.fit_vp and scene.model else None
        self._vp.setValue(fitted_vp or setup.uniform.vp[0])
        self._vp.setEnabled(not settings.fit_vp)
        self._vpvs.setValue(setup.vpvs)
        self._fit_vp.setChecked(settings.fit_vp)
        for action in self._half_space_only:
            action.setVisible(uniform)
        self._method.setCurrentIndex(self._method.findData(settings.method))
        if self._norm.findData(settings.norm) < 0:
            self._norm.addItem(norm_title(settings.norm), settings.norm)
        self._norm.setCurrentIndex(self._norm.findData(settings.norm))
        self._norm.setEnabled(settings.method != "published")
        self._phases.setCurrentIndex(self._phases.findData(settings.phases))
        self._fix_depth.setChecked(settings.fix_depth_km is not None)
        self._depth_action.setVisible(settings.fix_depth_km is not None)
        self._depth.setValue(settings.fix_depth_km or 0.0)
        self._showing = False
        self._fit_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_width()
        super().resizeEvent(event)

    def _fit_width(self) -> None:
        roomy = self.window().width() >= _ROOMY
        _fit_list(self._model, 2 * _WIDEST_LIST if roomy else _WIDEST_LIST)
        for button in self._shrinkable:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for button in self._shrinkable:
            if self.sizeHint().width() > self.window().width():
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)

    def _list_models(self, chosen: VelocityModel | None, opened: tuple[VelocityModel, ...]) -> None:
        """The half-space, the models that were opened, then the named ones, which carry a name."""
        box, titles = self._model, model_titles()
        self._listed = [self._setup.uniform, *opened]
        flat = [_flat(model) for model in opened]
        name, row = self._loader.loading, 0
        if chosen is not None and _flat(chosen) in flat:
            row = 1 + flat.index(_flat(chosen))
        elif chosen is not None and chosen.name in titles:
            name = name or chosen.name
        elif chosen is not None:
            row = len(self._listed)
            self._listed.append(chosen)
        box.clear()
        box.addItems(
            [tr("Half-space"), *(model_title(m.name) or tr("Layers") for m in self._listed[1:])]
        )
        box.insertSeparator(box.count())
        for key, title in titles.items():
            box.addItem(str(title), key)
        box.setCurrentIndex(box.findData(name) if name else row)
        box.setToolTip(plain(tr("Velocity model: {name}", name=box.currentText())))

    def _add_button(self, action: QAction, labelled: bool = True) -> QToolButton:
        button = named(f"{action.objectName()}_button", QToolButton())
        button.setDefaultAction(action)
        button.setAutoRaise(True)
        button.setIconSize(self.iconSize())
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if labelled:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.addWidget(button)
        return button

    def _add_choices(self) -> None:
        self._model = self._add_list("model", tr("Velocity model"), {})
        self._round = named("round_earth", QCheckBox(tr("Round earth")))
        self._round.setToolTip(tr("Bend the layers into shells, for stations beyond about 200 km"))
        self._round_action = self.addWidget(self._round)
        self._vp = NumberBox("vp", 0.1, MAX_VP, 2, 0.1)
        self._vp.setPrefix("Vp ")
        self._vp.setToolTip(tr("P velocity of the half-space, in km/s"))
        self._vpvs = NumberBox("vpvs", 1.01, 5.0, 3, 0.01)
        self._vpvs.setPrefix("Vp/Vs ")
        self._fit_vp = named("fit_vp", QCheckBox(tr("Fit Vp")))
        self._fit_vp.setToolTip(tr("Find the Vp that fits this event's picks best"))
        self._half_space_only = [self.addWidget(w) for w in (self._vp, self._vpvs, self._fit_vp)]
        self._add_delays()
        self.addSeparator()
        self._method = self._add_list("method", tr("Method"), METHOD_TITLES, METHOD_HINTS)
        norms = {norm: norm_title(norm) for norm in NORM_HINTS}
        self._norm = self._add_list("norm", tr("Norm"), norms, NORM_HINTS)
        self._phases = self._add_list("phases", tr("Phases"), PHASE_TITLES)
        self._fix_depth = named("fix_depth", QCheckBox(tr("Fix depth")))
        self.addWidget(self._fix_depth)
        self._depth = NumberBox("fixed_depth", -9.0, MAX_DEPTH_KM, 1, 1.0, "km")
        self._depth_action = self.addWidget(self._depth)
        for box in (self._round, self._fit_vp, self._fix_depth):
            box.setFocusPolicy(Qt.FocusPolicy.TabFocus)

        self._model.currentIndexChanged.connect(self._choose_model)
        self._vp.valueChanged.connect(lambda vp: self._set_half_space(vp, self._setup.vpvs))
        self._vpvs.valueChanged.connect(
            lambda r: self._set_half_space(self._setup.uniform.vp[0], r)
        )
        self._fit_vp.toggled.connect(lambda on: self._set(tr("Fit Vp"), fit_vp=on))
        self._round.toggled.connect(self._set_round)
        self._method.currentIndexChanged.connect(
            lambda: self._set(tr("Method"), method=self._method.currentData())
        )
        self._norm.currentIndexChanged.connect(
            lambda: self._set(tr("Norm"), norm=self._norm.currentData())
        )
        self._phases.currentIndexChanged.connect(
            lambda: self._set(tr("Phases"), phases=self._phases.currentData())
        )
        self._fix_depth.toggled.connect(self._toggle_fixed_depth)
        self._depth.valueChanged.connect(lambda km: self._set(tr("Fix depth"), fix_depth_km=km))

    def _add_delays(self) -> None:
        self._delays = button = named("delays", QToolButton(autoRaise=True))
        button.setToolTip(tr("Station delays are in force. The Structure tab lists and maps them."))
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        clear = QAction(tr("Clear delays"), button)
        clear.triggered.connect(lambda: self._workspace.edit(clear.text(), SetDelays({})))
        button.addAction(clear)
        self._delays_action = self.addWidget(button)

    def _add_list(
        self,
        name: str,
        tip: str,
        choices: Mapping[str, object],
        hints: Mapping[str, object] | None = None,
    ) -> QComboBox:
        box = named(name, QComboBox())
        box.setToolTip(tip)
        box.setAccessibleName(tip)
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for value, text in choices.items():
            box.addItem(str(text), value)
            if hints:
                box.setItemData(box.count() - 1, str(hints[value]), Qt.ItemDataRole.ToolTipRole)
        _fit_list(box)
        self.addWidget(box)
        return box

    @property
    def _setup(self) -> Setup:
        return self._workspace.contents.setup

    def _choose_model(self, index: int) -> None:
        if self._showing:
            return
        if name := self._model.itemData(index):
            self._loader.load(name)
        else:
            setup = self._setup.with_model(self._listed[index])
            if index == 0:
                setup = setup.with_settings(None, fit_vp=self._was_fitted)
            self._loader.cancel()
            self._edit(setup, tr("Velocity model"))

    def _set_round(self, spherical: bool) -> None:
        if isinstance(layers := self._setup.chosen, LayeredModel):
            model = replace(layers, spherical=spherical)
            self._edit(self._setup.with_model(model), tr("Round earth"))

    def _set_half_space(self, vp: float, vpvs: float) -> None:
        self._edit(self._setup.with_model(half_space(vp, vpvs)), tr("Velocity model"))

    def _toggle_fixed_depth(self, fixed: bool) -> None:
        trial = self._scene.trial
        self._depth.blockSignals(True)
        self._depth.setValue(trial.depth_km if trial else 10.0)  # the box rounds and bounds it
        self._depth.blockSignals(False)
        self._set(tr("Fix depth"), fix_depth_km=self._depth.value() if fixed else None)

    def _set(self, name: str, **settings: Any) -> None:
        if not self._showing:
            self._workspace.edit_settings(name, **settings)

    def _edit(self, setup: Setup, name: str) -> None:
        if not self._showing:
            self._workspace.edit_setup(setup, name)


def _flat(model: VelocityModel) -> VelocityModel:
    return replace(model, spherical=False) if isinstance(model, LayeredModel) else model


def _fit_list(box: QComboBox, most_px: int = _WIDEST_LIST) -> None:
    measure = box.fontMetrics().horizontalAdvance
    widest = max((measure(box.itemText(i)) for i in range(box.count())), default=0)
    box.setFixedWidth(min(widest + 32, most_px))
    box.view().setMinimumWidth(widest + 40)
    box.setMaxVisibleItems(20)
