"""Saved plans and drafts, in one SQLite file."""
