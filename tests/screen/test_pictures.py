"""Charts, heat maps and the network: that they show their numbers, on the screen and as figures."""

import math
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from screens import DATA, cells, fate, near, numbers, sizes
from support import rows_of, screen, table, trace, write

BLUE, PURPLE, ORANGE = "#0087d7", "#af5faf", "#d78700"
SWEEP = ":sweep history=2,4,8 noise=0.03,0.1,0.3 runs=3<Enter>"


def figure(*args, keys="", size="80x24"):
    for old in Path().glob("f.*"):
        old.unlink()
    assert "its numbers" in screen(*args, keys=keys + "wf<C-u>f.svg<Enter>", size=size)
    return ElementTree.parse("f.svg").getroot(), rows_of(Path("f.csv").read_text())


def moving_mean(agent, cycle):
    scores = [float(row["napfd"]) for row in table("run", DATA, "--agent", agent)[:cycle] if row["failures"] != "0"]
    return sum(scores[-10:]) / len(scores[-10:])


@pytest.mark.parametrize("cycle", [15, 42, 85, 118])
def test_the_lead_is_named_and_drawn_on_its_side_however_small(cycle):
    lead = moving_mean("network", cycle) - moving_mean("sorting", cycle)
    shown = screen(DATA, "--cycle", cycle)
    assert numbers("leads Sorting by #" if lead > 0 else "trails Sorting by #", shown) == near(abs(lead))
    lines = shown.splitlines()
    column = lines[17].index("▼")
    above, below = (line.ljust(80)[column] != " " for line in lines[21:23])
    assert (above, below) == (lead > 0, lead < 0)


def test_the_figure_shades_each_lead_in_its_leaders_colour():
    picture, rows = figure(DATA, keys="G")
    assert [float(rows[-1]["difference from sorting"])] == near(
        moving_mean("network", 120) - moving_mean("sorting", 120)
    )
    assert [shape.get("fill") for shape in picture.findall("{*}polygon")] == [BLUE, ORANGE]


def test_sorting_is_level_with_itself():
    shown = screen(DATA, "--agent", "sorting", keys="G")
    assert "level with Sorting" in shown and not "".join(line[7:52] for line in shown.splitlines()[21:23]).strip()


def test_random_single_cycles_and_the_parent_are_drawn_only_when_enlarged():
    keys = ":30<Enter>Fpassed<Enter>G1"
    plain, enlarged = screen(DATA, keys=keys), screen(DATA, keys=keys + "M")
    assert "╯" not in plain and "its parent" in plain
    assert all(part in enlarged for part in ("╯", "R Random", "P its parent", "· each cycle"))


def spiking():
    """Many cycles share a column, and the test fails in few of them."""
    rows = "".join(f"{c},a,1,{int(c % 100 == 99)}\n{c},b,9,0\n" for c in range(1, 601))
    return write("h.csv", "cycle,test,duration,verdict\n" + rows)


def chart_of(label, lines):
    """Its first line, and the value of a line's upper edge."""
    top = next(y for y, line in enumerate(lines) if line.startswith("  " + label))
    ticks = [
        (y + (found[2] == "▁"), float(found[1]))
        for y in range(top, top + 8)
        if (found := re.match(r".{17} *([\d.]+)([▔▁])", lines[y]))
    ]
    (y0, v0), (y1, v1) = ticks[:2]
    return top, lambda y: v0 + (y - y0) * (v1 - v0) / (y1 - y0)


def test_a_chart_never_hides_the_value_beside_it():
    flags = spiking(), "--agent", "sorting", "--history", 1, "--cycle", 200
    options = {"keys": "/a<Enter>2", "size": "160x48"}
    lines = screen(*flags, **options).splitlines()
    _, areas = cells(*flags, **options)
    top, value_at = chart_of("priority", lines)
    peak = min(y for x, y, _, _, colour in areas if colour == "#d0d0d0" and x > 23 and y >= top)
    assert [value_at(peak)] == near(lines[top + 1].split()[0], within=0.02) and value_at(peak) > 0.5
    top, value_at = chart_of("reward", lines)
    peaks = [y for x, y, _, _, _ in areas if x > 23 and top <= y < top + 5]
    assert [value_at(min(peaks))] == near(1, within=0.02)


