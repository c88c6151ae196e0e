"""The weighted mean of one component per measurement, and its design variance.

Every estimate in rsslib is, to first order, such a mean or a sum of two. So a new question needs
a component and an interval, and no new variance. `components` has a row per measurement, rank 1's
first, and a column per sample.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats
from .._sampling.design import Design, column_weights, rank_slices


def weighted_mean(components: NDArray[Any], design: Design) -> Floats:
    """Σ w c, with w = 1/(set size × count): the mean of the ranks' means."""
    return np.mean([components[rank].mean(axis=0) for rank in rank_slices(design)], axis=0)


def rank_variances(components: Floats, design: Design) -> Floats:
    """The sample variance s² within each rank, a row per rank."""
    by_rank = [components[rank] for rank in rank_slices(design)]
    lone = _lone_variances(components, design) if 1 in design.counts else None
    return np.array([exact_variance(s) if len(s) > 1 else lone for s in by_rank])


def _lone_variances(components: Floats, design: Design) -> Floats:
    """A rank with one measurement shows no variance, so it takes the whole group's.

    That includes the differences between the ranks, which errs on the cautious side.
    """
    w, shifted = column_weights(design)[:, None], components - components[0]
    return (w * (shifted - weighted_mean(shifted, design)) ** 2).sum(axis=0) / (1 - (w**2).sum())


def design_variance(variances: Floats, design: Design) -> Floats:
    """V = Σ s² / (set size² × count), from the ranks' `variances`."""
    return (variances / np.array(design.counts)[:, None]).sum(axis=0) / design.set_size**2


def exact_variance(columns: Floats) -> Floats:
    """Each column's sample variance. The shift makes that of equal numbers exactly 0."""
    return (columns - columns[0]).var(axis=0, ddof=1)
