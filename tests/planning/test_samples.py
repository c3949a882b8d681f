import pytest

from mbptm import milp_time, solve
from mbptm.planning.samples import FOLDER, sample, sample_titles


@pytest.mark.parametrize("title", sample_titles())
def test_a_sample_loads_and_solves(title):
    draft = sample(title)
    assert solve(draft.model).time == milp_time(draft.model) > 0
    assert draft.note.startswith(("Made-up", "Benchmark"))


def test_every_file_is_offered():
    assert len(sample_titles()) == len(list(FOLDER.glob("*.csv")))


def test_the_first_sample_is_a_shift_that_a_shared_limit_cuts_short():
    plan = solve(sample(sample_titles()[0]).model)
    assert plan.time == 433
    assert [condition.kind for condition in plan.binding] == ["combined_total"]
