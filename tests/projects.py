"""Small projects under test, and running pytest on them as their CI would."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import BUILD, ROOT, rows_of, write

OTHER_PYTHONS = os.environ.get("RETECS_PYTESTS", "").split()


@pytest.fixture(autouse=True, params=[sys.executable, *OTHER_PYTHONS], ids=lambda path: Path(path).parts[-3])
def each_pytest(request, monkeypatch):
    """A module that imports this runs under the pytest of each Python that RETECS_PYTESTS names too."""
    monkeypatch.setenv("PROJECT_PYTHON", request.param)


def python():
    return os.environ.get("PROJECT_PYTHON", sys.executable)


def needs(module):
    if subprocess.run([python(), "-c", f"import {module}"], capture_output=True).returncode:
        pytest.skip(f"this Python lacks {module}")


def environment():
    """With `retecs` and `pytest` on the path and the plugin importable, apart from the pytest that runs this suite."""
    script = Path(write("bin/pytest", f'#!/bin/sh\nexec {python()} -B -m pytest -p no:cacheprovider "$@"\n'))
    script.chmod(0o755)
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    path = f"{BUILD}:{script.parent.resolve()}:{os.environ['PATH']}"
    return {**inherited, "PATH": path, "PYTHONPATH": str(ROOT / "src/python"), "COLUMNS": "200"}


def shell(script, status=0, **variables):
    """Standard output and error, as one log."""
    done = subprocess.run(["bash", "-c", script], env={**environment(), **variables}, text=True, timeout=300,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert status in (None, done.returncode), done.stdout
    return done


def run(flags, status=0, **variables):
    return shell(f"pytest -p retecs_pytest {flags}", status, **variables).stdout


def history():
    return rows_of(Path(".retecs/history.csv").read_text())


def last_cycle():
    """The rows of the tests that ran, by name, in their order."""
    rows = history()
    ran = [row for row in rows if row["cycle"] == rows[-1]["cycle"] and row["verdict"] in ("0", "1")]
    return {row["test"]: row for row in sorted(ran, key=lambda row: int(row["rank"]))}


def verdicts():
    return {name: int(row["verdict"]) for name, row in last_cycle().items()}
