"""Features and the policy editor on the screen."""

import re

from screens import near, numbers, sizes
from support import screen, trace, write

DATA, FEATURE = "sample:changes", ["--feature", "changed_lines"]


def most_changed(cycle, *flags):
    return max(trace(DATA, *FEATURE, *flags, cycle=cycle), key=lambda row: float(row["changed_lines"]))


@sizes
def test_the_table_and_the_why_pane_have_them(size):
    row = most_changed(100)
    shown = screen(DATA, *FEATURE, "--cycle", 100, keys=f"/{row['test']}<Enter>", size=size)
    assert re.search(rf"▸.*{row['test']} .* {row['changed_lines']} +[✗▪]", shown)
    why = screen(DATA, *FEATURE, "--cycle", 100, keys=f"/{row['test']}<Enter>y", size=size)
    assert numbers(r"changed_lines[^+\n]*\+#", why)[0] > 0.2


@sizes
def test_what_if_steps_a_feature(size):
    flags = ["--policy", "2 * changed_lines"]
    values = sorted({float(row["changed_lines"]) for row in trace(DATA, *FEATURE, cycle=100)})
    shown = screen(DATA, *flags, "--cycle", 100, keys="2AX", size=size)
    assert numbers("policy # → #", shown) == near(2 * values[-1], 2 * values[-2])


def test_the_policy_map_takes_a_feature_as_its_axis():
    shown = screen(DATA, "--policy", "changed_lines + h1", "--cycle", 100, keys="3aa", size="120x36")
    most = float(most_changed(100)["changed_lines"])
    assert "Policy by history and changed_lines" in shown and re.search(rf"✗✗✗✗ .* 1 .* {most + 1:.0f} ", shown)


def test_conditions_and_rewards_see_them():
    row = next(row for row in trace(DATA, *FEATURE) if float(row["changed_lines"]) > 300)
    assert f"cycle {row['cycle']}/120" in screen(DATA, *FEATURE, keys=":until changed_lines > 300<Enter>")
    assert f"{row['changed_lines']} + 1 = " in screen(
        DATA, *FEATURE, keys=":until changed_lines > 300<Enter>rchanged_lines + 1"
    )


def test_the_reward_editor_completes_them_and_reads_any_column():
    assert "reward: 2*changed_lines" in screen(DATA, *FEATURE, keys="r2*chan<Tab>")
    assert "a column" in screen(DATA, keys="r2*chan<Tab>", size="160x48")
    assert "did you mean failed" in screen(DATA, keys="r2*faild", size="160x48")


def test_a_column_can_be_added_in_the_explorer():
    assert screen(DATA, keys=":set feature changed_lines<Enter>L") == screen(DATA, *FEATURE, keys="L")


@sizes
def test_a_policy_is_previewed_and_then_run(size):
    longest = max(trace(DATA, cycle=11), key=lambda row: float(row["duration"]))
    shown = screen(DATA, "--policy", "h1", keys="LRduration", size=size)
    assert numbers(rf"was.*\n {longest['test']} +#", shown) == near(float(longest["duration"]), within=0.5)
    after = screen(DATA, "--policy", "h1", keys="LRchanged_l<Tab><Enter>1", size=size)
    assert after == screen(DATA, "--policy", "changed_lines", keys="L", size=size)


def test_a_policy_comes_beside_a_learning_agent():
    assert "run 2/2" in screen(DATA, keys="Rh1<Enter>", size="120x36")


def test_the_editor_points_at_a_verdict():
    assert re.search(r"h1\+failed.*\n    \^ column 4: 'failed' is not known", screen(DATA, keys="Rh1+failed<Enter>"))


def test_a_fork_follows_its_new_policy():
    write("h.csv", "cycle,test,verdict,duration\n" + "".join(f"{c},a,0,1\n{c},b,0,2\n" for c in (1, 2, 3)))
    keys = "lFpolicy -duration<Enter>"
    first = [
        re.search(r"▸.{4}  (\w)", screen("h.csv", "--policy", "duration", keys=keys + more))[1] for more in ("1", "1h")
    ]
    assert first == ["a", "b"]


def test_set_completes_columns_and_formulas():
    assert "set feature changed_lines" in screen(DATA, keys=":set feature ch<Tab>")
    assert "set reward 2*since_failure" in screen(DATA, keys=":set reward 2*sinc<Tab>")


def test_a_narrow_table_counts_the_features_that_it_hides():
    flags = [*FEATURE, "--feature", "x=2*h1"]
    assert re.search(r"y shows \d more input", screen(DATA, *flags)) and "more input" not in screen(
        DATA, *flags, size="200x48"
    )
