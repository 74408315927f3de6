import hashlib
import os
import pty
import re
import statistics
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import RETECS, ROOT, call, document, output, refusal, rows_of, table, write

GRID = ["compare", "sample:shift", "sample:churn", "--agent", "tableau,sorting", "--budget", "0.3,0.6", "--runs", "5"]


def test_run_k_is_the_run_with_seed_k():
    (line,) = table("compare", "sample:shift", "--runs", 3, "--seed", 4, "--raw", "raw.csv")
    singles = [document("run", "sample:shift", "--seed", seed)["summary"]["napfd_failing"] for seed in (4, 5, 6)]
    assert [(row["seed"], float(row["napfd_failing"])) for row in rows_of(Path("raw.csv").read_text())] == list(zip("456", singles))
    assert float(line["napfd_failing"]) == pytest.approx(statistics.mean(singles))
    assert float(line["ci95"]) == pytest.approx(4.302652729911275 * statistics.stdev(singles) / 3**0.5)


def test_the_grid_is_the_product_of_lists_and_repeats():
    lines = table("compare", "sample:shift", "--reward", "tcfail,timerank", "--reward", "max(failed,0.5)", "--history", 2, "--history", "3", "--runs", 1)
    assert [(line["reward"], line["history"]) for line in lines] == [(r, h) for r in ("tcfail", "timerank", "max(failed,0.5)") for h in "23"]


@pytest.mark.parametrize("form", ["text", "csv", "json"])
def test_threads_change_no_byte(form):
    results = set()
    for jobs in (1, 2, 7):
        Path("raw.csv").unlink(missing_ok=True)
        printed = output(*GRID, "--format", form, "--jobs", jobs, "--raw", "raw.csv", "--report", "r.html")
        results.add((printed, Path("raw.csv").read_text(), Path("r.html").read_text()))
    assert len(results) == 1


def test_each_line_is_tested_against_its_own_baseline():
    lines = table(*GRID, "--baseline", "sorting")
    assert [line["baseline"] for line in lines] == list("34347878")
    assert [line["p"] == "" for line in lines] == [False, False, True, True] * 2
    assert (lines[0]["a12"], float(lines[0]["p"])) == ("0", pytest.approx(2 / 252))
    assert float(lines[0]["p_holm"]) == pytest.approx(4 * 2 / 252)
    assert "not in the grid" in refusal(*GRID, "--baseline", "random", status=2)


