"""A table of results, backed by its columns: only the rows in view are ever turned into text."""

from datetime import UTC, tzinfo
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QHeaderView, QLineEdit, QMenu, QStackedLayout, QTableView, QVBoxLayout, QWidget

from planner.base.arrays import Ints
from planner.base.errors import InputError
from planner.base.progress import Progress
from planner.formats import readable
from planner.formats.tables import csv_chunks
from planner.plan import Table
from planner.plan.table import TIME
from planner.results.query import matching_rows
from planner.results.sampled import with_quantities
from ui.desktop.desk import Desk, Item, Pick
from ui.desktop.prompts import configured, menu_text, plain_label, tooltip
from ui.desktop.views.gantt_bar import menu_button, slim_bar
from ui.drawing.shapes import LEFT, RIGHT

Index = QModelIndex | QPersistentModelIndex
_PAGE, _MOST_COPIED = 64, 100_000
_DISPLAY, _ALIGNMENT, _TIP = map(
    int, (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.TextAlignmentRole, Qt.ItemDataRole.ToolTipRole)
)
_ROOT = QModelIndex()
_EMPTY = {
    "passes": "No passes. Add a satellite and a station, or lengthen the span.",
    "mutual": "No mutual windows. Choose other stations under “Mutual” above the Gantt chart.",
    "eclipses": "No eclipses in the span.",
    "schedule": "No bookings. Add an experiment, then double-click an opportunity or choose Schedule → Fill.",
}


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.show(Table("", 0, {}), np.empty(0, dtype=np.int64), UTC)

    def show(self, table: Table, rows: Ints, zone: tzinfo) -> None:
        self.beginResetModel()
        self.table, self.rows, self._zone, self.names = table, rows, zone, list(table)
        self._alignments = [int(LEFT if column.spec in ("", TIME) else RIGHT) for column in table.columns.values()]
        self._heads = ["\n".join(readable.heading(table, name, zone)) for name in table]
        self._pages: dict[tuple[int, int], list[str]] = {}
        self.endResetModel()

    def page(self, number: int, column: int) -> list[str]:
        if (number, column) not in self._pages:
            self._pages = self._pages if len(self._pages) < 500 else {}
            self._pages[number, column] = readable.cells(
                self.table, self.names[column], self.rows[number * _PAGE :][:_PAGE], self._zone
            )
        return self._pages[number, column]

    def rowCount(self, _parent: Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, _parent: Index = _ROOT) -> int:
        return len(self.names)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role in (_DISPLAY, _TIP):
            text = self.page(index.row() // _PAGE, index.column())[index.row() % _PAGE]
            return text if role == _DISPLAY else tooltip(text) if len(text) > 24 else None
        return self._alignments[index.column()] if role == _ALIGNMENT else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.names):
            return (
                self._heads[section] if role == _DISPLAY else self._alignments[section] if role == _ALIGNMENT else None
            )
        return None


