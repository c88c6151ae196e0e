"""Coverage under strata: `python -m tests.benchmarks.strata [auc] [others] [cohort]`.

These markers and designs had no part in building the rules, but for the proportion of 0.15.
docs/strata.md has the figures.
Each replicate draws new lists and cuts them. All the markers of a design share those lists.
"""

import sys
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.optimize import brentq
from scipy.special import logit, ndtr

import rsslib as rss
from rsslib._inference import weighted
from rsslib._inference.area.components import Batch
from rsslib._inference.comparison import Differences
from rsslib._inference.cutoffs.curves import Curves
from rsslib._inference.options import Options
from rsslib._sampling.design import StratifiedDesign
from rsslib._sampling.strata import cut_into_strata

from .beyond_auc import Z

REPLICATES, AUCS = 5000, (0.5, 0.65, 0.8, 0.9, 0.97)
# The ranking correlation, and the proportion of people whose ranking variable is pure noise.
RANKINGS = ((0.2, 0), (0.65, 0), (0.9, 0), (0.99, 0), (0.99, 0.1))
# From a person's quantile q in their group to the marker. Controls have d = 0.
MARKERS = {
    ("Continuous", "logistic"): lambda q, d: logit(q) + d,
    ("Continuous", "exponential"): lambda q, d: -np.log1p(-q) * np.exp(d),
    ("Continuous", "uniform"): lambda q, d: q * (1 + 3 * d**2) + d / 20,
    ("Tied", "five levels"): lambda q, d: np.digitize(logit(q) + d, [-1, 0.5, 2, 3.5]) * 1.0,
    ("Tied", "70% censored"): lambda q, d: np.maximum(logit(q) + d, logit(0.7)),
    ("Binary", "4%"): lambda q, d: (logit(q) + d > logit(0.96)) * 1.0,
    ("Binary", "35%"): lambda q, d: (logit(q) + d > logit(0.65)) * 1.0,
}
GRID = (np.arange(200_000) + 0.5) / 200_000


class Group(NamedTuple):
    listed: int
    counts: list[int]
    whole_numbers: bool = False  # the ranking variable is rounded, to about ten values
    cut_afterwards: bool = False


DESIGNS = {
    "4 strata of 200": (Group(200, [10] * 4),) * 2,
    "5 strata of 3,000": (Group(3000, [8] * 5),) * 2,
    "8 strata of 600": (Group(600, [5] * 8),) * 2,
    "20 strata of 400": (Group(400, [2] * 20),) * 2,
    "Short list, 48 of 60": (Group(60, [12] * 4),) * 2,
    "Short list, 8 strata of 90": (Group(90, [5] * 8),) * 2,
    "Whole numbers, 4 strata": (Group(300, [10] * 4, True),) * 2,
    "Whole numbers, 6 strata": (Group(1000, [7] * 6, True),) * 2,
    "Cut afterwards, 4 strata": (Group(500, [10] * 4, False, True),) * 2,
    "Cut afterwards, whole numbers": (Group(120, [10] * 5, True, True),) * 2,
    "Unequal groups": (Group(2000, [30] * 5), Group(70, [10] * 4)),
    "More where the groups overlap": (Group(400, [7, 12, 21]), Group(400, [18, 11, 7, 4])),
    "More at both ends": (Group(500, [16, 5, 5, 16]),) * 2,
    "Fewer where the groups overlap": (Group(400, [21, 12, 7]), Group(400, [5, 8, 12, 15])),
    "120 per group": (Group(600, [20] * 6),) * 2,
}


def draw(group, rng):
    """The measured people's quantiles, a row for each of RANKINGS, and their design.

    A list is drawn again if the reader or `select` would refuse it.
    """
    while True:
        ranker = rng.standard_normal(group.listed)
        recorded = (1.6 * ranker).round() if group.whole_numbers else ranker
        strata, order = cut_into_strata(recorded, len(group.counts)), rng.permutation(group.listed)
        pool = order[: sum(group.counts)] if group.cut_afterwards else order
        chosen = [pool[strata[pool] == h] for h in range(1, len(group.counts) + 1)]
        if not group.cut_afterwards:
            chosen = [people[:count] for people, count in zip(chosen, group.counts, strict=True)]
        if all(map(len, chosen)) and sum(map(len, chosen)) == sum(group.counts):
            break
    ranker, (rho, blind) = ranker[np.concatenate(chosen)], np.array(RANKINGS).T[:, :, None]
    rho = rho * (rng.random(ranker.size) >= blind)
    quantiles = ndtr(rho * ranker + np.sqrt(1 - rho**2) * rng.standard_normal(ranker.size))
    sizes = tuple(np.bincount(strata)[1:].tolist())
    return quantiles, StratifiedDesign(tuple(map(len, chosen)), sizes)


def true_auc(marker, d):
    x, y = marker(GRID, 0), marker(GRID, d)
    return (x.searchsorted(y, "left") + x.searchsorted(y, "right")).mean() / 2 / GRID.size


def shifts():
    """The d of each marker and AUC, for those that can reach it."""
    return {
        (name, auc): brentq(lambda d, m=marker, a=auc: true_auc(m, d) - a, -1e-3, 12) * (auc > 0.5)
        for (name, marker), auc in product(MARKERS.items(), AUCS)
        if true_auc(marker, 12) > auc
    }


