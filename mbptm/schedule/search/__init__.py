"""How a good schedule is found. Only `running` and `progress` are used from outside."""
