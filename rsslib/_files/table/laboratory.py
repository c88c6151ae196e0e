"""Joining a laboratory's results to a sheet, by id."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from ..._checks import Booleans, Integers
from ..._text.notices import Kind
from ..._text.phrases import comma_list, counted, quoted
from ..._text.privacy import privately
from ..._text.spelling import option
from .. import cells
from ..asking import MissingOption
from ..column import Column
from ..formats.source import Contents, naming
from ..options import NO_ROW_PER_PERSON, Reading, as_list
from ..writing import from_csv_cell
from . import sanity_checks
from .columns import ColumnSpec, Table
from .field_sheet import id_key
from .preview import preview
from .reader import read_table

MOST_NAMED = 200


class _JoinedRow(int):
    """A row of the sheet, which a message names together with the row that its values are in."""

    origin: str

    def __str__(self) -> str:
        return f"{int(self)} ({self.origin})"


def _ids(table: Table) -> list[str]:
    """Each row's, or "". The two files may head them differently, if one of them has "id"."""
    column = table.columns.get("id", table.other_columns.get("id"))
    if column is None:
        raise ValueError(
            f"no column is named {table.reading.id_column or 'id'!r}, and results are joined by "
            f"id. Name yours with {option('id_column')}"
        )
    return [cells.text(from_csv_cell(cell)) for cell in column]


def _named(table: Table, ids: Sequence[str], rows: Booleans) -> str:
    names = dict.fromkeys(compress(ids, rows))
    return table.where(rows) + privately(list(names), MOST_NAMED)


def results_in(sources: Any, reading: Reading) -> list[Contents]:
    """The files that `values` names."""
    if sources is None or (isinstance(sources, str) and not sources):
        return []
    found = []
    is_list = isinstance(sources, str | list | tuple)  # a table or an open file is iterable too
    for source in as_list("values", sources) if is_list else [sources]:
        for name in filter(vars(reading).get, NO_ROW_PER_PERSON):
            raise ValueError(f"{option('values')} does not go with {option(name)}; give one")
        with naming(source):
            found.append(Contents(source, reading.encoding))
    return found


def read_sheet(
    contents: Contents, results: Sequence[Contents], spec: ColumnSpec, reading: Reading
) -> Table:
    """The table that results are to be joined to. Any marker that it lacks is blank."""
    theirs = {name for each in results for name in each.sheets} - set(contents.sheets)
    optional = (*spec.optional, *spec.measured, "id")
    table = read_table(
        contents,
        replace(spec, headers={"id": "id", **spec.headers}, measured=["group"], optional=optional),
        replace(reading, sheet=None) if reading.sheet in theirs else reading,
    )
    blank = {role: Column([None] * len(table)) for role in spec.measured}
    columns = blank | table.columns | {"id": Column(_ids(table))}
    if columns["id"].is_missing.all():
        raise ValueError("its ids have not been filled in, and results are joined by id")
    names = {"id": "id", **{role: spec.headers[role] for role in blank}, **table.names}
    return replace(table, columns=columns, names=names, reading=reading)


def _read_results(contents: Contents, markers: dict[str, str], reading: Reading) -> Table:
    """Its ids, and the columns of the `markers`, whose headers are given by their roles."""
    reading = replace(reading, sheet=reading.sheet if reading.sheet in contents.sheets else None)
    id_header = reading.id_column or "id"
    options = dict.fromkeys(markers.keys() - {"value"}, "markers")
    with naming(contents.name):
        if markers == {"value": Reading.value_column}:
            markers = {"value": _lone_marker(contents, reading) or Reading.value_column}
        headers = {"id": id_header, **markers}
        spec = ColumnSpec(headers, list(markers), ("id",), options, other_columns=bool)
        results = read_table(contents, spec, reading)
        for role in (role for role in markers if results.columns[role].is_missing.all()):
            raise ValueError(f"its column {results.names[role]!r} has not been filled in")
        sanity_checks.check_rows(results)
        return results.with_columns({"id": Column(_ids(results))})


