"""What a laboratory writes around a number: a unit, or a flag such as an asterisk, H or L."""

import re
import unicodedata
from dataclasses import replace

from ..._text.notices import Kind, Notice
from ..._text.phrases import comma_list, counted, quoted
from .. import cells
from ..column import Column
from ..table.columns import Table

_PARTS = re.compile(
    r"(?P<limit>[<>=≤≥]*\s*)(?P<number>[-+−]?[\d.,'’ ]*\d(?:e[-+]?\d+)?)\s*(?P<rest>.*)",
    re.IGNORECASE,
)
_ANNOTATED = re.compile(r"[^-+\d.,\s<>=eE]")  # a quick test that spares plain columns the rest
_FLAG = re.compile(r"(?:^|\s+)[(\[]?(?:HH?|LL?)[)\]]?$")
_FLAG_IN_FRONT = re.compile(r"^(?:HH?|LL?)\s+(?=[-+−<>≤≥.\d])")
_UNIT = re.compile(r"(?:[^\W\d_]|[%‰°×]|/(?=\D))\S*(?: \S+)?")


def without_annotations(table: Table, role: str) -> Column:
    """Take flags, and a unit that every value has, off a column's numbers, and say so.

    Any other text stays, as do the words that the user gave a meaning.
    """
    column, name = table.columns[role], table.names[role]
    if table.levels.get(role) or column.numbers is not None:
        return column
    is_word = cells.among(table.reading.ordered_words)
    texts = [cell for cell in column.cells if isinstance(cell, str)]
    if not _ANNOTATED.search("".join(texts)):
        return column
    parts = {cell: found for cell in texts if not is_word(cell) and (found := _split(cell))}
    numbers = [cell for cell in column.cells if not (isinstance(cell, str) or is_word(cell))]
    # A column of "3.2 L" is in litres, so an ending is a flag only if the endings differ.
    endings = {_comparable(rest) for _, rest, _ in parts.values()}
    if len(endings | {"" for _ in numbers[:1]}) > 1:
        parts = {
            cell: (number, _FLAG.sub("", rest), is_flagged or bool(_FLAG.search(rest)))
            for cell, (number, rest, is_flagged) in parts.items()
        }
    written = {cell: rest for cell, (_, rest, _) in parts.items()} | dict.fromkeys(numbers[:1], "")
    firsts = list({_comparable(written[cell]): cell for cell in reversed(written)}.values())[::-1]
    if not all(_UNIT.fullmatch(written[cell]) for cell in firsts if written[cell]):
        return column
    if len(firsts) > 1:
        first, second = (f"row {table.rows[column.first(c)]} has {quoted(c)}" for c in firsts[:2])
        raise ValueError(
            f"the values of {name!r} do not all have the same unit: {first}, but {second}. "
            "Convert them to one unit, and write just the numbers, with no remarks"
        )
    if firsts and (unit := written[firsts[0]]):
        table.note(f"Read the values of {name!r} as numbers, in the unit {unit!r}.")
    if flagged := {cell: quoted(cell) for cell in parts if parts[cell][2]}:
        rows = column.each(flagged.__contains__)
        table.note(
            f"Took a laboratory's flag off {counted(rows.sum(), 'value')} of {name!r} "
            f"({comma_list([*flagged.values()], 3)}), and used the numbers as they stand: "
            f"{table.where(rows)}. If a flag marks a result as invalid, empty its cell.",
            kind=Kind.SUSPECT_FILE,
        )
    return column.map(lambda cell: parts[cell][0] if cell in parts else cell)


def bare(table: Table, role: str) -> tuple[Column, list[Notice]]:
    """What `without_annotations` would give and note. If the units differ, the cells all stay."""
    trial = replace(table, notes=[])
    try:
        return without_annotations(trial, role), trial.notes
    except ValueError:
        return table.columns[role], []


def _split(cell: str) -> tuple[str, str, bool] | None:
    """The number with any sign of a limit, what follows it, and whether a flag was taken off."""
    text = " ".join(cells.narrow(cell).split())
    plain = _FLAG_IN_FRONT.sub("", text.strip("* "))
    if cells.is_number(plain):
        return plain, "", plain != text
    found = _PARTS.fullmatch(plain)
    if not found or not cells.is_number(found["number"]):
        return None
    # Only what follows the number is normalised, or 10⁴ would become 104.
    rest = unicodedata.normalize("NFKC", found["rest"])
    return found["limit"] + found["number"], rest, plain != text


def _comparable(unit: str) -> str:
    """The litre has two symbols, but other letters' case matters, as in mU and MU."""
    return re.sub(r"l\b", "L", unit).replace(" ", "")
