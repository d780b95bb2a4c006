"""Experiments in time: where they may go, what is wrong with a booking, and the best schedule."""
