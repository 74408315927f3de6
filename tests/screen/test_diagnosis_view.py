"""The Diagnosis view, and the Reward view's parts, against `retecs diagnose`."""

import re
import shutil

import pytest
from screens import DATA, near, numbers, sizes
from support import FORMATS, document, screen, trace

QUICK = ["--batch", 100]
DRIFT = [DATA, *QUICK, "--reward", "failed + cycle/10"]


@pytest.fixture(scope="module")
def result():
    return document("diagnose", *DRIFT)


def six(loss):
    return [loss[kind][way] for kind in ("new", "first", "repeat") for way in ("missed", "late")]


@sizes
def test_it_shows_what_the_command_finds(result, size):
    shown = screen(*DRIFT, "--view", "diagnosis", keys="bb" * (size == "80x24"), size=size)  # b brings the losses
    assert numbers("this run" + " +#" * 6, shown) == near(*six(result["loss"]), within=6e-5)
    assert numbers("Sorting" + " +#" * 6, shown) == near(*six(result["loss_of"]["sorting"]), within=6e-5)
    assert numbers("Any schedule would lose #\\. Exploration", shown) == near(result["unreachable"])
    assert numbers("reward costs #", shown) == near(result["findings"][0]["value"])
    best = result["remedies"][0]
    assert numbers(f"reward {re.escape(best['value'])} +#±#", shown) == near(best["gain"], best["ci95"])


def test_the_loss_stands_beside_the_oracle_and_other_runs():
    shown = screen(DATA, "--agent", "weighting", keys="7b")
    oracle = document("run", DATA)["summary"]["oracle"]
    assert numbers("the oracle" + " +#" * 7, shown)[-1:] == near(oracle)
    assert "level with run 1" in screen(DATA, "--agent", "weighting", keys="o<C-n>7bb")


def test_enter_goes_to_examples_cycles_and_tests(result):
    found, cycle, test = result["findings"][1], result["costliest_cycles"][1], result["costliest_tests"][0]
    for keys, view, where in ("j", "Reward", found), ("ppj", "Cycle", cycle), ("P", "Test", test):
        shown = screen(*DRIFT, keys=f"7{keys}<Enter>", size="120x36")
        assert f"cycle {where['cycle']}/120" in shown and f" {view}]" in shown and where["test"] in shown


def test_enter_adds_a_remedy_which_can_be_undone(result):
    shown = screen(*DRIFT, keys="7p<Enter>")
    assert "[5 Compare]" in shown and f"2 network · {result['remedies'][0]['value']}" in shown
    assert "run 2 is closed" in screen(*DRIFT, keys="7p<Enter>u")


def test_no_screen_clears_a_reward_before_the_experiments():
    assert "has not been put to" in screen(DATA, *QUICK, keys="4") and "no fault" not in screen(DATA, *QUICK, keys="4")
    assert "found no fault" in screen("sample:persistent", "--agent", "ranker", keys="74") and "no fault" not in screen(
        DATA, *QUICK, keys="74"
    )
    shutil.copytree(FORMATS / "state-v1", "state")
    assert "no experiment can" in screen("state", keys="7", size="160x48") and "no fault" not in screen(
        "state", keys="7"
    )


@sizes
def test_the_reward_view_shows_the_parts_and_then_the_culprit(size):
    top = min(trace(*DRIFT, cycle=62), key=lambda row: int(row["position"]))
    shown = screen(*DRIFT, "--cycle", 62, keys="4", size=size)
    assert (
        numbers(r"  failed +# .*\n.*  cycle/10 +# ▁.*█", shown) == near(top["failed"], 6.2) and "culprit" not in shown
    )
    assert "the culprit: cycle/10" in screen(*DRIFT, keys="74", size=size)
    assert numbers(r"  3\*cycle +#", screen(*DRIFT, "--cycle", 62, keys="rfailed+3*cycle", size=size)) == [186]


def test_the_experiments_erase_no_warning():
    flags = [DATA, "--agent", "tableau", "--reward=-failed"]
    before, after = (screen(*flags, keys=keys, size="160x48") for keys in ("4", "74"))
    assert "favours passing" in before and "favours passing" in after and "no fault" not in after
