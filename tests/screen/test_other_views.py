import json
import re
from collections import Counter

import pytest
from screens import DATA, by_position, fate, near, numbers, sizes
from support import document, call, rows_of, screen, table, trace, write

BOOT = "/boot_smoke<Enter>"


def rows_of_test(name, *settings):
    return [row for row in trace(DATA, *settings) if row["test"] == name]


@sizes
def test_the_test_view_shows_the_trace(size):
    rows = rows_of_test("render_cold")
    now = next(row for row in rows if row["cycle"] == "60")
    shown = screen(DATA, "--cycle", 60, keys="/render_cold<Enter><Enter>", size=size)
    for word, count in Counter(map(fate, rows)).items():
        assert re.search(rf" {count} {word}\b", shown)
    for label in "priority", "position":
        assert numbers(rf"^  {label}.*\n  #", shown) == near(now[label])
    assert numbers(r"^  reward(?:.*\n )? #", shown) == near(now["reward"])
    priority, policy, noise = numbers("^ # = policy # . noise #", shown)
    assert [priority, policy, noise] == near(now["priority"], now["policy"], abs(float(now["priority"]) - float(now["policy"])))
    parts = re.findall(r"^  (?:average test|duration|recency|h\d \w+|\d+ more) +([-+]?\d\.\d+)", shown, re.M)
    assert "Shapley" in shown and len(parts) >= 4 and [sum(map(float, parts))] == near(policy, within=4e-3)


def test_what_if_gives_the_priority_of_a_real_test_in_that_state():
    """The two tests differ in their last result, and one takes twice as long."""
    write("h.csv", "cycle,test,duration,verdict\n" + "".join(f"{c},a,1,0\n{c},b,2,{int(c == 5)}\n" for c in range(1, 7)))
    a, b = trace("h.csv", cycle=6)
    assert numbers("policy # → #", screen("h.csv", keys="G/a<Enter>2xd")) == near(a["policy"], b["policy"])
    assert not re.search(r"policy \S+ →", screen("h.csv", keys="G/a<Enter>2xdu"))
    assert numbers("policy # → #", screen("h.csv", "--agent", "sorting", keys="G/a<Enter>2ssss")) == near(0, 2 / 47)


def test_a_test_longer_than_the_budget_could_not_have_been_scheduled():
    write("h.csv", "cycle,test,duration,verdict\n1,a,1,0\n1,slow,9,1\n")
    assert "No priority would" in screen("h.csv", keys="/slow<Enter>y", size="100x30").replace("│", "").replace("\n", " ")


@sizes
def test_the_policy_map_shows_the_policy(size):
    row = by_position(trace(DATA, "--agent", "sorting", cycle=60))[0]
    pattern = "".join("▪✗"[int(row[f"h{k}"])] for k in (1, 2, 3, 4))
    assert numbers(rf"^ ▸{pattern} +#", screen(DATA, "--agent", "sorting", "--cycle", 60, keys="3", size=size)) == near(row["policy"], within=6e-3)
    first_line = lambda keys: numbers(r"^ [ ▸]✗✗✗✗ +#", screen(DATA, keys=keys, size=size))
    assert first_line("3") != first_line("3G") and "history and recency" in screen(DATA, keys="3a", size=size)


@sizes
def test_the_networks_panels(size):
    rows = [row for row in trace(DATA) if int(row["cycle"]) <= 60]
    shown = screen(DATA, "--cycle", 60, keys="3p", size=size)
    (dead,) = numbers("Weights of 12 units, # dead", shown)
    assert len(re.findall(r" a\d+ .* dead", shown)) == dead and " loss 0." in screen(DATA, "--cycle", 60, keys="3pp", size=size)
    shown = screen(DATA, "--cycle", 60, keys="3pppp", size=size)
    both = [float(row["reward"]) for row in rows if row["h1"] == row["h2"] == "1"]
    assert f"Replay memory: {len(rows)} of 10000" in shown and numbers("  ✗✗ +# +#", shown) == near(len(both), sum(both) / len(both))


