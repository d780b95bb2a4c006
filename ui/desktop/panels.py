"""The views, and where each sits in the window."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSplitter, QTabWidget, QToolBar, QVBoxLayout, QWidget

from ui.desktop.desk import Desk
from ui.desktop.editors.inspector import Inspector
from ui.desktop.views.eclipses import EclipseView
from ui.desktop.views.gantt import GanttView
from ui.desktop.views.gantt_bar import gantt_bar
from ui.desktop.views.map import MapView
from ui.desktop.views.notes import NoteList
from ui.desktop.views.outline import Outline
from ui.desktop.views.plots import PlotsView
from ui.desktop.views.sites import SiteList
from ui.desktop.views.sky import SkyView
from ui.desktop.views.space import SpaceView
from ui.desktop.views.tables import TablePage
from ui.desktop.views.timeline import TimeAxis
from ui.desktop.widgets import configured, slim_bar

Area = Qt.DockWidgetArea


def stacked(*widgets: QWidget) -> QWidget:
    layout = configured(QVBoxLayout(holder := QWidget()), spacing=0)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget, not isinstance(widget, QToolBar | TimeAxis))
    return holder


class Panels:
    def __init__(self, desk: Desk, window: QMainWindow) -> None:
        self._window = window
        self.map, self.space, self.sky = MapView(desk), SpaceView(desk), SkyView(desk)
        self.gantt = GanttView(desk)
        self.plots = PlotsView(desk)
        self.eclipses = EclipseView(desk)
        self.axis = TimeAxis(desk)
        self.tables = {key: TablePage(desk, key) for key in ("passes", "mutual", "eclipses", "schedule")}
        self.outline = Outline(desk)
        self.sites = SiteList(desk)
        self.inspector = Inspector(desk)
        self.notes = NoteList(desk)
        self.map_bar = slim_bar()
        self.sky_bar = slim_bar()
        self.gantt_bar = gantt_bar(desk, self.gantt)

        self.map.siting.changed.connect(lambda: self.sites.rank_by(self.map.siting.map))
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setDrawBase(False)
        for view in (self.map, self.space, *self.tables.values()):
            self.tabs.addTab(view, view.accessibleName())
        self.tabs.setCornerWidget(self.map_bar)
        self.tabs.currentChanged.connect(lambda index: self.map_bar.setEnabled(index == 0))
        # The timelines stay in one column, where their edges can be aligned; the side panels dock and float.
        self.column = QSplitter(Qt.Orientation.Vertical)
        for stretch, widget in zip(
            (5, 3, 2, 0), (self.tabs, stacked(self.gantt_bar, self.gantt), self.plots, self.eclipses), strict=True
        ):
            self.column.addWidget(widget)
            self.column.setStretchFactor(self.column.count() - 1, stretch)
        window.setCentralWidget(stacked(self.column, self.axis))

        self.docks: dict[str, QDockWidget] = {}
        for title, widget in (
            ("Project", self.outline),
            ("Sites", self.sites),
            ("Notes", self.notes),
            ("Inspector", self.inspector),
            ("Sky", stacked(self.sky, self.sky_bar)),
        ):
            self.docks[title] = dock = configured(QDockWidget(title, window), objectName=title)
            dock.setWidget(widget)
        window.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        self.pictured: dict[str, QWidget] = {
            each.accessibleName(): each
            for each in (self.map, self.space, self.gantt, self.plots, self.eclipses, self.sky)
        }

    def arrange(self, size: QSize) -> None:
        """The first layout, for a window of this size."""
        window, docks = self._window, self.docks
        for title, dock in docks.items():
            dock.setFloating(False)
            window.addDockWidget(
                Area.RightDockWidgetArea if title in ("Inspector", "Sky") else Area.LeftDockWidgetArea, dock
            )
            dock.show()
        window.tabifyDockWidget(docks["Project"], docks["Sites"])
        window.tabifyDockWidget(docks["Sites"], docks["Notes"])
        docks["Project"].raise_()
        line = window.fontMetrics().height()
        window.resizeDocks(
            [docks["Project"], docks["Inspector"]],
            [max(13 * line, size.width() // 7), max(19 * line, size.width() // 5)],
            Qt.Orientation.Horizontal,
        )
        window.resizeDocks(
            [docks["Inspector"], docks["Sky"]],
            [size.height() * 6 // 10, size.height() * 4 // 10],
            Qt.Orientation.Vertical,
        )
        eclipses = (5 if size.height() > 800 else 4) * line + 2
        rest = size.height() - 8 * line
        gantt, plots = max(rest * 26 // 100, 12 * line), rest * 17 // 100
        self.column.setSizes([rest - gantt - plots - eclipses, gantt, plots, eclipses])

    def bring_forward(self, widget: QWidget) -> None:
        if self.tabs.indexOf(widget) >= 0:
            self.tabs.setCurrentWidget(widget)
        for dock in self.docks.values():
            if dock.isAncestorOf(widget):
                dock.show()
                dock.raise_()
