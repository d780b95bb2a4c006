"""Numerical propagation: `flight` plans the stretches, `integrator` flies each with one of the two steppers."""
