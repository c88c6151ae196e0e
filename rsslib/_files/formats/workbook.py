"""The sheets of an xlsx, xls or ods workbook."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from ..._text.privacy import privately
from ..._text.spelling import option
from .. import cells
from . import ods, xls, xlsx
from .detection import Unreadable, explaining_failure
from .grid import Grid

MAX_ODS_CELLS = 20 * 10**6


class Workbook:
    def __init__(self, content: bytes, kind: str) -> None:
        self._content, self._kind, self._name = content, kind, f"an {kind} workbook"
        with explaining_failure(self._name, CalamineError):
            content, self._xlsx = xlsx.prepared(content) if kind == "xlsx" else (content, {})
            self._ods = ods.sheets_of(content) if kind == "ods" else {}
        if sum(sheet.area for sheet in self._ods.values()) > MAX_ODS_CELLS:
            raise ValueError(
                f"its sheets span more than the limit of {MAX_ODS_CELLS:,} cells for an ods "
                "workbook; save it as xlsx or CSV"
            )
        with explaining_failure(self._name, CalamineError):
            try:
                self._book = CalamineWorkbook.from_filelike(BytesIO(content))
            except PasswordError:
                raise Unreadable("it has a password; save a copy without one") from None
        self._is_hidden = {
            sheet.name: sheet.visible != SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }
        self.sheets = list(self._is_hidden)

    def grids(self, wanted: str | None) -> Iterator[Grid]:
        names = [n for n in self.sheets if wanted is None or cells.key(n) == cells.key(wanted)]
        if wanted is not None and not names:
            raise ValueError(
                f"there is no sheet {wanted!r}; "
                f"give {option('sheet')} another{privately(self.sheets, 30)}"
            )
        return map(self._grid, names)

    def _grid(self, name: str) -> Grid:
        with explaining_failure(self._name, CalamineError):
            knows_merges = self._kind != "ods"  # `ods` finds those that calamine cannot
            sheet = self._book.get_sheet_by_name(name, load_merged_cells=knows_merges)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            ranges = sheet.merged_cell_ranges if knows_merges else []
        merged = [(column, range(top + 1, bottom + 2)) for (top, column), (bottom, _) in ranges]
        grid = Grid(enumerate(rows, start=1), name, is_hidden=self._is_hidden[name], merged=merged)
        if name in self._xlsx:
            grid.hidden_rows = self._xlsx[name].hidden_rows
            if (places := self._xlsx[name].places) is not None:
                grid.rows = xlsx.unstacked(rows, places)
        elif name in self._ods:
            self._ods[name].amend(grid, rows)
        elif self._kind == "xls":
            xls.amend(grid, rows, self._content, self.sheets.index(name))
        return grid