@sizes
def test_the_tableaus_panels(size):
    rows = [row for row in trace(DATA, "--agent", "tableau") if int(row["cycle"]) <= 60]
    state = lambda row: tuple(row[key] for key in ("s_duration", "s_recency", "h1", "h2", "h3", "h4"))
    visits = Counter(map(state, rows))
    shown = screen(DATA, "--agent", "tableau", "--cycle", 60, keys="3", size=size)
    assert numbers("# states seen, epsilon #", shown) == near(len(visits), 0.1 + 0.1 * 0.99**59) and f" {max(visits.values())}" in shown
    now = next(row for row in rows if row["cycle"] == "60" and row["test"] == "boot_smoke")
    earlier = [float(row["reward"]) for row in rows if int(row["cycle"]) < 60 and state(row) == state(now) and row["priority"] == now["priority"]]
    shown = screen(DATA, "--agent", "tableau", "--cycle", 60, keys=BOOT + "y", size=size)
    assert numbers(rf"[ │]{now['priority']}[ ◆]#×#", shown) == near(sum(earlier) / len(earlier), len(earlier), within=6e-3)


@sizes
@pytest.mark.parametrize("agent", ["ucb", "frrmab"])
def test_a_bandits_credit_and_bonus_add_up(size, agent):
    row = by_position(trace(DATA, "--agent", agent, cycle=60))[1]
    shown = screen(DATA, "--agent", agent, "--cycle", 60, keys=",3", size=size)
    assert [sum(numbers(rf"  {row['test'][:3]}\S*{row['test'][-4:]} +# +#", shown))] == near(row["priority"], within=2e-3)


@sizes
def test_the_rankers_weights_are_named(size):
    call("run", DATA, "--agent", "ranker", "--save-agent", "a.json")
    weights = json.load(open("a.json"))["state"]["weights"]
    assert numbers(r"failed last run +# [▁-█]{5}", screen(DATA, "--agent", "ranker", keys="G3", size=size)) == near(weights[0])


@sizes
def test_the_reward_view_shows_the_trace(size):
    rows = trace(DATA, "--reward", "timerank")
    shown = screen(DATA, "--reward", "timerank", "--cycle", 60, keys=BOOT + "4", size=size)
    if "Rewards of" not in shown:  # a small screen has room for the parts or the rewards, and p swaps them
        shown = screen(DATA, "--reward", "timerank", "--cycle", 60, keys=BOOT + "4p", size=size)
    for word in "found", "passed", "missed", "not run":
        rewards = [float(row["reward"]) for row in rows if fate(row) == word]
        assert numbers(rf"  . {word} +# +#", shown) == near(len(rewards), sum(rewards) / len(rewards))
    now = next(row for row in rows if row["cycle"] == "60" and row["test"] == "boot_smoke")
    ran, detected, passed, after, reward = numbers(r"boot_smoke: # \* \(# - # \* #\) = #", shown)
    assert ran * (detected - passed * after) == reward == float(now["reward"])


@sizes
def test_typing_previews_and_enter_relearns(size):
    first = by_position(trace(DATA, cycle=60))[0]
    assert numbers(r"1▸\S+ +✗(?: found)? +# +#", screen(DATA, "--cycle", 60, keys="rfailed*7+rank", size=size)) == [float(first["reward"]), 8]
    assert screen(DATA, "--cycle", 60, keys="rpassed<Enter>1", size=size) == screen(DATA, "--cycle", 60, "--reward", "passed", size=size)


def test_the_editor_completes_recalls_and_points_at_mistakes():
    assert "reward: 2*since_failure" in screen(DATA, keys="r2*sinc<Tab>")
    assert "failed failed_before failed_after failrate" in screen(DATA, keys="rfai<Tab>").replace(" failcount", "")
    assert "reward: rank" in screen(DATA, keys="rrank<Enter>rpassed<Enter>r<Up>")
    assert re.search(r"  2\*rnak.*\n    \^ column 3: unknown name 'rnak'", screen(DATA, keys="r2*rnak<Enter>"))
    assert "no longer optimistic" in screen(DATA, "--agent", "tableau", keys="r9")


def test_a_reward_that_fails_later_leaves_the_previous_run():
    shown = screen(DATA, keys="r1/(cycle-90)<Enter>")
    assert "cycle 90, test" in shown and "network · tcfail" in shown


def test_a_finding_jumps_to_its_example():
    (found,) = document("run", DATA, "--reward", "passed")["diagnosis"]
    shown = screen(DATA, "--reward", "passed", keys="G4d")
    assert f"cycle {found['cycle']}/120" in shown and f"▸{found['test']}" in shown and "favours passing" in shown


