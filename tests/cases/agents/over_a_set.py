import retecs


class A(retecs.Agent):
    def prioritize(self, cycle):
        w = {t: self.random.random() for t in {r.test for r in cycle.rows}}
        return [w[r.test] for r in cycle.rows]
