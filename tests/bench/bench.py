"""Measures retecs against its speed targets, beside the Python baseline. docs/performance.md has the method."""

import argparse
import fcntl
import os
import platform
import pty
import random
import re
import select
import shutil
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
Words = list[str | Path]


def report(measure: str, figure: str, target: str, met: bool) -> None:
    print(f"| {measure} | {figure} | {target}{'' if met else ': MISSED'} |", flush=True)


def run(command: Words) -> tuple[float, float]:
    """Seconds and peak megabytes of a whole process."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6


def run_small(command: Words, scratch: Path) -> tuple[float, float]:
    """Like run, through GNU time, since a child of Python starts with Python's size as its peak."""
    seconds, _ = run(["time", "-f", "%M", "-o", scratch, *command])
    return seconds, int(scratch.read_text()) * 1024 / 1e6


def medians(commands: list[Words], repeats: int) -> list[tuple[float, float]]:
    """The commands take turns, so that a drift in the machine's speed touches them alike."""
    rounds = [[run(command) for command in commands] for _ in range(repeats)]
    return [(statistics.median(t for t, _ in runs), max(m for _, m in runs)) for runs in zip(*rounds)]


class Explorer:
    """The explorer in a 160x48 pseudo-terminal."""

    def __init__(self, command: Words) -> None:
        self.terminal, theirs = pty.openpty()
        fcntl.ioctl(self.terminal, termios.TIOCSWINSZ, struct.pack("4H", 48, 160, 0, 0))
        environment = {**os.environ, "TERM": "xterm-256color", "LC_ALL": "C.UTF-8"}
        start = time.perf_counter()
        self.process = subprocess.Popen(command, stdin=theirs, stdout=theirs, env=environment)
        os.close(theirs)
        self.first_screen = self.read_until(b"quit") - start
        self.drain(1.0)

    def read_until(self, text: bytes) -> float:
        shown = b""
        while text not in shown:
            shown += os.read(self.terminal, 65536)
        return time.perf_counter()

    def drain(self, quiet: float) -> float:
        """The time of the last byte before a silence."""
        last = time.perf_counter()
        while select.select([self.terminal], [], [], quiet)[0]:
            os.read(self.terminal, 65536)
            last = time.perf_counter()
        return last

    def press(self, key: str, quiet: float = 0.01) -> float:
        """Milliseconds from a key to the last byte of its screen."""
        start = time.perf_counter()
        os.write(self.terminal, key.encode())
        if not select.select([self.terminal], [], [], 30)[0]:
            sys.exit(f"the key {key!r} changed nothing")
        return 1000 * (self.drain(quiet) - start)

    def close(self) -> None:
        self.process.terminate()
        self.process.wait()
        os.close(self.terminal)


def percentile_99(times: list[float]) -> float:
    return statistics.quantiles(times, n=100, method="inclusive")[-1]


def generate_large(retecs: str, path: Path, cycles: str) -> Path:
    with path.open("w") as out:
        flags = ["--scenario", "rare", "--tests", "5555", "--cycles", cycles, "--presence", "0.675"]
        subprocess.run([retecs, "generate", *flags], stdout=out, check=True)
    return path


def bench_scale(retecs: str, folder: Path) -> None:
    google = generate_large(retecs, folder / "google.csv", "336")
    larger = generate_large(retecs, folder / "larger.csv", "3360")
    counts = subprocess.check_output([retecs, "inspect", google], text=True)
    rows, share = re.findall(r"rows +(\d+)", counts)[0], re.findall(r"\((.*)% of rows", counts)[0]
    (seconds, memory), (more_seconds, more_memory) = medians([[retecs, "run", google], [retecs, "run", larger]], 3)
    report(f"One run on {int(rows):,} synthetic rows, {share}% failing", f"{seconds:.2f} s, {memory:.0f} MB", "2 s, 150 MB", seconds < 2 and memory < 150)
    slower, bigger = more_seconds / seconds, more_memory / memory
    report("Ten times the rows", f"{slower:.1f}× time, {bigger:.1f}× memory", "12×, 11×", slower <= 12 and bigger <= 11)

    explorer = Explorer([retecs, google])
    for name, key in ("step", "l"), ("step back", "h"), ("scroll", "j"):
        late = percentile_99([explorer.press(key) for _ in range(330)])
        report(f"Explorer on that history: {name}", f"{late:.1f} ms", "8 ms", late < 8)
    jumps = []
    for cycle in random.Random(1).sample(range(2, 337), 200):
        explorer.press(f":{cycle}")
        jumps.append(explorer.press("\r"))
    explorer.close()
    report("The same: jump to any cycle", f"{percentile_99(jumps):.1f} ms", "100 ms", percentile_99(jumps) < 100)


