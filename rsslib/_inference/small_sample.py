"""The small-sample interval for the AUC. docs/small-sample.md has its reasons and coverage."""

import numpy as np
from scipy.special import bdtr

from .._checks import Floats
from .._sampling.design import Design, column_ranks, column_weights
from .components import Batch
from .fit import Fit
from .sorting import own_quantiles
from .wilson import wilson_interval

# Chosen by simulation, and then tried on other markers and designs. They play no part in untied,
# balanced groups of equal size.
UNEVENNESS = 8
UNSEEN = 0.01  # of both groups' variance is added to each, as a small one may hide its own
PER_TIE = 2  # how quickly that share, and the imagined measurement, grow with ties
TINY = 1e-30  # settles 0/0 when no value varies


def ranking_quality(batch: Batch) -> Floats:
    """1 if the ranks rise perfectly towards disease, −1 if they fall, and 0 if they are blind.

    Under perfect ranking, rank i of m lies on average at its own group's quantile i / (m + 1).
    This is the slope of the measurements' quantiles on that. Ties shrink it as much as they
    shrink the quantiles' variance from 1/12, so that is undone.
    """
    groups = [group for group in (batch.controls, batch.cases) if group.design.set_size > 1]
    if all(group.design.is_balanced for group in groups):
        return np.ones(batch.estimate.size)  # it would make no difference
    products, squares = np.zeros((2, batch.estimate.size))
    for group in groups:
        expected = column_ranks(group.design) / (group.design.set_size + 1)
        expected -= expected.mean()
        quantiles = own_quantiles(group.values, group.design) - 0.5
        products += quantiles @ expected
        squares += expected @ expected * 12 * (quantiles**2 @ column_weights(group.design))
    return np.clip(products / np.maximum(squares, TINY), -1, 1).round(9)


def rank_probabilities_at_overlap(
    auc: Floats | float, quality: Floats | float, *designs: Design
) -> list[Floats]:
    """For controls and for cases: the chance of each rank (a row each) where the groups meet.

    They meet at about the controls' quantile δ and the cases' quantile 1 − δ. Under perfect
    ranking, the number of a set's other units that lie below that point is binomial.
    """
    q = np.atleast_1d(np.where(quality >= 0, auc, 1 - auc))
    return [
        np.diff(bdtr(np.arange(d.set_size)[:, None], d.set_size - 1, p), axis=0, prepend=0).clip(0)
        for d, p in zip(designs, (q, 1 - q), strict=True)
    ]


def _imagined_rank(
    estimate: Floats,
    controls: Design,
    cases: Design,
    quality: Floats | float,
    within: tuple[Floats | float, Floats | float],
    tied: Floats | float,
) -> Floats:
    """The chance that the imagined measurement is of each rank: a row each, the controls' first.

    Its group is drawn in proportion to `within`, each group's mean of s² over its ranks. Its rank
    is drawn from where the groups meet, the more surely the better the ranking.
    """
    meeting = rank_probabilities_at_overlap(estimate, quality, controls, cases)
    by_rank = [chance ** (2 * quality**2) for chance in meeting]
    unseen = (UNSEEN + PER_TIE * tied) * (within[0] + within[1]) + TINY
    chance = np.concatenate(
        [(s2 + unseen) * p / p.sum(axis=0) for s2, p in zip(within, by_rank, strict=True)]
    )
    return chance / chance.sum(axis=0)


def effective_trials(
    estimate: Floats,
    variance: Floats,
    controls: Design,
    cases: Design,
    quality: Floats | float = 1,
    within: tuple[Floats | float, Floats | float] = (1, 1),
    tied: Floats | float = 0,
) -> Floats:
    """The number of coin tosses whose share of heads is as precise as the estimate.

    That is δ̂(1 − δ̂) / V, which is 0/0 at separation and wild near it. So both terms take in
    one imagined measurement of weight w, placed at a uniform depth T in the other group:
    E[wT] = E[w]/2 above and E[(wT)²] = E[w²]/3 below. Equal values show no variance though the
    next may differ, so the last grows with `tied`, the share of tied pairs. If w is uneven or
    large, V rests on a few heavy measurements, and two more terms allow for that.
    """
    chance = _imagined_rank(estimate, controls, cases, quality, within, tied)
    ranks = [(design, count) for design in (controls, cases) for count in design.counts]
    w = np.array([[1 / (design.set_size * count)] for design, count in ranks])
    excess = (w - [[2 / design.size] for design, _ in ranks]).clip(0)  # 0 but in a very thin rank
    mean_w = w[0] + (chance * (w - w[0])).sum(axis=0)  # exact when the weights are equal
    var_w = (chance * (w - mean_w) ** 2).sum(axis=0)
    heavy = UNEVENNESS * (var_w + (chance * excess**2).sum(axis=0))
    binomial_variance = estimate * (1 - estimate)
    added = (1 + PER_TIE * tied**2) * (mean_w**2 + var_w) / 3 + binomial_variance * heavy
    trials = (binomial_variance + mean_w / 2) / (variance + added)
    return trials.reshape(np.broadcast(estimate, variance).shape)


class SmallSampleFit(Fit):
    """Wilson's interval for a proportion, with the trials counted from the design."""

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch, batch.estimate, batch.variance)
        x, y = batch.controls, batch.cases
        within = x.rank_variances.mean(axis=0), y.rank_variances.mean(axis=0)
        self.quality = ranking_quality(batch)
        # Unless a tie counts a half, leaving one can change a pair's score by twice as much.
        tied = batch.tied * (1 if batch.options.ties == "half" else 2)
        self._trials = effective_trials(
            batch.estimate, batch.variance, x.design, y.design, self.quality, within, tied
        )

    def _interval(self, z: float) -> tuple[Floats, Floats]:
        return wilson_interval(self.estimate, self._trials, z)

    def signed_root(self, null: float | Floats) -> Floats:
        gap = self.estimate - null
        with np.errstate(divide="ignore", invalid="ignore"):  # a null of 0 or 1 has no variance
            return np.where(gap == 0, 0, gap * np.sqrt(self._trials) / np.sqrt(null * (1 - null)))
