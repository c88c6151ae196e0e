"""Subgroups and the adjusted AUC, against the definition and a jackknife."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rsslib as rss
from rsslib._inference.covariates.subgroups import curves_of, rates_at


def people(seed=0, per_rank=(30, 40, 50), sites="ABC", digits=6):
    """An unbalanced ranked study, whose sites are related to the rank and to the value."""
    rng, parts = np.random.default_rng(seed), []
    for group, counts in enumerate((per_rank, per_rank[::-1])):
        rank = np.repeat([1, 2, 3], counts)
        site = np.where(rng.random(rank.size) < 0.4, rank - 1, rng.integers(3, size=rank.size))
        value = rank + site * (1 + group / 2) + group + rng.normal(size=rank.size)
        columns = {"group": group, "rank": rank, "value": value.round(digits)}
        parts.append(pd.DataFrame(columns | {"site": np.array([*sites])[site]}))
    table = pd.concat(parts).sample(frac=1, random_state=seed).reset_index(drop=True)
    return table.assign(weight=1 / 3 / table.groupby(["group", "rank"])["value"].transform("size"))


def read(table, **options):
    return rss.read_study(table, covariates=["site"], sets="separate", **options)


def pair_auc(table, tie=0.5):
    x, y = (table[table["group"] == group] for group in (0, 1))
    gaps = y["value"].to_numpy() - x["value"].to_numpy()[:, None]
    scores = (gaps > 0) + tie * (gaps == 0)
    return x["weight"] @ scores @ y["weight"] / x["weight"].sum() / y["weight"].sum()


def by_definition(table):
    """The sites' AUCs, the first minus the second, and the adjusted AUC."""
    sites = [part for _, part in table.groupby("site")]
    aucs = [pair_auc(part) for part in sites]
    standard = [part["weight"][part["group"] == 1].sum() for part in sites]
    return np.array([*aucs, aucs[0] - aucs[1], np.average(aucs, weights=standard)])


def found_by_rsslib(study, column):
    subgroups = study.subgroups("site")
    adjusted = study.adjusted_auc("site").to_dict()[column]
    return [*subgroups.to_frame()[column], subgroups.differences[column][0], adjusted]


@pytest.mark.parametrize("digits", [6, 0])
def test_estimates_follow_the_definition_and_errors_the_jackknife(digits):
    table, variance = people(digits=digits), 0
    assert found_by_rsslib(read(table), "estimate") == pytest.approx(by_definition(table))
    for _, rank in table.groupby(["group", "rank"]):
        k, again = len(rank), []
        for row in rank.index:
            weights = table["weight"] * np.where(table.index.isin(rank.index), k / (k - 1), 1)
            again.append(by_definition(table.assign(weight=weights).drop(row)))
        variance += (k - 1) * np.var(again, axis=0)
    assert found_by_rsslib(read(table), "standard_error") == pytest.approx(variance**0.5, rel=0.05)


def test_the_variance_for_strata_matches_repeated_studies():
    rng, found = np.random.default_rng(0), []
    for _ in range(150):
        group, site = np.arange(400) % 2, rng.integers(2, size=400)
        size = site + rng.normal(size=400)
        value = np.where(rng.random(400) < 0.5, size + group + rng.normal(0, 0.3, 400), np.nan)
        table = pd.DataFrame({"group": group, "site": site, "size": size, "value": value})
        study = rss.read_study(table, stratify_by="size", covariates=["site"])
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("warnings.warn", lambda *a, **k: None)  # a rare false alarm
            found.append(study.subgroups("site").differences.iloc[0])
    found = pd.DataFrame(found)
    assert found["standard_error"].mean() == pytest.approx(found["estimate"].std(), rel=0.15)


@pytest.mark.parametrize(("ties", "score"), [("one", 1), ("zero", 0)])
def test_the_direction_and_the_rule_for_ties_are_followed(ties, score):
    table = people(digits=0)
    found = read(table.assign(value=-table["value"])).subgroups(
        "site", direction="lower", ties=ties
    )
    expected = [pair_auc(part, score) for _, part in table.groupby("site")]
    assert found.to_frame()["estimate"].tolist() == pytest.approx(expected)


def test_one_level_gives_the_whole_study():
    study = read(people().assign(site="A"))
    whole, subgroups = study.auc(), study.subgroups("site")
    for found in (subgroups.to_frame().iloc[0], study.adjusted_auc("site")):
        assert found.estimate == pytest.approx(whole.estimate)
        assert found.standard_error == pytest.approx(whole.standard_error)
    assert np.isnan(subgroups.homogeneity.pvalue) and subgroups.differences.empty


def test_a_simple_sample_agrees_with_its_filtered_rows():
    table = people().query("site != 'C'").drop(columns="rank")
    found = rss.read_study(table, simple=True, covariates=["site"]).subgroups("site").to_frame()
    alone = rss.read_study(table.query("site == 'A'"), simple=True).auc(method="small-sample")
    assert found.loc["A", ["low", "high"]].tolist() == pytest.approx(
        alone.confidence_interval, abs=2e-3
    )


