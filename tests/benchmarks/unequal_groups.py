"""The default where it is hardest: `python -m tests.benchmarks.unequal_groups [PART ...]`.

The part `hard` has markers and designs that had no part in building the small-sample rule, and
sets published intervals beside it. So has `spreads`, for small equal groups.
The parts `binary` and `tied` compare its power with that of
Fisher's exact test and of the Mann-Whitney test. docs/small-sample.md has the figures.
"""

import sys
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import stats
from scipy.special import expit, logit, ndtr, ndtri

import rsslib as rss
from rsslib._inference.wilson import wilson_interval
from rsslib._sampling.design import StratifiedDesign, column_ranks, is_stratified

from .beyond_auc import Z

REPLICATES, PEOPLE, RHOS = 10_000, 20_000, (0.5, 0.8, 0.95)
L = stats.logistic


def people(*parts):
    """The sorted values of a population that is a mixture, from proportions and distributions."""
    sizes = [round(proportion * PEOPLE) for proportion, _ in parts]
    grids = [(np.arange(size) + 0.5) / size for size in sizes]
    return np.sort(np.concatenate([d.ppf(grid) for (_, d), grid in zip(parts, grids, strict=True)]))


def markers():
    """Each marker's kind, with its controls and its cases."""
    plain = people((1, L()))
    for wrong_controls, wrong_cases, gap in (
        (0.03, 0.06, 8),
        (0.1, 0.12, 6),
        (0, 0.03, 10),
        (0.07, 0, 7),
    ):
        x = people((1 - wrong_controls, L()), (wrong_controls, L(gap)))
        yield "Contaminated", x, people((wrong_cases, L()), (1 - wrong_cases, L(gap)))
    for low, gap in ((0.1, 6), (0.22, 4), (0.4, 5)):
        yield "Cases in both tails", plain, people((low, L(-gap)), (1 - low, L(gap)))
    for scale, distance in product((1 / 6, 3, 8), (0.7, 2.5)):
        yield "Unequal spreads", plain, people((1, L(distance * max(scale, 1), scale)))
    for shift in (0, 0.8, 2, 4):
        cases = people((1, L(shift)))
        yield "Shifted", plain, cases
        for limits in ([2.4, 3.4], [-0.5, 1.6]):
            yield "Three values", *(np.digitize(v, limits) * 1.0 for v in (plain, cases))
        for below in (0.7, 0.9, 0.97):
            yield "Mostly under a limit", *(np.maximum(v, L.ppf(below)) for v in (plain, cases))


def strata(counts, size):
    return StratifiedDesign(tuple(counts), (size,) * len(counts))


SIMPLE = ((400, 16), (300, 12), (150, 35), (90, 18), (45, 30), (20, 14), (15, 375), (40, 120))
RANKED = (
    ([100] * 4, [4] * 4),
    ([50] * 2, [9] * 2),
    ([25] * 3, [10] * 3),
    ([4] * 5, [30] * 5),
    ([4, 7, 13], [27, 17, 10]),
    ([30, 50], [15, 6]),
)
DESIGNS = {
    "Simple": [(rss.Design([m]), rss.Design([n])) for m, n in SIMPLE],
    "Ranked": [(rss.Design(x), rss.Design(y)) for x, y in RANKED],
    "Stratified": [
        (strata([75] * 4, 200), strata([4] * 3, 20)),
        (strata([25] * 5, 150), strata([6] * 4, 30)),
        (strata([4] * 8, 40),) * 2,
        (strata([12] * 3, 60),) * 2,
        (strata([8, 14, 24], 120), strata([16, 10, 6], 50)),
    ],
}


