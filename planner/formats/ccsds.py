"""What the CCSDS orbit messages (502.0-B) share: keywords in KVN and XML, time systems, frames and centres."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import cast
from xml.etree.ElementTree import Element

import erfa
import numpy as np

from planner.astro.bodies import BODIES, Center
from planner.astro.civil import check_year, parse_instant
from planner.astro.constants import DAY_S
from planner.astro.frames import Frame
from planner.astro.orientation import daily_orientation
from planner.astro.time import J2000_LABEL_S, TT_MINUS_TAI_S, julian_date, to_datetime, tt_from_labels
from planner.base.arrays import Floats
from planner.base.errors import InputError
from planner.formats.source import number

Keywords = dict[str, str]
STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
FRAME_NAMES: dict[Frame, str] = {"gcrf": "GCRF", "eme2000": "EME2000", "teme": "TEME", "tod": "TOD", "itrf": "ITRF"}
_BEHIND_TT_S = {"TT": 0.0, "TDT": 0.0, "TDB": 0.0, "TAI": TT_MINUS_TAI_S, "GPS": TT_MINUS_TAI_S + 19}
_LEAP_SECOND = re.compile(r"(?<=23:59:)60")


def has_keyword(text: str, keyword: str) -> bool:
    return bool(re.search(rf"^[ \t]*{keyword}[ \t]*=", text, re.MULTILINE | re.IGNORECASE))


def kvn_lines(text: str) -> Iterator[tuple[int, str, str | None]]:
    """Each line's number, and its keyword and value; or its text and None if it has no equals sign."""
    for line, row in enumerate(map(str.strip, text.split("\n")), 1):
        key, equals, value = row.partition("=")
        if row and not row.upper().startswith("COMMENT"):
            yield (line, key.strip().upper(), value.strip()) if equals else (line, row, None)


def kvn_messages(text: str) -> Iterator[tuple[str, Keywords]]:
    """The place and keywords of each message. A new one begins at a version line or a second name."""
    first_line, keywords = 1, Keywords()
    for line, key, value in kvn_lines(text):
        if value is not None:
            if key in keywords and (key.endswith("_VERS") or key in ("OBJECT_NAME", "EPOCH")):
                yield f"line {first_line}", keywords
                keywords = {}
            first_line = first_line if keywords else line
            keywords[key] = value
    yield f"line {first_line}", keywords


def xml_keywords(element: Element) -> Keywords:
    """All the leaves below an element, with units appended as in KVN."""
    return {
        leaf.tag.upper(): (leaf.text or "").strip() + (f" [{leaf.get('units')}]" if leaf.get("units") else "")
        for leaf in element.iter()
        if not len(leaf)
    }


def xml_messages(root: Element, tag: str) -> Iterator[tuple[str, Keywords]]:
    return ((f"record {count}", xml_keywords(each)) for count, each in enumerate(root.iter(tag), 1))


def measure(keywords: Keywords, key: str, unit: str = "") -> float:
    """A number; the standard fixes each keyword's unit, so any other is refused."""
    value, _, stated = keywords.get(key, "").partition("[")
    if unit and stated and stated.strip("] ").lower() != unit:
        raise InputError(f"{key} should be in {unit}, not {stated.strip('] ')}")
    return number(value.strip(), key)


def object_name(keywords: Keywords, fallback: str) -> str:
    return keywords.get("OBJECT_NAME") or keywords.get("OBJECT_ID") or fallback


def frame_of(keywords: Keywords) -> Frame:
    name = keywords.get("REF_FRAME", "").upper()
    known = {text: frame for frame, text in FRAME_NAMES.items()} | {"ICRF": "gcrf", "J2000": "eme2000"}
    frame = "itrf" if name.startswith("ITRF") else known.get(name)
    if frame is None:
        raise InputError(f"the frame (REF_FRAME) {name!r} is not one of {', '.join(known)}")
    if frame in ("teme", "tod") and keywords.get("REF_FRAME_EPOCH"):
        raise InputError(f"{name} frozen at a REF_FRAME_EPOCH is not supported; export the orbit in EME2000")
    return cast(Frame, frame)


def center_of(keywords: Keywords) -> Center:
    name = keywords.get("CENTER_NAME", "earth").lower()
    if name not in BODIES:
        raise InputError(f"the CENTER_NAME {name.upper()!r} is not the Earth, the Moon, the Sun or a planet")
    return name


def reading(text: str) -> tuple[float, bool]:
    """A clock's reading as seconds since 1970, and whether it lies in a leap second (it is then one second early)."""
    earlier, leaps = _LEAP_SECOND.subn("59", text)
    instant = parse_instant(earlier)
    check_year(instant)
    return instant.timestamp(), bool(leaps)


def tt_from_readings(readings: list[tuple[float, bool]], keywords: Keywords) -> Floats:
    system = (keywords.get("TIME_SYSTEM") or "UTC").upper()
    labels_s, leaps = np.array(readings, dtype=float).T
    times_s: Floats = labels_s - J2000_LABEL_S
    if system == "UTC":
        return np.asarray(tt_from_labels(labels_s) + leaps)
    if system == "UT1":
        days = np.arange(labels_s.min() // DAY_S, labels_s.max() // DAY_S + 2).astype(np.int64)
        return np.asarray(times_s - np.interp(labels_s / DAY_S, days, daily_orientation(days)[:, 2]))
    if system not in _BEHIND_TT_S:
        raise InputError(f"the TIME_SYSTEM {system!r} is not one of UTC, UT1, {', '.join(_BEHIND_TT_S)}")
    return times_s + _BEHIND_TT_S[system] - (erfa.dtdb(*julian_date(times_s), 0, 0, 0, 0) if system == "TDB" else 0)


def epoch_of(keywords: Keywords) -> datetime:
    if not (text := keywords.get("EPOCH", "")):
        raise InputError("EPOCH is missing")
    if (keywords.get("TIME_SYSTEM") or "UTC").upper() == "UTC":
        return parse_instant(text)
    return to_datetime(float(tt_from_readings([reading(text)], keywords)[0]))
