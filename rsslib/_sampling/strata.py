"""Cutting a list into strata by a variable that is known for everyone on it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import Integers
from .design import Design, StratifiedDesign

DEFAULT_STRATA, MOST_STRATA = 4, 100
PLACES_TRIED = 200  # a long list is cut only at about this many places, besides the exact ones


def cut_into_strata(scores: NDArray[Any], count: int) -> Integers:
    """Each person's stratum, from 1 for the lowest scores. Equal scores stay together.

    The strata are as equal in size as the ties allow. There are `count` of them, or one for each
    distinct score if those are fewer.

    >>> cut_into_strata(np.array([9, 1, 1, 1, 1, 5, 7, 8]), 3).tolist()
    [3, 1, 1, 1, 1, 2, 2, 3]
    """
    _, level, tied = np.unique(scores, return_inverse=True, return_counts=True)
    count, below = min(count, tied.size), np.concatenate([[0], tied.cumsum()])
    targets = np.union1d(*(np.linspace(0, scores.size, n + 1) for n in (count, PLACES_TRIED)))
    near = below.searchsorted(targets)
    places = np.unique(
        np.r_[near, (near - 1).clip(0), np.linspace(0, tied.size, count + 1, dtype=int)]
    )
    # Dynamic programming finds the cuts with the least sum of squared sizes.
    sizes = below[places] - below[places][:, None]
    cost = np.where(sizes > 0, sizes**2.0, np.inf)
    least, previous = cost[0], []
    for _ in range(count - 1):
        totals = least[:, None] + cost
        least = totals.min(axis=0)
        previous.append(totals.argmin(axis=0))
    cuts = [places.size - 1]
    for step in reversed(previous):
        cuts.insert(0, step[cuts[0]])
    return 1 + places[cuts].searchsorted(level, side="right")


def strata_design(name: str, design: Design, listed: int) -> StratifiedDesign:
    """For a list of `listed` people with no ties, whose strata are to have the design's counts."""
    if listed >= design.size:
        sizes = np.bincount(cut_into_strata(np.arange(listed), design.set_size))[1:]
        if (sizes >= design.counts).all():
            return StratifiedDesign(design.counts, tuple(sizes.tolist()))
    raise ValueError(
        f"{name}: a list of {listed:,} has about {listed // design.set_size:,} people in each of "
        f"its {design.set_size} strata, which is too few for the counts {list(design.counts)}"
    )
