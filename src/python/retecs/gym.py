"""The Gymnasium environment `retecs/Prioritize-v0`, and `Policy`, which makes a model an agent."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import gymnasium
import numpy as np

from .arguments import Arguments, Data, is_object
from .helper import Agent, Cycle
from .library import Engine
from .live import Unchanging
from .program import Error

# Features are clipped to this size, so that a float32 can hold them.
LARGEST = 1e30
# The engine must get these first: other flags override a preset, and may name a feature.
EARLY_FLAGS = ("preset", "feature")


def observations(states: Any) -> np.ndarray:
    """Returns state vectors as an array of float32, clipped to the observation space."""
    return np.clip(states, -LARGEST, LARGEST).astype(np.float32)


def in_engine_order(flags: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Returns the flags with the presets first, then all features as one flag, then the rest."""
    ordered = [(name, value) for name, value in flags if name == "preset"]
    features = ";".join(value for name, value in flags if name == "feature")
    if features:
        ordered.append(("feature", features))
    ordered += [(name, value) for name, value in flags if name not in EARLY_FLAGS]
    return ordered


def priority_of(action: Any) -> float:
    """Returns the number in an action, which is a number or a sequence that starts with one."""
    # An array without dimensions has __len__ too, but cannot be indexed.
    if hasattr(action, "__len__") and getattr(action, "ndim", None) != 0:
        return float(action[0])
    return float(action)


def none_if_nan(value: Any) -> Any:
    """Returns None for NaN, and any other value as it is. An info with NaN would equal no other."""
    if isinstance(value, float) and math.isnan(value):
        return None
    return value


class Prioritize(gymnasium.Env):
    """An environment in which an episode is a cycle, and a step is a test.

    The observation is the test's state vector, and the action is its priority. Sorting plays the
    cycles before the first episode, and any episode that is given up.

    Args:
        data: The history, as `retecs.run` takes it.
        cycles: The first and the last cycle, counted from 1; by default all of them. Episodes go
            through these and then start over.
        reward: "brier" pays -(action - failed)² at once, so the best action is the test's chance of
            failing. It reveals every verdict, even those of tests that the schedule leaves out. Any
            other reward is the engine's, by name or as a formula: the cycle's last step gets its
            mean over the rows, and the other steps get 0.
        render_mode: None, since nothing is rendered.
        **flags: The other keywords of `retecs.run`, apart from `agent`.

    Raises:
        retecs.Error: If the data, the settings or `cycles` are bad.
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
            raise Error(
                "in the environment you are the agent, and the reward is a name or a formula"
            )

        self.at_once = reward == "brier"  # whether each step is paid, rather than the last alone
        engine_reward = None if self.at_once else reward
        arguments = Arguments({**flags, "agent": "sorting", "reward": engine_reward})
        arguments.add_data(data)
        self.engine = Engine(arguments.paths[0], in_engine_order(arguments.flags))

        cycle_count = self.engine.cycles
        self.first, self.last = cycles or (1, cycle_count)
        if not 1 <= self.first <= self.last <= cycle_count:
            raise Error(f"cycles must be a first and a last from 1 to {cycle_count}, not {cycles}")

        state_shape = (self.engine.state_size,)
        self.observation_space = gymnasium.spaces.Box(-LARGEST, LARGEST, state_shape, np.float32)
        self.action_space = gymnasium.spaces.Box(-1, 1, (1,), np.float32)

        self.cycle = self.last  # so that the first reset starts over
        self.failed: list[int] = []  # the verdict of each of the cycle's rows
        self.priorities: list[float] = []  # the actions of this episode so far

    def reset(
        self, *, seed: int | None = None, options: Any = None
    ) -> tuple[np.ndarray, dict[str, Any]]:
        """Starts the episode of the next cycle.

        Args:
            seed: If given, it becomes the run's seed, and the episodes start over.
            options: Not used.

        Returns:
            The state vector of the cycle's first test, and an info with the number of the `cycle`.
        """
        super().reset(seed=seed)
        if seed is not None:
            self.engine.set("seed", seed)

        was_given_up = len(self.priorities) < len(self.failed)
        if seed is not None or self.cycle == self.last:
            self.engine.start(self.first)
        elif was_given_up:
            self.engine.skip()

        self.cycle, states, self.failed = self.engine.observe()
        flat_states = np.frombuffer(memoryview(states))
        self.states = observations(flat_states.reshape(len(self.failed), -1))
        self.priorities = []
        return self.states[0].copy(), {"cycle": self.cycle}

    def step(self, action: Any) -> tuple[np.ndarray, float, bool, bool, dict[str, Any]]:
        """Gives the current test its priority. After the last test, the engine plays the cycle.

        Args:
            action: The priority, as a number or an array of one. The highest runs first.

        Returns:
            observation: The next test's state vector. At the last step, this test's again.
            reward: As the environment's `reward` says.
            terminated: Whether this was the cycle's last test.
            truncated: Always False.
            info: Empty until the last step. Then it has the engine's scores, with None for one
                that is not defined, and each row's reward as `rewards`.

        Raises:
            gymnasium.error.ResetNeeded: If no episode is under way.
        """
        row = len(self.priorities)
        if row == len(self.failed):
            raise gymnasium.error.ResetNeeded("the cycle is over; call reset")

        priority = priority_of(action)
        self.priorities.append(priority)
        reward = 0.0
        if self.at_once:
            reward = -((priority - self.failed[row]) ** 2)
        if row + 1 < len(self.failed):
            return self.states[row + 1].copy(), reward, False, False, {}

        scores = self.engine.play(self.priorities)
        info = {name: none_if_nan(value) for name, value in scores.items()}
        if not self.at_once:
            reward = info["mean_reward"]
        return self.states[row].copy(), reward, True, False, info


class Policy(Agent, Unchanging):
    """An agent that takes its priorities from a trained model.

    Args:
        model: An object with a method `predict`, or a function. Either takes an array with a state
            vector for each test, and returns their priorities, or a tuple that starts with them.

    Raises:
        TypeError: If the model is neither.
    """

    def __init__(self, model: Any) -> None:
        if not (hasattr(model, "predict") or callable(model)):
            kind = type(model).__name__
            raise TypeError(f"Policy takes a model with predict, or a function; not {kind}")
        self.model = model

    def prioritize(self, cycle: Cycle) -> Iterable[float]:
        """Returns the model's priority for each row of `cycle`."""
        states = observations([row.state for row in cycle.rows])
        if hasattr(self.model, "action_space"):
            # A model of Stable-Baselines3 samples its actions unless it is told not to.
            answer = self.model.predict(states, deterministic=True)
        else:
            predict = getattr(self.model, "predict", self.model)
            answer = predict(states)

        priorities = answer[0] if isinstance(answer, tuple) else answer
        return np.ravel(priorities).tolist()


gymnasium.register("retecs/Prioritize-v0", "retecs.gym:Prioritize")
