"""The AUC within each level of a covariate, for a batch of samples.

A level is a domain of the whole design. Everyone keeps their weight and their rank, and those of
other levels have a component of 0, so the variance is the usual one. Arrays of people have a row
per measurement, rank 1's first, and a column per sample. Arrays of levels have a row per level.
docs/subgroups.md has the formulas and the coverage.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import Booleans, Floats, Integers
from ..._sampling.design import Design, column_ranks, column_weights, recounted
from ..area.score_interval import ScoreInterval, VariancePart
from ..options import TIE_SCORES, Options
from ..variance import design_variance, rank_means, rank_variances
from ..weighted import ROUNDING, Estimates
from ..wilson import proportion_interval

DECIMALS = 12  # components are rounded, so that equal ones stay equal after a subtraction


def ratio(top: Floats, bottom: Floats) -> Floats:
    """0 for a level with nobody in it."""
    return top / np.where(bottom > 0, bottom, np.inf)


class Members:
    """One group's people, each with a level from 0. Those with no level have `count`.

    `waves` marks the people of each wave of a batch of one. The analyst allocated those, so each
    is a design of its own, with weights from its own counts.
    """

    def __init__(
        self, design: Design, levels: Integers, count: int, waves: Sequence[Booleans] = ()
    ) -> None:
        self.design, self.levels, self.count = design, levels, count
        self.cells = levels * levels.shape[1] + np.arange(levels.shape[1])
        self._waves: list[tuple[Booleans | slice, Design]] = [
            (wave, recounted(design, np.bincount(column_ranks(design)[wave])[1:].tolist()))
            for wave in waves
        ] or [(slice(None), design)]
        self.design_weights = np.zeros((design.size, 1))
        for people, own in self._waves:
            self.design_weights[people, 0] = column_weights(own) * (own.size / design.size)
        self.sizes = self.totals(np.ones(levels.shape)).astype(np.intp)
        self.proportions = self.totals(self.design_weights)
        # These sum to 1 in each level.
        self.weights = ratio(self.design_weights, self.of_own_level(self.proportions))

    def totals(self, figures: NDArray[Any]) -> Floats:
        """The sum of a figure of each person, in each level."""
        samples, each = self.levels.shape[1], np.broadcast_to(figures, self.levels.shape)
        sums = np.bincount(self.cells.ravel(), each.ravel(), (self.count + 1) * samples)
        return sums.reshape(-1, samples)[:-1].astype(np.float64)

    def of_own_level(self, figures: NDArray[Any]) -> NDArray[Any]:
        """A figure of each level, for each person. It is 0 for those with no level."""
        return np.vstack([figures, np.zeros_like(figures[:1])]).take(self.cells)

    def means(self, figures: NDArray[Any]) -> Floats:
        return self.totals(self.weights * figures)

    def deviations(self, figures: NDArray[Any]) -> Floats:
        """Each person's component of their own level's mean: I (figure − mean) / P."""
        gaps = (figures - self.of_own_level(self.means(figures))).round(DECIMALS)
        return ratio(gaps, self.of_own_level(self.proportions))

    def variance(self, components: Floats) -> Floats:
        """The design variance of their weighted total. Waves have only their list in common."""
        within, means = np.zeros(components.shape[1]), np.zeros((self.design.set_size, 1))
        for people, design in self._waves:
            own = components[people] * (design.size / self.design.size)
            within += design_variance(0 * means, rank_variances(own, design), design)
            means = means + rank_means(own - own[0], design)
        return within + self.design._extra_variance(means)

    def variances(self, deviations: Floats) -> Floats:
        """Of each level's mean."""
        within = (deviations * (self.levels == level) for level in range(self.count))
        return np.array([self.variance(components) for components in within])

    def variance_of_difference(self, deviations: Floats, first: int, second: int) -> Floats:
        signs = (self.levels == first).astype(np.float64) - (self.levels == second)
        return self.variance(signs * deviations)

    def proportions_with(self, hits: Booleans, z: float) -> Estimates:
        """In each level, with Wilson's interval. The terms in e keep 0 and 1 from giving 0/0."""
        proportion = self.means(hits).round(DECIMALS)
        variance = self.variances(self.deviations(hits))
        e = np.maximum(ratio(self.totals(self.weights**3), self.totals(self.weights**2)), ROUNDING)
        trials = (proportion * (1 - proportion) + e) / (variance + e**2)
        return Estimates(proportion, variance, *proportion_interval(proportion, trials, z))


