"""A pytest plugin that lets retecs choose and order the tests, and teaches it their results.

    pytest -p retecs_pytest --retecs-time-limit 10m

It is one file, and needs only pytest and the program `retecs`. docs/pytest.md is the manual.

After the options, the file has these parts, in this order:

- `Real` and `Program` reach the system and the program, whatever the tests have patched.
- `Prerequisites`, `Suite` and `Listing` describe the collected tests to `retecs plan`.
- `Chooser` deselects and orders the tests, and `xdist_scheduler` deals them to xdist's workers.
- `Stopwatch` times the tests, and `Journal` keeps their results until they are learned.
- `Cycle` leads the whole run from pytest's main process.
"""

from __future__ import annotations

import fcntl
import json
import os
import shlex
import shutil
import subprocess
import tempfile
import time
from collections.abc import Generator, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import pytest

# The plugin's files in the state folder, and what each starts with.
JOURNAL = "pytest-running.jsonl"
JOURNAL_HEADER = {"format": "retecs-pytest-journal", "version": 1}
SETUPS = "pytest-setups.json"
SETUPS_HEADER = {"format": "retecs-pytest-setups", "version": 1}

# Where a test's several reports differ, the verdict that is later in this list wins.
VERDICTS = ("unknown", "skipped", "passed", "failed")

# The flags of `retecs plan` that pytest takes as --retecs-FLAG, with their value's name and help.
PLAN_FLAGS = {
    "time-limit": ("TIME", "run the tests that fit in this time, such as 10m"),
    "budget": ("SHARE", "run the tests that fit in this share of the suite's time"),
    "max-wait": ("N", "run every test at least every N cycles"),
    "always": ("GLOB", "run matching tests first, whether they fit or not; may be repeated"),
    "agent": ("NAME", "who gives the priorities (default for a new state: ranker)"),
}
# The flags of `retecs plan` that may choose the agent.
AGENT_FLAGS = ("--agent", "--load-agent", "--config", "--preset")

READ_SIZE = 1 << 20  # in bytes
ROUNDING_ERROR = 1e-6  # how far below zero a true duration can come out, in seconds

Hook = Generator[None, Any, None]


class RetecsError(Exception):
    """A failure to plan or to learn, with the whole message for the user."""


def pytest_addoption(parser: pytest.Parser) -> None:
    """Adds the plugin's flags to pytest's parser."""
    group = parser.getgroup("retecs", "choosing and ordering tests with retecs")
    for flag, (metavar, text) in PLAN_FLAGS.items():
        group.addoption(f"--retecs-{flag}", action="append", default=[], metavar=metavar, help=text)
    group.addoption(
        "--retecs-all",
        action="store_true",
        help="run every test, the likeliest to fail first; overrides a limit",
    )
    group.addoption(
        "--retecs-modules",
        choices=("together", "whole", "mixed"),
        default="together",
        help="run a module's chosen tests in one stretch (default), choose only whole modules, "
        "or mix modules freely",
    )
    group.addoption(
        "--retecs-keep-order",
        action="store_true",
        help="choose tests, but leave their order as it is",
    )
    group.addoption(
        "--retecs-since",
        metavar="COMMIT",
        help="favour the tests of files that have changed since this git commit",
    )
    group.addoption(
        "--retecs-state",
        default=".retecs",
        metavar="DIR",
        help="the state folder, from the rootdir (default .retecs)",
    )
    group.addoption(
        "--retecs-args", default="", metavar="FLAGS", help="more flags for `retecs plan`"
    )


def pytest_configure(config: pytest.Config) -> None:
    """Registers the plugin's parts with `config`, if one of its flags asks for them."""
    option = config.option
    is_wanted = option.retecs_time_limit or option.retecs_budget or option.retecs_all
    if not is_wanted or option.help:
        return

    config.pluginmanager.register(Stopwatch())
    if hasattr(config, "workerinput"):
        configure_worker(config, config.workerinput["retecs"])
    else:
        configure_main_process(config)


def configure_worker(config: pytest.Config, given: dict[str, Any]) -> None:
    """Sets up a worker of xdist with what `Cycle.pytest_configure_node` has given it."""
    program = Program(config, given["scratch"])
    chooser = Chooser(program, given["workers"])
    config.pluginmanager.register(Worker(chooser))


def configure_main_process(config: pytest.Config) -> None:
    """Makes the scratch folder, and registers the `Cycle` with `config`."""
    program = Program(config, tempfile.mkdtemp(prefix="retecs-"))
    config.add_cleanup(program.clean_up)
    if config.option.retecs_since:
        changed = changed_files(config.option.retecs_since, config.rootpath)
        Path(program.scratch, "changed").write_bytes(changed)

    # pytest picks its rootdir before it knows these flags, and so it takes a separate word that
    # names a folder for a test path.
    invocation = config.invocation_params
    state_is_below = invocation.dir in Path(program.state).parents
    if "--retecs-state" in invocation.args and not state_is_below:
        raise pytest.UsageError(
            "retecs: write --retecs-state=DIR with '=', or pytest may move its rootdir to DIR"
        )
    config.pluginmanager.register(Cycle(config, program))


class Real:
    """The system's functions, as they were before any test ran.

    Tests patch the standard library and the clock, and some never undo that. So once tests are
    imported, the plugin calls only these. They are all written in C, so they call nothing that
    could be patched. A class hides them from tools that patch the globals of every module.
    """

    open = os.open
    close = os.close
    read = os.read
    write = os.write
    seek = os.lseek
    truncate = os.ftruncate
    lock = fcntl.flock

    unlink = os.unlink
    rmdir = os.rmdir
    listdir = os.listdir
    rename = os.replace

    spawn = os.posix_spawn
    wait = os.waitpid
    pid = os.getpid
    clock = time.perf_counter

    quote_json = json.encoder.encode_basestring_ascii  # type: ignore[attr-defined]
    scan_json = json.JSONDecoder().scan_once  # type: ignore[attr-defined]


def to_json(value: Any) -> str:
    """Returns the JSON of a number, a bool, a str, or a list, tuple or dict of such values."""
    if isinstance(value, dict):
        members = [f"{to_json(key)}: {to_json(member)}" for key, member in value.items()]
        return "{" + ", ".join(members) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(to_json, value)) + "]"
    if isinstance(value, str):
        return Real.quote_json(value)
    return repr(value).lower()


def from_json(text: str) -> Any:
    """Returns the JSON value at the start of `text`, or raises ValueError if there is none."""
    try:
        value, _ = Real.scan_json(text, 0)
    except StopIteration:
        raise ValueError("not JSON") from None
    return value


def read_all(descriptor: int) -> str:
    """Returns the whole text of an open file, from its start."""
    Real.seek(descriptor, 0, os.SEEK_SET)
    chunks: list[bytes] = []
    while True:
        chunk = Real.read(descriptor, READ_SIZE)
        if not chunk:
            return b"".join(chunks).decode(errors="replace")
        chunks.append(chunk)


def write_all(descriptor: int, text: str) -> None:
    """Writes all of `text` to an open file."""
    rest = text.encode()
    while rest:
        written = Real.write(descriptor, rest)
        rest = rest[written:]


