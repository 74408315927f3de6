"""Usage: screens.py RETECS. Draws the manual's pictures from the synthetic samples; `make screenshots` calls it."""

import subprocess
import sys
from pathlib import Path

BAD_REWARD = ["--reward", "failed + cycle/10", "--cycle", "62", "--view", "reward"]
MENDING = "rfailed * (1 + cycle/1000)"

SCREENS: dict[str, tuple[str, list[str]]] = {
    "cycle": ("132x40", ["--cycle", "69", "--keys", "j"]),
    "agent": ("124x24", ["--cycle", "69", "--view", "agent"]),
    "compare": ("100x32", ["--cycle", "60", "--keys", "Fpassed<Enter>s:100<Enter>"]),
    "reward-bad": ("110x40", BAD_REWARD),
    "diagnosis": ("110x34", [*BAD_REWARD, "--keys", "7"]),
    "reward-edit": ("90x26", [*BAD_REWARD, "--keys", MENDING]),
    "reward-good": ("90x26", [*BAD_REWARD, "--keys", "7p<Enter>s"]),
}


def main(retecs: str) -> None:
    folder = Path(__file__).parent / "screens"
    folder.mkdir(exist_ok=True)
    for name, (size, flags) in SCREENS.items():
        picture = str(folder / f"{name}.svg")
        subprocess.run([retecs, "sample:mixed", *flags, "--theme", "dark", "--size", size, "--screenshot", picture], check=True)


if __name__ == "__main__":
    main(sys.argv[1])
