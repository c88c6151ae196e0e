"""A field sheet's columns and waves, put together and written."""

import os
from pathlib import Path

import pandas as pd

from .._files import cells, writing
from .._system.storage import write
from .first_wave import FirstWave
from .kept_columns import KeptColumns
from .schemes import FOR_THE_JUDGE, SCHEMES


def _kept_column(sheet: pd.DataFrame, kept: KeptColumns, header: str) -> pd.Series:
    if sheet["scheme"][0] == "judgement":
        return pd.Series([kept.of_set(header, ids) for ids in sheet["set_members"]], dtype=object)
    return pd.Series([kept.of_person(header, name) for name in sheet["id"]], dtype=object)


def with_kept(sheet: pd.DataFrame, kept: KeptColumns) -> pd.DataFrame:
    """They follow the columns that are printed."""
    printed = len(SCHEMES[sheet["scheme"][0]].printed.split())
    for place, header in enumerate(kept.columns, start=printed):
        sheet.insert(place, header, _kept_column(sheet, kept, header))
    return sheet


def both_waves(
    first: FirstWave, second: pd.DataFrame, kept: KeptColumns, of_groups: dict[str, dict[str, int]]
) -> pd.DataFrame:
    """The first wave's rows and columns as they were, and under them the second's."""
    earlier = pd.DataFrame(first.columns, dtype=object)
    spelled = {cells.key(name): name for name in earlier}
    second = second.rename(columns=lambda name: spelled.get(cells.key(name), name))
    for name in ("sheet_format", "direction", "scheme"):
        earlier[name] = second[name][0]
    # The list may have grown, unless it is cut into strata.
    for name in ("left_out",) if first.scheme == "stratified" else ("listed", "left_out"):
        earlier[name] = [of_groups[cells.key(group)][name] for group in earlier["group"]]
    for header in (header for header in kept.columns if cells.key(header) not in spelled):
        earlier[header] = _kept_column(earlier, kept, header)
    if "wave" not in earlier:
        earlier["wave"] = 1
    if "value" not in earlier:  # it was renamed after the marker
        second = second.drop(columns="value")
    second = second.assign(wave=first.waves + 1).astype(object)
    both = pd.concat([earlier.astype(object), second], ignore_index=True)
    if first.scheme == "judgement":  # an older sheet starts with the group
        both = both[list(dict.fromkeys([*FOR_THE_JUDGE.split(), *both]))]
    return both.assign(sheet_rows=first.people + len(second))


def laboratory_list(target: Path) -> Path:
    return target.with_stem(f"{target.stem}-laboratory")


def require_new(target: Path, scheme: str) -> None:
    writing.format_for(target, "field sheet")
    for path in [target] if scheme == "judgement" else [target, laboratory_list(target)]:
        if os.path.lexists(path):
            raise ValueError(
                f"{path} already exists and may hold measurements; choose another name"
            )


def write_sheet(sheet: pd.DataFrame, to_measure: list[str], target: Path) -> None:
    """Write the sheet and the laboratory's list of the ids `to_measure`, or else neither."""
    scheme = sheet["scheme"][0]
    # An empty text cell keeps the zeros of an id that is typed into it.
    header, rows = list(sheet), sheet.fillna({"id": "", "judged_order": ""}).itertuples(index=False)
    pages = [min(header.index(name) for name in SCHEMES[scheme].recorded.split())]
    tables = {target: (header, list(rows), pages)}
    if scheme == "judgement":  # its ids are not known yet
        pages.insert(0, len(FOR_THE_JUDGE.split()))
    else:
        tables[laboratory_list(target)] = ["id", "value"], [(n, None) for n in to_measure], [2]
    is_csv, written = target.suffix.lower() == ".csv", []
    try:
        for path, table in tables.items():
            write(
                path, writing.as_csv(*table[:2]) if is_csv else writing.as_xlsx(*table), is_new=True
            )
            written.append(path)
    except BaseException:
        for path in written:
            path.unlink()
        require_new(target, scheme)  # another command may have written since it was checked
        raise
