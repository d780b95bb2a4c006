"""Commands on the span, the schedule and the satellites that need a question or a background task."""

import threading
from datetime import UTC, datetime, timedelta

import numpy as np
from PySide6.QtWidgets import QWidget

from planner.astro.time import parse_instant, to_tt
from planner.base.errors import InputError
from planner.events.passes import AOS, LOS, TCA
from planner.formats.source import number
from planner.model import Satellite, Span, edits
from planner.plan import compute
from planner.results.decay import fit_drag
from planner.results.schedule import fill_schedule
from planner.schedule.fill import DEFAULT_TIME_LIMIT_S, Filled
from ui.desktop import editing, places
from ui.desktop.desk import Desk, Pick
from ui.desktop.editors import starters
from ui.desktop.editors.fields import instant_text
from ui.desktop.editors.questions import Answers, Questions
from ui.desktop.editors.schema import zone_names


class Planning:
    def __init__(self, desk: Desk, window: QWidget) -> None:
        self._desk, self._window = desk, window
        self.stop_filling: threading.Event | None = None
        desk.tasks.busy_changed.connect(self._forget_the_search)

    def set_span(self, start: datetime | None = None, days: float | None = None) -> None:
        project = self._desk.document.project
        start = start or project.span.start
        length = timedelta(days=days) if days else project.span.stop - project.span.start
        self._desk.document.edit("Change the span", project.replace(span=Span.of(start=start, stop=start + length)))

    def start_now(self) -> None:
        self.set_span(datetime.now(UTC).replace(second=0, microsecond=0))

    def ask_span(self) -> None:
        desk = self._desk

        def change(answers: Answers) -> None:
            span = Span.of(**{end.lower(): parse_instant(text, desk.zone) for end, text in answers.items()})
            desk.document.edit("Change the span", desk.document.project.replace(span=span))

        span = desk.document.project.span
        Questions(
            self._window,
            "Span",
            "Set",
            f"Times in {desk.zone}.",
            {"Start": instant_text(span.start, desk.zone), "Stop": instant_text(span.stop, desk.zone)},
            change,
        ).open()

    def set_zone(self, name: str) -> None:
        self._desk.document.edit("Change the time zone", self._desk.document.project.replace(time_zone=name.strip()))

    def ask_zone(self) -> None:
        Questions(
            self._window,
            "Time zone",
            "Set",
            "Type a city.",
            {"Zone": str(self._desk.zone)},
            lambda answers: self.set_zone(answers["Zone"]),
            zone_names(),
        ).open()

    def follow_the_clock(self, following: bool) -> None:
        span = self._desk.document.project.span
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
                found.append((direction * row[TCA], Pick(desk.satellite, (station,), row[AOS], row[LOS])))
        if found:
            desk.choose(min(found)[1], *desk.selection, at_s=direction * min(found)[0])

    def book_next(self) -> None:
        if names := self._desk.names("experiments") or self._desk.names("bookings"):
            editing.book_near(self._desk, names[0], self._desk.clock.cursor_s)

    def time_limit_s(self) -> float:
        return float(str(places.settings().value("time_limit_s", DEFAULT_TIME_LIMIT_S)))

    def ask_time_limit(self) -> None:
        def change(answers: Answers) -> None:
            if not 0 < (limit_s := number(answers["Seconds"], "The limit")) < 1e6:
                raise InputError("The limit should be between 0 and 1,000,000 s")
            places.settings().setValue("time_limit_s", limit_s)

        Questions(
            self._window,
            "Time limit",
            "Set",
            "Filling settles for the best schedule found in this time.",
            {"Seconds": f"{self.time_limit_s():g}"},
            change,
        ).open()

    def fill(self) -> None:
        desk = self._desk
        project = self._desk.document.project
        stop = threading.Event()
        limit_s = self.time_limit_s()
        reuse = [desk.whole.plan] if desk.whole else []
        if not project.experiments:
            raise InputError("There is nothing to schedule; add an experiment first")

        def take(filled: Filled) -> None:
            desk.edit_if_unchanged(project, "Fill the schedule", filled.project)
            desk.note(
                [
                    f"Filling removed {each.experiment} at {desk.time_text(to_tt(each.start))}; Undo brings it back"
                    for each in filled.removed
                ]
            )
            desk.announced.emit(
                f"{filled}" + (f"; {len(filled.shortfalls)} short, see the notes" if filled.shortfalls else "")
            )
            if filled.shortfalls:
                desk.notes_wanted.emit()

        desk.start_task(
            lambda progress: fill_schedule(
                compute(project, reuse=reuse, progress=progress), time_limit_s=limit_s, progress=progress, stop=stop
            ),
            take,
        )
        self.stop_filling = stop
        desk.workers_changed.emit()

    def _forget_the_search(self) -> None:
        if not self._desk.tasks.busy:
            self.stop_filling = None

    def _satellite(self) -> Satellite:
        if not self._desk.satellite:
            raise InputError("Choose a satellite first")
        return self._desk.document.project.satellite(self._desk.satellite)

    def numerical_copy(self) -> None:
        """A copy with forces of its own, to set beside the original."""
        satellite, project = self._satellite(), self._desk.document.project
        changes = {} if satellite.orbit.kind in ("state", "launch") else starters.restated(satellite, "state", project)
        changes |= {
            "name": f"{satellite.name[:180]} numerical",
            "color": None,
            "propagator": "numerical",
            "forces": project.forces_on(satellite),
        }
        editing.add(self._desk, [satellite.replace(**changes, **starters.with_a_mass(satellite))])

    def ask_decay(self) -> None:
        desk = self._desk
        satellite = self._satellite()
        project = self._desk.document.project

        def fit(answers: Answers) -> None:
            until = parse_instant(answers["Observed at"], desk.zone)
            loss_km = number(answers["Loss of semi-major axis, km"], "The loss")
            desk.start_task(
                lambda progress: edits.update(
                    project, satellite.name, fit_drag(project, satellite.name, until, loss_km, progress=progress)
                ),
                lambda fitted: desk.edit_if_unchanged(project, f"Fit the drag of {satellite.name}", fitted),
            )

        advice = f"Sets the drag coefficient of {satellite.name} so that it loses this much between its epoch and then."
        Questions(
            self._window,
            "Fit drag to a decay",
            "Fit",
            advice,
            {"Loss of semi-major axis, km": "1", "Observed at": instant_text(project.span.stop, desk.zone)},
            fit,
        ).open()
