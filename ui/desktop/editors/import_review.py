"""What an import would do, for the user to tick and confirm."""

from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QLineEdit, QPlainTextEdit, QPushButton, QTableView, QWidget

from planner.formats import merge
from planner.formats.gather import default_start
from planner.formats.source import Contents
from planner.model import Experiment, Project, Satellite, Station, edits
from planner.model.coordinates import place_text
from planner.model.edits import Part
from ui.desktop.desk import Desk
from ui.desktop.editors.dialog import Dialog
from ui.desktop.prompts import configured, plain_label
from ui.desktop.views.tables import Index

NEW, UPDATE, SAME = "new", "update", "already there"
_TICKED_AT_FIRST = 200  # of a larger catalogue, the user picks
_ROOT = QModelIndex()


@dataclass
class Entry:
    part: Part
    status: str
    detail: str
    ticked: bool = False


@dataclass
class Review:
    found: list[Contents]
    entries: list[Entry]
    messages: list[str]


def review(project: Project, found: list[Contents]) -> Review:
    """Compare what was found with a project. It touches no widget, so it can run in a worker."""
    messages = [text for each in found for text in (*(f"{text}; skipped" for text in each.skipped), *each.warnings)]
    projects = [each.project for each in found if each.project]
    satellites = merge.distinct((part for each in found for part in each.satellites), project.span, messages.append)
    known, entries = {merge.identity(each): each for each in project.satellites}, []
    for satellite in (*satellites, *(part for each in projects for part in each.satellites)):
        old = known.get(merge.identity(satellite))
        detail = f"{satellite.orbit.kind}, {satellite.orbit.epoch:%Y-%m-%d %H:%M} UTC"
        status = NEW if old is None else SAME if old.orbit == satellite.orbit else UPDATE
        older = old is not None and satellite.orbit.epoch < old.orbit.epoch
        entries.append(Entry(satellite, status, detail + ", older than yours" * older, status != SAME and not older))
    if sum(each.status == NEW for each in entries) > _TICKED_AT_FIRST:
        for entry in entries:
            entry.ticked &= entry.status == UPDATE
    listed = [
        *(part for each in found for part in each.stations),
        *(part for each in projects for part in each.stations),
    ]
    stations = merge.with_stations(Project.of(), listed, messages.append).stations
    mine = {each.name: each for each in project.stations}
    for station in stations:
        status = (
            NEW
            if station.name not in mine
            else SAME
            if _updated(mine[station.name], station) == mine[station.name]
            else UPDATE
        )
        entries.append(Entry(station, status, place_text(station.latitude_deg, station.longitude_deg), status != SAME))
    for experiment in (part for each in projects for part in each.experiments):
        entries.append(
            Entry(
                experiment,
                SAME if experiment in project.experiments else NEW,
                "without its bookings",
                experiment not in project.experiments,
            )
        )
    messages += [
        f"{each.name}: space weather for {len(each.weather):,} days will be taken in" for each in found if each.weather
    ]
    return Review(found, entries, messages)


def _updated(old: Station, new: Station) -> Station:
    """What the file does not state, such as a skyline or staffed hours, is kept."""
    return old.replace(**{name: getattr(new, name) for name in new.model_fields_set})


def imported(project: Project, checked: Review, messages: list[str]) -> Project:
    parts = [each.part for each in checked.entries if each.ticked]
    satellites = [each for each in parts if isinstance(each, Satellite)]
    is_first = satellites and not project.satellites and not project.bookings
    if is_first and abs((start := default_start(satellites, messages.append)) - Project.of().span.start).days:
        # A project's first orbits decide its span, if they say nothing about today.
        project = project.replace(span={"start": start, "stop": start + (project.span.stop - project.span.start)})
    project = merge.with_satellites(project, satellites)
    stations = {each.name: each for each in project.stations}
    for station in (each for each in parts if isinstance(each, Station)):
        stations[station.name] = _updated(stations[station.name], station) if station.name in stations else station
    project = edits.add(
        project.replace(stations=tuple(stations.values())), (each for each in parts if isinstance(each, Experiment))
    )
    return merge.with_weather(project, (day for each in checked.found for day in each.weather))


