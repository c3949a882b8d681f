"""Several extruders over several days."""