def read_file(path: str) -> str:
    """Returns the text of a file, which is empty if the file does not exist."""
    try:
        descriptor = Real.open(path, os.O_RDONLY)
    except FileNotFoundError:
        return ""
    try:
        return read_all(descriptor)
    finally:
        Real.close(descriptor)


def write_file(path: str, text: str) -> str:
    """Replaces the file at `path` in one step with one that holds `text`, and returns the path."""
    new_path = path + ".new"
    descriptor = Real.open(new_path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
    try:
        write_all(descriptor, text)
    finally:
        Real.close(descriptor)
    Real.rename(new_path, path)
    return path


def find_program() -> str:
    """Returns the program's path: in the wheel, on PATH, or in this file's prefix or checkout."""
    here = Path(__file__).resolve().parent
    in_wheel = here / "retecs/bin"
    in_prefix = here / "../../../bin"
    in_checkout = here / "../../build"
    folders = [in_wheel, *os.get_exec_path(), in_prefix, in_checkout]

    found = shutil.which("retecs", path=os.pathsep.join(map(str, folders)))
    if not found:
        raise pytest.UsageError("retecs: the program `retecs` is not on PATH")
    return os.path.abspath(found)


def changed_files(commit: str, folder: Path) -> bytes:
    """Lists the files that have changed since the branch left a commit.

    Args:
        commit: The commit, as git names it.
        folder: A folder of the repository.

    Returns:
        Their paths, each followed by a zero byte. Uncommitted and untracked files count too.
    """

    def git(*words: str) -> bytes:
        try:
            done = subprocess.run(["git", *words], cwd=folder, capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError) as problem:
            printed = getattr(problem, "stderr", None) or b""
            cause = printed.decode(errors="replace").strip() or problem
            raise pytest.UsageError(
                f"retecs: --retecs-since {commit}: {cause} (a shallow clone may lack it)"
            ) from None
        return done.stdout

    base = git("merge-base", "--", commit, "HEAD").decode().strip()
    untracked = git("ls-files", "--others", "--exclude-standard", "--full-name", "-z")
    tracked = git("diff", "--name-only", "--no-renames", "-z", base, "--")
    return tracked + untracked


def junit_case(name: str, result: Result) -> str:
    """Returns the line of a JUnit report for the test `name` and its result."""
    quoted_name = name.replace("&", "&amp;").replace("<", "&lt;").replace('"', "&quot;")
    time_attribute = f' time="{result.seconds:.6f}"' if result.timed else ""
    content = {"failed": "<failure/>", "skipped": "<skipped/>"}.get(result.verdict, "")
    return f'<testcase name="{quoted_name}"{time_attribute}>{content}</testcase>\n'


def parse_setups(text: str) -> dict[str, Any]:
    """Returns the setups in the text of their file. Any exception means that the text is wrong."""
    stored = from_json(text)
    for key, value in SETUPS_HEADER.items():
        if stored[key] != value:
            raise ValueError

    setups = {}
    for key, (seconds, is_unnamed) in stored["setups"].items():
        setups[key] = (float(seconds), bool(is_unnamed))
    return setups


class Program:
    """Runs `retecs plan` and `retecs learn`, and keeps the fixtures' times in the state folder.

    Args:
        config: pytest's configuration, with the plugin's flags.
        scratch: A folder for temporary files, which xdist's workers share with the main process.
    """

    # Its arguments are the folder to run in, the folder for the outputs, and the command. The exit
    # status goes through a file, since a test may have told the system to discard such statuses.
    SCRIPT = (
        'to=$1; shift; { cd "$0" && "$@"; } </dev/null >"$to/out" 2>"$to/err"; '
        'echo $? >"$to/status"'
    )

    def __init__(self, config: pytest.Config, scratch: str) -> None:
        self.option = config.option
        self.scratch = scratch
        self.owner_pid = Real.pid()
        self.path = find_program()

        # Tests may change the current folder and the environment, so both are noted now.
        self.folder = str(config.invocation_params.dir)
        self.environment = dict(os.environ)

        state = os.path.expanduser(self.option.retecs_state)
        self.state = os.path.abspath(config.rootpath / state)
        self.more_flags = shlex.split(self.option.retecs_args)
        if self.option.retecs_since:
            self.more_flags += ["--changed", f"{scratch}/changed"]

    def is_forked(self) -> bool:
        """Returns whether this process is a child that a test has forked.

        Such a child may run on through pytest's hooks, and must touch nothing.
        """
        return Real.pid() != self.owner_pid

    def clean_up(self) -> None:
        """Removes the scratch folder, as far as it can."""
        if self.is_forked():
            return
        try:
            for name in Real.listdir(self.scratch):
                Real.unlink(f"{self.scratch}/{name}")
            Real.rmdir(self.scratch)
        except OSError:
            pass

    def call(self, command: str, *words: str) -> tuple[str, list[str]]:
        """Runs a command of the program on the state folder, with `words` as its arguments.

        Returns:
            Its standard output, and the lines of its standard error.

        Raises:
            RetecsError: With the program's message, if it fails.
        """
        command_line = [self.path, command, "--state", self.state, *words]
        shell_line = ["sh", "-c", self.SCRIPT, self.folder, self.scratch, *command_line]
        write_file(f"{self.scratch}/status", "")
        try:
            shell_pid = Real.spawn("/bin/sh", shell_line, self.environment)
            Real.wait(shell_pid, 0)
        except ChildProcessError:  # the shell has ended, and its status was discarded
            pass

        printed = read_file(f"{self.scratch}/out")
        notes = read_file(f"{self.scratch}/err")
        status = read_file(f"{self.scratch}/status").strip()
        if status != "0":
            raise RetecsError(notes.strip() or f"retecs: {command} ended with status {status}")
        return printed, notes.splitlines()

    def values_of(self, flag: str) -> list[str]:
        """Returns the values to pass on for one of PLAN_FLAGS. Only --always can have several."""
        if self.option.retecs_all and flag == "time-limit":
            return ["none"]
        if self.option.retecs_all and flag == "budget":
            return ["1"]

        values = getattr(self.option, "retecs_" + flag.replace("-", "_"))
        return values if flag == "always" else values[-1:]

    def plan_flags(self, workers: int) -> list[str]:
        """Returns the flags of `retecs plan` for a run with that many workers."""
        flags = ["--always-failed", "--workers", str(workers)]
        for flag in PLAN_FLAGS:
            for value in self.values_of(flag):
                flags += [f"--{flag}", value]
        flags += self.more_flags

        names_agent = any(word.split("=")[0] in AGENT_FLAGS for word in flags)
        if not names_agent and "agent.json" not in Real.listdir(self.state):
            flags += ["--agent", "ranker"]
        return flags

    def learn_flags(self) -> list[str]:
        """Returns the flags of `retecs learn`, which are those that name an agent or a reward.

        The program runs an agent or reward of the user's own only in a command that names it.
        """
        flags = []
        for agent in self.values_of("agent"):
            flags += ["--agent", agent]

        words = []
        for word in self.more_flags:
            if word.startswith("--"):
                words += word.split("=", 1)
            else:
                words.append(word)

        for flag, value in zip(words, words[1:]):
            if flag in ("--agent", "--reward"):
                flags += [flag, value]
        return flags

    def plan(self, suite: dict[str, Any], workers: int) -> tuple[list[dict[str, Any]], list[str]]:
        """Runs `retecs plan`.

        Args:
            suite: The tests, as `Suite.describe` gives them.
            workers: How many processes will run them.

        Returns:
            The plan's entries for the tests to run, in order, and the program's notes.
        """
        listing = to_json({"format": "retecs-tests", "version": 1, **suite})
        listing_path = write_file(f"{self.scratch}/tests.json", listing)
        flags = self.plan_flags(workers)
        printed, notes = self.call("plan", "--tests", listing_path, "--format", "json", *flags)
        return from_json(printed)["scheduled"], notes

    def learn(self, results: dict[str, Result]) -> list[str]:
        """Runs `retecs learn` on the tests' results, by name, and returns the lines to show."""
        cases = "".join(junit_case(name, result) for name, result in results.items())
        report = write_file(f"{self.scratch}/report.xml", f"<testsuite>\n{cases}</testsuite>\n")
        printed, notes = self.call("learn", report, *self.learn_flags())

        # The warning that no planned test ran is left out: `Cycle.check_verdicts` judges that.
        lines = [note for note in notes if "--strict" not in note]
        lines += [f"retecs: {line}" for line in printed.splitlines()]
        return lines

    def read_setups(self) -> dict[str, Any]:
        """Reads what earlier runs have measured of the shared fixtures.

        Returns:
            For each `fixture_key`: its seconds, and whether tests get it without naming it.
        """
        path = f"{self.state}/{SETUPS}"
        try:
            text = read_file(path)
            return parse_setups(text) if text else {}
        except (ValueError, TypeError, KeyError, AttributeError):
            raise RetecsError(
                f"retecs: {path} is damaged or from a newer version; delete it to go on"
            ) from None

    def add_setups(self, measured: dict[str, Any]) -> None:
        """Stores the setups in `measured`, which replace any earlier ones with the same keys."""
        setups = {**self.read_setups(), **measured}
        text = to_json({**SETUPS_HEADER, "setups": setups})
        write_file(f"{self.state}/{SETUPS}", text + "\n")


def printable(name: str) -> str:
    """Returns a test's name, with escapes for whatever CSV or XML would not carry unchanged."""
    if not name.isprintable():
        name = "".join(printable_character(character) for character in name)
    if name.startswith(" "):
        name = r"\x20" + name[1:]
    if name.endswith(" "):
        name = name[:-1] + r"\x20"
    return name


def printable_character(character: str) -> str:
    """Returns a character itself if it is printable, and otherwise Python's escape for it."""
    if character.isprintable():
        return character
    return ascii(character).strip("'")


def module_in(node_id: str) -> str:
    """Returns the part of a node id that is the path of its module."""
    return node_id.split("::")[0]


def module_of(item: pytest.Item) -> str:
    """Returns the path of a test's module, from the rootdir."""
    return module_in(item.nodeid)


def is_marked_skip(item: pytest.Item) -> bool:
    """Returns whether a test's marks make it certain, before it runs, that it will be skipped."""
    for mark in item.iter_markers("skipif"):
        condition = mark.args[0] if mark.args else mark.kwargs.get("condition")
        if condition is True:
            return True
    return item.get_closest_marker("skip") is not None


def labels_in(argument: Any) -> list[str]:
    """Returns the names in a mark's argument, which may be one name, several, or None."""
    labels = argument if isinstance(argument, (list, tuple, set)) else [argument]
    return [str(label) for label in labels if label]


def gives_place(mark: pytest.Mark) -> bool:
    """Returns whether an ordering mark says more than which tests come before or after its own."""
    if mark.args or not mark.kwargs:
        return True
    return any(keyword not in ("after", "before") for keyword in mark.kwargs)


def may_call_depends(item: pytest.Item) -> bool:
    """Returns whether a test's module has imported the function `depends` of pytest-dependency."""
    module = getattr(item, "module", None)
    depends = getattr(module, "depends", None)
    return getattr(depends, "__module__", "") == "pytest_dependency"


def names_in(node_id: str) -> set[str]:
    """Returns the names by which a mark may refer to the test with this node id.

    They are every ending of the node id, with or without the parameters in brackets, and every
    ending of the id of a class or file that holds the test.
    """
    plain_id, bracket, parameters = node_id.partition("[")
    path, *inner_parts = plain_id.split("::")
    path_parts = path.split("/")

    endings = []
    for first in range(len(inner_parts)):
        endings.append(inner_parts[first:])
    for first in range(len(path_parts)):
        endings.append(["/".join(path_parts[first:]), *inner_parts])

    names = set()
    for ending in endings:
        names.add("::".join(ending) + bracket + parameters)
        for length in range(1, len(ending) + 1):
            names.add("::".join(ending[:length]))
    return names


class Prerequisites:
    """Finds the earlier tests that each test needs.

    It reads the marks of pytest-dependency, pytest-depends, pytest-order and the like.

    Args:
        items: The tests, in the order in which pytest would run them.

    Attributes:
        needs: For each test, the indices of those that it needs.
        has_order_marks: Whether any test has one of ORDER_MARKS.
    """

    ORDER_MARKS = ("order", "run", "first", "second", "last", "second_to_last")
    DEPENDENCY_MARKS = ("dependency", "depends")

    def __init__(self, items: list[pytest.Item]) -> None:
        self.items = items
        self.needs: list[set[int]] = [set() for _ in items]
        self.has_order_marks = False
        self.tests_by_name: dict[str, list[int]] = {}  # filled when a mark first names a test

        # Of the tests read so far: the last that was given a place, the last incremental one of
        # each class, and those with a dependency mark in each module.
        self.last_placed: int | None = None
        self.last_step: dict[Any, int] = {}
        self.dependencies: dict[str, list[int]] = {}

        for index, item in enumerate(items):
            self.read_test(index, item)

    def read_test(self, index: int, item: pytest.Item) -> None:
        """Adds the needs that follow from the test `item`, which is at `index`."""
        # A test that is given a place may prepare for all that follow.
        if self.last_placed is not None:
            self.needs[index].add(self.last_placed)
        # A test that calls depends() as it runs may name any marked test of its module.
        if may_call_depends(item):
            self.needs[index].update(self.dependencies.get(module_of(item), []))

        for mark in item.iter_markers():
            if mark.name in self.ORDER_MARKS:
                self.read_order_mark(index, mark)
            elif mark.name in self.DEPENDENCY_MARKS:
                self.add_earlier(index, mark.kwargs.get("depends") or mark.kwargs.get("on"))
                self.dependencies.setdefault(module_of(item), []).append(index)
            elif mark.name == "incremental":
                if item.parent in self.last_step:
                    self.needs[index].add(self.last_step[item.parent])
                self.last_step[item.parent] = index

    def read_order_mark(self, index: int, mark: pytest.Mark) -> None:
        """Adds the needs that follow from one of ORDER_MARKS on the test at `index`."""
        self.has_order_marks = True
        self.add_earlier(index, mark.kwargs.get("after"))
        for later in self.find(mark.kwargs.get("before"), index):
            if later > index:
                self.needs[later].add(index)
        if gives_place(mark):
            self.last_placed = index

    def add_earlier(self, index: int, labels: Any) -> None:
        """Makes the test at `index` need those of the earlier tests that `labels` names."""
        for earlier in self.find(labels, index):
            if earlier < index:
                self.needs[index].add(earlier)

    def index_names(self) -> None:
        """Lists each test under the names in its node id, and under any `name` of its marks."""
        for index, item in enumerate(self.items):
            names = names_in(item.nodeid)
            for mark in item.iter_markers():
                if mark.name in self.DEPENDENCY_MARKS:
                    names.update(labels_in(mark.kwargs.get("name")))
            for name in names:
                self.tests_by_name.setdefault(name, []).append(index)

    def find(self, labels: Any, marked: int) -> list[int]:
        """Returns the indices of the tests that `labels` names, in a mark of the test `marked`.

        A name that matches in that test's own module means only the tests there.
        """
        if labels and not self.tests_by_name:
            self.index_names()

        module = module_of(self.items[marked])
        found: list[int] = []
        for label in labels_in(labels):
            matches = self.tests_by_name.get(label, [])
            neighbours = [index for index in matches if module_of(self.items[index]) == module]
            found += neighbours or matches
        return found


def module_order(node_ids: Iterable[str]) -> list[str]:
    """Returns the modules of these tests in order, once for each stretch of tests in one module."""
    modules: list[str] = []
    for node_id in node_ids:
        module = module_in(node_id)
        if not modules or modules[-1] != module:
            modules.append(module)
    return modules


def may_sort(config: pytest.Config) -> bool:
    """Returns whether another plugin seems to sort the collected tests.

    Such a plugin may have found them in its order already, so that they show no sign of it. The
    plugins that sort by marks do not count here, since `Prerequisites` reads their marks.
    """
    known_modules = ("_pytest", "xdist", "pytest_order", "pytest_depends", __name__)
    for hook in config.hook.pytest_collection_modifyitems.get_hookimpls():
        if str(hook.function.__module__).startswith(known_modules):
            continue
        code = getattr(hook.function, "__code__", None)
        if code and ("sort" in code.co_names or "sorted" in code.co_names):
            return True
    return False


def fixture_owner(item: pytest.Item, fixture: Any) -> str:
    """Returns the id of the node whose tests share `item`'s fixture. The session's id is empty."""
    if fixture.scope == "session":
        return ""
    if fixture.scope == "package":
        return fixture.baseid
    if fixture.scope == "module":
        return module_of(item)

    test_class = item.getparent(pytest.Class) if fixture.scope == "class" else None
    return (test_class or item).nodeid


def fixture_key(item: pytest.Item, fixture: Any) -> str:
    """Names the setup of a shared fixture that a test gets.

    Args:
        item: The test.
        fixture: pytest's definition of the fixture.

    Returns:
        OWNER|NAME|CASE, where CASE is the index of the fixture's parameter, if it has any.
    """
    callspec = getattr(item, "callspec", None)
    case = getattr(callspec, "indices", {}).get(fixture.argname, "")
    return f"{fixture_owner(item, fixture)}|{fixture.argname}|{case}"


def owner_in(key: str) -> str:
    """Returns the OWNER of a `fixture_key`."""
    return key.rsplit("|", 2)[0]


def shared_fixtures(item: pytest.Item) -> list[Any]:
    """Returns pytest's definitions of the fixtures that a test names and that outlast it."""
    fixture_info = getattr(item, "_fixtureinfo", None)
    fixtures = []
    for definitions in getattr(fixture_info, "name2fixturedefs", {}).values():
        # Of several definitions with one name, the last overrides the others.
        if definitions and definitions[-1].scope != "function":
            fixtures.append(definitions[-1])
    return fixtures


def final_group(group: str, joined: dict[str, str]) -> str:
    """Returns the group that `group` has become part of. `joined` has the next step for each."""
    while group in joined:
        group = joined[group]
    return group


class Suite:
    """The collected tests, with what `retecs plan` must know about them.

    Args:
        config: pytest's configuration.
        items: The tests that other plugins have left, in the order that those gave them.
        plain_ids: The node ids as they were collected, in that order, by the `id` of their items.

    Attributes:
        names: Each test's name in the state. With --retecs-modules whole, that is its module's.
        needs: For each test, the indices of the earlier tests that it needs.
        groups: Each test's group. The tests of a group run on one worker.
        has_joined_groups: Whether any groups were joined, because one needs another.
        order: How the plan may order the tests: "free", by "groups", or only as "listed".
    """

    def __init__(
        self, config: pytest.Config, items: list[pytest.Item], plain_ids: dict[int, str]
    ) -> None:
        self.items = items
        self.modules = config.option.retecs_modules
        node_ids = [plain_ids.get(id(item), item.nodeid) for item in items]
        self.names = [self.name_of(node_id) for node_id in node_ids]

        prerequisites = Prerequisites(items)
        self.needs = prerequisites.needs

        own_groups = [self.own_group(item) for item in items]
        joined = self.join_groups(own_groups)
        self.groups = [final_group(group, joined) for group in own_groups]
        self.has_joined_groups = bool(joined)

        was_reordered = self.was_reordered(node_ids, plain_ids.values())
        order_is_imposed = was_reordered or prerequisites.has_order_marks or may_sort(config)
        if order_is_imposed or config.option.retecs_keep_order:
            self.order = "listed"
        elif self.modules == "mixed":
            self.order = "free"
        else:
            self.order = "groups"

    def name_of(self, node_id: str) -> str:
        """Returns the name under which the state knows the test with this node id."""
        if self.modules == "whole":
            return printable(module_in(node_id))
        return printable(node_id)

    def was_reordered(self, node_ids: list[str], collected_ids: Iterable[str]) -> bool:
        """Returns whether `node_ids` differ from the collected order in a way a plan could undo.

        Other plugins reorder tests, and so does pytest, to keep a shared fixture's cases together.
        """
        remaining = set(node_ids)
        as_collected = [node_id for node_id in collected_ids if node_id in remaining]
        if self.modules == "mixed":
            return node_ids != as_collected
        return module_order(node_ids) != module_order(as_collected)

    def own_group(self, item: pytest.Item) -> str:
        """Returns a test's group before any are joined.

        That is the outermost package whose fixture it uses, or else its module. Where modules are
        mixed, it is the test alone.
        """
        if self.modules == "mixed":
            return item.nodeid

        packages = []
        for fixture in shared_fixtures(item):
            if fixture.scope == "package" and fixture.baseid:
                packages.append(fixture.baseid)
        return min(packages, default=module_of(item))

    def join_groups(self, groups: list[str]) -> dict[str, str]:
        """Takes each test's own group, and maps a group that needs another to the one it joins."""
        joined: dict[str, str] = {}
        for index, needs in enumerate(self.needs):
            for needed in needs:
                needed_group = final_group(groups[needed], joined)
                needing_group = final_group(groups[index], joined)
                if needing_group != needed_group:
                    joined[needing_group] = needed_group
        return joined

    def describe(self, known_setups: dict[str, Any], with_skips: bool) -> dict[str, Any]:
        """Describes the suite to `retecs plan`.

        Args:
            known_setups: The shared fixtures, as `Program.read_setups` gives them.
            with_skips: Whether to list the tests that are marked to be skipped.

        Returns:
            The members `order`, `setups` and `tests` of a list of tests.
        """
        listing = Listing(known_setups, is_mixed=self.order == "free")
        for item, name, group, needs in zip(self.items, self.names, self.groups, self.needs):
            is_skipped = is_marked_skip(item)
            if is_skipped and not with_skips:
                continue

            needed_names = [self.names[needed] for needed in needs]
            listing.add_test(name, group, needed_names)
            if not is_skipped:
                listing.add_costs(name, item)

        tests = list(listing.tests.values())
        return {"order": self.order, "setups": listing.setup_seconds(), "tests": tests}


class Listing:
    """Builds a list of tests for `retecs plan`, in which tests and setups go by their numbers.

    Items with the same name, such as those of a whole module, add up to one entry.

    Args:
        known_setups: The shared fixtures, as `Program.read_setups` gives them.
        is_mixed: Whether the plan may mix the tests of different modules.
    """

    def __init__(self, known_setups: dict[str, Any], is_mixed: bool) -> None:
        self.known_setups = known_setups
        self.is_mixed = is_mixed
        self.tests: dict[str, dict[str, Any]] = {}  # the entries, by name
        self.test_numbers: dict[str, int] = {}
        self.group_numbers: dict[str, int] = {}  # a group has the number of its first test
        # By the fixture's key and the name of the test that pays for it, or "" if tests share that.
        self.setup_numbers: dict[tuple[str, str], int] = {}

        # The keys of the fixtures that tests get without naming them, by their owners.
        self.unnamed_setups: dict[str, list[str]] = {}
        for key, (_, is_unnamed) in known_setups.items():
            if is_unnamed:
                self.unnamed_setups.setdefault(owner_in(key), []).append(key)

    def add_test(self, name: str, group: str, needed_names: list[str]) -> None:
        """Lists a test in its group, with those of the needed tests that are listed before it.

        It takes no time, as befits a skipped test, until `add_costs` is called for it.
        """
        number = self.test_numbers.setdefault(name, len(self.test_numbers))
        group_number = self.group_numbers.setdefault(group, number)
        if name not in self.tests:
            self.tests[name] = {
                "test": name,
                "duration": 0,
                "needs": [],
                "setups": [],
                "group": group_number,
            }

        for needed_name in needed_names:
            needed = self.test_numbers.get(needed_name)
            if needed is not None and needed < number:
                self.tests[name]["needs"].append(needed)

    def add_costs(self, name: str, item: pytest.Item) -> None:
        """Gives the listed test `name` the setups of `item`. The state knows its duration."""
        test = self.tests[name]
        test.pop("duration", None)

        for key in self.setups_of(item):
            # Where modules are mixed, all but the session's fixtures may be set up for each test.
            is_of_session = key.startswith("|")
            payer = name if self.is_mixed and not is_of_session else ""
            number = self.setup_numbers.setdefault((key, payer), len(self.setup_numbers))
            if number not in test["setups"]:
                test["setups"].append(number)

    def setups_of(self, item: pytest.Item) -> list[str]:
        """Returns the keys of the measured fixtures that a test gets, by name or otherwise."""
        keys = [fixture_key(item, fixture) for fixture in shared_fixtures(item)]
        keys += self.unnamed_setups.get("", [])
        for node in item.listchain():
            keys += self.unnamed_setups.get(node.nodeid, [])
        return [key for key in keys if key in self.known_setups]

    def setup_seconds(self) -> list[float]:
        """Returns how long each of the listed setups takes, in the order of their numbers."""
        durations = []
        for key, _ in self.setup_numbers:
            seconds, _ = self.known_setups[key]
            durations.append(seconds)
        return durations


class Plan(NamedTuple):
    """What to run. It reaches the other processes as JSON, in the scratch file plan.json.

    Attributes:
        names: The node ids to run, in order, each with its name in the state.
        units: The same node ids, each with its unit. xdist must deal a unit to one worker.
        collected: How many tests there were to choose from.
        reordered: Whether the tests run in another order than pytest's.
        notes: The program's notes, for the summary.
        error: Why no plan could be made, or else empty.
    """

    names: dict[str, str]
    units: dict[str, str]
    collected: int
    reordered: bool
    notes: list[str]
    error: str = ""


def empty_plan(collected: int = 0, error: str = "") -> Plan:
    """Returns a plan that runs none of the `collected` tests, because of `error` if given."""
    return Plan(names={}, units={}, collected=collected, reordered=False, notes=[], error=error)


def units_of(suite: Suite, chosen: list[int], entries: dict[str, Any]) -> dict[str, str]:
    """Divides the chosen tests into the units that xdist must each deal to one worker.

    Args:
        suite: The collected tests.
        chosen: The indices of those that run, in order.
        entries: Their entries in the output of `retecs plan`, by name.

    Returns:
        The name of each test's unit, by node id.
    """
    # Where tests were left out, only the planned share of each worker keeps it within the limit.
    follows_planned_workers = len(chosen) < len(suite.items) and suite.order != "free"

    units = {}
    previous_group = ""
    stretch = 0  # counts the stretches of tests that have one group
    for index in chosen:
        group = suite.groups[index]
        if group != previous_group:
            stretch += 1
        previous_group = group

        if follows_planned_workers:
            unit = str(entries[suite.names[index]]["worker"])
        elif suite.has_joined_groups:
            unit = group
        else:
            unit = str(stretch)
        units[suite.items[index].nodeid] = unit
    return units


class Chooser:
    """Deselects and orders the tests, in each process that collects them.

    Of xdist's workers the first makes the plan, and the rest follow it.

    Args:
        program: Makes the plan.
        workers: How many processes will run the tests.
    """

    def __init__(self, program: Program, workers: int) -> None:
        self.program = program
        self.workers = workers

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> Hook:
        """Leaves in `items` only the planned tests, in the plan's order."""
        # xdist is about to add @group to node ids. That changes an item's hash, but not its `id`.
        plain_ids = {id(item): item.nodeid for item in items}
        yield  # -k, -m and other plugins choose first
        if not items:
            return

        plan = self.shared_plan(Suite(config, items, plain_ids))
        ranks = {node_id: rank for rank, node_id in enumerate(plan.names)}
        chosen = [item for item in items if item.nodeid in ranks]
        left_out = [item for item in items if item.nodeid not in ranks]

        items[:] = sorted(chosen, key=lambda item: ranks[item.nodeid])
        if left_out:
            config.hook.pytest_deselected(items=left_out)

    def shared_plan(self, suite: Suite) -> Plan:
        """Returns the plan for `suite` that all processes share, while it holds the file's lock."""
        path = f"{self.program.scratch}/plan.json"
        plan_file = Real.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o600)
        try:
            Real.lock(plan_file, fcntl.LOCK_EX)
            return self.read_or_make_plan(plan_file, suite)
        finally:
            Real.close(plan_file)

    def read_or_make_plan(self, plan_file: int, suite: Suite) -> Plan:
        """Returns the plan for `suite` from the open file, or else makes one and writes it there.

        A failure becomes the plan's `error`, which the main process reports.
        """
        collection = sorted(suite.names)
        text = read_all(plan_file)
        stored = from_json(text) if text else None
        if stored and stored["collection"] == collection:
            return Plan(*stored["plan"])

        if stored:
            plan = empty_plan(len(collection), "retecs: xdist's workers collected different tests")
        else:
            try:
                plan = self.make_plan(suite)
            except RetecsError as error:
                plan = empty_plan(len(collection), str(error))

        Real.truncate(plan_file, 0)
        write_all(plan_file, to_json({"collection": collection, "plan": plan}))
        return plan

    def schedule(self, suite: Suite) -> tuple[list[dict[str, Any]], list[str]]:
        """Returns the program's entries for the tests of `suite` that are to run, and its notes.

        Raises:
            RetecsError: If the program fails, or no test fits in the time.
        """
        setups = self.program.read_setups()
        listing = suite.describe(setups, with_skips=True)
        scheduled, notes = self.program.plan(listing, self.workers)

        unskipped = set()
        for name, item in zip(suite.names, suite.items):
            if not is_marked_skip(item):
                unskipped.add(name)
        if unskipped and not any(entry["test"] in unskipped for entry in scheduled):
            # Only skipped tests fit. Without them, the program tries one that is too long.
            listing = suite.describe(setups, with_skips=False)
            scheduled, notes = self.program.plan(listing, self.workers)

        if not scheduled:
            advice = (
                "retecs: no test fits in the time; "
                "raise the limit, or measure the tests with --retecs-all"
            )
            raise RetecsError("\n".join([*notes, advice]))
        return scheduled, notes

    def make_plan(self, suite: Suite) -> Plan:
        """Returns a new plan for `suite`, or raises RetecsError."""
        scheduled, notes = self.schedule(suite)
        entries = {entry["test"]: entry for entry in scheduled}

        as_listed = [index for index, name in enumerate(suite.names) if name in entries]
        by_rank = sorted(as_listed, key=lambda index: entries[suite.names[index]]["rank"])
        chosen = as_listed if suite.order == "listed" else by_rank

        return Plan(
            names={suite.items[index].nodeid: suite.names[index] for index in chosen},
            units=units_of(suite, chosen, entries),
            collected=len({item.nodeid for item in suite.items}),
            reordered=chosen != as_listed,
            notes=notes,
        )


