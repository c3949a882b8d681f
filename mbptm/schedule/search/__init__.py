"""How a good schedule is found. Only `running` is used from outside.

`running` hands a task, with its `effort`, to one of the `workers`. `starting` gives it a valid
schedule, from the rules in `first` or by fitting earlier runs, and picks the search: `days` for
plain listed batches, and `algorithm` for any other plant. Read that one first. It runs `annealing`,
and beside it the `proofs`. `strategies` has what differs between the aims, and `tuning` the numbers
that steer it all.
"""
