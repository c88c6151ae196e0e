"""Input that has tripped up other AUC tools."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rsslib as rss

X, Y = np.arange(0, 40, 2), np.arange(11, 51, 2)
EXPECTED = rss.auc(controls=X, cases=Y)


def test_direction_is_never_guessed():
    assert rss.auc(controls=Y, cases=X).estimate == pytest.approx(1 - EXPECTED.estimate)
    assert EXPECTED.estimate == pytest.approx((X[:, None] < Y).mean())


@pytest.mark.parametrize(
    "recode",
    [
        lambda v: 1 + v * np.finfo(float).eps,
        lambda v: v * 5e-324,
        lambda v: v * 1e306,
        lambda v: np.select([v == 0, v == 49], [-np.inf, np.inf], v),
        lambda v: v.astype(np.float32),
        lambda v: v.astype(np.uint8),
        lambda v: v + 2**62,
        lambda v: [10**30 + int(i) for i in v],
        lambda v: v.tolist(),
        lambda v: pd.Series(v, index=v[::-1]),
        lambda v: pd.Series(v, dtype="Int64"),
    ],
)
def test_only_the_order_matters(recode):
    result = rss.auc(controls=recode(X), cases=recode(Y))
    assert result.confidence_interval == EXPECTED.confidence_interval
    lower = rss.auc(controls=recode(X), cases=recode(Y), direction="lower")
    assert lower.estimate == pytest.approx(1 - EXPECTED.estimate)


def test_booleans():
    result = rss.auc(controls=[False] * 30 + [True] * 10, cases=np.arange(40) >= 16)
    assert result.estimate == pytest.approx((0.75 + 0.6) / 2)


@pytest.mark.parametrize("factor", [1e-300, 1e300])
def test_the_kernel_method_has_no_scale(factor):
    plain, scaled = (rss.auc(controls=X * f, cases=Y * f, method="kernel") for f in (1, factor))
    assert scaled.confidence_interval == pytest.approx(plain.confidence_interval)


def test_the_kernel_method_gives_the_same_in_small_blocks(monkeypatch):
    groups = {"controls": rss.RankedSetSample(X, [1, 2] * 10), "cases": Y, "method": "kernel"}
    whole = rss.auc(**groups)
    monkeypatch.setattr("rsslib._inference.area.kernel_smoothing.PAIRS_PER_BLOCK", 70)
    assert rss.auc(**groups).confidence_interval == pytest.approx(whole.confidence_interval)


@pytest.mark.parametrize(("method", "size"), [("el", 200_000), ("wald", 200_000), ("kernel", 3000)])
def test_large_samples_need_no_matrix_of_pairs(method, size):
    rng = np.random.default_rng(0)
    x, y = rng.integers(0, 900, size, np.int16), rng.integers(200, 1100, size, np.int16)
    tracemalloc.start()
    result = rss.auc(controls=x, cases=y, method=method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 500 * size + 2e6
    expected = stats.mannwhitneyu(y.astype(float), x.astype(float)).statistic / size**2
    assert result.estimate == pytest.approx(expected, abs=0.01 if method == "kernel" else 1e-10)


def test_counts_whose_common_multiple_is_huge():
    counts = [101, 103, 107, 109, 113, 127, 131, 137, 139]
    x = rss.RankedSetSample(np.arange(sum(counts)), np.repeat(range(1, 10), counts))
    with pytest.warns(rss.DegenerateSampleWarning, match="separated"):
        assert rss.auc(controls=x, cases=[5000, 5001], method="el").estimate == 1


def test_a_null_on_the_edge_has_no_likelihood():
    result = rss.auc(controls=np.arange(10), cases=[2.5, 4.5, 5.5, 6.5] * 5, method="el")
    assert result.test(0.3) == result.test(0.7) == (np.inf, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"controls": [1, np.nan, 3]}, "controls has 1 missing.*position 1"),
        ({"cases": [1, "2", 3]}, "cases holds '2' at position 1"),
        ({"cases": pd.Series(["1", "2"])}, "cases holds '1'"),
        ({"cases": [1, None]}, "cases holds None"),
        ({"cases": pd.Series([1, None], dtype="Int64")}, "cases"),
        ({"cases": np.ma.array([1, 2, 3], mask=[0, 1, 0])}, "cases.*masked"),
        ({"cases": np.array([1j, 2])}, "cases holds"),
        ({"cases": []}, "cases is empty"),
        ({"controls": [1]}, "controls has only 1"),
        ({"controls": np.ones((3, 3))}, "controls must be a flat"),
        ({"confidence_level": 95}, "confidence_level.*between 0 and 1"),
        ({"method": "delong"}, "'el', 'wald', 'kernel', 'small-sample'"),
        ({"direction": "auto"}, "'higher', 'lower'"),
        ({"ties": 0.5}, "'half', 'one', 'zero'"),
        ({"reference": "x"}, "'controls', 'cases'"),
        ({"scale": None}, "'design', 'published'"),
        ({"method": "kernel", "cases": [1, np.inf]}, "finite.*cases"),
        (
            {"method": "kernel", "cases": rss.RankedSetSample(X[:5], [1, 1, 2, 2, 2])},
            "cases are unbalanced",
        ),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        rss.auc(**{"controls": X, "cases": Y} | arguments)


@pytest.mark.parametrize(
    ("ranks", "message"),
    [
        ([1, 1, 3, 3], "rank 2 has no measurements.*mixed"),
        ([1, 1, 1e15, 1e15], "rank 2 has no measurements"),
        ([0, 0, 1, 1], "from 1; got rank 0"),
        ([1, 1, 1.5, 1.5], "got rank 1.5"),
        ([1, 1, 1], "4 values but 3 ranks"),
    ],
)
def test_bad_ranks(ranks, message):
    with pytest.raises(ValueError, match=message):
        rss.RankedSetSample([1, 2, 3, 4], ranks)


@pytest.mark.parametrize("counts", [[], [5, 1], [2.5], 40, "22", [True, 3]])
def test_bad_designs(counts):
    with pytest.raises(ValueError, match="rank"):
        rss.Design(counts)


@pytest.mark.parametrize("method", ["el", "wald", "kernel"])
@pytest.mark.parametrize(
    ("cases", "estimate", "cause"), [([7] * 7, 0.5, "equal"), (np.arange(900, 907), 1, "separated")]
)
def test_degenerate_samples(method, cases, estimate, cause):
    with pytest.warns(rss.DegenerateSampleWarning, match=f"{cause}.*small-sample"):
        result = rss.auc(controls=[7] * 3, cases=cases, method=method)
    assert result.degenerate and result.estimate == estimate
    assert np.isnan([*result.confidence_interval, *result.test()]).all()
    low, high = rss.auc(controls=[7] * 3, cases=cases, method="small-sample").confidence_interval
    assert 0 < low < estimate <= high <= 1


def test_constant_within_each_rank_is_degenerate():
    x = rss.RankedSetSample([1] * 3 + [3] * 7 + [5] * 11, [1] * 3 + [2] * 7 + [3] * 11)
    y = rss.RankedSetSample([2] * 7 + [4] * 13, [1] * 7 + [2] * 13)
    with pytest.warns(rss.DegenerateSampleWarning, match="variance is 0"):
        assert rss.auc(controls=x, cases=y, method="el").standard_error == 0


def test_doubtful_coverage_is_flagged():
    assert not EXPECTED.warnings
    with pytest.warns(rss.CoverageWarning, match="few values.*small-sample"):
        rss.auc(controls=X, cases=Y + 18, method="el")
    values = np.arange(10, 50)
    with pytest.warns(rss.CoverageWarning, match="cases have few measurements in the ranks"):
        rss.auc(
            controls=X, cases=rss.RankedSetSample(values, [1] * 3 + [2] * 37), method="small-sample"
        )
    well_placed = rss.RankedSetSample(values, [1] * 30 + [2] * 10)
    assert not rss.auc(controls=X, cases=well_placed, method="small-sample").warnings


def test_a_result_shows_itself_and_its_curve():
    low, high = EXPECTED.confidence_interval
    for shown in (repr(EXPECTED), EXPECTED._repr_html_()):
        assert f"{low:.3f} to {high:.3f}" in shown
    curve = EXPECTED.likelihood_curve([low, EXPECTED.estimate, high])
    assert curve.cutoff == pytest.approx(stats.chi2.ppf(0.95, 1))
    assert curve.statistic == pytest.approx([curve.cutoff, 0, curve.cutoff])


def test_importing_loads_no_plotting_or_jupyter_package():
    code = "import sys, rsslib as r; r.simulate, r.plan, r.scenarios; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "seaborn", "IPython", "ipywidgets", "papermill"} & set(loaded)


def test_a_null_next_to_zero_is_rejected_with_no_overflow():
    controls = rss.RankedSetSample([1, 1, 2, 1], [1, 1, 2, 2])
    cases = rss.RankedSetSample([2, 2, 0, 0], [1, 1, 2, 2])
    result = rss.auc(controls=controls, cases=cases, method="small-sample")
    assert result.test(1e-308).pvalue == 0
