"""Subgroups: `python -m tests.benchmarks.subgroups [PART ...]`.

The parts are `subgroups`, `waves` and `speed`. docs/subgroups.md has the figures.
"""

import sys
import time
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import stats
from scipy.special import chdtrc, ndtri

import rsslib as rss
from rsslib._inference.covariates.contrasts import Contrasts
from rsslib._inference.covariates.covariate import Covariate
from rsslib._inference.covariates.domains import Domains, Members
from rsslib._inference.covariates.subgroups import FEWEST, analysed
from rsslib._inference.covariates.subgroups import subgroups as by_subgroup
from rsslib._inference.options import Options
from rsslib._sampling.design import column_ranks

from .beyond_auc import Z
from .unequal_groups import PEOPLE, draw_places, strata

REPLICATES = 4000
L = stats.logistic
# Each gives the values at quantiles q of a group that has been moved by `shift`.
MARKERS = {
    "Logistic": lambda q, shift: L.ppf(q) + shift,
    "Skewed": lambda q, shift: stats.gamma.ppf(q, 2) * np.exp(shift / 2),
    "Unequal spreads": lambda q, shift: (L.ppf(q) + shift) * (1 + 2 * (shift > 0)) - shift,
    "Five values": lambda q, shift: np.digitize(L.ppf(q) + shift, [-1, 0.5, 1.5, 3]) * 1.0,
    "Under a limit": lambda q, shift: np.maximum(L.ppf(q) + shift, 1),
    "Binary": lambda q, shift: (L.ppf(q) + shift > 1.4) * 1.0,
}
SHIFTS = (0, 1.5, 3.5)
# Each subgroup's proportion of a group, and the number of cases that are measured.
SPLITS = (((0.5, 0.5), 36), ((0.75, 0.25), 72), ((0.25,) * 4, 72), ((1 / 12,) * 12, 216))
RELATIONS = (0, 0.6, 0.95)  # the correlation of the ranking variable and what decides the subgroup


