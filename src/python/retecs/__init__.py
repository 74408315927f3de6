"""Reinforcement-learning test prioritization, with agents and rewards of your own.

Start with `run`, `compare` and `diagnose`. `retecs.gym` has the Gymnasium environment. The method
itself is in C, and this package repeats none of it.
"""

from .calls import compare, diagnose, run
from .helper import Agent, Cycle, Panel, Refusal, Reward, RewardCycle, RewardRow, Row
from .helper import _load_function, _rebuild_function  # noqa: F401 (saved agents name these)
from .program import Error
from .results import Diagnosis, Run

__all__ = [
    "compare",
    "diagnose",
    "run",
    "Diagnosis",
    "Error",
    "Run",
    "Agent",
    "Cycle",
    "Panel",
    "Refusal",
    "Reward",
    "RewardCycle",
    "RewardRow",
    "Row",
]
