import retecs


class A(retecs.Agent):
    def __init__(self):
        self.f = lambda r, *, w=2: r.failures * w

    def prioritize(self, cycle):
        return [self.f(r) for r in cycle.rows]
