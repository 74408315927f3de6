"""The command line, undo, the question on quitting, and finding a setting."""

import os
import random
import re
import shutil

import pytest
from screens import DATA
from support import ROOT, screen, write

CLEAR = "<C-l>"  # drops the message
FORK = ":30<Enter>Fpassed<Enter>"


def shown(keys, *flags):
    return screen(DATA, *flags, keys=keys)


@pytest.mark.parametrize(
    "command, flags",
    [
        ("set agent tableau", ["--agent", "tableau"]),
        ("set learning_rate=0.1", ["--learning-rate", 0.1]),
        ("  set reward failed * 2 + h1 ", ["--reward", "failed * 2 + h1"]),
        ("set preset authors", ["--preset", "authors"]),
    ],
)
def test_set_does_what_the_flag_does(command, flags):
    assert shown(f":50<Enter>:{command}<Enter>") == shown("", "--cycle", 50, *flags) != shown("", "--cycle", 50)


def test_a_budget_clears_the_time_limit():
    assert shown(":set budget 0.3<Enter>", "--time-limit", 5) == shown("", "--budget", 0.3)


@pytest.mark.parametrize(
    "command, message",
    [
        ("set nois 1", "did you mean noise?"),
        ("set noise much", "noise must be a number"),
        ("set", "Usage: :set NAME"),
        ("set epsilon 0.1", "does nothing for the network agent"),
        ("set noise", "noise is 0.1 (default 0.1)"),
        ("undo 3", "Usage: :undo"),
        ("opne x", "did you mean open?"),
        ("999", "There is no cycle '999'"),
        ("undo", "nothing to undo"),
        ("redo", "nothing to redo"),
        ("open gone.csv", "gone.csv"),
        ("open /dev/zero", "no ordinary file"),
        ("open .", "state"),
        ("open bad.json", "bad.json: 'format' must be"),
    ],
)
def test_a_command_that_changes_nothing_says_why(command, message):
    write("bad.json", "{}")
    assert message in " ".join(shown(f":{command}<Enter>").split())
    assert shown(f":{command}<Enter>{CLEAR}") == shown("")


@pytest.mark.parametrize(
    "typed, line",
    [
        ("se<Tab>", "set"),
        ("set learni<Tab>1", "set learning-rate 1"),
        ("set agent tab<Tab>", "set agent tableau"),
        ("op<Tab>fo<Tab>my<Tab>", "open folder/my data.csv"),
        ("open sample:sh<Tab>", "open sample:shift"),
        ("7<Enter>:9<Enter>:<Up>", "9"),
        ("7<Enter>:9<Enter>:<Up><Up><Up>", "7"),
        ("7<Enter>:un<Up><Down>", "un"),
    ],
)
def test_completion_and_history(typed, line):
    write("folder/my data.csv", "")
    assert shown(f":{typed}").splitlines()[-1] == f" command: {line}"


def test_matches_and_usage_stand_above_the_line():
    assert "ranker random" in shown(":set agent ran").splitlines()[-2]
    assert "opens another history" in shown(":op").splitlines()[-2]


@pytest.mark.parametrize(
    "change, message",
    [
        ("rfailed*2<Enter>5", None),
        ("o<Right><Enter>", None),
        (":set seed 5<Enter>", None),
        ("x", "Closed run 2"),
        ("F<Down><Down>0.2<Enter>", None),
        ("o<Right><C-n>", None),
    ],
)
def test_every_change_is_undone_and_redone(change, message):
    before, after = shown(FORK), shown(FORK + change + CLEAR)
    assert before != after and (not message or message in shown(FORK + change))
    assert shown(FORK + change + ":undo<Enter>" + CLEAR) == before
    assert shown(FORK + change + "u:redo<Enter>" + CLEAR) == after


def test_replacing_a_fork_is_said():
    assert "replaces the fork" in shown(FORK + "rfailed*2<Enter>")
    assert "replaces" not in shown("rfailed*2<Enter>")


