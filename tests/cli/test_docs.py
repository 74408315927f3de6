"""The manual against the product: the recipes run, and the reference is whole."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import BUILD, ROOT, document, output, rows_of, write

COMMANDS = "explore run diagnose compare paper inspect generate import plan learn prune".split()


def run_recipe(runner):
    """Runs the recipe of docs/ci.md as it stands, but for a time limit that suits the toy project."""
    recipe = re.search(rf"## {runner}\n.*?```bash\n(.*?)```", (ROOT / "docs/ci.md").read_text(), re.S).group(1)
    write("bin/pytest", f'#!/bin/sh\nexec {sys.executable} -B -m pytest -p no:cacheprovider "$@"\n')
    os.chmod("bin/pytest", 0o755)
    recipe = recipe.replace("--time-limit 10m", "--budget 0.7")
    done = subprocess.run(["bash", "-c", recipe], env={**os.environ, "PATH": f"{BUILD}:{Path('bin').resolve()}:{os.environ['PATH']}"}, capture_output=True, text=True)
    assert "Learned cycle" in done.stdout and "no result" not in done.stdout and "matches no" not in done.stderr, done.stdout + done.stderr
    todo = Path("todo.txt").read_text().splitlines()
    assert (done.returncode != 0) == any("broken" in name for name in todo)
    return todo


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


def toy_ctest():
    tests = "".join(f'add_test(NAME "{name}" COMMAND sh -c "sleep 0.1; exit {int(name == "broken")}")\n' for name in ["a", "a.b", "a+", "c_d", "broken", "e"])
    write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.21)\nproject(toy NONE)\nenable_testing()\n" + tests)
    subprocess.run(["cmake", "-B", "build"], check=True, capture_output=True)


@pytest.mark.parametrize("runner, make_project", [("pytest", toy_pytest), ("ctest", toy_ctest)])
def test_a_recipe_learns_to_run_the_broken_test_first(runner, make_project):
    make_project()
    plans = [run_recipe(runner) for _ in range(6)]
    assert "broken" in plans[-1][0] and len(plans[-1]) < 6
    assert len({row["test"] for row in rows_of(Path(".retecs/history.csv").read_text())}) == 6
    assert document("run", ".retecs")["summary"]["cycles"] == 6


@pytest.mark.parametrize("command", COMMANDS)
def test_the_man_page_has_every_flag(command):
    page = (ROOT / "docs/retecs.1").read_text().replace("\\-", "-")
    for flag in re.findall(r"^  (--[a-z0-9-]+)", output(command, "--help"), re.M):
        assert re.search(flag + r"(?![a-z-])", page), flag


def test_every_reward_variable_is_documented():
    page = (ROOT / "docs/rewards.md").read_text()
    shown = output("--keys", "r", "--size", "160x48", "--screenshot", "-")
    names = re.findall(r"││([a-z_]+) ", shown)
    assert len(names) == 18 and all(f"`{name}`" in page for name in names)


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), ROOT / "datasets/README.md"]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
