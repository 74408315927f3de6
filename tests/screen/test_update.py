"""The worked updates against the agents' saved state, and the glossary."""

import json
import math
import re
from pathlib import Path

import pytest
from screens import near, numbers
from support import ROOT, output, screen, trace, write

TINY = "sample:tiny"
TESTS = ["login", "search", "cart", "pay", "mail"]
LEARNERS = ["tableau", "network", "ranker", "ucb", "frrmab"]


def saved(flags, cycles):
    lines = (ROOT / "datasets/synthetic-tiny.csv").read_text().splitlines(True)
    output("run", write("h.csv", "".join(lines[: 1 + len(TESTS) * cycles])), *flags, "--save-agent", f"{cycles}.json")
    return json.loads(Path(f"{cycles}.json").read_text())["state"]


def worked(flags, cycle, test, data=TINY):
    shown = screen(data, *flags, "--cycle", cycle, "--phase", "learn", keys=f"/{test}<Enter>")
    text = " ".join(shown[shown.index("[learn]") + 7 : re.search(r"^ (Schedule|rank)", shown, re.M).start()].split())
    assert text.startswith(f"{test}: ") and text.endswith("."), shown
    return text


def updates(flags, cycle):
    """Each row with its update's words, and the agent before and after."""
    before, after = saved(flags, cycle - 1), saved(flags, cycle)
    return [(row, worked(flags, cycle, row["test"]), before, after) for row in trace(TINY, *flags, cycle=cycle)]


@pytest.mark.parametrize("cycle", [2, 12])
def test_the_tableau_shows_its_cell(cycle):
    for row, text, before, after in updates(["--agent", "tableau", "--actions", 3, "--history", 1], cycle):
        key = str(int(row["h1"]) << 4 | int(row["s_duration"]) << 2 | int(row["s_recency"]))
        cell = after["keys"].index(key) * 3 + int(row["priority"])
        mean, count = (before["means"][cell], before["counts"][cell]) if key in before["keys"] else (5, 0)
        state = f"{'▪✗'[int(row['h1'])]} dur {row['s_duration']} rec {row['s_recency']}"
        assert f"state {state}, action {row['priority']}, reward {row['reward']}." in text
        assert numbers("Old mean #, count # → #", text) == near(mean, count, after["counts"][cell])
        old, times, rewards, total, new = numbers(r"\(#×# \+ #\)/# = #\.(?: |$)", text)
        assert [new, (old * times + rewards) / total] == near(*[after["means"][cell]] * 2, within=1e-3)


def test_the_tableaus_first_lesson_is_no_standstill():
    shown = screen(TINY, "--agent", "tableau", "--cycle", 1, "--phase", "learn", size="160x48")
    assert "Old mean 5, count 0" in shown and "none of" not in shown


def test_few_actions_have_their_means_as_numbers():
    flags = ["--agent", "tableau", "--actions", 3, "--history", 1]
    means = saved(flags, 12)["means"]
    shown = screen(TINY, *flags, "--cycle", 12, "--view", "agent")
    lines = re.findall(r" [▸ ][✗▪] +\d +\d +([\d.]+) +([\d.]+) +([\d.]+)", shown)
    assert sorted(float(mean) for line in lines for mean in line) == near(*sorted(means))


def test_the_network_shows_output_target_and_error():
    flags = ["--agent", "network", "--reward", "4 * failed + 1", "--batch", 40]
    for row, text, before, after in updates(flags, 12):
        policy, target = float(row["policy"]), float(row["reward"]) / max(after["memory_reward"])
        assert numbers(r"output #, target #, error #\. ", text) == near(policy, target, target - policy)
        steps = int(after["adam_steps"][0]) - int(before["adam_steps"][0])
        assert numbers("batch of # of # rows, in # step", text) == [40, after["memory_count"][0], steps]
        state = [float(row[name]) for name in "s_duration s_recency h1 h2 h3 h4".split()] + [1]
        weights = iter(after["weights"])
        hidden = [max(0, sum(value * next(weights) for value in state)) for _ in range(12)] + [1]
        moved = 1 / (1 + math.exp(-sum(value * next(weights) for value in hidden)))
        assert numbers(r"it to #: error #\.(?: |$)", text) == near(moved, target - moved)
    assert "waits in replay memory" in worked(["--train-every", 5], 12, "pay")


