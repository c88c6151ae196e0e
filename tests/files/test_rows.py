"""Rows that are not one person each, and the shapes of a file."""

import json
import re
import statistics
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rsslib as rss
from rsslib._files.study.repeats import MAX_COUNTED

from .making import CASES, CONTROLS, FRAME, asked, notes, opened, read, simple, text, values

PLAIN, NAMED = text(), text(id=list("abcdefgh"))
WIDE = pd.DataFrame({"Well": CONTROLS, "Ill": CASES}).to_csv(index=False, lineterminator="\n")
BY_GROUP = {"controls_column": "well", "cases_column": "ill"}
FIRST = "id,group,value\n" + "".join(f"P{i},{g},{v}\n" for i, g, v in FRAME.itertuples())


def under_header(content, line):
    return content.replace("\n", f"\n{line}\n", 1)


@pytest.mark.parametrize(
    ("content", "message", "dropped"),
    [
        (under_header(PLAIN, ",mg/L"), "ow 2 looks like a row of units", (2,)),
        (FIRST + "Total,,29.7\n", r"ow 10 looks like a row of totals", (10,)),
        (FIRST + "\nMittelwert:,,3.7\nSD,,1.7\n", "ow 11 looks like a row of totals", (11, 12)),
    ],
)
def test_units_and_totals_are_named_and_can_be_dropped(content, message, dropped):
    with pytest.raises(ValueError, match=f"{message}.*drop_missing=True"):
        simple(content)
    study = simple(content, drop_missing=True)
    assert values(study) == (CONTROLS, CASES) and study.dropped_rows == dropped
    assert re.search(message, notes(study))


