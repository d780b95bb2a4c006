"""Painting that the window and the reports share: colours, projections, the map and time bars."""
