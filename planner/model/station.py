"""A ground station: where it is, what it can see, and when it works."""

from datetime import time
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from planner.model.value import (
    Colour,
    Duration,
    FieldError,
    Height,
    Instant,
    Latitude,
    Longitude,
    Name,
    Number,
    Value,
    ZoneName,
)

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Skyline = tuple[tuple[Annotated[float, Field(ge=0, le=360)], Latitude], ...]


def _in_order(points: Skyline) -> Skyline:
    for earlier, later in pairwise(points):
        if later[0] < earlier[0]:
            raise ValueError(f"azimuths should rise, but {later[0]:g}° follows {earlier[0]:g}°")
    return points


class Period(Value):
    start: Instant
    stop: Instant

    @model_validator(mode="after")
    def _forwards(self) -> Self:
        if self.stop <= self.start:
            raise FieldError(("stop",), f"should be after the start, {self.start:%Y-%m-%d %H:%M:%S} UTC")
        return self

    @property
    def duration_s(self) -> float:
        return (self.stop - self.start).total_seconds()


class Shift(Value):
    """Staffed hours by the station's clock. A shift that stops no later than it starts runs past midnight."""

    days: tuple[Weekday, ...] = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
    start: time = time(9)
    stop: time = time(17)

    @model_validator(mode="after")
    def _by_the_stations_clock(self) -> Self:
        if self.start.tzinfo or self.stop.tzinfo:
            raise ValueError("staffed hours take no offset; set the station's time_zone")
        return self


class Station(Value):
    name: Name
    enabled: bool = True
    color: Colour | None = None
    latitude_deg: Latitude
    longitude_deg: Longitude
    height_m: Height = 0
    min_elevation_deg: float = Field(default=0, ge=-90, lt=90)
    mask: Annotated[Skyline, Field(max_length=10_000), AfterValidator(_in_order)] = Field(
        default=(), description="One point a line: azimuth, elevation. The last joins the first across north."
    )
    control: bool = Field(default=False, description="Can command the satellites")
    turnaround_s: Duration = Field(default=0, description="Idle time after each booking")
    eirp_dbw: Number | None = Field(default=None, description="Replaces the uplink's")
    g_over_t_db_k: Number | None = Field(default=None, description="Replaces the downlink's")
    time_zone: ZoneName = Field(default="UTC", description="Of the staffed hours")
    staffed: tuple[Shift, ...] = Field(default=(), description="Without any, always")
    outages: tuple[Period, ...] = ()
