"""Commands on the span, the time zone and the cursor."""

from datetime import UTC, datetime, timedelta

import numpy as np
from PySide6.QtWidgets import QWidget

from planner.astro.civil import instant_of, this_minute, weekend
from planner.events.passes import AOS, LOS, TCA
from planner.model import Span
from ui.desktop.desk import Desk, Pick
from ui.desktop.editors.fields import instant_text
from ui.desktop.editors.questions import Answers, Questions
from ui.desktop.editors.schema import zone_names


class Times:
    def __init__(self, desk: Desk, window: QWidget) -> None:
        self._desk, self._window, self._document = desk, window, desk.document

    def set_span(self, start: datetime | None = None, days: float | None = None) -> None:
        span = self._document.project.span
        start = start or span.start
        self._change_span(start, start + (timedelta(days=days) if days else span.stop - span.start))

    def start_now(self) -> None:
        self.set_span(this_minute())

    def this_weekend(self) -> None:
        self._change_span(*weekend(self._desk.zone))

    def ask_span(self) -> None:
        span, zone = self._document.project.span, self._desk.zone

        def change(answers: Answers) -> None:
            self._change_span(instant_of(answers["Start"], zone), instant_of(answers["Stop"], zone))

        advice = f"Times in {zone}. Words such as “tomorrow 18:00” or “saturday” work too."
        ends = {"Start": instant_text(span.start, zone), "Stop": instant_text(span.stop, zone)}
        Questions(self._window, "Span", "Set", advice, ends, change).open()

    def _change_span(self, start: datetime, stop: datetime) -> None:
        self._document.edit("Change the span", self._document.project.replace(span=Span.of(start=start, stop=stop)))

    def set_zone(self, name: str) -> None:
        self._document.edit("Change the time zone", self._document.project.replace(time_zone=name.strip()))

    def ask_zone(self) -> None:
        def change(answers: Answers) -> None:
            self.set_zone(answers["Zone"])

        question = {"Zone": str(self._desk.zone)}
        Questions(self._window, "Time zone", "Set", "Type a city.", question, change, zone_names()).open()

    def follow_the_clock(self, following: bool) -> None:
        span = self._document.project.span
        if following and not span.start <= datetime.now(UTC) < span.stop:
            self.start_now()
            self._desk.announced.emit("The span now starts at the present; Undo brings the old one back")
        self._desk.clock.set_mode(following=following)

    def step_to_pass(self, direction: int) -> None:
        """Choose the next or the previous pass of the chosen satellite, over the selected stations or any."""
        desk, plan = self._desk, self._desk.plan
        if not (plan and plan.has_satellite(desk.satellite)):
            return
        found = []
        for station in filter(plan.has_station, desk.names("stations") or [each.name for each in plan.stations]):
            rows = plan.pass_rows(desk.satellite, station)
            if len(ahead := np.flatnonzero(direction * (rows[:, TCA] - desk.clock.cursor_s) > 1e-3)):
                row = rows[ahead[0 if direction > 0 else -1]].tolist()
                found.append((row[TCA], Pick(desk.satellite, (station,), row[AOS], row[LOS])))
        if found:
            peak_s, pick = min(found) if direction > 0 else max(found)
            desk.choose(pick, *desk.selection, at_s=peak_s)
