"""The small-sample interval for a study's AUC: the score interval, fitted to its designs.

docs/small-sample.md has its reasons and coverage.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._checks import Booleans, Floats
from ..._sampling.design import Design, column_weights, stratum_weights, unit_weights
from ..weighted import ROUNDING, effective_size
from ..wilson import critical_value_reaching, proportion_interval
from .components import Batch, Group
from .fit import Fit
from .overlap import rank_probabilities_at_overlap, ranking_quality
from .score_interval import ScoreInterval, VariancePart


class GroupSummary(NamedTuple):
    """What the interval needs of one group. Each array has an entry for each sample."""

    design: Design
    variance: Floats  # this group's part of V
    rank_variances: Floats  # of its components, a row per rank
    at_lowest: Floats  # these two are as in `VariancePart`
    at_highest: Floats
    hidden: Floats | float = 0  # variance that the ranks are likely to have missed


def _pseudo_observation(
    design: Design, at_overlap: Floats, quality: Floats | float
) -> tuple[Floats, Floats, Floats]:
    """E(w), E(w²) and E(excess²) for its weight w, which is that of a random rank.

    The rank is drawn from where the groups overlap, the more surely the better the ranking.
    """
    sizes, w = stratum_weights(design)[:, None], unit_weights(design)[:, None]
    chance = sizes * (at_overlap / sizes) ** (2 * quality**2)
    chance /= chance.sum(axis=0)
    excess = np.maximum(w - 2 / design.size, 0)  # 0 but in a very thin rank
    mean = w[0] + (chance * (w - w[0])).sum(axis=0)  # exact when the weights are equal
    return mean, (chance * w**2).sum(axis=0), (chance * excess**2).sum(axis=0)


def _variance_of_variance(group: GroupSummary) -> Floats:
    """Satterthwaite's sum, which is half the variance of this group's estimated variance."""
    counts = np.array(group.design.counts)[:, None]
    parts = stratum_weights(group.design)[:, None] ** 2 * group.rank_variances / counts
    # Lone measurements have one variance between them, that of their whole group.
    is_lone = counts[:, 0] == 1
    of_lone = parts[is_lone].sum(axis=0) ** 2 / (group.design.size - 1)
    return (parts[~is_lone] ** 2 / (counts[~is_lone] - 1)).sum(axis=0) + of_lone


class SmallSampleInterval(ScoreInterval):
    """From summaries of the controls and of the cases. A binary marker gets Newcombe's interval."""

    def __init__(
        self,
        estimate: Floats,
        groups: Sequence[GroupSummary],
        quality: Floats | float,
        ties_count_half: bool = True,
    ) -> None:
        x, y = self._groups = groups
        at_overlap = rank_probabilities_at_overlap(estimate, quality, x.design, y.design)
        parts = [
            VariancePart(
                group.variance + group.hidden,
                _variance_of_variance(group),
                *_pseudo_observation(group.design, chances, quality),
                group.at_lowest,
                group.at_highest,
            )
            for group, chances in zip(groups, at_overlap, strict=True)
        ]
        at_ends = np.array([group.at_lowest + group.at_highest for group in groups])
        super().__init__(estimate, parts, ties_count_half)
        self.is_binary: Booleans = self.has_ends & np.all(at_ends > 1 - ROUNDING, axis=0)

    def interval(self, z: Floats | float) -> tuple[Floats, Floats]:
        low, high = super().interval(z)
        if self.is_binary.any():
            below, above = self._binary_margins(z)
            low = np.where(self.is_binary, np.maximum(self.estimate - below, 0), low)
            high = np.where(self.is_binary, np.minimum(self.estimate + above, 1), high)
        return low, high

    def signed_root(self, null: float | Floats) -> Floats:
        root, gap = super().signed_root(null), self.estimate - null
        if not self.is_binary.any():
            return root
        reaching = critical_value_reaching(self._binary_margins, gap)
        return np.where(self.is_binary, np.sign(gap) * reaching, root)

    @cached_property
    def _rates(self) -> list[tuple[Floats, Floats]]:
        """A binary marker's specificity and sensitivity, each with its effective sample size."""
        x, y = self._groups
        rates = (x, x.at_lowest), (y, y.at_highest)
        return [(rate, effective_size(rate, 4 * g.variance, g.design)) for g, rate in rates]

    def _binary_margins(self, z: Floats | float) -> tuple[Floats, Floats]:
        """With two values the AUC is (1 + J)/2, so these are half the margins of Youden's J."""
        margins = [np.array(proportion_interval(p, size, z)) - p for p, size in self._rates]
        below, above = np.hypot(*margins) / 2
        return below, above


def _hidden_variance(group: Group) -> Floats:
    """A pseudo-observation for each gap between two ranks' means that their variances leave open.

    Neighbouring ranks overlap, so such a gap means that the people who lie across it were missed.
    """
    # A lone measurement has its whole group's variance, which allows for any gap already.
    w = (unit_weights(group.design) * (np.array(group.design.counts) > 1))[:, None]
    variances = group.rank_variances
    unexplained = np.diff(group.rank_means, axis=0) ** 2 - variances[1:] - variances[:-1]
    return (w[1:] * w[:-1] * unexplained.clip(0)).sum(axis=0)


def _summaries(batch: Batch) -> list[GroupSummary]:
    groups, at_ends = (batch.controls, batch.cases), np.zeros((2, 2, batch.tied.size))
    if batch.tied.any():
        lowest = np.minimum(*(g.values.min(axis=1) for g in groups))[:, None]
        highest = np.maximum(*(g.values.max(axis=1) for g in groups))[:, None]
        for g, own in zip(groups, at_ends, strict=True):
            ends = [(g.values == end) @ column_weights(g.design) for end in (lowest, highest)]
            own[:] = np.where(batch.tied > 0, np.minimum(ends, 1), 0)
    return [
        GroupSummary(g.design, g.variance, g.rank_variances, low, high, _hidden_variance(g))
        for g, (low, high) in zip(groups, at_ends, strict=True)
    ]


class SmallSampleFit(Fit):
    def __init__(self, batch: Batch) -> None:
        super().__init__(batch, batch.estimate, batch.variance)
        self.quality, is_half = ranking_quality(batch), batch.options.ties == "half"
        self._score = SmallSampleInterval(batch.estimate, _summaries(batch), self.quality, is_half)
        self.is_binary = self._score.is_binary

    def _interval(self, z: float) -> tuple[Floats, Floats]:
        return self._score.interval(z)

    def signed_root(self, null: float | Floats) -> Floats:
        return self._score.signed_root(null)
