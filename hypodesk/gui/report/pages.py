"""Setting the report on A4 pages. It uses no widget, so it can run in a worker."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise

from PySide6.QtCore import QBuffer, QEventLoop, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)
from shiboken6 import delete

from hypodesk import __version__
from hypodesk.gui.report.figures import Figure
from hypodesk.gui.report.recipe import recipe_tables
from hypodesk.gui.report.tables import Table, result_tables
from hypodesk.gui.theme import LIGHT
from hypodesk.messages import tr
from hypodesk.workspace.bulletin_text import summary
from hypodesk.workspace.scene import Scene

_DPI = 96
_FOOTER_PX = 26
_FIGURES_PX = 644  # a row of them
_IMAGE = "\ufffc"  # what stands for one in a document's text
_SHORT_PX = 400  # a section up to this long is never split
_ROOM_PX = 130  # a longer one starts a page unless this much of it fits
_MANY_COLUMNS = 8  # so many fit only in smaller type, with units below the headings
_GAPS_PX = {"<": 4, ">": 22}  # by the side of the column before
_STYLE = f"""
h1 {{ font-size: 20px; margin-bottom: 8px }}
h2 {{ font-size: 13px; color: {LIGHT.accent}; margin-top: 14px; margin-bottom: 4px }}
p {{ margin-top: 3px; margin-bottom: 3px }}
th {{ background-color: {LIGHT.grid} }}
td, th {{ padding: 2px 4px }}
"""


def report_html(scene: Scene, figures: Sequence[Figure]) -> str:
    location = scene.location
    assert location is not None
    parts = [f"<h1>{escape(_title(scene))}</h1><table cellspacing=0>"]
    for name, value in summary(location, scene.settings):
        parts.append(f"<tr><td><b>{escape(name)}</b></td><td>{escape(value)}</td></tr>")
    parts.append("</table>")
    notes = [*location.solution.notes]
    if scene.wadati and scene.wadati.note and not scene.wadati.points:
        notes.append(scene.wadati.note)  # why there is no plot
    if notes:
        parts.append(f"<h2>{escape(tr('Notes'))}</h2>")
        parts += [f"<p>{escape(str(note))}</p>" for note in notes]
    parts += _figure_rows(figures)
    for table in (*result_tables(scene, location), *recipe_tables(scene, location)):
        parts += _table(table)
    return "".join(parts)


def report_pdf(scene: Scene, figures: Sequence[Figure]) -> bytes:
    QEventLoop()  # gives this thread the dispatcher that the timers of a text layout ask for
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(_DPI)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(17, 15, 17, 12), QPageLayout.Unit.Millimeter)
    writer.setTitle(_title(scene))
    writer.setCreator(f"hypodesk {__version__}")
    width, height = writer.width(), writer.height() - _FOOTER_PX
    document = _document(scene, figures, writer, QSizeF(width, height))
    context = QAbstractTextDocumentLayout.PaintContext()
    palette = QPalette()
    palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.foreground))
    context.palette = palette
    count = document.pageCount()
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        for page in range(count):
            if page:
                writer.newPage()
            painter.save()
            painter.translate(0, -page * height)
            context.clip = QRectF(0, page * height, width, height)
            painter.setClipRect(context.clip)
            document.documentLayout().draw(painter, context)
            painter.restore()
            painter.setFont(document.defaultFont())
            painter.setPen(QColor(LIGHT.muted))
            footer, low = QRectF(0, height, width, _FOOTER_PX), Qt.AlignmentFlag.AlignBottom
            name = f"hypodesk {__version__} · {scene.event}"
            name = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, width - 80)
            painter.drawText(footer, low, name)
            painter.drawText(footer, low | Qt.AlignmentFlag.AlignRight, f"{page + 1} / {count}")
    delete(document)  # on the thread that owns its timers
    return bytes(buffer.data().data())


def _title(scene: Scene) -> str:
    return tr("Event {event}", event=scene.event)


def _document(
    scene: Scene, figures: Sequence[Figure], writer: QPdfWriter, page: QSizeF
) -> QTextDocument:
    document, font = QTextDocument(), QFont()
    font.setPixelSize(11)
    font.setFeature(QFont.Tag("liga"), 0)  # so that copied text has plain letters
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    document.setDefaultFont(font)
    document.setUseDesignMetrics(True)
    document.setDocumentMargin(0)
    document.setDefaultStyleSheet(_STYLE)
    layout = document.documentLayout()
    layout.setPaintDevice(writer)
    document.setHtml(report_html(scene, figures))
    for index, figure in enumerate(figures):
        kind = QTextDocument.ResourceType.ImageResource
        document.addResource(kind, QUrl(f"figure:{index}"), figure.image)
    document.setPageSize(page)
    document.pageCount()  # ends the lazy layout
    for first, *rest in _sections(document):
        top = layout.blockBoundingRect(first).top()
        needed = max(layout.blockBoundingRect(block).bottom() for block in (first, *rest)) - top
        left = page.height() - top % page.height()
        if left < (needed if needed < _SHORT_PX else _ROOM_PX):
            _break_before(QTextCursor(first))
            # Left to itself, Qt lays out only the tables that follow, and loses the rest.
            document.markContentsDirty(0, document.characterCount())
    return document


def _sections(document: QTextDocument) -> list[list[QTextBlock]]:
    """Each heading with the text under it, and each row of figures."""
    sections: list[list[QTextBlock]] = []
    block = document.begin()
    while block.isValid():
        starts_row = block.text().startswith(_IMAGE) and _IMAGE not in block.previous().text()
        if starts_row or block.blockFormat().headingLevel():
            sections.append([])
        if block.text():
            sections[-1].append(block)
        block = block.next()
    return sections


def _break_before(cursor: QTextCursor) -> None:
    before = QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore
    if table := cursor.currentTable():
        frame = table.format()
        frame.setPageBreakPolicy(before)
        table.setFormat(frame)
    else:
        form = cursor.blockFormat()
        form.setPageBreakPolicy(before)
        cursor.setBlockFormat(form)


def _figure_rows(figures: Sequence[Figure]) -> Iterator[str]:
    first = 0
    while first < len(figures):
        across = figures[first].across
        width = _FIGURES_PX // across - 2 * (across - 2)  # less the padding of a third cell
        yield '<table cellspacing=0 style="margin-top: 10px"><tr>'
        for index, (caption, image, _) in enumerate(figures[first : first + across], first):
            height = round(width * image.height() / image.width())
            yield f'<td width={width}><img src="figure:{index}" width={width} '
            yield f"height={height}><br>{escape(caption)}</td>"
        yield "</tr></table>"
        first += across


def _table(table: Table) -> Iterator[str]:
    wide = len(table.sides) >= _MANY_COLUMNS
    # Text that starts just where a number ends needs a gap.
    forms = [
        "align=right" if side == ">" else f'align=left style="padding-left: {_GAPS_PX[before]}px"'
        for before, side in pairwise("<" + table.sides)
    ]

    def text(cell: str, tag: str) -> str:
        if wide and tag == "th":
            return "<br>".join(escape(cell).rsplit(" ", 1))
        return escape(cell) or "&nbsp;"  # an empty last cell takes the next heading's margin

    def cells(row: Sequence[str], tag: str) -> str:
        return "".join(
            f"<{tag} {form}>{text(cell, tag)}</{tag}>"
            for cell, form in zip(row, forms, strict=True)
        )

    yield f"<h2>{escape(table.title)}</h2>"
    if table.rows:
        headings, *rows = table.rows
        yield f'<table width="100%" cellspacing=0 style="font-size: {10 if wide else 11}px">'
        yield f"<thead><tr>{cells(headings, 'th')}</tr></thead>"
        for index, row in enumerate(rows):
            shade = LIGHT.window if index % 2 else LIGHT.background
            yield f'<tr bgcolor="{shade}">{cells(row, "td")}</tr>'
        yield "</table>"
    if table.note:
        yield f"<p>{escape(table.note)}</p>"
