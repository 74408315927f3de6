"""A pytest plugin that lets retecs choose and order the tests, and teaches it their results.

    pytest -p retecs_pytest --retecs-time-limit 10m

It is one file, and needs only pytest and the program `retecs`. docs/pytest.md is the manual.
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

JOURNAL, SETUPS = "pytest-running.jsonl", "pytest-setups.json"
JOURNAL_HEADER = {"format": "retecs-pytest-journal", "version": 1}
SETUPS_HEADER = {"format": "retecs-pytest-setups", "version": 1}
VERDICTS = ("unknown", "skipped", "passed", "failed")  # of a test's several reports, the later here wins
PLAN_FLAGS = {
    "time-limit": ("TIME", "run the tests that fit in this time, such as 10m"),
    "budget": ("SHARE", "run the tests that fit in this share of the suite's time"),
    "max-wait": ("N", "run every test at least every N cycles"),
    "always": ("GLOB", "run matching tests first, whether they fit or not; may be repeated"),
    "agent": ("NAME", "who gives the priorities (default for a new state: ranker)"),
}
Hook = Generator[None, Any, None]


class RetecsError(Exception):
    pass


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("retecs", "choosing and ordering tests with retecs").addoption
    for flag, (metavar, text) in PLAN_FLAGS.items():
        add(f"--retecs-{flag}", action="append", default=[], metavar=metavar, help=text)
    add("--retecs-all", action="store_true", help="run every test, the likeliest to fail first; overrides a limit")
    add("--retecs-modules", choices=("together", "whole", "mixed"), default="together",
        help="run a module's chosen tests in one stretch (default), choose only whole modules, or mix modules freely")
    add("--retecs-keep-order", action="store_true", help="choose tests, but leave their order as it is")
    add("--retecs-since", metavar="COMMIT", help="favour the tests of files that have changed since this git commit")
    add("--retecs-state", default=".retecs", metavar="DIR", help="the state folder, from the rootdir (default .retecs)")
    add("--retecs-args", default="", metavar="FLAGS", help="more flags for `retecs plan`")


def pytest_configure(config: pytest.Config) -> None:
    option = config.option
    if not (option.retecs_time_limit or option.retecs_budget or option.retecs_all) or option.help:
        return
    config.pluginmanager.register(Stopwatch())
    if hasattr(config, "workerinput"):
        given = config.workerinput["retecs"]
        config.pluginmanager.register(Worker(Chooser(Program(config, given["scratch"]), given["workers"])))
        return
    program = Program(config, tempfile.mkdtemp(prefix="retecs-"))
    config.add_cleanup(program.clean_up)
    if option.retecs_since:
        Path(program.scratch, "changed").write_bytes(changed_files(option.retecs_since, config.rootpath))
    # pytest picks its rootdir before it knows these flags, and takes a word that names a folder for a test path.
    inside = config.invocation_params.dir in Path(program.state).parents
    if "--retecs-state" in config.invocation_params.args and not inside:
        raise pytest.UsageError("retecs: write --retecs-state=DIR with '=', or pytest may move its rootdir to DIR")
    config.pluginmanager.register(Cycle(config, program))


# ---- The system, as it was before any test ran


class Real:
    """Tests patch the standard library and the clock, some for good, so once they are imported only this is used.

    These are all written in C, and lie where no tool that goes through modules' globals will find them.
    """

    open, close, read, write, seek, cut = os.open, os.close, os.read, os.write, os.lseek, os.ftruncate
    unlink, rmdir, listdir, rename = os.unlink, os.rmdir, os.listdir, os.replace
    spawn, wait, pid, lock, clock = os.posix_spawn, os.waitpid, os.getpid, fcntl.flock, time.perf_counter
    quote, scan = json.encoder.encode_basestring_ascii, json.JSONDecoder().scan_once  # type: ignore[attr-defined]


def to_json(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{to_json(key)}: {to_json(each)}" for key, each in value.items()) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return Real.quote(value) if isinstance(value, str) else repr(value).lower()


def from_json(text: str) -> Any:
    try:
        return Real.scan(text, 0)[0]
    except StopIteration:
        raise ValueError("not JSON") from None


def read_all(descriptor: int) -> str:
    Real.seek(descriptor, 0, 0)
    return b"".join(iter(lambda: Real.read(descriptor, 1 << 20), b"")).decode(errors="replace")


def write_all(descriptor: int, text: str) -> None:
    rest = text.encode()
    while rest:
        rest = rest[Real.write(descriptor, rest):]


def read_file(path: str) -> str:
    """Empty if there is none."""
    try:
        descriptor = Real.open(path, os.O_RDONLY)
    except FileNotFoundError:
        return ""
    try:
        return read_all(descriptor)
    finally:
        Real.close(descriptor)


def write_file(path: str, text: str) -> str:
    descriptor = Real.open(path + ".new", os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
    try:
        write_all(descriptor, text)
    finally:
        Real.close(descriptor)
    Real.rename(path + ".new", path)
    return path


def find_program() -> str:
    here = Path(__file__).resolve().parent
    installed, built = here / "../../../bin", here / "../../build"
    folders = [here / "retecs/bin", *os.get_exec_path(), installed, built]
    found = shutil.which("retecs", path=os.pathsep.join(map(str, folders)))
    if not found:
        raise pytest.UsageError("retecs: the program `retecs` is not on PATH")
    return os.path.abspath(found)


def changed_files(commit: str, folder: Path) -> bytes:
    """Since the branch left that commit, uncommitted and untracked files too."""

    def git(*words: str) -> bytes:
        try:
            return subprocess.run(["git", *words], cwd=folder, capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError) as problem:
            cause = (getattr(problem, "stderr", None) or b"").decode(errors="replace").strip() or problem
            raise pytest.UsageError(f"retecs: --retecs-since {commit}: {cause} (a shallow clone may lack it)") from None

    base = git("merge-base", "--", commit, "HEAD").decode().strip()
    untracked = git("ls-files", "--others", "--exclude-standard", "--full-name", "-z")
    return git("diff", "--name-only", "--no-renames", "-z", base, "--") + untracked


class Program:
    """The commands `retecs plan` and `retecs learn`, and the files of the state folder."""

    # The status goes through a file, since a test may have had children's statuses discarded.
    SCRIPT = 'to=$1; shift; { cd "$0" && "$@"; } </dev/null >"$to/out" 2>"$to/err"; echo $? >"$to/status"'

    def __init__(self, config: pytest.Config, scratch: str) -> None:
        self.option, self.scratch, self.owner = config.option, scratch, Real.pid()
        self.path, self.folder, self.environment = find_program(), str(config.invocation_params.dir), dict(os.environ)
        self.state = os.path.abspath(config.rootpath / os.path.expanduser(self.option.retecs_state))
        self.more_flags = shlex.split(self.option.retecs_args)
        if self.option.retecs_since:
            self.more_flags += ["--changed", f"{scratch}/changed"]

    def is_forked(self) -> bool:
        """A child that a test forks may run on through pytest's hooks, and must touch nothing."""
        return Real.pid() != self.owner

    def clean_up(self) -> None:
        try:
            for name in [] if self.is_forked() else Real.listdir(self.scratch):
                Real.unlink(f"{self.scratch}/{name}")
            if not self.is_forked():
                Real.rmdir(self.scratch)
        except OSError:
            pass

    def call(self, command: str, *words: str) -> tuple[str, list[str]]:
        line = [self.SCRIPT, self.folder, self.scratch, self.path, command, "--state", self.state, *words]
        write_file(f"{self.scratch}/status", "")
        try:
            Real.wait(Real.spawn("/bin/sh", ["sh", "-c", *line], self.environment), 0)
        except ChildProcessError:
            pass
        printed, notes, status = (read_file(f"{self.scratch}/{name}") for name in ("out", "err", "status"))
        if status.strip() != "0":
            raise RetecsError(notes.strip() or f"retecs: {command} ended with status {status.strip()}")
        return printed, notes.splitlines()

    def plan_flags(self, workers: int) -> list[str]:
        flags = ["--always-failed", "--workers", str(workers)]
        given = {flag: getattr(self.option, "retecs_" + flag.replace("-", "_")) for flag in PLAN_FLAGS}
        if self.option.retecs_all:
            given.update({"time-limit": ["none"], "budget": ["1"]})
        for flag, values in given.items():
            for value in values if flag == "always" else values[-1:]:
                flags += [f"--{flag}", value]
        flags += self.more_flags
        names_agent = any(word.split("=")[0] in ("--agent", "--load-agent", "--config", "--preset") for word in flags)
        if not names_agent and "agent.json" not in Real.listdir(self.state):
            flags += ["--agent", "ranker"]
        return flags

    def program_flags(self) -> list[str]:
        """An agent or reward of the user's own runs only where it is named."""
        flags = [word for value in self.option.retecs_agent[-1:] for word in ("--agent", value)]
        words = [part for word in self.more_flags for part in (word.split("=", 1) if word[:2] == "--" else [word])]
        for flag, value in zip(words, words[1:]):
            flags += [flag, value] if flag in ("--agent", "--reward") else []
        return flags

    def plan(self, suite: dict[str, Any], workers: int) -> tuple[list[dict[str, Any]], list[str]]:
        """The tests to run, in order, and notes."""
        listing = write_file(f"{self.scratch}/tests.json", to_json({"format": "retecs-tests", "version": 1, **suite}))
        printed, notes = self.call("plan", "--tests", listing, "--format", "json", *self.plan_flags(workers))
        return from_json(printed)["scheduled"], notes

    def learn(self, results: dict[str, Result]) -> list[str]:
        cases = []
        for name, result in results.items():
            quoted = name.replace("&", "&amp;").replace("<", "&lt;").replace('"', "&quot;")
            seconds = f' time="{result.seconds:.6f}"' if result.timed else ""
            inside = {"failed": "<failure/>", "skipped": "<skipped/>"}.get(result.verdict, "")
            cases.append(f'<testcase name="{quoted}"{seconds}>{inside}</testcase>\n')
        report = write_file(f"{self.scratch}/report.xml", f"<testsuite>\n{''.join(cases)}</testsuite>\n")
        printed, notes = self.call("learn", report, *self.program_flags())
        return [note for note in notes if "--strict" not in note] + [f"retecs: {line}" for line in printed.splitlines()]

    def read_setups(self) -> dict[str, Any]:
        """For each shared fixture's key: its seconds, and whether tests get it without naming it."""
        path = f"{self.state}/{SETUPS}"
        try:
            stored = from_json(read_file(path) or to_json({**SETUPS_HEADER, "setups": {}}))
            if any(stored[key] != value for key, value in SETUPS_HEADER.items()):
                raise ValueError
            return {key: (float(seconds), bool(unnamed)) for key, (seconds, unnamed) in stored["setups"].items()}
        except (ValueError, TypeError, KeyError, AttributeError):
            raise RetecsError(f"retecs: {path} is damaged or from a newer version; delete it to go on") from None

    def add_setups(self, measured: dict[str, Any]) -> None:
        setups = {**self.read_setups(), **measured}
        write_file(f"{self.state}/{SETUPS}", to_json({**SETUPS_HEADER, "setups": setups}) + "\n")


