"""The explorer in real pseudo-terminals. Waits are for conditions, with generous limits; nothing is timed."""

import contextlib
import fcntl
import os
import pty
import random
import re
import select
import signal
import struct
import subprocess
import termios
import time
from pathlib import Path

import pytest
from support import RETECS, ROOT, output, write


def eventually(condition, describe=lambda: ""):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail(f"it never happened\n{describe()}")


class Tmux:
    def __call__(self, *words):
        return subprocess.check_output(["tmux", "-u", "-f", "/dev/null", "-S", "socket", *map(str, words)], text=True)

    def screen(self):
        return self("capture-pane", "-p")

    def shows(self, pattern):
        eventually(lambda: re.search(pattern, self.screen()), self.screen)

    def sends(self, *reads):
        """Exactly these bytes, with a pause between the parts."""
        for index, part in enumerate(reads):
            time.sleep(0.05 if index else 0)
            self("send-keys", "-H", *(f"{byte:x}" for byte in part))

    def start(self, flags="", environment="", then="", ready=r"cycle 1/\d"):
        write("launch", f"echo $$ > pid; exec env {environment} '{RETECS}' {flags}")
        self("send-keys", "stty -g > before; sh launch" + then, "Enter")
        self.shows(ready)
        return int(Path("pid").read_text())

    def assert_given_back(self, status):
        eventually(lambda: self("display", "-p", "#{alternate_on}#{cursor_flag}#{mouse_any_flag}#{pane_current_command}") == "010bash\n", self.screen)
        self("send-keys", "status=$?; stty -g > after; echo status $status.", "Enter")
        self.shows(rf"status {status}\.")
        assert Path("before").read_text() == Path("after").read_text()


@pytest.fixture
def tmux():
    terminal = Tmux()
    terminal("new-session", "-d", "-x", 80, "-y", 24, "HISTFILE= PS1='$ ' exec bash --norc")
    terminal.shows(r"\$")
    yield terminal
    # A hang-up that meets LeakSanitizer's check at exit can leave that spinning, so nothing is left to hang up on.
    if Path("pid").exists():
        with contextlib.suppress(ProcessLookupError):
            os.kill(int(Path("pid").read_text()), signal.SIGKILL)
    terminal("kill-server")


def test_keys_the_mouse_and_quitting(tmux):
    tmux.start(environment="TERM=xterm-256color")
    tmux("send-keys", "Right", "Right", "L")
    tmux.shows("cycle 13/120")
    tmux("send-keys", "-l", "\x1b[<0;21;2M\x1b[<0;21;2m")
    tmux.shows(r"\[3 Agent\]")
    tmux("send-keys", "q")
    tmux.assert_given_back(0)


@pytest.mark.parametrize("answer, tint", [(b"ffff/ffff/ffff\x1b\\", 153), (b"f/f/f\x07", 153), (b"00/00/00\x07", 24)])
def test_tints_follow_the_background_that_the_terminal_reports(tmux, answer, tint):
    tmux.start("--cycle 60", environment="TERM=xterm-256color", ready="cycle 60/")
    tmux.sends(b"\x1b]11;rgb:" + answer[:3], answer[3:] + b"l")
    tmux.shows("cycle 61/")
    assert re.search(f"38;5;{tint}m(\x1b\\[[\\d;]+m)*[▁-█]", tmux("capture-pane", "-p", "-e"))


@pytest.mark.parametrize("environment", ["TERM=xterm", "TERM=vt100", "TERM=xterm-256color NO_COLOR=1"])
def test_few_colours_keep_every_sign(tmux, environment):
    tmux.start("--cycle 118", environment=environment, ready="cycle 118/")
    tmux.shows(r"(?s)[✗X] found.*! missed.*[█#]{9}.*trails Sorting")
    assert "38;5;" not in tmux("capture-pane", "-p", "-e")


@pytest.mark.skipif(not Path("/proc/self/io").exists(), reason="it counts system calls through /proc")
def test_a_screen_reaches_the_terminal_in_one_piece(tmux):
    pid = tmux.start(environment="TERM=xterm-256color")

    def writes():
        return int(re.search(r"syscw: (\d+)", Path(f"/proc/{pid}/io").read_text())[1])

    tmux("send-keys", "G")
    tmux.shows("cycle 120/120")
    before = writes()
    for cycle in range(119, 109, -1):
        tmux("send-keys", "Left")
        tmux.shows(f"cycle {cycle}/120")
    assert 10 <= writes() - before < 100  # written move by move, ten screens take several hundred


