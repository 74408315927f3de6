"""Playing the agent: the orders are run as given, and nothing tells of a verdict that has not been played."""

import json
import random
import re
from pathlib import Path

import pytest
from support import refusal, rows_of, screen, trace, write

CLEAR = "<C-l>"
TESTS = ["alpha", "bravo", "charlie", "delta", "echo", "foxtrot"]
CYCLES = 8
TURNS = ["jjj <Enter>", "<Enter>GT<Enter>", "<Enter>JJ<Enter>"]
ROW = re.compile(r"^ [▸ ] +(\d+|–)[+↰ ] +([a-z]+) +\d", re.M)


def history(name="h.csv", flipped_from=CYCLES + 1):
    """From that cycle on every verdict is the other, and so are the results that the file records."""
    chance, past = random.Random(2), {test: [] for test in TESTS}
    lines = ["Name;Duration;Verdict;Cycle;LastRun;LastResults"]
    for cycle in range(1, CYCLES + 1):
        for index, test in enumerate(TESTS):
            failed = int((chance.random() < (0.8 if test == "delta" else 0.15)) != (cycle >= flipped_from))
            lines.append(f"{test};{index + 1};{failed};{cycle};2020-01-{cycle:02} 10:00:00;{past[test]}")
            past[test].insert(0, failed)
    return write(name, "\n".join(lines) + "\n")


def play(keys="", *flags, data="h.csv", **options):
    if not Path(data).exists():
        history(data)
    return screen(data, "--play", *flags, keys=keys, **options)


def order(shown):
    return [name for rank, name in ROW.findall(shown)]


def written_trace(keys):
    play(keys + "wt<Enter>")
    return rows_of(Path("retecs-trace.csv").read_text())


@pytest.mark.parametrize(
    "keys, initials",
    [
        ("", "abcdef"),
        ("jjj ", "dabcef"),
        ("jjj j ", "dfabce"),
        ("jjj j g ", "fdabce"),
        ("JJ", "bcadef"),
        ("GKK", "abcfde"),
        ("GTjB", "fbcdea"),
        ("ss", "fedcba"),
        ("jj ssI", "cabdef"),
        ("<Click:10,8><Click:10,9>", "efabcd"),
        ("<Click:27,3>", "fedcba"),
        ("ss<Enter><Enter>", "fedcba"),
        ("GT<Enter>u", "fabcde"),
    ],
)
def test_keys_and_clicks_order_the_tests(keys, initials):
    assert "".join(name[0] for name in order(play(keys + CLEAR))) == initials


def test_the_budget_fills_as_the_order_changes():
    def ranked(keys):
        shown = play(keys)
        return [name[0] for rank, name in ROW.findall(shown) if rank != "–"], re.search(r"budget.* (\d+)%", shown)[1]

    assert ranked("") == (list("abcd"), "95")  # 10 of 10.5
    assert ranked("GT") == (list("fab"), "86")


def test_a_played_order_scores_as_an_agent_with_that_order():
    played = written_trace("ssI" + "<Enter>" * 9)
    expected = [row for row in trace("h.csv", "--agent", "quickest", "--knowledge", "past") if int(row["cycle"]) <= 5]
    columns = ["cycle", "test", "rank", "failed", "reward"]
    assert [[row[name] for name in columns] for row in played] == [[row[name] for name in columns] for row in expected]


def test_the_score_stands_beside_the_agents():
    shown = play("".join(TURNS), "--agent", "tableau", size="120x36")
    mine = written_trace("".join(TURNS))
    for name in ["player", "tableau", "sorting"]:
        rows = mine if name == "player" else trace("h.csv", "--agent", name, "--knowledge", "past")
        scores = []
        for cycle in "123":
            here = [row for row in rows if row["cycle"] == cycle]
            failing = [row for row in here if row["failed"] == "1"]
            found = [int(row["rank"]) for row in failing if row["rank"]]
            scores.append(sum(1 - (rank - 0.5) / len(here) for rank in found) / len(failing) if failing else 1)
        line = re.search(rf" {name} · .* (\d+) of (\d+) +([\d.]+) +([\d.]+) +([\d.]+)", shown)
        rewards = sum(float(row["reward"]) for row in here)
        expected = [len(found), len(failing), scores[-1], sum(scores) / 3, rewards]
        assert [float(each) for each in line.groups()] == pytest.approx(expected, abs=6e-4)


VIEWS = [f"{view}{keys}" for view in "1234567" for keys in ["", "G", "]G", "]]G,,,", "]YmmL"]]
OTHERS = (
    "8 ? i o F r R O w f q <Tab> 1i 1y 1v 1f 1fm 1ff> 1r 1rfailed/(1-failed) 1R 1F 1e 1]e 1]G.... 1]c 2]u 3]p "
    "3]a 4]p 4]d 5s 5]sG 5d 5]]b 6]>G 6]ff 7]x 7]p 7]b :8<Enter> 1]:8<Enter> 1]:until<Space>fails<Enter>;;;; "
    ":until<Space>fails<Enter> 1]:filter<Space>fails<Enter>l 1]:set<Space>agent<Space>oracle<Enter>G "
    "1]:break<Space>echo<Space>5<Enter>G o<C-n>G u uu5]G 5x 5x6G :w<Space>w.json<Enter>:open<Space>w.json<Enter>6G"
).split()
# Before the first cycle the board stays in sight, where the Enter of these would play it.
AFTER_A_CYCLE = ["1]Fpassed<Enter>G", "7]pp<Enter>"]


