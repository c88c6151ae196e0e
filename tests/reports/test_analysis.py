"""The analysis report, with real kernels."""

import hashlib
import inspect
import json
import re
import shutil
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from numpy.random import default_rng

import rsslib as rss
from rsslib import reports
from rsslib._batch.templates import Template
from rsslib._inference.area.auc import efficiency

from ..quiet import quiet_auc

EXAMPLE = Path(rss.datasets.example_study())
HOSTILE = '=<img src=x onerror="alert(1)"> $a$ {b} \\ *c* \'"""'


def page(path):
    return BeautifulSoup(Path(path).read_text(encoding="utf-8"), "html.parser")


@pytest.mark.slow
def test_a_report_is_whole_and_keeps_text_as_text(command, tmp_path, monkeypatch):
    broken = tmp_path / "jupyter" / "kernels" / "python3"
    broken.mkdir(parents=True)
    (broken / "kernel.json").write_text(json.dumps({"argv": ["absent"], "display_name": "x"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    frame, file = pd.read_csv(EXAMPLE).replace("case", HOSTILE), tmp_path / "a {b} $c$ & d's.csv"
    frame.loc[0, "value"] = np.nan
    frame.to_csv(file, index=False)
    flags = [f"--title={HOSTILE}", f"--case-label={HOSTILE}", "--drop-missing", "--keep-notebook"]
    assert command("report", file, "-o", "out/r.html", *flags)[0] == 0

    html, study = page("out/r.html"), rss.read_study(file, case_label=HOSTILE, drop_missing=True)
    low, high = rss.auc(controls=study.controls, cases=study.cases).confidence_interval
    assert html.h1.text == html.title.text == HOSTILE
    for expected in (
        f"95% CI {low:.3f} to {high:.3f}",
        "Dropped 1 row",
        "only for balanced",
        file.name,
    ):
        assert expected in html.main.text
    assert hashlib.sha256(file.read_bytes()).hexdigest() in html.footer.text
    assert str(tmp_path) not in html.text and "import " not in html.text
    assert not html.select("script, link, [onerror]")
    assert [(image["src"][:10], len(image["alt"]) > 40) for image in html("img")] == [
        ("data:image", True)
    ] * 5
    assert nbformat.read("out/r.ipynb", 4).metadata.papermill.parameters.title == HOSTILE
    assert sorted(path.name for path in Path("out").glob("[!.]*")) == ["r.html", "r.ipynb"]


@pytest.mark.slow
def test_a_report_never_overwrites_its_input_or_half_writes(command, tmp_path):
    shutil.copy(EXAMPLE, "study.html")
    code, _, error = command("report", "study.html", "-o", tmp_path / "study.html")
    assert code == 2 and "overwrite" in error
    code, _, error = command("report", "study.html", "-o", "r.html", "--value-column=bmi")
    assert code == 2 and len(error.splitlines()) == 1 and "'bmi'" in error
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [EXAMPLE.read_bytes()]


def sections(frame, capsys, reading=None, **options):
    analysis = reports.Analysis(rss.read_study(frame, **reading or {}), **options)
    for name in dir(analysis):
        if name.startswith("show_"):
            getattr(analysis, name)()
    return capsys.readouterr().out


@pytest.mark.slow
def test_what_an_analysis_points_out(capsys):
    frame = pd.read_csv(EXAMPLE)
    plain = sections(frame, capsys)
    assert "carries information" in plain and "Kernel" in plain and "alert" not in plain
    assert "may be reversed" in sections(frame.assign(rank=4 - frame["rank"]), capsys)
    assert "below 0.5" in sections(frame, capsys, direction="lower")
    assert "all the values are equal" in sections(frame.assign(value=1), capsys)
    assert "always gives one" in sections(frame.assign(value=1), capsys, method="el")
    assert "needs finite values" in sections(frame.replace(frame["value"].max(), np.inf), capsys)
    assert "more than 25,000,000" in sections(pd.concat([frame] * 105), capsys)


def test_the_analysis_template_takes_every_option():
    options = {
        *inspect.signature(rss.auc).parameters,
        *inspect.signature(rss.read_study).parameters,
    }
    implied = {"controls", "cases", "source", "covariates"}  # by `file`, `by` and `adjust`
    assert options - Template.find("analysis").defaults.keys() == implied


def several_markers():
    frame = pd.read_csv(EXAMPLE).rename(columns={"value": "BMI"})
    noise = np.random.default_rng(0).normal(size=(2, len(frame)))
    is_case = frame["group"] == "case"
    return frame.assign(**{HOSTILE: (noise[0] + 2 * is_case).round(3), "HDL": noise[1] - is_case})


@pytest.mark.slow
@pytest.mark.parametrize(("form", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_markers_stand_side_by_side_with_their_figures(command, form, start):
    several_markers().to_csv("s.csv", index=False)
    names, directions = ["BMI", HOSTILE, "HDL"], ["higher", "higher", "lower"]
    flags = ["--markers", *names, "--directions", *directions, f"--ranker={HOSTILE}"]
    code, out, _ = command("report", "s.csv", "-o", "r.html", *flags, "--figures", form)
    html, studies = page("r.html"), rss.read_markers("s.csv", names)
    first, last = (
        rss.auc(controls=studies[name].controls, cases=studies[name].cases, direction=direction)
        for name, direction in (("BMI", "higher"), ("HDL", "lower"))
    )
    low, high = rss.compare(first, last, paired=True).confidence_interval
    assert code == 0 and not html.select("[onerror]")
    for expected in (f"{low:.3f} to {high:.3f}", "Holm", f"ranked by {HOSTILE}", "AUC of HDL was"):
        assert expected in html.main.text
    files = sorted(Path().glob(f"*.{form}"))
    assert len(files) == len(html.select("a[download]")) == 3 + 3 * 4
    assert all(path.read_bytes().startswith(start) and path.name in out for path in files)


def test_the_findings_come_in_words(capsys):
    frame = several_markers()
    text = sections(frame.rename(columns={"BMI": "value"}), capsys, cutoff=30, prevalence=0.1)
    point = rss.roc(**vars_of(rss.read_study(frame, value_column="BMI"))).at(30, prevalence=0.1)
    assert "better than chance" in text and "separate sets" in text and "taken at random" in text
    assert f"{point.positive_predictive_value.estimate:.3f} (" in text
    assert "mixed sets" in sections(pd.read_csv(EXAMPLE), capsys, reading={"sets": "mixed"})
    simple = sections(pd.read_csv(EXAMPLE).drop(columns="rank"), capsys, reading={"simple": True})
    assert "as a simple random sample would" in simple and "taken at random" not in simple
    assert "too few to show" in sections(pd.read_csv(EXAMPLE), capsys, specificity=0.99)
    with pytest.raises(ValueError, match="once for each"):
        reports.Analysis(rss.read_markers(frame, ["BMI", "HDL"]), cutoff=30)


def vars_of(study):
    return {"controls": study.controls, "cases": study.cases}


def test_values_with_only_an_order_are_never_shown_as_numbers(capsys):
    frame = pd.read_csv(EXAMPLE)
    limited = frame["value"].astype(object).where(frame["value"] >= 28, "<28")
    text = sections(frame.assign(value=limited), capsys)
    assert "withheld" in text and "an order but no size" in text and "<28 (" in text
    assert "27.9" not in text and not re.search(r"\binf\b", text)
    words = pd.cut(frame["value"], [0, 25, 30, 99], labels=["lean", "heavy", "obese"])
    assert "heavy or higher" in sections(frame.assign(value=words), capsys, cutoff="heavy")


def test_a_lone_measurement_is_reported_with_its_warning(capsys):
    frame = pd.read_csv(EXAMPLE).groupby(["group", "rank"]).head(1)
    text = sections(frame, capsys, reading={"set_size": 3})
    assert "only one measurement" in text and "taken at random" not in text


@pytest.mark.parametrize("counts", [[15, 15, 15], [8, 12, 25]])
def test_what_ranking_bought_is_what_simulation_shows(counts):
    scenario, design, rng = rss.scenarios.normal(0.75, 0.9), rss.Design(counts), default_rng(0)
    errors = [
        rss.simulate(scenario, controls=d, cases=d, replicates=8000, rng=0)["rmse"].iloc[0]
        for d in (design, rss.Design.simple(45))
    ]
    draws = [[g.draw(design, rng) for g in (scenario.controls, scenario.cases)] for _ in range(150)]
    found = np.median([efficiency(quiet_auc(*samples)) for samples in draws])
    assert found == pytest.approx((errors[1] / errors[0]) ** 2, rel=0.08)


def test_many_markers_are_compared_in_brief(command):
    frame, rng = pd.read_csv(EXAMPLE), default_rng(0)
    names = [f"M{n}" for n in range(8)]
    for n, name in enumerate(names):
        frame[name] = rng.normal(size=len(frame)) + (n - 2) * (frame["group"] == "case") / 2
    frame.to_csv("s.csv", index=False)
    line = ["compare", "s.csv", "--markers", *names, "--direction=higher"]
    found, out = json.loads(command(*line, "--json")[1]), command(*line)[1]
    ranked = sorted(found["markers"], key=lambda marker: -marker["estimate"])
    assert re.findall(r"(?m)^  (M\d) ", out) == [marker["marker"] for marker in ranked]
    apart = sum(pair["adjusted_pvalue"] < 0.05 for pair in found["differences"])
    assert f"{apart} of the 28 pairs" in out and "--json" in out and len(out.splitlines()) < 20
    assert out.count("below 0.5") == 1 < str(found["warnings"]).count("below 0.5")
