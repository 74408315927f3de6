"""The manual's new view, metric and column, built as it says."""

import csv
import io
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import BUILD, ROOT, table, trace, unsanitized


pytestmark = [unsanitized, pytest.mark.slow]


@pytest.fixture(autouse=True)
def copy_of_the_project(own_folder):
    for folder in "src", "include", "datasets", "themes":
        shutil.copytree(ROOT / folder, folder)
    shutil.copy2(ROOT / "Makefile", ".")
    shutil.copytree(BUILD / "src", "build/src")


def code_under(heading):
    section = (ROOT / "docs/development.md").read_text().split(f"## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"```c\n(.*?)```", section, re.S)


def add_to_table(path, table_start, function, row):
    before, rest = Path(path).read_text().split(table_start)
    Path(path).write_text(before + function + table_start + rest.replace("\n};", f"\n{row}}};", 1))


def build():
    subprocess.run(["make", "build/retecs"], check=True, capture_output=True)


def built(*words):
    return subprocess.check_output(["build/retecs", *map(str, words)], text=True)


def test_a_metric_is_one_function_and_one_row():
    function, row = code_under("Adding a metric")
    forgetful = '{.name = "a_long_name_and_no_more", .compute = missed},'
    add_to_table("src/engine/metrics.c", "const metric metric_table[] = {", function, row + forgetful)
    build()

    cycles = table("run", "sample:mixed", "--agent", "sorting")
    missed = [int(cycle["failures"]) - int(cycle["detected"]) for cycle in cycles if int(cycle["failures"])]
    mean = sum(missed) / len(missed)
    summary = built("run", "sample:mixed", "--agent", "sorting")
    assert re.search(rf"^missed +{mean:.6f} +mean number of failures that were left out$", summary, re.M)
    assert re.search(rf"^a_long_name_and_no_more {sum(missed) / len(cycles):.6f} ", summary, re.M)
    assert "(null)" not in summary

    grid = ["compare", "sample:mixed", "--agent", "sorting", "--runs", 1]
    (line,) = csv.DictReader(io.StringIO(built(*grid, "--format", "csv")))
    (without,) = table(*grid)
    assert list(line) == [*without, "missed", "a_long_name_and_no_more"]
    assert float(line["missed"]) == pytest.approx(mean)
    assert re.search(rf"sorting +{mean:.3f}", built(*grid, "--metric", "missed"))
    assert "missed or a_long_name_and_no_more" in " ".join(built("compare", "--help").split())

    titles = [built("--keys", "G5" + "m" * turn, "--size", "160x48", "--screenshot", "-") for turn in range(24)]
    assert any("Failures missed, mean of the last" in shown for shown in titles)


def test_a_column_is_one_function_and_one_row():
    function, row = code_under("Adding a column")
    add_to_table("src/tui/widgets/columns.c", "static const column columns[] = {", function, row)
    build()
    lines = built("sample:tiny", "--cycle", 3, "--size", "200x48", "--screenshot", "-").splitlines()
    top = next(number for number, line in enumerate(lines) if re.search(r"^rank .* runs\b", line.strip()))
    end = lines[top].index(" runs") + len(" runs")
    assert lines[top + 1][:end].split()[-1] == "2"


def test_a_view_is_one_file_and_one_row():
    (source,) = code_under("Adding a view")
    Path("src/tui/views/count.c").write_text(source)
    views = Path("src/tui/views/views.c")
    listed = views.read_text().replace("extern const view", "extern const view count_view,")
    views.write_text(listed.replace("_view};", "_view, &count_view};"))
    build()

    def shown(keys):
        return built("--view", "count", "--keys", keys, "--size", "160x48", "--screenshot", "-")

    rows = trace("sample:mixed", cycle=1)
    assert re.search(rf"\d Count\].*Tests that exist.*\n {len(rows)}\n.* a all ", shown(""), re.S)
    assert re.search(rf"Tests that ran.*\n {sum(bool(row['rank']) for row in rows)}\n", shown("a"))
    assert "Count view" in shown("?count")
