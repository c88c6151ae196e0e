"""The small-sample rule, against its formula in plain loops and against its promises."""

from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

import rsslib as rss

from .. import brute_force
from ..quiet import quiet_auc, quietly
from .test_properties import samples


def binary(sensitivity):
    controls, cases = stats.bernoulli(0.1), stats.bernoulli(sensitivity)
    return rss.scenarios.from_distributions(controls=controls, cases=cases, rho=0.9)


def interval(x, y, **options):
    return quiet_auc(x, y, "small-sample", **options).confidence_interval


def slow_quality(x, y):
    products, squares = 0, 0
    for s in (x, y):
        quantiles = [s.weights @ ((s.values < v) + (s.values == v) / 2) for v in s.values]
        expected = (s.ranks - s.ranks.mean()) / (s.design.set_size + 1)
        untied = 1 - sum(s.weights[s.values == v].sum() ** 3 for v in set(s.values))
        products += expected @ quantiles
        squares += expected @ expected * round(untied, 12)
    return round(np.clip(products / squares, -1, 1), 9) if squares else 0


def slow_pvalue(x, y, null):
    """The formulas of docs/small-sample.md, for ranked sets and more than two values."""
    auc, quality, values = (
        brute_force.analyse(x, y).estimate,
        slow_quality(x, y),
        [*x.values, *y.values],
    )
    auc, is_tied = np.clip(auc, 0, 1), len(set(values)) < len(values)
    phi = (x.values[:, None] < y.values) + (x.values[:, None] == y.values) / 2
    q, chances, weights = auc if quality >= 0 else 1 - auc, [], []
    for s, at in ((x, q), (y, 1 - q)):
        m = s.design.set_size
        chances.append(stats.binom.pmf(range(m), m - 1, at) ** (2 * quality**2))
        weights.append(np.array([1 / (m * count) for count in s.design.counts]))
    means = [np.average(w, weights=p) for w, p in zip(weights, chances, strict=True)]
    at_null = total = satterthwaite = 0
    for g, s, other, components, ends in (
        (0, x, y, phi @ y.weights, (max(values), min(values))),
        (1, y, x, x.weights @ phi, (min(values), max(values))),
    ):
        below, above = (other.weights @ (other.values == end) if is_tied else 0 for end in ends)
        a, b, variance = below / 2, 1 - above / 2, 0
        for rank, count in enumerate(s.design.counts, start=1):
            part = components[s.ranks == rank].var(ddof=1) / count / s.design.set_size**2
            variance, satterthwaite = variance + part, satterthwaite + part**2 / (count - 1)
        for low, high in pairwise(components[s.ranks == r] for r in range(1, s.ranks.max() + 1)):
            unexplained = (high.mean() - low.mean()) ** 2 - low.var(ddof=1) - high.var(ddof=1)
            variance += max(unexplained, 0) / (low.size * high.size * s.design.set_size**2)
        likeness = min(means[1 - g] / means[g], 1) * (1 - below - above)
        squared_weight = np.average(weights[g] ** 2, weights=chances[g])
        variance += squared_weight * (1 / 2 - likeness / 3)
        excess = np.maximum(weights[g] - 2 / len(s), 0)
        variance += 16 * (auc - a) * (b - auc) * np.average(excess**2, weights=chances[g])
        variance = max(variance, squared_weight / 4)
        at_null += (
            variance * max((null - a) * (b - null), 0) / ((auc - a) * (b - auc) + means[g] / 2)
        )
        total += variance
    degrees = 1e12 if satterthwaite < 1e-20 else total**2 / satterthwaite
    return 2 * stats.t.sf(abs(auc - null) / np.sqrt(at_null), degrees)


@given(samples(), samples())
def test_it_solves_its_formula(x, y):
    assume(len({*x.values, *y.values}) > 2)
    result = quiet_auc(x, y, "small-sample")
    assert result.test(0.45).pvalue == pytest.approx(slow_pvalue(x, y, 0.45), rel=1e-5)
    for end in result.confidence_interval:
        if abs(end - result.estimate) > 1e-9:
            assert slow_pvalue(x, y, end) == pytest.approx(0.05, abs=1e-6)


@given(samples(), samples(), st.sampled_from(["higher", "lower"]), st.sampled_from([0.8, 0.99]))
def test_a_marker_with_two_values_has_the_interval_of_youdens_index(x, y, direction, level):
    highest = max(*x.values, *y.values)
    x, y = (rss.RankedSetSample(np.where(s.values < highest, 3, 7), s.ranks) for s in (x, y))
    assume({*x.values, *y.values} == {3, 7})
    options = {"direction": direction, "confidence_level": level}
    with quietly():
        point = rss.roc(controls=x, cases=y, **options).at(7 if direction == "higher" else 3)
    for method in ("auto", "small-sample"):
        result = quiet_auc(x, y, method, **options)
        expected = [(1 + end) / 2 for end in point.youden.confidence_interval]
        assert result.confidence_interval == pytest.approx(expected)
        for end in result.confidence_interval:
            if abs(end - result.estimate) > 1e-9:
                assert result.test(end).pvalue == pytest.approx(1 - level)


