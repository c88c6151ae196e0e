"""What is said of studies with ties, limits, lone measurements, long numbers and awkward names."""

import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import rsslib as rss
from rsslib import reports


@pytest.fixture
def frame():
    return pd.read_csv(rss.datasets.example_study())


def groups(frame, **reading):
    study = rss.read_study(frame, **reading)
    return {"controls": study.controls, "cases": study.cases}


def limited(frame, limit=28):
    return frame.assign(value=[x if x >= limit else f"<{limit}" for x in frame["value"]])


def said(capsys, study, *sections, **options):
    analysis = reports.Analysis(study, **options)
    for section in sections:
        getattr(analysis, f"show_{section}")()
    return capsys.readouterr().out


def test_a_share_that_no_cutoff_reaches_is_said_to_be_interpolated():
    curve = rss.roc(controls=[0] * 80 + [1] * 20, cases=[0] * 30 + [1] * 70)
    with pytest.warns(rss.CoverageWarning, match="0.350 there is read between.*at most 0.000"):
        curve.sensitivity(specificity=0.9)
    assert not curve.sensitivity(specificity=0.8).warnings


def test_calling_everyone_positive_is_not_offered_as_a_cutoff(frame, capsys):
    text = said(capsys, rss.read_study(limited(frame)), "result", "manuscript", sensitivity=0.9)
    assert "only if every control tests positive" in text and "Check its unit" not in text
    assert f"beyond a limit (<28; {(frame['value'] < 28).sum()} in all)" in text


@pytest.mark.parametrize(("direction", "sign"), [("higher", 1), ("lower", -1)])
@pytest.mark.parametrize("offset", [0, 1e6])
def test_a_long_cutoff_is_shortened_and_moves_no_one(direction, sign, offset):
    x, y = offset + np.random.default_rng(0).normal(size=(2, 60)) + [[0], [sign]]
    curve = rss.roc(controls=x, cases=y, direction=direction)
    values = sign * np.r_[x, y]
    for cutoff in curve.cutoffs[1:-1]:
        text = repr(curve.at(cutoff)).split()[2]
        assert len(text) <= (13 if offset else 11)
        assert ((values >= sign * float(text)) == (values >= sign * cutoff)).all()


def test_a_cutoff_counts_its_equals_in_any_dtype():
    tenths = np.arange(20, 60)
    curve = rss.roc(controls=np.float32(tenths / 10), cases=np.float32(tenths / 10))
    for tenth in tenths[1:]:
        point = curve.at(tenth / 10)
        assert point.cutoff == tenth / 10
        assert point.sensitivity.estimate == (tenths >= tenth).mean()
    lower = rss.roc(controls=tenths, cases=tenths, direction="lower")
    assert lower.at(np.uint8(29)).sensitivity.estimate == 0.25


def test_one_cycle_claims_no_measured_optimism(frame, capsys):
    study = rss.read_study(frame.groupby(["group", "rank"]).head(1), set_size=3)
    text = said(capsys, study, "cutoffs", "manuscript")
    assert "cannot be resampled" in text and "could not be estimated" in text
    assert "flatters its" not in text and "1 cycle)" in text


def test_a_doubted_interval_gives_no_plain_verdict(capsys):
    table = pd.DataFrame({"group": ["control"] * 20 + ["case"] * 20, "value": [-99, *range(39)]})
    with pytest.warns(UserWarning, match="-99"):
        study = rss.read_study(table, simple=True, as_is=True)
    text = said(capsys, study, "result", "manuscript")
    assert "but see the warnings" in text and "Settle them first" in text


def test_a_stated_cutoff_is_in_the_manuscript(frame, capsys):
    share = (frame.query("group == 'case'")["value"] >= 30).mean()
    text = said(capsys, rss.read_study(frame), "manuscript", cutoff=30)
    assert "given cut-off, 30 or higher, 28 cases and 16 controls tested positive" in text
    assert f"sensitivity was {share:.3f}" in text and "Settle" not in text


def test_a_median_among_limits_and_words(frame):
    assert rss.quantile(groups(limited(frame, 25))["cases"]).estimate == (
        rss.quantile(groups(frame)["cases"]).estimate
    )
    words = pd.Categorical(["none"] * 12 + ["mild"] * 8, ["none", "mild"], ordered=True)
    assert "none to mild" in repr(rss.quantile(words))


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_a_quantiles_standard_error_follows_the_unit(unit):
    x = np.arange(40.0)
    assert rss.quantile(x * unit).standard_error / unit == pytest.approx(
        rss.quantile(x).standard_error
    )


@pytest.mark.parametrize(("plot", "axis"), [("samples", "yaxis"), ("cutoffs", "xaxis")])
def test_an_axis_shows_a_limit_in_the_files_words(frame, plot, axis):
    ax = getattr(rss.plots, plot)(**groups(limited(frame)), ax=Figure().subplots())
    limit, *numbers = (label.get_text() for label in getattr(ax, axis).get_ticklabels())
    assert limit == "<28" and min(map(float, numbers)) > 28


@pytest.mark.slow
def test_many_markers_with_awkward_names(frame, capsys):
    names = ["long name " * 10 + "x", "血清", "C", "D"]
    noise = np.random.default_rng(0).normal(size=(4, len(frame)))
    table = frame.assign(**{n: frame["value"] + 9 * i * noise[i] for i, n in enumerate(names)})
    with warnings.catch_warnings(action="error", category=UserWarning):
        text = said(capsys, rss.read_markers(table, names), "result", "ranking", figures="svg")
    assert f"{names[0]} has the highest AUC of the 4 markers" in text
    assert "“Marker 2” is 血清" in text and "depending on the marker" in text


def test_papermills_empty_values_leave_an_option_unset(frame, capsys):
    study = rss.read_study(frame, set_size="")
    assert "ranked in separate" in said(capsys, study, "result", ranker=None, prevalence="")


def test_a_bad_level_is_named_by_its_flag(command):
    _, _, error = command("roc", rss.datasets.example_study(), "--confidence-level=95")
    assert "--confidence-level (0.95 for 95%)" in error