terminals = pytest.mark.parametrize("term", ["TERM=xterm-256color", "TERM=tmux-256color", "TERM=screen"])
# The release comes in a later read than the press, as it does from a hand.
SGR_CLICK, X10_CLICK = (b"\x1b[<0;21;2M", b"\x1b[<0;21;2m"), (b'\x1b[M 5"', b'\x1b[M#5"')
clicks = pytest.mark.parametrize("click", [SGR_CLICK, X10_CLICK], ids=["SGR", "X10"])
# Drags, the middle, right and extra buttons, the wheel sideways, a far column, and a release alone.
OTHER_MOUSE = b"\x1b[<32;9;9M\x1b[<1;9;9M\x1b[<1;9;9m\x1b[<2;9;9M\x1b[<2;9;9m\x1b[<128;9;9M\x1b[<66;9;9M\x1b[<0;9;9m"
OTHER_MOUSE += b'\x1b[M@qq\x1b[M!qq\x1b[M"\xe9q\x1b[M#qq'
# For sequences sent in parts: on a busy machine the pauses between them can be long.
PATIENT = "ESCDELAY=30000"
UNKNOWN = [b"\x1bq", "\x1bé".encode(), b"\x1b\r", b"\x1b[I", b"\x1b[O", b"\x1b[15;2~", b"\x1b[1;2q", b"\x1bOq", b"\x1b[[E", b"\x1b[3$"]
UNKNOWN += [b"\x1b[?2004;1$y", b"\x1b[113;5u", b"\x1b\x1b[A", b"\x1b]11;rgb:1/2/3\x07", b"\x1b]2;q\x1b\\", b"\x1bP>|q\x1b\\", b"\x1b_Gq\x1b\\"]


@terminals
@clicks
def test_play_goes_on_after_a_click(tmux, term, click):
    tmux.start(environment=term)
    tmux.sends(b"++++ " + OTHER_MOUSE + b"\x1b[<64;9;9M\x1b[Ma))", *click)
    tmux.shows(r"cycle 120/120\s.*\[3 Agent\]")


@terminals
@clicks
def test_work_and_signals_go_on_after_a_click(tmux, term, click):
    pid = tmux.start(environment=term)
    tmux.sends(b"G", *click)
    tmux.shows(r"cycle 120/120\s.*\[3 Agent\]")
    os.kill(pid, signal.SIGTERM)
    tmux.assert_given_back(128 + signal.SIGTERM)


@terminals
def test_unknown_sequences_are_dropped_whole(tmux, term):
    tmux.start(environment=f"{term} {PATIENT}")
    tmux.sends(b"".join(UNKNOWN) + b"l/a" + b"".join(UNKNOWN) + OTHER_MOUSE + b"b")
    tmux.shows(r"cycle 2/120(.|\n)*find: ab\s*$")
    tmux.sends(b"\x1b[", b"1;", b"2q\x1bO", b"q\x1b]2;", b"q\x1b", b"\\\x1b[M", b"#q", b"q\xc3", b"\xa9")
    tmux.shows(r"find: abé\s*$")
    tmux.sends(b"\x1b]52;", *[b"q" * 900] * 6, b"\x07\x1b[", *[b"1;" * 450] * 6, b"qc")
    tmux.shows(r"find: abéc\s*$")


@terminals
def test_every_spelling_of_the_editing_keys(tmux, term):
    tmux.start(environment=term)
    tmux.sends(b"/")
    spellings = {
        "@aa bb cc": ["[H", "OH", "[1~", "[7~", "[1;5H"],
        "aa bb cc@": ["[F", "OF", "[4~", "[8~", "[8^"],
        "aa @bb cc": ["b", "[1;5D", "[1;3D", "[5D", "O5D", "Od", "\x1b[D"],
        "aa bb@ cc": ["f", "[1;5C", "[1;3C", "[5C", "O5C", "Oc", "\x1bOC"],
    }
    for number, (line, key) in enumerate((line, key) for line, keys in spellings.items() for key in keys):
        tmux.sends(f"\x05\x15aa bb cc\x1b[D\x1bOD\x1b[D\x1bOD\x1b{key}{number}".encode())
        tmux.shows(rf"find: {line.replace('@', str(number))}\s*$")


