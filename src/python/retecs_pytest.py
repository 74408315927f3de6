"""A pytest plugin that lets retecs choose and order the tests, and teaches it their results.

    pytest -p retecs_pytest --retecs-time-limit 10m

It is one file, and needs only pytest and the program `retecs`. docs/pytest.md is the manual.
"""

from __future__ import annotations

import csv
import fcntl
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Generator, Iterable
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import pytest

JOURNAL = "pytest-running.jsonl"
JOURNAL_HEADER = {"format": "retecs-pytest-journal", "version": 1}
VERDICTS = ("unknown", "skipped", "passed", "failed")  # of a test's several reports, the later here wins
PLAN_FLAGS = {
    "time-limit": ("TIME", "run the tests that fit in this time, such as 10m"),
    "budget": ("SHARE", "run the tests that fit in this share of the suite's time"),
    "max-wait": ("N", "run every test at least every N cycles"),
    "always": ("GLOB", "run matching tests first, whether they fit or not; may be repeated"),
    "agent": ("NAME", "who gives the priorities (default for a new state: ranker)"),
}


class RetecsError(Exception):
    pass


class Plan(NamedTuple):
    names: dict[str, str]  # the node ids to run, in order, each with its name in the state
    collected: int
    notes: list[str]
    error: str = ""


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("retecs", "choosing and ordering tests with retecs").addoption
    for flag, (metavar, text) in PLAN_FLAGS.items():
        add(f"--retecs-{flag}", action="append", default=[], metavar=metavar, help=text)
    add("--retecs-all", action="store_true", help="run every test, the likeliest to fail first; overrides a limit")
    add("--retecs-modules", choices=("together", "whole"),
        help="run a module's chosen tests in one stretch, or choose only whole modules")
    add("--retecs-state", default=".retecs", metavar="DIR", help="the state folder, from the rootdir (default .retecs)")
    add("--retecs-args", default="", metavar="FLAGS", help="more flags for `retecs plan`")


def pytest_configure(config: pytest.Config) -> None:
    option = config.option
    if not (option.retecs_time_limit or option.retecs_budget or option.retecs_all) or option.help:
        return
    if hasattr(config, "workerinput"):
        config.pluginmanager.register(Chooser(Program(config), **config.workerinput["retecs"]))
        return
    program = Program(config)
    # pytest picks its rootdir before it knows these flags, and takes a word that names a folder for a test path.
    if "--retecs-state" in config.invocation_params.args and config.invocation_params.dir not in program.state.parents:
        raise pytest.UsageError("retecs: write --retecs-state=DIR with '=', or pytest may move its rootdir to DIR")
    config.pluginmanager.register(Cycle(config, program))


def find_program() -> str:
    here = Path(__file__).resolve().parent
    installed, built = here / "../../../bin", here / "../../build"
    found = shutil.which("retecs", path=os.pathsep.join([*os.get_exec_path(), str(installed), str(built)]))
    if not found:
        raise pytest.UsageError("retecs: the program `retecs` is not on PATH")
    return os.path.abspath(found)


