"""Numbers that may not mean what they say: codes such as -99, and ties that rounding has moved."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import EXACT_INTEGERS, Floats, Integers
from ..._inference.cutoffs.rounding import rejoined, split_values
from .. import cells
from ..asking import AS_IS
from ..table.columns import Table, is_covariate

_DIGITS = [f"{'9' * n}{end}" for n in range(1, 13) for end in ("", "7", "8", ".9", ".99", ".999")]
_DIGITS += [digit * n for digit in "78" for n in range(2, 13)]
CODES = np.unique([-1, *(sign * float(digits) for digits in _DIGITS for sign in (-1, 1))])
LONGEST_SCALE = 10


def checked(table: Table, role: str, numbers: NDArray[Any]) -> NDArray[Any]:
    """Ask about any codes, and mend broken ties. NaN marks what was not measured."""
    distinct, counts = np.unique(numbers.astype(np.float64, copy=False), return_counts=True)
    finite = slice(distinct.searchsorted(-np.inf, "right"), distinct.searchsorted(np.inf))
    distinct, counts, name = distinct[finite], counts[finite], table.names[role]
    _check_codes(table, role, numbers, distinct, counts)
    if numbers.dtype != np.float64 or is_covariate(role):  # Python's own numbers are exact
        return numbers
    if (tied := distinct[(counts > 1) & (abs(distinct) >= EXACT_INTEGERS)]).size:
        table.ask(
            f"{name!r} has values near {tied[0]:.6g}, in {table.where(np.isin(numbers, tied))}. "
            "Rounding may have tied them, so subtract a constant, or give their places in order."
        )
    if broken := split_values(distinct):
        numbers, is_near = rejoined(numbers, broken), np.isin(numbers, broken)
        table.note(
            f"Counted as tied the values of {name!r} that differ only by floating-point rounding, "
            f"such as {broken[0][0]!r} and {broken[0][1]!r}: {table.where(is_near)}."
        )
    return numbers


def _check_codes(table: Table, role: str, numbers: Any, distinct: Floats, counts: Integers) -> None:
    signs = dict.fromkeys(_apart(distinct, counts), "unlike its other values")
    # A number with a label is usually a code too, as in 999 for "not done". It is none if the
    # label names it, as in "90 or older", or if just the two ends of a short scale have labels.
    labels = {c: word for c, word in table.labels.get(role, {}).items() if not isinstance(c, str)}
    if len(labels) != 2 or np.ptp([*labels, *distinct]) > min(np.ptp([*labels]), LONGEST_SCALE):
        for code, word in labels.items():
            if code in distinct and (code <= 0 or code in CODES or not any(map(str.isdigit, word))):
                signs[code] = f"which is labelled {word!r}"
    for code, sign in signs.items():
        shown = f"{code:.15g}"
        text = f"{table.names[role]!r} is {shown} in {table.count(numbers == code)}, {sign}."
        if not is_covariate(role):
            limit = {"below_limit" if code < np.median(distinct) else "above_limit": shown}
            table.ask(text, {"missing": shown, "drop_missing": True}, limit, AS_IS)
            continue
        # The option would empty a marker's cells too, and it spares a covariate's single digits.
        markers = (column for name, column in table.columns.items() if name.startswith("value"))
        if code in range(10) or any(column.each(cells.among([code])).any() for column in markers):
            table.ask(f"{text} If it is a code for a blank, empty those cells.")
        else:
            table.ask(text, {"missing": shown}, AS_IS)


def _apart(distinct: Floats, counts: Integers) -> list[float]:
    """The numbers such as -99 that stand apart from the rest."""
    starts, stops = distinct.searchsorted(CODES), distinct.searchsorted(CODES, "right")
    places, found = starts[starts < stops], []
    rest, usual = np.delete(distinct, places), np.delete(counts, places)
    for code, count in zip(distinct[places], counts[places], strict=True) if rest.size > 1 else ():
        gap = max(rest[0] - code, code - rest[-1])
        # On a scale such as -1, 0, 1, 2, the -1 is one more step.
        is_alone = code < 0 <= rest[0] and (gap > 1 or rest[1] < 1) and (code < -1 or count > 1)
        piled_up = count > usual.max() and (abs(code) >= 777 or (abs(code) >= 77 and gap > 1))
        if gap >= max(rest[-1] - rest[0], 2) or is_alone or piled_up:
            found.append(code)
    # A measured 0 has neighbours. One that lies far below many other values may stand for a blank.
    if rest.size > LONGEST_SCALE + 2 and rest[0] == 0 and rest[1] > (rest[-1] - rest[1]) / 4:
        found.append(0.0)
    return found
