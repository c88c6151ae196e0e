"""The rows of a text whose cells are split by commas, semicolons or tabs."""

import csv
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from typing import Any

from .grid import Grid

_LINE = re.compile(r"[^\r\n]*+(?:(?<!\r)\r*+\n|\r)|[^\r\n]+")
_AS_TEXT = re.compile(r'\A="([^"]*)"\Z')  # exporters write ="007", so that Excel keeps it as it is


def text_grids(text: str, path: str = "") -> Iterator[Grid]:
    for delimiter in [mark for mark in ",;\t" if mark in text] or [","]:
        inner: list[tuple[int, str]] = []
        rows = _text_rows(text, delimiter, inner)
        if _has_cells_as_text(text):
            rows = ((number, [_AS_TEXT.sub(r"\1", cell) for cell in row]) for number, row in rows)
        yield Grid(rows, delimiter=delimiter, text=text, path=path, inner_lines=inner)


def _has_cells_as_text(text: str) -> bool:
    return '"' in text and '="' in text  # one sign is much quicker to rule out than two


def plain_frame(grid: Grid, header: int, width: int, types: Mapping[int, Any], mark: str) -> Any:
    """The rows below a header, all at once. None unless each is one line, no wider than that."""
    import pandas as pd

    if _has_cells_as_text(grid.text):
        return None
    text, has_quotes = grid.text, '"' in grid.text
    is_as_saved = grid.path and not has_quotes and not text.endswith(("\n\n", "\n\r\n"))
    content = b"" if is_as_saved else text.rstrip("\r\n").encode()
    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            frame = pd.read_csv(
                grid.path if is_as_saved else BytesIO(content),  # a path gets several threads
                compression=None,
                sep=grid.delimiter,
                decimal=mark,
                skiprows=header,
                names=range(width),
                dtype=dict(types),
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=has_quotes,
            )
    except ValueError:
        return None
    return None if has_quotes and header + len(frame) != content.count(b"\n") + 1 else frame


def unclosed_quote(line: int) -> ValueError:
    return ValueError(
        f'line {line} opens a quote (") that swallows the rows below it; close or remove it'
    )


def _text_rows(
    text: str, delimiter: str, inner: list[tuple[int, str]]
) -> Iterator[tuple[int, Sequence[str]]]:
    def lines() -> Iterator[str]:
        for found in _LINE.finditer(text):
            own.append(found[0])
            yield own[-1]

    own: list[str] = []  # the lines of one row
    reader, last_line = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True), 0
    try:
        for number, row in enumerate(reader, start=1):
            if len(own) > 1:
                fewest = 1 if len(row) <= 3 else 2
                like_rows = [
                    (last_line + 1, line)
                    for cell in row
                    for line in cell.splitlines()[1:]
                    if line.count(delimiter) >= fewest and re.search("[0-9]", line)
                ]
                if like_rows and not _is_well_quoted(own, delimiter):
                    raise unclosed_quote(last_line + 1)
                inner += like_rows
            last_line = reader.line_num
            own.clear()
            yield number, row
    except csv.Error:
        raise ValueError(
            f'it is not a table from line {last_line + 1} on; look for an unclosed quote (")'
        ) from None


def _is_well_quoted(lines: list[str], delimiter: str) -> bool:
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True
