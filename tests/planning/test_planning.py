import itertools
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rsslib as rss
from rsslib._planning.allocation import neyman_counts

GOOD = rss.scenarios.normal(0.9, rho=1, sd_ratio=2)
PLAN = rss.plan(GOOD, measurements=80, set_size=4)


@given(st.lists(st.floats(0.001, 1), min_size=3, max_size=3), st.integers(9, 60), st.integers(2, 3))
def test_allocation_is_the_best_in_whole_numbers(sds, total, floor):
    squares = np.square(sds)
    counts = neyman_counts(squares, np.ones(3), total, floor)
    pairs = itertools.product(range(floor, total), repeat=2)
    every = np.array([(a, b, total - a - b) for a, b in pairs if total - a - b >= floor])
    assert counts.sum() == total and counts.min() >= floor
    assert (squares / counts).sum() == pytest.approx((squares / every).sum(axis=1).min())


def test_a_plan_keeps_its_promise():
    checked = PLAN.check(method="small-sample", replicates=20_000, rng=0).loc["as assumed"]
    sd = checked.simulated_sd
    assert (sd["simple"] / sd["planned"]) ** 2 >= 2.8
    assert checked.standard_error.to_numpy() == pytest.approx(sd.to_numpy(), rel=0.05)
    assert checked.standard_error["planned"] == PLAN.standard_error
    assert checked.coverage["planned"] >= 0.925
    assert (PLAN.controls.size + PLAN.cases.size, PLAN.screened) == (80, 320)


@pytest.mark.parametrize("scenario", [GOOD, rss.scenarios.normal(0.1, 1, 2)])
def test_lower_reverses_the_ranks(scenario):
    lower = rss.plan(scenario, measurements=80, set_size=4, direction="lower")
    assert lower.cases.counts == PLAN.cases.counts[::-1]
    assert lower.controls.counts == PLAN.controls.counts[::-1]
    falling = rss.scenarios.from_distributions(
        controls=stats.norm(),
        cases=stats.norm(-(5**0.5) * stats.norm.ppf(0.9), 2),
        direction="lower",
    )
    table = rss.simulate(falling, controls=lower.controls, cases=lower.cases, rng=0)
    assert table.rmse.item() == pytest.approx(lower.standard_error, rel=0.05)
    wrong, expected = (p.check(auc=0.8, rho=0.5, replicates=2, rng=0) for p in (lower, PLAN))
    assert wrong.standard_error.to_numpy() == pytest.approx(expected.standard_error, rel=0.01)


@pytest.mark.parametrize("method", ["el", "small-sample"])
def test_the_fewest_measurements_for_a_goal(method):
    terms = {"set_size": 3, "null": 0.8, "method": method}
    wide, strong = rss.plan(GOOD, width=0.08, **terms), rss.plan(GOOD, power=0.85, **terms)
    assert wide.width <= 0.08 < rss.plan(GOOD, measurements=wide.measurements - 1, **terms).width
    assert (
        strong.power >= 0.85 > rss.plan(GOOD, measurements=strong.measurements - 1, **terms).power
    )
    assert wide.check(rng=0).mean_length.iloc[0] == pytest.approx(0.08, rel=0.05)
    assert strong.check(rng=0).power.iloc[0] == pytest.approx(0.85, abs=0.03)


@pytest.mark.parametrize("goal", [{"width": 0.05}, {"measurements": 300}, {"budget": 30_000}])
def test_the_cheapest_set_size(goal):
    imperfect = rss.scenarios.normal(0.8, rho=0.8)
    sizes = [
        rss.plan(imperfect, measuring_cost=100, ranking_cost=c, **goal).set_size
        for c in (0, 15, 100)
    ]
    assert sizes[0] == 8 and 1 < sizes[1] < 8 and sizes[2] == 1
    chosen = rss.plan(imperfect, measuring_cost=100, ranking_cost=15, **goal)
    assert (
        chosen.cost
        == 100 * chosen.measurements + 15 * chosen.screened
        <= goal.get("budget", np.inf)
    )


def test_a_wrong_assumption_costs_precision():
    for scenario in (GOOD, rss.scenarios.kidney("bundled")):
        chosen = rss.plan(scenario, measurements=80, set_size=4)
        errors = chosen.check(auc=[0.6], rho=0.1, replicates=10, rng=0).standard_error
        for truth in ("AUC 0.6", "rho 0.1"):
            assert errors[truth, "planned"] > errors[truth, "replanned"] > chosen.standard_error


