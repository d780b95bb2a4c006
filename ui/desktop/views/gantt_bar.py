"""The strip above the Gantt chart: what its rows are, the mutual rule, and the legend."""

from functools import partial

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QActionGroup, QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from planner.formats.readable import mutual_rule_text
from ui.desktop.desk import Desk
from ui.desktop.prompts import configured, menu_text, tooltip
from ui.desktop.views.gantt import GanttView
from ui.drawing import bars
from ui.drawing.shapes import smaller, text_in


def slim_bar() -> QToolBar:
    bar = QToolBar(iconSize=QSize(16, 16))
    bar.setProperty("role", "slim")
    return bar


def menu_button(text: str, menu: QMenu) -> QToolButton:
    button = configured(QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup), text=f"{text} ▾")
    button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
    button.setMenu(menu)
    return button


class _Legend(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        desk.planned.connect(self.update)

    def paintEvent(self, _event: QPaintEvent) -> None:
        settings, theme = self._desk.document.project.visibility, self._desk.theme
        entries = list(
            zip(bars.band_names(settings.bands_deg), bars.band_opacities(len(settings.bands_deg)), strict=True)
        )
        entries += [(f"beyond {settings.range_limit_km:g} km", -1.0)] if settings.range_limit_km else []
        with QPainter(self) as painter:
            painter.setFont(smaller(self.font(), 0.85))
            x = self.width() - sum(26 + painter.fontMetrics().horizontalAdvance(name) for name, _ in entries)
            for name, opacity in entries if x >= 0 else ():
                swatch = QRectF(x, self.height() / 2 - 4, 14, 8)
                painter.fillRect(swatch, bars.blend(QColor(theme.panel), QColor(theme.series[0]), abs(opacity)))
                if opacity < 0:
                    bars.hatch(painter, [swatch], theme.panel)
                text_in(painter, QRectF(x + 17, 0, 200, self.height()), name, theme.muted)
                x += 26 + painter.fontMetrics().horizontalAdvance(name)


class MutualMenu(QMenu):
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        super().__init__("&Mutual visibility", parent)
        self._desk = desk
        self.aboutToShow.connect(self.fill)

    def fill(self) -> None:
        self.clear()
        for old in self.findChildren(QActionGroup):
            old.deleteLater()
        project = self._desk.document.project
        rule, names = project.mutual, [each.name for each in project.stations]
        chosen, counts = list(rule.stations or names), QActionGroup(self)
        for count in (None, *range(1, min(len(chosen), 7))):
            action = counts.addAction(
                self.addAction(f"Any {count} of them" if count else "All of them", partial(self._set, at_least=count))
            )
            action.setCheckable(True)
            action.setChecked(rule.at_least == count)
        switches: list[tuple[str, bool, dict[str, object]]] = [
            ("Only passes that a control station sees", rule.control, {"control": not rule.control})
        ]
        for name in names[:40]:
            others = [each for each in names if (each in chosen) != (each == name)]
            switches.append(
                (
                    menu_text(name),
                    name in chosen,
                    {"stations": others, "at_least": rule.at_least and (min(rule.at_least, len(others)) or None)},
                )
            )
        for index, (text, checked, changes) in enumerate(switches):
            if index < 2:
                self.addSeparator()
            action = self.addAction(text, partial(self._set, **changes))
            action.setCheckable(True)
            action.setChecked(checked)
        self.addSeparator()
        selected = self._desk.names("stations")
        self.addAction("Use the selected stations", partial(self._set, stations=selected, at_least=None)).setEnabled(
            len(selected) > 1
        )

    def _set(self, **changes: object) -> None:
        project = self._desk.document.project
        self._desk.document.edit("Change the mutual rule", project.replace(mutual=project.mutual.replace(**changes)))


def gantt_bar(desk: Desk, gantt: GanttView) -> QToolBar:
    bar = slim_bar()
    rows = QComboBox(frame=False, sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
    rows.addItems(["A row a station", "A row a satellite"])
    rows.setAccessibleName("Rows of the Gantt chart")
    rows.currentIndexChanged.connect(lambda index: gantt.turn_about(bool(index)))
    rule = menu_button("Mutual", MutualMenu(desk, bar))

    def follow() -> None:
        rows.setItemText(
            1,
            f"A row a satellite, from {desk.station[:16]}"
            if desk.station and rows.currentIndex()
            else "A row a satellite",
        )
        text = mutual_rule_text(desk.plan) if desk.plan and len(desk.plan.stations) > 1 else "needs two stations"
        rule.setText(menu_text(f"Mutual: {text[:27] + '…' if len(text) > 28 else text} ▾"))
        rule.setToolTip(tooltip(text))

    for signal in (desk.completed, desk.planned, desk.selected, rows.currentIndexChanged):
        signal.connect(lambda *_: follow())
    for widget in (rows, rule, _Legend(desk)):
        bar.addWidget(widget)
    return bar
