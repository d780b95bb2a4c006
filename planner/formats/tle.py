"""Element sets in two or three lines, alone or inside a bulletin, a mail or a web page."""

import html
import re

from planner.base import limits
from planner.formats.source import Contents
from planner.model import Satellite, two_line
from planner.model.value import FieldError

_FIRST = re.compile(r"1\s+\w{1,6}\s.*\d\d[\d ]{2}\d\.\d{3}|1 \w{5}[UCS] ")
_SECOND = re.compile(r"2\s+\w{1,5}\s+\d+\.\d+(\s|$)")
_ANYWHERE = re.compile(
    r"""(?:^|[>"=])[ \t]*"""
    r"(?:1[ \t]+\w{1,6}[ \t].{0,20}\d\d[\d ]{2}\d\.\d{3}|2[ \t]+\w{5}[ \t]+\d+\.\d{4}[ \t]+\d+\.\d{4})",
    re.MULTILINE,
)
_TAG = re.compile(r"</?(?:html|body|pre|br|p|div|td|tr)\b[^<>]*>", re.IGNORECASE)
_LOOSE_1 = re.compile(
    r"1\s+(\w{1,5}?)([UCS]?)\s+(?:(\d{5}\w{0,3})\s+)?(\d{5}\.\d{8})\s+([-+0]?\.\d{8})\s+(\S{7,8})\s+(\S{7,8})\s+(\d)\s+(\d{1,5})"
)
_LOOSE_2 = re.compile(
    r"2\s+(\w{1,5})\s+(\S{6,8})\s+(\S{6,8})\s+(\d{7})\s+(\S{6,8})\s+(\S{6,8})\s+(\d{1,2}\.\d{8})\s*(\d{1,6})"
)
_LONGEST_NAME = 80


def recognises(text: str) -> bool:
    return bool(_ANYWHERE.search(text) or (_TAG.search(text) and _ANYWHERE.search(_without_markup(text))))


def read(text: str, found: Contents) -> None:
    if "<" in text and _TAG.search(text):
        text = _without_markup(text)
    if text.count("\n2 ") > limits.SATELLITES:
        raise found.error(f"holds more than the limit of {limits.SATELLITES:,} satellites")
    lines = [(number, bare) for number, line in enumerate(text.split("\n"), 1) if (bare := _unquoted(line))]
    sets, name, index = [], "", 0
    while index < len(lines):
        number, line = lines[index]
        index += 1
        if _FIRST.match(line):
            following = lines[index][1] if index < len(lines) else ""
            if following.startswith(("2 ", "2\t")) and (_SECOND.match(following) or len(following) > 40):
                sets.append((number, name, line, following))
                index += 1
            else:
                found.skip("line 1 of an element set has no line 2 after it", f"line {number}")
            name = ""
        elif _SECOND.match(line):
            found.skip("line 2 of an element set has no line 1 before it", f"line {number}")
            name = ""
        else:
            name = line.removeprefix("0 ") if len(line) <= _LONGEST_NAME and not line.endswith(":") else ""
    # Text above the first of many nameless sets is a title.
    titled = len(sets) > 2 and not any(name for _, name, _, _ in sets[1:])
    for number, name, first, second in sets:
        add(found, "" if titled else name, first, second, number)
    found.skipped.sort(key=lambda text: int(text.removeprefix(f"{found.name}, line ").partition(":")[0]))


def add(found: Contents, name: str, first: str, second: str, line_number: int) -> None:
    """Add one set, or note why it is skipped."""
    lines = _in_columns(first, second)
    try:
        satellite = Satellite.of(name=name or "unnamed", orbit={"kind": "tle", "line1": lines[0], "line2": lines[1]})
        found.satellites.append(satellite if name else satellite.replace(name=str(satellite.catalogue_number)))
    except FieldError as error:
        found.skip(error.cause, f"line {line_number + error.cause.startswith('line 2')}")
        return
    for offset, line in enumerate(lines):
        if len(line) == 69 and two_line.checksum(line) != int(line[68]):
            cause = (
                f"the checksum of {found.satellites[-1].name} is {line[68]} but "
                f"should be {two_line.checksum(line)}; a digit may be wrong"
            )
            found.warn(cause, f"line {line_number + offset}")


def _unquoted(line: str) -> str:
    """Without a mail's quotation marks, or the quotes and separators that a spreadsheet adds."""
    line = line.lstrip(" \t>").rstrip(" \t,;")
    return line[1:-1].strip() if len(line) > 1 and line[0] == line[-1] == '"' else line


def _without_markup(text: str) -> str:
    text = re.sub(r"<(?:br|/p|/div|/tr|/td|/h\d|/?pre)\b[^<>]*>(?![ \t]*\n)", "\n", text, flags=re.IGNORECASE)
    return html.unescape(re.sub(r"<[^<>]*>", "", text)).replace("\u00a0", " ")


def _in_columns(first: str, second: str) -> tuple[str, str]:
    """Restore the columns of lines whose spaces were collapsed, and cut off whatever follows column 69."""
    if len(first) == len(second) == 69:
        return first, second
    first, second = (line[:69].rstrip() if line[69:70].isspace() else line for line in (first, second))
    if not two_line.LINE_1.fullmatch(first) and (f := _LOOSE_1.fullmatch(first)):
        first = f"1 {f[1]:0>5}{f[2] or 'U'} {f[3] or '':8} {f[4]} {f[5]:>10} {f[6]:>8} {f[7]:>8} {f[8]} {f[9]:>5}"
    if not two_line.LINE_2.fullmatch(second) and (s := _LOOSE_2.fullmatch(second)):
        second = f"2 {s[1]:0>5} {s[2]:>8} {s[3]:>8} {s[4]} {s[5]:>8} {s[6]:>8} {s[7]:>11}{s[8]:>6}"
    return first, second
