"""Agents and rewards for retecs, in Python.

Subclass `Agent` or `Reward` in a file, and run `retecs DATA --agent FILE.py` or `--reward FILE.py`.
The program has this file built in as `retecs`, so there is nothing to install; it needs only the
standard library.

The classes for users come first. The rest runs the user's file, and speaks the protocol of
docs/protocol.md for it.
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
MAX_HISTORY = 50  # RETECS_MAX_HISTORY in the C headers
# The user's file runs as the module of this name, so saved agents hold the name too.
MODULE = "retecs_agent"
# A file that starts with this stands for an object in the Python that started the program. The rest
# of the file is the address of that object's socket.
RELAY = "# retecs: served at "

_STANDARD_OUTPUT = 1
_STANDARD_ERROR = 2

Message = dict[str, Any]

# What agents and rewards get as `self.random`. Each message that calls them seeds it anew.
_chance = random.Random(0)


class Row:
    """One test in one cycle, as an agent sees it. The arguments are the attributes but `rank`.

    Attributes:
        test: The test's name.
        duration: Its duration.
        state: Its state vector: s_duration, s_recency, h1 to hH, then the features.
        runs: How many of its results are known.
        failures: How many of those are failures.
        since_failure: How often it has passed since its last failure.
        rank: In `learn`, its place in the schedule, from 1. It is 0 if the test did not run.
    """

    __slots__ = ("test", "duration", "state", "runs", "failures", "since_failure", "rank")

    def __init__(
        self,
        test: str,
        duration: float,
        state: list[float],
        runs: int,
        failures: int,
        since_failure: int,
    ) -> None:
        self.test = test
        self.duration = duration
        self.state = state
        self.runs = runs
        self.failures = failures
        self.since_failure = since_failure
        self.rank = 0

    def __repr__(self) -> str:
        return f"Row({self.test!r}, duration={self.duration}, state={self.state}, rank={self.rank})"


# The lists of a message that hold the arguments of `Row`, in their order.
_ROW_COLUMNS = ("tests", "durations", "states", "runs", "failures", "since_failure")


class Cycle:
    """One cycle, as an agent sees it.

    Args:
        message: A request of the protocol that has the rows.
        names: The names of a state vector's values.

    Attributes:
        rows: A `Row` for each test.
        number: The cycle's number, from 1.
        budget: The time allowed.
        imagined: Whether the rows are a what-if. Any changes to the agent are then undone.
        names: The names of the values in each row's `state`.
        changes: The files that changed, or None if they are unknown.
    """

    def __init__(self, message: Message, names: list[str]) -> None:
        columns = [message[key] for key in _ROW_COLUMNS]
        self.rows: list[Row] = list(map(Row, *columns))
        self.number: int = message["cycle"]
        self.budget: float = message["budget"]
        self.imagined: bool = message["phase"] != "prioritize"
        self.names = names
        self.changes: list[str] | None = message.get("changes")


class Panel(NamedTuple):
    """A table for the explorer's Agent view.

    Attributes:
        title: The table's title.
        columns: The headings of its columns.
        rows: Its rows, whose cells are numbers or text.
        note: A remark to show with it.
    """

    title: str
    columns: Sequence[str] = ()
    rows: Iterable[Sequence[float | str]] = ()
    note: str = ""


class Agent:
    """The base class of agents, which give the tests their priorities.

    A subclass must define `prioritize`, and may define `learn` and `gauges`. The parameters of its
    `__init__` are the agent's settings, and each needs a default. Methods whose names start with
    `panel` take a `Cycle` and return a `Panel`.
    """

    @property
    def random(self) -> random.Random:
        """A generator that is seeded anew for each cycle and phase. Use no other randomness."""
        return _chance

    def prioritize(self, cycle: Cycle) -> Iterable[float]:
        """Gives each test of a cycle its priority.

        Args:
            cycle: The cycle that is about to run, or a what-if.

        Returns:
            A finite number for each of `cycle.rows`, in their order. The highest runs first.
        """
        raise NotImplementedError(f"{type(self).__name__} needs a method prioritize(self, cycle)")

    def learn(self, cycle: Cycle, rewards: list[float]) -> None:
        """Learns from a cycle that has run. By default it does nothing.

        Args:
            cycle: The cycle that `prioritize` was given, with each row's `rank` filled in.
            rewards: A reward for each of `cycle.rows`, in their order.
        """

    def gauges(self) -> Mapping[str, float]:
        """Reports numbers for the explorer to chart over the cycles.

        Returns:
            The numbers by their names, which must be the same each time. By default there are none.
        """
        return {}


class RewardRow:
    """One test of a cycle that has run, as a reward sees it.

    Its attributes are `test`, and whatever a formula can name, such as `failed`, `h3` or a column.

    Args:
        values: The attributes by name. `_results` has h1 and the older results, one in each bit.
        cycle: The cycle that the row belongs to.
    """

    def __init__(self, values: dict[str, Any], cycle: RewardCycle) -> None:
        self.__dict__ = values
        self._cycle = cycle

    def __getattr__(self, name: str) -> Any:
        if name[0] == "h" and name[1:].isdecimal():
            age = int(name[1:])
            if 1 <= age <= MAX_HISTORY:
                return (self._results >> (age - 1)) & 1
        if name == "napfd":
            return self._cycle.napfd

        known = ", ".join(_public_attributes(self))
        raise AttributeError(
            f"a row has no {name!r}. It has {known}, napfd, h1 to h{MAX_HISTORY}, "
            "and each column of numbers that this file names"
        )

    def __repr__(self) -> str:
        values = [f"{name}={value!r}" for name, value in _public_attributes(self).items()]
        return f"RewardRow({', '.join(values)})"


def _public_attributes(row: RewardRow) -> dict[str, Any]:
    return {name: value for name, value in vars(row).items() if name[0] != "_"}


class RewardCycle:
    """A cycle that has run, as a reward sees it.

    Args:
        message: The program's request for the rewards.

    Attributes:
        rows: A `RewardRow` for each test.
        number: The cycle's number, from 1.
        budget: The time allowed.
        detected: How many failures were found.
        imagined: Whether it is a what-if of the diagnosis. Changes to the reward are then undone.
    """

    def __init__(self, message: Message) -> None:
        names = message["names"]
        self.rows = [RewardRow(dict(zip(names, values)), self) for values in message["rows"]]
        self.number: int = message["cycle"]
        self.budget: float = self.rows[0].budget
        self.detected: int = self.rows[0].detected
        self.imagined: bool = message["phase"] != "reward"
        self._napfd: float | None = message.get("napfd")

    @property
    def napfd(self) -> float:
        """The cycle's NAPFD. It counts the failures that were left out.

        Raises:
            Refusal: In a real pipeline, which cannot know of those failures.
        """
        if self._napfd is None:
            raise Refusal(
                "a pipeline cannot know napfd: it needs the verdicts of the tests left out"
            )
        return self._napfd


class Reward:
    """The base class of rewards, which tell an agent how well it did.

    A subclass must define `reward`. Its `__init__` is called without arguments, and its attributes
    are its memory from one cycle to the next.
    """

    @property
    def random(self) -> random.Random:
        """A generator that is seeded anew for each cycle. Use no other randomness."""
        return _chance

    def reward(self, cycle: RewardCycle) -> Iterable[float]:
        """Rewards each test of a cycle.

        Args:
            cycle: The cycle that has run, or a what-if.

        Returns:
            A finite number for each of `cycle.rows`, in their order.
        """
        raise NotImplementedError(f"{type(self).__name__} needs a method reward(self, cycle)")


class Refusal(Exception):
    """A mistake whose message says it all, so that it is reported without a traceback."""


def _compile(source: str, path: str) -> types.CodeType:
    """Compiles a file without this one's `from __future__` import."""
    return compile(source, path, "exec", dont_inherit=True)