# ---- What the suite needs


def printable(name: str) -> str:
    """Escapes what CSV or XML would not carry unchanged."""
    inner = name if name.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in name)
    inner = r"\x20" + inner[1:] if inner[:1] == " " else inner
    return inner[:-1] + r"\x20" if inner[-1:] == " " else inner


def module_of(item: pytest.Item) -> str:
    return item.nodeid.split("::")[0]


def is_marked_skip(item: pytest.Item) -> bool:
    conditions = [mark.args[:1] or [mark.kwargs.get("condition")] for mark in item.iter_markers("skipif")]
    return item.get_closest_marker("skip") is not None or any(first is True for (first,) in conditions)


def listed(value: Any) -> list[str]:
    return [str(each) for each in (value if isinstance(value, (list, tuple, set)) else [value]) if each]


class Prerequisites:
    """For each test the earlier ones that it needs, by the marks of pytest-dependency, -depends, -order and others."""

    PLACES = ("order", "run", "first", "second", "last", "second_to_last")

    def __init__(self, items: list[pytest.Item]) -> None:
        self.items = items
        self.needs: list[set[int]] = [set() for _ in items]
        self.has_places = False
        self.called: dict[str, list[int]] = {}
        placed: list[int] = []
        steps: dict[Any, list[int]] = {}
        recorded: dict[str, list[int]] = {}
        for index, item in enumerate(items):
            # A test that is given a place may prepare for all that follow.
            self.needs[index].update(placed[-1:])
            imported = getattr(getattr(item, "module", None), "depends", None)
            if getattr(imported, "__module__", "") == "pytest_dependency":
                self.needs[index].update(recorded.get(module_of(item), []))  # it may call depends() as it runs
            for mark in item.iter_markers():
                if mark.name in self.PLACES:
                    self.has_places = True
                    self.link(index, mark.kwargs.get("after"), mark.kwargs.get("before"))
                    placed += [index] if mark.args or not {"after", "before"} >= set(mark.kwargs or [0]) else []
                elif mark.name in ("dependency", "depends"):
                    self.link(index, mark.kwargs.get("depends") or mark.kwargs.get("on"), None)
                    recorded.setdefault(module_of(item), []).append(index)
                elif mark.name == "incremental":
                    self.needs[index].update(steps.setdefault(item.parent, [])[-1:])
                    steps[item.parent].append(index)

    def index_names(self) -> None:
        """A test goes by any end of its node id or of a class or file that holds it, and by a mark's `name`."""
        for index, item in enumerate(self.items):
            plain, bracket, case = item.nodeid.partition("[")
            path, *inner = plain.split("::")
            folders = path.split("/")
            parts = [[folders[-1], *inner][first:] for first in range(len(inner) + 1)]
            parts += [["/".join(folders[first:]), *inner] for first in range(len(folders) - 1)]
            names = {"::".join(part[:end]) for part in parts for end in range(1, len(part) + 1)}
            names |= {"::".join(part) + bracket + case for part in parts}
            for mark in item.iter_markers():
                names.update(listed(mark.kwargs.get("name")) if mark.name in ("dependency", "depends") else [])
            for name in names:
                self.called.setdefault(name, []).append(index)

    def find(self, labels: Any, near: int) -> list[int]:
        if labels and not self.called:
            self.index_names()
        found: list[int] = []
        for label in listed(labels):
            matches = self.called.get(label, [])
            found += [each for each in matches if module_of(self.items[each]) == module_of(self.items[near])] or matches
        return found

    def link(self, index: int, earlier: Any, later: Any) -> None:
        self.needs[index].update(each for each in self.find(earlier, index) if each < index)
        for each in self.find(later, index):
            self.needs[each].update([index] if index < each else [])


