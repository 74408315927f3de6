"""A file of every stored format and version. They are never rewritten: each must open in every later release."""

import json
import shutil

import pytest
from support import FORMATS, call, document, output, screen, table, trace


@pytest.mark.parametrize("path", sorted(FORMATS.glob("agent-*.json")), ids=lambda path: path.name)
def test_an_agent_comes_back_whole(path):
    stored = json.loads(path.read_text())
    call("plan", "--state", "s", "--load-agent", path, "--tests", "-", stdin="\n".join(stored["tests"]))
    again = json.load(open("s/agent.json"))
    assert again["cycles"] == 6 and again["tests"] == stored["tests"]
    assert all(again["state"][key] == values for key, values in stored["state"].items())


def test_workspace_1():
    shown = screen("--workspace", FORMATS / "workspace-v1.json")
    assert "cycle 40/120" in shown and "from 40: reward=passed" in shown and "▸cache" in shown and "changed" not in shown


def test_workspace_2():
    assert "cycle 3/120" in screen("--workspace", FORMATS / "workspace-v2.json")
    shown = screen("--workspace", FORMATS / "workspace-v2.json", keys="5", size="120x36")
    assert "player · tcfail (2 cycles)" in shown
    assert "edited: cache_retry fails in 2 to 4" in shown and "changed" not in shown


def test_theme_1():
    call("--theme", FORMATS / "theme-v1.json", "--screenshot", "s.svg")
    assert 'fill="#005f87"' in open("s.svg").read()


def test_config_1():
    assert trace("sample:shift", "--config", FORMATS / "config-v1.json") == trace("sample:shift", "--agent", "tableau", "--budget", 0.25, "--seed", 3)


def test_raw_1():
    assert [line["agent"] for line in table("compare", "--merge", FORMATS / "raw-v1.csv")] == ["sorting", "random"]
    shutil.copy(FORMATS / "raw-v1.csv", "raw.csv")
    assert "holds 4 of the runs" in call("compare", "sample:shift", "--agent", "sorting,random", "--runs", 3, "--raw", "raw.csv").stderr


def test_raw_1_says_which_metrics_it_lacks_and_is_run_again_for_one_of_them():
    grid = ["compare", "sample:shift", "--agent", "sorting,random", "--runs", 3]
    lacking = "wrote 4 of the runs without rapfd, nrpa"
    assert lacking in call("compare", "--merge", FORMATS / "raw-v1.csv").stderr
    shutil.copy(FORMATS / "raw-v1.csv", "raw.csv")
    assert lacking in call(*grid, "--raw", "raw.csv").stderr

    shutil.copy(FORMATS / "raw-v1.csv", "raw.csv")
    fresh = output(*grid, "--metric", "ntr", "--format", "csv")
    resumed = call(*grid, "--metric", "ntr", "--format", "csv", "--raw", "raw.csv")
    assert resumed.stdout == fresh
    assert "without" not in resumed.stderr + call(*grid, "--raw", "raw.csv").stderr


def test_state_1():
    shutil.copytree(FORMATS / "state-v1", "s")
    assert "cycle 3: 1 ran, 1 failed; 2 planned" in output("learn", "--state", "s", "-", stdin="test,verdict\ncache_retry,1\n")
    result = document("run", "s")
    assert (result["settings"]["agent"], result["settings"]["time_limit"], result["summary"]["detected"]) == ("ranker", 90, 3)


def test_state_2():
    """It has been pruned, its limits have changed twice, and the pending plan changes them again."""
    shutil.copytree(FORMATS / "state-v2", "s")
    assert "cycle 5: 1 ran, 1 failed" in output("learn", "--state", "s", "-", stdin="test,verdict\ncache_retry,1\n")
    assert [row["budget"] for row in table("run", "s")] == ["2", "3", "2", "4"]
    assert document("run", "s")["settings"]["max_wait"] == 3
