"""What must hold for every sample, checked against brute force where there is a formula."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import rsslib as rss
from rsslib._inference.area import newton
from rsslib._inference.area.components import Batch, components_by_pairs
from rsslib._inference.area.methods import METHODS, fit
from rsslib._inference.options import Options
from rsslib._sampling.design import column_ranks
from rsslib._sampling.populations import draw_batch
from rsslib._sampling.sample import rank_order

from .. import brute_force

pytestmark = pytest.mark.filterwarnings(
    "ignore::rsslib.CoverageWarning", "ignore::rsslib.DegenerateSampleWarning"
)
RANK_METHODS = st.sampled_from(["el", "wald", "small-sample"])
OPTIONS = st.fixed_dictionaries(
    {
        "ties": st.sampled_from(["half", "one", "zero"]),
        "reference": st.sampled_from(["controls", "cases"]),
        "scale": st.sampled_from(["design", "published"]),
    }
)


@st.composite
def samples(draw):
    ranks = column_ranks(rss.Design(draw(st.lists(st.integers(2, 7), min_size=1, max_size=4))))
    reach = draw(st.sampled_from([2, 40]))
    values = draw(st.lists(st.integers(-reach, reach), min_size=ranks.size, max_size=ranks.size))
    return rss.RankedSetSample(values, ranks)


def numbers(result):
    return pytest.approx([result.estimate, *result.confidence_interval], abs=1e-9, nan_ok=True)


def ends_and_estimate(result):
    return [result.estimate, *result.confidence_interval]


@given(samples(), samples(), OPTIONS)
def test_el_equals_brute_force(x, y, options):
    result = rss.auc(controls=x, cases=y, method="el", **options)
    slow = brute_force.analyse(x, y, **options)
    assert result.estimate == pytest.approx(slow.estimate, abs=1e-12)
    assert result.standard_error**2 == pytest.approx(slow.variance, abs=1e-12)
    assert result.degenerate == slow.degenerate
    placements = rss.placement_values(
        controls=x, cases=y, ties=options["ties"], reference=options["reference"]
    )
    assert 1 - placements == pytest.approx(slow.u, abs=1e-12)
    if not slow.degenerate:
        assert result.confidence_interval == pytest.approx(brute_force.el_interval(slow), abs=1e-8)
        expected = slow.r * brute_force.log_ratio(slow.u, slow.w, 0.4321)
        assert result.test(0.4321).statistic == pytest.approx(expected, abs=1e-8)


@given(samples(), samples(), RANK_METHODS, OPTIONS, st.integers(0, 99))
def test_an_increasing_transform_and_a_shuffle_change_nothing(x, y, method, options, seed):
    def changed(sample):
        order = np.random.default_rng(seed).permutation(len(sample))
        return rss.RankedSetSample(np.exp(sample.values[order]), sample.ranks[order])

    after = rss.auc(controls=changed(x), cases=changed(y), method=method, **options)
    assert ends_and_estimate(after) == numbers(
        rss.auc(controls=x, cases=y, method=method, **options)
    )


@given(samples(), samples(), RANK_METHODS, OPTIONS)
def test_lower_is_higher_on_the_negated_values(x, y, method, options):
    minus_x, minus_y = (rss.RankedSetSample(-s.values, s.ranks) for s in (x, y))
    lower = rss.auc(controls=minus_x, cases=minus_y, method=method, direction="lower", **options)
    assert ends_and_estimate(lower) == numbers(
        rss.auc(controls=x, cases=y, method=method, **options)
    )


@given(samples(), samples(), RANK_METHODS, OPTIONS)
def test_intervals_are_nested_in_the_unit_interval(x, y, method, options):
    results = [
        rss.auc(controls=x, cases=y, method=method, confidence_level=level, **options)
        for level in (0.01, 0.8, 0.95, 0.9999)
    ]
    assume(not results[0].degenerate)
    lows, highs = zip(*(result.confidence_interval for result in results), strict=True)
    chain = [0, *lows[::-1], results[0].estimate, *highs, 1]
    assert chain == sorted(chain)
    assert lows[0] < highs[0]


@given(samples(), samples(), RANK_METHODS, OPTIONS, st.floats(0, 1))
def test_the_test_rejects_exactly_outside_the_interval(x, y, method, options, anywhere):
    result = rss.auc(controls=x, cases=y, method=method, **options)
    assume(not result.degenerate)
    low, high = result.confidence_interval
    for null in (anywhere, low - 1e-7, low + 1e-7, high - 1e-7, high + 1e-7):
        if 0 <= null <= 1:
            pvalue = result.test(null).pvalue
            assert (pvalue < 0.05) == (not low <= null <= high)
            greater, less = (result.test(null, side).pvalue for side in ("greater", "less"))
            assert greater + less == pytest.approx(1)
            assert (greater if null < result.estimate else less) == pytest.approx(
                pvalue / 2, abs=1e-7
            )


@given(samples(), samples(), st.sampled_from(["higher", "lower"]))
def test_the_area_under_the_roc_curve_is_the_estimate(x, y, direction):
    curve = rss.roc(controls=x, cases=y, direction=direction)
    false_rate, true_rate = curve.false_positive_rate, curve.true_positive_rate
    estimate = rss.auc(controls=x, cases=y, direction=direction).estimate
    assert np.trapezoid(true_rate, false_rate) == pytest.approx(estimate)


@given(samples(), samples())
def test_small_sample_exists_and_treats_the_groups_alike(x, y):
    result = rss.auc(controls=x, cases=y, method="small-sample")
    swapped = rss.auc(controls=y, cases=x, method="small-sample")
    low, high = result.confidence_interval
    assert not result.degenerate
    assert swapped.confidence_interval == pytest.approx((1 - high, 1 - low))


def drawn(scenario, controls, cases, count, seed, **options):
    rng, designs = np.random.default_rng(seed), (rss.Design(controls), rss.Design(cases))
    x = draw_batch(scenario.controls, designs[0], count, rng).round(2)
    y = draw_batch(scenario.cases, designs[1], count, rng).round(2)
    singly = [
        [rss.RankedSetSample(row, column_ranks(d)) for row, d in zip(rows, designs, strict=True)]
        for rows in zip(x, y, strict=True)
    ]
    return Batch.of(x, designs[0], y, designs[1], Options(**options)), singly


@given(st.sampled_from(list(METHODS)), st.sampled_from([0.6, 0.97]), OPTIONS, st.integers(0, 99))
def test_a_batch_equals_its_samples_taken_singly(method, auc, options, seed):
    cases = [4, 4, 4] if method == "kernel" else [6, 2, 3]
    batch, singly = drawn(rss.scenarios.uniform(auc), [5, 5], cases, 6, seed, **options)
    fitted = fit(batch, method)
    for row, (x, y) in zip(
        np.transpose([fitted.estimate, *fitted.interval()]), singly, strict=True
    ):
        assert row.tolist() == numbers(rss.auc(controls=x, cases=y, method=method, **options))


@pytest.mark.parametrize("newton_steps", [newton.NEWTON_STEPS, 2, 0])
@pytest.mark.parametrize(
    ("auc", "controls", "cases", "reference"),
    [
        (0.8, [100, 100], [20, 20], "cases"),
        (0.99, [100, 100], [20, 20], "cases"),
        (0.97, [10, 10], [10, 10], "controls"),
        (0.95, [3, 2, 8], [30, 2, 2], "cases"),
        (0.03, [2, 40], [2, 2, 60], "controls"),
    ],
)
@pytest.mark.slow
def test_skewed_batches_agree_with_a_bracketing_solver(
    auc, controls, cases, reference, newton_steps, monkeypatch
):
    """Cutting Newton's method short must only send more roots to the fallback."""
    monkeypatch.setattr(newton, "NEWTON_STEPS", newton_steps)
    batch, singly = drawn(rss.scenarios.normal(auc), controls, cases, 60, 0, reference=reference)
    slow = [brute_force.analyse(x, y, reference=reference) for x, y in singly]
    expected = [[np.nan] * 2 if one.degenerate else brute_force.el_interval(one) for one in slow]
    assert np.isfinite(expected).mean() > 0.3
    np.testing.assert_allclose(np.transpose(fit(batch, "el").interval()), expected, 0, 1e-8)


@given(samples(), samples(), st.sampled_from([("half", 0.5), ("one", 1), ("zero", 0)]))
def test_sorting_gives_the_components_of_the_definition(x, y, ties):
    batch = Batch.of_one(x, y, Options(ties=ties[0]))
    v, u = components_by_pairs(x.values, x.weights, y.values, y.weights, ties[1])
    assert batch.controls.components[0] == pytest.approx(v[rank_order(x)], abs=1e-12)
    assert batch.cases.components[0] == pytest.approx(u[rank_order(y)], abs=1e-12)
