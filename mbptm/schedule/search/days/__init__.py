"""The search for listed batches whose order within a day does not matter.

Each of its moves is a linear program, which weighs minutes against room far more finely than the
annealer can. docs/performance.md has both on the same plants.
"""
