"""Agreement with the authors' R code, pROC, an independent simulation and the cohorts."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rsslib as rss
from rsslib.datasets import _cohorts

from .. import course

FOLDER = Path(__file__).parents[1] / "reference"
SAMPLES = json.loads((FOLDER / "intervals.json").read_text())
SETTINGS = pd.read_csv(FOLDER / "simulation.csv").to_dict("records")
needs_cohorts = pytest.mark.skipif(
    not course.has_cohorts(), reason="the paper's cohorts are absent; run `rsslib fetch`"
)
pytestmark = pytest.mark.filterwarnings("ignore::rsslib.CoverageWarning")


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample["id"])
def test_intervals(sample):
    groups = {group: rss.RankedSetSample(**sample[group]) for group in ("controls", "cases")}
    paper = {"method": "el", "ties": "one", "scale": "published", **groups}
    ours = {
        "el": lambda: rss.auc(**paper).confidence_interval,
        "el_cases_reference": lambda: rss.auc(reference="cases", **paper).confidence_interval,
        "kernel": lambda: rss.auc(method="kernel", **groups).confidence_interval,
        "kernel_estimate": lambda: rss.auc(method="kernel", **groups).estimate,
        "wald": lambda: rss.auc(method="wald", **groups).confidence_interval,
        "estimate_half": lambda: rss.auc(**groups).estimate,
    }
    for name, expected in sample["expected"].items():
        assert ours[name]() == pytest.approx(expected, abs=1e-6), name


def assert_matches(ours, our_error, reference, reference_error, decimals):
    """Within three standard errors of the difference, counting the reference's rounding."""
    rounding = 10.0**-decimals / np.sqrt(12)
    assert abs(ours - reference) <= 3 * np.sqrt(our_error**2 + reference_error**2 + rounding**2)


def share_error(share, replicates):
    return np.sqrt(share * (1 - share) / replicates)


@pytest.mark.parametrize("row", SETTINGS, ids=lambda row: f"{row['scenario']}-{row['auc']}")
@pytest.mark.slow
def test_simulation(row):
    shape = {"sigma": row["sigma"]} if row["scenario"] == "lognormal" else {}
    scenario = getattr(rss.scenarios, row["scenario"])(row["auc"], row["rho"], **shape)
    designs = {group: list(map(int, row[group].split())) for group in ("controls", "cases")}
    for policy, column in (("redraw", "coverage_defined"), ("count", "coverage_all")):
        ours = rss.simulate(
            scenario, **designs, replicates=20_000, rng=0, scale="published", degenerate=policy
        ).loc["el"]
        error = share_error(row[column], 30_000)
        assert_matches(ours.coverage, ours.coverage_se, row[column], error, 4)
        error = ours.sd_length / np.sqrt(30_000)
        assert_matches(ours.mean_length, ours.mean_length_se, row["mean_length"], error, 4)
        errors = share_error(ours.degenerate, 20_000), share_error(row["degenerate"], 30_000)
        assert_matches(ours.degenerate, errors[0], row["degenerate"], errors[1], 4)


@pytest.mark.parametrize(
    ("size", "reference", "length", "sd", "coverage"),
    [
        (40, "controls", 0.176, 0.018, 0.942),
        (100, "controls", 0.168, 0.017, 0.950),
        (200, "controls", 0.164, 0.018, 0.945),
        (40, "cases", 0.187, 0.027, 0.948),
        (100, "cases", 0.187, 0.032, 0.966),
        (200, "cases", 0.186, 0.034, 0.963),
    ],
)
def test_the_papers_table_of_reference_groups(size, reference, length, sd, coverage):
    designs = {"controls": [size // 2] * 2, "cases": [20, 20]}
    runs = rss.simulate_replicates(rss.scenarios.normal(0.8), **designs, reference=reference, rng=0)
    lengths = runs.high - runs.low
    spreads = (lengths.std(), (lengths - lengths.mean()).pow(2).std() / (2 * lengths.std()))
    for ours, spread, printed in (
        (lengths.mean(), spreads[0], length),
        (lengths.std(), spreads[1], sd),
        (runs.covered.mean(), runs.covered.std(), coverage),
    ):
        assert_matches(ours, spread / np.sqrt(len(runs)), printed, spread / np.sqrt(1000), 3)


@pytest.mark.parametrize(
    ("controls", "cases", "published", "design"),
    [([360, 40], [200, 200], 0.911, 0.949), ([20, 20, 20, 340], [100] * 4, 0.902, 0.949)],
)
@pytest.mark.slow
def test_the_published_scale_fails_off_balance(controls, cases, published, design):
    for scale, expected in (("published", published), ("design", design)):
        ours = rss.simulate(
            rss.scenarios.normal(0.6), controls=controls, cases=cases, scale=scale, rng=0
        ).loc["el"]
        assert_matches(ours.coverage, ours.coverage_se, expected, share_error(expected, 10_000), 3)


@needs_cohorts
@pytest.mark.parametrize(
    ("study", "ranker", "counts", "auc", "rho", "lengths"),
    [
        ("diabetes", ["weight"], (8880, 749), 0.732407, (0.901, 0.881), (0.219, 0.191, 0.165)),
        ("diabetes", ["hdl"], (7712, 689), 0.708526, (0.294, 0.274), (0.226, 0.222, 0.219)),
        ("kidney", [], (1862, 1189), 0.757409, (0.633, 0.510), (0.216, 0.205, 0.194)),
    ],
)
def test_cohorts(study, ranker, counts, auc, rho, lengths):
    scenario = getattr(rss.scenarios, study)(*ranker)
    assert (scenario.source, scenario.simulated) == ("paper", False)
    assert (scenario.controls.values.size, scenario.cases.values.size) == counts
    assert scenario.auc == pytest.approx(auc, abs=5e-7)
    assert (scenario.controls.rho, scenario.cases.rho) == pytest.approx(rho, abs=5e-4)
    for set_size, length in zip((1, 2, 4), lengths, strict=True):
        design = rss.Design.balanced(set_size, 40 // set_size)
        ours = rss.simulate(scenario, controls=design, cases=design, rng=0).loc["el"]
        assert_matches(ours.mean_length, ours.mean_length_se, length, ours.mean_length_se, 3)


@needs_cohorts
def test_gfr_and_disease_equal_the_files_own():
    theirs, ours = _cohorts.read(_cohorts.COHORTS["kidney"]), rss.datasets.kidney("paper")
    np.testing.assert_allclose(ours["gfr"], theirs["GFR"], rtol=1e-12)
    np.testing.assert_array_equal(ours["kidney_disease"], theirs["CKD"] == 1)