@terminals
def test_escape_alone_and_twice(tmux, term):
    tmux.start(environment=term)
    tmux.sends(b"G")  # until the runs are computed, Esc would cancel that instead
    tmux.shows(r"cycle 120/120\s+\[1 Cycle\].*Diagnosis\n")
    for keys, escapes in (b"3", b"\x1b"), (b"3/", b"\x1b\x1b"):
        tmux.sends(keys)
        tmux.shows(r"\[3 Agent\]")
        tmux.sends(escapes)
        tmux.shows(r"\[1 Cycle\]")


def test_an_unfinished_sequence_or_paste_holds_nothing_up(tmux):
    tmux.start()
    tmux.sends(b"++++ \x1b[<0;")
    tmux.shows("cycle 120/120")
    time.sleep(1)
    tmux.sends(b"/\x1b[200~abc")
    tmux.shows("find: abc")


@terminals
def test_a_paste_is_text(tmux, term):
    tmux.start(environment=f"{term} {PATIENT}")
    tmux("set-buffer", "failed\n* sqrt(duration)\n")
    tmux("paste-buffer", "-p")
    tmux.shows(r"cycle 1/120(.|\n)*The paste was ignored")
    tmux.sends(b"r")
    tmux("paste-buffer", "-p")
    tmux.shows(r": failed \* sqrt\(duration\)\s*$")
    tmux.sends(b"\x1b[20", b"0~\r\n+\t\x152\x1b", b"[201", b"~")
    tmux.shows(r": failed \* sqrt\(duration\) \+ 2\s*$")


@pytest.mark.parametrize("ending", ["q", "C-z", signal.SIGTERM, signal.SIGABRT])
def test_bracketed_paste_is_off_afterwards(tmux, ending):
    pid = tmux.start(then="; cat -v")
    tmux("send-keys", ending) if isinstance(ending, str) else os.kill(pid, ending)
    eventually(lambda: tmux("display", "-p", "#{pane_current_command}#{mouse_any_flag}") == "cat0\n", tmux.screen)
    tmux("set-buffer", "words\n")
    tmux("paste-buffer", "-p")
    tmux.shows("words\nwords")
    assert "200~" not in tmux.screen()


def test_pastes_and_clicks_after_resuming(tmux):
    tmux.start()
    for _ in range(2):
        tmux("send-keys", "C-z")
        tmux.assert_given_back(128 + signal.SIGTSTP)
        tmux("send-keys", "clear; fg", "Enter")
        eventually(lambda: tmux("display", "-p", "#{alternate_on}#{mouse_any_flag}") == "11\n", tmux.screen)
    tmux("set-buffer", "q")
    tmux("paste-buffer", "-p")
    tmux.shows("The paste was ignored")


def test_playing_runs_to_the_end(tmux):
    tmux.start()
    tmux("send-keys", "+", "+", "+", "+", "Space")
    tmux.shows(r"cycle 120/120\s+\[1 Cycle\].*Diagnosis\n")


def test_resizing_to_one_cell_and_back(tmux):
    tmux.start()
    for width, height in (160, 48), (1, 1), (80, 24):
        tmux("resize-window", "-x", width, "-y", height)
        expected = output("--size", f"{width}x{height}", "--screenshot", "-")
        eventually(lambda: width == 1 or tmux.screen().split() == expected.split(), tmux.screen)
        time.sleep(0.3)  # tmux merges resizes that follow each other closely


def test_suspending_and_resuming(tmux):
    tmux.start()
    tmux("send-keys", "C-z")
    tmux.assert_given_back(128 + signal.SIGTSTP)
    tmux("send-keys", "fg", "Enter")
    tmux.shows("cycle 1/120")
    tmux("send-keys", "Right")
    tmux.shows("cycle 2/120")


def test_ctrl_c(tmux):
    tmux.start()
    tmux("send-keys", "C-c")
    tmux.assert_given_back(128 + signal.SIGINT)


