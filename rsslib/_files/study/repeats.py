"""From rows to people, where a row stands for several people or a person has several rows."""

import math
import statistics
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..._checks import Integers
from ..._text.phrases import and_list, counted, quoted
from ..._text.privacy import privately
from ..._text.spelling import option
from .. import cells
from ..table.columns import Table, is_covariate, is_extra
from ..table.shapes import STRATIFIER
from .covariates import read_covariate
from .measurements import Values

MAX_COUNTED = 5_000_000


def row_counts(table: Table) -> Integers:
    """How many people each row stands for, by the column that says so."""
    column = table.columns["count"]
    counts = table.numbers(column).astype(float)
    is_wrong = (counts < 0) | (counts != np.floor(counts))
    if is_wrong[at := is_wrong.argmax()]:
        raise ValueError(
            f"row {table.rows[at]} has the count {quoted(column[at])}; "
            "counts are whole numbers from 0"
        )
    if counts.max() > MAX_COUNTED or counts.sum() > MAX_COUNTED:
        raise ValueError(
            f"the counts in {table.names['count']!r} add up to more than the limit of "
            f"{MAX_COUNTED:,}; check that {option('count_column')} names the counts"
        )
    table.note(
        f"By the counts in {table.names['count']!r}, {counted(counts.size)} stand for "
        f"{int(counts.sum()):,} measurements."
    )
    return counts.astype(np.intp)


def shared_within_ids(table: Table) -> Table:
    """A group, a rank or a covariate that is on one of a person's rows holds for them all."""
    people, own = table.people(), np.arange(len(table))
    roles = [r for r in table.columns if r in ("group", "rank", STRATIFIER) or is_extra(r)]
    for role in roles if (people != own).any() else ():  # or else no id repeats
        column, source = table.columns[role], own.copy()
        known = np.flatnonzero(~column.is_missing)[::-1]
        source[people[known]] = known
        source = source[people]  # each person's first row that has it
        differs = ~column.is_missing & (column.keys.codes != column.keys.codes[source])
        at, trial = differs.argmax(), replace(table, notes=[], doubts={})
        # A covariate of numbers may differ, since it is combined as the marker is.
        if differs[at] and not (is_covariate(role) and read_covariate(trial, role).is_numeric):
            raise ValueError(
                f"{_repeated(table, source[at], at)}, which differ in their {role}; correct that, "
                "or give each person an id of their own"
            )
        gaps = column.is_missing & ~column.is_missing[source] & ~np.isin(people, people[differs])
        if gaps.any():
            table = table.with_columns({role: column.take(np.where(gaps, source, own))})
            table.note(
                f"Took the {role} of {counted(gaps.sum())} from another row with the same "
                f"{table.names['id']!r}: {table.where(gaps)}."
            )
    return table


def _repeated(table: Table, first: int, second: int) -> str:
    name = privately([cells.text(table.columns["id"][first])])
    return f"an id{name} is repeated, in rows {table.rows[first]} and {table.rows[second]}"


def combine_repeats(table: Table, values: dict[str, Values]) -> Table:
    """Combine the rows that share an id, and their `values`."""
    repeats = table.reading.repeats
    people = table.people()
    is_first = people == np.arange(len(table))
    if is_first.all():
        return table
    if repeats is None:
        raise ValueError(
            f"{_repeated(table, people[at := is_first.argmin()], at)}; correct it, or combine a "
            f"person's rows with {option('repeats', 'mean')} or {option('repeats', 'median')}"
        )
    sizes, order = np.bincount(people)[people[is_first]], people.argsort(stable=True)
    for role, found in values.items():
        listed, merged = found.numbers[order].tolist(), found.numbers[is_first]
        words = {} if is_covariate(role) else found.words
        for person, (start, stop) in enumerate(pairwise([0, *sizes.cumsum().tolist()])):
            if found.is_numeric and (own := [n for n in listed[start:stop] if n == n]):
                merged[person] = _combined(own, words, table, order[start])
        values[role] = found._replace(numbers=merged)
    each = " to ".join(dict.fromkeys([str(sizes.min()), str(sizes.max())]))
    names = and_list([repr(table.names[role]) for role in values if values[role].is_numeric])
    table.note(
        f"Combined {counted(len(table))} into {sizes.size:,} people, by the {repeats} of the "
        f"{each} rows that share each {table.names['id']!r}{names and f', in {names}'}."
    )
    return table.take(is_first)


def _combined(own: list[float], words: dict[float, str], table: Table, at: int) -> float:
    if (repeats := table.reading.repeats) == "median":
        own = list({statistics.median_low(own), statistics.median_high(own)})
    if len(own) == 1 or (len(set(own)) == 1 and own[0] not in words):
        return own[0]
    for number in own:
        if number in words or math.isinf(number):
            advice = f", or use {option('repeats', 'median')}" * (
                repeats == "mean" and len(own) % 2
            )
            raise ValueError(
                f"the repeats of row {table.rows[at]}'s id"
                f"{privately([cells.text(table.columns['id'][at])])} cannot be averaged, since "
                f"{quoted(words.get(number, number))} has only an order and is no number; "
                f"keep one row for this person{advice}"
            )
    # Rounding off the last bits lets equal means tie.
    return float(f"{math.fsum(float(number) / len(own) for number in own):.14g}")
