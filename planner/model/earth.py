"""The Earth's constants."""

from typing import Annotated

from pydantic import Field

from planner.astro.constants import EARTH_MU_KM3_S2, EARTH_RADIUS_KM
from planner.astro.ellipsoid import Ellipsoid
from planner.model.value import Value


class Earth(Value):
    """WGS 84 with EGM96's zonals unless told otherwise. SGP4 and the EGM fields keep their own constants."""

    mu_km3_s2: float = Field(default=EARTH_MU_KM3_S2, ge=390_000, le=410_000)
    equatorial_radius_km: float = Field(default=EARTH_RADIUS_KM, ge=6300, le=6450)
    inverse_flattening: float = Field(default=298.257223563, ge=100)
    zonals: tuple[Annotated[float, Field(ge=-0.01, le=0.01)], ...] = Field(
        default=(1.08262668e-3, -2.53265649e-6, -1.61962159e-6, -2.27296083e-7), max_length=119, description="J2, J3, …"
    )

    @property
    def ellipsoid(self) -> Ellipsoid:
        return Ellipsoid(self.equatorial_radius_km, 1 / self.inverse_flattening)


def constant_sets() -> dict[str, Earth]:
    """Today's constants, and the three sets of NASA's mutual-visibility program."""
    historic = {
        "International": (398_626.873, 6378.388, 297.0, (0.0, 0.0, 0.0, 0.0)),
        "Goddard": (398_603.2, 6378.165, 298.3, (1.0823e-3, -2.3e-6, -1.8e-6, 0.0)),
        "Siry": (398_626.876, 6378.388, 297.0, (1.08219e-3, -2.285e-6, -2.123e-6, -2.32e-7)),
    }
    return {"WGS 84": Earth.of()} | {
        name: Earth.of(**dict(zip(Earth.model_fields, values, strict=True))) for name, values in historic.items()
    }
