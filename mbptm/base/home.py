"""Where the dashboard's own files are."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]

HOME = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent
"""Holds app.py, pages/ and sample_data/: inside the package in a wheel, beside it in a clone."""
