"""The library's public step, through ctypes. The structures mirror include/retecs."""

from __future__ import annotations

import ctypes
import os
import sys
import weakref
from collections.abc import Iterable
from ctypes import POINTER, c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_uint8, c_void_p
from typing import Any

from .program import Error, find


class Problem(ctypes.Structure):
    _fields_ = [("status", c_int), ("column", c_size_t), ("message", c_char * 2048)]


COUNTS = "tests scheduled failures detected cutoff first_rank rank_sum".split()
NUMBERS = "budget used napfd oracle recall apfdc first_time mean_reward".split()


class Record(ctypes.Structure):
    _fields_ = [
        ("cycle", c_size_t),
        ("count", c_size_t),
        ("other_arrays", c_void_p * 11),  # from `rows` to `failed`
        ("reward", POINTER(c_double)),
        ("learned", c_void_p),
        *((name, c_size_t) for name in COUNTS),
        *((name, c_double) for name in NUMBERS),
    ]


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

library = ctypes.CDLL(find("libretecs.dylib" if sys.platform == "darwin" else "libretecs.so", "lib"))
for name, (returned, *taken) in SIGNATURES.items():
    function = getattr(library, "retecs_" + name)
    function.restype, function.argtypes = returned, taken


def checked(function: Any, *arguments: Any) -> Any:
    problem = Problem()
    result = function(*arguments, ctypes.byref(problem))
    if not result:
        raise Error(problem.message.decode(errors="replace"))
    return result


class Engine:
    """A history, settings, and one run at a time, whose priorities the caller gives."""

    def __init__(self, path: str, flags: Iterable[tuple[str, str]]) -> None:
        self.settings = checked(library.retecs_settings_new)
        weakref.finalize(self, library.retecs_settings_free, self.settings)
        words = [os.fsencode(word) for flag in flags for word in flag]
        listed = (c_char_p * (len(words) + 1))(*words)
        self.history = checked(library.retecs_history_open, os.fsencode(path), listed, self.settings)
        self.run = c_void_p()
        weakref.finalize(self, self.free, self.run, self.history)
        self.cycles: int = library.retecs_history_cycles(self.history)
        self.start(1)
        self.state_size: int = library.retecs_run_state_size(self.run)

    @staticmethod
    def free(run: c_void_p, history: int) -> None:
        library.retecs_run_free(run)
        library.retecs_history_free(history)

    def set(self, name: str, value: object) -> None:
        checked(library.retecs_settings_set, self.settings, name.encode(), str(value).encode())

    def start(self, cycle: int) -> None:
        """The settings' agent plays the cycles before."""
        fresh = checked(library.retecs_run_new, self.history, self.settings)
        library.retecs_run_free(self.run)
        self.run.value = fresh
        for _ in range(cycle - 1):
            self.skip()

    def skip(self) -> None:
        checked(library.retecs_run_step, self.run)

    def observe(self) -> tuple[int, ctypes.Array[c_double], list[int]]:
        """The next cycle's number, its states row after row, and its verdicts."""
        record = checked(library.retecs_run_observe, self.run).contents
        states = (c_double * (record.count * self.state_size))()
        library.retecs_run_states(self.run, states)
        return record.cycle, states, library.retecs_history_verdicts(self.history, record.cycle)[: record.count]

    def play(self, priorities: list[float]) -> dict[str, Any]:
        """Schedules, scores and rewards the cycle."""
        checked(library.retecs_run_plan, self.run, (c_double * len(priorities))(*priorities), None)
        record = checked(library.retecs_run_learn, self.run, None).contents
        return {name: getattr(record, name) for name in ("cycle", *COUNTS, *NUMBERS)} | {
            "rewards": record.reward[: record.count]
        }
