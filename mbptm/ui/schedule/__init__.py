"""The Schedule page.

`current` has the schedule that is shown, and `job` the search for a new one. `results`, `timeline`
and `levels` show it. `plant_data/` edits what it is made from, and `revising/` the schedule itself.
"""
