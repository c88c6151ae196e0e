"""The adjusted AUC: `python -m tests.benchmarks.adjusted [PART ...]`.

The parts are `coverage`, `disguised`, `several`, `length` and `speed`. The settings of the first
three had no part in building the method. docs/subgroups.md has the figures.
"""

import sys
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import stats

import rsslib as rss
from rsslib._inference.covariates.adjusted import adjusted_auc
from rsslib._inference.covariates.covariate import Covariate
from rsslib._inference.options import Options
from rsslib._sampling.design import column_ranks, is_stratified

from .measuring import seconds, show
from .unequal_groups import PEOPLE, draw_places, strata

REPLICATES = 2000
FINER = 20  # a population has this many times PEOPLE, so that its own AUC is near the model's


def sites(count, imbalance, first=1):
    """Each has its own effect, and the higher that is, the more cases it sends."""
    effects = np.random.default_rng(count).permutation(np.linspace(-1.7, 1.7, count))

    def draw(is_case, size, rng):
        chances = np.exp(imbalance * (is_case - 0.5) * effects)
        codes = rng.choice(count, size, p=chances / chances.sum())
        return codes + first, effects[codes]

    return draw


def measurement(controls, cases, decimals):
    def draw(is_case, size, rng):
        values = (cases if is_case else controls).rvs(size, random_state=rng).round(decimals)
        return values if decimals else values.astype(int), (
            values - controls.mean()
        ) / controls.std()

    return draw


AGE, SKEWED = stats.uniform(25, 60), stats.gamma(3, scale=2)
# Each gives people's values of the covariate, and a standardised form that the trends take.
MEASUREMENTS = {
    "Whole years": measurement(AGE, stats.beta(2.2, 1.2, 25, 60), 0),
    "Skewed": measurement(SKEWED, stats.gamma(4.5, scale=2), 2),
}
# In standard deviations of the marker's noise.
TRENDS = {
    "Gentle": lambda z: z,
    "Steep": lambda z: 5 * z,
    "Threshold": lambda z: 4 * np.maximum(z - 0.3, 0),
    "Saturating": lambda z: 3 * np.tanh(1.5 * z),
    "Wave": lambda z: 2 * np.cos(2.2 * z),
}
# Each makes a marker of the trend, the noise and the cases' shift.
MARKERS = {
    "Logistic": lambda trend, noise, shift: trend + noise + shift,
    "Skewed": lambda trend, noise, shift: np.exp(trend + (noise + shift) * (1 + (shift > 0))),
    "Growing effect": lambda trend, noise, shift: trend + noise + shift * (1 + np.tanh(trend) / 2),
    "Five values": lambda *parts: np.digitize(sum(parts), [-1, 0.7, 2.2, 4]),
    "Under a limit": lambda *parts: np.maximum(sum(parts), 1),
    "Binary": lambda *parts: 1 * (sum(parts) > 1.5),
}
DESIGNS = {
    "Simple, 40": (rss.Design([40]),) * 2,
    "Ranked, 40": (rss.Design([10] * 4),) * 2,
    "Stratified, 40": (strata([10] * 4, 50),) * 2,
    "Simple, 200 and 50": (rss.Design([200]), rss.Design([50])),
    "Unbalanced, 120": (rss.Design([24, 36, 60]), rss.Design([60, 36, 24])),
    "Stratified, 300": (strata([50, 100, 150], 400), strata([130, 100, 70], 300)),
}


def population(covariate, trend, marker, shift, is_case, rng):
    """Sorted by a ranking variable, with the true adjusted AUC if these are the cases."""
    z, standard = covariate(is_case, FINER * PEOPLE, rng)
    noise = rng.logistic(scale=0.55, size=(2, z.size))
    values = marker(trend(standard), noise[0], shift * is_case)
    alike = marker(trend(standard), noise[1], 0)
    latent = stats.zscore(trend(standard) + noise[0])
    order = np.argsort(0.8 * latent + 0.6 * rng.standard_normal(z.size))
    return values[order], z[order], np.mean((alike < values) + (alike == values) / 2)


def sample(values, design):
    if is_stratified(design):
        return rss.StratifiedSample(values, column_ranks(design), design.sizes)
    return rss.RankedSetSample(values, column_ranks(design))


def simulate(covariate, trend, marker, shift, designs, seed, bands=None, replicates=REPLICATES):
    rng, rows = np.random.default_rng(seed), []
    (x, z_x, _), (y, z_y, truth) = (
        population(covariate, trend, marker, shift, is_case, rng) for is_case in (0, 1)
    )
    drawn = (FINER * draw_places(design, 1, rng, replicates) for design in designs)
    for i, j in zip(*(at + rng.integers(FINER, size=at.shape) for at in drawn), strict=True):
        labels, places = np.unique(np.r_[z_x[i], z_y[j]], return_inverse=True)
        column = Covariate("z", list(map(str, labels)), *np.split(places, [i.size]), True)
        samples = sample(x[i], designs[0]), sample(y[j], designs[1])
        found = adjusted_auc(*samples, [column], bands, Options())
        rows.append((found.estimate, *found.confidence_interval, found.method == "exact"))
    estimate, low, high, exact = np.transpose(rows)
    return {
        "auc": truth,
        "bias": estimate.mean() - truth,
        "coverage": np.mean((low <= truth) & (truth <= high)),
        "length": np.mean(high - low),
        "power": np.mean(low > 0.5),
        "exact": exact.mean(),
    }


