"""The air around the satellite, and the size of each force on it."""

import numpy as np

from planner.base.arrays import Floats
from planner.quantities.registry import define, quantity
from planner.quantities.situation import Situation


@quantity(".5e")
def density_kg_m3(where: Situation) -> Floats:
    """Of the air, by the satellite's atmosphere, or by NRLMSISE-00 if it has none."""
    from planner.forces.air import densities, prepare_air

    project = where.world.project
    forces = project.forces_on(where.satellite)
    if forces.atmosphere == "none":
        forces = forces.replace(atmosphere="nrlmsise-00")
    air, _ = prepare_air(forces, project.space_weather, project.earth.ellipsoid, *project.span.times_s)
    return densities(air, where.times_s, where.position_itrf_km.copy())


def _define_force(column: int, name: str, cause: str) -> None:
    def size(where: Situation) -> Floats:
        sizes = where.trajectory.force_sizes_m_s2(where.times_s)
        return np.full(len(where.times_s), np.nan) if sizes is None else sizes[:, column]

    define(f"{name}_acceleration_m_s2", f"From {cause}; for numerical satellites.", size, ".5e")


_define_force(0, "central", "the central body as a point")
_define_force(1, "field", "the rest of the Earth's gravity field")
_define_force(2, "third_body", "the Sun, Moon and planets")
_define_force(3, "light", "light pressure")
_define_force(4, "drag", "drag and lift")
_define_force(5, "thrust", "thrust")
