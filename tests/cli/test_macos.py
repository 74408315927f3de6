"""The commands that the build would run on macOS, seen through mocks. Whether they work there is untested."""

import os
import subprocess
from pathlib import Path

import pytest
from support import ROOT, unsanitized, write

pytestmark = unsanitized


@pytest.fixture(autouse=True)
def mock_macos(own_folder, monkeypatch):
    brew = 'case $1 in --prefix) echo /mock/brew ;; list) [ "$3" != libcsv ] ;; *) echo "brew $*" ;; esac'
    for name, text in {"bin/uname": "echo Darwin", "bin/brew": brew, ".venv/bin/python3": 'echo "python $*"'}.items():
        write(name, f"#!/bin/sh\n{text}\n")
        os.chmod(name, 0o755)
    monkeypatch.setenv("PATH", f"{Path('bin').resolve()}:{os.environ['PATH']}")


def test_setup_asks_homebrew_for_what_is_missing():
    building, testing = (subprocess.check_output(["sh", ROOT / ".ci/setup", to], text=True) for to in ("run", "test"))
    assert building == "Installing: libcsv\nbrew install libcsv\n"
    assert testing == building + "python -m pip install --quiet pytest pytest-xdist\n"


@pytest.mark.slow
def test_the_makefile_uses_no_tool_or_flag_of_gnu_alone(tmp_path):
    planned = subprocess.check_output(["make", "-n", "-C", ROOT, f"BUILD={tmp_path}", "install", "dist", "lint"],
                                      text=True)
    for wanted in "-dynamiclib", "libretecs.0.dylib", "-liconv", "-I/mock/brew/include", "-D_DARWIN_C_SOURCE":
        assert wanted in planned
    for unwanted in "objcopy", "-soname", "libretecs.so", "--transform", "musl-gcc", "_GNU_SOURCE":
        assert unwanted not in planned
