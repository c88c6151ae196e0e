"""Columns that a sheet keeps, rows that it has lost, and second waves."""

import re

import numpy as np
import pandas as pd
import pytest

import rsslib as rss

SCHEMES = ["ranked", "judgement", "stratified"]
RNG = np.random.default_rng(0)
PEOPLE = pd.DataFrame(
    {
        "id": [f"{n:04}" for n in range(360)],
        "group": ["control", "case"] * 180,
        "ranker": RNG.normal(size=360).round(2),
        "sex": RNG.choice(["F", "M"], 360),
        "band": RNG.choice(["18-54", "=55"], 360),
    }
)
BY_ID = PEOPLE.set_index("id")
COUNTS = {"controls": [10, 10, 10], "cases": [10, 10, 10]}


def filled(sheet):
    """As the field would: a judge who always picks the last member, and then the laboratory."""
    if sheet["scheme"][0] == "judgement":
        sheet["id"] = sheet["id"].fillna(sheet["set_members"].str[-4:])
    measured = sheet["id"].str.lstrip("'").map(BY_ID["ranker"]) + (sheet["group"] == "case")
    return sheet.assign(value=sheet["value"].astype(float).fillna(measured.round(2)))


def first_wave(scheme="ranked", **options):
    given = {"ranker_trend": "falls", "direction": "higher", "rng": 1, **COUNTS} | options
    return filled(rss.select(PEOPLE, scheme=scheme, **given))


def drawn(sheet):
    return " | ".join(sheet.get("set_members", sheet["id"])).split(" | ")


@pytest.mark.parametrize("scheme", SCHEMES)
def test_kept_columns_change_nothing_and_reach_the_analysis(scheme):
    sheet = first_wave(scheme, keep=["SEX"])
    pd.testing.assert_frame_equal(sheet.drop(columns="sex"), first_wave(scheme))
    found = rss.read_study(sheet, covariates=["sex"]).subgroups("sex").to_frame()
    sizes = sheet["id"].map(BY_ID["sex"]).value_counts()
    assert (found["controls"] + found["cases"]).to_dict() == sizes.to_dict()


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_second_wave_keeps_the_first_and_draws_nobody_twice(scheme):
    first = first_wave(scheme, keep=["sex"]).assign(note="haemolysed")
    both = rss.select(PEOPLE, controls=[20, 0, 1], cases=[5, 10, 15], top_up=first, rng=1)
    same = first.columns.drop("sheet_rows")
    assert both[same][:60].to_numpy().tolist() == first[same].to_numpy().tolist()
    assert both["value"][60:].isna().all() and both["sex"].notna().all()
    assert both["wave"].tolist() == [1] * 60 + [2] * 51
    third = filled(rss.select(PEOPLE, controls=[1] * 3, cases=[0] * 3, top_up=filled(both), rng=1))
    assert len(set(drawn(third))) == len(drawn(third)) and third["wave"].max() == 3
    study = rss.read_study(third)
    assert study.controls.design.counts == (31, 11, 12) and not study.notes
    if scheme == "stratified":
        assert study.cases.sizes == rss.read_study(first).cases.sizes
        ranges = third.query("group == 'case'").groupby("stratum")["ranker"].agg(["min", "max"])
        assert (ranges["min"][:-1].to_numpy() > ranges["max"][1:].to_numpy()).all()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_waves_and_text_survive_files(command, tmp_path, suffix):
    PEOPLE.to_csv("list.csv", index=False)
    design = "--set-size", 3, "--cycles", 10
    command("select", "list.csv", *design, "--ranker-trend=rises", "--keep", "band", "-o", "a.csv")
    first = filled(pd.read_csv("a.csv", dtype={"id": str}))
    first.to_csv("a.csv", index=False, sep=";", decimal=",")
    more = "--set-size", 3, "--cycles", 1, "--keep", "sex"
    code, out, _ = command("select", "list.csv", "--top-up", "a.csv", *more, "-o", f"b{suffix}")
    assert code == 0 and "measure 3 controls and 3 cases" in out and "60 earlier rows" in out
    study = rss.read_study(f"b{suffix}", drop_missing=True, covariates=["band", "sex"])
    assert study.auc().estimate == rss.read_study(first).auc().estimate
    assert study.subgroups("band").to_frame().index.tolist() == ["18-54", "=55"]
    assert study.subgroups("sex").to_dict()["subgroup_blanks"] == {"controls": 0, "cases": 0}


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_older_sheet_can_be_topped_up(version):
    added = {4: ["sheet_rows", "wave"], 3: ["scheme", "listed", "left_out"], 2: ["direction"]}
    later = [name for since, names in added.items() if since > version for name in names]
    old = first_wave().drop(columns=later).assign(sheet_format=version)
    assert not rss.read_study(old[1:]).notes  # it cannot know
    both = filled(rss.select(PEOPLE, **COUNTS, top_up=old))
    assert len(set(drawn(both))) == 360 and not rss.read_study(both).notes
    with pytest.raises(ValueError, match="needs the name of its column 'wave'"):
        rss.select(PEOPLE, **COUNTS, top_up=old.assign(wave="spring"))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_filtered_sheet_is_asked_about(command, scheme):
    sheet = first_wave(scheme)
    women = sheet[sheet["id"].map(BY_ID["sex"]) == "F"]
    women.to_csv("women.csv", index=False)
    code, output, question = command("auc", "women.csv")
    assert (code, output) == (2, "") and question.endswith("rsslib auc women.csv --as-is\n")
    assert re.search(f"has only {len(women)}.*--by.*--drop-missing", question)
    assert "written with 60 rows" in command("auc", "women.csv", "--as-is")[1]
    with pytest.warns(rss.ReadingWarning, match="written with 60 rows"):
        rss.read_study(pd.concat([sheet[1:], sheet[1:]]), repeats="mean", as_is=True)
    with pytest.raises(ValueError, match="no measurements.*written with 60 rows"):
        rss.read_study(sheet[sheet.get("rank", sheet.get("stratum")) != 2])