class Worker:
    """Registers `chooser` in a worker of xdist as late as it can, so its hook wraps all others."""

    def __init__(self, chooser: Chooser) -> None:
        self.chooser = chooser

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        """Registers the chooser with `session`, whose other plugins are registered by now."""
        session.config.pluginmanager.register(self.chooser)


def gather_next_unit(pending: list[int], collection: list[str], cycle: Cycle) -> int:
    """Brings all pending tests of the first one's unit to the front.

    Args:
        pending: The tests that xdist has yet to deal, as indices. It is reordered in place.
        collection: The node ids that those indices refer to.
        cycle: Has the plan's units.

    Returns:
        How many tests that unit has in `pending`.
    """

    def unit_of(index: int) -> str | None:
        return cycle.plan.units.get(collection[index])

    unit = unit_of(pending[0])
    count = 0
    while count < len(pending) and unit_of(pending[count]) == unit:
        count += 1
    if count >= cycle.unit_sizes.get(unit or "", 0):
        return count

    members = [index for index in pending if unit_of(index) == unit]
    others = [index for index in pending if unit_of(index) != unit]
    pending[:] = members + others
    return len(members)


def sort_by_plan(workqueue: Any, plan: Plan) -> None:
    """Sorts xdist's ordered dict of groups by the place of each group's first test in `plan`."""
    places = {node_id: place for place, node_id in enumerate(plan.names)}

    def place_of(scope: str) -> int:
        first_test = next(iter(workqueue[scope]))
        return places.get(first_test, 0)

    for scope in sorted(workqueue, key=place_of):
        workqueue.move_to_end(scope)


