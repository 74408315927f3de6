"""The plugin never changes a suite's verdict: known failures, the order that tests need, true times, and patching."""

import json
import re
import shutil
from pathlib import Path

import pytest
from projects import each_pytest, last_cycle, needs, run, verdicts  # noqa: F401
from support import CASES, FORMATS, write

HINT = "run again with --retecs-all --retecs-keep-order"
with_and_without_xdist = pytest.mark.parametrize("xdist", ["", "-n2"])


def start(name):
    shutil.copytree(CASES / "pytest" / name, ".", dirs_exist_ok=True)
    return run("--retecs-all")


def order_of(log):
    return re.findall(r"^(\S+::\S+) (?:PASSED|FAILED)", log, re.M)


@with_and_without_xdist
def test_a_test_is_never_skipped_for_want_of_its_prerequisite(xdist):
    needs("pytest_dependency")
    start("dependency")
    for flags in "--retecs-all", "--retecs-all --retecs-modules mixed", "--retecs-time-limit 0.1":
        assert " skipped" not in run(f"{flags} {xdist}", status=1, BROKEN="1")
        assert verdicts()["test_flow.py::test_read"] == 1 and verdicts()["test_flow.py::test_create"] == 0


def test_a_prerequisite_in_another_module_is_taken_and_runs_first():
    needs("pytest_dependency")
    write("test_a.py", "import pytest\n@pytest.mark.dependency(name='db')\ndef test_db(): pass\n")
    write("test_b.py", "import pytest\n@pytest.mark.dependency(depends=['db'], scope='session')\n"
          "def test_use(): assert False\n")
    for flags in "--retecs-all", "--retecs-all", "--retecs-all -n2", "--retecs-time-limit 0.00001":
        assert "1 failed, 1 passed" in run(flags, status=1)


def test_a_failure_that_takes_too_long_stays_red():
    start("slow-failure")
    for _ in range(3):
        assert "1 failed, 3 passed" in run("--retecs-time-limit 1", status=1, BROKEN="1")
    assert "4 passed" in run("--retecs-time-limit 1")


def test_a_sessions_fixture_is_billed_to_no_test():
    start("session-fixture")
    for _ in range(2):
        assert "1 failed, 5 passed" in run("--retecs-time-limit 1", status=1, BROKEN="1")
    assert max(float(row["duration"]) for row in last_cycle().values()) < 1.2


@pytest.mark.parametrize("modules", ["together", "mixed"])
def test_marked_order_is_kept_after_a_failure(modules):
    needs("pytest_order")
    start("order-marks")
    run(f"--retecs-all --retecs-modules {modules}", status=1, BROKEN="1")
    assert "2 passed" in run(f"--retecs-all --retecs-modules {modules}")


def test_the_order_of_another_plugin_is_kept():
    write("conftest.py", "def pytest_collection_modifyitems(items): items.reverse()\n")
    for name in "abc":
        write(f"test_{name}.py", f"def test_1(): assert {name != 'a'}\ndef test_2(): pass\n")
    imposed = order_of(run("-v", status=1))
    for _ in range(3):
        log = run("-v --retecs-all", status=1)
        assert order_of(log) == imposed and len(imposed) == 6 and HINT not in log


def test_a_failure_in_a_changed_order_says_how_to_check_it():
    write("test_a.py", "import os\ndef test(): os.environ['READY'] = '1'\n")
    write("test_b.py", "import os\ndef test(): assert os.environ.get('READY')\n")
    assert run("--retecs-all --retecs-always '*b.py*'", status=1).count(HINT) == 1
    log = run("-v --retecs-all --retecs-keep-order")
    assert order_of(log) == ["test_a.py::test", "test_b.py::test"] and HINT not in log


def test_a_modules_fixture_is_counted_once():
    assert "SETUPS 4" in start("module-fixture")
    log = run("--retecs-time-limit 2.5")
    assert "SETUPS 4" in log and "40 passed" in log
    assert "SETUPS 1" in run("--retecs-time-limit 0.55")


def test_stored_setups_are_read_and_newer_ones_are_left_alone():
    start("module-fixture")
    stored = (FORMATS / "pytest-setups-1.json").read_text()
    write(".retecs/pytest-setups.json", stored.replace('"version": 1', '"version": 2'))
    assert "newer version" in run("--retecs-all", status=4)
    write(".retecs/pytest-setups.json", stored)
    log = run("--retecs-time-limit 30")
    assert set(re.findall(r"'(\S+)::.* with what it needs longer than", log)) == {"test_b.py"}, log


def test_a_folder_of_the_first_release_goes_on():
    shutil.copytree(FORMATS / "state-v1", ".retecs")
    write("test_a.py", "def test(): pass\n")
    assert "Learned cycle 3" in run("--retecs-all")


@with_and_without_xdist
@pytest.mark.parametrize("patch", [
    "json.dumps = json.loads = None", "os.write = os.open = subprocess.run = subprocess.Popen = None",
    "time.time = time.perf_counter = time.monotonic = lambda: 4e9", "signal.signal(signal.SIGCHLD, signal.SIG_IGN)"])
def test_patches_do_not_disturb_it(patch, xdist):
    write("test_p.py", "import json, os, signal, subprocess, time\n"
          f"def test_a(request):\n    kept = [(m, dict(vars(m))) for m in (json, os, subprocess, time)]\n    {patch}\n"
          "    request.config.add_cleanup(lambda: [vars(m).update(was) for m, was in kept])\ndef test_b(): pass\n")
    run(f"--retecs-all {xdist}")
    assert list(verdicts().values()) == [0, 0] and all(float(row["duration"]) < 60 for row in last_cycle().values())


def test_a_patch_for_one_test_does_not_damage_the_journal():
    assert "Learned cycle 1" in start("patched-json")


def test_a_frozen_clock_gives_no_false_duration():
    needs("freezegun")
    write("test_f.py", "import freezegun, pytest, time\n@pytest.fixture(scope='module')\ndef frozen():\n"
          "    with freezegun.freeze_time('2040-01-01'): yield\ndef test(frozen): time.sleep(0.2)\n")
    run("--retecs-all")
    assert 0.2 <= float(last_cycle()["test_f.py::test"]["duration"]) < 60
    setups = json.loads(Path(".retecs/pytest-setups.json").read_text())["setups"]
    assert setups and all(0 <= seconds < 60 for seconds, _ in setups.values())


def test_a_child_that_lives_on_holds_no_lock():
    start("forked-child")
    assert "Learned cycle 2" in run("--retecs-all")


def test_a_child_that_runs_on_through_pytest_teaches_nothing():
    write("test_f.py", "import os\ndef test_a():\n    if os.fork(): os.wait()\n    else: assert False\n"
          "def test_b(): pass\n")
    run("--retecs-all")
    assert verdicts() == {"test_f.py::test_a": 0, "test_f.py::test_b": 0}


@pytest.mark.parametrize("dist", ["loadfile", "loadscope"])
def test_xdist_starts_with_the_failing_module_though_it_is_the_smallest(dist):
    for name, count in ("a", 5), ("b", 4), ("c", 3), ("d", 2), ("z", 1):
        write(f"test_{name}.py", "".join(f"def test_{i}(): assert {name != 'z'}\n" for i in range(count)))
    run("--retecs-all", status=1)
    log = run(f"-v -n1 --dist {dist} --retecs-all", status=1)
    assert re.search(r"\[gw0\] .* (?:PASSED|FAILED) (\S+)", log).group(1) == "test_z.py::test_0"
