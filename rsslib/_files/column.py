"""A column of a table, in which each distinct cell is parsed once."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .._checks import Booleans, Integers
from .._text.phrases import quoted
from .._text.spelling import option
from . import cells


class Column:
    """The cells as they were written: a list, a pandas Series, or an array of numbers or bytes.

    With `codes`, the list holds only the distinct cells, and `codes` each row's place among them.
    Nothing is worked out until it is asked for.
    """

    def __init__(self, written: Any, codes: Integers | None = None) -> None:
        self._written, self._size = written, len(written if codes is None else codes)
        self._kind = written.dtype.kind if isinstance(written, np.ndarray) else ""
        self.numbers: NDArray[Any] | None = written if self._kind in ("f", "i", "u") else None
        if codes is not None:
            self._factorised = written, codes

    @cached_property
    def _factorised(self) -> tuple[Any, Integers]:
        written = list(map(bytes.decode, self._written)) if self._kind == "S" else self._written
        if self.numbers is not None:
            return np.unique(written, return_inverse=True)
        if not isinstance(written, list):
            return written.array.factorize(use_na_sentinel=False)[::-1]
        if bool in (kinds := set(map(type, written))) and kinds & {int, float}:  # True == 1
            written = [str(cell).upper() if isinstance(cell, bool) else cell for cell in written]
        places = {cell: at for at, cell in enumerate(dict.fromkeys(written))}
        return list(places), np.fromiter(map(places.__getitem__, written), np.intp, len(written))

    @cached_property
    def cells(self) -> list[Any]:
        """The distinct ones."""
        distinct = self._factorised[0]
        if isinstance(distinct, list):
            return distinct
        found = np.array(distinct, object)
        found[distinct.isna() if self.numbers is None else np.isnan(distinct)] = None
        return found.tolist()

    @property
    def codes(self) -> Integers:
        return self._factorised[1]

    @cached_property
    def variety(self) -> int:
        """How many distinct cells there are. Bytes whose checksums all differ need no decoding."""
        if self._kind == "S" and self:
            words = self._written.view(np.uint32).reshape(len(self), -1)
            sums = np.sort(words @ np.random.PCG64(0).random_raw(words.shape[1]))
            if np.diff(sums).all():
                return len(self)
        return len(self._factorised[0])

    def head(self, count: int) -> list[Any]:
        """Some of the first cells, with no look at the rest."""
        return Column(self._written[:count]).cells

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, at: Any) -> Any:
        return self.cells[self.codes[at]] if self.numbers is None else self.take([at]).cells[0]

    def __iter__(self) -> Iterator[Any]:
        return map(self.cells.__getitem__, self.codes.tolist())

    def take(self, chosen: Any) -> Column:
        """Some rows, by a mask or by their positions."""
        if self._kind:
            return Column(self._written[chosen])
        if not np.size(chosen):  # which needs no look at the cells
            return Column([])
        codes = self.codes[chosen]
        is_used = np.bincount(codes, minlength=self.variety) > 0
        used = [self.cells[at] for at in np.flatnonzero(is_used).tolist()]
        return Column(used, (is_used.cumsum() - 1)[codes])

    def map(self, change: Callable[[Any], Any]) -> Column:
        return self.recoded([change(cell) for cell in self.cells])

    def recoded(self, new: list[Any]) -> Column:
        """With something new in place of each of `cells`."""
        changed = Column(new)
        is_merged = changed.variety < len(new)
        return Column(changed.cells, changed.codes[self.codes] if is_merged else self.codes)

    def each(self, meaning: Callable[[Any], Any], kind: Any = bool) -> NDArray[Any]:
        """What each row's cell means, as an array."""
        found = np.fromiter(map(meaning, self.cells), kind, len(self.cells))
        return found[self.codes] if found.any() else np.zeros(len(self), kind)

    @cached_property
    def is_missing(self) -> Booleans:
        return self.each(cells.is_missing) if self.numbers is None else np.isnan(self.numbers)

    @cached_property
    def keys(self) -> Column:
        return self.map(cells.key)

    def has(self, label: object) -> Booleans:
        """Which rows hold a label, however they spell it."""
        return self.keys.each(cells.key(label).__eq__)

    @cached_property
    def spellings(self) -> dict[str, Any]:
        """The first cell of each label that is not blank, by its key."""
        found: dict[str, Any] = {}
        for cell in self.cells:
            if not cells.is_missing(cell):
                found.setdefault(cells.key(cell), cell)
        return found

    @cached_property
    def counts(self) -> dict[Any, int]:
        return dict(zip(self.cells, np.bincount(self.codes).tolist(), strict=True))

    @cached_property
    def whole(self) -> Integers:
        """Each row's whole number, or −1."""
        return self.keys.each(lambda k: int(k) if re.fullmatch("0*[0-9]{1,9}", k) else -1, np.intp)

    @cached_property
    def firsts(self) -> Integers:
        """The position of the first row that holds each of `cells`."""
        firsts = np.empty(self.variety, np.intp)
        firsts[self.codes[::-1]] = np.arange(len(self))[::-1]
        return firsts

    def first(self, cell: object) -> int:
        return int(self.firsts[self.cells.index(cell)])

    @cached_property
    def people(self) -> Integers:
        """For a column of ids: the position of each id's first row. Blank ids all differ."""
        ids = self.map(cells.text) if self.numbers is None else self
        return np.where(self.is_missing, np.arange(len(self)), ids.firsts[ids.codes])


