"""Work off the GUI thread.

A worker thread touches nothing of Qt's: it posts to a plain mailbox that the GUI thread empties.
So a window can be destroyed at any moment, and nobody has to wait for a worker to end.
"""

import gc
import threading
from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer

from hypodesk.messages import HypodeskError, Message

Callback = Callable[[Any], object]
Engine = Callable[[], Generator[Any, None, Any]]

_THREAD_NAME = "hypodesk-lane"
_SLOWEST_POLL_MS = 20


@dataclass(eq=False)
class _Job:
    engine: Engine
    on_record: Callback | None
    on_result: Callback
    on_error: Callback | None
    wanted: bool = True


class _Mailbox:
    """All that a lane shares with its thread, which lives only while there is work."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.waiting: _Job | None = None
        self.serving = False
        self.letters: deque[tuple[_Job, str, Any]] = deque()

    def serve(self) -> None:
        while True:
            with self.lock:
                job, self.waiting = self.waiting, None
                if job is None:
                    self.serving = False
                    return
            self.letters.append((job, *self._run(job)))

    def _run(self, job: _Job) -> tuple[str, Any]:
        try:
            records = job.engine()
            while job.wanted:
                self.letters.append((job, "record", next(records)))
            records.close()
        except StopIteration as end:
            return "result", end.value
        except Exception as error:  # noqa: BLE001 - handed to the GUI thread as it is
            return "error", error
        return "stopped", None


class Lane(QObject):
    """Runs one job at a time off the GUI thread, and calls back on it.

    An error without an `on_error` is raised again on the GUI thread.
    """

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._mailbox = _Mailbox()
        self._jobs: list[_Job] = []
        self._open = True
        self._poll = QTimer(self)
        self._poll.setTimerType(Qt.TimerType.PreciseTimer)
        self._poll.timeout.connect(self._deliver)

    @property
    def busy(self) -> bool:
        """Whether a callback is still to come."""
        return any(job.wanted for job in self._jobs)

    def submit(
        self, function: Callable[[], Any], on_result: Callback, on_error: Callback | None = None
    ) -> None:
        """Run a function. Older jobs are superseded, and their results dropped."""
        self.cancel()
        self.follow(function, on_result, on_error)

    def follow(
        self, function: Callable[[], Any], on_result: Callback, on_error: Callback | None = None
    ) -> None:
        """Like `submit`, but a job that has begun still reports: results flow as a hand moves."""

        def engine() -> Generator[Any, None, Any]:
            yield from ()
            return function()

        self._start(_Job(engine, None, on_result, on_error))

    def iterate(
        self,
        engine: Engine,
        on_record: Callback,
        on_result: Callback,
        on_error: Callback | None = None,
    ) -> None:
        """Run the generator that `engine` makes: a call per record, then one with its result."""
        self.cancel()
        self._start(_Job(engine, on_record, on_result, on_error))

    def cancel(self) -> None:
        """Drop every result to come. A generator is not asked for another record."""
        for job in self._jobs:
            job.wanted = False

    def shut_down(self) -> None:
        """Cancel, and take no more work. It does not wait."""
        self._open = False
        self.cancel()
        self._poll.stop()

    def _start(self, job: _Job) -> None:
        if not self._open:
            return
        mailbox = self._mailbox
        with mailbox.lock:
            if mailbox.waiting is not None:
                self._jobs.remove(mailbox.waiting)
            mailbox.waiting = job
            idle, mailbox.serving = not mailbox.serving, True
        self._jobs.append(job)
        if idle:
            threading.Thread(target=mailbox.serve, name=_THREAD_NAME, daemon=True).start()
        if not self._poll.isActive() or self._poll.interval() > 1:
            self._poll.start(1)

    def _deliver(self) -> None:
        letters = self._mailbox.letters
        if not letters:
            self._poll.setInterval(min(self._poll.interval() + 1, _SLOWEST_POLL_MS))
            return
        # Only those here now, so that a fast engine cannot hold the event loop.
        count = len(letters)
        while letters and count:
            count -= 1
            self._open_letter(*letters.popleft())
        if not self._jobs:
            self._poll.stop()

    def _open_letter(self, job: _Job, kind: str, value: Any) -> None:
        if kind != "record":
            self._jobs.remove(job)
        if not job.wanted:
            return
        callback = {"record": job.on_record, "result": job.on_result, "error": job.on_error}[kind]
        if callback is None:
            raise value
        callback(value)


def refusal(error: Exception) -> Message:
    """Why a job refused its input. Any other error is a fault, and is raised again."""
    if not isinstance(error, HypodeskError):
        raise error
    return error.message


def workers_are_running() -> bool:
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())


class GuiThreadCollector(QObject):
    """Collects Python's garbage on the GUI thread only.

    Left to itself the collector runs on whichever thread allocates, and a widget that is destroyed
    on a worker thread crashes the process.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        timer = QTimer(self)
        timer.timeout.connect(self._collect)
        timer.start(500)

    def _collect(self) -> None:
        due = [count > limit for count, limit in zip(gc.get_count(), (700, 20, 20), strict=True)]
        if due[0]:
            gc.collect(2 if due[2] else 1 if due[1] else 0)
