"""An agent from outside in a real terminal: saving its file, its prints, its exceptions and its hangs."""

import os
import re
import subprocess
import sys

from support import ROOT, screen, write
from test_terminal import tmux  # noqa: F401

PYTHON = f"RETECS_PYTHON='{sys.executable}'"


def save(*lines):
    head = "import retecs, time\nclass Mine(retecs.Agent):\n    def prioritize(self, cycle):\n"
    return write("mine.py", head + "".join(f"        {line}\n" for line in lines))


def test_saving_adds_a_run_and_a_mistake_keeps_the_old_ones(tmux):  # noqa: F811
    tmux.start("--agent " + save("print('\\033[2Jhello')", "return [r.duration for r in cycle.rows]"), PYTHON)
    save("return [-r.duration for r in cycle.rows]")
    tmux.shows(r"mine.py v2(.|\n)*run 2/2")
    assert "hello" not in tmux.screen()
    save("return [1 / (7 - cycle.number) for r in cycle.rows]")
    tmux.shows(r"mine.py v2(.|\n)*cycle 7, prioritize(.|\n)*ZeroDivisionError")
    tmux("send-keys", "O")
    tmux.shows(r"hello(.|\n)*Traceback(.|\n)*7 - cycle.number")
    tmux("send-keys", "Enter", ":q!", "Enter")
    tmux.assert_given_back(0)


def test_esc_ends_a_hang(tmux):  # noqa: F811
    tmux.start("--agent " + save("time.sleep(999 * (cycle.number == 5))", "return [0] * len(cycle.rows)"), PYTHON)
    tmux.shows("has not answered")
    tmux("send-keys", "Escape")
    tmux.shows("cycle 5, prioritize.*cancelled")
    tmux("send-keys", "G")
    tmux.shows("cycle 4/120")


def test_a_plugins_prints_stay_off_the_screen(tmux):  # noqa: F811
    source = (ROOT / "docs/example/custom.c").read_text()
    noisy = source.replace("    double *const grudge = agent;", '    double *const grudge = agent; puts("noise");')
    subprocess.run(["cc", "-shared", "-fPIC", f"-I{ROOT}/include", write("a.c", noisy), "-o", "a.so"], check=True)
    tmux.start("--agent a.so")
    tmux("send-keys", "G")
    tmux.shows("cycle 120/120")
    assert "noise\n" not in tmux.screen()
    tmux("send-keys", "O")
    tmux.shows("output(.|\n)*noise")


def test_a_policy_file_reloads_when_saved(tmux):  # noqa: F811
    tmux.start(f"--policy @{write('p.txt', 'h1')}")
    write("p.txt", "h2 * 3")
    tmux.shows(r"formula . h2 \* 3")


def test_a_run_of_an_earlier_version_is_not_passed_off_as_reproducible(tmux):  # noqa: F811
    tmux.start("--agent " + save("return [r.duration for r in cycle.rows]"), PYTHON)
    save("return [-r.duration for r in cycle.rows]")
    tmux.shows(r"mine.py v2(.|\n)*run 2/2")
    tmux("send-keys", "wc", "Enter")
    tmux.shows("not with all runs: run 1 used an earlier")
    assert open("retecs-runs.sh").read().count("retecs run ") == 1
    tmux("send-keys", "ww", "Enter")
    tmux.shows("Run 1 used an earlier version")


def test_a_saved_reward_file_changes_one_run_at_once(tmux):  # noqa: F811
    tmux.start(f"--reward @{write('r.txt', 'passed')}")
    tmux("send-keys", "r", "C-n")
    tmux.shows("2 network . passed")
    tmux("send-keys", "r", "rank", "C-n")
    tmux.shows("3 network . rank")
    write("r.txt", "2 * failed")
    tmux.shows(r"▸ 2 network . 2 \* failed")
    tmux("send-keys", "[")
    tmux.shows("▸ 1 network . passed")
    for cycle in 2, 3:  # the file is looked at between each key and its screen
        tmux("send-keys", "l")
        tmux.shows(rf"network . passed .*cycle {cycle}/")
        assert "1 network · passed" in tmux.screen() and not re.search("Reloaded|relearning", tmux.screen())


def test_a_reward_in_python_is_reloaded_when_saved(tmux):  # noqa: F811
    def save_reward(value):
        head = "import retecs\nclass Mine(retecs.Reward):\n    def reward(self, cycle):\n"
        return write("mine.py", f"{head}        return [{value} for row in cycle.rows]\n")

    tmux.start("--view reward --reward " + save_reward("7"), PYTHON)
    tmux.shows("its reward = 7")
    save_reward("4 + 5")
    tmux.shows("its reward = 9")
    save_reward("1 / (3 - cycle.number)")
    tmux.shows(r"its reward = 9(.|\n)*cycle 3: reward mine.py: ZeroDivisionError")
    tmux("send-keys", "u")
    tmux.shows("its reward = 7")


def test_a_workspace_on_the_command_line_asks_before_it_runs_its_agent(tmux):  # noqa: F811
    mine = save("return [0] * len(cycle.rows)")
    screen("--agent", mine, keys="ww<C-u>w.json<Enter>", env={**os.environ, "RETECS_PYTHON": sys.executable})
    tmux.start("--workspace w.json", PYTHON, ready="Type y for yes")
    tmux("send-keys", "y", "Enter")
    tmux.shows("mine.py.*cycle 1/120")


def test_a_rebuilt_library_is_reloaded_whatever_tmpdir_is(tmux):  # noqa: F811
    def build(word):
        source = (ROOT / "docs/example/custom.c").read_text()
        source = source.replace("    double *const grudge = agent;", f'double *const grudge = agent; puts("{word}");')
        subprocess.run(["cc", "-shared", "-fPIC", f"-I{ROOT}/include", write("a.c", source), "-o", "b.so"], check=True)
        os.rename("b.so", "a.so")

    build("Oldest.")
    tmux.start("--agent a.so", "TMPDIR=/nonexistent")
    build("Newest.")
    tmux.shows("a.so v2")
    tmux("send-keys", "O")
    tmux.shows("Newest")
