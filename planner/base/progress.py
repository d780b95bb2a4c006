"""How long work reports to its caller."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the fraction done and what is being done. It may raise `Cancelled`, and may be called from any thread."""


def silent(_fraction: float, _activity: str) -> None:
    """The progress callback of a caller that does not watch."""
