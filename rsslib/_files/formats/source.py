"""Opening a path, an open file or a DataFrame."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..._text.spelling import option, place
from ..asking import reworded
from . import dataframes, detection
from .delimited import text_grids
from .grid import Grid

MAX_ROWS = 1_000_000
MAX_BYTES = 200 * 10**6


def source_name(source: Any) -> str:
    if dataframes.is_frame(source):
        return "DataFrame"
    if place() == "job" and isinstance(source, str):  # as the job file spells it
        return source
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "file")
    return Path(str(name)).name or str(name)


@contextmanager
def naming(source: Any) -> Iterator[None]:
    """Put the file's name in front of each refusal."""
    try:
        yield
    except ValueError as error:
        raise reworded(error, before=f"{source_name(source)}: ") from None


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

    def __init__(self, source: Any, encoding: str | None = None) -> None:
        self.name, self.content, self.text, self.note = source_name(source), b"", "", ""
        self.frame: dataframes.Frame | None = None
        self.sheets: list[str] = []
        self._path = ""
        self.sha256: str | None = None
        if dataframes.is_frame(source):
            self.kind, self.frame = "frame", dataframes.from_memory(source)
            return
        self.content = content = read_bytes(source)
        self.kind, self.sha256 = detection.format_of(content), hashlib.sha256(content).hexdigest()
        if self.kind in detection.WORKBOOKS:
            from .workbook import Workbook

            self._book = Workbook(content, self.kind)
            self.sheets = self._book.sheets
        elif self.kind in detection.STATISTICAL:
            self.frame = dataframes.from_statistical(content, self.kind, encoding, MAX_ROWS + 1)
        else:
            self.text = self._decoded(encoding).lstrip("\ufeff").rstrip("\x1a")
            is_file = isinstance(source, str | os.PathLike) and os.path.isfile(source)
            if is_file and self.text.isascii() and len(self.text) == len(content):
                self._path = os.path.abspath(source)

    def _decoded(self, given: str | None) -> str:
        if given:
            try:
                return self.content.decode(given)
            except (LookupError, UnicodeError) as error:
                raise ValueError(f"{error}; check {option('encoding')}") from None
        text, found = detection.decode(self.content)
        if not found:
            raise detection.other_format()
        if found == "cp1252":
            self.note = (
                "The file is not UTF-8 and was read as cp1252. If its labels or headers look "
                f"wrong, name its code page, as in {option('encoding', 'cp1250')}."
            )
        return text

    def grids(self, sheet: str | None) -> Iterable[Grid]:
        return self._book.grids(sheet) if self.sheets else text_grids(self.text, self._path)


@contextmanager
def opened(source: Any, encoding: str | None = None) -> Iterator[Contents]:
    """Each refusal in the block names the file, and its code page if that had to be assumed."""
    with naming(source):
        contents = Contents(source, encoding)
        try:
            yield contents
        except ValueError as error:
            raise reworded(error, after=contents.note and f".\n{contents.note[:-1]}") from None
