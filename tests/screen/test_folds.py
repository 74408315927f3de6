"""Folded lists and long names, as they appear on screen."""

import re
from collections import Counter

import pytest
from screens import DATA, by_position, fate, sizes, table_rows
from support import call, screen, trace, write

FOLD = re.compile(r"… (\d+ [a-z, \d]+) …")


def selected(shown):
    return [line["test"] for line in table_rows(shown) if line["selected"] == "▸"]


def test_the_first_screen_shows_the_top_a_found_failure_a_miss_and_the_cut_off():
    shown = screen()
    assert all(words in shown for words in ("▸   1", "✗ found", "Missed login_timeout.", "! missed", "── cut-off: "))


@sizes
@pytest.mark.parametrize("cycle", [1, 30, 60, 69, 110])
def test_rows_and_folds_account_for_every_test(size, cycle):
    rows = by_position(trace(DATA, cycle=cycle))
    shown = screen(DATA, "--cycle", cycle, size=size)
    place = 0
    for line in shown.splitlines():
        line = line[:112]  # the table
        if fold := FOLD.search(line):
            counts = {word: int(count) for count, word in (part.split(" ", 1) for part in fold[1].split(", "))}
            assert counts == Counter(map(fate, rows[place:place + sum(counts.values())]))
            place += sum(counts.values())
        for row in table_rows(line):
            assert row["test"] == rows[place]["test"] and fate(rows[place]) in row["rest"]
            place += 1
    assert place == len(rows) or (size == "80x24" and not any(row["failed"] == "1" for row in rows[place:]))


def test_moving_and_clicking_open_a_fold():
    names = [row["test"] for row in by_position(trace(DATA, cycle=1))]
    for place in range(0, len(names), 3):
        shown = screen(DATA, keys="j" * place, size="80x26")
        assert selected(shown) == [names[place]]
        assert all(words in shown for words in (names[0], "✗ found", "! missed", "── cut-off"))
    first = screen(DATA)
    line = next(y for y, text in enumerate(first.splitlines()) if FOLD.search(text))
    hidden = next(name for name in names if name not in [row["test"] for row in table_rows(first)])
    assert selected(screen(DATA, keys=f"<Click:20,{line}>")) == [hidden]


def test_nothing_folds_before_the_verdicts():
    assert FOLD.search(screen(DATA, "--phase", "execute")) and not FOLD.search(screen(DATA, "--phase", "schedule"))


@pytest.mark.parametrize("keys", ["z", "jjjjjj"])
def test_a_workspace_keeps_the_flat_list_and_an_open_fold(keys):
    call(DATA, "--keys", keys + "www.json<Enter>", "--size", "80x24", "--screenshot", "/dev/null")
    assert screen("--workspace", "w.json") == screen(DATA, keys=keys)
    assert bool(FOLD.search(screen(DATA, keys=keys))) == (keys != "z")


def test_the_schedules_show_the_failure_that_moved_furthest():
    network, random = (
        {row["test"]: row for row in trace(DATA, "--agent", agent, cycle=60)} for agent in ("network", "random")
    )
    failed = [name for name, row in network.items() if row["failed"] == "1"]
    move = {name: abs(int(network[name]["position"]) - int(random[name]["position"])) for name in failed}
    moved = max(failed, key=lambda name: (fate(network[name]) != fate(random[name]), move[name]))
    assert screen(DATA, "--cycle", 60, keys="orandom<C-n>", size="80x38").count(moved) == 2


def test_the_reward_table_shows_failures_and_then_what_a_formula_changes():
    rows = by_position(trace(DATA, cycle=1))
    assert all(row["test"] in screen(DATA, keys="4") for row in rows if row["failed"] == "1")
    shown = screen(DATA, keys="rfailed + (rank == 14)")
    assert re.search(rows[13]["test"] + " +▪ +0 +1 ", shown) and " 1 changed " in shown
    assert rows[13]["test"] not in screen(DATA, keys="rfailed")


def test_the_state_is_explained():
    assert "2 short" in screen(DATA, "--agent", "tableau") and "duration = time/budget" in screen(DATA, size="160x48")


def test_the_history_opens_at_the_worst_tests_unless_one_was_picked():
    rows = (f"{cycle},t{test},{int(cycle > 1 and test == 7)}\n" for cycle in (1, 2, 3) for test in range(99))
    write("h.csv", "cycle,test,verdict\n" + "".join(rows))
    for shown in screen("h.csv", keys="6"), screen("h.csv", keys="26"), screen("h.csv", "--view", "history"):
        assert shown.splitlines()[4].startswith(" ▸t7 ")
    assert "▸t90" in screen("h.csv", keys="/t90<Enter>6")


@pytest.mark.parametrize("keys", ["", "2", "3", "4", "6"])
def test_a_long_name_keeps_its_telling_word(keys):
    name = "tests/integration/services/{}/handlers/v2/test_endpoints.py::TestEndpoints::test_an_error[case]".format
    write("h.csv", f"cycle,test,verdict\n1,{name('billing')},1\n1,{name('search')},0\n2,{name('search')},0\n")
    assert "billing" in screen("h.csv", keys="/billing<Enter>" + keys)
    assert re.search("billing.* is not in this cycle", screen("h.csv", keys="l/billing<Enter>"))