def stretches(keys: Iterable[str]) -> list[str]:
    """Without repeats in a row."""
    found: list[str] = []
    for key in keys:
        found += [key] if found[-1:] != [key] else []
    return found


def may_sort(config: pytest.Config) -> bool:
    """A plugin that sorts may have found the tests in its order already. Those that go by marks are judged by them."""
    hooks = [each.function for each in config.hook.pytest_collection_modifyitems.get_hookimpls()]
    own = ("_pytest", "xdist", "pytest_order", "pytest_depends", __name__)
    codes = [getattr(hook, "__code__", None) for hook in hooks if not str(hook.__module__).startswith(own)]
    return any(name in ("sort", "sorted") for code in codes if code for name in code.co_names)


def fixture_key(item: pytest.Item, name: str, scope: str, baseid: str) -> str:
    """Names one setup of a shared fixture."""
    holder = item.getparent(pytest.Class) if scope == "class" else None
    where = {"session": "", "package": baseid, "module": module_of(item)}.get(scope, (holder or item).nodeid)
    return f"{where}|{name}|{getattr(getattr(item, 'callspec', None), 'indices', {}).get(name, '')}"


def shared_fixtures(item: pytest.Item) -> list[Any]:
    definitions = getattr(getattr(item, "_fixtureinfo", None), "name2fixturedefs", {})
    return [each[-1] for each in definitions.values() if each and each[-1].scope != "function"]


