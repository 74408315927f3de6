"""No test is forgotten: --max-wait, and the retry of a test that hung."""

import json
import shutil
from collections import defaultdict
from itertools import groupby

import pytest
from support import FORMATS, call, document, output, rows_of, screen, table, trace, write


def longest_wait(rows):
    """The most cycles in a row that listed a test and left it out."""
    waits, longest = defaultdict(int), 0
    for _, cycle in groupby(rows, lambda row: row["cycle"]):
        ran = defaultdict(bool)
        for row in cycle:
            ran[row["test"]] |= bool(row["rank"])
        for test, did in ran.items():
            waits[test] = 0 if did else waits[test] + 1
            longest = max(longest, waits[test])
    return longest


def steady(tests=20, cycles=30, copies=1, extra=""):
    """Tests of 1 s each, of which t0 and t1 always fail."""
    return write("steady.csv", "cycle,test,duration,verdict\n" + "".join(
        "".join(f"{cycle},t{test},1,{int(test < 2)}\n" * copies for test in range(tests)) + extra.format(cycle)
        for cycle in range(1, cycles + 1)))


@pytest.mark.parametrize("settings", ["--agent sorting", "--agent network --scheduler cut", "--agent weighting",
                                      "--agent ranker --knowledge observed", "--agent tableau --scheduler knapsack",
                                      "--agent sorting --workers 2 --budget 0.15"])
def test_every_test_runs_in_time_and_within_the_budget(settings):
    data = write("churn.csv", output("generate", "--scenario", "churn", "--tests", 200, "--cycles", 40))
    flags = data, "--budget", 0.3, *settings.split()
    assert longest_wait(trace(*flags)) >= 5
    rows = trace(*flags, "--max-wait", 5)
    assert longest_wait(rows) < 5 and "max-wait" not in call("run", *flags, "--max-wait", 5).stderr
    budgets, loads = table("run", *flags, "--max-wait", 5), defaultdict(float)
    for row in rows:
        loads[int(row["cycle"]), row["worker"]] += float(row["duration"]) if row["rank"] else 0
    assert all(load <= float(budgets[cycle - 1]["budget"]) + 1e-6 for (cycle, _), load in loads.items())


def test_a_budget_that_is_just_enough_is_enough():
    assert longest_wait(trace(steady(), "--agent", "sorting", "--time-limit", 5, "--max-wait", 4)) == 3


def test_turns_are_spread_so_that_failing_tests_still_run_first_in_every_cycle():
    rows = trace(steady(), "--agent", "sorting", "--time-limit", 7, "--max-wait", 5)
    assert longest_wait(rows) < 5
    assert {row["rank"] for row in rows if row["failed"] == "1" and int(row["cycle"]) > 1} == {"1", "2"}


def test_one_row_serves_a_test_that_a_cycle_lists_twice():
    flags = steady(copies=2), "--agent", "sorting", "--time-limit", 8, "--max-wait", 4
    assert longest_wait(trace(*flags)) < 4 and "max-wait" not in call("run", *flags).stderr


def test_run_and_the_explorer_say_when_it_is_impossible():
    flags = steady(), "--agent", "sorting", "--time-limit", 4, "--max-wait", 4
    said = call("run", *flags).stderr
    assert "first in cycle 4" in said and "impossible: running every test once takes at least 5 cycles" in said
    assert longest_wait(trace(*flags)) == 4  # they still take turns
    assert "4 overdue left out; 4 by max-wait (»)" in screen(*flags, keys=":4<Enter>", size="120x40")
    flags = steady(extra="{},huge,50,0\n"), "--agent", "sorting", "--time-limit", 10, "--max-wait", 4
    assert "impossible for 1 test longer than the whole budget" in call("run", *flags).stderr


def test_the_explorer_marks_turns_and_steps_back_to_the_same_ones():
    flags = steady(), "--agent", "sorting", "--time-limit", 7, "--max-wait", 5
    shown = screen(*flags, keys=":9<Enter>", size="120x40")
    assert "» t" in shown and "overdue" not in shown
    table_of = [[line for line in text.splitlines() if "» t" in line]
                for text in (shown, screen(*flags, keys="G:9<Enter>", size="120x40"))]
    assert table_of[0] == table_of[1]
    assert "»" not in screen(*flags[:-2], keys=":9<Enter>", size="120x40")


def test_a_saved_agent_keeps_the_waits():
    flags = "--agent", "sorting", "--time-limit", 7, "--max-wait", 5
    whole = [row["rank"] for row in trace(steady(cycles=14), *flags)]
    call("run", steady(cycles=7), *flags, "--save-agent", "a.json")
    assert [row["rank"] for row in trace("steady.csv", "--load-agent", "a.json")] == whole[140:]