@pytest.mark.parametrize(
    "goal",
    [
        {"measurements": 20},
        {"measurements": 10**7},
        {"width": 1e-5},
        {"power": 0.9, "null": 0.9},
        {"budget": 5},
    ],
)
def test_an_impossible_request_is_given_the_nearest_possible(goal):
    terms = {"set_size": 4, "measuring_cost": 10, "ranking_cost": 0.1}
    with pytest.raises(ValueError, match="nearest possible") as refusal:
        rss.plan(GOOD, **goal, **terms)
    name, amount = re.search(r"is (\w+)=(\S+)$", str(refusal.value)).groups()
    assert rss.plan(GOOD, **goal | {name: float(amount)}, **terms).measurements >= 24


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"set_size": 2}, "exactly one"),
        ({"set_size": 2, "width": 0.1, "measurements": 50}, "exactly one"),
        ({"measurements": 50}, "give set_size"),
        ({"measurements": 50, "ranking_cost": 1}, "measuring_cost"),
        ({"power": 80, "set_size": 2}, "power"),
        ({"measurements": 50, "set_size": 2, "minimum_per_rank": 1}, "minimum_per_rank"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        rss.plan(GOOD, **arguments)


def test_a_large_pilot_gives_its_scenarios_plan():
    scenario, rng = rss.scenarios.normal(0.85, 0.8, 2), np.random.default_rng(0)
    drawn = [group.draw([3000, 2000, 2500], rng) for group in (scenario.controls, scenario.cases)]
    pilot = rss.read_study(
        pd.concat(
            pd.DataFrame(
                {"group": group, "rank": 4 - sample.ranks, "value": np.exp(-sample.values)}
            )
            for group, sample in enumerate(drawn)
        )
    )
    terms = {"measurements": 100, "set_size": 4, "direction": "lower"}
    fitted, true = rss.plan(pilot, **terms), rss.plan(scenario, **terms)
    assert fitted.standard_error == pytest.approx(true.standard_error, rel=0.03)
    assert fitted.cases.counts == pytest.approx(true.cases.counts, abs=2)
    with pytest.raises(ValueError, match="set that direction"):
        rss.plan(pilot, measurements=100, set_size=4)


@pytest.mark.parametrize("listed", [200, 1000])
def test_the_forecast_for_strata_matches_a_simulation(listed):
    scenario = rss.scenarios.normal(auc=0.8, rho=0.9, sd_ratio=2)
    chosen = rss.plan(scenario, measurements=80, set_size=4, listed=listed)
    row, rng, samples = chosen.comparison.loc["stratified"], np.random.default_rng(0), []
    for group, shift, sd in (("controls", 0, 1), ("cases", 5**0.5 * 0.8416212, 2)):
        counts = np.array(row[group].split(), int)
        assert counts.sum() == getattr(chosen, group).size and counts.max() <= listed / 4
        strata = np.sort(rng.standard_normal((3000, listed))).reshape(3000, 4, -1)
        ranker = np.hstack(
            [rng.permuted(strata[:, h], axis=1)[:, :k] for h, k in enumerate(counts)]
        )
        values = shift + sd * (0.9 * ranker + 0.19**0.5 * rng.standard_normal(ranker.shape))
        samples.append((values, np.repeat(1 / (4 * counts), counts)))
    (x, a), (y, w) = samples
    estimates = a @ (x[:, :, None] < y[:, None]) @ w
    assert row.standard_error == pytest.approx(estimates.std(), rel=0.04)  # three standard errors


@pytest.mark.parametrize("goal", [{"measurements": 60}, {"width": 0.15}, {"budget": 900}])
def test_a_plan_is_the_best_that_fits_its_lists(goal):
    scenario, costs = (
        rss.scenarios.normal(rho=0.9, sd_ratio=2),
        {"measuring_cost": 10, "ranking_cost": 1},
    )
    free = rss.plan(scenario, set_size=2, **goal, **costs)
    chosen = rss.plan(scenario, set_size=2, listed=[900, free.cases.screened - 9], **goal, **costs)
    assert chosen.cases.size == free.cases.size - 5 and chosen.controls.size > free.controls.size
    assert chosen.width <= goal.get("width", 1) and chosen.cost <= goal.get("budget", np.inf)
    m, n, variance = chosen.controls.size, chosen.cases.size, chosen._hardest.variance
    rivals = (
        variance(rss.Design([i, m - i]), rss.Design([j, n - j]))
        for i in range(3, m - 2)
        for j in range(3, n - 2)
    )
    assert chosen.standard_error**2 == pytest.approx(min(rivals), rel=1e-3)


def test_the_normal_models_spread_can_be_changed():
    usual, equal = (
        rss.plan(rss.scenarios.normal(sd_ratio=ratio), auc=[0.7, 0.8], measurements=80, set_size=2)
        for ratio in (2, 1)
    )
    assert usual.cases.size > 50 and equal.cases.size == 40
    scenario = rss.scenarios.normal(auc=0.7, sd_ratio=0.5)
    x, y = (
        group.draw([20_000], rng=n) for n, group in enumerate((scenario.controls, scenario.cases))
    )
    assert rss.auc(controls=x, cases=y).estimate == pytest.approx(0.7, abs=0.01)
    assert y.values.std() / x.values.std() == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    ("listed", "message"), [(100, "at most 25 controls and 25 cases"), ([1, 2, 3], "one figure")]
)
def test_lists_that_cannot_be_planned_for(listed, message):
    with pytest.raises(ValueError, match=message):
        rss.plan(rss.scenarios.normal(), measurements=80, set_size=4, listed=listed)
