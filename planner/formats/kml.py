"""Stations as the placemarks of a KML file."""

from xml.etree.ElementTree import Element

from planner.base.errors import InputError
from planner.formats.source import Contents, number
from planner.model import Station


def read(root: Element, found: Contents) -> None:
    for count, placemark in enumerate(root.iter("Placemark"), 1):
        with found.record(f"placemark {count}"):
            parts = placemark.findtext(".//Point/coordinates", "").split(",")
            if len(parts) not in (2, 3):
                raise InputError("is not a point")
            place = {
                key: number(part, key)
                for key, part in zip(("longitude_deg", "latitude_deg", "height_m"), parts, strict=False)
            }
            found.stations.append(
                Station.of(name=placemark.findtext("name", "").strip() or f"Station {count}", **place)
            )
