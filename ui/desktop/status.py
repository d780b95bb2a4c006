"""The status bar: what the plan holds, the notes' badge, and progress with Cancel."""

import threading
from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar, QToolButton

from planner.base.words import counted
from ui.desktop.desk import Desk
from ui.desktop.widgets import configured, plain_label

_PATIENCE_MS = 250  # quicker work shows no bar, which would only flicker
_MESSAGE_MS = 15_000
_NOUNS = {
    "passes": ("pass", "passes"),
    "mutual": ("mutual window",),
    "eclipses": ("eclipse",),
    "schedule": ("booking",),
}


class Status(QStatusBar):
    def __init__(self, desk: Desk, stop_filling: Callable[[], threading.Event | None]) -> None:
        super().__init__(sizeGripEnabled=False)
        self._desk, self._stop_filling = desk, stop_filling
        self.summary, self.message, self.activity = (plain_label(role=role) for role in ("", "muted", "muted"))
        self.notes, self.cancel = QToolButton(autoRaise=True), QToolButton(autoRaise=True)
        self.bar = configured(QProgressBar(textVisible=False, maximum=1000), maximumWidth=130, maximumHeight=12)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.summary.setContentsMargins(6, 0, 0, 0)
        self.activity.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        for label in (self.summary, self.message, self.activity):
            label.setWordWrap(False)
        for widget in (self.summary, self.notes, self.message, self.activity, self.bar, self.cancel):
            self.addPermanentWidget(widget, widget is self.message)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._fading = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._patience.timeout.connect(self._show_progress)
        self._fading.timeout.connect(self.message.clear)
        self.cancel.clicked.connect(self._cancel)
        self.notes.clicked.connect(desk.notes_wanted)
        desk.announced.connect(self._announce)
        desk.document.replaced.connect(self.message.clear)
        desk.progressed.connect(self._progress)
        desk.compiling.connect(self._say_compiling)
        for signal in (desk.workers_changed, desk.planned):
            signal.connect(self._refresh)
        self.count_notes(0)
        self._refresh()

    def count_notes(self, count: int) -> None:
        self.notes.setText(f"⚠ {counted(count, 'note')}")
        self.notes.setVisible(bool(count))

    def _announce(self, text: str) -> None:
        self.message.setText(text)
        self._fading.start()

    def _progress(self, fraction: float, activity: str) -> None:
        self.bar.setMaximum(1000)
        self.bar.setValue(round(1000 * fraction))
        self.activity.setText(activity)

    def _say_compiling(self) -> None:
        self.bar.setMaximum(0)
        self.activity.setText("Compiling for this machine; this happens once")

    def _working(self) -> bool:
        return any(worker.busy for worker in self._desk.reporting_workers)

    def _refresh(self) -> None:
        desk, parts = self._desk, []
        if desk.whole:
            nouns = {key: noun for key, noun in _NOUNS.items() if key != "mutual" or len(desk.whole.plan.stations) > 1}
            parts = [counted(len(desk.whole.tables[key]), *noun) for key, noun in nouns.items()]
        if not desk.up_to_date:
            parts.append("updating…" if desk.planner.busy or desk.document.draft else "out of date; F5 computes it")
        self.summary.setText(" · ".join(parts))
        if not self._working():
            self._patience.stop()
            # Hidden first: a visible bar repaints the window at once, before all views have heard of the new plan.
            self._show_progress()
            self._progress(0, "")
            self.bar.setMaximum(0)
        elif not self.bar.isVisible() and not self._patience.isActive():
            self._patience.start()
        self.cancel.setText("Stop and keep the best" if self._stop_filling() else "Cancel")

    def _show_progress(self) -> None:
        for widget in (self.activity, self.bar, self.cancel):
            widget.setVisible(self._working())

    def _cancel(self) -> None:
        if stop := self._stop_filling():
            stop.set()
        else:
            for worker in self._desk.reporting_workers:
                worker.cancel()