def draw_places(design, rho, rng, replicates=REPLICATES):
    """Where each measured person stands in their sorted population, a row per study."""
    rank = column_ranks(design)
    if is_stratified(design):  # each study has a new list, which is cut into equal strata
        listed, size = np.sort(rng.standard_normal((replicates, design.screened))), design.sizes[0]
        order = rng.random((replicates, design.set_size, size), "float32").argsort(axis=2)
        chosen = np.hstack([h * size + order[:, h, :k] for h, k in enumerate(design.counts)])
        ranker = np.take_along_axis(listed, chosen, axis=1)
    else:
        ranker = ndtri(rng.beta(rank, design.set_size + 1 - rank, (replicates, design.size)))
    quantiles = ndtr(rho * ranker + np.sqrt(1 - rho**2) * rng.standard_normal(ranker.shape))
    return np.minimum(PEOPLE * quantiles, PEOPLE - 1).astype(np.intp)


def studies_of(x, controls, y, cases):
    return rss.Studies(controls=x, cases=y, controls_design=controls, cases_design=cases)


def intervals(studies):
    """Ours, and three published intervals with the design's variance. None is NaN."""
    auc, error = studies.estimate, studies.standard_error
    variance = np.where(error > 0, error**2, np.nan)
    margin, binomial = Z * np.sqrt(variance), np.where(variance > 0, auc * (1 - auc), np.nan)
    return {
        "Auto": studies.interval(),
        "C²": wilson_interval(auc, binomial / variance, Z),
        "Logit": [expit(logit(auc) + sign * margin / binomial) for sign in (-1, 1)],
        "DeLong's": studies.interval("wald"),
    }


def one_design(name, controls, cases, rho, seed):
    rng, rows = np.random.default_rng(seed), []
    at_x, at_y = draw_places(controls, rho, rng), draw_places(cases, rho, rng)
    for kind, x, y in markers():
        truth = (x.searchsorted(y, "left") + x.searchsorted(y, "right")).mean() / 2 / PEOPLE
        found = intervals(studies_of(x[at_x], controls, y[at_y], cases))
        about = {"design": name, "counts": (controls.counts, cases.counts), "rho": rho}
        about |= {"kind": kind, "auc": round(truth, 3)}
        ends = {method: np.array(limits) for method, limits in found.items()}
        exists = ~np.isnan(ends["C²"][0])
        for method, (low, high) in ends.items():
            figures = {
                "coverage": np.mean((low <= truth) & (truth <= high)),
                "length": (high - low)[exists].mean() / np.diff(ends["Auto"].T)[exists].mean(),
                "power": np.mean((low > 0.5) | (high < 0.5)),
            }
            rows.append(about | {"method": method} | figures)
    return rows


def designs():
    for name, pairs in DESIGNS.items():
        for pair, rho in product(pairs, RHOS[:1] if name == "Simple" else RHOS):
            yield name, *pair, rho


def summary(rows):
    return pd.Series(
        {
            "Settings": len(rows),
            "Worst": rows.coverage.min(),
            "Below 0.93": (rows.coverage < 0.93).mean(),
            "Median": rows.coverage.median(),
            "Length": rows.length.median(),
            "Size": rows.power[rows.auc == 0.5].max(),
            "Power": rows.power[(rows.auc > 0.5) & (rows.auc < 0.75)].mean(),
        }
    )


def hard():
    tasks = (delayed(one_design)(*design, seed) for seed, design in enumerate(designs()))
    table = pd.DataFrame([row for rows in Parallel(-1, "multiprocessing")(tasks) for row in rows])
    ours = table[table.method == "Auto"]
    shifted = table[table.kind == "Shifted"]
    for rows, by in ((table, "method"), (shifted, "method"), (ours, "design"), (ours, "kind")):
        print(pd.DataFrame({name: summary(part) for name, part in rows.groupby(by)}).T, end="\n\n")
    print(ours.nsmallest(10, "coverage"))


