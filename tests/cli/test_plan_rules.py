"""Known failures, and lists that say what their tests need."""

import json

import pytest
from support import FORMATS, call, document, output, refusal, write

PLAN = ["plan", "--tests", "t.txt", "--agent", "sorting", "--time-limit", 2]


def learn(rows):
    output("learn", "-", stdin="test,verdict,duration\n" + rows)


def test_a_failure_that_is_left_out_is_named_and_the_flag_runs_it():
    write("t.txt", "slow\nquick\n")
    assert "failed when" not in call(*PLAN).stderr
    learn("slow,1,9\nquick,0,1\n")
    done = call(*PLAN)
    assert done.stdout == "quick\n" and "warning: 'slow' failed when it last ran and is left out" in done.stderr
    done = call(*PLAN, "--always-failed")
    assert sorted(done.stdout.split()) == ["quick", "slow"] and "failed when" not in done.stderr
    learn("slow,skipped,9\nquick,0,1\n")
    plan = document(*PLAN, "--always-failed")
    assert {test["test"]: test["failing"] for test in plan["scheduled"]} == {"slow": True, "quick": False}
    learn("slow,0,9\nquick,0,1\n")
    assert "failed when" not in call(*PLAN).stderr


@pytest.mark.parametrize("limit, planned", [(8, ["create", "read"]), (12, ["create", "read", "other"])])
def test_a_test_takes_what_it_needs_and_a_setup_counts_once(limit, planned):
    listed = FORMATS / "tests-v1.json"
    assert output("plan", "--tests", listed, "--time-limit", limit, "--always", "read").split() == planned


@pytest.mark.parametrize("change, message", [
    ({"version": 2}, "newer"), ({"order": "any"}, "order"), ({"setups": [-1]}, "'setups'"),
    ({"tests": [{"test": "a", "needs": [0]}]}, "test 1: 'needs'"), ({"tests": [{"duration": 1}]}, "must be a name")])
def test_a_bad_list_is_refused(change, message):
    write("t.json", json.dumps({**json.loads((FORMATS / "tests-v1.json").read_text()), **change}))
    assert message in refusal("plan", "--tests", "t.json", status=None)
