"""Which rows are controls, and which are cases."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..._text.phrases import and_list, comma_list, counted, quoted
from ..._text.spelling import option
from .. import cells
from ..asking import MissingOption
from ..table.columns import Table

KNOWN_PAIRS = (
    ("control", "case"),
    ("controls", "cases"),
    ("0", "1"),
    ("no", "yes"),
    ("false", "true"),
    ("negative", "positive"),
    ("healthy", "diseased"),
)
_HEALTHY = re.compile(
    r"(no|not|non)[ _-].*|non\w+|benign|controls?|ctrl|healthy|normal|neg(ative)?|absent|none|no"
    r"|well|donors?|unaffected"
)
_DISEASED = re.compile(
    r"cases?|patients?|cancer|carcinoma|malignant|tumou?r|ill|sick|diseased?|pos(itive)?|present"
    r"|yes|abnormal|affected"
)


def _label_keys(table: Table, role: str, labels: Sequence[object] | None) -> list[str]:
    """The labels that the user gave, each a word or the code that the file has for the word."""
    coded = {cells.key(c): cells.key(word) for c, word in table.labels.get("group", {}).items()}
    spellings, found = table.columns["group"].spellings, []
    for label in labels or ():
        keys = [key for key in (cells.key(label), coded.get(cells.key(label))) if key in spellings]
        if not keys:
            shown = comma_list([quoted(cells.text(cell)) for cell in spellings.values()])
            raise ValueError(f"no row has the {role} label {label!r}; the groups are {shown}")
        found.append(keys[0])
    return list(dict.fromkeys(filter(None, found)))


def two_groups(table: Table) -> tuple[Table, Table]:
    """Pool each group's labels. Once both have some, others are left out, and given apart."""
    table = table.with_columns({"group": (column := table.worded("group"))})
    controls = _label_keys(table, "control", table.reading.control_label)
    cases = _label_keys(table, "case", table.reading.case_label)
    if set(controls) & set(cases):  # one may be a code, and the other its word
        raise ValueError(f"{option('case_label')} and {option('control_label')} must differ")
    joined, labels = dict[str, str](), []
    for role, keys in (("control", controls), ("case", cases)):
        words = [cells.text(column.spellings[key]) for key in keys]
        labels.append((" + ".join(words),) if keys else None)
        if len(keys) > 1:
            joined |= dict.fromkeys(keys, " + ".join(words))
            sizes = [f"{counted(column.has(word).sum())} of {quoted(word)}" for word in words]
            table.note(f"Pooled as {role}s: {comma_list(sizes)}.")
    table = table.with_columns({"group": column.map(lambda c: joined.get(cells.key(c), c))})
    reading = replace(table.reading, control_label=labels[0], case_label=labels[1])
    table = replace(table, reading=reading)
    if not (controls and cases):
        return table, table.take(table.places[:0])
    for key in controls + cases:  # which may stand for two of three groups
        if cells.are_codes(own := [cell for cell in column.cells if cells.key(cell) == key]):
            table.ask(
                f"The groups {and_list([*map(quoted, own)])}, in {table.where(column.has(key))}, "
                "would count as one. If they differ, give them other names."
            )
    others = {key: cell for key, cell in column.spellings.items() if key not in controls + cases}
    is_other = column.keys.each(others.__contains__)
    if others:
        sizes = [f"{column.keys.counts[key]:,} of {quoted(cell)}" for key, cell in others.items()]
        text = f"Left out {counted(is_other.sum())} of other groups, {comma_list(sizes)}"
        table.note(f"{text}: {table.where(is_other)}.")
    return table.take(~is_other), table.take(is_other)


def group_labels(table: Table) -> tuple[str, str]:
    """What the file calls the controls, and the cases."""
    column = table.columns["group"]
    counts, spellings = column.keys.counts, {k: cells.text(c) for k, c in column.spellings.items()}
    shown = comma_list(list(map(quoted, spellings.values())))
    known = next((pair for pair in KNOWN_PAIRS if counts.keys() >= set(pair)), ("", ""))
    (case,) = _label_keys(table, "case", table.reading.case_label) or [""]
    (control,) = _label_keys(table, "control", table.reading.control_label) or [""]
    if len(counts) == 1:
        raise ValueError(f"every row is in the group {shown}; both controls and cases are needed")
    likeliest = sorted(counts, key=lambda k: (k not in (case, control), k not in known, -counts[k]))
    for third in likeliest[2:]:
        raise ValueError(
            f"row {table.rows[column.keys.first(third)]} has a third group, "
            f"{quoted(spellings[third])}; there must be two, but there are {shown}. Correct "
            f"it, or choose two with {option('control_label')} and {option('case_label')}; "
            "each takes several labels to pool them"
        )
    if not (case := case or (likeliest[1] if control else known[1])):
        # The guess goes by the labels' words alone. The marker's values must never decide it.
        signs = {k: -1 if _HEALTHY.fullmatch(k) else bool(_DISEASED.fullmatch(k)) for k in counts}
        guesses = [{"case_label": spellings[k]} for k in signs if signs[k] == max(signs.values())]
        need = f"say which are the cases with {option('case_label')}"
        raise MissingOption(f"the groups are {shown}; {need}", *guesses, in_general=need)
    (control,) = counts.keys() - {case}
    return spellings[control], spellings[case]