class _Model(QAbstractTableModel):
    def __init__(self, entries: list[Entry], parent: QWidget) -> None:
        super().__init__(parent)
        self._all = self.shown = entries

    def search(self, text: str) -> None:
        self.beginResetModel()
        text = text.casefold().strip()
        self.shown = [
            each
            for each in self._all
            if text in each.part.name.casefold()
            or text in (each.status, str(getattr(each.part, "catalogue_number", "")))
        ]
        self.endResetModel()

    def tick_shown(self, ticked: bool) -> None:
        for entry in self.shown:
            entry.ticked = ticked
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.shown) - 1, 0))

    def rowCount(self, _parent: Index = _ROOT) -> int:
        return len(self.shown)

    def columnCount(self, _parent: Index = _ROOT) -> int:
        return 4

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (
            Qt.ItemFlag.ItemIsUserCheckable if index.column() == 0 else Qt.ItemFlag.NoItemFlags
        )

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        return (
            ("Name", "Kind", "Status", "Details")[section]
            if role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
            else None
        )

    def data(self, index: Index, role: int = 0) -> Any:
        entry = self.shown[index.row()]
        if role == Qt.ItemDataRole.CheckStateRole and index.column() == 0:
            return Qt.CheckState.Checked if entry.ticked else Qt.CheckState.Unchecked
        return (
            (entry.part.name, edits.kind_of(entry.part)[:-1], entry.status, entry.detail)[index.column()]
            if role == Qt.ItemDataRole.DisplayRole
            else None
        )

    def setData(self, index: Index, _value: Any, _role: int = 0) -> bool:
        self.shown[index.row()].ticked ^= True
        self.dataChanged.emit(index, index)
        return True


class ImportDialog(Dialog):
    def __init__(self, desk: Desk, checked: Review, parent: QWidget) -> None:
        super().__init__(parent, "Import", "Import", self._import)
        self._desk, self._review = desk, checked
        counts = [
            f"{count:,} {words}"
            for status, words in ((NEW, "new"), (UPDATE, "to update"), (SAME, SAME))
            if (count := sum(each.status == status for each in checked.entries))
        ]
        counts += [f"{skipped:,} skipped"] if (skipped := sum(len(each.skipped) for each in checked.found)) else []
        self.summary = plain_label(
            f"Found {len(checked.entries):,}: {', '.join(counts)}." if counts else "No satellites or stations."
        )
        self.search = QLineEdit(placeholderText="Search by name or number", clearButtonEnabled=True)
        self.model = _Model(checked.entries, self)
        self.view = configured(
            QTableView(showGrid=False, wordWrap=False), alternatingRowColors=True, tabKeyNavigation=False
        )
        row = QHBoxLayout()
        self.view.setModel(self.model)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.view.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.view.setColumnWidth(3, 300)
        row.addWidget(self.search)
        for text, ticked in (("Tick these", True), ("Untick these", False)):
            row.addWidget(button := QPushButton(text, autoDefault=False))
            button.clicked.connect(lambda _checked=False, ticked=ticked: self.model.tick_shown(ticked))
        self.body.addWidget(self.summary)
        self.body.addLayout(row)
        self.body.addWidget(self.view, 1)
        if checked.messages:
            self.body.addWidget(
                configured(QPlainTextEdit("\n".join(checked.messages[:500]), readOnly=True), maximumHeight=90)
            )
        self.search.textChanged.connect(self.model.search)
        self.model.dataChanged.connect(self._count)
        self.resize(800, 500)
        self._count()

    def _count(self) -> None:
        ticked = sum(each.ticked for each in self._review.entries)
        self.button.setText(f"Import {ticked:,}" if ticked else "Import")
        self.button.setEnabled(bool(ticked or any(each.weather for each in self._review.found)))

    def _import(self) -> None:
        messages = list(self._review.messages)
        names = [PurePath(each.name).name for each in self._review.found]
        self._desk.document.edit(
            f"Import {names[0] if len(names) == 1 else f'{len(names)} files'}",
            imported(self._desk.document.project, self._review, messages),
        )
        self._desk.note(messages)
