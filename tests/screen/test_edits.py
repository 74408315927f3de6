"""Breaking and mending a test: the run is that of a file with those verdicts, and the file stays as it is."""

import json
import random
from pathlib import Path

import pytest
from support import rows_of, screen, trace, write

CLEAR = "<C-l>"
TESTS = ["alpha", "beta one", "beta two", "gamma", "delta", "omega"]
EDITS = ":5<Enter>:break gamma 6<Enter>:8<Enter>:mend gam 2<Enter>:mend beta one 999<Enter>"


def edited(test, cycle, failed):
    if test == "gamma" and 5 <= cycle <= 10:
        return cycle not in (8, 9)
    return failed and not (test == "beta one" and cycle >= 8)


def history(name, change=lambda test, cycle, failed: failed, recorded=False):
    chance, past = random.Random(4), {test: [] for test in TESTS}
    lines = ["Name;Duration;Verdict;Cycle" + ";LastRun;LastResults" * recorded]
    for cycle in range(1, 21):
        for index, test in enumerate(TESTS):
            failed = int(change(test, cycle, chance.random() < (0.6 if index == 1 else 0.15)))
            own_past = f";2020-01-{cycle:02} 10:00:00;{past[test]}" * recorded
            lines.append(f"{test};{index + 1};{failed};{cycle}{own_past}")
            past[test].insert(0, failed)
    return write(name, "\n".join(lines) + "\n")


def written_trace(*args, keys):
    screen(*args, keys=keys + "wt<Enter>")
    return rows_of(Path("retecs-trace.csv").read_text())


@pytest.mark.parametrize("recorded", [False, True])
@pytest.mark.parametrize("agent", ["network", "tableau", "sorting", "oracle"])
def test_an_edited_run_is_the_run_of_an_edited_file(agent, recorded):
    data = history("h.csv", recorded=recorded)
    before = Path(data).read_bytes()
    expected = trace(history("other.csv", edited, recorded), "--agent", agent)
    assert written_trace(data, "--agent", agent, keys=EDITS) == expected != trace(data, "--agent", agent)
    assert Path(data).read_bytes() == before


@pytest.mark.parametrize("view", "123467")
def test_every_view_shows_the_edited_verdicts(view):
    keys = f":9<Enter>/gamma<Enter>{view}{CLEAR}"
    alone = "5[[[xxx"  # closes the runs on the way
    poked = screen(history("a/h.csv"), keys=EDITS + alone + keys, size="140x40").splitlines()
    real = screen(history("b/h.csv", edited), keys=keys, size="140x40").splitlines()
    assert poked[1:] == real[1:]
    assert "edited" in poked[0] and "edited" not in real[0]


def test_another_agent_meets_the_same_edits_and_another_history_does_not():
    data, other = history("h.csv"), history("other.csv", edited)
    assert written_trace(data, keys=EDITS + ":set agent ucb<Enter>") == trace(other, "--agent", "ucb")
    assert "edited" not in screen(data, keys=EDITS + ":open other.csv<Enter>")


def test_an_edit_is_undone_and_redone():
    data, once = history("h.csv"), ":5<Enter>/gamma<Enter>:break 6<Enter>"
    assert "edited: gamma fails in 5 to 10" in screen(data, keys=once)
    assert screen(data, keys=once + "u" + CLEAR) == screen(data, keys=":5<Enter>/gamma<Enter>5")
    assert screen(data, keys=once + "uU" + CLEAR) == screen(data, keys=once + CLEAR)


def test_a_workspace_keeps_the_edits():
    shown = screen(history("h.csv"), keys=EDITS + ":w w.json<Enter>" + CLEAR)
    assert screen("--workspace", "w.json") == shown
    assert json.loads(Path("w.json").read_text())["version"] == 2
    screen("h.csv", keys=":w plain.json<Enter>")
    assert json.loads(Path("plain.json").read_text())["version"] == 1


@pytest.mark.parametrize(
    "change, message",
    [
        ({"test": "gone"}, "no test 'gone'"),
        ({"last": 21}, "'last'"),
        ({"first": 0}, "'first'"),
        ({"fails": 1}, "'fails'"),
    ],
)
def test_a_bad_stored_edit_is_named(change, message):
    screen(history("h.csv"), keys=":break gamma 3<Enter>:w w.json<Enter>")
    saved = json.loads(Path("w.json").read_text())
    saved["runs"][1]["edits"][0].update(change)
    write("w.json", json.dumps(saved))
    shown = " ".join(screen("h.csv", keys=":open w.json<Enter>").split())
    assert "run 2: edit 1" in shown and message in shown


@pytest.mark.parametrize(
    "command, message",
    [
        ("break", "Usage: :break TEST N"),
        ("break gamma", "must be a number of cycles"),
        ("mend gamma 0", "must be a number of cycles"),
        ("break beta 3", "2 tests have 'beta'"),
        ("break zeta 3", "No test has 'zeta'"),
        ("break late 1", "late has no row in cycle 1"),
    ],
)
def test_a_bad_edit_is_refused(command, message):
    data = write("h.csv", Path(history("h.csv")).read_text() + "late;1;0;20\n")
    shown = screen(data, keys=f":{command}<Enter>")
    assert message in shown and "run 2" not in shown


def test_a_name_is_completed():
    assert "break beta two" in screen(history("h.csv"), keys=":br<Tab>be<Tab>t<Tab>")