def bench_pipeline(retecs: str, folder: Path) -> None:
    """Ages a state folder, and measures the nine cycles that follow its 10th and its 1,000th, in turns."""
    names = [f"tests/test_module_{n // 50}.py::test_case_{n}" for n in range(5000)]
    (folder / "tests.txt").write_text("\n".join(names))
    chance = random.Random(1)

    def plan(state: Path) -> Words:
        return [retecs, "plan", "--state", state, "--tests", folder / "tests.txt", "--agent", "ranker"]

    def learn(state: Path) -> Words:
        return [retecs, "learn", "--state", state, folder / "results.csv"]

    def run_tests(state: Path) -> None:
        planned = subprocess.check_output(plan(state), text=True, stderr=subprocess.DEVNULL).split()
        rows = (f"{name},{int(chance.random() < 0.01)},{chance.uniform(0.5, 1.5):.3f}\n" for name in planned)
        (folder / "results.csv").write_text("test,verdict,duration\n" + "".join(rows))

    young, old = folder / "young", folder / "old"
    for cycle in range(1, 1001):
        run_tests(old)
        run(learn(old))
        if cycle == 10:
            shutil.copytree(old, young)
    for name, command in ("plan", plan), ("learn", learn):
        turns: dict[Path, list[tuple[float, float]]] = {young: [], old: []}
        for state in [young, old] * 9:
            run_tests(state)
            turns[state].append(run_small(command(state), folder / "peak"))
        (early, small), (late, large) = (map(statistics.median, zip(*turns[state])) for state in (young, old))
        figure = f"{early:.3f} s, {small:.0f} MB; {late:.3f} s, {large:.0f} MB"
        met = late <= 1.5 * early and large <= 1.5 * small
        report(f"`{name}` with 5,000 tests at cycle 10; at cycle 1,000", figure, "1.5×", met)


def bench_changes(retecs: str, folder: Path) -> None:
    chance = random.Random(1)
    words = ["".join(chance.choices("abcdefgh", k=5)) for _ in range(300)]
    paths = ["/".join(chance.choices(words[:5], k=2) + chance.choices(words, k=2)) for _ in range(1000)]
    (folder / "changed.txt").write_text("".join(f"src/{path}.py\n" for path in paths))
    (folder / "all.txt").write_text("".join(f"tests/{path}_test.py::test_{word}\n" for path in paths for word in words[:10]))
    plan: Words = [retecs, "plan", "--state", folder / "changed", "--tests", folder / "all.txt", "--agent", "ranker"]
    ((seconds, _),) = medians([[*plan, "--changed", folder / "changed.txt"]], 3)
    report("`plan` with 10,000 tests and 1,000 changed files", f"{seconds:.2f} s", "1 s", seconds < 1)


def bench_knapsack(retecs: str, folder: Path) -> None:
    wide = folder / "wide.csv"
    wide.write_bytes(subprocess.check_output([retecs, "generate", "--tests", "10000", "--cycles", "1"]))
    flags = ["--scheduler", "knapsack", "--workers", "256"]
    commands: list[Words] = [[retecs, "run", wide, *flags, "--agent", agent, "--budget", budget]
                             for agent in ("network", "ranker", "sorting") for budget in ("0.0002", "0.002", "0.0035")]
    slowest = max(seconds for seconds, _ in medians(commands, 3))
    report("`knapsack`, 256 workers, 10,000 tests: slowest of 9 settings", f"{slowest:.2f} s", "1 s", slowest < 1)


def bench_paint_control(retecs: str, data: Path) -> None:
    openings, rewards = [], []
    for _ in range(9):
        explorer = Explorer([retecs, data])
        openings.append(1000 * explorer.first_screen)
        explorer.press("Grfailed*aphf-passed/100", 0.2)
        rewards.append(explorer.press("\r", 0.5))
        explorer.close()
    report("First screen of Paint Control, slowest of 9", f"{max(openings):.0f} ms", "250 ms", max(openings) < 250)
    report("A new reward on it at cycle 352, slowest of 9", f"{max(rewards):.0f} ms", "500 ms", max(rewards) < 500)


def bench_studies(retecs: str, iofrol: Path, paint_control: Path) -> None:
    study: Words = [retecs, "compare", iofrol, "--preset", "authors", "--runs", "30", "--jobs"]
    baseline, _ = run([sys.executable, "-B", HERE / "baseline.py", iofrol, "--runs", "30"])
    (one, _), (two, _) = medians([[*study, "1"], [*study, "2"]], 31)
    report("IOF/ROL, authors' network, 30 runs, one core", f"{one:.3f} s; baseline {baseline:.0f} s: {baseline / one:.0f}×", "150×, aim 600×", baseline / one >= 150)
    report("The same on two cores", f"{two:.3f} s: {one / two:.2f}×", "1.7×", one / two >= 1.7)
    seconds, _ = run([retecs, "paper", iofrol, paint_control, "--jobs", "2"])
    report("`paper` on both ABB sets, two cores", f"{seconds:.1f} s", "60 s", seconds < 60)