def _all_code_in(code: types.CodeType) -> Iterable[types.CodeType]:
    """Yields `code`, and that of every function and class inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _all_code_in(constant)


def _outline(code: types.CodeType) -> Any:
    """Returns what identifies a function's code, whichever version of Python compiled it."""
    literals = [value for value in code.co_consts if isinstance(value, (str, float))]
    names = (code.co_varnames, code.co_freevars, code.co_names)
    return code.co_name, code.co_firstlineno, names, literals


def _make_function(
    code: types.CodeType, module: str, defaults: Any, closure_values: list[Any]
) -> types.FunctionType:
    closure = tuple(types.CellType(value) for value in closure_values)
    module_globals = vars(importlib.import_module(module))
    return types.FunctionType(code, module_globals, argdefs=defaults, closure=closure)


def _rebuild_function(
    code: bytes, module: str, defaults: Any, closure_values: list[Any]
) -> types.FunctionType:
    """Loads a function from an older pickle, which does not say which Python made it.

    Another version's bytecode would crash, so the function's module is compiled anew, and the same
    function is looked for there. Saved agents call this by name, with these arguments.
    """
    try:
        stored = marshal.loads(code)
    except (ValueError, EOFError, TypeError, SystemError):
        raise Refusal(
            "it holds a lambda that another version of Python saved; set RETECS_PYTHON to that"
        ) from None

    path = getattr(importlib.import_module(module), "__file__", "")
    source = "".join(linecache.getlines(path))
    compiled = list(_all_code_in(_compile(source, path)))
    matches = [candidate for candidate in compiled if _outline(candidate) == _outline(stored)]
    if len(matches) == 1 and stored not in compiled:
        return _make_function(matches[0], module, defaults, closure_values)
    return _make_function(stored, module, defaults, closure_values)


