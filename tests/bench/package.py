"""The Python package's speed on a history. bench.py runs this where the wheel is installed."""

import statistics
import subprocess
import sys
import time

import numpy
import retecs.gym
from bench import report

program, data = sys.argv[1:]
direct, called = [], []
for _ in range(31):
    start = time.perf_counter()
    subprocess.run([program, "run", data, "--format", "json"], capture_output=True, check=True)
    direct.append(time.perf_counter() - start)
    start = time.perf_counter()
    retecs.run(data)
    called.append(time.perf_counter() - start)
ratio = statistics.median(called) / statistics.median(direct)
report("`retecs.run` on Paint Control, against the program", f"{ratio:.2f}×", "1.2×", ratio <= 1.2)

env, action, steps = retecs.gym.Prioritize(data), numpy.zeros(1, numpy.float32), 500_000
env.reset(seed=1)
start = time.perf_counter()
for _ in range(steps):
    if env.step(action)[2]:
        env.reset()
rate = steps / (time.perf_counter() - start)
report("The unwrapped environment on it", f"{rate:,.0f} steps a second", "100,000", rate >= 100_000)
