"""Means, quantiles and proportions, against SciPy, NumPy and slow formulas."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rsslib as rss

from .test_properties import samples

pytestmark = pytest.mark.filterwarnings("ignore::rsslib.CoverageWarning")


@given(samples())
def test_the_mean_is_that_of_the_ranks_means(sample):
    by_rank, found = pd.Series(sample.values).groupby(sample.ranks), rss.mean(sample)
    assert found.estimate == pytest.approx(by_rank.mean().mean())
    assert found.standard_error == pytest.approx(np.hypot.reduce(by_rank.sem()) / len(by_rank))


def test_a_symmetric_sample_has_students_interval():
    values = np.arange(12.0)
    student = stats.ttest_1samp(values, 0).confidence_interval(0.9)
    assert rss.mean(values, confidence_level=0.9).confidence_interval == pytest.approx(student)


@pytest.mark.parametrize("factor", [1, -1, 1e200, 1e-200])
def test_a_long_tail_lengthens_its_own_side(factor):
    values = stats.expon.ppf(np.arange(0.5, 30) / 30)
    student = stats.ttest_1samp(values, 0).confidence_interval()
    low, high = sorted(np.array(rss.mean(values * factor).confidence_interval) / factor)
    assert low == pytest.approx(student.low) and high > student.high + 0.05


@given(samples(), st.floats(0.01, 0.99))
def test_a_quantile_is_the_weighted_one(sample, q):
    found = rss.quantile(sample, q)
    below, up_to = (
        sample.weights @ hits
        for hits in (sample.values < found.estimate, sample.values <= found.estimate)
    )
    assert below - 1e-9 <= q <= up_to + 1e-9
    assert found.confidence_interval.low <= found.estimate <= found.confidence_interval.high
    assert rss.quantile(sample.values).estimate == np.median(sample.values)


@pytest.mark.parametrize("ones", [0, 4, 9, 25])
def test_a_simple_proportion_has_wilsons_interval(ones):
    wilson = stats.binomtest(ones, 25).proportion_ci(method="wilson")
    assert rss.proportion(np.arange(25) < ones).confidence_interval == pytest.approx(tuple(wilson))


def test_what_the_data_cannot_show():
    with pytest.warns(rss.CoverageWarning, match="too few.*upper end"):
        assert rss.quantile(range(20), 0.99).confidence_interval.high == np.inf
    with pytest.warns(rss.CoverageWarning, match="extreme values"):
        rss.mean([*range(30), 5000])
    with pytest.warns(rss.CoverageWarning, match="no interval"):
        assert "none" in repr(rss.mean([3, 3, 3]))
    with pytest.warns(rss.CoverageWarning, match="Rank 2 .* only one"):
        rss.mean(rss.RankedSetSample([1, 2, 3, 9], [1, 1, 1, 2]))
    with pytest.raises(ValueError, match="0 or 1.*got 2"):
        rss.proportion([0, 1, 2])
    with pytest.raises(ValueError, match="infinite"):
        rss.mean([1, np.inf])
    with pytest.raises(ValueError, match="0.5 for the median"):
        rss.quantile([1, 2], 50)


def test_words_have_a_median_and_no_mean():
    words = pd.Categorical(["low"] * 10 + ["high"] * 10, ["low", "high"], ordered=True)
    median = rss.quantile(words)
    assert (median.estimate, *median.confidence_interval) == ("low", "low", "high")
    with pytest.raises(ValueError, match="'low' have an order but no size"):
        rss.mean(words)


@pytest.mark.parametrize(("events", "limit"), [(1, 0.051), (2, 0.355), (3, 0.818)])
def test_a_few_events_have_poissons_limit(events, limit):
    """The limits are the tabulated one-sided 95% ones for a Poisson mean."""
    rare, common = (rss.proportion((np.arange(50) < events) == side) for side in (True, False))
    wilson = stats.binomtest(events, 50).proportion_ci(method="wilson")
    assert rare.confidence_interval == pytest.approx((limit / 50, wilson.high), abs=1e-5)
    assert common.confidence_interval.high == pytest.approx(1 - rare.confidence_interval.low)


def test_a_proportion_near_zero_is_covered():
    counts, truths = np.arange(21)[:, None], np.linspace(0.002, 0.5, 250)
    low, high = np.hsplit(
        np.array([rss.proportion(counts[:20, 0] < k).confidence_interval for k in range(21)]), 2
    )
    assert (stats.binom.pmf(counts, 20, truths) * ((low <= truths) & (truths <= high))).sum(
        0
    ).min() > 0.92
