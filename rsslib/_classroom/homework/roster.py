"""The class list, and a file name for each student."""

import re
import unicodedata
from pathlib import Path

from ..._files import cells
from ..._files.formats.source import naming
from ..._files.table.columns import ColumnSpec
from ..._files.table.reader import read_table
from ..._phrases import quoted
from .drawing import digest

_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)  # reserved on Windows
LONGEST_NAME = 50


def read_roster(
    roster: Path, id_column: str = "id", sheet: str | None = None, encoding: str | None = None
) -> tuple[list[str], tuple[str, ...]]:
    """The ids as text, and any notes on how the file was read."""
    with naming(roster):
        table = read_table(roster, ColumnSpec({"id": id_column}, "id"), sheet, encoding)
        rows: dict[str, object] = {}
        for name, row in zip(map(cells.text, table.columns["id"]), table.rows, strict=True):
            if fault := _fault(name):
                raise ValueError(f"row {row} has {fault}; mend it or delete the row")
            if rows.setdefault(name, row) != row:
                raise ValueError(
                    f"the id {quoted(name)} is in rows {rows[name]} and {row}; "
                    "give each student one row and an id of their own"
                )
        if not rows:
            raise ValueError("it lists no students")
    return list(rows), table.notes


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
        name += suffix * (name != student)
        while _folded(name) in taken:
            name += suffix
        taken.add(_folded(name))
        names.append(name)
    return names


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()