def test_it_is_newcombes_interval_for_a_simple_sample():
    """Newcombe (1998), table II: 56/70 minus 48/80 lies between 0.0524 and 0.3339."""
    found = interval(np.arange(80) < 48, np.arange(70) < 56)
    assert [2 * end - 1 for end in found] == pytest.approx([0.0524, 0.3339], abs=5e-5)


@pytest.mark.parametrize("positives", [[1] * 7, [1, 2, 1, 2, 2, 1, 2], [1, 4, 2, 3, 5, 6, 7]])
def test_evidence_from_a_few_positive_results_is_not_thrown_away(positives):
    controls, cases = [0] * 98 + positives[:2], [0] * 15 + positives[2:]
    assert stats.fisher_exact([[2, 98], [5, 15]]).pvalue < 0.002
    assert quiet_auc(controls, cases, "auto").test().pvalue < 0.01


@pytest.mark.parametrize(("controls", "cases"), [([500], [25]), ([40] * 3, [7] * 3)])
def test_a_small_group_may_hide_a_tail(controls, cases):
    """The reference standard errs, so some of each group look like the other."""
    values = np.random.default_rng(0).normal(size=4000) + np.repeat(
        [0, 4, 0, 4], [1900, 100, 160, 1840]
    )
    people = pd.DataFrame({"value": values, "group": np.repeat([0, 1], 2000)})
    scenario = rss.scenarios.from_dataframe(
        people, value="value", group="group", case_label=1, ranker="value"
    )
    run = {"controls": controls, "cases": cases, "replicates": 1500, "rng": 0}
    coverage = rss.simulate(scenario, methods=["el", "auto"], **run).coverage
    assert coverage["el"] < 0.9 and coverage["auto"] > 0.94


def test_overwhelming_evidence_has_a_finite_statistic():
    values = np.random.default_rng(0).normal(size=9000)
    test = quiet_auc(values[:4000], values[4000:] + 2, "small-sample").test()
    assert test.pvalue == 0 and 38 < test.statistic < 200


@given(samples(), samples())
def test_ranks_may_count_from_either_end(x, y):
    backwards = [rss.RankedSetSample(s.values, s.design.set_size + 1 - s.ranks) for s in (x, y)]
    assert interval(*backwards) == pytest.approx(interval(x, y), abs=1e-7)


@pytest.mark.parametrize(
    ("counts", "auc", "ratio"),
    [([2] * 5, 0.9, 8), ([2] * 5, 0.9, 1 / 8), ([4] * 3, 0.8, 8), ([20], 0.88, 8)],
)
def test_equal_groups_with_very_unequal_spreads_are_covered(counts, auc, ratio):
    scenario = rss.scenarios.normal(auc, sd_ratio=ratio)
    table = rss.simulate(scenario, controls=counts, cases=counts, methods="auto", rng=0)
    assert table.coverage.item() > 0.94


def test_a_nearly_perfect_binary_marker_is_covered():
    """Summed over the tables of 12 against 12, at a specificity of 0.92 and sensitivity of 0.97."""
    people, covered = np.arange(12), 0
    for alarms, found in product(range(8), range(5, 13)):
        low, high = interval(people < alarms, people < found)
        chance = stats.binom.pmf(alarms, 12, 0.08) * stats.binom.pmf(found, 12, 0.97)
        covered += chance * (low <= (0.92 + 0.97) / 2 <= high)
    assert covered > 0.92


@pytest.mark.parametrize(
    ("scenario", "controls", "cases", "most"),
    [
        (rss.scenarios.normal(0.6), [20, 20], [4, 36], 0.99),
        (rss.scenarios.normal(0.8, 0.9), [50, 50], [5, 5], 0.99),
        (rss.scenarios.normal(0.8, 0.3), [3, 37], [37, 3], 0.99),
        (binary(0.95), [60], [4, 4, 4], 0.99),
        # These are conservative, since so few measurements could have hidden a tail.
        (rss.scenarios.uniform(0.9), [20, 20], [4, 36], 1),
        (rss.scenarios.uniform(0.95, 0.9), [5, 5], [50, 50], 1),
        (rss.scenarios.uniform(0.95), [3, 3, 3, 3], [47, 15, 3, 3], 1),
        (binary(0.7), [3, 12, 31], [34, 29, 11], 1),
    ],
)
def test_coverage_with_unequal_counts(scenario, controls, cases, most):
    table = rss.simulate(scenario, controls=controls, cases=cases, methods="small-sample", rng=0)
    assert 0.93 < table.coverage.item() <= most
