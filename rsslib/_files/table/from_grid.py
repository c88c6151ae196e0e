"""The table that stands under a header in a grid."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain, islice
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._checks import Integers
from ..._text.phrases import comma_list, counted, quoted, rows_text
from ..._text.privacy import privately
from .. import cells
from ..column import Column
from ..formats.dataframes import as_column
from ..formats.delimited import plain_frame, unclosed_quote
from ..formats.grid import HEADER_SEARCH_ROWS, UNCALCULATED, Grid
from ..formats.source import MAX_ROWS
from ..options import Reading
from .columns import ColumnSpec, Table, is_covariate, is_extra
from .sanity_checks import names_ids

LAST_ROWS = 8
# A text of this many characters repays importing pandas, unless it has very many columns.
LARGE_TEXT, MOST_COLUMNS = 2 * 10**6, 200
MANY_VALUES = 100  # among a covariate's first rows, which show it to be no column of codes
Numbered: TypeAlias = Iterator[tuple[int, Sequence[Any]]]
# The rows' numbers, the column at a position, and the last rows.
Body: TypeAlias = tuple[Integers, Callable[[int], Column], list[Any]]


class Header(NamedTuple):
    """A header. The grid's rows stand just past it."""

    grid: Grid
    number: int
    header: Sequence[Any]
    above: list[tuple[int, Sequence[Any]]]


def table_below(start: Header, spec: ColumnSpec, reading: Reading) -> Table:
    grid, header, body = start.grid, start.header, None
    rows = _filled_rows(grid.rows, list(spec.positions(header).values()))
    if grid.delimiter:
        first = list(islice(rows, HEADER_SEARCH_ROWS))
        if _has_row_names(header, [row for _, row in first]):
            header = ["", *header]
        at = spec.positions(header)[spec.measured[0]]
        rows = _checked_for_width(chain(first, rows), len(header), at, grid.delimiter)
        is_regular = all(len(row) <= len(header) <= MOST_COLUMNS for _, row in first)
        if first and is_regular and len(grid.text) > LARGE_TEXT:
            body = _all_at_once(start._replace(header=header), spec, first, reading.decimal)
    positions = spec.positions(header)
    wanted = {*positions.values(), *spec.other_positions(header).values()}
    numbers, column, last_rows = body or _row_by_row(islice(rows, MAX_ROWS + 1), wanted)
    source = {"sheet": grid.sheet, "delimiter": grid.delimiter, "hidden_rows": grid.hidden_rows}
    table = spec.table(header, column, numbers, reading=reading, last_rows=last_rows, **source)
    for role in positions if grid.sheet else ():
        _amend_from_workbook(table, role, [own for at, own in grid.merged if at == positions[role]])
    _check_rows_outside(table, start._replace(header=header), positions, spec.measured[0])
    return table


def _filled_rows(rows: Numbered, wanted: list[int]) -> Numbered:
    for number, row in rows:
        for cell in row:
            if cell is None or not str(cell).strip():
                continue
            if cell != UNCALCULATED or any(at < len(row) and row[at] == cell for at in wanted):
                yield number, row
                break


def _has_row_names(header: Sequence[str], rows: list[Sequence[str]]) -> bool:
    """R's write.table leaves the column of row names out of the header."""
    one_longer = all(len(row) == len(header) + 1 for row in rows)
    names = {row[0] for row in rows}
    return one_longer and any(row[-1].strip() for row in rows) and len(names) == len(rows)


def _checked_for_width(rows: Numbered, width: int, numeric: int, delimiter: str) -> Numbered:
    """Pass rows on, refusing one whose cells a stray delimiter has moved."""
    for number, row in rows:
        if len(row) > width:
            split = delimiter == "," and all(c.lstrip("-").isdigit() for c in row[numeric:][:2])
            if split or "".join(row[width:]).strip():
                raise ValueError(
                    f"row {number}{privately([delimiter.join(row)])} has more cells than the "
                    f"header; a cell that holds {delimiter!r} needs quotes around it"
                )
        yield number, row


def _row_by_row(rows: Numbered, wanted: set[int]) -> Body:
    found: dict[int, list[Any]] = {at: [] for at in wanted}
    numbers, last_rows = [], deque[Sequence[Any]](maxlen=LAST_ROWS)
    for number, row in rows:
        numbers.append(number)
        last_rows.append(row)
        for at, column in found.items():
            column.append(row[at] if at < len(row) else None)
    return np.array(numbers, np.intp), lambda at: Column(found[at]), list(last_rows)