@sizes
def test_the_compare_view_shows_both_traces(size):
    shown = screen(DATA, "--cycle", 50, keys="osorting<C-n>z", size=size)
    picked = screen(DATA, "--cycle", 50, keys="osorting<C-n>zjk", size=size)  # which brings the schedules
    scores = [[float(cycle["napfd"]) for cycle in table("run", DATA, "--agent", agent)[:30] if cycle["failures"] != "0"] for agent in ("network", "sorting")]
    assert numbers(r"from .*\n +#", shown) == near((sum(scores[1]) - sum(scores[0])) / len(scores[0]))
    network, sorting = (by_position(trace(DATA, "--agent", agent, cycle=50)) for agent in ("network", "sorting"))
    pairs = re.findall(r"^ +[\d–]+[ ▸]([a-z_]+) .* +[\d–]+[ ▸]([a-z_]+) .* ([↑↓=]\d*)$", picked, re.M)
    assert len(pairs) >= 4
    for place, (left, right, move) in enumerate(pairs):
        rise = [row["test"] for row in network].index(right) - place
        assert (left, right, move) == (network[place]["test"], sorting[place]["test"], f"↑{rise}" if rise > 0 else f"↓{-rise}" if rise else "=")


def test_a_fork_keeps_its_past_and_diverges_after():
    call(DATA, "--cycle", 60, "--keys", "Fpassed<Enter>wtfork.csv<Enter>", "--screenshot", "/dev/null")
    fork, parent = rows_of(open("fork.csv").read()), trace(DATA)
    assert next(a["cycle"] for a, b in zip(fork, parent) if a != b) == "60"
    diverging = next(a["cycle"] for a, b in zip(fork, parent) if a["rank"] != b["rank"])
    assert f"cycle {diverging}/120" in screen(DATA, "--cycle", 60, keys="Fpassed<Enter>gd")
    assert "never diverge" in screen(DATA, "--cycle", 60, keys="F<Enter>d")


def test_a_fork_refuses_a_fixed_setting_by_name_and_a_ninth_run():
    assert "history cannot change mid-run" in screen(DATA, keys="F" + "<Down>" * 5 + "6<Enter>")
    assert "run 8/8" in screen(DATA, keys="F<Enter>" * 7) and "8 runs already" in screen(DATA, keys="F<Enter>" * 8)
    assert "run 2/2" in screen(DATA, keys="F<Enter>F<Enter>x")


def test_the_band_is_that_of_ten_seeds():
    (line,) = table("compare", DATA, "--runs", 10)
    shown = screen(DATA, keys="5s")
    assert numbers("# ± #", shown) == near(line["napfd_failing"], line["ci95"]) and "band: range of 10 seeds" in shown


@sizes
def test_the_history_map_shows_the_trace(size):
    signs = {"found": "✗", "passed": "▪", "missed": "!", "not run": "◦"}
    cells = {(row["test"], int(row["cycle"])): signs[fate(row)] for row in trace("sample:churn")}
    lines = re.findall(r"^ [ ▸]([a-z]+_[a-z]+)\b", screen("sample:churn", keys="6", size=size), re.M)
    shown = screen("sample:churn", keys="6", size=size)
    left = shown.splitlines()[3].index("▼")
    assert len(lines) >= 18
    for name in lines:
        drawn = re.search(rf"^ [ ▸]{name}\b.*", shown, re.M).group().ljust(79)[left:][:100]
        assert drawn == "".join(cells.get((name, cycle), " ") for cycle in range(1, len(drawn) + 1))


def test_the_history_map_zooms_and_enter_jumps():
    assert "1 test × 2 cycles" in screen(DATA, keys="6-") and "2 tests × 2 cycles" in screen(DATA, keys="6----")
    shown = screen(DATA, keys="6" + BOOT + "Lll<Enter>")
    assert "[1 Cycle]" in shown and "cycle 13/120" in shown and re.search(r"▸.*boot_smoke", shown)


def test_ctrl_n_adds_the_edited_reward_beside_the_run():
    shown = screen(DATA, keys="rpassed<C-n>")
    assert re.search(r"vs 1 network · tcfail.*\n.*▸ 2 network · passed", shown)


def test_the_compare_view_pairs_the_runs_by_cycle():
    line = table("compare", DATA, "--reward", "tcfail", "--reward", "passed", "--runs", 1)[1]
    expected = [f"{float(line[key]):+.3f}" for key in ("difference", "difference_low", "difference_high")]
    assert "in all {}; 95% over cycles {} to {}\n".format(*expected) in screen(DATA, keys="rpassed<C-n>")


