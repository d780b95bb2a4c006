"""The Gantt chart: passes, mutual visibility, events and experiments."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate, pairwise

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter

from planner.astro.time import to_tt
from planner.base.errors import InputError
from planner.base.progress import Progress
from planner.events.intervals import Intervals
from planner.model import Booking, Experiment, Launch
from planner.results.events import Comparison, event_windows
from planner.schedule.faults import windows_of
from planner.schedule.timetable import Slot
from ui.desktop import editing
from ui.desktop.desk import Desk, Item
from ui.desktop.views.booking_drag import START, STOP, WHOLE, BookingDrag
from ui.desktop.views.burn_drag import BurnDrag, burn_text
from ui.desktop.views.canvas import ARROWS, Gesture, Load
from ui.desktop.views.gantt_rows import EventRow, ExperimentRow, GanttRow, MutualRow, PassRow
from ui.desktop.views.timeline import RowTimeline
from ui.drawing import bars
from ui.drawing.shapes import CENTRE, burn_mark, diamond, smaller, text_in
from ui.drawing.theme import pen, tint

_MOST_SATELLITE_ROWS = 2000


class GanttView(RowTimeline[GanttRow]):
    menu_wanted = Signal(QPoint)

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Gantt")
        self.header = self.fontMetrics().height()
        self.setMinimumHeight(4 * self.header)
        self.by_satellite = False  # a row a satellite for one station, rather than a row a station
        self.events: dict[str, Intervals | None] = {}
        self._searcher = desk.worker()
        for signal in (desk.completed, desk.selected):
            signal.connect(self._search_events)
        desk.selected.connect(self._show_the_chosen)

    def turn_about(self, by_satellite: bool) -> None:
        self.by_satellite = by_satellite
        self.rebuild()

    def set_events(self, comparisons: Sequence[str]) -> None:
        self.events = dict.fromkeys(comparisons)
        self.rebuild()
        self._search_events()

    def make_rows(self) -> Sequence[GanttRow]:
        desk, plan, satellite = self.desk, self.desk.plan, self.desk.satellite
        if not plan:
            return []
        rows: list[GanttRow] = []
        if self.by_satellite and plan.has_station(desk.station):
            names = dict.fromkeys(
                [*plan.findings.names[:_MOST_SATELLITE_ROWS], *[satellite] * plan.has_satellite(satellite)]
            )
            rows += [PassRow(desk, plan, name, name, Item("satellites", name), desk.station) for name in names]
        elif plan.has_satellite(satellite):
            rows += [
                PassRow(desk, plan, each.name, satellite, Item("stations", each.name), each.name)
                for each in plan.stations
            ]
        if plan.has_satellite(satellite):
            rows += [MutualRow(desk, plan, "Mutual", satellite)] * (len(plan.stations) > 1 and not self.by_satellite)
            rows += [EventRow(desk, plan, text, satellite, None, times) for text, times in self.events.items()]
        current = {each.name for each in desk.document.project.experiments}
        shown = (each.name for each in plan.project.experiments if each.enabled and each.name in current)
        return rows + [ExperimentRow(desk, plan, name, satellite, Item("experiments", name)) for name in shown]

    def lane(self, row: GanttRow) -> QRectF:
        """The part of a row that its bars fill."""
        box = self.row_box(next(index for index, each in enumerate(self.rows) if each is row))
        return _inset(box)

    def paint_still(self, painter: QPainter) -> None:
        if not self.rows:
            project = self.desk.document.project
            missing = (
                "a satellite"
                if not any(each.enabled for each in project.satellites)
                else "a station"
                if not self.desk.station
                else ""
            )
            self.hint(
                painter,
                f"Add {missing} from the toolbar, or drop a file on the window, to see passes here."
                if missing
                else "Computing…",
            )
            return
        self.paint_rows(painter, self._paint_row)
        painter.fillRect(QRectF(0, 0, self.width(), self.header), QColor(self.desk.theme.panel))
        painter.setFont(smaller(self.font(), 0.85))
        if self.desk.plan and self.desk.plan.has_satellite(self.desk.satellite):
            self._paint_orbits(painter)
            self._paint_flight(painter)

    def _paint_row(self, painter: QPainter, row: GanttRow, box: QRectF) -> None:
        self.paint_label(
            painter, box, row.label, row.colour, row.note, strong=row.item in self.desk.selection, alarm=row.alarm
        )
        lane, pick = _inset(box), self.desk.pick
        row.paint(painter, self.scale, lane.top(), lane.height())
        if pick and isinstance(row, PassRow) and row.satellite == pick.satellite and pick.stations == (row.station,):
            painter.setPen(pen(self.desk.theme.text, 1.2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for outline in self.scale.boxes(np.array([pick[2:]]), lane.top(), lane.height()):
                painter.drawRect(outline)

    def _paint_orbits(self, painter: QPainter) -> None:
        plan, name, scale, theme = self.desk.plan, self.desk.satellite, self.scale, self.desk.theme
        assert plan
        text_in(painter, QRectF(6, 0, self.gutter - 10, self.header), f"Orbit of {name}", theme.muted)
        nodes_s = plan.nodes_s(name)
        edges_s = np.concatenate(
            [[scale.start_s], nodes_s[(nodes_s > scale.start_s) & (nodes_s < scale.stop_s)], [scale.stop_s]]
        )
        numbers = plan.orbit_numbers(name, (edges_s[:-1] + edges_s[1:]) / 2).tolist()
        needed = painter.fontMetrics().horizontalAdvance(str(numbers[-1])) + 8
        orbit_s = np.diff(edges_s)[1:-1].min() if len(numbers) > 2 else scale.stop_s - scale.start_s
        every = int(needed * (scale.stop_s - scale.start_s) / (orbit_s * scale.width)) + 1
        starts = [index for index, number in enumerate(numbers) if index == 0 or number % every == 0]
        for first, stop in pairwise([*starts, len(numbers)]):
            left, right = scale.x(float(edges_s[first])), scale.x(float(edges_s[stop]))
            if first:
                painter.fillRect(QRectF(left, 3, 1, self.header - 3), tint(theme.muted, 0.5))
            if right - left > needed - 6:
                text_in(
                    painter,
                    QRectF(left + 1, 0, right - left - 1 if every == 1 else needed, self.header),
                    str(numbers[first]),
                    theme.muted,
                    CENTRE,
                )

    def _flight_marks(self) -> list[tuple[float, int, str]]:
        """Each burn's and each staging's x, the burn's index (-1 for a stage), and its description."""
        satellite = next(
            (each for each in self.desk.document.shown.satellites if each.name == self.desk.satellite), None
        )
        if not satellite:
            return []
        marks = [
            (to_tt(burn.start), index, burn_text(self.desk, index, burn)) for index, burn in enumerate(satellite.burns)
        ]
        if isinstance(launch := satellite.orbit, Launch):
            ends_s = accumulate((stage.duration_s for stage in launch.stages), initial=to_tt(launch.epoch))
            marks += [
                (time_s, -1, f"{f'Stage {count} ends' if count else 'Lift-off'}\n{self.desk.time_text(time_s)}")
                for count, time_s in enumerate(ends_s)
            ]
        return [
            (self.scale.x(time_s), index, text)
            for time_s, index, text in marks
            if self.scale.start_s <= time_s <= self.scale.stop_s
        ]

    def _paint_flight(self, painter: QPainter) -> None:
        assert self.desk.plan
        theme = self.desk.theme
        burning = [
            (to_tt(each.start), to_tt(each.start) + each.duration_s)
            for each in self.desk.plan.satellite(self.desk.satellite).burns
            if each.duration_s
        ]
        bars.fill(
            painter,
            self.scale.boxes(np.array(sorted(burning)).reshape(-1, 2), self.header - 3, 3),
            tint(theme.danger, 0.7),
        )
        for x, index, _ in self._flight_marks():
            painter.fillRect(QRectF(x - 0.5, self.header, 1, self.height()), tint(theme.danger, 0.35))
            if index >= 0:
                burn_mark(painter, QPointF(x, self.header / 2 + 2), theme)
            else:
                painter.setPen(pen(theme.panel))
                painter.setBrush(QColor(theme.danger))
                diamond(painter, QPointF(x, self.header / 2), 5)

    def _mark_at(self, at: QPointF) -> tuple[float, int, str] | None:
        return (
            next((mark for mark in self._flight_marks() if abs(mark[0] - at.x()) <= 6), None)
            if at.y() < self.header
            else None
        )

    def _booking_at(self, at: QPointF) -> tuple[ExperimentRow, Booking, str] | None:
        if isinstance(row := self.row_at(at), ExperimentRow):
            for booking, box in reversed(row.boxes(self.scale, 0, 1)):
                if box.left() - 2 <= at.x() <= box.right() + 2:
                    edge = START if at.x() < box.left() + 4 else STOP if at.x() > box.right() - 4 else WHOLE
                    return row, booking, edge if box.width() > 14 else WHOLE
        return None

    def _placing(self, row: ExperimentRow) -> BookingDrag | None:
        usable = self.desk.up_to_date and row.experiment.satellites and row.experiment.stations
        return BookingDrag(self, row, self.scale, self.lane(row)) if usable else None

    def begin(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> Gesture | None:
        if (mark := self._mark_at(at)) and mark[1] >= 0:
            return BurnDrag(self, self.desk.satellite, mark[1], lambda point: self.scale.time_s(point.x()))
        if (found := self._booking_at(at)) and self.desk.up_to_date:
            return BookingDrag(self, found[0], self.scale, self.lane(found[0]), *found[1:], at.x())
        if (
            at.x() < self.gutter
            and isinstance(row := self.row_at(at), ExperimentRow)
            and (placing := self._placing(row))
        ):
            return placing
        return super().begin(at, modifiers)

    def shape_at(self, at: QPointF) -> Qt.CursorShape:
        if found := self._booking_at(at):
            return Qt.CursorShape.OpenHandCursor if found[2] == WHOLE else Qt.CursorShape.SizeHorCursor
        return Qt.CursorShape.OpenHandCursor if (mark := self._mark_at(at)) and mark[1] >= 0 else super().shape_at(at)

    def describe(self, at: QPointF) -> str:
        if mark := self._mark_at(at):
            return mark[2]
        if found := self._booking_at(at):
            return found[0].describe_booking(found[1])
        if not (row := self.row_at(at)):
            return ""
        return (
            row.summary()
            if at.x() < self.gutter
            else row.describe(index)
            if (index := row.index_at(self.scale, at.x())) >= 0
            else ""
        )

    def clicked(self, at: QPointF) -> None:
        row = self.row_at(at)
        if row and at.x() < self.gutter and row.item:
            self.desk.select(row.item)
        elif row and at.x() >= self.gutter and (index := row.index_at(self.scale, at.x())) >= 0:
            pick = row.pick(index)
            self.desk.choose(
                pick,
                *[row.item] if row.item else [],
                at_s=min(max(self.scale.time_s(at.x()), pick.start_s), pick.stop_s),
            )
        else:
            super().clicked(at)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        at, row = event.position(), self.row_at(event.position())
        if not row or at.x() < self.gutter or self._booking_at(at) or (index := row.index_at(self.scale, at.x())) < 0:
            return
        start_s, stop_s = row.times[index].tolist()
        if isinstance(row, ExperimentRow):
            windows = [
                each
                for each in windows_of(row.plan.rules, row.experiment)
                if start_s - 1 < each.start_ms / 1e3 < stop_s
            ]
            editing.book_near(self.desk, row.label, self.scale.time_s(at.x()), windows)
        else:
            self.desk.clock.show(1.5 * start_s - 0.5 * stop_s, 1.5 * stop_s - 0.5 * start_s)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if found := self._booking_at(QPointF(event.pos())):
            self.desk.select(Item("bookings", found[1].experiment, found[1].number))
        self.menu_wanted.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """With a booking chosen, Ctrl and an arrow move it by ten seconds; with Shift too, they move its end."""
        bookings = editing.chosen_bookings(self.desk)
        step_ms = 10_000 * ARROWS.get(event.key(), (0, 0))[0]
        if bookings and step_ms and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            slot = Slot.of(bookings[0])
            resizing = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            slot = (
                slot.at(slot.start_ms, max(slot.length_ms + step_ms, 1000))
                if resizing
                else slot.at(slot.start_ms + step_ms, slot.length_ms)
            )
            editing.put_booking(self.desk, slot, bookings[0], "Resize" if resizing else "Move")
        else:
            super().keyPressEvent(event)

    def carry_over(self, load: Load, at: QPointF | None) -> None:
        index = next(
            (
                index
                for index, row in enumerate(self.rows)
                if isinstance(load, Experiment) and row.item == Item("experiments", load.name)
            ),
            None,
        )
        if at is None or index is None or at.x() < self.gutter:
            self.cancel_gesture()
            return
        self.scroll_to(index)
        if isinstance(row := self.rows[index], ExperimentRow) and (gesture := self.gesture or self._placing(row)):
            self.gesture = gesture
            gesture.move(at)
            self.update()

    def _show_the_chosen(self) -> None:
        wanted = {
            Item("experiments", item.name) if item.kind == "bookings" else item for item in self.desk.selection[:1]
        }
        if (index := next((index for index, row in enumerate(self.rows) if row.item in wanted), None)) is not None:
            self.scroll_to(index)

    def _search_events(self) -> None:
        plan = self.desk.plan
        texts = list(self.events)
        satellite = self.desk.satellite
        station = self.desk.station or None
        if not (texts and plan and plan.has_satellite(satellite)):
            return

        def search(progress: Progress) -> dict[str, Intervals | None]:
            found: dict[str, Intervals | None] = dict.fromkeys(texts)
            for text in texts:
                progress(0, "")
                with suppress(InputError):  # it needs a station or a satellite that is not there
                    found[text] = event_windows(plan, [Comparison.parse(text)], satellite, station)
            return found

        def show(found: dict[str, Intervals | None]) -> None:
            self.events = {text: found.get(text) for text in self.events}
            self.rebuild()

        self._searcher.submit(search, show)


def _inset(box: QRectF) -> QRectF:
    inset = 2 if box.height() < 20 else 4
    return box.adjusted(0, inset, 0, -inset)
