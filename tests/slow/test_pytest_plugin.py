"""The pytest plugin, loaded by a real pytest on small projects."""

import fcntl
import os
import re
import shutil
from pathlib import Path

import pytest
from projects import each_pytest, history, last_cycle, needs, run, shell, verdicts  # noqa: F401
from support import BUILD, FORMATS, ROOT, document, output, unsanitized, write

JOURNAL = ".retecs/pytest-running.jsonl"
with_and_without_xdist = pytest.mark.parametrize("xdist", ["", "-n2"])

LOGGING = """
import os, pytest
def log(name, text):
    with open(os.path.join(os.path.dirname(__file__), name), "a") as out:
        out.write(text + "\\n")
@pytest.fixture(autouse=True)
def started(request): log("started", request.node.nodeid)
@pytest.fixture(scope="module", autouse=True)
def database(request): log("set-up", request.module.__name__)
"""

OUTCOMES = """
import pytest, time
@pytest.fixture
def bad_setup(): raise OSError
@pytest.fixture
def bad_teardown():
    yield
    time.sleep(.2)
    raise OSError
def test_passes(): pass
def test_fails_twice(bad_teardown): assert False
def test_setup(bad_setup): pass
def test_teardown(bad_teardown): pass
@pytest.mark.xfail
def test_expected(): assert False
@pytest.mark.xfail(strict=True)
def test_unexpected(): pass
def test_skips(): pytest.skip()
"""


def taken(name):
    lines = Path(name).read_text().splitlines()
    os.remove(name)
    return lines


def project(broken="", count=4):
    """Three modules of tests that log their start. `broken` is such as b2."""
    write("pytest.ini", "[pytest]\n")
    write("conftest.py", LOGGING)
    for module in "abc":
        tests = [f"def test_{i}(): assert {module + str(i) != broken}\n" for i in range(count)]
        write(f"tests/test_{module}.py", "".join(tests))


def test_it_runs_the_plan_in_order_and_deselects_the_rest():
    project()
    log = run("--retecs-time-limit 5")
    assert "5 passed, 7 deselected" in log and "5 of 12 tests planned" in log and "Learned cycle 1" in log
    started = taken("started")
    assert started == list(last_cycle()) and started != sorted(started)
    assert len(history()) == 12 and document("run", ".retecs")["settings"]["agent"] == "ranker"


def test_without_a_flag_it_does_nothing():
    project()
    assert "12 passed in" in run("") and not Path(".retecs").exists()


@pytest.mark.parametrize("modules, place", [("together", 2), ("mixed", 0)])
def test_all_overrides_a_limit_and_puts_the_last_failure_first(modules, place):
    project(broken="c2")
    write("pytest.ini", "[pytest]\naddopts = --retecs-time-limit 0.00001 --retecs-modules " + modules)
    for _ in range(3):
        assert "1 failed, 11 passed in" in run("--retecs-all", status=1)
        started = taken("started")
    assert started[place] == "tests/test_c.py::test_2"
    run("--retecs-all -x", status=1)
    assert list(verdicts().items())[place:] == [("tests/test_c.py::test_2", 1)]


def test_full_and_limited_runs_share_a_folder_whatever_their_workers():
    project()
    for flags in "--retecs-all", "--retecs-time-limit 10m -n2", "--retecs-all -n3", "--retecs-budget 1":
        assert "12 passed" in run(flags)
    assert "deselected" in run("--retecs-budget 0.5")
    assert len(history()) == 60 and len({row["test"] for row in history()}) == 12


@pytest.mark.parametrize("addopts", ["-q", "-qq", "-v", "-p no:terminal", "--import-mode=importlib -W error"])
def test_the_look_of_pytests_output_does_not_matter(addopts):
    project()
    write("pytest.ini", f"[pytest]\naddopts = {addopts}\n")
    write("tests/test_warns.py", "import warnings\nwith warnings.catch_warnings(): print('a::b')\n")
    run("--retecs-time-limit 5")
    assert len(history()) == 12 and list(last_cycle()) == taken("started")


def test_a_warning_with_two_colons_is_no_test():
    write("test_w.py", "import warnings\nwarnings.warn('use std::vector')\ndef test_a(): pass\n")
    assert "std::vector" in run("--retecs-time-limit 10m")
    assert [row["test"] for row in history()] == ["test_w.py::test_a"]


def test_below_the_rootdir_names_and_folder_are_the_same():
    project()
    run("--retecs-all")
    shell("cd tests && pytest -p retecs_pytest --retecs-all test_b.py -k 'not 3'")
    assert set(last_cycle()) == {f"tests/test_b.py::test_{i}" for i in range(3)} and history()[-1]["cycle"] == "2"


@pytest.mark.parametrize("flags, status", [("", 2), ("-n2", 1), ("--continue-on-collection-errors", 1)])
def test_an_import_error_is_shown_and_fails_the_run(flags, status):
    project()
    write("tests/test_bad.py", "import not_there\n")
    assert "No module named 'not_there'" in run(f"--retecs-time-limit 10m {flags}", status)
    assert len(history()) == (12 if flags else 0)


