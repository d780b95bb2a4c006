"""CCSDS Orbit Parameter Messages, read as states."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from planner.formats import ccsds
from planner.formats.ccsds import STATE_KEYS, Keywords, measure
from planner.formats.source import Contents
from planner.model import Body, Satellite, State

_BODY = {
    "mass_kg": ("MASS", "kg"),
    "drag_area_m2": ("DRAG_AREA", "m**2"),
    "drag_coefficient": ("DRAG_COEFF", ""),
    "radiation_area_m2": ("SOLAR_RAD_AREA", "m**2"),
    "reflectivity": ("SOLAR_RAD_COEFF", ""),
}


def read_kvn(text: str, found: Contents) -> None:
    _read(ccsds.kvn_messages(text), found)


def read_xml(root: Element, found: Contents) -> None:
    _read(ccsds.xml_messages(root, "opm"), found)


def _read(messages: Iterable[tuple[str, Keywords]], found: Contents) -> None:
    for place, keywords in messages:
        with found.record(place):
            state = [measure(keywords, key, "km/s" if key.endswith("DOT") else "km") for key in STATE_KEYS]
            orbit = State.of(
                epoch=ccsds.epoch_of(keywords),
                frame=ccsds.frame_of(keywords),
                center=ccsds.center_of(keywords),
                position_km=state[:3],
                velocity_km_s=state[3:],
            )
            body = {field: measure(keywords, *key) for field, key in _BODY.items() if keywords.get(key[0])}
            name = ccsds.object_name(keywords, "Satellite")
            found.satellites.append(Satellite.of(name=name, orbit=orbit, body=Body.of(**body) if body else None))
            if "MAN_EPOCH_IGNITION" in keywords:
                found.warn(
                    "its manoeuvres are not read, so the orbit holds only until the first; add them as burns", place
                )
