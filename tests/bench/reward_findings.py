"""Counts how often `retecs diagnose` faults a reward, against its cost on other seeds. See docs/diagnosis.md."""

import argparse
import json
import os
import subprocess
from collections import Counter
from pathlib import Path
from typing import Any

SAMPLES = [f"sample:{name}" for name in ("mixed", "persistent", "flaky", "shift", "churn", "rare")]
AGENTS = "network", "tableau"
TRUTH_SEED, LEAST_RUNS, MOST_RUNS, PRECISION = 5001, 10, 100, 0.01
HARMFUL, HARMLESS = 0.1, 0.02

REWARDS = [
    "timerank", "failcount", "aphf", "failrate", "quickfail",
    "failed * 3", "failed - 1", "failed * (1 - elapsed / max(budget, 1e-9))", "failed / (1 + rank)",
    "failed + 0.01 * h1", "failed * (1 + h1)", "failed - 0.01 * passed", "failed / max(detected, 1)",
    "failed + cycle / 10", "failed * 0.9 ^ cycle", "failed * cycle", "failed + runs / 5", "failed - cycle / 50",
    "failed * (cycle == 30 ? 1e6 : 1)", "failed - 1e4 * (cycle == 5 && rank == 1)",
    "failed + 2 * (1 - scheduled)", "failed - 3 * passed", "failed + duration", "failed + 5 * position / tests",
    "failed + 100", "failed + 3 * priority", "passed", "-failed", "scheduled", "scheduled / (1 + elapsed)",
    "failed * (1 - h1)", "failed * (since_failure > 5)",
]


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


def judge(retecs: str, data: str, agent: str, counts: Counter[tuple[str, bool]]) -> None:
    plain = score(retecs, data, agent, "tcfail")
    for reward in REWARDS:
        cost = plain - score(retecs, data, agent, reward)
        kind = "harmful" if cost >= HARMFUL else "harmless" if cost <= HARMLESS else "between"
        found = ask(retecs, "diagnose", data, "--agent", agent, f"--reward={reward}", "--only", "reward")["findings"]
        faults = [finding["id"] for finding in found if finding["about"] == "reward"]
        counts[kind, bool(faults)] += 1
        print(f"{Path(data).name}\t{agent}\t{reward}\t{cost:.3f}\t{kind}\t{' '.join(faults)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("retecs")
    parser.add_argument("data", nargs="*", help="default: the samples, and the histories in RETECS_DATA")
    options = parser.parse_args()
    folder = os.environ.get("RETECS_DATA")
    histories = sorted(Path(folder).glob("*.csv*"), key=lambda path: path.stat().st_size) if folder else []
    counts: Counter[tuple[str, bool]] = Counter()
    for data in options.data or SAMPLES + [str(path) for path in histories]:
        for agent in AGENTS:
            judge(options.retecs, data, agent, counts)
    for kind in "harmful", "between", "harmless":
        print(f"{kind}: {counts[kind, True]} of {counts[kind, True] + counts[kind, False]} get a finding")


if __name__ == "__main__":
    main()