def spreads():
    """Small equal groups, with logistic or Laplace values of very unequal spreads."""

    def one(counts, shape, ratio, shift, rho):
        cases = shape(shift * max(ratio, 1) * shape.std(), ratio)
        scenario = rss.scenarios.from_distributions(controls=shape(), cases=cases, rho=rho)
        table = rss.simulate(scenario, controls=counts, cases=counts, methods="auto", rng=0)
        return counts, shape.name, ratio, scenario.auc, rho, table.coverage.item()

    counts = [11], [16], [28], [6, 6], [5] * 3, [9] * 3, [3] * 5, [2] * 6, [4] * 6, [7] * 4
    settings = product(
        counts, (L, stats.laplace), (1 / 8, 1 / 5, 2, 8), np.arange(0, 2.1, 0.25), (0.9, 1)
    )
    rows = Parallel(-1)(delayed(one)(*setting) for setting in settings)
    table = pd.DataFrame(rows, columns=["counts", "shape", "ratio", "auc", "rho", "coverage"])
    print(
        table.coverage.describe(),
        (table.coverage < 0.94).sum(),
        table.nsmallest(8, "coverage"),
        sep="\n",
    )


RATES = (0.01, 0.03, 0.08, 0.15, 0.25, 0.4, 0.6, 0.8, 0.92, 0.97)
SIZES = ((12, 12), (20, 20), (50, 50), (100, 20), (20, 100), (60, 15), (200, 30), (400, 16))


def exact_binary(m, n):
    """Every 2×2 table with its probability, so that nothing is simulated."""
    alarms, found = (counts.ravel() for counts in np.mgrid[: m + 1, : n + 1])
    x, y = (np.arange(size) < k[:, None] for size, k in ((m, alarms), (n, found)))
    low, high = rss.Studies(controls=x, cases=y).interval()
    tables = ([[a, m - a], [b, n - b]] for a, b in zip(alarms, found, strict=True))
    fisher = np.array([stats.fisher_exact(table).pvalue < 0.05 for table in tables])
    rows = []
    for false, true in ((a, b) for a, b in product(RATES, RATES) if a <= b):
        chance = stats.binom.pmf(alarms, m, false) * stats.binom.pmf(found, n, true)
        truth = (1 + true - false) / 2
        figures = chance @ np.transpose(
            [(low <= truth) & (truth <= high), (low > 0.5) | (high < 0.5), fisher]
        )
        rows.append((m, n, false, true, *figures))
    return pd.DataFrame(rows, columns=["m", "n", "false", "true", "coverage", "power", "fisher"])


def binary():
    table = pd.concat(
        Parallel(-1, "multiprocessing")(delayed(exact_binary)(*sizes) for sizes in SIZES)
    )
    print(table.coverage.describe(), table.nsmallest(5, "coverage"), sep="\n")
    print("Largest size:", table.query("false == true").power.max())
    powered = table.query("fisher >= 0.3").eval("ratio = power / fisher")
    print(powered.ratio.describe(), powered.nsmallest(5, "ratio"), sep="\n")


def tied():
    rng, rows = np.random.default_rng(0), []
    for controls, cases in DESIGNS["Simple"]:
        at_x, at_y = (draw_places(design, 0, rng)[:4000] for design in (controls, cases))
        for kind, x, y in markers():
            if kind in ("Three values", "Mostly under a limit", "Shifted") and (x != y).any():
                ours = np.mean(studies_of(x[at_x], controls, y[at_y], cases).statistic(0.5) > Z**2)
                usual = stats.mannwhitneyu(x[at_x], y[at_y], axis=1, method="asymptotic").pvalue
                rows.append((kind, controls.size, cases.size, ours, np.mean(usual < 0.05)))
    table = pd.DataFrame(rows, columns=["kind", "m", "n", "power", "usual"])
    powered = table.query("0.3 <= usual <= 0.95").eval("ratio = power / usual")
    print(powered.groupby("kind").ratio.describe(), powered.nsmallest(5, "ratio"), sep="\n")


if __name__ == "__main__":
    pd.set_option("display.width", 200, "display.max_columns", 20, "display.precision", 3)
    for part in sys.argv[1:] or ("hard", "spreads", "binary", "tied"):
        {"hard": hard, "spreads": spreads, "binary": binary, "tied": tied}[part]()