class Program:
    """The commands `retecs plan` and `retecs learn`, apart from what tests do to the folder and the environment."""

    def __init__(self, config: pytest.Config) -> None:
        self.option = config.option
        self.path, self.folder, self.environment = find_program(), config.invocation_params.dir, dict(os.environ)
        self.state = Path(os.path.abspath(config.rootpath / os.path.expanduser(self.option.retecs_state)))

    def call(self, command: str, *words: str) -> tuple[str, list[str]]:
        done = subprocess.run([self.path, command, "--state", str(self.state), *words], cwd=self.folder,
                              env=self.environment, stdin=subprocess.DEVNULL, capture_output=True,
                              encoding="utf-8", errors="replace")
        if done.returncode:
            raise RetecsError(done.stderr.strip() or f"retecs: {command} ended with status {done.returncode}")
        return done.stdout, done.stderr.splitlines()

    def plan_flags(self, workers: int) -> list[str]:
        flags = ["--workers", str(workers)]
        given = {flag: getattr(self.option, "retecs_" + flag.replace("-", "_")) for flag in PLAN_FLAGS}
        if self.option.retecs_all:
            given.update({"time-limit": ["none"], "budget": ["1"]})
        for flag, values in given.items():
            for value in values if flag == "always" else values[-1:]:
                flags += [f"--{flag}", value]
        flags += shlex.split(self.option.retecs_args)
        names_agent = any(word.split("=")[0] in ("--agent", "--load-agent", "--config") for word in flags)
        if not names_agent and not (self.state / "agent.json").exists():
            flags += ["--agent", "ranker"]
        return flags

    def plan(self, free: dict[str, bool], workers: int, scratch: Path) -> tuple[list[str], list[str]]:
        """The names to run, and notes. `free` has every name, and says whether that test will take no time."""
        listing = scratch / "tests.csv"
        with listing.open("w", encoding="utf-8", newline="") as out:
            rows = [(name, "0" if is_free else "") for name, is_free in free.items()]
            csv.writer(out, quoting=csv.QUOTE_ALL).writerows([("test", "duration"), *rows])
        printed, notes = self.call("plan", "--tests", str(listing), "--format", "json", *self.plan_flags(workers))
        plan = json.loads(printed)
        rest = plan["left_out"] if self.option.retecs_all else []  # knapsack drops negative priorities at any budget
        return [entry["test"] for entry in plan["scheduled"] + rest], notes

    def learn(self, results: dict[str, Result], strict: bool, scratch: Path) -> list[str]:
        suite = ElementTree.Element("testsuite")
        for name, result in results.items():
            case = ElementTree.SubElement(suite, "testcase", name=name)
            if not result.unfinished:
                case.set("time", f"{result.seconds:.6f}")
            if result.verdict != "passed":
                ElementTree.SubElement(case, "failure" if result.verdict == "failed" else "skipped")
        report = scratch / "report.xml"
        ElementTree.ElementTree(suite).write(report, encoding="utf-8", xml_declaration=True)
        printed, notes = self.call("learn", str(report), *(["--strict"] if strict else []))
        return notes + [f"retecs: {line}" for line in printed.splitlines()]


def printable(name: str) -> str:
    """Escapes what CSV or XML would not carry unchanged."""
    return re.sub(r"^ | $|[^ -~]", lambda found: escape(found.group()), name)


def escape(character: str) -> str:
    return r"\x20" if character == " " else character if character.isprintable() else ascii(character)[1:-1]


def module_of(item: pytest.Item) -> str:
    return item.nodeid.split("::")[0]


def is_marked_skip(item: pytest.Item) -> bool:
    conditions = [mark.args[:1] or [mark.kwargs.get("condition")] for mark in item.iter_markers("skipif")]
    return item.get_closest_marker("skip") is not None or any(first is True for (first,) in conditions)


def in_stretches(chosen: list[pytest.Item], collected: list[pytest.Item]) -> list[pytest.Item]:
    """Modules by their best test; within one, pytest's own order, which suits class and parametrized fixtures."""
    modules = {module: rank for rank, module in enumerate(dict.fromkeys(map(module_of, chosen)))}
    wanted = set(chosen)
    return sorted((item for item in collected if item in wanted), key=lambda item: modules[module_of(item)])


