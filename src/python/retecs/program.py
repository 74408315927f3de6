"""Finding the program and the library, and running the program while this process stays responsive."""

from __future__ import annotations

import codecs
import os
import pty
import selectors
import shutil
import subprocess
import sys
import tty
from collections.abc import Callable, Sequence
from pathlib import Path

HERE = Path(__file__).resolve().parent
PREFIX = "retecs: "


class Error(Exception):
    """Bad data or bad settings, in the program's words."""


def find(name: str, installed: str) -> str:
    """In a wheel, under the prefix of `make install`, or in a checkout."""
    for folder in HERE / "bin", HERE / "../../../.." / installed, HERE / "../../../build":
        if (folder / name).is_file():
            return str((folder / name).resolve())
    found = shutil.which(name)
    if not found:
        raise Error(f"{name} was not found; install the package with pip, or run `make`")
    return found


def environment() -> dict[str, str]:
    """Agents in files get this Python, and with it the packages that are installed beside retecs."""
    given = {"RETECS_PYTHON": sys.executable, **os.environ}
    if (HERE / "terminfo").is_dir():
        given["TERMINFO_DIRS"] = f"{given.get('TERMINFO_DIRS', '')}:{HERE / 'terminfo'}"
    return given


def main() -> None:
    """The command `retecs`."""
    import signal

    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that
    os.execve(find("retecs", "bin"), ["retecs", *sys.argv[1:]], environment())


class Messages:
    """Passes on notes and progress as they come, and holds back what may be the error."""

    def __init__(self) -> None:
        self.decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self.rest, self.held = "", ""

    def add(self, data: bytes) -> None:
        *lines, self.rest = (self.rest + self.decoder.decode(data)).split("\n")
        for line in lines:
            text = line.rpartition("\r")[2]
            if self.held or (text.startswith(PREFIX) and not text.startswith((PREFIX + "note", PREFIX + "warning"))):
                self.held += text + "\n"
            else:
                print(line, file=sys.stderr)
        progress, mark, last = self.rest.rpartition("\r")
        if progress:
            print(progress, end=mark, file=sys.stderr, flush=True)
            self.rest = mark + last


def open_errors() -> tuple[int, int]:
    """The program shows progress to a terminal, so it gets one where a person watches."""
    if not ("ipykernel" in sys.modules or sys.stderr.isatty()):
        return os.pipe()
    ours, theirs = pty.openpty()
    tty.setraw(theirs)
    return ours, theirs


def read_until_end(selector: selectors.BaseSelector, takers: dict[int, Callable[[bytes], None]]) -> None:
    """Whatever else is in the selector has its handler as its data."""
    for descriptor in takers:
        selector.register(descriptor, selectors.EVENT_READ)
    while takers:
        for key, _ in selector.select():
            if key.data:
                key.data()
                continue
            try:
                data = os.read(key.fd, 1 << 16)
            except OSError:  # how a terminal ends
                data = b""
            takers[key.fd](data)
            if not data:
                selector.unregister(key.fd)
                del takers[key.fd]


def call(words: Sequence[str], folder: str | None = None, serving: selectors.BaseSelector | None = None) -> str:
    """The program's output. An exception, such as Ctrl-C's, ends it."""
    given = {"RETECS_AGENT_TIMEOUT": "0", **environment()} if serving else environment()
    command = [find("retecs", "bin"), *words]
    chunks: list[bytes] = []
    messages = Messages()
    ours, theirs = open_errors()
    with open(ours, "rb"), serving or selectors.DefaultSelector() as selector:
        with open(theirs, "wb"):
            process = subprocess.Popen(
                command, cwd=folder, env=given, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=theirs
            )
        with process:
            assert process.stdout
            try:
                read_until_end(selector, {process.stdout.fileno(): chunks.append, ours: messages.add})
            except BaseException:
                process.kill()
                raise
    if process.returncode:
        raise Error(messages.held.removeprefix(PREFIX).rstrip() or f"the program ended with {process.returncode}")
    sys.stderr.write(messages.held)
    return b"".join(chunks).decode(errors="replace")
