"""A column of measurements: numbers, values beyond a limit, or ordered words."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._sampling.sample import CodedWord
from ..._text.phrases import comma_list, counted, quoted
from ..._text.spelling import option
from .. import cells
from ..asking import AS_IS
from ..column import Column, NotANumber
from ..options import NUMBERS
from ..table.columns import Table
from ..table.shapes import STRATIFIER
from .annotations import without_annotations
from .odd_values import checked

MAX_WORDS = 20  # that are worth suggesting as levels
_TWO_WAYS = re.compile(r"[-+−]?\d{1,3}[.,]\d{3}")


class Values(NamedTuple):
    """Each row's number. For a covariate it may be NaN, or only the place of a label."""

    numbers: NDArray[Any]
    words: dict[float, str]  # for the numbers that only stand in for something with an order
    is_numeric: bool = True
    obstacle: str = ""  # as in `Covariate`


def read_values(table: Table, role: str, one_of_several: bool = False) -> Values:
    table = table.with_columns({role: without_annotations(table, role)})
    column, labels, given = table.columns[role], table.labels.get(role, {}), table.reading.levels
    if NUMBERS in given and NUMBERS not in column.cells:
        if not all(map(cells.among(given), table.worded(role).cells)):
            return _around_numbers(table, role)
        given = tuple(word for word in given if word != NUMBERS)
    if given:
        names, is_level, worded = [], cells.among(given), column
        if labels and not all(map(is_level, column.cells)):
            worded, code_of = table.worded(role), {cells.code(w): c for c, w in labels.items()}
            names = [CodedWord(cells.text(word), code_of.get(cells.code(word))) for word in given]
        is_for_another = one_of_several and not all(map(is_level, worded.cells))
        if not is_for_another or any(is_level(c) and not cells.is_number(c) for c in worded.cells):
            return _ordered(table, role, worded, given, names)
    levels = table.levels.get(role, ())
    if levels and not all(map(cells.is_number, column.cells)):
        return _ordered(table, role, column, levels)
    codes = sorted(code for code in labels if not isinstance(code, str))
    if codes and set(codes) >= set(column.cells) and not table.reading.ordered_words:
        checked(replace(table, labels={}), role, column.each(float, float))
        return _ordered(table, role, column, codes, [CodedWord(labels[c], c) for c in codes])
    values = _measured(table, role)
    declared = [values.numbers[column.first(level)] for level in levels if level in column.cells]
    if declared != sorted(declared) and list(levels) != sorted(levels, key=str):  # as text sorts
        order = " < ".join(map(cells.text, levels))
        text = f"{table.names[role]!r} holds numbers, but its categories are ordered {order}."
        table.ask(text, {"levels": list(levels)}, AS_IS)
    # Someone who types both 1,5 and 1.250 may not mean 1250.
    if column.numbers is None and (found := abs(values.numbers) >= 1000).any():
        found &= column.each(lambda cell: bool(_TWO_WAYS.fullmatch(cells.text(cell))))
        if found[at := found.argmax()]:
            table.note(
                f"Read a thousands mark in {counted(found.sum(), 'value')} of {table.names[role]!r}"
                f", so that {quoted(column[at])} is {values.numbers[at]:g}: {table.where(found)}."
            )
    return values


def require_clear_levels(table: Table, roles: Sequence[str]) -> None:
    """Levels that one column needs may, by chance, put another's numbers in a new order."""
    is_level = cells.among(levels := table.reading.levels)
    values = {role: table.columns[role].spellings.values() for role in roles if levels}
    fitting = [role for role in values if all(map(is_level, values[role]))]
    for role in (r for r in fitting if r != STRATIFIER and all(map(cells.is_number, values[r]))):
        order = [cells.code(each) for each in filter(cells.among(values[role]), levels)]
        others = [r for r in fitting if r == STRATIFIER or not all(map(cells.is_number, values[r]))]
        if others and order != sorted(order):
            raise ValueError(
                f"{option('levels')} fits both {table.names[others[0]]!r} and the numbers of "
                f"{table.names[role]!r}, which it would put in a new order. If it is only for the "
                "first, list its numbers in rising order, or write that column as words; if it is "
                "for both, recode the second in the file"
            )


def _ordered(
    table: Table, role: str, column: Column, levels: Sequence[Any], names: Sequence[str] = ()
) -> Values:
    places = {cells.code(level): place for place, level in enumerate(levels, start=1)}
    exact = {level: place for place, level in enumerate(levels, start=1)}
    found = column.each(lambda cell: exact.get(cell) or places.get(cells.code(cell), 0), float)
    if not found[at := found.argmin()]:
        raise ValueError(
            f"row {table.rows[at]} has {quoted(column[at])}, which is not among "
            f"{option('levels')}; add it there or to {option('missing')}"
        )
    words = {float(at): word for at, word in enumerate(names or map(cells.text, levels), start=1)}
    table.note(
        f"Read the {len(column):,} values of {table.names[role]!r} as ordered levels: "
        f"{' < '.join(words.values())}."
    )
    return Values(found, words)


