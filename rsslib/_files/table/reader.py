"""Finding named columns in a file or a DataFrame."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..._text.privacy import privately
from ..._text.spelling import option
from .. import cells
from ..formats import dataframes, detection
from ..formats.grid import HEADER_SEARCH_ROWS
from ..formats.source import MAX_ROWS, Contents
from ..options import Reading
from .columns import ColumnSpec, Table, is_covariate
from .from_grid import LAST_ROWS, Header, table_below


def read_table(contents: Contents, spec: ColumnSpec, reading: Reading) -> Table:
    if reading.sheet is not None and not contents.sheets and contents.kind != "frame":
        raise ValueError(f"it is not a workbook, so it has no sheet {reading.sheet!r}")
    if contents.frame is not None:
        table = from_frame(contents.frame, spec, reading)
    else:
        starts = _find_headers(contents, spec, reading.sheet)
        start, *others = starts if contents.sheets else [next(starts)]
        if others:
            names = [f"{s.grid.sheet}{' (hidden)' * s.grid.is_hidden}" for s in (start, *others)]
            raise ValueError(
                f"several sheets{privately(names, 30)} have these columns; choose one with "
                f"{option('sheet')}"
            )
        table = table_below(start, spec, reading)
        if start.grid.is_hidden and reading.sheet is None:
            text = f"The sheet {table.sheet!r} is hidden, but no other has these columns."
            table.ask(text, {"sheet": table.sheet})
        elif len(contents.sheets) > 1:
            table.note(f"Read from the sheet {table.sheet!r}.")
    if len(table) > MAX_ROWS:
        raise ValueError(f"it has more rows than the limit of {MAX_ROWS:,}")
    if contents.note:
        table.note(contents.note)
    return table


def from_frame(frame: dataframes.Frame, spec: ColumnSpec, reading: Reading) -> Table:
    data = frame.data.iloc[: MAX_ROWS + 1]
    absent = set(map(cells.key, spec.headers.values())) - set(map(cells.key, data.columns))
    if absent & set(map(cells.key, data.index.names)):
        data = data.reset_index(allow_duplicates=True)
    if spec.absent_from(header := list(data.columns)):
        raise spec.no_header([header])
    positions = spec.positions(header)
    return spec.table(
        header,
        lambda at: dataframes.as_column(data.iloc[:, at]),
        frame.rows[: len(data)],
        reading=reading,
        last_rows=data.iloc[-LAST_ROWS:].reset_index(allow_duplicates=True).values.tolist(),
        labels={role: frame.labels.get(header[at], {}) for role, at in positions.items()},
        levels={
            role: tuple(kind.categories)
            for role, kind in zip(positions, data.dtypes.iloc[[*positions.values()]], strict=True)
            if hasattr(kind, "categories") and (kind.ordered or is_covariate(role))
        },
    )


def _find_headers(contents: Contents, spec: ColumnSpec, sheet: str | None) -> Iterator[Header]:
    """The header in each grid that has one."""
    passed: list[Sequence[Any]] = []
    found, faults = False, []
    for grid in contents.grids(sheet):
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
