"""The recipes of docs/recipes.md, run as they stand but for a limit that suits a toy project."""

import os
import re
import shutil
from pathlib import Path

import pytest
from projects import history, last_cycle, shell, verdicts
from support import ROOT, document, write

needs_go = pytest.mark.skipif(not (shutil.which("go") and shutil.which("gotestsum")), reason="it needs gotestsum")
needs_jest = pytest.mark.skipif(not os.environ.get("RETECS_NODE_MODULES"), reason="RETECS_NODE_MODULES is not set")

SKIPS = """
import os, pytest, time
@pytest.mark.parametrize('i', range(15))
def test_real(i):
    time.sleep(.1)
    assert not os.path.exists('broken')
@pytest.mark.skip(reason='Windows only')
@pytest.mark.parametrize('i', range(12))
def test_windows(i): pytest.skip()
"""

CTEST_FIXTURES = """
add_test(NAME db_setup COMMAND sleep 0.3)
add_test(NAME q1 COMMAND true)
add_test(NAME q2 COMMAND true)
add_test(NAME missing_exe COMMAND /nonexistent/prog)
add_test(NAME off COMMAND true)
add_test(NAME "with space" COMMAND false)
set_tests_properties(db_setup PROPERTIES FIXTURES_SETUP db)
set_tests_properties(q1 q2 PROPERTIES FIXTURES_REQUIRED db)
set_tests_properties(off PROPERTIES DISABLED TRUE)
"""


def run_recipe(runner, limit, status=None):
    page = (ROOT / "docs/recipes.md").read_text()
    recipe = re.search(rf"## {runner}\n.*?```bash\n(.*?)```", page, re.S).group(1)
    assert "time-limit 10m" in recipe and "max-wait 20" in recipe
    return shell(recipe.replace("time-limit 10m", limit), status)


def toy_pytest():
    write("tests/test_toy.py", """
import time, pytest
def teardown_function(): time.sleep(0.1)
def test_broken(): assert False
@pytest.mark.parametrize("word", ["a b", "x.y", "1,2", "c::d"])
def test_word(word): pass
class TestGroup:
    def test_inside(self): time.sleep(0.1)
""")


def cmake_project(tests):
    write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.21)\nproject(toy NONE)\nenable_testing()\n" + tests)
    shell("cmake -B build")


def toy_ctest():
    line = 'add_test(NAME "{}" COMMAND sh -c "sleep 0.1; exit {:d}")\n'.format
    write("inner/CMakeLists.txt", line("broken", 1) + line("e", 0))
    cmake_project("".join(line(name, 0) for name in ["a", "a.b", "a+", "c_d"]) + "add_subdirectory(inner)")


def toy_go():
    write("go.mod", "module example.com/toy\ngo 1.19\n")
    write("untested/untested.go", "package untested\n")
    for name in ["a", "a/b", "ab", "c", "broken", "e"]:
        write(f"{name}/toy_test.go", """package toy
import ("testing"; "time")
func TestSame(t *testing.T) { t.Run("sub", func(t *testing.T) { time.Sleep(100 * time.Millisecond); %s }) }
func TestOff(t *testing.T) { t.Skip() }
""" % ("t.Fail()" if name == "broken" else ""))


def toy_jest():
    write("package.json", "{}")
    os.symlink(os.environ["RETECS_NODE_MODULES"], "node_modules")
    for name in ["a", "sub/a", "with space", "[id]", "broken", "é"]:
        write(f"src/{name}.test.js", """
test('same', async () => { await new Promise(done => setTimeout(done, 100)); expect(%d).toBe(0); });
test.skip('off', () => {});
""" % (name == "broken"))


RUNNERS = [("pytest", toy_pytest), ("ctest", toy_ctest), pytest.param("Go", toy_go, marks=needs_go),
           pytest.param("jest", toy_jest, marks=needs_jest)]


@pytest.mark.parametrize("runner, make_project", RUNNERS)
def test_a_recipe_learns_to_run_the_broken_test_first(runner, make_project):
    make_project()
    for _ in range(6):
        done = run_recipe(runner, "budget 0.7")
        assert "Learned cycle" in done.stdout and not re.search("no result|matche[sd] no", done.stdout), done.stdout
        assert (done.returncode != 0) == any("broken" in name for name in last_cycle())
        assert all(failed == ("broken" in name) for name, failed in verdicts().items())
    assert "broken" in list(last_cycle())[0] and len(last_cycle()) < 6
    assert len({row["test"] for row in history()}) == 6
    assert document("run", ".retecs")["summary"]["cycles"] == 6


