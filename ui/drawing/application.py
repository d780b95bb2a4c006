"""Qt's application object."""

import os
import sys

from PySide6.QtCore import QLoggingCategory
from PySide6.QtWidgets import QApplication


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def application(*, headless: bool = False) -> QApplication:
    """The running application, or a new one. On Linux a headless one needs no display."""
    if not isinstance(app := QApplication.instance(), QApplication):
        app = QApplication(["sightline", *(["-platform", "offscreen"] if headless and sys.platform == "linux" else [])])
        if headless:  # its platform remarks on every window that it cannot size
            QLoggingCategory.setFilterRules("default.warning=false")
        app.setApplicationName("Sightline")
        app.setDesktopFileName("sightline")
    return app
