"""How the plant has really done, by its record."""