def _lone_marker(contents: Contents, reading: Reading) -> str:
    """The header of a column of numbers that stands alone beside the ids, and needs no naming."""
    with suppress(ValueError):  # the reading itself will say what is wrong
        columns = preview(contents, reading.sheet).columns
        others = [h for h in columns if cells.key(h) not in ("id", cells.key(reading.id_column))]
        if len(columns) == 2 and len(others) == 1 and any(map(cells.is_number, columns[others[0]])):
            return others[0]
    return ""


def _other_numbers(results: Table) -> list[Column]:
    """Its other columns that could be markers, unlike units or remarks."""
    return [
        column
        for key, column in results.other_columns.items()
        if key and not sanity_checks.names_ids(key) and any(map(cells.is_number, column.head(50)))
    ]


def _owners(ids: Sequence[str], given: Sequence[str]) -> list[str]:
    """For each of the `given` ids, the one of `ids` that it stands for, or ""."""
    alike: dict[str, list[str]] = {}
    for name in dict.fromkeys(filter(None, ids)):
        alike.setdefault(id_key(name), []).append(name)
    found, exact = [], set(given)
    for name in given:
        own = alike.get(id_key(name), [""]) if name else [""]
        # Unless all of them came back as they were written, one may have been turned into another.
        if len(own) > 1 and not (name in own and exact.issuperset(own)):
            raise ValueError(
                f"some of its ids{privately(own)} differ only in zeros or letter case, and the "
                "results do not have each of them exactly as it is written there, so they cannot "
                "be told apart; give each a row, as text, even if its value is blank"
            )
        found.append(name if len(own) > 1 else own[0])
    return found


def with_results(ids: Sequence[str], files: Sequence[Contents], missing: Sequence[Any]) -> set[str]:
    """Those of `ids` for which a file has a `value`, or else a cell in each column of numbers."""
    found, is_code = set[str](), cells.among(missing)
    for contents in files:
        with naming(contents.name):
            names = [h for h in preview(contents).columns if sanity_checks.names_ids(cells.key(h))]
            if not names:
                raise ValueError(
                    "no column is named 'id'; give that header to the one with the ids"
                )
            header = min(names, key=lambda name: cells.key(name) != "id")
            table = read_table(
                contents, ColumnSpec({"id": header}, ["id"], other_columns=bool), Reading()
            )
        value = table.other_columns.get("value")
        columns = _other_numbers(table) if value is None else [value]
        filled = (~(column.is_missing | column.each(is_code)) for column in columns)
        found.update(compress(_owners(ids, _ids(table)), map(all, zip(*filled, strict=True))))
    return found


def joined(sheet: Table, files: Sequence[Contents], measured: Sequence[str]) -> Table:
    """The sheet with its markers' blanks filled in. It has a row for each of a person's results."""
    markers = {role: sheet.names[role] for role in measured}
    returned: set[str] = set()
    # A marker that the sheet has in full need not come from the laboratory too.
    lacking = {r: name for r, name in markers.items() if sheet.columns[r].is_missing.any()}
    for contents in files:
        results = _read_results(contents, lacking or markers, sheet.reading)
        found = _owners(list(sheet.columns["id"]), list(results.columns["id"]))
        sheet.notes.extend(note.about(contents.name) for note in results.notes)
        sheet.doubts.update({f"{contents.name}: {k}": v for k, v in results.doubts.items()})
        _check_ids(sheet, results, found, contents.name)
        sheet = _filled(sheet, results, found, contents.name)
        returned.update(found)
    ids, reading = list(sheet.columns["id"]), sheet.reading
    is_blank = np.any([sheet.columns[role].is_missing for role in markers], axis=0)
    if (is_absent := is_blank & [bool(name) and name not in returned for name in ids]).any():
        text = f"the results have nothing for the {'ids' if is_absent.sum() > 1 else 'id'} in "
        text += f"the sheet's {_named(sheet, ids, is_absent)}"
        if not (reading.drop_missing or reading.stratify_by):
            advice = f"add them, or leave those people out with {option('drop_missing', True)}"
            raise MissingOption(f"{text}; {advice}", {"drop_missing": True})
        kind = Kind.READING if reading.stratify_by else Kind.SUSPECT_FILE
        sheet.note(f"{text[0].upper()}{text[1:]}.", kind)
    return sheet


