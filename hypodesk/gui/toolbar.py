"""The toolbar: the commands used on every event, and the choices that change most often."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QComboBox, QSizePolicy, QToolBar, QToolButton, QWidget

from hypodesk.earth.layers import MAX_VP, half_space
from hypodesk.gui.actions import Actions
from hypodesk.gui.labels import named
from hypodesk.gui.number_box import NumberBox
from hypodesk.location.settings import MAX_DEPTH_KM
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.setup import Setup
from hypodesk.workspace.workspace import Workspace


class Toolbar(QToolBar):
    def __init__(self, actions: Actions, workspace: Workspace) -> None:
        super().__init__(tr("Toolbar"))
        self.setObjectName("toolbar")
        self.setMovable(False)
        self.setIconSize(QSize(18, 18))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._workspace = workspace
        self._scene = Scene()
        self._shown: tuple[object, ...] = ()
        self._showing = False

        self._add_button(actions.open)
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
        self._add_button(actions.accept)

    def show_scene(self, scene: Scene) -> None:
        self._scene = scene
        contents = self._workspace.contents
        if (contents.setup, contents.models, scene.model) == self._shown:
            return
        self._shown = setup, models, _ = contents.setup, contents.models, scene.model
        self._showing = True
        self._model.clear()
        self._model.addItems([tr("Half-space"), *(m.name or tr("Layers") for m in models)])
        self._model.setCurrentIndex(models.index(setup.chosen) + 1 if setup.chosen else 0)
        settings, uniform = setup.settings, setup.chosen is None
        fitted_vp = scene.model.half_space_vp if settings.fit_vp and scene.model else None
        self._vp.setValue(fitted_vp or setup.uniform.vp[0])
        self._vp.setEnabled(not settings.fit_vp)
        self._vpvs.setValue(setup.vpvs)
        self._fit_vp.setChecked(settings.fit_vp)
        for action in self._half_space_only:
            action.setVisible(uniform)
        self._method.setCurrentIndex(self._method.findData(settings.method))
        self._phases.setCurrentIndex(self._phases.findData(settings.phases))
        self._fix_depth.setChecked(settings.fix_depth_km is not None)
        self._depth_action.setVisible(settings.fix_depth_km is not None)
        self._depth.setValue(settings.fix_depth_km or 0.0)
        self._showing = False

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
        self._model.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._model.setMaximumWidth(220)
        self._vp = NumberBox("vp", 0.1, MAX_VP, 2, 0.1)
        self._vp.setPrefix("Vp ")
        self._vp.setToolTip(tr("P velocity of the half-space, in km/s"))
        self._vpvs = NumberBox("vpvs", 1.01, 5.0, 3, 0.01)
        self._vpvs.setPrefix("Vp/Vs ")
        self._fit_vp = named("fit_vp", QCheckBox(tr("Fit Vp")))
        self._fit_vp.setToolTip(tr("Find the Vp that fits this event's picks best"))
        self._half_space_only = [self.addWidget(w) for w in (self._vp, self._vpvs, self._fit_vp)]
        self.addSeparator()
        methods = {"geiger": tr("Least squares"), "published": tr("As published")}
        self._method = self._add_list("method", tr("Method"), methods)
        phases = {"PS": tr("P and S"), "P": tr("P only"), "S": tr("S only")}
        self._phases = self._add_list("phases", tr("Phases"), phases)
        self._fix_depth = named("fix_depth", QCheckBox(tr("Fix depth")))
        self.addWidget(self._fix_depth)
        self._depth = NumberBox("fixed_depth", -9.0, MAX_DEPTH_KM, 1, 1.0, "km")
        self._depth_action = self.addWidget(self._depth)
        for box in (self._fit_vp, self._fix_depth):
            box.setFocusPolicy(Qt.FocusPolicy.TabFocus)

        self._model.currentIndexChanged.connect(self._choose_model)
        self._vp.valueChanged.connect(lambda vp: self._set_half_space(vp, self._setup.vpvs))
        self._vpvs.valueChanged.connect(
            lambda r: self._set_half_space(self._setup.uniform.vp[0], r)
        )
        self._fit_vp.toggled.connect(lambda on: self._set(tr("Fit Vp"), fit_vp=on))
        self._method.currentIndexChanged.connect(self._choose_method)
        self._phases.currentIndexChanged.connect(
            lambda: self._set(tr("Phases"), phases=self._phases.currentData())
        )
        self._fix_depth.toggled.connect(self._toggle_fixed_depth)
        self._depth.valueChanged.connect(lambda km: self._set(tr("Fix depth"), fix_depth_km=km))

    def _add_list(self, name: str, tip: str, choices: dict[str, str]) -> QComboBox:
        box = named(name, QComboBox())
        box.setToolTip(tip)
        box.setAccessibleName(tip)
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for value, text in choices.items():
            box.addItem(text, value)
        self.addWidget(box)
        return box

    @property
    def _setup(self) -> Setup:
        return self._workspace.contents.setup

    def _choose_model(self, index: int) -> None:
        if not self._showing:
            models = (self._setup.uniform, *self._workspace.contents.models)
            self._edit(self._setup.with_model(models[index]), tr("Velocity model"))

    def _set_half_space(self, vp: float, vpvs: float) -> None:
        self._edit(self._setup.with_model(half_space(vp, vpvs)), tr("Velocity model"))

    def _choose_method(self) -> None:
        self._edit(self._setup.with_method(self._method.currentData()), tr("Method"))

    def _toggle_fixed_depth(self, fixed: bool) -> None:
        trial = self._scene.trial
        self._depth.blockSignals(True)
        self._depth.setValue(trial.depth_km if trial else 10.0)  # the box rounds and bounds it
        self._depth.blockSignals(False)
        self._set(tr("Fix depth"), fix_depth_km=self._depth.value() if fixed else None)

    def _set(self, name: str, **settings: Any) -> None:
        self._edit(replace(self._setup, settings=replace(self._setup.settings, **settings)), name)

    def _edit(self, setup: Setup, name: str) -> None:
        if not self._showing:
            self._workspace.edit_setup(setup, name)