def _load_function(
    version: str, code: bytes, parts: Any, attributes: dict[str, Any]
) -> types.FunctionType:
    """Loads a function that `_Pickler` saved. Saved agents name this and its arguments."""
    if version != sys.implementation.cache_tag:
        raise Refusal(
            f"it holds a lambda or an inner function, which only {version} can load, and this is "
            f"{sys.implementation.cache_tag}; set RETECS_PYTHON to that version"
        )

    function = _make_function(marshal.loads(code), *parts)
    for name, value in attributes.items():
        setattr(function, name, value)
    return function


class _Pickler(pickle.Pickler):
    """A pickler that also takes lambdas and inner functions, as in defaultdict(lambda: 1)."""

    def reducer_override(self, value: Any) -> Any:
        """Returns how to load a function that cannot be imported, and leaves the rest to pickle."""
        # The qualified name of such a function has <lambda> or <locals> in it.
        if not isinstance(value, types.FunctionType) or "<" not in value.__qualname__:
            return NotImplemented

        closure_values = [cell.cell_contents for cell in value.__closure__ or ()]
        parts = (value.__module__, value.__defaults__, closure_values)
        attributes = {
            "__kwdefaults__": value.__kwdefaults__,
            "__qualname__": value.__qualname__,
            **vars(value),
        }
        code = marshal.dumps(value.__code__)
        return _load_function, (sys.implementation.cache_tag, code, parts, attributes)


def _pickled(value: Any) -> bytes:
    stream = io.BytesIO()
    try:
        _Pickler(stream, protocol=4).dump(value)
    except (TypeError, AttributeError, RecursionError, pickle.PicklingError) as problem:
        raise Refusal(
            f"going back and saving need it to be picklable, but: {problem}. "
            "Define __getstate__ to leave it out"
        ) from None
    return stream.getvalue()


def _describe_setting(name: str, default: Any, hint: Any) -> Message:
    """Returns a parameter of an agent's `__init__` as the protocol describes a setting."""
    if get_origin(hint) is Literal:
        choices = [str(choice) for choice in get_args(hint)]
        return {"name": name, "type": "choice", "default": str(default), "choices": choices}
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
    """Returns a number as a float, or None if it is not finite, which JSON could not carry."""
    number = float(value)
    return number if math.isfinite(number) else None


