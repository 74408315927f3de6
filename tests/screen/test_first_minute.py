"""The first screen, panes, the menu, and views that open on an answer."""

import math
import re
import shutil
from pathlib import Path

import pytest
from screens import DATA, cells, near, numbers, sizes, words
from support import call, output, refusal, rows_of, screen, table, trace, write


def chart_height(shown):
    """From the first chart's rule down to its axis, or to the end of the view."""
    lines = shown.splitlines()
    first = next(y for y, line in enumerate(lines) if re.search(r"\d[▔▁]", line))
    top = max(y for y in range(first) if "────" in lines[y])
    return next(y for y in range(first, len(lines)) if re.search(r"└\d|^╭|q quit", lines[y])) - top - 1


def test_with_no_arguments_it_says_what_it_is_and_offers_the_tour():
    assert "which tests to run first" in screen() and "T for a tour" in words(screen())
    assert "which tests to run first" not in screen(DATA) + screen(keys="lh") and "for a tour" not in screen(keys="l")
    assert screen(keys="T") == screen("--tour") and screen(DATA, keys=":lesson wins<Enter>") == screen(
        "--lesson", "wins"
    )
    assert "unsaved runs" in screen(keys="osorting<C-n>T")
    assert "unknown lesson" in screen(keys=":lesson no<Enter>").lower()


@pytest.mark.parametrize("cycle", range(1, 13))
def test_the_first_lines_say_what_happened(cycle):
    row, shown = table("run", DATA)[cycle - 1], words(screen(DATA, "--cycle", cycle))
    failures, found = int(row["failures"]), int(row["detected"])
    assert f"Ran {row['scheduled']} of {row['tests']} tests" in shown and "error" not in shown
    assert (f"found {found} of {failures} failure" in shown) == (failures > 0)
    assert (f"in place {row['first_rank']}." in shown) == (0 < found == failures)
    assert ("Missed " in shown) == (found < failures)


def test_the_update_shows_once_the_user_steps_into_it():
    assert "target" in screen(DATA, keys=",.") and "target" not in screen(DATA, keys=",.l")


def test_labels_are_spelled_out_where_there_is_room():
    assert "agent network · reward tcfail · knows all past results" in screen(DATA, size="160x48")
    assert "back-filled" in screen(DATA) and "density chose" in screen(DATA, "--scheduler", "density")


def test_tiny_changes_are_quiet():
    assert " ~0" in screen(DATA, "--learning-rate", 1e-7, size="160x48")
    assert " ~0" not in screen(DATA, size="160x48")


def test_a_failure_has_one_colour():
    colours = set()
    for keys in "G", "G2", "G3", "G4", "G6":
        colours |= {colour for text, colour in cells(DATA, keys=keys)[0] if "✗" in text}
    assert colours - {"#ffffff"} == {"#ff5f5f"}  # white is the cell under the cursor


@pytest.mark.parametrize(
    "keys", ["l", "G", "l,.", "l,,,", "G2", "G3pp", "5", "osorting<C-n>", "osorting<C-n>oucb<C-n>"]
)
def test_no_chart_is_flat(keys):
    assert chart_height(screen(DATA, keys=keys)) >= 5


def test_the_shift_lessons_last_chart_can_be_read():
    assert chart_height(screen("--lesson", "shift", keys="<Enter><Enter>")) >= 5


@sizes
@pytest.mark.parametrize("view", "123457")
def test_every_pane_can_be_enlarged(view, size):
    titles = []
    for count in range(1, 12):
        lines = screen("sample:tiny", "--reward", "failed * 2", keys=f"G{view}{'W' * count}", size=size)
        if "M enlarge" not in lines:
            break
        shown = screen("sample:tiny", "--reward", "failed * 2", keys=f"G{view}{'W' * count}M", size=size).splitlines()
        assert shown[2].startswith("▸") and not any(re.match(r" \w.* ────", line) for line in shown[3:])
        titles.append(shown[2])
    assert 3 <= len(titles) < 11


def test_the_focused_chart_is_written_and_an_empty_one_never():
    screen(DATA, keys="G3WWWWwf<C-u>loss.svg<Enter>")
    assert list(rows_of(Path("loss.csv").read_text())[0]) == ["CI cycle", "loss"]
    assert "no chart with values" in screen(DATA, "--phase", "observe", keys="wf<Enter>")


