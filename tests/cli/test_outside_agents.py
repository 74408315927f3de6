"""Agents in Python, behind the protocol, and in a shared library."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest
from support import RETECS, ROOT, call, document, output, refusal, screen, table, trace, write

DATA = "sample:shift"
GRUDGE = ROOT / "docs/example/grudge.py"


def agent(body, name="mine.py", head=""):
    indented = textwrap.indent(textwrap.dedent(body), "    ")
    return write(name, f"import retecs\n{head}\nclass Mine(retecs.Agent):\n{indented}\n")


def rule(expression, head=""):
    return agent(f"def prioritize(self, cycle):\n    return {expression}", head=head)


def plugin(source, name):
    subprocess.run(["cc", "-shared", "-fPIC", f"-I{ROOT}/include", source, "-o", name], check=True)
    return name


def test_an_agent_sees_the_state_that_the_trace_shows():
    mine = rule("[sum(value * 3**k for k, value in enumerate(row.state)) + row.duration for row in cycle.rows]")
    for row in trace(DATA, "--agent", mine, "--history", 2, cycle=9):
        state = [float(row[name]) for name in ("s_duration", "s_recency", "h1", "h2")]
        wanted = sum(value * 3**k for k, value in enumerate(state)) + float(row["duration"])
        assert float(row["priority"]) == pytest.approx(wanted)


def test_the_examples_in_python_and_c_are_one_agent():
    assert trace(DATA, "--agent", GRUDGE) == trace(DATA, "--agent", plugin(ROOT / "docs/example/custom.c", "custom.so"))


def test_the_protocols_example_runs_the_shortest_first():
    write("short.py", re.search(r"```python\n(.*?)```", (ROOT / "docs/protocol.md").read_text(), re.S)[1])
    rows = trace(DATA, "--agent", f"exec:echo a, b; {sys.executable} short.py", cycle=3)
    assert all(float(row["priority"]) == -float(row["duration"]) for row in rows)


def test_names_arrive_whole():
    write("h.csv", 'cycle,test,verdict\n1,"a""\\b\tc",0\n1,测试,1\n')
    assert [row["priority"] for row in trace("h.csv", "--agent", rule("[len(r.test) for r in cycle.rows]"))] == [
        "6",
        "2",
    ]


RESTLESS = """
    def __init__(self):
        self.calls, self.seen = 0, collections.defaultdict(lambda: 1.0)
    def prioritize(self, cycle):
        self.calls += 1
        return [self.seen[row.test] + self.random.random() / self.calls for row in cycle.rows]
    def learn(self, cycle, rewards):
        for row, reward in zip(cycle.rows, rewards):
            self.seen[row.test] += reward - 0.1 * bool(row.rank)
