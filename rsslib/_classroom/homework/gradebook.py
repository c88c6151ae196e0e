"""A platform's export of its gradebook, and a copy of it with one column filled in."""

import codecs
import re
from collections.abc import Collection, Mapping, Sequence
from itertools import islice
from pathlib import Path

from ..._files import cells
from ..._files.formats import detection
from ..._files.formats.delimited import text_grids
from ..._files.formats.grid import HEADER_SEARCH_ROWS
from ..._files.formats.source import opened
from ..._text.phrases import comma_list, counted, quoted
from ..._text.spelling import option
from . import senders
from .platforms import FILLED, HEADER, ROW_OF_POINTS, export_with
from .roster import read_class_list, rows_by_id

_EXCUSED = ("ex", "excused", "exempt")
_PLACEHOLDERS = ("", "-", "needs grading", "in progress")


class Gradebook:
    """The column to fill in, and the row of each student of the homework who has one."""

    def __init__(
        self,
        path: Path,
        ids: Sequence[str],
        column: str,
        id_column: str | None = None,
        encoding: str | None = None,
        points: float | None = None,
    ) -> None:
        with opened(path, encoding) as contents:
            self._content, self._text = contents.content, contents.text
            if contents.kind != "text":
                raise ValueError(
                    "it is not a text file, which is what platforms import; "
                    "export the gradebook as CSV"
                )
            header, self._place = _find_column(self._text, column)
            self.header = header[self._place].strip()
            self._list = read_class_list(contents, self.header)
            self._key = cells.key(self.header)
            self._ids = self._id_column(ids, id_column)
            places = {name: at for at, name in enumerate(self._ids)}
            self._places = {name: places[name] for name in ids if name in places}
            own = [(n, r) for n, r in zip(self._ids, self._list.rows, strict=True) if n in ids]
            self._rows = rows_by_id(own)
            self._export = export_with(self._list.names)
            self.points = self._points(points)
        self.aliases = [
            [names[self._places[name]] if name in self._places else "" for name in ids]
            for names in senders.aliases(self._list.columns)
        ]

    def _id_column(self, ids: Sequence[str], wanted: str | None) -> list[str]:
        """Its cells, spelled as in the homework where only case or a ".0" differs."""
        spelled = {cells.key(name): name for name in ids} | {name: name for name in ids}
        columns = {
            key: [spelled.get(cell) or spelled.get(cells.key(cell), cell) for cell in column]
            for key, column in self._list.columns.items()
            if key != self._key
        }
        if wanted is not None:
            if (key := cells.key(wanted)) not in columns:
                raise ValueError(f"no column besides the one to fill in is named {quoted(wanted)}")
            columns = {key: columns[key]}
        held = {key: len(set(column).intersection(ids)) for key, column in columns.items()}
        most = max(held.values(), default=0)
        # A few ids could be found by chance among other numbers.
        if not most or (wanted is None and 2 * most < min(len(ids), len(self._list.rows))):
            raise ValueError(
                f"no column holds the homework's ids, such as {quoted(ids[0])}, for most students. "
                "Export this course's gradebook again, and do not save it in a spreadsheet, which "
                f"may drop leading zeros; or name the column with {option('id_column')}"
            )
        best = [key for key in held if held[key] == most]
        if len({tuple(columns[key]) for key in best}) > 1:
            names = comma_list([quoted(self._list.names[key]) for key in best])
            raise ValueError(
                f"the columns {names} all hold the homework's ids; "
                f"choose one with {option('id_column')}"
            )
        return columns[best[0]]

    def _points(self, given: float | None) -> float | None:
        export, found = self._export, self._list
        stated = {ROW_OF_POINTS: found.points.get(self._key, ""), HEADER: self._key}
        stated |= {name: next(filter(None, column), "") for name, column in found.columns.items()}
        number = re.search(export.points, stated.get(export.points_in, ""))
        is_refused = re.search(export.refused, self._key)
        if is_refused or (export.points_in and not (number or given)):
            cause = "the platform would not import them"
            if not is_refused:
                cause = f"its maximum is not a plain number, and {option('points')} is not given"
            raise ValueError(
                f"in {export.name}, the column {quoted(self.header)} does not take points: "
                f"{cause}. Give {option('column')} the header of an assignment that does"
            )
        if given or not number:
            return given
        return float(re.sub(r"\D", "", number["whole"]) + "." + (number["part"] or "")) or None

    def _cells_like(self, rules: Sequence[tuple[str, str]], at: int) -> list[str]:
        """Those of one student's cells that match a platform's rules, in words."""
        columns = self._list.columns | {FILLED: self._list.columns[self._key]}
        found = ((name, columns[name][at], rule) for name, rule in rules if name in columns)
        return [
            f"{name} is {quoted(c)}" for name, c, rule in found if re.search(rule, c.casefold())
        ]

    def filled(
        self, totals: Mapping[str, int], out_of: int, doubtful: Collection[str]
    ) -> tuple[bytes, list[str]]:
        """The export with these students' marks in it, and what to tell the teacher.

        The `doubtful` marks may come of a classmate's file, so they replace nothing.
        """
        column, points = self._list.columns[self._key], self.points or out_of
        others = (self._list.points.values(), *self._list.columns.values())
        mark = "," if any(re.fullmatch(r"\d+,\d\d", c) for cs in others for c in cs) else "."
        new, notes = {}, []
        for name, at in self._places.items():
            old = column[at]
            is_filled = old.casefold() not in _PLACEHOLDERS
            notes += [f"  {name}: {text}" for text in self._cells_like(self._export.remarks, at)]
            if name in totals and (causes := self._cells_like(self._export.ignored, at)):
                notes.append(
                    f"  {name}: {causes[0]}, so the platform will ignore the mark of "
                    f"{totals[name]} of {out_of}, and it was not entered"
                )
                continue
            if name not in totals or old.casefold() in _EXCUSED or (is_filled and name in doubtful):
                if any(map(str.isalnum, old)):
                    notes.append(f"  {name}: {quoted(old)} was in the column, and was kept")
                continue
            value = f"{totals[name] * points / out_of:.2f}".rstrip("0").rstrip(".")
            new[self._rows[name]] = value.replace(".", mark)
            if is_filled and cells.code(old) != float(value):
                notes.append(f"  {name}: {quoted(old)} was in the column, and is now {value}")
            if self._export.may_ignore_zero and not totals[name]:
                notes.append(
                    f"  {name}: has 0, which Moodle's import may take for no change; "
                    "check it there, and enter it by hand if need be"
                )
        notes += [
            f"  {name}: has no row, so the mark of {total} of {out_of} was not entered"
            for name, total in totals.items()
            if name not in self._rows
        ]
        rows = zip(self._ids, self._list.rows, strict=True)
        notes += [
            f"  row {row} ({quoted(name)}) was not set this homework, and was left as it was"
            for name, row in rows
            if name not in self._rows
        ]
        lines = [
            f"Filled in {quoted(self.header)} for {len(new)} of the gradebook's "
            f"{counted(len(self._ids), 'student')}. The others' cells are as they were."
            if len(new) < len(self._ids)
            else f"Filled in {quoted(self.header)} for every student in the gradebook."
        ]
        if self.points is None:
            lines.append(
                f"Warning: the export gives this column no points, so the marks are out of {out_of}"
                f". Set its maximum to {out_of} on the platform, or give {option('points')}."
            )
        elif points != out_of:
            lines.append(
                f"It is worth {points:g} points, so marks out of {out_of} were scaled to that."
            )
        return self._with_cells(new), [*lines, *notes, *self._list.table_notes]

    def _with_cells(self, new: Mapping[int, str]) -> bytes:
        """Edit the bytes, so that the encoding, the quotes and the line endings all stay."""
        # In any encoding but these four, the delimiters are single bytes, as in Latin-1.
        codec, mark = "latin-1", codecs.BOM_UTF8
        for wide in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
            start = "\ufeff".encode(wide)
            if self._content.removeprefix(start).startswith(self._text[:20].encode(wide)):
                codec, mark = wide, start
        mark *= self._content.startswith(mark)
        text, delimiter = self._content[len(mark) :].decode(codec), self._list.delimiter or ","
        cell = rf'((?: *"(?:[^"]|"")*+")?[^{delimiter}\r\n]*)({delimiter}|\r*\n|\r|\Z)'
        pieces: list[str] = []
        row, place = 1, 0
        for old, end in re.findall(cell, text):
            is_last = end != delimiter
            if row in new and (place == self._place or (is_last and place < self._place)):
                is_quoted = delimiter in new[row] or (place == self._place and old.startswith('"'))
                before = old + delimiter * (self._place - place) if place < self._place else ""
                old = before + (f'"{new[row]}"' if is_quoted else new[row])
            pieces += old, end
            row, place = (row + 1, 0) if is_last else (row, place + 1)
        return mark + "".join(pieces).encode(codec)