@pytest.mark.parametrize(
    "played, keys", [(played, keys) for played in (0, 3) for keys in VIEWS + OTHERS + AFTER_A_CYCLE * bool(played)]
)
def test_unplayed_verdicts_change_no_screen(played, keys):
    keys = "".join(TURNS[:played]) + "<Enter>" * bool(played) + keys.replace("<Space>", " ")
    history("a/h.csv")
    history("b/h.csv", flipped_from=played + 1)
    first, second = (screen("h.csv", "--play", keys=keys, size="140x44", cwd=folder) for folder in "ab")
    assert first == second


@pytest.mark.parametrize("view", "12345678")
def test_played_verdicts_do_change_the_screens(view):
    """The control of the test above."""
    keys = "".join(TURNS) + "]" * (view != "8") + view + "]" * (view == "3")
    history("b/h.csv", flipped_from=3)
    assert play(keys, size="140x44") != play(keys, data="b/h.csv", size="140x44")


def test_a_trace_holds_only_the_cycles_played():
    assert {row["cycle"] for row in written_trace("".join(TURNS) + "1]")} == set("123")
    assert "no trace yet" in play("wt<C-u>none.csv<Enter>") and not Path("none.csv").exists()


def test_a_game_among_runs_already_computed_hides_them_again():
    history("a/h.csv")
    history("b/h.csv", flipped_from=2)
    for view in "1234567":
        keys = f"7G1:play<Enter><Enter>{view}]"
        assert len({screen("h.csv", keys="/echo<Enter>" + keys, size="140x44", cwd=folder) for folder in "ab"}) == 1


def test_cycles_are_undone_and_redone():
    turns = "".join(TURNS)
    assert play(turns + "u5" + CLEAR) == play("".join(TURNS[:2]) + "5")
    assert play(turns + "uuuUUU5G" + CLEAR) == play(turns + "5G" + CLEAR)
    assert "How to play" in play(turns + "uuu")


def test_a_workspace_keeps_the_game():
    turns = "".join(TURNS)
    play(turns + ":w w.json<Enter>")
    for keys in ["", "GT<Enter>", "5", "<Enter>6"]:
        assert screen("--workspace", "w.json", keys=keys) == play(turns + "<Enter>" + keys)


def test_revealing_lets_the_agents_finish_and_keeps_the_played_run():
    revealed = "".join(TURNS) + ":reveal<Enter>"
    shown = play(revealed + "5]G:w w.json<Enter>" + CLEAR)
    assert f"cycle {CYCLES}/{CYCLES}" in shown and "player · tcfail (3 cycles)" in shown and "Play" not in shown
    assert screen("--workspace", "w.json") == shown
    assert "cycle 4/" in screen("--workspace", "w.json", "--play")
    assert "cycle 4/" in play(revealed + ":play<Enter><Enter>")


def test_no_command_claims_to_reproduce_a_played_or_edited_run():
    play("<Enter>1]:break echo 2<Enter>wc<Enter>")
    assert re.findall(r"^# Run (\d)\nretecs run", Path("retecs-runs.sh").read_text(), re.M) == ["2", "3"]


def test_the_last_cycle_ends_the_game():
    assert "That was the last cycle" in play("<Enter>" * 2 * CYCLES)


def test_a_closed_run_comes_back():
    assert "Your run is gone" in play("<Enter>5x8")
    assert order(play("GT<Enter>5x8u" + CLEAR))[0] == "foxtrot"


def test_another_history_opens_without_the_player():
    assert "network" in play("<Enter>:open sample:shift<Enter>").splitlines()[0]


@pytest.mark.parametrize(
    "orders", [[[0, 1, 2]], [[0, 0, 1, 2, 3, 4]], [[0, 1, 2, 3, 4, 6]], [3], "x", [list(range(6))] * 9]
)
def test_bad_stored_orders_are_refused(orders):
    play("<Enter>:w w.json<Enter>")
    saved = json.loads(Path("w.json").read_text())
    saved["runs"][0]["played"] = orders
    assert "run 1: 'played' must" in refusal("--workspace", write("w.json", json.dumps(saved)), "--screenshot", "-")


def test_a_game_starts_at_its_first_cycle():
    assert "--cycle cannot go with --play" in refusal(history(), "--play", "--cycle", 3, "--screenshot", "-", status=2)


def test_the_help_starts_with_the_games_keys():
    assert "run this test next" in screen("sample:tiny", "--play", keys="?")
    assert "run this test next" not in screen("sample:tiny", keys="?", size="160x100")
