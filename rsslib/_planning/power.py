"""A design's power, found by running the test itself on a fixed set of simulated studies.

No formula is good enough where plans are made, in small studies with a high AUC: the standard
error moves with the estimate, the likelihood is skewed, and some samples have no interval.
"""

from functools import lru_cache
from math import ceil, sqrt

import numpy as np
from scipy.special import ndtr

from .._checks import Floats
from .._inference.options import Options, critical_value
from .._inference.studies import Studies
from .._sampling.design import Design
from .assumptions import Guess
from .conditions import Conditions
from .rank_variances import SortedPopulation

FIRST_LOOK, STUDIES = 400, 10_000
# A study is simulated in full until its smaller group has this many, and this many that overlap.
ENOUGH, ENOUGH_OVERLAP, MAX_SIMULATED = 150, 15, 2000


@lru_cache(maxsize=64)  # a search and the plan that it ends in ask for the same
def power(guess: Guess, controls: Design, cases: Design, conditions: Conditions) -> float:
    """The chance that the two-sided test rejects the null.

    A large study is simulated in miniature, with the null as many standard errors away. What that
    differs by from the normal approximation fades in proportion to the standard error.
    """
    auc = guess.scenario.auc
    enough = max(ENOUGH, ENOUGH_OVERLAP / min(auc, 1 - auc))
    fraction = min(
        enough / min(controls.size, cases.size), MAX_SIMULATED / (controls.size + cases.size)
    )
    small = _scaled_down(controls, fraction), _scaled_down(cases, fraction)
    error, small_error = (sqrt(guess.variance(*pair)) for pair in ((controls, cases), small))
    distance, z = (auc - conditions.null) / error, critical_value(conditions.confidence_level)
    null = float(np.clip(auc - distance * small_error, 0, 1))
    simulated = _rejected(guess, *small, conditions, null, FIRST_LOOK)
    if simulated < 1:
        # A miniature's own noise fades too, so it needs fewer studies.
        studies = ceil(STUDIES * np.clip(fraction, 0.25, 1))
        simulated = _rejected(guess, *small, conditions, null, studies)
    normal = ndtr(distance - z) + ndtr(-distance - z)
    return float(np.clip(normal + (simulated - normal) * error / small_error, 0, 1))


def _scaled_down(design: Design, fraction: float) -> Design:
    return Design(min(count, max(3, ceil(fraction * count))) for count in design.counts)


def _rejected(
    guess: Guess, controls: Design, cases: Design, conditions: Conditions, null: float, studies: int
) -> float:
    """The proportion of studies that reject. One with no interval does not."""
    x = _studies(guess.overlap.controls, controls, studies, seed=0)
    y = _studies(guess.overlap.cases, cases, studies, seed=1)
    options = Options(
        direction=guess.scenario.direction, confidence_level=conditions.confidence_level
    )
    low, high = Studies._of(x, y, controls, cases, options).interval(conditions.method)
    return float(np.mean((null < low) | (high < null)))


def _studies(population: SortedPopulation, design: Design, studies: int, seed: int) -> Floats:
    """A row per study. Each column is a shuffle of its rank's quantiles: a Latin hypercube.

    That halves the variance. One more measurement leaves the other columns as they were, so
    neighbouring designs have the same luck.
    """
    levels = (np.arange(studies) + 0.5) / studies
    columns = np.empty((design.size, studies))
    blocks = np.split(columns, np.cumsum(design.counts)[:-1])
    for rank, mass in enumerate(population.by_rank(design.set_size)):
        blocks[rank][:] = population.values[mass.cumsum().searchsorted(levels)]
        np.random.default_rng([seed, rank]).permuted(blocks[rank], axis=1, out=blocks[rank])
    return columns.T
