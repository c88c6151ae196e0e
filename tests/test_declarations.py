"""A reading option, a method and a finding are each declared once, and the rest follows."""

import inspect
import json
import re
from dataclasses import replace

import nbformat
import pytest

import rsslib as rss
from rsslib import reports
from rsslib._files.options import CANDIDATE_OPTIONS, DEFAULTS
from rsslib._findings.finding import Finding
from rsslib._findings.markers import OPTIONAL
from rsslib._inference.area.methods import METHODS
from rsslib._text.results import Summary
from rsslib.lessons._upload import _typed_options

from .course import ROOT


def keyword_defaults(function):
    return inspect.getfullargspec(function).kwonlydefaults


def test_read_study_takes_each_option():
    assert keyword_defaults(rss.read_study) == DEFAULTS | {"covariates": (), "values": ()}


def test_select_takes_the_options_for_candidates():
    taken = {name: x for name, x in keyword_defaults(rss.select).items() if name in DEFAULTS}
    assert taken.pop("id_column") == "id"  # candidates must have ids
    assert taken == {name: DEFAULTS[name] for name in CANDIDATE_OPTIONS}


def test_the_report_has_a_parameter_for_each_option():
    notebook = nbformat.read(ROOT / "notebooks/reports/analysis.ipynb", 4)
    (cell,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ()))
    exec(cell.source, parameters := {})
    for name, default in DEFAULTS.items():
        is_text = default is None and name not in ("set_size", "strata")
        assert parameters[name] == ("" if is_text else default)


@pytest.mark.parametrize("name", DEFAULTS)
def test_an_option_has_a_flag_a_place_in_the_form_and_a_place_in_the_manual(name, command):
    flag = "--" + name.replace("_", "-")
    assert re.search(rf"{flag}\s", command("report", "--help")[1])
    assert bool(re.search(rf"{flag}\s", command("select", "--help")[1])) == (
        name in (*CANDIDATE_OPTIONS, "id_column", "set_size")
    )
    assert _typed_options(f"{name}=1") == {name: 1}
    manual = "".join(path.read_text("utf-8") for path in (ROOT / "docs").glob("*.md"))
    assert flag in manual


def test_one_entry_adds_a_method(monkeypatch, command, capsys):
    new = replace(METHODS["wald"], name="brand new", label="New", interval="a new rule")
    monkeypatch.setitem(METHODS, "new", new)
    path = rss.datasets.example_study()
    study = rss.read_study(path)
    new, wald = (
        rss.auc(controls=study.controls, cases=study.cases, method=name) for name in ("new", "wald")
    )
    assert new.confidence_interval == wald.confidence_interval and "brand new" in str(new)
    assert json.loads(command("auc", str(path), "--method=new", "--json")[1])["method"] == "new"
    designs = {"controls": [5, 5], "cases": [5, 5], "replicates": 50}
    table = rss.simulate(rss.scenarios.normal(), methods=["new", "wald"], **designs)
    assert table.loc["new"].equals(table.loc["wald"])
    reports.Analysis(study, method="new").show_manuscript()
    assert "computed by a new rule" in capsys.readouterr().out


def test_one_entry_adds_a_finding(monkeypatch, command):
    def highest(marker):
        value = float(marker.study.cases.values.max())
        summary, data = Summary("Highest case", [("Value", f"{value}")]), {"highest": value}
        return Finding(data, [summary], sentence=f"The highest is {value}.", columns=data)

    monkeypatch.setitem(OPTIONAL, "auc", [highest])
    path, shown = rss.datasets.example_study(), []
    study = rss.read_study(path)
    value = study.cases.values.max()
    assert f"Highest case\n  Value  {value}" in command("auc", path)[1]
    assert json.loads(command("auc", path, "--json")[1])["highest"] == value
    monkeypatch.setattr("rsslib.reports._blocks.display", lambda *a, **k: shown.append((a, k)))
    reports.Analysis(study).show_result()
    assert f"The highest is {value}." in str(shown)
    assert shown[-1][1]["metadata"]["rsslib_summary"][0]["highest"] == value  # the batch's row
