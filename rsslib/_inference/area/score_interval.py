"""A score interval for an AUC, from each group's part of its variance.

It is like Wilson's for a proportion: each part is rescaled to the hypothesised AUC, as a binomial
variance would be. docs/small-sample.md has its reasons and coverage.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from ..._checks import Floats
from ..weighted import ROUNDING
from ..wilson import wilson_interval

THIN_RANK = 16  # chosen by simulation. It plays no part unless a rank has very few measurements
SMALLEST_TAIL, LARGEST_T = 1e-300, 1e8  # these keep extreme levels within floating point


class VariancePart(NamedTuple):
    """What the interval needs of one group. Each array has an entry for each estimate."""

    variance: Floats
    satterthwaite: Floats  # half the variance of that estimated variance
    # E(w), E(w²) and E(excess²) for the weight w of a pseudo-observation.
    weight: Floats
    squared_weight: Floats
    squared_excess: Floats
    # The proportions of the group that have the lowest and the highest value of either group.
    # Both are 0 in an untied sample.
    at_lowest: Floats
    at_highest: Floats


class VarianceFunction(NamedTuple):
    """A variance, were the AUC δ: (δ − lowest)(highest − δ) / trials."""

    trials: Floats
    lowest: Floats
    highest: Floats

    def at(self, auc: Floats | float) -> Floats:
        return np.maximum((auc - self.lowest) * (self.highest - auc), 0) / self.trials

    def plus(self, other: "VarianceFunction") -> "VarianceFunction":
        """The sum of two parabolas is a third."""
        precision = 1 / self.trials + 1 / other.trials
        middle = sum((f.lowest + f.highest) / f.trials for f in (self, other)) / precision / 2
        product = sum(f.lowest * f.highest / f.trials for f in (self, other)) / precision
        reach = np.sqrt(middle**2 - product)
        return VarianceFunction(1 / precision, middle - reach, middle + reach)

    def interval(self, estimate: Floats, critical_value: Floats) -> Floats:
        """Wilson's, on the range from `lowest` to `highest`."""
        width = self.highest - self.lowest
        proportion = np.clip((estimate - self.lowest) / width, 0, 1)
        ends = wilson_interval(proportion, self.trials, critical_value)
        return self.lowest + width * np.array(ends)


class ScoreInterval:
    """The interval and its test, which use Student's t."""

    def __init__(
        self, estimate: Floats, parts: Sequence[VariancePart], ties_count_half: bool = True
    ) -> None:
        self.estimate = estimate
        x, y = parts
        # Not if all the values are equal.
        self.has_ends = (x.at_lowest + x.at_highest < 1 + ROUNDING) & ties_count_half

        # A tie at an end of the scale keeps the other group's components from reaching 0 or 1.
        groups = (x, y, y.at_highest, y.at_lowest), (y, x, x.at_lowest, x.at_highest)
        self._functions, total = [], np.zeros_like(estimate)
        for own, other, below, above in groups:
            lowest = np.where(self.has_ends, below / 2, 0)
            highest = np.where(self.has_ends, 1 - above / 2, 1)
            binomial = np.maximum((estimate - lowest) * (highest - estimate), 0)
            # 1 for untied groups of equal weight, which have one pseudo-observation between them.
            likeness = np.minimum(other.weight / own.weight, 1) * np.maximum(1 - below - above, 0)
            added = own.squared_weight * (1 / 2 - likeness / 3)
            added += THIN_RANK * binomial * own.squared_excess
            # With the floor, separated groups of n get Wilson's interval for n trials.
            variance = np.maximum(own.variance + added, own.squared_weight / 4)
            trials = (binomial + own.weight / 2) / variance
            self._functions.append(VarianceFunction(trials, lowest, highest))
            total = total + variance
        satterthwaite = np.maximum(x.satterthwaite + y.satterthwaite, ROUNDING * total**2)
        self._degrees_of_freedom = total**2 / satterthwaite

    def interval(self, z: Floats | float) -> tuple[Floats, Floats]:
        tail = np.maximum(ndtr(-z), SMALLEST_TAIL)
        t = np.minimum(-stdtrit(self._degrees_of_freedom, tail), LARGEST_T)
        # Beyond the range of one group's function, the other's alone is the variance.
        x, y = self._functions
        ends = np.array([function.interval(self.estimate, t) for function in (x, y, x.plus(y))])
        low, high = ends[:, 0].min(axis=0), ends[:, 1].max(axis=0)
        return np.clip(low, 0, self.estimate), np.clip(high, self.estimate, 1)

    def margins(self, z: Floats | float) -> tuple[Floats, Floats]:
        """How far that interval reaches below and above the estimate."""
        low, high = self.interval(z)
        return self.estimate - low, high - self.estimate

    def signed_root(self, null: float | Floats) -> Floats:
        gap, (x, y) = self.estimate - null, self._functions
        with np.errstate(divide="ignore", invalid="ignore"):  # a null of 0 or 1 has no variance
            root = np.where(gap == 0, 0, np.abs(gap) / np.sqrt(x.at(null) + y.at(null)))
        return np.sign(gap) * _as_normal(root, self._degrees_of_freedom)


def _as_normal(t: Floats, degrees_of_freedom: Floats) -> Floats:
    """The normal deviate with the tail area of Student's `t`."""
    tail = stdtr(degrees_of_freedom, -t)
    with np.errstate(over="ignore"):  # a null next to 0 gives infinity, as 0 itself does
        ratio = t**2 / degrees_of_freedom
    far_out = np.sqrt(degrees_of_freedom * np.log1p(ratio))  # Wallace's bound
    return np.where(tail > SMALLEST_TAIL, -ndtri(tail), far_out)
