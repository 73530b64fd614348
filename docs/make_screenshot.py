"""Make docs/images/lima.png: the real window, with the Lima example located.

Run `python docs/make_screenshot.py`. It needs no display, and leaves your preferences alone.
"""

import os
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent / "tests"))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def main() -> None:
    from hypodesk.catalog.bounds import Bounds
    from hypodesk.gui.app import create_application
    from hypodesk.gui.workers import workers_are_running
    from support.analyst import Analyst, open_window, wait_until

    app = create_application()
    with tempfile.TemporaryDirectory() as folder:
        window = open_window(Path(folder), size=(1366, 768))
        analyst = Analyst(window)
        analyst.open_lima()
        analyst.click("notice_dismiss")
        analyst.locate()
        analyst.canvas("map").frame(Bounds(-13.9, -11.5, -77.8, -75.2))
        window.grab()  # the map asks for its relief and towns when it is drawn
        wait_until(lambda: not (analyst.canvas("map").loading or workers_are_running()))
        app.processEvents()
        path = DOCS / "images" / "lima.png"
        if not window.grab().save(str(path)):
            sys.exit(f"{path} could not be written.")
        window.close()
        window.preferences.store.sync()


if __name__ == "__main__":
    main()
