"""Every output follows from the table of metrics."""

import json
import re
from pathlib import Path

from support import ROOT, call, document, output, refusal, rows_of, screen, table

GRID = ["compare", "sample:flaky", "--agent", "sorting,ranker", "--runs", 2]
RELEASED_FIGURES = """runs napfd_all napfd_failing ci95 ci95_all recall apfdc first_rank first_time baseline u p p_holm
    a12 sees_verdicts rapfd nrpa ntr change_recall napfd_first overrun difference difference_low difference_high"""


def metrics():
    """As the help lists them."""
    words = " ".join(output("compare", "--help").split())
    listed = re.search(r"what is tested and ranked: (.*?) --format", words)[1]
    names = re.split(r", | or ", listed.replace(" (default)", ""))
    assert len(names) >= 12
    return names


def test_the_method_defines_every_metric():
    page = (ROOT / "docs/method.md").read_text()
    defined = " ".join(re.findall(r"^\| (`.*?`) \|", page, re.M))
    assert [name for name in metrics() if f"`{name}`" not in defined] == []


def test_every_metric_is_in_every_output():
    estimated = ["sample:flaky", "--durations", "estimated"]
    summary = document("run", *estimated)["summary"]
    text = output("run", *estimated)
    line = table("compare", *estimated, "--runs", 1, "--raw", "raw.csv")[0]
    (raw,) = rows_of(Path("raw.csv").read_text())
    for name in metrics():
        assert float(line[name]) == float(raw[name]) == summary[name]
        assert re.search(rf"^{name} +{summary[name]:.6f} +\w", text, re.M), name
    assert "(null)" not in text


def test_no_metric_has_the_name_of_another_column_or_key():
    def repeated(names):
        return [name for name in names if names.count(name) > 1]

    def refuse_repeats(pairs):
        assert repeated([key for key, value in pairs]) == []

    heading = output(*GRID, "--format", "csv", "--raw", "raw.csv").splitlines()[0]
    assert repeated(heading.split(",")) == []
    assert repeated(Path("raw.csv").read_text().splitlines()[0].split(",")) == []
    for command in GRID, ["run", "sample:flaky"]:
        json.loads(output(*command, "--format", "json"), object_pairs_hook=refuse_repeats)


def test_a_table_for_people_has_the_value_that_scripts_get():
    """It takes a shortcut past cycles without failures, unless the metric needs them."""
    lines = table(*GRID)
    for name in metrics():
        shown = output(*GRID, "--metric", name)
        for line in lines:
            assert re.search(rf"{line['agent']} +{float(line[name]):.3f}", shown), name


def test_the_released_columns_keep_their_places():
    columns = list(table(*GRID)[0])
    released = RELEASED_FIGURES.split()
    assert columns[columns.index("runs"):][:len(released)] == released


def test_the_charts_come_in_their_order_and_workspaces_keep_them():
    titles = ["NAPFD", "APFDc", "Recall", "Rank of first failure", "Time to first failure", "NAPFD of first failures",
              "rAPFD", "NRPA", "NTR", "Change recall"]
    for turn, title in enumerate(titles):
        call("sample:flaky", "--keys", f"G{'m' * turn}ww<C-u>{turn}.json<Enter>", "--screenshot", "-")
        shown = screen("--workspace", f"{turn}.json", keys="5", size="160x48")
        cycles = "cycles" if title == "NRPA" else "failing cycles"
        assert re.search(rf" {title}, mean of the last \d+ {cycles}", shown), title


def test_an_unknown_metric_is_refused():
    assert "nrpa" in refusal(*GRID, "--metric", "nrpx", status=2)
