import json
import random
import resource
import shutil
import subprocess
import time
from itertools import groupby
from pathlib import Path

import pytest
from support import RETECS, call, contents, document, output, refusal, rows_of, screen, trace, write

TESTS = "a\nb\nc\nd\n"


def plan(*flags, tests=TESTS):
    return output("plan", "--state", "s", "--tests", "-", *flags, stdin=tests).splitlines()


def learn(results, *flags):
    return call("learn", "--state", "s", "-", *flags, stdin="test,verdict,duration\n" + results)


def history():
    return rows_of(Path("s/history.csv").read_text())


def cycles_learned():
    return document("plan", "--state", "s", "--tests", "-", stdin=TESTS)["cycle"] - 1


def drive(data, *settings):
    """Plays a history through plan and learn, and returns the schedules."""
    schedules = []
    for _, rows in groupby(rows_of(data), lambda row: row["cycle"]):
        rows = {row["test"]: row for row in rows}
        schedules.append(plan(*settings, tests="test,duration\n" + "".join(f"{name},{row['duration']}\n" for name, row in rows.items())))
        learn("".join(f"{name},{rows[name]['verdict']},{rows[name]['duration']}\n" for name in schedules[-1]))
    return schedules


def schedules_of(rows):
    cycles = [list(lines) for _, lines in groupby(rows, lambda row: row["cycle"])]
    return [[row["test"] for row in sorted((row for row in cycle if row["rank"]), key=lambda row: int(row["rank"]))] for cycle in cycles]


@pytest.mark.parametrize(
    "settings",
    ["--agent network", "--preset authors", "--agent tableau --reward timerank", "--agent ranker --time-limit 4m", "--agent ucb --workers 2 --budget 0.2",
     "--agent frrmab --window 4 --decay 0.5", "--agent sorting --scheduler cut", "--scheduler knapsack --workers 2 --budget 0.2 --reward aphf+elapsed/999"],
)
def test_plan_and_learn_equal_a_run_under_observed(settings):
    settings = [*settings.split(), "--seed", 3]
    data = output("generate", "--scenario", "churn", "--tests", 16, "--cycles", 25)
    simulated = trace("-", *settings, "--knowledge", "observed", stdin=data)
    assert drive(data, *settings) == schedules_of(simulated)
    assert [row["priority"] for row in trace("s")] == [row["priority"] for row in simulated]


def test_a_pipeline_goes_on_from_a_pre_trained_agent():
    call("run", "sample:shift", "--agent", "ranker", "--save-agent", "a.json")
    data = output("generate", "--tests", 30, "--cycles", 5)
    simulated = trace("-", "--load-agent", "a.json", "--knowledge", "observed", stdin=data)
    assert drive(data, "--load-agent", "a.json") == schedules_of(simulated) == schedules_of(trace("s"))
    call("run", "sample:rare", "--agent", "ranker", "--save-agent", "b.json")
    assert "another agent" in refusal("plan", "--state", "s", "--tests", "-", "--load-agent", "b.json", stdin=TESTS, status=2)


def test_planning_twice_gives_the_same_plan_and_the_first_fixes_the_settings():
    first = plan("--time-limit", "2s", "--agent", "tableau")
    before = contents("s")
    assert len(first) == 2 and plan() == plan("--time-limit", 2) == first
    for flag, value in ("agent", "network"), ("scheduler", "cut"), ("knowledge", "past"):
        assert f"{flag} is fixed at" in refusal("plan", "--state", "s", "--tests", "-", f"--{flag}", value, stdin=TESTS, status=2)
    assert contents("s") == before


def test_durations_are_cautious_estimates_with_a_stated_default():
    for durations in (8, 2, 6), (4, 10, 6):
        learn("".join(f"{name},pass,{duration}\n" for name, duration in zip("abc", durations)))
    made = document("plan", "--state", "s", "--tests", "-", "--time-limit", 14, stdin=TESTS)
    tests = {test["test"]: test for test in made["scheduled"] + made["left_out"]}
    assert {name: test["duration"] for name, test in tests.items()} == {"a": 7, "b": 10, "c": 6, "d": 7}
    assert tests["d"]["duration_source"] == "default" and "never run" in tests["d"]["reason"]
    assert made["used"] <= 14 and all("no time left" in test["reason"] for test in made["left_out"])
    assert len(plan("--default-duration", "1ms", tests="x\ny\nz\n")) == 3


def test_always_forces_tests_in():
    assert plan("--time-limit", 3, "--always", "smoke*", tests="test,duration\na,1\nsmoke[1],5\n") == ["smoke[1]"]


def test_workers_get_their_shares():
    whole = plan("--workers", 2, "--time-limit", 2, tests=TESTS + "e\n")
    assert len(whole) == 4 and [plan("--worker", k, tests=TESTS + "e\n") for k in (1, 2)] == [whole[::2], whole[1::2]]
    assert "from 1 to 2" in refusal("plan", "--state", "s", "--tests", "-", "--worker", 3, stdin=TESTS, status=2)


def test_a_list_may_hold_commas_blank_lines_and_a_test_called_test():
    assert sorted(plan("--budget", 1, tests="\ufefftest\r\n\r\nf[1,2]\r\n")) == ["f[1,2]", "test"]
    assert "only partly UTF-8" in refusal("plan", "--tests", "-", stdin="é\n".encode() + b"\xe9\n")


