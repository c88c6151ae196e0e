import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rsslib as rss
from rsslib._planning.rank_variances import Overlap, SortedPopulation

DESIGN = rss.Design([3000, 2000, 2500, 3000])
FRAME = pd.DataFrame(
    {"ill": list("nnnnyyy"), "x": [1, 2, 3, 4, 3, 5, 6], "z": [4, 3, 2, 1, 0, 0, 0]}
)
COLUMNS = {"value": "x", "group": "ill", "case_label": "y", "ranker": "z"}


@pytest.mark.parametrize("rho", [0, 1])
@pytest.mark.parametrize("name", ["normal", "lognormal", "uniform"])
def test_ranks_are_order_statistics_or_the_parent(name, rho):
    population = getattr(rss.scenarios, name)(0.8, rho).cases
    sample = population.draw(DESIGN, rng=0)
    assert sample.design == DESIGN
    for rank in (1, 2, 3, 4):
        quantiles = population.distribution.cdf(sample.values[sample.ranks == rank])
        expected = stats.beta(rank, 5 - rank) if rho else stats.uniform()
        assert stats.kstest(quantiles, expected.cdf).pvalue > 0.001


@pytest.mark.parametrize("name", ["normal", "lognormal", "uniform"])
def test_a_model_has_its_auc(name):
    scenario = getattr(rss.scenarios, name)(0.83)
    rebuilt = rss.scenarios.from_distributions(
        controls=scenario.controls.distribution, cases=scenario.cases.distribution
    )
    assert rebuilt.auc == pytest.approx(0.83, abs=1e-7)


def test_the_sets_are_those_behind_the_sample():
    for population in (rss.scenarios.normal(0.8, 0.7).cases, rss.scenarios.kidney("bundled").cases):
        sets = population.draw_sets(DESIGN, rng=3)
        np.testing.assert_array_equal(sets.sample.values, population.draw(DESIGN, rng=3).values)
        assert (np.diff(sets.scores) >= 0).all()
        correlation = np.corrcoef(sets.values.ravel(), sets.scores.ravel())[0, 1]
        assert correlation == pytest.approx(population.rho, abs=0.01)


def test_a_dataframe_is_ranked_by_its_column_with_ties_at_random():
    scenario = rss.scenarios.from_dataframe(FRAME, ranker_trend="falls", **COLUMNS)
    assert scenario.auc == 10.5 / 12
    x, y = (group.draw([5000, 5000], rng=0) for group in (scenario.controls, scenario.cases))
    assert x.values[x.ranks == 1].mean() == pytest.approx(30 / 16, abs=0.04)
    assert y.values[y.ranks == 1].mean() == pytest.approx(14 / 3, abs=0.06)


def test_discrete_distributions_count_their_ties():
    coins = {"controls": stats.bernoulli(0.25), "cases": stats.bernoulli(0.6)}
    scenario = rss.scenarios.from_distributions(**coins)
    assert scenario.auc == pytest.approx(0.675)
    for options in ({"ties": "one"}, {"ties": "zero", "direction": "lower"}):
        row = rss.simulate(scenario, controls=[30], cases=[30], rng=0, **options).loc["el"]
        assert abs(row.bias) < 3 * row.bias_se


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rss.scenarios.normal(auc=1), "auc"),
        (lambda: rss.scenarios.uniform(auc=0.4), "auc must be at least 0.5"),
        (lambda: rss.scenarios.normal(rho=1.1), "rho"),
        (lambda: rss.scenarios.lognormal(sigma=0), "sigma"),
        (lambda: rss.scenarios.diabetes("age"), "'weight', 'hdl'"),
        (lambda: rss.scenarios.normal().cases.draw([5], rng=-1), "rng"),
        (
            lambda: rss.scenarios.from_distributions(controls=stats.norm, cases=stats.norm()),
            "controls",
        ),
        (
            lambda: rss.scenarios.from_distributions(
                controls=stats.cauchy(), cases=stats.norm(), rho=0.5
            ),
            "finite",
        ),
        (
            lambda: rss.scenarios.from_dataframe(FRAME.assign(z=np.nan), **COLUMNS),
            "'z' has 7 missing",
        ),
        (lambda: rss.scenarios.from_dataframe(FRAME.assign(ill="y"), **COLUMNS), "two labels"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("set_size", [1, 4, 50])
def test_the_calculated_ranks_of_a_uniform_are_betas(set_size):
    census, ranks = (
        SortedPopulation(rss.scenarios.uniform(0.5).controls),
        np.arange(1, set_size + 1)[:, None],
    )
    edges = np.arange(1, census.values.size + 1) / census.values.size
    expected = stats.beta.cdf(edges, ranks, set_size + 1 - ranks)
    np.testing.assert_allclose(census.by_rank(set_size).cumsum(axis=1), expected, atol=1e-10)


def test_the_calculated_variance_is_mann_and_whitneys_under_the_null():
    same = rss.scenarios.uniform(0.5)
    variances = Overlap(same.controls, same.cases).variances(1, 1)
    assert variances.variance(rss.Design([4]), rss.Design([7])) == pytest.approx(
        12 / (12 * 28), 1e-3
    )


def test_the_calculated_variance_is_the_simulated_one():
    designs = {"controls": rss.Design([2, 5, 3]), "cases": rss.Design([6, 2])}
    for scenario in (
        rss.scenarios.lognormal(0.8, 0.7, 1),
        rss.scenarios.from_dataframe(FRAME, **COLUMNS),
    ):
        variances = Overlap(scenario.controls, scenario.cases).variances(3, 2)
        table = rss.simulate(scenario, **designs, methods="wald", replicates=100_000, rng=0)
        assert variances.variance(**designs) ** 0.5 == pytest.approx(table.rmse.item(), rel=0.01)
