"""Raw rows, in which a header has yet to be found."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

HEADER_SEARCH_ROWS = 200
# Stands in a cell whose formula has no stored result.
UNCALCULATED = "\ue000formula"


@dataclass
class Grid:
    """A sheet, or a text as one delimiter splits it. Rows count from 1 and columns from 0."""

    rows: Iterator[tuple[int, Sequence[Any]]]
    sheet: str | None = None
    delimiter: str | None = None
    text: str = ""  # that the delimiter splits
    path: str = ""  # of a file that holds just this text, in ASCII
    is_hidden: bool = False
    hidden_rows: list[range] = field(default_factory=list)
    merged: list[tuple[int, range]] = field(default_factory=list)  # a column and its rows
    # The later lines of cells that have several, each with the line on which its row starts.
    inner_lines: list[tuple[int, str]] = field(default_factory=list)


def mark_cells(rows: list[list[Any]], numbers: range, columns: range, mark: str) -> None:
    """Write in cells that were read as empty, or left out."""
    rows += [[] for _ in range(numbers[-1] - len(rows))]
    for row in rows[numbers[0] - 1 : numbers[-1]]:
        row += [None] * (columns.stop - len(row))
        row[columns.start : columns.stop] = [mark] * len(columns)
