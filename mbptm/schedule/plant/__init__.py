"""A plant: its tables, their checks, and the plant as numbers."""
