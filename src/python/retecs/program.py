"""Finds the program and the library, and runs the program while this process stays responsive."""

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
PREFIX = "retecs: "  # starts each of the program's messages
READ_SIZE = 1 << 16  # in bytes


class Error(Exception):
    """Bad data or bad settings. The message is the program's own."""


def find(name: str, installed: str) -> str:
    """Finds one of the project's binaries.

    Args:
        name: The file's name.
        installed: The folder, "bin" or "lib", in which `make install` puts it.

    Returns:
        Its path: in the wheel, under the prefix of `make install`, in a checkout, or else on PATH.

    Raises:
        Error: If it is in none of these.
    """
    in_wheel = HERE / "bin"
    in_prefix = HERE / "../../../.." / installed
    in_checkout = HERE / "../../../build"
    for folder in (in_wheel, in_prefix, in_checkout):
        path = folder / name
        if path.is_file():
            return str(path.resolve())

    found = shutil.which(name)
    if not found:
        raise Error(f"{name} was not found; install the package with pip, or run `make`")
    return found


def environment() -> dict[str, str]:
    """Returns the environment variables for the program.

    Agents in files get this Python by default, and with it the packages installed beside retecs.
    The wheel's descriptions of terminals are searched after the system's.
    """
    variables = {"RETECS_PYTHON": sys.executable, **os.environ}
    terminfo = HERE / "terminfo"
    if terminfo.is_dir():
        earlier_folders = variables.get("TERMINFO_DIRS", "")
        variables["TERMINFO_DIRS"] = f"{earlier_folders}:{terminfo}"
    return variables


def main() -> None:
    """The entry point of the `retecs` command. It replaces this process with the executable."""
    import signal

    # Python ignores SIGPIPE, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execve(find("retecs", "bin"), ["retecs", *sys.argv[1:]], environment())


def may_be_error(line: str) -> bool:
    """Returns whether a line is a message of the program's, and neither a note nor a warning."""
    return line.startswith(PREFIX) and not line.startswith((PREFIX + "note", PREFIX + "warning"))


class Messages:
    """Takes the program's standard error, and passes on notes and progress as they come.

    Attributes:
        held: The lines from the first that may be an error on. They are not passed on.
    """

    def __init__(self) -> None:
        self.decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self.rest = ""  # the start of a line that has not ended yet
        self.held = ""

    def add(self, data: bytes) -> None:
        """Takes the next bytes that the program wrote."""
        text = self.rest + self.decoder.decode(data)
        *lines, self.rest = text.split("\n")
        for line in lines:
            self.add_line(line)

        # Progress redraws one line after a carriage return, so it cannot wait for a line's end.
        progress, carriage_return, last = self.rest.rpartition("\r")
        if progress:
            print(progress, end=carriage_return, file=sys.stderr, flush=True)
            self.rest = carriage_return + last

    def add_line(self, line: str) -> None:
        """Holds back a whole line, or passes it on."""
        _, _, after_progress = line.rpartition("\r")
        if self.held or may_be_error(after_progress):
            self.held += after_progress + "\n"
        else:
            print(line, file=sys.stderr)


def open_errors() -> tuple[int, int]:
    """Returns the descriptors for reading and for writing the program's standard error.

    The program shows progress only to a terminal, so it gets one where a person is watching.
    """
    is_watched = "ipykernel" in sys.modules or sys.stderr.isatty()
    if not is_watched:
        return os.pipe()

    reading_end, writing_end = pty.openpty()
    tty.setraw(writing_end)
    return reading_end, writing_end


def read_some(descriptor: int) -> bytes:
    """Returns the next bytes from a pipe or a terminal, or no bytes at its end."""
    try:
        return os.read(descriptor, READ_SIZE)
    except OSError:  # a terminal ends with an error
        return b""


def read_until_end(
    selector: selectors.BaseSelector, takers: dict[int, Callable[[bytes], None]]
) -> None:
    """Reads descriptors until all have ended, and meanwhile serves whatever else is in a selector.

    Args:
        selector: Whatever it has already must have a function as its data, which is called when
            there is something to read.
        takers: For each descriptor, the function that takes its bytes. The dict ends up empty.
    """
    for descriptor in takers:
        selector.register(descriptor, selectors.EVENT_READ)

    while takers:
        for key, _ in selector.select():
            on_readable = key.data
            if on_readable:
                on_readable()
                continue

            data = read_some(key.fd)
            takers[key.fd](data)
            if not data:
                selector.unregister(key.fd)
                del takers[key.fd]


def read_output(
    process: subprocess.Popen[bytes],
    errors: int,
    messages: Messages,
    selector: selectors.BaseSelector,
) -> bytes:
    """Returns all that `process` prints, and gives `messages` what comes from `errors`.

    Any exception, such as that of Ctrl-C, kills the process.
    """
    chunks: list[bytes] = []
    with process:
        assert process.stdout
        try:
            read_until_end(selector, {process.stdout.fileno(): chunks.append, errors: messages.add})
        except BaseException:
            process.kill()
            raise
    return b"".join(chunks)


def call(
    words: Sequence[str], folder: str | None = None, serving: selectors.BaseSelector | None = None
) -> str:
    """Runs the program to its end. An exception, such as that of Ctrl-C, ends it at once.

    Args:
        words: Its arguments.
        folder: The folder in which it runs; by default the current one.
        serving: The selector of a `Server` whose objects the program uses. It is closed afterwards.

    Returns:
        Its standard output.

    Raises:
        Error: With the program's message, if it fails.
    """
    variables = environment()
    if serving:
        # An object may take as long as it likes, as when it has stopped in a debugger.
        variables.setdefault("RETECS_AGENT_TIMEOUT", "0")
    command = [find("retecs", "bin"), *words]
    messages = Messages()
    selector = serving or selectors.DefaultSelector()

    # The two descriptors are opened as files only so that `with` closes them.
    reading_end, writing_end = open_errors()
    with open(reading_end, "rb"), selector:
        with open(writing_end, "wb"):
            process = subprocess.Popen(
                command,
                cwd=folder,
                env=variables,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=writing_end,
            )
        printed = read_output(process, reading_end, messages, selector)

    if process.returncode:
        message = messages.held.removeprefix(PREFIX).rstrip()
        raise Error(message or f"the program ended with {process.returncode}")
    sys.stderr.write(messages.held)
    return printed.decode(errors="replace")
