"""Agents and rewards for retecs, in Python.

Subclass `Agent` or `Reward` in a file, and run `retecs DATA --agent FILE.py` or `--reward FILE.py`. The program has
this file built in as `retecs`, so there is nothing to install; it needs only the standard library.
"""

from __future__ import annotations

import base64
import importlib
import inspect
import io
import json
import linecache
import marshal
import math
import os
import pickle
import random
import re
import sys
import tempfile
import traceback
import types
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, get_args, get_origin, get_type_hints

PROTOCOL = 1
MODULE = "retecs_agent"  # the name under which the user's file runs, and which its pickles hold
RELAY = "# retecs: served at "  # a file that starts so stands for an object in the Python that started the program
Message = dict[str, Any]


class Row:
    """One test in one cycle. `state` is s_duration, s_recency, h1 to hH, then the features."""

    __slots__ = ("test", "duration", "state", "runs", "failures", "since_failure", "rank")

    def __init__(
        self, test: str, duration: float, state: list[float], runs: int, failures: int, since_failure: int
    ) -> None:
        self.test, self.duration, self.state = test, duration, state
        self.runs, self.failures, self.since_failure = runs, failures, since_failure
        self.rank = 0  # in `learn`: its place in the schedule, from 1; 0 if it did not run

    def __repr__(self) -> str:
        return f"Row({self.test!r}, duration={self.duration}, state={self.state}, rank={self.rank})"


class Cycle:
    """`names` names the state's values. If `imagined`, the rows are a what-if, and the agent's changes are undone."""

    def __init__(self, message: Message, names: list[str]) -> None:
        columns = (message[key] for key in ("tests", "durations", "states", "runs", "failures", "since_failure"))
        self.rows: list[Row] = list(map(Row, *columns))
        self.number: int = message["cycle"]
        self.budget: float = message["budget"]
        self.imagined: bool = message["phase"] != "prioritize"
        self.names = names
        self.changes: list[str] | None = message.get("changes")  # the changed files; None if they are unknown


class Panel(NamedTuple):
    """A table for the Agent view. Cells are numbers or text."""

    title: str
    columns: Sequence[str] = ()
    rows: Iterable[Sequence[float | str]] = ()
    note: str = ""


class Agent:
    """The parameters of `__init__` are the agent's settings, and each needs a default.

    Methods whose names start with `panel` take a cycle and return a Panel.
    """

    @property
    def random(self) -> random.Random:
        """Seeded anew by the run for each cycle and phase. Use no other source of chance."""
        return _chance

    def prioritize(self, cycle: Cycle) -> Iterable[float]:
        """A number for each row; the highest runs first."""
        raise NotImplementedError(f"{type(self).__name__} needs a method prioritize(self, cycle)")

    def learn(self, cycle: Cycle, rewards: list[float]) -> None:
        """The cycle has run. There is a reward for each row."""

    def gauges(self) -> Mapping[str, float]:
        """Numbers to chart over the cycles, always under the same names."""
        return {}


class RewardRow:
    """One test of an executed cycle: `test`, and whatever a formula can name, such as `failed`, `h3` or a column."""

    def __init__(self, values: dict[str, Any], cycle: RewardCycle) -> None:
        self.__dict__ = values
        self._cycle = cycle

    def __getattr__(self, name: str) -> Any:
        if name[0] == "h" and name[1:].isdecimal() and 1 <= int(name[1:]) <= 50:
            return self._results >> int(name[1:]) - 1 & 1
        if name == "napfd":
            return self._cycle.napfd
        known = ", ".join(each for each in self.__dict__ if each[0] != "_")
        raise AttributeError(
            f"a row has no {name!r}. It has {known}, napfd, h1 to h50, and each column of numbers that this file names"
        )

    def __repr__(self) -> str:
        return f"RewardRow({', '.join(f'{key}={value!r}' for key, value in self.__dict__.items() if key[0] != '_')})"


class RewardCycle:
    """An executed cycle. If `imagined`, it is a what-if of the diagnosis, and the reward's changes are undone."""

    def __init__(self, message: Message) -> None:
        self.rows = [RewardRow(dict(zip(message["names"], values)), self) for values in message["rows"]]
        self.number: int = message["cycle"]
        self.budget: float = self.rows[0].budget
        self.detected: int = self.rows[0].detected
        self.imagined: bool = message["phase"] != "reward"
        self._napfd: float | None = message.get("napfd")

    @property
    def napfd(self) -> float:
        """It counts the failures that were left out, which a real CI cannot know."""
        if self._napfd is None:
            raise Refusal("a pipeline cannot know napfd: it needs the verdicts of the tests left out")
        return self._napfd


