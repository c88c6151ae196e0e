"""The shapes of a study's file: a row per measurement, a column per group, or one per rank."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._text.spelling import option
from .. import cells
from ..asking import MissingOption
from ..column import Column
from ..options import Reading
from . import field_sheet, sanity_checks
from .columns import ColumnSpec, Table, covariate_role

STRATIFIER = "variable to stratify by"  # its role
_CONTROLS = re.compile(r"(healthy )?controls?|ctrl|healthy|normal|negative")
_REPEAT = re.compile(r"rep|dup|trip|well|run|read|meas")
# What programs fill a short column with.
_PADDING = ("", "na", "nan")


def study_columns(
    reading: Reading, markers: Sequence[str] = (), covariates: Sequence[str] = ()
) -> ColumnSpec:
    headers: dict[str, Any] = {"group": reading.group_column, "rank": reading.rank_column}
    measured: dict[str, Any]
    options = {}
    if reading.controls_column is not None:
        measured = {"controls": reading.controls_column, "cases": reading.cases_column}
        del headers["group"]
    elif reading.rank_columns:
        measured = {f"rank {rank}": name for rank, name in enumerate(reading.rank_columns, 1)}
        options = dict.fromkeys(measured, "rank_columns")
        del headers["rank"]
    elif markers:
        measured = {f"value of {name!r}": name for name in markers}
        options = dict.fromkeys(measured, "markers")
    else:
        measured = {"value": reading.value_column}
    if reading.stratify_by is not None:
        del headers["rank"]
        headers[STRATIFIER], options[STRATIFIER] = reading.stratify_by, "stratify_by"
    if reading.count_column is not None:
        headers["count"] = reading.count_column
    if reading.id_column is not None or reading.repeats:
        headers["id"] = reading.id_column or "id"
    if covariates and (reading.controls_column is not None or reading.rank_columns):
        raise ValueError(
            f"a row of this file holds several people, so {covariates[0]!r} cannot say something "
            "of each; lay the file out with a row per person"
        )
    return ColumnSpec(
        headers | measured | {covariate_role(name): name for name in covariates},
        measured=list(measured),
        optional=("rank",),
        options=options,
        other_columns=lambda key: (
            key == "value"
            or field_sheet.RECORDED.fullmatch(key)
            or sanity_checks.is_worth_checking(key)
        ),
        hint=lambda header: _other_shape(header, reading) if "value" in measured else "",
    )


def _other_shape(header: list[str], reading: Reading) -> str:
    keys = list(map(cells.key, header))
    if cells.key(reading.value_column) in keys:
        return ""
    numbered = [name for name in header if re.fullmatch(r"\D*\d+\D*", name)]
    numbers = [re.sub(r"\D", "", name).lstrip("0") for name in numbered]
    counts_up = len(numbers) > 1 and numbers == [str(n + 1) for n in range(len(numbers))]
    if counts_up and _REPEAT.match(cells.key(numbered[0])):
        return ". If each repeat has a column, add one with their mean, and name that"
    if counts_up and cells.key(reading.rank_column) not in keys:
        return f". If each rank has a column, give {option('rank_columns', numbered[:20])}"
    if cells.key(reading.group_column) in keys:
        return ""
    controls = next((name for name in header if _CONTROLS.fullmatch(cells.key(name))), None)
    if not controls and any(map(sanity_checks.names_ids, keys)):  # so a row is one person
        return ""
    cases = next(n for n in header if n != controls) if controls and len(set(header)) == 2 else None
    return (
        f". If each group has a column, give {option('controls_column', controls)} and "
        f"{option('cases_column', cases)}"
    )


def stacked(table: Table, measured: Sequence[str]) -> Table:
    """A row per measurement, from a column per group or per rank, which may differ in length."""
    by_rank, is_word = bool(table.reading.rank_columns), cells.among(table.reading.ordered_words)
    blocks = table.columns["group"].keys.codes if by_rank else np.zeros_like(table.places)
    parts, values, made = [], list[Any](), []
    for rank, role in enumerate(measured, start=1):
        column, name = table.columns[role], table.names[role]
        is_filled = column.each(lambda c: cells.text(c).lower() not in _PADDING or is_word(c))
        if not is_filled.any():
            raise ValueError(f"the column {name!r} is empty")
        last = np.full(len(table), -1)
        last[blocks[is_filled]] = table.places[is_filled]
        parts.append(table.places[table.places <= last[blocks]])
        values += column.take(parts[-1])
        made += [rank if by_rank else name] * parts[-1].size
    sanity_checks.check_rows(table)
    sanity_checks.check_ids(table)
    if not by_rank:
        sanity_checks.check_columns_of_groups(table, measured)
    orders = {table.levels.get(role, ()) for role in measured}
    if len(orders) > 1:
        raise ValueError("the columns must have the same ordered levels")
    shared = {role: column for role, column in table.columns.items() if role not in measured}
    long = replace(
        table,
        columns=shared,
        other_columns={},
        names={**table.names, "value": "value"},
        labels={**table.labels, "value": table.labels.get(measured[0], {})},
        levels={"value": orders.pop()},
        unit="cell",
        hidden_rows=(),
    )
    sizes = (f"{at.size:,} from {table.names[r]!r}" for at, r in zip(parts, measured, strict=True))
    table.note(f"Took {len(values):,} cells, one per measurement: {', '.join(sizes)}.")
    columns = {"value": Column(values), "rank" if by_rank else "group": Column(made)}
    return long.take(np.concatenate(parts)).with_columns(columns)


def require_ranks(table: Table) -> None:
    reading, sheet = table.reading, field_sheet.FieldSheet(table)
    if "rank" in table.columns or reading.rank_columns or reading.simple:
        return
    if reading.stratify_by is not None or sheet.scheme == "stratified":
        return
    if cause := sheet.lost_design():
        raise ValueError(cause[0].lower() + cause[1:])
    has_only_groups = reading.controls_column is not None and len(table.header) == 2
    if not has_only_groups or reading.set_size not in (None, 1) or reading.sets == "mixed":
        raise MissingOption(
            no_ranks(reading), columns=["rank_column"], in_general=no_ranks(reading)
        )


def no_ranks(reading: Reading) -> str:
    return (
        f"no column is named {reading.rank_column!r}. Name yours with {option('rank_column')}, "
        f"or say that this is a simple random sample with {option('simple', True)}"
    )