@unsanitized
def test_thirty_thousand_tests():
    write("test_many.py", "import pytest\n@pytest.mark.parametrize('i', range(30000))\n"
          f"def test_{'long' * 20}(i): pass\n")
    assert "300 passed, 29700 deselected" in run("-q --retecs-time-limit 5m")
    assert len(history()) == 30000 and len(last_cycle()) == 300


@with_and_without_xdist
def test_each_outcome_is_one_row(xdist):
    write("test_o.py", OUTCOMES)
    log = run(f"--retecs-all {xdist}", status=1)
    expected = dict(passes=0, fails_twice=1, setup=1, teardown=1, expected=0, unexpected=1)
    assert verdicts() == {f"test_o.py::test_{name}": failed for name, failed in expected.items()}
    assert len(history()) == 7 and "no result" not in log
    assert float(last_cycle()["test_o.py::test_teardown"]["duration"]) >= 0.2


def test_retries_are_one_row_with_the_last_verdict():
    needs("pytest_rerunfailures")
    write("test_r.py", "import time\ntries = []\ndef test_never(): time.sleep(.1); assert False\n"
          "def test_second(): tries.append(1); assert len(tries) > 1\n")
    run("--retecs-all --reruns 2", status=1)
    assert verdicts() == {"test_r.py::test_never": 1, "test_r.py::test_second": 0} and len(history()) == 2
    assert float(last_cycle()["test_r.py::test_never"]["duration"]) >= 0.3


def test_odd_names_keep_their_own_results():
    write("pytest.ini", "[pytest]\ndisable_test_id_escaping_and_forfeit_all_rights_to_community_support = true\n")
    words = ["a", "a b", "a  b", "a.b", "a/b", "a]/[b", "a,\"b\";", "<&>", "a\nb", "a\tb", "\x1b[0m", "é☃", "a@b", "#2"]
    write("test_n.py", f"import pytest\n@pytest.mark.parametrize('w', {words!r})\ndef test(w): assert w != 'a.b'\n")
    for _ in range(2):
        assert "no result" not in run("--retecs-all", status=1)
    assert len(verdicts()) == len(words) == len({row["test"] for row in history()})
    assert [name for name, failed in verdicts().items() if failed] == ["test_n.py::test[a.b]"]
    assert "test_n.py::test[é☃]" in verdicts()


@pytest.mark.parametrize("dist", ["load", "loadfile", "loadscope", "loadgroup"])
def test_xdist_fills_each_worker_and_learns_once(dist):
    project()
    write("tests/test_g.py", "import pytest\n@pytest.mark.xdist_group('db')\ndef test_g(): assert False\n")
    run(f"-n2 --dist {dist} --retecs-time-limit 4 --retecs-always '*::test_g'", status=1)
    assert sorted(name.split("@")[0] for name in taken("started")) == sorted(last_cycle()) and len(last_cycle()) == 8
    assert verdicts()["tests/test_g.py::test_g"] == 1 and len(history()) == 13


def test_xdist_deals_the_top_of_the_plan_to_all_workers():
    project(count=20)
    log = run("-n2 -v --retecs-all --retecs-modules mixed")
    firsts = [re.search(rf"\[{worker}\] .* PASSED (\S+)", log).group(1) for worker in ("gw0", "gw1")]
    assert set(firsts) <= set(list(last_cycle())[:4])


def test_workers_that_collect_different_tests_are_refused():
    write("test_d.py", "import os, pytest\n@pytest.mark.parametrize('i', [os.getpid()])\ndef test(i): pass\n")
    assert "collected different tests" in run("-n2 --retecs-all", status=4)


@with_and_without_xdist
@pytest.mark.parametrize("modules", ["together", "whole"])
def test_a_modules_fixture_is_set_up_once(modules, xdist):
    project()
    run(f"--retecs-modules {modules} --retecs-budget {0.4 if xdist else 0.8} {xdist}")
    started, set_up = taken("started"), taken("set-up")
    assert len(set_up) == len(set(set_up)) and 4 < len(started) < 12
    for module in set_up:
        own = [name for name in started if module in name]
        assert own == sorted(own) and (modules == "together" or len(own) == 4)
    assert set(last_cycle()) == {name.split("::")[0] if modules == "whole" else name for name in started}


def test_modules_can_be_mixed():
    project()
    run("--retecs-budget 0.8 --retecs-modules mixed")
    assert len(taken("set-up")) > 3


def test_a_crash_is_learned_by_the_next_run():
    project()
    write("tests/test_dies.py", "import os\ndef test_dies(): os.kill(os.getpid(), 9)\n")
    run("--retecs-all --retecs-always '*_a.py*'", status=None)
    started = taken("started")
    assert "test_dies was running, and counts as failed" in run("--retecs-all --collect-only")
    assert verdicts() == {name: int("dies" in name) for name in started}
    assert "abruptly" not in run("--retecs-all -k 'not dies'") and history()[-1]["cycle"] == "2"


