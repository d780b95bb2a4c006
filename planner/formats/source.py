"""A file's text, however it was saved, and what a reader finds in it."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from planner.base import limits
from planner.base.errors import InputError
from planner.model import Project, Satellite, Station, WeatherDay
from planner.model.station import Skyline

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_QUOTED = re.compile(r'"(?:[^"\\\n]|\\.)*+"')


@dataclass
class Contents:
    """What one input holds."""

    name: str
    satellites: list[Satellite] = field(default_factory=list)
    stations: list[Station] = field(default_factory=list)
    project: Project | None = None
    mask: Skyline = ()
    weather: list[WeatherDay] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # bad records, each with its place and cause

    @property
    def messages(self) -> list[str]:
        """All that the user should be told."""
        return [*self.warnings, *(f"{text}; skipped" for text in self.skipped)]

    def warn(self, text: str, place: str = "") -> None:
        self.warnings.append(self._located(text, place))

    def skip(self, cause: object, place: str) -> None:
        self.skipped.append(self._located(str(cause), place))

    def error(self, cause: object, place: str = "") -> InputError:
        return InputError(self._located(str(cause), place))

    @contextmanager
    def record(self, place: str) -> Iterator[None]:
        """One of many records: if it is bad it is skipped, and the rest are still read."""
        try:
            yield
        except InputError as error:
            self.skip(error, place)
        if len(self.satellites) > limits.SATELLITES or len(self.stations) > limits.STATIONS:
            raise self.error(
                f"holds more than the limit of {limits.SATELLITES:,} satellites or {limits.STATIONS:,} stations"
            )

    def _located(self, text: str, place: str) -> str:
        return f"{self.name}, {place}: {text}" if place else f"{self.name}: {text}"


def decode(data: bytes, found: Contents, encoding: str | None = None) -> str:
    """The text, with line feeds for line ends. A code page cannot be told for certain, so using one is announced."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data[:200])
    chosen = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not chosen and data[:4000].count(0) > len(data[:4000]) // 4:
        chosen = "utf-16-le" if data[1:4000:2].count(0) > data[:4000:2].count(0) else "utf-16-be"
    try:
        try:
            text = data.decode(chosen or "utf-8")
        except UnicodeDecodeError as error:
            if chosen:
                raise
            if declared and not declared[1].lower().startswith(b"utf"):
                encoding = encoding or declared[1].decode()
            chosen = encoding
            text = data.decode(chosen) if chosen else _by_code_page(data, error.start, found)
    except (UnicodeError, LookupError):
        raise found.error(f"cannot be read as {chosen} text") from None
    text = text.rstrip("\0")
    if "\0" in text:
        raise found.error("is not a text file")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _by_code_page(data: bytes, first_odd_byte: int, found: Contents) -> str:
    # Western names have an accent here and there; Cyrillic ones are high bytes throughout.
    high = len(re.findall(rb"[\xc0-\xff]", data))
    in_words = sum(map(len, re.findall(rb"[\xc0-\xff]{3,}", data)))
    page = "cp1251" if in_words > 0.7 * high else "cp1252"
    if re.search(rb"[\x80-\x9f\xa1-\xaf\xb1-\xff]", data):  # not only no-break spaces and degree signs
        line = data.count(b"\n", 0, first_odd_byte) + 1
        found.warn(f"not UTF-8, so read as Windows-{page[2:]}; if names look wrong, give --encoding", f"line {line}")
    return data.decode(page, errors="replace")


def plain(text: str) -> str:
    """Without the spaces and invisible marks that web pages and word processors add."""
    return text if text.isascii() else _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text)).replace("\u2212", "-")


def check_nesting(text: str, found: Contents) -> None:
    """Refuse JSON or TOML that is nested past the limit, before a recursive parser meets it."""
    brackets = np.frombuffer(re.sub(r"[^\[\]{}]+", "", _QUOTED.sub("", text)).encode(), dtype=np.uint8)
    if np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0) > limits.NESTING_LEVELS:
        raise found.error(f"is nested deeper than the limit of {limits.NESTING_LEVELS} levels")


def number(text: object, what: str) -> float:
    """A finite number, with a point or a comma as its decimal mark."""
    tidy = str(text).strip().lstrip("'").replace(",", ".").replace("D", "E")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?", tidy, re.ASCII) or abs(float(tidy)) > 1e300:
        raise InputError(f"{what} is missing" if text in (None, "") else f"{what} should be a number, not {text!r:.40}")
    return float(tidy)
