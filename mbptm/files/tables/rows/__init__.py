"""Finds the rows of a table that are data, and names those that it leaves out."""
