"""The numerical cases that Orekit 13.1 integrated; a case's name lists its forces."""

import csv
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from planner.astro.civil import parse_instant
from planner.astro.time import to_tt
from tests import orbits

DATA = Path(__file__).parent / "data"
EPOCH = datetime(2026, 3, 20, tzinfo=UTC)


def rows_of(name):
    with (DATA / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def reference_states(case):
    rows = [row for row in rows_of("orekit/states.csv") if row["case"] == case]
    return np.array([to_tt(parse_instant(row["time"])) for row in rows]), np.array(
        [list(row.values())[2:] for row in rows], dtype=float
    )


def case_project(case, **forces):
    state = reference_states(case)[1][0].tolist()
    degree, order = (20, 20) if "20x20" in case else (2, 0) if "j2" in case else (0, 0)
    burn = {"delta_v_km_s": 0.025} if "impulsive" in case else {"duration_s": 1800, "thrust_n": 10}
    satellite = {
        "name": "Sat",
        "orbit": {"kind": "state", "epoch": EPOCH, "position_km": state[:3], "velocity_km_s": state[3:6]},
        "body": {
            "mass_kg": 500,
            "drag_area_m2": 5,
            "drag_coefficient": 2.2,
            "radiation_area_m2": 10,
            "reflectivity": 1.5,
        },
        "burns": [{"start": EPOCH + timedelta(hours=20), "isp_s": 300, **burn}] if "burn" in case else [],
    }
    settings = {
        "gravity": {"field": "egm96", "degree": degree, "order": order},
        "third_bodies": ["sun", "moon"] if "sun-moon" in case else [],
        "radiation_pressure": "conical" if "srp" in case else "none",
        "atmosphere": "nrlmsise-00" if "drag" in case else "none",
    }
    return orbits.project([satellite], days=3, start=EPOCH, forces=settings | forces)