@pytest.mark.parametrize(
    ("scheme", "change", "message"),
    [
        ("ranked", {"controls": [5, 5]}, "have 3 ranks, so give 3 counts"),
        ("ranked", {"controls": [11, 10, 10]}, "there are 90 left"),
        ("ranked", {"controls": [0] * 3, "cases": [0] * 3}, "nobody to add"),
        ("ranked", {"scheme": "stratified"}, "a second must have the same"),
        ("ranked", {"direction": "lower"}, "a second must have the same"),
        ("ranked", {"ranker_trend": "rises"}, "a second must have the same"),
        ("ranked", {"candidates": PEOPLE.assign(ranker=range(360))}, "ranked by other values"),
        ("ranked", {"top_up": PEOPLE}, "not a field sheet"),
        ("ranked", {"top_up": first_wave()[1:]}, "cannot show everyone"),
        ("ranked", {"top_up": first_wave().drop(columns="set_members")}, "needs its column"),
        ("ranked", {"keep": ["Set size"]}, "has a column of that name"),
        ("ranked", {"keep": ["age"]}, "no column is named 'age'"),
        ("stratified", {"candidates": PEOPLE[20:]}, "must keep their limits and sizes"),
        ("stratified", {"cases": [55, 0, 0]}, r"stratum 1 has \d\d left"),
    ],
)
def test_a_second_wave_that_does_not_fit_is_refused(scheme, change, message):
    given = {"candidates": PEOPLE, **COUNTS, "top_up": first_wave(scheme)}
    with pytest.raises(ValueError, match=message):
        rss.select(**(given | change))


def test_ids_that_lost_their_zeros_are_known_and_other_ids_get_a_warning():
    first = first_wave()
    both = rss.select(PEOPLE.assign(id=range(360)), **COUNTS, top_up=first)
    assert len(set(map(int, drawn(both)))) == 360
    with pytest.warns(rss.ReadingWarning, match="may be drawn again"):
        rss.select(PEOPLE.assign(id="P" + PEOPLE["id"]), **COUNTS, top_up=first)


@pytest.mark.parametrize("listed", [(), ("--listed", 180)])
def test_strata_take_the_counts_that_a_plan_printed_for_them(command, listed):
    PEOPLE.to_csv("list.csv", index=False)
    terms = "--scenario=normal", "--rho=0.9", "--measurements=60", "--set-size=3"
    printed = command("plan", *terms, *listed, "-o", "plan.json")[1]
    out = command("select", "list.csv", "--plan=plan.json", "--scheme=stratified", "-o", "a.csv")[1]
    counts = pd.read_csv("a.csv").groupby(["group", "stratum"]).size()["case"].tolist()
    if listed:
        assert len(counts) == 4 and f"cases {' '.join(map(str, counts))})" in printed
    else:
        assert f"per rank {', '.join(map(str, counts))}" in printed and "those of its ranks" in out
