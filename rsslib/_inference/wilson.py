"""Wilson's score interval for a proportion, and the test that goes with an interval."""

from collections.abc import Callable

import numpy as np
from scipy.special import gammaincinv, ndtr

from .._checks import Floats

LARGEST_STATISTIC = 40  # its p-value is 0 in floating point
FEW_EVENTS = 3.5  # three or fewer, since an effective count need not be whole


def wilson_interval(
    estimate: Floats, trials: Floats, critical_value: Floats | float
) -> tuple[Floats, Floats]:
    """Every p with (estimate − p)² ≤ critical_value² p (1 − p) / trials."""
    k = critical_value**2 / trials

    def lower_end(p: Floats) -> Floats:  # rearranged so that it is exactly 0 at p = 0
        divisor = p + k / 2 + np.sqrt(k * p * (1 - p) + k**2 / 4)
        return p**2 / np.where(p == 0, 1, divisor)

    return lower_end(estimate), 1 - lower_end(1 - estimate)


def proportion_interval(
    estimate: Floats, trials: Floats, critical_value: Floats | float
) -> tuple[Floats, Floats]:
    """Wilson's interval, with Brown, Cai and DasGupta's modification next to 0 and 1.

    Wilson's limit for one to three events is too far from 0, so a one-sided Poisson one is used.
    """
    low, high = wilson_interval(estimate, trials, critical_value)
    p, n, alpha = np.broadcast_arrays(estimate, trials, 2 * ndtr(-critical_value))

    def poisson_limit(events: Floats) -> Floats:
        limit, is_few = np.ones(events.shape), (events > 0) & (events < FEW_EVENTS)
        limit[is_few] = gammaincinv(events[is_few], alpha[is_few]) / n[is_few]
        return limit

    return np.minimum(low, poisson_limit(n * p)), np.maximum(high, 1 - poisson_limit(n * (1 - p)))


def critical_value_reaching(
    margins: Callable[[Floats], tuple[Floats, Floats]], gap: Floats
) -> Floats:
    """The z at which an interval just reaches a value that lies `gap` below the estimate.

    `margins(z)` says how far the interval reaches below and above the estimate.
    """
    short, enough = np.zeros(gap.shape), np.full(gap.shape, float(LARGEST_STATISTIC))
    for _ in range(60):
        z = (short + enough) / 2
        reaches = np.where(gap > 0, *margins(z)) >= np.abs(gap)
        short, enough = np.where(reaches, short, z), np.where(reaches, z, enough)
    return enough
