"""One group's measurements."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .._checks import Floats, Integers
from .._text import spelling
from .._text.notices import Notices
from .design import (
    MINIMUM_PER_RANK,
    Design,
    StratifiedDesign,
    describe,
    observed_design,
    unit_weights,
)

LONGEST_LIST = 10**12


class CodedWord(str):
    """A level that its file stores as a number, so that either can name it."""

    code: float | None

    def __new__(cls, word: str, code: float | None = None) -> CodedWord:
        coded = super().__new__(cls, word)
        coded.code = code
        return coded


@dataclass(frozen=True, init=False, repr=False, eq=False)
class RankedSetSample:
    """One group's measurements, each with the rank that it held in its set.

    Parameters
    ----------
    values : array_like
        The measurements, in any order: numbers, or an ordered pandas Categorical.
    ranks : array_like
        Whole numbers from 1, the unit judged to have the lowest value. The highest rank is
        the set size, and every rank needs a measurement.

    Attributes
    ----------
    values, ranks : ndarray
        As given, and read-only. Ordered words become their places in the order, from 1.
    design : Design
        The number of measurements of each rank.

    See Also
    --------
    read_study : Makes both groups' samples from a file.

    References
    ----------
    McIntyre, G. A. (1952). A method for unbiased selective sampling, using ranked sets.
    Australian Journal of Agricultural Research 3, 385-390.

    Examples
    --------
    >>> RankedSetSample([4.1, 6.0, 3.2, 5.5, 7.3], ranks=[1, 2, 1, 2, 2]).design
    Design([2, 3])
    """

    values: NDArray[Any]
    ranks: Integers
    design: Design
    # The words behind the values that have only an order, such as {3.99…: "<4.0"} or {2: "mild"}.
    _words: Mapping[float, str] = field(default_factory=dict)
    # The rows of its file that were left out. Two markers of the same people have the same.
    _dropped_rows: tuple[Any, ...] = ()
    # What its file gives reason to doubt about the sampling. None if it came from no file.
    _notices: Notices | None = None
    # The direction that its field sheet recorded.
    _direction: str | None = None
    # Gives each person's id, or none if its file has none. Only a paired comparison asks.
    _ids: Callable[[], list[str]] = list

    def __init__(self, values: ArrayLike, ranks: ArrayLike) -> None:
        self._fill(values, "ranks", ranks, _count_ranks)

    def _fill(
        self, values: ArrayLike, name: str, parts: ArrayLike, count: Callable[[Floats], Design]
    ) -> None:
        (measured, words), labels = _measurements("values", values), _checks.numbers(name, parts)
        if measured.size != labels.size:
            raise ValueError(f"there are {measured.size} values but {labels.size} {name}")
        design = count(labels.astype(np.float64, copy=False))
        labels = labels.astype(np.intp)
        measured.flags.writeable = labels.flags.writeable = False
        vars(self).update(values=measured, ranks=labels, design=design, _words=words)

    @property
    def weights(self) -> Floats:
        """Each measurement's weight, which for ranks is 1 / (set size × count). They sum to 1."""
        return unit_weights(self.design)[self.ranks - 1]

    def __len__(self) -> int:
        return self.design.size

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {describe(self.design)}>"


class StratifiedSample(RankedSetSample):
    """One group's measurements, drawn at random from the strata of a longer list.

    It works wherever a `RankedSetSample` does. A measurement's weight is its stratum's proportion
    of the list, divided by the number measured there. The list is taken to be a random sample of
    the population, and the variance includes its sampling error.

    Parameters
    ----------
    values : array_like
        The measurements, in any order: numbers, or an ordered pandas Categorical.
    strata : array_like
        Each measurement's stratum, a whole number from 1. Every stratum needs a measurement.
    sizes : sequence of int
        How many people were listed in each stratum, including those who were measured. A pandas
        Series may have the strata as its index.

    Attributes
    ----------
    values : ndarray
        As given, and read-only.
    design : StratifiedDesign
        The numbers measured and listed in each stratum.

    References
    ----------
    Cochran, W. G. (1977). Sampling Techniques, 3rd edition, chapter 12. Wiley.

    Examples
    --------
    >>> StratifiedSample([4.1, 3.2, 6.0, 5.5], strata=[1, 1, 2, 2], sizes=[30, 10]).weights
    array([0.375, 0.375, 0.125, 0.125])
    """

    design: StratifiedDesign

    def __init__(self, values: ArrayLike, strata: ArrayLike, sizes: ArrayLike) -> None:
        self._fill(values, "strata", strata, lambda labels: _count_strata(labels, sizes))

    @property
    def strata(self) -> Integers:
        """Each measurement's stratum."""
        return self.ranks

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of people listed in each stratum."""
        return self.design.sizes


def annotated(sample: RankedSetSample, **fields: Any) -> RankedSetSample:
    """A copy with other values of these fields, such as those that its file supplies."""
    marked = copy(sample)
    vars(marked).update(fields)
    return marked


def words_of(sample: RankedSetSample) -> Mapping[float, str]:
    """The words behind the values that have only an order, in either group."""
    return sample._words


def words_among(sample: RankedSetSample) -> list[str]:
    """The sample's values that have only an order, in their own words."""
    return [word for value, word in sample._words.items() if (sample.values == value).any()]


