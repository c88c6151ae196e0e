"""What calamine does not tell about an ods sheet: hidden rows, merges, errors and formulas."""

import zipfile
from io import BytesIO
from typing import Any
from xml.etree import ElementTree

from .grid import UNCALCULATED, Grid, mark_cells

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


class Sheet:
    def __init__(self) -> None:
        self.hidden_rows: list[range] = []
        self.merged: list[tuple[int, range]] = []
        self.marks: list[tuple[range, range, str]] = []
        self._next_row, self._height, self._width = 1, 0, 0

    @property
    def area(self) -> int:
        return self._height * self._width

    def add(self, row: ElementTree.Element) -> None:
        first, column = self._next_row, 0
        self._next_row += int(row.get(f"{_TABLE}number-rows-repeated", 1))
        numbers = range(first, self._next_row)
        if row.get(f"{_TABLE}visibility", "visible") != "visible":
            self.hidden_rows.append(numbers)
        for cell in row:
            columns = range(column, column + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
            if span := cell.get(f"{_TABLE}number-rows-spanned"):
                self.merged.append((column, range(first, first + int(span))))
            is_empty, column = not (len(cell) or cell.get(_VALUE_TYPE)), columns.stop
            if cell.get(_CALC_TYPE) == "error":
                self.marks.append((numbers, columns, "#N/A"))
            elif is_empty and cell.get(f"{_TABLE}formula"):
                self.marks.append((numbers, columns, UNCALCULATED))
            elif is_empty:
                continue
            self._height, self._width = numbers[-1], max(self._width, column)

    def amend(self, grid: Grid, rows: list[list[Any]]) -> None:
        grid.hidden_rows, grid.merged = self.hidden_rows, self.merged
        for mark in self.marks:
            mark_cells(rows, *mark)


def sheets_of(content: bytes) -> dict[str, Sheet]:
    sheets, sheet = {}, Sheet()
    with zipfile.ZipFile(BytesIO(content)) as archive, archive.open("content.xml") as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag == f"{_TABLE}table-row":
                sheet.add(element)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheets[element.get(f"{_TABLE}name", "")], sheet = sheet, Sheet()
    return sheets