def test_a_run_has_one_colour_on_the_screen_and_in_its_figure():
    for turns in "", "[", "[[":
        keys = "osorting<C-n>oucb<C-n>" + turns
        on_screen = {text: colour for text, colour in reversed(cells(DATA, keys=keys)[0]) if text in ("1", "2", "3")}
        picture, _ = figure(DATA, keys=keys)
        items = list(picture)
        keyed = {
            item.text[4]: before.get("stroke")
            for before, item in zip(items, items[1:])
            if (item.text or "").startswith("run ")
        }
        assert keyed == on_screen and keyed["1"] == BLUE and keyed["2"] == PURPLE


def test_a_run_keeps_its_colour_in_every_view():
    for view in "12":
        picture, _ = figure(DATA, keys="osorting<C-n>G" + view)
        assert picture.findall("{*}polyline")[-1].get("stroke") == PURPLE


def test_an_area_is_never_drawn_on_the_wrong_side_of_a_line():
    """With a column for each cycle, a cell of Sorting's line is tinted if the agent is clearly ahead, and only then."""
    options = {"keys": "5", "size": "135x24"}
    lines, (_, areas) = screen(DATA, **options).splitlines(), cells(DATA, **options)
    _, rows = figure(DATA, **options)
    judged = 0
    for column, row in enumerate(rows, 8):
        lead = float(row["run 1: network · tcfail"]) - float(row["Sorting"])
        level = [y for y in range(8, 17) if lines[y].ljust(135)[column] in "─╭╰"]
        if abs(lead) < 0.02 or not level or float(row["Sorting"]) < float(row["Random"]) + 0.2:
            continue
        tinted = any(y == level[0] and x <= column + 0.5 < x + width for x, y, width, _, _ in areas)
        assert tinted == (lead > 0), row
        judged += 1
    assert judged > 50


def test_many_runs_are_listed_on_a_small_screen():
    assert re.search(r"▸ 8 network", screen(DATA, keys="F<Enter>" * 7))


def test_the_tableaus_strips_are_a_figure():
    _, rows = figure(DATA, "--agent", "tableau", keys="G3WWW")
    assert len(rows) >= 5 and all(len(row) == 1 + 25 for row in rows)
    assert re.fullmatch(r"[FP]{4} \d +\d", next(iter(rows[0].values())))


def test_the_selected_run_is_the_solid_one_and_a_band_is_a_tint():
    def fills(keys):
        return {colour for _, y, _, _, colour in cells(DATA, keys="osorting<C-n>" + keys)[1] if y > 6}

    blue_tint, purple_tint = "#005f87", "#5f005f"
    assert fills("") & {blue_tint, purple_tint} == {purple_tint} and fills("[") & {blue_tint, purple_tint} == {
        blue_tint
    }
    assert fills("s") >= {blue_tint, purple_tint} and not fills("s") & {BLUE, PURPLE}


def lightness(colour):
    return sum(weight * int(colour[start : start + 2], 16) for weight, start in ((0.21, 1), (0.72, 3), (0.07, 5))) / 255


def sweep_cells(data, keys):
    """The lightness under each mean, and the area that the cells fill."""
    lines = screen(data, keys=keys).splitlines()
    areas = [area for area in cells(data, keys=keys)[1] if 6 < area[1] < 21]
    under = {}
    for y in range(8, 21):
        for found in re.finditer(r"\d\.\d{3}[*= ]", lines[y] + " "):
            (colour,) = [
                colour for x, top, width, _, colour in areas if top == y and x <= found.start() + 1 < x + width
            ]
            under[found[0]] = lightness(colour)
    return under, sum(area[2] for area in areas)


def test_a_sweep_fills_its_pane_and_equals_look_alike():
    under, filled = sweep_cells("sample:tiny", SWEEP)
    assert filled > 0.8 * 78 * 13
    level = [light for text, light in under.items() if text[-1] in "*="]
    assert len(level) > 1 and max(level) - min(level) < 0.2
    under, _ = sweep_cells(DATA, ":sweep agent=random,oracle history=2,4 runs=3<Enter>")
    assert max(under.values()) - min(under.values()) > 0.6


def test_priorities_that_are_nearly_alike_look_alike():
    def spread(policy):
        lights = [
            lightness(colour)
            for x, y, _, _, colour in cells(DATA, "--policy", policy, keys="G3")[1]
            if x < 36 and 3 < y < 20
        ]
        return max(lights) - min(lights)

    assert spread("1 + h1/1000") < 0.15 and spread("1 + h1") > 0.6


