"""Notes and warnings: text to a program, data to the library, and raised once."""

import copy
import json
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import rsslib as rss
from rsslib._text.notices import Kind, Notice

from .quiet import quiet_auc, quietly

LONE = rss.RankedSetSample([1, 2, 3, 4, 9], ranks=[1, 1, 1, 1, 2])
OTHER = rss.RankedSetSample([2, 5, 6, 7, 8, 10], ranks=[1, 1, 1, 2, 2, 2])


def raised_by(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call()
    return result, caught


@pytest.mark.parametrize("kind", Kind)
def test_a_notice_is_text_that_keeps_its_kind(kind):
    notice = Notice("Some words.", kind)
    assert notice == "Some words." and json.dumps(notice) == '"Some words."'
    for again in (pickle.loads(pickle.dumps(notice)), copy.deepcopy(notice), notice.about("A")):
        assert again.kind is kind and again.endswith(notice)


def test_a_files_notes_are_weighed_by_kind_and_not_by_their_words():
    frame = pd.DataFrame({"group": ["Dropped"] * 4 + ["case"] * 4 + ["other"], "value": range(9)})
    frame.loc[0, "value"] = np.nan
    options = {"case_label": "case", "control_label": "Dropped", "drop_missing": True}
    notes = rss.read_study(frame, simple=True, **options).notes
    assert {(note.kind, note.is_doubt) for note in notes} == {
        (Kind.READING, False),
        (Kind.DROPPED_ROWS, True),
    }


@pytest.mark.parametrize(
    "call",
    [
        lambda: rss.auc(controls=LONE, cases=OTHER),
        lambda: rss.auc(controls=[1, 2], cases=[3, 4], method="el"),
        lambda: rss.roc(controls=LONE, cases=OTHER),
        lambda: rss.quantile(LONE, 0.9),
        lambda: rss.mean(LONE),
    ],
)
def test_each_warning_is_raised_once_at_the_callers_line(call):
    result, caught = raised_by(call)
    assert [str(warning.message) for warning in caught] == list(result.warnings) != []
    assert [warning.category for warning in caught] == [w.kind.category for w in result.warnings]
    assert {warning.filename for warning in caught} == {__file__}


def test_the_library_raises_nothing_from_its_own_calls():
    with quietly():
        curve = rss.roc(controls=LONE, cases=OTHER)
    result, ax = quiet_auc(LONE, OTHER), Figure().subplots()
    assert raised_by(lambda: curve.at(4))[1] == []
    assert raised_by(lambda: rss.plots.roc(controls=LONE, cases=OTHER, band=True, ax=ax))[1] == []
    difference, caught = raised_by(lambda: rss.compare(result, result, paired=False))
    assert len(caught) == len(difference.warnings) == 1
