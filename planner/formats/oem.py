"""CCSDS Orbit Ephemeris Messages: read as tabulated orbits (KVN and XML), and written as KVN."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from xml.etree.ElementTree import Element

import numpy as np

from planner.astro.frames import Frame
from planner.astro.time import iso_texts, to_datetime, to_tt
from planner.base.arrays import Floats
from planner.base.errors import InputError
from planner.formats import ccsds
from planner.formats.ccsds import STATE_KEYS, Keywords
from planner.formats.source import Contents, number
from planner.model import Satellite, Segment, Tabulated
from planner.plan import Plan


@dataclass
class _Block:
    place: str
    keywords: Keywords = field(default_factory=dict)
    lines: list[tuple[str, list[str]]] = field(default_factory=list)


def read_kvn(text: str, found: Contents) -> None:
    blocks: list[_Block] = []
    in_covariance = False
    for line, key, value in ccsds.kvn_lines(text):
        if (marker := key.upper()) == "META_START":
            blocks.append(_Block(f"line {line}"))
        elif marker in ("COVARIANCE_START", "COVARIANCE_STOP"):
            in_covariance = marker == "COVARIANCE_START"
        elif blocks and not in_covariance and marker != "META_STOP":
            if value is None:
                blocks[-1].lines.append((f"line {line}", key.split()))
            else:
                blocks[-1].keywords[key] = value
    _read(blocks, found)


def read_xml(root: Element, found: Contents) -> None:
    blocks = []
    segments = (segment for message in root.iter("oem") for segment in message.iter("segment"))
    for count, segment in enumerate(segments, 1):
        blocks.append(block := _Block(f"segment {count}"))
        for metadata in segment.iter("metadata"):
            block.keywords |= ccsds.xml_keywords(metadata)
        for row, state in enumerate(map(ccsds.xml_keywords, segment.iter("stateVector")), 1):
            words = [state.get(key, "").partition(" [km")[0] for key in ("EPOCH", *STATE_KEYS)]
            block.lines.append((f"segment {count}, state {row}", words))
    _read(blocks, found)


def _read(blocks: list[_Block], found: Contents) -> None:
    segments = defaultdict[str, list[Segment]](list)
    for block in blocks:
        readings, states = list[tuple[float, bool]](), []
        for place, words in block.lines:
            with found.record(place):
                if len(words) not in (7, 10):
                    raise InputError(f"a state has a time and 6 or 9 numbers, not {len(words) - 1}")
                reading = ccsds.reading(words[0])
                state = [number(word, key) for word, key in zip(words[1:], STATE_KEYS, strict=False)]
                if readings and _clock_order(reading) <= _clock_order(readings[-1]):
                    raise InputError("its time is not after that of the state before it")
                readings.append(reading)
                states.append(state)
        with found.record(block.place):
            segment = _segment(block.keywords, readings, states)
            segments[ccsds.object_name(block.keywords, "Satellite")].append(segment)
    for name, parts in segments.items():
        with found.record(blocks[0].place):
            found.satellites.append(Satellite.of(name=name, orbit=Tabulated.of(segments=parts)))


def _clock_order(reading: tuple[float, bool]) -> tuple[float, bool, float]:
    """A leap second repeats the second before it."""
    return reading[0] // 1, reading[1], reading[0]


def _segment(keywords: Keywords, readings: list[tuple[float, bool]], states: list[list[float]]) -> Segment:
    if len(readings) < 2:
        raise InputError("a segment needs at least two states")
    times_s = ccsds.tt_from_readings(readings, keywords)
    epoch = to_datetime(float(times_s[0]))
    usable = [
        ccsds.reading(text) if (text := keywords.get(f"USEABLE_{end}_TIME")) else readings[row]
        for end, row in (("START", 0), ("STOP", -1))
    ]
    offsets_s, usable_s = (
        np.round(each - to_tt(epoch), 6).tolist() for each in (times_s, ccsds.tt_from_readings(usable, keywords))
    )
    method = keywords.get("INTERPOLATION", "").lower()
    degree = ccsds.measure(keywords, "INTERPOLATION_DEGREE") if keywords.get("INTERPOLATION_DEGREE") else 7
    return Segment.of(
        epoch=epoch,
        frame=ccsds.frame_of(keywords),
        center=ccsds.center_of(keywords),
        interpolation="hermite" if method == "hermite" else "lagrange",
        degree=1 if method == "linear" else degree,
        usable_s=None if usable_s == [offsets_s[0], offsets_s[-1]] else usable_s,
        rows=[(offset_s, *state) for offset_s, state in zip(offsets_s, states, strict=True)],
    )


def oem_lines(plan: Plan, times_s: Floats, frame: Frame) -> Iterator[str]:
    """The message for one satellite. A segment ends at each burn, so that no reader interpolates across it."""
    if len(plan.satellites) != 1:
        raise InputError(f"an OEM holds one satellite, not {len(plan.satellites)}; choose it with --satellite")
    satellite = plan.satellites[0]
    trajectory = plan.trajectory(satellite.name)
    times_s = np.round(times_s[trajectory.covers(times_s)], 3)
    if len(times_s) < 2:
        raise InputError(f"{satellite.name} exists at fewer than two of those times")
    yield f"CCSDS_OEM_VERS = 2.0\nCREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}\nORIGINATOR = SIGHTLINE\n"
    edges_s = np.unique([*trajectory.joints_s, *np.ravel(trajectory.coverage_s)])
    edges_s = edges_s[(edges_s > times_s[0] + 0.01) & (edges_s < times_s[-1] - 0.01)]
    # Each side of an edge stays clear of it by a millisecond, the precision to which times are written.
    starts_s = np.append(times_s[0], np.round(edges_s + 1e-3, 3))
    stops_s = np.append(np.round(edges_s - 1e-3, 3), times_s[-1])
    clearance_s = np.median(np.diff(times_s)) / 10
    for start_s, stop_s in zip(starts_s.tolist(), stops_s.tolist(), strict=True):
        inside_s = times_s[(times_s > start_s + clearance_s) & (times_s < stop_s - clearance_s)]
        rows_s = np.concatenate([[start_s], inside_s, [stop_s]])
        if stop_s <= start_s or not trajectory.covers(rows_s).all():
            continue
        labels = [text.removesuffix("Z") for text in iso_texts(rows_s)]
        yield (
            f"\nMETA_START\nOBJECT_NAME = {satellite.name}\nOBJECT_ID = {satellite.catalogue_number or 'UNKNOWN'}\n"
            f"CENTER_NAME = EARTH\nREF_FRAME = {ccsds.FRAME_NAMES[frame]}\nTIME_SYSTEM = UTC\n"
            f"START_TIME = {labels[0]}\nSTOP_TIME = {labels[-1]}\n"
            f"INTERPOLATION = LAGRANGE\nINTERPOLATION_DEGREE = {min(7, len(labels) - 1)}\nMETA_STOP\n\n"
        )
        for label, (x, y, z, vx, vy, vz) in zip(labels, trajectory.states(rows_s, frame).tolist(), strict=True):
            yield f"{label} {x:.6f} {y:.6f} {z:.6f} {vx:.9f} {vy:.9f} {vz:.9f}\n"
