"""Boosted trees on a file's own columns:  retecs sample:changes --agent trees.py --feature changed_lines"""

import retecs
from sklearn.ensemble import GradientBoostingRegressor


class Trees(retecs.Agent):
    """Predicts each test's reward from its state, refitted now and then on the newest rows that ran."""

    def __init__(self, trees: int = 30, refit_every: int = 10, memory: int = 3000) -> None:
        self.trees, self.refit_every, self.memory = trees, refit_every, memory
        self.states: list[list[float]] = []
        self.rewards: list[float] = []
        self.model = None

    def prioritize(self, cycle: retecs.Cycle) -> list[float]:
        if self.model is None:
            return [0.0] * len(cycle.rows)  # ties are broken at random
        return list(self.model.predict([row.state for row in cycle.rows]))

    def learn(self, cycle: retecs.Cycle, rewards: list[float]) -> None:
        ran = [(row.state, reward) for row, reward in zip(cycle.rows, rewards) if row.rank]
        kept = -max(self.memory, 1)
        self.states = (self.states + [state for state, _ in ran])[kept:]
        self.rewards = (self.rewards + [reward for _, reward in ran])[kept:]
        if any(self.rewards) and len(self.rewards) > 1 and cycle.number % max(self.refit_every, 1) == 0:
            model = GradientBoostingRegressor(n_estimators=self.trees, random_state=self.random.randrange(2**31))
            self.model = model.fit(self.states, self.rewards)
