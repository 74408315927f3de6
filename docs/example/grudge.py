"""An agent in plain Python:  retecs sample:mixed --agent grudge.py --option decay=0.8"""

import retecs


class Grudge(retecs.Agent):
    """Holds a grudge against each test: its rewards, slowly forgotten."""

    def __init__(self, decay: float = 0.95) -> None:
        self.decay = decay
        self.grudge: dict[str, float] = {}

    def prioritize(self, cycle: retecs.Cycle) -> list[float]:
        return [self.grudge.get(row.test, 0.0) for row in cycle.rows]

    def learn(self, cycle: retecs.Cycle, rewards: list[float]) -> None:
        for row, reward in zip(cycle.rows, rewards):
            if row.rank:
                self.grudge[row.test] = self.decay * self.grudge.get(row.test, 0.0) + reward

    def gauges(self) -> dict[str, float]:
        return {"all grudges": sum(self.grudge.values())}

    def panel(self, cycle: retecs.Cycle) -> retecs.Panel:
        return retecs.Panel("Grudges", ["test", "grudge"], sorted(self.grudge.items(), key=lambda item: -item[1]))
