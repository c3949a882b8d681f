"""Linear and integer programs, which HiGHS solves."""
