"""The tables of docs/beyond-auc.md: `python -m tests.benchmarks.beyond_auc [PART ...]`.

The parts are coverage, best and speed. The rules were built on other markers and designs.
"""

import shutil
import subprocess
import sys
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import ndtri

import rsslib as rss
from rsslib._inference import weighted
from rsslib._inference.area.components import Batch
from rsslib._inference.comparison import Differences
from rsslib._inference.cutoffs.curves import Curves
from rsslib._inference.cutoffs.point import accuracy_measures
from rsslib._inference.options import Options
from rsslib._sampling.design import column_ranks

from ..quiet import quietly

REPLICATES, BEST_REPLICATES, RHO, Z = 4000, 400, 0.85, ndtri(0.975)
MARKERS = {
    "chi-squared": (stats.chi2(3), stats.chi2(7)),
    "Rayleigh": (stats.rayleigh(), stats.rayleigh(0.3, 1.5)),
    "log-logistic": (stats.fisk(4), stats.fisk(5, scale=1.9)),
    "skew-normal": (stats.skewnorm(4), stats.skewnorm(-3, 2.6, 1.6)),
    "tied": (stats.nbinom(4, 0.6), stats.nbinom(9, 0.6)),
}
DESIGNS = {
    "simple": ([48], [48]),
    "sets of 3": ([16] * 3, [16] * 3),
    "sets of 2": ([20] * 2, [20] * 2),
    "towards the overlap": ([8, 12, 20], [24, 16]),
    "away from it": ([16, 12, 9, 7], [9, 14, 19]),
    "larger": ([30] * 4, [35, 25, 20]),
}
SHARES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)


def true_curve(x, y):
    cutoffs = np.unique(
        np.concatenate([d.ppf(np.linspace(1e-7, 1 - 1e-7, 20_001)) for d in (x, y)])
    )[::-1]
    return cutoffs, *(np.append(d.sf(cutoffs - 1e-9), 1) for d in (x, y))


def questions(x, y, curves):
    """Each figure's name, its share (kept from 0.05 to 0.95), its truth and its estimates."""
    _, false, true = true_curve(x, y)
    false, true = np.append(0, false), np.append(0, true)
    for model, values, design in ((x, curves.x, curves.controls), (y, curves.y, curves.cases)):
        yield "Mean", 0.5, model.mean(), weighted.means(values, design, Z)
        for q in SHARES:
            yield "Quantile", q, model.ppf(q), weighted.quantiles(values, design, q, Z, True)
            share, hits = model.cdf(model.ppf(q)), values <= model.ppf(q)
            yield (
                "Proportion; a share at a cut-off",
                share,
                share,
                weighted.proportions(hits, design, Z),
            )
    for cutoff in x.ppf([0.5, 0.75, 0.9]):
        a, b = y.sf(cutoff), x.cdf(cutoff)
        found = accuracy_measures(
            weighted.proportions(curves.y > cutoff, curves.cases, Z),
            weighted.proportions(curves.x <= cutoff, curves.controls, Z),
            None,
        )
        name, share = "Likelihood ratio; predictive value", max(a, b)
        yield name, share, a / (1 - b), found["positive_likelihood_ratio"]
        yield name, share, (1 - a) / b, found["negative_likelihood_ratio"]
        yield "Youden's index at a cut-off", share, a + b - 1, found["youden"]
    for curve, across, up in (
        (curves, false, true),
        (curves.mirrored(), 1 - true[::-1], 1 - false[::-1]),
    ):
        for rate in (0.05, 0.1, 0.2, 0.5):
            end = "0.95" if rate == 0.05 else "0.5 to 0.9"
            height = np.interp(rate, across, up)
            yield (
                f"One share at the other of {end}",
                height,
                height,
                curve.sensitivities(np.array([rate]), Z),
            )
            height = np.interp((np.arange(2000) + 0.5) / 2000 * rate, across, up).mean()
            yield (
                f"Partial AUC from {end} up",
                height,
                height * rate,
                curve.partial_areas(0, rate, Z),
            )


def two_markers(design, shifts, correlation, rng):
    """Skewed markers of the same people, ranked by a variable that follows the first."""
    first, other, noise = rng.normal(size=(3, REPLICATES, design.size, design.set_size))
    order = np.argsort(RHO * first + np.sqrt(1 - RHO**2) * noise, axis=2)
    chosen = np.take_along_axis(order, column_ranks(design)[None, :, None] - 1, axis=2)
    first, other = (np.take_along_axis(a, chosen, axis=2)[..., 0] for a in (first, other))
    second = correlation * first + np.sqrt(1 - correlation**2) * other
    return np.exp(first + shifts[0]), np.exp(second + shifts[1])


def differences(controls, cases, rng):
    for aucs, correlation in product(((0.7, 0.7), (0.85, 0.7), (0.93, 0.88)), (0, 0.5, 0.85)):
        x = two_markers(controls, (0, 0), correlation, rng)
        y = two_markers(cases, np.sqrt(2) * ndtri(aucs), correlation, rng)
        batches = [Batch.of(a, controls, b, cases, Options()) for a, b in zip(x, y, strict=True)]
        for paired, wald in product((True, False) if correlation == 0 else (True,), (False, True)):
            name = f"Difference, {'paired' if paired else 'independent'}{', Wald' * wald}"
            yield name, 0.5, aucs[0] - aucs[1], Differences(*batches, paired, wald).intervals(Z)


