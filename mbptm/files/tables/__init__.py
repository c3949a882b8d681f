"""A sheet to a declared table: its header, columns, data rows and typed values."""
