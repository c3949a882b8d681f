"""Schedules several extruders over several days.

`plant` checks the planner's tables and turns them into whole numbers. `search` chooses runs, and
`evaluation` works out by the `rules` and the `aims` what follows from them. `audit` checks that
result, and `report` makes the tables of a `Schedule` from it. `explain` and `revising` start from
there. `record` holds what really happened, and `tracking` keeps a schedule in step with it.
"""