def test_the_test_agrees_with_the_interval_of_a_difference():
    study = read(people(sites="ABB"))
    pvalue = study.subgroups("site").homogeneity.pvalue
    difference = study.subgroups("site", confidence_level=1 - pvalue).differences.iloc[0]
    assert difference.pvalue == pytest.approx(pvalue)
    assert min(abs(difference.low), abs(difference.high)) < 1e-9


def test_in_a_large_study_the_test_of_homogeneity_is_walds():
    table = people(per_rank=(3000, 4000, 5000))
    table["site"] = np.where(table["rank"] == 1, table.index % 2, table.index % 3)
    table["value"] = np.random.default_rng(1).normal(table["group"] * (1 + table["site"] / 20))
    found = read(table).subgroups("site")
    gaps, variances = found.differences["estimate"], found.differences["standard_error"] ** 2
    shared = (variances[0] + variances[1] - variances[2]) / 2  # of 0 − 1 and 0 − 2
    wald = gaps[:2] @ np.linalg.inv([[variances[0], shared], [shared, variances[1]]]) @ gaps[:2]
    assert found.homogeneity.statistic == pytest.approx(wald, rel=0.02)
    assert found.homogeneity.pvalue == pytest.approx(stats.chi2.sf(found.homogeneity.statistic, 2))


def test_small_subgroups_and_blanks_are_counted_and_the_rest_are_analysed():
    table = people()
    cases, controls = (table.index[table["group"] == group] for group in (1, 0))
    table.loc[cases[:6], "site"] = "only cases"
    table.loc[[*cases[6:12], *controls[:2]], "site"] = "small"
    table.loc[[cases[12], *controls[2:5]], "site"] = None
    study = read(table)
    found = study.subgroups("site")
    frame = found.to_frame()
    assert frame["reason"].dropna().tolist() == [
        "it has no controls",
        "it has fewer than 5 controls",
    ]
    assert frame.loc["small", ["controls", "cases"]].tolist() == [2, 6]
    assert frame.loc["A", "estimate"] == pytest.approx(pair_auc(table.query("site == 'A'")))
    assert len(found.differences) == 3 and "blank for 3 controls and 1 case" in str(found)
    assert study.auc().estimate == pytest.approx(pair_auc(table))

    adjusted = study.adjusted_auc("site")
    kept = table.dropna().query("site != 'only cases'")
    assert adjusted.estimate == pytest.approx(by_definition(kept)[-1])
    assert adjusted.levels["weight"].sum() == pytest.approx(1)
    assert "leaves out 6 cases with no control" in str(adjusted)


def test_separated_subgroups_still_get_intervals():
    table = people()
    found = read(table.assign(value=table["group"])).subgroups("site")
    assert (found.to_frame()[["estimate", "high"]] == 1).all(axis=None)
    assert found.to_frame()["low"].between(0.7, 0.98).all() and found.homogeneity.pvalue == 1


def test_numbers_are_cut_at_the_cases_weighted_quantiles():
    table = people()
    table["site"] = table["rank"] * 10 + np.random.default_rng(0).integers(25, size=len(table))
    cases = table[table["group"] == 1]
    cuts = np.quantile(
        cases["site"], [1 / 3, 2 / 3], weights=cases["weight"], method="inverted_cdf"
    )
    found = read(table).adjusted_auc("site", bands=3)
    banded = table.assign(site=cuts.searchsorted(table["site"]))
    assert found.estimate == pytest.approx(by_definition(banded)[-1])
    assert found.levels.index[0] == f"{table['site'].min()} to {cuts[0]}"
    assert read(banded).adjusted_auc("site", bands=3).levels.index.tolist() == ["0", "1", "2"]


def test_rates_and_curves_use_the_designs_weights():
    table = people(digits=0)
    study = read(table.assign(value=-table["value"]))
    found, curve = study.subgroups("site", direction="lower"), study.roc(direction="lower")
    each = zip(rates_at(found, curve, curve.at(-4)), curves_of(found, curve), strict=True)
    for (_, part), (rates, (false, true)) in zip(table.groupby("site"), each, strict=True):
        x, y = (part[part["group"] == group] for group in (0, 1))
        assert rates[0].estimate == pytest.approx(np.average(y["value"] >= 4, weights=y["weight"]))
        assert rates[1].estimate == pytest.approx(np.average(x["value"] < 4, weights=x["weight"]))
        assert np.trapezoid(true, false) == pytest.approx(pair_auc(part))


@pytest.mark.parametrize(
    ("site", "ask", "message"),
    [
        (range(240), "subgroups", "240 different values"),
        ([f"P{n}" for n in range(240)], "adjusted_auc", "no case shares a value"),
        ([None] * 240, "adjusted_auc", "no case shares a value"),
        ([*range(239), "old"], "adjusted_auc", "row 239 has 'old' among its numbers"),
    ],
)
def test_columns_that_cannot_serve_are_refused(site, ask, message):
    with pytest.raises(ValueError, match=message):
        getattr(read(people().assign(site=site)), ask)("site")
    with pytest.raises(ValueError, match=r"covariates=\['age'\]"):
        getattr(read(people()), ask)("age")
