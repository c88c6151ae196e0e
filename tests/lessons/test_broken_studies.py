"""Lesson 13's many studies at once must be what `auc` gives for each."""

from contextlib import suppress

import numpy as np
import pytest
from matplotlib.figure import Figure

import rsslib as rss
from rsslib.lessons import _broken_studies as broken
from rsslib.lessons.departures import plot_studies

from ..quiet import quiet_auc


def test_studies_with_differing_counts_equal_auc_one_by_one():
    rng, ranks, results = np.random.default_rng(0), np.tile([1, 2, 3], 6), []
    values = rng.normal(size=(2, 80, 18)) + ranks + [[[0]], [[1.5]]]
    values[rng.random(values.shape) < 0.45] = np.nan
    for groups in zip(*values, strict=True):
        with suppress(ValueError):
            x, y = (rss.RankedSetSample(g[~np.isnan(g)], ranks[~np.isnan(g)]) for g in groups)
            if x.design.set_size == y.design.set_size == 3:
                results.append(quiet_auc(x, y, "auto"))
    assert len(results) < 80 and {result.method for result in results} == {"el", "small-sample"}
    estimates, covered = broken.analyse(broken.from_arrays(*values, ranks), 0.8)
    assert estimates == pytest.approx([result.estimate for result in results])
    assert covered.tolist() == [result.test(0.8).pvalue >= 0.05 for result in results]


def test_the_figure_reports_what_auc_gives_and_counts_the_studies_left_out():
    rng, ranks = np.random.default_rng(0), np.tile([1, 2], 10)
    x, y = rng.normal(size=(2, 12, 20)) + ranks + [[[0]], [[1]]]
    y[:, :3], x[0, ranks == 2] = np.nan, np.nan
    figure = Figure()
    plot_studies(figure, {"Ranked": (x, y, ranks)}, truth=0.6)
    results = [
        quiet_auc(rss.RankedSetSample(a, ranks), rss.RankedSetSample(b[3:], ranks[3:]), "auto")
        for a, b in zip(x[1:], y[1:], strict=True)
    ]
    estimates = np.array([result.estimate for result in results])
    covered = np.mean([result.test(0.6).pvalue >= 0.05 for result in results])
    assert [text.get_text() for ax in figure.axes for text in ax.texts] == [
        f"bias {estimates.mean() - 0.6:+.3f}\nsd {estimates.std():.3f}",
        f"{covered:.3f}",
    ]
    assert "(1 with an empty" in figure.axes[0].get_yticklabels()[0].get_text()


@pytest.mark.parametrize(
    ("x", "y", "ranks", "cause"),
    [
        ([1, 2], [3, 4], 1, "a row per study"),
        ([[1, 2]], [[3, 4, 5]], 1, "one shape"),
        ([[1, 2]], [[3, 4]], [0, 1], "from 1"),
        ([[1, 2]], [[3, 4]], [1, 2, 3], "each of 2 columns"),
        ([[1, np.nan]], [[3, np.nan]], [1, 2], "rank 2"),
        ([[1, 2]], [[np.nan, 4]], [1, 2], "no measurement"),
    ],
)
def test_arrays_that_are_not_studies_are_refused(x, y, ranks, cause):
    with pytest.raises(ValueError, match=cause):
        plot_studies(Figure(), {"Mine": (x, y, ranks)}, truth=0.8)