def designs(n):
    yield "Simple", rss.Design([n]), rss.Design([n])
    yield "Simple, unequal", rss.Design([4 * n]), rss.Design([n])
    yield "Ranked", rss.Design([n // 2] * 4), rss.Design([n // 4] * 4)
    yield "Unbalanced", *(rss.Design([k * n // 6 for k in ks]) for ks in ((1, 2, 3), (3, 2, 1)))
    yield "Stratified", strata([n // 3] * 6, n), strata([n // 4] * 4, n // 2)


def correlated_with_ranker(correlation, rng):
    """A normal score for each person, in the order of their ranking variable."""
    ranker = ndtri((np.arange(PEOPLE) + 0.5) / PEOPLE)
    return correlation * ranker + np.sqrt(1 - correlation**2) * rng.standard_normal(PEOPLE)


def group(marker, shifts, proportions, relation, rng):
    """Each person's level and value. Levels differ in their values, as well as by `shifts`."""
    order = stats.rankdata(correlated_with_ranker(relation, rng)) / (PEOPLE + 1)
    levels, score = np.cumsum(proportions).searchsorted(order), correlated_with_ranker(0.8, rng)
    values = np.empty(PEOPLE)
    for level, shift in enumerate(shifts):
        own = score[levels == level]
        values[levels == level] = marker((stats.rankdata(own) - 0.5) / own.size, shift) + level / 2
    return levels, values


def area(x, y):
    x = np.sort(x)
    return (x.searchsorted(y, "left") + x.searchsorted(y, "right")).mean() / 2 / x.size


def covers(found, truth):
    return (found.low <= truth + 1e-9) & (truth - 1e-9 <= found.high)


def wald_rejects(contrasts):
    """The usual test of homogeneity, which takes each subgroup's variance as known."""
    precision, estimate = 1 / np.maximum(contrasts.variance, 1e-12), contrasts.score.estimate
    pooled = (precision * estimate).sum(axis=0) / precision.sum(axis=0)
    return chdtrc(contrasts.count - 1, (precision * (estimate - pooled) ** 2).sum(axis=0)) < 0.05


def one_split(proportions, name, controls, cases, relation, seed):
    rng, rows, count = np.random.default_rng(seed), [], len(proportions)
    at_x, at_y = (draw_places(design, 1, rng, REPLICATES).T for design in (controls, cases))
    # With many subgroups, a setting takes long and has many intervals, so there are fewer.
    shifts = (
        [(shift, 0) for shift in SHIFTS] + [(0.8, 1.7)] if count < 12 else [(2.5, 0), (0.8, 1.7)]
    )
    for (kind, marker), (shift, gap) in product(MARKERS.items(), shifts):
        x_levels, x = group(marker, [0] * count, proportions, relation, rng)
        moved = shift + gap * (np.arange(count) % 2)
        y_levels, y = group(marker, moved, proportions, relation, rng)
        truth = np.array([[area(x[x_levels == k], y[y_levels == k])] for k in range(count)])
        groups = Members(controls, x_levels[at_x], count), Members(cases, y_levels[at_y], count)
        contrasts = Contrasts(Domains(x[at_x], groups[0], y[at_y], groups[1], Options()))
        sizes = np.minimum(groups[0].sizes, groups[1].sizes)
        first, second, is_whole = contrasts.first, contrasts.second, (sizes >= FEWEST).all(axis=0)
        hits = covers(contrasts.aucs(Z), truth)
        pairs = covers(contrasts.differences(Z), truth[first] - truth[second])
        cutoffs = np.quantile(x, 0.8)
        sensitivity = np.array([[np.mean(y[y_levels == k] >= cutoffs)] for k in range(count)])
        rates = covers(groups[1].proportions_with(y[at_y] >= cutoffs, Z), sensitivity)
        figures = {
            "AUC": lowest(hits, sizes >= 15),
            "AUC, 5 to 14": lowest(hits, (sizes >= FEWEST) & (sizes < 15)),
            "Difference": lowest(pairs, np.minimum(sizes[first], sizes[second]) >= 15),
            "Sensitivity": lowest(rates, (groups[1].sizes >= 15) & (abs(sensitivity - 0.5) < 0.45)),
            "Rejects": np.mean(contrasts.homogeneity()[1][is_whole] < 0.05),
            "Wald rejects": np.mean(wald_rejects(contrasts)[is_whole]),
        }
        about = {"design": name, "split": proportions[:2], "count": count, "relation": relation}
        rows.append(about | {"kind": kind, "auc": truth[0, 0], "differ": gap > 0} | figures)
    return rows


def lowest(hits, is_counted):
    """The lowest coverage of any row that has enough studies to judge it by."""
    studies = is_counted.sum(axis=1)
    coverage = (hits & is_counted).sum(axis=1) / np.maximum(studies, 1)
    is_enough = studies >= REPLICATES / 3
    return coverage[is_enough].min() if is_enough.any() else np.nan


def run(function, settings):
    tasks = (delayed(function)(*setting, seed) for seed, setting in enumerate(settings))
    return pd.DataFrame([row for rows in Parallel(-1, "multiprocessing")(tasks) for row in rows])


def subgroups():
    settings = [
        (proportions, *design, relation)
        for proportions, n in SPLITS
        for design in designs(n)
        for relation in (RELATIONS[1:2] if design[0].startswith("Simple") else RELATIONS)
    ]
    table = run(one_split, settings)
    coverages = ["AUC", "AUC, 5 to 14", "Difference", "Sensitivity"]
    print(
        table[coverages].agg(["count", "min", "median", "max"]).T, (table[coverages] < 0.93).sum()
    )
    tests = table.groupby(["differ", "count"])[["Rejects", "Wald rejects"]]
    print(tests.agg(["count", "median", "max"]))
    for name in coverages:
        print(table.nsmallest(4, name))
    print(table[~table.differ].nlargest(6, "Rejects"))


WAVES = (
    (([10] * 3, [10] * 3), ([5, 5, 5], [12, 6, 2])),
    (([6] * 4, [6] * 4), ([1, 3, 6, 10], [14, 8, 4, 1])),
    (([50] * 3, [50] * 3), ([12, 30, 68], [120, 50, 20])),
    (([4] * 5, [4] * 5), ([2] * 5, [2] * 5)),
)


def two_waves(counts, listed, rho, shift, seed):
    """A sheet's waves, with no drift. Those of strata are drawn from one list."""
    rng, found = np.random.default_rng(seed), []
    quantiles = (np.arange(PEOPLE) + 0.5) / PEOPLE
    groups, samples = [L.ppf(quantiles), L.ppf(quantiles) * 1.5 + shift], []
    for values, own in zip(groups, zip(*counts, strict=True), strict=True):
        both = np.sum(own, axis=0).tolist()
        design = strata(both, listed) if listed else rss.Design(both)
        waves = np.repeat([0, 1] * len(both), np.transpose(own).ravel())
        samples.append((values[draw_places(design, rho, rng, 1000)], column_ranks(design), waves))
    (x, x_ranks, x_waves), (y, y_ranks, y_waves) = samples
    wave = Covariate("wave", ["1", "2"], x_waves, y_waves, waves=(x_waves, y_waves))
    for pair in zip(x, y, strict=True):
        study = [
            rss.StratifiedSample(v, ranks, [listed] * ranks.max())
            if listed
            else rss.RankedSetSample(v, ranks)
            for v, ranks in zip(pair, (x_ranks, y_ranks), strict=True)
        ]
        result = by_subgroup(*study, wave, Options())
        ends = [each.auc.confidence_interval for each in analysed(result)]
        found.append(
            [
                *(low <= area(*groups) <= high for low, high in ends),
                result.homogeneity.pvalue < 0.05,
            ]
        )
    first, second, size = np.mean(found, axis=0)
    return [
        {
            "counts": counts[1],
            "listed": listed,
            "rho": rho,
            "first": first,
            "second": second,
            "size": size,
        }
    ]


def waves():
    table = run(two_waves, list(product(WAVES, (0, 300), (0.6, 1), (1, 3.5))))
    print(table, table[["first", "second", "size"]].describe(), sep="\n")


def speed():
    rng = np.random.default_rng(0)
    for rows in (10_000, 100_000, 1_000_000):
        columns = {"group": np.arange(rows) % 2, "rank": rng.integers(1, 5, rows)}
        columns |= {"value": rng.normal(size=rows), "site": rng.integers(12, size=rows)}
        study = rss.read_study(pd.DataFrame(columns), covariates=["site"])
        start = time.perf_counter()
        study.subgroups(by="site")
        print(f"{rows:9,} rows: {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    pd.set_option("display.width", 200, "display.max_columns", 20, "display.precision", 3)
    parts = {"subgroups": subgroups, "waves": waves, "speed": speed}
    for part in sys.argv[1:] or parts:
        parts[part]()
