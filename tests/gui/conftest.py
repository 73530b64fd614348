import gc

import pytest

from support.analyst import Analyst, open_window


@pytest.fixture(autouse=True)
def garbage_is_collected_on_the_gui_thread():
    """As in the application: a widget that is collected on a worker thread crashes the process."""
    gc.disable()
    yield
    gc.collect(1)


@pytest.fixture
def start_window(qtbot, tmp_path):
    """Opens a main window; those of one test share their preferences."""
    from hypodesk.workspace.inputs import load_engines

    load_engines()
    windows = []

    def start():
        windows.append(open_window(tmp_path))
        return Analyst(windows[-1])

    yield start
    for window in windows:
        window.shut_down()
        window.close()
        window.deleteLater()


@pytest.fixture
def analyst(start_window):
    return start_window()


@pytest.fixture
def lima(analyst):
    analyst.open_lima()
    return analyst
