"""A plan made with the defaults keeps its promise, and its counts reach the right ranks."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rsslib as rss
from rsslib import scenarios

SIZE = {"measurements": 60, "set_size": 3}
RNG = np.random.default_rng(0)
PEOPLE = pd.DataFrame(
    {"id": range(900), "group": np.arange(900) % 2, "ranker": RNG.normal(size=900)}
)


@pytest.mark.parametrize(
    ("scenario", "given", "labels"),
    [
        (scenarios.normal(0.8), {}, [f"rho {r}, SD ratio {s}" for r in (0.5, 1) for s in (1, 2)]),
        (scenarios.normal(0.8, rho=1), {}, ["rho 1, SD ratio 1", "rho 1, SD ratio 2"]),
        (scenarios.normal(0.8, sd_ratio=2), {}, ["rho 0.5", "rho 1"]),
        (scenarios.normal(0.8, sd_ratio=2), {"rho": 0.7}, ["rho 0.7"]),
        (scenarios.normal(0.2, sd_ratio=2), {"direction": "lower"}, ["rho 0.5", "rho 1"]),
        (scenarios.lognormal(0.8), {"direction": "lower"}, ["rho 0.5", "rho 1"]),
        (scenarios.uniform(0.8, 1), {}, ["rho 1"]),
    ],
)
def test_only_what_was_not_stated_is_guessed(scenario, given, labels):
    chosen = rss.plan(scenario, **given, **SIZE)
    assert [guess.label for guess in chosen._guesses] == [f"AUC 0.8, {each}" for each in labels]
    assert ("The plan allows for" in str(chosen)) == (len(labels) > 1)


def test_the_defaults_for_simulating_are_the_papers():
    usual, stated = (
        s.cases.draw([5, 5], 0) for s in (scenarios.normal(), scenarios.normal(0.8, 1, 2))
    )
    assert usual.values.tolist() == stated.values.tolist()


@pytest.mark.slow
def test_the_power_holds_within_the_guesses():
    chosen = rss.plan(scenarios.normal(0.8), power=0.8, null=0.65, set_size=3)
    for rho, ratio in ((0.5, 1), (0.5, 1.4), (0.5, 2), (0.75, 1)):
        runs = rss.simulate_replicates(
            scenarios.normal(0.8, rho, ratio),
            controls=chosen.controls,
            cases=chosen.cases,
            methods="auto",
            rng=0,
        )
        assert (runs["low"] > 0.65).mean() > 0.78


def test_a_check_of_a_mirrored_plan_stays_mirrored():
    higher, lower = (
        rss.plan(scenarios.normal(0.9), direction=direction, **SIZE).check(
            auc=0.8, rho=0.9, replicates=2, rng=0
        )
        for direction in ("higher", "lower")
    )
    assert lower.standard_error.to_numpy() == pytest.approx(higher.standard_error, rel=0.01)


@pytest.mark.parametrize("given", [{}, {"direction": "higher"}, {"auc": 0.8}])
def test_an_auc_below_a_half_is_refused(given):
    with pytest.raises(ValueError, match='below 0.5.*direction="lower"'):
        rss.plan(scenarios.normal(0.3), **given, **SIZE)


def test_a_ranking_variable_against_its_stated_trend_is_refused():
    cohort = PEOPLE.assign(value=PEOPLE["group"] - PEOPLE["ranker"] + RNG.normal(size=900))
    columns = {"value": "value", "group": "group", "case_label": 1, "ranker": "ranker"}
    with pytest.raises(ValueError, match='ranker_trend="falls"'):
        rss.plan(scenarios.from_dataframe(cohort, **columns), direction="lower", **SIZE)
    counts = rss.plan(
        scenarios.from_dataframe(cohort, **columns, ranker_trend="falls"), **SIZE
    ).cases.counts
    assert counts[0] > counts[-1]


def test_the_command_plans_for_gfr_as_it_is_measured(command):
    line = "plan --scenario kidney --source bundled --measurements 60 --set-size 3 -o plan.json"
    assert "  GFR for kidney disease" in command(*line.split())[1]
    saved, negated = (
        json.loads(Path("plan.json").read_bytes()),
        rss.plan(scenarios.kidney("bundled"), **SIZE),
    )
    assert (saved["direction"], negated.scenario.direction) == ("lower", "higher")
    assert saved["cases"] == pytest.approx(negated.cases.counts[::-1], abs=1)


def case_counts(sheet):
    new = sheet[(sheet["group"] == "case") & (sheet["wave"] == sheet["wave"].max())]
    return tuple(np.bincount(new["rank" if "rank" in sheet else "stratum"])[1:].tolist())


def test_select_follows_a_plans_direction_and_mirrors_it_for_the_other():
    chosen = rss.plan(scenarios.normal(0.9), **SIZE)
    given = {"controls": chosen.controls, "cases": chosen.cases, "ranker_trend": "rises"}
    same, other = rss.select(PEOPLE, **given), rss.select(PEOPLE, **given, direction="lower")
    assert (same["direction"][0], other["direction"][0]) == ("higher", "lower")
    assert (
        case_counts(same) == chosen.cases.counts == case_counts(other)[::-1] != case_counts(other)
    )


@pytest.mark.parametrize("scheme", ["ranked", "judgement", "stratified"])
def test_the_command_mirrors_a_plan_for_a_first_wave_and_a_second(command, scheme):
    PEOPLE.to_csv("list.csv", index=False)
    chosen = rss.plan(scenarios.normal(0.9), measurements=80, set_size=4, listed=450)
    chosen.save("plan.json")
    planned = chosen.comparison["cases"]["stratified" if scheme == "stratified" else "planned"]
    lines = {
        "a.csv": f"--scheme {scheme} --ranker-trend rises --direction lower",
        "b.csv": "--top-up a.csv",
    }
    for name, line in lines.items():
        code, out, error = command(
            "select", "list.csv", "--plan=plan.json", *line.split(), "-o", name
        )
        assert code == 0 and "mirrored" in out, error
        assert case_counts(pd.read_csv(name)) == tuple(map(int, planned.split()))[::-1]


def test_a_smallest_design_with_no_power_at_all_does_not_end_the_search():
    # Rounding could put that power just under 0, where its probit is not a number.
    grades = {"controls": stats.binom(3, 0.2), "cases": stats.binom(3, 0.9)}
    scenario = rss.scenarios.from_distributions(**grades, rho=0.3)
    terms = {"set_size": 7, "null": 0.9, "method": "small-sample"}
    assert rss.plan(scenario, measurements=42, **terms).power == 0
    assert rss.plan(scenario, power=0.9, **terms).power >= 0.9
