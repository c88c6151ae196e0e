"""A column that says something else about each person: labels, numbers or dates."""

import datetime
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from ..._checks import Floats, Integers
from ..._inference.covariates.covariate import BLANK, Covariate
from ..._inference.covariates.subgroups import MOST_SUBGROUPS
from ..._text.display import value_text
from ..._text.phrases import and_list, quoted
from ..._text.spelling import option
from .. import cells
from ..asking import AS_IS
from ..table.columns import Table
from .annotations import bare
from .measurements import Values
from .odd_values import checked

MOST_WORDS = 10_000  # more, that all differ, are ids and need no tidying
_OR_MORE = re.compile(r"(?i)^over |^(.*\d) ?(\+|(or|and) (older|over|more|above))( y\w*)?$")
_BARCODE = re.compile(r"\d+[eE]\d+")  # programs write a number's exponent with a sign
_DATE = re.compile(
    r"(?i)(\d{1,4}([-/.])\d\d?\2\d{1,4}|\d{4}-\d\d|\d\d?\W?[a-z]{3,9}\W?\d{2,4}"
    r"|[a-z]{3,9}\W(\d\d?,? )?\d{4})(\D.*)?"
)
_PADDED = re.compile(r"0\d+|\d+\.\d*[1-9]0+")


@dataclass(frozen=True)
class _Labels(Sequence[str]):
    """A measurement may have a million, of which few are ever shown."""

    rising: Floats
    words: dict[float, str]

    def __len__(self) -> int:
        return self.rising.size

    def __getitem__(self, at: Any) -> Any:
        return self.words.get(number := float(self.rising[at])) or value_text(number)


def as_covariate(name: str, values: Values, groups: Sequence[Integers], is_wave: bool) -> Covariate:
    """`groups` holds each control's row, and each case's."""
    rising, places = np.unique(values.numbers, return_inverse=True)
    x, y = (np.where(np.isnan(values.numbers[rows]), BLANK, places[rows]) for rows in groups)
    labels, waves = _Labels(rising[~np.isnan(rising)], values.words), (x, y) if is_wave else None
    return Covariate(name, labels, x, y, values.is_numeric, values.obstacle, waves)


def read_covariate(table: Table, role: str) -> Values:
    """Nothing here refuses a file: cells that are no numbers or dates are labels."""
    column, codes = table.columns[role], table.labels.get(role, {})
    is_long = column.numbers is None and MOST_WORDS < len(table) == column.variety
    if is_long and all(cells.text(cell)[:1].isalpha() for cell in column.head(100)):
        return Values(table.places.astype(float), {}, is_numeric=False)
    is_known, found = ~column.is_missing, np.full(len(table), np.nan)
    if column.numbers is None and "NA" in column.cells:  # R's blank, or a code like EU and APAC
        like = [re.fullmatch("[A-Z]{2,5}", cells.text(cell)) for cell in column.spellings.values()]
        if 2 * sum(map(bool, like)) > len(like):
            is_known |= (rows := column.each(lambda cell: cell == "NA"))
            text = f"{table.names[role]!r} is 'NA' in {table.count(rows)}, which may be a label."
            table.ask(text, {"missing": "NA"}, AS_IS)
    known = table.take(is_known)
    column = known.columns[role]
    if not known or role in table.levels:  # a Categorical, even one of numbers
        values = _as_labels(known, role, table.levels.get(role, ()))
    elif codes and 2 * sum(cell in codes for cell in column.cells) > column.variety:
        values = _as_labels(known, role, sorted(codes))
    else:
        values = _as_dates(known, role) or _as_numbers(known, role) or _as_labels(known, role)
    found[is_known] = values.numbers
    return values._replace(numbers=found)


def _as_labels(table: Table, role: str, order: Sequence[Any] = (), alike: Any = ()) -> Values:
    """Spellings of one word are one label, the commonest. Each list in `alike` may be one too."""
    column, name, codes = table.columns[role], table.names[role], table.labels.get(role, {})
    shown = {cell: " ".join(cells.text(codes.get(cell, cell)).split()) for cell in column.cells}
    spellings: dict[str, list[Any]] = {}
    for cell in sorted(shown, key=lambda cell: -column.counts[cell]):
        spellings.setdefault(cells.key(shown[cell]), []).append(cell)
    several = [own for own in spellings.values() if len(own) > 1]
    alike = alike or [own for own in several if codes or cells.are_codes(own)]
    labels = {cell: shown[own[0]] for own in spellings.values() for cell in own}
    for cell in (cell for own in alike for cell in own):
        labels[cell] = f"{shown[cell]} ({cells.text(cell)})" if cell in codes else shown[cell]
    if alike:
        lists = (and_list([quoted(labels[cell]) for cell in own]) for own in alike[:3])
        rows = table.where(column.each({own[-1] for own in alike}.__contains__))
        table.ask(
            f"{name!r} has labels that may or may not be one: {'; '.join(lists)}, as in {rows}. As "
            "they stand, each is a level of its own. If they are one, write them alike."
        )
    declared = {cell: at for at, cell in enumerate(order)}
    rising = sorted(labels, key=lambda cell: (declared.get(cell, math.inf), _natural(cell)))
    places = {word: at for at, word in enumerate(dict.fromkeys(labels[cell] for cell in rising))}
    strays, obstacle = [cell for cell in labels if not (_quantity(cell) or _is_date(cell))], ""
    if 0 < len(strays) < len(labels) / 2 and not order:
        obstacle = (
            f"the column {name!r} cannot be read as a measurement, since row "
            f"{table.rows[column.first(strays[0])]} has {quoted(strays[0])} among its numbers; "
            f"correct it, or say that it is {option('missing', cells.text(strays[0]))}"
        )
    found = column.each(lambda cell: places[labels[cell]], float)
    return Values(found, dict(enumerate(places)), False, obstacle)


