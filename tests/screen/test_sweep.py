"""The Sweep view, against what `compare` and `run` print."""

import json
import re
import shutil
from pathlib import Path

import pytest
from support import FORMATS, ROOT, call, document, refusal, rows_of, screen, table, write

DATA = "sample:tiny"
GRID = "--history", "2,4,8", "--budget", "0.3,0.5", "--runs", 10
SWEEP = ":sweep history=2,4,8 budget=0.3,0.5<Enter>"


def entries(shown):
    lines = shown.splitlines()
    cells = lines[6 : next(y for y, line in enumerate(lines) if "* best" in line)]
    return re.findall(r"(\d\.\d{3})([*= ])", " \n".join(cells) + " ")


def body(shown):
    return shown.splitlines()[2:-1]


def means(*args):
    return [f"{float(row['napfd_failing']):.3f}" for row in table("compare", *args)]


@pytest.mark.parametrize("theme", ["default", "mono"])
def test_the_map_has_compares_numbers_and_opens_on_the_best(theme):
    shown, wanted = screen(DATA, "--theme", theme, keys=SWEEP), means(DATA, *GRID)
    assert "[8 Sweep]" in shown and [value for value, _ in entries(shown)] == wanted[::2] + wanted[1::2]
    assert re.search(rf"▸{max(wanted)}\*", shown) and "moves the mean: budget" in shown
    assert [value for value, _ in entries(screen(DATA, keys=SWEEP + "v"))] == sorted(wanted, reverse=True)


def test_only_what_cannot_be_told_from_the_best_is_marked():
    keys = ":sweep agent=random,sorting,oracle seed=1,100<Enter>"
    assert [mark for _, mark in entries(screen("sample:mixed", keys=keys))] in (list("  *=  "), list("  =*  "))


def test_every_way_leads_to_the_same_view():
    wanted = body(screen(DATA, keys=SWEEP))
    assert body(screen("compare", DATA, *GRID, "--explore")) == wanted
    call("compare", DATA, *GRID, "--raw", "raw.csv")
    for share in 1, 2:
        call("compare", DATA, *GRID, "--shard", f"{share}/2", "--raw", f"{share}.csv")
    assert body(screen("raw.csv")) == body(screen("1.csv", "2.csv")) == wanted
    assert body(screen(keys=":open raw.csv<Enter>")) == body(
        screen("compare", "--merge", "1.csv", "2.csv", "--explore")
    )
    assert "runs are missing" in refusal("1.csv", "--screenshot", "-")


def test_histories_and_further_settings_are_paged_or_averaged():
    words = DATA, "sample:flaky", *GRID[:4], "--noise", "0,1", "--runs", 2
    wanted = table("compare", *words)
    shown = screen("compare", *words, "--explore", keys="++p+")
    assert "noise: 1" in shown and "data: sample:tiny" in shown
    paged = [f"{float(row['napfd_failing']):.3f}" for row in wanted[1:12:2]]
    assert [value for value, _ in entries(shown)] == paged[::2] + paged[1::2]
    first = [float(row["napfd_failing"]) for row in wanted if (row["history"], row["budget"]) == ("2", "0.3")]
    assert entries(screen("compare", *words, "--explore"))[0][0] == f"{sum(first) / 4:.3f}"


@pytest.mark.parametrize("key, place", [("<Enter>", 4), ("!", 0)])
def test_a_cell_opens_beside_the_best_where_it_loses_most(key, place):
    call("compare", DATA, *GRID, "--raw", "raw.csv")
    runs = sorted(rows_of(Path("raw.csv").read_text())[:10], key=lambda row: float(row["napfd_failing"]))
    shown = screen(DATA, keys=f"{SWEEP}Hk{key}:write w.json<Enter>")
    saved = json.loads(Path("w.json").read_text())
    own, best = (run["stages"][0]["settings"] for run in saved["runs"])
    assert "[5 Compare]" in shown and (own["history"], own["budget"], own["seed"]) == (2, 0.3, runs[place]["seed"])
    scores = [
        document("run", DATA, *(f"--{name}={each[name]}" for name in ("history", "budget", "seed")))["cycles"]
        for each in (own, best)
    ]
    lost = {a["cycle"]: b["napfd"] - a["napfd"] for a, b in zip(*scores) if a["failures"]}
    assert saved["position"]["cycle"] == max(lost, key=lost.get)
    assert body(screen(DATA, keys=f"{SWEEP}Hk{key}8")) == body(screen(DATA, keys=f"{SWEEP}Hk"))


def test_changed_or_missing_data_is_said():
    shutil.copy(ROOT / "datasets/synthetic-tiny.csv", "h.csv")
    call("compare", "h.csv", *GRID, "--raw", "raw.csv")
    assert "in the sweep" not in screen("raw.csv", keys="<Enter>")
    shutil.copy(ROOT / "datasets/synthetic-flaky.csv", "h.csv")
    assert "in the sweep" in screen("raw.csv", keys="<Enter>")
    Path("h.csv").unlink()
    assert len(entries(screen("raw.csv"))) == 6 and "the sweep's data" in screen("raw.csv", keys="<Enter>")


def test_a_workspace_keeps_it_and_an_unfinished_one_goes_on():
    wanted = body(screen(DATA, keys=SWEEP + "vj:write w.json<Enter>"))
    assert body(screen("--workspace", "w.json")) == wanted
    assert body(screen("--workspace", FORMATS / "sweep-workspace-v1.json")) == wanted
    saved = json.loads(Path("w.json").read_text())
    saved["sweep"]["cells"][3]["values"] = []
    Path("w.json").write_text(json.dumps(saved))
    assert body(screen("--workspace", "w.json")) == wanted


def test_mistakes_are_named_and_a_game_keeps_its_tab():
    for words, message in ("histry=1,2", "history"), ("history=2", "list of values"), ("epsilon=0,1", "does nothing"):
        assert message in screen(DATA, keys=f":sweep {words}<Enter>", size="160x48")
    assert "No sweep yet" in screen(DATA, keys="8") and "Sweep" not in screen(DATA)
    assert "plain run" in screen(DATA, "--play", keys=SWEEP)
    assert body(screen(DATA, "--play", keys="<Enter><Enter>18")) == body(screen(DATA, "--play", keys="<Enter><Enter>"))


def test_formulas_may_have_spaces_and_quotes():
    shown = screen(DATA, keys=":sweep reward=tcfail, 'failed / max(1, duration)',failed == 1 runs=2<Enter>")
    assert "reward failed / max(1,duration)" in shown and len(entries(shown)) == 3 and "2 seeds" in shown


def test_a_sweep_owns_up_to_a_leak_as_compare_does():
    rows = [
        "1;a;1;2020-01-01;[];1;1",
        "2;a;1;2020-01-02;[1];0;1",
        "3;b;1;2020-01-01;[];0;1",
        "4;a;1;2020-01-03;[0, 1];1;2",
    ]
    data = write("h.csv", "\n".join(["Id;Name;Duration;LastRun;LastResults;Verdict;Cycle", *rows]))
    leak, sweep = "LastResults reveals a verdict", ":sweep history=2,4<Enter>"
    assert leak in call("compare", data, "--runs", 2).stderr and leak in screen(data, keys=sweep, size="160x48")
    assert leak not in screen(data, "--knowledge", "past", keys=sweep, size="160x48")
