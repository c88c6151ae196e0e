"""Strata against the formulas of docs/strata.md, written out with no code of rsslib's."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats

import rsslib as rss
from rsslib._inference.area.components import Batch
from rsslib._inference.area.overlap import ranking_quality
from rsslib._inference.cutoffs.cutoff_table import cutoff_table
from rsslib._inference.options import Options
from rsslib._inference.weighted import proportions, skewness
from rsslib._sampling.strata import cut_into_strata

from .. import brute_force

pytestmark = pytest.mark.filterwarnings("ignore::rsslib.CoverageWarning")


def make(seed, counts, sizes, shift=0.0, decimals=6):
    rng = np.random.default_rng(seed)
    strata = rng.permutation(np.repeat(np.arange(1, len(counts) + 1), counts))
    values = (strata / 2 + shift + rng.standard_normal(strata.size)).round(decimals)
    return rss.StratifiedSample(values, strata, sizes)


def weights(sample):
    listed, counts = sum(sample.sizes), list(sample.strata).count
    return np.array([sample.sizes[h - 1] / listed / counts(h) for h in sample.strata])


def variance(components, sample):
    listed, mean, total = sum(sample.sizes), weights(sample) @ components, 0
    for h, size in enumerate(sample.sizes, start=1):
        own, weight = components[sample.strata == h], size / listed
        total += weight**2 * own.var(ddof=1) / own.size + weight * (own.mean() - mean) ** 2 / listed
    return total


def components(x, y):
    phi = (x.values[:, None] < y.values) + (x.values[:, None] == y.values) / 2
    return phi @ weights(y), weights(x) @ phi


X, Y = make(0, [12, 9, 20], [50, 31, 44]), make(1, [15, 11, 8, 7], [20, 90, 13, 40], 0.5)


def test_a_means_standard_error_is_that_of_the_formula():
    found = rss.mean(X)
    assert found.estimate == pytest.approx(weights(X) @ X.values, rel=1e-12)
    assert found.standard_error**2 == pytest.approx(variance(X.values, X), rel=1e-12)


@pytest.mark.parametrize("decimals", [6, 0])
def test_the_auc_its_variance_and_its_likelihood_interval(decimals):
    x, y = (make(n, s.design.counts, s.sizes, n / 2, decimals) for n, s in enumerate((X, Y)))
    (v, u), w = components(x, y), weights(y)
    total, result = variance(v, x) + variance(u, y), rss.auc(controls=x, cases=y, method="el")
    assert result.estimate == pytest.approx(w @ u, rel=1e-12)
    assert result.standard_error**2 == pytest.approx(total, rel=1e-12)
    scale = w**2 @ (u - w @ u) ** 2 / total
    for end in result.confidence_interval:
        assert scale * brute_force.log_ratio(u, w, end) == pytest.approx(3.841459, rel=1e-6)


def test_the_small_sample_interval_has_the_degrees_of_freedom_of_the_strata():
    x, y = (make(n, [10] * 4, [90] * 4, n) for n in (0, 1))
    (v, u), w = components(x, y), 1 / 40
    estimate, total = u.mean(), variance(v, x) + variance(u, y) + w**2 / 3
    parts = [c[s.strata == h].var(ddof=1) / 160 for c, s in ((v, x), (u, y)) for h in (1, 2, 3, 4)]
    critical = stats.t.ppf(0.975, total**2 / (np.square(parts).sum() / 9))
    trials = (estimate * (1 - estimate) + w / 2) / total
    for end in rss.auc(controls=x, cases=y, method="small-sample").confidence_interval:
        assert trials * (estimate - end) ** 2 / (end * (1 - end)) == pytest.approx(critical**2)


def test_auto_does_not_keep_empirical_likelihood_among_many_ties():
    x, y = (make(n, [40] * 3, [200] * 3, n / 2, decimals=0) for n in (0, 1))
    result = rss.auc(controls=x, cases=y, method="auto")
    assert result.method == "small-sample" and "tied" in result.method_reason


def test_a_paired_difference_has_the_lists_variance_too():
    others = [rss.StratifiedSample(np.sin(s.values), s.strata, s.sizes) for s in (X, Y)]
    results = [rss.auc(controls=x, cases=y, method="wald") for x, y in ((X, Y), others)]
    parts = zip(components(X, Y), components(*others), (X, Y), strict=True)
    expected = sum(variance(first - second, sample) for first, second, sample in parts)
    assert rss.compare(*results, paired=True).standard_error ** 2 == pytest.approx(expected)
    longer = rss.StratifiedSample(X.values, X.strata, [500, 310, 440])
    with pytest.raises(ValueError, match="cannot be the same people"):
        rss.compare(results[0], rss.auc(controls=longer, cases=Y), paired=True)


def test_a_cutoffs_figures_alone_and_in_the_table():
    curve = rss.roc(controls=X, cases=Y)
    table = cutoff_table(curve)
    for place in (5, 30, 70):
        point, hits = curve.at(curve.cutoffs[place]), (Y.values >= curve.cutoffs[place]) * 1.0
        expected = pytest.approx([weights(Y) @ hits, variance(hits, Y)])
        assert [point.sensitivity.estimate, point.sensitivity.standard_error**2] == expected
        assert [column[place - 1] for column in table.sensitivity[:2]] == expected
    assert curve.to_dict()["auc"] == pytest.approx(weights(Y) @ components(X, Y)[1])
    assert 0 < curve.best(rng=0).optimism < 0.2


def test_endless_equal_strata_are_ranks_and_a_whole_list_is_a_simple_sample():
    endless = [rss.StratifiedSample(s.values, s.strata, [10**11] * len(s.sizes)) for s in (X, Y)]
    ranked = [rss.RankedSetSample(s.values, s.strata) for s in (X, Y)]
    first, second = (rss.auc(controls=x, cases=y).confidence_interval for x, y in (endless, ranked))
    assert first == pytest.approx(second)
    values = np.random.default_rng(0).exponential(size=3000)
    strata = cut_into_strata(values, 4)
    whole = rss.StratifiedSample(values, strata, np.bincount(strata)[1:])
    assert rss.mean(whole).confidence_interval == pytest.approx(
        rss.mean(values).confidence_interval, rel=1e-4
    )
    found = skewness(np.sort(values)[:, None], np.ones(1), whole.design)
    assert found == pytest.approx(((values - values.mean()) ** 3).sum() / 3000**3, rel=0.01)


def test_the_optimism_from_a_whole_list_is_that_of_a_simple_sample():
    """Values do not vary within these strata, so all of it comes from resampling the list."""
    groups = {"controls": [30, 25, 20, 15, 10], "cases": [10, 15, 20, 25, 30]}
    plain = {name: np.repeat([1, 2, 3, 4, 5], sizes) for name, sizes in groups.items()}
    whole = {name: rss.StratifiedSample(plain[name], plain[name], groups[name]) for name in groups}
    expected = rss.roc(**plain).best(rng=0).optimism
    assert expected > 0.015
    assert rss.roc(**whole).best(rng=1).optimism == pytest.approx(expected, abs=0.008)


def test_a_proportion_is_covered_when_narrow_strata_show_no_variance():
    design, rng = make(0, [10] * 4, [10**6] * 4).design, np.random.default_rng(0)
    quantiles = (np.repeat(np.arange(4), 10)[:, None] + rng.random((40, 4000))) / 4
    for truth in np.arange(0.02, 0.5, 0.01):
        found = proportions(quantiles < truth, design, 1.96)
        assert np.mean((found.low <= truth) & (truth <= found.high)) > 0.92, truth


def test_the_quality_of_strata_is_the_proportion_of_people_who_were_placed_by_their_value():
    rng, limits, counts = np.random.default_rng(0), [0, 0.1, 0.3, 1], [4000, 3000, 2000]
    strata = np.repeat([1, 2, 3], counts)
    by_value = rng.uniform(np.take(limits, strata - 1), np.take(limits, strata))
    values = np.where(rng.random(strata.size) < 0.6, by_value, rng.random(strata.size))
    sample = rss.StratifiedSample(values, strata, sizes=[10_000, 20_000, 70_000])
    assert ranking_quality(Batch.of_one(sample, sample, Options())) == pytest.approx(0.6, abs=0.03)


def test_a_stratified_design_makes_ranked_ones_as_any_other_does():
    design = make(0, [2, 2], [9, 9]).design
    assert isinstance(design, rss.Design) and design.balanced(2, 3) == rss.Design([3, 3])


def test_equal_values_have_no_variance_whatever_the_sizes():
    tenths = rss.StratifiedSample([0.1] * 9, [1, 1, 1, 2, 2, 3, 3, 3, 3], [7, 11, 13])
    assert rss.mean(tenths).standard_error == 0
    separated = rss.auc(controls=tenths, cases=make(2, [3, 4], [7, 23], 9), method="auto")
    assert (separated.estimate, separated.standard_error) == (1, 0)
    assert 0 < separated.confidence_interval.low < 0.9


def test_a_single_measurement_is_treated_like_a_lone_rank():
    with pytest.warns(rss.CoverageWarning) as caught:
        result = rss.auc(controls=make(0, [20, 1], [60, 5]), cases=Y)
    assert result.method == "small-sample" and "Stratum 2 of the controls" in str(caught[0].message)
    assert "rank" not in str(result)


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"method": "kernel"}, "are stratified"), ({"scale": "published"}, "list's own variance")],
)
def test_methods_with_no_form_for_strata_are_refused(options, reason):
    with pytest.raises(ValueError, match=reason):
        rss.auc(controls=X, cases=Y, **options)


def test_its_design_is_not_taken_for_ranked_sets():
    with pytest.raises(ValueError, match="stratified"):
        rss.simulate(rss.scenarios.normal(), controls=X.design, cases=Y.design)
    ax = rss.plots.samples(controls=X, cases=Y, ax=Figure().subplots())
    assert ax.get_xlabel() == "Stratum"


@pytest.mark.parametrize(
    ("strata", "sizes", "message"),
    [
        ([1, 1, 3, 3], [5, 5, 5], "stratum 2 has no measurements"),
        ([1, 1, 2, 2], [5, 5, 5], "stratum 3 has no measurements"),
        ([0, 0, 1, 1], [5, 5], "got stratum 0"),
        ([1, 1, 2, 3], [5, 5], "got stratum 3"),
        ([1, 1, 2, 2], [5, 1], "stratum 2 has 2 measured"),
        ([1, 1, 2, 2], [0.5, 0.5], "whole number of people"),
        ([1, 1, 2], [5, 5], "4 values but 3 strata"),
    ],
)
def test_bad_samples(strata, sizes, message):
    with pytest.raises(ValueError, match=message):
        rss.StratifiedSample([1, 2, 3, 4], strata, sizes)


@given(st.lists(st.integers(0, 7), min_size=1, max_size=40), st.integers(1, 5))
def test_no_other_cuts_give_more_equal_strata(scores, count):
    scores = np.array(scores)
    strata, levels = cut_into_strata(scores, count), np.unique(scores)
    assert (np.sign(strata[:, None] - strata) * np.sign(scores[:, None] - scores) >= 0).all()
    assert all(len(set(strata[scores == level])) == 1 for level in levels)
    assert (cut_into_strata(scores[::-1], count)[::-1] == strata).all()
    every = combinations(levels[1:], min(count, levels.size) - 1)
    best = min((np.bincount(np.digitize(scores, cuts)) ** 2).sum() for cuts in every)
    assert (np.bincount(strata) ** 2).sum() == best


@pytest.mark.parametrize(("length", "count"), [(1003, 7), (50_001, 4), (997, 100)])
def test_a_long_list_is_cut_evenly(length, count):
    sizes = np.bincount(cut_into_strata(np.arange(length), count))[1:]
    assert sizes.size == count and np.ptp(sizes) <= 1