class TablePage(QWidget):
    """One of the results' tables, with its filter."""

    quantity_wanted = Signal()

    def __init__(self, desk: Desk, key: str) -> None:
        super().__init__()
        self._desk, self.key, self._worker = desk, key, desk.worker(reports=True)
        self.hidden_columns = {"number"}
        self.extra: list[str] = []
        self._sort, self._stale, self._picking = ("", False), True, False
        self.setAccessibleName(key.title())
        self.filter = QLineEdit(placeholderText="Filter: names, or elevation>20", clearButtonEnabled=True)
        self.only_chosen = QCheckBox("Chosen satellite")
        self.count = plain_label(role="muted")
        self.count.setWordWrap(False)
        self.count.setContentsMargins(6, 0, 6, 0)
        self.columns = QMenu(self)
        self.bar = slim_bar()
        for widget in (self.filter, self.count, self.only_chosen, menu_button("Columns", self.columns)):
            self.bar.addWidget(widget)
        self.model = _Model(self)
        self.view = _Grid(self)
        self._empty = plain_label(role="muted")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.view.setModel(self.model)
        self._stack, layout = QStackedLayout(), configured(QVBoxLayout(self), spacing=0)
        self._stack.addWidget(self.view)
        self._stack.addWidget(self._empty)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.bar)
        layout.addLayout(self._stack)

        for signal in (desk.completed, self.filter.textChanged, self.only_chosen.toggled):
            signal.connect(self.refresh)
        desk.selected.connect(self._follow_the_selection)
        self.columns.aboutToShow.connect(self._list_columns)
        self.view.horizontalHeader().sortIndicatorChanged.connect(self._sort_by)
        self.view.selectionModel().currentRowChanged.connect(self._pick)

    def chosen_table(self, at_least: int = 2) -> Table:
        """The selected rows if there are enough, else all that pass the filter; in the order and with the
        columns shown.
        """
        ranges = sorted((each.top(), each.bottom() + 1) for each in self.view.selectionModel().selection().toList())
        selected = np.unique(np.concatenate([np.empty(0, dtype=np.int64), *(np.arange(*each) for each in ranges)]))
        return self.model.table.take(self.model.rows[selected] if len(selected) >= at_least else self.model.rows)

    def shown_columns(self) -> list[str]:
        return [name for name in self.model.names if name not in self.hidden_columns]

    def copy(self) -> None:
        if len(table := self.chosen_table(1).select(self.shown_columns())) > _MOST_COPIED:
            self._desk.announced.emit(f"At most {_MOST_COPIED:,} rows can be copied; export them instead")
        else:
            QGuiApplication.clipboard().setText("".join(csv_chunks([table], self._desk.zone, "\t")))

    def add_quantity(self, name: str) -> None:
        self.extra = list(dict.fromkeys([*self.extra, name]))
        self.refresh()

    def showEvent(self, _event: object) -> None:
        if self._stale:
            self.refresh()
        self._follow_the_selection()

    def refresh(self, *_: object) -> None:
        whole, self._stale = self._desk.whole, not self.isVisible()
        if self._stale or not whole:
            self._worker.cancel()
            self._show((Table("", 0, {}), np.empty(0, dtype=np.int64), ""))
            return
        query = self.filter.text()
        extra = list(self.extra)
        sort = self._sort
        satellite = self._desk.satellite * self.only_chosen.isChecked()

        def arrange(_progress: Progress) -> tuple[Table, Ints, str]:
            table = whole.tables[self.key]
            try:
                table = with_quantities(whole.plan, table, extra)
                return table, matching_rows(table, query, *sort, satellite), ""
            except InputError as error:
                return table, np.arange(len(table)), str(error)

        self._worker.submit(arrange, self._show)

    def _show(self, answer: tuple[Table, Ints, str]) -> None:
        table, rows, problem = answer
        self.model.show(table, rows, self._desk.zone)
        self.count.setText(
            problem[:60]
            or (f"{len(rows):,} of {len(table):,}" if len(rows) < len(table) else readable.counted(len(rows), "row"))
        )
        self._empty.setText(
            "No row passes the filter." if len(table) else _EMPTY[self.key] if table.columns else "Computing…"
        )
        self._stack.setCurrentIndex(not len(rows))
        metrics = self.view.fontMetrics()
        for column, (name, each) in enumerate(table.columns.items()):
            samples = [
                *readable.heading(table, name, self._desk.zone),
                *self.model.page(0, column),
                *sorted(each.labels[:300], key=len)[-1:],
            ]
            self.view.setColumnWidth(
                column, min(max(map(metrics.horizontalAdvance, samples)) + 18, 420 if name == "problems" else 200)
            )
            self.view.setColumnHidden(column, name in self.hidden_columns)
        self._show_the_pick()

    def _sort_by(self, column: int, order: Qt.SortOrder) -> None:
        if 0 <= column < len(self.model.names):
            self._sort = self.model.names[column], order == Qt.SortOrder.DescendingOrder
            self.refresh()

    def _list_columns(self) -> None:
        self.columns.clear()
        for name in self.model.names:
            action = self.columns.addAction(menu_text(name), partial(self._toggle_column, name))
            action.setCheckable(True)
            action.setChecked(name not in self.hidden_columns)
        self.columns.addSeparator()
        self.columns.addAction("Add a quantity…", self.quantity_wanted.emit)
        self.columns.addAction("Remove the added quantities", self._remove_quantities).setEnabled(bool(self.extra))

    def _toggle_column(self, name: str) -> None:
        if self.shown_columns() != [name]:
            self.hidden_columns ^= {name}
            self.refresh()

    def _remove_quantities(self) -> None:
        self.extra = []
        self.refresh()

    def _edges(self) -> tuple[str, str]:
        times = [name for name, column in self.model.table.columns.items() if column.spec == TIME]
        return times[0], times[-1]

    def _pick(self, index: QModelIndex) -> None:
        if self._picking or not index.isValid():
            return
        table, row = self.model.table, self.model.rows[index.row()]
        cells = {name: column.labels[column.data[row]] for name, column in table.columns.items() if not column.spec}
        items = [Item("bookings", cells["experiment"], int(table.raw("number")[row]))] if self.key == "schedule" else []
        joined = f"+{cells.get('stations', '')}+"
        stations = (
            [cells["station"]]
            if "station" in cells
            else [each.name for each in self._desk.document.project.stations if f"+{each.name}+" in joined]
        )
        self._picking = True
        try:
            pick = Pick(cells["satellite"], tuple(stations), *(float(table.raw(name)[row]) for name in self._edges()))
            self._desk.choose(pick, *items, at_s=float(table.raw("tca")[row]) if "tca" in table.columns else None)
        finally:
            self._picking = False

    def _follow_the_selection(self) -> None:
        if self.isVisible() and not self._picking:
            self.refresh() if self.only_chosen.isChecked() else self._show_the_pick()

    def _show_the_pick(self) -> None:
        pick, table, rows = self._desk.pick, self.model.table, self.model.rows
        if pick and len(rows):
            start, stop = self._edges()
            same_times = np.flatnonzero(np.abs(table.raw(start) - pick.start_s) < 2e-3)
            same = [
                row
                for row in same_times[:20_000].tolist()
                if abs(table.raw(stop)[row] - pick.stop_s) < 2e-3
                and table.columns["satellite"].texts(np.array([row])) == [pick.satellite]
            ]
            same.sort(
                key=lambda row: (
                    "station" in table.columns
                    and table.columns["station"].texts(np.array([row]))[0] not in pick.stations
                )
            )
            if same and len(places := np.flatnonzero(rows == same[0])):
                self._picking = True
                self.view.selectRow(int(places[0]))
                self.view.scrollTo(self.model.index(int(places[0]), 0))
                self._picking = False


class _Grid(QTableView):
    def __init__(self, page: TablePage) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        configured(self, alternatingRowColors=True, tabKeyNavigation=False)
        self._page = page
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        rows, columns = self.verticalHeader(), self.horizontalHeader()
        rows.hide()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setMinimumSectionSize(10)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 4)
        columns.setHighlightSections(False)
        columns.setSectionsClickable(True)
        columns.setSortIndicatorShown(True)
        columns.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def focusInEvent(self, _event: object) -> None:
        """Qt would make the first row current, which moves the clock and the selection."""
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._page.copy()
        else:
            super().keyPressEvent(event)
