"""Charts: their axes, the zoom, and curves that meet."""

import json
import re
from pathlib import Path

import pytest
from screens import DATA, sizes
from support import refusal, screen, write


def ticks(shown):
    return re.findall(r"(?<![\w.+-])([-\d.ek]+)[▔▁]", shown)


def growing():
    """Test a fails in every cycle but the 48th."""
    rows = "".join(f"{c},a,1,{int(c != 48)}\n{c},b,9,0\n" for c in range(1, 101))
    return write("h.csv", "cycle,test,duration,verdict\n" + rows)


@sizes
@pytest.mark.parametrize("view", "12345")
def test_every_chart_says_when_it_is_zoomed_or_fixed(view, size):
    view += {"3": "P", "4": "WWWWW"}.get(view, "")  # these open on other panes
    plain = screen(DATA, "--cycle", 60, keys=view + "<C-l>", size=size)
    assert "y fixed" not in plain and not re.search(r"zoom \d", plain)
    changed = screen(DATA, "--cycle", 60, keys=view + "))Y<C-l>", size=size)
    first, last = map(int, re.search(r"zoom (\d+)–(\d+)", changed).groups())
    assert "y fixed" in changed and first < 60 < last and last - first + 1 in (10, 20)
    assert screen(DATA, "--cycle", 60, keys=view + "))Y0Y<C-l>", size=size) == plain
    assert screen(DATA, "--cycle", 60, keys=view + "))((<C-l>", size=size) == plain


def test_the_window_follows_the_cursor_and_clicks_and_strips_follow_the_window():
    assert "zoom 45–54" in screen(growing(), "--cycle", 50, keys="2)))")
    assert "zoom 55–64" in screen("h.csv", "--cycle", 50, keys="2)))L")
    assert re.search("verdict found +✗{16}▪{6}✗{33}$", screen("h.csv", "--cycle", 50, keys="/a<Enter>2)))"), re.M)
    for row in 3, 5, 11:
        assert "cycle 45/100" in screen("h.csv", "--cycle", 50, keys=f"2)))<Click:24,{row}>")
        assert "cycle 54/100" in screen("h.csv", "--cycle", 50, keys=f"2)))<Click:78,{row}>")


def reward_ticks(keys):
    shown = screen(growing(), "--reward", "cycle", "--cycle", 50, keys="/a<Enter>2" + keys, size="160x48")
    chart = shown[shown.index("\n  reward"):].split("└")[0]
    return [float(tick) for tick in ticks(chart)], chart


def test_an_axis_fits_the_window_until_it_is_fixed():
    whole, _ = reward_ticks("")
    near, chart = reward_ticks(")))")
    assert min(whole) == 0 == min(near) and max(whole) == 100 and 40 <= max(near) <= 60 and "↑" not in chart
    assert max(reward_ticks(")))G")[0]) == 100
    held, chart = reward_ticks(")))YG")
    assert held == near and "↑↑" in chart
    assert ticks(screen(DATA, keys="5)))Y"))[0] == "1.0" != ticks(screen(DATA, "--cycle", 60, keys="5)))"))[0]


def test_a_workspace_keeps_the_zoom_and_the_fixed_ranges():
    keys = ":60<Enter>2))YG"
    screen(DATA, keys=keys + "www.json<Enter>")
    assert screen("--workspace", "w.json") == screen(DATA, keys=keys) != screen(DATA, keys=":60<Enter>2))GY<C-l>")
    saved = json.loads(Path("w.json").read_text())
    saved["position"]["held_axes"][0]["low"] = "x"
    assert "'held_axes' needs" in refusal("--workspace", write("w.json", json.dumps(saved)), "--screenshot", "-")


def test_equal_curves_both_show_in_ascii():
    shown = screen(DATA, "--ascii", keys="F<Enter>5", size="160x48")
    assert re.search("[-+]1[-+]", shown) and ":::" in shown and re.search(r"2 1$", shown, re.M)


@sizes
def test_charts_name_their_means(size):
    assert "last 10 failing cycles" in screen(DATA, keys="G", size=size)
    assert "Reward, mean of last 10 cycles" in screen(DATA, keys="4WWWWW", size=size)
    assert re.search("NAPFD, mean of (the )?last 10 failing", screen(DATA, keys="4WWWWWW", size=size))
    assert re.search("places (from cut|.*\n.*above ↑)", screen(DATA, keys="2", size=size))
