"""The components of the AUC without a table of pairs. This is tuning; it adds no statistics.

Once both groups are sorted together, a component is a running total of the other's weights.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import Booleans, Floats
from ..._sampling.design import Design, rank_slices, whole_weights

SMALL_GROUP, MANY_SAMPLES = 40, 100  # a count within such a group fits in a byte


def components_by_sorting(
    x: NDArray[Any], controls: Design, y: NDArray[Any], cases: Design, tie_score: float
) -> tuple[Floats, Floats, Floats]:
    """For each row of x and y: v and u as in `components_by_pairs`, and the proportion of ties."""
    pooled = np.concatenate([x, y], axis=1)
    is_small = max(controls.size, cases.size) <= SMALL_GROUP and len(pooled) >= MANY_SAMPLES
    if is_small and _starts_run(np.sort(pooled, axis=1)).all():
        return *_by_counting(x, controls, y, cases), np.zeros(len(pooled))
    order = np.argsort(pooled, axis=1)
    a = np.concatenate([_summable(controls), np.zeros(cases.size, int)]).take(order)
    w = np.concatenate([np.zeros(controls.size, int), _summable(cases)]).take(order)
    order += np.arange(0, pooled.size, pooled.shape[1])[:, None]

    controls_up_to, cases_up_to = a.cumsum(axis=1), w.cumsum(axis=1)
    all_controls, all_cases = controls_up_to[:, -1:], cases_up_to[:, -1:]
    starts_run = _starts_run(pooled.take(order))
    tied = np.zeros(len(pooled))
    if not starts_run.all():
        tied = _tied_proportion((a / all_controls + w / all_cases) / 2, starts_run)
        controls_up_to = _split_ties(controls_up_to, starts_run, tie_score)
        cases_up_to = _split_ties(cases_up_to, starts_run, 1 - tie_score)

    # Putting both back in the rows' own order is quicker than choosing between them first.
    unsorted = np.empty(pooled.shape, np.result_type(controls_up_to, cases_up_to))
    unsorted.reshape(-1)[order] = controls_up_to
    u = unsorted[:, controls.size :] / all_controls
    unsorted.reshape(-1)[order] = cases_up_to
    return (all_cases - unsorted[:, : controls.size]) / all_cases, u, tied


def _by_counting(x: Floats, controls: Design, y: Floats, cases: Design) -> tuple[Floats, Floats]:
    """For many small samples with no ties, comparing every pair is quicker still."""

    def weighted(wins: Booleans, design: Design) -> Floats:
        weights, total = whole_weights(design), np.zeros(wins.shape[1:])
        for rank in rank_slices(design):
            total += weights[rank.start] * wins[rank].view(np.uint8).sum(axis=0, dtype=np.uint8)
        return (total / weights.sum()).T

    wins = np.ascontiguousarray(x.T)[:, None] < np.ascontiguousarray(y.T)
    return weighted(wins.swapaxes(0, 1), cases), weighted(wins, controls)


def _summable(design: Design) -> NDArray[Any]:
    """The weights. Running totals of integers take a quarter of the time."""
    weights = whole_weights(design)
    return weights.astype(np.int64) if weights.min() >= 1 else weights


def own_quantiles(values: NDArray[Any], design: Design) -> Floats:
    """For each value, the weighted proportion of its own row below it, with half the ties."""
    order = np.argsort(values, axis=1)
    totals = _summable(design).take(order).cumsum(axis=1)
    below = _split_ties(totals, _starts_run(np.take_along_axis(values, order, axis=1)), 0.5)
    quantiles = np.empty(values.shape)
    np.put_along_axis(quantiles, order, below / totals[:, -1:], axis=1)
    return quantiles


def _starts_run(ascending: NDArray[Any]) -> Booleans:
    starts = np.ones(ascending.shape, dtype=bool)
    starts[:, 1:] = ascending[:, 1:] != ascending[:, :-1]
    return starts


def _tied_proportion(weights: Floats, starts_run: Booleans) -> Floats:
    """For each row, the weighted proportion of all its pairs of measurements that are equal."""
    starts, (rows, columns) = np.flatnonzero(starts_run), starts_run.shape
    flat = weights.ravel()
    in_run = np.add.reduceat(flat, starts) ** 2 - np.add.reduceat(flat**2, starts)
    return np.bincount(starts // columns, in_run, rows) / (1 - weights[0] @ weights[0])


def _split_ties(totals: Floats, starts_run: Booleans, fraction: float) -> Floats:
    """Give each run of equal values the total before it plus a `fraction` of its own weight."""
    before = np.zeros_like(totals)
    before[:, 1:] = totals[:, :-1]
    starts = np.flatnonzero(starts_run)
    lengths = np.diff(starts, append=totals.size)
    split = (1 - fraction) * before.take(starts) + fraction * totals.take(starts + lengths - 1)
    return np.repeat(split, lengths).reshape(totals.shape)
