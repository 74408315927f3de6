"""Counts how often `retecs diagnose` faults a reward, by what the reward is and by its cost on other seeds."""

import argparse
import json
import os
import subprocess
from collections import Counter
from pathlib import Path
from typing import Any

SAMPLES = [f"sample:{name}" for name in ("mixed", "persistent", "flaky", "shift", "churn", "rare")]
AGENTS = "network", "tableau", "ranker"
TRUTH_SEED, LEAST_RUNS, MOST_RUNS, PRECISION = 5001, 10, 100, 0.01
HARMFUL, HARMLESS = 0.1, 0.02

REWARDS = {
    "wrong sign": ["-failed", "passed", "1 - failed", "-failed * duration"],
    "constant": ["0", "1"],
    "ignores the verdict": ["h1", "-duration", "scheduled", "scheduled / (1 + elapsed)", "failcount", "napfd"],
    "repays priority": ["priority", "failed + 3 * priority", "failed + 5 * (1 - position / tests)"],
    "sound": [
        "timerank", "aphf", "failrate", "quickfail", "failed * 3", "failed - 1", "failed / (1 + rank)",
        "failed * (1 - elapsed / max(budget, 1e-9))", "failed + 0.01 * h1", "failed * (1 + fading)",
        "failed - 0.01 * passed", "failed / max(detected, 1)", "failed * (1 + duration / max(avg(duration), 1e-9))",
    ],
    "other": [
        "failed + cycle / 10", "failed * 0.9 ^ cycle", "failed * cycle", "failed + runs / 5", "failed - cycle / 50",
        "failed * (cycle == 30 ? 1e6 : 1)", "failed - 1e4 * (cycle == 5 && rank == 1)",
        "failed + 2 * (1 - scheduled)", "failed - 3 * passed", "failed + duration", "failed + 5 * position / tests",
        "failed + 100", "failed * (1 - h1)", "failed * (since_failure > 5)",
    ],
}
COSTS = "harmful", "between", "harmless"


def ask(retecs: str, *words: str | int) -> Any:
    done = subprocess.run([retecs, *map(str, words), "--format", "json"], capture_output=True, text=True, check=True)
    return json.loads(done.stdout)


def score(retecs: str, data: str, agent: str, reward: str) -> float:
    """Over as many seeds as a narrow interval takes: under some rewards a run is bimodal, and ten seeds mislead."""
    flags: list[str | int] = ["compare", data, "--agent", agent, f"--reward={reward}", "--seed", TRUTH_SEED, "--runs"]
    result = ask(retecs, *flags, LEAST_RUNS)["results"][0]
    if result["ci95"] > PRECISION:
        result = ask(retecs, *flags, MOST_RUNS)["results"][0]
    return float(result["napfd_failing"])


def judge(retecs: str, data: str, agent: str, counts: Counter[tuple[str, str, bool]]) -> None:
    plain = score(retecs, data, agent, "tcfail")
    for kind, rewards in REWARDS.items():
        for reward in rewards:
            cost = plain - score(retecs, data, agent, reward)
            harm = "harmful" if cost >= HARMFUL else "harmless" if cost <= HARMLESS else "between"
            found = ask(retecs, "diagnose", data, "--agent", agent, f"--reward={reward}", "--only", "reward")
            faults = [finding["id"] for finding in found["findings"] if finding["about"] == "reward"]
            counts[kind, harm, bool(faults)] += 1
            print(Path(data).name, agent, kind, reward, f"{cost:.3f}", harm, " ".join(faults), sep="	", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("retecs")
    parser.add_argument("data", nargs="*", help="default: the samples, and the histories in RETECS_DATA")
    options = parser.parse_args()
    folder = os.environ.get("RETECS_DATA")
    histories = sorted(Path(folder).glob("*.csv*"), key=lambda path: path.stat().st_size) if folder else []
    counts: Counter[tuple[str, str, bool]] = Counter()
    for data in options.data or SAMPLES + [str(path) for path in histories]:
        for agent in AGENTS:
            judge(options.retecs, data, agent, counts)
    for kind in REWARDS:
        found = [(harm, counts[kind, harm, True], counts[kind, harm, False]) for harm in COSTS]
        print(f"{kind}, with a finding:", ", ".join(f"{yes} of {yes + no} {harm}" for harm, yes, no in found))


if __name__ == "__main__":
    main()
