"""`retecs diagnose`: each claim is checked by other means, and each finding has a sound case that it spares."""

import re
import shutil
from collections import defaultdict

import pytest
from support import FORMATS, call, document, output, refusal, screen, trace, unsanitized, write

KINDS, WAYS = ("new", "first", "repeat"), ("missed", "late")


def diagnosis(*args, runs=5):
    return document("diagnose", *args, "--runs", runs)


def about(topic, result):
    return {finding["id"]: finding for finding in result["findings"] if finding["about"] == topic}


def of_reward(reward, *args, data="sample:mixed"):
    return about("reward", diagnosis(data, f"--reward={reward}", "--only", "reward", *args))


def score(*args, seed=1, runs=10):
    return document("compare", *args, "--seed", seed, "--runs", runs)["results"][0]["napfd_failing"]


def split_from_trace(rows):
    cycles, last, lost = defaultdict(list), {}, defaultdict(float)
    for row in rows:
        cycles[row["cycle"]].append(row)
    failing = [cycle for cycle in cycles.values() if any(row["failed"] == "1" for row in cycle)]
    for cycle in cycles.values():
        failures = [row for row in cycle if row["failed"] == "1"]
        for row in failures:
            kind = {None: "new", "0": "first", "1": "repeat"}[last.get(row["test"])]
            way, amount = ("late", (int(row["rank"]) - 0.5) / len(cycle)) if row["rank"] else ("missed", 1)
            lost[kind, way] += amount / len(failures) / len(failing)
        last.update((row["test"], row["failed"]) for row in cycle)
    return {kind: {way: pytest.approx(lost[kind, way], abs=1e-12) for way in WAYS} for kind in KINDS}


@pytest.mark.parametrize(
    "flags", [["sample:churn", "--seed", 7], ["sample:flaky", "--agent", "tableau", "--workers", 2, "--budget", 0.2]]
)
def test_the_loss_is_what_the_trace_says(flags):
    result = diagnosis(*flags, "--only", "reward", runs=2)
    assert result["loss"] == split_from_trace(trace(*flags))
    assert result["loss_of"]["sorting"] == split_from_trace(trace(*flags, "--agent", "sorting"))
    assert result["unreachable"] == pytest.approx(1 - document("run", *flags)["summary"]["oracle"])
    for key in "costliest_cycles", "costliest_tests":
        lost = [item["lost"] for item in result[key]]
        assert (
            lost == sorted(lost, reverse=True)
            and 0 < sum(lost) <= 1 - result["napfd_failing"] - result["unreachable"] + 1e-9
        )


@pytest.mark.parametrize("flags", [[], ["--napfd", "printed"], ["--scheduler", "knapsack"], ["--budget", 0]])
def test_the_six_add_up(flags):
    loss = diagnosis("sample:shift", "--agent", "ucb", *flags, "--only", "reward", runs=2)["loss"]
    napfd = document("run", "sample:shift", "--agent", "ucb", *flags)["summary"]["napfd_failing"]
    assert sum(loss[kind][way] for kind in KINDS for way in WAYS) == pytest.approx(1 - napfd, abs=1e-12)


def test_exploration_costs_nothing_without_noise():
    def cost(noise):
        return diagnosis("sample:persistent", "--noise", noise, "--only", "reward", runs=2)["exploration_cost"]

    assert cost(0) == 0 and cost(5) > 0.1


@pytest.mark.parametrize(
    "reward, pattern, blames, culprit",
    [
        ("failed + cycle/10", "drift", ["cycle"], "cycle/10"),
        ("failed*(cycle==30?1e6:1)", "outlier", ["cycle"], "cycle==30?1e6:1"),
        ("failed + 2*(1-scheduled)", "pays_for_not_running", ["scheduled"], "2*(1-scheduled)"),
        ("2 * (duration + failed)", "swamps_verdict", ["duration"], "duration"),
        ("-failed", "wrong_sign", ["failed"], "-failed"),
        ("max(failed, 1e+1 * position)", "does_not_discriminate", ["position"], "1e+1 * position"),
    ],
)
def test_a_bad_reward_has_its_pattern_and_its_culprit(reward, pattern, blames, culprit):
    result = diagnosis("sample:mixed", f"--reward={reward}", "--only", "reward")
    found = about("reward", result)
    assert set(found) - {"worse_than_random", "favours_passing"} == {"worse_than_tcfail", pattern}
    assert all(finding["blames"] == blames for finding in found.values())
    assert [term["text"] for term in result["terms"] if term["culprit"]] == [culprit]
    cost = score("sample:mixed", runs=5) - score("sample:mixed", f"--reward={reward}", runs=5)
    assert found["worse_than_tcfail"]["value"] == pytest.approx(cost)


