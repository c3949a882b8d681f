"""Where the dashboard's own files are."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]

HOME = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent
"""The folder of app.py, pages/ and sample_data/: in a wheel's package, or the root of a clone."""