class Reward:
    """Its attributes are its memory. `__init__` is called without arguments."""

    @property
    def random(self) -> random.Random:
        """Seeded anew by the run for each cycle. Use no other source of chance."""
        return _chance

    def reward(self, cycle: RewardCycle) -> Iterable[float]:
        """A number for each row."""
        raise NotImplementedError(f"{type(self).__name__} needs a method reward(self, cycle)")


_chance = random.Random(0)


class Refusal(Exception):
    """A mistake that needs no traceback."""


def _codes(code: types.CodeType) -> Iterable[types.CodeType]:
    yield code
    for each in code.co_consts:
        yield from _codes(each) if isinstance(each, types.CodeType) else ()


def _rebuild_function(code: bytes, module: str, defaults: Any, values: list[Any]) -> types.FunctionType:
    """For pickles that do not say which Python made them. Another's bytecode would crash, so it is compiled anew."""
    def outline(each: types.CodeType) -> Any:
        texts = [value for value in each.co_consts if isinstance(value, (str, float))]
        return each.co_name, each.co_firstlineno, each.co_varnames, each.co_freevars, each.co_names, texts

    try:
        stored = marshal.loads(code)
    except (ValueError, EOFError, TypeError, SystemError):
        raise Refusal("it holds a lambda that another version of Python saved; set RETECS_PYTHON to that") from None
    path = getattr(importlib.import_module(module), "__file__", "")
    own = list(_codes(compile("".join(linecache.getlines(path)), path, "exec", dont_inherit=True)))
    twins = [each for each in own if outline(each) == outline(stored)]
    return _make_function(twins[0] if len(twins) == 1 and stored not in own else stored, module, defaults, values)


def _make_function(code: types.CodeType, module: str, defaults: Any, values: list[Any]) -> types.FunctionType:
    cells = tuple(types.CellType(value) for value in values)
    return types.FunctionType(code, vars(importlib.import_module(module)), None, defaults, cells)


def _load_function(version: str, code: bytes, parts: Any, attributes: dict[str, Any]) -> types.FunctionType:
    if version != sys.implementation.cache_tag:
        raise Refusal(f"it holds a lambda or an inner function, which only {version} can load, and this is "
                      f"{sys.implementation.cache_tag}; set RETECS_PYTHON to that version")
    function = _make_function(marshal.loads(code), *parts)
    for name, value in attributes.items():
        setattr(function, name, value)
    return function


class _Pickler(pickle.Pickler):
    """Also takes lambdas and inner functions, as in defaultdict(lambda: 1)."""

    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, types.FunctionType) or "<" not in value.__qualname__:
            return NotImplemented
        parts = value.__module__, value.__defaults__, [cell.cell_contents for cell in value.__closure__ or ()]
        attributes = {"__kwdefaults__": value.__kwdefaults__, "__qualname__": value.__qualname__, **vars(value)}
        return _load_function, (sys.implementation.cache_tag, marshal.dumps(value.__code__), parts, attributes)


def _pickled(value: Any) -> bytes:
    stream = io.BytesIO()
    try:
        _Pickler(stream, protocol=4).dump(value)
    except (TypeError, AttributeError, RecursionError, pickle.PicklingError) as problem:
        raise Refusal(
            f"going back and saving need it to be picklable, but: {problem}. Define __getstate__ to leave it out"
        ) from None
    return stream.getvalue()


def _describe_setting(name: str, default: Any, hint: Any) -> Message:
    if get_origin(hint) is Literal:
        return {"name": name, "type": "choice", "default": str(default), "choices": list(map(str, get_args(hint)))}
    if isinstance(default, bool):
        return {"name": name, "type": "boolean", "default": default}
    if isinstance(default, int) and default >= 0 and hint is not float:
        return {"name": name, "type": "count", "default": default}
    if isinstance(default, (int, float)):
        return {"name": name, "type": "number", "default": default}
    if isinstance(default, str):
        return {"name": name, "type": "text", "default": default}
    raise Refusal(f"the setting {name} needs a default that is a number, a bool or a str")


def _finite(value: Any) -> float | None:
    number = float(value)
    return number if math.isfinite(number) else None


def _numbers(method: str, answer: Any) -> list[float | None]:
    if not isinstance(answer, Iterable) or isinstance(answer, (Mapping, str)):
        raise Refusal(f"{method} must return a number for each row, not {type(answer).__name__}")
    return list(map(_finite, answer))


def _words(value: Any) -> set[str]:
    """The names and the texts in compiled code."""
    if isinstance(value, types.CodeType):
        return set(value.co_names) | _words(value.co_consts)
    if isinstance(value, (tuple, frozenset)):
        return set().union(*map(_words, value))
    return {value} if isinstance(value, str) and value.isprintable() else set()


