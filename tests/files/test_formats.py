"""One table in every format, and what each format can hide."""

import bz2
import gzip
import lzma
import pickle
import re
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyreadstat
import pytest
import xlwt

import rsslib as rss
from rsslib._files.formats import xlsx
from rsslib._files.formats.source import Contents
from rsslib._files.formats.workbook import MAX_ODS_CELLS
from rsslib._files.table import reader as table_reader
from rsslib._files.table.preview import preview

from .making import (
    CASES,
    CONTROLS,
    FRAME,
    TABLE,
    asked,
    edited,
    notes,
    opened,
    read,
    saved,
    simple,
    text,
    values,
    workbook,
    zipped,
)

COLUMNS = FRAME.to_dict("list")
WORDS, ORDER = ["mild", "none", "none", "severe"] * 2, ["none", "mild", "severe"]


def xls(change=lambda sheet: None, rows=TABLE):
    book = xlwt.Workbook()
    book.add_sheet("notes").row(3).hidden = True
    sheet = book.add_sheet("data", cell_overwrite_ok=True)
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    change(sheet)
    return saved(book.save)


def ods(*rows):
    """FRAME, followed by rows of XML."""
    plain, end = saved(partial(FRAME.to_excel, index=False, engine="odf")), b"</table:table>"
    return edited(plain, "content", lambda xml: xml.replace(end, "".join(rows).encode() + end))


def ods_row(*cells, attributes=""):
    inner = "".join(f"<table:table-cell {cell}/>" for cell in cells)
    return f"<table:table-row {attributes}>{inner}</table:table-row>"


CASE = 'office:value-type="string" office:string-value="case"'
SEVEN = 'office:value-type="float" office:value="7"'
WRITERS = {
    "xlsx": lambda path: FRAME.to_excel(path, index=False, engine="openpyxl"),
    "xls": lambda path: path.write_bytes(xls()),
    "ods": lambda path: path.write_bytes(ods()),
    "sav": lambda path: pyreadstat.write_sav(FRAME, path),
    "zsav": lambda path: pyreadstat.write_sav(FRAME, path, compress=True),
    "por": lambda path: pyreadstat.write_por(FRAME, path),
    "xpt": lambda path: pyreadstat.write_xport(FRAME, path),
    "dta": lambda path: FRAME.to_stata(path, version=114),
    "new dta": lambda path: FRAME.to_stata(path, version=118),
    "dta of floats": lambda path: FRAME.astype({"value": "float32"}).to_stata(path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_format_is_known_by_its_content(name, tmp_path):
    WRITERS[name](path := tmp_path / "study.xlsx")
    path = path.rename(tmp_path / "study.csv")
    for study, expected in zip(values(simple(path)), (CONTROLS, CASES), strict=True):
        assert study == (pytest.approx(expected, rel=1e-12) if name == "por" else expected)
    columns = {name.lower(): found for name, found in preview(Contents(path)).columns.items()}
    assert columns["group"] == ["control", "case"]
    with pytest.raises(ValueError, match="damaged"):
        simple(path.read_bytes()[:200])


@pytest.mark.parametrize(
    ("encoding", "label"),
    [
        ("latin-1", "fièvre"),
        ("Latin_1", "fièvre"),
        ("windows-1252", "cœur"),
        ("iso8859_2", "łagodny"),
        ("utf8", "病気"),
        ("utf-8-sig", "fièvre"),
        ("shift-jis", "病気"),
        ("euc_kr", "질병"),
        ("macroman", "fièvre"),
    ],
)
def test_an_spss_file_takes_pythons_names_for_encodings(encoding, label, tmp_path):
    stored = label.encode(encoding.removesuffix("-sig"))
    holder = "?" * len(stored)
    pyreadstat.write_sav(FRAME.replace("case", holder), path := tmp_path / "study.sav")
    content = path.read_bytes().replace(holder.encode(), stored)
    study = simple(content, encoding=encoding, case_label=label)
    assert values(study) == (CONTROLS, CASES) and study.case_label == label


@pytest.mark.parametrize("encoding", [None, "utf-8", "klingon"])
def test_a_wrong_encoding_is_not_called_damage(encoding, tmp_path):
    pyreadstat.write_sav(FRAME, path := tmp_path / "study.sav")
    with pytest.raises(ValueError, match='^(?!.*damaged).*text cannot be read.*encoding="cp1252"'):
        simple(path.read_bytes().replace(b"case", b"c\xe0se"), encoding=encoding)


@pytest.mark.parametrize(
    ("name", "owner", "reader"), [("sav", pyreadstat, "read_sav"), ("xlsx", xlsx, "_hidden_rows")]
)
def test_our_own_fault_is_not_called_damage(name, owner, reader, tmp_path, monkeypatch):
    WRITERS[name](path := tmp_path / "study.xlsx")
    monkeypatch.setattr(owner, reader, lambda: None)
    with pytest.raises(ValueError, match="^(?!.*damaged).*rsslib failed.*TypeError.*may be sound"):
        simple(path)


def test_a_workbook_that_lacks_a_part_is_damaged():
    with pytest.raises(ValueError, match="damaged"):
        simple(zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}))


