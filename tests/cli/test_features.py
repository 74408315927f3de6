"""Features, the state's dropped parts, and policies as formulas."""

import json
import os
import random
from collections import defaultdict
from pathlib import Path

import pytest
from support import call, document, output, refusal, rows_of, screen, table, trace, write

DATA, FEATURE = "sample:changes", ["--feature", "changed_lines"]
LEARNERS = ["network", "tableau", "ranker"]


def priorities(*args, **options):
    return [float(row["priority"]) for row in trace(*args, **options)]


def rewritten(name, change, cycles=range(1, 121)):
    """The sample, with further columns that `change` makes from each row."""
    rows = rows_of(output("generate", "--scenario", "changes", "--tests", 36, "--cycles", 120))
    rows = [row | change(row) for row in rows if int(row["cycle"]) in cycles]
    return write(name, "".join(",".join(map(str, line)) + "\n" for line in [rows[0], *(r.values() for r in rows)]))


@pytest.mark.parametrize("agent, gain", [("network", 0.2), ("ranker", 0.2), ("tableau", 0.1)])
def test_a_telling_column_is_learned_from(agent, gain):
    without, with_it = table("compare", DATA, "--agent", agent, "--feature", "none,changed_lines", "--runs", 5)
    assert (without["feature"], with_it["feature"]) == ("none", "changed_lines")
    assert float(with_it["napfd_failing"]) > float(without["napfd_failing"]) + gain


@pytest.mark.parametrize("agent", LEARNERS)
def test_scale_and_tails_change_nothing(agent):
    data = rewritten("h.csv", lambda row: {"huge": 1e290 * float(row["changed_lines"]) ** 3 - 1e292})
    assert priorities(data, "--agent", agent, "--feature", "huge") == priorities(data, "--agent", agent, *FEATURE)


@pytest.mark.parametrize("agent", ["tableau", "ranker"])
def test_a_constant_changes_nothing(agent):
    assert priorities(DATA, "--agent", agent, "--feature", "c=7") == priorities(DATA, "--agent", agent)


@pytest.mark.parametrize("agent", LEARNERS)
def test_later_cycles_change_no_earlier_priority(agent):
    early = priorities(rewritten("h.csv", lambda row: {}, range(1, 41)), "--agent", agent, *FEATURE)
    assert early == priorities(DATA, "--agent", agent, *FEATURE)[: len(early)]


@pytest.mark.parametrize("agent", LEARNERS)
def test_a_saved_agent_keeps_its_features(agent):
    flags = ["--agent", agent, *FEATURE, "--feature", "previous(changed_lines)", "--without", "recency"]
    call("run", rewritten("a.csv", lambda row: {}, range(1, 61)), *flags, "--save-agent", "a.json")
    later = priorities(rewritten("b.csv", lambda row: {}, range(61, 121)), "--load-agent", "a.json")
    assert later == priorities(DATA, *flags)[-len(later) :]
    assert "feature cannot change" in refusal("run", DATA, "--load-agent", "a.json", "--feature", "none", status=2)
    assert "changed_lines" in refusal("run", "sample:mixed", "--load-agent", "a.json", status=2)


def test_an_agent_saved_without_features_takes_none():
    call("run", DATA, "--save-agent", "a.json")
    assert "feature cannot change" in refusal("run", DATA, "--load-agent", "a.json", *FEATURE, status=2)


def test_values_follow_their_rows_when_cycles_are_sorted():
    text = "cycle;test;verdict;my col%;rank\n2;a;0;1,5;7\n1;a;1;-2;8\n1;b;0;;9\n2;b;0;TRUE;6\n3;a;0;NA;5\n3;a;0;4;4\n"
    flags = ["--feature", "my col%", "--feature", "previous(my col%)", "--feature", "rank"]
    flags += ["--feature", "both=my_col_ + 10 * previous(my col%) + 100 * runs", "--reward", "both + f_rank"]
    done = call("run", write("h.csv", text), *flags, "--trace", "-")
    got = [
        [float(row[key]) for key in ("my col%", "previous(my col%)", "f_rank", "both")] for row in rows_of(done.stdout)
    ]
    assert got == [[-2, 0, 8, -2], [0, 0, 9, 0], [1.5, -2, 7, 81.5], [1, 0, 6, 101], [0, 1.5, 5, 215], [4, 1.5, 4, 219]]
    assert [float(row["reward"]) for row in rows_of(done.stdout)] == [row[2] + row[3] for row in got]
    assert "my col% has 2 empty cells, counted as 0" in done.stderr
    assert output("run", "-", *flags, "--trace", "-", stdin=text) == done.stdout