def _numbers(method: str, answer: Any) -> list[float | None]:
    """Returns the numbers that the user's `method` gave as its answer, ready for JSON."""
    if not isinstance(answer, Iterable) or isinstance(answer, (Mapping, str)):
        raise Refusal(f"{method} must return a number for each row, not {type(answer).__name__}")
    return list(map(_finite, answer))


def _cells(row: Sequence[float | str]) -> list[float | str | None]:
    """Returns a row of a panel, ready for JSON."""
    return [cell if isinstance(cell, str) else _finite(cell) for cell in row]


def _words(value: Any) -> set[str]:
    """Returns the names and the printable texts in compiled code, or in one of its constants."""
    if isinstance(value, types.CodeType):
        return set(value.co_names) | _words(value.co_consts)
    if isinstance(value, (tuple, frozenset)):
        words: set[str] = set()
        for part in value:
            words |= _words(part)
        return words
    if isinstance(value, str) and value.isprintable():
        return {value}
    return set()


def _as_lines(words: set[str]) -> str:
    return "".join(word + "\n" for word in sorted(words))


def _find_user_class(module: types.ModuleType, base: type) -> type:
    """Returns the one subclass of `base` in the user's module from which no other derives.

    Classes that the module imports count only if it defines none itself.
    """
    classes = [value for value in vars(module).values() if isinstance(value, type)]
    subclasses = [found for found in classes if issubclass(found, base)]
    candidates = [found for found in subclasses if found.__module__ == MODULE]
    if not candidates:
        candidates = [found for found in subclasses if found != base]

    leaves = []
    for candidate in candidates:
        is_ancestor = any(candidate in other.__mro__[1:] for other in candidates)
        if not is_ancestor and candidate not in leaves:
            leaves.append(candidate)

    if len(leaves) != 1:
        names = ", ".join(leaf.__name__ for leaf in leaves) or "none"
        raise Refusal(
            f"the file must define one subclass of retecs.{base.__name__}, and has {names}"
        )
    return leaves[0]


