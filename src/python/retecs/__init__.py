"""Reinforcement-learning test prioritization: `run`, `compare` and `diagnose`, with agents and rewards of your own.

The method is in C, and this package repeats none of it. `retecs.gym` has the Gymnasium environment.
"""

from .calls import compare, diagnose, run
from .helper import Agent, Cycle, Panel, Refusal, Reward, RewardCycle, RewardRow, Row
from .helper import _load_function, _rebuild_function  # noqa: F401 (saved agents name these)
from .program import Error
from .results import Diagnosis, Run

__all__ = ["compare", "diagnose", "run", "Diagnosis", "Error", "Run"]
__all__ += ["Agent", "Cycle", "Panel", "Refusal", "Reward", "RewardCycle", "RewardRow", "Row"]
