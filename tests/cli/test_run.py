import json
import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest
from support import AGENTS, RETECS, ROOT, call, document, output, refusal, rows_of, table, trace, write


def check_trace(data, agent, reward, knowledge):
    settings = ["--agent", agent, "--reward", reward, "--knowledge", knowledge]
    write("cycles.csv", output("run", data, *settings, "--trace", "trace.csv", "--format", "csv"))
    checker = [sys.executable, "-B", ROOT / "tests/reference/check_trace.py", data, "trace.csv", "cycles.csv"]
    assert "agree" in subprocess.check_output(checker + settings, text=True)


@pytest.mark.parametrize("knowledge", ["recorded", "past", "observed"])
@pytest.mark.parametrize("reward", ["tcfail", "failcount", "timerank"])
@pytest.mark.parametrize("agent", ["network", "tableau"])
def test_an_independent_implementation_agrees(agent, reward, knowledge):
    history = output("generate", "--layout", "retecs", "--tests", 20, "--cycles", 40, "--presence", 0.8)
    check_trace(write("history.csv", history), agent, reward, knowledge)


def test_the_outputs_have_their_columns_and_agree():
    assert output("run", "sample:mixed", "--format", "csv").startswith("cycle,tests,scheduled,failures,detected,budget,used,napfd,oracle,")
    assert output("run", "sample:mixed", "--history", 2, "--trace", "-").startswith(
        "cycle,row,test,duration,s_duration,s_recency,h1,h2,priority,position,rank,failed,reward,"
    )
    cycles, result = table("run", "sample:mixed"), document("run", "sample:mixed")
    failing = [float(cycle["napfd"]) for cycle in cycles if cycle["failures"] != "0"]
    assert result["summary"]["napfd_failing"] == pytest.approx(sum(failing) / len(failing))
    assert [cycle["napfd"] for cycle in result["cycles"]] == [float(cycle["napfd"]) for cycle in cycles]
    assert (result["version"], result["settings"]["knowledge"], result["settings"]["seed"]) == (1, "past", "1")
    assert f"napfd_all      {result['summary']['napfd_all']:.6f}" in output("run", "sample:mixed")


def test_the_seed_alone_decides_chance():
    first = trace("sample:shift", "--seed", 2**64 - 1)
    assert first == trace("sample:shift", "--seed", 2**64 - 1) != trace("sample:shift", "--seed", 2**64 - 2)


def test_flags_override_the_config_which_overrides_the_preset():
    write("c.json", '{"noise": 0.3, "learning_rate": 0.5, "time-limit": "2m", "preset": "authors"}')
    settings = document("run", "sample:shift", "--noise", 0.2, "--config", "c.json")["settings"]
    assert [settings[key] for key in ("noise", "learning_rate", "minibatch", "time_limit")] == [0.2, 0.5, 200, 120]
    assert document("run", "sample:shift", "--config", "c.json", "--budget", 0.3)["settings"]["time_limit"] is None


def test_a_result_serves_as_the_config_that_repeats_it():
    first = output("run", "sample:shift", "--hidden", "5x3", "--reward", "failed*rank", "--seed", 9, "--format", "json")
    assert output("run", "sample:shift", "--config", write("result.json", first), "--format", "json") == first


@pytest.mark.parametrize(
    "words, message",
    [
        ("run sample:shift --agent netwrk", "did you mean network?"),
        ("run sample:shift --budget 1.5", "budget must be a number from 0 to 1"),
        ("run sample:shift --history 0", "from 1 to 50"),
        ("run sample:shift --hidden 12x", "such as 12 or 12x8"),
        ("run sample:shift --seed -1", "seed must be"),
        ("run sample:shift --format xml", "valid: text|csv|json"),
        ("run sample:shift --agen random", "the nearest is --agent"),
        ("run sample:shift --trace", "--trace needs a value"),
        ("run sample:nothing", "valid: changes, churn"),
        ("run", "usage: retecs run DATA"),
        ("run a b", "unexpected argument 'b'"),
        ("rum", "did you mean run?"),
        ("generate --scenario calm", "valid: mixed"),
    ],
)
def test_bad_usage_is_named(words, message):
    assert message in refusal(*words.split(), status=2)


def test_recorded_knowledge_needs_its_columns():
    assert "LastResults" in refusal("run", "sample:shift", "--knowledge", "recorded")