class Suite:
    """The collected tests as `retecs plan` takes them. With --retecs-modules whole, a module is one test."""

    def __init__(self, config: pytest.Config, items: list[pytest.Item], plain_ids: dict[int, str]) -> None:
        self.items, self.modules = items, config.option.retecs_modules
        nodes = [plain_ids.get(id(item), item.nodeid) for item in items]
        self.names = [printable(node.split("::")[0] if self.modules == "whole" else node) for node in nodes]
        needed = Prerequisites(items)
        self.needs = needed.needs
        self.groups = self.find_groups()
        # Other plugins have had their say, and so has pytest, which keeps a shared fixture's cases together.
        kept = set(nodes)
        collected = [node for node in plain_ids.values() if node in kept]
        if self.modules != "mixed":
            nodes, collected = (stretches(node.split("::")[0] for node in each) for each in (nodes, collected))
        imposed = nodes != collected or needed.has_places or may_sort(config)
        self.order = "free" if self.modules == "mixed" else "groups"
        if imposed or config.option.retecs_keep_order:
            self.order = "listed"

    def find_groups(self) -> list[str]:
        """What runs on one worker: a module or a package with a fixture, joined with those that it needs."""
        def own(item: pytest.Item) -> str:
            packages = [each.baseid for each in shared_fixtures(item) if each.scope == "package" and each.baseid]
            return item.nodeid if self.modules == "mixed" else min(packages, default=module_of(item))

        def leader(group: str) -> str:
            while group in joined:
                group = joined[group]
            return group

        groups = list(map(own, self.items))
        joined: dict[str, str] = {}
        for index, needs in enumerate(self.needs):
            for first, second in ((leader(groups[each]), leader(groups[index])) for each in needs):
                joined.update({second: first} if first != second else {})
        self.linked = bool(joined)
        return list(map(leader, groups))

    def setups_of(self, item: pytest.Item, known: dict[str, Any], unnamed: dict[str, list[str]]) -> list[str]:
        keys = [fixture_key(item, each.argname, each.scope, each.baseid) for each in shared_fixtures(item)]
        keys += [key for where in ["", *(node.nodeid for node in item.listchain())] for key in unnamed.get(where, [])]
        return [key for key in keys if key in known]

    def describe(self, known: dict[str, Any], with_skips: bool) -> dict[str, Any]:
        unnamed: dict[str, list[str]] = {}
        for key in (key for key, (_, is_unnamed) in known.items() if is_unnamed):
            unnamed.setdefault(key.rsplit("|", 2)[0], []).append(key)
        tests: dict[str, dict[str, Any]] = {}
        places: dict[str, int] = {}
        groups: dict[str, int] = {}
        setups: dict[tuple[str, str], int] = {}
        for item, name, group, needs in zip(self.items, self.names, self.groups, self.needs):
            skips = is_marked_skip(item)
            if skips and not with_skips:
                continue
            place = places.setdefault(name, len(places))
            test = tests.setdefault(name, {"test": name, "duration": 0, "needs": [], "setups": []})
            test.setdefault("group", groups.setdefault(group, place))
            test["needs"] += [places[self.names[each]] for each in needs if places.get(self.names[each], place) < place]
            if not skips:
                test.pop("duration", None)
            for key in [] if skips else self.setups_of(item, known, unnamed):
                # Where modules are mixed, all but the session's fixtures may be set up anew for each test.
                number = setups.setdefault((key, name if self.order == "free" and key[0] != "|" else ""), len(setups))
                test["setups"] += [] if number in test["setups"] else [number]
        return {"order": self.order, "setups": [known[key][0] for key, _ in setups], "tests": list(tests.values())}