def test_the_header_names_other_settings_or_counts_them():
    def header(*flags, **options):
        return screen(DATA, *flags, **options).splitlines()[0]

    assert "seed 1 · noise=0 " in header(keys=":set noise 0<Enter>") and "seed 1 ·" not in header()
    flags = ["--history", 3, "--learning-rate", 0.02]
    assert "synthetic-mixed.csv" in header(*flags) and "· +2 set" in header(*flags)
    assert "· history=3 learning-rate=0.02 " in header(*flags, size="160x48")
    assert "· practical ·" in header("--preset", "practical") and "=" not in header("--preset", "practical", size="160x48")


def test_parts_stand_below_the_part_that_holds_them():
    def parts(size):
        shown = screen(DATA, "--reward", "2*failed + cycle/10 - rank", keys="4", size=size)
        left = next(line for line in shown.splitlines() if "Parts of" in line).index("Parts of")
        right = "\n".join(line[left:] for line in shown.splitlines())
        return re.findall(r"^ ( *(?:- )?\S+) +\S+ [▁-█]", right, re.M)

    assert parts("120x36") == ["2*failed", " failed", "cycle/10", " cycle", "- rank"]
    assert parts("80x21") == ["2*failed", " failed", "cycle/10", "- rank"]


def test_the_policy_map_repeats_no_column():
    assert screen("sample:tiny", "--agent", "tableau", keys="3").count("0 long") == 1
    assert re.search("2 short.*0 long", screen(DATA, "--agent", "tableau", keys="3"))


def test_other_settings_never_cost_the_header_the_datas_name():
    header = screen(DATA, "--preset", "authors", "--agent", "ranker", "--history", 3).splitlines()[0]
    assert "synthetic-mixed.csv" in header and "seed 1 +" in header


def test_a_workspace_says_that_its_reward_file_has_changed():
    screen(DATA, "--reward", "@" + write("r.txt", "passed # why"), keys=":w w.json<Enter>")
    assert "has changed" not in screen("--workspace", "w.json")
    write("r.txt", "failed")
    shown = screen("--workspace", "w.json")
    assert "r.txt has changed" in shown and "network · passed" in shown


def test_the_editor_fills_in_a_files_formula_and_lists_a_condition_once():
    write("r.txt", "scheduled ? 1/rank + failed : 0")
    assert re.search(r": 1 \? 1/1 \+ \d : 0 = ", screen(DATA, keys="r@r.txt"))
    shown = screen(DATA, "--reward", "@r.txt", keys="4", size="120x36")
    assert len(re.findall(r"  scheduled  ", shown)) == 1 and re.search(r"1/rank +1 [▁-█]", shown)


def test_the_test_view_marks_a_back_filled_position():
    rows = trace(DATA, cycle=50)
    cutoff = min(int(row["position"]) for row in rows if not row["rank"]) - 1
    late = next(row for row in rows if row["rank"] and int(row["position"]) > cutoff)
    assert f"{late['position']}↰, cut {cutoff}" in screen(DATA, "--cycle", 50, keys=f"/{late['test']}<Enter>2")
    assert f" 1, cut {cutoff}" in screen(DATA, "--cycle", 50, keys="2")


@pytest.mark.slow
def test_a_chosen_remedy_is_shown_whole():
    flags = "--reward", "failed * (1 + 0 * duration / budget) + cycle/10"
    best = document("diagnose", DATA, *flags)["remedies"][0]
    assert len(best["value"]) > 30 and f"reward {best['value']}" in screen(DATA, *flags, keys="7p")


def test_a_crowded_header_still_shows_that_there_are_other_settings():
    flags = "--preset", "practical", "--knowledge", "observed", "--reward", "failed*(1-h1)"
    assert "seed 1 + " in screen(DATA, *flags, "--durations", "estimated").splitlines()[0]
    assert "+" not in screen(DATA, *flags).splitlines()[0]


@pytest.mark.parametrize("keys, outcome", [("D", "Runs"), ("dd", "Left out")])
def test_the_what_if_says_whether_the_test_would_run(keys, outcome):
    """Two tests of 2 s stand before it in a budget of 5 s, so at 1 s it is back-filled. At 8 s it never fits."""
    shown = screen("sample:tiny", keys=":10<Enter>/search<Enter>2" + keys, size="160x48")
    assert re.search(rf"{outcome}: position 4 → \d of 5", shown)


def test_a_priority_that_moves_against_its_reward_is_explained():
    def explained(test):
        return "It moved away" in screen("sample:tiny", keys=f":5<Enter>/{test}<Enter>,.", size="160x48")

    assert explained("cart") and not explained("mail")
