"""Times and zones as people give them."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from planner.base.errors import InputError, suggestion

When = datetime | date | np.datetime64 | str

YEARS = range(1900, 2200)
_DAY_OF_YEAR = re.compile(r"(\d{4})-(\d{3})(?:[T ](.*))?")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def this_minute() -> datetime:
    return datetime.now(UTC).replace(second=0, microsecond=0)


def parse_instant(text: str, zone: tzinfo = UTC) -> datetime:
    """Read ISO 8601 by date or by day of the year. Without an offset the time is in `zone`; a date is midnight."""
    cleaned = text.strip().upper().removesuffix("UTC").strip()
    try:
        if by_day := _DAY_OF_YEAR.fullmatch(cleaned):
            day = datetime(int(by_day[1]), 1, 1) + timedelta(days=int(by_day[2]) - 1)
            if day.year != int(by_day[1]):
                raise ValueError
            cleaned = f"{day:%Y-%m-%d}T{by_day[3] or '00:00'}"
        instant = datetime.fromisoformat(cleaned)
        if instant.tzinfo is None:
            local = instant.replace(tzinfo=UTC if text.strip().upper().endswith("UTC") else zone)
            if local.astimezone(UTC).astimezone(local.tzinfo).replace(tzinfo=None) != instant:
                raise InputError(f"{text!r} does not exist in {zone}: the clocks go forward then")
            instant = local
        return instant.astimezone(UTC)
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(f"{text!r} is not a time; write it like 2026-03-20T06:00:00Z or 2026-03-20") from None


def instant_of(when: When, zone: tzinfo = UTC) -> datetime:
    """A time that a user asks for, in UTC. Without an offset it is in `zone`, except that NumPy's are always UTC.

    Text may also be `now`, or `today`, `tomorrow` or a weekday, with or without a time of day. Files never hold these.
    """
    if isinstance(when, str):
        instant = _from_words(when, zone) or parse_instant(when, zone)
    elif isinstance(when, np.datetime64):
        instant = parse_instant(str(when.astype("datetime64[us]")))
    elif isinstance(when, date):
        instant = when if isinstance(when, datetime) else datetime.combine(when, time())
        instant = instant if instant.tzinfo else instant.replace(tzinfo=zone)
    else:
        raise InputError(f"{when!r:.40} is not a time")
    check_year(instant)
    return instant.astimezone(UTC)


def check_year(day: date) -> None:
    if day.year not in YEARS:
        raise InputError(f"the year {day.year} is outside {YEARS[0]} to {YEARS[-1]}")


def _from_words(text: str, zone: tzinfo) -> datetime | None:
    word, _, time_of_day = text.strip().lower().partition(" ")
    if word == "now" and not time_of_day:
        return this_minute()
    today = this_minute().astimezone(zone).date()
    days_ahead = {"today": 0, "tomorrow": 1} | {name: (day - today.weekday()) % 7 for day, name in enumerate(_WEEKDAYS)}
    if word not in days_ahead:
        return None
    day = today + timedelta(days=days_ahead[word])
    return parse_instant(f"{day} {time_of_day.strip().zfill(5)}", zone) if time_of_day else instant_of(day, zone)


def weekend(zone: tzinfo) -> tuple[datetime, datetime]:
    """From Saturday's midnight to Monday's: the weekend under way, or else the next."""
    today = this_minute().astimezone(zone).date()
    saturday = today + timedelta(days=5 - today.weekday())
    return instant_of(saturday, zone), instant_of(saturday + timedelta(days=2), zone)


def time_zone(name: str) -> tzinfo:
    if name.upper() == "UTC":
        return UTC
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        cities = [zone for zone in sorted(available_timezones()) if zone.lower().endswith(f"/{name.lower()}")]
        hint = suggestion(cities[0] if cities else name, available_timezones())
        raise InputError(f"{name!r} is not a time zone such as 'Europe/Paris'{hint}") from None


def zone_name(asked: str) -> str:
    """The name itself, or for `local` that of this machine's zone."""
    if asked.lower() != "local":
        return asked
    import tzlocal

    try:
        name = tzlocal.get_localzone_name()
    except (LookupError, ValueError, OSError):
        name = None
    if not name:
        raise InputError("this machine does not name its time zone; give one such as 'Europe/Paris'")
    return "UTC" if name == "Etc/UTC" else name
