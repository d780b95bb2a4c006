"""A searchable list of well-known tracking sites."""

import csv
import html

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

import resources
from planner.model import Station
from planner.model.coordinates import place_text
from ui.desktop import editing
from ui.desktop.desk import Desk
from ui.desktop.prompts import configured, plain_label, tooltip


class SiteList(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.search = QLineEdit(placeholderText="Name or operator", clearButtonEnabled=True)
        self.list = QListWidget()
        self._sites = []
        with (resources.FOLDER / "sites.csv").open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                operator = row.pop("operator")
                self._sites.append(site := Station.of(min_elevation_deg=5, **row))
                QListWidgetItem(site.name, self.list).setToolTip(
                    tooltip(f"{site.name}\n{operator}\n{place_text(site.latitude_deg, site.longitude_deg)}")
                )
        layout = configured(QVBoxLayout(self), spacing=3)
        layout.setContentsMargins(3, 3, 0, 3)
        for widget in (
            self.search,
            self.list,
            plain_label("Drag one onto the map, or double-click it. Positions are approximate.", "muted"),
        ):
            layout.addWidget(widget)
        self.search.textChanged.connect(self._filter)
        self.list.itemActivated.connect(lambda item: editing.add(desk, [self._sites[self.list.row(item)]]))

    def site_at(self, at: QPoint) -> Station | None:
        return self._sites[index.row()] if (index := self.list.indexAt(at)).isValid() else None

    def _filter(self, text: str) -> None:
        for row in range(self.list.count()):
            about = html.unescape(self.list.item(row).toolTip().partition(">")[2])
            self.list.setRowHidden(row, text.casefold().strip() not in about.casefold())
