"""The Gymnasium environment of the installed package.

These tests need gymnasium, so this file has a name that pytest does not collect. test_wheel.py runs
a copy of it where the wheel is installed.
"""

import warnings
from typing import NamedTuple

import gymnasium
import numpy
import pytest
import retecs
import retecs.gym
from gymnasium.utils.env_checker import check_env

DATA = "sample:tiny"
CYCLES_IN_DATA = 20
# These make the states depend on the earlier schedules, and add features to them.
FLAGS = {
    "reward": "timerank",
    "knowledge": "observed",
    "feature": ["runs", "x=past_failures / (1 + runs)"],
}


class Episode(NamedTuple):
    actions: list
    last_reward: float
    last_info: dict


def policy(states):
    """Prefers the tests that failed last time, and then the short ones."""
    s_duration = states[:, 0]
    h1 = states[:, 2]
    return h1 / 2 - s_duration


def play_episode(env, seed=None):
    state, _ = env.reset(seed=seed)
    actions = []
    is_over = False
    while not is_over:
        action = policy(state[numpy.newaxis])
        actions.append(float(action[0]))
        state, reward, is_over, _, info = env.step(action)
    return Episode(actions, reward, info)


def play(env, count):
    """Plays that many episodes with `policy`, from the environment's first cycle on."""
    episodes = [play_episode(env, seed=1)]
    while len(episodes) < count:
        episodes.append(play_episode(env))
    return episodes


@pytest.fixture
def episodes():
    """The policy's way through the whole history, by the library."""
    return play(retecs.gym.Prioritize(DATA, **FLAGS), CYCLES_IN_DATA)


@pytest.fixture
def run():
    """The same way, by the program."""
    return retecs.run(DATA, agent=retecs.gym.Policy(policy), **FLAGS)


@pytest.mark.parametrize("reward", ["brier", "tcfail"])
def test_gymnasiums_checker_has_no_complaint(reward):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        env = gymnasium.make("retecs/Prioritize-v0", data=DATA, reward=reward)
        check_env(env.unwrapped)


def test_the_scores_are_those_of_a_run(episodes, run):
    assert [episode.last_info["napfd"] for episode in episodes] == list(run.cycles.napfd)
    assert [episode.last_reward for episode in episodes] == list(run.cycles.mean_reward)

    row_rewards = []
    for episode in episodes:
        row_rewards += episode.last_info["rewards"]
    assert row_rewards == list(run.trace.reward)


class RecordingPolicy(retecs.gym.Policy):
    """Keeps the priorities that it gives in the real cycles."""

    def __init__(self, model):
        super().__init__(model)
        self.given = []

    def prioritize(self, cycle):
        priorities = super().prioritize(cycle)
        if not cycle.imagined:
            self.given += priorities
        return priorities


def test_a_runs_trace_has_the_policys_priorities_to_the_last_digit():
    agent = RecordingPolicy(policy)
    run = retecs.run(DATA, agent=agent, **FLAGS)
    assert len(set(agent.given)) > 1
    assert list(run.trace.priority) == agent.given


@pytest.mark.xfail(
    strict=True,
    raises=AssertionError,
    reason="the environment has Sorting's discrete states, and a Policy gets continuous ones",
)
def test_a_policy_acts_in_a_run_as_it_does_in_the_environment(episodes, run):
    actions = []
    for episode in episodes:
        actions += episode.actions
    assert list(run.trace.priority) == actions


def test_episodes_stay_within_their_cycles():
    env = retecs.gym.Prioritize(DATA, cycles=(3, 5))
    assert [episode.last_info["cycle"] for episode in play(env, 5)] == [3, 4, 5, 3, 4]


def test_brier_pays_for_the_verdict_and_an_episode_may_be_given_up():
    failed = list(retecs.run(DATA).trace.query("cycle == 3").failed)
    env = retecs.gym.Prioritize(DATA, cycles=(3, 5))
    env.reset(seed=1)
    for verdict in failed:
        _, reward, _, _, _ = env.step(numpy.zeros(1))
        assert reward == -verdict

    for cycle in (4, 5, 3):
        _, info = env.reset()
        assert info["cycle"] == cycle


@pytest.mark.parametrize("wrong", [{"cycles": (1, 121)}, {"budget": 7}, {"data": "missing.csv"}])
def test_wrong_keywords_are_refused(wrong):
    with pytest.raises(retecs.Error):
        retecs.gym.Prioritize(**wrong)
