"""Reading and checking job files."""

import re
from pathlib import Path

import pytest
import yaml

from rsslib._batch import plain_yaml
from rsslib._batch.job_file import read_jobs
from rsslib._batch.templates import Template
from rsslib._files.options import DEFAULTS

from ..portable import skipped_without
from .helpers import save_notebook


@pytest.mark.parametrize(
    ("job", "message"),
    [
        ("{template: analysis, parameters: {metod: el}}", "job 2.*'metod'. Did you mean 'method'"),
        ("{template: analysis, grid: {method: [el, delong]}}", "got 'delong'"),
        ("{template: analysis, parameters: {confidence_level: 95}}", "between 0 and 1"),
        ("{template: analysis, parameters: {simple: maybe}}", "true or false"),
        ("{template: analysis, grid: {method: el}}", "needs a list"),
        ("{template: analysis, parameters: {ties: one, ties: half}}", "repeats a key"),
        ("{template: analysis, parameters: {ties: one}, grid: {ties: [half]}}", "twice"),
        ("{template: analysis, file: a.csv}", "Did you mean 'files'"),
        ("{template: analysis, files: ['*.tsv']}", "no file matches"),
        ("{template: analysis, files: [out/summary.csv]}", "overwrite the input"),
        ("{template: analisys}", "Did you mean 'analysis'"),
        ("{template: analysis.ipynb}", "no notebook 'analysis.ipynb'"),
        ("{template: simulation, parameters: {designs: [{1: 5}]}}", "key 1 would reach.*as text"),
        ("{template: simulation}", "repeats the run"),
        ("{template: simulation, parameters: {auc: 1.5}}", "auc must be"),
        (
            "{template: simulation, parameters: {methods: [kernel], designs: [[2, 3]]}}",
            "unbalanced",
        ),
        ("{template: paper, parameters: {studies: [liver]}}", "got 'liver'"),
        ("{template: 07_diabetes, parameters: {sead: 1}}", "Did you mean 'seed'"),
        (f"{{template: simulation, grid: {{seed: &a {[*range(40)]}, replicates: *a}}}}", "alias"),
        (
            f"{{template: simulation, grid: {{seed: {[*range(40)]}, auc: {[*range(40)]}}}}}",
            "limit of 1,000",
        ),
        ("{template: [", "line 3 is not valid YAML"),
    ],
)
def test_a_job_file_is_checked_before_anything_runs(command, job, message):
    Path("jobs.yaml").write_text(f"jobs:\n- template: simulation\n- {job}")
    code, _, error = command("batch", "jobs.yaml", "-o", "out")
    assert code == 2 and not Path("out").exists()
    assert re.search(message, error), error


def test_text_in_a_job_file_stays_text(tmp_path):
    given = (
        "{case_label: no, title: 1.10, sheet: 007, simple: yes, "
        "confidence_level: 9e-1, null: '0.6'}"
    )
    (tmp_path / "j.yaml").write_text(
        f"jobs:\n- template: analysis\n  parameters: {given}", "utf-16"
    )
    expected = {"case_label": "no", "title": "1.10", "sheet": "007", "simple": True}
    assert read_jobs(tmp_path / "j.yaml")[0].parameters == expected | {
        "confidence_level": 0.9,
        "null": 0.6,
    }


def test_an_analysis_takes_every_reading_option_and_its_lists(tmp_path):
    assert Template.find("analysis").defaults.keys() >= DEFAULTS.keys()
    given = "markers: [1.10, null], levels: [no, yes], cutoff: [yes, 2.50], specificity: '.9'"
    text = f"jobs: [{{template: analysis, parameters: {{{given}, sensitivity: null}}}}]"
    assert jobs_in(tmp_path, text)[0].parameters == {
        "markers": ["1.10", "null"],
        "levels": ["no", "yes"],
        "cutoff": ["yes", 2.5],
        "specificity": 0.9,
        "sensitivity": None,
    }


def test_a_job_file_in_a_code_page_is_not_guessed_at(tmp_path):
    (tmp_path / "j.yaml").write_text(
        "jobs: [{template: analysis, parameters: {title: Я}}]", "cp1251"
    )
    with pytest.raises(ValueError, match="save it as UTF-8"):
        read_jobs(tmp_path / "j.yaml")


def jobs_in(folder, text, **settings):
    (folder / "j.yaml").write_text(text)
    return read_jobs(folder / "j.yaml", **settings)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("s/**/*.csv", ["s/a.csv", "s/x/b.csv", "s/x/y/c.csv"]),
        ("s/**", ["s/a.csv", "s/x/b.csv", "s/x/y/c.csv"]),
        ("s[0-9].csv", ["s1.csv", "s2.csv"]),
        ("t[0-9].csv", ["t[0-9].csv"]),
        ("u[0-9].csv", ["u[0-9].csv"]),
        ("run [1]/*.csv", ["run [1]/d.csv"]),
        ("*/summary*.csv", ["run 1/summary.csv"]),
        ("*.xlsx", ["e.xlsx"]),
    ],
)
def test_patterns(tmp_path, pattern, expected):
    names = ["s/a.csv", "s/x/b.csv", "s/x/y/c.csv", "s1.csv", "s2.csv", "t1.csv", "t[0-9].csv"]
    names += ["run [1]/d.csv", "run 1/summary.csv", "out/summary.csv", "e.xlsx", "~$e.xlsx"]
    for name in names:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("job,template,status,error")
    (tmp_path / "out/summary-kept-1.csv").touch()
    (tmp_path / "out/.done").mkdir()
    if "**" in pattern:
        with skipped_without("symbolic links"):
            (tmp_path / "s/link").symlink_to("x", target_is_directory=True)
    text = f"jobs: [{{template: analysis, files: ['{pattern}']}}]"
    jobs = jobs_in(tmp_path, text, summary=tmp_path / "out/summary.csv")
    assert [Path(job.parameters["file"]).as_posix() for job in jobs] == expected


