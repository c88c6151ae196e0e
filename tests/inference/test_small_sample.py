"""The small-sample rule, against its formula in plain loops and against its promises."""

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import rsslib as rss
from rsslib._inference.wilson import wilson_interval

from .. import brute_force
from ..quiet import quiet_auc
from .test_properties import samples


def binary(sensitivity):
    controls, cases = stats.bernoulli(0.1), stats.bernoulli(sensitivity)
    return rss.scenarios.from_distributions(controls=controls, cases=cases, rho=0.9)


def interval(x, y, **options):
    return quiet_auc(x, y, "small-sample", **options).confidence_interval


def slow_trials(x, y):
    slow, products, squares = brute_force.analyse(x, y), 0, 0
    for s in (x, y):
        quantiles = [s.weights @ ((s.values < v) + (s.values == v) / 2) for v in s.values]
        expected = (s.ranks - s.ranks.mean()) / (s.design.set_size + 1)
        untied = 1 - sum(s.weights[s.values == v].sum() ** 3 for v in set(s.values))
        products += expected @ quantiles
        squares += expected @ expected * round(untied, 12)
    quality = round(np.clip(products / squares, -1, 1), 9) if squares else 0
    auc, chances, variances, weights, excess = quiet_auc(x, y).estimate, [], [], [], []
    q = auc if quality >= 0 else 1 - auc
    for s, at, reference in ((x, q, "cases"), (y, 1 - q, "controls")):
        m, placed = (
            s.design.set_size,
            rss.placement_values(controls=x, cases=y, reference=reference),
        )
        within = np.mean([placed[s.ranks == rank + 1].var(ddof=1) for rank in range(m)])
        meeting = stats.binom.pmf(range(m), m - 1, at) ** (2 * quality**2)
        chances.append(meeting / meeting.sum())
        variances.append(within if slow.variance > 1e-20 else 1)
        weights += [1 / (m * count) for count in s.design.counts]
        excess += [max(1 / (m * count) - 2 / len(s), 0) for count in s.design.counts]
    values, both = np.r_[x.values, y.values], np.r_[x.weights, y.weights]
    others = ~np.eye(values.size, dtype=bool)
    tied = np.average(values[:, None] == values, weights=np.outer(both, both) * others)
    shares = np.add(variances, sum(variances) * (0.01 + 2 * tied))
    chances = np.r_[shares[0] * chances[0], shares[1] * chances[1]]
    first, second = (np.average(np.power(weights, k), weights=chances) for k in (1, 2))
    heavy = second - first**2 + np.average(np.square(excess), weights=chances)
    binomial_variance = auc * (1 - auc)
    return (binomial_variance + first / 2) / (
        slow.variance + (1 + 2 * tied**2) * second / 3 + 8 * binomial_variance * heavy
    )


@given(samples(), samples())
def test_it_solves_its_formula(x, y):
    estimate, k = quiet_auc(x, y).estimate, stats.chi2.ppf(0.95, 1) / slow_trials(x, y)
    roots = np.roots([1 + k, -2 * estimate - k, estimate**2])
    assert interval(x, y) == pytest.approx(sorted(roots), abs=1e-6)


@given(samples(), samples())
def test_ranks_may_count_from_either_end(x, y):
    backwards = [rss.RankedSetSample(s.values, s.design.set_size + 1 - s.ranks) for s in (x, y)]
    assert interval(*backwards) == pytest.approx(interval(x, y), abs=1e-7)


@pytest.mark.parametrize("designs", [([21], [21]), ([7] * 3, [7] * 3), ([3] * 7, [21])])
@pytest.mark.parametrize("seed", range(5))
def test_equal_weights_give_the_plain_rule_exactly(designs, seed):
    scenario = rss.scenarios.normal(0.9, 0.7)
    x, y = scenario.controls.draw(designs[0], seed), scenario.cases.draw(designs[1], seed + 9)
    result, w = quiet_auc(x, y, "small-sample"), 1 / 21
    auc = result._batch.estimate
    trials = (auc * (1 - auc) + w / 2) / (result._batch.variance + w**2 / 3)
    low, high = wilson_interval(auc, trials, result._fit.critical_value)
    assert result.confidence_interval == (low[0], high[0])


@pytest.mark.parametrize(
    ("scenario", "controls", "cases"),
    [
        (rss.scenarios.uniform(0.9), [20, 20], [4, 36]),
        (rss.scenarios.normal(0.6), [20, 20], [4, 36]),
        (rss.scenarios.normal(0.8, 0.9), [50, 50], [5, 5]),
        (rss.scenarios.uniform(0.95, 0.9), [5, 5], [50, 50]),
        (rss.scenarios.uniform(0.95), [3, 3, 3, 3], [47, 15, 3, 3]),
        (rss.scenarios.normal(0.8, 0.3), [3, 37], [37, 3]),
        (binary(0.7), [3, 12, 31], [34, 29, 11]),
        (binary(0.95), [60], [4, 4, 4]),
    ],
)
def test_unequal_counts_are_neither_bold_nor_timid(scenario, controls, cases):
    table = rss.simulate(scenario, controls=controls, cases=cases, methods="small-sample", rng=0)
    assert 0.93 < table.coverage.item() < 0.99
