"""Schedules that are made by a simple rule, for a search to start from and to compare with."""
