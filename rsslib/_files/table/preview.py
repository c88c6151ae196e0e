"""A look at a file whose columns are not yet known, to fill menus from."""

from collections.abc import Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from .. import cells
from ..formats import detection
from ..formats.grid import HEADER_SEARCH_ROWS, Grid
from ..formats.source import Contents
from ..options import Reading
from .columns import ColumnSpec
from .from_grid import Header, table_below
from .reader import from_frame

MAX_COLUMNS = 500


class Preview(NamedTuple):
    columns: dict[str, list[str]]  # each header's distinct values, in order of appearance
    sheet: str | None
    sheets: tuple[str, ...]


def preview(contents: Contents, sheet: str | None = None, most: int = 50) -> Preview:
    """The likeliest table's columns, with up to `most` values of each."""
    if contents.frame is not None:
        table = from_frame(contents.frame, _every_column(list(contents.frame.data)), Reading())
    else:
        detection.refuse_markup(contents.text)
        guesses = [guess for grid in contents.grids(sheet) for guess in _headers(grid)]
        if not guesses:
            raise detection.other_format()
        start = max(guesses, key=lambda guess: guess[0])[1]
        table = table_below(start, _every_column(start.header), Reading())
    columns = {}
    for role, column in table.columns.items():
        labels, distinct = table.labels.get(role, {}), dict[str, str]()
        for text in (cells.text(labels.get(c, c)) for c in column.cells if not cells.is_missing(c)):
            if len(distinct) == most:
                break
            distinct.setdefault(cells.key(text), text)
        columns[table.names[role]] = list(distinct.values())
    return Preview(columns, table.sheet, tuple(contents.sheets))


def _every_column(header: Sequence[Any]) -> ColumnSpec:
    """Those that can be asked for, which takes a name of their own."""
    keys = list(map(cells.key, header[:MAX_COLUMNS]))
    names = {k: name for k, name in zip(keys, header, strict=False) if k and keys.count(k) == 1}
    if not names:
        raise ValueError("its columns have no names of their own")
    # The roles are numbered, since one called "group" would be taken for the groups.
    return ColumnSpec({str(at): name for at, name in enumerate(names.values())}, ["0"])


def _headers(grid: Grid) -> list[tuple[tuple[bool, bool, int, int], Header]]:
    """The grid's likeliest header, if any: the first row with the most words over filled cells."""
    try:
        rows = list(islice(grid.rows, HEADER_SEARCH_ROWS))
    except ValueError:
        return []
    filled = [
        (at, texts)
        for at, (number, row) in enumerate(rows)
        if number <= HEADER_SEARCH_ROWS
        and (texts := [text for text in map(cells.text, row[:MAX_COLUMNS]) if text])
    ]
    widths = [len(texts) for _, texts in filled]
    usual = sorted(widths)[len(widths) // 2] if widths else 0
    scored = [
        (sum(not cells.is_number(text) for text in texts), -at)
        for at, texts in filled[:-1]
        if len(texts) >= max(usual - 1, 2)
    ]
    if not scored:
        return []
    words, at = max(scored)[0], -max(scored)[1]
    grid.rows = chain(rows[at + 1 :], grid.rows)
    has_numbers = any(any(map(cells.is_number, texts)) for _, texts in filled)
    score = (not grid.is_hidden, has_numbers and usual > 1, len(filled) // 10, words)
    return [(score, Header(grid, *rows[at], rows[:at]))]
