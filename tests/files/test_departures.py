"""Files of studies that departed from the plan: mixed sets, lone measurements, the direction."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rsslib as rss

from .making import asked, notes, opened, read, values


def mixed_study(cycles=60, set_size=3):
    """People are ranked by the marker itself, before their group is known."""
    rng = np.random.default_rng(0)
    ill = rng.random((cycles * set_size, set_size)) < 0.4
    marker, ranks = rng.normal(1.2 * ill), np.tile(np.arange(set_size), cycles)
    chosen = np.arange(ranks.size), marker.argsort()[np.arange(ranks.size), ranks]
    return pd.DataFrame({"group": ill[chosen], "rank": ranks + 1, "value": marker[chosen]})


MIXED = mixed_study()


def test_mixed_sets_are_read_as_a_simple_sample():
    study = read(MIXED, sets="mixed")
    assert values(study) == values(read(MIXED.drop(columns="rank"), simple=True))
    assert study.cases.design.set_size == 1 and study.sets == "mixed"
    assert "sets of 3 were mixed" in notes(study) and "look mixed" not in notes(study)
    assert asked(MIXED, "(?s)^(?!.*0[.][0-9]).*51, 39, 25") == [
        {"sets": "separate"},
        {"sets": "mixed"},
    ]
    assert not read(MIXED, sets="separate").notes and read(MIXED, as_is=True).sets == "separate"


def test_mixed_sets_allow_a_small_loss_and_an_empty_rank_of_one_group():
    lost = MIXED.assign(value=MIXED["value"].mask(MIXED.index.isin([0, 3])))
    assert "2 short of balance" in notes(read(lost, sets="mixed", drop_missing=True))
    apart = MIXED.assign(group=MIXED["group"] & (MIXED["rank"] > 1))
    with pytest.raises(ValueError, match='rank 1.*no measurements.*sets="mixed"'):
        read(apart)
    assert len(read(apart, sets="mixed").cases) == apart["group"].sum()


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (MIXED.drop(range(0, 120, 3)), {}, "20, 60, 60 times"),
        (MIXED, {"set_size": 4}, "60, 60, 60, 0 times"),
        (MIXED, {"set_size": 2}, "row 2 has the rank 3"),
        (MIXED.replace({"rank": {3: 10**8}}), {}, "mistyped"),
        (MIXED.assign(value=MIXED["value"].mask(MIXED["rank"] == 3)), {}, "60, 60, 0 times"),
        (MIXED.drop(columns="rank"), {}, "no column is named 'rank'"),
        (MIXED, {"simple": True}, "sets does not go with simple"),
    ],
)
def test_mixed_sets_that_cannot_be_analysed(table, options, message):
    with pytest.raises(ValueError, match=message):
        read(table, sets="mixed", drop_missing=True, **options)


def test_a_third_group_counts_towards_the_balance_of_mixed_sets():
    table = "group,rank,value,n\nA,1,1,9\nA,2,2,3\nB,1,2,1\nB,2,3,2\nC,2,4,5\n"
    study = read(table, sets="mixed", count_column="n", control_label="A", case_label="B")
    assert (len(study.controls), len(study.cases)) == (12, 3) and "short" not in notes(study)


CANDIDATES = pd.DataFrame({"id": range(60), "group": [0, 1] * 30, "ranker": range(60)})


def filled_sheet(**options):
    sheet = rss.select(
        CANDIDATES, controls=[2, 2, 2], cases=[3, 2], ranker_trend="rises", rng=0, **options
    ).sort_values(["group", "rank"], ascending=[False, True], ignore_index=True)
    return sheet.assign(value=[7.0, 5, 9, 4, 8, 6, 1, 3, 4.5, 2, 6.5])


def test_a_field_sheet_states_each_groups_set_size():
    sheet = filled_sheet().drop(columns="sheet_rows")
    study = read(sheet.drop(index=0))
    assert study.controls.design.counts == (1, 2, 2) and study.notes == ()
    bare = sheet.drop(index=0)[["group", "rank", "value"]]
    with pytest.raises(ValueError, match="only one measurement.*set_size"):
        read(bare)
    with pytest.raises(ValueError, match="rank 3 of the group 'control' has no.*at least one$"):
        read(sheet[sheet["rank"] < 3])
    with pytest.raises(ValueError, match="records the set size 3, not 2"):
        read(sheet, set_size=2)
    with pytest.raises(ValueError, match="it is a field sheet"):
        read(sheet, sets="mixed")


def test_the_direction_is_recorded():
    sheet = filled_sheet(direction="lower")
    assert read(sheet).direction == "lower" and "lower values point" in str(read(sheet))
    retyped = sheet.rename(columns=lambda name: name.replace("_", " ").title())
    assert read(retyped.drop(index=0), as_is=True).direction == "lower"
    assert read(filled_sheet()).direction is None
    with pytest.raises(ValueError, match="'higher', 'lower'"):
        read(pd.concat([sheet, sheet.assign(direction="higher")]))
    with pytest.raises(ValueError, match="direction must be"):
        filled_sheet(direction="down")


def test_other_versions_of_a_sheet():
    first = filled_sheet().drop(columns="direction").assign(sheet_format=1)
    for sheet in (first, first.assign(direction="north")):
        study = read(sheet.drop(index=0))
        assert study.direction is None and study.controls.design.counts == (1, 2, 2)
    with pytest.raises(ValueError, match="version 5.*newer rsslib"):
        read(first.assign(sheet_format=5))


def test_a_command_uses_the_recorded_direction_unless_one_is_given(command):
    sheet = filled_sheet(direction="lower")
    sheet.to_csv("s.csv", index=False)
    recorded, same, other = (
        json.loads(command("auc", "s.csv", "--json", *flag)[1])
        for flag in ([], ["--direction=lower"], ["--direction=higher"])
    )
    assert recorded == same and recorded["estimate"] > 0.5
    assert other["estimate"] == pytest.approx(1 - recorded["estimate"])
    assert "records that lower" in " ".join(other["warnings"])


@pytest.mark.slow
@pytest.mark.parametrize(("flags", "recorded"), [([], "lower"), (["--direction=higher"], "higher")])
def test_select_records_the_plans_direction_unless_one_is_given(command, flags, recorded):
    CANDIDATES.to_csv("c.csv", index=False)
    goal = "--scenario normal --auc 0.7 --direction lower --measurements 16 --set-size 2"
    command("plan", *goal.split(), "-o", "p.json")
    line = "select c.csv --plan p.json --ranker-trend rises -o s.csv"
    code, output, _ = command(*line.split(), *flags)
    assert code == 0 and set(pd.read_csv(Path("s.csv"))["direction"]) == {recorded}
    assert ("its counts were mirrored" in output) == bool(flags)


def chosen(candidates, **options):
    sheet = rss.select(
        opened(candidates), controls=[3, 3], cases=[3, 3], ranker_trend="rises", rng=0, **options
    )
    return sheet["id"].tolist(), " ".join(sheet.attrs["notes"])


BANDS = CANDIDATES.assign(ranker=CANDIDATES["ranker"] // 20)
EXTRA = pd.DataFrame({"id": [90, 91], "group": [0, 2], "ranker": [-99, 1]})
UNTIDY = [
    (BANDS.replace({"ranker": {0: "<1", 2: ">1"}}), {}, "Took 20 values"),
    (BANDS.replace({"ranker": {0: "thin"}}), {"below_limit": "thin"}, "Took 20 values"),
    (BANDS.replace({"ranker": dict(enumerate("SML"))}), {"levels": list("SML")}, "S < M < L"),
    (pd.concat([BANDS, BANDS]), {"repeats": "mean"}, "120 rows into 60"),
    (
        pd.concat([BANDS, EXTRA]),
        {"missing": -99, "drop_missing": True, "control_label": 0, "case_label": 1},
        "Left out 1 row.*Dropped 1 row",
    ),
    (f"Clinic\n{BANDS.to_csv(index=False, sep=';')}Total;;60", {"drop_missing": True}, "totals"),
    (BANDS.set_index("id"), {}, "^$"),
]


@pytest.mark.parametrize(("candidates", "options", "said"), UNTIDY, ids=range(len(UNTIDY)))
def test_candidates_are_read_as_studies_are(candidates, options, said):
    ids, remarks = chosen(candidates, **options)
    assert ids == chosen(BANDS)[0] and re.search(said, remarks)


def test_a_code_among_the_rankers_is_asked_about():
    candidates = pd.concat([CANDIDATES, EXTRA[:1]])
    with pytest.raises(rss.IncompleteReading, match="'ranker' is -99 in 1 row") as question:
        chosen(candidates)
    assert chosen(candidates, **question.value.completions[0])[0] == chosen(CANDIDATES)[0]
    with pytest.warns(rss.ReadingWarning, match="Taken as it stands"):
        chosen(candidates, as_is=True)
