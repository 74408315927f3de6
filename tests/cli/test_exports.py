"""Paired differences, the summary over histories, and tables and figures for a paper."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import BUILD, call, document, output, refusal, rows_of, screen, table, write

DATA = "sample:mixed"
AWKWARD = r"a_b%c&d\e|f$#{~^[x]<i>*.csv"


def interval(line):
    return float(line["difference_low"]), float(line["difference_high"])


def test_the_paired_interval_speaks_of_a_real_gap():
    base, line = table("compare", DATA, "--agent", "random,ranker", "--runs", 3)
    assert base["difference"] == "" and interval(line)[0] > 0.2
    assert float(line["difference"]) == pytest.approx(float(line["napfd_failing"]) - float(base["napfd_failing"]))
    assert interval(line)[1] - interval(line)[0] > 0.02 > 2 * float(line["ci95"])


def test_it_is_mostly_silent_where_only_luck_differs():
    lines = [
        table("compare", DATA, "--agent", "random", "--seed", f"{k},{k + 1}", "--runs", 1)[1] for k in range(1, 80, 2)
    ]
    assert sum(low <= 0 <= high for low, high in map(interval, lines)) >= 0.85 * len(lines)


def test_other_cycles_are_not_paired():
    assert table("compare", DATA, "--warm-up", "0,50", "--runs", 2)[1]["difference"] == ""


@pytest.mark.parametrize("metric", ["ntr", "napfd_first"])
def test_any_metric_is_tested_and_survives_sharding(metric):
    grid = ["compare", DATA, "--agent", "random,sorting", "--runs", 3, "--metric", metric]
    base, line = table(*grid)
    assert float(line["difference"]) == pytest.approx(float(line[metric]) - float(base[metric]))
    shards = [write(f"{k}.csv", output(*grid, "--shard", f"{k}/2")) for k in (1, 2)]
    assert table("compare", "--merge", *shards, "--metric", metric) == [base, line]
    assert table("compare", "--merge", *shards)[1]["difference"] == ""
    assert "napfd_first" in refusal(*grid[:-1], "napfd_frist", status=2)


def test_nrpa_reaches_every_output_that_has_it():
    grid = ["compare", DATA, "--agent", "sorting", "--runs", 2]
    (line,) = table(*grid)
    assert f"{float(line['nrpa']):.3f} " in output(*grid, "--metric", "nrpa")
    output(*grid, "--raw", "raw.csv")
    assert table("compare", "--merge", "raw.csv") == [line]


def test_histories_are_summed_up():
    grid = ["compare", DATA, "sample:shift", "sample:persistent", "--agent", "sorting,random,oracle", "--runs", 3]
    across = [(line["wins"], line["losses"], line["mean_rank"]) for line in document(*grid)["across"]]
    assert across == [(0, 0, 2), (0, 3, 3), (3, 0, 1)] and "Over 3 histories" in output(*grid)


def awkward_grid():
    write(AWKWARD, output("generate", "--cycles", 20))
    return ["compare", AWKWARD, "--reward", "failed || h1 && since_failure ^ 2 < 3", "--reward", "tcfail", "--runs", 2]


def test_markdown_keeps_its_columns():
    text = output(*awkward_grid(), "--format", "markdown")
    lines = [line.replace("\\\\", "").replace("\\|", "") for line in text.split("\n\n")[4].splitlines()]
    assert {line.count("|") for line in lines} == {9} and len(lines) == 4
    assert r"## a\_b%c\&d\\e\|f\$\#{\~^\[x\]\<i\>\*" in text


def test_latex_keeps_text_as_text():
    text = output(*awkward_grid(), "--format", "latex")
    assert r"a\_b\%c\&d\textbackslash{}e\textbar{}f\$\#\{\textasciitilde{}\textasciicircum{}" in text
    assert text.count("\\toprule") == text.count("\\bottomrule") == 3 and "±" not in text


def test_a_latex_table_stands_alone():
    text = output("compare", DATA, "--agent", "sorting,random", "--runs", 12, "--format", "latex")
    assert r"\caption{sample:mixed: differences in NAPFD over failing cycles" in text and r"\label{tab:3-" in text
    assert r"random & sorting & $-$0." in text and r"\textless{}0.001" in text and "napfd\\_" not in text


def test_two_experiments_share_no_label_and_each_says_its_conditions():
    grid = ["compare", DATA, "--runs", 2, "--format", "latex", "--agent"]
    texts = [output(*grid, *rest) for rest in (["sorting,random"], ["sorting,ucb"], ["sorting,ucb", "--budget", 0.3])]
    labels = re.findall(r"\\label\{(.*)\}", "".join(texts))
    assert len(set(labels)) == len(labels) == 9
    assert all("budget 0.3" in caption for caption in re.findall(r"\\caption.*", texts[2]))


def test_a_long_latex_table_goes_on_in_another():
    text = output("compare", "sample:tiny", "--seed", ",".join(map(str, range(60))), "--runs", 1, "--format", "latex")
    assert text.count("Continued.") == text.count("\\label") == 3
    assert text.count("\nseed 59 & ") == text.count("\nseed 1 & ") == 3


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs pdflatex")
@pytest.mark.parametrize("layout", ["onecolumn", "twocolumn"])
def test_latex_compiles(layout):
    tables = output(*awkward_grid(), "--format", "latex") + output("paper", AWKWARD, "--runs", 2, "--format", "latex")
    tables += output("compare", DATA, "sample:tiny", "--agent", "sorting,random", "--runs", 2, "--format", "latex")
    write(
        "t.tex",
        "\\documentclass["
        + layout
        + "]{article}\\usepackage{booktabs}\\begin{document}\n"
        + tables
        + "\\end{document}",
    )
    done = subprocess.run(["pdflatex", "-halt-on-error", "t.tex"], capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout


def test_figures_come_with_their_numbers():
    lines = table(*awkward_grid(), "--figures", "out")
    means, gaps, course = (rows_of(path.read_text()) for path in sorted(Path("out").glob("*.csv")))
    assert [row["mean"] for row in means] == [line["napfd_failing"] for line in lines]
    assert [row["difference"] for row in gaps] == [lines[1]["difference"]]
    blocks = [float(row["tcfail"]) for row in course]  # so few cycles make a block each
    failing = [row["cycle"] for row in table("run", AWKWARD) if int(row["failures"])]
    assert [row["last CI cycle of the block"] for row in course] == failing
    assert sum(blocks) / len(blocks) == pytest.approx(float(lines[1]["napfd_failing"]))
    assert all(
        AWKWARD.removesuffix(".csv") in "".join(ElementTree.parse(path).getroot().itertext())
        for path in Path("out").glob("*.svg")
    )
    text = output("paper", AWKWARD, "--runs", 2, "--figures", "paper")
    pictures = sorted(Path("paper").glob("*.svg"))
    assert len(pictures) == 6 and all(ElementTree.parse(path).getroot().tag.endswith("svg") for path in pictures)
    assert f"{float(rows_of(pictures[-1].with_suffix('.csv').read_text())[0]['sorting']):.3f}" in text
    assert "cannot" in call("paper", AWKWARD, "--runs", 1, "--figures", write("file", ""), status=1).stderr


def test_the_explorer_writes_its_chart():
    assert "Wrote f.svg" in screen(DATA, "--cycle", 40, keys="wff.svg<Enter>")
    dots = [row["network, each cycle"] for row in rows_of(Path("f.csv").read_text())]
    assert dots[:40] == [row["napfd"] if int(row["failures"]) else "" for row in table("run", DATA)[:40]]
    assert not any(dots[40:]) and "sorting" in "".join(ElementTree.parse("f.svg").getroot().itertext())
    assert "no chart" in screen(DATA, keys="7wfg.svg<Enter>") and not Path("g.svg").exists()
    write("h.csv", "cycle,test,verdict\n1,a,1\n")
    assert "the data itself" in screen("h.csv", keys="wfh.svg<Enter>")


def test_an_exported_chart_says_what_it_shows():
    screen(DATA, keys="rpassed<C-n>wfruns.svg<Enter>/boot_smoke<Enter>2wftest.svg<Enter>")
    assert set(rows_of(Path("runs.csv").read_text())[0]) == {
        "CI cycle",
        "run 1: network · tcfail",
        "run 2: network · passed",
    }
    assert "test boot_smoke" in Path("test.svg").read_text()


def test_the_explorer_writes_the_commands_of_its_runs():
    data = write("it's.csv", output("generate", "--scenario", "changes").replace("verdict", "got"))
    flags = [data, "--column", "verdict=got", "--preset", "authors", "--noise", 0.1, "--feature", "x=changed_lines > 3"]
    assert "Wrote runs.sh" in screen(*flags, keys=":set reward 2 * failed<Enter>LFseed 2<Enter>wcruns.sh<Enter>")
    path = f"{BUILD}:{os.environ['PATH']}"
    printed = subprocess.check_output(["./runs.sh", "--format", "csv"], text=True, env=os.environ | {"PATH": path})
    assert printed == output("run", *flags, "--reward", "2 * failed", "--format", "csv")
    assert "# Run 2 changes on its way" in Path("runs.sh").read_text()


@pytest.mark.parametrize("keys", ["LFnoise 0<Enter>", "L:break boot_smoke 9<Enter>", ":play<Enter>j <Enter><Enter>"])
def test_the_script_repeats_forks_edits_and_games(keys):
    def runs(shown):
        return re.findall(r"^ (?:vs| ▸|  ) (\d .*?) +(\d\.\d+)$", shown, re.M)

    before = runs(screen(DATA, keys=keys + "5wcruns.sh<Enter>", size="120x60"))
    printed = subprocess.check_output(["./runs.sh"], text=True, env=os.environ | {"PATH": f"{BUILD}:/bin:/usr/bin"})
    assert len(before) > 1 and runs(printed) == before


def test_a_table_owns_up_to_unequal_knowledge_and_few_runs():
    grid = ["compare", write("h.csv", output("generate", "--layout", "retecs")), "--agent", "sorting,ranker"]
    doubtful, sound = output(*grid, "--runs", 3), output(*grid, "--runs", 4, "--knowledge", "past")
    for words in "do not know the same", "so few runs":
        assert words in doubtful and words not in sound


def test_a_comparison_notes_what_bends_its_scores():
    grid = ["compare", write("h.csv", output("generate", "--layout", "retecs")), "--agent", "sorting", "--runs", 1]
    assert "nothing fits" in call(*grid, "--budget", "0.5,0.0001").stderr and not call(*grid).stderr
    rows = ["1;a;1;0;2020-01-01 00:00:00;[];1;1", "2;a;1;0;2020-01-01 00:00:00;[1];0;1"]
    write("h.csv", "\n".join(["Id;Name;Duration;CalcPrio;LastRun;LastResults;Verdict;Cycle", *rows]))
    assert "reveals a verdict" in call(*grid).stderr
    assert "reveals" not in call(*grid, "--knowledge", "past").stderr
