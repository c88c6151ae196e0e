"""The ways to choose whom to measure from one group's candidates.

Each gives the field sheet's columns that are its own, with a row per measurement.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._checks import Booleans, Floats, Integers
from .._files.table.field_sheet import BETWEEN_MEMBERS
from .._sampling.design import Design, column_ranks
from .._sampling.strata import cut_into_strata
from .._text.phrases import counted


class Pool(NamedTuple):
    """One group's candidates."""

    group: str
    ids: NDArray[Any]
    scores: Floats  # the ranking variable
    words: dict[float, str]  # for its values that have only an order
    sign: int  # 1 if it rises with the marker
    is_unused: Booleans  # by an earlier wave

    def shown(self, chosen: Integers) -> list[Any]:
        return [self.words.get(score, score) for score in self.scores[chosen].tolist()]

    def members(self, sets: Integers) -> list[str]:
        return [BETWEEN_MEMBERS.join(ids) for ids in self.ids[sets]]


def _draw_sets(pool: Pool, design: Design, random: np.random.Generator) -> Integers:
    unused = np.flatnonzero(pool.is_unused)
    if unused.size < design.screened:
        raise ValueError(
            f"too few candidates among the {pool.group}s: {design.size} sets of "
            f"{design.set_size} need {design.screened}, and there are {unused.size}{_left(pool)}, "
            f"enough for {unused.size // design.set_size} sets"
        )
    order = random.permutation(unused.size)[: design.screened]
    return unused[order].reshape(design.size, design.set_size)


def _left(pool: Pool) -> str:
    return "" if pool.is_unused.all() else " left"


def _ranked(pool: Pool, design: Design, random: np.random.Generator) -> dict[str, Any]:
    sets, ranks = _draw_sets(pool, design, random), column_ranks(design)
    # The sets are filled in random order, so a stable sort breaks ties at random.
    order = np.argsort(pool.sign * pool.scores[sets], axis=1, stable=True)
    ranked = np.take_along_axis(sets, order, axis=1)
    chosen = ranked[np.arange(design.size), ranks - 1]
    return {
        "id": pool.ids[chosen],
        "rank": ranks,
        "ranker": pool.shown(chosen),
        "set_size": design.set_size,
        "set_members": pool.members(ranked),
        "listed": pool.ids.size,
    }


def _judgement(pool: Pool, design: Design, random: np.random.Generator) -> dict[str, Any]:
    # In random order, a judge who tires or learns does so for all the ranks alike.
    sets, ranks = _draw_sets(pool, design, random), random.permutation(column_ranks(design))
    return {
        "id": None,
        "judged_order": None,
        "rank": ranks,
        "to_measure": [_instruction(rank, design.set_size) for rank in ranks],
        "set_size": design.set_size,
        "set_members": pool.members(sets),
        "listed": pool.ids.size,
    }


def _instruction(rank: int, set_size: int) -> str:
    """Rank 1 is always the lowest value of the marker, whichever end points to disease."""
    if rank in (1, set_size):
        return f"the {'lowest' if rank == 1 else 'highest'} marker of {set_size}"
    suffix = (
        "th" if rank % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    )
    return f"the {rank}{suffix} lowest marker of {set_size}"


def strata_of(pool: Pool, count: int) -> Integers:
    strata = cut_into_strata(pool.scores, count)
    if strata.max() < count:
        raise ValueError(
            f"the {pool.group}s have only {counted(strata.max(), 'distinct value')} of the ranking "
            f"variable, which cannot make {count} strata, since ties stay together; "
            f"give {counted(strata.max(), 'count')} for them"
        )
    if pool.sign < 0:  # numbered afterwards, so that the cuts are those of `read_study`
        strata = count + 1 - strata
    return strata


def _stratified(pool: Pool, design: Design, random: np.random.Generator) -> dict[str, Any]:
    strata = strata_of(pool, design.set_size)
    sizes, chosen = np.bincount(strata)[1:], []
    for stratum, wanted in enumerate(design.counts, start=1):
        unused = np.flatnonzero((strata == stratum) & pool.is_unused)
        if unused.size < wanted:
            raise ValueError(
                f"too few candidates among the {pool.group}s: stratum {stratum} has "
                f"{unused.size}{_left(pool)}, and {wanted} are to be measured. The strata hold "
                f"{', '.join(map(str, sizes))}"
            )
        chosen.append(random.choice(unused, wanted, replace=False))
    return {
        "id": pool.ids[np.concatenate(chosen)],
        "stratum": column_ranks(design),
        "ranker": pool.shown(np.concatenate(chosen)),
        "strata": design.set_size,
        "listed": np.repeat(sizes, design.counts),
    }


class Scheme(NamedTuple):
    draw: Callable[[Pool, Design, np.random.Generator], dict[str, Any]]
    printed: str  # the columns that the people in the field work with
    recorded: str  # and the rest

    @property
    def columns(self) -> list[str]:
        return [*self.printed.split(), *self.recorded.split(), "sheet_rows", "wave"]


# These are printed on a page of their own, which must not show the group or the wanted rank.
FOR_THE_JUDGE = "set_members judged_order"
SCHEMES = {
    "ranked": Scheme(
        _ranked,
        "id group rank value ranker",
        "set_size ranker_trend seed sheet_format set_members direction scheme listed left_out",
    ),
    "judgement": Scheme(
        _judgement,
        f"{FOR_THE_JUDGE} group rank to_measure id value",
        "set_size seed sheet_format direction scheme listed left_out",
    ),
    "stratified": Scheme(
        _stratified,
        "id group stratum value ranker",
        "strata ranker_trend seed sheet_format direction scheme listed left_out",
    ),
}