def test_missing_unplanned_and_misspelled_results():
    plan("--budget", 1, tests="tests/test_a.py::K::test_x[1.5]\nbare\nlogin_slow\n")
    done = learn("tests.test_a.K.test_x[1.5],fail,2\nSuite.bare,pass,1\nlogin_slwo,pass,3\n")
    assert "'login_slwo' matches no planned test" in done.stderr and "nearest is 'login_slow'" in done.stderr
    assert "1 planned test had no result" in done.stdout
    verdicts = {row["test"]: row["verdict"] for row in history()}
    assert verdicts == {"tests/test_a.py::K::test_x[1.5]": "1", "bare": "0", "login_slow": "skipped", "login_slwo": "0"}


def test_the_same_results_count_once_for_one_plan():
    for cycle in (1, 2):
        plan()
        learn("a,fail,1\nb,pass,1\n")
        assert "learned already" in learn("b,pass,1\na,fail,1\n").stdout
        assert history()[-1]["cycle"] == str(cycle)
    assert "cycle 3 without a plan" in learn("a,pass,1\n").stdout


def test_the_folder_opens_in_the_explorer_and_its_history_anywhere():
    ran = plan()
    learn(f"{ran[0]},fail,1\n{ran[1]},pass,1\n")
    shown = screen("s")
    assert "observed" in shown and "Schedule: 2 of 4 tests" in shown and shown.count("◦ not run") == 2
    assert document("inspect", "s/history.csv")["rows"] == 2


def test_scores_of_a_folder_say_that_tests_left_out_may_have_failed():
    ran = plan()
    learn(f"{ran[0]},fail,1\n{ran[1]},pass,1\n")
    warning = "scores may be too high: they miss any failure in the 2 rows not run"
    assert warning in output("inspect", "s") and warning in screen("s") and warning in call("run", "s").stderr


DAMAGE = {
    "agent.json is damaged": ("agent.json", lambda text: text[: len(text) // 2]),
    "checksum does not match": ("agent.json", lambda text: text.replace('"budget":\t0.5', '"budget":\t0.6')),
    "from a newer retecs": ("agent.json", lambda text: text.replace('"version":\t1', '"version":\t2', 1)),
    "is not the history that": ("history.csv", lambda text: text + "2,a,1,0,1,1\n"),
    "plan.json is damaged": ("plan.json", lambda text: ""),
    "agent.json is missing": ("agent.json", None),
    "history.csv is missing": ("history.csv", None),
}


@pytest.mark.parametrize("message", DAMAGE)
def test_a_damaged_state_is_refused_and_left_untouched(message):
    learn("a,fail,1\n")
    plan()
    name, change = DAMAGE[message]
    path = Path("s", name)
    path.write_text(change(path.read_text())) if change else path.unlink()
    before = contents("s")
    assert message in refusal("plan", "--state", "s", "--tests", "-", stdin=TESTS)
    assert message in refusal("learn", "--state", "s", "-", stdin="test,verdict\na,0\n")
    assert message in refusal("run", "s") and contents("s") == before


@pytest.mark.parametrize("room", [100, 20000])
def test_a_full_disk_leaves_the_old_cycle(room):
    """The smaller limit stops the agent's file, the larger only the history's."""
    learn("a,pass,1\n" * 2000, "--agent", "sorting")
    before = contents("s")
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    assert "cannot write" in refusal("learn", "--state", "s", "-", stdin="test,verdict\nb,1\n", preexec_fn=limit)
    assert contents("s") == before


def test_a_commit_cut_between_its_two_renames_is_the_new_cycle():
    plan()
    old = contents("s")
    learn("a,fail,1\n")
    shutil.move("s/agent.json", "s/agent.next.json")
    write("s/agent.json", old["agent.json"])
    write("s/plan.json", old["plan.json"])
    assert "learned already" in learn("a,fail,1\n").stdout
    assert "cycle 2" in learn("b,fail,1\n").stdout and sorted(contents("s")) == ["agent.json", "history.csv"]


@pytest.mark.slow
def test_hundreds_of_kills_lose_nothing():
    """A kill comes a random time after the process was started; the search for that time homes in on the commit."""
    chance, delay, outcomes = random.Random(1), 0.004, []
    plan("--memory", 50)
    shutil.copytree("s", "calm")
    while len(outcomes) < 300:
        cycle = sum(outcomes)
        write("r.csv", f"test,verdict,duration\na,{cycle % 2},{cycle + 1}\n")
        process = subprocess.Popen([RETECS, "learn", "--state", "s", "r.csv"], stdout=subprocess.DEVNULL)
        time.sleep(delay * chance.uniform(0.7, 1.3))
        process.kill()
        process.wait()
        outcomes.append(cycles_learned() - cycle)
        assert outcomes[-1] in (0, 1) and len(history()) == 4 * sum(outcomes)
        delay *= 0.9 if outcomes[-1] else 1.1
        if outcomes[-1]:
            call("learn", "--state", "calm", "r.csv")
            call("plan", "--state", "calm", "--tests", "-", stdin=TESTS)
    assert 0 < sum(outcomes) < 300
    for folder in "s", "calm":
        call("learn", "--state", folder, "r.csv")
    assert all(contents("s")[name] == content for name, content in contents("calm").items())


def test_concurrent_learns_lose_nothing():
    files = [write(f"{job}.csv", f"test,verdict\njob{job},1\n") for job in range(24)]
    jobs = [subprocess.Popen([RETECS, "learn", "--state", "s", name], stdout=subprocess.DEVNULL) for name in files]
    assert [job.wait() for job in jobs] == [0] * 24
    assert {row["test"] for row in history()} == {f"job{job}" for job in range(24)}
    assert json.loads(Path("s/agent.json").read_text())["cycles"] == cycles_learned() == 24