def cycle(durations, *flags):
    """Plans, and learns that the planned tests passed in those times. Returns their names, and the plan's notes."""
    done = call("plan", "--state", "s", "--tests", "-", *flags, stdin="\n".join(durations))
    names = done.stdout.split()
    call("learn", "--state", "s", "-",
         stdin="test,verdict,duration\n" + "".join(f"{name},pass,{durations[name]}\n" for name in names))
    return names, done.stderr


SUITE = {f"t{n}": 1 for n in range(12)}


def test_a_pipeline_with_max_wait_plans_as_a_run_does():
    flags = "--agent", "ranker", "--time-limit", 4, "--max-wait", 4
    for _ in range(12):
        assert "max-wait" not in cycle(SUITE, *flags)[1]
    history = write("h.csv", "cycle,test,verdict\n" + "".join(f"{n},{test},0\n" for n in range(12) for test in SUITE))
    logged = rows_of(open("s/history.csv").read())
    assert [row["rank"] for row in logged] == [row["rank"] for row in trace(history, *flags, "--knowledge", "observed")]
    assert longest_wait(logged) < 4
    made = document("plan", "--state", "s", "--tests", "-", "--always", "t3", stdin="\n".join(SUITE))
    assert made["scheduled"][0]["test"] == "t3" and any("--max-wait" in test["reason"] for test in made["scheduled"])


def test_plan_warns_ahead_but_not_from_guessed_durations():
    notes = [cycle(SUITE, "--agent", "sorting", "--time-limit", 2, "--max-wait", 3)[1] for _ in range(7)]
    assert "max-wait" not in notes[0] + notes[1]
    assert "--max-wait 3 is not kept: 6 overdue tests found no room" in notes[2]
    assert "impossible: running every test once takes at least 6 cycles" in notes[6]
    cycle(SUITE, "--budget", 1)
    assert "--max-wait 3 will not be kept. The budget makes it impossible" in cycle(SUITE, "--time-limit", 2)[1]


def test_a_released_folder_takes_max_wait_and_knows_who_has_waited():
    shutil.copytree(FORMATS / "state-v1", "s")
    tests = "\n".join(json.load(open("s/agent.json"))["tests"])
    made = document("plan", "--state", "s", "--tests", "-", "--max-wait", 3, stdin=tests)
    reasons = {test["test"]: test["reason"] for test in made["scheduled"]}
    assert "--max-wait, after 2 cycles left out" in reasons["upload_large"]


@pytest.mark.parametrize("flags, within", [("--time-limit 20", 5), ("--budget 0.6", 5),
                                           ("--time-limit 20 --max-wait 3", 3), ("--time-limit 8 --workers 2", 5)])
def test_a_hang_is_named_retried_and_then_forgotten(flags, within):
    cycle({**SUITE, "t3": 600}, "--agent", "ranker", "--budget", 1)
    for waited in range(1, within):
        names, notes = cycle(SUITE, *flags.split())
        assert "t3" not in names and "'t3' is expected to take 600 s" in notes
        assert f"tried again within {within - waited} cycle" in notes
    names, notes = cycle(SUITE)
    assert len(names) == 12 and names[-1] == "t3" and "tried now" in notes and "--always" not in notes
    made = document("plan", "--state", "s", "--tests", "-", stdin="\n".join(SUITE))
    assert {test["duration"] for test in made["scheduled"] + made["left_out"]} == {1}


def test_a_test_that_stays_too_long_runs_every_fifth_cycle():
    ran = ["t3" in cycle({**SUITE, "t3": 600}, "--time-limit", 20)[0] for _ in range(11)]
    assert [number for number, did in enumerate(ran) if did] == [0, 5, 10]


def test_many_hangs_are_retried_a_few_at_a_time():
    cycle({**dict.fromkeys(SUITE, 600), "t0": 1, "t1": 1}, "--time-limit", 20)
    retried = [cycle(SUITE)[1].count("tried now") for _ in range(6)]
    assert retried == [2, 2, 2, 2, 2, 0]


@pytest.mark.parametrize("flags", ["--time-limit 20", "--time-limit 0.5"])
def test_a_plan_is_never_empty_for_good(flags):
    """The first hangs, and the second is thought too long before it has ever run."""
    assert [cycle({"only": seconds}, *flags.split())[0] for seconds in (600, 0.1, 0.1)] == [["only"]] * 3


def test_a_duration_that_the_list_gives_is_named_but_never_retried():
    for _ in range(6):
        done = call("plan", "--state", "s", "--tests", "-", "--time-limit", 9, stdin="test,duration\na,1\nslow,60\n")
        assert done.stdout == "a\n" and "'slow' is expected to take 60 s" in done.stderr and "--always" in done.stderr
        call("learn", "--state", "s", "-", stdin="test,verdict\na,pass\n")
