import functools

import retecs


class P(retecs.Agent):
    "pairwise, as tp_rl: sort by a comparator, priority is minus the place"

    def prioritize(self, c):
        def cmp(i, j):
            return (c.rows[j].state[2] - c.rows[i].state[2]) or (c.rows[i].duration - c.rows[j].duration)

        o = sorted(range(len(c.rows)), key=functools.cmp_to_key(cmp))
        p = [0] * len(o)
        for k, i in enumerate(o):
            p[i] = -k
        return p
