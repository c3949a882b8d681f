"""Why a schedule is as it is: its orders, causes, remedies, and what changed."""
