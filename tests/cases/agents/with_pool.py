import multiprocessing

import retecs


def score(d):
    return -d


class A(retecs.Agent):
    def prioritize(self, cycle):
        with multiprocessing.get_context("spawn").Pool(1) as p:
            return p.map(score, [r.duration for r in cycle.rows])
