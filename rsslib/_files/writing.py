"""Tables as CSV or xlsx, so that a spreadsheet shows users' text as text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from .._text.privacy import privately

ROOM_TO_WRITE, WIDEST_COLUMN = 12, 40  # in characters
_FORMULA = re.compile(r"\s*[-=+@＝＋－＠]|[\t\r']")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# What a spreadsheet would turn into a number, a date or a truth value that reads differently.
_CONVERTED = re.compile(
    rf"(?![1-9][0-9]{{0,10}}$|0$)[0-9\s.,/:%$()-]*[0-9][0-9\s.,/:%$()-]*(e[-+]?[0-9]+)?"
    rf"|{_MONTH}[-\s/]?[0-9]+|[0-9]+[-\s/]?{_MONTH}([-\s/]?[0-9]+)?|true|false",
    re.IGNORECASE,
)


def as_csv_cell(cell: Any) -> Any:
    """CSV has no way to mark text, so text at risk gets an apostrophe in front."""
    if not isinstance(cell, str):
        return "" if cell is None or cell != cell else cell
    at_risk = _FORMULA.match(cell) or (len(cell) < 100 and _CONVERTED.fullmatch(cell))
    return f"'{cell}" if at_risk else cell


def from_csv_cell(cell: Any) -> Any:
    """Without the apostrophe that `as_csv_cell` gave it."""
    is_marked = isinstance(cell, str) and cell.startswith("'") and as_csv_cell(cell[1:]) == cell
    return cell[1:] if is_marked else cell


def as_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(as_csv_cell, row) for row in [header, *rows])
    text = buffer.getvalue()
    # Excel takes a file for UTF-8 only if it has the mark.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")


def as_xlsx(
    header: Sequence[str], rows: Iterable[Sequence[Any]], pages: Sequence[int] = ()
) -> bytes:
    """`pages` lays out a form, to be filled in by hand: it has each printed page's last column."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    for number, row in enumerate([header, *rows], start=1):
        for column, value in enumerate(row, start=1):
            if isinstance(value, str) and ILLEGAL_CHARACTERS_RE.search(value):
                raise ValueError(
                    f"row {number}{privately([value])} has a control character, unfit for xlsx"
                )
            cell = sheet.cell(number, column, value if value == value else None)
            if isinstance(value, str):
                cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", True
    for cell in sheet[1]:
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = 15
    sheet.freeze_panes = "A2"
    if pages:
        _lay_out_for_print(sheet, pages)
    return _undated(book)


def _undated(book: Any) -> bytes:
    """With no times in it, the same table is the same file, and is seen not to have changed."""
    from openpyxl.writer.excel import ExcelWriter

    book.properties.created = book.properties.modified = datetime(1980, 1, 1)
    ExcelWriter(book, ZipFile(dated := io.BytesIO(), "w")).save()
    with ZipFile(dated) as parts, ZipFile(undated := io.BytesIO(), "w") as archive:
        for name in parts.namelist():
            archive.writestr(ZipInfo(name), parts.read(name), ZIP_DEFLATED)
    return undated.getvalue()


def _lay_out_for_print(sheet: Any, pages: Sequence[int]) -> None:
    from openpyxl.styles import Alignment
    from openpyxl.utils import get_column_letter as letter

    lines, alignment = [1] * sheet.max_row, Alignment("left", "center", wrap_text=True, indent=1)
    longest = 0
    for column in sheet.iter_cols(max_col=pages[-1]):
        lengths = [len(str(cell.value or "")) for cell in column]
        # A blank column that ends the first of two pages is for rewriting the one before it.
        is_answer = column[0].column in pages[:-1]
        longest = max(lengths[1:]) or max(ROOM_TO_WRITE, longest * is_answer)
        width = min(max(longest, lengths[0]), WIDEST_COLUMN)
        sheet.column_dimensions[column[0].column_letter].width = 1.15 * width + 4
        lines = [max(most, -(-n // width)) for most, n in zip(lines, lengths, strict=True)]
        for cell in column:
            cell.alignment = alignment
    for row, count in enumerate(lines, start=1):
        sheet.row_dimensions[row].height = 10 + 16 * count
    areas = (f"{letter(a + 1)}1:{letter(b)}{sheet.max_row}" for a, b in pairwise([0, *pages]))
    sheet.print_area, sheet.print_title_rows = ",".join(areas), "1:1"
    sheet.print_options.headings = len(pages) > 1  # the rows' numbers tie the pages together
    sheet.print_options.gridLines = sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.oddFooter.center.text = "Page &P of &N"


def format_for(target: Path, what: str) -> Callable[[Sequence[str], Iterable[Any]], bytes]:
    formats: dict[str, Callable[..., bytes]] = {".csv": as_csv, ".xlsx": as_xlsx}
    if target.suffix.lower() not in formats:
        raise ValueError(f"the {what} must end in .csv or .xlsx; got {target.name!r}")
    return formats[target.suffix.lower()]
