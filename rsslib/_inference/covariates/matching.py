"""Who is compared with whom for the adjusted AUC. docs/subgroups.md has the rules' reasons."""

import re
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import fdtrc, ndtri

from ..._checks import Booleans, Floats, Integers
from ..._text.phrases import and_list, quoted
from ..._text.spelling import option
from ..weighted import ROUNDING
from .covariate import BLANK, Covariate
from .domains import places_of

MOST_CODES, SHORT_RUN = 30, 12  # distinct numbers
# Exact matching costs little if this proportion of the cases has this many controls of its value.
NEARLY_ALL, ENOUGH_CONTROLS = 0.95, 8
ROUGH = 0.05  # the p-value below which a column's values differ by more than a smooth trend allows
MANY_TIES = 0.02  # as a proportion of all pairs
NARROWEST_BAND = 5  # controls
PEOPLE_PER_TERM, MOST_TERMS = 10, 15  # of the trend's polynomial


class Matching(NamedTuple):
    """Arrays have an entry for each control and then each case."""

    method: str  # "exact", "bands" or "smooth"
    levels: Covariate  # people are compared only within these
    marker: Floats | Integers  # less its trend, if the method is "smooth"
    position: Floats  # along the measurement, within a level. All 0 for the other methods
    measured: Sequence[str] = ()  # the columns that were not matched exactly


def match(
    covariates: Sequence[Covariate], marker: Integers, case_weights: Floats, bands: int | None
) -> Matching:
    """`marker` holds the places of the marker's values."""
    numeric = [each for each in covariates if each.is_numeric or each.obstacle]
    measured = [each for each in numeric if not _may_be_codes(each)]
    if bands:
        measured = [each for each in measured or numeric if len(each.labels) > bands]
    for each in (each for each in measured if each.obstacle):
        raise ValueError(each.obstacle)
    exact = Matching("exact", crossed(covariates), marker, np.zeros(marker.size))
    x_sizes, y_sizes = exact.levels.sizes()
    if not (measured and x_sizes.any() and y_sizes.any()):
        return exact
    names = [each.name for each in measured]
    if bands:
        cut = [c.in_bands(case_weights, bands) if c.name in names else c for c in covariates]
        return Matching("bands", crossed(cut), marker, exact.position, names)
    if y_sizes[x_sizes >= ENOUGH_CONTROLS].sum() >= NEARLY_ALL * y_sizes.sum():
        return exact
    measured = [each for each in measured if not _is_rough(each, marker)]
    if len(measured) > 1:
        raise ValueError(
            f"{option('adjust')} takes only one measurement, but few people share their values of "
            f"{and_list([quoted(each.name) for each in measured])}. Give {option('bands', 3)} to "
            "cut each into bands, or write a column of codes as words, such as 'site 31'"
        )
    return _smooth(covariates, measured[0], marker) if measured else exact


def crossed(covariates: Sequence[Covariate]) -> Covariate:
    """A level for each combination that occurs. Someone who lacks any value has none."""

    def both(a: Covariate, b: Covariate) -> Covariate:
        count, pooled = len(b.labels), np.full(a.pooled.size, BLANK)
        is_known = (a.pooled != BLANK) & (b.pooled != BLANK)
        keys = (a.pooled * count + b.pooled)[is_known]
        keys, pooled[is_known] = np.unique(keys, return_inverse=True)
        labels = [f"{a.labels[key // count]}, {b.labels[key % count]}" for key in keys.tolist()]
        return a.relabelled(labels, pooled)._replace(waves=a.waves or b.waves)

    return reduce(both, covariates)


def _is_often_tied(covariate: Covariate) -> bool:
    return 2 * len(covariate.labels) <= (covariate.pooled != BLANK).sum()


def _may_be_codes(covariate: Covariate) -> bool:
    """A few repeated numbers may, unless they are a long run of two-digit ones, as ages are."""
    labels = covariate.labels
    if len(labels) > MOST_CODES or not _is_often_tied(covariate):
        return False
    found = (re.fullmatch(r"\D*([0-9]{2})\D*", end) for end in (labels[0], labels[-1]))  # or "90+"
    ends = [int(end[1]) for end in found if end]
    return len(ends) < 2 or len(labels) <= max(SHORT_RUN, 2 / 3 * (ends[1] - ends[0]))