def test_the_outlier_points_at_its_cycle():
    assert of_reward("failed*(cycle==30?1e6:1)")["outlier"]["cycle"] == 30


def test_two_parts_that_each_do_the_whole_harm_are_both_named():
    assert of_reward("failed + cycle/10 + duration/5")["worse_than_tcfail"]["blames"] == ["cycle", "duration"]


def test_an_agents_remark_joins_a_proven_fault_only():
    assert of_reward("9 * passed", "--agent", "tableau")["start_not_optimistic"]["value"] == 9
    assert "start_not_optimistic" not in of_reward("4 * passed", "--agent", "tableau")


@pytest.mark.parametrize(
    "reward, flags",
    [
        ("tcfail", []),
        ("1e6 * failed", []),
        ("failed - 1", []),
        ("failed * (1 + cycle / 1000)", []),
        ("passed", ["--agent", "sorting"]),
        ("failed * 2", ["--agent", "tableau"]),
    ],
)
def test_a_sound_or_unused_reward_is_spared(reward, flags):
    assert not of_reward(reward, *flags)


def test_facts_about_the_data_blame_no_reward():
    rare = diagnosis("sample:rare", "--only", "reward")
    failures = sum(row["failed"] == "1" for row in trace("sample:rare"))
    assert about("data", rare)["rare_failures"]["value"] == failures / 6000 and not about("reward", rare)
    write(
        "h.csv", "cycle,test,duration,verdict\n" + "".join(f"{c},a,1,0\n{c},slow,9,{int(c > 2)}\n" for c in range(1, 6))
    )
    (unfit,) = diagnosis("h.csv")["findings"]
    assert (unfit["id"], unfit["about"], unfit["value"], unfit["test"], unfit["cycle"]) == (
        "never_fits",
        "data",
        1,
        "slow",
        3,
    )


@pytest.mark.parametrize(
    "flags, fault, blamed",
    [
        (["--learning-rate", 0.00003], "barely_moved", None),
        (["--noise", 100], "no_better_than_random", "noise"),
        (["--train-every", 200], "undertrained", "train-every"),
        (["--noise", 10], "ruled_by_noise", "noise"),
    ],
)
def test_a_bad_agent_is_found_out(flags, fault, blamed):
    result = diagnosis("sample:persistent", *flags, "--batch", 200)
    assert not about("reward", result) and (not blamed or blamed in about("agent", result)[fault]["blames"])
    assert fault in about("agent", result)


