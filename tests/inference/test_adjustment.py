"""Adjustment for measurements, codes and several columns, and a field sheet's waves."""

import numpy as np
import pandas as pd
import pytest

import rsslib as rss
from rsslib._inference.covariates.domains import pooled_places
from rsslib._inference.covariates.matching import match

from .test_subgroups import by_definition, people


def aged(seed=0, size=100, shift=0, marker=lambda x: x):
    """The marker is age plus noise, and the cases are older."""
    rng, group = np.random.default_rng(seed), np.arange(2 * size) % 2
    age = rng.normal(45 + 15 * group, 15 - 5 * group).round()
    columns = {"group": group, "age": age, "value": marker(rng.normal(age + shift * group, 5))}
    return pd.DataFrame(columns | {"sex": rng.choice(["F", "M"], 2 * size)})


def adjusted(table, columns="age", **options):
    return rss.read_study(table, simple=True, covariates=columns).adjusted_auc(columns, **options)


def within(table, columns):
    """The mean, over the cases who have any, of φ with the controls of the same values."""
    pairs = table.reset_index().query("group == 1").merge(table.query("group == 0"), on=columns)
    scores = (np.sign(pairs["value_x"] - pairs["value_y"]) + 1) / 2
    return scores.groupby(pairs["index"]).mean().mean()


@pytest.mark.parametrize(("shift", "truth"), [(0, 0.5), (5, 0.7602)])
def test_the_confounding_is_removed_and_the_error_is_honest(shift, truth):
    found = pd.DataFrame(adjusted(aged(seed, shift=shift)).to_dict() for seed in range(100))
    assert found["crude"].mean() > truth + 0.08 and abs(found["estimate"].mean() - truth) < 0.015
    assert ((found["low"] < truth) & (truth < found["high"])).mean() >= 0.92
    assert found["standard_error"].mean() == pytest.approx(found["estimate"].std(), rel=0.2)


@pytest.mark.parametrize(("ties", "score"), [("half", 0.5), ("one", 1)])
def test_the_smooth_estimate_is_the_mean_height_of_fitted_lines(ties, score):
    table = people(digits=0).assign(age=lambda rows: rows["value"] + np.sin(rows.index) * 3)
    study = rss.read_study(table, sets="separate", covariates=["site", "age"])
    x, y = study.controls, study.cases
    marker = pooled_places(x.values, y.values, "higher")
    matching = match(list(study._covariates.values()), marker, y.weights, None)
    rows = pd.DataFrame({"level": matching.levels.pooled, "z": matching.position, "value": marker})
    rows = rows.assign(left=matching.marker, weight=np.r_[x.weights, y.weights])
    heights, weights = [], []
    for case in rows[len(x) :].itertuples():
        if len(near := rows[: len(x)].query(f"level == {case.level}")):
            phi = np.where(near["value"] == case.value, score, near["left"] < case.left)
            line = np.polyfit(near["z"], phi, 1, w=near["weight"] ** 0.5)
            heights.append(np.polyval(line, case.z))
            weights.append(case.weight)
    found = study.adjusted_auc(["site", "age"], ties=ties)
    assert found.method == "smooth" and found.covariate == "site and age"
    assert found.estimate == pytest.approx(np.average(heights, weights=weights))


def test_only_the_order_of_the_values_counts():
    table = aged(shift=4)
    changed = table.assign(value=np.exp(-table["value"] / 9), age=table["age"] ** 3)
    found = adjusted(changed.sample(frac=1, random_state=0), direction="lower")
    assert found.confidence_interval == pytest.approx(adjusted(table).confidence_interval)


def test_cases_outside_the_controls_range_and_blanks_are_counted():
    table = aged()
    table.loc[[0, 1, 3], "age"] = None
    lowest, highest = table.query("group == 0")["age"].agg(["min", "max"])
    table.loc[[5, 7], "age"] = lowest - 1, highest + 1
    outside = len(table.query(f"group == 1 and (age < {lowest} or age > {highest})"))
    found = adjusted(table)
    assert found.to_dict()["cases_without_controls"] == outside >= 2
    assert f"leaves out {outside} cases outside their controls' range" in str(found)
    assert "blank for 1 control and 2 cases" in str(found) and "smooth trend in age" in str(found)


def sited(count, size, first=1, effect=2):
    rng, group = np.random.default_rng(count), np.arange(2 * size) % 2
    site = rng.integers(count, size=2 * size)
    value = rng.normal(effect * rng.normal(size=count)[site] + group)
    return pd.DataFrame({"group": group, "site": site + first, "value": value})


