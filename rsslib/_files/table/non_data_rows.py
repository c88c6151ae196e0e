"""Rows in a table that are no data: units under the header, totals, and a second header."""

import re
from collections.abc import Callable, Sequence

from ..._text.privacy import privately
from ..._text.spelling import option
from .. import cells
from .columns import Table, is_extra

_TOTAL = re.compile(
    r"(grand |sub-?)?totals?|totale|totaal|sum|summe|somme|suma|gesamt(ergebnis)?|итого|合计|合計"
    r"|mean|average|avg|median|mittelwert|moyenne|media|sd|sem|std|st(d\.? ?)?dev|n|count|min|max"
)


def check_non_data_rows(table: Table, measured: Sequence[str]) -> None:
    """Name such rows. They are refused, unless they lack a cell and such rows are to be dropped."""
    if len(table) < 3:
        return
    groups, reading = table.columns.get("group"), table.reading
    is_word, is_label = map(cells.among, (reading.ordered_words + reading.missing, reading.labels))

    def in_a_group(at: int) -> bool:
        if groups is None or cells.is_missing(groups[at]):
            return False
        size = groups.keys.counts[key := cells.key(groups[at])]
        return size > 1 or is_label(groups[at]) or not _TOTAL.fullmatch(key.rstrip(":")) and at > 0

    def is_text(cell: object) -> bool:
        plain = cells.text(cell).lstrip("<>=≤≥")
        return not (cells.is_missing(cell) or cells.is_number(plain) or is_word(cell))

    found = {}
    columns = [table.columns[role] for role in measured]
    _refuse_second_header(table, measured[0] if measured else "id", is_text)
    if not in_a_group(0) and any([is_text(c[at]) for at in range(3)] == [1, 0, 0] for c in columns):
        found[0] = "a row of units under the header"
    for at, row in zip(range(len(table) - 1, 0, -1), reversed(table.last_rows), strict=False):
        if in_a_group(at):
            break
        # A row's name comes first; a later "n" or "mean" is some other column's value.
        name = next((key for key in map(cells.key, row) if key and not cells.is_number(key)), "")
        if _TOTAL.fullmatch(name.rstrip(":")) and (groups is not None or len(name) > 1):
            found[at] = f"a row of totals{privately([name])} at the foot"
    for at, kind in sorted(found.items()):
        said = f"{table.rows[at]} looks like {kind}"
        needed = (column for role, column in table.columns.items() if not is_extra(role))
        can_drop = groups is not None and any(cells.is_missing(column[at]) for column in needed)
        is_other_group = reading.control_label is not None and reading.case_label is not None
        if not (reading.drop_missing if can_drop else is_other_group):
            advice = f", or drop it with {option('drop_missing', True)}" if can_drop else ""
            raise ValueError(f"row {said}; delete it{advice}")
        table.note(f"Row {said}, and was left out.")


def _refuse_second_header(table: Table, measured: str, is_text: Callable[[object], bool]) -> None:
    """The table below it may be of another marker, so the two are not joined."""
    role = "group" if "group" in table.columns else measured
    column, name = table.columns[role], cells.key(table.names[role])
    # A column of two labels may be headed by one of them, as "case" is.
    if name in column.spellings and (role != "group" or len(column.spellings) > 2):
        for at in table.places[column.has(name)]:
            if is_text(table.columns[measured][at]):
                raise ValueError(
                    f"row {table.rows[at]} repeats the header. If the rows below it belong to the "
                    "same table, delete it; if not, give each table a file or a sheet of its own"
                )
