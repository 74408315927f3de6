"""What the commands say first: a short help that leads to the long one, and a run's score among others."""

import re

import pytest
from support import document, output, refusal, write

COMMANDS = re.findall(r"^  ([a-z]+) {2,}[A-Z]", output("--help"), re.M)


def flags_in(text):
    return re.findall(r"^  --([a-z0-9-]+)", text, re.M)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_is_short_and_leads_to_every_flag(command):
    short, full = output(command, "--help"), output("help", command)
    assert len(COMMANDS) == 11 and len(short.splitlines()) <= 60 and set(flags_in(short)) <= set(flags_in(full))
    assert short == full or f"`retecs help {command}`" in short


def test_an_agents_settings_stand_under_it():
    sections = {part.splitlines()[0]: flags_in(part) for part in output("help", "run").split("\n\n")}
    assert sections["Settings of --agent tableau:"] == ["actions", "epsilon"]
    assert [title for title, flags in sections.items() if "confidence" in flags] == [
        "Settings of --agent ucb:",
        "Settings of --agent frrmab:",
    ]
    assert "`retecs help run`" in refusal("run", "--no-such-flag", status=2)


@pytest.mark.parametrize("settings", ["", "--budget 0.2 --workers 2 --knowledge observed --seed 7", "--warm-up 30"])
def test_run_leads_with_its_score_beside_sortings_and_the_oracles(settings):
    flags = "run", "sample:mixed", *settings.split()
    own, sorting = (document(*flags, "--agent", agent)["summary"] for agent in ("ranker", "sorting"))
    scores = own["napfd_failing"], sorting["napfd_failing"], own["oracle"]
    wanted = "NAPFD {:.3f}, against {:.3f} for Sorting and {:.3f} for the oracle.".format(*scores)
    assert output(*flags, "--agent", "ranker").splitlines()[0] == wanted


def test_run_compares_nothing_where_nothing_fails():
    assert output("run", write("h.csv", "cycle,test,verdict\n1,a,0\n")).startswith("No cycle has a failure")


@pytest.mark.parametrize("flags", [("--warm-up", 1), ("--min-tests", 2)])
def test_run_does_not_deny_a_failure_in_a_cycle_that_does_not_count(flags):
    history = write("h.csv", "cycle,test,verdict\n1,a,1\n2,a,0\n2,b,0\n")
    assert output("run", history, *flags).startswith("No cycle that counts has a failure")
    assert output("run", history).startswith("NAPFD ")
