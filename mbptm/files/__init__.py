"""Planners' files, in and out. `reading.read` lists the stages of the way in."""
