"""Columns that are carried on to a field sheet, from the list or from an earlier sheet."""

import re
from collections.abc import Iterable
from typing import Any

from .._checks import EXACT_INTEGERS
from .._files import cells
from .._files.column import Column, numbers
from .._files.table.columns import Table, kept_role
from .._files.table.field_sheet import BETWEEN_MEMBERS, id_key
from .._text.display import value_text
from .._text.privacy import privately

_LIMIT = re.compile(r"([<>≤≥=\s]*)(.*)", re.DOTALL)
_SHOWN_ALIKE = re.compile(r"(?=.{,15}$)(?!-0$)-?(0|[1-9][0-9]*)(\.(?!0000)[0-9]*[1-9])?")


def as_written(column: Column, decimal: str | None) -> list[Any]:
    """Cells for a new sheet. Text becomes a number only if that is shown just as it was written."""
    has_commas = decimal == "," or any("," in cells.text(cell) for cell in column.cells)

    def copied(cell: Any) -> Any:
        if isinstance(cell, str) and _SHOWN_ALIKE.fullmatch(cell):
            cell = cell if has_commas and "." in cell else float(cell)
        is_whole = isinstance(cell, float) and cell.is_integer() and abs(cell) < EXACT_INTEGERS
        return int(cell) if is_whole else cell if cells.text(cell) else None

    return list(column.map(copied))


def as_numbers(column: Column, table: Table) -> list[Any]:
    """For a sheet's own column, in which a second wave must have the first's decimal mark."""
    found = {cell: _LIMIT.split(cell)[1:3] for cell in column.cells if isinstance(cell, str)}
    parts = {cell: each for cell, each in found.items() if cells.is_number(each[1])}
    texts = Column([number for _, number in parts.values()])
    rows = table.rows[column.firsts[[cell in parts for cell in column.cells]]]
    values = numbers(texts, rows, table.reading.decimal, table.delimiter).tolist() if parts else []
    new = {
        cell: limit.strip() + value_text(number) if limit.strip() else number
        for (cell, (limit, _)), number in zip(parts.items(), values, strict=True)
    }
    return as_written(column.map(lambda cell: new.get(cell, cell)), None)


class KeptColumns:
    """What the list says of each candidate, in those of the columns `names` that it has."""

    def __init__(self, table: Table, names: Iterable[str]) -> None:
        ids = list(map(cells.text, table.columns["id"]))
        # An id that has been through a spreadsheet may have been retyped.
        self._rows = {id_key(name): at for at, name in enumerate(ids)}
        self._rows |= {name: at for at, name in enumerate(ids)}
        self.columns = {
            table.names[role]: as_written(table.worded(role), table.reading.decimal)
            for role in map(kept_role, names)
            if role in table.columns
        }

    def of_person(self, header: str, name: object) -> Any:
        row = self._rows.get(cells.text(name), self._rows.get(id_key(name)))
        return None if row is None else self.columns[header][row]

    def of_set(self, header: str, members: object) -> str:
        """Who is measured is not known yet, so each member's value is kept, in their order."""
        names = cells.text(members).split(BETWEEN_MEMBERS)
        values = [cells.text(self.of_person(header, name)) for name in names]
        for text in (*names, *values):
            if "|" in text:
                raise ValueError(
                    f"a sheet that is ranked by eye cannot keep {header!r}, since a cell"
                    f"{privately([text])} holds a |, which is what separates the members of a set"
                )
        return BETWEEN_MEMBERS.join(values)