def test_an_agent_that_unlearns_in_a_quiet_spell_has_forgotten():
    def fails(cycle, test):
        return test == (cycle // 6) % 10 and (cycle <= 100 or cycle % 24 < 6)

    rows = "".join(f"{c},t{t},{1 + t % 3},{int(fails(c, t))}\n" for c in range(1, 401) for t in range(10))
    flags = [write("h.csv", "cycle,test,duration,verdict\n" + rows), "--learning-rate", 0.3, "--l2", 0.1]
    assert "memory" in about("agent", diagnosis(*flags, "--memory", 60))["has_forgotten"]["blames"]
    assert "has_forgotten" not in about("agent", diagnosis(*flags, "--batch", 200, runs=3))


@pytest.mark.parametrize("agent", ["network", "ranker", "sorting", "oracle", "random"])
def test_a_sound_agent_is_spared(agent):
    result = diagnosis("sample:mixed", "--agent", agent)
    assert result["experimented"] and not about("agent", result) and not about("reward", result)


def test_remedies_hold_on_their_fresh_seeds_and_on_others():
    flags = ["sample:mixed", "--reward", "failed + cycle/10", "--batch", 300]
    result = diagnosis(*flags)
    gains = [remedy["gain"] for remedy in result["remedies"]]
    assert gains == sorted(gains, reverse=True) and all(
        remedy["gain"] > remedy["ci95"] for remedy in result["remedies"]
    )
    assert ("reward", "failed") in [(remedy["setting"], remedy["value"]) for remedy in result["remedies"]]
    best = result["remedies"][0]
    changed = ["sample:mixed", "--batch", 300, f"--{best['setting']}", best["value"]]
    fresh = {"seed": result["first_fresh_seed"], "runs": best["seeds"]}
    assert score(*changed, **fresh) - score(*flags, **fresh) == pytest.approx(best["gain"])
    assert score(*changed, seed=777) - score(*flags, seed=777) > 0.2


@pytest.mark.parametrize("form", ["text", "json"])
def test_any_number_of_jobs_gives_the_same_bytes(form):
    flags = [
        "diagnose",
        "sample:shift",
        "--agent",
        "tableau",
        "--reward",
        "failed - rank / (cycle - 200)",
        "--runs",
        3,
        "--format",
        form,
    ]
    assert output(*flags, "--jobs", 1) == output(*flags, "--jobs", 2) == output(*flags, "--jobs", 7)


def test_where_no_experiment_is_possible_none_is_claimed():
    shutil.copytree(FORMATS / "state-v1", "state")
    write("calm.csv", "cycle,test,verdict\n1,a,0\n2,a,0\n")
    for data, words in ("state", "no experiment can be run"), ("calm.csv", "No test ever fails"):
        text = " ".join(output("diagnose", data).split())
        assert words in text and "found no fault" not in text and not document("diagnose", data)["experimented"]


def test_a_loaded_agent_is_diagnosed_and_bad_input_is_named():
    call("run", "sample:flaky", "--agent", "tableau", "--save-agent", "a.json")
    assert diagnosis("sample:shift", "--load-agent", "a.json", runs=2)["settings"]["agent"] == "tableau"
    assert "cycle 7" in refusal("diagnose", "sample:shift", "--reward", "1 / (cycle - 7)")
    assert "--runs must be" in refusal("diagnose", "sample:shift", "--runs", 1, status=2)


@unsanitized
def test_druid_loses_its_repeats(real_data):
    result = diagnosis(real_data / "druid.csv.gz", "--only", "reward", runs=2)
    assert [round(result["loss"][kind][way], 4) for kind in KINDS[1:] for way in WAYS] == [
        0.0897,
        0.0422,
        0.0854,
        0.0334,
    ]
    assert not about("reward", result)


@unsanitized
@pytest.mark.slow
def test_the_authors_network_is_undertrained(real_data):
    flags = [real_data / "iofrol.csv.gz", "--preset", "authors"]
    result = document("diagnose", *flags)
    assert "undertrained" in about("agent", result)["undertrained"]["message"] and not about("reward", result)
    best = result["remedies"][0]
    assert score(*flags, f"--{best['setting']}", best["value"], seed=4242) - score(*flags, seed=4242) >= 0.1


LEARNERS = pytest.mark.parametrize("agent", ["network", "tableau", "ranker"])


@LEARNERS
@pytest.mark.parametrize(
    "reward, flaw, words",
    [
        ("-failed", "wrong_sign", "favours passing"),
        ("-failed * (1 - h1)", "wrong_sign", "favours passing"),
        ("0", "does_not_discriminate", "is constant"),
        ("h1", "does_not_discriminate", "never depends on this cycle's verdict"),
        ("detected + h1", "does_not_discriminate", "every test's reward alike"),
        ("failed + 3 * priority", "repays_priority", "mostly repays"),
        ("failed - 3 * priority", "repays_priority", "mostly punishes"),
    ],
)
def test_a_flawed_reward_is_named_under_every_learner(agent, reward, flaw, words):
    result = diagnosis("sample:mixed", "--agent", agent, f"--reward={reward}", "--only", "reward", runs=2)
    assert words in about("reward", result)[flaw]["message"] and result["conclusion"] == "The reward is at fault."


@LEARNERS
@pytest.mark.parametrize("reward", ["aphf", "failed / (1 + rank)", "failed + 0.01 * priority", "failed - avg(failed)"])
def test_a_sound_reward_has_no_flaw_under_any_learner(agent, reward):
    found = of_reward(reward, "--agent", agent, data="sample:persistent")
    assert not found or "worse_than_tcfail" in found and not {"wrong_sign", "repays_priority"} & set(found)


def test_a_cost_that_cannot_be_measured_is_said_to_be_so():
    flags = ["sample:mixed", "--agent", "tableau"]
    result = diagnosis(*flags, "--reward=-failed")
    message = about("reward", result)["wrong_sign"]["message"]
    assert "cannot be measured" in message and "does no better under tcfail" in message and not about("agent", result)
    assert f"The top remedy, reward {result['remedies'][0]['value']}" in message
    assert "cannot be measured" in diagnosis(*flags, "--reward", "failed * 2", "--only", "reward")["checked"]
    assert (
        "cannot be measured" not in diagnosis("sample:mixed", "--reward", "failed * 2", "--only", "reward")["checked"]
    )


def test_what_one_run_shows_survives_the_experiments():
    flags = ["sample:mixed", "--reward", "duration + failed"]
    (shown,) = document("run", *flags)["diagnosis"]
    assert shown["id"] in about("reward", diagnosis(*flags, "--only", "reward", runs=2))


def test_no_fault_is_said_only_without_a_warning_or_a_sizeable_remedy():
    clear = diagnosis("sample:persistent", "--agent", "ranker")
    assert "no fault" in clear["conclusion"] and "sign" in clear["checked"] and "changes were tried" in clear["checked"]
    better = diagnosis("sample:mixed", "--agent", "sorting", "--history", 1)
    assert (
        better["remedies"][0]["gain"] > 0.03 and not about("agent", better) and "no fault" not in better["conclusion"]
    )
    warned = diagnosis("sample:persistent", "--agent", "ranker", "--reward", "failed * (1 + napfd)", "--only", "reward")
    assert not about("reward", warned) and warned["conclusion"].startswith("The reward reads napfd")


def test_equivalent_remedies_appear_once_and_none_is_flawed():
    remedies = diagnosis("sample:mixed", "--reward", "failed*(cycle==30?1e6:1)", "--batch", 200)["remedies"]
    rewards = [remedy["value"] for remedy in remedies if remedy["setting"] == "reward"]
    assert len({"failed", "failed*(1)", "tcfail"} & set(rewards)) == 1 and "failcount" not in rewards


def test_dead_units_and_a_flat_policy_are_found():
    found = about("agent", diagnosis("sample:persistent", "--learning-rate", 3, "--batch", 300, runs=2))
    assert found["dead_units"]["value"] >= 0.9 and found["same_priority"]["value"] >= 0.5
    assert "same_priority" in about("agent", diagnosis("sample:persistent", "--policy", "1", runs=2))
    assert "same_priority" not in about("agent", diagnosis("sample:rare", "--agent", "sorting", runs=2))


@pytest.mark.parametrize(
    "policy, name, correlation, words",
    [
        ("-duration", "duration", -1, "puts first the shortest tests"),
        ("h1", "h1", 1, "puts first the tests that failed last time"),
        ("-h1", "h1", -1, "But it is the tests that failed last time that fail"),
        ("changed_lines", "changed_lines", 1, "a high changed_lines"),
    ],
)
def test_the_policy_is_described_by_what_it_follows(policy, name, correlation, words):
    data = "sample:persistent" if name == "h1" else "sample:changes"
    found = diagnosis(data, f"--policy={policy}", "--only", "reward", runs=2)["policy"]
    assert (found["follows"][0]["input"], found["follows"][0]["correlation"]) == (name, pytest.approx(correlation))
    assert words in found["message"]


@unsanitized
def test_real_faults_of_the_policy(real_data):
    druid = diagnosis(real_data / "druid.csv.gz", "--only", "reward", runs=2)["policy"]
    assert (
        druid["follows"][0]["correlation"] == pytest.approx(-0.97, abs=0.01) and "are longer than" in druid["message"]
    )
    flags = ["--knowledge", "past", "--history", 8, "--hidden", 32, "--learning-rate", 0.1]
    assert {"dead_units", "same_priority"} <= set(
        about("agent", diagnosis(real_data / "iofrol.csv.gz", *flags, runs=2))
    )


@unsanitized
def test_the_part_that_discriminates_is_not_blamed(real_data):
    flags = ["--agent", "tableau", "--reward", "failed*(failed_before==0)*(rank<=2)", "--only", "reward"]
    found = about("reward", document("diagnose", real_data / "paintcontrol.csv.gz", *flags))
    assert found and all(sorted(each["blames"]) == ["failed_before", "rank"] for each in found.values())


def test_the_range_of_a_part_is_that_of_its_cycles():
    flags = "sample:mixed", "--reward", "failed - duration / 1000"
    (means,) = [
        term["mean_by_cycle"]
        for term in document("diagnose", *flags, "--only", "reward")["terms"]
        if term["text"] == "failed"
    ]
    assert re.search(rf"failed .* {min(means):.3g} to {max(means):.3g}", output("diagnose", *flags, "--only", "reward"))
    assert re.search(rf"failed .* to {max(means):.3f}", screen(*flags, keys="4", size="160x48"))
