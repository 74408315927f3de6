import os
import signal
import sys
from pathlib import Path

import pytest

# Rewriting the tests' assertions takes each worker seconds, so the result is kept in the build folder.
if "RETECS_BUILD" in os.environ:
    sys.pycache_prefix = str(Path(os.environ["RETECS_BUILD"], "pycache"))
    sys.dont_write_bytecode = False

# A shell has its background jobs ignore Ctrl-C, and the programs that the tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test starts in an empty folder, apart from the user's settings and locale."""
    monkeypatch.chdir(tmp_path)
    for name in ("NO_COLOR", "RETECS_THEME", "LC_ALL", "LC_CTYPE", "LINES", "COLUMNS", "ESCDELAY", "TMUX", "MAKEFLAGS", "MAKELEVEL"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("LANG", "C.UTF-8")
    # A sanitizer's report must not pass for the exit status of bad data.
    monkeypatch.setenv("ASAN_OPTIONS", "exitcode=99")
    monkeypatch.setenv("UBSAN_OPTIONS", "exitcode=99")


@pytest.fixture(autouse=True)
def own_python(request, monkeypatch):
    """The `python3` on the PATH may be a wrapper, such as pyenv's, that takes ten times as long to start."""
    makes_own_environments = request.node.path.parent.name == "slow"
    if not makes_own_environments:
        monkeypatch.setenv("RETECS_PYTHON", sys.executable)


@pytest.fixture
def real_data():
    if not os.environ.get("RETECS_DATA"):
        pytest.skip("RETECS_DATA does not name a folder of real histories")
    return Path(os.environ["RETECS_DATA"])


def pytest_xdist_auto_num_workers():
    """Many tests wait for a terminal, so two share a core."""
    return 2 * (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count())


def pytest_collection_modifyitems(items):
    """Tests in tmux mostly wait. They go first, so that others fill the cores meanwhile."""
    items.sort(key=lambda item: "tmux" not in item.fixturenames)


def pytest_collection_finish():
    """Modules that the tests write themselves must not be cached."""
    sys.pycache_prefix = None
    sys.dont_write_bytecode = True


def pytest_itemcollected(item):
    if item.path.parent.name == "slow":
        item.add_marker("slow")


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed, broken = (len(reporter.stats.get(kind, [])) for kind in ("passed", "failed", "error"))
        print(f"{passed} passed, {failed + broken} failed")
