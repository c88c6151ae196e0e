"""What calamine does not tell about an xls sheet: its hidden rows, errors and bare formulas."""

import re
from typing import Any

from .. import cells
from .grid import UNCALCULATED, Grid, mark_cells

# The first bytes of the records: a sheet, a row, and an error as a value or a result.
_SHEET, _ROW = b"\x09\x08\x10\0\0\x06\x10\0", rb"(?s)\x08\x02\x10\0(..).{6}\0\0..(.)"
_ERROR = rb"(?s)\x05\x02\x08\0(..)(.)\0...\x01|\x06\0.\0(..)(.)\0..\x02.{5}\xff\xff"
# A formula's length, row, column and style, and whether its result is empty text.
_FORMULA = rb"(?s)\x06\0(?=([\x17-\xff]\0)(..)(.)\0(..)(\x03\0{5}\xff\xff)?)"


def amend(grid: Grid, rows: list[list[Any]], content: bytes, sheet: int) -> None:
    def numbered(row: bytes) -> range:
        return range(number := int.from_bytes(row, "little") + 1, number + 1)

    records = b"".join(content.split(_SHEET)[sheet + 1 : sheet + 2])
    described = re.findall(_ROW, records)
    grid.hidden_rows = [numbered(row) for row, flags in described if flags[0] & 0x20]
    for found in re.findall(_ERROR, records):
        row, (column,) = filter(None, found)
        numbers = numbered(row)
        held = rows[numbers[0] - 1][column : column + 1] if numbers[0] <= len(rows) else []
        if not any(map(cells.text, held)):
            mark_cells(rows, numbers, range(column, column + 1), "#N/A")
    # No result is stored as empty text. But then no formula like it in its column has one.
    formulas = re.findall(_FORMULA, records)
    calculated = {(size, at, style) for size, _, at, style, is_empty in formulas if not is_empty}
    for size, row, at, style, is_empty in formulas:
        if is_empty and (size, at, style) not in calculated:
            mark_cells(rows, numbered(row), range(at[0], at[0] + 1), UNCALCULATED)
