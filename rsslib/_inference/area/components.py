"""From measurements to components u and v, the estimate, and the design variance."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import Booleans, Floats
from ..._sampling.design import Design, column_weights, over_ranks
from ..._sampling.sample import RankedSetSample, rank_order, require_one_scale
from ..options import TIE_SCORES, Options
from ..variance import design_variance, rank_means, rank_variances
from .sorting import components_by_sorting


def components_by_pairs(
    x: Floats, a: Floats, y: Floats, w: Floats, tie_score: float
) -> tuple[Floats, Floats]:
    """The definition, for controls x with weights a and cases y with weights w.

    A pair scores φ = 1 if its case is the higher. A control's component is v = Σ w φ, and a
    case's is u = Σ a φ. Batches get the same numbers from one sort, in `sorting`.

    >>> x, y, half = np.array([1, 3]), np.array([3, 4]), np.array([0.5, 0.5])
    >>> components_by_pairs(x, half, y, half, tie_score=0.5)
    (array([1.  , 0.75]), array([0.75, 1.  ]))
    """
    phi = (x[:, None] < y) + tie_score * (x[:, None] == y)
    return phi @ w, a @ phi


@dataclass(frozen=True)
class Group:
    """One group across a batch of samples: a row per sample, with rank 1's columns first."""

    design: Design
    values: NDArray[Any]  # signed so that higher points to disease
    components: Floats  # v for controls, u for cases
    mean: Floats  # the weighted mean of the components, which is the estimate
    rank_means: Floats  # these two have a row per rank
    rank_variances: Floats
    variance: Floats  # this group's part of the design variance
    constant: Booleans  # whether all of a sample's components are equal

    @classmethod
    def of(cls, design: Design, values: NDArray[Any], components: Floats) -> "Group":
        # NumPy is quickest when it sums across long rows, so samples go along the rows here.
        columns = np.ascontiguousarray(components.T)
        lowest, highest = columns.min(axis=0), columns.max(axis=0)
        means, variances = rank_means(columns, design), rank_variances(columns, design)
        mean, constant = np.clip(over_ranks(means, design), lowest, highest), lowest == highest
        variance = np.where(constant, 0, design_variance(means, variances, design))
        return cls(design, values, columns.T, mean, means, variances, variance, constant)

    @property
    def simple_variance(self) -> Floats:
        """What `variance` would be in a simple random sample of the same size."""
        squares = (self.components - self.mean[:, None]) ** 2 @ column_weights(self.design)
        # The weighted mean square falls short of the group's variance by that of its own mean.
        return (squares + self.variance) / self.design.size


@dataclass(frozen=True)
class Batch:
    """Samples that share a pair of designs. A single sample is a batch of one."""

    controls: Group
    cases: Group
    options: Options
    tied: Floats  # the weighted proportion of equal pairs, among both groups together

    @classmethod
    def of(
        cls, x: NDArray[Any], controls: Design, y: NDArray[Any], cases: Design, options: Options
    ) -> "Batch":
        if options.direction == "lower":
            x, y = -x, -y
        v, u, tied = components_by_sorting(x, controls, y, cases, TIE_SCORES[options.ties])
        return cls(Group.of(controls, x, v), Group.of(cases, y, u), options, tied)

    @classmethod
    def of_one(cls, controls: RankedSetSample, cases: RankedSetSample, options: Options) -> "Batch":
        require_one_scale(controls, cases)
        x, y = (sample.values[rank_order(sample)][None] for sample in (controls, cases))
        return cls.of(x, controls.design, y, cases.design, options)

    @property
    def estimate(self) -> Floats:
        return self.placed.mean

    @property
    def variance(self) -> Floats:
        return self.controls.variance + self.cases.variance

    @property
    def published_variance(self) -> Floats:
        """The paper's estimate of the variance, which equals `variance` under balance."""
        groups = (self.controls, self.cases)
        return np.sum([g.rank_variances.mean(axis=0) / g.design.size for g in groups], axis=0)

    @property
    def placed(self) -> Group:
        """The group that is placed among the reference group, and carries the likelihood."""
        return self.cases if self.options.reference == "controls" else self.controls

    @property
    def lacks_likelihood(self) -> Booleans:
        return self.placed.constant | (self.variance == 0)
