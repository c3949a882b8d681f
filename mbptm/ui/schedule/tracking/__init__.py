"""What the Schedule page records: a closing, a stop, the answers of a morning, a correction."""
