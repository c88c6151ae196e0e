"""A study's strata: cut from a list of everyone, or recorded by a field sheet."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtrc

from ..._checks import Booleans, Floats, Integers
from ..._sampling.design import MINIMUM_PER_RANK
from ..._sampling.strata import DEFAULT_STRATA, cut_into_strata
from ..._text.notices import Kind, Notice, Notices, left_out_warning
from ..._text.phrases import counted, rows_text
from ..._text.spelling import option
from .. import cells
from ..options import Reading
from ..table import field_sheet
from ..table.columns import Table
from ..table.shapes import STRATIFIER
from .annotations import without_annotations
from .measurements import read_values
from .participants import Participants
from .repeats import combine_repeats

NOT_AT_RANDOM = 0.002  # the p-value in one group below which the choice of people is questioned
MOST_CODES = 20


class Strata(NamedTuple):
    of_people: Integers  # of each row that is analysed
    sizes: tuple[list[int], list[int]]  # the controls' and the cases'
    notes: Notices = ()
    warnings: Notices = ()  # for every estimate
    # Whether each group's last stratum holds the people with no value to stratify by.
    ends_with_unknown: tuple[bool, bool] = (False, False)


def recorded_strata(participants: Participants) -> Strata:
    """Those of a field sheet. It states their number, so that none is lost unseen."""
    table, groups = participants.table, participants.groups
    strata = np.array(field_sheet.whole_numbers(table, "stratum"))
    listed = np.array(field_sheet.whole_numbers(table, "listed"))
    stated = np.array(field_sheet.whole_numbers(table, "strata"))
    sizes: tuple[list[int], list[int]] = ([], [])
    for is_case, label in enumerate((groups.control_label, groups.case_label)):
        rows = np.flatnonzero(groups.is_case == is_case)
        _require_alike(table, rows, stated, "strata", f"the group {label!r}")
        beyond = rows[strata[rows] > stated[rows]]
        if beyond.size:
            at = beyond[0]
            raise ValueError(
                f"row {table.rows[at]} has the stratum {strata[at]}, but there are {stated[at]}"
            )
        for stratum in range(1, stated[rows[0]] + 1):
            own, name = rows[strata[rows] == stratum], f"stratum {stratum} of the group {label!r}"
            if not own.size:
                raise ValueError(
                    f"{name} has no measurements, so nobody stands for its people; "
                    "measure at least one of them"
                )
            _require_alike(table, own, listed, "listed", name)
            if own.size > listed[own[0]]:
                raise ValueError(f"{name} has {own.size} rows, but {listed[own[0]]} were listed")
            sizes[is_case].append(int(listed[own[0]]))
    return Strata(strata, sizes)


def _require_alike(table: Table, rows: Integers, numbers: Integers, column: str, of: str) -> None:
    unlike = rows[numbers[rows] != numbers[rows[0]]]
    if unlike.size:
        raise ValueError(
            f"rows {table.rows[rows[0]]} and {table.rows[unlike[0]]} are both of {of}, but differ "
            f"in {column!r}; restore what the field sheet had"
        )


def strata_of_list(participants: Participants, reading: Reading) -> Strata:
    """Cut each group's whole list. People with no value to cut it by form the last stratum."""
    listed, warnings = _everyone(participants, reading)
    name = participants.table.names[STRATIFIER]
    groups, keys = participants.groups, np.array(cells.keys(listed.columns["group"]))
    scores, words, notes = _scores(listed, reading)
    measured = _places(participants.table, listed)
    is_measured = np.isin(np.arange(keys.size), measured)

    strata = np.zeros(keys.size, np.intp)
    sizes: tuple[list[int], list[int]] = ([], [])
    unknown = []
    for is_case, label in enumerate((groups.control_label, groups.case_label)):
        in_group = keys == cells.key(label)
        known, rest = in_group & ~np.isnan(scores), in_group & np.isnan(scores)
        if not known.any():
            raise ValueError(f"nobody in the group {label!r} has a value of {name!r}")
        count = reading.strata or _default_count(scores[known], is_measured[known])
        strata[known] = cut_into_strata(scores[known], count)
        ranges = [
            _range_text(scores[known & (strata == h)], words)
            for h in range(1, strata[known].max() + 1)
        ]
        if rest.any() and not is_measured[rest].any():
            rows = [listed.rows[at] for at in np.flatnonzero(rest)]
            warnings.append(_left_out(rows, label, name, reading))
        elif rest.any():
            ranges.append("no value")
            strata[rest] = len(ranges)
        unknown.append(bool(strata[rest].any()))
        for stratum, text in enumerate(ranges, start=1):
            members = in_group & (strata == stratum)
            if not is_measured[members].any():
                raise ValueError(
                    f"nobody was measured among the {members.sum():,} in stratum {stratum} of the "
                    f"group {label!r}, where {name!r} is {text}. If that is only chance, give "
                    f"fewer {option('strata')}; if such people could not be chosen, the study "
                    "says nothing about them, so delete their rows"
                )
            sizes[is_case].append(int(members.sum()))
        notes.append(
            Notice(
                f"The strata of {name!r} in the group {label!r}: {'; '.join(ranges)}.", Kind.READING
            )
        )
        if _chance_of_imbalance(scores[known], strata[known], is_measured[known]) < NOT_AT_RANDOM:
            warnings.append(_not_at_random(label, name))
    notes += _assumption(is_measured, name)
    ends = (unknown[0], unknown[1])
    return Strata(strata[measured], sizes, tuple(notes), tuple(warnings), ends)