def test_the_ranker_shows_a_pair_and_its_weights():
    flags = ["--agent", "ranker"]
    found = updates(flags, 4)
    by_rank = {int(row["rank"]): row for row, *_ in found if row["rank"]}
    for row, text, before, after in found:
        moves = sorted(zip(before["weights"], after["weights"]), key=lambda pair: -abs(pair[1] - pair[0]))
        assert numbers(r"' # → #, '.*' # → #\.$", text) == near(*moves[0], *moves[1])
        if not row["rank"]:
            assert "in no pair" in text
            continue
        own, other, rank, lead = numbers("reward # against # at rank #; its score led by #,", text)
        partner = by_rank[rank]
        assert [own, other] == near(row["reward"], partner["reward"]) and own != other
        odds = [float(each["policy"]) / (1 - float(each["policy"])) for each in (row, partner)]
        assert [lead] == near(math.log(odds[0] / odds[1]), within=6e-3)
    assert "no pair to learn from" in worked(flags, 15, "pay")


def bonus_of(plays, all_plays):
    return 0.3 * math.sqrt(2 * math.log(1 + all_plays) / plays)


def test_ucb_shows_credit_and_bonus():
    for row, text, before, after in updates(["--agent", "ucb"], 6):
        test = TESTS.index(row["test"])
        bonus = [bonus_of(state["plays"][test], int(state["total_plays"][0])) for state in (before, after)]
        assert numbers(r"plays: # → .* = #\.$", text) == near(*bonus)
        credit = r"stays #\. " if not row["rank"] else r"\)/\d+ = #\. Bonus"
        assert numbers(credit, text) == near(after["mean"][test])


def test_frrmab_shows_credit_and_bonus():
    for row, text, _, after in updates(["--agent", "frrmab", "--window", 5], 11):
        own, total = sum(after["row_reward"][TESTS.index(row["test"]) :: 5]), sum(after["row_reward"])
        assert numbers(r"has # of the window's #\. ", text) == [own, total]
        credit, new_credit, bonus, new_bonus = numbers(r"share: # → #\. .*rows: # → .* = #\.$", text)
        assert [credit + bonus] == near(row["policy"], within=1.1e-3)
        assert [new_credit, new_bonus] == near(own / total, bonus_of(5, 25))


@pytest.mark.parametrize("agent", LEARNERS)
def test_an_update_is_whole_at_80x24_and_only_shown_when_made(agent):
    worked(["--agent", agent, "--reward", "timerank"], 60, "search_unicode", "sample:mixed")
    assert "learns nothing" in screen(TINY, "--agent", agent, "--learn", "off", "--phase", "learn")


def test_the_glossary_opens_at_the_words_on_the_screen():
    def terms(keys):
        here, _, elsewhere = screen(TINY, keys=keys + "?<Tab>", size="160x100").partition("Elsewhere")
        parts = here.partition("On this screen")[2], elsewhere
        return [set(re.findall(r"│  (\S+(?: \S+)?)  +[A-Z]", part)) for part in parts]

    (cycle, rest), (agent, _) = terms(",."), terms("3pp")
    assert {"NAPFD", "replay"} <= cycle and "loss" in agent - cycle
    assert {"policy", "oracle", "Shapley value", "dead unit", "loss"} <= cycle | rest
    assert "On this screen" in screen(TINY, keys="?<Tab>")
    assert screen(TINY, keys="?<Tab><Tab>") == screen(TINY, keys="?")


def test_the_glossary_is_searched_terms_first():
    shown = screen(TINY, keys="?<Tab>/rewx<Backspace>")
    assert re.findall(r"│  (\S+)  +[A-Z]", shown)[:2] == ["reward", "agent"] and "Shapley" not in shown
    assert "No entry" in screen(TINY, keys="?<Tab>/qqq")


def test_the_update_shows_above_a_lesson():
    assert "(0×2 + 1)/3 = 0.333" in screen("--lesson", "basics", keys="<Enter>" * 9)