class NotANumber(ValueError):
    def __init__(self, cell: object, row: object) -> None:
        super().__init__(f"row {row} has {quoted(cell)} where a number is needed")
        self.cell = cell


def numbers(
    column: Column, rows: NDArray[Any], decimal: str | None, delimiter: str | None
) -> NDArray[Any]:
    """Each row's number. One decimal mark holds for the whole column."""
    if column.numbers is not None:
        return _checks.numbers("values", column.numbers)
    mark, reason = (decimal, "you set") if decimal else _decimal_mark(column, rows, delimiter)
    notation = cells.NOTATIONS[mark]
    with suppress(TypeError, ValueError):  # the usual column, of plain digits, is read in one go
        if not re.search(f"[^-+0-9e;{mark}]", joined := ";".join(column.cells)):
            found = np.array(joined.replace(mark, ".").split(";"), float)
            return found.reshape(column.variety)[column.codes]
    values: list[Any] = []
    for cell in column.cells:
        if isinstance(cell, str) and notation.fits(plain := cells.narrow(cell.strip())):
            values.append(float(plain.translate(notation.table)))
        elif isinstance(cell, Real | Decimal):
            values.append(cell)
        elif cells.is_number(cell):
            raise ValueError(
                f"row {rows[column.first(cell)]} has {quoted(cell)}, but {reason} the decimal mark "
                f"{mark!r}; write all the numbers one way"
            )
        else:
            raise NotANumber(cell, rows[column.first(cell)])
    return _checks.numbers("values", values)[column.codes]


def _decimal_mark(column: Column, rows: NDArray[Any], delimiter: str | None) -> tuple[str, str]:
    doubtful: dict[str, str] = {}
    has_unmarked = False
    for cell in column.cells:
        plain = cells.narrow(cell) if isinstance(cell, str) else ""
        fitting = cells.decimal_marks(plain) if "." in plain or "," in plain else []
        has_unmarked |= "." not in plain and "," not in plain
        if len(fitting) == 1:
            return fitting[0], f"{quoted(cell)} in row {rows[column.first(cell)]} has"
        if fitting:
            doubtful.setdefault("," if "," in plain else ".", cell)
    # 1.234 is taken as written, unless the file looks like one from a land of decimal commas.
    if delimiter == "," or (delimiter != ";" and not has_unmarked):
        doubtful.pop(".", None)
    for cell in doubtful.values():
        raise ValueError(
            f"row {rows[column.first(cell)]} has {quoted(cell)}, which could be read two ways; "
            f"set {option('decimal')} to ',' or '.', whichever is the decimal mark"
        )
    return ".", "the column has"