def test_the_menu_leads_with_ten_keys_filters_and_runs():
    lines = screen(DATA, keys="?").splitlines()
    assert "Start here" in lines[3] and "next cycle" in lines[3] and "quit" in lines[12] and "Everywhere" in lines[13]
    assert screen(DATA, keys="?last cycle<Enter>") == screen(DATA, keys="G")
    assert screen(DATA, keys="?reward view<Enter>") == screen(DATA, keys="4")
    assert screen(DATA, keys="?:until<Enter>missed<Enter>") == screen(DATA, keys=":until missed<Enter>")
    assert "flip" in screen(DATA, keys="2?what if") and "Nothing here" in screen(DATA, keys="?what if")
    assert "Nothing here" in screen(DATA, keys="?:reveal")


def test_the_overview_is_short():
    assert len(output("--help").splitlines()) <= 50 and "retecs COMMAND --help" in output("--help")


def test_compare_starts_with_its_baselines():
    shown = screen(DATA, keys="5")
    for agent in "sorting", "random":
        score = table("compare", DATA, "--agent", agent, "--runs", 1)[0]["napfd_failing"]
        assert numbers(rf"{agent.title()}: .* #", shown) == near(score)


def test_compare_shows_that_knowledge_differs():
    rows = "".join(f"{c},t{t},{int(t == c % 3)},1,2024-01-0{c},[0]\n" for c in range(1, 9) for t in range(4))
    write("h.csv", "Cycle,Name,Verdict,Duration,LastRun,LastResults\n" + rows)
    shown = screen("h.csv", keys="oranker<C-n>")
    assert re.search("network.*knowledge=recorded.*\n.*ranker.*knowledge=past", shown) and "told different" in shown
    assert "knowledge" not in screen("h.csv", keys="osorting<C-n>")


def test_the_diagnosis_leads_with_its_conclusion_and_remedy():
    lines = screen("sample:tiny", "--reward", "passed", keys="7").splitlines()
    assert "Conclusion" in lines[2] and "The reward is at fault" in lines[3]
    assert re.search(r"Best remedy: .* gains", lines[4])


def test_noise_that_decides_gets_the_longest_bar():
    bars = re.findall(r"│  (\w+).*? [-+][\d.]+ ?(█*)", screen(DATA, "--noise", 50, keys="Ly"))
    assert bars[0][0] == "noise" and len(bars[0][1]) > 10 and not any(bar for _, bar in bars[1:])


def test_the_networks_output_follows_from_its_panel():
    shown = screen(DATA, "--cycle", 30, "--phase", "prioritize", keys="3WWWM")
    inputs = [float(word) for word in re.search(r"\n in (.*)", shown)[1].split()]
    logit = numbers("bias #", shown)[0]
    for line in re.findall(r"\n a\d+ (.*)", shown):
        *weights, bias, out = map(float, line.split()[:8])
        logit += out * max(0, sum(weight * value for weight, value in zip(weights, inputs)) + bias)
    assert numbers("z = #", shown) == near(logit, within=0.02)
    top = min(trace(DATA, cycle=30), key=lambda row: int(row["position"]))
    assert [1 / (1 + math.exp(-logit))] == near(top["policy"], within=0.005)


def test_a_view_holds_with_a_workspace_even_of_a_game():
    screen("sample:tiny", "--play", keys="<Enter><Enter>ww<C-u>w.json<Enter>")
    assert "[3 Agent]" in screen("--workspace", "w.json", "--view", "agent")


@pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="it needs rsvg-convert")
def test_pictures_are_converted():
    call("--screenshot", "x.png")
    screen(DATA, keys="Gwf<C-u>f.pdf<Enter>")
    assert Path("x.png").read_bytes()[1:4] == b"PNG" and Path("f.pdf").read_bytes()[:4] == b"%PDF"
    assert Path("f.csv").exists()


def test_without_a_converter_a_picture_is_refused():
    assert "needs rsvg-convert" in refusal("--screenshot", "x.png", env={"PATH": "/nonexistent"})
    assert "must end in" in refusal("--screenshot", "x.jpg", status=2) and not list(Path().glob("x.*"))


def test_the_summary_says_when_a_missed_test_could_never_fit():
    data = write("h.csv", "cycle,test,verdict,duration\n1,slow,1,9\n1,quick,0,1\n")
    assert "Missed slow. It takes longer than the budget." in screen(data)
    assert "Missed pay.\n" in screen("sample:tiny", "--cycle", 5)
