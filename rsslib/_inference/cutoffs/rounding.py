"""Numbers that differ only by floating-point rounding, as 8.2 − 7.7 does from 0.5."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import Booleans, Floats

# A number of over 13 digits that lies this near one of at most 8 is taken to stand for it.
TYPED_DIGITS, COMPUTED_DIGITS, NEARNESS = 8, 13, 1e-11
# SAS can store a number in as few as 13 bits, where a float has 53.
FEWEST_BITS, MOST_BITS = 13, 45


def _is_longer_than(digits: int, number: float) -> bool:
    return float(f"{number:.{digits}g}") != number


def intended(number: float) -> float:
    """The short decimal that arithmetic has just missed, or else the number itself.

    >>> intended(8.2 - 7.7), intended(0.4999999999), intended(1 / 3)
    (0.5, 0.4999999999, 0.3333333333333333)
    """
    short = float(f"{number:.{TYPED_DIGITS}g}")
    is_near = abs(number - short) <= NEARNESS * abs(short) and not number.is_integer()
    return short if is_near and _is_longer_than(COMPUTED_DIGITS, number) else number


def split_values(rising: Floats) -> list[tuple[float, float]]:
    """Among distinct values in order, the neighbours that are meant to be equal."""
    values = rising[np.isfinite(rising)]
    near = np.flatnonzero(np.diff(values / 2) <= NEARNESS * np.abs(values[1:]))
    pairs = zip(values[near].tolist(), values[near + 1].tolist(), strict=True)
    return [(a, b) for a, b in pairs if intended(a) == intended(b)]


def rejoined(values: Floats, split: list[tuple[float, float]]) -> Floats:
    """With each of those neighbours as the number that it stands for."""
    values, is_split = values.copy(), np.isin(values, split)
    values[is_split] = list(map(intended, values[is_split].tolist()))
    return values


def equal_but_for_rounding(values: NDArray[Any], cutoff: float) -> Booleans:
    """Which values stand for the cut-off: missed by arithmetic, or stored with too few bits."""
    found = np.zeros(values.size, dtype=bool)
    is_observed = _is_longer_than(TYPED_DIGITS, cutoff) and cutoff in values
    if values.dtype == object or is_observed or not np.isfinite(cutoff):
        return found
    finite = values[np.isfinite(values)]
    if cutoff == 0:  # it has no digits, so go by the size of the other values
        sizes = np.abs(finite[finite != 0])
        return np.abs(values) <= (NEARNESS / 100 * np.median(sizes) if sizes.size else 0)
    step, gaps = _storage_step(finite, cutoff), np.abs(values / 2 - cutoff / 2)
    for value in np.unique(values[gaps <= max(step / 2, NEARNESS * abs(cutoff))]).tolist():
        is_cut_short = abs(value - cutoff) < step and _is_longer_than(TYPED_DIGITS - 1, value)
        if intended(value) == intended(cutoff) or (is_cut_short and not value.is_integer()):
            found |= values == value
    return found


def _storage_step(values: Floats, at: float) -> float:
    """The gap between storable numbers near `at`, if every value has few bits; or else 0."""
    fractions = np.frexp(values)[0]
    if not _fit_in(fractions, MOST_BITS):
        return 0.0
    bits = next(n for n in range(FEWEST_BITS, MOST_BITS + 1) if _fit_in(fractions, n))
    return float(np.ldexp(1.0, np.frexp(at)[1] - bits))


def _fit_in(fractions: Floats, bits: int) -> bool:
    return bool((np.ldexp(fractions, bits) % 1 == 0).all())
