import json
from functools import partial
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import rsslib as rss

CANDIDATES = pd.DataFrame(
    {"id": [f"{i:04}" for i in range(60)], "group": ["no", "yes"] * 30, "ranker": range(60)}
)
DESIGNS = {"controls": [3, 2, 4], "cases": [5, 2]}


@pytest.mark.parametrize("trend", ["rises", "falls"])
def test_each_row_has_its_rank_in_a_set_of_its_own(trend):
    sheet = rss.select(CANDIDATES, **DESIGNS, ranker_trend=trend)
    sets = [members.split(" | ") for members in sheet.set_members]
    assert len({name for members in sets for name in members}) == 9 * 3 + 7 * 2
    for row, members in zip(sheet.itertuples(), sets, strict=True):
        assert row.id == sorted(members, reverse=trend == "falls")[row.rank - 1]
        assert {int(name) % 2 for name in members} == {row.group == "case"}
    assert set(sheet.ranker_trend) == {trend}
    assert rss.select(CANDIDATES, **DESIGNS, ranker_trend=trend, rng=sheet.seed[0]).equals(sheet)


def test_ties_do_not_favour_the_top_of_the_file():
    tied = pd.DataFrame({"id": range(4000), "group": [0, 1] * 2000, "ranker": 1})
    sheet = rss.select(tied, controls=[500, 500], cases=[500, 500], ranker_trend="rises", rng=0)
    assert sheet.id.astype(int).groupby(sheet["rank"]).mean().tolist() == pytest.approx(
        [2000] * 2, abs=120
    )


def test_ids_stay_text(tmp_path):
    risky = ["007", "=1+1", "@a", "-3", "1e5", "3-4", "MAR1", "12345678901234567", "TRUE", "1.10"]
    frame = pd.DataFrame({"id": [*risky, "7", "P1"], "group": [0, 1] * 6, "ranker": 0})
    for name in ("s.csv", "s.xlsx"):
        rss.select(frame, controls=[6], cases=[6], ranker_trend="rises", output=tmp_path / name)
    assert set(pd.read_csv(tmp_path / "s.csv").id) == {f"'{name}" for name in risky} | {"7", "P1"}
    cells = openpyxl.load_workbook(tmp_path / "s.xlsx").active["A"][1:]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in frame.id}


def test_zeros_that_are_only_a_cell_format_are_kept(tmp_path):
    CANDIDATES.astype({"id": int}).to_excel(tmp_path / "c.xlsx", index=False)
    book = openpyxl.load_workbook(tmp_path / "c.xlsx")
    for cell in book.active["A"]:
        cell.number_format = "0000"
    book.save(tmp_path / "c.xlsx")
    sheet = rss.select(tmp_path / "c.xlsx", **DESIGNS, ranker_trend="rises")
    assert set(sheet.id) < set(CANDIDATES.id)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("c.csv -o s.csv --set-size 4 --cycles 2", "too few candidates among the controls"),
        ("twice.csv -o s.csv --set-size 2 --cycles 2", "'0003'] is repeated, in rows 5 and 62"),
        ("c.csv -o c.csv --set-size 2 --cycles 2", "c.csv already exists"),
        ("c.csv -o s.pdf --set-size 2 --cycles 2", ".csv or .xlsx"),
        ("c.csv -o s.csv --set-size 2", "give --plan"),
        ("c.csv -o s.csv --plan c.csv", "not a plan"),
        ("c.csv -o s.csv --controls 2,1 --cases 2,2", "controls: the count of rank 2"),
    ],
)
def test_refusals(command, arguments, message):
    CANDIDATES.to_csv("c.csv", index=False)
    CANDIDATES.iloc[[*range(60), 3]].to_csv("twice.csv", index=False)
    code, _, error = command("select", *arguments.split(), "--ranker-trend=rises")
    assert code == 2 and message in error
    assert sorted(path.name for path in Path().iterdir()) == ["c.csv", "twice.csv"]


def test_the_trend_must_be_stated(command):
    code, _, error = command("select", "c.csv", "-o", "s.csv", "--set-size=2", "--cycles=2")
    assert code == 2 and "--ranker-trend" in error


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sheet.csv", "sheet.xlsx"])
def test_from_plan_to_report(command, name):
    """Lesson 9's path, with a marker that falls in disease and a ranker that falls with it."""
    people = rss.datasets.kidney("bundled").rename(index="{:05}".format)
    people[["kidney_disease", "age"]].to_csv(
        "people.csv", sep=";", index_label="ID", encoding="utf-16"
    )
    goal = "--scenario kidney --source bundled --direction lower --measurements 150 --set-size 3"
    assert command("plan", *goal.split(), "-o", "plan.json")[0] == 0
    columns = "--group-column kidney_disease --ranker-column age --ranker-trend falls --seed 0"
    code, output, _ = command(
        "select", "people.csv", "-o", name, "--plan=plan.json", *columns.split()
    )
    assert code == 0 and "records that lower values" in output
    assert "value is missing" in command("auc", name)[2]

    is_csv = name.endswith("csv")
    read = pd.read_csv if is_csv else partial(pd.read_excel, engine="openpyxl")
    sheet = read(name, dtype={"id": str})
    sheet["value"] = sheet["id"].str.removeprefix("'").map(people["gfr"])
    (sheet.to_csv if is_csv else sheet.to_excel)(name, index=False)
    plan = json.loads(Path("plan.json").read_text())
    result = json.loads(command("auc", name, "--json")[1])
    assert (result["controls"], result["cases"]) == (plan["controls"], plan["cases"])
    assert plan["cases"][2] > plan["cases"][0]
    assert sheet.groupby(["group", "rank"])["value"].mean()["case"].is_monotonic_increasing
    assert abs(result["estimate"] - plan["auc"]) < 3 * plan["standard_error"]
    assert result["standard_error"] == pytest.approx(plan["standard_error"], rel=0.2)
    assert command("report", name, "-o", "r.html")[0] == 0
    assert f"{result['low']:.3f} to {result['high']:.3f}" in Path("r.html").read_text("utf-8")