def variance_part(variance: Floats, powers: list[Floats]) -> VariancePart:
    """For people whose weights sum to 1. `powers` holds Σw², Σw³ and Σw⁴."""
    squares, cubes, fourths = (np.maximum(total, ROUNDING**2) for total in powers)
    # Deviations from a level's own mean are too small, by the factor that n − 1 makes up for.
    variance = variance / np.maximum(1 - squares, 1 / 2)
    degrees_of_freedom = np.maximum(squares**2 / fourths - 1, 1)
    # The terms for tied ends are left out, since in a small level they cost coverage.
    unused = np.zeros((3, *variance.shape))
    return VariancePart(variance, variance**2 / degrees_of_freedom, squares, cubes, *unused)


def places_of(values: NDArray[Any]) -> Integers:
    """Each value's place among the distinct ones, from 0."""
    return np.unique(values, return_inverse=True)[1].reshape(values.shape)


def pooled_places(x: NDArray[Any], y: NDArray[Any], direction: str) -> Integers:
    """Of the controls and then the cases, counted towards disease."""
    places = places_of(np.concatenate([x, y]))
    return places if direction == "higher" else places.max() - places


class Pairs:
    """Every pair of a control and a case in the same cell. Arrays have the controls first."""

    def __init__(self, cells: Integers, places: Integers, controls: int, tie_score: float) -> None:
        # One sort serves all the cells, once each lies wholly above the one before.
        span, self._controls, self._tie_score = places.max() + 1, controls, tie_score
        keys, own = np.unique(cells * span + places, return_inverse=True)
        starts_cell = np.diff(keys // span, prepend=-1) > 0
        edges, cell = np.flatnonzero(np.r_[starts_cell, True]), starts_cell.cumsum() - 1
        self._own, self._count = own.reshape(cells.shape), keys.size
        self._first, self._beyond = edges[cell][self._own], edges[cell + 1][self._own]

    def totals(self, weights: Floats) -> Floats:
        """For each person, the sum of φ × weight over the other group's people in their cell."""
        x, y, tie = slice(self._controls), slice(self._controls, None), self._tie_score
        of_x, of_y = (
            np.bincount(self._own[group].ravel(), weights[group].ravel(), self._count)
            for group in (x, y)
        )
        x_below, y_below = (np.r_[0, mass.cumsum()] for mass in (of_x, of_y))
        v = y_below[self._beyond[x]] - (y_below[1:] - tie * of_y)[self._own[x]]
        u = (x_below[:-1] + tie * of_x)[self._own[y]] - x_below[self._first[y]]
        return np.concatenate([v, u])


class Domains:
    """Controls `x` and cases `y`, compared only with those of the same level."""

    def __init__(
        self, x: NDArray[Any], controls: Members, y: NDArray[Any], cases: Members, options: Options
    ) -> None:
        self.controls, self.cases = controls, cases
        cells = np.concatenate([controls.cells, cases.cells])
        places = pooled_places(x, y, options.direction)
        pairs = Pairs(cells, places, len(x), TIE_SCORES[options.ties])
        totals = pairs.totals(np.concatenate([controls.weights, cases.weights]))
        self.v, self.u = np.split(totals.round(DECIMALS).clip(0, 1), [len(x)])
        self.estimate = cases.means(self.u).round(DECIMALS)

    def deviations(self) -> list[tuple[Members, Floats]]:
        """The controls and the cases, each with their components of their own level's AUC."""
        x, y = self.controls, self.cases
        return [(x, x.deviations(self.v)), (y, y.deviations(self.u))]

    def each(self) -> tuple[Floats, list[VariancePart]]:
        """The variance of each level's AUC, and the two groups' parts in its interval."""
        variances, parts = [], []
        for group, deviations in self.deviations():
            variances.append(group.variances(deviations))
            powers = [group.totals(group.weights**power) for power in (2, 3, 4)]
            parts.append(variance_part(variances[-1], powers))
        return variances[0] + variances[1], parts

    def score_interval(self, parts: list[VariancePart], levels: Integers) -> ScoreInterval:
        """With a row for each of `levels`."""
        chosen = [VariancePart(*(figure[levels] for figure in part)) for part in parts]
        return ScoreInterval(self.estimate[levels], chosen)
