import pytest
from hypothesis import HealthCheck, settings

from mbptm.schedule.search.preparing import prepare_search

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Numba compiles once, here, and not in every process that the tests start side by side."""
    if session.config.getoption("numprocesses", None):
        prepare_search()


def pytest_collection_modifyitems(items):
    """The slow browser tests go first, so that no process is left with one at the end."""
    items.sort(key=lambda item: item.path.parent.name != "browser")


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test touches the saved plans of whoever runs it."""
    monkeypatch.setenv("MBPTM_DATA", str(tmp_path / "data"))
    monkeypatch.delenv("MBPTM_PASSWORD", raising=False)
    monkeypatch.delenv("MBPTM_FLOOR_PASSWORD", raising=False)
    return tmp_path / "data"
