from joblib import Parallel, delayed

import retecs


def score(d):
    return -d


class A(retecs.Agent):
    def prioritize(self, cycle):
        return Parallel(n_jobs=2)(delayed(score)(r.duration) for r in cycle.rows)
