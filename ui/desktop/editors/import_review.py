"""What an import would do, for the user to tick and confirm."""

from pathlib import PurePath
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QLineEdit, QPlainTextEdit, QPushButton, QTableView, QWidget

from planner.formats.review import NEW, SAME, UPDATE, Entry, Review, imported
from planner.model import edits
from ui.desktop.desk import Desk
from ui.desktop.editors.dialog import Dialog
from ui.desktop.widgets import ROOT, Index, configured, plain_label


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

    def rowCount(self, _parent: Index = ROOT) -> int:
        return len(self.shown)

    def columnCount(self, _parent: Index = ROOT) -> int:
        return 4

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (
            Qt.ItemFlag.ItemIsUserCheckable if index.column() == 0 else Qt.ItemFlag.NoItemFlags
        )

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return ("Name", "Kind", "Status", "Details")[section] if wanted else None

    def data(self, index: Index, role: int = 0) -> Any:
        entry = self.shown[index.row()]
        if role == Qt.ItemDataRole.CheckStateRole and index.column() == 0:
            return Qt.CheckState.Checked if entry.ticked else Qt.CheckState.Unchecked
        cells = entry.part.name, edits.kind_of(entry.part)[:-1], entry.status, entry.detail
        return cells[index.column()] if role == Qt.ItemDataRole.DisplayRole else None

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
