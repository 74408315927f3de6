"""The wheel, in a new virtual environment away from the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import BUILD, ROOT, output, unsanitized, write

pytestmark = unsanitized

ENVIRONMENT = """
import warnings, gymnasium, numpy, pytest, retecs, retecs.gym
from gymnasium.utils.env_checker import check_env

def policy(states):
    return states[:, 2] / 2 - states[:, 0]

def episodes(env, count):
    for number in range(count):
        state, over = env.reset(seed=None if number else 1)[0], False
        while not over:
            state, reward, over, _, info = env.step(policy(state[None]))
        yield reward, info

@pytest.mark.parametrize("reward", ["brier", "tcfail"])
def test_the_checker(reward):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(gymnasium.make("retecs/Prioritize-v0", data="sample:tiny", reward=reward).unwrapped)

def test_scores_are_the_runs():
    flags = dict(knowledge="observed", feature=["runs", "x=past_failures / (1 + runs)"])
    run = retecs.run("sample:tiny", agent=retecs.gym.Policy(policy), reward="timerank", **flags)
    played = list(episodes(retecs.gym.Prioritize("sample:tiny", reward="timerank", **flags), 20))
    assert [info["napfd"] for _, info in played] == list(run.cycles.napfd)
    assert [reward for reward, _ in played] == list(run.cycles.mean_reward)
    assert sum((info["rewards"] for _, info in played), []) == list(run.trace.reward)
    assert list(run.trace.priority) == [float(line.split(",")[10]) for line in open(run._trace).readlines()[1:]]

def test_it_stays_within_its_cycles_and_pays_for_the_verdict():
    env = retecs.gym.Prioritize("sample:tiny", cycles=(3, 5))
    assert [info["cycle"] for _, info in episodes(env, 5)] == [3, 4, 5, 3, 4]
    failed = retecs.run("sample:tiny").trace.query("cycle == 3").failed
    env.reset(seed=1)
    assert [-env.step(numpy.zeros(1))[1] for _ in failed] == list(failed)
    assert [env.reset()[1]["cycle"] for _ in range(3)] == [4, 5, 3]
    for wrong in dict(cycles=(1, 121)), dict(budget=7), dict(data="missing.csv"):
        with pytest.raises(retecs.Error):
            retecs.gym.Prioritize(**wrong)
"""


def call(*words, **environment):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, env={**os.environ, **environment})
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_wheel():
    (wheel,) = BUILD.glob("retecs-*.whl")
    call(sys.executable, "-m", "venv", "v")
    call("v/bin/pip", "install", wheel)
    assert call("v/bin/retecs", "--screenshot", "-") == output("--screenshot", "-")
    assert float(call("v/bin/python", "-c", "import retecs; print(retecs.run('sample:tiny').summary['oracle'])")) > 0.5

    (package,) = Path("v/lib").glob("*/site-packages/retecs")
    for binary in (package / "bin").iterdir():
        outside = {
            name for name, path in re.findall(r"(\S+)\.so\S* => (\S+)", call("ldd", binary)) if ".libs" not in path
        }
        assert outside <= {"libc", "libm", "libstdc++", "libgcc_s"}
    assert len(list((package / "licenses").iterdir())) > len(list(package.parent.glob("retecs.libs/*"))) >= 7

    call("v/bin/pip", "install", f"{wheel}[pandas,gym]", "pytest")
    write("test_environment.py", ENVIRONMENT)
    for flags in [], ["-p", "retecs_pytest"]:
        assert "4 passed" in call("v/bin/pytest", "test_environment.py", "--retecs-all", *flags, PATH="/usr/bin:/bin")
    assert "2 cycles" in output("run", ".retecs")

    cells = json.loads((ROOT / "docs/example/tour.ipynb").read_text())["cells"]
    call("v/bin/python", write("cells.py", "\n".join("".join(cell["source"]) for cell in cells if "outputs" in cell)))
    assert "cycle 1/120" in output("--workspace", "mine.json", "--screenshot", "-")


def test_pip_names_a_missing_system_package():
    write("bin/pkg-config", '#!/bin/sh\n[ "$2" != muparser ]\n')
    os.chmod("bin/pkg-config", 0o755)
    for folder in "src/python", "include":
        shutil.copytree(ROOT / folder, folder)
    command = [BUILD / "venv-wheel/bin/pip", "wheel", "./src/python"]
    path = f"{os.path.abspath('bin')}:{os.environ['PATH']}"
    done = subprocess.run(command, capture_output=True, text=True, env={**os.environ, "PATH": path})
    assert done.returncode and "apt-get install libmuparser-dev\n" in done.stderr
