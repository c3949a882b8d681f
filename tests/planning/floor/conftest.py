import pytest

from tests.planning.floor.works import Works


@pytest.fixture
def works(tmp_path):
    return Works(tmp_path / "plans.sqlite")
