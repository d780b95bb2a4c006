"""Which format an input is in, judged by its content."""

import io
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import resources
from planner.base import limits
from planner.base.errors import InputError, suggestion
from planner.formats import (
    ccsds,
    geojson,
    gpredict,
    kml,
    markup,
    masks,
    oem,
    omm,
    opm,
    project_file,
    space_weather,
    station_table,
    tle,
)
from planner.formats.atomic import PathLike
from planner.formats.sheet import Grid, find_sheet, text_grids, workbook_grids
from planner.formats.source import Contents, decode, plain

EXAMPLE = "example:"


def example_names() -> list[str]:
    return sorted(path.stem for path in (resources.FOLDER / "examples").glob("*.toml"))


def read_input(source: PathLike, encoding: str | None = None, *, as_mask: bool = False) -> Contents:
    """Read a file or an `example:NAME`. With `as_mask`, bare pairs of numbers are a skyline."""
    name, path = os.fspath(source), Path(source)
    if name.startswith(EXAMPLE):
        if (example := name.removeprefix(EXAMPLE)) not in example_names():
            raise InputError(
                f"there is no {name}{suggestion(example, example_names()) or '; try ' + ', '.join(example_names())}"
            )
        path = resources.FOLDER / "examples" / f"{example}.toml"
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > limits.FILE_BYTES
            data = b"" if too_large else file.read(limits.FILE_BYTES + 1)  # a pipe has no size to ask for
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if too_large or len(data) > limits.FILE_BYTES:
        raise InputError(f"{name}: is larger than the limit of {limits.FILE_BYTES // 2**20} MB")
    return read_bytes(data, name, encoding, as_mask=as_mask)


def read_bytes(data: bytes, name: str, encoding: str | None = None, *, as_mask: bool = False) -> Contents:
    found = Contents(name)
    if data.startswith(b"PK\x03\x04"):
        _read_archive(data, found)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise found.error("is an old Excel file; save it as .xlsx or CSV")
    else:
        _read_text(decode(data, found, encoding), found, as_mask)
    if not (found.satellites or found.stations or found.project or found.mask or found.weather):
        raise InputError(found.skipped[0]) if found.skipped else found.error("holds no records")
    if as_mask and not found.mask:
        raise found.error("is not a mask of azimuths and elevations")
    return found


def _read_archive(data: bytes, found: Contents) -> None:
    import zipfile

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked_bytes = sum(entry.file_size for entry in archive.infolist())
        placemarks = [name for name in archive.namelist() if name.lower().endswith(".kml")]
        inner = archive.read(placemarks[0]) if placemarks and unpacked_bytes <= limits.FILE_BYTES else b""
    except Exception as error:  # each method of compression fails in its own way
        raise found.error(f"is a damaged archive ({error})") from None
    if unpacked_bytes > limits.FILE_BYTES:
        raise found.error(f"unpacks to more than the limit of {limits.FILE_BYTES // 2**20} MB")
    if placemarks:
        _read_text(decode(inner, found), found, as_mask=False)
    elif not _read_table(workbook_grids(data, found), found):
        raise found.error("no sheet has a header that names latitude and longitude, or the keywords of an OMM")


def _read_text(original: str, found: Contents, as_mask: bool) -> None:
    text = plain(original)
    start = text[:20_000].lstrip()
    if not text.strip():
        raise found.error("is empty")
    if re.match(r"\{|\[\s*[\[{\]]", start) and not re.match(r"\[\[\w+\]\]", start):
        _read_json(markup.parse_json(text, found), found)
    elif start.startswith("<") and re.search(r"<(\w+:)?(ndm|omm|oem|opm|kml)\b|<!ENTITY", start):
        _read_xml(markup.parse_xml(text, found), found)
    elif "=" in text and (reader := _reader_of_keywords(text)):
        reader(original if reader is project_file.read else text, found)  # a project's names keep their odd spaces
    elif gpredict.is_predict_station(start, found.name):
        gpredict.read_predict_station(start, found)
    elif masks.recognises_text(start):
        masks.read_text(text, found)
    elif tle.recognises(start[:400]) or not _read_table(text_grids(text), found):
        if tle.recognises(text):
            tle.read(text, found)
        elif as_mask:
            masks.read_text(text, found)
        else:
            first_line = re.sub(r"<[^<>]*>", " ", start[:500]).strip().partition("\n")[0].strip()
            raise found.error(
                "is not a project, element sets, an ephemeris, "
                f"or a table whose header names latitude and longitude; it begins {first_line[:60]!r}"
            )


def _reader_of_keywords(text: str) -> Callable[[str, Contents], None] | None:
    if project_file.recognises(text):
        return project_file.read
    for keyword, reader in (
        ("CCSDS_OEM_VERS", oem.read_kvn),
        ("CCSDS_OPM_VERS", opm.read_kvn),
        ("(CCSDS_OMM_VERS|MEAN_MOTION)", omm.read_kvn),
    ):
        if ccsds.has_keyword(text, keyword):
            return reader
    return gpredict.read if gpredict.recognises(text) else None


def _read_json(document: Any, found: Contents) -> None:
    if geojson.recognises(document):
        geojson.read(document, found)
    else:
        omm.read_json(document if isinstance(document, list) else [document], found)


def _read_xml(root: Element, found: Contents) -> None:
    kml.read(root, found)
    omm.read_xml(root, found)
    oem.read_xml(root, found)
    opm.read_xml(root, found)


def _read_table(grids: list[Grid], found: Contents) -> bool:
    if (sheet := find_sheet(grids, omm.meaning, 4)) and "MEAN_MOTION" in sheet.headings:
        omm.read_sheet(sheet, found)
    elif (sheet := find_sheet(grids, station_table.meaning)) and sheet.headings.keys() & station_table.PLACES:
        station_table.read_sheet(sheet, found)
    elif (sheet := find_sheet(grids, space_weather.meaning)) and "f107obs" in sheet.headings:
        space_weather.read_sheet(sheet, found)
    elif sheet := find_sheet(grids, masks.meaning):
        masks.read_sheet(sheet, found)
    else:
        return False
    return True
