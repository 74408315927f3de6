"""What is seen at a glance: the table's room, the colours, and how much is shown at once."""

import json
import re

import pytest
from screens import DATA, cells, table_rows, words
from support import FORMATS, screen, table, write

THEMES = ["default", "dark", "light", "colour-blind", "high-contrast"]
LONG = "com.example.billing.integration.{}InvoiceServiceTest".format


def channels(colour):
    return [int(colour[start : start + 2], 16) for start in (1, 3, 5)]


def is_red(colour):
    red, green, blue = channels(colour)
    return red >= 215 and green <= 95 and blue <= 95


def test_a_small_screen_shows_about_ten_tests_and_the_one_that_it_names():
    counts = []
    for cycle in range(1, 121, 3):
        shown = screen(DATA, "--cycle", cycle)
        rows = {row["test"]: row["rest"] for row in table_rows(shown)}
        counts.append(len(rows))
        assert all("! missed" in rows[name] for name in re.findall(r"Missed (\w+)", shown))
    assert min(counts) >= 7 and round(sum(counts) / len(counts)) >= 10


@pytest.mark.parametrize("keys", [">", ">>>>", ">>>>I"])
def test_the_named_failure_is_in_sight_in_any_order(keys):
    cycle = next(row["cycle"] for row in table("run", DATA) if int(row["failures"]) - int(row["detected"]) > 1)
    shown = screen(DATA, "--cycle", cycle, keys=keys)
    assert re.search(r"Missed (\w+)", shown)[1] in [row["test"] for row in table_rows(shown)]


def headings(shown):
    return next(line for line in shown.splitlines() if " rank " in line).split()


def test_headings_are_whole_words_and_columns_drop_in_order():
    def at(width):
        return headings(screen(DATA, "--cycle", 60, size=f"{width}x24"))

    assert at(48) == "rank test history priority verdict".split()
    assert at(80) == "rank test duration recency history priority verdict reward".split()
    assert at(100) == "rank test time duration recency history priority verdict reward change".split()
    assert "reward" in headings(screen(DATA, "--phase", "reward", size="48x24"))
    assert "recency" in headings(screen(DATA, keys="<lt><lt>", size="48x24"))


