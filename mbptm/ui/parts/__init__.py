"""The fields, tables, charts and buttons that several pages use."""
