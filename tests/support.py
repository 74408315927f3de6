"""Running the program as a user would."""

import csv
import io
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("RETECS_BUILD", ROOT / "build"))
RETECS = str(BUILD / "retecs")
FORMATS = ROOT / "tests" / "formats"
CASES = ROOT / "tests" / "cases"
AGENTS = ["network", "tableau", "ranker", "ucb", "frrmab", "sorting", "weighting", "random", "oracle"]

unsanitized = pytest.mark.skipif(bool(os.environ.get("RETECS_SANITIZED")), reason="it needs the ordinary build")


def call(*args, stdin=b"", status=0, **options):
    stdin = stdin.encode() if isinstance(stdin, str) else stdin
    done = subprocess.run([RETECS, *map(str, args)], input=stdin, capture_output=True, timeout=600, **options)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert done.returncode == status or (status is None and done.returncode in (1, 2)), done.stderr
    return done


def output(*args, **options):
    return call(*args, **options).stdout


def refusal(*args, status=1, **options):
    """The message of a command that must fail without printing a result."""
    done = call(*args, status=status, **options)
    assert done.stdout == ""
    return done.stderr


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def table(*args, **options):
    return rows_of(output(*args, "--format", "csv", **options))


def document(*args, **options):
    return json.loads(output(*args, "--format", "json", **options))


def trace(*args, cycle=None, **options):
    rows = rows_of(output("run", *args, "--trace", "-", **options))
    return [row for row in rows if cycle is None or row["cycle"] == str(cycle)]


def screen(*args, keys="", size="80x24", **options):
    return output(*args, "--keys", keys, "--size", size, "--screenshot", "-", **options)


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def suite(*cases, name="s"):
    return f'<testsuite name="{name}">{"".join(cases)}</testsuite>'


def case(name="t", inside="", **attributes):
    written = " ".join(f'{key}="{value}"' for key, value in {"classname": "C", "time": "1", **attributes}.items() if value is not None)
    return f'<testcase name="{name}" {written}>{inside}</testcase>'


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}
