"""The manual's Markdown pages, shown offline."""

import posixpath
import re
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QTextBrowser, QVBoxLayout

from hypodesk.gui.labels import named
from hypodesk.gui.workers import Lane
from hypodesk.language import current_language
from hypodesk.messages import tr

CONTENTS = "index.md"
_MARGIN_PX = 16


def tutorial_page() -> str:
    return "tutorial.es.md" if current_language() == "es" else "tutorial.md"


def anchor_of(heading: str) -> str:
    """As code forges name a heading, so that one link serves there and here."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def _read(folder: Traversable, prefix: str = "") -> dict[str, bytes]:
    found = {}
    for entry in folder.iterdir():
        if entry.is_dir():
            found.update(_read(entry, f"{prefix}{entry.name}/"))
        elif entry.name.endswith((".md", ".png")):
            found[prefix + entry.name] = entry.read_bytes()
    return found


class ManualBrowser(QTextBrowser):
    """Keeps its own history, since Qt's would read each page on the GUI thread."""

    turned = Signal()

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setObjectName("manual_browser")
        self.page = ""
        self.visited: list[tuple[str, int]] = []  # each page left, and how far it was scrolled
        self._files: dict[str, bytes] = {}
        self._pictures: dict[str, QImage] = {}
        self._lane = Lane(self)
        self.anchorClicked.connect(self._follow)

    def go(self, page: str, anchor: str = "") -> None:
        if not self._files:
            self._lane.submit(
                lambda: _read(files("hypodesk.manual")),
                lambda found: self._take(found, page, anchor),
                lambda error: self.setPlainText(
                    tr("The manual could not be read: {reason}", reason=str(error))
                ),
            )
            return
        if self.page and (page != self.page or anchor):
            self.visited.append((self.page, self.verticalScrollBar().value()))
        self._show(page)
        self._scroll_to(anchor)

    def _scroll_to(self, anchor: str) -> None:
        for block in self._blocks():
            if anchor and block.blockFormat().headingLevel() and anchor_of(block.text()) == anchor:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top))
                break

    def go_back(self) -> None:
        page, scrolled = self.visited.pop()
        self._show(page)
        self.verticalScrollBar().setValue(scrolled)

    def loadResource(self, kind: int, name: QUrl | str) -> QImage | None:
        path = self._beside(QUrl(name).path())
        if path not in self._files:
            return None
        picture = self._pictures[QUrl(name).toString()] = QImage.fromData(self._files[path])
        return self._fitted(picture)

    def resizeEvent(self, event: QResizeEvent) -> None:
        for name, picture in self._pictures.items():
            kind = QTextDocument.ResourceType.ImageResource
            self.document().addResource(kind, QUrl(name), self._fitted(picture))
        super().resizeEvent(event)

    def _take(self, found: dict[str, bytes], page: str, anchor: str) -> None:
        self._files = found
        self._show(page)
        self._scroll_to(anchor)

    def _follow(self, link: QUrl) -> None:
        if link.isRelative():
            self.go(self._beside(link.path()) if link.path() else self.page, link.fragment())
        else:
            QDesktopServices.openUrl(link)

    def _beside(self, path: str) -> str:
        return posixpath.normpath(posixpath.join(posixpath.dirname(self.page), path))

    def _fitted(self, picture: QImage) -> QImage:
        ratio = self.devicePixelRatioF()
        width = min(picture.width(), max(self.viewport().width() - 2 * _MARGIN_PX - 4, 100))
        smooth = Qt.TransformationMode.SmoothTransformation
        fitted = picture.scaledToWidth(round(width * ratio), smooth)
        fitted.setDevicePixelRatio(ratio)
        return fitted

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _show(self, page: str) -> None:
        self.page, self._pictures = page, {}
        self.clear()  # and with it the pictures, which were fitted to another width
        if page in self._files:
            self.setMarkdown(self._files[page].decode("utf-8"))
            self._space_out()
        else:
            self.setPlainText(tr("The manual has no page {page}.", page=page))
        self.document().size()  # lays the page out, so that it can be scrolled at once
        self.verticalScrollBar().setValue(0)
        self.turned.emit()

    def _space_out(self) -> None:
        editing = QTextCursor(self.document())
        editing.beginEditBlock()
        self.document().setDocumentMargin(_MARGIN_PX)
        for block in self._blocks():
            form = block.blockFormat()
            form.setNonBreakableLines(False)
            if form.headingLevel():
                form.setTopMargin(16)
                form.setBottomMargin(6)
            QTextCursor(block).setBlockFormat(form)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                grid = frame.format()
                grid.setCellPadding(4)
                grid.setBorder(0)
                grid.setTopMargin(6)
                grid.setBottomMargin(6)
                frame.setFormat(grid)
        editing.endEditBlock()


class ManualWindow(QDialog):
    """It has no parent, which would keep it in front of the window that it describes."""

    def __init__(self) -> None:
        super().__init__(f=Qt.WindowType.Window)
        self.setObjectName("manual_window")
        self.setWindowTitle(tr("Manual"))
        self.browser = browser = ManualBrowser()
        row = QHBoxLayout()
        back = named("manual_back", QPushButton(tr("Back")))
        contents = named("manual_contents", QPushButton(tr("Contents")))
        for button in (back, contents):
            button.setAutoDefault(False)
            row.addWidget(button)
        row.addStretch()
        back.setEnabled(False)
        back.clicked.connect(browser.go_back)
        contents.clicked.connect(lambda: browser.go(CONTENTS))
        browser.turned.connect(lambda: back.setEnabled(bool(browser.visited)))
        column = QVBoxLayout(self)
        column.addLayout(row)
        column.addWidget(browser)
        browser.setFocus()
        self.resize(900, 640)
