"""Turns the cells of the data rows into numbers, names and dates."""
