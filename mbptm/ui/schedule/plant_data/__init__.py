"""The plant's tables: their grids, their fillers, and what is still missing."""