# ---- Choosing


class Plan(NamedTuple):
    names: dict[str, str]  # the node ids to run, in order, each with its name in the state
    units: dict[str, str]  # and with what xdist must deal to one worker
    collected: int
    reordered: bool
    notes: list[str]
    error: str = ""


class Chooser:
    """Deselects and orders, wherever tests are collected. Of xdist's workers the first plans, and the rest follow."""

    def __init__(self, program: Program, workers: int) -> None:
        self.program, self.workers = program, workers

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(self, config: pytest.Config, items: list[pytest.Item]) -> Hook:
        plain_ids = {id(item): item.nodeid for item in items}  # before xdist adds @group, which changes an item's hash
        yield  # -k, -m and other plugins choose first
        if not items:
            return
        ranks = {node: rank for rank, node in enumerate(self.shared_plan(Suite(config, items, plain_ids)).names)}
        left_out = [item for item in items if item.nodeid not in ranks]
        items[:] = sorted((item for item in items if item.nodeid in ranks), key=lambda item: ranks[item.nodeid])
        if left_out:
            config.hook.pytest_deselected(items=left_out)

    def shared_plan(self, suite: Suite) -> Plan:
        collection = sorted(suite.names)
        shared = Real.open(f"{self.program.scratch}/plan.json", os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o600)
        try:
            Real.lock(shared, fcntl.LOCK_EX)
            stored = from_json(read_all(shared) or "null")
            if stored and stored["collection"] == collection:
                return Plan(*stored["plan"])
            try:
                if stored:
                    raise RetecsError("retecs: xdist's workers collected different tests")
                plan = self.make_plan(suite)
            except RetecsError as error:
                plan = Plan({}, {}, len(collection), False, [], str(error))
            Real.cut(shared, 0)
            write_all(shared, to_json({"collection": collection, "plan": plan}))
            return plan
        finally:
            Real.close(shared)

    def schedule(self, suite: Suite) -> tuple[list[dict[str, Any]], list[str]]:
        known = self.program.read_setups()
        scheduled, notes = self.program.plan(suite.describe(known, True), self.workers)
        real = {name for name, item in zip(suite.names, suite.items) if not is_marked_skip(item)}
        if real and not any(entry["test"] in real for entry in scheduled):
            scheduled, notes = self.program.plan(suite.describe(known, False), self.workers)  # tries a long one
        if not scheduled:
            advice = "retecs: no test fits in the time; raise the limit, or measure the tests with --retecs-all"
            raise RetecsError("\n".join([*notes, advice]))
        return scheduled, notes

    def make_plan(self, suite: Suite) -> Plan:
        scheduled, notes = self.schedule(suite)
        entries = {entry["test"]: entry for entry in scheduled}
        in_place = [index for index, name in enumerate(suite.names) if name in entries]
        by_rank = sorted(in_place, key=lambda index: entries[suite.names[index]]["rank"])
        chosen = in_place if suite.order == "listed" else by_rank
        units, unit, stretch = {}, "", 0
        for index in chosen:
            stretch, unit = stretch + (suite.groups[index] != unit), suite.groups[index]
            if len(chosen) < len(suite.items) and suite.order != "free":  # only the planned shares keep the limit
                units[suite.items[index].nodeid] = str(entries[suite.names[index]]["worker"])
            else:
                units[suite.items[index].nodeid] = unit if suite.linked else str(stretch)
        names = {suite.items[index].nodeid: suite.names[index] for index in chosen}
        return Plan(names, units, len({item.nodeid for item in suite.items}), chosen != in_place, notes)


