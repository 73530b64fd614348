"""What every plot shares: its context menu, its export, and text that is not markup."""

import html
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QPoint, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QDockWidget, QFileDialog, QMenu, QMessageBox, QWidget

from hypodesk.formats.atomic import replacing
from hypodesk.gui.preferences import Preferences
from hypodesk.gui.theme import colours
from hypodesk.messages import HypodeskError, tr

_PNG_SCALE = 3
_MARGIN_PX = 4  # about the heading


def plain(text: str) -> str:
    """Markup that shows `text` as it is, for a tooltip, a rich label or a pyqtgraph title."""
    escaped = html.escape(text).replace("\n", "<br>")
    # Without a tag Qt would take it for plain text, and show the escapes.
    return f"<span>{escaped}</span>"


def pop_up(menu: QMenu, event: QContextMenuEvent) -> None:
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.popup(event.globalPos())


class Exporter(QWidget):
    """A plot's context menu. An export asks for a file, and writes it off the GUI thread.

    Its parent has the methods `reset_view()` and `draw(painter, target: QRectF)`.
    """

    finished = Signal(str)  # why it failed, or "" once the file is written

    def __init__(self, plot: QWidget) -> None:
        super().__init__(plot)
        self.hide()
        # They head the picture, which leaves the window that told what it was of.
        self.subject = ""  # the event; it also names the file
        self.caption = ""
        self._plot: Any = plot
        self.finished.connect(self._report)

    def menu(self) -> QMenu:
        menu = QMenu(self._plot)
        menu.addAction(tr("Reset the view"), self._plot.reset_view)
        menu.addSeparator()
        menu.addAction(tr("Export as PNG…"), lambda: self._ask("png", tr("PNG image")))
        menu.addAction(tr("Export as SVG…"), lambda: self._ask("svg", tr("SVG drawing")))
        return menu

    def export(self, path: str | Path) -> None:
        """Write SVG if the name ends in .svg, and otherwise PNG."""
        picture = self._svg() if Path(path).suffix.lower() == ".svg" else self._image()
        writer = ThreadPoolExecutor(1, "export")
        writer.submit(lambda: self.finished.emit(_write(Path(path), picture)))
        writer.shutdown(wait=False)

    def _ask(self, suffix: str, kind: str) -> None:
        docks = (each.windowTitle() for each in self._holders() if isinstance(each, QDockWidget))
        name = re.sub(r"[^\w-]+", "_", f"{self.subject[:80]} {next(docks, tr('plot'))}").strip("_")
        preferences = self._preferences()
        suggestion = Path(preferences.folder if preferences else "", f"{name}.{suffix}")
        dialog = QFileDialog(
            self._plot, tr("Export the plot"), str(suggestion), f"{kind} (*.{suffix})"
        )
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(self._export_chosen)
        dialog.open()

    def _export_chosen(self, path: str) -> None:
        if preferences := self._preferences():
            preferences.folder = str(Path(path).parent)
        self.export(path)

    def _holders(self) -> Iterator[QWidget]:
        widget = self._plot
        while (widget := widget.parentWidget()) is not None:
            yield widget

    def _preferences(self) -> Preferences | None:
        """The main window's, even from a dock that floats."""
        return next(filter(None, (getattr(w, "preferences", None) for w in self._holders())), None)

    def _heading(self) -> tuple[str, QRect]:
        text = "   ".join(filter(None, (self.subject, self.caption)))
        room = QRect(_MARGIN_PX, _MARGIN_PX, self._plot.width() - 2 * _MARGIN_PX, 0)
        return text, self._plot.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text)

    def _size(self) -> QSize:
        text, box = self._heading()
        return QSize(self._plot.size() + QSize(0, box.height() + 2 * _MARGIN_PX if text else 0))

    def _image(self) -> QImage:
        image = QImage(self._size() * _PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PNG_SCALE)
        self._paint(QPainter(image))
        return image

    def _svg(self) -> bytes:
        buffer = QBuffer()
        generator = QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setResolution(self._plot.logicalDpiX())
        generator.setSize(self._size())
        generator.setViewBox(QRect(QPoint(), self._size()))
        self._paint(QPainter(generator))
        return bytes(buffer.data().data())

    def _paint(self, painter: QPainter) -> None:
        (text, box), whole = self._heading(), QRect(QPoint(), self._size())
        with painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self._plot.font())
            painter.fillRect(whole, QColor(colours().background))
            painter.translate(0, whole.height() - self._plot.height())
            painter.save()
            self._plot.draw(painter, QRectF(self._plot.rect()))
            painter.restore()
            # Last and on its own ground: SVG may not clip a map to its frame.
            painter.resetTransform()
            whole.setHeight(whole.height() - self._plot.height())
            painter.fillRect(whole, QColor(colours().background))
            painter.setPen(QColor(colours().foreground))
            box.setRight(whole.right())
            painter.drawText(box, Qt.TextFlag.TextWordWrap, text)

    def _report(self, problem: str) -> None:
        if problem:
            box = QMessageBox(self._plot)
            box.setIcon(QMessageBox.Icon.Warning)
            box.setWindowTitle(tr("Export the plot"))
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.setText(problem)
            box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            box.open()


def _write(path: Path, picture: QImage | bytes) -> str:
    if isinstance(picture, QImage):
        buffer = QBuffer()
        picture.save(buffer, "PNG")  # type: ignore[call-overload]
        picture = bytes(buffer.data().data())
    try:
        with replacing(path) as partial:
            partial.write_bytes(picture)
    except HypodeskError as error:
        return str(error.message)
    return ""
