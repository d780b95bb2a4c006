"""Tables as people save them: the layer under every tabular reader."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import islice

from planner.base.errors import InputError
from planner.formats.source import Contents, plain

Row = tuple[int, list[str]]  # the line number and the cells
Grid = Callable[[], Iterator[Row]]
_HEADER_WITHIN_ROWS = 40
_UNITS = {
    "m": "m", "meter": "m", "meters": "m", "metre": "m", "metres": "m", "masl": "m", "м": "m", "km": "km", "ft": "ft",
    "feet": "ft", "deg": "deg", "degree": "deg", "degrees": "deg", "dd": "deg", "dms": "deg", "grad": "deg",
    "rad": "rad", "radians": "rad", "s": "s", "sec": "s", "seconds": "s", "minutes": "min", "w": "west",
    "west": "west", "south": "south",
}  # fmt: skip
_FILLERS = {
    "in", "decimal", "dec", "n", "e", "north", "east", "wgs84", "wgs", "84", "geodetic", "asl", "amsl", "msl",
    "positive",
}  # fmt: skip


@dataclass(frozen=True)
class Heading:
    text: str
    key: str  # its words in lower case, without units, accents or spaces
    unit: str


def heading(text: str) -> Heading:
    bare = "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))
    bare = re.sub(r"\b(e/w|w/e|n/s|s/n)\b|-\s*[ws]\b|\b[ws]\s*-|\b(west|south) (is )?negative", " ", bare)
    first, *rest = re.findall(r"[^\W_]+", bare) or [""]
    if first in ("west", "south", "east", "north", "geodetic", "decimal") and rest:
        first, rest = rest[0], [*rest[1:], first]
    units = [_UNITS[word] for word in rest if word in _UNITS] or (["deg"] if "°" in text else [])
    key = first + "".join(word for word in rest if word not in _UNITS and word not in _FILLERS)
    return Heading(text, key, max(units, key=lambda unit: unit != "deg", default=""))


@dataclass
class Sheet:
    """The rows under a header, by the names that a reader gave to the columns that it knows."""

    header_line: int
    headings: dict[str, Heading]
    repeated: list[tuple[Heading, Heading]]  # pairs of columns that claim the same meaning
    _places: dict[str, int]
    _header: list[str]
    _grid: Grid

    def records(self, found: Contents) -> Iterator[tuple[str, dict[str, str]]]:
        for first, second in self.repeated:
            raise found.error(
                f"the columns {first.text!r} and {second.text!r} mean the same; remove one", f"line {self.header_line}"
            )
        try:
            for line, cells in self._grid():
                if line <= self.header_line or cells == self._header or _says_nothing(cells):
                    continue
                if any(cells[len(self._header) :]):
                    cause = f"has {len(cells)} cells under {len(self._header)} headings"
                    found.skip(f"{cause}; quote any cell that holds the separator", f"line {line}")
                    continue
                known = {name: cells[place] if place < len(cells) else "" for name, place in self._places.items()}
                yield f"line {line}", known
        except csv.Error as error:
            raise found.error(f"broken CSV: {error}") from None


def _says_nothing(cells: list[str]) -> bool:
    """A blank row, a rule, or a comment. `#1` beside other cells is a name."""
    filled = [cell for cell in cells if cell]
    if not "".join(filled).strip("-:=_"):
        return True
    return filled[0].startswith("# " if len(filled) > 1 else "#")


def find_sheet(grids: list[Grid], meaning: Callable[[Heading], str | None], at_least: int = 2) -> Sheet | None:
    """The row, in any reading of the file, in which most headings have a meaning."""
    best = None
    for grid in grids:
        try:
            rows = list(islice((row for row in grid() if any(row[1])), _HEADER_WITHIN_ROWS))
        except csv.Error:
            continue
        for line, cells in rows:
            sheet = Sheet(line, {}, [], {}, cells, grid)
            for place, each in enumerate(heading(cell[:80]) for cell in cells[:500]):
                if (name := meaning(each)) in sheet.headings:
                    sheet.repeated.append((sheet.headings[str(name)], each))
                elif name:
                    sheet.headings[name], sheet._places[name] = each, place
            if len(sheet.headings) >= max(at_least, len(best.headings) + 1 if best else 0):
                best = sheet
    return best


def text_grids(text: str) -> list[Grid]:
    """The text as it reads with each usual separator."""

    def delimited(separator: str) -> Grid:
        def rows() -> Iterator[Row]:
            reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
            for cells in reader:
                yield reader.line_num, [cell.strip() for cell in cells]

        return rows

    def aligned() -> Iterator[Row]:
        return ((line, re.split(r"\s{2,}", row.strip())) for line, row in enumerate(io.StringIO(text), 1))

    return [*(delimited(separator) for separator in ",;\t|" if separator in text), aligned, delimited(" ")]


def workbook_grids(data: bytes, found: Contents) -> list[Grid]:
    """Each sheet of an Excel workbook."""
    import openpyxl

    def cell_text(value: object) -> str:
        return "" if value is None else value.isoformat() if isinstance(value, date) else plain(str(value)).strip()

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for page in book.worksheets:
                page.reset_dimensions()  # the stated size may be a million empty rows
            pages = [
                [(line, list(map(cell_text, row))) for line, row in enumerate(page.values, 1)]
                for page in book.worksheets
            ]
    except Exception as error:  # openpyxl has no error type of its own
        raise found.error(f"is not a readable Excel workbook ({error})") from None
    return [page.__iter__ for page in pages]


def yes_or_no(text: str, what: str) -> bool:
    if (word := text.casefold()) in ("1", "true", "yes", "y", "x", "wahr", "vrai", "ja", "oui"):
        return True
    if word in ("0", "false", "no", "n", "-", "falsch", "faux", "nein", "non"):
        return False
    raise InputError(f"{what} should be yes or no, not {text!r:.40}")


def guard_formula(text: str) -> str:
    """Keep a spreadsheet from running a name as a formula."""
    return f"'{text}" if text.lstrip("'").startswith(("=", "+", "-", "@")) else text


def unguard_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and guard_formula(text[1:]) == text else text


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    def written(cell: object) -> object:
        if isinstance(cell, bool):
            return str(cell).lower()
        return guard_formula(cell) if isinstance(cell, str) else cell

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(written, row) for row in rows)
    return text.getvalue()
