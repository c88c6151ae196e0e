"""How many units of each rank, or of each stratum, are measured.

Each kind of design supplies its own weights, extra variance, expected quantiles, resampling and
words, as private members that the rest of the library may use. So a formula is written once, for
ranks, and holds for strata too.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Set
from copy import copy
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from .. import _checks
from .._checks import Floats, Integers
from .._text.phrases import counted
from .._text.terms import RANKS, STRATA, Terms

MINIMUM_PER_RANK = 2


@dataclass(frozen=True, init=False, repr=False)
class Design:
    """The number of measurements of each rank in one group.

    Parameters
    ----------
    counts : sequence of int
        One count per rank, lowest rank first. Each is at least 2.

    Attributes
    ----------
    counts : tuple of int
        As given.

    See Also
    --------
    plan : Finds the counts that estimate the AUC best.

    Examples
    --------
    >>> Design([12, 28]).size
    40
    >>> Design.balanced(set_size=2, cycles=20)
    Design([20, 20])
    """

    counts: tuple[int, ...]

    def __init__(self, counts: Iterable[int]) -> None:
        if not isinstance(counts, Iterable) or isinstance(counts, str | bytes | Mapping | Set):
            raise ValueError(f"a design is a list of counts, one per rank; got {counts!r}")
        checked = tuple(
            _checks.whole_number(f"the count of rank {rank}", count, MINIMUM_PER_RANK)
            for rank, count in enumerate(counts, start=1)
        )
        if not checked:
            raise ValueError("a design needs at least one rank; counts is empty")
        object.__setattr__(self, "counts", checked)

    @staticmethod
    def balanced(set_size: int, cycles: int) -> Design:
        """Make a design that measures every rank equally often.

        Parameters
        ----------
        set_size : int
            The number of units in a set, which is the number of ranks.
        cycles : int
            The number of measurements of each rank, at least 2.

        Returns
        -------
        Design
            With ``set_size * cycles`` measurements.
        """
        cycles = _checks.whole_number("cycles", cycles, MINIMUM_PER_RANK)
        return Design([cycles] * _checks.whole_number("set_size", set_size))

    @staticmethod
    def simple(size: int) -> Design:
        """Make the design of a simple random sample.

        Parameters
        ----------
        size : int
            The number of measurements, at least 2.

        Returns
        -------
        Design
            With one rank, since a simple random sample is a ranked set sample with sets of one.
        """
        return Design([_checks.whole_number("size", size, MINIMUM_PER_RANK)])

    @property
    def set_size(self) -> int:
        """The number of units ranked for each one that is measured."""
        return len(self.counts)

    @property
    def size(self) -> int:
        """The number of units measured."""
        return sum(self.counts)

    @property
    def screened(self) -> int:
        """The number of units that enter a set, measured or not."""
        return self.size * self.set_size

    @property
    def is_balanced(self) -> bool:
        """Whether every rank has the same count."""
        return len(set(self.counts)) == 1

    def __repr__(self) -> str:
        return f"Design({list(self.counts)})"

    _terms = RANKS
    _direction = ""  # that of the plan which chose the counts, if any

    @property
    def _relative_sizes(self) -> Integers:
        """Whole numbers in proportion to how much of the population each rank stands for."""
        return np.ones(self.set_size, dtype=np.intp)

    @property
    def _list_length(self) -> float:
        """The number of people from whom those sizes were estimated. For ranks they are exact."""
        return math.inf

    def _extra_variance(self, means: Floats) -> Floats | float:
        """What estimating the sizes adds to the variance of the average of the ranks' `means`."""
        return 0

    def _resampled_sizes(self, resamples: int, rng: np.random.Generator) -> Integers:
        """The relative sizes in each bootstrap resample, a row each."""
        return np.tile(self._relative_sizes, (resamples, 1))

    @property
    def _expected_quantiles(self) -> Floats:
        """Where each rank lies in its group under perfect ranking: i / (m + 1) for rank i of m."""
        return np.arange(1, self.set_size + 1) / (self.set_size + 1)

    def _confinement(self, design_effect: Floats) -> Floats | float:
        """From 0 to 1: how narrowly a part confines its values. A rank sets them no limits."""
        return 0

    def _fields(self, group: str) -> dict[str, tuple[int, ...]]:
        return {group: self.counts}

    @property
    def _description(self) -> str:
        return f"{self.size} measured, set size {self.set_size}, per rank {_commas(self.counts)}"

    @property
    def _formal_description(self) -> str:
        if self.is_balanced:
            cycles = counted(self.counts[0], "cycle")
            return f"a balanced ranked set sample (set size {self.set_size}, {cycles})"
        counts = f"set size {self.set_size}; {_commas(self.counts)} per rank"
        return f"an unbalanced ranked set sample ({counts})"


