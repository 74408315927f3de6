"""Public histories and reports, from the folder that RETECS_DATA names."""

import gzip
import os
import subprocess
from pathlib import Path

import pytest
from support import ROOT, document, output, rows_of, screen, table, unsanitized, write
from test_run import check_trace

COUNTS = {
    "paintcontrol": (25594, 89, 352, 4956),
    "iofrol": (32260, 1941, 320, 9289),
    "deeplearning4j": (10206, 117, 483, 549),
    "retrofit": (71238, 206, 2711, 161),
    "druid": (308998, 2391, 168, 237),
    "dune-total": (229213, 293, 2186, 3094),
    "commons-bcel": (2860, 60, 177, 79),
}
REPORTS = {
    "pytest-horovod-fail": (4, 1), "mocha": (109, 0), "tst-disabled": (26, 20), "surefire-rerun-flaky": (1, 0), "surefire-rerun-alwaysfail": (1, 1),
    "gradle-spock": (8, 1), "jest-junit-small": (5, 4), "phpunit-nested": (12, 2), "gotestsum": (28, 8), "googletest": (3, 0),
}


def on_abb(folder, flags, measure="napfd_failing"):
    return [float(line[measure]) for line in table("compare", folder / "iofrol.csv.gz", folder / "paintcontrol.csv.gz", *flags.split())]


@pytest.mark.parametrize("name", COUNTS)
def test_counts(real_data, name):
    found = document("inspect", real_data / f"{name}.csv.gz")
    assert (found["rows"], found["tests"], found["cycles"], found["failures"]) == COUNTS[name]


@pytest.mark.parametrize("name", REPORTS)
def test_reports(real_data, name):
    rows = rows_of(output("import", real_data / "junit" / f"{name}.xml"))
    assert (len({row["test"] for row in rows}), sum(row["verdict"] == "1" for row in rows)) == REPORTS[name]


@pytest.mark.parametrize(
    "agent, failing, every", [("sorting", [0.421524, 0.704802], [0.510103, 0.784472]), ("weighting", [0.414678, 0.695416], [0.504305, 0.777619])]
)
def test_the_authors_heuristics_to_six_digits(real_data, agent, failing, every):
    flags = f"--preset authors --agent {agent} --runs 1"
    assert on_abb(real_data, flags) == pytest.approx(failing, abs=5e-7)
    assert on_abb(real_data, flags, "napfd_all") == pytest.approx(every, abs=5e-7)


@pytest.mark.parametrize(
    "agent, reward, figures",
    [("random", "tcfail", [0.304, 0.371]), ("tableau", "timerank", [0.339, 0.471]), ("tableau", "tcfail", [0.344, 0.400]),
     ("tableau", "failcount", [0.308, 0.401]), ("network", "tcfail", [0.270, 0.641])],
)
@pytest.mark.slow
def test_the_authors_agents_over_30_seeds(real_data, agent, reward, figures):
    assert on_abb(real_data, f"--preset authors --agent {agent} --reward {reward}") == pytest.approx(figures, abs=0.04)


def test_the_default_network(real_data):
    iofrol, paint_control = on_abb(real_data, "--runs 10")
    assert iofrol >= 0.39 and paint_control >= 0.64


@unsanitized
@pytest.mark.parametrize("knowledge", ["past", "observed"])
@pytest.mark.slow
def test_the_ranker_against_sorting(real_data, knowledge):
    lines = table("compare", *(real_data / f"{name}.csv.gz" for name in COUNTS), "--agent", "ranker,sorting,oracle", "--knowledge", knowledge)
    means = [float(line["napfd_failing"]) for line in lines]
    gains = [(ranker - sorting, oracle - sorting) for ranker, sorting, oracle in zip(means[::3], means[1::3], means[2::3])]
    assert min(gain for gain, _ in gains) >= -0.005 and sum(gain > 0 for gain, _ in gains) >= 6
    assert sum(gain / room for gain, room in gains) / 7 >= 0.2


@pytest.mark.parametrize("agent, reward, knowledge", [("network", "timerank", "recorded"), ("tableau", "tcfail", "observed")])
def test_an_independent_implementation_agrees(real_data, agent, reward, knowledge):
    check_trace(real_data / "iofrol.csv.gz", agent, reward, knowledge)


@pytest.mark.parametrize("view", "123456")
def test_every_view_at_the_last_cycle(real_data, view):
    assert "cycle 352/352" in screen(real_data / "paintcontrol.csv.gz", keys="G" + view)


def download():
    return subprocess.run(["sh", ROOT / "datasets/download.sh", "got"], env={**os.environ, "RETECS_MIRROR": Path("mirror").resolve().as_uri()}, capture_output=True, text=True)


def test_the_download_script_on_a_local_copy(real_data):
    for name in "paintcontrol", "iofrol":
        write(f"mirror/{name}.csv", gzip.decompress((real_data / f"{name}.csv.gz").read_bytes()))
    assert download().returncode == 0 and sorted(os.listdir("got")) == ["iofrol.csv", "paintcontrol.csv"]


def test_the_download_script_refuses_another_file():
    write("mirror/paintcontrol.csv", "something else")
    done = download()
    assert done.returncode == 1 and "SHA-256" in done.stderr and os.listdir("got") == []
