"""How far the default can be trusted: `python -m tests.benchmarks.default_answer [PART ...]`.

The parts are auto, differences and plans. Their markers and designs had no part in building
the rules. docs/small-sample.md and docs/beyond-auc.md have the figures.
"""

import sys
from contextlib import suppress
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import stats
from scipy.optimize import brentq
from scipy.special import ndtri

import rsslib as rss
from rsslib._inference import weighted
from rsslib._inference.area.components import Batch
from rsslib._inference.comparison import Differences
from rsslib._inference.options import Options
from rsslib._inference.summaries import MAX_SKEWNESS, doubtful_ranks

from .beyond_auc import Z, two_markers

AUCS, RHOS = (0.5, 0.58, 0.7, 0.8, 0.9, 0.98), (0.5, 0.8, 1)
REPLICATES, USELESS_REPLICATES = 10_000, 40_000
# Each gives the controls' and the cases' distributions, the further apart the larger `d` is.
MODELS = {
    "Continuous": [
        lambda d: (stats.logistic(), stats.logistic(d)),
        lambda d: (stats.laplace(scale=1 + d), stats.norm(3 * d, 2**0.5)),
    ],
    "Skewed": [
        lambda d: (stats.gamma(1.5), stats.gamma(1.5, scale=np.exp(d))),
        lambda d: (stats.lognorm(0.7), stats.lognorm(0.7 + d / 8, scale=np.exp(d))),
    ],
    "Counted": [
        lambda d: (stats.nbinom(1, 0.8), stats.nbinom(1 + d**2, 0.8)),
        lambda d: (stats.nbinom(3, 0.5), stats.nbinom(3 + d**2, 0.5)),
    ],
}
# Each is what a laboratory records of a logistic variable that is `d` higher in the cases.
RECORDED = {
    "Ordered": [partial(np.digitize, bins=b) for b in ([1, 3], [-2, -0.5, 1, 2.5, 5])],
    "Censored": [partial(np.maximum, stats.logistic.ppf(share)) for share in (0.6, 0.92)],
    "Binary": [partial(np.less, stats.logistic.isf(share)) for share in (0.01, 0.035, 0.15, 0.4)],
}
DESIGNS = {
    "Simple": [
        ([10], [10]),
        ([16], [16]),
        ([25], [70]),
        ([12], [120]),
        ([150], [15]),
        ([90], [90]),
    ],
    "Balanced": [([2] * 5,) * 2, ([8] * 3,) * 2, ([8] * 5,) * 2, ([6] * 2, [60] * 2)],
    "Unbalanced": [([4, 9, 17], [14, 6, 3]), ([20, 7], [5, 11, 19]), ([25, 35, 45], [4, 3, 5])],
}
PLANS = ({"measurements": 60, "set_size": 4}, {"measurements": 130, "set_size": 5})


def modelled(family, d, rho):
    x, y = family(d)
    return rss.scenarios.from_distributions(controls=x, cases=y, rho=rho)


def recorded(record, d, rho, people=20_000):
    latent = stats.logistic.ppf((np.arange(people) + 0.5) / people)
    noise = np.random.default_rng(0).normal(size=2 * people)
    table = {
        "value": record(np.r_[latent, latent + d]).astype(float),
        "group": np.repeat([0, 1], people),
        "ranker": rho * np.tile(latent / latent.std(), 2) + np.sqrt(1 - rho**2) * noise,
    }
    names = {name: name for name in table}
    return rss.scenarios.from_dataframe(pd.DataFrame(table), case_label=1, **names)


def markers():
    """Each kind of marker, with a function from ρ to its scenario at each AUC that it can reach."""
    for families, make in ((MODELS, modelled), (RECORDED, recorded)):
        for kind, members in families.items():
            for family in members:
                found = {0.5: partial(make, family, 0)}
                for auc in AUCS[1:]:
                    with suppress(ValueError):
                        d = brentq(lambda d: make(family, d, 1).auc - auc, 0, 14, xtol=1e-3)  # noqa: B023
                        found[auc] = partial(make, family, d)
                yield kind, found


def settings():
    """The three values of ρ take turns. A useless marker's plan was made for an AUC of 0.7."""
    turn = 0
    for kind, family in markers():
        for auc, make in family.items():
            designs = [(name, pair) for name, pairs in DESIGNS.items() for pair in pairs]
            for name, pair in designs + [("Planned", goal) for goal in PLANS]:
                rho = RHOS[(turn := turn + 1) % len(RHOS)]
                if name == "Planned":
                    plan = rss.plan(family[0.7 if auc == 0.5 else auc](rho), **pair)
                    pair = plan.controls.counts, plan.cases.counts
                yield {"kind": kind, "design": name, "auc": auc, "counts": pair}, make(rho)
            turn += 1


def covers(interval, truth):
    return (interval[0] <= truth) & (truth <= interval[1])


def one_setting(about, scenario, seed):
    replicates = USELESS_REPLICATES if about["auc"] == 0.5 else REPLICATES
    parts = []
    controls, cases = about["counts"]
    studies = scenario.draw_studies(controls=controls, cases=cases, replicates=replicates, rng=seed)
    for auto in studies._fits("auto"):  # why each study kept EL, or did not, is not public
        fits = {"auto": auto, "el": auto.preferred, "small": auto.fallback}
        part = {name: covers(each.interval(), scenario.auc) for name, each in fits.items()}
        part |= {"kept": auto.is_kept, "silent": (auto.weakness == 0) & ~part["el"]}
        if about["auc"] == 0.5:
            part["p < 0.001"] = ~covers(auto.interval(stats.norm.isf(0.001 / 2)), scenario.auc)
        parts.append(pd.DataFrame(part))
    return about | pd.concat(parts).mean().to_dict()


