"""Where the flags that write put their bytes: descriptors, links and other people's files."""

import os
import subprocess
from pathlib import Path

import pytest
from support import RETECS, call, output, refusal, write

COMPARE = "compare sample:shift --agent sorting --runs 2 --jobs 1"
TRACE = "run sample:shift --agent sorting --trace"
WRITERS = [
    TRACE,
    "run sample:shift --agent ucb --save-agent",
    f"{COMPARE} --raw",
    f"{COMPARE} --report",
    "import report.xml --output",
    "sample:shift --screenshot",
]
writers = pytest.mark.parametrize("command", WRITERS, ids=lambda command: command.split()[-1])


@pytest.fixture(autouse=True)
def report():
    write("report.xml", '<testsuite><testcase name="a" time="1"/></testsuite>')


def shell(script):
    subprocess.run(["sh", "-ec", script, RETECS], check=True, capture_output=True)


@writers
@pytest.mark.parametrize(
    "path, number", [("/dev/stderr", 2), ("/dev/fd/7", 7), ("/proc/self/fd/7", 7), ("link", 7), ("folder/7", 7)]
)
def test_a_descriptor_keeps_its_file_and_its_place(command, path, number):
    if path.startswith("/proc") and not os.path.isdir("/proc/self/fd"):
        pytest.skip("there is no /proc")
    os.symlink("/dev/fd", "folder")
    os.symlink("folder/7", "link")
    write("log", "old\n")
    for redirection, kept in (">>", "old\n"), (">", ""):
        mark = f"echo mark >&{number}"
        shell(f'exec {number}{redirection}log; {mark}; "$0" {command} {path}; {mark}')
        text = Path("log").read_text()
        assert text.startswith(kept + "mark\n") and text.endswith("\nmark\n") and len(text) > 40


@pytest.mark.parametrize("command", [TRACE, f"{COMPARE} --raw"])
@pytest.mark.parametrize("path", ["/dev/stdout", "/dev/fd/1"])
def test_standard_output_is_the_same_in_a_file_as_in_a_pipe(command, path):
    shell(f'"$0" {command} {path} >file')
    assert Path("file").read_text() == output(*command.split(), path)
    assert Path("file").read_text().startswith(output(*command.split(), "-"))


@writers
def test_a_descriptor_that_cannot_be_written_is_refused(command):
    for path in "/dev/fd/99", "/dev/stdin":
        assert f"cannot write {path}: Bad file descriptor" in refusal(*command.split(), path)


@writers
def test_dangling_links_are_followed(command):
    os.mkdir("sub")
    os.symlink("sub/second", "first")
    os.symlink("target", "sub/second")
    call(*command.split(), "first")
    assert os.path.islink("first") and os.path.islink("sub/second") and Path("sub/target").read_text()


def test_a_circle_of_links_is_refused():
    os.symlink("circle", "circle")
    assert "cannot write circle" in refusal(*TRACE.split(), "circle")
    assert os.path.islink("circle")


def test_an_overwrite_keeps_owner_group_and_mode():
    owner, group = (1234, 5678) if os.geteuid() == 0 else (os.geteuid(), max(os.getgroups() + [os.getegid()]))
    os.chown(write("theirs", "old"), owner, group)
    os.chmod("theirs", 0o640)
    call(*TRACE.split(), "theirs")
    status = os.stat("theirs")
    assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (owner, group, 0o640)
    assert Path("theirs").read_text() == output(*TRACE.split(), "-")