"""


def test_going_back_is_exact_whatever_the_views_have_asked():
    mine = agent(RESTLESS, head="import collections")
    straight = screen(DATA, "--agent", mine, "--cycle", 20, size="160x48")
    assert screen(DATA, "--agent", mine, keys="G3hh2xu1<Esc>:21<Enter>hlh", size="160x48") == straight
    top = min(trace(DATA, "--agent", mine, cycle=20), key=lambda row: int(row["position"]))
    assert re.search(rf"▸ +1 +{top['test']} ", straight) and "deterministic" not in straight


def test_two_halves_give_the_whole():
    header, *lines = (ROOT / "datasets/synthetic-shift.csv").read_text().splitlines(True)
    write("a.csv", header + "".join(line for line in lines if int(line.split(",")[0]) <= 60))
    write("b.csv", header + "".join(line for line in lines if int(line.split(",")[0]) > 60))
    mine = agent(RESTLESS, head="import collections")
    call("run", "a.csv", "--agent", mine, "--save-agent", "saved.json")
    resumed = trace("b.csv", "--agent", f"./{mine}", "--load-agent", "saved.json")
    assert [row["priority"] for row in resumed] == [row["priority"] for row in trace(DATA, "--agent", mine)][
        -len(resumed) :
    ]


def test_a_saved_agent_runs_nothing_by_itself():
    mine = rule("[0] * len(cycle.rows)", head="open('ran', 'w').close()")
    call("run", DATA, "--agent", mine, "--save-agent", "saved.json")
    os.remove("ran")
    for flag in "--load-agent", "--config":
        assert "does not run merely because" in call("run", DATA, flag, "saved.json", status=None).stderr
    assert not Path("ran").exists()


def test_compare_gives_the_same_on_any_number_of_cores():
    mine = agent(RESTLESS, head="import collections")
    grid = ["compare", DATA, "--agent", f"sorting,{mine}", "--runs", 4, "--format", "csv"]
    assert output(*grid, "--jobs", 1) == output(*grid, "--jobs", 3)


def test_no_run_meets_anothers_globals():
    mine = rule("[calls.append(0) or len(calls) % 7 for row in cycle.rows]", head="calls = []")
    both = document("compare", DATA, "--agent", mine, "--runs", 2, "--jobs", 1)["results"][0]["napfd_failing"]
    each = [document("run", DATA, "--agent", mine, "--seed", seed)["summary"]["napfd_failing"] for seed in (1, 2)]
    assert both == pytest.approx(sum(each) / 2)


def test_printing_and_reading_break_nothing():
    head = 'import os, sys\nprint(\'{"reply": "hello"}\')\nassert not sys.stdin.read()'
    done = call("run", DATA, "--format", "csv", "--agent", rule("[os.write(1, b'x' * 99) for row in cycle.rows]", head))
    assert len(done.stdout.splitlines()) == 121 and done.stderr.count("x") >= 99 * 2880


@pytest.mark.parametrize(
    "wrong, message",
    [
        ("[1 / 0]", "cycle 7, prioritize: agent mine.py: ZeroDivisionError: division by zero (line 5)"),
        ("[1.0]", "cycle 7, prioritize: agent mine.py: it gave 1 priority for 24 rows"),
        ("[float('nan')] * 24", "cycle 7, test boot_smoke: the mine.py agent's priority is not finite"),
        ("None", "cycle 7, prioritize: agent mine.py: prioritize must return a number for each row, not NoneType"),
        ("os._exit(3)", "cycle 7, prioritize: agent mine.py: it exited with status 3"),
        ("os.abort()", "cycle 7, prioritize: agent mine.py: it was killed by signal 6"),
        ("time.sleep(999)", "cycle 7, prioritize: agent mine.py: it gave no answer in 5 s"),
    ],
)
def test_a_failure_is_reported_with_its_cycle(wrong, message, monkeypatch):
    monkeypatch.setenv("RETECS_AGENT_TIMEOUT", "5" if "sleep" in wrong else "0")
    mine = rule(f"{wrong} if cycle.number == 7 else [0] * len(cycle.rows)", head="import os, time")
    said = refusal("run", DATA, "--agent", mine)
    assert message in said and ("Traceback" in said) == ("Error" in message)


@pytest.mark.parametrize(
    "name, content, message",
    [
        ("gone.py", None, "No such file"),
        ("a.py", "x = (", "SyntaxError"),
        ("a.py", "import retecs", "one subclass of retecs.Agent, and has none"),
        (
            "a.py",
            "import retecs\nclass A(retecs.Agent):\n  def __init__(self, k): pass",
            "the setting k needs a default",
        ),
        ("a.so", "text", "agent a.so: "),
        ("exec:no-such-command", None, "command not found"),
        ("exec:", None, "a command must follow"),
        ("""exec:read a; echo '{"reply": "hello", "protocol": 2}'""", None, '"protocol": 1'),
        ("""exec:read a; echo '{"reply": "hello", "protocol": 1, "can": ["learn"]}'""", None, 'must "save" too'),
        ("""exec:read a; echo '{"reply": "learn"}'""", None, "another phase"),
    ],
)
def test_an_agent_that_cannot_start_says_why(name, content, message):
    if content:
        write(name, content)
    done = call("run", DATA, "--agent", name, status=None)
    assert done.returncode in (1, 2) and message in done.stderr


def test_an_agent_that_cannot_be_pickled_runs_but_cannot_be_saved():
    mine = agent("def __init__(self): self.log = open('log', 'w')\ndef prioritize(self, c): return [0] * len(c.rows)")
    call("run", DATA, "--agent", mine)
    assert (
        "picklable" in refusal("run", DATA, "--agent", mine, "--save-agent", "a.json") and not Path("a.json").exists()
    )


def test_the_current_folder_is_not_imported_from():
    write("json.py", "raise SystemExit('imported')")
    os.mkdir("agents")
    call("run", DATA, "--agent", shutil.copy(GRUDGE, "agents"))


def is_alive(pid):
    status = Path(f"/proc/{pid}/status")
    try:
        return "zombie" not in status.read_text()
    except OSError:
        return False


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_no_child_outlives_the_program(ending):
    head = "import os, subprocess, time\nhelper = subprocess.Popen(['sleep', '999'])"
    mine = rule("[print(os.getpid(), helper.pid, 'stuck'), time.sleep(999)]", head)
    program = subprocess.Popen([RETECS, "run", DATA, "--agent", mine], stderr=subprocess.PIPE, text=True)
    pids = program.stderr.readline().split()[:2]
    assert all(map(is_alive, pids))
    program.send_signal(ending)
    program.wait()
    for _ in range(3000):
        if not any(map(is_alive, pids)):
            return
        time.sleep(0.02)
    pytest.fail("a child lives on")


def test_one_rule_gives_one_schedule_as_a_formula_in_python_and_in_c():
    flags = ["sample:changes", "--feature", "changed_lines"]
    source = """#include <retecs/retecs.h>
        static void policy(const void *agent, const retecs_scene *scene, double *priority) {
            for (size_t i = 0; i < scene->count; i++)
                priority[i] = (scene->rows[i].past.results & 1) + (scene->features[i].value > 9) -
                              scene->rows[i].s_duration;
        }
        static const retecs_agent_type type = {.name = "rule", .policy = policy};
        const retecs_agent_type *retecs_plugin(void) { return &type; }"""
    wanted = trace(*flags, "--policy", "h1 + (changed_lines > 9) - s_duration")
    assert trace(*flags, "--agent", rule("[r.state[2] + (r.state[6] > 9) - r.state[0] for r in cycle.rows]")) == wanted
    assert trace(*flags, "--agent", plugin(write("rule.c", source), "rule.so")) == wanted


def test_python_is_the_one_on_the_path_unless_one_is_chosen(monkeypatch):
    wrapper = Path(write("bin/python3", f'#!/bin/sh\ntouch "{Path.cwd()}/used"\nexec "{sys.executable}" "$@"\n'))
    wrapper.chmod(0o755)
    monkeypatch.setenv("PATH", f"{wrapper.parent.resolve()}:{os.environ['PATH']}")
    mine = rule("[0 for r in cycle.rows]")
    call("run", "sample:tiny", "--agent", mine)
    assert not Path("used").exists()
    monkeypatch.delenv("RETECS_PYTHON")
    call("run", "sample:tiny", "--agent", mine)
    assert Path("used").exists()


def test_the_state_has_no_dropped_parts():
    mine = rule("[print(cycle.names, r.state) or 0 for r in cycle.rows]")
    said = call("run", "sample:changes", "--agent", mine, "--without", "duration+history", "--feature", "c=7").stderr
    assert said.startswith("['s_recency', 'c'] [0, 7]")


@pytest.mark.slow
def test_the_trees_example_learns_from_a_column():
    pytest.importorskip("sklearn")
    flags = ["run", "sample:changes", "--agent", ROOT / "docs/example/trees.py", "--option", "refit_every=20"]
    done = call(*flags, "--feature", "changed_lines", "--format", "json")
    gain = json.loads(done.stdout)["summary"]["napfd_failing"] - document(*flags)["summary"]["napfd_failing"]
    assert gain > 0.2 and done.stderr == ""


def test_the_manuals_agent_has_ten_lines_and_learns():
    source = re.search(r"```python\n(.*?)```", (ROOT / "docs/own-agents.md").read_text(), re.S)[1]
    own, chance = table("compare", DATA, "--agent", write("grudge.py", source) + ",random", "--runs", 2)
    assert source.count("\n") <= 10 and float(own["napfd_failing"]) > float(chance["napfd_failing"]) + 0.2


def test_options_are_set_listed_and_merged():
    assert trace(DATA, "--agent", GRUDGE, "--option", "decay=0.1") != trace(DATA, "--agent", GRUDGE)
    assert "decay" in refusal("run", DATA, "--agent", GRUDGE, "--option", "decai=1", status=2)
    assert "no options" in refusal("compare", DATA, "--option", "decay=1", status=2)
    grid = ["compare", DATA, "--agent", f"{GRUDGE},sorting", "--option", "decay=0.1,0.9", "--runs", 2]
    assert [row["option.decay"] for row in table(*grid)] == ["0.1", "0.9", ""]
    write("all.csv", output(*grid, "--shard", "1/1"))
    assert table("compare", "--merge", "all.csv", "--agent", GRUDGE) == table(*grid)


def test_diagnose_tries_its_options():
    mine = agent(
        """
        def __init__(self, backwards: bool = True): self.backwards = backwards
        def prioritize(self, cycle): return [r.state[2] * (-1 if self.backwards else 1) for r in cycle.rows]"""
    )
    best = document("diagnose", DATA, "--agent", mine, "--runs", 3)["remedies"][0]
    assert (best["setting"], best["value"]) == ("option", "backwards=false") and best["gain"] > 0.3


def test_chance_from_elsewhere_is_noticed():
    wild = rule("[random.SystemRandom().random() for _ in cycle.rows]", head="import random")
    for command in ["run"], ["compare", "--runs", 2]:
        assert "not deterministic" in call(*command, DATA, "--agent", wild).stderr
    assert "not deterministic" in screen(DATA, "--agent", wild, keys="l")
    tame = rule("[self.random.random() for _ in cycle.rows]")
    assert call("run", DATA, "--agent", tame).stderr == "" and "not det" not in screen(
        DATA, "--agent", tame, keys="GLh"
    )


def test_no_stored_file_runs_an_agent_that_it_names():
    mine = rule("[r.duration for r in cycle.rows]", head="open('ran', 'w').close()")
    shown = screen(DATA, "--agent", mine, keys="L:write w.json<Enter>1")
    call("plan", "--tests", "-", "--agent", mine, stdin="a\nb\n")
    call("learn", write("r.csv", "test,verdict\na,1\n"), "--agent", mine)
    write("c.json", json.dumps({"agent": mine}))
    os.remove("ran")
    for words in ["--workspace", "w.json"], ["run", DATA, "--config", "c.json"], ["run", ".retecs"], ["learn", "r.csv"]:
        assert "give it with --agent" in refusal(*words, status=None)
    assert "Run it?" in " ".join(screen(DATA, keys=":open w.json<Enter>").split())
    assert not Path("ran").exists()
    assert screen("--workspace", "w.json", "--agent", mine) == shown == screen(DATA, keys=f":set agent {mine}<Enter>L")


def test_a_pipeline_learns_with_it():
    for failing in "ab":
        call("plan", "--tests", "-", "--agent", GRUDGE, "--budget", 1, stdin="a\nb\nc\n")
        results = "test,verdict\n" + "".join(f"{name},{int(name == failing)}\n" for name in "abc")
        call("learn", write("r.csv", results), "--agent", GRUDGE)
    assert output("plan", "--tests", "-", "--agent", GRUDGE, stdin="a\nb\nc\n").split() == ["b", "a", "c"]


def test_an_edited_agent_does_not_resume_the_old_ones_runs():
    grid = ["compare", DATA, "--agent", rule("[r.duration for r in cycle.rows]"), "--runs", 2, "--raw", "raw.csv"]
    call(*grid)
    assert "resuming" in call(*grid).stderr
    rule("[-r.duration for r in cycle.rows]")
    assert "an agent's file has changed" in refusal(*grid)