class Worker:
    """The chooser comes as late as it can, so that its hook encloses all others."""

    def __init__(self, chooser: Chooser) -> None:
        self.chooser = chooser

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        session.config.pluginmanager.register(self.chooser)


def xdist_scheduler(config: pytest.Config, log: Any, cycle: Cycle) -> Any:
    from xdist import scheduler  # type: ignore

    class ByUnit(scheduler.LoadScheduling):
        """xdist deals long runs of tests, which would split modules, hold back urgent tests and overfill a worker."""

        def _send_tests(self, node: Any, num: int) -> None:
            units, pending = cycle.plan.units, self.pending
            while pending and len(self.node2pending[node]) < 2:  # a worker starts a test only once it knows the next
                unit, count = units.get(self.collection[pending[0]]), 0
                while count < len(pending) and units.get(self.collection[pending[count]]) == unit:
                    count += 1
                if count < cycle.unit_sizes.get(unit or "", 0):
                    pending.sort(key=lambda index: units.get(self.collection[index]) != unit)
                    count = sum(units.get(self.collection[index]) == unit for index in pending)
                super()._send_tests(node, count)
                if num == 1:
                    break

    class InOrder:
        """From version 3.5, xdist sorts its groups by size."""

        workqueue: Any
        is_sorted = False

        def _assign_work_unit(self, node: Any) -> None:
            places = {} if self.is_sorted else {test: place for place, test in enumerate(cycle.plan.names)}
            for scope in sorted(self.workqueue, key=lambda each: places.get(next(iter(self.workqueue[each])), 0)):
                self.workqueue.move_to_end(scope)
            self.is_sorted = True
            super()._assign_work_unit(node)  # type: ignore[misc]

    if config.option.dist in ("load", "worksteal"):
        return ByUnit(config, log)
    name = f"Load{config.option.dist[len('load'):].title()}Scheduling"
    return type(name, (InOrder, getattr(scheduler, name)), {})(config, log) if hasattr(scheduler, name) else None


# ---- Measuring and learning


