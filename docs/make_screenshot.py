"""Make the pictures in docs/images by taking the tutorial in the real window, in each language.

Run `python docs/make_screenshot.py`. It needs no display, and leaves your preferences alone.
"""

import os
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent / "tests"))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def take_tutorial(folder: Path, suffix: str) -> None:
    from PySide6.QtWidgets import QApplication, QWidget

    from hypodesk.gui.workers import workers_are_running
    from hypodesk.workspace.methods import METHOD_TITLES
    from support.analyst import Analyst, open_window, wait_until

    window = open_window(folder, size=(1366, 768))
    analyst, tab = Analyst(window), window.locate_tab

    def save(name: str, widget: QWidget) -> None:
        window.grab()  # the map asks for its relief and towns when it is drawn
        wait_until(lambda: not (analyst.canvas("map").loading or workers_are_running()))
        analyst.settle()
        QApplication.processEvents()
        path = DOCS / "images" / f"{name}{suffix}.png"
        if not widget.grab().save(str(path)):
            sys.exit(f"{path} could not be written.")

    analyst.open_lima()
    analyst.find("confirmation").hide()
    analyst.locate()
    save("lima", window)

    tab.docks["compare"].raise_()
    solutions = tab.panels["compare"].solutions
    neic = next(i for i, other in enumerate(analyst.scene.others) if other.agency == "NEIC")
    solutions.selectRow(solutions.keys.index(neic))
    save("compare", tab.docks["compare"])

    analyst.choose("method", str(METHOD_TITLES["posterior"]))
    tab.docks["iterations"].raise_()
    tab.panels["map"].frame_epicentre()
    save("posterior", window)
    window.shut_down()
    window.close()
    window.preferences.store.sync()


def main() -> None:
    from hypodesk.gui.app import create_application
    from hypodesk.language import LANGUAGES, use_language

    create_application()
    for language in sys.argv[1:] or LANGUAGES:
        use_language(language)
        with tempfile.TemporaryDirectory() as folder:
            take_tutorial(Path(folder), "" if language == "en" else f".{language}")


if __name__ == "__main__":
    main()
