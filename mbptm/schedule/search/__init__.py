"""How a good schedule is found. Only `running` is used from outside.

`running` hands a task to a `worker` process. `starting` gives it a first valid schedule, from the
`baseline` or by fitting earlier runs, and picks the search: `days` for plain listed batches, and
`stages` for any other plant. That one runs `annealing`, and beside it the `proofs` of the goals or
a bound on them. `tuning` has the numbers that steer it all.
"""