def xdist_scheduler(config: pytest.Config, log: Any, cycle: Cycle) -> Any:
    """Makes a scheduler for xdist that follows the plan.

    Args:
        config: pytest's configuration, whose --dist says which kind is wanted.
        log: xdist's log.
        cycle: Will have the plan by the time that tests are dealt.

    Returns:
        The scheduler, or None to leave a kind that is not known here to xdist.
    """
    from xdist import scheduler  # type: ignore

    class ByUnit(scheduler.LoadScheduling):
        """Deals one unit at a time.

        xdist's own long batches would split modules, hold back urgent tests and overfill a worker.
        """

        def _send_tests(self, node: Any, num: int) -> None:
            # A worker starts a test only once it knows the next, so it needs at least two.
            while self.pending and len(self.node2pending[node]) < 2:
                count = gather_next_unit(self.pending, self.collection, cycle)
                super()._send_tests(node, count)
                if num == 1:
                    break

    class InOrder:
        """Deals xdist's groups in the plan's order. From version 3.5, xdist sorts them by size."""

        workqueue: Any
        is_sorted = False

        def _assign_work_unit(self, node: Any) -> None:
            if not self.is_sorted:
                sort_by_plan(self.workqueue, cycle.plan)
                self.is_sorted = True
            super()._assign_work_unit(node)  # type: ignore[misc]

    if config.option.dist in ("load", "worksteal"):
        return ByUnit(config, log)

    # --dist loadfile has the class LoadFileScheduling, and so on.
    grouping = config.option.dist[len("load") :]
    class_name = f"Load{grouping.title()}Scheduling"
    if not hasattr(scheduler, class_name):
        return None
    scheduler_class = type(class_name, (InOrder, getattr(scheduler, class_name)), {})
    return scheduler_class(config, log)