class Chooser:
    """Deselects and orders, wherever tests are collected. Of xdist's workers the first plans, and the rest follow."""

    def __init__(self, program: Program, scratch: str, workers: int) -> None:
        self.program, self.scratch, self.workers = program, Path(scratch), workers
        self.modules = program.option.retecs_modules

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> Generator[None, Any, None]:
        plain_ids = {id(item): item.nodeid for item in items}  # before xdist adds @group, which changes an item's hash
        yield  # -k, -m and other plugins choose first
        if not items:
            return
        whole = self.modules == "whole"
        names = {item: printable(module_of(item) if whole else plain_ids.get(id(item), item.nodeid)) for item in items}
        ranks = {node: rank for rank, node in enumerate(self.shared_plan(names).names)}
        left_out = [item for item in items if item.nodeid not in ranks]
        items[:] = sorted((item for item in items if item.nodeid in ranks), key=lambda item: ranks[item.nodeid])
        if left_out:
            config.hook.pytest_deselected(items=left_out)

    def shared_plan(self, names: dict[pytest.Item, str]) -> Plan:
        collection = hashlib.sha256("\n".join(sorted(names.values())).encode()).hexdigest()
        with open(self.scratch / "plan.json", "a+") as shared:
            fcntl.flock(shared, fcntl.LOCK_EX)
            shared.seek(0)
            stored = json.loads(shared.read() or "null")
            if stored and stored["collection"] == collection:
                return Plan(*stored["plan"])
            try:
                if stored:
                    raise RetecsError("retecs: xdist's workers collected different tests")
                plan = self.make_plan(names)
            except RetecsError as error:
                plan = Plan({}, len(names), [], str(error))
            shared.truncate(0)
            json.dump({"collection": collection, "plan": plan}, shared)
            return plan

    def make_plan(self, names: dict[pytest.Item, str]) -> Plan:
        members: dict[str, list[pytest.Item]] = {}
        for item, name in names.items():
            members.setdefault(name, []).append(item)
        free = {name: all(map(is_marked_skip, members[name])) for name in sorted(members)}
        scheduled, notes = self.program.plan(free, self.workers, self.scratch)
        real = {name: False for name in free if not free[name]}
        if real and all(free[name] for name in scheduled):  # without the skips, `plan` tries a test that is too long
            scheduled, notes = self.program.plan(real, self.workers, self.scratch)
        if not scheduled:
            advice = "retecs: no test fits in the time; raise the limit, or measure the tests with --retecs-all"
            raise RetecsError("\n".join([*notes, advice]))
        chosen = [item for name in scheduled for item in members[name]]
        if self.modules:
            chosen = in_stretches(chosen, list(names))
        return Plan({item.nodeid: names[item] for item in chosen}, len({item.nodeid for item in names}), notes)


class Result:
    def __init__(self) -> None:
        self.verdict, self.seconds, self.unfinished = "unknown", 0.0, False


