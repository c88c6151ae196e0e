"""Reading files: `python -m tests.benchmarks.files [PART ...]`, on an idle machine.

The parts are large, small, formats, wide and far.
"""

import os
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl
import pandas as pd
import xlwt

import rsslib as rss

from .measuring import run, seconds, show

ROWS, COLUMNS, TURNS = 100_000, 20_000, 5


def study(rows):
    number = np.arange(rows)
    value = np.random.default_rng(0).normal(number % 2).round(4)
    group = np.where(number % 2, "case", "control")
    return pd.DataFrame({"group": group, "rank": 1 + number // 2 % 2, "value": value})


def large(folder):
    path, table = folder / "large.csv", study(10**6)
    long = table.assign(value=np.random.default_rng(1).normal(size=len(table)))
    for name, frame, style in (
        ("A million rows of CSV", table, {}),
        ("  with 17 digits", long, {}),
        ("  with semicolons and decimal commas", table, {"sep": ";", "decimal": ","}),
        ("  with numbers as ids", table.assign(id=table.index), {}),
        ("  with text as ids", table.assign(id="P" + table.index.astype(str)), {}),
    ):
        frame.to_csv(path, index=False, **style)
        ours = seconds(partial(rss.read_study, path), TURNS)
        show(name, ours, "s")
        theirs = seconds(partial(pd.read_csv, path, **style), TURNS)
        show("    against pandas.read_csv", ours / theirs, "x", most=6)
        if "id" in frame:
            show("    refusing it as subgroups", seconds(partial(by_id, path), TURNS) / ours, "x")
    show("The first as a DataFrame", seconds(partial(rss.read_study, table), TURNS), "s")


def by_id(path):
    with suppress(ValueError):
        rss.read_study(path, covariates="id").subgroups("id")
        sys.exit("a million subgroups were analysed")


def small(folder):
    table = study(96)
    table.to_csv(folder / "small.csv", index=False)
    table.to_excel(folder / "small.xlsx", index=False)
    for name in ("small.csv", "small.xlsx", None):
        read = partial(rss.read_study, folder / name if name else table)
        show(f"96 rows, as {name or 'a DataFrame'}", 1000 * seconds(read, 50), "ms")
    show(
        "  rsslib auc", min(run("-m", "rsslib", "auc", folder / "small.csv")[0] for _ in "123"), "s"
    )


def formats(folder):
    paths = [folder / "study.csv", folder / "study.xlsx"]
    study(ROWS).to_csv(paths[0], index=False)
    study(ROWS).to_excel(paths[1], index=False)
    for name, timed in (
        ("rsslib auc", lambda path: run("-m", "rsslib", "auc", path)[0]),
        ("read_study alone", lambda path: seconds(partial(rss.read_study, path))),
    ):
        # They take turns, so that a change in the machine's pace falls on both alike.
        csv, xlsx = np.median([list(map(timed, paths)) for _ in range(TURNS)], axis=0)
        show(f"{name}, {ROWS:,} rows of CSV", csv, "s")
        show("  the same as xlsx", xlsx, "s")
        show("  against CSV", xlsx / csv, "x", most=2 if name == "rsslib auc" else None)


def wide(folder):
    def refuse():
        with suppress(ValueError):
            rss.read_study(path)
            sys.exit(f"{path} was read")

    path, times = folder / "wide.csv", []
    for columns in (COLUMNS // 4, COLUMNS):
        values = np.random.default_rng(0).uniform(1, 9, (200, columns))
        header = ",".join(f"g{at}" for at in range(columns))
        np.savetxt(path, values, "%.3f", ",", header=header, comments="")
        times.append(seconds(refuse, 3))
    show(f"Refusing a {path.stat().st_size / 1e6:.0f} MB CSV of {COLUMNS:,} columns", times[1], "s")
    show("  against a quarter of the columns", times[1] / times[0], "x", most=5)
    options = {"group_column": "g0", "value_column": "g1", "simple": True}
    values[:, 0] = np.arange(200) % 2
    np.savetxt(path, values, "%.3f", ",", header=header, comments="")
    show("Reading two of its columns", seconds(partial(rss.read_study, path, **options), 3), "s")


def far(folder):
    table = [["group", "rank", "value"], *study(96).itertuples(index=False)]

    def timed(name, path):
        show(name, seconds(partial(rss.read_study, path, drop_missing=True), 3), "s")

    for name, rows, value in (
        ("96 rows of xlsx", [], None),
        ("  each formatted in the last column", range(1, 98), None),
        ("  with a note in the sheet's last cell", [2**20], "note"),
    ):
        book = openpyxl.Workbook()
        for row in table:
            book.active.append(list(row))
        for row in rows:
            book.active.cell(row, 2**14, value).number_format = "0.0"
        book.save(folder / "far.xlsx")
        timed(name, folder / "far.xlsx")
    book = xlwt.Workbook()
    sheet = book.add_sheet("study")
    for (row, column), cell in np.ndenumerate(np.array(table, object)):
        sheet.write(row, column, cell)
    sheet.write(2**16 - 1, 255, "note")
    book.save(folder / "far.xls")
    timed("  the same as xls", folder / "far.xls")


if __name__ == "__main__":
    os.environ["RSSLIB_OFFLINE"] = "1"
    parts = {"large": large, "small": small, "formats": formats, "wide": wide, "far": far}
    for part in sys.argv[1:] or parts:
        with TemporaryDirectory() as scratch:
            parts[part](Path(scratch))