def test_previous_knows_only_what_ran_under_observed_knowledge():
    last = defaultdict(float)
    for row in trace(DATA, "--knowledge", "observed", *FEATURE, "--feature", "p=previous(changed_lines)"):
        assert float(row["p"]) == last[row["test"]]
        if row["rank"]:
            last[row["test"]] = float(row["changed_lines"])


@pytest.mark.parametrize(
    "flags, message",
    [
        (["--feature", "note"], "line 3, column 5 (note)"),
        (["--feature", "sloc"], "did you mean SLOC"),
        (["--feature", "verdict"], "is the verdict"),
        (["--feature", "x=failed"], "not known before the cycle"),
        (["--feature", "x=1/SLOC"], "cycle 1, test a: feature x is not finite"),
        (["--feature", "x=1", "--feature", "x=2"], "two features would be called x"),
        (["--policy", "h1 + failed"], "not known before the cycle"),
        (["--policy", "previous(verdict)"], "is the verdict"),
        (["--policy", "s_duraton"], "did you mean s_duration"),
        (["--policy", "h1", "--agent", "ranker"], "--policy is for --agent formula"),
        (["--reward", "failed * sloc"], "did you mean SLOC"),
        (["--reward", "failed * note"], "line 3, column 5 (note)"),
        (["--reward", "failed * verdict"], "unknown name 'verdict'"),
        (["--without", "hist"], "history"),
    ],
)
def test_mistakes_are_named(flags, message):
    write("h.csv", "cycle,test,verdict,SLOC,note\n1,a,0,0,1\n1,b,1,5,big\n")
    assert message in refusal("run", "h.csv", *flags, status=None)


def test_unused_columns_are_listed():
    write("h.csv", "cycle,test,verdict,SLOC,note\n1,a,0,0,x\n")
    assert document("inspect", "h.csv")["unused_columns"] == ["SLOC", "note"]
    assert document("inspect", "h.csv", "--feature", "SLOC")["unused_columns"] == ["note"]
    assert "SLOC, note" in output("inspect", "h.csv") and "SLOC, note" in screen("h.csv", keys="i")


@pytest.mark.parametrize("agent", LEARNERS)
def test_a_dropped_part_is_unseen(agent):
    flags = ["--agent", agent, "--budget", 1, "--without", "duration"]
    shuffled = rewritten("h.csv", lambda row: {"duration": 1 + hash(row["duration"]) % 50})
    assert priorities(shuffled, *flags) == priorities(DATA, *flags)
    assert priorities(shuffled, *flags[:4]) != priorities(DATA, *flags[:4])
    blind = trace(DATA, "--agent", agent, "--without", "duration,recency", "--without", "history", cycle=90)
    assert len({row["policy"] for row in blind}) == 1


def test_leaks_are_named_and_fair_columns_are_not():
    chance, totals, last = random.Random(1), defaultdict(int), defaultdict(int)

    def columns(row):
        failed, before = int(row["verdict"]), last[row["test"]]
        totals[row["test"]] += failed
        last[row["test"]] = failed
        leaking = {"copy": 1 - failed, "some": failed * (chance.random() < 0.2), "total": totals[row["test"]]}
        leaking["flag"] = int(failed or chance.random() < 0.4)
        return leaking | {"before": before, "total_before": totals[row["test"]] - failed, "noise": chance.random()}

    data = rewritten("h.csv", columns)
    for name in "copy", "some", "total", "flag":
        assert f"warning: h.csv: column {name} seems" in call("run", data, "--feature", name).stderr
        assert call("run", data, "--feature", f"previous({name})").stderr == ""
    for name in "before", "total_before", "noise", "changed_lines":
        assert call("run", data, "--feature", name).stderr == ""
    compared = call("compare", data, "--policy", "1 - copy", "--runs", 2, "--format", "latex")
    assert "column copy" in compared.stderr and "a column leaks" in compared.stdout
    assert "! copy seems to give away" in screen(data, "--feature", "x=2*copy", keys="l3")
    assert "give away" not in screen(data, *FEATURE, keys="l3")