def test_a_study_named_like_the_summary_is_not_overwritten(command):
    Path("summary.csv").write_text("group,rank,value")
    Path("j.yaml").write_text("jobs: [{template: analysis, files: ['*.csv']}]")
    code, _, error = command("batch", "j.yaml", "-o", ".")
    assert code == 2 and "overwrite the input" in error


@pytest.mark.parametrize(
    ("text", "default", "built_in", "expected"),
    [
        ("[no, 1.10, -99, null, '']", (), True, ["no", "1.10", "-99", "null", ""]),
        ("-99", (), True, "-99"),
        ("'a, b'", (), True, "a, b"),
        ("", [], False, []),
        ("[no, 1.10, '7']", [], False, [False, 1.1, "7"]),
        ("el", ["wald"], True, ["el"]),
        ("{controls: [2], cases: [3]}", [[40]], True, [{"controls": [2], "cases": [3]}]),
        ("'false'", True, True, False),
        ("On", False, True, True),
        ("0", True, False, False),
    ],
)
def test_a_value_takes_the_kind_of_its_default(tmp_path, text, default, built_in, expected):
    (tmp_path / "j.yaml").write_text(f"x: {text}")
    value = plain_yaml.read_yaml(tmp_path / "j.yaml")["x"]
    assert repr(plain_yaml.typed("x", value, default, built_in)) == repr(expected)


@pytest.mark.parametrize("text", ["-99, -98", "-99 999", "a; b", "[[1, 2]]", "{a: b}"])
def test_several_codes_are_never_taken_for_one(tmp_path, text):
    (tmp_path / "j.yaml").write_text(f"x: {text}")
    with pytest.raises(ValueError, match="in brackets|plain list"):
        plain_yaml.typed("missing", plain_yaml.read_yaml(tmp_path / "j.yaml")["x"], (), True)


@pytest.mark.parametrize("padding", [0, plain_yaml.C_PARSER_FROM])
def test_both_parsers_read_what_pyyaml_does(tmp_path, padding):
    text = "a: &x no\nb: [*x, '1', {c: [], d: }]\ne: |\n  two\n  lines\n#" + " " * padding
    (tmp_path / "j.yaml").write_text(text)
    assert plain_yaml.read_yaml(tmp_path / "j.yaml") == yaml.load(text, yaml.BaseLoader)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("jobs: []\n---\njobs: []", "second document"),
        ("[" * 900_000, "nested too deeply|nesting depth"),
        ("- " * 400_000, "nested too deeply"),
        ("a: &a " + "x" * 400_000 + "\nb: [" + "*a," * 100_000 + "]", "alias"),
        ("jobs: [{template: simulation, parameters: {seed: " + "1" * 900_000 + "x}}]", "whole"),
    ],
    ids=range(6),
)
def test_a_monstrous_file_gets_a_short_refusal(tmp_path, text, message):
    with pytest.raises(ValueError, match=message) as refusal:
        jobs_in(tmp_path, text)
    assert len(str(refusal.value)) < 300


def test_a_long_file_is_refused_before_its_values_are_checked(tmp_path, monkeypatch):
    monkeypatch.setattr(Template, "check", None)
    entries = "".join(
        f"- {{template: simulation, parameters: {{seed: {n}}}}}\n" for n in range(1001)
    )
    with pytest.raises(ValueError, match="job 1001: .* limit of 1,000"):
        jobs_in(tmp_path, f"jobs:\n{entries}")


def test_a_refusal_is_spelt_for_a_job_file(command, monkeypatch):
    from rsslib._text.spelling import option

    def refuse(*_):
        raise ValueError(option("drop_missing", True))

    monkeypatch.setattr(Template, "check", refuse)
    Path("j.yaml").write_text("jobs: [{template: analysis}]")
    assert "job 1: drop_missing: true" in command("batch", "j.yaml", "-o", "out")[2]


@pytest.mark.parametrize("content", ["[" * 100_000, "[]", "{}", '{"cells": [1]}'], ids=range(4))
def test_a_broken_template_is_refused(tmp_path, content):
    save_notebook(tmp_path / "own.ipynb")
    assert jobs_in(tmp_path, "jobs: [{template: own.ipynb}]")[0].template.defaults == {"n": 0}
    (tmp_path / "own.ipynb").write_text(content)
    with pytest.raises(ValueError, match="not a notebook"):
        jobs_in(tmp_path, "jobs: [{template: own.ipynb}]")
