"""Signs that a table's rows are not what they are taken for: one marker, once for each person.

Most lie in columns that the user did not name. None is proof, so each is put to the user.
"""

import re
from collections.abc import Sequence
from itertools import product

import numpy as np

from ..._checks import Integers
from ..._text.phrases import comma_list
from ..._text.privacy import privately
from ..._text.spelling import option
from .. import cells
from ..asking import AS_IS
from ..column import Column
from ..formats.source import MAX_ROWS
from .columns import Table

_PERSON = (
    "subject|subj|patient|pat|pt|participant|person|individual|donor|proband|sample|specimen"
    "|animal|mouse|rat|record"
)
_ID = re.compile(
    rf"[pu]?id|seqn|u?subjid|mrn|name|(lab|case|study)[ _.-]?(id|no|number)"
    rf"|({_PERSON})([ _.-]?(id|no\.?|nr\.?|number|name|code|#))?"
)
_COUNT = re.compile(
    r"counts?|freq(uency|uencies)?|_freq_|n|anzahl|häufigkeit|effectif"
    r"|(n|no\.?|number)[ _]?(of[ _])?(people|persons|patients|subjects)"
)
_KINDS = (
    (
        re.compile(r"analyte|(bio)?marker|assay|parameter|target|gene|test[ _](name|code)|lbtest"),
        "If those are several markers, keep the rows of one",
    ),
    (
        re.compile(r"(result[ _])?units?|uom|einheit|unité|lborresu"),
        "If those are units, convert the values to one",
    ),
    (
        re.compile(r"(ex|in)cluded?\??|exclusion|omit|outlier|filter_\$"),
        "To leave rows out, empty their values, so that they are counted as lost",
    ),
)
_SUMMARY = re.compile(
    r"\s*((sub|grand )?total|sum|summe|mean|average|avg|median|mittelwert|moyenne)\b", re.IGNORECASE
)
_FORM_STATUS = re.compile(r"\w+_complete")  # REDCap ends each form with one
MAX_KINDS, MAX_SUMMARIES, MAX_RATINGS = 20, 8, 12
MANY_ROWS = 100_000  # among more, a row of means is too little to move an AUC


def is_worth_checking(key: str) -> bool:
    return any(pattern.fullmatch(key) for pattern in (_ID, _COUNT, _FORM_STATUS, *dict(_KINDS)))


def names_ids(key: str) -> bool:
    return bool(_ID.fullmatch(key))


def _header_of(table: Table, key: str) -> str:
    return next(name for name in table.header if cells.key(name) == key)


def _unnamed(table: Table) -> list[str]:
    """The headers of the columns that have no role, and hold no ids."""
    others = (name for name in table.header if name not in table.names.values())
    return [name for name in others if not names_ids(cells.key(name))]


def check_hidden_rows(table: Table) -> None:
    hidden = [number for numbers in table.hidden_rows for number in numbers[:MAX_ROWS]]
    if hidden and (found := np.isin(table.rows, hidden)).any():
        table.ask(
            f"The sheet hides or filters out {table.count(found)}, but they would be read too. "
            f"For a subgroup use {option('by')}, since deleting rows biases a ranked or stratified "
            "study. To leave out faulty rows, empty their values."
        )


def check_rows(table: Table) -> None:
    """Rows of several markers or units, rows marked to be left out, and means among the data."""
    check_hidden_rows(table)
    _check_forms(table)
    for (key, column), (pattern, advice) in product(table.other_columns.items(), _KINDS):
        is_unnamed = pattern.fullmatch(key) and _header_of(table, key) in _unnamed(table)
        counts = dict(column.keys.counts) if is_unnamed else {}
        # A name or a unit may be written only once, while a mark stands among blanks.
        if pattern is not _KINDS[-1][0]:
            counts.pop("", None)
        if 1 < len(counts) <= min(MAX_KINDS, len(column) / 2):
            shown = privately([cells.text(column.spellings.get(kind)) for kind in counts], 4)
            table.ask(
                f"The rows differ in {_header_of(table, key)!r}{shown}, as in "
                f"{table.where(column.has(min(counts, key=counts.__getitem__)))}. {advice}."
            )
    for column in filter(None, (table.columns.get("id"), *table.other_columns.values())):
        if len(column) <= MANY_ROWS and column.numbers is None:
            found = column.each(lambda cell: isinstance(cell, str) and bool(_SUMMARY.match(cell)))
            if 0 < found.sum() < len(column) / 4:
                table.ask(
                    f"The data have {table.count(found)} named like a total or a mean"
                    f"{privately([column[found.argmax()]])}. Delete any summary."
                )


def _check_forms(table: Table) -> None:
    """REDCap writes 0 for a tick box, named like dx___1, even if nobody filled in its form."""
    keys = list(map(cells.key, table.header))
    for name, role in {name: role for role, name in table.names.items() if "___" in name}.items():
        at = keys.index(cells.key(name))
        forms = [key for key in keys[at:] + keys[:at] if _FORM_STATUS.fullmatch(key)]
        for form in filter(table.other_columns.__contains__, forms):
            unfilled = table.other_columns[form].has(0) | table.other_columns[form].has("")
            found = unfilled & table.columns[role].has(0)
            # The box's own form is the next, unless the columns have been moved.
            is_its_form = form == forms[0] or found.sum() == unfilled.sum() > 2
            if found.any() and is_its_form and not unfilled.all():  # some never mark a form
                table.ask(
                    f"{name!r} is 0 in {table.count(found)} whose form is not complete, by "
                    f"{_header_of(table, form)!r}. REDCap writes 0 for a box on a form that nobody "
                    "filled in, so if they were not assessed, empty that cell."
                )
                break


