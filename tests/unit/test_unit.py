"""The cmocka tests, each counted by itself."""

import subprocess

import pytest
from support import BUILD

PROGRAM = BUILD / "unit-tests"


@pytest.mark.parametrize("name", subprocess.check_output([PROGRAM, "--list"], text=True).split())
def test_unit(name):
    done = subprocess.run([PROGRAM, name], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert done.returncode == 0, done.stdout
    if "SKIPPED" in done.stdout:
        pytest.skip("this processor cannot run it")
