"""From a list of candidates to a field sheet of whom to measure."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._files import cells
from .._files.formats.source import naming, opened, source_name
from .._files.options import DEFAULTS, as_reading, column_names
from .._files.study.participants import Participants
from .._files.study.reader import reading_warnings
from .._files.table import sanity_checks
from .._files.table.columns import ColumnSpec, kept_role
from .._files.table.field_sheet import SHEET_FORMAT, standard_spelling
from .._files.table.laboratory import results_in
from .._files.table.non_data_rows import check_non_data_rows
from .._files.table.reader import read_table
from .._inference.options import DIRECTIONS
from .._sampling.design import Design, additional_design, as_design
from .._sampling.populations import trend_sign
from .._text.notices import Kind, Notice, Notices, warn
from .._text.phrases import counted
from .._text.spelling import option
from .first_wave import FirstWave, own_name
from .kept_columns import KeptColumns
from .schemes import SCHEMES, Pool
from .sheet_layout import both_waves, require_new, with_kept, write_sheet

LARGEST_SEED = 10**15 - 1  # a spreadsheet keeps 15 digits


def select(
    candidates: Any,
    *,
    controls: Design | Iterable[int],
    cases: Design | Iterable[int],
    scheme: str | None = None,
    ranker_trend: str | None = None,
    direction: str | None = None,
    rng: int | None = None,
    output: str | os.PathLike[str] | None = None,
    id_column: str = "id",
    group_column: str = "group",
    ranker_column: str = "ranker",
    sheet: str | None = None,
    case_label: object = None,
    control_label: object = None,
    drop_missing: bool = False,
    as_is: bool = False,
    missing: object = (),
    decimal: str | None = None,
    encoding: str | None = None,
    repeats: str | None = None,
    levels: Sequence[object] = (),
    below_limit: object = (),
    above_limit: object = (),
    keep: Sequence[str] = (),
    top_up: Any = None,
    values: Any = (),
) -> pd.DataFrame:
    """Choose whom to measure from a list, without replacement, and give the field sheet.

    Parameters
    ----------
    candidates : path, open file or DataFrame
        A row per candidate, with an id, a group and, unless ranking is by judgement, the
        ranking variable.
    controls, cases : Design or sequence of int
        The count of each rank or stratum, such as ``plan.controls`` and ``plan.cases``.
    scheme : {"ranked", "judgement", "stratified"}, optional
        "ranked", the default, draws sets and ranks them by the ranking variable. "judgement" draws
        sets for someone to rank by eye, who fills in `id`. "stratified" cuts each group's list into
        strata of nearly equal size, keeping ties together, and draws at random from each.
    ranker_trend : {"rises", "falls"}
        What the ranking variable does as the marker rises. Only "ranked" needs it. Stratum 1
        has the lowest values of the ranking variable, or its highest if this is "falls".
    direction : {"higher", "lower"}, optional
        Which values of the marker point to disease, which the sheet records for the analysis. By
        default that of the plan whose counts these are. The other direction mirrors those counts.
    rng : int, optional
        The seed, which the sheet records. By default a fresh one.
    output : path, optional
        A new .csv or .xlsx file to write the sheet to. Unless ranking is by judgement, a list for
        the laboratory, which has only the ids, goes beside it, as in sheet-laboratory.xlsx.
    id_column, group_column, ranker_column : str, optional
        The headers of the list's three columns.
    sheet, case_label, control_label, drop_missing, as_is, missing, decimal, encoding : optional
        How to read the list, as in `read_study`.
    repeats, levels, below_limit, above_limit : optional
        How to read its ranking variable, as `read_study` reads a marker.
    keep : list of str, optional
        Other columns of the list to copy to the sheet, such as those of later subgroups.
    top_up : path, open file or DataFrame, optional
        An earlier sheet from the same list. The counts are then the additional people, and may be
        0. Nobody who was in it or in one of its sets is drawn. The new sheet holds both waves, and
        takes the scheme, the trend, the direction and the kept columns from the first.
    values : path, open file or DataFrame, or a list of them, optional
        The laboratory's results for `top_up`, so that it is not asked for those people again.

    Returns
    -------
    DataFrame
        The sheet, in random order. `read_study` reads it with the laboratory's `values`, or once
        its `value` column is filled in. ``attrs["notes"]`` holds remarks on the reading, such as
        rows dropped.

    See Also
    --------
    plan : Finds the counts.

    Examples
    --------
    From a list of 40, draw four pairs in each group, and choose one of each pair by age.

    >>> people = {"id": range(40), "group": ["control", "case"] * 20, "ranker": range(30, 70)}
    >>> sheet = select(pd.DataFrame(people), controls=[2, 2], cases=[2, 2], ranker_trend="rises")
    >>> sorted(sheet["rank"])
    [1, 1, 1, 1, 2, 2, 2, 2]
    """
    reading = as_reading({name: value for name, value in locals().items() if name in DEFAULTS})
    if direction is not None:
        _checks.choice("direction", direction, DIRECTIONS)
    if scheme is not None:
        scheme = _checks.choice(option("scheme"), standard_spelling(scheme), SCHEMES)
    first, keep = None, _columns_to_keep(keep)
    if (results := results_in(values, reading)) and top_up is None:
        raise ValueError(f"{option('values')} needs {option('top_up')}, whose results it holds")
    if top_up is not None:
        with naming(top_up):
            first = FirstWave(top_up, decimal)
            scheme = first.setting("scheme", scheme)
            direction = first.setting("direction", direction)
            ranker_trend = first.setting("ranker_trend", ranker_trend)
    scheme, checked = scheme or "ranked", additional_design if first else as_design
    designs = {"control": checked("controls", controls), "case": checked("cases", cases)}
    if not any(design.size for design in designs.values()):
        raise ValueError("all the counts are 0, so there is nobody to add")
    direction = direction or designs["control"]._direction or designs["case"]._direction or None
    designs, notes = _facing(designs, direction)
    if ranker_trend is None and scheme == "ranked":
        raise ValueError(
            f"say with {option('ranker_trend')} whether the ranking variable rises or falls as "
            f"the marker rises; or, to rank by eye, give {option('scheme', 'judgement')}"
        )
    sign = 1 if ranker_trend is None else trend_sign(ranker_trend)
    seed = secrets.randbelow(10**9) if rng is None else _checks.whole_number("the seed", rng, 0)
    if seed > LARGEST_SEED:
        raise ValueError("the seed may have at most 15 digits, which is all a spreadsheet keeps")
    if output is not None:
        require_new(Path(output), scheme)

    headers = {"id": id_column, "group": group_column}
    measured = [] if scheme == "judgement" else ["ranker"]
    headers |= dict.fromkeys(measured, ranker_column)
    carried = [name for name in first.added_columns if name not in keep] if first else []
    spec = ColumnSpec(
        headers | {kept_role(name): name for name in [*keep, *carried]},
        measured=measured or ["id"],
        optional=tuple(map(kept_role, carried)),
        other_columns=sanity_checks.is_worth_checking,
    )
    random, parts, of_groups = np.random.default_rng(seed), [], {}
    with opened(candidates, reading.encoding) as contents:
        table = read_table(contents, spec, reading)
        check_non_data_rows(table, measured)
        participants = Participants(table, measured)
        notes += table.settled()
        for group, design in designs.items():
            pool = _pool(participants, group, sign)
            left_out = _left_out(participants, participants.labels[group == "case"])
            if first:
                notes += tuple(first.check(pool, design))
                pool = pool._replace(is_unused=first.is_unused(pool))
                left_out = max(left_out, *(n or 0 for n in first.of_group("left_out", group)))
            drawn = SCHEMES[scheme].draw(pool, design, random)
            parts.append(pd.DataFrame(drawn).assign(group=group, left_out=left_out))
            of_groups[group] = {"left_out": left_out, "listed": pool.ids.size}
        kept = KeptColumns(participants.table, [*keep, *carried])

        field_sheet = pd.concat([part for part in parts if len(part)], ignore_index=True).assign(
            value=np.nan,
            ranker_trend=ranker_trend,
            seed=seed,
            sheet_format=SHEET_FORMAT,
            direction=direction,
            scheme=scheme,
            sheet_rows=sum(design.size for design in designs.values()),
            wave=1,
        )[SCHEMES[scheme].columns]
        # Drift down the list must fall on groups and ranks alike. This comes after all the draws,
        # so that a seed chooses the same people with it as without.
        field_sheet = field_sheet.iloc[random.permutation(len(field_sheet))].reset_index(drop=True)
        field_sheet, to_measure = with_kept(field_sheet, kept), field_sheet["id"].tolist()
        if first:
            field_sheet = both_waves(first, field_sheet, kept, of_groups)

    warn(reading_warnings(candidates, notes))
    if first and scheme != "judgement" and (earlier := first.unmeasured(results, reading.missing)):
        to_measure = random.permutation(to_measure + earlier).tolist()
        text = (
            f"{counted(len(earlier), 'earlier row')} had no value, so the laboratory is asked for "
            f"them again. If their results are in a file, name it with {option('values')}."
        )
        notes += (Notice(text, Kind.READING),) * (output is not None)
    if first:
        warn(reading_warnings(top_up, first.notes))
        notes += tuple(note.about(source_name(top_up)) for note in first.notes)
    if output is not None:
        write_sheet(field_sheet, to_measure, Path(output))
    field_sheet = field_sheet.infer_objects()
    field_sheet.attrs["notes"] = list(notes)
    return field_sheet


def _facing(designs: dict[str, Design], direction: str | None) -> tuple[dict[str, Design], Notices]:
    """A plan's counts suit one direction. For the other, the ranks change ends."""
    mirrored = {
        group: additional_design(group, design.counts[::-1])
        for group, design in designs.items()
        if design._direction not in ("", direction)
    }
    text = (
        "The plan was made for the other direction, so its counts were mirrored for a marker "
        f"whose {direction} values point to disease."
    )
    return designs | mirrored, (Notice(text, Kind.READING),) if mirrored else ()


def _columns_to_keep(keep: Any) -> list[str]:
    names = column_names("keep", keep)
    for name in filter(own_name, names):
        raise ValueError(
            f"{option('keep')} cannot take {name!r}, since a field sheet has a column of that name "
            "already; rename it in the list"
        )
    return names


def _pool(participants: Participants, group: str, sign: int) -> Pool:
    members = participants.members[group == "case"]
    ids = np.array(list(map(cells.text, participants.table.columns["id"])), object)
    numbers, words, *_ = participants.values.get("ranker") or (np.zeros(ids.size), {})
    everyone = np.ones(members.size, dtype=bool)
    return Pool(group, ids[members], numbers[members].astype(float), words, sign, everyone)


def _left_out(participants: Participants, label: str) -> int:
    """How many of a group's candidates have no complete row. A row with no id counts as one."""
    kept, listed = (
        np.unique(table.people()[table.columns["group"].has(label)]).size
        for table in (participants.table, participants.everyone)
    )
    return listed - kept