class _Host:
    """Answers the program's messages for one agent, or one reward, at a time.

    The method `on_PHASE` takes a request of that phase, and returns the members of its reply.

    Args:
        path: The path of the user's file.
        source: The text of that file.
        base: `Agent` or `Reward`, whichever the file is to subclass.
    """

    def __init__(self, path: str, source: str, base: type) -> None:
        self.path = path
        self.source = source
        self.base = base
        self.user_class: Any = base
        self.agent: Any = None  # the instance of that class, even if it is a reward

        # For each of the agent's settings: its type hint, its default, and its value.
        self.hints: dict[str, Any] = {}
        self.defaults: dict[str, Any] = {}
        self.options: dict[str, Any] = {}

        self.state_names: list[str] = []
        self.prioritized_cycle: Cycle | None = None  # the one that `learn` will be about
        self.saved: bytes | None = None  # the agent's pickle, or None if it may be out of date
        self.module_is_unused = False  # whether the file has run, and made no agent since

    def answer(self, message: Message) -> Message:
        """Returns the reply to a request. An exception becomes the reply's `error`."""
        phase = message["phase"]
        try:
            handler = getattr(self, "on_" + phase)
            return {"reply": phase, **handler(message)}
        except Refusal as refusal:
            return {"reply": phase, "error": str(refusal)}
        except Exception as problem:
            return {"reply": phase, "error": self.report(problem)}

    def report(self, problem: BaseException) -> str:
        """Prints an exception's traceback from the user's code on, and returns it in one line."""
        trace = problem.__traceback__
        while trace and trace.tb_frame.f_globals is globals():
            trace = trace.tb_next
        traceback.print_exception(type(problem), problem, trace)

        summary = f"{type(problem).__name__}: {problem}"
        frames = traceback.extract_tb(trace)
        user_lines = [frame.lineno for frame in frames if frame.filename == self.path]
        if user_lines:
            summary += f" (line {user_lines[-1]})"
        return summary

    def run_file(self) -> None:
        """Runs the user's file as a new module, so that no run meets the globals of another."""
        module = types.ModuleType(MODULE)
        module.__file__ = self.path
        sys.modules[MODULE] = module

        # Tracebacks must show the text that runs, even if the file has been edited since.
        lines = self.source.splitlines(keepends=True)
        linecache.cache[self.path] = (len(self.source), None, lines, self.path)

        exec(_compile(self.source, self.path), vars(module))
        self.user_class = _find_user_class(module, self.base)
        self.module_is_unused = True

    def read_signature(self) -> None:
        """Takes the settings' defaults and type hints from the agent's `__init__`."""
        if self.user_class.__init__ is object.__init__:
            return

        for parameter in inspect.signature(self.user_class).parameters.values():
            if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
                self.defaults[parameter.name] = parameter.default
        try:
            self.hints = get_type_hints(self.user_class.__init__)
        except NameError:  # a hint that only a type checker can resolve
            self.hints = {}

    def mark_fixed(self, settings: list[Message]) -> None:
        """Adds `fixed` to each setting's description, which takes making an agent.

        Only a setting that the agent keeps in an attribute of the same name can change in a fork.
        """
        sample = self.user_class()
        for setting in settings:
            name = setting["name"]
            setting["fixed"] = getattr(sample, name, None) is not self.defaults[name]
        self.module_is_unused = False

    def abilities(self) -> list[str]:
        """Returns the optional phases that the agent wants."""
        phases = ["save"]
        for method in ("learn", "gauges"):
            if getattr(self.user_class, method) is not getattr(Agent, method):
                phases.append(method)
        return phases

    def panel_names(self) -> list[str]:
        """Returns the names of the agent's methods that make panels, in alphabetical order."""
        names = [name for name in dir(self.user_class) if name.startswith("panel")]
        return [name for name in names if callable(getattr(self.user_class, name))]

    def on_hello(self, message: Message) -> Message:
        """Runs the file, and describes the agent or reward in it."""
        self.run_file()
        docstring = self.user_class.__doc__ or ""
        summary = docstring.strip().split("\n")[0]
        if self.base is Reward:
            # The words tell the program which of the data's columns the reward may read.
            words = _words(_compile(self.source, self.path))
            return {"protocol": PROTOCOL, "summary": summary, "words": _as_lines(words)}

        self.read_signature()
        settings = []
        for name, default in self.defaults.items():
            settings.append(_describe_setting(name, default, self.hints.get(name)))
        if message.get("describe") and settings:
            self.mark_fixed(settings)

        return {
            "protocol": PROTOCOL,
            "summary": summary,
            "settings": settings,
            "can": self.abilities(),
            "panels": len(self.panel_names()),
        }

    def typed_option(self, name: str, value: Any) -> Any:
        """Returns a setting's value from JSON as the type that the agent's `__init__` expects."""
        hint = self.hints.get(name)
        default = self.defaults[name]
        if get_origin(hint) is Literal:
            return next(choice for choice in get_args(hint) if str(choice) == value)
        if hint is float or isinstance(default, float):
            return float(value)
        return value

    def typed_options(self, options: Message) -> dict[str, Any]:
        """Returns a request's `options`, each as the type that the agent expects."""
        return {name: self.typed_option(name, value) for name, value in options.items()}

    def on_start(self, message: Message) -> Message:
        """Replaces the agent with a saved one or a fresh one."""
        self.state_names = message.get("state_names", [])
        self.prioritized_cycle = None
        self.saved = None

        if "saved" in message:
            self.restore(base64.b64decode(message["saved"]))
        else:
            self.fresh(message)
        self.module_is_unused = False
        return {}

    def fresh(self, message: Message) -> None:
        """Makes a new agent with the seed and options of `message`, in a module of its own."""
        if not self.module_is_unused:
            self.run_file()
        _chance.seed(message["seed"])
        self.options = self.typed_options(message.get("options", {}))
        self.agent = self.user_class(**self.options)

    def snapshot(self) -> bytes:
        """Returns the pickle of the agent and its options as they are now."""
        if not self.saved:
            self.saved = _pickled((self.agent, self.options))
        return self.saved

    def restore(self, saved: bytes) -> None:
        """Goes on with a new agent, made from a snapshot."""
        self.agent, self.options = pickle.loads(saved)
        self.saved = saved

    def on_save(self, message: Message) -> Message:
        """Gives the agent's snapshot, as text."""
        return {"saved": base64.b64encode(self.snapshot()).decode()}

    def with_a_copy(self, handler: Callable[[Message], Message], message: Message) -> Message:
        """Returns `handler`'s reply to `message` from a copy of the agent, and drops the copy."""
        real_agent = self.agent
        real_options = self.options
        self.restore(self.snapshot())
        try:
            return handler(message)
        finally:
            self.agent = real_agent
            self.options = real_options

    def priorities(self, message: Message, cycle: Cycle) -> Message:
        """Gives the agent any settings that `message` changes, and asks it about `cycle`."""
        for name, value in self.typed_options(message["options"]).items():
            if value != self.options.get(name):
                self.options[name] = value
                setattr(self.agent, name, value)

        _chance.seed(message["seed"])
        priorities = self.agent.prioritize(cycle)
        return {"priorities": _numbers("prioritize", priorities)}

    def on_prioritize(self, message: Message) -> Message:
        """Gives the priorities of a real cycle."""
        self.prioritized_cycle = Cycle(message, self.state_names)
        self.saved = None
        return self.priorities(message, self.prioritized_cycle)

    def imagined_priorities(self, message: Message) -> Message:
        """Asks the agent about the rows of `message`, without keeping them to learn from."""
        return self.priorities(message, Cycle(message, self.state_names))

    def on_ask(self, message: Message) -> Message:
        """Gives the priorities of a what-if, and leaves the agent as it is."""
        return self.with_a_copy(self.imagined_priorities, message)

    def on_learn(self, message: Message) -> Message:
        """Has the agent learn from the cycle that it prioritized last."""
        cycle = self.prioritized_cycle
        if cycle is None:
            raise Refusal("there is no cycle to learn from")
        for row, rank in zip(cycle.rows, message["ranks"]):
            row.rank = rank

        _chance.seed(message["seed"])
        self.saved = None
        self.agent.learn(cycle, message["rewards"])
        return {}

    def on_reward(self, message: Message) -> Message:
        """Gives the rewards of a cycle."""
        _chance.seed(message["seed"])
        # A what-if comes here too, with a copy, and so leaves the snapshot up to date.
        if message["phase"] == "reward":
            self.saved = None
        rewards = self.agent.reward(RewardCycle(message))
        return {"rewards": _numbers("reward", rewards)}

    def on_imagine(self, message: Message) -> Message:
        """Gives the rewards of a what-if, and leaves the reward as it is."""
        return self.with_a_copy(self.on_reward, message)

    def on_gauges(self, message: Message) -> Message:
        """Gives the agent's gauges."""
        gauges = self.agent.gauges()
        return {"gauges": {str(name): _finite(value) for name, value in gauges.items()}}

    def fill_panel(self, message: Message) -> Message:
        """Returns the panel whose number `message` gives, ready for JSON."""
        name = self.panel_names()[message["panel"]]
        make_panel = getattr(self.agent, name)
        panel = make_panel(Cycle(message, self.state_names))

        rows = [_cells(row) for row in panel.rows]
        return {
            "title": panel.title,
            "columns": list(panel.columns),
            "rows": rows,
            "note": panel.note,
        }

    def on_panel(self, message: Message) -> Message:
        """Gives one of the agent's panels, and leaves the agent as it is."""
        return self.with_a_copy(self.fill_panel, message)


