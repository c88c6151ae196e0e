"""A column that says something else about each person, such as their sex or age."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..._checks import Booleans, Integers
from ..._inference.covariates.covariate import BLANK, Covariate
from ..._text.display import value_text
from ..._text.notices import Kind, Notice
from ..._text.phrases import quoted
from ..._text.spelling import option
from .. import cells
from ..options import Reading
from ..table.columns import Table
from ..table.field_sheet import holds_waves
from .annotations import without_annotations
from .measurements import code_warnings, is_beyond_a_limit, read_values


def read_covariate(
    table: Table, role: str, reading: Reading, places: Integers, is_case: Booleans
) -> Covariate:
    """`places` holds each person's row. Nothing here may refuse a file: bad cells are labels."""
    coded = table.labels.get(role, {})
    column = [coded.get(cell, cell) for cell in table.columns[role]]
    blanks = [at for at, cell in enumerate(table.columns[role]) if cells.is_missing(cell)]
    known = table.with_columns({role: column}).without(blanks)
    order = table.levels.get(role) or [coded[code] for code in sorted(coded, key=str)]
    if role in table.levels:  # a Categorical, even one of numbers
        found = _as_words(known, role, list(order))._replace(obstacle="")
    else:
        found = _as_numbers(known, role, reading) or _as_words(known, role, list(order))
    of_rows = np.full(len(column), BLANK)
    of_rows[np.setdiff1d(np.arange(len(column)), blanks)] = found.cases
    x, y = of_rows[places[~is_case]], of_rows[places[is_case]]
    return found._replace(controls=x, cases=y, waves=(x, y) if holds_waves(table, role) else None)


def _is_numeric(cell: Any) -> bool:
    return not isinstance(cell, bool | np.bool_) and (
        cells.is_number(cell) or is_beyond_a_limit(cell)
    )


def _as_numbers(table: Table, role: str, reading: Reading) -> Covariate | None:
    """With every row among the `cases`. None unless all the cells are numbers."""
    name, column = table.names[role], table.columns[role]
    plain = replace(table, labels={}, levels={}, notes=())
    with suppress(ValueError):  # units that differ make it a column of words
        bare = without_annotations(plain, role, lambda cell: False)
        if not any(note.is_doubt for note in bare.notes):  # as do flags
            plain = bare
    if not column or not all(map(_is_numeric, set(plain.columns[role]))):
        return None
    try:
        numbers, words, *_ = read_values(plain, role, Reading(decimal=reading.decimal))
    except ValueError as refusal:
        return _as_words(table, role, [])._replace(obstacle=f"in the column {name!r}, {refusal}")
    rising, firsts, places = np.unique(numbers, return_index=True, return_inverse=True)
    labels = [words.get(number) or value_text(number) for number in rising.tolist()]
    if plain.notes:  # they have a unit, which is worth showing
        labels = [cells.text(column[at]) for at in firsts]
    codes = code_warnings(table, role, numbers, is_marker=False)
    warnings = tuple(Notice(text, Kind.SUSPECT_FILE) for text in codes)
    return Covariate(name, labels, places, places, True, warnings=warnings)


def _as_words(table: Table, role: str, order: list[Any]) -> Covariate:
    """Labels that differ only in spacing or letter case are one, in the commonest spelling."""
    name, column, keys = table.names[role], table.columns[role], cells.keys(table.columns[role])
    spellings = {cells.key(cell): cell for cell, _ in reversed(Counter(column).most_common())}
    declared = [key for key in dict.fromkeys(map(cells.key, order)) if key in spellings]
    rest = sorted(spellings.keys() - declared, key=_natural_order)
    place_of = {key: at for at, key in enumerate(declared + rest)}
    places = np.array([place_of[key] for key in keys], np.intp)
    words = [cell for cell in spellings.values() if not _is_numeric(cell)]
    obstacle = ""
    if 0 < len(words) < len(spellings) / 2:
        obstacle = (
            f"the column {name!r} cannot be read as a measurement, since row "
            f"{table.rows[column.index(words[-1])]} has {quoted(words[-1])} among its numbers; "
            f"correct it, or say that it is {option('missing', cells.text(words[-1]))}"
        )
    labels = [" ".join(cells.text(spellings[key]).split()) for key in place_of]
    return Covariate(name, labels, places, places, obstacle=obstacle)


def _natural_order(key: str) -> tuple[str, int, str]:
    """So that "site 2" comes before "site 10"."""
    stem = key.rstrip("0123456789")
    return stem, len(key), key
