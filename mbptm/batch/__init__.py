"""One batch on one extruder."""
