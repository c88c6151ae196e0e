"""Drawing ranked set samples: fill a set, rank it, measure one unit, and start afresh."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import ndtri

from .. import _checks
from .._checks import Floats, Integers, Seed
from .design import Design, StratifiedDesign, as_design, column_ranks
from .sample import RankedSetSample

# A distribution is stood in for by a Fibonacci lattice, which fills the square evenly.
LATTICE_POINTS, LATTICE_STRIDE = 17711, 10946
STAND_IN_SHAPE = 4, 50_000  # and a function by this many sets


def trend_sign(ranker_trend: str) -> int:
    """What to multiply a ranking variable by, so that it rises with the marker."""
    return 1 if _checks.choice("ranker_trend", ranker_trend, ("rises", "falls")) == "rises" else -1


@dataclass(frozen=True, eq=False)
class RankedSets:
    """The sets behind a sample: a row per set, with its units in the order judged.

    Attributes
    ----------
    values : ndarray
        The marker of every unit, though a real study would see only one in each row.
    scores : ndarray
        The ranking variable of every unit. It rises along each row.
    ranks : ndarray
        For each set, the rank that is measured.
    """

    values: Floats
    scores: Floats
    ranks: Integers

    @property
    def sample(self) -> RankedSetSample:
        """The measured units."""
        return RankedSetSample(self.values[np.arange(self.ranks.size), self.ranks - 1], self.ranks)


class Population(ABC):
    """A scenario's controls or cases, with a way to rank them.

    Attributes
    ----------
    rho : float
        The correlation between the marker and the ranking variable.
    """

    rho: float

    @abstractmethod
    def _units(self, shape: tuple[int, ...], rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Independent units, as their values and their ranking scores."""

    @abstractmethod
    def _all_units(self) -> tuple[Floats, Floats]:
        """Equally likely units that stand for the whole population, with no randomness."""

    def _key(self, set_size: int) -> object:
        """It is the same for populations that give the same sets, or None if that is unknown."""
        return None

    def draw(self, design: Design | Iterable[int], rng: Seed = None) -> RankedSetSample:
        """Draw one ranked set sample.

        Parameters
        ----------
        design : Design or sequence of int
            The number of measurements of each rank.
        rng : int or numpy.random.Generator, optional
            The seed. The same one gives the sample of `draw_sets`.

        Returns
        -------
        RankedSetSample
            The measured units, with those of rank 1 first.
        """
        design = as_design("design", design)
        values = draw_batch(self, design, 1, _checks.generator(rng))[0]
        return RankedSetSample(values, column_ranks(design))

    def draw_sets(self, design: Design | Iterable[int], rng: Seed = None) -> RankedSets:
        """Draw one sample, and keep the units that were ranked but not measured.

        Parameters
        ----------
        design : Design or sequence of int
            The number of measurements of each rank.
        rng : int or numpy.random.Generator, optional
            The seed.

        Returns
        -------
        RankedSets
            Every unit of every set.
        """
        design = as_design("design", design)
        values, scores = self._units((design.set_size, design.size), _checks.generator(rng))
        order = np.argsort(scores, axis=0, stable=True)
        values, scores = (np.take_along_axis(a, order, axis=0).T for a in (values, scores))
        return RankedSets(values, scores, column_ranks(design))


def draw_batch(
    population: Population, design: Design, samples: int, rng: np.random.Generator
) -> Floats:
    """Draw many samples, one per row."""
    if isinstance(design, StratifiedDesign):
        return _draw_strata(population, design, samples, rng)
    return draw_ranks(population, design.set_size, column_ranks(design), samples, rng)


def _draw_strata(
    population: Population, design: StratifiedDesign, samples: int, rng: np.random.Generator
) -> Floats:
    """Each sample has a list of its own. A tie at a stratum's limit is broken at random."""
    # With two generators, other counts or another population act on the same numbers.
    for_list, for_choice = map(np.random.default_rng, rng.integers(2**63, size=(2, 2)))
    (values,), (scores,) = population._units((1, design.screened, samples), for_list)  # no sets
    strata = np.hsplit(np.argsort(scores.T, axis=1, stable=True), np.cumsum(design.sizes)[:-1])
    pairs = zip(strata, design.counts, strict=True)
    chosen = [for_choice.permuted(people, axis=1)[:, :count] for people, count in pairs]
    return np.take_along_axis(values.T, np.hstack(chosen), axis=1)


def draw_ranks(
    population: Population, set_size: int, wanted: Integers, samples: int, rng: np.random.Generator
) -> Floats:
    """A row per sample, with a column for each of the `wanted` ranks."""
    values, scores = population._units((set_size, samples, wanted.size), rng)
    if set_size == 1:
        return values[0]
    # Counting is quicker than sorting many small sets. A tie goes to the unit drawn first,
    # which breaks it at random, since the units arrive in random order.
    ranks = np.ones(scores.shape, dtype=np.min_scalar_type(set_size))
    for unit in range(1, set_size):
        above = scores[unit] >= scores[:unit]
        ranks[unit] += above.sum(axis=0, dtype=ranks.dtype)
        ranks[:unit] += ~above
    is_measured = ranks == wanted.astype(ranks.dtype)
    units = np.arange(set_size, dtype=ranks.dtype)[:, None, None]
    measured = (is_measured * units).sum(axis=0, dtype=ranks.dtype).astype(np.intp)
    sets = np.arange(measured.size).reshape(measured.shape)
    return values.take(measured * measured.size + sets)