def test_sigterm(tmux):
    os.kill(tmux.start(), signal.SIGTERM)
    tmux.assert_given_back(128 + signal.SIGTERM)


@pytest.mark.parametrize("environment, plain", [("LC_ALL=C", True), ("TERM=vt100", True), ("TERM=no-such-terminal", False), ("TERM=xterm", False)])
def test_lesser_terminals(tmux, environment, plain):
    tmux.start("--theme dark", environment)
    tmux("send-keys", "G")
    tmux.shows("cycle 120/120(.|\n)*NAPFD(.|\n)*q quit")
    assert tmux.screen().isascii() == plain
    assert ("38;5;" in tmux("capture-pane", "-e", "-p")) == (environment in ("LC_ALL=C", "TERM=no-such-terminal"))


def test_no_color(tmux):
    tmux.start("--theme dark", "NO_COLOR=1")
    assert not re.search(r"\x1b\[[34][0-8]", tmux("capture-pane", "-e", "-p"))


def test_data_on_standard_input(tmux):
    tmux.start(f"- < '{ROOT}/datasets/synthetic-shift.csv'")
    tmux("send-keys", "l")
    tmux.shows("standard input.*cycle 2/120")


def test_names_reach_the_terminal_as_text(tmux):
    write("h.csv", "cycle,test,verdict\n1,\x1b]2;taken\x07,1\n1,测试用例,0\n")
    tmux.start("h.csv")
    expected = output("h.csv", "--size", "80x24", "--screenshot", "-")
    eventually(lambda: tmux.screen().splitlines() == expected.splitlines(), tmux.screen)
    assert "taken" not in tmux("display", "-p", "#{pane_title}")


def test_idle_means_asleep(tmux):
    status = Path(f"/proc/{tmux.start()}/status")

    def never_wakes():
        before = re.findall(r"State:.*|ctxt_switches.*", status.read_text())
        time.sleep(1)
        return before == re.findall(r"State:.*|ctxt_switches.*", status.read_text()) and "sleeping" in before[0]

    assert any(never_wakes() for _ in range(20))


def test_long_work_shows_progress_takes_keys_and_is_cancelled(tmux):
    write("long.csv", output("generate", "--tests", 4, "--cycles", 20000))
    tmux.start("long.csv --agent sorting --hidden 128x128")
    tmux("send-keys", "o", "network", "Enter")
    tmux.shows(r"relearning \d+%")
    tmux("send-keys", "3")
    tmux.shows(r"\[3 Agent\].*relearning")
    tmux("send-keys", "Escape")
    tmux.shows("sorting · tcfail(.|\n)*Cancelled")


def test_a_reward_file_reloads_when_saved(tmux):
    tmux.start(f"--reward @{write('r.txt', 'failed')}")
    os.replace(write("new", "passed * 2"), "r.txt")
    tmux.shows(r"network · passed \* 2")
    write("r.txt", "passed * * 2")
    tmux.shows("passed \\* 2(.|\n)*r.txt: line 1, column 10")


def test_an_undone_reload_stays_undone(tmux):
    tmux.start(f"--reward @{write('r.txt', 'failed')}")
    write("r.txt", "passed * 2")
    tmux.shows(r"network . passed \* 2")
    tmux("send-keys", "u")
    tmux.shows("Undone")
    for cycle in 2, 3:  # the file is looked at between each key and its screen
        tmux("send-keys", "l")
        tmux.shows(rf"network . failed .*cycle {cycle}/")
        assert not re.search("Reloaded|relearning", tmux.screen())
    tmux("send-keys", "U")  # a reload would have ended the way forth
    tmux.shows(r"network . passed \* 2(.|\n)*Redone")


def test_a_late_start_shows_progress_and_can_be_cut_short(tmux):
    write("long.csv", output("generate", "--tests", 4, "--cycles", 20000))
    write("launch", f"echo $$ > pid; exec '{RETECS}' long.csv --hidden 128x128 --cycle 20000")
    tmux("send-keys", "sh launch", "Enter")
    tmux.shows(r"Computing 1 run up to cycle 20000: \d+%")
    tmux("send-keys", "Escape")
    tmux.shows(r"cycle \d{1,4}/20000(.|\n)*q quit")