def auto():
    tasks = (delayed(one_setting)(*setting, seed) for seed, setting in enumerate(settings()))
    table = pd.DataFrame(Parallel(n_jobs=-1)(tasks))

    def summary(rows):
        useless = rows[rows.auc == 0.5]
        return pd.Series(
            {
                "Settings": len(rows),
                "Auto: worst": rows.auto.min(),
                "Auto: median": rows.auto.median(),
                "Auto: mean": rows.auto.mean(),
                "Below 0.94": (rows.auto < 0.94).sum(),
                "Small-sample: worst": rows.small.min(),
                "EL: worst": rows.el.min(),
                "EL misses unwarned": rows.silent.max(),
                "p < 0.05": 1 - useless.auto.min(),
                "p < 0.001": useless["p < 0.001"].max(),
                "EL kept": rows.kept.median(),
            }
        )

    table["values"] = np.where(table.kind == "Binary", "Two values", "More")
    for by in ("kind", "design", "values"):
        rows = {name: summary(part) for name, part in table.groupby(by, sort=False)}
        print(pd.DataFrame(rows).T.round(4).to_string(), end="\n\n")
    print(table.nsmallest(14, "auto").round(4).to_string())

    ordinary = [
        {"kind": kind, "auc": auc, "counts": ([40 // m] * m,) * 2, "rho": rho, "make": make}
        for kind, family in markers()
        if kind in ("Continuous", "Skewed")
        for (auc, make), m, rho in product(family.items(), (2, 4, 5), RHOS)
        if auc <= 0.8
    ]
    tasks = (
        delayed(one_setting)(about, about.pop("make")(about["rho"]), seed)
        for seed, about in enumerate(ordinary)
    )
    table = pd.DataFrame(Parallel(n_jobs=-1)(tasks))
    print(
        f"\nEL is kept in {len(table)} ordinary studies:", table.kept.describe().round(3).to_dict()
    )
    print(table.nsmallest(5, "kept").round(3).to_string())


def differences():
    """Two markers of the same people with equal AUCs, and so a difference of 0."""
    rng, rows = np.random.default_rng(0), []
    records = {
        "Ordered": lambda x: np.digitize(np.log(x), [0, 1, 2]),
        "Censored": lambda x: np.maximum(x, np.exp(ndtri(0.9))),
        "Binary": lambda x: x > np.exp(ndtri(0.96)),
    }
    pairs = [*DESIGNS["Simple"], *DESIGNS["Balanced"], *DESIGNS["Unbalanced"]]
    for pair, shift, correlation in product(pairs, (0, 1, 2.5), (0, 0.6, 0.95)):
        controls, cases = map(rss.Design, pair)
        x, y = (
            two_markers(d, (s, s), correlation, rng) for d, s in ((controls, 0), (cases, shift))
        )
        for kind, record in records.items():
            batches = (
                Batch.of(1.0 * record(a), controls, 1.0 * record(b), cases, Options())
                for a, b in zip(x, y, strict=True)
            )
            found = Differences(*batches, paired=True, wald=False).intervals(Z)
            covered = (found.low <= 0) & (found.high >= 0)
            rows.append((kind, pair, shift, correlation, covered.mean()))
    table = pd.DataFrame(rows, columns=["kind", "counts", "shift", "correlation", "coverage"])
    print(table.groupby("kind").coverage.describe().round(3).to_string())
    print(table.nsmallest(5, "coverage").to_string())


def plans():
    """Means, proportions and quantiles in each group of designs that were planned for the AUC."""
    rng, rows = np.random.default_rng(0), []
    shapes = {
        "symmetric": stats.logistic(),
        "skewed": stats.gamma(1.5),
        "long-tailed": stats.lognorm(1),
    }
    goals = product((0.65, 0.8, 0.92), (0.8, 1), (70, 110, 240), (2, 4, 6))
    planned = [
        rss.plan(rss.scenarios.uniform(a, r), measurements=n, set_size=m) for a, r, n, m in goals
    ]
    designs = {d for plan in planned for d in (plan.controls, plan.cases) if d.size >= 20}
    designs.add(rss.Design([30, 17, 7, 3]))
    for design, (shape, model), rho in product(sorted(designs, key=repr), shapes.items(), (0.7, 1)):
        people = rss.scenarios.from_distributions(controls=model, cases=model, rho=rho)
        studies = people.draw_studies(controls=[2], cases=design, replicates=4000, rng=rng)
        values = np.ascontiguousarray(studies.cases.T)
        found = weighted.means(values, design, Z)
        skewness = np.abs(weighted.skewness(values, found.variance, design))
        warned = (skewness > MAX_SKEWNESS) | bool(doubtful_ranks(design))
        questions = [(f"Mean, {shape}", model.mean(), found, warned)]
        for q in (0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 0.8, 0.85, 0.9, 0.95):
            cut = model.ppf(q)
            questions += [
                ("Proportion", q, weighted.proportions(values <= cut, design, Z), False),
                ("Quantile", cut, weighted.quantiles(values, design, q, Z, True), False),
            ]
        for name, truth, found, warned in questions:
            covered = (found.low <= truth) & (truth <= found.high)
            rows.append(
                (name, design, rho, truth, covered.mean(), np.mean(~covered & ~np.array(warned)))
            )
    table = pd.DataFrame(rows, columns=["name", "design", "rho", "truth", "coverage", "silent"])
    figures = {"coverage": ["size", "min", "median"], "silent": "max"}
    print(f"{len(designs)} designs", table.groupby("name").agg(figures).round(3), sep="\n")
    print(table.nlargest(8, "silent").round(3).to_string())


if __name__ == "__main__":
    parts = {"auto": auto, "differences": differences, "plans": plans}
    for name in sys.argv[1:] or parts:
        parts[name]()
