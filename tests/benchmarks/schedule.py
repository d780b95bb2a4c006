"""50 satellites, 20 stations, 200 experiments, 7 days."""

import random
import time

import planner
from tests import orbits
from tests.benchmarks.timing import row


def run(_options):
    chance = random.Random(3)
    satellites = orbits.low_orbits(50)
    stations = orbits.network(20, turnaround_s=180)
    experiments = [
        {
            "name": f"E{index}",
            "satellites": [each.name for each in chance.sample(satellites, chance.randint(1, 3))],
            "stations": [each.name for each in chance.sample(stations, 2 if index % 4 == 0 else 1)],
            "at_least": 1,
            "duration_s": chance.choice([120, 180, 300, 420]),
            "repeats": chance.randint(10, 60),
            "priority": chance.randint(1, 9),
        }
        for index in range(200)
    ]
    began = time.perf_counter()
    filled = planner.fill_schedule(
        planner.compute(orbits.project(satellites, stations, days=7, experiments=experiments))
    )
    row(
        "Schedule: 50 satellites, 20 stations, 200 experiments, 7 days",
        f"worth {filled.worth:g} in {time.perf_counter() - began:.0f} s: "
        f"{filled.worth / filled.priority_first_worth - 1:.1%} above "
        f"highest-priority-first, {1 - filled.worth / filled.bound:.2%} below the bound",
    )