def _check_ids(sheet: Table, results: Table, found: list[str], name: str) -> None:
    given, is_known = list(results.columns["id"]), Column(found).each(bool)
    if not is_known.any():
        raise ValueError(
            f"none of its ids{privately(sheet.columns['id'].head(3))} is among those of "
            f"{name}{privately(given[:3])}; check that these are its results"
        )
    people = Column([each or None for each in found]).people
    if (is_repeated := np.bincount(people)[people] > 1).any() and not sheet.reading.repeats:
        raise MissingOption(
            f"ids are repeated in {name}, in {_named(results, given, is_repeated)}; correct that, "
            f"or combine them with {option('repeats', 'mean')} or {option('repeats', 'median')}",
            {"repeats": "mean"},
        )
    if not is_known.all():
        sheet.ask(
            f"The sheet lacks the ids of {name} in {_named(results, given, ~is_known)}. Correct "
            "any that is mistyped; as it stands, those results are left out."
        )


def _filled(sheet: Table, results: Table, found: list[str], name: str) -> Table:
    rows_of: dict[str, list[int]] = {}
    for at, owner in enumerate(found):
        rows_of.setdefault(owner, []).append(at)
    rows_of[""] = [-1]
    ids = enumerate(sheet.columns["id"])
    places, sources = np.array([(at, row) for at, own in ids for row in rows_of.get(own, [-1])]).T
    table, rows = sheet.take(places), sheet.rows[places].astype(object)
    for at in np.flatnonzero(sources >= 0).tolist():
        rows[at] = _JoinedRow(rows[at])
        rows[at].origin = f"row {results.rows[sources[at]]} of {name}"
    table = replace(table, rows=rows, places=np.arange(rows.size))
    roles = [role for role in results.columns if role != "id"]
    columns = comma_list([repr(results.names[role]) for role in roles])
    table.note(f"Joined {counted((sources >= 0).sum())} of {name} by id, for {columns}.")
    # A file's only marker is the sheet's own under another name, unless someone has both.
    own, first = table.other_columns.get("value"), roles[0]
    is_lone = len(roles) == 1 and not _other_numbers(results)
    is_new = table.columns[first].is_missing.all()
    if own is not None and is_lone and is_new and own.is_missing[sources >= 0].all():
        header = [table.names[first] if cells.key(h) == "value" else h for h in table.header]
        table = replace(table.with_columns({first: own}), header=header)
    return replace(
        table.with_columns({role: _merged(table, role, results, sources) for role in roles}),
        labels={**results.labels, **{role: own for role, own in sheet.labels.items() if own}},
        levels={**sheet.levels, **results.levels},
        delimiter=results.delimiter,  # which bears on the decimal mark
    )


def _merged(table: Table, role: str, results: Table, sources: Integers) -> Column:
    """A value that the sheet has stays. It becomes a number, as its decimal mark may differ."""
    theirs, merged = [*results.columns[role], None], list[Any]()
    for row, own, at in zip(table.rows, table.columns[role], sources, strict=True):
        if cells.is_missing(own):
            merged.append(own if at < 0 else theirs[at])
        elif cells.is_missing(theirs[at]) or cells.code(theirs[at]) == cells.code(own):
            merged.append(cells.code(own) if isinstance(cells.code(own), float) else own)
        else:
            raise ValueError(
                f"row {row} has two values of {table.names[role]!r}, {quoted(own)} and "
                f"{quoted(theirs[at])}; empty the one that is wrong"
            )
    return Column(merged)