@pytest.mark.parametrize(
    "name, leaking",
    [
        ("retrofit", "NumErrors UserPref_80 UserPref_50"),
        (
            "commons-bcel",
            "failures_% " + " ".join(f"{x}_priority {x}_priority_with_time" for x in "ABC") + " D_priority",
        ),
    ],
)
def test_leaks_in_published_histories(name, leaking):
    path = Path(os.environ.get("RETECS_DATA", "/nonexistent")) / "columns" / f"{name}.csv.gz"
    if not path.exists():
        pytest.skip("RETECS_DATA does not hold it")
    columns = [each for each in document("inspect", path)["unused_columns"] if each != "LastRun"]
    said = "".join(
        call("run", path, "--agent", "sorting", "--feature", ";".join(columns[i::3])).stderr for i in range(3)
    )
    assert {each for each in columns if f"column {each} seems" in said} == set(leaking.split())


def test_a_column_is_a_policy():
    assert priorities(DATA, "--policy", "changed_lines") == [
        float(row["changed_lines"]) for row in trace(DATA, *FEATURE)
    ]
    assert priorities(DATA, "--policy", "@" + write("p.txt", "# mine\n2 *\n h1")) == priorities(
        DATA, "--policy", "2*h1"
    )


def heuristic_key(agent, results, duration):
    """Lower runs first. `results` has the newest first."""
    recency = 1 / (1 + results.index(1)) if 1 in results else 0
    if agent == "rocket":
        return sum(weight * (1 - 2 * failed) for weight, failed in zip([7, 2] + [1] * 999, results)), duration
    fading = sum(0.8 * 0.2**age * failed for age, failed in enumerate(results))
    return {"quickest": duration, "lastfail": -recency, "lastfail-per-time": -recency / duration, "decay": -fading}[
        agent
    ]


@pytest.mark.parametrize("agent", ["quickest", "lastfail", "lastfail-per-time", "decay", "rocket"])
def test_heuristics_order_as_defined(agent):
    past, cycles = defaultdict(list), defaultdict(list)
    for row in trace("sample:churn", "--agent", agent):
        cycles[int(row["cycle"])].append(row)
    for rows in list(cycles.values())[:20]:
        rows.sort(key=lambda row: int(row["position"]))
        keys = [heuristic_key(agent, past[row["test"]], float(row["duration"])) for row in rows]
        assert keys == sorted(keys)
        for row in rows:
            past[row["test"]].insert(0, int(row["failed"]))


def test_a_grid_with_features_merges_from_its_shards():
    grid = ["compare", DATA, *FEATURE, "--without", "none,history", "--reward", "failed*(1+changed_lines)", "--runs", 2]
    for shard in 1, 2:
        write(f"{shard}.csv", output(*grid, "--shard", f"{shard}/2"))
    assert table("compare", "--merge", "1.csv", "2.csv") == table(*grid)
    assert [row["without"] for row in table(*grid)] == ["none", "history"]
    agents = table("compare", DATA, "--agent", "formula,sorting", "--policy", "h1", "--policy", "h2", "--runs", 2)
    assert [row["agent"] for row in agents] == ["formula", "formula", "sorting"]


def test_a_config_and_a_workspace_bring_their_columns():
    write("c.json", json.dumps({"reward": "failed * big", "feature": ["big=changed_lines > 9"]}))
    assert trace(DATA, "--config", "c.json") == trace(
        DATA, "--feature", "big=changed_lines > 9", "--reward", "failed * big"
    )
    shown = screen(DATA, "--config", "c.json", keys="L2Ax:write w.json<Enter>2")
    assert screen("--workspace", "w.json") == shown and "big" in shown