def _natural(cell: Any) -> list[Any]:
    """So that "site 2" comes before "site 10", and "<40" before "40 to 49"."""
    key = cells.key(cell)
    parts: list[Any] = re.split(r"([0-9]{1,30})", re.sub(r"^[<>=≤≥ ]+(?=\d)", "", key))
    parts[1::2] = map(int, parts[1::2])
    return [parts[:2], not key.startswith(("<", "≤")), parts[2:], cells.text(cell)]


def _quantity(cell: Any) -> tuple[int, Any] | None:
    """The side of its number that a cell lies on, as in "90+", and that number."""
    if isinstance(cell, str):
        cell = re.sub("(?i)^under ", "<", _OR_MORE.sub(r">\1", cell.strip()))
    side, number = cells.beyond(cell)
    is_label = isinstance(cell, bool) or _BARCODE.fullmatch(str(number))
    return (side, number) if cells.is_number(number) and not is_label else None


def _as_numbers(table: Table, role: str) -> Values | None:
    """None unless all the cells are numbers, or lie beyond one."""
    column, words = table.columns[role], dict(table.labels.get(role, {}))
    if (found := column.numbers) is None:
        plain, notes = bare(table, role)  # flags make it a column of words
        parts = (column if any(note.is_doubt for note in notes) else plain).map(_quantity)
        if None in parts.cells or all(side for side, _ in parts.cells):  # the second are bands
            return None
        try:
            found = table.numbers(parts.map(itemgetter(1))).astype(float)
        except ValueError as refusal:
            obstacle = f"in the column {table.names[role]!r}, {refusal}"
            return _as_labels(table, role)._replace(obstacle=obstacle)
        sides, spellings = parts.each(itemgetter(0), float), dict[float, dict[str, Any]]()
        found = np.nextafter(found, found + sides)
        for cell, at in zip(column.cells, column.firsts.tolist(), strict=True):
            spellings.setdefault(found[at], {}).setdefault(cells.key(cell).replace(" ", ""), cell)
            if sides[at] or notes or _PADDED.fullmatch(cells.text(cell)):
                words.setdefault(found[at], cells.text(cell))
        alike = [list(own.values()) for own in spellings.values() if len(own) > 1]
        if alike and len(spellings) <= min(MOST_SUBGROUPS, len(table) / 2):  # they may be codes
            return _as_labels(table, role, alike=alike)
    return Values(checked(table, role, found), words)


def _is_date(cell: Any) -> bool:
    kinds = datetime.date | datetime.timedelta | datetime.time
    return isinstance(cell, kinds) or bool(isinstance(cell, str) and _DATE.fullmatch(cell.strip()))


def _as_dates(table: Table, role: str) -> Values | None:
    """In days; or None unless all the cells are dates or times. A year of two digits is past."""
    column = table.columns[role]
    if column.numbers is not None or not all(map(_is_date, column.cells)):
        return None
    import pandas as pd

    texts = [cells.text(cell).removesuffix(" 00:00:00") for cell in column.cells]
    readings, start = [], pd.Timestamp(0, tz="UTC")
    if all(isinstance(cell, datetime.timedelta | datetime.time) for cell in column.cells):
        readings.append(pd.to_timedelta(list(map(str, column.cells))))
    for first in () if readings else ("year", "day", "month"):
        with suppress(ValueError):  # pandas takes the order as a hint, so check that it held
            dates = pd.to_datetime(texts, format="mixed", dayfirst=first == "day", utc=True)
            leads = (re.split(r"\D", text)[0] for text in texts)
            if all(
                n == int(lead or n) for n, lead in zip(getattr(dates, first), leads, strict=True)
            ):
                is_future = (dates > pd.Timestamp.now("UTC")) & (not re.search(r"\d{4}", texts[0]))
                readings.append(dates.where(~is_future, dates - pd.DateOffset(years=100)) - start)
    if not readings:
        return None
    if len({tuple(each.argsort()) for each in readings}) > 1:
        obstacle = (
            f"the dates of {table.names[role]!r}, such as {quoted(texts[0])}, do not show which "
            "part is the day; write them all as in 2024-01-31"
        )
        return _as_labels(table, role)._replace(obstacle=obstacle)
    days = (readings[0] / pd.Timedelta(days=1)).to_numpy()
    return Values(days[column.codes], dict(zip(days.tolist(), texts, strict=True)))
