"""A reward with a memory: `retecs sample:mixed --reward news.py`."""

import retecs


class News(retecs.Reward):
    """1 for a failure that is news, and half for one that repeats."""

    def __init__(self) -> None:
        self.failing: set[str] = set()

    def reward(self, cycle: retecs.RewardCycle) -> list[float]:
        fresh = [row.failed and row.test not in self.failing for row in cycle.rows]
        self.failing = {row.test for row in cycle.rows if row.failed}
        return [1.0 if new else 0.5 * row.failed for new, row in zip(fresh, cycle.rows)]