@pytest.mark.parametrize("learned_before", [False, True])
def test_a_pipeline_carries_its_columns(learned_before):
    flags = ["--agent", "ranker", *FEATURE, "--feature", "previous(changed_lines)"]
    if learned_before:
        call("learn", write("r.csv", "test,verdict,duration\nboot_smoke,0,3\n"))
    rows, planned = rows_of(Path(rewritten("h.csv", lambda row: {}, range(1, 13))).read_text()), []
    for cycle in range(1, 13):
        now = {row["test"]: row for row in rows if row["cycle"] == str(cycle)}
        listed = "test,changed_lines\n" + "".join(f"{name},{row['changed_lines']}\n" for name, row in now.items())
        plan = document("plan", "--tests", "-", *(flags if cycle == 1 else []), stdin=listed)
        planned += sorted((entry["test"], entry["priority"]) for entry in plan["scheduled"] + plan["left_out"])
        ran = [now[entry["test"]] for entry in plan["scheduled"]]
        results = "".join(f"{row['test']},{row['verdict']},{row['duration']}\n" for row in ran)
        call("learn", write("r.csv", "test,verdict,duration\n" + results))
    replayed = trace(".retecs")[learned_before:]
    assert [row["changed_lines"] for row in replayed] == [row["changed_lines"] for row in rows]
    replayed.sort(key=lambda row: (int(row["cycle"]), row["test"]))
    assert [(row["test"], float(row["priority"])) for row in replayed] == planned
    assert "columns test and changed_lines" in refusal("plan", "--tests", "-", stdin="a\nb\n", status=None)


def test_inspect_checks_the_unused_columns():
    head, *lines = output("generate", "--scenario", "changes").splitlines()
    verdict = head.split(",").index("verdict")
    rows = [f"{line},{3 * int(line.split(',')[verdict])},some words" for line in lines]
    write("h.csv", "\n".join([head + ",broken,remark", *rows]))
    assert document("inspect", "h.csv", "--leaks")["leaking_columns"] == ["broken"]
    assert "leaking_columns" not in document("inspect", "h.csv")
    assert "no numbers remark" in output("inspect", "h.csv", "--leaks")
    assert "leaking" not in output("inspect", "sample:changes", "--leaks")


def test_a_reward_that_cannot_be_read_says_what_would_do():
    def hint(reward):
        return refusal("run", "sample:changes", "--reward", reward, status=2)

    assert "mean changed_lines" in hint("failed*changed_line") and "previous_COLUMN" in hint("previous(changed_lines)")
    assert "write @cost.reward" in hint(write("cost.reward", "failed")) and "@FILE" in hint("failed # why")
    call("run", "sample:changes", "--feature", "previous(changed_lines)", "--reward", "failed*previous_changed_lines")


def test_parts_are_printed_as_they_are_written():
    text = output("diagnose", "sample:tiny", "--reward", "h1 * failed + 0.1 * passed", "--only", "reward", "--runs", 2)
    places = [text.index(part) for part in ["term h1 * failed", "factor failed", "term 0.1 * passed", "factor passed"]]
    assert places == sorted(places)


def wide_history():
    names = [f"COV_a_rather_long_name_of_a_measure_{i}" for i in range(48)]
    rows = [f"{cycle},t{test},{int(test == cycle % 3)},7," + ",".join(str((test * i + cycle) % 5) for i in range(48))
            for cycle in range(1, 7) for test in range(6)]
    write("h.csv", "cycle,test,verdict,other," + ",".join(names) + "\n" + "\n".join(rows) + "\n")
    return names


@pytest.mark.parametrize("agent", ["network", "tableau", "ranker"])
def test_48_features_by_a_pattern_under_the_longest_history(agent):
    names = wide_history()
    flags = ["h.csv", "--agent", agent, "--history", 50]
    rows = trace(*flags, "--feature", "COV_*")
    assert [name for name in rows[0] if "COV_" in name or "other" in name] == names
    assert rows == trace(*flags, *[word for name in names for word in ("--feature", name)])
    assert "Why this priority" in screen(*flags, "--feature", "COV_*", keys="G", size="160x48")
    call("run", *flags, "--feature", "COV_*", "--save-agent", "a.json")
    assert trace("h.csv", "--load-agent", "a.json") != rows
    assert len(table("compare", *flags, "--feature", "none,COV_*", "--runs", 2)) == 2


def test_a_tableau_tells_states_apart_by_its_last_feature():
    write("h.csv", "cycle,test,verdict," + ",".join(f"c{i}" for i in range(48)) + "\n"
          + "".join(f"1,t{test},0,{'0,' * 47}{test}\n" for test in range(3)))
    call("run", "h.csv", "--agent", "tableau", "--history", 50, "--feature", "c*", "--save-agent", "a.json")
    state = json.load(open("a.json"))["state"]
    assert len(set(state["keys_3"])) == 3 and len(set(state["keys"])) == 1


def test_a_pattern_that_matches_nothing_is_refused():
    wide_history()
    assert "NONE_*" in refusal("run", "h.csv", "--feature", "NONE_*", status=None)