class _WorkerFiles:
    """Writes this module and the user's to files, once multiprocessing is imported.

    The workers of multiprocessing and joblib import modules by name, which takes files. To learn of
    that import, this poses as a finder in `sys.meta_path`.

    Args:
        sources: The text of each module, by the module's name.
    """

    def __init__(self, sources: dict[str, str]) -> None:
        self.sources = sources
        self.folder: tempfile.TemporaryDirectory[str] | None = None

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> None:
        """Takes the name of a module being imported. Returns None, so that the import goes on."""
        if name != "multiprocessing" or self.folder:
            return

        self.folder = tempfile.TemporaryDirectory(prefix="retecs-")
        for module, source in self.sources.items():
            module_path = os.path.join(self.folder.name, module + ".py")
            with open(module_path, "w", encoding="utf-8") as file:
                file.write(source)
        sys.path.insert(0, self.folder.name)


def _relay(address: str, requests: Iterable[bytes]) -> None:
    """Passes each request to the socket at `address`, and its reply to standard output."""
    import socket

    with socket.socket(socket.AF_UNIX) as connection:
        connection.connect(address)
        replies = connection.makefile("rb")
        for request in requests:
            connection.sendall(request)
            sys.stdout.buffer.write(replies.readline())
            sys.stdout.buffer.flush()