def _find_column(text: str, wanted: str) -> tuple[Sequence[str], int]:
    """The header, and the place in it of the one cell that is `wanted` or starts with it."""
    rows: list[Sequence[str]] = []
    faults = []
    for grid in text_grids(text):
        try:
            for _, row in islice(grid.rows, HEADER_SEARCH_ROWS):
                rows.append(row)
        except ValueError as fault:  # which may come only of trying the wrong delimiter
            faults.append(fault)
    if not any(len(row) > 1 for row in rows):
        detection.refuse_markup(text)
        raise faults[0] if faults else ValueError("it is not a table with a column of marks")
    header = max(rows, key=lambda row: len(set(map(str.strip, row)) - {""}))
    keys, key = list(map(cells.key, header)), cells.key(wanted)
    # "Homework 1" is not the start of "Homework 10".
    start = re.compile(re.escape(key) + (r"(?![.,]?\d)" if key[-1:].isdigit() else ""))
    places = [at for at, name in enumerate(keys) if name and name == key] or [
        at for at, name in enumerate(keys) if key and start.match(name)
    ]
    if len(places) == 1:
        return header, places[0]
    likely = [header[at] for at in places] or [n for n in header if key in cells.key(n)] or header
    raise ValueError(
        f"{'several columns start' if places else 'no column starts'} with {quoted(wanted)}; "
        f"give {option('column')} one of {comma_list([repr(n) for n in likely if n], most=30)}"
    )
