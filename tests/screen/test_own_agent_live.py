"""An agent from outside in a real terminal: saving its file, its prints, its exceptions and its hangs."""

import subprocess
import sys

from support import ROOT, write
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
