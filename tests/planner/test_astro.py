from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skyfield import framelib
from skyfield.api import load
from skyfield.sgp4lib import TEME

from planner import InputError
from planner.astro import bodies, civil, frames, time
from planner.astro.elements import Keplerian, elements_from_states, states_from_elements
from planner.model import Earth
from tests.orekit import rows_of

MU = 398600.4415
SCALE = load.timescale()


def tt(text):
    return time.to_tt(civil.parse_instant(text))


@pytest.mark.parametrize(
    ("utc", "tt_minus_utc_s"),
    [
        ("2000-01-01T12:00", 64.184),
        ("2016-12-31T23:59:59", 68.184),
        ("2017-01-01", 69.184),
        ("1968-02-02", 32.184 + 4.21317 + 762 * 0.002592),
    ],
)
def test_tt_follows_the_published_offsets(utc, tt_minus_utc_s):
    assert tt(utc) - (civil.parse_instant(utc).timestamp() - 946_728_000) == pytest.approx(tt_minus_utc_s, abs=1e-6)


@given(st.datetimes(datetime(1900, 1, 1), datetime(2199, 1, 1), timezones=st.just(UTC)))
def test_times_come_back_from_tt(instant):
    assert abs((time.to_datetime(time.to_tt(instant)) - instant).total_seconds()) < 3e-6


def test_a_leap_second_reads_sixty():
    times_s = tt("2016-12-31T23:59:59.5") + np.arange(3.0)
    assert time.iso_texts(times_s) == [
        "2016-12-31T23:59:59.500Z",
        "2016-12-31T23:59:60.500Z",
        "2017-01-01T00:00:00.500Z",
    ]


def test_times_in_a_zone_follow_daylight_saving():
    paris = ZoneInfo("Europe/Paris")
    texts = time.iso_texts(tt("2026-10-25T00:30") + np.array([0.0, 3600]), paris)
    assert texts == ["2026-10-25T02:30:00.000+02:00", "2026-10-25T02:30:00.000+01:00"]
    with pytest.raises(InputError, match="clocks go forward"):
        civil.parse_instant("2026-03-29T02:30", paris)


def test_a_day_of_the_year_is_a_date():
    assert civil.parse_instant("2007-064T10:34:41.4264") == datetime(2007, 3, 5, 10, 34, 41, 426400, UTC)
    with pytest.raises(InputError):
        civil.parse_instant("2007-366")


@pytest.mark.parametrize(
    ("frame", "theirs", "tolerance"),
    [("tod", framelib.true_equator_and_equinox_of_date, 1e-8), ("teme", TEME, 1e-8), ("itrf", framelib.itrs, 3e-6)],
)
def test_frames_agree_with_skyfield(frame, theirs, tolerance):
    """Skyfield has no polar motion here, hence the looser bound on ITRF."""
    axes = np.hstack([np.eye(3), np.zeros((3, 3))])
    ours = frames.convert_states(axes, np.full(3, tt("2021-07-04T05:06:07")), "gcrf", frame)[:, :3].T
    assert ours == pytest.approx(theirs.rotation_at(SCALE.utc(2021, 7, 4, 5, 6, 7)), abs=tolerance)


def test_sidereal_time_agrees_with_skyfield():
    hours = frames.sidereal_time_rad(np.array([tt("2021-07-04T05:06:07")]))[0] * 12 / np.pi
    assert hours == pytest.approx(SCALE.utc(2021, 7, 4, 5, 6, 7).gast, abs=1e-3 / 3600)


def test_an_earth_fixed_velocity_is_the_rate_of_the_position():
    times_s = tt("2024-01-01") + np.array([-1.0, 0, 1])
    fixed = frames.convert_states(np.tile([7000.0, 1000, 2000, 0, 0, 0], (3, 1)), times_s, "gcrf", "itrf")
    assert fixed[1, 3:] == pytest.approx((fixed[2, :3] - fixed[0, :3]) / 2, abs=2e-7)


