"""Studies that keep their random numbers while a slider moves."""

import numpy as np
import pytest
from scipy import stats

import rsslib as rss


def drawn(counts, scenario=None, seed=0, replicates=500, **more):
    scenario = scenario or rss.scenarios.normal(0.8, 0.9)
    designs = {"controls": counts, "cases": counts}
    return scenario.draw_studies(**designs, replicates=replicates, rng=seed, common=True, **more)


@pytest.mark.parametrize("listed", [None, 200])
def test_a_larger_study_holds_the_smaller_one(listed):
    small, large = drawn([4, 12], listed=listed).cases, drawn([25, 30], listed=listed).cases
    assert np.array_equal(small, large[:, np.r_[0:4, 25:37]])
    assert np.unique(large).size == large.size  # nobody is used twice


def test_other_settings_act_on_the_same_numbers():
    usual = drawn([5, 5])
    shifted, perfect = (drawn([5, 5], rss.scenarios.normal(*s)) for s in ((0.9, 0.9), (0.8, 1)))
    assert np.ptp(shifted.cases - usual.cases) < 1e-12  # a shift and no more
    assert 0.8 < np.mean(perfect.cases == usual.cases) < 1  # a few rankings change
    assert not np.isin(drawn([5, 5], seed=1).cases, usual.cases).any()
    assert abs(np.corrcoef(usual.controls[:, 0], usual.cases[:, 0])[0, 1]) < 0.15


def test_the_ranks_have_the_means_of_order_statistics():
    pairs = drawn([40, 40], rss.scenarios.normal(), replicates=2000).controls
    means = pairs.reshape(-1, 2, 40).mean(axis=(0, 2))
    assert means == pytest.approx(np.array([-1, 1]) / np.sqrt(np.pi), abs=0.01)


def test_nothing_is_remembered_that_could_have_changed():
    for start in (0, 10):
        model = stats.rv_histogram(([1], [start, start + 1]))()
        scenario = rss.scenarios.from_distributions(controls=model, cases=model)
        assert np.floor(drawn([2], scenario).cases).max() == start

    def people(shape, rng):
        return rng.random((2, *shape)) + start

    scenario = rss.scenarios.from_functions(controls=people, cases=people)
    for start in (0, 10):
        assert np.floor(drawn([2], scenario).cases).max() == start


@pytest.mark.parametrize("more", [{"seed": None}, {"degenerate": "redraw"}])
def test_what_cannot_be_common_is_refused(more):
    with pytest.raises(ValueError, match="common=True"):
        drawn([2], **more)
