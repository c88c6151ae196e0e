"""From a list of candidates to a field sheet of whom to measure."""

import os
import secrets
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._files import cells, writing
from .._files.formats.source import naming
from .._files.options import DEFAULTS, as_reading
from .._files.study.participants import Participants, participants_in
from .._files.study.reader import reading_warnings
from .._files.table import sanity_checks
from .._files.table.columns import ColumnSpec
from .._files.table.field_sheet import SHEET_FORMAT
from .._files.table.reader import read_data
from .._notices import warn
from .._options import DIRECTIONS
from .._sampling.design import Design, as_design, column_ranks
from .._sampling.populations import trend_sign

LARGEST_SEED = 10**15 - 1  # a spreadsheet keeps 15 digits


def select(
    candidates: Any,
    *,
    controls: Design | Iterable[int],
    cases: Design | Iterable[int],
    ranker_trend: str,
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
    missing: object = (),
    decimal: str | None = None,
    encoding: str | None = None,
    repeats: str | None = None,
    levels: Sequence[object] = (),
    below_limit: object = (),
    above_limit: object = (),
) -> pd.DataFrame:
    """Draw sets without replacement, rank each, and list the one unit of each to measure.

    Parameters
    ----------
    candidates : path, open file or DataFrame
        A row per candidate, with an id, a group and the ranking variable. The other options
        for reading it are those of `read_study`.
    controls, cases : Design or sequence of int
        For example ``plan.controls`` and ``plan.cases``.
    ranker_trend : {"rises", "falls"}
        What the ranking variable does as the marker rises.
    direction : {"higher", "lower"}, optional
        Which values of the marker point to disease. The sheet records it for the analysis.
    rng : int, optional
        The seed, which the sheet records. By default a fresh one.
    output : path, optional
        A new .csv or .xlsx file to write the sheet to.

    Returns
    -------
    DataFrame
        The sheet, which `read_study` reads once its `value` column is filled in.
        ``attrs["notes"]`` holds remarks on the reading, such as rows dropped.
    """
    reading = as_reading({name: value for name, value in locals().items() if name in DEFAULTS})
    if direction is not None:
        _checks.choice("direction", direction, DIRECTIONS)
    designs = {"control": as_design("controls", controls), "case": as_design("cases", cases)}
    sign = trend_sign(ranker_trend)
    seed = secrets.randbelow(10**9) if rng is None else _checks.whole_number("the seed", rng, 0)
    if seed > LARGEST_SEED:
        raise ValueError("the seed may have at most 15 digits, which is all a spreadsheet keeps")
    target = None if output is None else _new_file(Path(output))

    headers = {"id": id_column, "group": group_column, "ranker": ranker_column}
    spec = ColumnSpec(headers, "ranker", other_columns=sanity_checks.is_worth_checking)
    with naming(candidates):
        table = read_data(candidates, spec, ["ranker"], reading)
        participants = participants_in(table, ["ranker"], reading)
        table, is_case = participants.table, participants.groups.is_case
        pools = {"control": np.flatnonzero(~is_case), "case": np.flatnonzero(is_case)}
        for group, design in designs.items():
            if pools[group].size < design.screened:
                raise ValueError(
                    f"too few candidates among the {group}s: {design.size} sets of "
                    f"{design.set_size} need {design.screened}, and there are {pools[group].size}, "
                    f"enough for {pools[group].size // design.set_size} sets"
                )

    ids = np.array(list(map(cells.text, table.columns["id"])), object)
    ranker = participants.values["ranker"]
    scores, words = ranker.numbers.astype(float), ranker.words
    labels = {"control": participants.groups.control_label, "case": participants.groups.case_label}
    random, parts = np.random.default_rng(seed), []
    for group, design in designs.items():
        # The sets are filled in random order, so a stable sort breaks ties at random.
        sets = random.permutation(pools[group])[: design.screened].reshape(design.size, -1)
        order, ranks = np.argsort(sign * scores[sets], axis=1, stable=True), column_ranks(design)
        ranked = np.take_along_axis(sets, order, axis=1)
        chosen = ranked[np.arange(design.size), ranks - 1]
        columns = {
            "id": ids[chosen],
            "group": group,
            "rank": ranks,
            "value": np.nan,
            "ranker": [words.get(score, score) for score in scores[chosen].tolist()],
            "set_size": design.set_size,
            "ranker_trend": ranker_trend,
            "seed": seed,
            "sheet_format": SHEET_FORMAT,
            "set_members": [" | ".join(members) for members in ids[ranked]],
            "direction": direction,
            "scheme": "ranked",
            "listed": pools[group].size,
            "left_out": _left_out(participants, labels[group]),
        }
        parts.append(pd.DataFrame(columns))
    field_sheet = pd.concat(parts, ignore_index=True)
    field_sheet.attrs["notes"] = list(table.notes)
    warn(reading_warnings(candidates, table.notes))
    if target:
        rows = field_sheet.itertuples(index=False)
        writing.writer_for(target, "field sheet")(target, list(field_sheet.columns), rows)
    return field_sheet


def _left_out(participants: Participants, label: str) -> int:
    """How many of a group's candidates have no complete row. A row with no id counts as one."""
    kept, listed = (
        [
            cells.text(name)
            for name, group in zip(
                table.columns["id"], cells.keys(table.columns["group"]), strict=True
            )
            if group == cells.key(label)
        ]
        for table in (participants.table, participants.with_incomplete)
    )
    named = [name for name in listed if not cells.is_missing(name)]
    return len(set(named).difference(kept)) + len(listed) - len(named)


def _new_file(target: Path) -> Path:
    writing.writer_for(target, "field sheet")
    if os.path.lexists(target):
        raise ValueError(f"{target} already exists and may hold measurements; choose another name")
    return target
