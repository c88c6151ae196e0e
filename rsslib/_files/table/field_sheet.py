"""What a field sheet records about its study, besides the measurements."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..._notices import Kind, Notice, Notices
from ..._options import DIRECTIONS
from ..._phrases import comma_list, quoted
from ..._spelling import option
from .. import cells
from .columns import Table

SHEET_FORMAT = 3
# The version that added each column. In an older sheet, one of that name is the user's own.
ADDED_IN = {"direction": 2, "scheme": 3, "listed": 3, "left_out": 3}
SCHEMES = ("ranked",)
# By their keys, which may have been retyped as words.
RECORDED = re.compile("sheet[ _-]?format|set[ _-]?size|direction|scheme|listed|left[ _-]?out")


class FieldSheet(NamedTuple):
    set_sizes: dict[str, int]  # by the key of the group's label
    direction: str | None
    warnings: Notices


def recorded_in(table: Table) -> FieldSheet | None:
    """None if the table is no field sheet."""
    versions = _filled(_column(table, "sheet_format"))
    if not versions:
        return None
    for version in versions:
        if version.isdecimal() and int(version) > SHEET_FORMAT:
            raise ValueError(
                f"it is a field sheet of version {version}, which needs a newer rsslib"
            )
    newest = max((int(version) for version in versions if version.isdecimal()), default=2)

    def recorded(name: str) -> list[Any]:
        return _column(table, name) if newest >= ADDED_IN.get(name, 1) else []

    for scheme in set(_filled(recorded("scheme"))).difference(SCHEMES):
        raise ValueError(
            f"its column 'scheme' has {scheme!r}, which this version of rsslib does not know"
        )
    directions = _filled(recorded("direction"))
    if len(directions) > 1 or not set(directions) <= set(DIRECTIONS):
        raise ValueError(
            f"its column 'direction' has {comma_list(list(map(repr, directions)))}; "
            "it must be 'higher' in every row, or 'lower'"
        )
    set_sizes, left_out, listed = (
        _by_group(table, name, recorded(name)) for name in ("set_size", "left_out", "listed")
    )
    warnings = _left_out_warnings(left_out, listed)
    return FieldSheet(set_sizes, directions[0] if directions else None, warnings)


def _by_group(table: Table, name: str, column: list[Any]) -> dict[str, int]:
    """A whole number that the sheet repeats in every row of a group, by the group's key."""
    found: dict[str, int] = {}
    groups = cells.keys(table.columns["group"])
    for group, number, row in zip(groups, cells.keys(column), table.rows, strict=False):
        if cells.is_missing(number) or cells.is_missing(group):
            continue
        if not number.isdecimal() or found.setdefault(group, int(number)) != int(number):
            raise ValueError(
                f"row {row} has the {name} {quoted(number)}; "
                "all the rows of a group must have the same whole number"
            )
    return found


def _left_out_warnings(left_out: dict[str, int], listed: dict[str, int]) -> Notices:
    counts = [
        f"{number:,}{f' of {number + listed[group]:,}' if group in listed else ''} in the group "
        f"{group!r}"
        for group, number in left_out.items()
        if number
    ]
    text = (
        "The field sheet records that candidates with no ranking variable or no id were left out "
        f"before the sets were formed: {' and '.join(counts)}. The results hold for the rest, and "
        "are biased for the whole list if those who were left out differ from them."
    )
    return (Notice(text, Kind.LEFT_OUT),) if counts else ()


def unused_direction(table: Table) -> Iterator[str]:
    """For a table that is no field sheet, but may have been one before columns were deleted."""
    if _filled(_column(table, "direction")) == ["lower"]:
        yield (
            "The column 'direction' says 'lower', but it counts only in a field sheet with its "
            f"column 'sheet_format'. Be sure that the analysis has {option('direction', 'lower')}."
        )


def _column(table: Table, name: str) -> list[Any]:
    letters = name.replace("_", "")
    found = (c for key, c in table.other_columns.items() if re.sub("[ _-]", "", key) == letters)
    return next(found, [])


def _filled(column: list[Any]) -> list[str]:
    return sorted({cells.key(cell) for cell in set(column) if not cells.is_missing(cell)})