def test_an_interrupted_grid_resumes():
    whole = output(*GRID, "--raw", "raw.csv")
    raw = Path("raw.csv").read_text()
    write("raw.csv", raw[: len(raw) // 2])
    done = call(*GRID, "--raw", "raw.csv")
    assert "resuming" in done.stderr and done.stdout == whole and Path("raw.csv").read_text() == raw


def test_resumed_runs_are_taken_from_the_file():
    call("compare", "sample:shift", "--runs", 1, "--raw", "raw.csv")
    first = rows_of(Path("raw.csv").read_text())[0]["napfd_failing"]
    write("raw.csv", Path("raw.csv").read_text().replace(first, "0.125"))
    assert table("compare", "sample:shift", "--runs", 1, "--raw", "raw.csv")[0]["napfd_failing"] == "0.125"


@pytest.mark.parametrize("other", ["another grid", "not a file that --raw wrote"])
def test_another_file_is_not_resumed_or_harmed(other):
    before = output("compare", "sample:rare", "--runs", 1, "--raw", "-") if other == "another grid" else "my notes"
    assert other in refusal(*GRID, "--raw", write("raw.csv", before))
    assert Path("raw.csv").read_text() == before


def test_shards_under_gnu_parallel_merge_into_the_whole(tmp_path):
    shards = ["parallel", "--will-cite", "-q", RETECS, *GRID, "--shard", "{}/3", "--raw", "share{}.csv", ":::", "1", "2", "3"]
    subprocess.run(shards, check=True, env={**os.environ, "HOME": str(tmp_path)})
    shares = ["share3.csv", "share1.csv", "share2.csv"]
    for form in ("text", "csv", "json"):
        assert output("compare", "--merge", *shares, "--format", form) == output(*GRID, "--format", form)
    write("share1.csv", Path("share1.csv").read_text().encode("utf-16"))
    assert output(*GRID, "--merge", *shares) == output(*GRID)
    assert "13 of the grid's 40 runs are missing" in refusal("compare", "--merge", *shares[:2])
    assert "another grid" in refusal(*GRID, "--history", 2, "--merge", *shares)


def test_a_failing_run_stops_the_grid():
    assert "sample:shift, seed 1: cycle 9" in refusal("compare", "sample:shift", "--reward", "1/(cycle-9)")


def test_a_terminal_sees_progress_with_the_time_left():
    ours, theirs = pty.openpty()
    with subprocess.Popen([RETECS, "compare", "sample:rare", "--runs", "100000"], stdout=subprocess.DEVNULL, stderr=theirs) as process:
        shown = b""
        while b"left" not in shown:
            shown += os.read(ours, 200)
        process.kill()
    assert re.search(rb"\d+ of 100000 runs, \d+:\d\d left", shown)


def figures_in(page):
    return [ElementTree.fromstring(svg) for svg in re.findall(r"<svg.*?</svg>", page, re.S)]


def test_a_report_is_self_contained_and_holds_no_markup_of_the_users():
    content = (ROOT / "datasets/synthetic-shift.csv").read_bytes()
    call("compare", write("<script>.csv", content), "--reward", "rank<3", "--reward", "tcfail", "--runs", 2, "--report", "r.html")
    page = Path("r.html").read_text()
    assert len(figures_in(page)) == 3 and not re.search("<script|href=|src=|rank<3", page)
    assert hashlib.sha256(content).hexdigest() in page and output("--version").strip() in page and "<pre>retecs compare '" in page


def test_paper_repeats_the_four_experiments():
    write("h.csv", output("generate", "--tests", 12, "--cycles", 65))
    text = output("paper", "h.csv", "--runs", 2, "--report", "p.html")
    assert len(figures_in(Path("p.html").read_text())) == 6 and re.search("[⠁-⣿]", text) and re.search(r"^61-65 ", text, re.M)
    mean = lambda *flags: "{:.3f}".format(float(table("compare", "h.csv", "--runs", 2, *flags)[0]["napfd_failing"]))
    assert re.search(rf"^tableau, failcount +{mean('--agent', 'tableau', '--reward', 'failcount')} ", text, re.M)
    assert re.search(rf"^25 +{mean('--history', 25)} ", text, re.M)
    assert re.search(rf"^90% .* {mean('--agent', 'random', '--budget', 0.9)} ± \S+$", text, re.M)
    assert text == output("paper", "h.csv", "--runs", 2, "--jobs", 1)


def test_paper_takes_a_reward_of_ones_own():
    write("h.csv", output("generate", "--tests", 8, "--cycles", 30))
    text = output("paper", "h.csv", "--runs", 2, "--reward", "failed/rank^scheduled")
    (line,) = table("compare", "h.csv", "--runs", 2, "--reward", "failed/rank^scheduled", "--history", 9)
    assert "tableau, failed/rank^scheduled " in text and re.search(rf"^9 +{float(line['napfd_failing']):.3f} ", text, re.M)


def test_baselines_that_no_line_has_together_are_refused():
    assert "no line has every --baseline" in refusal(*GRID, "--baseline", "tableau", "--baseline", "sorting", status=2)
    lines = table(*GRID, "--baseline", "sorting", "--baseline", "budget=0.6")
    assert sum(line["p"] == "" for line in lines) == 2


@pytest.mark.parametrize("form", ["text", "markdown", "latex"])
def test_lines_that_do_not_vary_by_seed_get_no_p_value(form):
    def shown(agents):
        return output("compare", "sample:commits", "--agent", agents, "--without", "none,changes", "--runs", 5, "--format", form)

    assert "no spread" in shown("ranker") and "no spread" not in shown("network")
