"""Samples that keep their random numbers while a setting changes, as under a slider.

Each group, rank and run of ten sets has a random generator of its own. So a larger study holds the
smaller one, and another AUC or ρ acts on the same numbers. These are *common random numbers*, with
which a result moves smoothly. Sets that a change leaves as they were are not drawn again.
"""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from .._checks import Floats
from .design import Design
from .populations import Population, draw_ranks

SETS, MOST_REMEMBERED = 10, 5000  # sets to a run; replicates


@dataclass(frozen=True)
class _Source:
    """A population that equals any other from which the same numbers would be drawn."""

    key: object
    population: Population = field(compare=False)


def _run_of_sets(source: _Source, rank: int, set_size: int, samples: int, *seed: int) -> Floats:
    rng = np.random.default_rng(list(seed))
    return draw_ranks(source.population, set_size, np.full(SETS, rank), samples, rng)


_remembered = lru_cache(maxsize=200)(_run_of_sets)  # 80 MB at most


def draw_common(
    population: Population, design: Design, samples: int, seed: int, group: int
) -> Floats:
    """Many samples, one per row. The controls are `group` 0, and the cases 1."""
    size, columns = design.set_size, []
    source = _Source(population._key(size), population)
    draw = _remembered if source.key and samples <= MOST_REMEMBERED else _run_of_sets
    for rank, count in enumerate(design.counts, start=1):
        for run, taken in enumerate(range(0, count, SETS)):
            values = draw(source, rank, size, samples, seed, group, size, rank, run)
            columns.append(values[:, : count - taken])
    return np.hstack(columns)
