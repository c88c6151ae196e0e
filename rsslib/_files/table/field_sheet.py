"""What a field sheet records about its study, besides the measurements."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..._options import DIRECTIONS
from ..._phrases import comma_list, quoted
from ..._spelling import option
from .. import cells
from .columns import Table

SHEET_FORMAT = 2  # version 1 has no column for the direction
# By their keys, which may have been retyped as words.
RECORDED = re.compile("sheet[ _-]?format|set[ _-]?size|direction")


class FieldSheet(NamedTuple):
    set_sizes: dict[str, int]  # by the key of the group's label
    direction: str | None


def recorded_in(table: Table) -> FieldSheet | None:
    """None if the table is no field sheet."""
    versions = _filled(_column(table, "sheetformat"))
    if not versions:
        return None
    for version in versions:
        if version.isdecimal() and int(version) > SHEET_FORMAT:
            raise ValueError(
                f"it is a field sheet of version {version}, which needs a newer rsslib"
            )
    # In a sheet of version 1, a column of that name is the user's own.
    directions = _filled(_column(table, "direction")) if versions != ["1"] else []
    if len(directions) > 1 or not set(directions) <= set(DIRECTIONS):
        raise ValueError(
            f"its column 'direction' has {comma_list(list(map(repr, directions)))}; "
            "it must be 'higher' in every row, or 'lower'"
        )
    set_sizes: dict[str, int] = {}
    sizes = cells.keys(_column(table, "setsize"))
    for group, size, row in zip(
        cells.keys(table.columns["group"]), sizes, table.rows, strict=False
    ):
        if cells.is_missing(size) or cells.is_missing(group):
            continue
        if not size.isdecimal() or set_sizes.setdefault(group, int(size)) != int(size):
            raise ValueError(
                f"row {row} has the set_size {quoted(size)}; "
                "all the rows of a group must have the same whole number"
            )
    return FieldSheet(set_sizes, directions[0] if directions else None)


def unused_direction(table: Table) -> Iterator[str]:
    """For a table that is no field sheet, but may have been one before columns were deleted."""
    if _filled(_column(table, "direction")) == ["lower"]:
        yield (
            "The column 'direction' says 'lower', but it counts only in a field sheet with its "
            f"column 'sheet_format'. Be sure that the analysis has {option('direction', 'lower')}."
        )


def _column(table: Table, letters: str) -> list[Any]:
    found = (c for key, c in table.other_columns.items() if re.sub("[ _-]", "", key) == letters)
    return next(found, [])


def _filled(column: list[Any]) -> list[str]:
    return sorted({cells.key(cell) for cell in set(column) if not cells.is_missing(cell)})
