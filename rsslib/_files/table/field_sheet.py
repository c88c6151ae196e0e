"""What a field sheet records about its study, besides the measurements."""

import re
from collections.abc import Collection
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ..._checks import Booleans, Integers
from ..._inference.options import DIRECTIONS
from ..._text.notices import Kind, left_out_warning
from ..._text.phrases import and_list
from ..._text.privacy import privately
from ..._text.spelling import option
from .. import cells
from ..column import Column
from ..writing import from_csv_cell
from .columns import Table, is_covariate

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


def standard_spelling(scheme: str) -> str:
    return "judgement" if scheme == "judgment" else scheme


class FieldSheet:
    """Any table, as a field sheet. It is false if it is none, and then has no `scheme`."""

    def __init__(self, table: Table) -> None:
        self.table = table
        versions = self.column("sheet_format").spellings
        self.version = max(map(int, filter(str.isdecimal, versions)), default=2 * bool(versions))
        if self.version > SHEET_FORMAT:
            raise ValueError(
                f"it is a field sheet of version {self.version}, which needs a newer rsslib"
            )
        self.ids = table.columns.get("id") or self.column("id")

    @cached_property
    def scheme(self) -> str:
        has_strata = self.recorded("stratum") and self.recorded("strata")
        usual = "stratified" if has_strata else "ranked"
        return (self._one("scheme", SCHEMES) or usual) if self else ""

    def direction(self) -> str:
        return self._one("direction", DIRECTIONS)

    def __bool__(self) -> bool:
        return bool(self.version)

    def column(self, name: str) -> Column:
        letters, others = name.replace("_", ""), self.table.other_columns
        return next((others[k] for k in others if re.sub("[ _-]", "", k) == letters), Column([]))

    def predates(self, name: str) -> bool:
        """Whether a column was added after this sheet's version."""
        return self.version < ADDED_IN.get(name, 1)

    def recorded(self, name: str) -> Column:
        return Column([]) if self.predates(name) else self.column(name)

    def _one(self, name: str, known: Collection[str]) -> str:
        found = sorted(set(map(standard_spelling, self.recorded(name).spellings)))
        if len(found) > 1 or not set(found) <= set(known):
            raise ValueError(
                f"its column {name!r} cannot be understood{privately(found)}; every row must have "
                f"the same, and this version of rsslib knows only {and_list([*map(repr, known)])}"
            )
        return "".join(found)

    def whole_number(self, name: str, rows: Booleans, of: str) -> int:
        """One that the sheet repeats in some rows, or 0 if it has none there."""
        if not (column := self.recorded(name)):
            return 0
        own = np.flatnonzero(rows & ~column.is_missing)
        for at in own[(column.whole[own] < 0) | (column.whole[own] != column.whole[own[:1]])]:
            raise ValueError(
                f"the rows of {of} differ in {name!r}, or lack a whole number there, as in row "
                f"{self.table.rows[at]}{privately([cells.text(column[at])])}. Restore what it had"
            )
        return int(column.whole[own].max(initial=0))

    def of_group(self, name: str, label: object) -> int:
        return self.whole_number(name, self.table.columns["group"].has(label), "a group")

    @property
    def people(self) -> int:
        """Rows that repeat a person's measurement count once."""
        return np.unique(self.ids.people).size if self.ids else len(self.table)

    def lost_rows(self) -> str:
        written = self.recorded("sheet_rows").whole.max(initial=0)
        if not written or self.people >= written:
            return ""
        return (
            f"The field sheet was written with {written:,} rows, and has only {self.people:,}. The "
            "weights are those of the whole design, so the results are biased if rows were chosen "
            f"by sex, age or anything else. Restore them: for subgroups use {option('by')}, and "
            "for people who were not measured leave the value blank and give "
            f"{option('drop_missing', True)}."
        )

    def lost_design(self) -> str:
        """What to do about a table that shows signs of ranks or strata which cannot be used."""
        table, words = self.table, {"stratum", "strata"}
        has_strata = words & set(map(cells.key, table.header))
        # Ranked sets may be called strata, or lie within them, and then need no sizes.
        lacks_sizes = self.column("listed") or cells.key(table.names.get("rank", "strata")) in words
        if (has_strata and lacks_sizes) or "stratified" in self.column("scheme").spellings:
            gaps = any(
                c.is_missing.any() for r, c in table.columns.items() if r.startswith("value")
            )
            cohort = f"if it lists a whole cohort, give {option('stratify_by')}; " if gaps else ""
            return (
                "The file looks like a field sheet of strata, but the strata's sizes are missing "
                "or cannot be read. If it is one, restore 'sheet_format', 'scheme', 'strata' and "
                f"'listed' from the sheet as it was written; {cohort}if nobody was chosen by "
                "strata, rename the column 'stratum'"
            )
        lost_ranks = "The file is a field sheet that has lost its column 'rank'; restore that"
        return lost_ranks if self and "rank" not in table.columns else ""

    def with_kept_columns(self) -> Table:
        """Its columns as the list had them. A set that is judged has a covariate per member."""
        columns, sets = dict(self.table.columns), self.column("set_members")
        for role in columns if self else ():
            if self.table.delimiter:
                columns[role] = columns[role].map(from_csv_cell)
            if is_covariate(role) and sets and self.scheme == "judgement":
                ids = self.ids or [None] * len(sets)
                columns[role] = Column(list(map(_of_member, columns[role], ids, sets)))
        return self.table.with_columns(columns)

    def check(self) -> None:
        """Say who was left out. In a sheet that was ranked by eye, each id must be of its set."""
        table, sets, counts = self.table, self.column("set_members"), []
        self.direction()  # which refuses a sheet that has two
        for group in sorted(table.columns["group"].spellings, reverse=True):  # controls first
            listed = self.scheme != "stratified" and self.of_group("listed", group)
            if number := self.of_group("left_out", group):
                counts.append(
                    f"{number:,}{f' of {number + listed:,}' * bool(listed)} in the group {group!r}"
                )
        if counts:
            text = "The field sheet records that candidates with no ranking variable or no id were"
            text += f" left out before anyone was drawn: {' and '.join(counts)}."
            table.notes.append(left_out_warning(text))
        if self.scheme != "judgement":
            return
        is_unchecked = np.ones(len(table), bool)
        for at, (name, members) in enumerate(zip(self.ids, sets, strict=False)):
            is_unchecked[at] = not (cells.text(name) and cells.text(members))
            if not is_unchecked[at] and f"|{id_key(name)}|" not in f"|{id_key(members)}|":
                raise ValueError(
                    f"row {table.rows[at]} has an id{privately([cells.text(name)])} that is not of "
                    f"its set{privately([members])}; check that the id and value are in their row"
                )
        if is_unchecked.any():
            table.note(
                f"With no id or no set_members in {table.where(is_unchecked)}, it could not be "
                "checked that each value belongs to a member of its row's set.",
                Kind.SUSPECT_FILE,
            )

    @property
    def own_marker(self) -> str | None:
        """The key of `value`, or of what stands in its place because it was renamed."""
        header = list(map(cells.key, self.table.header))
        before = {"judgement": "id", "stratified": "stratum"}.get(self.scheme, "rank")
        return "value" if "value" in header else dict(pairwise(header)).get(before)

    def direction_of(self, role: str) -> tuple[str | None, str]:
        """That of one marker, and any note. It counts even if the sheet has lost its version."""
        is_lower = [*self.column("direction").spellings] == ["lower"]
        direction = self.direction() if self else "lower" * is_lower
        said = "The file records that lower values of its own marker point to disease."
        is_only = not self and role == "value" and self.own_marker != "value"
        if is_only or cells.key(self.table.names[role]) in ("value", self.own_marker):
            return direction or None, said if direction and not self else ""
        rest = "That says nothing of its other columns."
        return None, f"{said} {rest}" if direction == "lower" else ""


def id_parts(ids: object) -> list[str]:
    """An id, or those of a set's members, as they are compared."""
    # A spreadsheet drops the zeros of 007, and a CSV file puts an apostrophe before them.
    parts = (cells.key(part).lstrip("'") for part in cells.text(ids).split("|"))
    return [part.lstrip("0") if part.isdecimal() else part for part in parts]


def id_key(name: object) -> str:
    return "|".join(id_parts(name))


def people_ids(columns: list[Column], places: Integers) -> list[str]:
    """The ids in these rows, from the first column that gives each a different one; or none."""
    for column in filter(None, columns):
        ids = [id_key(cell) for cell in column.take(places) if not cells.is_missing(cell)]
        if len(set(ids)) == len(places):
            return ids
    return []


def _of_member(cell: Any, name: Any, members: Any) -> Any:
    values, names, own = cells.text(cell).split("|"), id_parts(members), id_key(name)
    if len(values) == 1:
        return cell
    is_known = len(values) == len(names) and cells.text(name) and own in names
    return values[names.index(own)].strip() if is_known else None