class Stopwatch:
    """Where tests run, it times them by a clock of its own, and their shared fixtures apart. Reports carry that."""

    def __init__(self) -> None:
        self.item: Any = None
        self.lap = Real.clock()
        self.shared = 0.0  # since the lap began
        self.setups: list[list[Any]] = []  # likewise: key, seconds, whether it is a setup, whether it was unnamed
        self.closing: dict[int, tuple[str, float, float]] = {}

    def charge(self, key: str, start: float, shared_before: float, is_setup: bool, unnamed: bool) -> None:
        seconds = Real.clock() - start - (self.shared - shared_before)  # less the fixtures that it asked for itself
        self.shared += seconds
        self.setups.append([key, seconds, is_setup, unnamed])

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Hook:
        self.item, self.lap, self.shared = item, Real.clock(), 0.0
        yield

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Hook:
        start, shared = Real.clock(), self.shared
        yield
        if fixturedef.scope == "function" or self.item is None:
            return
        key = fixture_key(self.item, fixturedef.argname, fixturedef.scope, fixturedef.baseid)
        self.charge(key, start, shared, True, all(each is not fixturedef for each in shared_fixtures(self.item)))
        fixturedef.addfinalizer(lambda: self.closing.update({id(fixturedef): (key, Real.clock(), self.shared)}))

    def pytest_fixture_post_finalizer(self, fixturedef: Any) -> None:
        if id(fixturedef) in self.closing:
            self.charge(*self.closing.pop(id(fixturedef)), False, False)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self) -> Hook:
        report = (yield).get_result()
        now = Real.clock()
        report.retecs_times = [now - self.lap - self.shared, self.setups]
        self.lap, self.shared, self.setups = now, 0.0, []


class Result:
    def __init__(self) -> None:
        self.verdict, self.seconds, self.timed, self.unfinished = "unknown", 0.0, True, False


