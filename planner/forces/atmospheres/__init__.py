"""Models of the density of air, in kg/m³. docs/models.md gives their ranges and sources."""
