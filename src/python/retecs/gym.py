"""The Gymnasium environment `retecs/Prioritize-v0`, and `Policy`, which makes a trained model an agent."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import gymnasium
import numpy as np

from .arguments import Arguments, Data, is_object
from .helper import Agent, Cycle
from .library import Engine
from .live import Unchanging
from .program import Error

LARGEST = 1e30  # of a feature, which float32 must hold
EARLY_FLAGS = "preset", "feature"  # later flags override or name these


def observations(states: Any) -> np.ndarray:
    return np.clip(states, -LARGEST, LARGEST).astype(np.float32)


class Prioritize(gymnasium.Env):
    """An episode is a cycle and a step is a test: its state vector is observed, and the action is its priority.

    The reward "brier" pays -(action - failed)² at once, so the best action is the test's chance of failing. It reveals
    every verdict, those of tests that the schedule leaves out too. Any other reward is the engine's, by name or as a
    formula: the cycle's last step gets its mean over the rows, and the others 0. That step's info has the engine's
    scores and each row's `rewards`.

    Episodes go through `cycles` (first and last, from 1) and start over; so does a reset with a seed. Sorting plays the
    cycles before, and any episode that is given up. Other keywords are those of `retecs.run`.
    """

    metadata: dict[str, Any] = {"render_modes": []}

    def __init__(
        self,
        data: Data = "sample:mixed",
        cycles: tuple[int, int] | None = None,
        reward: str = "brier",
        render_mode: None = None,
        **flags: Any,
    ) -> None:
        if "agent" in flags or is_object("reward", reward):
            raise Error("in the environment you are the agent, and the reward is a name or a formula")
        self.at_once = reward == "brier"
        arguments = Arguments({**flags, "agent": "sorting", "reward": None if self.at_once else reward})
        arguments.add_data(data)
        features = ";".join(value for name, value in arguments.flags if name == "feature")
        early = [flag for flag in arguments.flags if flag[0] == "preset"] + [("feature", features)] * bool(features)
        self.engine = Engine(
            arguments.paths[0], early + [flag for flag in arguments.flags if flag[0] not in EARLY_FLAGS]
        )
        self.first, self.last = cycles or (1, self.engine.cycles)
        if not 1 <= self.first <= self.last <= self.engine.cycles:
            raise Error(f"cycles must be a first and a last from 1 to {self.engine.cycles}, not {cycles}")
        self.observation_space = gymnasium.spaces.Box(-LARGEST, LARGEST, (self.engine.state_size,), np.float32)
        self.action_space = gymnasium.spaces.Box(-1, 1, (1,), np.float32)
        self.cycle = self.last
        self.failed: list[int] = []
        self.priorities: list[float] = []

    def reset(self, *, seed: int | None = None, options: Any = None) -> tuple[np.ndarray, dict[str, Any]]:
        super().reset(seed=seed)
        if seed is not None:
            self.engine.set("seed", seed)
        if seed is not None or self.cycle == self.last:
            self.engine.start(self.first)
        elif len(self.priorities) < len(self.failed):
            self.engine.skip()
        self.cycle, states, self.failed = self.engine.observe()
        self.states = observations(np.frombuffer(memoryview(states)).reshape(len(self.failed), -1))
        self.priorities = []
        return self.states[0].copy(), {"cycle": self.cycle}

    def step(self, action: Any) -> tuple[np.ndarray, float, bool, bool, dict[str, Any]]:
        row = len(self.priorities)
        if row == len(self.failed):
            raise gymnasium.error.ResetNeeded("the cycle is over; call reset")
        priority = float(action[0] if hasattr(action, "__len__") and getattr(action, "ndim", None) != 0 else action)
        self.priorities.append(priority)
        reward = -((priority - self.failed[row]) ** 2) if self.at_once else 0.0
        if row + 1 < len(self.failed):
            return self.states[row + 1].copy(), reward, False, False, {}
        info = self.engine.play(self.priorities)
        info = {name: None if value != value else value for name, value in info.items()}  # NaN equals nothing
        return self.states[row].copy(), reward if self.at_once else info["mean_reward"], True, False, info


class Policy(Agent, Unchanging):
    """An agent that asks a model with `predict`, or a function from an array of states to their priorities."""

    def __init__(self, model: Any) -> None:
        if not (hasattr(model, "predict") or callable(model)):
            raise TypeError(f"Policy takes a model with predict, or a function; not {type(model).__name__}")
        self.model = model

    def prioritize(self, cycle: Cycle) -> Iterable[float]:
        states = observations([row.state for row in cycle.rows])
        if hasattr(self.model, "action_space"):  # Stable-Baselines3 would sample otherwise
            answer = self.model.predict(states, deterministic=True)
        else:
            answer = getattr(self.model, "predict", self.model)(states)
        return np.ravel(answer[0] if isinstance(answer, tuple) else answer).tolist()


gymnasium.register("retecs/Prioritize-v0", "retecs.gym:Prioritize")
