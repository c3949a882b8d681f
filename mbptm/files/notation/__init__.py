"""How people write headers, numbers, units, dates and names."""
