"""Keeps a schedule and its plant in step with the record.

Every step has the same three parts. `reconciling` first writes down what the tables say and the
record does not, such as an order that was typed in. The step then adds its own entries: `closing`,
`advancing`, the `morning`'s files, or `correcting`. Last, `projecting` makes the tables say what
follows from the record.
"""