class Journal:
    """Events of the running cycle, kept in the state folder so that they outlast a crash. Its lock marks a live run."""

    def __init__(self, state: Path) -> None:
        self.path = state / JOURNAL
        try:
            state.mkdir(parents=True, exist_ok=True)
            self.file = open(self.path, "a+b", buffering=0)
            fcntl.flock(self.file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self.file.close()
            raise RetecsError(f"retecs: another pytest is using {state}; give each its own --retecs-state=DIR")
        except OSError as error:
            raise RetecsError(f"retecs: cannot write in {state}: {error.strerror}")

    def add(self, event: object) -> None:
        header = [] if self.file.tell() else [JOURNAL_HEADER]
        self.file.write("".join(json.dumps(line) + "\n" for line in [*header, event]).encode())

    def clear(self) -> None:
        self.file.seek(0)
        self.file.truncate()

    def results(self, unfinished_fail: bool) -> dict[str, Result]:
        self.file.seek(0)
        lines = self.file.read().split(b"\n")[:-1]  # a kill may have cut the last one
        try:
            if lines and json.loads(lines[0]) != JOURNAL_HEADER:
                raise ValueError
            return add_up(map(json.loads, lines[1:]), unfinished_fail)
        except (ValueError, TypeError):
            raise RetecsError(f"retecs: {self.path} is damaged or from a newer version; delete it to go on")


def add_up(events: Iterable[tuple[str, str, str, str, float]], unfinished_fail: bool) -> dict[str, Result]:
    results: dict[str, Result] = {}
    running: dict[str, str] = {}
    for node, name, phase, verdict, seconds in events:
        result = results.setdefault(name, Result())
        result.verdict = max(result.verdict, verdict, key=VERDICTS.index)
        result.seconds += seconds
        if phase == "start":
            running[node] = name
        elif phase == "end":
            running.pop(node, None)
    for name in running.values():
        results[name].unfinished = True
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
        self.scratch = Path(tempfile.mkdtemp(prefix="retecs-"))
        config.add_cleanup(lambda: shutil.rmtree(self.scratch, ignore_errors=True))
        self.plan = Plan({}, 0, [])
        self.notes: list[str] = []
        self.failure = ""
        self.workers = 1

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self) -> None:
        try:
            self.journal = Journal(self.program.state)
            self.config.add_cleanup(self.journal.file.close)
            self.learn_from_crash()
        except RetecsError as error:
            raise pytest.UsageError(str(error))
        if not self.config.pluginmanager.has_plugin("dsession"):
            self.config.pluginmanager.register(Chooser(self.program, str(self.scratch), 1))

    def learn_from_crash(self) -> None:
        results = self.journal.results(unfinished_fail=True)
        if results:
            self.notes.append("retecs: the last run ended abruptly, so its results are learned now")
            self.notes += [f"retecs: {name} was running, and counts as failed"
                           for name, result in results.items() if result.unfinished]
            self.notes += self.program.learn(results, False, self.scratch)
        self.journal.clear()

    def read_plan(self) -> None:
        path = self.scratch / "plan.json"
        if not path.exists():  # nothing was collected
            return
        with open(path) as shared:
            fcntl.flock(shared, fcntl.LOCK_SH)
            self.plan = Plan(*json.load(shared)["plan"])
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
        node.workerinput["retecs"] = {"scratch": str(self.scratch), "workers": self.workers}

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self) -> None:
        self.read_plan()

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_make_scheduler(self, config: pytest.Config, log: Any) -> Any:
        from xdist.scheduler import LoadFileScheduling, LoadScheduling  # type: ignore

        class InOrder(LoadScheduling):
            """xdist deals long runs of tests, which would hold back urgent ones and overfill a worker."""

            def _send_tests(self, node: Any, num: int) -> None:
                room = 2 - len(self.node2pending[node])  # a worker starts a test only once it knows the next
                super()._send_tests(node, max(0, min(num, room)))

        if config.option.dist != "load":
            return None
        return (LoadFileScheduling if config.option.retecs_modules else InOrder)(config, log)

    def record(self, node: str, phase: str, verdict: str = "unknown", seconds: float = 0) -> None:
        # Under --setup-only and --setup-plan, tests are reported without having run.
        if node not in self.plan.names or self.config.option.setuponly or self.failure:
            return
        try:
            self.journal.add([node, self.plan.names[node], phase, verdict, seconds])
        except OSError as error:
            self.failure = f"retecs: cannot write {self.journal.path}: {error.strerror}; nothing was learned"

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.record(nodeid, "start")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        is_subtest = hasattr(report, "context")  # its time is part of its parent's
        self.record(report.nodeid, "report", verdict_of(report), 0 if is_subtest else max(report.duration, 0))

    def pytest_runtest_logfinish(self, nodeid: str) -> None:
        self.record(nodeid, "end")

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        self.notes += self.plan.notes
        try:
            results = {} if self.failure else self.journal.results(unfinished_fail=False)
            if results:
                left_some_out = len(self.plan.names) < self.plan.collected
                self.notes += self.program.learn(results, left_some_out, self.scratch)
        except (RetecsError, OSError) as error:
            self.failure = str(error)
        self.journal.clear()
        if self.failure and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.INTERNAL_ERROR

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        for line in self.notes:
            terminalreporter.write_line(line)
        if self.failure:
            terminalreporter.write_line(self.failure, red=True, bold=True)
