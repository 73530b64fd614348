import gc

import pytest


@pytest.fixture(autouse=True)
def garbage_is_collected_on_the_gui_thread():
    """As in the application: a widget that is collected on a worker thread crashes the process."""
    gc.disable()
    yield
    gc.collect(1)
