"""Array types, and the vector algebra that NumPy spells at length."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def dot(first: Floats, second: Floats) -> Floats:
    """The scalar product along the last axis."""
    product: Floats = np.einsum("...i,...i->...", first, second)
    return product


def length(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    return vectors / length(vectors)[..., None]


def angle_between_deg(first: Floats, second: Floats) -> Floats:
    """Accurate near 0° and 180°, where the arc cosine is not."""
    return np.degrees(np.arctan2(length(np.cross(first, second)), dot(first, second)))


def rotate(matrices: Floats, vectors: Floats) -> Floats:
    rotated: Floats = np.einsum("...ij,...j->...i", matrices, vectors)
    return rotated


def expand_ranges(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """For the ranges `first[i]:stop[i]`, return each member's `i` and the member itself."""
    counts = np.maximum(stop - first, 0)
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, first[owners] + np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