@pytest.mark.parametrize(
    "table",
    [
        sited(30, 40, effect=0),
        sited(20, 40, first=101, effect=0),
        sited(20, 40, first=21),  # these two look like measurements, but follow no trend
        sited(60, 150),
        sited(60, 1200, effect=0),  # here there are controls enough
        sited(60, 40, effect=0).astype({"site": "category"}),
        sited(60, 40, effect=0).assign(site=lambda rows: "S" + rows["site"].astype(str)),
    ],
)
def test_codes_are_matched_exactly(table):
    found = adjusted(table, "site")
    assert found.method == "exact" and found.estimate == pytest.approx(within(table, "site"))


def test_a_narrow_range_of_ages_is_a_measurement():
    assert adjusted(sited(20, 40, first=50, effect=0), "site").method == "smooth"


def test_several_columns_are_crossed_and_only_one_may_be_a_measurement():
    table = aged().assign(site=np.arange(200) // 2 % 6, bmi=np.arange(200) / 9)
    found = adjusted(table, ["sex", "site"])
    assert found.estimate == pytest.approx(within(table, ["sex", "site"]))
    assert found.levels.index[0] == "F, 0"
    with pytest.raises(ValueError, match="only one measurement.*'age' and 'bmi'"):
        adjusted(table, ["age", "sex", "bmi"])
    banded = adjusted(table, ["site", "age", "bmi"], bands=2)
    assert banded.method == "bands" and len(banded.levels) == 6 * 2 * 2


def test_a_lone_control_adds_to_the_error():
    table = pd.DataFrame({"site": np.repeat([*"ABCDEFGHIJ"], 9), "group": ([0] + [1] * 8) * 10})
    rng = np.random.default_rng(0)
    found = [adjusted(table.assign(value=rng.normal(size=90)), "site") for _ in range(60)]
    assert np.mean([low < 0.5 < high for low, high in (f.confidence_interval for f in found)]) > 0.9


def two_waves(scheme, second_cases):
    rng, group = np.random.default_rng(0), np.arange(2000) % 2
    listed = pd.DataFrame({"id": range(2000), "group": group, "ranker": rng.normal(group)})
    choices = {"scheme": scheme, "ranker_trend": "rises", "rng": 0}
    first = rss.select(listed, controls=[12] * 3, cases=[12] * 3, **choices)
    sheet = rss.select(listed, controls=[3, 8, 20], cases=second_cases, top_up=first, **choices)
    return sheet.assign(value=rng.normal(sheet["ranker"].astype(float), 0.3))


@pytest.mark.parametrize("scheme", ["ranked", "stratified"])
def test_each_wave_is_weighted_by_its_own_counts(scheme):
    sheet = two_waves(scheme, [25, 9, 1])
    study = rss.read_study(sheet, covariates=["wave"])
    found = study.subgroups("wave")
    with pytest.warns(UserWarning):  # of the lost rows, and of the lone measurement
        alone = [
            rss.read_study(rows, as_is=True).auc(method="wald") for _, rows in sheet.groupby("wave")
        ]
    frame = found.to_frame()
    assert frame["estimate"].tolist() == pytest.approx([each.estimate for each in alone])
    assert frame["standard_error"].tolist() == pytest.approx(
        [each.standard_error for each in alone]
    )
    apart = np.hypot(*frame["standard_error"])  # strata share their list's error, which cancels
    assert found.differences["standard_error"][0] == pytest.approx(
        apart, rel=1e-9 if scheme == "ranked" else 0.1
    )
    expected = np.average(frame["estimate"], weights=frame["cases"])
    assert study.adjusted_auc("wave").estimate == pytest.approx(expected)


def test_a_wave_that_lacks_a_rank_has_no_estimate():
    sheet = two_waves("ranked", [12, 6, 0])
    study = rss.read_study(sheet, covariates=["wave"])
    frame = study.subgroups("wave").to_frame()
    assert frame["reason"].dropna().to_dict() == {"2": "it lacks a rank"}
    found = study.adjusted_auc("wave")
    assert found.estimate == pytest.approx(frame["estimate"]["1"])
    assert "leaves out 31 controls and 18 cases, whose wave lacks a rank" in str(found)


def test_a_wave_of_any_other_file_is_a_trait_of_the_person():
    table = people()
    study = rss.read_study(table.assign(wave=table["site"]), sets="separate", covariates=["wave"])
    assert study.adjusted_auc("wave").estimate == pytest.approx(by_definition(table)[-1])


@pytest.mark.parametrize("group", [0, 1])
def test_a_measurement_that_one_group_lacks_is_refused(group):
    table = aged()
    with pytest.raises(ValueError, match="no case shares a value"):
        adjusted(table.assign(age=table["value"].mask(table["group"] == group)))
