"""What every plot shares: its context menu, its export, and text that is not markup."""

import html
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QFileDialog, QMenu, QMessageBox, QWidget

from hypodesk.formats.atomic import replacing
from hypodesk.gui.theme import colours
from hypodesk.messages import HypodeskError, tr

_PNG_SCALE = 3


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
        dialog = QFileDialog(self._plot, tr("Export the plot"), "", f"{kind} (*.{suffix})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(self.export)
        dialog.open()

    def _image(self) -> QImage:
        image = QImage(self._plot.size() * _PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PNG_SCALE)
        self._paint(QPainter(image))
        return image

    def _svg(self) -> bytes:
        buffer = QBuffer()
        generator = QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setResolution(self._plot.logicalDpiX())
        generator.setSize(self._plot.size())
        generator.setViewBox(QRect(self._plot.rect()))
        self._paint(QPainter(generator))
        return bytes(buffer.data().data())

    def _paint(self, painter: QPainter) -> None:
        with painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self._plot.font())
            target = QRectF(self._plot.rect())
            painter.fillRect(target, QColor(colours().background))
            self._plot.draw(painter, target)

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