class _Host:
    """Answers the program's messages for one agent, or one reward, at a time."""

    def __init__(self, path: str, source: str, base: type) -> None:
        self.path, self.source, self.base = path, source, base
        self.kind: Any = base
        self.agent: Any = None
        self.hints: dict[str, Any] = {}
        self.defaults: dict[str, Any] = {}
        self.options: dict[str, Any] = {}
        self.names: list[str] = []
        self.decided: Cycle | None = None
        self.saved: bytes | None = None  # the agent as it is now, if that is known
        self.unused = False  # the file has been run, and no agent of it has lived yet

    def run_file(self) -> None:
        """Anew for each fresh agent, so that no run meets another's globals."""
        module = sys.modules[MODULE] = types.ModuleType(MODULE)
        module.__file__ = self.path
        linecache.cache[self.path] = (len(self.source), None, self.source.splitlines(True), self.path)
        exec(compile(self.source, self.path, "exec", dont_inherit=True), vars(module))
        kinds = [each for each in vars(module).values() if isinstance(each, type) and issubclass(each, self.base)]
        kinds = [each for each in kinds if each.__module__ == MODULE] or [each for each in kinds if each != self.base]
        leaves = [each for each in dict.fromkeys(kinds) if not any(each in other.__mro__[1:] for other in kinds)]
        if len(leaves) != 1:
            found = ", ".join(each.__name__ for each in leaves) or "none"
            raise Refusal(f"the file must define one subclass of retecs.{self.base.__name__}, and has {found}")
        self.kind, self.unused = leaves[0], True

    def read_signature(self) -> None:
        if self.kind.__init__ is object.__init__:
            return
        named = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY
        parameters = inspect.signature(self.kind).parameters.values()
        self.defaults = {each.name: each.default for each in parameters if each.kind in named}
        try:
            self.hints = get_type_hints(self.kind.__init__)
        except NameError:  # a hint that only a type checker can resolve
            self.hints = {}

    def panel_names(self) -> list[str]:
        return [name for name in dir(self.kind) if name.startswith("panel") and callable(getattr(self.kind, name))]

    def on_hello(self, message: Message) -> Message:
        self.run_file()
        summary = (self.kind.__doc__ or "").strip().split("\n")[0]
        if self.base is Reward:
            words = sorted(_words(compile(self.source, self.path, "exec", dont_inherit=True)))
            return {"protocol": PROTOCOL, "summary": summary, "words": "".join(word + "\n" for word in words)}
        self.read_signature()
        settings = [_describe_setting(name, value, self.hints.get(name)) for name, value in self.defaults.items()]
        if message.get("describe") and settings:
            # Only a setting that lives on as an attribute of its own name can change in a fork.
            sample = self.kind()
            for setting in settings:
                setting["fixed"] = getattr(sample, setting["name"], None) is not self.defaults[setting["name"]]
            self.unused = False
        can = ["save"] + [name for name in ("learn", "gauges") if getattr(self.kind, name) is not getattr(Agent, name)]
        panels = len(self.panel_names())
        return {"protocol": PROTOCOL, "summary": summary, "settings": settings, "can": can, "panels": panels}

    def typed(self, options: Message) -> dict[str, Any]:
        def convert(name: str, value: Any) -> Any:
            hint, default = self.hints.get(name), self.defaults[name]
            if get_origin(hint) is Literal:
                return next(choice for choice in get_args(hint) if str(choice) == value)
            return float(value) if hint is float or isinstance(default, float) else value

        return {name: convert(name, value) for name, value in options.items()}

    def on_start(self, message: Message) -> Message:
        self.names, self.decided, self.saved = message.get("state_names", []), None, None
        if "saved" in message:
            self.restore(base64.b64decode(message["saved"]))
        else:
            self.fresh(message)
        self.unused = False
        return {}

    def fresh(self, message: Message) -> None:
        if not self.unused:
            self.run_file()
        _chance.seed(message["seed"])
        self.options = self.typed(message.get("options", {}))
        self.agent = self.kind(**self.options)

    def snapshot(self) -> bytes:
        self.saved = self.saved or _pickled((self.agent, self.options))
        return self.saved

    def restore(self, saved: bytes) -> None:
        self.agent, self.options = pickle.loads(saved)
        self.saved = saved

    def on_save(self, message: Message) -> Message:
        return {"saved": base64.b64encode(self.snapshot()).decode()}

    def priorities(self, message: Message, cycle: Cycle) -> Message:
        for name, value in self.typed(message["options"]).items():
            if value != self.options.get(name):
                self.options[name] = value
                setattr(self.agent, name, value)
        _chance.seed(message["seed"])
        return {"priorities": _numbers("prioritize", self.agent.prioritize(cycle))}

    def on_prioritize(self, message: Message) -> Message:
        self.decided, self.saved = Cycle(message, self.names), None
        return self.priorities(message, self.decided)

    def without_a_trace(self, work: Callable[[], Message]) -> Message:
        """The work meets a copy of the agent, so whatever it changes is dropped."""
        real = self.agent, self.options
        self.restore(self.snapshot())
        try:
            return work()
        finally:
            self.agent, self.options = real

    def on_ask(self, message: Message) -> Message:
        return self.without_a_trace(lambda: self.priorities(message, Cycle(message, self.names)))

    def on_learn(self, message: Message) -> Message:
        if self.decided is None:
            raise Refusal("there is no cycle to learn from")
        for row, rank in zip(self.decided.rows, message["ranks"]):
            row.rank = rank
        _chance.seed(message["seed"])
        self.saved = None
        self.agent.learn(self.decided, message["rewards"])
        return {}

    def on_reward(self, message: Message) -> Message:
        _chance.seed(message["seed"])
        if message["phase"] == "reward":
            self.saved = None
        return {"rewards": _numbers("reward", self.agent.reward(RewardCycle(message)))}

    def on_imagine(self, message: Message) -> Message:
        return self.without_a_trace(lambda: self.on_reward(message))

    def on_gauges(self, message: Message) -> Message:
        return {"gauges": {str(name): _finite(value) for name, value in self.agent.gauges().items()}}

    def on_panel(self, message: Message) -> Message:
        def fill() -> Message:
            panel = getattr(self.agent, self.panel_names()[message["panel"]])(Cycle(message, self.names))
            rows = [[cell if isinstance(cell, str) else _finite(cell) for cell in row] for row in panel.rows]
            return {"title": panel.title, "columns": list(panel.columns), "rows": rows, "note": panel.note}

        return self.without_a_trace(fill)

    def report(self, problem: BaseException) -> str:
        """Prints the traceback from the user's own code on, and returns its gist."""
        trace = problem.__traceback__
        while trace and trace.tb_frame.f_globals is globals():
            trace = trace.tb_next
        traceback.print_exception(type(problem), problem, trace)
        own = [frame.lineno for frame in traceback.extract_tb(trace) if frame.filename == self.path]
        return f"{type(problem).__name__}: {problem}" + (f" (line {own[-1]})" if own else "")

    def answer(self, message: Message) -> Message:
        try:
            return {"reply": message["phase"], **getattr(self, "on_" + message["phase"])(message)}
        except Refusal as refusal:
            return {"reply": message["phase"], "error": str(refusal)}
        except Exception as problem:
            return {"reply": message["phase"], "error": self.report(problem)}


