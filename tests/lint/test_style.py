"""The check of the style speaks on packed code, and is silent on plain code."""

import subprocess
import sys

import pytest
from support import ROOT, write


def check(place):
    done = subprocess.run([sys.executable, "-B", ROOT / ".ci/style.py", place], capture_output=True, text=True)
    assert done.stderr == "" and done.returncode == bool(done.stdout)
    return done.stdout.splitlines()


def faults(code):
    write("src/a.c", f"/* A file\n * of two lines. */\n{code}\n")
    return check("src")


@pytest.mark.parametrize("code", [
    'if (!open(a) || !b)\n    return FAIL(error, "no");',
    'ok = FAIL_MEMORY(error);',
    'switch (a) {\ndefault:\n    return FAIL(error, "no");\n}',
    "const int x = a ? b : c;\nconst int y = d ? e : f;",
    "const pair both = {a ? b : c, d ? e : f};",
    "*(int *)place = a ? b : c;",
    'puts("a || FAIL(b) ? c ? d"); /* x || FAIL(y), and why? Why not? */',
    "#define CHECK(a) \\\n    ((a) || FAIL(error, NULL))",
])
def test_plain_code_passes(code):
    assert faults(code) == []


@pytest.mark.parametrize("code, wanted", [
    ('return ok || FAIL(error, "no");', "an error inside an expression"),
    ("return check(a) &&\n       FAIL_MEMORY(error);", "an error inside an expression"),
    ('return a ? load(a) : FAIL_USAGE(error, "no");', "an error inside an expression"),
    ("*(fits(a) ? &high : &low) = middle;", "the target of an assignment"),
    ("(a ? first : second)->count += 1;", "the target of an assignment"),
    ("return (is_header ? read_header : read_run)(row);", "the function of a call"),
    ("return a ? b : c ? d : e;", "a conditional within a conditional"),
    ("/* ---- Another subject. */", "a banner"),
])
def test_packed_code_is_named_with_its_line(code, wanted):
    (fault,) = faults(code)
    assert fault.startswith("src/a.c:3: ") and wanted in fault


def test_a_folder_without_c_is_no_success(tmp_path):
    assert "holds no C files" in check(tmp_path)[0]