def test_sun_and_moon_agree_with_orekit():
    for row in rows_of("orekit/sun-moon.csv"):
        for body, tolerance_km in (("sun", 1), ("moon", 0.02)):
            expected = [float(row[f"{body}_{axis}_km"]) for axis in "xyz"]
            assert bodies.position_gcrf_km(body, np.array([tt(row["time"])]))[0] == pytest.approx(
                expected, abs=tolerance_km
            )


@pytest.mark.parametrize("body", ["sun", "moon", "mars"])
def test_the_series_take_over_where_de421_ends(body):
    inside = tt("2050-01-01")
    by_table = bodies.position_gcrf_km(body, np.array([inside]))[0]
    by_series = bodies.position_gcrf_km(body, np.array([inside, tt("2100-01-01")]))[0]
    assert 0 < np.linalg.norm(by_table - by_series) < 2e-4 * np.linalg.norm(by_table)


@given(
    st.sampled_from([0, 1e-13, 0.01, 0.7, 0.98, 1.2, 4]),
    st.sampled_from([0, 1e-13, 0.9, 2, np.pi]),
    *3 * [st.floats(0, 6.28)],
)
def test_states_come_back_from_elements(eccentricity, inclination, node, perigee, anomaly):
    state = states_from_elements(
        Keplerian(*map(np.array, (7000 / (1 - eccentricity), eccentricity, inclination, node, perigee, anomaly))), MU
    )
    assert state[3:] @ state[3:] / 2 - MU / np.linalg.norm(state[:3]) == pytest.approx(
        -MU * (1 - eccentricity) / 14_000
    )
    assert states_from_elements(elements_from_states(state, MU), MU) == pytest.approx(state, abs=1e-5)


def test_elements_of_vallados_example_2_5():
    elements = elements_from_states(
        np.array([6524.834, 6862.875, 6448.296, 4.901327, 5.533756, -1.976341]), 398600.4418
    )
    assert elements[:2] == pytest.approx((36127.343, 0.832853), rel=1e-6)
    assert np.degrees(elements[2:5]) == pytest.approx([87.870, 227.898, 53.38], abs=0.006)


@given(st.floats(-90, 90), st.floats(-179, 179), st.floats(-1, 40_000))
def test_places_come_back_from_positions(latitude_deg, longitude_deg, height_km):
    ellipsoid = Earth.of().ellipsoid
    latitude, _, height = ellipsoid.geodetic(
        ellipsoid.position_km(np.radians(latitude_deg), np.radians(longitude_deg), height_km)
    )
    assert (np.degrees(latitude), height) == pytest.approx((latitude_deg, height_km), abs=1e-6)


@pytest.mark.parametrize(
    ("when", "utc"),
    [
        ("now", "2026-12-20T16:30"),
        ("today", "2026-12-20T15:00"),  # it is already Monday there
        ("Monday", "2026-12-20T15:00"),
        ("tomorrow 9:15", "2026-12-22T00:15"),
        ("sunday", "2026-12-26T15:00"),
        ("2026-12-25 12:00", "2026-12-25T03:00"),
        ("2026-12-25 12:00 UTC", "2026-12-25T12:00"),
        (datetime(2026, 12, 25, 12), "2026-12-25T03:00"),
        (np.datetime64("2026-12-25T12:00:00.000000000"), "2026-12-25T12:00"),
    ],
)
def test_times_as_a_user_in_tokyo_asks_for_them(when, utc, monkeypatch):
    monkeypatch.setattr(civil, "this_minute", lambda: datetime(2026, 12, 20, 16, 30, tzinfo=UTC))
    assert civil.instant_of(when, ZoneInfo("Asia/Tokyo")) == datetime.fromisoformat(f"{utc}Z")


@pytest.mark.parametrize(("today", "saturday"), [(21, 26), (25, 26), (26, 26), (27, 26)])
def test_the_weekend_is_the_one_under_way_or_the_next(today, saturday, monkeypatch):
    monkeypatch.setattr(civil, "this_minute", lambda: datetime(2026, 12, today, 12, tzinfo=UTC))
    assert [each.day for each in civil.weekend(UTC)] == [saturday, saturday + 2]
