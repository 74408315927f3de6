"""Rewards that range over the cycle, read further things, or are written in Python."""

import json
import shutil
from collections import defaultdict
from pathlib import Path
from statistics import fmean

import pytest
from support import ROOT, call, document, output, refusal, rows_of, screen, table, trace, write

DATA = "sample:changes"
FAILED = "[row.failed for row in cycle.rows]"


def by_cycle(rows):
    cycles = defaultdict(list)
    for row in rows:
        cycles[row["cycle"]].append(row)
    return cycles.values()


def column(rows, name):
    return [float(row[name]) for row in rows]


def python_reward(result, name="mine.py", start="pass", first="pass"):
    return write(name, f"""import os, sys, time, retecs
class Mine(retecs.Reward):
    def __init__(self):
        {start}
    def reward(self, cycle):
        {first}
        return {result}
""")


@pytest.fixture
def news():
    return Path(shutil.copy(ROOT / "docs/example/news.py", ".")).name


@pytest.mark.parametrize("name, over", [("sum", sum), ("avg", fmean), ("min", min), ("max", max)])
def test_one_argument_ranges_over_the_cycle(name, over):
    formula = f"duration / {name} (duration)"
    rows = trace(DATA, "--reward", formula, "--policy", formula, "--feature", f"x={formula}")
    for cycle in by_cycle(rows):
        durations = column(cycle, "duration")
        for key in "reward", "priority", "x":
            assert column(cycle, key) == pytest.approx([each / over(durations) for each in durations])


def test_aggregates_nest_and_several_arguments_stay_within_the_row():
    formula = "max(duration, avg(max(duration - min(duration), 1))) + sum(failed && 0.5)"
    for cycle in by_cycle(trace(DATA, "--reward", formula)):
        durations, found = column(cycle, "duration"), sum(bool(row["rank"]) and row["failed"] == "1" for row in cycle)
        middle = fmean(max(each - min(durations), 1) for each in durations)
        assert column(cycle, "reward") == pytest.approx([max(each, middle) + found for each in durations])
    assert "sum(failed)=0" in refusal("run", DATA, "--reward", "failed / sum(failed)")


def test_a_what_if_keeps_the_real_cycles_aggregates():
    assert "outside the state" not in screen(DATA, "--policy", "duration / avg(duration)", keys="y", size="160x48")
    shown = screen(DATA, "--reward", "duration / avg(duration)", keys="4")
    assert f" / {fmean(column(trace(DATA, cycle=1), 'duration')):.6g} = " in shown


@pytest.mark.parametrize("word", ["fading", "h9", "changed_lines"])
def test_a_reward_reads_what_the_state_lacks(word):
    rows = trace(DATA, "--reward", word, "--learn", "off")
    assert column(rows, "reward") == column(trace(DATA, "--feature", f"x={word}"), "x")
    assert [row["priority"] for row in rows] == [row["priority"] for row in trace(DATA, "--learn", "off")]
    assert word not in rows[0] and len(set(column(rows, "reward"))) > 1


def test_a_column_goes_by_its_spelling_in_formulas_and_comes_from_a_pipe():
    text = "cycle,test,verdict,cost,risk %,priority\n1,a,1,2,3,5\n1,b,0,7,11,13\n"
    flags = ["--budget", 1, "--reward"]
    assert column(trace(write("h.csv", text), *flags, "cost * risk__ * f_priority"), "reward") == [30, 1001]
    assert column(trace("-", *flags, "failed * cost", stdin=text), "reward") == [2, 0]
    assert "did you mean cost" in refusal("compare", "h.csv", "--reward", "failed * costs", status=2)


def test_a_fork_and_a_workspace_take_up_a_column():
    screen(DATA, keys=":9<Enter>Fchanged_lines<Enter>ww<C-u>w.json<Enter>")
    screen("--workspace", "w.json", keys="wt<C-u>t.csv<Enter>")
    late = [row for row in rows_of(Path("t.csv").read_text()) if row["cycle"] == "9"]
    assert column(late, "reward") == column(trace(DATA, "--feature", "changed_lines", cycle=9), "changed_lines")


def test_napfd_is_marked_as_what_a_ci_lacks():
    flags = [DATA, "--reward", "failed * napfd"]
    scores = column(table("run", *flags), "napfd")
    assert all(float(row["reward"]) in (0, scores[int(row["cycle"]) - 1]) for row in trace(*flags))
    assert "a real CI cannot know" in call("run", *flags).stderr and "a real CI cannot know" in screen(*flags)
    assert "a real CI" not in call("run", DATA).stderr
    assert "pipeline cannot know" in refusal("plan", "--tests", "-", *flags[1:], stdin="a\n", status=2)
    assert (
        "a real CI cannot know"
        in call("run", DATA, "--reward", python_reward("[cycle.napfd] * len(cycle.rows)")).stderr
    )


def test_python_rows_have_the_formulas_variables():
    formula = "failed * changed_lines + fading + h7 / 3 + elapsed / budget + rank * napfd + x"
    python = "r.failed * r.changed_lines + r.fading + r.h7 / 3 + r.elapsed / r.budget + r.rank * r.napfd + r.x"
    flags = [DATA, "--feature", "x=runs", "--reward"]
    assert trace(*flags, python_reward(f"[{python} for r in cycle.rows]")) == trace(*flags, formula)