def _imports_from(folder: str, source: str) -> bool:
    """Returns whether `source` seems to import a module or package that lies in `folder`."""
    for name in re.findall(r"(?:import|from) (\w+)", source):
        path = os.path.join(folder, name)
        if os.path.exists(path) or os.path.exists(path + ".py"):
            return True
    return False


def _place_in_search_path(folder: str, source: str) -> int:
    """Returns where in `sys.path` the folder of the user's file belongs.

    A file beside the user's may hide a standard module only if the user's file imports such a
    neighbour by name. Otherwise the folder comes after the standard library, and before the
    installed packages.
    """
    if _imports_from(folder, source):
        return 0
    for place, entry in enumerate(sys.path):
        if entry.endswith("-packages"):
            return place
    return len(sys.path)


def _sources_for_workers(path: str, source: str, helper: str) -> dict[str, str]:
    """Returns the texts of the modules that a worker process must be able to import, by name."""
    sources = {MODULE: f"__file__ = {path!r}\nexec(compile({source!r}, __file__, 'exec'))\n"}
    if helper:
        sources["retecs"] = helper
    return sources


def serve(
    path: str, source: str, requests: Iterable[bytes], role: str = "agent", helper: str = ""
) -> None:
    """Answers the program's requests for the agent or reward in a file, until they end.

    The replies go to standard output. Whatever else is printed goes to standard error instead.

    Args:
        path: The path of the user's file.
        source: The text of that file.
        requests: The requests, each a line of JSON.
        role: "agent" or "reward".
        helper: The text of this module, for worker processes that could not import it otherwise.
    """
    if source.startswith(RELAY):
        _relay(source.removeprefix(RELAY), requests)
        return

    replies = os.fdopen(os.dup(_STANDARD_OUTPUT), "w", encoding="utf-8")
    os.dup2(_STANDARD_ERROR, _STANDARD_OUTPUT)
    sys.stdout = sys.stderr

    folder = os.path.dirname(os.path.abspath(path))
    sys.path.insert(_place_in_search_path(folder, source), folder)
    sys.argv = [path]
    worker_files = _WorkerFiles(_sources_for_workers(path, source, helper))
    sys.meta_path.insert(0, worker_files)

    base = Reward if role == "reward" else Agent
    host = _Host(path, source, base)
    for request in requests:
        reply = host.answer(json.loads(request))
        reply_line = json.dumps(reply)
        sys.stderr.flush()
        print(reply_line, file=replies, flush=True)

    if worker_files.folder:
        worker_files.folder.cleanup()
