"""Element sets and stations of the tests' own making."""

import random
from datetime import UTC, datetime, timedelta

from planner.model import Project, Satellite, Station, TwoLine
from planner.model.two_line import checksum

START = datetime(2024, 3, 20, tzinfo=UTC)


def element_lines(
    number=90001,
    *,
    i=51.6,
    node=25.0,
    e=0.0006,
    perigee=207.0,
    anomaly=153.0,
    n=15.48,
    bstar=" 17698-3",
    epoch="24079.50000000",
):
    first = f"1 {number:05}U 24001A   {epoch}  .00000000  00000+0 {bstar} 0  999"
    second = f"2 {number:05} {i:8.4f} {node:8.4f} {round(e * 1e7):07} {perigee:8.4f} {anomaly:8.4f} {n:11.8f} 1000"
    return first + str(checksum(first)), second + str(checksum(second))


def satellite(name="Sat", number=90001, **elements):
    first, second = element_lines(number, **elements)
    return Satellite.of(name=name, orbit=TwoLine.of(line1=first, line2=second))


def station(name="Site", latitude=48.5, longitude=-4.25, **fields):
    return Station.of(name=name, latitude_deg=latitude, longitude_deg=longitude, **fields)


def project(satellites=(), stations=(), days=1, start=START, **fields):
    return Project.of(
        span={"start": start, "stop": start + timedelta(days=days)}, satellites=satellites, stations=stations, **fields
    )


def low_orbits(count, seed=1):
    chance = random.Random(seed)
    return [
        satellite(
            f"LEO-{index}",
            10_000 + index,
            i=chance.choice([43, 53, 53, 70, 97.6]) + chance.uniform(-0.1, 0.1),
            node=chance.uniform(0, 359),
            e=chance.uniform(0.0001, 0.003),
            perigee=chance.uniform(0, 359),
            anomaly=chance.uniform(0, 359),
            n=chance.uniform(14.2, 15.4),
        )
        for index in range(count)
    ]


def network(count, seed=2, **fields):
    chance = random.Random(seed)
    return [
        station(f"GS-{index}", chance.uniform(-60, 70), chance.uniform(-180, 180), min_elevation_deg=5, **fields)
        for index in range(count)
    ]


def catalogue_text(satellites):
    return "".join(f"{each.name}\n{each.orbit.line1}\n{each.orbit.line2}\n" for each in satellites)
