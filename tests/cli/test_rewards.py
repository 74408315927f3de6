import pytest
from support import document, output, refusal, trace, write

FORMULAS = {"tcfail": "failed", "failcount": "detected", "timerank": "scheduled * (detected - passed * failed_after)"}


@pytest.mark.parametrize("agent", ["network", "tableau"])
@pytest.mark.parametrize("name", FORMULAS)
def test_the_papers_formulas_equal_the_built_ins(agent, name):
    run = ["run", "sample:mixed", "--agent", agent, "--trace", "-", "--reward"]
    assert output(*run, FORMULAS[name]) == output(*run, name)


def test_aphf_and_failrate_follow_their_definitions():
    results = {}
    for aphf, failrate in zip(*(trace("sample:flaky", "--agent", "sorting", "--reward", name) for name in ("aphf", "failrate"))):
        known = results[aphf["test"]] = [int(aphf["failed"])] + results.get(aphf["test"], [])
        places, count = [q for q, failed in enumerate(known, 1) if failed], len(known)
        found = bool(aphf["rank"] and known[0])
        assert float(aphf["reward"]) == pytest.approx(found and 1 - sum(places) / (len(places) * count) + 1 / (2 * count) or 0)
        assert float(failrate["reward"]) == pytest.approx(found * len(places) / count)


def test_a_formula_file_may_have_comments_and_lines():
    write("r.txt", "# found\r\nfailed   # is 1\r\n  * 2\r\n")
    assert trace("sample:shift", "--reward", "@r.txt") == trace("sample:shift", "--reward", "failed*2")
    write("r.txt", "# found\nfailed\n  * rnak\n")
    assert "r.txt: line 3, column 5: unknown name 'rnak'" in refusal("run", "sample:shift", "--reward", "@r.txt", status=2)


@pytest.mark.parametrize(
    "formula, message",
    [
        ("2 * faild", "column 5: unknown name 'faild'; did you mean failed?\n    2 * faild\n        ^"),
        ("mean(duration)", "column 1: unknown name 'mean'; write avg"),
        ("failed * time", "column 10: unknown name 'time'; write duration"),
        ("failed * Verdicts", "column 10: unknown name 'Verdicts'\n"),
        ("failed and h1", "column 8: a formula has no such operator; write &&"),
        ("not failed", "column 1: a formula has no such operator; write a == 0"),
        ("h1 != 0 && !failed", "column 12: a formula has no such operator; write a == 0"),
        ("1 if failed else 0", "column 3: a formula has no such operator; write condition ? a : b"),
        ("failed ** 2", "column 8: a formula has no such operator; write a ^ b"),
        ("failed = 7", "column 8: '=' would assign"),
        ("1,5", "column 2: a comma outside a function call"),
        ("failed + * 2", "column 10: unexpected operator"),
        ("failed * (1", "column 12: missing parenthesis"),
        ("rank rank", "column 6: unexpected variable"),
        ("h51", "there is no h51: results go back to h50"),
        ("tcfial", "did you mean tcfail?"),
        ("", "empty"),
    ],
)
def test_a_bad_formula_is_pointed_at(formula, message):
    assert message in refusal("run", "sample:shift", "--reward", formula, status=2)


def test_comparisons_and_calls_are_not_mistaken_for_those():
    assert trace("sample:shift", "--reward", "failed == 1 && rank >= 1 ? max(1, 0.5) : 0") == trace("sample:shift")


def test_a_reward_that_is_not_finite_names_the_cycle_the_test_and_the_values():
    message = refusal("run", "sample:shift", "--reward", "tests / (cycle - 7) / tests")
    assert "cycle 7, test boot_smoke" in message and message.rstrip().endswith("(infinite) for tests=24, cycle=7")


def test_the_network_learns_the_same_at_any_scale():
    ranks = lambda reward: [row["rank"] for row in trace("sample:shift", "--reward", reward)]
    assert ranks("failed") == ranks("failed * 1e300") == ranks("failed - 1")


def findings(*args):
    return {finding["id"]: finding for finding in document("run", *args)["diagnosis"]}


def test_run_keeps_the_findings_that_one_run_proves():
    assert findings("sample:mixed", "--reward", "failcount")["does_not_discriminate"]["value"] == 1
    assert "does not tell failing from passing" in output("run", "sample:mixed", "--reward", "failcount")
    assert findings("sample:mixed", "--reward", "passed")["favours_passing"]["blames"] == ["passed"]


@pytest.mark.parametrize("flags", [["sample:mixed"], ["sample:rare"], ["sample:persistent", "--reward", "timerank"],
                                   ["sample:mixed", "--agent", "sorting", "--reward", "passed"],
                                   ["sample:mixed", "--agent", "oracle", "--budget", 0.02]])
def test_run_claims_nothing_else_and_points_to_diagnose(flags):
    assert not findings(*flags)
    text = output("run", *flags)
    assert "retecs diagnose" in text and "nothing found" not in text.lower()