def settings():
    for (marker, (x, y)), (name, counts) in product(MARKERS.items(), DESIGNS.items()):
        scenario = rss.scenarios.from_distributions(controls=x, cases=y, rho=RHO)
        yield marker, name, x, y, scenario, *map(rss.Design, counts)


def coverage():
    rng, rows = np.random.default_rng(0), []
    for marker, design, x, y, scenario, controls, cases in settings():
        studies = scenario.draw_studies(
            controls=controls, cases=cases, replicates=REPLICATES, rng=rng
        )
        a, b = studies.controls.T, studies.cases.T
        asked = list(questions(x, y, Curves(a, controls, b, cases)))
        asked += differences(controls, cases, rng) if marker == "Rayleigh" else []
        for number, (name, share, truth, found) in enumerate(asked):
            if 0.0499 <= share <= 0.9501:
                covered = ((found.low <= truth) & (truth <= found.high)).mean()
                error = np.mean((found.estimate - truth) ** 2)
                rows.append((name, marker, design, number, share, covered, error))
    columns = ["name", "marker", "design", "number", "share", "covered", "error"]
    table = pd.DataFrame(rows, columns=columns)
    print("| Figure | Settings | Lowest | Median | Highest | Under | Over | Tied | Efficiency |")
    for name, own in table.groupby("name", sort=False):
        plain, tied = own[own.marker != "tied"], own[own.marker == "tied"].covered.min()
        errors = plain.pivot(index=["marker", "number"], columns="design", values="error")
        c, gain = plain.covered, (errors["simple"] / errors["sets of 3"]).median()
        print(
            f"| {name} | {len(c)} | {c.min():.3f} | {c.median():.3f} | {c.max():.3f} "
            f"| {(c < 0.925).sum()} | {(c > 0.98).sum()} | {tied:.3f} | {gain:.2f} |".replace(
                "nan", ""
            )
        )
    print(table[table.covered < 0.925].drop(columns=["number", "error"]).round(3).to_string())


def best():
    rng, rows = np.random.default_rng(0), []
    for marker, _, x, y, scenario, controls, cases in settings():
        cutoffs, false, true = true_curve(x, y)
        ideal, runs = cutoffs[np.argmax((true - false)[:-1])], []
        for _ in range(BEST_REPLICATES):
            samples = scenario.controls.draw(controls, rng), scenario.cases.draw(cases, rng)
            point = rss.roc(controls=samples[0], cases=samples[1]).best(rng=rng)
            a, b = y.sf(point.cutoff - 1e-9), x.cdf(point.cutoff - 1e-9)
            truths = {"sensitivity": a, "specificity": b, "youden": a + b - 1}
            pairs = {
                name: (getattr(point, name).confidence_interval, t) for name, t in truths.items()
            }
            pairs["cutoff"] = point.cutoff_interval, ideal
            run = {name: low <= truth <= high for name, ((low, high), truth) in pairs.items()}
            runs.append(
                run | {"flattery": point.youden.estimate - a - b + 1, "optimism": point.optimism}
            )
        rows.append(pd.DataFrame(runs).mean().rename(marker == "tied"))
    print(
        pd.DataFrame(rows)
        .rename_axis("tied")
        .groupby("tied")
        .agg(["min", "median", "max"])
        .T.round(3)
    )


def proc_seconds(size):
    script = (
        "suppressMessages(library(pROC));"
        f"r <- roc(controls=rnorm({size}), cases=rnorm({size}, 1), direction='<');"
        "cat(system.time(ci.se(r, specificities=seq(0, 1, 0.05), progress='none'))[['elapsed']])"
    )
    return float(subprocess.run(["Rscript", "-e", script], capture_output=True, check=True).stdout)


def speed():
    from .measuring import run, seconds, show

    rng = np.random.default_rng(0)

    def band(x, y):
        curve = rss.roc(controls=x, cases=y)
        return [curve.sensitivity(specificity=s) for s in np.linspace(0, 1, 21)]

    for size in (50, 5000):
        x, y = rng.normal(size=size), rng.normal(1, size=size)
        ours = seconds(lambda x=x, y=y: band(x, y), 9)
        show(f"A band at 21 specificities, {size} per group", ours, "s")
        if shutil.which("Rscript"):
            show("  times as fast as pROC's ci.se", proc_seconds(size) / ours, "x", least=50)
    x, y, a, b = rng.normal([[0], [1], [0], [0.5]], size=(4, 10**6))
    theirs = seconds(lambda: stats.mannwhitneyu(x, y), 3)
    for name, work in {
        "A curve and a sensitivity": lambda: rss.roc(controls=x, cases=y).sensitivity(
            specificity=0.9
        ),
        "Two AUCs and their comparison": lambda: rss.compare(
            rss.auc(controls=x, cases=y), rss.auc(controls=a, cases=b), paired=True
        ).test(),
    }.items():
        show(f"{name}, against mannwhitneyu", seconds(work, 3) / theirs, "x", most=5)
    for size in (10**6, 2 * 10**6):
        code = (
            "import numpy as np, rsslib as rss;"
            f"x, y = np.random.default_rng(0).normal(size=(2, {size}));"
            "rss.roc(controls=x, cases=y + 1).best(rng=0)"
        )
        show(f"Peak memory for a best cut-off, {size:,} per group", run("-c", code)[1], "MB")


if __name__ == "__main__":
    parts = {"coverage": coverage, "best": best, "speed": speed}
    with quietly():
        for name in sys.argv[1:] or parts:
            parts[name]()
