"""Outside agents that used sets, workers, lambdas or other rows; time-outs; and what needs the user's consent."""

import base64
import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from support import CASES, RETECS, call, output, refusal, screen, trace, write
from test_outside_agents import DATA, GRUDGE, agent, rule

AGENTS = CASES / "agents"
TINY = "sample:tiny"


def test_an_agent_that_goes_over_a_set_gives_one_score():
    assert len({output("run", DATA, "--agent", AGENTS / "over_a_set.py", "--trace", "-") for _ in range(3)}) == 1


@pytest.mark.parametrize("name", ["with_joblib.py", "with_pool.py"])
def test_workers_can_import_the_agent(name, monkeypatch):
    pytest.importorskip("joblib")
    write("own/inspect.py", "raise SystemExit('the wrong inspect')\n")
    shutil.copy(AGENTS / name, "own")
    monkeypatch.setenv("TMPDIR", str(Path(write("temporary/kept", "")).parent.resolve()))
    rows = trace(write("h.csv", "cycle,test,duration,verdict\n1,a,2,0\n1,b,3,1\n"), "--agent", f"own/{name}")
    assert [row["priority"] for row in rows] == ["-2", "-3"] and not list(Path("temporary").glob("retecs-*"))


def test_a_file_beside_the_agent_hides_a_standard_module_only_if_the_agent_asks_for_it():
    write("inspect.py", "raise SystemExit('the wrong inspect')\n")
    write("statistics.py", "OWN = 7\n")
    assert {row["priority"] for row in trace(TINY, "--agent", AGENTS / "keyword_lambda.py", cycle=1)} == {"0"}
    mine = rule("[statistics.OWN] * len(cycle.rows)", head="import statistics")
    assert {row["priority"] for row in trace(TINY, "--agent", mine)} == {"7"}


def test_a_saved_lambda_loads_whole_or_is_refused_in_words():
    flags = [TINY, "--agent", AGENTS / "keyword_lambda.py"]
    call("run", *flags, "--save-agent", "a.json")
    assert max(float(row["priority"]) for row in trace(*flags, "--load-agent", "a.json")) > 0
    stored = json.load(open("a.json"))
    pickled = base64.b64decode(stored["state"]["saved"]).replace(b"cpython-3", b"cpython-9")
    stored["state"]["saved"] = base64.b64encode(pickled).decode()
    assert "only cpython-9" in refusal("run", *flags, "--load-agent", write("b.json", json.dumps(stored)))


@pytest.mark.parametrize("keys, size", [("G", "160x48"), ("Gv", "160x48"), ("G3", "200x60")])
def test_priorities_that_depend_on_other_rows_are_not_explained(keys, size):
    shown = screen(DATA, "--agent", AGENTS / "pairwise.py", keys=keys, size=size)
    assert "depends on" in shown and "average test" not in shown
    assert "depends on" not in screen(DATA, "--agent", GRUDGE, keys=keys, size=size)


def test_a_hang_is_waited_for_once(monkeypatch):
    monkeypatch.setenv("RETECS_AGENT_TIMEOUT", "1")
    mine = rule("[open('hangs', 'a').write('x'), time.sleep(99)]", head="import time")
    for command in ["run"], ["diagnose", "--jobs", 1], ["compare", "--jobs", 1]:
        assert "no answer in 1 s" in refusal(*command, TINY, "--agent", mine)
        assert Path("hangs").read_text() == "x"
        os.remove("hangs")


def test_time_spent_suspended_is_not_the_agents(monkeypatch):
    monkeypatch.setenv("RETECS_AGENT_TIMEOUT", "2")
    mine = agent("""
        def prioritize(self, cycle):
            open("asked", "w").close()
            while not os.path.exists("resumed"):
                time.sleep(0.01)
            return [0] * len(cycle.rows)""", head="import os, time")
    with subprocess.Popen([RETECS, "run", TINY, "--agent", mine], stdout=subprocess.DEVNULL) as running:
        while not Path("asked").exists() and running.poll() is None:
            time.sleep(0.01)
        running.send_signal(signal.SIGSTOP)
        time.sleep(2.2)
        running.send_signal(signal.SIGCONT)
        time.sleep(0.1)
        write("resumed", "")
        assert running.wait() == 0


def marking_agent():
    """Leaves a mark when its file runs, and another when it is unpickled from a workspace's saved agent."""
    mine = agent("""
        def prioritize(self, cycle):
            return [0] * len(cycle.rows)
        def learn(self, cycle, rewards):
            self.trained = os.environ.get("TRAINING")
        def __setstate__(self, state):
            if state.get("trained"):
                open("unpickled", "w").close()""", head="import os\nopen('ran', 'w').close()")
    call("run", TINY, "--agent", mine, "--save-agent", "a.json", env={**os.environ, "TRAINING": "1"})
    screen(TINY, "--agent", mine, "--load-agent", "a.json", keys="ww<C-u>w.json<Enter>")
    os.remove("ran")
    os.remove("unpickled")
    return mine


def test_opening_asks_before_it_unpickles():
    mine = marking_agent()
    assert "Unpickling" in screen(DATA, "--agent", mine, keys=":open w.json<Enter>")
    assert "Nothing was opened" in screen(DATA, "--agent", mine, keys=":open w.json<Enter><Enter>")
    assert not Path("unpickled").exists()
    assert "synthetic-tiny" in screen(DATA, "--agent", mine, keys=":open w.json<Enter>y")
    assert Path("unpickled").exists()


def test_opening_asks_before_it_runs_a_program():
    marking_agent()
    assert "Run it?" in screen(DATA, keys=":open w.json<Enter>") and not Path("ran").exists()
    assert "Unpickling" in screen(DATA, keys=":open w.json<Enter>y") and not Path("unpickled").exists()
    assert "mine.py" in screen(DATA, keys=":open w.json<Enter>yy").splitlines()[0]


def test_opening_a_built_in_agent_asks_nothing():
    call("run", TINY, "--save-agent", "a.json")
    screen(TINY, "--load-agent", "a.json", keys="ww<C-u>w.json<Enter>")
    assert "synthetic-tiny" in screen(DATA, keys=":open w.json<Enter>")