FRAMES = {
    "polars": lambda: pl.DataFrame(COLUMNS),
    "lazy": lambda: pl.LazyFrame(COLUMNS),
    "single precision": lambda: pl.DataFrame(COLUMNS).cast({"value": pl.Float32}),
    "categorical": lambda: pl.DataFrame(COLUMNS).cast({"group": pl.Categorical}),
    "lists": lambda: pl.DataFrame(COLUMNS | {"n": [[1]] * 8}),
    "arrow": lambda: pa.table(COLUMNS),
    "pandas on arrow": lambda: FRAME.convert_dtypes(dtype_backend="pyarrow"),
    "groups in the index": lambda: FRAME.set_index("group"),
}


@pytest.mark.parametrize("name", FRAMES)
def test_tables_in_memory(name):
    assert values(simple(FRAMES[name]())) == (CONTROLS, CASES)


@pytest.mark.parametrize("make", [pl.DataFrame, pa.table])
@pytest.mark.parametrize("gap", [None, np.nan])
def test_a_gap_in_memory_is_missing(make, gap):
    table = make(COLUMNS | {"value": [gap, *COLUMNS["value"][1:]]})
    with pytest.raises(ValueError, match="value is missing in row 0"):
        simple(table)
    assert values(simple(table, drop_missing=True)) == (CONTROLS[1:], CASES)


def test_only_a_declared_order_of_words_is_used():
    ordered = pd.Categorical(WORDS, ORDER, ordered=True)
    for table in (
        FRAME.assign(value=ordered),
        pa.table(FRAME.assign(value=ordered)),
        pl.DataFrame(COLUMNS | {"value": pl.Series(WORDS, dtype=pl.Enum(ORDER))}),
    ):
        assert values(simple(table))[0] == [2, 1, 1, 3]
    for table in (
        FRAME.assign(value=ordered.as_unordered()),
        pl.DataFrame(COLUMNS | {"value": pl.Series(WORDS, dtype=pl.Categorical)}),
    ):
        with pytest.raises(ValueError, match="ordered words.*levels"):
            simple(table)


def test_categories_that_are_numbers_or_bands():
    study = simple(FRAME.assign(value=pd.Categorical(["1", "2", "10", "2"] * 2, ordered=True)))
    assert values(study)[0] == [1, 2, 10, 2] and not study.notes
    falling = FRAME.assign(value=pd.Categorical([1, 2, 3, 2] * 2, [3, 2, 1], ordered=True))
    (declared, _) = asked(falling, "ordered 3 < 2 < 1", simple=True)
    assert values(simple(falling, **declared))[0] == [3, 2, 1, 2]
    bands = pd.cut(FRAME["value"], [0, 3, 5, 7])
    assert values(simple(FRAME.assign(value=bands))) == ([1, 1, 2, 2], [1, 2, 3, 3])
    assert rss.auc(controls=bands[:4], cases=bands[4:], method="small-sample").estimate == 12 / 16