def bench_python(retecs: str, iofrol: Path, folder: Path) -> None:
    agent = folder / "trivial.py"
    agent.write_text("import retecs\nclass Trivial(retecs.Agent):\n"
                     "    def prioritize(self, cycle): return [row.state[2] for row in cycle.rows]\n"
                     "    def learn(self, cycle, rewards): pass\n")
    os.environ["RETECS_PYTHON"] = sys.executable
    ((seconds, _),) = medians([[retecs, "run", iofrol, "--agent", agent]], 5)
    report("A trivial Python agent on IOF/ROL", f"{seconds:.2f} s", "1 s", seconds < 1)
    explorer = Explorer([retecs, iofrol, "--agent", agent])
    for name, key in ("step", "l"), ("step back", "h"):
        late = percentile_99([explorer.press(key) for _ in range(319)])
        report(f"The same in the explorer: {name}", f"{late:.0f} ms", "50 ms", late < 50)
    explorer.close()


def bench_package(retecs: str, paint_control: Path, folder: Path) -> None:
    subprocess.run([sys.executable, "-m", "venv", folder / "v"], check=True)
    (wheel,) = Path(retecs).parent.glob("retecs-*.whl")
    subprocess.run([folder / "v/bin/pip", "install", "--quiet", f"{wheel}[gym]"], check=True)
    subprocess.run([folder / "v/bin/python", "-B", HERE / "package.py", retecs, paint_control], check=True)


def bench_diagnosis(builds: list[str], histories: dict[str, Path]) -> None:
    for name, title, target in ("paintcontrol", "Paint Control", 5), ("druid", "druid", 4):
        if name not in histories:
            continue
        times = medians([[build, "diagnose", histories[name], "--jobs", "2"] for build in builds], 3)
        figure = "; earlier build ".join(f"{seconds:.1f} s" for seconds, _ in times)
        report(f"`diagnose` on {title}, two cores", figure, f"{target} s", times[0][0] < target)


def bench_against(builds: list[str], iofrol: Path, paint_control: Path, folder: Path) -> None:
    """The first build's times over the second's."""
    agents = ["--agent", "network,tableau,sorting,random,ranker", "--runs", "10"]
    grids: dict[str, Words] = {"five agents on IOF/ROL": [iofrol, *agents], "Paint Control": [paint_control]}
    grids["the same, to CSV"] = [paint_control, "--format", "csv"]
    for name, words in grids.items():
        (now, _), (before, _) = medians([[build, "compare", *words, "--jobs", "1"] for build in builds], 31)
        report(f"`compare`, {name}", f"{now / before:.2f}×", "1×", now <= before)
    large = generate_large(builds[0], folder / "large.csv", "336")
    for name, data in ("Paint Control", paint_control), ("the large history", large):
        explorers = [Explorer([build, data]) for build in builds]
        now, before = map(statistics.median, zip(*([each.press("l") for each in explorers] for _ in range(330))))
        report(f"A step on {name}", f"{now / before:.2f}×", "1×", now <= before)
        for each in explorers:
            each.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("retecs")
    parser.add_argument("parts", nargs="*", help="any of scale, pipeline, knapsack, explorer, diagnosis, python, studies (default: all)")
    parser.add_argument("--against", metavar="RETECS", help="an earlier build, to time in turns with this one")
    options = parser.parse_intermixed_args()
    builds = [options.retecs, options.against] if options.against else [options.retecs]
    parts = options.parts or ["scale", "pipeline", "knapsack", "explorer", "diagnosis", "python", "studies"]
    data = Path(os.environ.get("RETECS_DATA", HERE.parent.parent / "datasets/public"))
    histories = {path.name.split(".")[0]: path for path in sorted(data.glob("*.csv*"))}
    model = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{model[0] if model else platform.machine()}, {os.cpu_count()} cores\n\n| Measure | Result | Target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        if "scale" in parts:
            bench_scale(options.retecs, Path(folder))
        if "pipeline" in parts:
            bench_pipeline(options.retecs, Path(folder))
            bench_changes(options.retecs, Path(folder))
        if "knapsack" in parts:
            bench_knapsack(options.retecs, Path(folder))
    if not {"explorer", "diagnosis", "python", "studies"} & set(parts):
        return
    if not {"iofrol", "paintcontrol"} <= histories.keys():
        sys.exit("The other measures need the ABB sets: run datasets/download.sh, or set RETECS_DATA.")
    if "explorer" in parts:
        bench_paint_control(options.retecs, histories["paintcontrol"])
    if "diagnosis" in parts:
        bench_diagnosis(builds, histories)
    if "python" in parts:
        with tempfile.TemporaryDirectory() as folder:
            bench_python(options.retecs, histories["iofrol"], Path(folder))
            bench_package(options.retecs, histories["paintcontrol"], Path(folder))
    if "studies" in parts:
        bench_studies(options.retecs, histories["iofrol"], histories["paintcontrol"])
    if "studies" in parts and options.against:
        with tempfile.TemporaryDirectory() as folder:
            bench_against(builds, histories["iofrol"], histories["paintcontrol"], Path(folder))


if __name__ == "__main__":
    main()