def test_q_asks_before_a_fork_is_lost(tmux):
    tmux.start()
    tmux("send-keys", "F", "passed", "Enter")
    tmux.shows(r"\[5 Compare\]")
    tmux("send-keys", "q")
    tmux.shows("This run is unsaved")
    tmux("send-keys", "y")
    tmux.assert_given_back(0)


def test_the_experiments_take_keys_and_are_cancelled_restarted_and_left(tmux):
    write("long.csv", output("generate", "--tests", 8, "--cycles", 1500))
    tmux.start("long.csv --agent sorting")
    tmux("send-keys", "o", "network", "Enter")
    tmux.shows("network . tcfail")
    tmux("send-keys", "7")
    tmux.shows(r"diagnosing \d+%")
    tmux("send-keys", "b")
    tmux.shows("Experimenting(.|\n)*the oracle")
    tmux("send-keys", "Escape")
    tmux.shows("have not run")
    tmux("send-keys", "x")
    tmux.shows("Experimenting")
    tmux("send-keys", "u")
    tmux.shows("sorting . tcfail")
    tmux("send-keys", "U")
    tmux.shows("network . tcfail(.|\n)*Experimenting")
    tmux("send-keys", "q")
    tmux.assert_given_back(0)


def spawn(**options):
    ours, theirs = pty.openpty()
    fcntl.ioctl(ours, termios.TIOCSWINSZ, struct.pack("4H", 30, 120, 0, 0))
    environment = {**os.environ, "TERM": "xterm-256color"}
    process = subprocess.Popen([RETECS, "sample:shift"], stdin=theirs, stdout=theirs, stderr=open("errors", "w"), env=environment, start_new_session=True, **options)
    os.close(theirs)
    shown = b""
    while b"quit" not in shown:
        shown += os.read(ours, 65536)
    return ours, process


@pytest.mark.parametrize("controlling", [True, False], ids=["with SIGHUP", "without"])
def test_a_hang_up_ends_it(controlling, monkeypatch):
    monkeypatch.setenv("ASAN_OPTIONS", "exitcode=99:detect_leaks=0")  # see the tmux fixture
    terminal, process = spawn(preexec_fn=lambda: controlling and fcntl.ioctl(0, termios.TIOCSCTTY, 0))
    os.close(terminal)
    assert process.wait(60) in (0, -signal.SIGHUP)


# Esc with a key right behind it is an Alt-key, so a focus report keeps them apart.
ESCAPE = "\x1b\x1b[I"


def random_keys(seed, count):
    """All but quitting. Writing is one whole gesture, so that it stays in this folder."""
    chance = random.Random(seed)
    keys = list("lhLHgG.,eEjkcnNf<>Iyxaadsupbz Z+-m[]123456123456:/?ioFrt09é") + ["\r"] * 6 + [ESCAPE] * 6 + ["\t", "\x7f", "\x0e", "\x15"]
    keys += ["\x1bOA", "\x1bOB", "\x1bOB", "\x1bOC", "\x1bOD", "\x1b[5~", "\x1b[6~", "failed", ESCAPE * 3 + "wwout\ry", ESCAPE * 3 + "wtout\ry"]
    keys += ["\x1bb", "\x1bd", "\x1b\x7f", "\x17", "\x19", "\x14", "\x1b[1;5D", "\x1b[200~é q\r\x1b[201~"]
    click = lambda: "\x1b[<{0};{1};{2}M\x1b[<{0};{1};{2}m".format(chance.choice([0, 0, 0, 64, 65]), chance.randint(1, 120), chance.randint(1, 29))
    return "".join(click() if chance.random() < 0.08 else chance.choice(keys) for _ in range(count)).encode()


@pytest.mark.slow
def test_ten_thousand_random_keys():
    terminal, process = spawn()
    os.set_blocking(terminal, False)
    unsent = random_keys(1, 10000) + (ESCAPE * 5 + "qy").encode()
    while process.poll() is None:
        readable, writable, _ = select.select([terminal], [terminal] if unsent else [], [], 120)
        assert readable or writable
        try:
            unsent = unsent[os.write(terminal, unsent[:256]) :] if writable else unsent
            readable and os.read(terminal, 65536)
        except OSError:
            pass
    assert (process.returncode, unsent, Path("errors").read_text()) == (0, b"", "")
