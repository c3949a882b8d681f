"""The runs of each extruder, along the days or the hours."""
