"""Whatever text is read as a number is the number that a person would read."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rsslib as rss
from rsslib._files import cells

WIDE = str.maketrans("0123456789.", "０１２３４５６７８９．")
# Each leaves the number's meaning as it is.
HARMLESS = ["{}", " {} ", "{}*", "*{}", "{} H", "{}\u00a0", "+{}", "{} (L)"]
# Each may change it, or at least leaves it in doubt.
ENDINGS = [*"⁰¹²³⁴₁₂½¼①⑩⒈", "ᵉ5", "⁻³", "^4", ":160", "/2", " to 9", "-9", " 000 0", "×10⁴", "㎡"]
numbers = st.builds(
    lambda n, places: f"{n / 10**places:.{places}f}", st.integers(1, 999), st.integers(0, 2)
)


def read(cell):
    table = pd.DataFrame({"group": [0, 0, 1, 1], "value": ["0.5", "1.5", "2.5", cell]})
    return rss.read_study(table, simple=True, as_is=True).cases.values[-1]


@pytest.mark.filterwarnings("ignore::rsslib.ReadingWarning")
@settings(derandomize=True, deadline=None, max_examples=60)
@given(numbers, st.sampled_from(HARMLESS), st.booleans())
def test_a_number_is_read_as_itself(number, form, is_wide):
    assert read(form.format(number.translate(WIDE) if is_wide else number)) == float(number)


@pytest.mark.filterwarnings("ignore::rsslib.ReadingWarning")
@settings(derandomize=True, deadline=None, max_examples=300)
@given(numbers, st.sampled_from(ENDINGS) | st.characters(categories=["No", "Lm", "Sk", "So"]))
def test_no_ending_makes_another_number(number, ending):
    assert not isinstance(cells.code(number + ending), float)
    try:
        assert read(number + ending) == float(number) and ending not in ENDINGS
    except ValueError as refusal:
        assert "row 3" in str(refusal)


def test_labels_and_headers():
    assert cells.key("10⁴") != cells.key("104")
    assert cells.key("BMI, kg/m²") == cells.key("bmi, kg/m2")


def test_units_in_either_case_and_in_other_columns():
    table = pd.DataFrame({"group": [0, 1] * 8, "value": ["3.2 L", "3.5 l", "4 L", "5 l"] * 4})
    table["weight"] = [f"{60 + n}.5 kg" for n in range(16)]
    assert not any(note.is_doubt for note in rss.read_study(table, simple=True).notes)
    table.loc[[0, 1], "value"] = None
    study = rss.read_study(table, stratify_by="weight", strata=2, covariates=["weight"])
    assert study.cases.sizes == (4, 4)
    assert study.adjusted_auc("weight", bands=2).levels.index[0].startswith("62.5 kg to")
