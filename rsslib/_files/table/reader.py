"""Finding named columns in a file or a DataFrame."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..._text.spelling import option
from .. import cells
from ..formats import dataframes, detection
from ..formats.grid import HEADER_SEARCH_ROWS
from ..formats.source import MAX_ROWS, Contents
from ..options import Reading
from .columns import ColumnSpec, Table, is_covariate
from .from_grid import LAST_ROWS, Header, table_below
from .non_data_rows import without_non_data_rows


def read_table(
    source: Any,
    spec: ColumnSpec,
    sheet: str | None = None,
    encoding: str | None = None,
    expected: Iterable[str] = (),
) -> Table:
    """`expected` holds words that the user says are in the file, besides the headers."""
    contents = Contents(
        source, sheet, encoding, map(cells.text, [*spec.headers.values(), *expected])
    )
    if contents.frame is not None:
        table = from_frame(contents.frame, spec)
    else:
        start = _only_header(contents, spec)
        table = table_below(start, spec, MAX_ROWS + 1)
        if len(contents.sheets) > 1:
            table = table.with_notes(f"Read from the sheet {start.grid.sheet!r}.")
    if len(table.rows) > MAX_ROWS:
        raise ValueError(f"it has more rows than the limit of {MAX_ROWS:,}")
    return replace(table, sha256=contents.sha256).with_notes(contents.note)


def read_data(source: Any, spec: ColumnSpec, measured: Sequence[str], reading: Reading) -> Table:
    """A table of measurements, with any row of units or totals refused or reported."""
    words = reading.labels + reading.ordered_words
    table = read_table(source, spec, reading.sheet, reading.encoding, map(cells.text, words))
    return without_non_data_rows(table, measured, reading)


def from_frame(frame: dataframes.Frame, spec: ColumnSpec) -> Table:
    data = frame.data.iloc[: MAX_ROWS + 1]
    if spec.absent_from(list(data.columns)) and any(data.index.names):
        data = data.reset_index(allow_duplicates=True).set_axis(data.index)
    header = list(data.columns)
    if spec.absent_from(header):
        raise spec.no_header([header])
    positions, others = spec.positions(header), spec.other_positions(header)
    types = {role: data.dtypes.iloc[at] for role, at in positions.items()}
    return Table(
        columns={role: dataframes.column_cells(data.iloc[:, at]) for role, at in positions.items()},
        rows=data.index.tolist(),
        names={role: cells.text(header[at]) for role, at in positions.items()},
        header=list(map(cells.text, header)),
        other_columns={
            key: dataframes.column_cells(data.iloc[:, at]) for key, at in others.items()
        },
        last_rows=data.iloc[-LAST_ROWS:]
        .reset_index(allow_duplicates=True)
        .to_numpy(object)
        .tolist(),
        labels={role: frame.labels.get(header[at], {}) for role, at in positions.items()},
        levels={
            role: tuple(kind.categories)
            for role, kind in types.items()
            if hasattr(kind, "categories") and (kind.ordered or is_covariate(role))
        },
    )


def _only_header(contents: Contents, spec: ColumnSpec) -> Header:
    starts = _find_headers(contents, spec)
    if not contents.sheets:
        return next(starts)
    found = list(starts)
    if len(found) > 1:
        names = ", ".join(
            f"{s.grid.sheet!r} (hidden)" if s.grid.is_hidden else repr(s.grid.sheet) for s in found
        )
        raise ValueError(
            f"the sheets {names} all have these columns; choose one with {option('sheet')}"
        )
    return found[0]


def _find_headers(contents: Contents, spec: ColumnSpec) -> Iterator[Header]:
    """The header in each grid that has one."""
    passed: list[Sequence[Any]] = []
    found, faults = False, []
    for grid in contents.grids:
        above: list[tuple[int, Sequence[Any]]] = []
        try:
            for number, row in grid.rows:
                if number > HEADER_SEARCH_ROWS:
                    break
                if not spec.absent_from(row):
                    found = True
                    yield Header(grid, number, row, above)
                    break
                above.append((number, row))
        except ValueError as fault:  # which may come only of trying the wrong delimiter
            faults.append(fault)
        passed += [row for _, row in above]
    if not found:
        detection.refuse_markup(contents.text)
        raise (
            faults[0]
            if faults and not any(len(r) > 1 for r in passed)
            else spec.no_header(passed, is_text=not contents.sheets)
        )
