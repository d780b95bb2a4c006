"""Views of the desk. None knows of another."""