class Stopwatch:
    """Times the tests, and apart from them their shared fixtures, in each process that runs tests.

    It has a clock of its own, since tests may freeze pytest's. A lap ends with each report, which
    carries the lap's times to the main process as `retecs_times`.
    """

    def __init__(self) -> None:
        self.item: Any = None  # the test that is running
        self.lap_start = Real.clock()
        self.shared_seconds = 0.0  # what shared fixtures have taken of this lap
        # For each setup or teardown of a shared fixture in this lap: the fixture's key, the
        # seconds, whether it was a setup, and whether the test got the fixture without naming it.
        self.charges: list[list[Any]] = []
        # For each fixture that is being torn down, by its `id`: the first arguments of `charge`.
        self.teardowns: dict[int, tuple[str, float, float]] = {}

    def charge(
        self, key: str, start: float, shared_at_start: float, is_setup: bool, is_unnamed: bool
    ) -> None:
        """Charges a shared fixture for a setup or teardown that has just ended.

        Args:
            key: The fixture's key.
            start: The clock's time when it began.
            shared_at_start: `shared_seconds` at that time.
            is_setup: Whether it was a setup.
            is_unnamed: Whether the test got the fixture without naming it.
        """
        # The fixtures that it asked for itself have been charged already.
        inner_seconds = self.shared_seconds - shared_at_start
        seconds = Real.clock() - start - inner_seconds
        self.shared_seconds += seconds
        self.charges.append([key, seconds, is_setup, is_unnamed])

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Hook:
        """Starts the first lap of the test `item`."""
        self.item = item
        self.lap_start = Real.clock()
        self.shared_seconds = 0.0
        yield

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Hook:
        """Times the setup of a fixture if it is shared, and arranges to time its teardown."""
        start = Real.clock()
        shared_at_start = self.shared_seconds
        yield
        if fixturedef.scope == "function" or self.item is None:
            return

        key = fixture_key(self.item, fixturedef)
        is_named = any(fixture is fixturedef for fixture in shared_fixtures(self.item))
        self.charge(key, start, shared_at_start, is_setup=True, is_unnamed=not is_named)

        def start_teardown() -> None:
            self.teardowns[id(fixturedef)] = (key, Real.clock(), self.shared_seconds)

        # Finalizers run in reverse order, so this one runs before the fixture's own.
        fixturedef.addfinalizer(start_teardown)

    def pytest_fixture_post_finalizer(self, fixturedef: Any) -> None:
        """Charges a fixture for its teardown, if it is shared."""
        if id(fixturedef) in self.teardowns:
            key, start, shared_at_start = self.teardowns.pop(id(fixturedef))
            self.charge(key, start, shared_at_start, is_setup=False, is_unnamed=False)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self) -> Hook:
        """Ends the lap, and adds the test's own seconds and the fixtures' charges to the report."""
        outcome = yield
        report = outcome.get_result()
        now = Real.clock()
        own_seconds = now - self.lap_start - self.shared_seconds
        report.retecs_times = [own_seconds, self.charges]

        self.lap_start = now
        self.shared_seconds = 0.0
        self.charges = []


