"""Work off the window's thread."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal

from planner.base.errors import Cancelled
from planner.base.progress import Progress, interruptible

_window_is_idle = threading.Event()
_window_is_idle.set()


@contextmanager
def right_of_way() -> Iterator[None]:
    """Have workers pause at their next report of progress.

    Qt lets go of the interpreter's lock in each of a painting's thousands of calls, and a worker that takes it
    each time would stretch milliseconds into a visible stall.
    """
    nested = not _window_is_idle.is_set()
    _window_is_idle.clear()
    try:
        yield
    finally:
        if not nested:
            _window_is_idle.set()


@dataclass
class _Request:
    number: int
    job: Callable[[Progress], Any]
    deliver: Callable[[Any], object]


class Worker(QThread):
    """Runs one job at a time. A newer request replaces a waiting one, and stale answers are dropped.

    The thread lives only while there is work.
    """

    progressed = Signal(float, str)
    failed = Signal(object)
    busy_changed = Signal()
    _answered = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._lock = threading.Lock()
        self._waiting: _Request | None = None
        self._looping = self._closed = False
        self._requested = self._settled = self._void_through = 0
        self._answered.connect(self._settle)

    @property
    def busy(self) -> bool:
        return self._settled < self._requested

    def submit(
        self, job: Callable[[Progress], Any], deliver: Callable[[Any], object], *, interrupt: bool = True
    ) -> None:
        """Without `interrupt` the running job still delivers, so that a stream of previews shows something."""
        if self._closed:
            return
        with self._lock:
            self._void_through = self._requested if interrupt else self._void_through
            self._requested += 1
            self._waiting = _Request(self._requested, job, deliver)
            idle, self._looping = not self._looping, True
        if idle:
            self.wait()  # the last loop may still be on its way out
            self.start()
        self.busy_changed.emit()

    def cancel(self) -> None:
        with self._lock:
            self._waiting, self._void_through, self._settled = None, self._requested, self._requested
        self.busy_changed.emit()

    def close(self) -> None:
        self._closed = True
        self.cancel()
        self.wait()

    def run(self) -> None:
        while True:
            with self._lock:
                request, self._waiting = self._waiting, None
                if request is None:
                    self._looping = False
                    return
            try:
                with interruptible(partial(self._give_way, request.number)):
                    self._answered.emit(request, request.job(self._reporter(request.number)), None)
            except Exception as error:  # all of it goes to the window, which lives on
                self._answered.emit(request, None, error)

    def _give_way(self, number: int) -> None:
        _window_is_idle.wait(0.2)
        if number <= self._void_through:
            raise Cancelled

    def _reporter(self, number: int) -> Progress:
        reported_at = time.monotonic()

        def report(fraction: float, activity: str) -> None:
            nonlocal reported_at
            self._give_way(number)
            if time.monotonic() - reported_at > 0.1:
                reported_at = time.monotonic()
                self.progressed.emit(fraction, activity)

        return report

    def _settle(self, request: _Request, answer: object, error: Exception | None) -> None:
        if request.number <= self._void_through:
            return
        self._settled = request.number
        try:
            if error is None:
                with right_of_way():
                    request.deliver(answer)
            elif not isinstance(error, Cancelled):
                self.failed.emit(error)
        finally:
            self.busy_changed.emit()
