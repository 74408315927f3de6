"""Freezing, estimated durations, the density scheduler, the field's metrics, and the cycles that count."""

import statistics
from collections import defaultdict

import pytest
from support import call, document, output, screen, table, trace, write

DATA = "sample:mixed"


def cycles_of(*args):
    cycles = defaultdict(list)
    for row in trace(*args):
        cycles[int(row["cycle"])].append(
            {key: value if key in ("test", "exploration") else float(value or 0) for key, value in row.items()}
        )
    return list(cycles.values())


def summary(*args):
    return document("run", *args)["summary"]


@pytest.mark.parametrize("agent", ["network", "tableau", "ranker", "ucb"])
def test_a_frozen_agent_ignores_its_rewards(agent):
    def priorities(*flags):
        return [row["priority"] for row in trace(DATA, "--agent", agent, *flags)]

    assert priorities("--learn", "off") == priorities("--learn", "off", "--reward", "passed")
    assert priorities() != priorities("--reward", "passed")


def test_a_frozen_ranker_stays_curious():
    flags = [DATA, "--agent", "ranker", "--knowledge", "observed", "--learn", "off"]
    assert any(row["exploration"] == "bonus" for row in trace(*flags))
    assert trace(*flags) == trace(*flags, "--curiosity", 0.5) != trace(*flags, "--curiosity", 0)
    blind = [{**row, "reward": ""} for row in trace(*flags, "--reward", "passed")]
    assert blind == [{**row, "reward": ""} for row in trace(*flags)]


def test_a_fork_can_freeze():
    assert "frozen" in screen(DATA, keys="LFlearn off<Enter>l") and "frozen" not in screen(
        DATA, keys="LFlearn off<Enter>h"
    )


def test_diagnose_says_what_learning_gained():
    on, off = table("compare", DATA, "--learn", "on,off", "--runs", 4)
    gain = document("diagnose", DATA, "--runs", 4)["learning"]["gain"]
    assert gain == pytest.approx(float(on["napfd_failing"]) - float(off["napfd_failing"])) and gain > 0.1
    assert "learning" not in document("diagnose", DATA, "--agent", "sorting", "--runs", 2)


def test_estimates_decide_and_true_durations_are_measured():
    text = "cycle,test,duration,verdict\n1,a,2,0\n1,b,8,0\n2,a,6,0\n2,b,4,0\n2,c,1,0\n3,a,{},0\n3,b,3,1\n"
    flags = ["--durations", "estimated", "--agent", "quickest", "--budget", 1, "--knowledge", "past"]
    assert [row["duration"] for row in trace(write("h.csv", text.format(20)), *flags)] == list("1128867")
    last = table("run", "h.csv", *flags)[-1]
    assert (last["budget"], last["first_time"], float(last["apfdc"])) == ("13", "23", pytest.approx(1.5 / 23))
    assert summary("h.csv", *flags)["overrun"] == pytest.approx((8 + 0 + 10) / 3)
    assert trace(write("other.csv", text.format(0.1)), *flags) == trace("h.csv", *flags)


def test_density_chooses_by_worth_for_time_and_runs_by_priority():
    write("h.csv", "cycle,test,duration,verdict,p\n1,long,9,0,0.6\n1,a,2,0,0.3\n1,b,3,0,0.5\n1,c,1,0,0.01\n")
    flags = ["h.csv", "--policy", "p", "--time-limit", 9]
    assert [row["rank"] for row in trace(*flags)] == ["1", "", "", ""]
    assert [row["rank"] for row in trace(*flags, "--scheduler", "density")] == ["", "2", "1", "3"]


def test_a_blank_ranker_starts_flat_and_learns():
    flags = ["--agent", "ranker", "--ranker-start", "blank", "--time-penalty", 0]
    assert len({row["priority"] for row in trace(DATA, *flags, "--ranker-rate", 0)}) == 1
    assert summary(DATA, *flags)["napfd_failing"] > summary(DATA, *flags, "--ranker-rate", 0)["napfd_failing"] + 0.15


def test_the_practical_preset_is_ordinary_settings_that_flags_override():
    spelled = "--agent ranker --scheduler density --time-penalty 0.15 --curiosity 0.2".split()
    assert trace(DATA, "--preset", "practical") == trace(DATA, *spelled)
    flags = ["--preset", "practical", "--time-penalty", 1]
    write("c.json", output("run", DATA, *flags, "--format", "json"))
    assert trace(DATA, "--config", "c.json") == trace(DATA, *flags) != trace(DATA, *spelled)
    call("run", DATA, *flags, "--save-agent", "a.json")
    assert document("run", DATA, "--load-agent", "a.json")["settings"]["time_penalty"] == 1


