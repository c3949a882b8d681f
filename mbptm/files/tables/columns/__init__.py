"""Finds the header of a table, and which of its columns is which of ours."""