def test_labels_and_declared_missing_values(tmp_path):
    coded = pd.DataFrame({"group": [1] * 4 + [2] * 4, "value": [10, 2000, 999, 40, 5, -1, 70, 80]})
    pyreadstat.write_sav(
        coded,
        path := tmp_path / "study.sav",
        variable_value_labels={"group": {1: "ill", 2: "well"}, "value": {999: "not done"}},
        missing_ranges={"value": [-1]},
    )
    with pytest.raises(ValueError, match="value is missing in row 6"):
        simple(path, case_label="ill")
    for label in ("ill", 1):
        study = simple(path, case_label=label, drop_missing=True, as_is=True)
        assert values(study) == ([5, 70, 80], [10, 2000, 999, 40]) and study.case_label == "ill"
        assert "999 in 1 row (row 3), which is labelled 'not done'" in notes(study)
    study = simple(path, case_label="ill", drop_missing=True, missing="not done")
    assert study.dropped_rows == (3, 6) and "labelled" not in notes(study)


def hide_row(sheet):
    sheet.row(2).hidden = True


SPOKEN_OF = {
    "hidden xls row": (lambda: xls(hide_row), "hides.*\\(row 3\\)"),
    "hidden ods rows": (
        lambda: ods(ods_row(CASE, SEVEN, attributes='table:visibility="filter"')),
        "hides.*\\(row 10\\)",
    ),
    "hidden sheet": (
        lambda: workbook(lambda sheet: setattr(sheet, "sheet_state", "hidden"), old=TABLE),
        "sheet 'old' is hidden",
    ),
    "merged xls cells": (lambda: xls(lambda s: s.merge(5, 8, 0, 0)), "'group' to 3 rows"),
    "merged ods cells": (
        lambda: ods(ods_row(f'{CASE} table:number-rows-spanned="2"', SEVEN), ods_row("", SEVEN)),
        r"'group' to 1 row \(row 11",
    ),
    "merged values": (
        lambda: workbook(lambda sheet: sheet.merge_cells("B2:B3"), data=TABLE),
        "'value' to 1 row.*one person",
    ),
}


@pytest.mark.parametrize("name", SPOKEN_OF)
def test_what_a_workbook_hides_is_said(name):
    make, remark = SPOKEN_OF[name]
    assert re.search(remark, notes(simple(make(), as_is=True)))
    if "group" in remark:
        assert not any(note.is_doubt for note in simple(make()).notes)
    else:
        asked(make(), remark, simple=True)


def test_ods_writes_equal_rows_once():
    thrice = ods_row(CASE, SEVEN, attributes='table:number-rows-repeated="3"')
    empty = ods_row("", attributes='table:number-rows-repeated="5"')
    study = simple(ods(thrice, empty, ods_row(CASE), empty), drop_missing=True)
    assert values(study) == (CONTROLS, [*CASES, 7, 7, 7]) and study.dropped_rows == (18,)


def test_a_row_of_errors_does_not_vanish():
    def add_errors(sheet):
        for column in (0, 1):
            sheet.row(9).set_cell_error(column, "#DIV/0!")

    space = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
    error = f'xmlns:calcext="{space}" calcext:value-type="error"'
    for content in (
        workbook(data=[*TABLE, ["#REF!", "#DIV/0!"]]),
        xls(add_errors),
        ods(ods_row(error, error)),
    ):
        assert simple(content, drop_missing=True).dropped_rows == (10,)


def test_formulas_count_by_their_stored_results():
    for content in (
        workbook(data=[*TABLE, ["=A2", "=B2"]]),
        ods(ods_row(CASE, 'table:formula="of:=[.B2]"')),
    ):
        with pytest.raises(ValueError, match="no stored result, in row 10"):
            simple(content, drop_missing=True)
    unused = workbook(data=[*TABLE, [None, None, "=B2"]])
    stored = edited(workbook(data=TABLE), "sheets/", lambda x: x.replace(b"<v>", b"<f>B1</f><v>"))
    assert values(simple(unused)) == values(simple(stored)) == (CONTROLS, CASES)


