"""Notes about the data: old elements, decays, skipped records, spoiled bookings and experiments that do not fit."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget

from planner.astro.time import to_tt
from planner.plan.plan import Note
from ui.desktop.desk import Desk, Item

_MOST_LISTED = 300
_MOST_ALIKE = 3


def _gathered(notes: Iterable[Note]) -> Iterator[tuple[str, Item | None]]:
    """What is said of many satellites is said once, so that it does not bury the rest."""
    subjects = defaultdict(list)
    for subject, text in notes:
        subjects[text].append(subject)
    for text, names in subjects.items():
        if len(names) > _MOST_ALIKE:
            yield f"Each of {len(names):,} satellites ({', '.join(names[:_MOST_ALIKE])}, …): {text}", None
        else:
            yield from ((str(Note(name, text)), Item("satellites", name) if name else None) for name in names)


class NoteList(QListWidget):
    counted = Signal(int)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._subjects = desk, list[Item | None]()
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAlternatingRowColors(True)
        self.setAccessibleName("Notes")
        desk.noted.connect(self._fill)
        self.itemActivated.connect(self._show_subject)
        self.itemClicked.connect(self._show_subject)

    def _fill(self) -> None:
        desk = self._desk
        notes: list[tuple[str, Item | None]] = [(text, None) for text in desk.messages]
        if whole := desk.whole:
            notes += [
                (
                    f"{each.experiment} at {desk.time_text(to_tt(each.start))}: {'; '.join(faults)}",
                    Item("bookings", each.experiment, each.number),
                )
                for each, faults in whole.faults.items()
                if faults
            ]
            notes += [(f"{name}: {why}", Item("experiments", name)) for name, why in whole.shortfalls.items()]
            notes += _gathered(whole.plan.notes)
        total = len(notes)
        self.clear()
        self._subjects = [subject for _, subject in notes[:_MOST_LISTED]]
        more = [f"… and {total - _MOST_LISTED:,} more"] if total > _MOST_LISTED else []
        self.addItems([*(text for text, _ in notes[:_MOST_LISTED]), *more] or ["Nothing to note."])
        self.counted.emit(total)

    def _show_subject(self) -> None:
        if (
            self._desk.up_to_date
            and 0 <= self.currentRow() < len(self._subjects)
            and (subject := self._subjects[self.currentRow()])
        ):
            self._desk.select(subject)