def test_a_long_way_back_and_forth():
    chance = random.Random(1)
    changes = [
        chance.choice([f":set seed {n}<Enter>", f"LFfailed*{n}<Enter>H", f"o/seed {n}<C-n>x"]) for n in range(2, 11)
    ]
    keys = ":30<Enter>5" + "".join(changes)
    steps = len(changes) + sum("x" in change for change in changes)
    assert shown(keys + "u" * steps + CLEAR) == shown(":30<Enter>5")
    assert "nothing to undo" in shown(keys + "u" * (steps + 1))
    assert shown(keys + "u" * steps + "U" * steps + CLEAR) == shown(keys + CLEAR)


def test_a_new_change_ends_redo():
    assert "nothing to redo" in shown(FORK + "u:set seed 2<Enter>U")
    assert "nothing to redo" in shown(":open sample:rare<Enter>u:set seed 2<Enter>U")


def test_open_keeps_the_settings_and_can_be_undone():
    shutil.copy(ROOT / "datasets/synthetic-shift.csv", "my shift.csv")
    opening = ":open my shift.csv<Enter>"
    assert shown(opening + CLEAR, "--agent", "ucb") == screen("my shift.csv", "--agent", "ucb")
    assert shown(FORK + opening + "Lu" + CLEAR) == shown(FORK)
    assert shown(FORK + opening + "LuuUU" + CLEAR + "1") == screen("my shift.csv", "--reward", "passed", keys="L")


def test_open_takes_a_workspace_and_a_state_folder():
    shown(FORK + ":write w.json<Enter>")
    assert screen("sample:rare", keys=":open w.json<Enter>" + CLEAR) == shown(FORK)
    shutil.copytree(ROOT / "tests/formats/state-v1", "state")
    home = {**os.environ, "HOME": os.getcwd()}
    opened = screen(DATA, keys=":open ~/state<Enter>" + CLEAR, env=home)
    assert opened.splitlines()[1:] == screen("state", keys=CLEAR).splitlines()[1:]


@pytest.mark.parametrize(
    "keys, asks",
    [
        ("", False),
        (":set seed 2<Enter>", False),
        (FORK, True),
        ("o<Right><C-n>", True),
        (FORK + "u", False),
        (FORK + "[x", True),
        (FORK + "ww<Enter>", False),
        (FORK + "ww<Enter>xu", False),
        (FORK + "xww<Enter>u", True),
        (FORK + "ww<Enter>LF<Enter>", True),
        (FORK + ":open sample:rare<Enter>", True),
    ],
)
def test_q_asks_only_when_runs_are_unsaved(keys, asks):
    assert ("Quit?" in shown(keys + "q")) == asks
    assert ("Quit?" in shown(keys.replace("ww<Enter>", "wwother<Enter>") + ":q<Enter>")) == asks


def test_the_question_names_the_run_and_takes_each_answer():
    assert "from 30: reward=passed" in shown(FORK + "q").split("Quit?")[1]
    assert "cycle 31/" in shown(FORK + "qnl") and "cycle 30/" in shown(FORK + "qyl")
    assert "cycle 30/" in shown(FORK + ":q!<Enter>l")
    shown(FORK + "qw<Enter>")
    assert "Quit?" not in screen("--workspace", "retecs-workspace.json", keys="q")


@pytest.mark.parametrize(
    "keys, flags",
    [
        ("onoise 0.3", ["--noise", 0.3]),
        ("onoi0.3", ["--noise", 0.3]),
        ("orate<Enter>0.1", ["--learning-rate", 0.1]),
        ("ol2=0.5", ["--l2", 0.5]),
        ("otableau", ["--agent", "tableau"]),
        ("oseed<Right>", ["--seed", 2]),
        ("oreward passed", ["--reward", "passed"]),
        ("o<Down>/budget 0.2", ["--budget", 0.2]),
        ("onoise<Esc>ucb", ["--agent", "ucb"]),
    ],
)
def test_the_form_finds_a_setting_by_typing(keys, flags):
    assert shown(f":50<Enter>{keys}<Enter>") == shown("", "--cycle", 50, *flags)


def test_the_form_marks_what_differs_from_the_defaults():
    marked = re.findall(
        r"│ [ ▸]([a-z-]+) .*default (\S+) │", screen(DATA, "--noise", 0, "--budget", 0.3, keys="o", size="100x50")
    )
    assert marked == [("budget", "0.5"), ("noise", "0.1")]
    assert "no such setting" in shown("o/zzz")
