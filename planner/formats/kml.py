"""Stations as the placemarks of a KML file."""

from xml.etree.ElementTree import Element

from planner.base.errors import InputError
from planner.formats.geojson import place_of
from planner.formats.source import Contents
from planner.model import Station


def read(root: Element, found: Contents) -> None:
    for count, placemark in enumerate(root.iter("Placemark"), 1):
        with found.record(f"placemark {count}"):
            parts = placemark.findtext(".//Point/coordinates", "").split(",")
            if len(parts) not in (2, 3):
                raise InputError("is not a point")
            name = placemark.findtext("name", "").strip() or f"Station {count}"
            found.stations.append(Station.of(name=name, **place_of(parts)))
