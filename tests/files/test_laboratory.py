"""The laboratory is blind, and its results find their way back to the sheet."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rsslib as rss

from .making import asked, notes, opened, read, values

PEOPLE = pd.DataFrame({"id": [f"{n:03}" for n in range(400)], "group": [0, 1] * 200})
PEOPLE["ranker"] = np.random.default_rng(0).normal(size=400)
DESIGN = {"controls": [8, 8], "cases": [8, 8], "ranker_trend": "rises"}
SHEET = rss.select(PEOPLE, **DESIGN, direction="lower", rng=0)
FILLED = SHEET.assign(value=np.random.default_rng(1).normal(5, 1, 32).round(2))
RESULTS = FILLED[["id", "value"]].sample(frac=1, random_state=0, ignore_index=True)
EXPECTED = values(read(FILLED))


@pytest.mark.parametrize("scheme", ["ranked", "stratified", "judgement"])
def test_a_place_on_the_sheet_says_nothing_of_group_or_rank(scheme):
    sheets = [rss.select(PEOPLE, **DESIGN, scheme=scheme, rng=seed) for seed in range(60)]
    rows = pd.concat(sheets).rename(columns={"stratum": "rank"})
    table = pd.crosstab(rows.index.to_numpy(), (rows["group"] + rows["rank"].astype(str)).values)
    assert stats.chi2_contingency(table).pvalue > 0.001


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_from_a_list_to_an_answer_in_two_waves(command, ending):
    def table(name):
        return (pd.read_csv if ending == "csv" else pd.read_excel)(name, dtype={"id": str})

    def measure(name, lost=0):
        asked_for = table(name)
        assert list(asked_for) == ["id", "value"] and asked_for["value"].isna().all()
        done = asked_for.assign(value=asked_for["id"].str.lstrip("'").astype(int) + 0.5)
        done.loc[done.index < lost, "value"] = None
        done[::-1].assign(remark="run").to_csv(f"{Path(name).stem}-done.csv", index=False)
        return set(asked_for["id"])

    PEOPLE.to_csv("list.csv", index=False)
    one, two = f"one.{ending}", f"two.{ending}"
    select = ["select", "list.csv", "--set-size=2", "--cycles=5", "--ranker-trend=rises"]
    assert f"--values one-laboratory.{ending}" in command(*select, "-o", one)[1]
    first = measure(f"one-laboratory.{ending}", lost=1)
    assert first == set(table(one)["id"]) and "--values" in command("auc", one)[2]
    earlier = "--values=one-laboratory-done.csv"
    assert "1 earlier row had" in command(*select, "--top-up", one, earlier, "-o", two)[1]
    second = measure(f"two-laboratory.{ending}")
    assert len(first & second) == 1 and first | second == set(table(two)["id"])
    found = command("auc", two, earlier, "--values=two-laboratory-done.csv", "--json")[1]
    by_hand = table(two).assign(value=lambda t: t["id"].str.lstrip("'").astype(int) + 0.5)
    assert json.loads(found)["estimate"] == read(by_hand).auc().estimate

    Path(one).unlink()
    assert "one-laboratory" in command(*select, "-o", one)[2] and not Path(one).exists()
    assert command("roc", two, earlier, "--table=one-laboratory-done.csv")[0] == 2


@pytest.mark.parametrize(
    "results",
    [
        RESULTS,
        RESULTS.assign(id=RESULTS["id"].astype(int)),
        RESULTS.assign(id=RESULTS["id"].astype(float)).to_csv(),
        "Run 7\n\n" + RESULTS.to_csv(sep=";", decimal=",", index=False),
        RESULTS.assign(group="unknown", rank=9).set_index("id"),
        [RESULTS[:10], RESULTS[10:].rename(columns={"value": "HDL"})],
    ],
    ids=range(6),
)
def test_any_order_and_any_spelling_of_the_ids(results):
    study = rss.read_study(SHEET, values=opened(results))
    assert values(study) == EXPECTED and study.direction == "lower"


def test_several_markers_and_other_headers():
    results = RESULTS.rename(columns={"id": "Tube", "value": "PSA"}).assign(unit="g")
    study = rss.read_study(SHEET, values=results, id_column="Tube", value_column="PSA")
    assert values(study) == EXPECTED and study.direction == "lower"
    results["CRP"] = -results["PSA"]
    both = rss.read_markers(FILLED, ["value", "CRP"], values=results, id_column="Tube")
    assert values(both["value"]) == EXPECTED and both["CRP"].direction is None
    assert (-both["CRP"].cases.values).tolist() == EXPECTED[1]


def test_values_on_the_sheet_stay_and_must_agree():
    half = FILLED.assign(value=FILLED["value"].where(FILLED.index < 16)).to_csv(index=False)
    results = FILLED[["id", "value"]][12:]
    commas = results.to_csv(sep=";", decimal=",", index=False)
    assert values(read(half, values=opened(commas))) == EXPECTED
    renamed = results[4:].rename(columns={"value": "PSA"})
    study = read(half, values=renamed, value_column="PSA")
    assert values(study) == EXPECTED and study.direction == "lower"
    with pytest.raises(ValueError, match=r"row 14 \(row 0 of DataFrame\) has two values"):
        read(half, values=results.assign(value=results["value"] + 1))


def test_an_absent_id_is_named():
    lost = repr(RESULTS["id"][0])
    assert asked(SHEET, f"nothing for the id.*{lost}", values=RESULTS[1:]) == [
        {"drop_missing": True}
    ]
    with pytest.warns(rss.ReadingWarning, match=lost):
        study = rss.read_study(SHEET, values=RESULTS[1:], drop_missing=True)
    assert SHEET["id"][study.dropped_rows[0]] == RESULTS["id"][0] and lost not in notes(study)


def test_an_unknown_or_a_repeated_id_is_named():
    extra = pd.concat([RESULTS, pd.DataFrame({"id": ["QC1", None], "value": 1.0})])
    assert asked(SHEET, "rows 32, 33.*'QC1'", values=extra) == [{"as_is": True}]
    assert values(read(SHEET, values=extra, as_is=True)) == EXPECTED
    twice = pd.concat([RESULTS.assign(value=RESULTS["value"] + step) for step in (-1, 1)])
    (answer,) = asked(SHEET, f"repeated.*{RESULTS['id'][31]!r}", values=twice)
    np.testing.assert_allclose(values(read(SHEET, values=twice, **answer)), EXPECTED)


def test_ids_that_would_collide_must_come_back_exactly():
    sheet = pd.DataFrame({"id": ["7", "007", "8", "9"], "group": [0, 1, 0, 1]})
    results = pd.DataFrame({"id": ["007", "7", "08", "9.0"], "value": [2.0, 1, 3, 4]})
    assert values(read(sheet, values=results, simple=True)) == ([1, 3], [2, 4])
    for wrong in (results[1:], results.replace("007", "7"), results.replace("007", "07")):
        with pytest.raises(ValueError, match="cannot be told apart"):
            read(sheet, values=wrong, simple=True, repeats="mean", drop_missing=True)


@pytest.mark.parametrize(
    ("results", "options", "message"),
    [
        ("id,value\nx,1\n", {}, "none of its ids"),
        ("id,value\n", {}, "'value' has not been filled in"),
        ("tube,value\n1,1\n", {}, "no column is named 'id'.*id_column"),
        ("id;PSA;unit\n1;1,5;g\n", {}, "no column is named 'value'.*value_column.*'PSA'"),
        (RESULTS.assign(value=["x", *range(31)]), {}, r"\(row 0 of DataFrame\) has 'x'"),
        (RESULTS.assign(unit=["g", "mg"] * 16), {}, "differ in 'unit'"),
        (RESULTS, {"count_column": "n"}, "values does not go with count_column"),
    ],
    ids=range(7),
)
def test_refusals(results, options, message):
    with pytest.raises(ValueError, match=message):
        read(SHEET, values=opened(results), **options)
