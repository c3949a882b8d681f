"""The table that planners type in.

Streamlit's own grid opens an editor for each cell, and drops the keys that come while it does.
Here every cell is a plain input, and nothing that the server sends changes one.
"""
