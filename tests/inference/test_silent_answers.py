"""Cut-offs and summaries that could be wrong with no sign of it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rsslib as rss
from rsslib._inference import weighted
from rsslib._inference.cutoffs.roc import point_reaching
from rsslib._sampling.populations import draw_batch

from .test_properties import samples

PLANNED = rss.Design([30, 17, 7, 3])


def rates(x, y, cutoff):
    return round(y.weights @ (y.values >= cutoff), 9), round(x.weights @ (x.values < cutoff), 9)


@pytest.mark.filterwarnings("ignore::rsslib.CoverageWarning")
@given(samples(), samples(), st.sampled_from([0.2, 0.5, 0.8, 1]), st.booleans())
def test_no_cutoff_beats_the_one_for_a_target(x, y, target, by_specificity):
    by, curve = "specificity" if by_specificity else "sensitivity", rss.roc(controls=x, cases=y)
    every = [rates(x, y, cutoff) for cutoff in [*x.values, *y.values]] + [(0, 1)]
    # Of those that reach the target, the best on the other rate, and then on this one.
    best = max(
        (pair for pair in every if pair[by_specificity] >= target),
        key=lambda pair: pair if by_specificity else pair[::-1],
    )
    point = point_reaching(curve, by, target, None)
    assert (point and rates(x, y, point.cutoff)) == (None if 0 in best else best)


@pytest.mark.filterwarnings("ignore::rsslib.CoverageWarning")
@given(samples(), samples())
def test_every_best_cutoff_is_named(x, y):
    index = {cutoff: round(sum(rates(x, y, cutoff)), 7) for cutoff in {*x.values, *y.values}}
    best = rss.roc(controls=x, cases=y).best(rng=0)
    named = sorted([best.cutoff, *best.tied_cutoffs])
    assert named == sorted(cutoff for cutoff in index if index[cutoff] == max(index.values()))


def cut_short(value, bits):
    """As SAS stores a number whose length is under 8 bytes."""
    fraction, exponent = np.frexp(value)
    return np.ldexp(np.trunc(np.ldexp(fraction, bits)), exponent - bits)


@pytest.mark.parametrize(
    ("store", "cutoff"),
    [
        (lambda v: (v + 7.7) - 7.7, 0.5),
        (lambda v: (v + 1000.7) - 1000.7, 0.3),
        (lambda v: v - 0.1 - 0.2 + 0.3, 0),
        (np.float32, 4.1),
        (lambda v: cut_short(v, 13), 4.1),
        (lambda v: cut_short(v, 21), 126.3),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_value_that_misses_the_cutoff_by_rounding_equals_it(store, cutoff, sign):
    x, y = (sign * store(cutoff + np.array(steps)) for steps in ([-0.3, -0.1], [0, 0, 0.1]))
    assert sign * float(y[0]) < cutoff
    curve = rss.roc(controls=x, cases=y, direction="higher" if sign > 0 else "lower")
    point = curve.at(sign * cutoff)
    assert (point.sensitivity.estimate, point.specificity.estimate) == (1, 1)
    assert point.cutoff == sign * cutoff and "Took 2 values" in point.warnings[0]


@pytest.mark.parametrize(
    ("below", "cutoff"),
    [(0.4999999999, 0.5), (1024.25, 1024.3), (1e15, 1e15 + 1), (1700000000.001, 1700000000.002)],
)
def test_a_value_that_really_is_lower_stays_so(below, cutoff):
    point = rss.roc(controls=[0, below], cases=[2 * below, 4 * below]).at(cutoff)
    assert point.specificity.estimate == 1 and not point.warnings


def test_proportions_and_quantiles_cover_on_a_planned_design():
    people = rss.scenarios.normal(0.9).controls
    values = draw_batch(people, PLANNED, 3000, np.random.default_rng(0)).T
    for q in (0.1, 0.5, 0.75, 0.8, 0.85, 0.9):
        cutoff = stats.norm.ppf(q)
        for truth, found in (
            (q, weighted.proportions(values < cutoff, PLANNED, 1.96)),
            (cutoff, weighted.quantiles(values, PLANNED, q, 1.96, True)),
        ):
            assert np.mean((found.low <= truth) & (truth <= found.high)) > 0.93


def test_a_mean_warns_of_a_thin_rank():
    people = rss.scenarios.normal(0.9).controls
    with pytest.warns(rss.CoverageWarning, match="ranks 3, 4.*long tail"):
        rss.mean(people.draw(PLANNED, 0))
    for counts in ([14] * 4, [14, 14, 13, 12], [3000, 1700, 700, 300]):
        assert not rss.mean(people.draw(counts, 0)).warnings


def test_a_plan_says_what_it_gives_up():
    goal = {"scenario": rss.scenarios.normal(0.9), "measurements": 80, "set_size": 4}
    plan = rss.plan(**goal)
    worst = np.sqrt(plan.cases.size / 4 / min(plan.cases.counts))
    assert f"cut-off, may have up to {worst:.1f} times the standard error" in repr(plan)
    assert "may have up to" not in repr(rss.plan(**goal, minimum_per_rank=9))


def test_no_cutoff_falls_between_values_that_differ_by_rounding():
    curve = rss.roc(controls=[0.1, 0.2, 0.3, 8.2 - 7.7], cases=[0.5, 0.5, 0.7, 0.8])
    best = curve.best(rng=0)
    assert (best.cutoff, best.tied_cutoffs) == (0.5, ())
    assert best.specificity.estimate == curve.at(0.5).specificity.estimate == 0.75


@pytest.mark.parametrize(("m", "n"), [(2, 2), (2, 7), (3, 3), (3, 4), (4, 4), (6, 6)])
def test_a_tiny_separated_study_is_significant_just_where_the_exact_test_is(m, n):
    groups = {"controls": range(m), "cases": range(m, m + n)}
    exact = stats.mannwhitneyu(*groups.values()).pvalue
    assert (rss.auc(**groups).test().pvalue < 0.05) == (exact < 0.05)


def test_the_default_is_safe_for_two_positives_and_under_separation():
    assert rss.auc(controls=[0] * 20, cases=[0] * 18 + [0.7, 1.1]).test().pvalue > 0.1
    separated = rss.auc(controls=range(20), cases=range(20, 40), scale="published")
    wilson = stats.binomtest(20, 20).proportion_ci(method="wilson")
    assert separated.confidence_interval == pytest.approx(tuple(wilson))
