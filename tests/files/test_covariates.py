"""Reading a covariate, which never changes how the rest of a file is read."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import rsslib as rss

from .making import asked, simple

TABLE = pd.DataFrame({"group": [0, 1] * 24, "value": np.arange(48) % 17 + 0.5})


def subgroups(column, table=TABLE, **options):
    study = rss.read_study(table.assign(sex=column), simple=True, covariates="SEX", **options)
    return study.subgroups("Sex")


def sizes(found):
    frame = found.to_frame()
    return list((frame["controls"] + frame["cases"]).items())


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["f ", "F", "F", "M"], [("F", 36), ("M", 12)]),
        (["site 10", "site 2", "Site  2", "site 2"], [("site 2", 36), ("site 10", 12)]),
        ([10, "2", 2.0, "2.00"], [("2", 36), ("10", 12)]),
        ([True, False, False, False], [("False", 36), ("True", 12)]),
        (["M", "NA", "", "-99"], [("M", 12)]),
    ],
)
def test_labels(cells, expected):
    assert sizes(subgroups(pd.Series(cells * 12, dtype=object), missing=-99)) == expected


def test_ordered_words_keep_their_order():
    column = pd.Categorical(["low", "high", "mid"] * 16, ["low", "mid", "high"], ordered=True)
    assert subgroups(column).to_frame().index.tolist() == ["low", "mid", "high"]


def test_a_row_counts_for_its_people_and_a_person_for_their_rows():
    column = ["F"] * 24 + ["M"] * 24
    assert sizes(subgroups(column, TABLE.assign(n=3), count_column="n")) == [("F", 72), ("M", 72)]
    twice = pd.concat([TABLE.assign(id=range(48))] * 2, ignore_index=True)
    assert sizes(subgroups(column + [""] * 48, twice, repeats="mean")) == [("F", 24), ("M", 24)]
    with pytest.raises(ValueError, match="differ in their covariate 'SEX'"):
        subgroups(column + column[::-1], twice, repeats="mean")


def test_dropped_rows_take_their_covariates_with_them():
    table = TABLE.assign(value=TABLE["value"].mask(TABLE.index < 4))
    assert sizes(subgroups(["F"] * 24 + ["M"] * 24, table, drop_missing=True))[0] == ("F", 20)


def test_ages_may_have_a_decimal_comma_a_limit_or_a_code():
    ages = [f"{20 + n},5" for n in range(45)] + [">89", ">89", "-99"]
    text = TABLE.assign(age=ages).to_csv(sep=";", decimal=",", index=False).encode()
    blank, _ = asked(text, "'age' is -99 in 1 row", simple=True, covariates=["age"])
    study = simple(text, covariates=["age"], **blank)
    assert study.adjusted_auc("age", bands=2).levels.index[-1].endswith("to >89")


def test_a_covariate_may_be_the_column_that_is_stratified_by():
    table = TABLE.assign(age=np.arange(48) // 24, value=TABLE["value"].mask(TABLE.index % 12 < 2))
    study = rss.read_study(table, stratify_by="age", strata=2, covariates=["age"])
    assert sizes(study.subgroups("age")) == [("0", 20), ("1", 20)]


def test_a_missing_column_and_a_shape_with_no_row_per_person_are_refused():
    with pytest.raises(ValueError, match="no column is named 'sex'; the header has 'group'"):
        rss.read_markers(TABLE, ["value"], simple=True, covariates=["sex"])
    wide = pd.DataFrame({"a": [1, 2], "b": [3, 4], "sex": ["F", "M"]})
    with pytest.raises(ValueError, match="a row of this file holds several people"):
        rss.read_study(wide, controls_column="a", cases_column="b", covariates=["sex"])


def as_csv(column):
    return TABLE.assign(sex=column).to_csv(index=False)


@pytest.mark.parametrize(
    "cells",
    [
        ["AA", "Aa", "aa"],
        ["AABB", "AaBb"],
        ["DCe", "Dce"],
        ["250.1", "250.10"],
        ["007", "7"],
        ["EU", "NA"],
    ],
)
def test_short_codes_are_in_doubt_and_stand_as_they_were_written(cells):
    content = as_csv(cells * (48 // len(cells)))
    assert asked(content, "'sex'.* rows", simple=True, covariates="sex")[-1] == {"as_is": True}
    found = simple(content, covariates="sex", as_is=True).subgroups("sex")
    assert dict(sizes(found)) == dict.fromkeys(cells, 48 // len(cells))


@pytest.mark.parametrize(
    ("cells", "labels"),
    [
        (["Female", "female ", "FEMALE", "Female"], ["Female"]),
        (["No", "no", "No", "NA"], ["No"]),
        (["ICU", "icu", "ICU", "ward"], ["ICU", "ward"]),
        (["60+", "<40", "40-49", "50-59"], ["<40", "40-49", "50-59", "60+"]),
        (["under 18", "50", "90+ years", "over 95"], ["under 18", "50", "90+ years", "over 95"]),
        (["<5", "<10", "15", ">20"], ["<5", "<10", "15", ">20"]),
        (["109e2", "10900", "1.10", "007"], ["1.10", "007", "10900", "109e2"]),
    ],
)
def test_other_labels_need_no_question(cells, labels):
    found = simple(as_csv(cells * 12), covariates="sex").subgroups("sex")
    assert sorted(dict(sizes(found))) == sorted(labels)
    assert "e" in cells[0] or list(dict(sizes(found))) == labels


def test_two_codes_with_one_label_are_in_doubt(tmp_path):
    labels = {"sex": {1: "other", 2: "other", 3: "male"}}
    path = tmp_path / "s.sav"
    pyreadstat.write_sav(TABLE.assign(sex=[1, 2, 3] * 16), path, variable_value_labels=labels)
    asked(path, "may or may not be one", simple=True, covariates="sex")
    found = simple(path, covariates="sex", as_is=True).subgroups("sex")
    assert sizes(found) == [("other (1)", 16), ("other (2)", 16), ("male", 16)]


DAYS = pd.to_timedelta(np.random.default_rng(0).permutation(365)[:48], "D")
DATES = pd.Timestamp("2023-06-01") + DAYS
FORMS = ["%Y-%m-%d", "%Y-%m-%dT09:30", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y/%m/%d", "%d-%b-%Y"]
FORMS += ["%d%b%Y", "%d/%m/%y", "%m/%d/%y", "%d.%m.%y %H:%M", "%d-%b-%y"]
FORMS += ["%d %B %Y", "%b %d, %Y"]


@pytest.mark.parametrize(
    "column",
    [DAYS, DATES, DATES.date, DATES.tz_localize("UTC"), *map(DATES.strftime, FORMS)],
    ids=["lengths", "times", "dates", "zoned", *FORMS],
)
def test_dates_give_what_their_day_numbers_give(column):
    found, expected = (
        simple(TABLE.assign(day=each), covariates="day").adjusted_auc("day")
        for each in (column, DAYS.days)
    )
    assert found.method == "smooth" and found.estimate == expected.estimate


@pytest.mark.parametrize("form", ["%d/%m/%y", "%Y-%m", "%b-%Y"])
def test_dates_of_birth_keep_their_order(form):
    born = pd.Timestamp("1935-01-01") + 70 * DAYS
    found, expected = (
        simple(TABLE.assign(born=each), covariates="born").adjusted_auc("born").estimate
        for each in (born.strftime(form), DAYS.days)
    )
    assert found == expected


def test_a_column_that_is_named_as_a_covariate_is_not_taken_for_units():
    assert not simple(TABLE.assign(unit=["ICU"] * 20 + ["ward"] * 28), covariates="unit").notes


def test_dates_that_do_not_show_the_day_are_refused():
    dates = [f"{1 + n % 12:02}/{1 + n // 12:02}/2024" for n in range(48)]
    with pytest.raises(ValueError, match="do not show which part is the day"):
        simple(TABLE.assign(day=dates), covariates="day").adjusted_auc("day")


def test_a_code_that_the_marker_shares_is_not_offered_as_missing():
    table = TABLE.assign(value=80 + TABLE.index, age=[*range(20, 44)] * 2).replace(
        {"age": {20: 99}}
    )
    assert asked(table, "empty those cells", simple=True, covariates="age") == [{"as_is": True}]


def test_subgroups_need_one_column_that_is_not_blank():
    study = simple(TABLE.assign(sex=None, site=1), covariates=["sex", "site"])
    with pytest.raises(ValueError, match="'sex' is blank for everyone"):
        study.subgroups("sex")
    with pytest.raises(ValueError, match="takes one column"):
        study.subgroups(["site", "sex"])