class _WorkerFiles:
    """Workers of multiprocessing and joblib import by name, so once those are in use, our two modules get files."""

    def __init__(self, sources: dict[str, str]) -> None:
        self.sources = sources
        self.folder: tempfile.TemporaryDirectory[str] | None = None

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> None:
        if name != "multiprocessing" or self.folder:
            return
        self.folder = tempfile.TemporaryDirectory(prefix="retecs-")
        for module, source in self.sources.items():
            with open(os.path.join(self.folder.name, module + ".py"), "w", encoding="utf-8") as file:
                file.write(source)
        sys.path.insert(0, self.folder.name)


def _relay(address: str, requests: Iterable[bytes]) -> None:
    import socket

    with socket.socket(socket.AF_UNIX) as line:
        line.connect(address)
        answers = line.makefile("rb")
        for request in requests:
            line.sendall(request)
            sys.stdout.buffer.write(answers.readline())
            sys.stdout.buffer.flush()


def serve(path: str, source: str, requests: Iterable[bytes], role: str = "agent", helper: str = "") -> None:
    """Speaks the protocol on what was standard output. From now on, that leads to standard error."""
    if source.startswith(RELAY):
        return _relay(source[len(RELAY) :], requests)
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    # A file beside the user's hides a standard module only if the user's file asks for it by name.
    folder, named = os.path.dirname(os.path.abspath(path)), re.findall(r"(?:import|from) (\w+)", source)
    hides = any(os.path.exists(os.path.join(folder, name + ending)) for name in named for ending in ("", ".py"))
    installed = [place for place, entry in enumerate(sys.path) if entry.endswith("-packages")]
    sys.path.insert(0 if hides else min(installed, default=len(sys.path)), folder)
    sys.argv = [path]
    runner = f"__file__ = {path!r}\nexec(compile({source!r}, __file__, 'exec'))\n"
    files = _WorkerFiles({MODULE: runner, **({"retecs": helper} if helper else {})})
    sys.meta_path.insert(0, files)
    host = _Host(path, source, Reward if role == "reward" else Agent)
    for line in requests:
        reply = json.dumps(host.answer(json.loads(line)))
        sys.stderr.flush()
        print(reply, file=replies, flush=True)
    if files.folder:
        files.folder.cleanup()