@pytest.mark.parametrize("runner, make_project", RUNNERS)
def test_a_recipe_runs_one_test_when_none_fits(runner, make_project):
    make_project()
    run_recipe(runner, "time-limit 0.001")
    assert len(last_cycle()) == 1


def test_marked_skips_do_not_stand_in_for_a_test_that_does_not_fit():
    write("test_skips.py", SKIPS)
    write("broken", "")
    run_recipe("pytest", "time-limit 0.001", status=1)


def test_ctest_is_not_green_on_nothing_but_skips():
    cmake_project("add_test(NAME s COMMAND false)\nset_tests_properties(s PROPERTIES SKIP_RETURN_CODE 1)\n")
    assert "no planned test ran" in run_recipe("ctest", "time-limit 10", status=1).stdout


@pytest.mark.parametrize("marked", [True, False])
def test_skipped_tests_never_crowd_out_the_real_ones(marked):
    write("test_skips.py", SKIPS if marked else SKIPS.replace("@pytest.mark.skip", "#"))
    if not marked:  # until it has run, such a skip cannot be told from a test
        shell("pytest -p retecs_pytest --retecs-all")
    for _ in range(8):
        run_recipe("pytest", "time-limit 1.1", status=0)
        rows = history()
        plan = [row for row in rows if row["cycle"] == rows[-1]["cycle"]]
        used = sum(float(row["planned_duration"]) for row in plan if row["rank"])
        real = sum(float(row["planned_duration"]) for row in plan if row["rank"] and "test_real" in row["test"])
        assert all(used + float(row["planned_duration"]) > 1.1 for row in plan if not row["rank"]), plan
        assert real > used / 2
    write("broken", "")
    run_recipe("pytest", "time-limit 1.1", status=1)
    assert {failed for name, failed in verdicts().items() if "test_real" in name} == {1}


def test_ctest_fixtures_and_disabled_tests_leave_no_phantoms():
    cmake_project(CTEST_FIXTURES)
    for _ in range(3):
        done = run_recipe("ctest", "time-limit 10", status=8)
        assert verdicts() == {"db_setup": 0, "q1": 0, "q2": 0, "missing_exe": 1, "with space": 1}
        assert len(re.findall(r"Start +\d+: db_setup", done.stdout)) == 1
    assert len(history()) == 15


def test_ctest_runs_the_plan_in_order_and_is_itself_again_afterwards():
    toy_ctest()
    before = re.findall(r"Start +\d+: (.*)", shell("ctest --test-dir build", status=8).stdout)
    for _ in range(3):
        started = re.findall(r"Start +\d+: (.*)", run_recipe("ctest", "budget 0.7").stdout)
        assert started == Path("todo.txt").read_text().splitlines()
    assert re.findall(r"Start +\d+: (.*)", shell("ctest --test-dir build", status=8).stdout) == before


@needs_go
def test_go_packages_that_do_not_compile_or_that_crash_have_failed():
    toy_go()
    write("c/bad.go", "package toy\nvar x int = y\n")
    write("e/exit_test.go", 'package toy\nimport ("os"; "testing")\nfunc TestMain(m *testing.M) { os.Exit(3) }\n')
    write("ab/panic_test.go", 'package toy\nimport "testing"\nfunc TestPanic(t *testing.T) { panic(1) }\n')
    assert run_recipe("Go", "budget 1").returncode != 0
    expected = {"a": 0, "a/b": 0, "ab": 1, "c": 1, "broken": 1, "e": 1}
    assert verdicts() == {f"example.com/toy/{name}": failed for name, failed in expected.items()}


@needs_jest
def test_jest_runs_the_plan_in_order_and_a_file_that_does_not_load_has_failed():
    toy_jest()
    write("src/a.test.js", "require('./gone');")
    done = run_recipe("jest", "budget 1", status=1)
    started = re.findall(r"^(?:PASS|FAIL) (.*\.js)", done.stdout, re.M)
    assert started[:6] == Path("todo.txt").read_text().splitlines()
    assert {name for name, failed in verdicts().items() if failed} == {"src/a.test.js", "src/broken.test.js"}
    assert len(verdicts()) == 6
