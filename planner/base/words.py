"""Counts and lists for sentences."""

from collections.abc import Sequence


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], joiner: str = "and") -> str:
    """`A, B and C`; of a long list, the first three and how many more."""
    shown = [*names[:3], f"{len(names) - 3:,} more"] if len(names) > 4 else list(names)
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} {joiner} {shown[-1]}"


def are(names: Sequence[str], singular: str = "is", plural: str = "are") -> str:
    """The names with a verb that agrees: `A is`, `A and B are`."""
    return f"{listed(names)} {singular if len(names) == 1 else plural}"
