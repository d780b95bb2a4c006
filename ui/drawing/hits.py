"""Where things were drawn on the map, for the pointer to find."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QPointF

from planner.base.arrays import Floats

_REACH = 9


@dataclass
class Hits:
    stations: dict[str, QPointF] = field(default_factory=dict)
    satellites: tuple[Sequence[str], Floats, Floats] = ((), np.empty(0), np.empty(0))  # names, x, y
    tracks: dict[str, tuple[Floats, Floats, Floats]] = field(default_factory=dict)  # times, x, y
    overhead: dict[str, tuple[float, float, float]] = field(default_factory=dict)  # latitude, longitude, nearness
    burns: list[tuple[str, int, QPointF]] = field(default_factory=list)  # satellite, index, point

    def station_at(self, at: QPointF) -> str:
        near = [((point - at).manhattanLength(), name) for name, point in self.stations.items()]
        distance, name = min(near, default=(np.inf, ""))
        return name if distance <= _REACH + 2 else ""

    def satellite_at(self, at: QPointF) -> str:
        names, x, y = self.satellites
        return names[row] if (row := _nearest(x, y, at, _REACH)) is not None else ""

    def track_at(self, at: QPointF) -> tuple[str, float] | None:
        """The satellite and the time; the track drawn last is on top."""
        for name, (times_s, x, y) in reversed(self.tracks.items()):
            if (row := _nearest(x, y, at, 6)) is not None:
                return name, float(times_s[row])
        return None

    def time_along(self, satellite: str, at: QPointF) -> float:
        times_s, x, y = self.tracks[satellite]
        return float(times_s[_nearest(x, y, at, np.inf) or 0])

    def burn_at(self, at: QPointF) -> tuple[str, int] | None:
        near = ((name, index) for name, index, point in self.burns if (point - at).manhattanLength() <= _REACH)
        return next(near, None)


def _nearest(x: Floats, y: Floats, at: QPointF, reach: float) -> int | None:
    distances = np.nan_to_num(np.hypot(x - at.x(), y - at.y()), nan=1e18)
    return int(distances.argmin()) if len(distances) and distances.min() <= reach else None
