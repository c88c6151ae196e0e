"""A user's own samples, intervals and populations go through the same engine as ours."""

import matplotlib.figure
import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import rsslib as rss
from rsslib._inference.area import kernel_smoothing
from rsslib._inference.area.methods import METHODS

from ..quiet import quietly

NORMAL = rss.scenarios.normal(0.8, 0.9)
RUN = {"controls": [10, 10], "cases": [12, 8], "replicates": 3500, "rng": 1}


def wald(studies):
    margin = stats.norm.ppf((1 + studies.confidence_level) / 2) * studies.standard_error
    margin = np.where(margin > 0, margin, np.nan)
    return (studies.estimate - margin).clip(0), (studies.estimate + margin).clip(max=1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("decimals", "counts"), [(0, [8, 4]), (9, [8, 4]), (9, [7, 4, 1])])
def test_each_study_gets_what_auc_would_give(method, decimals, counts):
    x, y = np.random.default_rng(0).normal([[[1]], [[0]]], size=(2, 120, 12)).round(decimals)
    counts = [6, 6] if method == "kernel" else counts
    options = {"direction": "lower", "ties": "one", "confidence_level": 0.9}
    studies = rss.Studies(controls=x, cases=y, controls_design=counts, **options)
    pvalues = stats.chi2.sf(studies.statistic(0.6, method), 1)
    found = np.transpose([*studies.interval(method), pvalues])
    for row in range(0, 120, 17):
        controls = rss.RankedSetSample(x[row], np.repeat(np.arange(len(counts)) + 1, counts))
        with quietly():
            result = rss.auc(controls=controls, cases=y[row], method=method, **options)
        assert found[row] == pytest.approx([*result.confidence_interval, result.test(0.6).pvalue])
    wins = x[:, :, None] >= y[:, None]
    assert studies.controls_components == pytest.approx(wins @ studies.cases_weights)
    assert studies.cases_components == pytest.approx(studies.controls_weights @ wins)
    assert studies.estimate == pytest.approx(studies.cases_components.mean(axis=1))


def test_the_kernels_table_is_the_normal_distribution():
    z = np.r_[np.random.default_rng(0).normal(0, 5, 10_000), -1e300, 1e300]
    found = kernel_smoothing._normal_cdf(z.copy())
    np.testing.assert_allclose(found, special.ndtr(z), rtol=1e-7)
    np.testing.assert_allclose(found, special.ndtr(z), rtol=0, atol=2e-12)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"controls": [1, 2, 3]}, "a row for each study"),
        ({"controls": [[1, 2], [3]]}, "same length"),
        ({"controls": [[1, np.nan]] * 2}, "missing"),
        ({"controls": [[1, 2]] * 3}, "3 and 2 rows"),
        ({"cases_design": [2, 2]}, "cases_design has 4.*2 columns"),
        ({"cases_design": rss.StratifiedDesign((2,), (1,))}, "a size of cases_design"),
        ({"level": 0.9}, "confidence_level"),
    ],
)
def test_bad_arrays_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        rss.Studies(**{"controls": [[1, 2]] * 2, "cases": [[2, 3]] * 2} | change)


@pytest.mark.parametrize("more", [{}, {"listed": (60, 40)}, {"degenerate": "redraw"}])
def test_drawn_studies_are_those_that_simulate_sees(more):
    scenario = rss.scenarios.uniform(0.95)
    runs = rss.simulate_replicates(scenario, **RUN, **more, null=0.8)
    studies = scenario.draw_studies(**RUN, **more)
    np.testing.assert_array_equal(studies.interval("el"), [runs.low, runs.high])
    np.testing.assert_array_equal(studies.standard_error, runs.standard_error)
    power = rss.simulate(scenario, **RUN, **more, null=0.8).power.item()
    assert power == runs.rejected.mean() == np.mean(studies.statistic(0.8, "el") > 3.841459)


def test_a_users_function_runs_under_its_own_label():
    methods = {"ours": "wald", "theirs": wald, "wald": lambda s: (0 * s.estimate, s.estimate)}
    table = rss.simulate(NORMAL, **RUN, methods=methods, confidence_level=0.8)
    assert table.loc["theirs"].tolist() == pytest.approx(table.loc["ours"].tolist())
    assert table.mean_length["wald"] == pytest.approx(0.8 + table.bias["wald"])
    runs = rss.simulate_replicates(NORMAL, **RUN, methods=["el", wald], confidence_level=0.8)
    assert runs.groupby("method").covered.mean()["wald"] == table.coverage["ours"]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda s: 1 / 0, "raised ZeroDivisionError"),
        (lambda s: s.cases.sort(), "read-only"),
        (lambda s: None, "returned None"),
        (lambda s: np.transpose(wald(s)), r"shape \(1600, 2\)"),
        (lambda s: (0, s.estimate), "return low, high"),
        (lambda s: wald(s)[::-1], "low above its high"),
    ],
    ids=range(6),
)
def test_a_faulty_function_is_named(function, message):
    with pytest.raises(ValueError, match=f"'mine'.*{message}"):
        rss.simulate(NORMAL, **RUN, methods={"el": "el", "mine": function})


def judged(error, shift=0.0):
    def people(shape, rng):
        values = rng.normal(shift, size=shape)
        return values, rng.normal(values, error)

    return people


def by_judge(error, **more):
    return rss.scenarios.from_functions(controls=judged(error), cases=judged(error, 1), **more)


