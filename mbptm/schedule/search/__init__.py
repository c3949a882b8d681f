"""How a good schedule is found. Only `goals` is used from outside."""
