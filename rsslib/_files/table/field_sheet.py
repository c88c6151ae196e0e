"""What a field sheet records about its study, besides the measurements."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from ..._checks import Integers
from ..._inference.options import DIRECTIONS
from ..._text.notices import Kind, Notice, Notices, left_out_warning
from ..._text.phrases import comma_list, quoted, rows_text
from ..._text.spelling import option
from .. import cells
from ..writing import from_csv_cell
from .columns import Table, is_covariate
from .sanity_checks import names_ids

SHEET_FORMAT = 4
# The version that added each column. In an older sheet, one of that name is the user's own.
ADDED_IN = {"direction": 2, "scheme": 3, "listed": 3, "left_out": 3, "stratum": 3, "strata": 3}
ADDED_IN |= {"sheet_rows": 4, "wave": 4}
SCHEMES = ("ranked", "judgement", "stratified")
BETWEEN_MEMBERS = " | "
# By their keys, which may have been retyped as words.
RECORDED = re.compile(
    "sheet[ _-]?(format|rows)|set[ _-]?(size|members)|direction|scheme|listed|left[ _-]?out"
    "|strat(um|a)"
)


class FieldSheet(NamedTuple):
    set_sizes: dict[str, int]  # by the key of the group's label
    direction: str | None
    scheme: str
    warnings: Notices


def _version(table: Table) -> int | None:
    versions = _filled(_column(table, "sheet_format"))
    if not versions:
        return None
    for version in versions:
        if version.isdecimal() and int(version) > SHEET_FORMAT:
            raise ValueError(
                f"it is a field sheet of version {version}, which needs a newer rsslib"
            )
    return max((int(version) for version in versions if version.isdecimal()), default=2)


def is_newer_than(table: Table, name: str) -> bool:
    """Whether a column was added after this sheet's version."""
    return (_version(table) or 0) < ADDED_IN.get(name, 1)


def _recorded(table: Table, name: str) -> list[Any]:
    return [] if is_newer_than(table, name) else _column(table, name)


def standard_spelling(scheme: str) -> str:
    return "judgement" if scheme == "judgment" else scheme


def scheme_of(table: Table) -> str:
    schemes = [standard_spelling(name) for name in _filled(_recorded(table, "scheme"))]
    unknown = [scheme for scheme in schemes if scheme not in SCHEMES]
    if unknown:
        raise ValueError(
            f"its column 'scheme' has {unknown[0]!r}, which this version of rsslib does not know"
        )
    if len(set(schemes)) > 1:
        raise ValueError(f"its column 'scheme' has {' and '.join(schemes)}; a study has only one")
    if schemes:
        return schemes[0]
    return "stratified" if _recorded(table, "stratum") and _recorded(table, "strata") else "ranked"


def recorded_in(table: Table) -> FieldSheet | None:
    """None if the table is no field sheet."""
    if _version(table) is None:
        return None
    scheme, recorded = scheme_of(table), partial(_recorded, table)
    directions = _filled(recorded("direction"))
    if len(directions) > 1 or not set(directions) <= set(DIRECTIONS):
        raise ValueError(
            f"its column 'direction' has {comma_list(list(map(repr, directions)))}; "
            "it must be 'higher' in every row, or 'lower'"
        )
    set_sizes, left_out = (_by_group(table, n, recorded(n)) for n in ("set_size", "left_out"))
    listed = {} if scheme == "stratified" else _by_group(table, "listed", recorded("listed"))
    warnings = _left_out_warnings(left_out, listed)
    return FieldSheet(set_sizes, directions[0] if directions else None, scheme, warnings)


def whole_numbers(table: Table, name: str) -> list[int]:
    """A column that every row of the sheet must have."""
    if not (column := _column(table, name)):
        raise ValueError(
            f"it is a field sheet of strata, which needs its column {name!r}. Keep that column, "
            "and do not name it in an option"
        )
    return cells.whole_numbers(
        column,
        table.rows,
        {"listed": "number listed", "strata": "number of strata"}.get(name, name),
    )


def count_people(table: Table) -> int:
    """Rows that repeat a person's measurement count once."""
    ids = [cells.text(cell) for cell in _ids(table) if not cells.is_missing(cell)]
    return len(table.rows) - len(ids) + len(set(ids))


def lost_rows(table: Table) -> Notices:
    """A warning if the sheet has fewer rows than it was written with."""
    stated = [int(text) for text in _filled(_recorded(table, "sheet_rows")) if text.isdecimal()]
    if not stated or (found := count_people(table)) >= (written := max(stated)):
        return ()
    text = (
        f"The field sheet was written with {written:,} rows, and has only {found:,}. The weights "
        "are those of the whole design, so the results are biased if rows were chosen by sex, age "
        f"or anything else. Restore them: for subgroups use {option('by')}, and for people who "
        f"were not measured leave the value blank and give {option('drop_missing', True)}."
    )
    return (Notice(text, Kind.LOST_ROWS),)