def _everyone(participants: Participants, reading: Reading) -> tuple[Table, list[Notice]]:
    """A row per listed person. One whose measurement was dropped is still on the list."""
    table, warnings = participants.with_incomplete, []
    for role in (role for role in ("group", "id") if role in table.columns):
        if gaps := [at for at, cell in enumerate(table.columns[role]) if cells.is_missing(cell)]:
            who = (
                f"{counted(len(gaps))} with no {role} ({rows_text([table.rows[i] for i in gaps])})"
            )
            if not reading.drop_missing:
                raise ValueError(
                    f"the list has {who}. The strata's sizes count everyone, whether measured or "
                    f"not, so fill in each {role}"
                )
            table = table.without(gaps)
            warnings.append(left_out_warning(f"Left out {who}."))
    if "id" in table.columns:
        table = combine_repeats(table, {}, reading.repeats)[0]
    return table, warnings


def _places(measured: Table, listed: Table) -> Integers:
    """Where the measured stand on the list. People of one group with one value are alike here."""

    def kinds(table: Table) -> Iterator[tuple[str, str]]:
        values = ("" if cells.is_missing(c) else cells.key(c) for c in table.columns[STRATIFIER])
        return zip(cells.keys(table.columns["group"]), values, strict=True)

    places = defaultdict(list)
    for at, kind in enumerate(kinds(listed)):
        places[kind].append(at)
    return np.array([places[kind].pop() for kind in kinds(measured)])


def _scores(table: Table, reading: Reading) -> tuple[Floats, dict[float, str], list[Notice]]:
    """The variable to stratify by, with NaN where it is missing; its words; and notes."""
    gaps = [at for at, cell in enumerate(table.columns[STRATIFIER]) if cells.is_missing(cell)]
    scores = np.full(len(table.rows), np.nan)
    if len(gaps) == scores.size:
        return scores, {}, []
    is_word = cells.among(reading.ordered_words)
    known = without_annotations(replace(table.without(gaps), notes=()), STRATIFIER, is_word)
    values = read_values(known, STRATIFIER, reading, one_of_several=True)
    scores[np.setdiff1d(np.arange(scores.size), gaps)] = values.numbers
    notes = [*known.notes, *(Notice(text, Kind.READING) for text in values.notes)]
    return scores, values.words, notes + [Notice(t, Kind.SUSPECT_FILE) for t in values.warnings]


def _range_text(scores: Floats, words: dict[float, str]) -> str:
    ends = (float(scores.min()), float(scores.max()))
    return " to ".join(dict.fromkeys(words.get(end) or f"{end:.6g}" for end in ends))


def _left_out(rows: list[Any], label: str, name: str, reading: Reading) -> Notice:
    who = f"{counted(len(rows))} of the group {label!r} with no {name!r} ({rows_text(rows)})"
    if not reading.drop_missing:
        raise ValueError(
            f"nobody was measured in the stratum of the {who}. Fill in {name!r}, or leave them "
            f"out with {option('drop_missing', True)}"
        )
    return left_out_warning(f"Left out {who}, since none of them was measured.")


def _default_count(scores: Floats, is_measured: Booleans) -> int:
    """A few distinct values may be the strata by which people were chosen, so each stays one.

    They were not, if some have hardly a measurement.
    """
    levels = np.unique(scores, return_inverse=True)[1]
    measured = np.bincount(levels, is_measured)
    are_strata = measured.size <= MOST_CODES and measured.min() >= MINIMUM_PER_RANK
    return measured.size if are_strata else DEFAULT_STRATA


def _chance_of_imbalance(scores: Floats, strata: Integers, is_measured: Booleans) -> float:
    """A p-value for the measured people lying at random within their strata.

    It adds up the squared statistics of Wilcoxon's test in each stratum. Everyone's score is
    known, so a choice that went by other strata than these can be seen.
    """
    _, level, tied = np.unique(scores, return_inverse=True, return_counts=True)
    places, squares = (tied.cumsum() - tied / 2)[level], []
    for stratum in np.unique(strata):
        own, chosen = places[strata == stratum], is_measured[strata == stratum]
        if not chosen.all() and np.ptp(own):
            variance = own.var(ddof=1) * (1 / chosen.sum() - 1 / own.size)
            squares.append((own[chosen].mean() - own.mean()) ** 2 / variance)
    return float(chdtrc(len(squares), sum(squares))) if squares else 1.0


def _not_at_random(label: str, name: str) -> Notice:
    text = (
        f"Within the strata of the group {label!r}, those who were measured differ in {name!r} "
        "from the rest by more than chance would explain, so the results may be biased. If they "
        "were chosen from other strata, put each person's stratum in a column, and give it as "
        f"{option('stratify_by')}, with their number as {option('strata')}."
    )
    return Notice(text, Kind.NOT_AT_RANDOM)


def _assumption(is_measured: Booleans, name: str) -> Iterator[Notice]:
    if is_measured.all():
        yield Notice(
            f"Everyone in the file was measured, so the strata of {name!r} gain nothing. If these "
            "people were chosen from a longer list, add the others with a blank value; without "
            "them the results may be biased.",
            Kind.SUSPECT_FILE,
        )
    else:
        yield Notice(
            f"Of {is_measured.size:,} people listed, {is_measured.sum():,} have a measurement. "
            "The analysis assumes that within each stratum they were chosen at random.",
            Kind.READING,
        )
