"""Choosing a quantity, by searching its name and meaning."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from planner.base.errors import InputError
from planner.model.edits import SECOND_PARTY
from planner.quantities import QUANTITIES
from planner.results.events import Comparison
from ui.desktop.desk import Desk
from ui.desktop.editors.dialog import Dialog
from ui.desktop.editors.fields import MOST_LISTED
from ui.desktop.widgets import configured, tooltip


class QuantityPicker(Dialog):
    """Hands `chosen` a quantity's name or, with `compare`, a comparison such as `height_km>500`."""

    def __init__(
        self,
        desk: Desk,
        parent: QWidget,
        title: str,
        chosen: Callable[[str], None],
        *,
        compare: bool = False,
        stations: bool = True,
    ) -> None:
        super().__init__(parent, title, "Add", self._choose)
        self._desk, self._chosen, self._compare = desk, chosen, compare
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.list = configured(QTreeWidget(), rootIsDecorated=False, alternatingRowColors=True)
        self.list.setHeaderLabels(["Quantity", "Unit", "Meaning"])
        for each in (each for each in QUANTITIES.values() if stations or not each.per_station):
            QTreeWidgetItem(self.list, [each.name, each.unit, each.meaning]).setToolTip(2, tooltip(each.meaning))
        for column in (0, 1):
            self.list.resizeColumnToContents(column)
        self.other = QComboBox()
        self.sign = QComboBox()
        self.limit = QLineEdit(placeholderText="value")
        row = QHBoxLayout()
        self.sign.addItems([">", "<"])
        for widget in (self.other, self.sign, self.limit):
            row.addWidget(widget)
            widget.setVisible(compare)
        self.body.addWidget(self.search)
        self.body.addWidget(self.list)
        self.body.addLayout(row)
        self.search.textChanged.connect(self._filter)
        self.list.currentItemChanged.connect(self._offer_second_party)
        self.list.itemDoubleClicked.connect(self.accept)
        self.resize(820, 480)
        self._filter("")

    def _filter(self, text: str) -> None:
        items = [item for row in range(self.list.topLevelItemCount()) if (item := self.list.topLevelItem(row))]
        for item in items:
            item.setHidden(
                not all(word in f"{item.text(0)} {item.text(2)}".casefold() for word in text.casefold().split())
            )
        if shown := [item for item in items if not item.isHidden()]:
            self.list.setCurrentItem(
                next((item for item in shown if item.text(0).startswith(text.casefold().strip())), shown[0])
            )

    def _offer_second_party(self) -> None:
        kind = SECOND_PARTY.get(item.text(0)) if (item := self.list.currentItem()) else None
        self.other.clear()
        self.other.setVisible(bool(kind))
        if kind:
            names = [each.name for each in getattr(self._desk.document.project, kind)[:MOST_LISTED]]
            self.other.addItems(sorted(names, key=lambda name: name == self._desk.satellite))

    def _choose(self) -> None:
        if not (item := self.list.currentItem()) or item.isHidden():
            raise InputError("No quantity matches the search")
        name = item.text(0) + (f":{self.other.currentText()}" if item.text(0) in SECOND_PARTY else "")
        comparison = (
            f"{name}{self.sign.currentText()}{self.limit.text().replace(',', '.').strip() if self._compare else 0}"
        )
        Comparison.parse(comparison)
        self._chosen(comparison if self._compare else name)
