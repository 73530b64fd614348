"""Putting a named model in use. A global one first needs its table, which a worker builds."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal

from hypodesk.earth.global_model import GlobalModel
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.named import model_titles, named_model
from hypodesk.gui.workers import Lane, refusal
from hypodesk.messages import tr
from hypodesk.workspace.changes import Change, SetContents
from hypodesk.workspace.inputs import load_engines
from hypodesk.workspace.workspace import Workspace


class ModelLoader(QObject):
    changed = Signal()
    refused = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.loading: str | None = None  # the name of the model that is awaited
        self._workspace = workspace
        self._in_use = workspace.contents.setup.model
        self._lane = Lane(self)
        workspace.subscribe(self._workspace_changed)

    @property
    def activity(self) -> str:
        """For the status bar."""
        if self.loading is None:
            return ""
        return tr(
            "Preparing the travel times of {model}. A global table is built only once, and you can "
            "go on working.",
            model=model_titles()[self.loading],
        )

    def load(self, name: str) -> None:
        self._lane.submit(partial(_prepared, name), self._loaded, self._failed)
        self._await(name)

    def cancel(self) -> None:
        self._lane.cancel()
        self._await(None)

    def shut_down(self) -> None:
        self._lane.shut_down()

    def _workspace_changed(self, changes: Sequence[Change]) -> None:
        """A later choice of model, or another project, wins over the model that is awaited."""
        before, self._in_use = self._in_use, self._workspace.contents.setup.model
        if before is not self._in_use or any(isinstance(c, SetContents) for c in changes):
            self.cancel()
            # A project may come from a computer that had the table, to one that has not.
            if isinstance(model := self._in_use, GlobalModel):
                job = partial(_prepared, model.name)
                self._lane.submit(job, lambda _: self._await(None), self._failed)
                self._await(model.name)

    def _loaded(self, model: VelocityModel) -> None:
        setup = self._workspace.contents.setup
        self._await(None)
        self._workspace.edit_setup(setup.with_model(model), tr("Velocity model"))

    def _failed(self, error: Exception) -> None:
        self._await(None)
        self.refused.emit(str(refusal(error)))

    def _await(self, name: str | None) -> None:
        if name != self.loading:
            self.loading = name
            self.changed.emit()


def _prepared(name: str) -> VelocityModel:
    load_engines()
    model = named_model(name)
    _ = model.arrays
    return model