def median_of(rising: Floats, words: Mapping[float, str]) -> float:
    """Of sorted values. Where the middle two have no midpoint, it is the lower."""
    lower, upper = rising[(rising.size - 1) // 2], rising[rising.size // 2]
    has_no_midpoint = lower in words or upper in words or np.isinf(lower)
    return float(lower if has_no_midpoint else lower / 2 + upper / 2)


def _measurements(name: str, values: ArrayLike) -> tuple[NDArray[Any], dict[float, str]]:
    """Numbers stay as they are. Ordered words become their places in the order, from 1."""
    dtype: Any = getattr(values, "dtype", None)
    if getattr(dtype, "ordered", False):
        levels = list(dtype.categories)
        if not all(isinstance(level, Number) for level in levels) or levels != sorted(levels):
            codes = np.asarray(getattr(values, "cat", values).codes)  # type: ignore[union-attr]
            places = _checks.numbers(name, np.where(codes < 0, np.nan, codes + 1.0))
            return places, {float(place): str(level) for place, level in enumerate(levels, 1)}
    return _checks.numbers(name, values), {}


def _count_ranks(ranks: Floats) -> Design:
    wrong = ranks[~np.isfinite(ranks) | (ranks < 1) | (ranks != np.floor(ranks))]
    if wrong.size:
        raise ValueError(f"ranks are whole numbers from 1; got rank {wrong[0]:g}")
    # Capping keeps a stray huge rank from sizing the table; the gap below it still shows.
    counts = np.bincount(np.minimum(ranks, ranks.size + 1).astype(np.intp))[1:]
    if not counts.all():
        raise ValueError(
            f"rank {np.argmin(counts) + 1} has no measurements, but the ranks go up to "
            f"{ranks.max():g}; every rank needs at least one. If people were ranked before "
            f"their group was known, the sets are mixed: read the study with "
            f"{spelling.option('sets', 'mixed')}"
        )
    return observed_design(counts.tolist())


def _count_strata(strata: Floats, sizes: ArrayLike) -> StratifiedDesign:
    listed = _checks.numbers("sizes", sizes).tolist()
    labels = list(sizes.keys()) if hasattr(sizes, "keys") else list(range(len(listed)))
    if labels != list(range(len(listed))):  # as from value_counts(), which sorts by size
        if set(labels) != set(range(1, len(listed) + 1)):
            raise ValueError(f"the index of sizes must be the strata from 1; got {labels}")
        listed = [size for _, size in sorted(zip(labels, listed, strict=True))]
    wrong = strata[~np.isin(strata, np.arange(1, len(listed) + 1))]
    if wrong.size:
        raise ValueError(
            f"strata are whole numbers from 1 to {len(listed)}, the number of sizes; "
            f"got stratum {wrong[0]:g}"
        )
    counts = np.bincount(strata.astype(np.intp), minlength=len(listed) + 1)[1:].tolist()
    for stratum, (count, size) in enumerate(zip(counts, listed, strict=True), start=1):
        if not count:
            raise ValueError(
                f"stratum {stratum} has no measurements, so nobody stands for its people; "
                "measure some, or merge it with a neighbouring stratum"
            )
        if not count <= size <= LONGEST_LIST or size % 1:
            raise ValueError(
                f"stratum {stratum} has {count} measured, so its size must be a whole number of "
                f"people from {count} to {LONGEST_LIST:,}; got {size:g}"
            )
    return StratifiedDesign(observed_design(counts).counts, tuple(map(int, listed)))


def as_sample(group: str, data: RankedSetSample | ArrayLike) -> RankedSetSample:
    if isinstance(data, RankedSetSample):
        return data
    values, words = _measurements(group, data)
    if values.size < MINIMUM_PER_RANK:
        raise ValueError(f"{group} has only 1 measurement; at least {MINIMUM_PER_RANK} are needed")
    return annotated(RankedSetSample(values, np.ones(values.size)), _words=words)


def require_one_scale(controls: RankedSetSample, cases: RankedSetSample) -> None:
    """Words can be compared across the groups only if both order them alike."""
    if controls._words != cases._words:
        levels = [", ".join(sample._words.values()) or "numbers" for sample in (controls, cases)]
        raise ValueError(
            "the controls and the cases must have the same ordered levels; "
            f"got {levels[0]} against {levels[1]}"
        )


def rank_order(sample: RankedSetSample) -> Integers:
    """The permutation that lays a sample out as a row of a batch."""
    return np.argsort(sample.ranks.astype(np.min_scalar_type(sample.design.set_size)), stable=True)


def as_column(sample: RankedSetSample) -> NDArray[Any]:
    """A sample as a batch of one."""
    return sample.values[rank_order(sample)][:, None]
