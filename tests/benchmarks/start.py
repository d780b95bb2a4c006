"""The whole process of `sightline passes`, beside the least that any user of numba pays."""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests import orbits
from tests.benchmarks.timing import best_of, row

BASELINE = "import numba\n\n@numba.njit(cache=True)\ndef double(x):\n    return 2 * x\n\ndouble(1.0)\n"


def run(_options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "baseline.py").write_text(BASELINE)
        Path(folder, "one.tle").write_text(orbits.catalogue_text([orbits.satellite()]))
        ours = [
            Path(sys.executable).with_name("sightline"),
            "passes",
            "one.tle",
            "--site",
            "Site,48.5,-4.25",
            "--start",
            "2024-03-20",
        ]
        times = [
            [
                best_of(lambda each=each: subprocess.run(each, cwd=folder, check=True, capture_output=True), 1)[0]
                for each in (ours, [sys.executable, "baseline.py"])
            ]
            for _ in range(12)
        ]
    ours_s, baseline_s = map(min, zip(*times, strict=True))
    row(
        "`sightline passes`, one satellite and station, whole process",
        f"{ours_s:.2f} s; {ours_s / baseline_s:.2f} times a script that calls one cached numba function",
    )
