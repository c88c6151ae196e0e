"""Codes that stand for a missing value, and the rows that lack one."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._checks import Booleans
from ..._text.notices import Kind
from ..._text.phrases import comma_list, counted, quoted
from ..._text.spelling import option
from .. import cells
from ..asking import MissingOption
from ..table.columns import Table, is_covariate, is_extra
from ..table.shapes import STRATIFIER
from .annotations import bare

_NOT_VALUES = ("group", "rank", "id", "count")
FEWEST_LOST = 3  # from one group, for a loss to be called uneven
MOST_GROUPS = 50  # to count losses in; a column with more is not that of the groups


def without_codes(table: Table, measured: Sequence[str]) -> Table:
    """Empty the cells that hold a code for "missing". One digit may also be a label or a rank."""
    columns = dict(table.columns)
    roles = [role for role in columns if role in (*measured, "group", "rank") or is_covariate(role)]
    for name in ("missing", "below_limit", "above_limit"):
        for word in getattr(table.reading, name):
            is_word, is_long, found = cells.among([word]), cells.code(word) not in range(10), False
            for role in (r for r in roles if r in measured or (is_long and name == "missing")):
                column, labels = columns[role], table.labels.get(role, {})
                plain = (
                    column if role in _NOT_VALUES else bare(table.with_columns(columns), role)[0]
                )
                words, numbers = map(labels.get, column.cells), plain.take(column.firsts)
                forms = zip(column.cells, words, numbers, strict=True)
                kept = [None if any(map(is_word, each)) else each[0] for each in forms]
                found |= kept != column.cells
                if name == "missing":
                    columns[role] = column.recoded(kept)
            if not found:
                table.note(f"No value is {quoted(word)}, which was given in {option(name)}.")
    return table.with_columns(columns)


def gaps_in(table: Table, role: str) -> Booleans:
    """A word that the user gave a meaning as a value is not missing, even if it is "N/A"."""
    column, words = table.columns[role], table.reading.ordered_words
    has_words = words and role not in _NOT_VALUES
    return column.is_missing & ~column.each(cells.among(words)) if has_words else column.is_missing


def complete_rows(table: Table) -> tuple[Table, tuple[Any, ...]]:
    """The table without rows that lack something, and the numbers of those rows."""
    # A row is of use without the other columns.
    gaps = {r: gaps_in(table, r) for r in table.columns if r != STRATIFIER and not is_extra(r)}
    is_lost = np.any(list(gaps.values()), axis=0)
    if is_lost.all() and (table.reading.drop_missing or not table):
        raise ValueError("it has a header but no complete rows")
    if not is_lost.any():
        return table, ()
    (by_group, is_uneven), advice = _losses(table, is_lost), _about_limits(table, gaps)
    if not table.reading.drop_missing:
        # Dropping comes last. Where it would probably do harm, no command is offered to paste.
        lacks = (f"the {r} is missing in {table.where(gaps[r])}" for r in gaps if gaps[r].any())
        is_mostly_blank = 0.5 < np.mean(gaps.get("value", 0)) < 1
        if is_cohort := is_mostly_blank and not table.columns.keys() & {"rank", STRATIFIER}:
            advice = (
                " If they are a cohort's unmeasured people, and a column is known for everyone, "
                f"name that with {option('stratify_by')} instead.{advice}"
            )
        if is_unfilled := any(gaps[r].all() for r in gaps if r.startswith("value")):
            by_group, advice = "", f" If they are in a laboratory's file, give {option('values')}."
        raise MissingOption(
            f"{'; '.join(lacks)}.{by_group}{advice} {'Otherwise fill' if advice else 'Fill'} in, "
            f"or drop such {table.unit}s with {option('drop_missing', True)}",
            *([] if is_cohort or is_uneven or is_unfilled else [{"drop_missing": True}]),
        )
    dropped, people = tuple(table.rows[is_lost].astype(np.intp).tolist()), ""
    if "id" in table.columns:  # then a dropped row need not be a lost person
        listed, kept = _people(table, ~table.columns["id"].is_missing, is_lost)
        people = f" That leaves out {listed - kept:,} of the {counted(listed, 'id')}."
        people = people if kept < listed else " Every id still has a complete row."
    text = f"Dropped {counted(len(dropped), table.unit)} with a missing value"
    table.note(f"{text}: {table.where(is_lost)}.{people}{by_group}", Kind.DROPPED_ROWS)
    if is_uneven:
        text = "The loss falls mostly on one group, so the results may be biased."
        table.note(text + by_group + advice, Kind.SUSPECT_FILE)
    return table.take(~is_lost), dropped


def _people(table: Table, rows: Booleans, is_lost: Booleans) -> tuple[int, int]:
    """How many people some rows hold, and how many of them keep a row."""
    listed, kept = (np.bincount(table.people()[each]) for each in (rows, rows & ~is_lost))
    return int(np.count_nonzero(listed)), int(np.count_nonzero(kept))


def _losses(table: Table, is_lost: Booleans) -> tuple[str, bool]:
    """A sentence on each group's loss of people, and whether it falls mostly on one."""
    groups, counts, losses = table.columns["group"], [], []
    for label in list(groups.spellings.values())[:MOST_GROUPS]:
        listed, kept = _people(table, groups.has(label), is_lost)
        counts.append(f"{listed - kept:,} of {listed:,} in {quoted(cells.text(label))}")
        losses.append((listed - kept, (listed - kept) / listed))
    if not any(lost for lost, _ in losses):
        return "", False
    least, most = min(rate for _, rate in losses), max(rate for _, rate in losses)
    differ = most >= max(3 * least, 0.05) or most - least >= 0.15
    is_uneven = len(losses) == 2 and max(losses)[0] >= FEWEST_LOST and differ
    return f" By group, that is {comma_list(counts, 4)}.", is_uneven


def _about_limits(table: Table, gaps: dict[str, Booleans]) -> str:
    """An instrument often writes NaN, or nothing, for what it could not detect."""
    roles = (role for role in gaps if role not in (*_NOT_VALUES, "ranker"))
    found = Counter(cells.text(cell) for r in roles for cell in table.columns[r].take(gaps[r]))
    remedy = "write them as in '<0.5'"
    if word := next((word for word, _ in found.most_common() if word), None):
        remedy = f"give {option('below_limit', word)} or {option('above_limit', word)}"
    advice = (
        f" If the values were beyond a detection limit, dropping them biases the AUC: {remedy}."
    )
    return advice if found else ""
