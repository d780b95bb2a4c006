"""The forces of numerical propagation, compiled."""
