"""The main window: it joins the desk, the panels and the commands."""

from contextlib import nullcontext
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QIcon, QImage
from PySide6.QtWidgets import QMainWindow, QMessageBox, QWidget

import resources
from ui.desktop import places, prompts, style
from ui.desktop.commands.downloads import Downloads
from ui.desktop.commands.exports import Exports, picture
from ui.desktop.commands.files import Files
from ui.desktop.commands.flights import Flights
from ui.desktop.commands.scheduling import Scheduling
from ui.desktop.commands.times import Times
from ui.desktop.desk import Desk
from ui.desktop.garbage import Collector
from ui.desktop.menus import add_menus
from ui.desktop.panels import Panels
from ui.desktop.status import Status
from ui.desktop.views.tables import TablePage
from ui.desktop.views.timeline import Timeline
from ui.desktop.worker import right_of_way

_FIRST_SIZE = QSize(1440, 900)
_FRAME = QSize(20, 50)  # generous: a window manager tells the true size only once the window shows


class Window(QMainWindow):
    """With a `size` and a `theme` it ignores, and leaves alone, the remembered layout."""

    def __init__(self, size: QSize | None = None, theme: str | None = None) -> None:
        super().__init__()
        self._remembers = size is None
        self.theme_name = theme or str(places.settings().value("theme", "system"))
        self.trouble: QMessageBox | None = None
        self.setWindowIcon(QIcon(str(resources.FOLDER / "sightline.svg")))
        self.setAcceptDrops(True)
        self.desk = desk = Desk(self)
        Collector(self, lambda: not (desk.busy or desk.clock.playing or desk.document.draft))
        self.panels = Panels(desk, self)
        self.files, self.exports = Files(desk, self), Exports(desk, self)
        self.times, self.scheduling, self.flights = Times(desk, self), Scheduling(desk, self), Flights(desk, self)
        self.downloads = Downloads(desk, self, self.files.offer)
        self.commands = add_menus(self)
        self.status = Status(desk, lambda: self.scheduling.stop_filling)
        self.setStatusBar(self.status)

        self.panels.notes.counted.connect(self.status.count_notes)
        desk.notes_wanted.connect(lambda: self.panels.bring_forward(self.panels.notes))
        desk.troubled.connect(self._show_trouble)
        for signal in (desk.document.changed, desk.document.saved, desk.document.history.cleanChanged):
            signal.connect(self._retitle)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._restyle)
        self._restyle()
        self._place(size)

    def choose_theme(self, name: str) -> None:
        self.theme_name = name
        places.settings().setValue("theme", name)
        self._restyle()

    def focus_on(self, widget: QWidget) -> None:
        pages = (page for page in self.panels.tables.values() if page.isAncestorOf(widget))
        self.panels.bring_forward(next(pages, widget))
        form = self.panels.inspector.form
        (next(iter(form.editors.values()), widget) if widget is self.panels.inspector and form else widget).setFocus()

    def table_in_front(self) -> TablePage:
        front = self.panels.tabs.currentWidget()
        return front if isinstance(front, TablePage) else self.panels.tables["passes"]

    def picture(self, name: str, suffix: str) -> QImage | bytes:
        """One of `Panels.pictured`, or the whole window. A timeline comes with the time axis under it."""
        view = self.panels.pictured.get(name, self)
        self.panels.bring_forward(view)
        return picture([view, self.panels.axis] if isinstance(view, Timeline) else [view], suffix)

    def event(self, event: QEvent) -> bool:
        with right_of_way() if event.type() == QEvent.Type.UpdateRequest else nullcontext():
            return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        (self.files.open if len(paths) == 1 and paths[0].suffix.lower() == ".toml" else self.files.import_files)(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_drop_changes():
            event.ignore()
            return
        if self._remembers:
            settings = places.settings()
            for key, state in (
                ("geometry", self.saveGeometry()),
                ("docks", self.saveState()),
                ("column", self.panels.column.saveState()),
            ):
                settings.setValue(key, state)
        self.files.recovery.close()
        self.hide()  # a worker that is compiling a kernel cannot be stopped, and the window would stand frozen
        self.desk.close()

    def _place(self, size: QSize | None) -> None:
        room = self.screen().availableSize()
        self.resize(size or _FIRST_SIZE.boundedTo(room))
        self.panels.arrange(self.size())
        framed = _FIRST_SIZE + _FRAME
        if size is None and framed.boundedTo(room) != framed:
            self.setWindowState(Qt.WindowState.WindowMaximized)  # or the title bar pushes the status bar off the screen
        for key, restore in (
            ("geometry", self.restoreGeometry),
            ("docks", self.restoreState),
            ("column", self.panels.column.restoreState),
        ):
            if self._remembers and isinstance(state := places.settings().value(key), QByteArray):
                restore(state)

    def _restyle(self, *_: object) -> None:
        theme = style.theme_named(self.theme_name)
        style.apply_palette(theme)
        self.setStyleSheet(style.style_sheet(theme))
        self.desk.set_theme(theme)

    def _retitle(self, *_: object) -> None:
        document = self.desk.document
        name = document.project.name + (f" ({document.path.name})" if document.path else "")
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Sightline")
        self.setWindowModified(document.modified)

    def _show_trouble(self, text: str) -> None:
        """One box, which blocks nothing: a failure that repeats must not bury the window."""
        if self.trouble is None:
            self.trouble = prompts.message_box(self, text, QMessageBox.Icon.Warning)
            self.trouble.setWindowModality(Qt.WindowModality.NonModal)
        self.trouble.setText(text)
        self.trouble.show()
