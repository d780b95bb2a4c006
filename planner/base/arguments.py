"""Leniency for the arguments of public functions."""

from collections.abc import Iterable
from typing import Any


def several(given: object) -> list[Any]:
    """One value, or any number of them, as a list. A text is one value, not its letters."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