def run(settings, covariates, trends=TRENDS | {"None": np.zeros_like}, **options):
    tasks = (
        delayed(simulate)(covariates[c], trends[t], MARKERS[m], s, DESIGNS[d], seed, **options)
        for seed, (c, t, m, s, d) in enumerate(settings)
    )
    about = pd.DataFrame(settings, columns=["covariate", "trend", "marker", "shift", "design"])
    return about.join(pd.DataFrame(Parallel(-1)(tasks)))


def some(count, *choices):
    every = list(product(*choices))
    return [every[at] for at in np.random.default_rng(0).choice(len(every), count, replace=False)]


def coverage():
    codes = {f"{count} sites": sites(count, 0.8) for count in (5, 14, 30)}
    rest = MARKERS, (0, 1, 2.2), DESIGNS
    settings = some(180, MEASUREMENTS, TRENDS, *rest) + some(60, codes, ["Gentle", "Steep"], *rest)
    table = run(settings, MEASUREMENTS | codes)
    banded = run(settings[::4], MEASUREMENTS | codes, bands=4, replicates=300)
    for by in ("covariate", "trend", "marker", "design"):
        print(table.groupby(by).coverage.agg(["count", "min", "median"]), end="\n\n")
    print(table.nsmallest(10, "coverage"), table.coverage.describe(), sep="\n")
    print("Under 0.94:", (table.coverage < 0.94).sum())
    print("In four bands:", banded.coverage.describe(), sep="\n")


def disguised():
    """Codes that look like a measurement, so that only the test of the trend's fit tells."""
    codes = {"Sites 21 to 45": sites(25, 0.8, first=21), "50 sites": sites(50, 0.8)}
    trends = {size: lambda z, size=size: size * z for size in (0.25, 0.5, 1, 2)}
    designs = "Simple, 40", "Unbalanced, 120"
    table = run(list(product(codes, trends, ["Logistic"], [1], designs)), codes, trends)
    print(table.pivot(index=["covariate", "design"], columns="trend")[["coverage", "exact"]])


def one_of_several(size, count, shift, marker):
    rng, covered = np.random.default_rng(0), []
    site_of, age_of = sites(count, 0.8), MEASUREMENTS["Whole years"]

    def people(is_case, size):
        (site, effect), (age, standard) = site_of(is_case, size, rng), age_of(is_case, size, rng)
        own, alike = (
            MARKERS[marker](effect + 2 * standard, rng.logistic(scale=0.55, size=size), moved)
            for moved in (shift * is_case, 0)
        )
        return pd.DataFrame(
            {"group": is_case, "site": site, "age": age, "value": own, "alike": alike}
        )

    cases = people(1, FINER * PEOPLE)
    truth = (np.sign(cases.value - cases.alike).mean() + 1) / 2
    for _ in range(REPLICATES // 2):
        table = pd.concat([people(0, size), people(1, size)], ignore_index=True)
        study = rss.read_study(table, simple=True, covariates=["site", "age"])
        low, high = study.adjusted_auc(["site", "age"]).confidence_interval
        covered.append(low <= truth <= high)
    return size, count, shift, marker, np.mean(covered)


def several():
    """Sites and age together."""
    settings = product((40, 150), (2, 8), (0, 1.5), ("Logistic", "Five values"))
    print(pd.DataFrame(Parallel(-1)(delayed(one_of_several)(*setting) for setting in settings)))


def length():
    """With no confounding, against four bands."""
    covariates = {"Whole years": measurement(AGE, AGE, 0), "Skewed": measurement(SKEWED, SKEWED, 2)}
    covariates["Ages 50 to 74"] = measurement(*[stats.uniform(50, 24)] * 2, 0)
    covariates |= {f"{count} sites": sites(count, 0) for count in (5, 14, 30)}
    settings = list(
        product(covariates, ["None", "Gentle"], ["Logistic", "Five values"], [0.6], DESIGNS)
    )
    ours, banded = (run(settings, covariates, bands=b, replicates=300) for b in (None, 4))
    ours = ours.assign(ratio=ours.length / banded.length, banded_power=banded.power)
    print(ours.pivot_table("ratio", "design", "covariate", "max"))
    print(ours.groupby("covariate")[["ratio", "power", "banded_power"]].median())


def speed():
    rng, rows = np.random.default_rng(0), 100_000
    people = pd.DataFrame({"group": np.arange(rows) % 2, "rank": rng.integers(1, 5, rows)})
    people = people.assign(days=rng.normal(50, 12, rows), site=rng.integers(30, size=rows))
    people = people.assign(years=people.days.round(), value=rng.normal(people.days).round(2))
    study = rss.read_study(people, sets="separate", covariates=["days", "years", "site"])
    crude = seconds(study.auc, 9)
    show("The crude AUC of 100,000 rows", crude, "s")
    for columns in (["years"], ["days"], ["site", "days"]):
        taken = seconds(lambda columns=columns: study.adjusted_auc(columns), 5)
        show(f"Adjusted for {' and '.join(columns)}, against it", taken / crude, "×", most=100)


if __name__ == "__main__":
    pd.set_option("display.width", 200, "display.max_columns", 20, "display.precision", 3)
    parts = {
        "coverage": coverage,
        "disguised": disguised,
        "several": several,
        "length": length,
        "speed": speed,
    }
    for part in sys.argv[1:] or parts:
        parts[part]()
