"""Files as people save them."""

import io
import json
import zipfile

import pandas as pd
import pytest

import rsslib as rss
from rsslib._files.formats import detection

from .making import read, workbook

ROWS = [
    *[("control", 1, 1.5), ("control", 1, 2.25), ("control", 2, 3.0), ("control", 2, 1200.5)],
    *[("case", 1, 2.5), ("case", 1, -0.75), ("case", 2, 4.0), ("case", 2, 1500.0)],
]
FRAME = pd.DataFrame(ROWS, columns=["group", "rank", "value"])
CLEAN = FRAME.to_csv(index=False, lineterminator="\n")
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def rows_of(study):
    groups = (("control", study.controls), ("case", study.cases))
    return [(group, *pair) for group, s in groups for pair in zip(s.ranks, s.values, strict=True)]


def with_values(*values, delimiter=";"):
    return FRAME.assign(value=values).to_csv(index=False, sep=delimiter)


TABLE = [list(FRAME.columns), *ROWS]
SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "code page": f"Étude à Zürich\n{CLEAN}".encode("cp1252"),
    "cyrillic": f"Исследование\n{CLEAN}".encode("cp1251"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "extra crs": CLEAN.replace("\n", "\r\r\r\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": SEMICOLONS,
    "quoted decimal commas": FRAME.to_csv(index=False, decimal=","),
    "thousands": SEMICOLONS.replace("1200", "1.200").replace("1500", "1\u00a0500"),
    "full-width digits": CLEAN.replace("2.25", "２．２５"),
    "unicode minus": CLEAN.replace("-", "−"),
    "titles": f'sep=;\nGroup, rank and value\n"Two\nlines";;\n\n{SEMICOLONS}',
    "empty rows and columns": "".join(f",{line},,\n,,,,,\n\n" for line in CLEAN.splitlines()),
    "extra columns": FRAME.assign(note='a "b",\nc')[["note", "value", "rank", "group"]].to_csv(),
    "write.table": FRAME.to_csv(sep="\t", index_label=False),
    "spaces and case": CLEAN.upper().replace(",", " , ").replace("CASE", "Case", 2),
    "float ranks": FRAME.astype({"rank": float}).to_csv(index=False),
    "xlsx": workbook(notes=[["nothing"]], data=[["Title"], [], *([None, *row] for row in TABLE)]),
    "xlsx of text": workbook(data=[list(map(str, row)) for row in TABLE]),
    **{
        case: CLEAN.replace("control", control).replace("case", case)
        for control, case in map(
            str.split,
            ["0 1", "0.0 1.0", "No Yes", "FALSE TRUE", "negative positive", "healthy diseased"],
        )
    },
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_result_as_the_clean_file(name):
    assert rows_of(read(SAME[name])) == ROWS


def test_a_dataframe():
    assert rows_of(rss.read_study(FRAME.assign(group=FRAME["group"] == "case"))) == ROWS
    with pytest.raises(ValueError, match="value is missing in row 3"):
        rss.read_study(FRAME.replace(1200.5, None).convert_dtypes())


def test_other_names():
    text = CLEAN.replace("group,rank,value", "Группа,r,мг").replace("case", "больной")
    names = {"group_column": "группа", "rank_column": "R", "value_column": "мг"}
    study = read(text.encode("cp1251"), case_label="Больной", encoding="cp1251", **names)
    assert rows_of(study) == ROWS
    assert rows_of(read(workbook(a=TABLE[:3], b=TABLE), sheet="b")) == ROWS
    assert read(CLEAN, case_label="control").cases.values[0] == 1.5


@pytest.mark.parametrize(
    ("last", "options", "first"),
    [
        ("0,500", {}, 1.234),
        ("2.5", {}, 1234),
        ("8", {"decimal": ","}, 1.234),
        ("8", {"decimal": "."}, 1234),
    ],
)
def test_a_doubtful_number_is_settled(last, options, first):
    assert read(with_values("1,234", *"234567", last), **options).controls.values[0] == first


def test_three_decimals_in_a_plain_csv_are_decimals():
    assert read(with_values("1.234", *"2345678", delimiter=",")).controls.values[0] == 1.234


REFUSED = [
    (with_values("1,234", *"2345678"), {}, "row 2 has '1,234'.*two ways.*set decimal"),
    (with_values("1.234", *"2345678"), {}, "row 2 has '1.234'.*two ways"),
    (with_values("1,5", "2.5", *"345678"), {}, "row 3 has '2.5', but '1,5' in row 2"),
    (CLEAN.replace("2.25", "2,25"), {}, "row 3.*more cells"),
    (CLEAN.replace(".", ","), {}, "row 2.*more cells"),
    (CLEAN.replace("2.25", "").replace("4.0", "NA"), {}, "rows 3, 8.*drop_missing=True"),
    (CLEAN.replace("case,2,4", ",2,4"), {}, "group is missing in row 8"),
    (
        "Title\n\n" + CLEAN.replace("2.25", "<0.5"),
        {},
        "in doubt: row 5 has '<0.5'.*'-0.75' in row 9",
    ),
    (CLEAN.replace("2.25", "n.d."), {"drop_missing": True}, "row 3 has 'n.d.'"),
    (CLEAN.replace("2.25", "1_0"), {}, "row 3 has '1_0'"),
    (CLEAN + "unsure,1,3\n" * 9, {}, "row 10 has a third group, 'unsure'"),
    (CLEAN + "case,3,7.5\n", {}, "rank 3 of the group 'case' has only one.*'7.5' in row 10"),
    (CLEAN.replace("case,2", "case,3"), {}, "rank 2 of the group 'case' has no"),
    (CLEAN.replace("case,2", "case,1.5"), {}, "row 8 has the rank '1.5'"),
    (CLEAN, {"set_size": 3}, "rank 3 of the group 'control' has no"),
    (CLEAN, {"set_size": 1}, "row 4 has the rank 2"),
    (CLEAN, {"simple": True}, "row 4 has the rank 2"),
    (CLEAN + "case,3,\ncase,3,\n", {"drop_missing": True}, "rank 3 of the group 'case' has no"),
    (CLEAN.replace("control", "1").replace("case", "2"), {}, "'1', '2'.*case_label"),
    (CLEAN, {"case_label": "ill"}, "no row has the case label 'ill'"),
    (CLEAN.replace("control", "case"), {}, "both controls and cases"),
    (FRAME.drop(columns="rank").to_csv(), {}, "no column is named 'rank'.*simple=True"),
    (CLEAN.replace("value", "bmi"), {}, "no column is named 'value'.*value_column.*'bmi'"),
    (CLEAN.replace("value", "value,Value"), {}, "2 columns are named 'value'"),
    (
        CLEAN.replace("value", "value,note").replace("2.25", '2.25,"open'),
        {},
        "line 3 opens a quote",
    ),
    (workbook(a=TABLE, b=TABLE), {}, "'a', 'b'.*with sheet"),
    (workbook(a=TABLE), {"sheet": "z"}, "no sheet 'z'"),
    (workbook(a=TABLE)[:900], {}, "damaged"),
    (b"\xd0\xcf\x11\xe0" + bytes(99), {}, "damaged, or not an xls"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), {}, "not a table"),
    ("Dear colleague\nThe data follow\n", {}, "not a table"),
    ("", {}, "empty"),
    (CLEAN.splitlines()[0], {}, "no complete rows"),
    (CLEAN, {"encoding": "klingon"}, "unknown encoding"),
]


@pytest.mark.parametrize(("content", "options", "message"), REFUSED, ids=range(len(REFUSED)))
def test_refusals(content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


def test_dropped_rows_are_reported():
    study = read(CLEAN + "case,1,\n,2,3\n", drop_missing=True)
    assert rows_of(study) == ROWS and study.dropped_rows == (10, 11)
    assert "Dropped 2 rows" in repr(study)


def test_a_simple_sample():
    assert read(FRAME.drop(columns="rank").to_csv(), simple=True).cases.design == rss.Design([4])


def test_size_limits(monkeypatch):
    monkeypatch.setattr("rsslib._files.table.reader.MAX_ROWS", 8)
    assert rows_of(read(CLEAN)) == ROWS
    with pytest.raises(ValueError, match="limit of 8"):
        read(CLEAN + "case,1,1\n")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sheet.xml", bytes(detection.MAX_UNPACKED_BYTES + 1))
    with pytest.raises(ValueError, match="unpacks to more"):
        read(buffer.getvalue())


def test_the_command_takes_every_option(command):
    path = rss.datasets.example_study()
    options = {
        "confidence_level": 0.9,
        "direction": "lower",
        "ties": "one",
        "reference": "cases",
        "scale": "published",
    }
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    code, output, _ = command("auc", path, "--json", "--null=0.33", "--alternative=less", *flags)
    study, printed = rss.read_study(path), json.loads(output)
    result = rss.auc(controls=study.controls, cases=study.cases, **options)
    assert code == 0
    assert (printed["low"], printed["high"]) == result.confidence_interval
    assert (printed["estimate"], printed["standard_error"]) == (
        result.estimate,
        result.standard_error,
    )
    assert printed["pvalue"] == result.test(0.33, "less").pvalue
    assert "per rank 16, 16, 16" in command("auc", path, "--method", "wald")[1]


def test_the_command_on_degenerate_and_bad_files(command, tmp_path):
    (tmp_path / "apart.csv").write_text(with_values(*"12345678"))
    printed = json.loads(command("auc", "apart.csv", "--method=el", "--json")[1])
    assert (printed["estimate"], printed["low"], printed["pvalue"]) == (1, None, None)
    assert "small-sample" in printed["warnings"][0]
    for arguments in (
        ["absent.csv"],
        ["."],
        ["apart.csv", "--confidence-level=95"],
        ["apart.csv", "--x"],
    ):
        code, output, error = command("auc", *arguments)
        assert code == 2 and not output and 1 <= len(error.splitlines()) <= 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("label", ["TÉMOIN", "✓", "病気", "złośliwy", "больной"])
def test_unicode_needs_no_option(encoding, label):
    content = CLEAN.replace("value", "ΔCt").replace("case", label).replace(".5\n", ".5 \n")
    study = read(content.encode(encoding), value_column="ΔCt", case_label=label)
    assert rows_of(study) == ROWS and not study.notes


@pytest.mark.parametrize("label", ["Sí", "bösartig", "œdème", "€"])
def test_cp1252_needs_no_option_and_is_named(label):
    study = read(CLEAN.replace("case", label).encode("cp1252"), case_label=label)
    assert rows_of(study) == ROWS and "read as cp1252" in study.notes[0]


@pytest.mark.parametrize(
    ("label", "page"),
    [("病気", "cp932"), ("対照", "cp932"), ("złośliwy", "cp1250"), ("ağır", "cp1254")],
)
def test_other_code_pages_are_refused_with_the_option(label, page):
    content = CLEAN.replace("case", label).encode(page)
    for options in ({}, {"case_label": label}, {"value_column": label}):
        with pytest.raises(ValueError, match="encoding="):
            read(content, **options)
    assert rows_of(read(content, case_label=label, encoding=page)) == ROWS