REFUSED = [
    (under_header(PLAIN, "text,mg/L"), {}, "row 2 looks like a row of units.*delete it$"),
    (under_header(WIDE, "mg/L,mg/L"), BY_GROUP, "row 2 looks like a row of units"),
    (PLAIN + "Total,29.7\n", {}, "row 10 looks like a row of totals"),
    (WIDE.replace("Ill", "Ill,") + "2.7,4.7,Mean\n", BY_GROUP, "row 6 looks like a row of totals"),
    (PLAIN + PLAIN, {}, "row 10 repeats the header"),
    (WIDE + WIDE, BY_GROUP, "row 6 repeats the header"),
    (
        PLAIN + PLAIN.replace("value", "CRP"),
        {"control_label": "control", "case_label": "case"},
        "row 10 repeats the header",
    ),
    (WIDE.replace("2.2", ""), BY_GROUP, "missing in row 3.*drop such cells"),
    (WIDE, {}, "If each group has a column, give controls_column"),
    ("group,r1,r2\ncase,1,2\n", {}, r'rank_columns=\["r1", "r2"\]'),
    ("group,Rep 1,Rep 2\ncase,1,2\n", {}, "add one with their mean"),
    (text(n=[1.5] * 8), {"count_column": "n"}, "row 2 has the count '1.5'"),
    (text(n=[-1] * 8), {"count_column": "n"}, "row 2 has the count '-1'"),
    (text(n=MAX_COUNTED // 8 + 1), {"count_column": "n"}, f"limit of {MAX_COUNTED:,}"),
    (text(n=1e300), {"count_column": "n"}, f"limit of {MAX_COUNTED:,}"),
    (text(id=[*"abcd"] * 2), {"repeats": "mean"}, "rows 2 and 6, which differ in their group"),
    (WIDE, {"controls_column": "well"}, "give both controls_column and cases_column"),
    (WIDE, BY_GROUP | {"repeats": "mean"}, "repeats does not go with controls_column"),
]


@pytest.mark.parametrize(("content", "options", "message"), REFUSED, ids=range(len(REFUSED)))
def test_refused(content, options, message):
    with pytest.raises(ValueError, match=message):
        simple(content, **options)


RATINGS = "rating,Well,Ill\n1,33,3\n2,6,2\n3,6,2\n4,11,11\n5,2,33\n"
DOUBTED = [
    (FIRST + "Mean,control,2.7\nMean,case,4.7\n", {}, "rows 10, 11. named like a total.*'Mean'"),
    (under_header(FIRST.replace("id", "Tube"), "Average,case,4.7"), {}, "named like.*'Average'"),
    (WIDE + "\n2.7,4.7\n1.3,1.7\n", BY_GROUP, "empty row stands above rows 7, 8"),
    (WIDE + "10.7,\n", BY_GROUP, "10.7 in 'Well', row 6, is the sum"),
    (WIDE + "2.675,\n1.3,\n", BY_GROUP, "2.675 in 'Well', row 6, is the mean"),
    ("Well,Ill\n" + "".join(f"{n}.01,{n}.03\n" for n in (1, 2, 4, 9, 4)), BY_GROUP, "rounded mean"),
    (RATINGS, BY_GROUP, "count the people with each 'rating'"),
    (text(Frequency=[3, 1] * 4), {}, "'Frequency' may say how many.*rows 2, 4"),
    (text(value=[1, 2, 3, 4, 2, 3, 4, 5], seen=7), {}, "table of counts.*'seen'"),
    (text(Mouse=[*"aabcdeff"]), {}, "ids in 'Mouse' repeat, in 4 rows"),
    (text(id=[101, 107, 112, 130] * 2), {}, "Both groups have the same ids in 'id', in 8 rows"),
    (text(Analyte=["CRP", "IL-6"] * 4), {}, "differ in 'Analyte'.*several markers"),
    (text(unit=["mg/L"] * 7 + ["mg/dL"]), {}, "'mg/L', 'mg/dL'.*convert"),
    (text(Exclude=[""] * 7 + ["x"]), {}, "differ in 'Exclude'.*row 9"),
    ("case,7.5\n" + PLAIN, {}, "seems to be data in row 1"),
    (
        PLAIN.replace("group,value", "case,450"),
        {"group_column": "case", "value_column": 450},
        "Row 1.*taken for the header",
    ),
]


@pytest.mark.parametrize(("content", "options", "message"), DOUBTED, ids=range(len(DOUBTED)))
def test_a_likely_misreading_is_asked_about_or_recorded(content, options, message):
    for answer in asked(content, message, simple=True, **options):
        assert len(simple(content, **options | answer).cases) > 1
    with warnings.catch_warnings(record=True, action="always") as caught:
        study = rss.read_study(opened(content), simple=True, as_is=True, **options)
    assert any(re.search(message, str(warning.message)) for warning in caught)
    assert re.search(f"Taken as it stands: .*{message}", " ".join(n.in_full for n in study.notes))


@pytest.mark.parametrize(
    "columns",
    [
        {"n": range(1, 9)},
        {"id": [1, 2, 3, 4] * 2},
        {"sample": ["serum", "plasma"] * 4},
        {"unit": ["mg/L"] + [""] * 7},
        {"unit": range(8)},
        {"analyte": "Total protein"},
        {"name": ["Max", "Min", "Sumi", "Meany", "N", "SD", "Al", "Bo"]},
        {"direction": "north"},
        {"T": 2, "N": [0, 2] * 4, "M": 0},
    ],
)
def test_harmless_columns_raise_no_doubt(columns):
    assert simple(text(**columns)).notes == ()


@given(st.lists(st.integers(0, 4), min_size=6, max_size=6))
def test_counts_equal_repeated_rows(counts):
    counts = [2, *counts, 2]
    study = simple(text(k=counts), count_column="k")
    assert values(study) == values(simple(FRAME.loc[FRAME.index.repeat(counts)]))
    assert f"8 rows stand for {sum(counts)} measurements" in notes(study)


@pytest.mark.parametrize("rule", ["mean", "median"])
def test_repeats_equal_a_table_combined_by_hand(rule):
    rng = np.random.default_rng(0)
    person = rng.permutation(np.repeat(range(8), [1, 2, 3, 4] * 2))
    table = pd.DataFrame({"id": person, "group": person // 4, "value": rng.integers(20, 60, 20)})
    by_hand = table.groupby("id", sort=False).agg({"group": "first", "value": rule})
    study = simple(table, repeats=rule)
    assert sum(values(study), []) == pytest.approx(sum(values(simple(by_hand)), []))
    assert f"20 rows into 8 people, by the {rule} of the 1 to 4 rows" in notes(study)


def test_counts_with_a_thousands_mark_fill_their_ranks():
    study = read(text(rank=[1, 2] * 4, k="1,250"), count_column="k", decimal=".")
    assert study.cases.design.counts == (2500, 2500)


def test_equal_means_tie():
    assert statistics.fmean([0.1, 0.2]) != 0.15
    content = text(id=[*"aabcdefg"], value=[0.1, 0.2, 1, 2, 0.15, 3, 4, 5])
    controls, cases = values(simple(content, repeats="mean"))
    assert controls[0] == cases[0]


def test_columns_may_differ_in_length():
    assert values(read(WIDE + ",7\nNA,8\n", **BY_GROUP)) == (CONTROLS, [*CASES, 7, 8])
    content = "group,a,b\ncontrol,1,2\ncontrol,3,\ncase,4,5\ncase,,6\n"
    with pytest.raises(ValueError, match="missing in row 4"):
        read(content.replace("4,5\ncase,,", ",5\ncase,4,"), rank_columns=["a", "b"])
    study = read(content, rank_columns=["a", "b"])
    assert values(study) == ([1, 3, 2], [4, 5, 6])
    assert (study.controls.ranks.tolist(), study.cases.ranks.tolist()) == ([1, 1, 2], [1, 2, 2])


def test_a_column_per_group_may_have_a_code_for_a_missing_value():
    study = read(WIDE.replace("2.2", "-99"), missing=-99, drop_missing=True, **BY_GROUP)
    assert study.dropped_rows == (3,)


def test_markers_stay_paired():
    content = text(value=[None, *range(7)], other=[*range(7), None])
    first, second = rss.read_markers(
        opened(content), ["value", "other"], simple=True, drop_missing=True
    ).values()
    assert values(first) == ([0, 1, 2], [3, 4, 5]) and values(second) == ([1, 2, 3], [4, 5, 6])
    assert first.dropped_rows == second.dropped_rows == (2, 9)


def test_every_row_is_accounted_for_in_the_output_and_the_json(command):
    rows = "control,1.3,a\ncase,<1,i\ncase,,j\nbenign,3,k\nbenign,4,l\n"
    Path("s.csv").write_text(f"Run 7\nMay\n{NAMED}{rows}")
    options = "--simple --drop-missing --repeats median --control-label control --case-label case"
    found = json.loads(command("auc", "s.csv", *options.split(), "--json")[1])
    printed = " ".join(command("auc", "s.csv", *options.split())[1].split())
    assert (found["controls"], found["cases"]) == ([4], [5])
    for said in (
        "Skipped 2 rows above the header",
        "Left out 2 rows of other groups",
        "Dropped 1 row",
        "Took 1 value",
        "Combined 10 rows into 9 people",
    ):
        assert said in printed and said in " ".join(found["warnings"])


@pytest.mark.slow
def test_advice_is_spelt_for_where_the_user_is(command):
    ranked = {"rank": [1, 2] * 4}
    more = "control,8,1\ncontrol,9,2\n"  # so that no rank is left with one measurement
    Path("gap.csv").write_text(text(value=[None, *range(7)], **ranked) + more)
    Path("code.csv").write_text(text(value=[-99, *range(7)], **ranked))
    with pytest.raises(ValueError, match=r"with drop_missing=True\.\n.*\n  drop_missing=True$"):
        rss.read_study("gap.csv")
    with pytest.raises(ValueError, match='missing="-99", drop_missing=True'):
        rss.read_study("code.csv")
    advice, _, pasted = command("auc", "gap.csv")[2].splitlines()
    assert (
        advice.endswith("with --drop-missing.") and pasted == "  rsslib auc gap.csv --drop-missing"
    )
    assert "  rsslib auc code.csv --missing=-99 --drop-missing" in command("auc", "code.csv")[2]
    Path("jobs.yaml").write_text("jobs: [{template: analysis, files: [gap.csv, code.csv]}]")
    command("batch", "jobs.yaml", "-o", "out", "--jobs=1")
    summary = pd.read_csv("out/summary.csv").to_string()
    assert "such rows with drop_missing: true" in summary
    assert 'missing: "-99", drop_missing: true' in summary
