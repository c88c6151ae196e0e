"""The columns that a reader wants, and the table that it gets."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import Booleans, Integers
from ..._text.notices import Kind, Notice, Notices, unique
from ..._text.phrases import comma_list, counted, quoted, rows_text
from ..._text.privacy import GUESSED
from ..._text.spelling import option, place
from .. import cells
from ..asking import AS_IS, IncompleteReading, MissingOption, Options
from ..column import Column, numbers
from ..formats.detection import other_format
from ..options import Reading


def covariate_role(name: object) -> str:
    return f"covariate {cells.text(name)!r}"


def kept_role(name: object) -> str:
    return f"kept column {cells.text(name)!r}"


def is_covariate(role: str) -> bool:
    return role.startswith("covariate ")


def is_extra(role: str) -> bool:
    """A covariate or a kept column may be blank, and its column may have another role too."""
    return role.startswith(("covariate ", "kept column "))


@dataclass(frozen=True)
class ColumnSpec:
    """The columns wanted: the header of each, by its role."""

    headers: Mapping[str, str]
    measured: Sequence[str]  # the roles that hold numbers, or else the one that marks a row of data
    optional: tuple[str, ...] = ()
    # The option that names a role's column, where it is not ROLE_column.
    options: Mapping[str, str] = field(default_factory=dict)
    # Picks, by their keys, other columns to keep if the file has them.
    other_columns: Callable[[str], object] = lambda key: False
    # More advice, from the header of a file that lacks some of the columns.
    hint: Callable[[list[str]], str] = lambda header: ""

    def __post_init__(self) -> None:
        if len({cells.key(name) for name in self._own.values()} - {""}) < len(self._own):
            roles = ", ".join(f"{name!r} as the {role}" for role, name in self._own.items())
            raise ValueError(f"each column needs a name of its own; got {roles}")

    @property
    def _own(self) -> dict[str, str]:
        return {role: name for role, name in self.headers.items() if not is_extra(role)}

    def absent_from(self, row: Sequence[Any]) -> list[str]:
        wanted = {r: cells.key(name) for r, name in self.headers.items() if r not in self.optional}
        # One search of the whole row spares most rows a look at each cell.
        whole = cells.folded(" ".join(map(str, row)))
        found = set(map(cells.key, row)) if any(key in whole for key in wanted.values()) else ()
        return [role for role, key in wanted.items() if key not in found]

    def positions(self, header: Sequence[Any]) -> dict[str, int]:
        places: dict[str, list[int]] = {}
        for at, cell in enumerate(header):
            places.setdefault(cells.key(cell), []).append(at)
        wanted = {role: cells.key(name) for role, name in self.headers.items()}
        for name in wanted.values():
            if len(places.get(name, ())) > 1:
                raise ValueError(f"{len(places[name])} columns are named {name!r}; rename one")
        return {role: places[name][0] for role, name in wanted.items() if name in places}

    def other_positions(self, header: Sequence[Any]) -> dict[str, int]:
        wanted = set(map(cells.key, self._own.values()))
        keys = reversed(list(enumerate(map(cells.key, header))))
        # Whatever their headers, the first columns are where a row is named.
        return {
            key: at for at, key in keys if key not in wanted and (at < 2 or self.other_columns(key))
        }

    def table(
        self, header: Sequence[Any], column: Callable[[int], Column], rows: Any, **rest: Any
    ) -> "Table":
        """`column` gives the cells under one place in the header."""
        positions = self.positions(header)
        return Table(
            columns={role: column(at) for role, at in positions.items()},
            other_columns={key: column(at) for key, at in self.other_positions(header).items()},
            names={role: cells.text(header[at]) for role, at in positions.items()},
            header=[name for name in map(cells.text, header) if name],
            rows=rows,
            places=np.arange(len(rows)),
            **rest,
        )

    def no_header(self, rows: Iterable[Sequence[Any]], is_text: bool = False) -> ValueError:
        filled = [row for row in rows if any(map(cells.text, row))]
        if not filled:
            return ValueError("it is empty")
        likeliest = min(
            filled,
            key=lambda row: (
                len(self.absent_from(row)),
                row.count("") + row.count(None) - len(row),
                any(map(cells.is_number, row[:10])),  # as where a decimal comma has split a row
            ),
        )
        best = [name for name in map(cells.text, likeliest) if name]
        if is_text and len(best) < 2:
            return other_format()
        absent = self.absent_from(best)
        needed = [role for role in absent if not is_extra(role)]
        lack = f"no column is named {' or '.join(repr(self.headers[r]) for r in needed or absent)}"
        if not needed:
            return ValueError(f"{lack}; the header has {comma_list([*map(quoted, best)], 30)}")
        names = dict.fromkeys(self.options.get(role, f"{role}_column") for role in needed)
        # With none of the wanted headers, the row may be a person's, or a list of people.
        is_header = set(map(cells.key, best)) & set(map(cells.key, self.headers.values()))
        return MissingOption(
            f"{lack}. Name yours with {', '.join(map(option, names))}. "
            f"{'The' if is_header else GUESSED + ' the'} likeliest header has "
            f"{comma_list([*map(quoted, best)])}{self.hint(best)}",
            columns=list(names),
        )


@dataclass(frozen=True)
class Table:
    """Tables that are made from one another share their notes and their doubts."""

    columns: dict[str, Column]  # by role
    rows: NDArray[Any]  # each row's number as a spreadsheet shows it, or its DataFrame position
    places: Integers  # each row's position among those that were read
    names: Mapping[str, str]  # each role's header as the file spells it
    header: Sequence[str]
    other_columns: dict[str, Column]  # by the header's key
    last_rows: Sequence[Sequence[Any]] = ()  # every cell of the last few rows
    labels: Mapping[str, Mapping[Any, str]] = field(default_factory=dict)  # a role's coded words
    levels: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)  # a role's ordered words
    unit: str = "row"  # what holds one record in the file
    sheet: str | None = None
    delimiter: str | None = None
    hidden_rows: Sequence[range] = ()
    reading: Reading = Reading()
    notes: list[Notice] = field(default_factory=list)
    doubts: dict[str, list[Options]] = field(default_factory=dict)  # each with its readings

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, chosen: NDArray[Any]) -> "Table":
        """Some rows, by a mask or by their positions."""
        if chosen.dtype == bool and chosen.all():
            return self
        columns, others = (
            {name: column.take(chosen) for name, column in each.items()}
            for each in (self.columns, self.other_columns)
        )
        rows, places = self.rows[chosen], self.places[chosen]
        return replace(self, columns=columns, other_columns=others, rows=rows, places=places)

    def where(self, chosen: Any) -> str:
        """Such as "rows 2, 5"."""
        return rows_text(self.rows[chosen].tolist())

    def count(self, chosen: Booleans) -> str:
        """Such as "2 rows (rows 2, 5)"."""
        return f"{counted(chosen.sum())} ({self.where(chosen)})"

    def worded(self, role: str) -> Column:
        """A column with the file's words in place of its codes."""
        column, labels = self.columns[role], self.labels.get(role)
        return column.map(lambda cell: labels.get(cell, cell)) if labels else column

    def people(self) -> Integers:
        """For each row, the position of its person's first row."""
        return self.columns["id"].people if "id" in self.columns else np.arange(len(self))

    def with_columns(self, columns: Mapping[str, Column]) -> "Table":
        return replace(self, columns={**self.columns, **columns})

    def numbers(self, column: Column) -> NDArray[Any]:
        return numbers(column, self.rows, self.reading.decimal, self.delimiter)

    def whole_numbers(self, column: Column, name: str) -> Integers:
        if column.whole[at := np.argmax(column.whole < 1)] < 1:
            raise ValueError(
                f"row {self.rows[at]} has the {name} "
                f"{quoted(cells.text(column[at]))}; that must be a whole number from 1"
            )
        return column.whole

    def note(self, text: str, kind: Kind = Kind.READING) -> None:
        self.notes.append(Notice(text, kind))

    def ask(self, text: str, *readings: Options, kind: Kind = Kind.SUSPECT_FILE) -> None:
        """Raise a doubt that could change the answer, with the options of each way to read it."""
        self.note(f"Taken as it stands: {text}" if self.reading.as_is else text, kind)
        self.doubts[text] = list(readings or [AS_IS])

    def settled(self, refusal: ValueError | None = None) -> Notices:
        """The notes. Doubts stop the reading here, unless they are to be taken as they stand.

        They may be the cause of a later `refusal`, which then goes with them.
        """
        if self.reading.as_is or not self.doubts:
            return unique(self.notes)
        answers = {str(each): self._added(each) for own in self.doubts.values() for each in own}
        as_is = [answers.pop(str(AS_IS))] * (not refusal) if str(AS_IS) in answers else []
        text = (f"{refusal}. " if refusal else "") + "\n".join(self.doubts).rstrip(".")
        raise IncompleteReading(text, [*answers.values(), *as_is]) from None

    def _added(self, options: Options) -> Options:
        """A word joins those that were given, as a repeated flag does by itself."""
        given = vars(self.reading)
        return {
            name: [*given[name], value] if given[name] and place() != "terminal" else value
            for name, value in options.items()
            if given[name] != value
        }