class Journal:
    """Events of the running cycle, kept in the state folder so that they outlast a crash. Its lock marks a live run."""

    def __init__(self, state: str) -> None:
        self.path, self.file = f"{state}/{JOURNAL}", -1
        try:
            os.makedirs(state, exist_ok=True)
            self.file = Real.open(self.path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o666)
            Real.lock(self.file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self.close()
            raise RetecsError(f"retecs: another pytest is using {state}; give each its own --retecs-state=DIR")
        except OSError as error:
            raise RetecsError(f"retecs: cannot write in {state}: {error.strerror}")
        os.register_at_fork(after_in_child=self.close)  # or a child that lives on would hold the lock
        self.is_empty = False

    def close(self) -> None:
        if self.file >= 0:
            Real.close(self.file)
        self.file = -1

    def release(self) -> None:
        try:
            Real.lock(self.file, fcntl.LOCK_UN)  # for children that were forked behind Python's back too
            self.close()
        except (OSError, ValueError):
            pass

    def add(self, event: list[Any]) -> None:
        write_all(self.file, (to_json(JOURNAL_HEADER) + "\n" if self.is_empty else "") + to_json(event) + "\n")
        self.is_empty = False

    def clear(self) -> None:
        Real.cut(self.file, 0)
        self.is_empty = True

    def results(self, unfinished_fail: bool) -> dict[str, Result]:
        lines = read_all(self.file).split("\n")[:-1]  # a kill may have cut the last one
        try:
            if lines and from_json(lines[0]) != JOURNAL_HEADER:
                raise ValueError
            return add_up(map(from_json, lines[1:]), unfinished_fail)
        except (ValueError, TypeError):
            raise RetecsError(f"retecs: {self.path} is damaged or from a newer version; delete it to go on")


def add_up(events: Iterable[tuple[str, str, str, str, float]], unfinished_fail: bool) -> dict[str, Result]:
    results: dict[str, Result] = {}
    running: dict[str, str] = {}
    for node, name, phase, verdict, seconds in events:
        result = results.setdefault(name, Result())
        result.verdict = max(result.verdict, verdict, key=VERDICTS.index)
        result.seconds += seconds
        result.timed &= phase != "untimed"
        if phase == "start":
            running[node] = name
        elif phase == "end":
            running.pop(node, None)
    for name in running.values():
        results[name].unfinished, results[name].timed = True, False
        if unfinished_fail:
            results[name].verdict = "failed"
    return {name: result for name, result in results.items() if result.verdict != "unknown"}


def verdict_of(report: pytest.TestReport) -> str:
    if report.failed:
        return "failed"
    if report.skipped:
        return "passed" if hasattr(report, "wasxfail") else "skipped"
    return "passed" if report.passed and report.when == "call" else "unknown"


class Cycle:
    """One cycle, in pytest's main process: starts the planning, records the reports and learns from them."""

    def __init__(self, config: pytest.Config, program: Program) -> None:
        self.config, self.program = config, program
        self.plan = Plan({}, {}, 0, False, [])
        self.unit_sizes: dict[str, int] = {}
        self.setups: dict[str, list[Any]] = {}  # for each key: its seconds in all, how often, whether it was unnamed
        self.notes: list[str] = []
        self.failure = ""
        self.workers = 1
        self.started = Real.clock()

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self) -> None:
        try:
            self.journal = Journal(self.program.state)
            self.config.add_cleanup(self.journal.release)
            self.learn_from_crash()
        except RetecsError as error:
            raise pytest.UsageError(str(error))
        if not self.config.pluginmanager.has_plugin("dsession"):
            self.config.pluginmanager.register(Chooser(self.program, 1))

    def learn_from_crash(self) -> None:
        results = self.journal.results(unfinished_fail=True)
        if results:
            self.notes.append("retecs: the last run ended abruptly, so its results are learned now")
            self.notes += [f"retecs: {name} was running, and counts as failed"
                           for name, result in results.items() if result.unfinished]
            self.notes += self.program.learn(results)
        self.journal.clear()

    def read_plan(self) -> None:
        try:
            shared = Real.open(f"{self.program.scratch}/plan.json", os.O_RDONLY)
        except FileNotFoundError:  # nothing was collected
            return
        Real.lock(shared, fcntl.LOCK_SH)
        self.plan = Plan(*from_json(read_all(shared))["plan"])
        Real.close(shared)
        self.unit_sizes = {}
        for unit in self.plan.units.values():
            self.unit_sizes[unit] = self.unit_sizes.get(unit, 0) + 1
        if self.plan.error:
            raise pytest.UsageError(self.plan.error)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_finish(self) -> None:
        self.read_plan()

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_setupnodes(self, specs: list[Any]) -> None:
        if not all(spec.popen for spec in specs) or self.config.option.dist == "each":
            raise pytest.UsageError("retecs: xdist's workers must share the tests, on this machine, as with -n")
        self.workers = len(specs)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["retecs"] = {"scratch": self.program.scratch, "workers": self.workers}

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self) -> None:
        self.read_plan()

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_make_scheduler(self, config: pytest.Config, log: Any) -> Any:
        return xdist_scheduler(config, log, self)

    def record(self, node: str, phase: str, verdict: str = "unknown", seconds: float = 0) -> None:
        # Under --setup-only and --setup-plan, tests are reported without having run.
        if node not in self.plan.names or self.config.option.setuponly or self.failure or self.program.is_forked():
            return
        try:
            self.journal.add([node, self.plan.names[node], phase, verdict, seconds])
        except OSError as error:
            self.failure = f"retecs: cannot write {self.journal.path}: {error.strerror}; nothing was learned"

    def could_be_true(self, seconds: float) -> bool:
        return -1e-6 <= seconds <= Real.clock() - self.started

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.record(nodeid, "start")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        seconds, setups = getattr(report, "retecs_times", (-1, []))  # a dead worker's report has none
        timed = self.could_be_true(seconds)
        self.record(report.nodeid, "report" if timed else "untimed", verdict_of(report), abs(seconds) if timed else 0)
        for key, spent, is_setup, unnamed in (each for each in setups if self.could_be_true(each[1])):
            total, count, was_unnamed = self.setups.get(key, (0, 0, False))
            self.setups[key] = [total + abs(spent), count + is_setup, was_unnamed or unnamed]

    def pytest_runtest_logfinish(self, nodeid: str) -> None:
        self.record(nodeid, "end")

    def learn(self) -> None:
        results = self.journal.results(unfinished_fail=False)
        if results:
            self.notes += self.program.learn(results)
        self.journal.clear()  # only now, so that results that could not be learned are not lost
        if not results:
            return
        self.program.add_setups({key: [total / count, unnamed]
                                 for key, (total, count, unnamed) in self.setups.items() if count})
        verdicts = {each.verdict for each in results.values()}
        left_some_out = len(self.plan.names) < self.plan.collected
        if "failed" in verdicts and (self.plan.reordered or left_some_out):
            change = "ran in a changed order" if self.plan.reordered else "ran without those that were left out"
            self.notes.append(f"retecs: the tests {change}; to see whether that is why one failed, "
                              "run again with --retecs-all --retecs-keep-order")
        if verdicts == {"skipped"} and left_some_out:
            raise RetecsError("retecs: no planned test ran: every test in the results was skipped")

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self.program.is_forked():
            return
        self.notes += self.plan.notes
        try:
            if not self.failure:
                self.learn()
        except (RetecsError, OSError) as error:
            self.failure = str(error)
        if self.failure and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.INTERNAL_ERROR

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        for line in self.notes:
            terminalreporter.write_line(line)
        if self.failure:
            terminalreporter.write_line(self.failure, red=True, bold=True)