def test_a_dead_worker_fails_its_test_and_the_rest_go_on():
    project()
    write("tests/test_dies.py", "import os\ndef test_dies(): os._exit(1)\n")
    run("--retecs-all -n2", status=1)
    assert len(verdicts()) == 13 and sum(verdicts().values()) == verdicts()["tests/test_dies.py::test_dies"] == 1


def test_ctrl_c_blames_no_test():
    write("test_i.py", "def test_a(): pass\ndef test_b(): raise KeyboardInterrupt\n")
    run("--retecs-time-limit 9 --retecs-always '*test_a'", status=2)
    assert verdicts() == {"test_i.py::test_a": 0} and not Path(JOURNAL).read_text()


def test_a_stored_journal_is_read_and_a_newer_one_is_left_alone():
    project()
    stored = (FORMATS / "pytest-journal-1.jsonl").read_text()
    write(JOURNAL, stored.replace('"version": 1', '"version": 2'))
    assert "newer version" in run("--retecs-all", status=4) and '"version": 2' in Path(JOURNAL).read_text()
    write(JOURNAL, stored + '["cut off')
    run("--retecs-all --collect-only")
    assert verdicts() == {"t.py::test_a": 0, "t.py::test_b": 1}


@pytest.mark.parametrize("flag", ["--collect-only", "--setup-only", "--setup-plan", "--fixtures"])
def test_looking_teaches_nothing(flag):
    write("test_o.py", OUTCOMES)
    run(f"--retecs-all {flag} -k 'skips or passes'")
    assert history() == []


def test_a_run_of_nothing_but_skips_is_not_green_if_tests_were_left_out():
    write("test_s.py", "import pytest\ndef test_skips(): pytest.skip()\ndef test_real(): pass\n")
    run("--retecs-time-limit 1 --retecs-always '*skips'", status=3)
    run("--retecs-time-limit 1 -k skips")


@with_and_without_xdist
@pytest.mark.parametrize("flags, message", [("--retecs-time-limit soon", "time-limit must be a time"),
                                            ("--retecs-all --retecs-args='--sed 2'", "--sed"),
                                            ("--retecs-all --retecs-state=pytest.ini", "cannot write in"),
                                            ("--retecs-all --retecs-state ../elsewhere", "with '='")])
def test_without_a_plan_no_test_runs(flags, message, xdist):
    project()
    log = run(f"{flags} {xdist}", status=4)
    assert message in log and "Traceback" not in log and not Path("started").exists()


def test_a_folder_in_use_is_refused():
    project()
    with open(write(JOURNAL, "")) as journal:
        fcntl.flock(journal, fcntl.LOCK_EX)
        assert "another pytest is using" in run("--retecs-all", status=4)


def test_results_that_cannot_be_learned_fail_the_run():
    write("test_d.py", "def test(): open('.retecs/agent.json', 'w').write('{')\n")
    assert "agent.json" in run("--retecs-all", status=3)


def test_tests_may_change_the_folder_and_the_environment():
    write("test_e.py", "import os\ndef test(): os.chdir('/'); os.environ.clear()\n")
    run("--retecs-all")
    assert verdicts() == {"test_e.py::test": 0}


def test_an_existing_folder_keeps_its_agent():
    project()
    output("plan", "--tests", "-", "--agent", "sorting", stdin="x\n")
    run("--retecs-all")
    assert document("run", ".retecs")["settings"]["agent"] == "sorting"


@unsanitized
@pytest.mark.skipif(bool(shutil.which("retecs", path=os.defpath)), reason="the system has a retecs")
def test_the_installed_plugin_finds_the_installed_program(tmp_path):
    project()
    make = f"make -C '{ROOT}' BUILD='{os.path.relpath(BUILD, ROOT)}' PREFIX='{tmp_path}/prefix'"
    shell(make + " install")
    paths = dict(PATH=f"{tmp_path}/bin:{os.defpath}", PYTHONPATH=f"{tmp_path}/prefix/share/retecs/python")
    assert "Learned cycle 1" in run("tests --retecs-all -n2", **paths)
    os.remove("prefix/bin/retecs")
    assert "not on PATH" in run("tests --retecs-all", status=4, **paths)


def test_max_wait_gives_every_test_its_turn():
    project(broken="a0")
    write("conftest.py", LOGGING + "import time\ndef pytest_runtest_call(): time.sleep(0.05)\n")
    ran = []
    for _ in range(8):
        run("--retecs-budget 0.5 --retecs-max-wait 4", status=None)
        ran.append(set(taken("started")))
    assert all(len(set().union(*ran[first:first + 4])) == 12 for first in range(5)) and min(map(len, ran)) < 12


def test_the_manual_has_every_flag():
    flags = set(re.findall(r"--retecs-[a-z-]+", run("--help")))
    assert len(flags) == 11 and flags == set(re.findall(r"--retecs-[a-z-]+", (ROOT / "docs/pytest.md").read_text()))