def test_the_ranker_uses_past_where_recorded_is_asked_for():
    write("h.csv", output("generate", "--layout", "retecs", "--cycles", 5))
    assert document("run", "h.csv")["settings"]["knowledge"] == "recorded"
    assert document("run", "h.csv", "--agent", "ranker", "--knowledge", "recorded")["settings"]["knowledge"] == "past"


def test_the_oracle_is_labelled():
    assert "sees the verdicts), reward" in output("run", "sample:shift", "--agent", "oracle")
    assert document("run", "sample:shift", "--agent", "oracle")["sees_verdicts"]
    assert "oracle (sees verdicts)" in output("compare", "sample:shift", "--agent", "random,oracle", "--runs", 2)


@pytest.mark.parametrize("agent", AGENTS)
def test_a_saved_agent_goes_on_exactly(agent):
    header, *lines = (ROOT / "datasets/synthetic-churn.csv").read_text().splitlines(keepends=True)
    for name, late in ("early.csv", False), ("late.csv", True):
        write(name, header + "".join(line for line in lines if (int(line.split(",")[0]) > 43) == late))
    settings = ["--agent", agent, "--knowledge", "observed", "--seed", 5, "--memory", 500, "--window", 9]
    call("run", "early.csv", *settings, "--save-agent", "agent.json")
    whole = [row for row in trace("sample:churn", *settings) if int(row["cycle"]) > 43]
    assert [{**row, "cycle": str(int(row["cycle"]) + 43)} for row in trace("late.csv", "--load-agent", "agent.json")] == whole


def test_a_saved_agent_that_does_not_fit_is_refused_by_name():
    call("run", "sample:shift", "--save-agent", "a.json")
    assert "hidden cannot change" in refusal("run", "sample:shift", "--load-agent", "a.json", "--hidden", 5, status=2)
    assert "saved agent is a network" in refusal("run", "sample:shift", "--load-agent", "a.json", "--agent", "ucb", status=2)
    saved = json.loads(Path("a.json").read_text())
    saved["state"]["weights"].pop()
    assert "'weights' must be a list of 97" in refusal("run", "sample:shift", "--load-agent", write("b.json", json.dumps(saved)))
    saved["version"] = 2
    assert "newer retecs" in refusal("run", "sample:shift", "--load-agent", write("b.json", json.dumps(saved)))


def test_a_failed_write_leaves_the_old_file():
    write("trace.csv", "good")
    small_disk = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
    assert "cannot write trace.csv: File too large" in refusal("run", "sample:shift", "--trace", "trace.csv", preexec_fn=small_disk)
    refusal("run", "sample:shift", "--trace", "trace.csv", "--reward", "1/(cycle-50)")
    assert os.listdir() == ["trace.csv"] and Path("trace.csv").read_text() == "good"


def test_an_output_never_replaces_the_input():
    write("h.csv", "cycle,test,verdict\n1,a,0\n")
    assert "would overwrite the input" in refusal("run", "h.csv", "--trace", "./h.csv", status=2)


def test_a_full_disk_is_reported_and_a_closed_pipe_is_quiet():
    with open("/dev/full", "w") as full:
        done = subprocess.run([RETECS, "generate"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and "No space left" in done.stderr
    done = subprocess.run(f"'{RETECS}' run sample:rare --trace - | head -n 1", shell=True, capture_output=True, text=True)
    assert done.stdout.startswith("cycle,row") and done.stderr == ""


def generated(scenario):
    return rows_of(output("generate", "--scenario", scenario, "--tests", 100, "--cycles", 200))


def repeat_rate(rows):
    """How often a failure is followed by another of the same test."""
    failing = {(int(row["cycle"]), row["test"]) for row in rows if row["verdict"] == "1"}
    return sum((cycle + 1, test) in failing for cycle, test in failing) / len(failing)


def test_each_scenario_shows_what_it_is_named_for():
    assert repeat_rate(generated("persistent")) > 0.8 > 0.35 > repeat_rate(generated("flaky"))
    assert 0.001 < sum(row["verdict"] == "1" for row in generated("rare")) / 20000 < 0.005
    failing = [row for row in generated("shift") if row["verdict"] == "1"]
    assert not {row["test"] for row in failing if int(row["cycle"]) <= 100} & {row["test"] for row in failing if int(row["cycle"]) > 150}
    first, last = ({row["test"] for row in generated("churn") if row["cycle"] == cycle} for cycle in ("1", "200"))
    assert first - last and last - first