def expected_metrics(cycles, warm_up, least):
    values, last, saved, spent = defaultdict(list), {}, 0, 0
    for number, rows in enumerate(cycles, 1):
        count, failing = len(rows), [row for row in rows if row["failed"]]
        first = [row for row in failing if not last.get(row["test"])]
        last |= {row["test"]: row["failed"] for row in rows}
        if number <= warm_up or count < least:
            continue
        order = sorted(rows, key=lambda row: (not row["rank"], row["rank"], row["position"]))
        best = sorted(order, key=lambda row: (not row["failed"], row["duration"]))
        rpa = [sum((count - i) * (count - best.index(row)) for i, row in enumerate(each)) for each in (order, best)]
        values["nrpa"].append(rpa[0] / rpa[1])
        if not failing:
            continue
        earned = [
            statistics.mean(row["rank"] and 1 - (row["rank"] - 0.5) / count for row in some)
            for some in (failing, first)
            if some
        ]
        values["napfd_failing"].append(earned[0])
        values["napfd_first"] += earned[1:]
        values["rapfd"].append((earned[0] - len(failing) / count / 2) / (1 - len(failing) / count))
        found = [row["rank"] for row in failing if row["rank"]]
        values["change_recall"].append(bool(found))
        spent += sum(row["duration"] for row in rows)
        saved += sum(row["duration"] for row in order[int(min(found)) :]) if found else 0
    return {name: statistics.mean(map(float, each)) for name, each in values.items()} | {"ntr": saved / spent}


@pytest.mark.parametrize("budget, warm_up, least", [(1, 0, 1), (0.3, 0, 1), (0.5, 30, 22)])
def test_the_fields_metrics_follow_their_definitions(budget, warm_up, least):
    flags = ["sample:churn", "--budget", budget, "--warm-up", warm_up, "--min-tests", least]
    cycles = cycles_of(*flags)
    wanted, got, (line,) = (
        expected_metrics(cycles, warm_up, least),
        summary(*flags),
        table("compare", *flags, "--runs", 1),
    )
    assert {name: got[name] for name in wanted} == pytest.approx(wanted) == {name: float(line[name]) for name in wanted}
    assert 0 < got["cycles"] == sum(len(rows) >= least for rows in cycles[warm_up:])
    lost = document("diagnose", *flags, "--runs", 2, "--only", "reward")["napfd_failing"]
    assert lost == pytest.approx(wanted["napfd_failing"])
    assert f"mean {wanted['napfd_first']:.3f}\n" in screen(*flags, keys="Gmmmmm", size="120x36")


def test_a_feature_that_shows_the_true_durations_is_named():
    write("h.csv", output("generate").replace("duration", "Secs", 1))
    flags = ["h.csv", "--column", "duration=Secs", "--durations", "estimated"]
    assert "Secs holds this cycle's true durations" in call("run", *flags, "--policy", "0 - Secs").stderr
    assert "true durations" in screen(*flags, "--feature", "Secs")
    for sound in ["--feature", "previous(Secs)"], ["--policy", "0 - duration"]:
        assert "true durations" not in call("run", *flags, *sound).stderr
    assert "true durations" not in call("run", *flags[:3], "--feature", "Secs").stderr


PERVERSE = """import retecs
class Perverse(retecs.Agent):
    def __init__(self, rate: float = 1.0):
        self.rate, self.weight = rate, 1.0
    def prioritize(self, cycle):
        return [self.weight * row.state[2] for row in cycle.rows]
    def learn(self, cycle, rewards):
        self.weight -= self.rate / 30
"""


def test_learning_that_does_harm_is_a_finding_with_a_remedy_that_can_be_typed():
    flags = ["sample:persistent", "--agent", write("p.py", PERVERSE)]
    found = document("diagnose", *flags, "--runs", 3)
    assert "learning_hurts" in [each["id"] for each in found["findings"]]
    best = found["remedies"][0]
    cured = summary(*flags, "--" + best["setting"], best["value"])["napfd_failing"]
    assert best["value"].startswith("rate=") and cured > found["napfd_failing"] + 0.1
    sound = document("diagnose", "sample:persistent", "--agent", "ranker", "--runs", 3)
    assert "learning_hurts" not in [each["id"] for each in sound["findings"]]
