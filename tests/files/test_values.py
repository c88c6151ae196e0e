"""What a cell may hold besides a number."""

import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rsslib as rss

from .making import CASES, CONTROLS, FRAME, asked, notes, simple, text, values


def estimate(study):
    groups = study.controls.values, study.cases.values
    pairs = list(itertools.product(*groups))
    return sum((y > x) + (y == x) / 2 for x, y in pairs) / len(pairs)


@given(
    st.lists(st.integers(-3, 9), min_size=8, max_size=8),
    st.sampled_from([("<0", ">5"), ("< 0,0", "> 5,0"), ("≤-0.5", "≥5.5"), ("ND", "High")]),
)
def test_values_beyond_a_limit_tie(numbers, words):
    written = [words[0] if n < 0 else words[1] if n > 5 else n for n in numbers]
    options = {"below_limit": "nd", "above_limit": "HIGH"} if "ND" in words else {}
    study = simple(text(value=written), **options)
    assert estimate(study) == estimate(
        simple(text(value=[min(max(n, -1), 6) + 0.5 for n in numbers]))
    )
    if below := sum(n < 0 for n in numbers):
        assert f"Took {below} value" in notes(study)


@pytest.mark.parametrize(
    "first", [["<2", "<4", 3], ["<4", 1, 5], [">4", 5, 6], ["<4", ">3", 5], [">7", ">9", 8]]
)
def test_an_order_in_doubt_is_refused(first):
    with pytest.raises(ValueError, match="order is in doubt.*one (lower|upper) limit"):
        simple(text(value=[*first, 5, 5, 5, 5, 5]))


def test_two_limits_with_nothing_between_them_tie():
    controls, _ = values(simple(text(value=["<2", "<4", 4, 5, 6, 7, 8, 9])))
    assert controls[0] == controls[1] < controls[2]


@pytest.mark.parametrize(
    ("column", "options", "word"),
    [
        (["<4.0"] * 3 + [5, 6, 7, 8, 9], {}, "<4.0"),
        (["ND"] * 3 + [5, 6, 7, 8, 9], {"below_limit": "ND"}, "ND"),
        (["1+"] * 3 + ["0", "2+"] * 2 + ["0"], {"levels": [0, "1+", "2+"]}, "1+"),
    ],
)
def test_what_has_only_an_order_is_never_averaged(column, options, word):
    controls = simple(text(value=column), **options).controls
    assert rss.quantile(controls, 0.5).estimate == word
    with pytest.raises(ValueError, match="an order but no size"):
        rss.mean(controls)
    repeated = text(value=column, id=[1, 1, 1, 2, 3, 4, 5, 6])
    with pytest.raises(ValueError, match='cannot be averaged.*repeats="median"'):
        simple(repeated, repeats="mean", **options)
    assert values(simple(repeated, repeats="median", **options))[0][0] == controls.values[0]


@pytest.mark.parametrize(
    "mark", ["#NV", "#DIV/0!", "#WERT!", "#NAME?", "#¡VALOR!", "#Н/Д", "Err:502", ".a", ".Z", "._"]
)
def test_marks_of_a_missing_value(mark):
    content = text(value=[mark, *CONTROLS[1:], *CASES])
    with pytest.raises(ValueError, match="value is missing in row 2"):
        simple(content)
    assert values(simple(content, drop_missing=True)) == (CONTROLS[1:], CASES)


@pytest.mark.parametrize("code", [-99, -999, -9, 999, 9999, 99.9, -88, 777])
def test_a_code_is_noticed_and_can_be_declared(code):
    content = text(value=[code, *CONTROLS[1:], *CASES])
    limit = "below_limit" if code < 0 else "above_limit"
    assert asked(content, f"is {code} in 1 row", simple=True) == [
        {"missing": str(code), "drop_missing": True},
        {limit: str(code)},
        {"as_is": True},
    ]
    for spelling in (code, str(code), ["x", float(code)]):
        study = simple(content, missing=spelling, drop_missing=True)
        assert values(study) == (CONTROLS[1:], CASES) and study.dropped_rows == (2,)
    with pytest.raises(ValueError, match="missing in row 2"):
        simple(content, missing=code)


@pytest.mark.parametrize(
    "column",
    [[88, 99, 104, 77, 120, 95, 131, 140], [-1, 0, -1, 1, 2, 0, 2, 1], [9, 7, 8, 5, 9, 9, 6, 10]],
)
def test_a_measurement_is_not_taken_for_a_code(column):
    assert simple(text(value=column)).notes == ()


@pytest.mark.parametrize(
    ("cell", "advice"),
    [("n.d.", 'below_limit="n.d.".*missing="n.d."'), ("4.5 mg/L", "write just the numbers")],
)
def test_other_text_is_refused_with_advice(cell, advice):
    with pytest.raises(ValueError, match=f"row 2 has '{cell}'.*{advice}"):
        simple(text(value=[cell, *CONTROLS[1:], *CASES]), drop_missing=True)


def test_a_thousands_mark_is_counted():
    study = simple(text(value=["1,5", "1.250", "1250", *"34567"]))
    assert "in 1 value of 'value', so that '1.250' is 1250: row 3" in notes(study)


def test_levels():
    content = text(value=["0", "1+", "1+", "N/A", "2+", "0", "2+", "1+"])
    with pytest.raises(ValueError, match="ordered words.*levels"):
        simple(content, drop_missing=True)
    with pytest.raises(ValueError, match=r"row 6 has '2\+', which is not among levels"):
        simple(content, levels=[0, "1+"], drop_missing=True)
    assert values(simple(content, levels=["N/A", 0, "1+", "2+"])) == ([2, 3, 3, 1], [4, 2, 4, 3])


@pytest.mark.parametrize("no", ["false", "False", " NO ", "0", 0, False, None, ""])
def test_text_that_says_no(no):
    gap = FRAME.replace(1.1, math.nan)
    with pytest.raises(ValueError, match="value is missing"):
        simple(gap, drop_missing=no)
    with pytest.raises(ValueError, match="no column is named 'rank'"):
        rss.read_study(FRAME, simple=no)
    with pytest.raises(ValueError, match="ranker is missing"):
        candidates = gap.assign(id=range(8), ranker=gap["value"])
        rss.select(candidates, controls=[2], cases=[2], ranker_trend="rises", drop_missing=no)


def test_text_that_says_yes_or_neither():
    gap = FRAME.replace(1.1, math.nan)
    assert rss.read_study(gap, simple="True", drop_missing="yes").dropped_rows == (0,)
    for neither in ("maybe", 2, ["false"]):
        with pytest.raises(ValueError, match="drop_missing must be true or false"):
            simple(gap, drop_missing=neither)