class Result:
    """What all the reports of one test add up to.

    Attributes:
        verdict: One of VERDICTS.
        seconds: The time that it took, without its shared fixtures.
        timed: Whether `seconds` can be trusted.
        unfinished: Whether it started and never ended.
    """

    def __init__(self) -> None:
        self.verdict = "unknown"
        self.seconds = 0.0
        self.timed = True
        self.unfinished = False


class Journal:
    """The events of the running cycle, kept in the state folder so that they outlast a crash.

    The file is locked for as long as its run lives. After a header, each line is an event: a node
    id, the test's name in the state, a phase, a verdict and seconds. The phase is "start",
    "report", "untimed" for a report whose time cannot be trusted, or "end".

    Args:
        state: The state folder, which is made if need be.

    Raises:
        RetecsError: If another run has the lock, or the folder cannot be written.
    """

    CLOSED = -1

    def __init__(self, state: str) -> None:
        self.path = f"{state}/{JOURNAL}"
        self.file = self.CLOSED
        self.needs_header = False
        try:
            os.makedirs(state, exist_ok=True)
            self.file = Real.open(self.path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o666)
            Real.lock(self.file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self.close()
            raise RetecsError(
                f"retecs: another pytest is using {state}; give each its own --retecs-state=DIR"
            )
        except OSError as error:
            raise RetecsError(f"retecs: cannot write in {state}: {error.strerror}")

        # A forked child that outlived the run would otherwise keep the lock.
        os.register_at_fork(after_in_child=self.close)

    def close(self) -> None:
        """Closes the file in this process, if it is open."""
        if self.file != self.CLOSED:
            Real.close(self.file)
        self.file = self.CLOSED

    def release(self) -> None:
        """Unlocks and closes the file, as far as it can."""
        try:
            # Closing alone would leave the lock to a child that was forked behind Python's back.
            Real.lock(self.file, fcntl.LOCK_UN)
            self.close()
        except (OSError, ValueError):
            pass

    def add(self, event: list[Any]) -> None:
        """Appends an event to the file."""
        text = to_json(event) + "\n"
        if self.needs_header:
            text = to_json(JOURNAL_HEADER) + "\n" + text
        write_all(self.file, text)
        self.needs_header = False

    def clear(self) -> None:
        """Empties the file."""
        Real.truncate(self.file, 0)
        self.needs_header = True

    def results(self, unfinished_fail: bool) -> dict[str, Result]:
        """Returns what `add_up` makes of the file's events, or raises RetecsError if it cannot."""
        # What follows the last line break is either nothing, or a line that a kill has cut short.
        lines = read_all(self.file).split("\n")[:-1]
        try:
            if lines and from_json(lines[0]) != JOURNAL_HEADER:
                raise ValueError
            events = map(from_json, lines[1:])
            return add_up(events, unfinished_fail)
        except (ValueError, TypeError):
            raise RetecsError(
                f"retecs: {self.path} is damaged or from a newer version; delete it to go on"
            )


def add_up(
    events: Iterable[tuple[str, str, str, str, float]], unfinished_fail: bool
) -> dict[str, Result]:
    """Adds up a journal's events.

    Args:
        events: The events, in order.
        unfinished_fail: Whether a test that started and never ended counts as failed.

    Returns:
        The result of each test that has a verdict, by name.
    """
    results: dict[str, Result] = {}
    running: dict[str, str] = {}  # the names, by node id
    for node_id, name, phase, verdict, seconds in events:
        result = results.setdefault(name, Result())
        result.verdict = max(result.verdict, verdict, key=VERDICTS.index)
        result.seconds += seconds
        if phase == "untimed":
            result.timed = False
        elif phase == "start":
            running[node_id] = name
        elif phase == "end":
            running.pop(node_id, None)

    for name in running.values():
        result = results[name]
        result.unfinished = True
        result.timed = False
        if unfinished_fail:
            result.verdict = "failed"

    return {name: result for name, result in results.items() if result.verdict != "unknown"}


def verdict_of(report: pytest.TestReport) -> str:
    """Returns which of VERDICTS a report stands for. An expected failure counts as passed."""
    if report.failed:
        return "failed"
    if report.skipped:
        return "passed" if hasattr(report, "wasxfail") else "skipped"
    if report.passed and report.when == "call":
        return "passed"
    return "unknown"


class FixtureTotal:
    """What the charges of one shared fixture add up to.

    Attributes:
        seconds: The time of all its setups and teardowns.
        setups: How often it was set up.
        is_unnamed: Whether any test got it without naming it.
    """

    def __init__(self) -> None:
        self.seconds = 0.0
        self.setups = 0
        self.is_unnamed = False

    def add(self, seconds: float, is_setup: bool, is_unnamed: bool) -> None:
        """Adds one charge, as `Stopwatch.charge` noted it."""
        self.seconds += abs(seconds)
        if is_setup:
            self.setups += 1
        if is_unnamed:
            self.is_unnamed = True


class Cycle:
    """Leads one cycle from pytest's main process: has it planned, records it, and learns from it.

    Args:
        config: pytest's configuration.
        program: Plans and learns.
    """

    def __init__(self, config: pytest.Config, program: Program) -> None:
        self.config = config
        self.program = program
        self.plan = empty_plan()
        self.unit_sizes: dict[str, int] = {}  # how many tests each of the plan's units has
        self.fixture_totals: dict[str, FixtureTotal] = {}  # by the fixture's key
        self.notes: list[str] = []  # the lines for the summary
        self.failure = ""  # what went wrong in recording or learning
        self.workers = 1
        self.started = Real.clock()

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self) -> None:
        """Opens the journal, learns what a crash has left in it, and registers the chooser."""
        try:
            self.journal = Journal(self.program.state)
            self.config.add_cleanup(self.journal.release)
            self.learn_from_crash()
        except RetecsError as error:
            raise pytest.UsageError(str(error))

        # Under xdist it is the workers that collect, and each has a chooser of its own.
        has_workers = self.config.pluginmanager.has_plugin("dsession")
        if not has_workers:
            self.config.pluginmanager.register(Chooser(self.program, workers=1))

    def learn_from_crash(self) -> None:
        """Learns any results that the last run has left in the journal, and empties it."""
        results = self.journal.results(unfinished_fail=True)
        if results:
            self.notes.append("retecs: the last run ended abruptly, so its results are learned now")
            for name, result in results.items():
                if result.unfinished:
                    self.notes.append(f"retecs: {name} was running, and counts as failed")
            self.notes += self.program.learn(results)
        self.journal.clear()

    def read_plan(self) -> None:
        """Reads the plan that a chooser has written, and raises its error as a UsageError."""
        try:
            plan_file = Real.open(f"{self.program.scratch}/plan.json", os.O_RDONLY)
        except FileNotFoundError:  # nothing was collected
            return
        Real.lock(plan_file, fcntl.LOCK_SH)
        stored = from_json(read_all(plan_file))
        self.plan = Plan(*stored["plan"])
        Real.close(plan_file)

        self.unit_sizes = {}
        for unit in self.plan.units.values():
            self.unit_sizes[unit] = self.unit_sizes.get(unit, 0) + 1
        if self.plan.error:
            raise pytest.UsageError(self.plan.error)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_finish(self) -> None:
        """Reads the plan, once this process has collected the tests."""
        self.read_plan()

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_setupnodes(self, specs: list[Any]) -> None:
        """Counts xdist's workers in `specs`, and refuses those that could not share one plan."""
        are_local = all(spec.popen for spec in specs)
        if not are_local or self.config.option.dist == "each":
            raise pytest.UsageError(
                "retecs: xdist's workers must share the tests, on this machine, as with -n"
            )
        self.workers = len(specs)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        """Tells the worker `node` where the scratch folder is, and how many workers there are."""
        node.workerinput["retecs"] = {"scratch": self.program.scratch, "workers": self.workers}

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self) -> None:
        """Reads the plan, once a worker has collected the tests."""
        self.read_plan()

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_make_scheduler(self, config: pytest.Config, log: Any) -> Any:
        """Returns the `xdist_scheduler` for this cycle."""
        return xdist_scheduler(config, log, self)

    def record(
        self, node_id: str, phase: str, verdict: str = "unknown", seconds: float = 0
    ) -> None:
        """Adds an event of a planned test to the journal. `Journal` describes the arguments."""
        if node_id not in self.plan.names or self.failure or self.program.is_forked():
            return
        # Under --setup-only and --setup-plan, tests are reported without having run.
        if self.config.option.setuponly:
            return

        try:
            self.journal.add([node_id, self.plan.names[node_id], phase, verdict, seconds])
        except OSError as error:
            self.failure = (
                f"retecs: cannot write {self.journal.path}: {error.strerror}; nothing was learned"
            )

    def could_be_true(self, seconds: float) -> bool:
        """Returns whether a duration is neither negative nor longer than the run so far."""
        return -ROUNDING_ERROR <= seconds <= Real.clock() - self.started

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        """Records that the test `nodeid` has started."""
        self.record(nodeid, "start")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        """Records a report's verdict and time, and adds up its charges for shared fixtures."""
        # The report for a worker that has died has no times, so it gets one that cannot be true.
        seconds, charges = getattr(report, "retecs_times", (-1, []))
        if self.could_be_true(seconds):
            self.record(report.nodeid, "report", verdict_of(report), abs(seconds))
        else:
            self.record(report.nodeid, "untimed", verdict_of(report))

        for key, fixture_seconds, is_setup, is_unnamed in charges:
            if self.could_be_true(fixture_seconds):
                total = self.fixture_totals.setdefault(key, FixtureTotal())
                total.add(fixture_seconds, is_setup, is_unnamed)

    def pytest_runtest_logfinish(self, nodeid: str) -> None:
        """Records that the test `nodeid` has ended."""
        self.record(nodeid, "end")

    def measured_setups(self) -> dict[str, Any]:
        """Returns the shared fixtures of this run, in the form of `Program.read_setups`."""
        measured = {}
        for key, total in self.fixture_totals.items():
            if total.setups:
                measured[key] = (total.seconds / total.setups, total.is_unnamed)
        return measured

    def learn(self) -> None:
        """Has the program learn the journal's results, and stores the fixtures' times."""
        results = self.journal.results(unfinished_fail=False)
        if not results:
            self.journal.clear()
            return

        # If learning fails, the results stay in the journal for the next run.
        self.notes += self.program.learn(results)
        self.journal.clear()
        self.program.add_setups(self.measured_setups())
        self.check_verdicts({result.verdict for result in results.values()})

    def check_verdicts(self, verdicts: set[str]) -> None:
        """Takes the verdicts that occurred, and adds a note if the plan may have caused a failure.

        Raises:
            RetecsError: If tests were left out and all the others were skipped.
        """
        left_some_out = len(self.plan.names) < self.plan.collected
        if "failed" in verdicts and self.plan.reordered:
            self.suggest_full_run("ran in a changed order")
        elif "failed" in verdicts and left_some_out:
            self.suggest_full_run("ran without those that were left out")

        if verdicts == {"skipped"} and left_some_out:
            raise RetecsError("retecs: no planned test ran: every test in the results was skipped")

    def suggest_full_run(self, change: str) -> None:
        """Adds a note on how to tell whether the plan's `change` is why a test failed."""
        self.notes.append(
            f"retecs: the tests {change}; to see whether that is why one failed, "
            "run again with --retecs-all --retecs-keep-order"
        )

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """Learns the results. If that fails, `session` fails too, even though its tests passed."""
        if self.program.is_forked():
            return

        self.notes += self.plan.notes
        if not self.failure:
            try:
                self.learn()
            except (RetecsError, OSError) as error:
                self.failure = str(error)
        if self.failure and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.INTERNAL_ERROR

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        """Writes the notes, and any failure, through `terminalreporter`."""
        for line in self.notes:
            terminalreporter.write_line(line)
        if self.failure:
            terminalreporter.write_line(self.failure, red=True, bold=True)
