"""Stations as GeoJSON points (RFC 7946): longitude first, then latitude and height."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from planner.base.errors import InputError
from planner.formats import station_table
from planner.formats.sheet import heading
from planner.formats.source import Contents, number
from planner.model import Station


def recognises(document: Any) -> bool:
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature", "Point")


def read(document: dict[str, Any], found: Contents) -> None:
    if "crs" in document and not any(code in str(document["crs"]) for code in ("CRS84", "4326", "4979", "None")):
        raise found.error("its coordinates are not longitudes and latitudes of WGS 84")
    features = document.get("features", [{"geometry": document} if document["type"] == "Point" else document])
    for count, feature in enumerate(features if isinstance(features, list) else [], 1):
        with found.record(f"feature {count}"):
            geometry, properties = (_mapping(_mapping(feature).get(key)) for key in ("geometry", "properties"))
            point = geometry.get("coordinates")
            if geometry.get("type") != "Point" or not isinstance(point, list) or len(point) < 2:
                raise InputError("is not a point")
            columns = {name: each for each in map(heading, properties) if (name := station_table.meaning(each))}
            cells = {
                name: str(properties[each.text])
                for name, each in columns.items()
                if isinstance(properties[each.text], str | int | float)
            }
            fields = station_table.optional_fields(cells, columns)
            fields |= place_of(point)
            if isinstance(properties.get("skyline"), list):
                fields["mask"] = properties["skyline"]
            found.stations.append(Station.of(name=station_table.name_in(cells) or f"Station {count}", **fields))


def place_of(point: Sequence[object]) -> dict[str, float]:
    """A station's fields from longitude, latitude and perhaps height."""
    keys = ("longitude_deg", "latitude_deg", "height_m")
    return {key: number(value, key) for key, value in zip(keys, point, strict=False)}


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def stations_geojson(stations: Iterable[Station]) -> str:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [each.longitude_deg, each.latitude_deg, each.height_m]},
            "properties": {key: getattr(each, key) for key in ("name", *station_table.WRITTEN_FIELDS[4:])}
            | ({"skyline": each.mask} if each.mask else {}),
        }
        for each in stations
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, indent=1, ensure_ascii=False) + "\n"
