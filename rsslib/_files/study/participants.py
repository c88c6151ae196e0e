"""The steps from a table to its people, which studies and lists of candidates share."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..._text.phrases import quoted
from .. import cells
from ..column import Column
from ..table import sanity_checks
from ..table.columns import Table, is_covariate
from ..table.shapes import STRATIFIER
from . import repeats
from .covariates import read_covariate
from .groups import group_labels, two_groups
from .measurements import read_values, require_clear_levels
from .missing_values import complete_rows, gaps_in, without_codes


class Participants:
    """`table` has a complete row per person, and `everyone` all the rows of the two groups."""

    def __init__(self, table: Table, measured: Sequence[str]) -> None:
        table, has_ids = without_codes(table, [*measured, STRATIFIER]), "id" in table.columns
        table = repeats.shared_within_ids(table) if has_ids else table
        self.everyone, self.other_groups = two_groups(table)
        is_cohort = STRATIFIER in table.columns
        table = _measured_rows(self.everyone, measured) if is_cohort else self.everyone
        self.unmeasured = len(self.everyone) - len(table)
        table, self.dropped_rows = complete_rows(table)
        self.labels = group_labels(table)
        require_clear_levels(table, ordered := [*measured, *[STRATIFIER] * is_cohort])
        self.values = {role: read_values(table, role, len(ordered) > 1) for role in measured}
        self.values |= {r: read_covariate(table, r) for r in table.columns if is_covariate(r)}
        sanity_checks.check_rows(table)
        self.table = table = repeats.combine_repeats(table, self.values) if has_ids else table
        # The position of each control's row, and of each case's.
        self.members = [np.flatnonzero(table.columns["group"].has(each)) for each in self.labels]
        if "count" in table.columns:
            table = table.with_columns({"count": Column(counts := repeats.row_counts(table))})
            self.members = [rows.repeat(counts[rows]) for rows in self.members]
        if "rank" in table.columns:  # the counts by rank of each group's label, and of the rest
            self.kept = self.listed = {label: _by_rank(table, label) for label in self.labels}
            if len(table) < len(self.everyone):
                self.listed = {label: _by_rank(self.everyone, label) for label in self.labels}
            self.others = _by_rank(self.other_groups)


def _by_rank(table: Table, label: str | None = None) -> Counter[int]:
    """How many people have each rank: in one group, or in the whole table."""
    ranks, counts, found = table.columns["rank"], table.columns.get("count"), Counter[int]()
    rows = np.flatnonzero(table.columns["group"].has(label)) if label else slice(None)
    totals = np.bincount(ranks.codes[rows], counts.whole[rows].clip(0) if counts else None)
    for rank, total in zip(Column(ranks.cells).whole.tolist(), totals.tolist(), strict=False):
        found[rank] += int(total) * (rank > 0)
    return +found


def _measured_rows(table: Table, measured: Sequence[str]) -> Table:
    """Without a cohort's rows that have no value."""
    gaps, groups = {role: gaps_in(table, role) for role in measured}, table.columns["group"]
    for role, rows in gaps.items():
        blanks = table.columns[role].take(rows).map(cells.text)
        if blanks.keys.variety > 1:
            word = min(filter(None, blanks.cells), key=blanks.counts.__getitem__)
            table.ask(
                f"The value is {quoted(word)} in {table.count(table.columns[role].has(word))}, "
                "which is not how the file marks all who were not measured.",
                *({name: word} for name in ("missing", "below_limit", "above_limit")),
            )
    kept = table.take(~np.all(list(gaps.values()), axis=0))
    for key, label in groups.spellings.items():
        if key not in kept.columns["group"].spellings:
            raise ValueError(
                f"nobody was measured in the group {quoted(label)}, which row "
                f"{table.rows[groups.first(label)]} has; if it is a mistyped label, correct it"
            )
    return kept
