"""CCSDS Orbit Mean-Elements Messages as KVN, XML, JSON and CSV."""

import json
import re
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element

from planner.base import limits
from planner.base.errors import InputError
from planner.formats import ccsds
from planner.formats.ccsds import Keywords, measure
from planner.formats.sheet import Heading, Sheet, csv_text, unguard_formula
from planner.formats.source import Contents
from planner.model import Omm, Satellite, TwoLine

_ELEMENTS = {
    "mean_motion_rev_day": ("MEAN_MOTION", "rev/day"),
    "eccentricity": ("ECCENTRICITY", ""),
    "inclination_deg": ("INCLINATION", "deg"),
    "ascending_node_deg": ("RA_OF_ASC_NODE", "deg"),
    "argument_of_perigee_deg": ("ARG_OF_PERICENTER", "deg"),
    "mean_anomaly_deg": ("MEAN_ANOMALY", "deg"),
    "bstar": ("BSTAR", ""),
}
_OTHERS = (
    "OBJECT_NAME OBJECT_ID EPOCH NORAD_CAT_ID REV_AT_EPOCH EPHEMERIS_TYPE "
    "MEAN_ELEMENT_THEORY CENTER_NAME REF_FRAME TIME_SYSTEM"
)
_BY_HEADING = {key.lower().replace("_", ""): key for key in (*(key for key, _ in _ELEMENTS.values()), *_OTHERS.split())}


def meaning(column: Heading) -> str | None:
    return _BY_HEADING.get(column.key)


def read_kvn(text: str, found: Contents) -> None:
    _read(ccsds.kvn_messages(text), found)


def read_xml(root: Element, found: Contents) -> None:
    _read(ccsds.xml_messages(root, "omm"), found)


def read_json(records: list[Any], found: Contents) -> None:
    if len(records) > limits.SATELLITES:
        raise found.error(f"holds more than the limit of {limits.SATELLITES:,} satellites")

    def keywords(record: object) -> Keywords:
        fields = record.items() if isinstance(record, dict) else ()
        return {key.upper(): str(value).strip() for key, value in fields if value is not None}

    _read(((f"record {count}", keywords(record)) for count, record in enumerate(records, 1)), found)


def read_sheet(sheet: Sheet, found: Contents) -> None:
    _read(sheet.records(found), found)


def _read(records: Iterable[tuple[str, Keywords]], found: Contents) -> None:
    for place, keywords in records:
        with found.record(place):
            found.satellites.append(_satellite(keywords))
            if not re.search(r"\d:\d\d:\d\d", keywords["EPOCH"]):
                found.warn(
                    f"the EPOCH {keywords['EPOCH']!r} has no seconds; a spreadsheet may have cut it short", place
                )


def _satellite(keywords: Keywords) -> Satellite:
    theory = (keywords.get("MEAN_ELEMENT_THEORY") or "SGP4").upper()
    if keywords.get("EPHEMERIS_TYPE") == "4":
        theory = "SGP4-XP"
    if theory not in ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"):
        raise InputError(f"the elements are of the theory {theory}, which SGP4 cannot propagate")
    for key, expected in (("REF_FRAME", "TEME"), ("CENTER_NAME", "EARTH")):
        if (keywords.get(key) or expected).upper() != expected:
            raise InputError(f"SGP4 elements have {key} {expected}, not {keywords[key]}")
    counts = {
        field: measure(keywords, key)
        for field, key in (("catalogue_number", "NORAD_CAT_ID"), ("revolution", "REV_AT_EPOCH"))
        if keywords.get(key)
    }
    elements = {field: measure(keywords, *key) for field, key in _ELEMENTS.items()}
    orbit = Omm.of(epoch=ccsds.epoch_of(keywords), **counts, **elements)
    name = ccsds.object_name(keywords, str(orbit.catalogue_number or "Satellite"))
    return Satellite.of(name=unguard_formula(name), orbit=orbit)


def omm_records(satellites: Iterable[Satellite]) -> list[dict[str, Any]]:
    """The keywords of the satellites that have SGP4 elements, as CelesTrak's JSON and CSV hold them."""
    return [
        {
            "OBJECT_NAME": each.name,
            "EPOCH": f"{each.orbit.epoch:%Y-%m-%dT%H:%M:%S.%f}",
            **{key: getattr(each.orbit.general_perturbations, field) for field, (key, _) in _ELEMENTS.items()},
            "NORAD_CAT_ID": each.catalogue_number,
            "REV_AT_EPOCH": each.orbit.revolution,
        }
        for each in satellites
        if isinstance(each.orbit, Omm | TwoLine)
    ]


def omm_json(satellites: Iterable[Satellite]) -> str:
    return "[\n" + ",\n".join(json.dumps(record, ensure_ascii=False) for record in omm_records(satellites)) + "\n]\n"


def omm_csv(satellites: Iterable[Satellite]) -> str:
    records = omm_records(satellites)
    return csv_text([list(records[0]), *(record.values() for record in records)] if records else [])