def test_an_xls_formula_with_no_result_is_told_from_one_that_gives_empty_text():
    content = xls(rows=[*TABLE, *[["case", xlwt.Formula("1+1")]] * 2])
    with pytest.raises(ValueError, match="no stored result, in rows 10, 11"):
        simple(content, drop_missing=True)
    calculated = content.replace(b"\x03\0\0\0\0\0\xff\xff", np.float64(2).tobytes(), 1)
    study = simple(calculated, drop_missing=True)
    assert values(study) == (CONTROLS, [*CASES, 2]) and study.dropped_rows == (11,)


SPELLINGS = {
    "no places": lambda xml: re.sub(rb' r="\w+"', b"", xml),
    "indented": lambda xml: xml.replace(b"><", b">\n <"),
    "prefixed": lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    "utf-16": lambda xml: xml.decode().encode("utf-16"),
    "wrong size": lambda xml: re.sub(rb'ref="[\w:]+"', b'ref="A1"', xml),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_sheet_as_other_programs_write_it(name):
    assert values(simple(edited(workbook(data=TABLE), "sheets/", SPELLINGS[name]))) == (
        CONTROLS,
        CASES,
    )


def test_a_far_cell_keeps_its_place():
    content = workbook(lambda sheet: sheet.cell(2**20, 2**14, "note"), data=TABLE)
    study = simple(content, drop_missing=True)
    assert values(study) == (CONTROLS, CASES) and study.dropped_rows == (2**20,)


def test_a_date_is_no_measurement():
    with pytest.raises(ValueError, match="row 10 has '2024-05-01.*into a date"):
        simple(workbook(data=[*TABLE, ["case", date(2024, 5, 1)]]))


PLAIN = text().encode()
OTHER_FORMATS = {
    "a gzip file": lambda: gzip.compress(PLAIN),
    "a bzip2 file": lambda: bz2.compress(PLAIN),
    "an xz file": lambda: lzma.compress(PLAIN),
    "a zip archive": lambda: zipped({"study.csv": PLAIN}),
    "an R data file": lambda: gzip.compress(b"RDX3\nX\n\0\0\0\x03"),
    ".rds": lambda: lzma.compress(b"X\n\0\0\0\x03\0\x04"),
    "a Parquet file": lambda: saved(FRAME.to_parquet),
    "Feather": lambda: saved(FRAME.to_feather),
    "a NumPy file": lambda: saved(partial(np.save, arr=CASES)),
    "a Python pickle": lambda: pickle.dumps(TABLE),
    "a Word document": lambda: zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "an HTML page": FRAME.to_html,
    "a JSON file": partial(FRAME.to_json, orient="records"),
    "a PDF document": lambda: b"%PDF-1.7\n\0",
    "a text with NULs": lambda: PLAIN.replace(b"2.2", b"\0\0\0"),
}


@pytest.mark.parametrize("name", OTHER_FORMATS)
def test_other_formats_get_one_refusal(name):
    for reader in (read, lambda content: preview(Contents(opened(content)))):
        with pytest.raises(ValueError, match="not a table in a format that rsslib reads"):
            reader(OTHER_FORMATS[name]())


def test_limits_hold_in_every_format(monkeypatch, tmp_path):
    with pytest.raises(ValueError, match=f"limit of {MAX_ODS_CELLS:,} cells"):
        repeated = 'table:number-rows-repeated="1000000"'
        simple(ods(ods_row(f'{SEVEN} table:number-columns-repeated="999"', attributes=repeated)))
    monkeypatch.setattr(table_reader, "MAX_ROWS", 7)
    FRAME.to_stata(tmp_path / "study.dta")
    for source in (FRAME, pl.DataFrame(COLUMNS), workbook(data=TABLE), tmp_path / "study.dta"):
        with pytest.raises(ValueError, match="more rows than the limit of 7"):
            simple(source)


def test_a_preview_finds_the_table_under_a_title():
    found = preview(
        Contents(
            opened(workbook(a=[["Notes"]], b=[["Run 7", "May"], [], [*"xyz"], *[[1, 2, 3]] * 3]))
        )
    )
    assert found == ({"x": ["1"], "y": ["2"], "z": ["3"]}, "b", ("Sheet", "a", "b"))
