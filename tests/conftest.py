import os
import threading

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    # Qt's own threads show as dummies once they have run Python.
    new = [t for t in set(threading.enumerate()) - before if "Dummy" not in type(t).__name__]
    for thread in new:
        thread.join(timeout=5)
    assert [thread.name for thread in new if thread.is_alive()] == []
