"""The class list, which may be a platform's gradebook, and a file name for each student."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..._files import cells
from ..._files.asking import MissingOption
from ..._files.formats.source import Contents, opened
from ..._files.options import Reading
from ..._files.table.columns import ColumnSpec
from ..._files.table.reader import read_table
from ..._files.table.sanity_checks import check_hidden_rows
from ..._text.phrases import quoted, rows_text
from ..._text.spelling import option
from .drawing import digest
from .platforms import CANVAS, export_with
from .senders import aliases, plain

# Canvas has the first and Blackboard the second. Moodle's "ID number" is often left empty.
ID_COLUMNS = ("id", "Username", "Email address", "ID number", "Identifier")
_TEST_STUDENT = {"studenttest", "teststudent"}
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)  # reserved on Windows
LONGEST_NAME = 50


@dataclass(frozen=True)
class ClassList:
    """The students' rows of a table, as text. A column goes by its header's key."""

    names: dict[str, str]  # each header as the file spells it
    columns: dict[str, list[str]]
    rows: list[int]
    points: dict[str, str]  # Canvas's row of points, if there is one
    passed_over: list[int]  # the rows that hold no student
    delimiter: str | None
    table_notes: tuple[str, ...]


def read_class_list(contents: Contents, header: str, sheet: str | None = None) -> ClassList:
    """Every column of the table that has this header."""
    spec = ColumnSpec({"id": header}, ["id"], other_columns=bool)
    table = read_table(contents, spec, Reading(sheet=sheet))
    check_hidden_rows(table)
    found = table.other_columns | {cells.key(header): table.columns["id"]}
    names = {cells.key(name): name for name in table.header if cells.key(name) in found}
    is_canvas = export_with(names) is CANVAS
    students: dict[int, list[str]] = {}
    points, passed_over = {}, []
    for at, number in enumerate(table.rows.tolist()):
        row = [cells.text(found[key][at]) for key in names]
        # Under its header, Canvas has rows with no ID for posting policies and for points.
        is_heading = is_canvas and not students and not cells.text(found["id"][at])
        is_points = "pointspossible" in map(plain, row)
        if is_points or (is_heading and any(map(cells.is_number, row))):
            points = dict(zip(names, row, strict=True))
        if is_heading or is_points or _is_test_student(row):
            passed_over.append(number)
        else:
            students[number] = row
    columns = {key: [row[at] for row in students.values()] for at, key in enumerate(names)}
    rows = list(students)
    return ClassList(names, columns, rows, points, passed_over, table.delimiter, (*table.notes,))


def _is_test_student(row: Sequence[str]) -> bool:
    """The account in which a teacher previews a course, in Canvas or in Blackboard."""
    names = (*row, row[0] + row[1]) if len(row) > 1 else ()
    return any(plain(n) in _TEST_STUDENT or n.lower().endswith("_previewuser") for n in names)


def read_roster(
    roster: Path,
    id_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> tuple[list[str], list[list[str]], list[str]]:
    """The ids as text, the students' aliases, and any notes on how the file was read."""
    with opened(roster, encoding) as contents:
        refusals = []
        for header in ID_COLUMNS if id_column is None else [id_column]:
            try:
                found = read_class_list(contents, header, sheet)
                break
            except MissingOption as refusal:
                refusals.append(refusal)
        else:
            raise refusals[0]
        ids = found.columns[cells.key(header)]
        if not rows_by_id(zip(ids, found.rows, strict=True)):
            raise ValueError("it lists no students")
    notes = list(found.table_notes)
    if refusals:
        notes.append(f"The ids were read from the column {quoted(header)}.")
    if found.passed_over:
        notes.append(
            f"Passed over {rows_text(found.passed_over)}: "
            "a gradebook's points, posting policies and test students are not set homework."
        )
    return ids, aliases(found.columns), notes


def rows_by_id(pairs: Iterable[tuple[str, int]]) -> dict[str, int]:
    rows: dict[str, int] = {}
    for name, row in pairs:
        if fault := _fault(name):
            raise ValueError(
                f"row {row} has {fault}; correct it, delete the row, or choose another column with "
                f"{option('id_column')}"
            )
        if rows.setdefault(name, row) != row:
            raise ValueError(
                f"the id {quoted(name)} is in rows {rows[name]} and {row}; "
                "give each student one row and an id of their own"
            )
    return rows


def _fault(name: str) -> str | None:
    if not any(map(str.isalnum, name)):
        return f"no letter or digit in the id {quoted(name)}" if name else "no id"
    if not name.replace("\u00a0", " ").isprintable():
        return f"an invisible character in the id {name!r}"
    return None


def file_names(ids: list[str]) -> list[str]:
    """The id itself where every file system can hold it, and tell it from those before it."""
    names, taken = [], set()
    for student in ids:
        name = re.sub(r"[^\w.@+ -]|^[. -]|[. ]$", "_", student[:LONGEST_NAME])
        name = f"_{name}" if _DEVICE.match(name) else name
        suffix = f"-{digest(student)[:6]}"
        if name != student:
            name += suffix
        while _folded(name) in taken:
            name += suffix
        taken.add(_folded(name))
        names.append(name)
    return names


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()
