"""How people write headers, numbers, units, dates and names.

The spellings themselves are data, in vocabulary.toml, which says how to add one.
"""