def test_a_function_makes_the_population_that_it_describes():
    scenario, truth = by_judge(0.75), stats.norm.cdf(0.5**0.5)
    assert (scenario.auc, scenario.cases.rho) == pytest.approx((truth, 0.8), abs=0.004)
    means = scenario.draw_studies(**RUN).controls.reshape(-1, 2, 10).mean(axis=(0, 2))
    assert means == pytest.approx(np.array([-0.8, 0.8]) / np.sqrt(np.pi), abs=0.015)
    assert rss.plan(scenario, measurements=40, set_size=2).controls.counts[1] > 10
    with pytest.warns(rss.CoverageWarning, match="AUC of 0.24"):
        by_judge(1, auc=truth, direction="lower")
    fixed, unseeded = (
        lambda shape, _, n=n: np.random.default_rng(n).random((2, *shape)) for n in (0, None)
    )
    for wrong in (lambda shape, rng: rng.random(shape), lambda shape: 0, fixed, unseeded):
        with pytest.raises(ValueError, match="the function for the cases"):
            rss.scenarios.from_functions(controls=judged(1), cases=wrong)


def test_what_a_set_shares_is_not_shared_by_a_list_or_assumed_away_by_a_plan():
    def people(shape, rng):
        values = rng.normal(size=shape) + rng.normal(size=shape[1:])
        return values, values + rng.normal(size=shape[1:])

    scenario = rss.scenarios.from_functions(controls=people, cases=people, auc=0.5)
    assert scenario.cases.rho == pytest.approx(1)
    assert rss.simulate(scenario, **RUN, listed=100).coverage.item() > 0.93
    with pytest.raises(ValueError, match="share something"):
        rss.plan(
            rss.scenarios.from_functions(controls=people, cases=judged(1, 1)),
            measurements=40,
            set_size=2,
        )


def test_strata_have_the_means_of_slices_of_the_list_and_a_true_variance():
    studies = rss.scenarios.normal(0.7).draw_studies(**RUN, listed=401)
    assert sorted(studies.cases_design.sizes) == [200, 201]
    means = studies.controls.reshape(-1, 2, 10).mean(axis=(0, 2))
    assert means == pytest.approx(np.array([-1, 1]) * np.sqrt(2 / np.pi), abs=0.015)
    whole = NORMAL.draw_studies(**RUN | {"cases": [10, 10]}, listed=20)
    assert all(np.unique(row).size == 20 for row in whole.cases)
    for each in (studies, whole):
        assert np.mean(each.standard_error**2) == pytest.approx(each.estimate.var(), rel=0.1)
    with pytest.raises(ValueError, match="cases: a list of 22.*too few"):
        rss.simulate(NORMAL, **RUN, listed=22)


def test_tied_scores_do_not_bias_a_stratum():
    def people(shape, rng):
        values = rng.random(shape)
        return values, values > 0.25

    scenario = rss.scenarios.from_functions(controls=people, cases=people)
    studies = scenario.draw_studies(**RUN, listed=100)
    assert np.mean(studies.cases @ studies.cases_weights) == pytest.approx(0.5, abs=0.004)


@pytest.fixture(scope="module")
def grid():
    scenarios = [rss.scenarios.normal(0.8, 0.5), NORMAL, by_judge(1), by_judge(1)]
    settings = {"scenario": scenarios, "size": [8, 16], "set_size": 2, "listed": [None, 40]}
    methods = {"el": "el", "$mine$": lambda studies: wald(studies)}
    run = {"methods": methods, "replicates": 200, "null": 0.5, "progress": False}
    table = rss.simulate_grid(settings, **run, jobs=2)
    pd.testing.assert_frame_equal(table, rss.simulate_grid(settings, **run), check_exact=True)
    return table


@pytest.mark.slow
def test_a_grids_rows_say_what_set_them_apart(grid):
    assert not grid.duplicated(["scenario", "rho", "size", "listed", "method"]).any()
    row = grid.query("rho == 0.9 and listed == 40").iloc[0]
    run = {"controls": [4, 4], "cases": [4, 4], "replicates": 200, "rng": row.seed}
    assert rss.simulate(NORMAL, **run, listed=40, null=0.5).power.item() == row.power


@pytest.mark.slow
def test_the_figure_has_a_line_for_each_kind_of_row_and_its_errors(grid):
    rows = grid.query("scenario == 'Normal'")
    ax = rss.plots.simulation(rows, y="power", ax=matplotlib.figure.Figure().subplots())
    lines = {line.get_label(): line for line in ax.lines}
    own = rows.query("rho == 0.9 and listed == 40 and method == '$mine$'")
    line = lines["$mine$, 40 listed, ρ = 0.9"]
    assert len(lines) == 8 and line.get_xydata().tolist() == own[["size", "power"]].values.tolist()
    assert len({(x.get_color(), x.get_marker(), x.get_linestyle()) for x in ax.lines}) == 8
    bars = ax.collections[list(ax.lines).index(line)].get_segments()
    assert [np.ptp(bar[:, 1]) for bar in bars] == pytest.approx(4 * own.power_se.to_numpy())
    ax = rss.plots.simulation(
        own_kind := rows.query("rho == 0.9 and size == 8 and method == 'el'"),
        "listed",
        "power",
        ax=ax.figure.subplots(),
    )
    assert (
        ax.lines[0].get_label() == "ranked sets"
        and ax.lines[0].get_ydata()[0] == own_kind.power.iloc[0]
    )
    with pytest.raises(ValueError, match="no column tells"):
        rss.plots.simulation(pd.concat([rows, rows]), ax=ax)
