"""Conditions, the chart of effects, and a fork's parent."""

import re

import pytest
from screens import DATA, by_position, near, numbers, table_rows
from support import document, refusal, screen, table, trace, write


def missed(row):
    return row["failed"] == "1" and not row["rank"]


@pytest.mark.parametrize(
    "condition, holds",
    [
        ("missed && h1", lambda row: missed(row) and row["h1"] == "1"),
        ("fails && position > 25", lambda row: row["failed"] == "1" and int(row["position"]) > 25),
        ("policy > priority + 0.05", lambda row: float(row["policy"]) > float(row["priority"]) + 0.05),
    ],
)
def test_until_and_back_visit_the_rows_of_the_trace(condition, holds):
    rows = [row for row in trace(DATA) if holds(row)]
    cycles = sorted({int(row["cycle"]) for row in rows})
    later, earlier = [c for c in cycles if c > 5], [c for c in cycles if c < 110]
    for keys, cycle in (
        (f":5<Enter>:until {condition}<Enter>", later[0]),
        (f":5<Enter>:until {condition}<Enter>;;", later[2]),
        (f":110<Enter>:back {condition}<Enter>;", earlier[-2]),
        (f":5<Enter>:until {condition}<Enter>;:back<Enter>", later[0]),
    ):
        shown, top = screen(DATA, keys=keys), by_position([row for row in rows if row["cycle"] == str(cycle)])[0]
        assert f"cycle {cycle}/" in shown and re.search(rf"▸.* {top['test']} ", shown)


def test_a_search_back_crosses_checkpoints():
    write("h.csv", "cycle,test,verdict\n" + "".join(f"{c},a,{int(c == 3)}\n{c},b,0\n" for c in range(1, 1001)))
    assert "cycle 3/" in screen("h.csv", "--agent", "sorting", keys="G:back fails<Enter>")


def test_the_cycles_scores_are_variables():
    cycle = next(c["cycle"] for c in table("run", DATA)[1:] if float(c["oracle"]) - float(c["napfd"]) > 0.9)
    assert f"cycle {cycle}/" in screen(DATA, keys=":until oracle - napfd > 0.9<Enter>")


@pytest.mark.parametrize(
    "keys, message",
    [
        (":until rank > 99<Enter>", "No later cycle has a row with rank > 99"),
        (":back fails<Enter>", "No earlier cycle"),
        ("G:until fails<Enter>", "No later cycle"),
        (";", "no condition yet"),
        (":until mised<Enter>", "did you mean missed?"),
        (":filter rank = 1<Enter>", "column 6"),
        (":until h1 && mis<Tab>", "until h1 && missed"),
    ],
)
def test_what_a_condition_says(keys, message):
    assert message in screen(DATA, keys=keys)


def test_a_filter_shows_its_rows_waits_for_its_phase_and_is_kept():
    keys = ":40<Enter>:filter fails || duration > 100<Enter>"
    wanted = [r["test"] for r in by_position(trace(DATA, cycle=40)) if r["failed"] == "1" or float(r["duration"]) > 100]
    shown = screen(DATA, keys=keys, size="160x48")
    assert [row["test"] for row in table_rows(shown)] == wanted and "fails || duration > 100 only" in shown
    assert "not yet known" in screen(DATA, keys=keys + ",,,", size="160x48")
    assert screen(DATA, keys=keys + ":filter<Enter>") == screen(DATA, keys=keys + "fa") == screen(DATA, "--cycle", 40)
    screen(DATA, keys=keys + "ww<Enter>")
    assert screen("--workspace", "retecs-workspace.json", size="160x48") == shown


def effects(agent, cycle, data=DATA):
    shown = screen(data, "--agent", agent, "--cycle", cycle, "--view", "agent", size="160x48")
    return {
        name: numbers(rf"^(?:.{{72}})? {name} .*\n(?:.{{72}})? #", shown)[0]
        for name in ("duration", "recency", "h1", "h2", "h4")
    }


def test_the_effects_of_fixed_rules_are_their_weights():
    assert list(effects("weighting", 50).values()) == near(-2 / 6, 2 / 6, 1 / 6, 1 / 6, 1 / 6)
    assert list(effects("sorting", 50).values()) == near(0, 2 / 47, 24 / 47, 12 / 47, 3 / 47)


def test_the_network_learns_that_h1_matters_and_the_ranker_knew():
    assert abs(effects("network", 1)["h1"]) < 0.2 < effects("network", 100)["h1"]
    assert effects("ranker", 10)["h1"] > 0.1 and "Each input" in screen(DATA, keys="3P")


def test_a_forks_chart_shows_its_parent_even_once_that_is_closed():
    shown = screen(DATA, keys=":30<Enter>Fpassed<Enter>[xG1")
    assert numbers("its parent +mean #", shown) == near(document("run", DATA)["summary"]["napfd_failing"])
    assert "its parent" not in screen(DATA, keys="G")


@pytest.mark.parametrize(
    "formula, value",
    [
        ("0.5 && 1", 1),
        ("0 || 0.25", 1),
        ("0.5 && 0", 0),
        ("1 + (2 < 1 || -0.1 && 0.3)", 2),
        ("1 ? 0.5 && 0.5 : 7", 1),
        ("2 == 2 && 3", 1),
        ("max (1,2) + sqrt  (min (4, 9))", 4),
    ],
)
def test_formulas_mean_what_they_say(formula, value):
    assert {float(row["reward"]) for row in trace("sample:shift", "--reward", formula, cycle=1)} == {value}


def test_a_mistake_keeps_its_column_and_a_nul_is_refused():
    assert "column 20" in refusal("run", DATA, "--reward", "max (1,2) && 1 && (*2)", status=2)
    assert "line 1, column 18: not valid JSON here: a string cannot hold a NUL" in refusal(
        "run", DATA, "--config", write("c.json", r'{"agent": "ranker\u0000x"}')
    )
    assert "NUL" not in refusal("run", DATA, "--config", write("c.json", r'{"agent": "ranker\\u0000"}'), status=2)
