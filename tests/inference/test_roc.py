"""Curves, cut-offs and comparisons, against pROC, SciPy and slow formulas."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats

import rsslib as rss
from rsslib._inference.cutoffs.curves import Curves
from rsslib._inference.cutoffs.point import measures_of
from rsslib._sampling.populations import draw_batch
from rsslib._sampling.sample import annotated

from .test_properties import samples

pytestmark = pytest.mark.filterwarnings(
    "ignore::rsslib.CoverageWarning", "ignore::rsslib.DegenerateSampleWarning"
)
STUDIES = json.loads((Path(__file__).parents[1] / "reference" / "two_markers.json").read_text())
SCENARIO = rss.scenarios.normal(0.8, 0.9)
X, Y = SCENARIO.controls.draw([12, 28], 0), SCENARIO.cases.draw([28, 12], 1)
CURVE = rss.roc(controls=X, cases=Y)


def numbers(estimate):
    return [estimate.estimate, *estimate.confidence_interval]


@pytest.mark.parametrize("study", STUDIES)
def test_simple_samples_match_proc(study):
    first, second = (rss.auc(**study[name], method="wald") for name in ("first", "second"))
    difference, curve = rss.compare(first, second, paired=True), rss.roc(**study["first"])
    point, best = curve.at(study["expected"]["cutoff"]), curve.best(rng=0)
    found = {
        "difference": difference.estimate,
        **difference.confidence_interval._asdict(),
        "pvalue": difference.test(0).pvalue,
        "partial_specificity_80_100": curve.partial_auc(specificity=(0.8, 1)).estimate,
        "partial_sensitivity_90_100": curve.partial_auc(sensitivity=(0.9, 1)).estimate,
        "sensitivity_at_specificity_80": curve.sensitivity(specificity=0.8).estimate,
        "specificity_at_sensitivity_90": curve.specificity(sensitivity=0.9).estimate,
        "youden": best.sensitivity.estimate + best.specificity.estimate - 1,
        "cutoff": point.cutoff,
        "sensitivity_at_cutoff": point.sensitivity.estimate,
        "specificity_at_cutoff": point.specificity.estimate,
    }
    assert found == pytest.approx(study["expected"], abs=1e-10)


def test_a_simple_sample_has_wilsons_interval():
    point = rss.roc(controls=range(20), cases=range(10, 40)).at(16)
    for share, hits, size in ((point.sensitivity, 24, 30), (point.specificity, 16, 20)):
        wilson = stats.binomtest(hits, size).proportion_ci(method="wilson")
        assert share.confidence_interval == pytest.approx(tuple(wilson))


@given(samples(), samples(), st.integers(-3, 3))
def test_a_cutoffs_figures_are_the_weighted_counts(x, y, cutoff):
    point = rss.roc(controls=x, cases=y).at(cutoff, prevalence=0.2)
    true, false = y.weights @ (y.values >= cutoff), x.weights @ (x.values >= cutoff)
    assert [point.sensitivity.estimate, point.specificity.estimate] == pytest.approx(
        [true, 1 - false]
    )
    if true + false:
        assert point.positive_predictive_value.estimate == pytest.approx(true / (true + 4 * false))
    if true + false < 1.999:
        expected = 4 * (1 - false) / (4 * (1 - false) + 1 - true)
        assert point.negative_predictive_value.estimate == pytest.approx(expected)
    for figure in measures_of(point).values():
        low, high = figure.confidence_interval
        assert low < high and not figure.estimate < low and not figure.estimate > high


@given(samples(), samples(), st.floats(0, 0.45), st.floats(0.5, 1))
def test_a_partial_area_is_the_area_under_the_lines(x, y, start, stop):
    curve, edges = rss.roc(controls=x, cases=y), np.linspace(start, stop, 20_001)
    middles, false, true = (
        edges[1:] - (stop - start) / 40_000,
        curve.false_positive_rate,
        curve.true_positive_rate,
    )
    across = curve.partial_auc(specificity=(1 - stop, 1 - start))
    assert across.estimate == pytest.approx(
        np.interp(middles, false, true).mean() * (stop - start), abs=1e-4
    )
    up = curve.partial_auc(sensitivity=(start, stop))
    assert up.estimate == pytest.approx(
        np.interp(middles, true, 1 - false).mean() * (stop - start), abs=1e-4
    )
    whole, wald = curve.partial_auc(specificity=(0, 1)), rss.auc(controls=x, cases=y, method="wald")
    assert [whole.estimate, whole.standard_error] == pytest.approx(
        [wald.estimate, wald.standard_error], abs=1e-8
    )


@given(samples(), samples(), st.floats(0, 1))
@example(rss.RankedSetSample([0, 1], [1, 1]), rss.RankedSetSample([1, 2], [1, 1]), 1e-308)
def test_lower_is_higher_on_the_negated_values(x, y, share):
    flipped = [rss.RankedSetSample(-s.values, s.ranks) for s in (x, y)]
    a, b = (
        rss.roc(controls=x, cases=y),
        rss.roc(controls=flipped[0], cases=flipped[1], direction="lower"),
    )
    assert numbers(a.at(1).youden) == numbers(b.at(-1).youden)
    estimate, low, high = numbers(a.sensitivity(specificity=share))
    assert [estimate, low, high] == numbers(b.sensitivity(specificity=share))
    assert 0 <= low <= estimate <= high <= 1
    best, other = a.best(rng=0), b.best(rng=0)
    assert best.cutoff == -other.cutoff and best.cutoff_interval.low == -other.cutoff_interval.high
    assert best.cutoff_interval.low <= best.cutoff <= best.cutoff_interval.high
    indices = [
        y.weights @ (y.values >= c) - x.weights @ (x.values >= c) for c in [*x.values, *y.values]
    ]
    assert best.youden.estimate == pytest.approx(max(indices))


def test_a_batch_equals_its_samples_taken_singly():
    design, rng = rss.Design([5, 9]), np.random.default_rng(0)
    x, y = (
        draw_batch(group, design, 6, rng).T.round() for group in (SCENARIO.controls, SCENARIO.cases)
    )

    def answers(curves):
        rate = np.array([0.2])
        best = np.take_along_axis(curves.cutoffs, curves.best_points()[None], 0)
        return np.vstack([*curves.sensitivities(rate, 2), *curves.partial_areas(0.1, 0.4, 2), best])

    singly = [answers(Curves(x[:, [i]], design, y[:, [i]], design)) for i in range(6)]
    assert answers(Curves(x, design, y, design)) == pytest.approx(np.hstack(singly))


def test_the_optimism_is_near_the_real_flattery():
    found = []
    for seed in range(80):
        x, y = SCENARIO.controls.draw([20, 20], seed), SCENARIO.cases.draw([20, 20], 100 + seed)
        best = rss.roc(controls=x, cases=y).best(rng=seed)
        true = SCENARIO.controls.distribution.cdf(best.cutoff) - SCENARIO.cases.distribution.cdf(
            best.cutoff
        )
        found.append((best.youden.estimate - true, best.optimism))
    real, estimated = np.mean(found, axis=0)
    assert 0.5 * real < estimated < 1.2 * real


def test_questions_that_the_data_cannot_answer():
    curve = rss.roc(controls=range(20), cases=range(10, 40))
    for ask, message in (
        (lambda: curve.sensitivity(specificity=0.99), "20 controls are too few.*takes 200"),
        (lambda: curve.specificity(sensitivity=1), "30 cases are too few"),
        (lambda: curve.partial_auc(specificity=(0.98, 1)), "20 controls are too few"),
        (lambda: curve.at(400), "No one in the study"),
        (lambda: rss.roc(controls=Y, cases=X).best(rng=0), "Check the direction"),
    ):
        with pytest.warns(rss.CoverageWarning, match=message) as caught:
            assert ask().warnings == (str(caught[0].message),)
        assert caught[0].filename == __file__
    assert not curve.sensitivity(specificity=0.9).warnings
    assert curve.at(15).positive_predictive_value is None


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: CURVE.at(np.nan), "must be a number"),
        (lambda: CURVE.at("high"), "must be a number"),
        (lambda: CURVE.at(1, prevalence=10), "0.1 for 10%"),
        (lambda: CURVE.sensitivity(specificity=90), "0.9 for 90%"),
        (lambda: CURVE.partial_auc(), "one range"),
        (lambda: CURVE.partial_auc(specificity=0.9), "range of two"),
        (lambda: CURVE.partial_auc(sensitivity=(0.9, 0.9)), "range of two"),
        (lambda: rss.roc(controls=X, cases=Y, direction="up"), "'higher', 'lower'"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(ValueError, match=message):
        ask()


def test_cutoffs_among_words():
    scale = pd.CategoricalDtype(["none", "mild", "severe"], ordered=True)
    x = pd.Series(["none"] * 8 + ["mild"] * 2, dtype=scale)
    y = pd.Series(["none"] + ["mild"] * 4 + ["severe"] * 5, dtype=scale)
    curve = rss.roc(controls=x, cases=y)
    assert curve.best(rng=0).cutoff == "mild" and curve.at("Severe").sensitivity.estimate == 0.5
    assert rss.auc(controls=x, cases=y).estimate == pytest.approx(0.9)
    with pytest.raises(ValueError, match="one of 'none', 'mild', 'severe'"):
        curve.at(2)
    with pytest.raises(ValueError, match="same ordered levels"):
        rss.roc(controls=x, cases=y.cat.reorder_categories(["mild", "none", "severe"]))

    below = np.nextafter(4, 0)
    x, y = (
        annotated(rss.RankedSetSample(v, [1] * 3), _words={below: "<4"})
        for v in ([below, below, 5], [below, 6, 7])
    )
    assert rss.roc(controls=x, cases=y).at(4).specificity.estimate == pytest.approx(2 / 3)
    with pytest.raises(ValueError, match="only an order"):
        rss.roc(controls=x, cases=y).at(3)


def two_results(method="el"):
    rng = np.random.default_rng(0)
    noisy = [rss.RankedSetSample(s.values + rng.normal(0, 1.5, len(s)), s.ranks) for s in (X, Y)]
    return [rss.auc(controls=x, cases=y, method=method) for x, y in ((X, Y), noisy)]


def test_the_paired_variance_is_that_of_the_differences():
    first, second = two_results("wald")
    variance = 0
    for reference, sample in (("controls", Y), ("cases", X)):
        a, b = (
            rss.placement_values(controls=r._samples[0], cases=r._samples[1], reference=reference)
            for r in (first, second)
        )
        by_rank = pd.Series(a - b).groupby(sample.ranks)
        variance += (by_rank.var() / by_rank.size()).sum() / 4
    assert rss.compare(first, second, paired=True).standard_error ** 2 == pytest.approx(variance)
    apart = rss.compare(first, second, paired=False).standard_error
    assert apart == pytest.approx(np.hypot(first.standard_error, second.standard_error))


@pytest.mark.parametrize("method", ["el", "wald"])
@pytest.mark.parametrize("paired", [True, False])
def test_the_test_agrees_with_the_interval(method, paired):
    first, second = two_results(method)
    difference, reverse = (
        rss.compare(a, b, paired=paired) for a, b in ((first, second), (second, first))
    )
    low, high = difference.confidence_interval
    assert [difference.test(low).pvalue, difference.test(high, "less").pvalue] == pytest.approx(
        [0.05, 0.025]
    )
    assert difference.test(difference.estimate).pvalue == 1
    assert reverse.confidence_interval == pytest.approx((-high, -low))


def test_samples_that_cannot_be_the_same_people():
    first = rss.auc(controls=X, cases=Y)
    for cases, message in (
        (Y.values, "per rank 28, 12, and the other 40 measured"),
        (rss.RankedSetSample(Y.values[::-1], Y.ranks[::-1]), "from row to row"),
        (annotated(Y, _dropped_rows=(7,)), "different rows were dropped"),
    ):
        second = rss.auc(controls=X, cases=cases)
        with pytest.raises(ValueError, match=message):
            rss.compare(first, second, paired=True)
        assert rss.compare(first, second, paired="false").correlation == pytest.approx(0)
    with pytest.raises(ValueError, match="same confidence_level"):
        rss.compare(first, rss.auc(controls=X, cases=Y, confidence_level=0.9), paired=True)
    with pytest.warns(rss.CoverageWarning, match="no variance"):
        assert rss.compare(first, first, paired=True).test().pvalue == 1