def _around_numbers(table: Table, role: str) -> Values:
    """Measured values with ordered words below or above them, as in "Not detected", "<20", ...."""
    column, levels = table.worded(role), table.reading.levels
    at = levels.index(NUMBERS)
    places = {cells.text(word): column.each(cells.among([word])) for word in levels}
    is_measured = ~np.any(list(places.values()), axis=0)
    rest = table.take(is_measured)
    measured = _measured(rest, role)
    found, words = np.empty(len(table)), dict(measured.words)
    found[is_measured] = measured.numbers
    for side, outwards in ((-1, levels[:at][::-1]), (1, levels[at + 1 :])):
        extreme = int(np.argmax(side * measured.numbers))
        edge, is_first = float(measured.numbers[extreme]), True
        for word in (word for word in map(cells.text, outwards) if places[word].any()):
            limit = cells.code(cells.beyond(word)[1]) if cells.beyond(word)[0] else edge
            limit = limit if isinstance(limit, float) else edge
            if is_first and (edge in words or side * limit < side * edge or math.isinf(edge)):
                raise ValueError(
                    f"the order is ambiguous: {quoted(word)} may lie on either side of "
                    f"{quoted(rest.columns[role][extreme])} in row {rest.rows[extreme]}. Correct "
                    f"that row, or give it a place among {option('levels')}"
                )
            # The innermost word lies at its limit, and the others well apart, for figures' sake.
            beyond = edge * 2.0**side if edge > 0 else edge + side * max(-edge, 1)
            edge, is_first = math.nextafter(limit, side * math.inf) if is_first else beyond, False
            found[places[word]], words[edge] = edge, word
    order = " < ".join(
        "the measured values" if word == NUMBERS else f"{word!r} ({counted(rows.sum())})"
        for word, rows in places.items()
        if rows.any() or word == NUMBERS
    )
    if not is_measured.all():
        table.note(f"Read {table.names[role]!r} in the order {order}.")
    return Values(found, dict(sorted(words.items())))


def _measured(table: Table, role: str) -> Values:
    column, labels, reading = table.columns[role], table.labels.get(role, {}), table.reading
    if not (reading.below_limit or reading.above_limit):
        with suppress(NotANumber):
            return Values(checked(table, role, table.numbers(column)), {})
    is_below, is_above = cells.among(reading.below_limit), cells.among(reading.above_limit)

    def split(cell: Any) -> tuple[int, Any]:
        """The side of its limit that a cell lies on, if it has one, and its number."""
        names = {cell, labels.get(cell, cell)}
        side = any(map(is_above, names)) - any(map(is_below, names))
        return (side, side * math.inf) if side else cells.beyond(cell)

    parts = column.map(split)
    try:
        found = table.numbers(parts.map(itemgetter(1))).astype(np.float64)
    except NotANumber as error:
        raise ValueError(f"{error}. {_advice(error.cell, column)}") from None
    sides, words = parts.each(itemgetter(0), np.int8), {}
    placed = checked(table, role, np.where(sides, np.nan, found))
    for side in (-1, 1):
        if (beyond := np.flatnonzero(sides == side)).size:
            placeholder, words[placeholder] = _placeholder(table, role, found, sides, side)
            placed[beyond], spellings = placeholder, column.take(beyond).cells
            rising = sorted(spellings[: 5 * MAX_WORDS], key=lambda cell: found[column.first(cell)])
            table.note(
                f"Took {counted(beyond.size, 'value')} of {table.names[role]!r}, written "
                f"{comma_list([*dict.fromkeys(map(quoted, spellings))])}, to tie "
                f"{'below' if side < 0 else 'above'} all measured values: {table.where(beyond)}."
                + _keeping_apart(rising, side)
            )
    return Values(placed, words)


def _keeping_apart(rising: list[Any], side: int) -> str:
    """Advice, if the values beyond one limit are written in ways that may mean different things."""
    words = list({cells.key(cell).replace(" ", ""): cells.text(cell) for cell in rising}.values())
    if not 1 < len(words) <= MAX_WORDS:
        return ""
    levels = [*words, NUMBERS] if side < 0 else [NUMBERS, *words]
    return f" To keep them in order, give {option('levels', levels)} instead."


def _placeholder(
    table: Table, role: str, numbers: NDArray[Any], sides: NDArray[Any], side: int
) -> tuple[float, str]:
    """One number and one text for everything on one side: that of the limit nearest the rest."""
    outward, column = side * numbers, table.columns[role]
    beyond = np.flatnonzero(sides == side)
    nearest = beyond[np.argmin(outward[beyond])]
    word = cells.text(table.worded(role)[nearest])
    is_doubtful = (sides != side) & (outward > outward[nearest])
    if is_doubtful.any():
        at = is_doubtful.argmax()
        raise ValueError(
            f"the order is in doubt: row {table.rows[nearest]} has {quoted(word)}, which "
            f"may lie on either side of {quoted(column[at])} in row {table.rows[at]}. Use "
            f"one {'lower' if side < 0 else 'upper'} limit: write every value beyond it as "
            f"{quoted(word)}"
        )
    return math.nextafter(numbers[nearest], side * math.inf), word


def _advice(cell: object, column: Column) -> str:
    word = cells.text(cell)[:60]
    if not isinstance(cell, str):
        return "If a spreadsheet has turned a number into a date, type it again"
    distinct = dict.fromkeys(map(cells.text, column.cells))
    if sum(map(cells.is_number, distinct)) <= 1 and len(distinct) <= MAX_WORDS:  # as in 0, 1+, 2+
        return (
            f"If the values are ordered words ({comma_list([*map(quoted, distinct)])}), "
            f"list them from lowest to highest with {option('levels')}"
        )
    if start := re.match(r"[-+]?[\d.,]*\d", word):
        rest = word[start.end() :]
        if any(map(str.isnumeric, rest)):  # as in 10⁴, 1:160 or 2 to 3
            return "Write it as one plain number, such as 1e4 for a power of ten, with no footnote"
        if re.search(r"[^-+/.,]", rest):
            return f"If the rest is a unit or a remark that changes nothing, write just {start[0]}"
    return (  # the limits come first, since dropping the values beyond one biases the AUC
        f"Correct it, or say what it means: {option('below_limit', word)} or "
        f"{option('above_limit', word)} if it is beyond a detection limit, and "
        f"{option('missing', word)} only if nothing is known of the value"
    )
