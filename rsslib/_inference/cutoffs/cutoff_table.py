"""Counts, sensitivity and specificity at every cut-off at once, from running totals."""

from typing import Any, NamedTuple

import numpy as np

from ..._checks import Integers
from ..._sampling.design import Design, over_ranks, rank_slices
from ..variance import design_variance
from ..weighted import Estimates, effective_size, typical_weight
from ..wilson import proportion_interval
from .point import accuracy_measures
from .roc import ROCCurve


class CutoffTable(NamedTuple):
    """An entry for each point of a curve but the first, so from the fewest positives up."""

    true_positives: Integers
    true_negatives: Integers
    sensitivity: Estimates
    specificity: Estimates


def cutoff_table(roc: ROCCurve) -> CutoffTable:
    """It equals `ROCCurve.at` at each cut-off, in linear time."""
    curve, z = roc._curve, roc._z
    size = len(curve.cutoffs)
    found = _positives_by_rank(curve.case_points[:, 0], curve.cases, size)
    alarms = _positives_by_rank(curve.control_points[:, 0], curve.controls, size)
    cleared = np.array(curve.controls.counts)[:, None] - alarms
    return CutoffTable(
        found.sum(axis=0),
        cleared.sum(axis=0),
        _proportions(found, curve.cases, z),
        _proportions(cleared, curve.controls, z),
    )


def cutoff_columns(roc: ROCCurve, prevalence: float | None) -> dict[str, list[Any]]:
    """The counts of each cut-off, and every measure of its accuracy with that measure's limits."""
    table = cutoff_table(roc)
    columns = {
        "true_positives": table.true_positives,
        "false_negatives": len(roc._cases) - table.true_positives,
        "false_positives": len(roc._controls) - table.true_negatives,
        "true_negatives": table.true_negatives,
    }
    for name, found in accuracy_measures(table.sensitivity, table.specificity, prevalence).items():
        columns |= {name: found.estimate, f"{name}_low": found.low, f"{name}_high": found.high}
    return {name: numbers.tolist() for name, numbers in columns.items()}


def _positives_by_rank(points: Integers, design: Design, size: int) -> Integers:
    first_positive = [np.bincount(points[rank], minlength=size) for rank in rank_slices(design)]
    return np.cumsum(first_positive, axis=1)[:, 1:]


def _proportions(hits: Integers, design: Design, z: float) -> Estimates:
    """From the number of hits in each rank, a row each."""
    counts = np.array(design.counts)[:, None]
    by_rank = hits / counts
    proportion = over_ranks(by_rank, design)
    # The sample variance of zeros and ones. A lone measurement takes its whole group's.
    within = np.where(
        counts > 1,
        by_rank * (1 - by_rank) * counts / np.maximum(counts - 1, 1),
        proportion * (1 - proportion) / (1 - typical_weight(design)),
    )
    variance = design_variance(by_rank, within, design)
    return Estimates(
        proportion,
        variance,
        *proportion_interval(proportion, effective_size(proportion, variance, design), z),
    )
