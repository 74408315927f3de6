"""Calls the C library through ctypes, to play a history one cycle at a time.

Each structure here mirrors the one in include/retecs that its `c_name` names, member for member.
tests/python/test_mirrors.py compares them.
"""

from __future__ import annotations

import ctypes
import os
import sys
import weakref
from collections.abc import Iterable
from ctypes import POINTER, c_bool, c_char, c_char_p, c_double, c_size_t, c_uint, c_uint8, c_void_p
from typing import Any

from .program import Error, find

# The members of retecs_metrics, in their order: first the whole numbers, then the others.
COUNTS = ["tests", "scheduled", "failures", "detected", "cutoff", "first_rank", "rank_sum"]
NUMBERS = ["budget", "used", "napfd", "oracle", "recall", "apfdc", "first_time", "mean_reward"]


class Problem(ctypes.Structure):
    """What the library fills in when a call fails."""

    c_name = "retecs_error"
    _fields_ = [("status", c_uint), ("column", c_size_t), ("message", c_char * 2048)]


class Metrics(ctypes.Structure):
    """The scores of one cycle."""

    c_name = "retecs_metrics"
    _fields_ = [
        *[(name, c_size_t) for name in COUNTS],
        *[(name, c_double) for name in NUMBERS],
    ]


class Record(ctypes.Structure):
    """What one cycle's step leaves behind. The arrays that are not read here have no type."""

    c_name = "retecs_record"
    _anonymous_ = ["metrics"]  # its members can be read as the record's own
    _fields_ = [
        ("cycle", c_size_t),
        ("count", c_size_t),
        ("rows", c_void_p),
        ("policy", c_void_p),
        ("priority", c_void_p),
        ("explored", c_void_p),
        ("order", c_void_p),
        ("position", c_void_p),
        ("schedule", c_void_p),
        ("rank", c_void_p),
        ("worker", c_void_p),
        ("start", c_void_p),
        ("failed", c_void_p),
        ("reward", POINTER(c_double)),
        ("learned", c_void_p),
        ("metrics", Metrics),
        ("feature_count", c_size_t),
        ("features", c_void_p),
        ("feature_names", c_void_p),
        ("feature_variables", c_void_p),
    ]


# For each function, without its prefix: the type that it returns, then the types that it takes.
SIGNATURES: dict[str, list[Any]] = {
    "settings_new": [c_void_p, c_void_p],
    "settings_free": [None, c_void_p],
    "settings_set": [c_bool, c_void_p, c_char_p, c_char_p, c_void_p],
    "history_open": [c_void_p, c_char_p, POINTER(c_char_p), c_void_p, c_void_p],
    "history_free": [None, c_void_p],
    "history_cycles": [c_size_t, c_void_p],
    "history_verdicts": [POINTER(c_uint8), c_void_p, c_size_t],
    "run_new": [c_void_p, c_void_p, c_void_p, c_void_p],
    "run_free": [None, c_void_p],
    "run_state_size": [c_size_t, c_void_p],
    "run_states": [None, c_void_p, c_void_p],
    "run_step": [POINTER(Record), c_void_p, c_void_p],
    "run_observe": [POINTER(Record), c_void_p, c_void_p],
    "run_plan": [POINTER(Record), c_void_p, c_void_p, c_void_p, c_void_p],
    "run_learn": [POINTER(Record), c_void_p, c_void_p, c_void_p],
}


def load_library() -> ctypes.CDLL:
    """Returns the shared library, with the types of its functions declared."""
    file_name = "libretecs.dylib" if sys.platform == "darwin" else "libretecs.so"
    loaded = ctypes.CDLL(find(file_name, "lib"))
    for name, (returned, *taken) in SIGNATURES.items():
        function = getattr(loaded, "retecs_" + name)
        function.restype = returned
        function.argtypes = taken
    return loaded


library = load_library()


def checked(function: Any, *arguments: Any) -> Any:
    """Calls a function of the library with `arguments` and a retecs_error, and returns its result.

    Raises:
        Error: With the library's message, if the result is false or NULL.
    """
    problem = Problem()
    result = function(*arguments, ctypes.byref(problem))
    if not result:
        raise Error(problem.message.decode(errors="replace"))
    return result


def c_words(flags: Iterable[tuple[str, str]]) -> ctypes.Array[c_char_p]:
    """Returns the flags' names and values in turn, as an array of C strings that ends in NULL."""
    words = []
    for name, value in flags:
        words += [os.fsencode(name), os.fsencode(value)]
    array_type = c_char_p * (len(words) + 1)
    return array_type(*words)


class Engine:
    """A history, settings, and one run at a time, whose priorities the caller gives.

    Args:
        path: The history's path, or the name of a sample.
        flags: The names and values of the settings, and of the flags for reading the history.

    Attributes:
        cycles: How many cycles the history has.
        state_size: How many values a state vector has.
    """

    def __init__(self, path: str, flags: Iterable[tuple[str, str]]) -> None:
        self.settings = checked(library.retecs_settings_new)
        weakref.finalize(self, library.retecs_settings_free, self.settings)

        words = c_words(flags)
        self.history = checked(library.retecs_history_open, os.fsencode(path), words, self.settings)
        # `start` changes this pointer in place, so the finalizer frees whichever run is the last.
        self.run = c_void_p()
        weakref.finalize(self, self.free, self.run, self.history)

        self.cycles: int = library.retecs_history_cycles(self.history)
        self.start(1)
        self.state_size: int = library.retecs_run_state_size(self.run)

    @staticmethod
    def free(run: c_void_p, history: int) -> None:
        """Frees a run, and then the history that had to outlive it."""
        library.retecs_run_free(run)
        library.retecs_history_free(history)

    def set(self, name: str, value: object) -> None:
        """Gives the setting `name` a value, which holds from the next `start` on."""
        checked(library.retecs_settings_set, self.settings, name.encode(), str(value).encode())

    def start(self, cycle: int) -> None:
        """Starts a new run, in which the settings' agent plays the cycles before `cycle`."""
        new_run = checked(library.retecs_run_new, self.history, self.settings)
        library.retecs_run_free(self.run)
        self.run.value = new_run
        for _ in range(cycle - 1):
            self.skip()

    def skip(self) -> None:
        """Lets the settings' agent play the next cycle."""
        checked(library.retecs_run_step, self.run)

    def observe(self) -> tuple[int, ctypes.Array[c_double], list[int]]:
        """Returns the next cycle's number, its states row after row, and its verdicts."""
        record = checked(library.retecs_run_observe, self.run).contents
        array_type = c_double * (record.count * self.state_size)
        states = array_type()
        library.retecs_run_states(self.run, states)
        verdicts = library.retecs_history_verdicts(self.history, record.cycle)
        return record.cycle, states, verdicts[: record.count]

    def play(self, priorities: list[float]) -> dict[str, Any]:
        """Schedules, scores and rewards the next cycle.

        Args:
            priorities: A number for each row. The highest runs first.

        Returns:
            The number of the `cycle`, each of its metrics, and each row's reward as `rewards`.
        """
        array_type = c_double * len(priorities)
        checked(library.retecs_run_plan, self.run, array_type(*priorities), None)
        record = checked(library.retecs_run_learn, self.run, None).contents

        scores = {name: getattr(record, name) for name in ("cycle", *COUNTS, *NUMBERS)}
        scores["rewards"] = record.reward[: record.count]
        return scores