@pytest.mark.parametrize("width", range(48, 170, 11))
def test_no_heading_is_cut(width):
    for keys in "", ":play<Enter>", ":play<Enter><Enter>":
        shown = screen("sample:commits", "--agent", "ranker", keys=keys, size=f"{width}x30")
        assert "…" not in "".join(headings("\n".join(line[: max(width * 7 // 10, 48)] for line in shown.splitlines())))


@pytest.mark.parametrize("keys", ["1", "2", "3", "3p", "4", "5", "6", "7", "1,,"])
def test_a_narrow_screen_cuts_no_title_in_the_middle(keys):
    lines = screen(DATA, "--cycle", 60, keys=keys, size="48x24").splitlines()
    assert not [line for line in lines if re.search(r"\w…\w", line) and not re.search("[✗▪!◦]", line)]  # names may be
    assert keys != "1,," or re.search(r"= \d\.\d{3}$", lines[6])


def test_the_board_scrolls_to_a_missed_failure():
    rows = "".join(f"1,t{test},1,{int(test == 70)}\n" for test in range(80))
    assert re.search(
        "t70 .*! missed", screen(write("h.csv", "cycle,test,duration,verdict\n" + rows), "--play", keys="<Enter>")
    )


def test_a_priority_below_zero_has_no_bar():
    rows = table_rows(screen(DATA, "--policy", "h1 - 0.5", "--cycle", 60))
    assert {(row["priority"], "━" in row["rest"]) for row in rows} == {("0.500", True), ("-0.500", False)}


def test_a_long_name_is_whole_in_the_summary():
    rows = f"1,{LONG('Slow')},9,1\n1,{LONG('Quick')},1,0\n1,{LONG('Other')},9,1\n"
    shown = screen(write("h.csv", "cycle,test,duration,verdict\n" + rows), "--budget", 0.1, size="100x24")
    assert re.search(f"Missed ({LONG('Slow')}|{LONG('Other')}) and 1 more", shown)


@pytest.mark.parametrize("theme", THEMES)
def test_a_failure_is_red_a_miss_is_a_badge_and_nothing_else_is_red(theme):
    texts, areas = cells(DATA, "--cycle", 118, "--theme", theme)
    colours = dict(texts)
    assert is_red(colours["✗ found"]) and not is_red(colours["▪ passed"])
    (badge,) = [area for area in areas if is_red(area[-1])]
    assert screen(DATA, "--cycle", 118).splitlines()[int(badge[1])][round(badge[0]) :].startswith("! missed")
    quiet = next(row["cycle"] for row in table("run", DATA)[20:] if row["failures"] == "0")
    texts, areas = cells(DATA, "--cycle", quiet, "--theme", theme, size="115x30")
    assert all(set(text) == {"✗"} for text, colour in texts if is_red(colour))
    assert not any(is_red(area[-1]) for area in areas)


def test_without_colour_a_miss_is_still_the_only_badge_in_the_table():
    _, areas = cells(DATA, "--cycle", 118, "--theme", "mono")
    lines = screen(DATA, "--cycle", 118).splitlines()
    marked = [lines[int(y)][round(x) : round(x + width)].strip() for x, y, width, _, _ in areas if 3 < y < 17]
    assert marked == ["login_empty", "! missed"]  # the selection, and the miss


@pytest.mark.parametrize("view", "123456")
def test_a_theme_of_an_earlier_release_draws_every_view(view):
    assert (
        screen(DATA, "--theme", FORMATS / "theme-v1.json", keys="G" + view).splitlines()[1]
        == screen(DATA, keys="G" + view).splitlines()[1]
    )


def test_a_users_own_colours_are_used():
    roles = {"found": "#00afff", "heat1": "red", "heat5": "default"}
    write("t.json", json.dumps({"format": "retecs-theme", "version": 1, "roles": roles}))
    assert dict(cells(DATA, "--theme", "t.json")[0])["✗ found"] == "#00afff"
    assert re.search(r"[▁░▒▓█]0\.\d{3}", screen(DATA, "--theme", "t.json", keys="G3"))


@pytest.mark.parametrize("keys", [*"12345678", "W", ":play<Enter>"])
def test_the_key_bar_has_six_entries_at_most(keys):
    bar = screen("sample:tiny", keys=keys, size="160x48").splitlines()[-1]
    assert 4 <= len(re.split(" {2,}", bar.strip())) <= 6 and bar.endswith("q quit")


@pytest.mark.parametrize("view", "1234567")
def test_a_small_screen_opens_on_few_panes(view):
    shown = screen("sample:tiny", "--reward", "passed", keys="G" + view)
    panes = sum(
        len(re.findall(r"(?:^ |  )\S[^─]* [┬▼]?\d*─", line)) for line in shown.splitlines()[2:] if "cut-off" not in line
    )
    assert 1 <= panes <= (4 if view == "4" else 3)  # the Reward view's first is its formula


def test_tabs_make_room_from_the_right():
    tabs = screen(DATA, keys="F<Enter>2,,").splitlines()[1]
    assert tabs.startswith(screen(DATA, keys="2").splitlines()[1][:40]) and "Diagnosis" not in tabs
    assert re.search(r" 7 +\[execute\] run 2/2$", tabs)


def test_findings_are_spaced_apart():
    lines = [line[:44].strip() for line in screen(DATA, "--reward", "failed + cycle/10", keys="7").splitlines()]
    second = next(y for y, line in enumerate(lines) if line.startswith("reward It drifts"))
    assert lines[second - 1] == "" != lines[second - 2]


@pytest.mark.parametrize("keys", ["y", "o", "?", "i", "f", "w"])
def test_a_popup_leaves_no_scraps_beside_it(keys):
    lines = screen(DATA, "--cycle", 118, keys=keys).splitlines()
    top = next(y for y, line in enumerate(lines) if "╭" in line)
    bottom = next(y for y, line in enumerate(lines) if "╰" in line)
    assert all(line.strip()[0] == "│" == line.strip()[-1] for line in lines[top + 1 : bottom])


def test_the_welcome_costs_the_table_no_line():
    assert table_rows(screen()) == table_rows(screen(DATA)) and "This history is synthetic" in words(screen())
