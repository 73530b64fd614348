import os
import threading

import pytest

from hypodesk.language import use_language

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("HYPODESK_LANGUAGE", "en")


@pytest.fixture(autouse=True)
def chosen_language():
    """Whatever a test switches to, the next starts afresh."""
    use_language(os.environ["HYPODESK_LANGUAGE"])


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    # Qt's own threads show as dummies once they have run Python.
    new = [t for t in set(threading.enumerate()) - before if "Dummy" not in type(t).__name__]
    for thread in new:
        thread.join(timeout=5)
    assert [thread.name for thread in new if thread.is_alive()] == []