@sizes
def test_the_networks_picture_ends_in_the_tests_priority(size):
    top = min(trace(DATA, cycle=60), key=lambda row: int(row["position"]))
    shown = screen(DATA, "--cycle", 60, "--phase", "prioritize", keys="3", size=size)
    z, units, bias = numbers("z = #: units #, bias #", shown)
    assert f"Network: {top['test']}" in shown and re.search("[⠁-⣿]● z", shown)
    assert [1 / (1 + math.exp(-z)), *numbers("priority # before", shown)] == near(top["policy"], top["policy"])
    assert [units + bias] == near(z, within=2e-3) and len(re.findall("[●○]", shown)) == 6 + 12 + 1 + 1  # and the key's
    assert "Weights of" not in shown and numbers(
        "z = #", screen(DATA, "--cycle", 60, "--phase", "prioritize", keys="3p", size=size)
    ) == [z]


@pytest.mark.parametrize("hidden", ["1", "8x8", "64", "16x16x16x16"])
def test_any_network_has_a_picture(hidden):
    shown = screen(DATA, "--hidden", hidden, "--history", 20, keys="L3")
    assert "● z" in shown and re.search(r"\d+ unseen", shown)


def test_the_networks_figure_has_every_link():
    picture, links = figure(DATA, "--cycle", 60, keys="3")
    z, _, bias = numbers("z = #: units #, bias #", screen(DATA, "--cycle", 60, keys="3"))
    assert len(links) == 6 * 12 + 12 and len(picture.findall("{*}circle")) == 19
    assert [
        bias + sum(float(link["value of from"]) * float(link["weight"]) for link in links if link["to"] == "z")
    ] == near(z, within=2e-3)


def test_the_policy_map_is_a_figure():
    _, rows = figure(DATA, keys="G3W")
    lines = re.findall(r"^ [ ▸]([✗▪]{4})((?: +[\d.e-]+){4})", screen(DATA, keys="G3"), re.M)
    assert len(rows) == len(lines) == 16
    for row, (pattern, values) in zip(rows, lines):
        name, *written = row.values()
        assert name == pattern.translate(str.maketrans("✗▪", "FP")) and list(map(float, written)) == near(
            *values.split()
        )


def test_a_sweep_is_a_figure():
    picture, rows = figure("sample:tiny", keys=SWEEP)
    wanted = table("compare", "sample:tiny", "--history", "2,4,8", "--noise", "0.03,0.1,0.3", "--runs", 3)
    by_history = {row["history"]: row for row in rows}
    assert [float(by_history[line["history"]]["noise " + line["noise"]]) for line in wanted] == near(
        *(line["napfd_failing"] for line in wanted)
    )
    assert "".join(picture.itertext()).count("*") == 2  # the best, and the sign's meaning


def test_the_history_is_a_figure_and_names_stay_text():
    _, rows = figure("sample:tiny", keys="6")
    wanted = {(row["test"], "cycle " + row["cycle"]): fate(row) for row in trace("sample:tiny")}
    assert {(row["test"], key): value for row in rows for key, value in row.items() if key != "test"} == wanted
    picture, rows = figure(write("h.csv", 'cycle,test,verdict\n1,"<b>a,&",1\n1,b,0\n'), keys="6")
    assert "<b>a,&" in picture.itertext() and rows[0]["test"] == "<b>a,&"


def test_a_chart_is_written_even_where_the_screen_has_no_room_for_it():
    assert list(figure(DATA, keys="G4")[1][0]) == ["CI cycle", "mean reward"]
    assert figure(DATA)[1][0]["network, each cycle"] == table("run", DATA)[0]["napfd"]


def test_enlarging_the_agent_view_enlarges_the_network():
    assert screen(DATA, keys="G3M").splitlines()[2].startswith("▸Network: ")


def test_the_figure_of_a_tests_place_has_the_cut_off():
    _, rows = figure(DATA, "--cycle", 40, keys="2WWWW")
    assert list(rows[0]) == ["CI cycle", "places above the cut-off", "cut-off"]
    assert {row["cut-off"] for row in rows[:40]} == {"0"}


def test_any_other_pane_is_written_as_it_looks():
    assert "a picture of the pane" in screen(DATA, keys="G4WWWwf<C-u>p.svg<Enter>")
    text = " ".join(ElementTree.parse("p.svg").getroot().itertext())
    assert "Rewards of 120 cycles" in text and "This cycle" not in text and not Path("p.csv").exists()
