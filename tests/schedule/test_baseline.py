from mbptm import solve_schedule
from mbptm.schedule.baseline import baseline
from mbptm.schedule.scaled import ScaledPlant
from tests.plants import MONDAY, TUESDAY, plant


def test_the_longest_batch_today_blocks_tomorrows_order():
    blocked = plant(
        [("P", 0, 40, 0, 0), ("Q", 0, 0, 0, 0), ("R", 0, 0, 0, 0)],
        [
            ("A", "E", 10, 0, "P", 1),
            ("B", "E", 5, 0, "Q", 1),
            ("C", "E", 0, 0, "P", 1),
            ("C", "E", 0, 0, "R", 1),
        ],
        [("P", MONDAY, 10, 0), ("Q", MONDAY, 20, 0), ("R", TUESDAY, 30, 0)],
        [("E", MONDAY, 100), ("E", TUESDAY, 100)],
    )
    # B serves the most, then A fills P's stock, which leaves C no room on Tuesday.
    assert baseline(ScaledPlant.of(blocked)).minutes.tolist() == [[50, 0], [20, 0], [0, 0]]
    schedule = solve_schedule(blocked)
    assert (schedule.baseline_lateness, schedule.lateness) == (30, 0)
