"""Choosing among settings: cross-validation, ranks, transfer, and the tables and figures that show them."""

import re
from pathlib import Path
from statistics import mean

import pytest
from pytest import approx
from support import call, document, output, refusal, table

HISTORIES = "sample:tiny", "sample:flaky", "sample:shift", "sample:churn"
AGENTS = "random", "sorting", "quickest", "lastfail"
GRID = *HISTORIES, "--agent", ",".join(AGENTS), "--runs", 2


def scores(found):
    values = [line["napfd_failing"] for line in found["results"]]
    return [values[first : first + 4] for first in range(0, 16, 4)]


def test_cross_validation_chooses_on_the_other_histories():
    found = document("compare", *GRID, "--cross-validate")
    rows = scores(found)
    assert [entry["data"] for entry in found["cross_validation"]] == list(HISTORIES)
    for left_out, entry in enumerate(found["cross_validation"]):
        best = max(range(4), key=lambda line: mean(row[line] for row in rows[:left_out] + rows[left_out + 1 :]))
        assert (entry["chosen"]["agent"], entry["score"]) == (AGENTS[best], rows[left_out][best])


def test_one_history_chooses_early_and_scores_late_but_never_the_oracle():
    grid = "sample:shift", "--agent", "oracle,quickest,sorting", "--runs", 1, "--cross-validate"
    (entry,) = document("compare", *grid)["cross_validation"]
    late = document("run", "sample:shift", "--agent", "sorting", "--warm-up", entry["first_cycle"] - 1)
    assert entry["chosen"]["agent"] == "sorting" and entry["score"] == approx(late["summary"]["napfd_failing"])
    assert "needs settings to choose" in refusal("compare", "sample:tiny", "--cross-validate", status=2)
    assert "same ones" in refusal("compare", "sample:tiny", "--warm-up", "0,9", "--cross-validate", status=2)


@pytest.mark.parametrize("more", [[], ["--history", "1,2"], ["--agent", "decay"]])
def test_friedman_and_nemenyi_are_scipys(more):
    stats = pytest.importorskip("scipy.stats")
    found = document("compare", *GRID, *more)
    values, count = [line["napfd_failing"] for line in found["results"]], len(found["across"])
    wanted = stats.friedmanchisquare(*(values[line::count] for line in range(count)))
    assert (found["friedman"]["statistic"], found["friedman"]["p"]) == approx(tuple(wanted))
    critical = stats.studentized_range.ppf(0.95, count, float("inf")) * (count * (count + 1) / 12 / 4) ** 0.5
    assert found["friedman"]["critical_difference"] == approx(critical)


def test_a_saved_agent_transfers():
    call("run", "sample:flaky", "--agent", "ranker", "--save-agent", "a.json")
    lines = table("compare", "sample:shift", "--load-agent", "a.json", "--learn", "on,off", "--runs", 1)
    for line in lines:
        run = document("run", "sample:shift", "--load-agent", "a.json", "--learn", line["learn"])
        assert float(line["napfd_failing"]) == run["summary"]["napfd_failing"]
    assert (
        lines[0]["napfd_failing"]
        != table("compare", "sample:shift", "--agent", "ranker", "--runs", 1)[0]["napfd_failing"]
    )


def test_a_large_grid_leads_with_its_best_and_is_sorted():
    text = output("compare", *HISTORIES[:3], "--history", "2,4,8", "--hidden", "2,4,8,12", "--runs", 2)
    rows = re.findall(r"^(history \d+, hidden \d+) +(?:\*?0\.\d{3} +){3}\*?(0\.\d{3})$", text, re.M)
    assert len(rows) == 12 and rows == sorted(rows, key=lambda row: row[1], reverse=True)
    assert f"Best: {rows[0][0]}," in text.splitlines()[2] and len(text.splitlines()) < 50


def test_the_papers_table_has_labels_and_the_best_in_bold():
    labels = "--label", "sample:tiny=Tiny & co", "--label", "sorting=Ours"
    first = output("compare", *GRID, *labels, "--format", "latex").split("\\end{table")[0]
    best = max(scores(document("compare", *GRID))[0])
    assert "\\begin{table}" in first and " & Ours & " in first and "LuaLaTeX" not in first
    assert re.search(rf"Tiny \\& co & .*\\textbf{{{best:.3f}}}", first)
    assert "LuaLaTeX" in output("compare", *GRID, "--label", "sorting=並べ替え", "--format", "latex")
    assert "NAME=LABEL" in refusal("compare", *GRID, "--label", "nobody=x", status=2)


def test_figures_hold_all_histories_and_keep_time_to_scale():
    call("compare", *GRID, "--figures", "f")
    assert "cannot be told apart" in next(Path("f").glob("*Critical*.svg")).read_text()
    assert len(next(Path("f").glob("*All-histories.csv")).read_text().splitlines()) == 17
    figure = sorted(Path("f").glob("*over-time*.svg"))[0]
    times = [float(line.split(",")[0]) for line in figure.with_suffix(".csv").read_text().splitlines()[1:]]
    places = [float(point.split(",")[0]) - 56 for point in re.search('points="(.*?)"', figure.read_text())[1].split()]
    assert places == approx([time * places[-1] / times[-1] for time in times], abs=0.2)


def test_the_lead_says_when_its_best_is_in_doubt():
    assert "cannot be told from" in output("compare", "sample:mixed", "--agent", "random", "--seed", "1,100")
    clear = output("compare", "sample:mixed", "--agent", "random,sorting", "--runs", 2)
    assert "cannot be told from" not in clear and "different budgets" not in clear
    assert "different budgets" in output("compare", "sample:tiny", "--budget", "0.3,0.5", "--runs", 2)
