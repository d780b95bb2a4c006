"""The Gantt chart: passes, mutual visibility, events and experiments."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter

from planner.base.errors import InputError
from planner.base.progress import Progress
from planner.events.intervals import Intervals
from planner.model import Booking, Experiment
from planner.plan import Plan
from planner.results.events import Comparison, event_windows
from planner.schedule.faults import windows_of
from planner.schedule.timetable import Slot
from ui.desktop import editing
from ui.desktop.desk import Desk, Item
from ui.desktop.views.booking_drag import START, STOP, WHOLE, BookingDrag
from ui.desktop.views.burn_drag import BurnDrag
from ui.desktop.views.canvas import ARROWS, Gesture, Load
from ui.desktop.views.gantt_header import GanttHeader
from ui.desktop.views.gantt_rows import EventRow, ExperimentRow, GanttRow, MutualRow, PassRow
from ui.desktop.views.timeline import RowTimeline
from ui.drawing.shapes import smaller
from ui.drawing.theme import pen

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

    def add_event(self, comparison: str) -> None:
        self.events.setdefault(comparison)
        self.rebuild()
        self._search_events()

    def remove_event(self, comparison: str) -> None:
        self.events.pop(comparison, None)
        self.rebuild()

    def make_rows(self) -> Sequence[GanttRow]:
        desk, plan, satellite = self.desk, self.desk.plan, self.desk.satellite
        if not plan:
            return []
        rows: list[GanttRow] = list(self._pass_rows(plan))
        if plan.has_satellite(satellite):
            if len(plan.stations) > 1 and not self.by_satellite:
                rows.append(MutualRow(desk, plan, "Mutual", satellite))
            rows += [EventRow(desk, plan, text, satellite, None, times) for text, times in self.events.items()]
        current = {each.name for each in desk.document.project.experiments}
        shown = (each.name for each in plan.project.experiments if each.enabled and each.name in current)
        return rows + [ExperimentRow(desk, plan, name, satellite, Item("experiments", name)) for name in shown]

    def _pass_rows(self, plan: Plan) -> Iterator[PassRow]:
        desk, satellite = self.desk, self.desk.satellite
        if self.by_satellite and plan.has_station(desk.station):
            names = dict.fromkeys([*plan.findings.names[:_MOST_SATELLITE_ROWS], satellite])
            for name in filter(plan.has_satellite, names):
                yield PassRow(desk, plan, name, name, Item("satellites", name), desk.station)
        elif plan.has_satellite(satellite):
            for station in plan.stations:
                yield PassRow(desk, plan, station.name, satellite, Item("stations", station.name), station.name)

    @property
    def _heading(self) -> GanttHeader:
        return GanttHeader(self.desk, self.scale, self.header)

    def lane(self, row: GanttRow) -> QRectF:
        """The part of a row that its bars fill."""
        box = self.row_box(next(index for index, each in enumerate(self.rows) if each is row))
        return _inset(box)

    def paint_still(self, painter: QPainter) -> None:
        if not self.rows:
            missing = "a station" if self.desk.satellite else "a satellite"
            advice = f"Add {missing} from the toolbar, or drop a file on the window, to see passes here."
            self.hint(painter, "Computing…" if self.desk.satellite and self.desk.station else advice)
            return
        self.paint_rows(painter, self._paint_row)
        painter.fillRect(QRectF(0, 0, self.width(), self.header), QColor(self.desk.theme.panel))
        painter.setFont(smaller(self.font(), 0.85))
        self._heading.paint(painter, self.height())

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
        if (mark := self._heading.mark_at(at)) and mark.burn is not None:
            return BurnDrag(self, self.desk.satellite, mark.burn, lambda point: self.scale.time_s(point.x()))
        if (found := self._booking_at(at)) and self.desk.up_to_date:
            row, booking, part = found
            return BookingDrag(self, row, self.scale, self.lane(row), booking, part, at.x())
        named = self.row_at(at) if at.x() < self.gutter else None
        if isinstance(named, ExperimentRow) and (placing := self._placing(named)):
            return placing
        return super().begin(at, modifiers)

    def shape_at(self, at: QPointF) -> Qt.CursorShape:
        if found := self._booking_at(at):
            return Qt.CursorShape.OpenHandCursor if found[2] == WHOLE else Qt.CursorShape.SizeHorCursor
        if (mark := self._heading.mark_at(at)) and mark.burn is not None:
            return Qt.CursorShape.OpenHandCursor
        return super().shape_at(at)

    def describe(self, at: QPointF) -> str:
        if mark := self._heading.mark_at(at):
            return mark.text
        if found := self._booking_at(at):
            return found[0].describe_booking(found[1])
        if not (row := self.row_at(at)):
            return ""
        if at.x() < self.gutter:
            return row.summary()
        index = row.index_at(self.scale, at.x())
        figures = [row.describe(index)] if index >= 0 else []
        return "\n".join([*figures, *row.remarks(self.scale.time_s(at.x()))])

    def clicked(self, at: QPointF) -> None:
        row = self.row_at(at)
        if row and at.x() < self.gutter and row.item:
            self.desk.select(row.item)
        elif row and at.x() >= self.gutter and (index := row.index_at(self.scale, at.x())) >= 0:
            pick = row.pick(index)
            time_s = min(max(self.scale.time_s(at.x()), pick.start_s), pick.stop_s)
            self.desk.choose(pick, *filter(None, [row.item]), at_s=time_s)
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
            if resizing:
                slot = slot.at(slot.start_ms, max(slot.length_ms + step_ms, 1000))
            else:
                slot = slot.at(slot.start_ms + step_ms, slot.length_ms)
            editing.put_booking(self.desk, slot, bookings[0], "Resize" if resizing else "Move")
        else:
            super().keyPressEvent(event)

    def carry_over(self, load: Load, at: QPointF | None) -> None:
        index = self._index_of(Item("experiments", load.name)) if isinstance(load, Experiment) else None
        if at is None or index is None or at.x() < self.gutter:
            self.cancel_gesture()
            return
        self.scroll_to(index)
        if isinstance(row := self.rows[index], ExperimentRow) and (gesture := self.gesture or self._placing(row)):
            self.gesture = gesture
            gesture.move(at)
            self.update()

    def _index_of(self, item: Item) -> int | None:
        return next((index for index, row in enumerate(self.rows) if row.item == item), None)

    def _show_the_chosen(self) -> None:
        for item in self.desk.selection[:1]:
            index = self._index_of(Item("experiments", item.name) if item.kind == "bookings" else item)
            if index is not None:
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
