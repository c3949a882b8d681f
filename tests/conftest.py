import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process takes all browser tests, and the other does the rest meanwhile."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group(str(item.path.parent.name == "browser")))


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test touches the saved plans of whoever runs it."""
    monkeypatch.setenv("MBPTM_DATA", str(tmp_path / "data"))
    monkeypatch.delenv("MBPTM_PASSWORD", raising=False)
    return tmp_path / "data"