def holds(ends, truth):
    return (ends[0] <= truth) & (truth <= ends[1])


def auc_coverage(seed, name, settings):
    rng, truth = np.random.default_rng(seed), np.repeat([a for _, a in settings], len(RANKINGS))
    totals = np.zeros((2, truth.size))
    for _ in range(REPLICATES):
        (p, controls), (q, cases) = (draw(group, rng) for group in DESIGNS[name])
        x = np.vstack([MARKERS[marker](p, 0) for marker, _ in settings])
        y = np.vstack([MARKERS[marker](q, d) for (marker, _), d in settings.items()])
        studies = rss.Studies(controls=x, cases=y, controls_design=controls, cases_design=cases)
        ends = np.array(studies.interval())
        totals += holds(ends, truth), (ends == studies.interval("el")).all(axis=0)
    rows = [(name, *marker, auc, str(ranking)) for marker, auc in settings for ranking in RANKINGS]
    table = pd.DataFrame(rows, columns=["design", "kind", "marker", "auc", "ranking"])
    return table.assign(coverage=totals[0] / REPLICATES, el_kept=totals[1] / REPLICATES)


def auc():
    settings = shifts()
    jobs = (delayed(auc_coverage)(seed, name, settings) for seed, name in enumerate(DESIGNS))
    table = pd.concat(Parallel(-1, "multiprocessing")(jobs), ignore_index=True)
    ordinary = table.query("kind == 'Continuous' and auc <= 0.9")
    spread = ["size", "min", "median", "max"]
    print(table.groupby("kind").coverage.agg(spread))
    print("Continuous, up to an AUC of 0.9:", ordinary.coverage.agg(spread).to_dict())
    by_design = table.groupby("design", sort=False).coverage.min().to_frame("lowest")
    print(by_design.join(ordinary.groupby("design").coverage.max().rename("highest ordinary")))
    print("Largest size of the 5% test:", 1 - table.query("auc == 0.5").coverage.min())
    print("EL is kept, in the median ordinary setting:", ordinary.el_kept.median())
    print((table.coverage < 0.93).sum(), "under 0.93;", (ordinary.coverage > 0.985).sum(), "over")
    print(table.nsmallest(8, "coverage"), ordinary.nlargest(8, "coverage"), sep="\n")


def other_coverage(seed, name, replicates=2000):
    rng, marker, rows = np.random.default_rng(seed), MARKERS["Continuous", "logistic"], []
    height = 1 / (1 + np.exp(logit(1 - GRID) - 2))  # the true curve for d = 2
    for _ in range(replicates):
        (p, controls), (q, cases) = (draw(group, rng) for group in DESIGNS[name])
        x, y = marker(p, 0), marker(q, 2)
        curve = Curves(x.T, controls, y.T, cases)
        # The second marker is the first under another ranking, so their AUCs are equal.
        pair = [
            Batch.of(np.roll(x, n, 0), controls, np.roll(y, n, 0), cases, Options()) for n in (0, 1)
        ]
        found = {
            "Mean, symmetric": (weighted.means(x.T, controls, Z), 0),
            "Mean, exponential": (weighted.means(-np.log1p(-p.T), controls, Z), 1),
            "Median": (weighted.quantiles(x.T, controls, 0.5, Z, True), 0),
            **{
                f"Proportion of {true}": (weighted.proportions(true > q.T, cases, Z), true)
                for true in (0.15, 0.32, 0.6, 0.93)
            },
            "Sensitivity at a specificity of 0.8": (
                curve.sensitivities(np.array([0.2]), Z),
                height[GRID.searchsorted(0.2)],
            ),
            "Partial AUC": (curve.partial_areas(0, 0.2, Z), 0.2 * height[GRID < 0.2].mean()),
            "Paired difference": (Differences(*pair, True, False).intervals(Z), 0),
        }
        rows.append([holds(each[2:], truth) for each, truth in found.values()])
    return pd.DataFrame(np.mean(rows, axis=0).T, columns=list(found)).assign(design=name)


def others():
    jobs = (delayed(other_coverage)(seed, name) for seed, name in enumerate(DESIGNS))
    table = pd.concat(Parallel(-1, "multiprocessing")(jobs), ignore_index=True).set_index("design")
    print(table.agg(["min", "median", "max"]).T.assign(lowest_in=table.idxmin()))


def cohort(replicates=40_000):
    """Efficiency on the diabetes cohort, with 160 listed and 40 measured per group."""
    scenario = rss.scenarios.diabetes(ranker="weight")

    def variance(count, listed=None):
        designs = dict.fromkeys(("controls", "cases"), [40 // count] * count)
        studies = scenario.draw_studies(**designs, listed=listed, replicates=replicates, rng=0)
        return studies.estimate.var()

    print(f"Sets of 4: {variance(1) / variance(4):.2f}")
    for count in (4, 20):
        print(f"{count} strata: {variance(1) / variance(count, listed=160):.2f}")


if __name__ == "__main__":
    pd.set_option("display.width", 160, "display.max_columns", 20, "display.precision", 4)
    for part in sys.argv[1:] or ("auc", "others", "cohort"):
        {"auc": auc, "others": others, "cohort": cohort}[part]()
