"""Time scales, frames, the ellipsoid, orbital elements and the bodies of the solar system."""