def check_counts(table: Table, role: str) -> None:
    has_stages = {"t", "n", "m"} <= set(map(cells.key, table.header))  # of a tumour
    for key, column in table.other_columns.items():
        if _COUNT.fullmatch(key) and (counts := column.whole[~column.is_missing]).size:
            numbers_rows = column.variety == len(column) and _count_up(counts)
            is_other = key == "n" and (has_stages or numbers_rows)
            if counts.min() >= 0 and (counts != 1).any() and not is_other:
                name, rows = _header_of(table, key), table.where(column.whole != 1)
                text = f"{name!r} may say how many people a row stands for, as in {rows}."
                return table.ask(text, {"count_column": name}, AS_IS)
    # Whatever its counts are called, a table of them lists nearly every value once in each group.
    if (others := _unnamed(table)) and 4 <= len(table) <= 1000:
        groups, values = table.columns["group"].keys, table.columns[role].keys
        classes = list(zip(groups, table.columns.get("rank", groups).keys, strict=True))
        filled = len(set(zip(classes, values, strict=True)))
        if filled == len(values) > 0.75 * len(set(classes)) * values.variety:
            table.ask(
                "The groups list the same values, each once, as in a table of counts. If a column "
                f"({comma_list([*map(repr, others)])}) has them, give {option('count_column')}.",
                *([{"count_column": others[0]}, AS_IS] if len(others) == 1 else []),
            )


def _count_up(numbers: Integers) -> bool:
    """From about 1, with few gaps."""
    return bool(numbers.min() <= 2 and numbers.max() <= 1.25 * numbers.size + 1)


def check_ids(table: Table) -> None:
    groups = table.columns["group"].keys.codes if "group" in table.columns else 0 * table.places
    for key, ids in reversed(table.other_columns.items()):
        if not _ID.fullmatch(key) or ids.variety == len(ids):
            continue
        name, people = _header_of(table, key), ids.people
        in_group = people * (groups.max() + 1) + groups
        repeated, shared = (np.bincount(each)[each] > 1 for each in (in_group, people))
        # A column such as "sample" may hold "serum" or "plasma" and no ids.
        if repeated.any() and (key == "id" or len(ids.spellings) > 3):
            text = f"The ids in {name!r} repeat, in {table.count(repeated)}, and each row would"
            if "group" not in table.columns or "rank 1" in table.columns:
                return table.ask(f"{text} count. To combine them, give each measurement a row.")
            reading = {"id_column": name, "repeats": "mean"}
            return table.ask(f"{text} count as a person.", reading, AS_IS)
        if shared.any() and not repeated.any() and not _is_numbered_by_group(ids, groups):
            return table.ask(
                f"Both groups have the same ids in {name!r}, in {table.count(shared)}. If they "
                "are the same people, the interval does not hold."
            )


def _is_numbered_by_group(ids: Column, groups: Integers) -> bool:
    numbers = ids.each(lambda c: int(re.sub("[^0-9]", "", cells.text(c))[:18] or 10**18), np.int64)
    known = ~ids.is_missing
    return all(_count_up(numbers[known & (groups == group)]) for group in np.unique(groups[known]))


def check_columns_of_groups(table: Table, measured: Sequence[str]) -> None:
    """With a column per group, a total or a mean need have no name, and cells may be counts."""
    rows, others = table.rows, _unnamed(table)
    for at in range(max(len(rows) - MAX_SUMMARIES, 3), len(rows)):
        if (table.sheet or table.delimiter) and rows[at] > rows[at - 1] + 1:
            text = f"An empty row stands above {table.where(slice(at, None))}."
            table.ask(f"{text} If a total or a mean is there, delete it.")
            break
    found = [_summaries(table.columns[role]) for role in measured]
    for role, own in zip(measured, found, strict=True):
        # A value may equal the rounded mean by chance, but hardly in both columns of one row.
        likely = [at for at in own if own[at] != "rounded mean" or all(at in f for f in found)]
        for at in likely[:1]:
            table.ask(
                f"The value {cells.text(table.columns[role][at])} in {table.names[role]!r}, row "
                f"{rows[at]}, is the {own[at]} of those above it. If it is a summary, delete it."
            )
    may_be_ratings = others and len(rows) <= MAX_RATINGS
    if may_be_ratings and all(table.columns[role].whole.min() >= 0 for role in measured):
        table.ask(
            f"The whole numbers in {table.where(...)} may be measurements, or count the people "
            f"with each {others[0]!r}. If so, write a row for each group and {others[0]!r}, "
            f"with a column of counts, and give {option('count_column')}."
        )


def _summaries(column: Column) -> dict[int, str]:
    """Those of the last few numbers that sum up the ones above them, by their rows' positions."""
    numbers = column.map(cells.code).each(lambda n: n if isinstance(n, float) else np.nan, float)
    rows, found = np.flatnonzero(np.isfinite(numbers)), {}
    for count in range(max(rows.size - MAX_SUMMARIES, 4), rows.size):
        number, above = numbers[rows[count]], numbers[rows[:count]]
        places = next((p for p in range(8) if (above.round(p) == above).all()), 8)
        gap, step = abs(number - above.mean()), 10.0**-places
        if number > 2 * above.max() > 0 and np.isclose(number, above.sum(), 1e-9, 0):
            found[rows[count]] = "sum"
        elif number.round(places) != number and gap <= abs(number) * (1e-4 if places < 8 else 1e-7):
            found[rows[count]] = "mean"  # to more decimals than the data have
        elif gap <= step / 2 < above.std() / 40:
            found[rows[count]] = "rounded mean"
    return found
