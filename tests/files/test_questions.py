"""A doubt that could change the answer stops the analysis, and ordinary files raise none."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import rsslib as rss

from ..benchmarks.questions import KINDS, is_asked, ordinary_file
from .making import FRAME, TABLE, asked, notes, read, simple, text, workbook

EXAMPLE = pd.read_csv(rss.datasets.example_study())
IS_CASE = EXAMPLE["group"] == "case"
CODED = EXAMPLE.assign(value=EXAMPLE["value"].mask(IS_CASE & (IS_CASE.cumsum() <= 6), -99))


@pytest.mark.parametrize(
    ("table", "doubt", "as_it_stands"),
    [
        (CODED, "is -99 in 6 rows", 0.642),
        (EXAMPLE[~IS_CASE | (EXAMPLE["rank"] < 3)], "different set sizes", 0.624),
        (pd.concat([EXAMPLE.assign(id=EXAMPLE.index)] * 3), "ids in 'id' repeat", 0.713),
    ],
)
def test_the_example_with_one_change(command, table, doubt, as_it_stands):
    table.to_csv("s.csv", index=False)
    for line in (["auc"], ["roc"], ["plan", "--measurements=40", "--pilot"]):
        code, output, question = command(*line, "s.csv")
        assert (code, output) == (2, "") and re.search(f"{doubt}.*rows", question)
    found = json.loads(command("auc", "s.csv", "--as-is", "--json")[1])
    assert found["estimate"] == pytest.approx(as_it_stands, abs=5e-4)
    assert re.search(f"Taken as it stands: .*{doubt}", found["warnings"][0])


def test_combining_the_repeats_gives_the_first_interval():
    thrice = pd.concat([EXAMPLE.assign(id=EXAMPLE.index)] * 3)
    combined = read(thrice, **asked(thrice, "repeat")[0]).auc()
    assert combined.confidence_interval == read(EXAMPLE).auc().confidence_interval


def test_one_refusal_has_the_options_that_are_missing_and_the_doubts():
    table = CODED.rename(columns={"value": "BMI"})
    answers = asked(table, "(?s)no column is named 'value'.*'BMI' is -99")
    assert len(answers) == 3 and all(read(table, **each).marker == "BMI" for each in answers)


def test_each_doubt_is_named_and_recorded():
    content = text(value=[-99, 999, *range(6)], n=2)
    answers = asked(content, "(?s)is -99.*is 999.*'n' may say", simple=True)
    assert answers.count({"as_is": True}) == 1 and {"count_column": "n"} in answers
    assert notes(simple(content, as_is=True)).count("Taken as it stands") == 3


def test_what_was_stated_is_not_asked_again():
    content, stated = text(value=[-99, 999, *range(6)]), {"missing": -99, "drop_missing": True}
    second = asked(content, "^(?!.*-99).*is 999", simple=True, **stated)[0]
    assert simple(content, **stated | second).dropped_rows == (2, 3)
    assert "mostly on one group" in notes(read(CODED, **stated))


@pytest.mark.parametrize(
    "column", [["-99", "<1", *"234567"], [f"{n} ng/mL" for n in (-99, *range(1, 8))]]
)
def test_a_code_is_settled_beside_a_limit_or_with_a_unit(column):
    missing, below, *_ = asked(text(value=column), "is -99", simple=True)
    assert simple(text(value=column), **missing).dropped_rows == (2,)
    assert "No value" not in notes(simple(text(value=column), **below))


@pytest.mark.parametrize("word", ["1+", "1-5", "1 mild"])
def test_a_code_for_a_missing_value_spares_a_level_that_starts_with_it(word):
    study = simple(
        text(value=["0", word, "2+", "1"] * 2), levels=[0, word, "2+"], missing=1, drop_missing=True
    )
    assert study.dropped_rows == (5, 9)


def test_hidden_rows_that_are_left_out_anyway_raise_no_doubt():
    def hide(sheet):
        sheet.row_dimensions[10].hidden = True

    content = workbook(hide, data=[*TABLE, ["benign", 3]])
    assert len(simple(content, control_label="control", case_label="case").cases) == 4
    asked(
        content,
        "hides.*row 10",
        simple=True,
        control_label="control",
        case_label=["case", "benign"],
    )


def test_groups_that_may_or_may_not_be_one():
    table = FRAME.assign(group=["AA", "Aa"] * 2 + ["BB"] * 4)
    asked(table, "groups 'AA' and 'Aa'", simple=True, control_label="AA", case_label="BB")


def test_a_direction_that_has_lost_its_sheet_is_followed():
    study = simple(text(direction="lower"))
    assert study.auc().estimate == 2 / 16 and "lower values" in notes(study)
    assert study.auc(direction="higher").estimate == 14 / 16
    assert simple(text(direction="lower").replace("value", "GFR"), value_column="GFR").direction


@pytest.mark.parametrize("kind", KINDS)
def test_ordinary_files_are_seldom_asked(kind):
    rng = np.random.default_rng(0)
    assert sum(is_asked(*ordinary_file(kind, rng)) for _ in range(40)) <= 1
