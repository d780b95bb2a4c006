"""Downloads from CelesTrak, by its rules: cache, ask at most every two hours, and stop at the first error."""

import hashlib
import http.client
import os
import re
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from planner.astro.constants import DAY_S
from planner.base import limits
from planner.base.errors import InputError
from planner.base.folders import cache_folder
from planner.base.progress import Progress, silent
from planner.base.words import listed
from planner.formats.atomic import replacing
from planner.formats.recognise import read_bytes
from planner.formats.source import Contents

SPACE_WEATHER = "space-weather"
PAUSE_S = 2 * 3600
TIME_LIMIT_S = 30.0
GROUPS = [
    "active", "amateur", "analyst", "argos", "beidou", "cubesat", "dmc", "education", "engineering", "eutelsat",
    "galileo", "geo", "geodetic", "glo-ops", "globalstar", "gnss", "goes", "gps-ops", "intelsat", "iridium-next",
    "kuiper", "last-30-days", "military", "oneweb", "orbcomm", "planet", "radar", "resource", "sarsat", "satnogs",
    "sbas", "science", "ses", "spire", "starlink", "stations", "tdrss", "telesat", "visual", "weather",
]  # fmt: skip
_MOST_SINGLE_REQUESTS = 50


class NoData(InputError):
    """CelesTrak answered that it has nothing under that name or number."""


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *_args: object, **_options: object) -> None:
        """CelesTrak counts a redirect as an error."""


def default_address() -> str:
    return os.environ.get("SIGHTLINE_CELESTRAK") or "https://celestrak.org"


def query_url(what: str, address: str | None = None) -> str:
    base = (address or default_address()).rstrip("/")
    if not base.startswith(("https://", "http://")):
        raise InputError(f"the address of CelesTrak should begin with https://, not {base!r}")
    if not (what := what.strip()):
        raise InputError("name a group, a satellite or a catalogue number to fetch")
    if what == SPACE_WEATHER:
        return f"{base}/SpaceData/SW-Last5Years.csv"
    prefix, _, rest = what.partition(":")
    if rest and prefix.lower() in ("group", "name"):
        key, what = prefix.upper(), rest
    elif what.lower() in GROUPS:
        key, what = "GROUP", what.lower()
    elif re.fullmatch(r"\d{1,9}", what):
        key = "CATNR"
    else:
        key = "INTDES" if re.fullmatch(r"\d{4}-\d{3}", what) else "NAME"
    return f"{base}/NORAD/elements/gp.php?{urllib.parse.urlencode({key: what, 'FORMAT': 'JSON'})}"


class Session:
    """A series of requests. After the first that fails, the rest are served from the cache or not at all."""

    def __init__(self, address: str | None = None, progress: Progress = silent) -> None:
        self._address, self._progress, self._trouble = address, progress, ""

    def download(self, what: str) -> Contents:
        """A group, a name, a number or `space-weather`. The warnings give the age of a cached answer."""
        url = query_url(what, self._address)
        cached = cache_folder() / "celestrak" / hashlib.sha256(url.encode()).hexdigest()[:24]
        if _age_s(cached) >= PAUSE_S and not self._trouble:
            try:
                data = _get(url, cached.with_suffix(".refused"), self._progress)
                found = _contents(data, what)  # first, so that an error page never replaces a good copy
            except NoData:
                _store(cached, data)
                raise
            except InputError as error:
                self._trouble = str(error)
            else:
                _store(cached, data)
                return found
        if not cached.exists():
            raise InputError(self._trouble)
        found = _contents(cached.read_bytes(), what)
        fallback = f"using the copy downloaded {_age_text(_age_s(cached))} ago"
        found.warn(f"{self._trouble}; {fallback}" if self._trouble else fallback)
        return found


def download_numbers(numbers: Sequence[int], address: str | None = None, progress: Progress = silent) -> Contents:
    """Fresh elements for catalogue numbers. Many are taken from the group of all active satellites, in one request."""
    result, wanted = Contents("CelesTrak"), set(numbers)
    queries = ["active"] if len(wanted) > _MOST_SINGLE_REQUESTS else list(map(str, sorted(wanted)))
    session, errors = Session(address, progress), []
    for what in queries:
        try:
            found = session.download(what)
        except NoData:
            continue
        except InputError as error:
            errors.append(error)
            continue
        result.satellites += [each for each in found.satellites if each.catalogue_number in wanted]
        result.warnings += found.warnings
    if errors and not result.satellites:
        raise errors[0]
    result.warnings += map(str, errors[:1])
    if missing := sorted(wanted - {each.catalogue_number for each in result.satellites}):
        result.warn(f"no new elements for {listed(list(map(str, missing)))}")
    return result


def _contents(data: bytes, what: str) -> Contents:
    if re.match(rb"\s*(No \w+ data found|Invalid query|\[\s*\]\s*$)", data):
        raise NoData(f"CelesTrak has no data for {what!r}")
    return read_bytes(data, f"CelesTrak {what}")


def _get(url: str, refusal: Path, progress: Progress) -> bytes:
    if (age_s := _age_s(refusal)) < PAUSE_S:
        raise InputError(
            f"{refusal.read_text(encoding='utf-8')} {_age_text(age_s)} ago; it is not asked again within two hours"
        )
    progress(0, "Downloading")
    deadline, data = time.monotonic() + TIME_LIMIT_S, bytearray()
    request = urllib.request.Request(url, headers={"User-Agent": "Sightline"})
    try:
        with urllib.request.build_opener(_NoRedirects).open(request, timeout=TIME_LIMIT_S / 3) as answer:
            while chunk := answer.read1(2**16):
                data += chunk
                progress(len(data) / (answer.length + len(data)) if answer.length else 0, "Downloading")
                if time.monotonic() > deadline or len(data) > limits.FILE_BYTES:
                    raise TimeoutError("it took too long")
            if answer.length:
                raise ConnectionError("the answer was cut short")
    except urllib.error.HTTPError as error:
        _store(refusal, (message := f"CelesTrak answered HTTP {error.code} ({error.reason})").encode())
        raise InputError(message) from None
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"CelesTrak cannot be reached: {getattr(error, 'reason', error)}") from None
    return bytes(data)


def _store(path: Path, data: bytes) -> None:
    with suppress(OSError, InputError):  # without a cache the download still serves
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch:
            scratch.write_bytes(data)


def _age_s(path: Path) -> float:
    return time.time() - path.stat().st_mtime if path.exists() else float("inf")


def _age_text(age_s: float) -> str:
    if age_s < 5400:
        return f"{age_s / 60:.0f} min"
    return f"{age_s / 3600:.0f} h" if age_s < 2 * DAY_S else f"{age_s / DAY_S:.0f} days"