def _is_rough(covariate: Covariate, marker: Integers) -> bool:
    """The F test of the trend's lack of fit, which shows up a long list of codes."""
    if not _is_often_tied(covariate):
        return False
    known = np.flatnonzero(covariate.pooled != BLANK)
    places, group = places_of(covariate.pooled[known]), 1 * (known >= covariate.controls.size)
    left = _centred(_detrended(_scores(marker[known]), _scores(places), group), group)
    within = (_centred(left, places) ** 2).sum()
    degrees = max(places.max() - _terms(known.size), 1), known.size - places.max() - 2
    ratio = (left @ left - within) / degrees[0] / max(within / max(degrees[1], 1), 1e-12)
    return bool(fdtrc(*degrees, ratio) < ROUGH)


def _scores(places: Integers) -> Floats:
    """Normal scores, so that only the order of the values counts."""
    counts = np.bincount(places)
    return ndtri((counts.cumsum() - counts / 2) / places.size)[places]


def _centred(figures: Floats, cells: Integers) -> Floats:
    return figures - (np.bincount(cells, figures) / np.bincount(cells).clip(1))[cells]


def _terms(people: int) -> int:
    return min(people // PEOPLE_PER_TERM, MOST_TERMS)


def _detrended(marker: Floats, position: Floats, cells: Integers) -> Floats:
    """Less the polynomial in `position` that fits best, if each cell has its own height."""
    if not (terms := _terms(marker.size - np.unique(cells).size + 2)):
        return marker
    powers = legvander(position / max(np.abs(position).max(), 1), terms).T[1:]
    centred = np.array([_centred(power, cells) for power in powers])
    return marker - np.linalg.lstsq(centred @ centred.T, centred @ marker)[0] @ powers


def _smooth(covariates: Sequence[Covariate], measurement: Covariate, marker: Integers) -> Matching:
    """Narrow bands of the measurement, within each level of the other covariates."""
    controls, pooled = measurement.controls.size, np.full(marker.size, BLANK)
    known = np.flatnonzero(np.all([each.pooled != BLANK for each in covariates], axis=0))
    others = [each for each in covariates if each is not measurement]
    cells = places_of(crossed(others).pooled[known]) if others else np.zeros_like(known)
    places, is_case = measurement.pooled[known], known >= controls
    position, residuals = np.zeros((2, marker.size))
    position[known] = _scores(places)
    scores, own = _scores(marker[known]), 2 * cells + is_case
    residuals[known] = _detrended(scores, position[known], own)

    size = 2 * np.sqrt(np.sum(~is_case))
    if np.sum((np.bincount(marker[known]) / known.size) ** 2) > MANY_TIES + 1 / known.size:
        # Tied values cannot follow a trend smoothly, so the steeper it is, the narrower the bands.
        left, whole = (_centred(each, own).std() for each in (residuals[known], scores))
        size = max(size * left / max(whole, ROUNDING), NARROWEST_BAND)
    pooled[known] = bands = _narrow_bands(cells, places, position[known], is_case, size)
    lowest, highest = np.full(bands.max() + 1, places.max()), np.zeros(bands.max() + 1, np.intp)
    np.minimum.at(lowest, bands, places)
    np.maximum.at(highest, bands, places)
    banded = measurement.relabelled(list(map(measurement.range_text, lowest, highest)), pooled)
    return Matching("smooth", crossed([*others, banded]), residuals, position, [measurement.name])


def _narrow_bands(
    cells: Integers, places: Integers, position: Floats, is_case: Booleans, size: float
) -> Integers:
    """Each holds about `size` controls, with ties together, and the cases nearest to them.

    Cases below or above all of their cell's controls form a band that has none.
    """
    span = places.max() + 1
    keys, order = cells * span + places, np.flatnonzero(~is_case)
    order = order[np.argsort(keys[order])]
    rising = keys[order]
    first, beyond = (
        rising.searchsorted(np.arange(at, cells.max() + 1 + at) * span)[cells] for at in (0, 1)
    )
    below, up_to = (rising.searchsorted(keys, side) for side in ("left", "right"))
    count = np.maximum(np.round((beyond - first) / size), 1)
    band = count * ((below + up_to) / 2 - first) // np.maximum(beyond - first, 1)

    neighbours = order[(up_to - 1).clip(0)], order[below.clip(max=order.size - 1)]
    is_nearer_below = position - position[neighbours[0]] <= position[neighbours[1]] - position
    band = band[np.where(is_nearer_below, *neighbours)]
    band = np.select([up_to == first, below == beyond], [-1, count], band)
    return places_of(cells * (count.max() + 2) + band)