def test_a_text_column_that_the_code_mentions_does_no_harm():
    write("h.csv", "cycle,test,verdict,append\n1,a,1,some\n1,b,0,words\n")
    assert column(trace("h.csv", "--budget", 1, "--reward", python_reward(FAILED, first="[].append(1)")), "reward") == [
        1,
        0,
    ]


def test_its_memory_goes_back_forks_and_is_saved(news):
    rows, failing = trace(DATA, "--reward", news), set()
    for cycle in by_cycle(rows):
        found = [bool(row["rank"]) and row["failed"] == "1" for row in cycle]
        assert column(cycle, "reward") == [
            hit * (0.5 if row["test"] in failing else 1) for row, hit in zip(cycle, found)
        ]
        failing = {row["test"] for row, hit in zip(cycle, found) if hit}
    counter = python_reward("[self.count] * len(cycle.rows)", start="self.count = 0", first="self.count += 1")
    shown = screen(DATA, "--reward", counter, keys="G:30<Enter>F/budget 0.4<Enter>G:40<Enter>4")
    assert "its reward = 40" in shown and "deterministic" not in shown and "run 2/2" in shown
    call("run", DATA, "--reward", counter, "--save-agent", "a.json")
    cycles = json.loads(Path("a.json").read_text())["cycles"]
    assert trace(DATA, "--load-agent", "a.json", "--reward", counter)[0]["reward"] == str(cycles + 1)


def test_it_is_compared_and_diagnosed(news):
    lines = table("compare", DATA, "--reward", f"tcfail,{python_reward(FAILED)},{news}", "--runs", 2)
    assert lines[0]["napfd_failing"] == lines[1]["napfd_failing"] != lines[2]["napfd_failing"]
    flags = ["diagnose", "sample:tiny", "--agent", "tableau", "--only", "reward", "--runs", 2, "--reward"]
    wrong = document(*flags, python_reward("[-row.failed for row in cycle.rows]", "wrong.py"))
    assert "wrong_sign" in [each["id"] for each in wrong["findings"]] and not wrong["terms"]
    sound = document(*flags, news)
    assert not [each for each in sound["findings"] if each["about"] == "reward"] and "sign" in sound["checked"]
    assert sound["napfd_failing"] == pytest.approx(
        document("run", *flags[1:4], "--reward", news)["summary"]["napfd_failing"]
    )


@pytest.mark.parametrize("formula", [False, True])
def test_a_pipeline_keeps_its_memory_and_its_column(formula):
    counter = python_reward("[self.n * r.cost for r in cycle.rows]", start="self.n = 0", first="self.n += 1")
    flags = ["--reward", "cycle * cost" if formula else counter]
    for cycle in range(3):
        call("plan", "--tests", write("t.csv", "test,cost\na,2\nb,5\n"), "--budget", 1, *flags)
        call("learn", write("r.csv", f"test,verdict,duration\na,1,{cycle + 1}\nb,0,1\n"), *flags)
    assert column(trace(".retecs", *flags), "reward") == [2, 5, 4, 10, 6, 15]
    assert formula or "give it with --reward" in refusal("plan", "--tests", "t.csv", status=None)


@pytest.mark.parametrize(
    "result, first, words",
    [
        (FAILED, "1 / (cycle.number - 3)", "cycle 3: reward mine.py: ZeroDivisionError: division by zero (line 6)"),
        ("[1]", "pass", "it gave 1 reward for"),
        ("1", "pass", "must return a number for each row"),
        ("[float('nan')] * len(cycle.rows)", "pass", "the reward is not finite"),
        ("[row.faild for row in cycle.rows]", "pass", "a row has no 'faild'"),
        (FAILED, "os._exit(3)", "exited with status 3"),
    ],
)
def test_it_fails_in_words(result, first, words):
    assert words in refusal("run", DATA, "--reward", python_reward(result, first=first))


def test_chance_from_elsewhere_is_noticed():
    unsteady = python_reward("[os.urandom(1)[0] for row in cycle.rows]")
    assert (
        "mine.py is not deterministic: run again, it gave other rewards"
        in call("run", DATA, "--reward", unsteady).stderr
    )
    steady = python_reward("[self.random.random() for row in cycle.rows]")
    assert "deterministic" not in call("run", DATA, "--reward", steady).stderr


def test_no_stored_file_runs_a_reward_that_it_names():
    marker = python_reward(FAILED, start="open('ran', 'w').close()")
    screen(DATA, "--reward", marker, keys="ww<C-u>w.json<Enter>")
    Path("ran").unlink()
    write("c.json", json.dumps({"reward": marker}))
    assert "give it with --reward" in refusal("run", DATA, "--config", "c.json", status=None)
    assert "give it with --reward" in refusal("--workspace", "w.json", "--screenshot", "-", status=None)
    assert "Enter runs this file" in screen(DATA, keys=f"r{marker}") and not Path("ran").exists()
    assert marker in output("--workspace", "w.json", "--reward", marker, "--screenshot", "-")
    assert "Python, reloaded on saving" in screen(DATA, keys=f"r{marker}<Enter>")