class ModelPopulation(Population):
    """A frozen SciPy distribution, ranked by the standardised value plus normal noise."""

    def __init__(self, distribution: Any, rho: float) -> None:
        self.distribution = distribution
        self.rho = _checks.between("rho", rho, 0, 1, ends=True)
        if self.rho < 1:
            self._mean, self._sd = float(distribution.mean()), float(distribution.std())
            if not 0 < self._sd < np.inf:
                raise ValueError("rho below 1 needs a distribution with a finite, positive sd")

    def _scores(self, values: Floats, noise: Floats) -> Floats:
        return (values - self._mean) * (self.rho / self._sd) + np.sqrt(1 - self.rho**2) * noise

    def _units(self, shape: tuple[int, ...], rng: np.random.Generator) -> tuple[Floats, Floats]:
        values = np.asarray(self.distribution.rvs(size=shape, random_state=rng), dtype=np.float64)
        return values, values if self.rho == 1 else self._scores(values, rng.standard_normal(shape))

    def _all_units(self) -> tuple[Floats, Floats]:
        points = np.arange(LATTICE_POINTS)
        values = self.distribution.ppf((points + 0.5) / LATTICE_POINTS)
        noise = ndtri((points * LATTICE_STRIDE % LATTICE_POINTS + 0.5) / LATTICE_POINTS)
        return values, values if self.rho == 1 else self._scores(values, noise)

    def _key(self, set_size: int) -> object:
        frozen, kind = self.distribution, type(self.distribution.dist)
        # A histogram, or a class of the user's own, is not known by its parameters.
        if type(getattr(scipy.stats, frozen.dist.name, None)) is not kind:
            return None
        numbers = (
            np.array(each, float).tobytes() for each in (*frozen.args, *frozen.kwds.values())
        )
        return kind, *numbers, *frozen.kwds, self.rho if set_size > 1 else None


class FinitePopulation(Population):
    """Listed units with a ranking variable, sampled with replacement."""

    def __init__(self, values: ArrayLike, scores: ArrayLike) -> None:
        self.values = np.asarray(values, dtype=np.float64)
        self.scores = np.asarray(scores, dtype=np.float64)
        with np.errstate(invalid="ignore", divide="ignore"):  # a constant column has no rho
            standard = [(a - a.mean()) / a.std() for a in (self.values, self.scores)]
            self.rho = float(np.mean(standard[0] * standard[1]))

    def _units(self, shape: tuple[int, ...], rng: np.random.Generator) -> tuple[Floats, Floats]:
        units = rng.integers(self.values.size, size=shape)
        return self.values.take(units), self.scores.take(units)

    def _all_units(self) -> tuple[Floats, Floats]:
        return self.values, self.scores

    def _key(self, set_size: int) -> object:
        return self


class FunctionPopulation(Population):
    """Units from the user's function. Many of them, drawn with `seed`, stand for the whole."""

    def __init__(self, name: str, function: Callable[..., Any], seed: int) -> None:
        if not callable(function):
            raise ValueError(f"{name} must be a function of shape and rng; got {function!r}")
        self._function = function
        self._who = f"the function for the {name}, {getattr(function, '__name__', 'yours')},"
        self._seed = seed
        first, again, other = (self._units((4, 50), np.random.default_rng(n)) for n in (0, 0, 1))
        if not np.array_equal(first, again) or (np.ptp(first[0]) and np.array_equal(first, other)):
            raise ValueError(
                f"{self._who} must take all its random numbers from the rng it is given"
            )
        units = np.reshape(self._all_units(), (2, *STAND_IN_SHAPE))
        with np.errstate(invalid="ignore"):  # an infinite value leaves no rho
            self.rho = FinitePopulation(*(units - units.mean(axis=1, keepdims=True))).rho
        # Independent people fall on the same side of the median no more often than by chance.
        above = units > np.median(units, axis=(1, 2), keepdims=True)
        shared = (above[:, 0] & above[:, 1]).mean(axis=1) - above.mean(axis=(1, 2)) ** 2
        self.has_independent_units = bool(np.abs(shared).max() < 0.01)

    def _units(self, shape: tuple[int, ...], rng: np.random.Generator) -> tuple[Floats, Floats]:
        sets = shape[0], math.prod(shape[1:])
        wanted = (
            "return values and scores: two arrays of numbers, with no NaN, of the shape that it "
            f"was given, which was {sets}"
        )
        units = _checks.pair_from(self._who, lambda: self._function(sets, rng), sets, wanted)
        if np.isnan(units).any():
            raise ValueError(f"{self._who} must {wanted}")
        return units[0].reshape(shape), units[1].reshape(shape)

    def _all_units(self) -> tuple[Floats, Floats]:
        values, scores = self._units(STAND_IN_SHAPE, np.random.default_rng(self._seed))
        return values.ravel(), scores.ravel()


class MirroredPopulation(Population):
    """A population whose marker is recorded with the opposite sign."""

    def __init__(self, original: Population) -> None:
        self._original, self.rho = original, original.rho

    def _units(self, shape: tuple[int, ...], rng: np.random.Generator) -> tuple[Floats, Floats]:
        values, scores = self._original._units(shape, rng)
        return -values, -scores

    def _all_units(self) -> tuple[Floats, Floats]:
        values, scores = self._original._all_units()
        return -values, -scores