@dataclass(frozen=True, repr=False)
class StratifiedDesign(Design):
    """The design of a `StratifiedSample`, whose strata take the place of ranks in every formula.

    Attributes
    ----------
    counts : tuple of int
        The number measured in each stratum.
    sizes : tuple of int
        The number listed in each stratum.
    set_size : int
        The number of strata.
    """

    sizes: tuple[int, ...]

    @property
    def screened(self) -> int:
        """The length of the list."""
        return sum(self.sizes)

    @property
    def is_balanced(self) -> bool:
        """Whether the same proportion of every stratum was measured, so that weights are equal."""
        pairs = zip(self.counts, self.sizes, strict=True)
        return all(count * self.screened == size * self.size for count, size in pairs)

    def __repr__(self) -> str:
        return f"StratifiedDesign({list(self.counts)}, sizes={list(self.sizes)})"

    _terms = STRATA

    @property
    def _relative_sizes(self) -> Integers:
        return np.array(self.sizes)

    @property
    def _list_length(self) -> float:
        return self.screened

    def _extra_variance(self, means: Floats) -> Floats:
        """The list is itself a sample, which adds the variance between strata ÷ its length."""
        shifted = means - means[0]
        return over_ranks((shifted - over_ranks(shifted, self)) ** 2, self) / self.screened

    def _resampled_sizes(self, resamples: int, rng: np.random.Generator) -> Integers:
        return rng.multinomial(self.screened, stratum_weights(self), resamples)

    @property
    def _expected_quantiles(self) -> Floats:
        """The middle of each stratum."""
        return stratum_weights(self).cumsum() - stratum_weights(self) / 2

    def _confinement(self, design_effect: Floats) -> Floats:
        """A stratum has limits. The more variance the strata remove, the narrower they are."""
        return np.maximum(1 - design_effect, 0)

    def _fields(self, group: str) -> dict[str, tuple[int, ...]]:
        return {group: self.counts, f"{group}_listed": self.sizes}

    @property
    def _description(self) -> str:
        per_stratum = f"{_commas(self.counts)} of {_commas(self.sizes)}"
        return f"{self.size} measured of {self.screened} listed; per stratum {per_stratum}"

    @property
    def _formal_description(self) -> str:
        pairs = zip(self.counts, self.sizes, strict=True)
        counts = ", ".join(f"{count:,} of {size:,}" for count, size in pairs)
        return f"a two-phase stratified sample ({counts} measured per stratum)"


def is_stratified(*designs: Design) -> bool:
    """For what is defined only for ranked sets. All else should leave it to the design."""
    return any(isinstance(design, StratifiedDesign) for design in designs)


def terms_for(*designs: Design) -> Terms:
    """Where the groups' designs differ in kind, those of strata, which are the more general."""
    return next((design._terms for design in designs if design._terms is not RANKS), RANKS)


def over_ranks(figures: Floats, design: Design) -> Floats:
    """Σ W × a figure of each rank, a row each. Whole sizes keep the average of ones exactly 1."""
    sizes = design._relative_sizes
    return (sizes[:, None] * figures).sum(axis=0) / sizes.sum()


def stratum_weights(design: Design) -> Floats:
    """W: 1 / set size for a rank, and its proportion of the list for a stratum."""
    sizes = design._relative_sizes
    return sizes / sizes.sum()


def unit_weights(design: Design) -> Floats:
    """W / count: the weight of one measurement of each rank or stratum."""
    sizes = design._relative_sizes
    return sizes / (sizes.sum() * np.array(design.counts))


def _unchecked(counts: Iterable[int]) -> Design:
    design = object.__new__(Design)
    object.__setattr__(design, "counts", tuple(counts))
    return design


def planned_for(direction: str, counts: Iterable[int]) -> Design:
    """A plan's design, which remembers which end of the ranks is the diseased one."""
    design = _unchecked(counts)
    object.__setattr__(design, "_direction", direction)
    return design


def recounted(design: Design, counts: Iterable[int]) -> Design:
    """The same ranks or strata, with the counts of one wave."""
    wave = copy(design)
    object.__setattr__(wave, "counts", tuple(counts))
    return wave


def additional_design(name: str, counts: Design | Iterable[int]) -> Design:
    """The counts of a second wave, which may be 1 or 0."""
    if not isinstance(counts, list | tuple | np.ndarray) or not len(counts):
        return as_design(name, counts)
    return _unchecked(_checks.whole_number(f"each count of {name}", k, 0) for k in counts)


def observed_design(counts: Iterable[int]) -> Design:
    """The counts that a study ended with. Unlike a plan's, they may be 1."""
    design = _unchecked(counts)
    if design.size < MINIMUM_PER_RANK:
        raise ValueError(f"there is only 1 measurement; at least {MINIMUM_PER_RANK} are needed")
    return design


def as_design(name: str, design: Design | Iterable[int]) -> Design:
    try:
        if not isinstance(design, Design):
            return Design(design)
        if is_stratified(design):
            raise ValueError("a stratified sample's design belongs to its own list; give counts")
        return design
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def describe(design: Design) -> str:
    if design.set_size == 1:
        return f"{design.size} measured, simple random sample"
    return design._description


def describe_formally(design: Design) -> str:
    """As a manuscript would."""
    return "a simple random sample" if design.set_size == 1 else design._formal_description


def _commas(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, numbers))


def thin_ranks(design: Design) -> list[int]:
    """Those with under half of a balanced count; or, if they have under 10, at most two thirds."""
    sizes = design._relative_sizes
    balanced = design.size * sizes / sizes.sum()
    return [
        rank
        for rank, (count, even) in enumerate(zip(design.counts, balanced, strict=True), start=1)
        if count < even / 2 or (count < 10 and 3 * count <= 2 * even)
    ]


def counts_text(design: Design) -> str:
    """The counts for one cell of a table."""
    return " ".join(map(str, design.counts))


# The batch code lays each sample out as one row, with the measurements of rank 1 first.


def column_ranks(design: Design) -> Integers:
    return np.repeat(np.arange(1, design.set_size + 1), design.counts)


def rank_slices(design: Design) -> list[slice]:
    return [slice(*ends) for ends in pairwise(accumulate(design.counts, initial=0))]


def column_weights(design: Design) -> Floats:
    return np.repeat(unit_weights(design), design.counts)


def whole_weights(design: Design) -> Floats:
    """Whole numbers in proportion to the weights, so that running totals are exact."""
    multiple, sizes = math.lcm(*design.counts), design._relative_sizes
    if 2 * multiple * int(sizes.sum()) >= _checks.EXACT_INTEGERS:
        return column_weights(design)
    return np.repeat(sizes * [float(multiple // count) for count in design.counts], design.counts)
