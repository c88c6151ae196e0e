"""Lesson 10's form without a browser. tests/browser/test_upload.py has the rest."""

import re
from datetime import datetime
from io import BytesIO

import pandas as pd
import pytest

import rsslib as rss
from rsslib.lessons.own_data import explore_upload

pytestmark = pytest.mark.slow
EXAMPLE = pd.read_csv(rss.datasets.example_study())


def send(form, name, content):
    file = {"name": name, "type": "", "size": len(content), "last_modified": datetime(2020, 1, 1)}
    form.controls["upload"].value = (file | {"content": memoryview(content)},)


def test_a_new_file_forgets_the_last_ones_columns_and_labels():
    form = explore_upload()
    assert "not your data" in form._details.value
    send(form, "a.csv", EXAMPLE.to_csv().encode())
    form.controls["case_label"].value = "control"
    assert "0.287" in form._details.value and "below 0.5" in form._details.value
    assert "“Disease means: lower values”" in form._details.value
    send(form, "b.csv", EXAMPLE.rename(columns={"value": "BMI"}).to_csv().encode())
    assert "choose “Marker”" in str(form.error) and not form._details.value
    form.controls["value_column"].value = "BMI"
    assert "0.713" in form._details.value


def test_a_new_file_starts_afresh():
    form = explore_upload()
    fresh = {name: control.value for name, control in form.controls.items() if name != "upload"}
    send(form, "egfr.csv", EXAMPLE.assign(value=-EXAMPLE["value"]).to_csv().encode())
    answers = {"direction": "lower", "second_direction": "lower", "sets": "separate"}
    answers |= {"method": "wald", "drop_missing": True, "figures": "svg", "more": "ties='one'"}
    for name, value in answers.items():
        form.controls[name].value = value
    assert "lower means disease" in form._details.value
    send(form, "psa.csv", EXAMPLE.to_csv().encode())
    assert {name: form.controls[name].value for name in fresh} == fresh
    assert "0.713" in form._details.value and "higher means disease" in form._details.value


def test_another_sheet_starts_afresh_too():
    form, book = explore_upload(), BytesIO()
    with pd.ExcelWriter(book) as writer:
        for sheet in ("eGFR", "PSA"):
            EXAMPLE.to_excel(writer, sheet_name=sheet, index=False)
    send(form, "both.xlsx", book.getvalue())
    form.controls["sheet"].value, form.controls["direction"].value = "eGFR", "lower"
    assert "0.287" in form._details.value
    form.controls["sheet"].value = "PSA"
    assert "0.713" in form._details.value


@pytest.mark.parametrize(
    ("groups", "named"),
    [
        (["a", "b"], "which are the cases with the menu “Cases' label”"),
        (["a", "b", "c"], "with the menu “Controls' label” and the menu “Cases' label”"),
    ],
)
def test_a_refusal_names_the_controls(groups, named):
    form, table = explore_upload(), EXAMPLE.assign(group=groups * (len(EXAMPLE) // len(groups)))
    send(form, "a.csv", table.to_csv().encode())
    assert named in str(form.error) and "_label" not in str(form.error)


def test_other_options_are_data_and_reach_the_report():
    form, table = explore_upload(), EXAMPLE.copy()
    table.loc[0, "value"] = -99
    send(form, "jobs.yaml", table.to_csv().encode())
    for typed in ("missing=len('a')", "1", "a=1); f(", "**{}", "file='x'", "levels={1}"):
        form.controls["more"].value = typed
        assert isinstance(form.error, ValueError), typed
    form.controls["more"].value = "missing=-99"
    assert "the box “Drop incomplete rows”" in str(form.error)
    assert "drop_missing" not in str(form.error)
    form.controls["more"].value = "missing=-99, drop_missing=True, ranker='age: #1'"
    assert "47 measured" in form._details.value
    assert re.search("48 cases and 47 controls.*ranked by age: #1", form._page().decode(), re.S)


def test_a_first_file_is_told_how_to_set_the_form():
    form, names = explore_upload(), {"group": "Histology", "value": "PSA"}
    table = EXAMPLE[list(names)].replace({"control": "benign", "case": "cancer"})
    send(form, "a.csv", table.rename(columns=names).to_csv(index=False).encode())
    steps = "set “Marker” to 'PSA', tick “Simple random sample”, set “Cases' label” to 'cancer'."
    assert str(form.error).endswith(steps)
    for name, value in (("group_column", "Histology"), ("value_column", "PSA"), ("simple", True)):
        form.controls[name].value = value
    assert str(form.error).endswith("do this:\n  set “Cases' label” to 'cancer'.")


def test_a_second_marker_that_points_backwards_gets_a_question():
    form = explore_upload()
    send(form, "a.csv", EXAMPLE.assign(hdl=-EXAMPLE["value"]).to_csv().encode())
    form.controls["second"].value = "hdl"
    assert "set “Second's direction” to 'lower values'" in str(form.error)
    form.controls["second_direction"].value = "lower"
    assert not form.error
    form.controls["second"].value = ""
    form.controls["more"].value = 'markers=["value", "hdl"]'
    assert 'add directions=["higher", "lower"] under “Other options”' in str(form.error)


def test_a_doubt_is_asked_about_in_the_forms_own_words():
    form, table = (
        explore_upload(),
        EXAMPLE.assign(value=EXAMPLE["value"].mask(EXAMPLE.index < 2, -99)),
    )
    send(form, "a.csv", table.to_csv().encode())
    assert 'add missing="-99" under “Other options”, tick “Drop incomplete' in str(form.error)
    assert "tick “Take the file as it stands”" in str(form.error) and not form._details.value
    form.controls["as_is"].value = True
    assert not form.error and "Taken as it stands" in form._details.value


def test_the_preview_notices_a_covariate_that_is_not_there():
    form = explore_upload()
    form.controls["more"].value = 'by="site"'
    assert "no column is named 'site'" in str(form.error)


def test_an_encoding_fills_the_menus():
    form = explore_upload()
    send(
        form, "a.csv", EXAMPLE.replace({"case": "病気", "control": "対照"}).to_csv().encode("cp932")
    )
    assert 'encoding="cp932" (under “Other options”)' in str(form.error)
    form.controls["more"].value = 'encoding="cp932"'
    form.controls["case_label"].value = "病気"
    assert "0.713" in form._details.value