def id_parts(ids: object) -> list[str]:
    """An id, or those of a set's members, as they are compared."""
    # A spreadsheet drops the zeros of 007, and a CSV file puts an apostrophe before them.
    parts = (cells.key(part).lstrip("'") for part in cells.text(ids).split("|"))
    return [part.lstrip("0") if part.isdecimal() else part for part in parts]


def id_columns(table: Table) -> list[list[Any]]:
    """Those that may name the people, the likeliest first."""
    named = (column for key, column in table.other_columns.items() if names_ids(key))
    return list(filter(None, [_ids(table), *named]))


def people_ids(columns: list[list[Any]], places: Integers) -> list[str]:
    """The ids in these rows, from the first column that gives each a different one; or none."""
    for column in columns:
        ids = ["|".join(id_parts(column[at])) for at in places if not cells.is_missing(column[at])]
        if len(set(ids)) == len(places):
            return ids
    return []


def _ids(table: Table) -> list[Any]:
    return table.columns.get("id") or _column(table, "id")


def is_own_marker(table: Table, role: str) -> bool:
    """Whether a column is the sheet's `value`, or stands in its place because it was renamed."""
    header, own = list(map(cells.key, table.header)), cells.key(table.names[role])
    if "value" in header:
        return own == "value"
    before = {"judgement": "id", "stratified": "stratum"}.get(scheme_of(table), "rank")
    return (before, own) in pairwise(header)


def holds_waves(table: Table, role: str) -> bool:
    return cells.key(table.names[role]) == "wave" and not is_newer_than(table, "wave")


def with_kept_columns(table: Table) -> Table:
    """A sheet's covariates as the list had them. A set that is judged has one for each member."""
    if _version(table) is None:
        return table
    kept = {role: column for role, column in table.columns.items() if is_covariate(role)}
    if table.delimiter:
        kept = {role: list(map(from_csv_cell, column)) for role, column in kept.items()}
    sets, ids = _column(table, "set_members"), _ids(table) or [None] * len(table.rows)
    if sets and scheme_of(table) == "judgement":
        kept = {role: list(map(_of_member, column, ids, sets)) for role, column in kept.items()}
    return table.with_columns(kept)


def _of_member(cell: Any, name: Any, members: Any) -> Any:
    values, names, own = cells.text(cell).split("|"), id_parts(members), "|".join(id_parts(name))
    if len(values) == 1:
        return cell
    is_known = len(values) == len(names) and cells.text(name) and own in names
    return values[names.index(own)].strip() if is_known else None


def check_judged_ids(table: Table) -> Iterator[str]:
    """In a sheet that was ranked by eye, refuse an id that is not of its row's set."""

    def comparable(ids: object) -> str:
        return f"|{'|'.join(id_parts(ids))}|"

    ids, sets = _ids(table), _column(table, "set_members")
    unchecked = [] if ids and sets else table.rows
    for row, name, members in zip(table.rows, ids, sets, strict=False):
        if not (cells.text(name) and cells.text(members)):
            unchecked.append(row)
        elif comparable(name) not in comparable(members):
            raise ValueError(
                f"row {row} has the id {quoted(cells.text(name))}, which is not of its set, "
                f"{quoted(members)}; check that the id and the value are in the right row"
            )
    if unchecked:
        yield (
            f"With no id or no set_members in {rows_text(unchecked)}, it could not be checked "
            "that each value belongs to a member of its row's set."
        )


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
        f"before anyone was drawn: {' and '.join(counts)}."
    )
    return (left_out_warning(text),) if counts else ()


def lost_design(table: Table) -> str:
    """What to do about a table that shows signs of ranks or strata which cannot be used."""
    has_strata = {"stratum", "strata"} & set(map(cells.key, table.header))
    # Ranked sets may be called strata, or lie within them, and then need no sizes.
    is_ranked = cells.key(table.names.get("rank", "stratum")) not in ("stratum", "strata")
    is_sheet = bool(_column(table, "listed"))
    if (has_strata and (is_sheet or not is_ranked)) or "stratified" in _filled(
        _column(table, "scheme")
    ):
        values = (column for role, column in table.columns.items() if role.startswith("value"))
        has_blanks = any(any(map(cells.is_missing, column)) for column in values)
        cohort = f"if it lists a whole cohort, give {option('stratify_by')}; " if has_blanks else ""
        return (
            "The file looks like a field sheet of strata, but the strata's sizes are missing or "
            "cannot be read. If it is one, restore 'sheet_format', 'scheme', 'strata' and 'listed' "
            f"from the sheet as it was written; {cohort}if nobody was chosen by strata, rename the "
            "column 'stratum'"
        )
    if "rank" not in table.columns and _version(table) is not None:
        return "The file is a field sheet that has lost its column 'rank'; restore that"
    return ""


def unused_columns(table: Table) -> Iterator[str]:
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
