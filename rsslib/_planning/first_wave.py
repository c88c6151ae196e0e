"""The field sheet that a second wave is added to."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any

import numpy as np

from .._checks import Booleans
from .._files import cells
from .._files.formats.source import Contents
from .._files.options import Reading
from .._files.table.columns import ColumnSpec
from .._files.table.field_sheet import FieldSheet, id_key, id_parts
from .._files.table.laboratory import with_results
from .._files.table.reader import read_table
from .._files.writing import from_csv_cell
from .._sampling.design import Design
from .._text.notices import Kind, Notice
from .._text.phrases import and_list, counted, quoted
from .._text.privacy import privately
from .._text.spelling import option
from .kept_columns import as_numbers, as_written
from .schemes import SCHEMES, Pool, strata_of

_TEXT = ("id", "set_members", "judged_order")
_SAME_LIST = "Give the list from which the first wave was drawn, with the same options"


def own_name(header: object) -> str | None:
    """The column of a field sheet that a header stands for, even if it was retyped as words."""
    letters = re.sub("[ _-]", "", cells.key(header))
    names = (name for scheme in SCHEMES.values() for name in scheme.columns)
    return next((name for name in names if name.replace("_", "") == letters), None)


class FirstWave:
    """Every column of an earlier sheet, which may itself hold several waves."""

    def __init__(self, source: Any, decimal: str | None) -> None:
        spec = ColumnSpec(
            {"group": "group", "value": "value"},
            ["group"],
            ("value",),
            other_columns=lambda key: True,
        )
        contents = Contents(source)
        table = self._table = read_table(contents, spec, Reading(decimal=decimal))
        sheet = self._sheet = FieldSheet(table)
        if not sheet:
            raise ValueError("it is not a field sheet, since it has no column 'sheet_format'")
        if lost := sheet.lost_rows():
            raise ValueError(f"it cannot show everyone who was drawn. {lost}")
        if contents.sheets:
            others = [f"the worksheet {name!r}" for name in contents.sheets if name != table.sheet]
            rest = and_list([*others, "any formulas, comments or formatting"])
            table.note(f"Only the cells' values were carried over, and not {rest}.")
        self.scheme, self.direction = sheet.scheme, sheet.direction() or None
        self.notes, self.people = tuple(table.notes), sheet.people
        self.columns: dict[str, list[Any]] = {}
        for header in table.header:
            self._add(header, decimal)
        if any(map(cells.text, table.other_columns.get("", ()))):
            raise ValueError("one of its columns has no header; give it one, so that it is kept")
        needed = ("id", "stratum", "strata", "listed")
        if self.scheme != "stratified":
            needed = ("id", "rank", "set_size", "set_members")
        for name in needed:
            if name not in self.columns:
                raise ValueError(f"a second wave needs its column {name!r}; restore that")
        self._groups = list(table.columns["group"].keys)
        for row, group in zip(table.rows, self._groups, strict=True):
            if group not in ("control", "case"):
                raise ValueError(
                    f"row {row} has the group {quoted(group)}; restore 'control' and 'case'"
                )
        self.ranker_trend = next(
            filter(None, map(cells.key, self.columns.get("ranker_trend", []))), None
        )

    def _add(self, header: str, decimal: str | None) -> None:
        table, name = self._table, own_name(header)
        if name not in SCHEMES[self.scheme].columns:
            name = header
        elif self._sheet.predates(name):
            raise ValueError(f"the new sheet needs the name of its column {header!r}; rename that")
        if cells.key(name) in map(cells.key, self.columns):
            raise ValueError(f"2 columns are named {header!r}; rename one")
        column = (
            table.columns[name] if name in table.columns else table.other_columns[cells.key(header)]
        )
        if name in _TEXT:
            written = [cells.text(cell) or None for cell in column]
        elif name not in SCHEMES[self.scheme].columns:
            written = as_written(column, decimal)
        else:
            try:
                written = as_numbers(column, table)
            except ValueError as refusal:
                raise ValueError(f"in the column {header!r}, {refusal}") from None
        self.columns[name] = list(map(from_csv_cell, written)) if table.delimiter else written

    @property
    def added_columns(self) -> list[str]:
        """Those that were kept from the list, or that the user added."""
        return [name for name in self.columns if name not in SCHEMES[self.scheme].columns]

    @property
    def waves(self) -> int:
        return max((n for n in self.columns.get("wave", []) if isinstance(n, int)), default=1)

    def unmeasured(self, results: Sequence[Contents], missing: Sequence[Any]) -> list[str]:
        """The ids that have no value, here or in a laboratory's `results`."""
        ids, own = [name or "" for name in self.columns["id"]], self._sheet.own_marker
        values = next((self.columns[name] for name in self.columns if cells.key(name) == own), ids)
        done = {*compress(ids, map(cells.text, values)), *with_results(ids, results, missing)}
        return [name for name in dict.fromkeys(ids) if name and name not in done]

    def of_group(self, name: str, group: str) -> list[Any]:
        column = self.columns.get(name, [None] * len(self._groups))
        return [cell for cell, own in zip(column, self._groups, strict=True) if own == group]

    def setting(self, name: str, given: str | None) -> str | None:
        """The scheme, the direction or the trend, which both waves must share."""
        recorded = getattr(self, name)
        if name == "ranker_trend" and self.scheme == "stratified" and given == "falls":
            recorded = recorded or "rises"  # which is how strata are numbered if nothing is said
        if given and recorded and given != recorded:
            raise ValueError(
                f"the first wave has {option(name, recorded)}, and a second must have the same; "
                f"leave out {option(name, given)}"
            )
        return given or recorded

    def is_unused(self, pool: Pool) -> Booleans:
        """For each candidate: whether they were neither measured nor a member of a set."""
        drawn = self.columns["id"] + self.columns.get("set_members", [])
        used = {part for ids in drawn if ids for part in id_parts(ids)}
        return np.array([not used.issuperset(id_parts(name)) for name in pool.ids], bool)

    def check(self, pool: Pool, design: Design) -> Iterator[Notice]:
        """Refuse a second wave that does not fit the first, and warn of a doubtful one."""
        name = "strata" if self.scheme == "stratified" else "set_size"
        for size in set(self.of_group(name, pool.group)) - {design.set_size, None}:
            parts = "strata" if self.scheme == "stratified" else "ranks"
            raise ValueError(
                f"the first wave's {pool.group}s have {size} {parts}, so give {size} counts for "
                f"them; got {design.set_size}"
            )
        place_of = {id_key(name): at for at, name in enumerate(pool.ids)}
        place_of |= {name: at for at, name in enumerate(pool.ids)}
        places = [
            place_of.get(name, place_of.get(id_key(name))) if name else None
            for name in self.of_group("id", pool.group)
        ]
        if self.scheme == "stratified":
            self._require_same_strata(pool, design, places)
            return
        rankers = zip(places, self.of_group("ranker", pool.group), strict=True)
        same = [
            _is_same(pool.shown(np.array([at]))[0], x) for at, x in rankers if None not in (at, x)
        ]
        if self.scheme == "ranked" and 2 * sum(same) < len(same):
            raise ValueError(
                f"the first wave's {pool.group}s were ranked by other values than the list has. "
                f"{_SAME_LIST}"
            )
        sets = filter(None, self.of_group("set_members", pool.group))
        members = {part for ids in sets for part in id_parts(ids)}
        if absent := members - {part for name in pool.ids for part in id_parts(name)}:
            yield Notice(
                f"The list lacks {counted(len(absent), pool.group)} of the first wave's sets"
                f"{privately(sorted(absent))}. If they are on it under other ids, they may be "
                "drawn again; if it is a new list, it must come from the same population.",
                Kind.SUSPECT_FILE,
            )

    def _require_same_strata(self, pool: Pool, design: Design, places: list[int | None]) -> None:
        strata = strata_of(pool, design.set_size)
        sizes = np.bincount(strata)
        rows = (self.of_group(name, pool.group) for name in ("id", "stratum", "listed"))
        for at, name, stratum, listed in zip(places, *rows, strict=True):
            if at is None:
                cause = f"the list lacks a {pool.group}{privately([name])}"
            elif (strata[at], sizes[strata[at]]) != (stratum, listed):
                cause = (
                    f"the list puts a {pool.group}{privately([name])} in stratum {strata[at]}, "
                    f"with {sizes[strata[at]]:,} people, where the sheet has stratum {stratum}, "
                    f"with {listed}"
                )
            else:
                continue
            raise ValueError(
                f"the strata must keep their limits and sizes, but {cause}. {_SAME_LIST}"
            )


def _is_same(listed: Any, recorded: Any) -> bool:
    if isinstance(listed, str) or isinstance(recorded, str):
        return cells.code(listed) == cells.code(recorded)
    return math.isclose(listed, recorded, rel_tol=0.01)  # a spreadsheet may have rounded it
