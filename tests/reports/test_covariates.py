"""Subgroups and adjustment in the terminal, the JSON, a report and a batch."""

import json
from pathlib import Path

import pandas as pd
import pytest

import rsslib as rss

from ..inference.test_subgroups import by_definition, people

TABLE = people(sites=["<b>A</b>", "_B $1", "c"]).assign(other=lambda table: table["value"] ** 2)


def test_the_json_gains_keys_and_keeps_the_rest(command):
    TABLE.to_csv("a.csv", index=False)
    plain = json.loads(command("auc", "a.csv", "--sets=separate", "--json")[1])
    found = json.loads(
        command("auc", "a.csv", "--sets=separate", "--json", "--by=site", "--adjust=site")[1]
    )
    assert {name: found[name] for name in plain} == plain
    figures = [*found["subgroups"], found["subgroup_differences"][0], found["adjusted"]]
    assert [each["estimate"] for each in figures] == pytest.approx(by_definition(TABLE))
    assert found["homogeneity"]["degrees_of_freedom"] == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--by=value"], "--by takes at most 50"),
        (["--by=site", "--by=rank"], "--by takes one column"),
        (["--bands=3"], "--bands needs --adjust"),
        (["--adjust=site", "--bands=1"], "--bands must be"),
    ],
)
def test_bad_requests_are_refused(command, options, message):
    TABLE.to_csv("a.csv", index=False)
    code, _, error = command("auc", "a.csv", "--sets=separate", *options)
    assert code == 2 and message in error


@pytest.mark.slow
def test_a_batch_has_a_section_and_one_row_for_each_marker(command):
    TABLE.to_csv("a.csv", index=False)
    parameters = (
        "{sets: separate, markers: [value, other], by: site, adjust: site, cutoff: [4, 16]}"
    )
    job = f"jobs:\n- template: analysis\n  files: [a.csv]\n  parameters: {parameters}\n"
    Path("jobs.yaml").write_text(job)
    assert command("batch", "jobs.yaml", "-o", "out")[0] == 0
    summary, expected = pd.read_csv("out/summary.csv"), by_definition(TABLE)
    assert summary["marker"].tolist() == ["value", "other"]
    assert summary.loc[0, ["auc[_B $1]", "adjusted_auc"]].tolist() == pytest.approx(
        expected[[1, 4]]
    )
    page = Path("out", summary["job"][0] + ".html").read_text("utf-8")
    assert "<b>A</b>" not in page and "some differ by chance alone" in page
    found = rss.read_study(TABLE, covariates=["site"], sets="separate").subgroups("site")
    assert f"χ² = {found.homogeneity.statistic:.2f} on 2 degrees" in page
    for text in (
        "Positive at 4 or higher",
        "Positive at 16 or higher",
        "Each subgroup",
    ):
        assert text in page


@pytest.mark.slow
def test_a_job_adjusts_for_several_columns_as_the_command_does(command):
    TABLE.assign(age=TABLE["value"] + TABLE.index % 7).to_csv("a.csv", index=False)
    Path("jobs.yaml").write_text(
        "jobs:\n- {template: analysis, files: a.csv, parameters: {adjust: [site, age], as_is: yes}}"
    )
    assert command("batch", "jobs.yaml", "-o", "out")[0] == 0
    found = json.loads(
        command("auc", "a.csv", "--sets=separate", "--json", "--adjust", "site", "age")[1]
    )["adjusted"]
    summary = pd.read_csv("out/summary.csv")
    assert summary["adjusted_auc"][0] == pytest.approx(found["estimate"])
    assert "smooth trend in age" in Path("out", summary["job"][0] + ".html").read_text("utf-8")
