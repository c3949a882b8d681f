"""Turns a file's bytes into sheets of text cells, with one module for each format.

The way in is `source.open_books`, and what comes out is `sheet.Sheet`.
"""
