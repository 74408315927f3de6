import json
import os
import re
import shlex
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from screens import DATA
from support import ROOT, call, output, refusal, screen, write


def test_the_form_shows_the_same_cycle_under_the_new_settings():
    changed = screen(DATA, "--cycle", 50, keys="o<Right><Down><Down><Down>0.3<Enter>")
    assert changed == screen(DATA, "--cycle", 50, "--agent", "tableau", "--budget", 0.3)
    assert "budget must be a number from 0 to 1" in screen(DATA, keys="o<Down><Down><Down>7<Enter>")
    assert screen(DATA, keys="o<Right><Esc>") == screen(DATA)


def test_the_form_offers_every_setting():
    shown = "".join(screen(DATA, "--agent", agent, keys="o", size="100x50") for agent in ("network", "tableau", "sorting", "frrmab", "ranker"))
    for key in json.loads(output("run", DATA, "--format", "json"))["settings"]:
        assert re.search(rf"[ ▸]{key.replace('_', '-')} ", shown)


def test_writing_asks_before_overwriting():
    write("t.csv", "mine")
    assert "exists already" in screen(DATA, keys="wtt.csv<Enter>")
    assert "Nothing was written" in screen(DATA, keys="wtt.csv<Enter><Enter>") and Path("t.csv").read_text() == "mine"
    assert "Wrote" in screen(DATA, keys="wtt.csv<Enter>y") and Path("t.csv").read_text() == output("run", DATA, "--trace", "-")
    assert "cannot write no/such" in screen(DATA, keys="wwno/such<Enter>") and os.listdir() == ["t.csv"]


def test_screenshots_as_text_and_svg():
    write("h.csv", "cycle,test,duration,verdict\n1,</text><script>,1,0\n")
    screen("h.csv", keys="ws<Enter>wv<Enter>", size="120x30")
    assert Path("retecs-screen.txt").read_text() == screen("h.csv", size="120x30")
    picture = ElementTree.parse("retecs-screen.svg").getroot()
    assert "</text><script>" in "".join(picture.itertext()) and not any(element.tag.endswith("script") for element in picture.iter())


@pytest.mark.parametrize("keys", ["LLjjj,,fs>>>>I", "Fpassed<Enter>LF<Down><Down>0.2<Enter>s[m", "6-LLjj>", "L3ap", "L2axdss"])
def test_a_workspace_reopens_exactly_from_any_folder(keys):
    shutil.copy(ROOT / "datasets/synthetic-mixed.csv", "h.csv")
    flags = ["h.csv", "--duration-unit", "ms", "--seed", 2**63]
    screen(*flags, keys=keys + "www.json<Enter>")
    os.mkdir("elsewhere")
    assert screen("--workspace", "../w.json", cwd="elsewhere") == screen(*flags, keys=keys)


def test_a_workspace_says_when_its_data_has_changed_or_gone():
    screen(write("h.csv", "cycle,test,verdict\n1,a,0\n2,a,0\n"), keys="lwww.json<Enter>")
    write("h.csv", "cycle,test,verdict\n1,b,0\n")
    assert "The data has changed" in screen("--workspace", "w.json")
    os.rename("h.csv", "moved.csv")
    assert "if it has moved" in refusal("--workspace", "w.json", "--screenshot", "-")
    assert "moved.csv" in screen("moved.csv", "--workspace", "w.json")
    write("w.json", Path("w.json").read_text().replace('"version":\t1', '"version":\t9'))
    assert "newer retecs" in refusal("--workspace", "w.json", "--screenshot", "-")


def colours(*flags, **options):
    call(DATA, *flags, "--screenshot", "s.svg", **options)
    return set(re.findall(r'fill="(#\w+)"', Path("s.svg").read_text()))


def test_themes_change_colours_and_never_the_text():
    names = ["default", "dark", "light", "colour-blind", "high-contrast", "mono"]
    assert len({frozenset(colours("--theme", name)) for name in names}) == 6
    assert len({screen(DATA, "--theme", name, keys="G") for name in names}) == 1
    assert colours("--theme", "dark", env={**os.environ, "NO_COLOR": "1"}) == colours("--theme", "mono")


def theme(roles):
    return json.dumps({"format": "retecs-theme", "version": 1, "roles": roles})


def test_a_users_theme_is_found_by_name():
    write("config/retecs/themes/mine.json", theme({"found": "#ff00ff"}))
    assert "#ff00ff" in colours("--theme", "mine") and "Theme: mine" in screen(DATA, "--theme", "mono", keys="t")


@pytest.mark.parametrize(
    "roles, message",
    [({"fuond": "red"}, "unknown role 'fuond' (did you mean found?)"), ({"bar": {"fg": 300}}, "roles.bar.fg: a colour is"),
     ({"bar": {"style": "loud"}}, "roles.bar.style: unknown style 'loud'"), ({"bar": {"front": "red"}}, "roles.bar.front")],
)
def test_a_bad_theme_names_the_key(roles, message):
    assert message in refusal(DATA, "--theme", write("t.json", theme(roles)), "--screenshot", "-")


def test_the_tour_visits_every_stop_with_its_whole_text():
    stops = [screen("--tour", keys="<Enter>" * stop) for stop in range(12)]
    for number, shown in enumerate(stops[:-1], 1):
        assert f"Tour {number}/11" in shown and "…" not in shown[shown.index("╭ Tour") :]
    assert "! missed" in stops[6] and "Tour" not in stops[-1] + screen("--tour", keys="<Esc>")
    assert "favours passing" in screen("--tour", keys="<Enter>" * 9 + "rpassed<Enter>")


def test_the_commands_in_the_teaching_guide_run():
    commands = re.findall(r"^    retecs (.*)", (ROOT / "docs/teaching.md").read_text(), re.M)
    assert len(commands) >= 10
    for words in map(shlex.split, commands):
        assert output(*words, "--runs", 2) if words[0] == "compare" else "cycle" in output(*words, "--screenshot", "-")


def test_the_longest_line_of_each_menu_is_whole():
    assert "or noise from 0.05 up" in screen(DATA, keys="f")
    assert "this position, for --workspace" in screen(DATA, keys="w")
