"""The steps from a table to its people, which studies and lists of candidates share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .. import cells
from ..options import Reading
from ..table import sanity_checks
from ..table.columns import Table
from . import repeats
from .annotations import without_annotations
from .groups import Groups, group_names, pooled, split_groups, two_groups
from .measurements import Values, read_values
from .missing_values import complete_rows, without_codes


class Participants(NamedTuple):
    table: Table  # a complete row per person
    groups: Groups
    values: dict[str, Values]  # by role
    dropped_rows: tuple[Any, ...]
    with_incomplete: Table
    other_groups: Table


def participants_in(table: Table, measured: Sequence[str], reading: Reading) -> Participants:
    table = group_names(without_codes(table, measured, reading.missing))
    table, reading = pooled(repeats.shared_within_ids(table), reading)
    with_incomplete, other_groups = two_groups(table, reading)
    table, dropped = complete_rows(with_incomplete, reading.drop_missing, reading.ordered_words)
    groups = split_groups(table, reading)
    for role in measured:
        table = without_annotations(table, role, cells.among(reading.ordered_words))
    values = {role: read_values(table, role, reading, len(measured) > 1) for role in measured}
    for column in values.values():
        table = table.with_notes(*column.notes).with_warnings(*column.warnings)
    table = table.with_warnings(*sanity_checks.mixed_kinds_of_row(table))
    if "id" in table.columns:
        table, values = repeats.combine_repeats(table, values, reading.repeats)
        groups = split_groups(table, reading)
    return Participants(table, groups, values, dropped, with_incomplete, other_groups)
