import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QTextDocument
from PySide6.QtWidgets import QPushButton, QTreeWidgetItemIterator

from hypodesk.language import use_language
from support.analyst import wait_until


def open_help(analyst, name):
    analyst.window.findChild(QAction, name).trigger()
    browser = analyst.window.help.manual.browser
    wait_until(lambda: browser.page)
    return browser


def test_links_and_anchors_are_followed_and_retraced(analyst):
    analyst.press("F1")
    browser = analyst.window.help.manual.browser
    wait_until(lambda: browser.page == "index.md")
    browser.anchorClicked.emit(QUrl("formats/tables.md"))
    browser.anchorClicked.emit(QUrl("../workstation.md#panels"))
    assert browser.toPlainText().startswith("The workstation")
    top = browser.cursorForPosition(browser.viewport().rect().topLeft())
    assert top.block().text() == "Panels"
    browser.window().findChild(QPushButton, "manual_back").click()
    assert browser.page == "formats/tables.md"
    browser.anchorClicked.emit(QUrl("absent.md"))
    assert "no page formats/absent.md" in browser.toPlainText()


@pytest.mark.parametrize(("language", "suffix"), [("en", ""), ("es", ".es")])
def test_the_tutorial_is_in_the_language_and_its_pictures_fit(analyst, language, suffix):
    use_language(language)
    try:
        browser = open_help(analyst, "tutorial")
    finally:
        use_language("en")
    assert browser.page == f"tutorial{suffix}.md"
    for width in (900, 600):
        browser.window().resize(width, 600)
        wait_until(lambda width=width: browser.width() < width)
        kind = QTextDocument.ResourceType.ImageResource
        picture = browser.document().resource(kind, QUrl(f"images/lima{suffix}.png"))
        assert width - 120 < picture.width() < browser.viewport().width()


def test_keys_are_those_of_the_commands(analyst):
    analyst.window.commands.stations.setShortcut("F9")
    analyst.window.findChild(QAction, "keys").trigger()
    rows = {
        (row.value().text(0), row.value().text(1))
        for row in QTreeWidgetItemIterator(analyst.find("keys_list"))
    }
    assert {("R, F5", "Locate"), ("F9", "Stations"), ("P", "Pick P at the pointer")} <= rows