def _all_at_once(start: Header, spec: ColumnSpec, first: Any, mark: str | None) -> Body | None:
    """pandas is far quicker when it finds the types itself, so it does where that loses nothing.

    By the `first` rows, that is for words, and for measurements once their decimal mark is known.
    """

    def top(at: int) -> set[str]:
        return {"".join(row[at : at + 1]) for _, row in first}

    positions, grid = spec.positions(start.header), start.grid
    fitting = map(cells.decimal_marks, top(positions[spec.measured[0]]))
    shown = next((each[0] for each in fitting if len(each) == 1), "." * (grid.delimiter == ","))
    ids = [at for key, at in spec.other_positions(start.header).items() if names_ids(key)]
    width = 12 + max((len(cell) for at in ids for cell in top(at)), default=0) // 4 * 4
    types: dict[int, Any] = dict.fromkeys(ids, f"S{width}")  # as bytes, since few are ever needed
    for role, at in positions.items():
        is_measured = role in spec.measured or (is_covariate(role) and len(top(at)) > MANY_VALUES)
        is_word = all(re.match(r"(?i)(?!true|false|inf|nan)[^\W\d]", cell) for cell in top(at))
        if role == "rank" or (role == "group" and top(at) <= {*"0123456789"}):
            types[at] = "category"
        elif role == "id" or not (is_word or (is_measured and (mark or shown))):
            types[at] = str
        elif not is_word:
            types.pop(at, None)
    frame = plain_frame(grid, start.number, len(start.header), types, mark or shown or ".")
    if frame is None:
        return None
    held = {at: np.array(frame[at], types[at]) for at in ids if types.get(at) == f"S{width}"}
    column = cache(lambda at: Column(held[at]) if at in held else as_column(frame[at]))
    is_cut = any(each.view(np.uint8)[width - 1 :: width].any() for each in held.values())
    if is_cut or all(column(at).is_missing.any() for at in positions.values()):  # or a row is empty
        return None
    last = frame[-LAST_ROWS:].map(lambda cell: cell.decode() if isinstance(cell, bytes) else cell)
    return start.number + 1 + np.arange(len(frame)), column, last.values.tolist()


def _amend_from_workbook(table: Table, role: str, merged: Sequence[range]) -> None:
    """Refuse formulas that have no result, and fill in merged cells."""
    column, name, tops = table.columns[role], table.names[role], table.places.copy()
    if UNCALCULATED in column.cells:
        raise ValueError(
            f"the column {name!r} has formulas with no stored result, in "
            f"{table.where(column.has(UNCALCULATED))}; open the file in a spreadsheet and save it"
        )
    for numbers in merged:
        start, stop = table.rows.searchsorted([numbers.start, numbers.stop])
        if numbers.start in table.rows[start:stop]:
            tops[start:stop] = start
    if (is_filled := tops != table.places).any():
        table.columns[role] = column.take(tops)
        text = f"Merged cells give their {name!r} to {table.count(is_filled)}."
        if role in ("group", "rank", "id") or is_extra(role):
            table.note(text)
        else:
            table.ask(f"{text} If such rows are one person, keep only one.")


def _check_rows_outside(table: Table, start: Header, positions: dict[str, int], role: str) -> None:
    """Look for data in the header, above it, and inside quotes: a value, and one of the groups."""
    groups, first = table.columns.get("group"), table.places[:HEADER_SEARCH_ROWS]
    if groups:  # but for a second header
        first = first[~groups.take(first).has(table.names["group"])]
    values = set(table.columns[role].take(first).keys.cells) - {""}

    def is_data(row: Sequence[Any]) -> bool:
        found = {role: row[at] if at < len(row) else None for role, at in positions.items()}
        has_value = cells.is_number(found[role]) or cells.key(found[role]) in values
        return has_value and (groups is None or cells.key(found["group"]) in groups.keys.cells)

    for number, line in start.grid.inner_lines:
        if is_data(next(csv.reader([line], delimiter=table.delimiter or ","))):
            raise unclosed_quote(number)
    above = {number: row for number, row in start.above if any(map(cells.text, row))}
    like_data = [number for number, row in above.items() if is_data(row)]
    if groups and is_data(start.header) and cells.is_number(table.names.get("rank", 1)):
        row = f"{start.number}, with {comma_list([*map(quoted, table.names.values())])},"
        advice = "Name columns by their headers, not by their numbers; if it has none, add them"
        if like_data:
            raise ValueError(f"row {row} is a row of data and no header. {advice}")
        table.ask(f"Row {row} was taken for the header, but looks like data. {advice}.")
    if like_data:
        table.ask(
            f"There seems to be data in {rows_text(like_data)}, above the header in row "
            f"{start.number}. Only the rows below the header are read, so move it to the top."
        )
    elif above:
        table.note(f"Skipped {counted(len(above))} above the header, which is row {start.number}.")
