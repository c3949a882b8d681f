"""A schedule as the floor sees it once it is published."""
