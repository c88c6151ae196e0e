"""Lesson 13's many studies at once must be what `auc` gives for each."""

from contextlib import suppress

import numpy as np
import pytest

import rsslib as rss
from rsslib.lessons import _broken_studies as broken

from ..quiet import quiet_auc


def test_studies_with_differing_counts_equal_auc_one_by_one():
    rng = np.random.default_rng(0)
    studies = broken.mixed_sets(0.8, 0.9, 0.4, rss.Design.balanced(3, 15), 80, rng)
    studies, results = studies.without(rng.random(studies.values.shape) < 0.1), []
    for values, ranks, is_case in zip(*studies, strict=True):
        groups = [(ranks > 0) & (is_case == wanted) for wanted in (False, True)]
        with suppress(ValueError):
            x, y = (rss.RankedSetSample(values[group], ranks[group]) for group in groups)
            if x.design.set_size == y.design.set_size == 3:
                results.append(quiet_auc(x, y))
    assert len(results) < 80 and {result.method for result in results} == {"el", "small-sample"}
    estimates, covered = broken.analyse(studies, 0.8)
    assert estimates == pytest.approx([result.estimate for result in results])
    assert covered.tolist() == [result.test(0.8).pvalue >= 0.05 for result in results]


def test_whole_sets_vary_as_a_simple_sample_does():
    scenario, rng = broken.equal_normals(0.8, 1), np.random.default_rng(0)
    studies = broken.shared_sets(scenario, rss.Design.balanced(4, 5), 4, 5000, rng)
    assert studies.values[:, :20].mean(axis=1).var() == pytest.approx(1 / 20, rel=0.06)
    assert (np.diff(studies.values.reshape(-1, 4)) > 0).all()
