"""Trains Stable-Baselines3's PPO on a history's first 200 cycles, and scores it on the rest: train_ppo.py HISTORY"""

import sys

import gymnasium
from stable_baselines3 import PPO
from stable_baselines3.common.env_checker import check_env

import retecs.gym

data = sys.argv[1]
env = gymnasium.make("retecs/Prioritize-v0", data=data, cycles=(1, 200), knowledge="past")
check_env(env.unwrapped)
agent = retecs.gym.Policy(PPO("MlpPolicy", env, seed=1).learn(100_000))

table = retecs.compare(data, agent=[agent, "random", "sorting", "ranker"], warm_up=200, knowledge="past", runs=10)
print(table[["agent", "napfd_failing"]])
retecs.run(data, agent=agent, warm_up=200, knowledge="past").save("ppo.json")  # retecs --workspace ppo.json
