"""Opening a path, an open file or a DataFrame."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

from . import dataframes, detection
from .decoding import decode
from .delimited import text_grids
from .grid import Grid

MAX_ROWS = 1_000_000
MAX_BYTES = 200 * 10**6


def source_name(source: Any) -> str:
    if dataframes.is_frame(source):
        return "DataFrame"
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "file")
    return Path(str(name)).name or str(name)


@contextmanager
def naming(source: Any) -> Iterator[None]:
    """Put the file's name in front of each refusal."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{source_name(source)}: {error}") from None


def rereadable(source: Any) -> Callable[[], Any]:
    """A way to get the source again. An open file or a pipe can be read only once."""
    if dataframes.is_frame(source):
        return lambda: source
    content = read_bytes(source)

    def reopened() -> BytesIO:
        file = BytesIO(content)
        file.name = source_name(source)
        return file

    return reopened


def read_bytes(source: Any, most: int = MAX_BYTES) -> bytes:
    if hasattr(source, "read"):
        content = source.read(most + 1)
    elif isinstance(source, str | os.PathLike):
        try:
            with open(os.path.expanduser(source), "rb") as file:
                content = file.read(most + 1)
        except OSError as error:
            raise ValueError(f"it cannot be opened: {error.strerror}") from None
    else:
        raise ValueError(f"give a path, an open file or a DataFrame, not a {type(source).__name__}")
    if len(content) > most:
        raise ValueError(f"it is larger than the limit of {most // 10**6} MB")
    return content.encode() if isinstance(content, str) else content


class Contents:
    """A source as a frame, whose header is known, or else as grids to search for one."""

    def __init__(
        self, source: Any, sheet: str | None, encoding: str | None, expected: Iterable[str] = ()
    ) -> None:
        self.frame: dataframes.Frame | None = None
        self.grids: Iterable[Grid] = ()
        self.sheets: list[str] = []
        self.text, self.note, self.sha256 = "", None, None
        if dataframes.is_frame(source):
            self.frame = dataframes.from_memory(source)
            return
        content = read_bytes(source)
        kind, self.sha256 = detection.format_of(content), hashlib.sha256(content).hexdigest()
        if kind in detection.WORKBOOKS:
            from .workbook import Workbook

            book = Workbook(content, kind)
            self.sheets, self.grids = book.sheets, book.grids(sheet)
        elif sheet is not None:
            raise ValueError(f"it is not a workbook, so it has no sheet {sheet!r}")
        elif kind in detection.STATISTICAL:
            self.frame = dataframes.from_statistical(content, kind, encoding, MAX_ROWS + 1)
        else:
            self.text, self.note = decode(content, encoding, expected)
            self.grids = text_grids(self.text)
