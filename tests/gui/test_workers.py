import threading

import pytest

from hypodesk.gui.workers import Lane


@pytest.fixture
def lane(qapp):
    lane = Lane()
    yield lane
    lane.shut_down()


class Gate:
    """A job that begins, then waits until it is let through."""

    def __init__(self):
        self.reached, self.opened = threading.Event(), threading.Event()

    def __call__(self):
        self.reached.set()
        self.opened.wait(5)
        return "gate"


def test_work_runs_off_the_gui_thread_and_reports_on_it(qtbot, lane):
    seen = []
    lane.submit(threading.get_ident, lambda worker: seen.extend([worker, threading.get_ident()]))
    qtbot.waitUntil(lambda: not lane.busy)
    assert seen[0] != seen[1] == threading.get_ident()


@pytest.mark.parametrize(("how", "expected"), [("submit", [2]), ("follow", ["gate", 2])])
def test_the_latest_job_wins(qtbot, lane, how, expected):
    seen, gate, start = [], Gate(), getattr(lane, how)
    start(gate, seen.append)
    assert gate.reached.wait(5)
    start(lambda: 1, seen.append)
    start(lambda: 2, seen.append)
    gate.opened.set()
    qtbot.waitUntil(lambda: not lane.busy)
    assert seen == expected


def test_an_engine_reports_each_record_and_then_its_result(qtbot, lane):
    def engine():
        yield from "abc"
        return 3

    seen = []
    lane.iterate(engine, seen.append, seen.append)
    qtbot.waitUntil(lambda: not lane.busy)
    assert seen == ["a", "b", "c", 3]


def test_a_cancelled_engine_is_not_asked_for_another_record(qtbot, lane):
    gate, asked, seen, closed = Gate(), [], [], threading.Event()

    def engine():
        try:
            yield gate()
            asked.append("again")
        finally:
            closed.set()

    lane.iterate(engine, seen.append, seen.append)
    assert gate.reached.wait(5)
    lane.cancel()
    gate.opened.set()
    assert closed.wait(5)
    qtbot.wait(30)
    assert asked == seen == []


def test_an_error_goes_to_its_callback_or_is_raised_on_the_gui_thread(qtbot, lane):
    errors = []
    lane.submit(lambda: 1 / 0, print, errors.append)
    qtbot.waitUntil(lambda: not lane.busy)
    assert isinstance(errors[0], ZeroDivisionError)
    with qtbot.captureExceptions() as raised:
        lane.submit(lambda: 1 / 0, print)
        qtbot.waitUntil(lambda: not lane.busy)
    assert raised[0][0] is ZeroDivisionError
