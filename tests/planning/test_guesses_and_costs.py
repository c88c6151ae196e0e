import itertools
import json

import numpy as np
import pandas as pd
import pytest

import rsslib as rss
from rsslib._commands.cli import main
from rsslib._planning.allocation import compromise_counts, neyman_counts
from rsslib._planning.binormal import rho_range
from rsslib._planning.plan_file import read_plan

from ..benchmarks.planning import binormal, counts, pilot_of, simulated

GOOD = rss.scenarios.normal(0.9, rho=1, sd_ratio=2)
SIZE = {"measurements": 80, "set_size": 4}


def every_design(prices, budget):
    """Of three strata, with a floor of 3 and nothing to spare."""
    pairs = np.array(list(itertools.product(range(3, int(budget)), repeat=2)))
    designs = np.column_stack([pairs, (budget - pairs @ prices[:2]) // prices[2]])
    return designs[designs[:, 2] >= 3]


@pytest.mark.parametrize("seed", range(10))
def test_counts_are_near_the_best_of_all_designs(seed):
    rng = np.random.default_rng(seed)
    guesses, prices = rng.uniform(0.02, 1, (3, 3)) ** 2, np.array([1, 1, rng.choice([1, 2.5, 7])])
    budget = 40 * prices.sum()
    variances = guesses @ (1 / every_design(prices, budget)).T
    least = variances.min(axis=1)
    single = neyman_counts(guesses[0], prices, budget, 3)
    shared = compromise_counts(guesses, prices, budget, 3)
    assert max(prices @ single, prices @ shared) <= budget
    assert guesses[0] @ (1 / single) <= 1.01 * least[0]
    assert (guesses @ (1 / shared) / least).max() <= 1.02 * (variances.T / least).max(axis=1).min()


def test_a_plan_for_a_range_is_near_the_best_throughout():
    careful = rss.plan(GOOD, rho=[0.5, 0.9], **SIZE)
    for rho in (0.5, 0.7, 0.9):
        truth = rss.scenarios.normal(0.9, rho, 2)
        designs = {"controls": careful.controls, "cases": careful.cases}
        error = rss.simulate(truth, **designs, methods="wald", replicates=10_000, rng=0).rmse.item()
        assert error <= 1.05 * rss.plan(truth, **SIZE).standard_error
    assert careful.standard_error == careful.guesses.standard_error["AUC 0.9, rho 0.5"]
    truths = careful.check(replicates=2, rng=0).index.unique("truth")
    assert list(truths) == ["as assumed", "AUC 0.9, rho 0.9"]


def test_one_guess_is_the_scenario_with_that_value():
    given = rss.plan(GOOD, auc=0.8, rho=np.array([0.6, 0.6]), direction="lower", **SIZE)
    assert (
        repr(given).splitlines()[2:]
        == (
            repr(
                rss.plan(rss.scenarios.normal(0.8, 0.6, 2), direction="lower", **SIZE)
            ).splitlines()[2:]
        )
    )


def test_a_goal_is_met_under_every_guess():
    terms = {"auc": [0.85, 0.9], "rho": [0.5, 0.9], "set_size": 3}
    chosen = rss.plan(GOOD, half_width=0.05, **terms)
    assert len(chosen.guesses) == 4 and chosen.guesses.width.max() == chosen.width <= 0.1
    assert rss.plan(GOOD, measurements=chosen.measurements - 1, **terms).half_width > 0.05
    assert rss.plan(GOOD, power=0.8, null=0.7, **terms).guesses.power.min() >= 0.8


def test_a_simple_sample_pays_for_recruiting_but_not_for_ranking():
    costs = {"measuring_cost": 10, "ranking_cost": 1, "recruiting_cost": (2, 30)}
    table = rss.plan(GOOD, **SIZE, **costs).comparison
    assert table.cost["simple"] == 40 * (10 + 2) + 40 * (10 + 30)
    assert table.cost["balanced"] == 40 * (10 + 4 * 3) + 40 * (10 + 4 * 31)
    assert table.cases["planned"] == "34 15 5 3"  # a number of measurements is shared as ever


@pytest.mark.parametrize("goal", [{"budget": 3000}, {"width": 0.08}])
def test_counts_fall_with_the_root_of_the_price(goal):
    costs = {"measuring_cost": 1, "recruiting_cost": {"cases": 8, "controls": 0}}
    chosen = rss.plan(binormal(0.8, 1), set_size=1, **costs, **goal)
    assert chosen.controls.size / chosen.cases.size == pytest.approx(3, rel=0.03)
    assert chosen.cost <= goal.get("budget", np.inf) and chosen.width <= goal.get("width", 1)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["el", "small-sample"])
@pytest.mark.parametrize(
    ("scenario", "null", "set_size"),
    [
        (binormal(0.9, 1), 0.8, 3),
        (binormal(0.95, 0.7), 0.5, 2),  # so small that many samples are separated
        (binormal(0.85, 0.8), 0.89, 2),  # so large that it is simulated in miniature
        (counts(0.8, 0.8), 0.65, 4),
    ],
)
def test_power_is_what_simulation_delivers(scenario, null, set_size, method):
    chosen = rss.plan(scenario, power=0.8, null=null, set_size=set_size, method=method)
    delivered, _ = simulated(chosen, method, null, 0.95, rng=0, replicates=8000)
    assert chosen.power == pytest.approx(delivered, abs=0.02)


def test_a_pilots_range_holds_the_true_rho():
    rng, scenario = np.random.default_rng(0), rss.scenarios.normal(0.8, 0.6)
    low, high = np.transpose([rho_range(pilot_of(scenario, [10] * 3, rng)) for _ in range(80)])
    assert np.mean((low <= 0.6) & (high >= 0.6)) >= 0.9
    assert np.median(high - low) < 0.65


def test_the_command_offers_a_pilots_range_and_takes_it(capsys, tmp_path):
    pilot = rss.datasets.example_study()
    low, high = rss.plan(rss.read_study(pilot), **SIZE).pilot_rho
    command = ["plan", "--pilot", str(pilot), "--budget", "9000", "--set-size", "3"]
    command += ["--measuring-cost", "50", "--recruiting-cost", "2", "20"]
    assert main(command) == 0
    assert f"--rho {low} {high}" in capsys.readouterr().out
    assert main([*command, "--rho", str(low), str(high), "-o", str(tmp_path / "plan.json")]) == 0
    terms = {"budget": 9000, "set_size": 3, "measuring_cost": 50, "recruiting_cost": (2, 20)}
    chosen = rss.plan(rss.read_study(pilot), rho=[low, high], **terms)
    assert read_plan(tmp_path / "plan.json") == (chosen.controls, chosen.cases, None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rho": []}, "rho is empty"),
        ({"rho": [0.5, 1.2]}, "rho must be"),
        ({"rho": "0.5"}, "rho must be"),
        ({"auc": [0.2, 0.3]}, "at least 0.5"),
        ({"auc": np.linspace(0.6, 0.9, 51)}, "two ends"),
        ({"auc": [0.7, 0.9], "null": 0.8, "power": 0.8, "measurements": None}, "both sides"),
        ({"measuring_cost": [1, 2, 3], "ranking_cost": 0}, "controls' and then"),
        ({"measuring_cost": {"case": 1}, "ranking_cost": 0}, "controls' and then"),
        ({"measuring_cost": 1, "recruiting_cost": (0, -1)}, "recruiting_cost must be"),
        ({"measuring_cost": (1, 1e6), "ranking_cost": 0}, "factor of at most"),
        ({"recruiting_cost": 1}, "measuring_cost"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        rss.plan(GOOD, **SIZE | arguments)


def test_a_deeply_nested_file_is_neither_read_nor_overwritten(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text("[" * 200_000 + "]" * 200_000)
    with pytest.raises(ValueError, match="nested too deeply"):
        read_plan(path)
    with pytest.raises(ValueError, match="is not a plan"):
        rss.plan(GOOD, **SIZE).save(path)
    head = json.dumps({"format": "rsslib-plan", "version": 1})[:-1]
    for depth in (100, 900, 990, 5000):
        path.write_text(f'{head}, "controls": {"[" * depth}{"]" * depth}}}')
        with pytest.raises(ValueError, match=r"plan\.json"):
            read_plan(path)


def test_a_pilot_keeps_the_direction_of_its_field_sheet():
    rng = np.random.default_rng(0)
    group = np.repeat([0, 1], 300)
    marker = rng.normal(size=600) - group
    people = pd.DataFrame({"id": range(600), "group": group, "ranker": marker})
    design = {"controls": [15] * 3, "cases": [15] * 3}
    sheet = rss.select(people, **design, ranker_trend="rises", direction="lower", rng=0)
    pilot = rss.read_study(sheet.assign(value=sheet["ranker"]))
    assert repr(rss.plan(pilot, **SIZE)) == repr(rss.plan(pilot, direction="lower", **SIZE))
    assert rss.plan(pilot, **SIZE).scenario.direction == "lower"


def test_a_plan_from_mixed_sets_says_so():
    rng = np.random.default_rng(0)
    ill = rng.random((180, 3)) < 0.4
    values, ranks = rng.normal(size=ill.shape) + 1.2 * ill, np.arange(180) % 3
    chosen = np.arange(180), values.argsort(axis=1)[np.arange(180), ranks]
    rows = pd.DataFrame({"group": ill[chosen], "rank": ranks + 1, "value": values[chosen]})
    pilot = rss.read_study(rows, sets="mixed")
    assert "within each group" in repr(rss.plan(pilot, rho=0.7, **SIZE))
    with pytest.raises(ValueError, match="no ranks within its groups"):
        rss.plan(pilot, **SIZE)
    assert "mixed" not in repr(rss.plan(pilot_of(GOOD, [10] * 3, rng), **SIZE))


def test_a_pilot_numbered_from_the_top_is_not_said_to_have_a_rho_of_zero():
    table = pd.read_csv(rss.datasets.example_study())
    plan = rss.plan(rss.read_study(table.assign(rank=4 - table["rank"])), **SIZE)
    assert "fall with rank" in repr(plan) and plan.pilot_rho is None


def test_the_command_takes_a_pilot_with_a_lone_measurement(command):
    table = pd.read_csv(rss.datasets.example_study())
    table.drop(index=range(1, 16)).to_csv("p.csv", index=False)
    code, out, _ = command("plan", "--pilot=p.csv", "--measurements=80", "--set-size=3")
    assert code == 0 and "not mistyped" in out and "Plan for 80" in out
