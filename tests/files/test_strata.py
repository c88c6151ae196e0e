"""Cohorts in which only some were measured, and the field sheets of strata and of judgement."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import rsslib as rss
from rsslib import reports

pytestmark = pytest.mark.filterwarnings("error::rsslib.ReadingWarning")
RNG = np.random.default_rng(0)
PEOPLE = pd.DataFrame(
    {
        "id": [f"{n:04}" for n in range(400)],
        "group": ["control"] * 240 + ["case"] * 160,
        "ranker": RNG.normal(70, 10, 400).round(),
    }
)
PEOPLE["value"] = (PEOPLE.ranker / 5 + (PEOPLE.group == "case") * 2 + RNG.normal(size=400)).round(2)
VALUES, CANDIDATES = PEOPLE.set_index("id").value, PEOPLE.drop(columns="value")
COUNTS = {"controls": [8, 10, 10, 12], "cases": [12, 10, 10, 8]}
COHORT = PEOPLE.assign(value=PEOPLE.value.where(RNG.random(400) < 0.3))


def answer(study):
    result = rss.auc(controls=study.controls, cases=study.cases, method="auto")
    return pytest.approx([result.estimate, *result.confidence_interval], rel=1e-12)


def stratified_sheet(people=CANDIDATES, **options):
    sheet = rss.select(people, **COUNTS, scheme="stratified", rng=0, **options)
    return sheet.assign(value=sheet.id.map(VALUES))


def judged(sheet):
    """Filled in by a judge who makes no mistakes."""
    sets = [sorted(members.split(" | "), key=VALUES.get) for members in sheet.set_members]
    ids = [members[rank - 1] for members, rank in zip(sets, sheet["rank"], strict=True)]
    return sheet.assign(id=ids, value=VALUES[ids].to_numpy())


def test_a_cohort_is_cut_within_each_group_and_says_what_it_assumes():
    study = rss.read_study(COHORT, stratify_by="ranker")
    for label, sample in (("control", study.controls), ("case", study.cases)):
        people = COHORT[COHORT.group == label]
        tops = np.sort(people.ranker)[np.cumsum(sample.sizes) - 1]
        strata = 1 + tops.searchsorted(people.ranker)
        assert np.bincount(strata)[1:].tolist() == list(sample.sizes)  # so no tie was split
        assert np.ptp(sample.sizes) < len(people) / 12 and len(sample.sizes) == 4
        assert sample.strata.tolist() == strata[people.value.notna()].tolist()
        assert sample.values.tolist() == people.value.dropna().tolist()
    assert "chosen at random" in str(study) and not any(note.is_doubt for note in study.notes)
    shuffled = COHORT.sample(frac=1, random_state=1).set_axis([0] * 400)
    assert answer(rss.read_study(shuffled, stratify_by="ranker")).expected == answer(study)


def test_people_with_no_ranker_form_a_stratum():
    gaps = COHORT.assign(ranker=COHORT.ranker.where(COHORT.index % 10 > 0, -99))
    study = rss.read_study(gaps, stratify_by="ranker", strata=3, missing=-99)
    assert (study.controls.sizes[3], study.cases.sizes[3], sum(study.cases.sizes)) == (24, 16, 160)
    assert "; no value." in str(study)


def test_a_stratum_with_nobody_measured_is_refused():
    light = COHORT.assign(value=COHORT.value.where(COHORT.ranker < 74))
    with pytest.raises(ValueError, match=r"nobody was measured among .* stratum 4 .* fewer strata"):
        rss.read_study(light, stratify_by="ranker")
    unknown = COHORT.copy()
    unknown.loc[unknown.index[unknown.value.isna()][:3], "ranker"] = np.nan
    with pytest.raises(ValueError, match=r"3 rows of the group 'control'.*drop_missing"):
        rss.read_study(unknown, stratify_by="ranker")
    study = rss.read_study(unknown, stratify_by="ranker", drop_missing=True)
    with pytest.warns(rss.CoverageWarning, match="Left out 3 rows"):
        rss.mean(study.controls)
    assert sum(study.controls.sizes) == 237


def test_a_choice_that_went_by_other_strata_is_noticed():
    is_extreme = (PEOPLE.ranker - 70).abs() > 13
    ends = PEOPLE.assign(value=PEOPLE.value.where(is_extreme | (PEOPLE.index % 8 == 0)))
    with pytest.warns(rss.CoverageWarning, match="by more than chance"):
        answer(rss.read_study(ends, stratify_by="ranker"))
    ends["band"] = np.sign(ends.ranker - 70) * is_extreme
    study = rss.read_study(ends, stratify_by="band")
    assert len(study.cases.sizes) == 3 and not any(note.is_doubt for note in study.notes)


def test_a_few_codes_are_each_a_stratum_and_may_be_words():
    coded = COHORT.assign(site=[*"abcde"] * 80)
    options = {"stratify_by": "site", "levels": [*"abcde"]}
    assert rss.read_study(coded, **options).cases.sizes == (32,) * 5
    assert len(rss.read_study(coded, strata=4, **options).cases.sizes) == 4
    # People were not chosen by a value that nobody was measured for.
    coded.loc[coded.index[coded.value.isna()][::40], "site"] = "f"
    assert len(rss.read_study(coded, **options | {"levels": [*"abcdef"]}).cases.sizes) == 4


@pytest.mark.parametrize("role", ["group", "id"])
def test_the_unmeasured_need_a_group_and_an_id_too(role):
    gaps = COHORT.copy()
    gaps.loc[gaps.index[gaps.value.isna()][:7], role] = None
    options = {"stratify_by": "ranker", "id_column": "id"}
    with pytest.raises(ValueError, match=f"7 rows with no {role} .* Fill in"):
        rss.read_study(gaps, **options)
    controls = rss.read_study(gaps, drop_missing=True, **options).controls
    with pytest.warns(rss.CoverageWarning, match="Left out 7 rows"):
        rss.mean(controls)
    assert sum(controls.sizes) == 233


def test_sizes_may_be_counted_by_pandas():
    counted = pd.Series([1] * 10 + [2] * 50).value_counts()
    for sizes in (counted, pd.Series([10, 50])):
        assert rss.StratifiedSample([1, 2, 3, 4], [1, 1, 2, 2], sizes).sizes == (10, 50)
    with pytest.raises(ValueError, match="index of sizes"):
        rss.StratifiedSample([1, 2, 3, 4], [1, 1, 2, 2], counted.set_axis([1, 0]))


def test_a_file_of_only_the_measured_gets_a_warning():
    with pytest.warns(UserWarning, match="Everyone in the file was measured"):
        rss.read_study(COHORT.dropna(), stratify_by="ranker")


def test_repeats_and_a_second_marker_leave_the_list_whole():
    expected = rss.read_study(COHORT, stratify_by="ranker")
    twice = pd.concat([COHORT.assign(value=np.nan), COHORT.assign(ranker=np.nan)[::-1]])
    assert answer(rss.read_study(twice, stratify_by="ranker", repeats="mean")).expected == answer(
        expected
    )
    both = COHORT.assign(other=-COHORT.value.where(COHORT.index != COHORT.value.idxmax()))
    studies = rss.read_markers(both, ["value", "other"], stratify_by="ranker", drop_missing=True)
    assert studies["other"].cases.sizes == expected.cases.sizes
    assert len(studies["value"].cases) == len(expected.cases) - 1


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (COHORT, {"stratify_by": "weight"}, "no column is named 'weight'"),
        (COHORT, {"stratify_by": "value"}, "a name of its own"),
        (COHORT, {"simple": True}, "name that with stratify_by instead"),
        (COHORT, {"strata": 5}, "needs stratify_by"),
        (COHORT, {"stratify_by": "ranker", "strata": 0}, "at least 1"),
        (COHORT, {"stratify_by": "ranker", "simple": True}, "does not go with"),
        (COHORT.assign(ranker=None), {"stratify_by": "ranker"}, "has a value of 'ranker'"),
        (
            COHORT.assign(group=COHORT.group.where(COHORT.value.notna())),
            {"stratify_by": "ranker"},
            "rows with no group",
        ),
        (
            pd.concat([COHORT, pd.DataFrame({"group": ["csae"]})]),
            {"stratify_by": "ranker"},
            "'csae'",
        ),
    ],
)
def test_cohorts_that_are_refused(table, options, message):
    with pytest.raises(ValueError, match=message):
        rss.read_study(table, **options)


@pytest.mark.parametrize("trend", [None, "rises", "falls"])
def test_a_stratified_sheet_gives_what_its_whole_cohort_does(trend):
    sheet = stratified_sheet(ranker_trend=trend)
    study = rss.read_study(sheet.sample(frac=1, random_state=0))
    assert [list(s.design.counts) for s in (study.controls, study.cases)] == [*COUNTS.values()]
    cohort = PEOPLE.assign(value=PEOPLE.value.where(PEOPLE.id.isin(sheet.id)))
    assert answer(rss.read_study(cohort, stratify_by="ranker")).expected == answer(study)
    means = sheet.groupby(["group", "stratum"]).ranker.mean()["case"]
    assert sheet.id.is_unique and means.is_monotonic_decreasing == (trend == "falls")


def test_candidates_with_no_ranker_are_treated_as_they_are_for_sets():
    gaps = CANDIDATES.assign(ranker=CANDIDATES.ranker.where(CANDIDATES.index >= 5))
    with pytest.raises(ValueError, match="ranker is missing"):
        stratified_sheet(gaps)
    with pytest.warns(rss.CoverageWarning, match="5 in the group 'control'"):
        answer(rss.read_study(stratified_sheet(gaps, drop_missing=True)))


@pytest.mark.parametrize(
    ("people", "message"),
    [
        (CANDIDATES.assign(ranker=CANDIDATES.index % 2), "only 2 distinct values"),
        (
            CANDIDATES.assign(ranker=CANDIDATES.index.to_numpy().clip(0, 3)),
            "stratum 1 has 1, and 8",
        ),
    ],
)
def test_lists_that_cannot_fill_the_strata(people, message):
    with pytest.raises(ValueError, match=message):
        stratified_sheet(people)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda s: s[s.stratum < 4], {}, "stratum 4 of the group 'control' has no measurements"),
        (
            lambda s: s.assign(value=s.value.where(s.stratum > 1)),
            {"drop_missing": True},
            "stratum 1",
        ),
        (lambda s: s.assign(listed=s.index + 50), {}, "differ in 'listed'"),
        (lambda s: s.assign(listed=3), {}, "8 rows, but 3 were listed"),
        (lambda s: s.assign(stratum=s.stratum + 1), {}, "stratum 5, but there are 4"),
        (lambda s: s.drop(columns="listed"), {}, "needs its column 'listed'"),
        (lambda s: s, {"rank_column": "stratum"}, "needs its column 'stratum'"),
        (lambda s: s, {"simple": True}, "leave out simple"),
        (lambda s: s, {"stratify_by": "ranker"}, "leave out stratify_by"),
        (lambda s: s.drop(columns="sheet_format"), {}, "restore 'sheet_format'"),
    ],
)
def test_a_damaged_sheet_of_strata_is_refused(change, options, message):
    with pytest.raises(ValueError, match=message):
        rss.read_study(change(stratified_sheet()), **options)


def test_strata_that_are_read_as_ranks_are_asked_about():
    with pytest.raises(rss.IncompleteReading, match="looks like a field sheet of strata"):
        rss.read_study(stratified_sheet().drop(columns="sheet_format"), rank_column="stratum")


def test_judgement_needs_only_ids_and_groups(capsys):
    sheet = rss.select(PEOPLE[["id", "group"]], **COUNTS, scheme="judgment", rng=0)
    sets = [members.split(" | ") for members in sheet.set_members]
    assert len({name for members in sets for name in members}) == 320 and sheet.id.isna().all()
    assert sum(members == sorted(members) for members in sets) < 12
    assert set(sheet.to_measure[sheet["rank"] == 1]) == {"the lowest marker of 4"}
    assert sheet.equals(
        rss.select(CANDIDATES, **COUNTS, scheme="judgement", ranker_trend="falls", rng=0)
    )
    study = rss.read_study(judged(sheet))
    assert list(study.cases.design.counts) == COUNTS["cases"] and not study.notes
    analysis = reports.Analysis(study)
    analysis.show_ranking()
    analysis.show_manuscript()
    text = capsys.readouterr().out
    assert "ranking carries information" in text and "ranked by judgement" in text


def test_an_id_must_be_of_its_set():
    sheet = judged(rss.select(CANDIDATES, **COUNTS, scheme="judgement", rng=0))
    rss.read_study(sheet.assign(id=sheet.id.astype(int)))  # as a spreadsheet would have them
    for wrong in (sheet.id[6], sheet.id[5][:-1] + "x"):
        for options in ({}, {"id_column": "id"}):
            changed = sheet.drop(index=6).assign(id=sheet.id.where(sheet.index != 5, wrong))
            with pytest.raises(ValueError, match=r"row 5 has an id .* not of its set"):
                rss.read_study(changed, **options)
    with pytest.warns(UserWarning, match="no id or no set_members in row 5"):
        rss.read_study(sheet.assign(id=sheet.id.where(sheet.index != 5)))


def test_the_commands_from_a_list_to_an_answer(command):
    PEOPLE[["id", "group"]].to_csv("list.csv", index=False)
    design = ["--set-size=3", "--cycles=8", "--seed=1"]
    code, output, _ = command("select", "list.csv", "-o", "s.xlsx", "--scheme=judgement", *design)
    assert code == 0 and "id and value" in output
    page = openpyxl.load_workbook("s.xlsx").active
    first, second = (page[area.split("!")[1]] for area in page.print_area.split(","))
    assert [cell.value for cell in first[0]] == ["set_members", "judged_order"]
    assert [cell.value for cell in second[0]] == ["group", "rank", "to_measure", "id", "value"]
    assert len(first) == len(second) == 49 and second[1][3].number_format == "@"
    assert not list(Path().glob("*laboratory*"))
    judged(pd.read_excel("s.xlsx", engine="openpyxl")).to_csv("s.csv", index=False)
    assert json.loads(command("auc", "s.csv", "--json")[1])["cases"] == [8, 8, 8]

    COHORT.to_csv("cohort.csv", index=False)
    found = json.loads(
        command("auc", "cohort.csv", "--stratify-by=ranker", "--strata=5", "--json")[1]
    )
    study = rss.read_study(COHORT, stratify_by="ranker", strata=5)
    assert [found["estimate"], found["low"], found["high"]] == answer(study)
    assert found["cases_listed"] == list(study.cases.sizes)
    code, output, _ = command("roc", "cohort.csv", "--stratify-by=ranker", "--table=t.csv")
    assert code == 0 and "proportions of the strata" in output


def test_a_report_on_strata_never_speaks_of_ranks(capsys):
    cohort = COHORT.rename(columns={"ranker": "weight"})
    analysis = reports.Analysis(rss.read_study(cohort, stratify_by="weight"))
    for part in ("result", "data", "ranking", "methods", "manuscript"):
        getattr(analysis, f"show_{part}")()
    text = capsys.readouterr().out
    assert "stratifying carries information" in text and "cut into strata by weight" in text
    assert "rank" not in text.lower() and "not defined for strata" in text


def test_a_sheet_is_judged_by_its_measured_rows_each_of_which_needs_its_size():
    sheet = stratified_sheet()
    footed = pd.concat([sheet, pd.DataFrame({"id": ["Total"], "direction": [12]})])
    assert len(rss.read_study(footed, drop_missing=True).cases) == len(rss.read_study(sheet).cases)
    with pytest.raises(ValueError, match="row 0 has the number listed ''"):
        rss.read_study(sheet.assign(listed=sheet["listed"].mask(sheet.index == 0)))
