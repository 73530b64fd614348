"""What the window asks about projects. None of these waits: each answer has its callback."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from hypodesk.gui.labels import named
from hypodesk.messages import tr
from hypodesk.workspace.project.database import SUFFIX

Step = Callable[[], object]
_Role = QMessageBox.ButtonRole


def pop_up(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def choose_name(
    parent: QWidget, suggestion: Path, chosen: Callable[[Path], object], cancelled: Step
) -> None:
    kinds = tr("hypodesk projects") + f" (*{SUFFIX})"
    dialog = QFileDialog(parent, tr("Save the project as"), str(suggestion), kinds)
    dialog.setObjectName("save_dialog")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(SUFFIX)
    dialog.fileSelected.connect(lambda name: chosen(Path(name)))
    dialog.rejected.connect(cancelled)
    pop_up(dialog)


def ask_about_untitled(
    parent: QWidget, save_as: Step, keep: Step, discard: Step, cancelled: Step
) -> None:
    text = tr(
        "This project has no name yet. If you keep it for later, the welcome page will offer it."
    )
    answers = [
        ("answer_save_as", tr("Save as…"), _Role.AcceptRole, save_as),
        ("answer_keep", tr("Keep for later"), _Role.AcceptRole, keep),
        ("answer_discard", tr("Discard"), _Role.DestructiveRole, discard),
    ]
    _ask(parent, text, answers, cancelled)


def ask_after_failure(
    parent: QWidget, failure: str, save_as: Step, abandon: Step, cancelled: Step
) -> None:
    text = tr("{failure} Your latest changes are only in this window.", failure=failure)
    answers = [
        ("answer_save_as", tr("Save elsewhere…"), _Role.AcceptRole, save_as),
        ("answer_lose", tr("Lose those changes"), _Role.DestructiveRole, abandon),
    ]
    _ask(parent, text, answers, cancelled)


def confirm_discard(parent: QWidget, discard: Step) -> None:
    answers = [("answer_discard", tr("Discard"), _Role.DestructiveRole, discard)]
    _ask(
        parent, tr("Discard this untitled work? It cannot be brought back."), answers, lambda: None
    )


def _ask(
    parent: QWidget, text: str, answers: Sequence[tuple[str, str, _Role, Step]], cancelled: Step
) -> None:
    box = named("project_question", QMessageBox(parent, icon=QMessageBox.Icon.Warning))
    box.setWindowTitle("hypodesk")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    steps = {}
    for name, label, role, step in (
        *answers,
        ("answer_cancel", tr("Cancel"), _Role.RejectRole, cancelled),
    ):
        button = named(name, box.addButton(label, role))
        steps[name] = step
        if role != _Role.DestructiveRole and box.defaultButton() is None:
            box.setDefaultButton(button)

    def answered() -> None:
        button = box.clickedButton()
        steps[button.objectName() if button else "answer_cancel"]()

    box.finished.connect(answered)
    pop_up(box)
