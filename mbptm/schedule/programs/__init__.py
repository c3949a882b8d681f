"""The plant as a linear program, which HiGHS solves. Fitting and the search both build on it."""
