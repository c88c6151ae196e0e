"""Plans' promises against simulation: `python -m tests.benchmarks.planning [PART ...]`.

The parts are promise, power, guesses, pilot and speed. The simulation
is `Plan.check`'s kind: it fills and ranks real sets, and shares no draws with the forecast.
"""

import sys
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import stats

import rsslib as rss

from .measuring import seconds, show

SETTINGS, REPLICATES = 30, 10_000


def binormal(auc, rho, ratio=1):
    cases = stats.norm(np.hypot(1, ratio) * stats.norm.ppf(auc), ratio)
    return rss.scenarios.from_distributions(controls=stats.norm(), cases=cases, rho=rho)


def exponential(auc, rho):
    cases = stats.expon(scale=auc / (1 - auc))
    return rss.scenarios.from_distributions(controls=stats.expon(), cases=cases, rho=rho)


def counts(auc, rho):
    cases = stats.poisson(2 + 3 * stats.norm.ppf(auc))
    return rss.scenarios.from_distributions(controls=stats.poisson(2), cases=cases, rho=rho)


def heavy_tails(auc, rho):
    cases = stats.t(3, 2 * stats.norm.ppf(auc))
    return rss.scenarios.from_distributions(controls=stats.t(3), cases=cases, rho=rho)


def grades(auc, rho):
    controls, cases = stats.binom(3, 0.2), stats.binom(3, 1.6 * auc - 0.6)
    return rss.scenarios.from_distributions(controls=controls, cases=cases, rho=rho)


SHAPES = [
    binormal,
    partial(binormal, ratio=0.5),
    partial(rss.scenarios.normal, sd_ratio=2),
    rss.scenarios.lognormal,
    rss.scenarios.uniform,
    exponential,
    counts,
    heavy_tails,
    grades,
    lambda *_: rss.scenarios.diabetes(source="bundled"),
    lambda *_: rss.scenarios.kidney("bundled"),
]


def random_plan(rng, method):
    scenario = rng.choice(SHAPES)(rng.uniform(0.62, 0.97), rng.choice([0.3, 0.6, 0.8, 0.95, 1]))
    distance = rng.choice([-1.2, -0.8, -0.5, -0.3, -0.15, 0.5])  # of the null, on the normal scale
    terms = {
        "null": max(0.5, stats.norm.cdf(stats.norm.ppf(scenario.auc) + distance)),
        "confidence_level": rng.choice([0.9, 0.95, 0.95, 0.99]),
    }
    chosen = rss.plan(
        scenario,
        power=rng.choice([0.5, 0.8, 0.8, 0.9]),
        set_size=rng.integers(1, 9),
        measuring_cost=(1, rng.choice([1, 1, 10])),
        ranking_cost=0,
        direction=rng.choice(["higher", "lower"]),
        method=method,
        **terms,
    )
    return chosen, terms["null"], terms["confidence_level"]


def simulated(chosen, method, null, level, rng, replicates=REPLICATES):
    """The share of studies that reject the null, and their intervals' mean length."""
    runs = rss.simulate_replicates(
        chosen.scenario,
        controls=chosen.controls,
        cases=chosen.cases,
        methods=method,
        confidence_level=level,
        replicates=replicates,
        rng=rng,
    )
    return ((runs.low > null) | (runs.high < null)).mean(), (runs.high - runs.low).mean()


def power():
    rng = np.random.default_rng(1)
    for method in ("auto", "el", "small-sample"):
        rows = []
        for _ in range(SETTINGS):
            chosen, null, level = random_plan(rng, method)
            rejected, length = simulated(chosen, method, null, level, rng)
            rows.append((chosen.measurements, chosen.power - rejected, chosen.width / length - 1))
        sizes, powers, widths = np.transpose(rows)
        print(f"{method}: {SETTINGS} plans of {sizes.min():.0f} to {sizes.max():.0f} measurements")
        show("  Power less simulated: largest gap", np.abs(powers).max(), "", most=0.02)
        show("  Power less simulated: mean", powers.mean(), "")
        show("  Width against simulated: median gap", 100 * np.median(np.abs(widths)), "%")
        show("  Width against simulated: largest gap", 100 * np.abs(widths).max(), "%")


def one_promise(name, auc, null, set_size):
    """The least real power of a default plan, on a grid over its guesses."""
    model = getattr(rss.scenarios, name)
    chosen, powers = rss.plan(model(auc), power=0.8, null=null, set_size=set_size), []
    ratios = [{"sd_ratio": r} for r in (1, 1.4, 2)] if name == "normal" else [{}]
    for rho, ratio in product((0.5, 0.7, 1), ratios):
        runs = rss.simulate_replicates(
            model(auc, rho, **ratio),
            controls=chosen.controls,
            cases=chosen.cases,
            methods="auto",
            replicates=2 * REPLICATES,
            rng=0,
        )
        powers.append(((runs.low > null) | (runs.high < null)).mean())
    return name, auc, null, set_size, chosen.measurements, chosen.power, min(powers), max(powers)


def promise():
    aims = (0.7, 0.5), (0.78, 0.6), (0.85, 0.5), (0.88, 0.75), (0.93, 0.8), (0.97, 0.9)
    settings = product(("normal", "lognormal", "uniform"), aims, (2, 5))
    rows = Parallel(-1)(delayed(one_promise)(name, *aim, m) for name, aim, m in settings)
    columns = ["model", "auc", "null", "set_size", "measured", "promised", "least", "most"]
    print(table := pd.DataFrame(rows, columns=columns), table.describe(), sep="\n")
    show("The least real power, when 0.80 was asked for", table.least.min(), "", least=0.78)


def guesses():
    terms = {"measurements": 80, "set_size": 4}
    for name, shape in (("Normal scenario", SHAPES[2]), ("Equal sd", binormal)):
        table = rss.plan(shape(0.9, 1), rho=[0.5, 0.9], **terms).guesses
        excess = (table.standard_error / table.best_standard_error).max() - 1
        show(f"{name}, ρ 0.5 to 0.9: standard error above the best", 100 * excess, "%", most=5)


def pilot_of(scenario, design, rng):
    drawn = (g.draw(np.maximum(design, 2), rng) for g in (scenario.controls, scenario.cases))
    rows = ({"group": g, "rank": s.ranks, "value": s.values} for g, s in enumerate(drawn))
    table = pd.concat(map(pd.DataFrame, rows))
    if max(design) == 1:  # a population draws at least two of a rank
        table = table.drop_duplicates(["group", "rank"])
    return rss.read_study(table, set_size=len(design))


def pilot(pilots=400):
    from rsslib._planning.binormal import rho_range

    rng = np.random.default_rng(0)
    for design in ([5, 5, 5], [10, 10], [4, 6, 10, 20], [2] * 5, [1] * 8):
        for rho in (0.3, 0.7, 0.95):
            scenario = rss.scenarios.normal(0.8, rho)
            drawn = (pilot_of(scenario, design, rng) for _ in range(pilots))
            low, high = np.transpose([rho_range(study) for study in drawn])
            name = f"Counts {design}, ρ {rho}: range {np.median(low):.2f}-{np.median(high):.2f}"
            show(f"{name}, covers", np.mean((low <= rho) & (rho <= high)), "")


def speed():
    scenario, costs = rss.scenarios.normal(0.8, 0.7), {"measuring_cost": 100, "ranking_cost": 5}
    for name, terms in {
        "80 measurements": {"measurements": 80, "set_size": 4},
        "A width, 8 set sizes, 2 guesses": {"width": 0.1, "rho": [0.5, 0.9], **costs},
        "A power": {"power": 0.9, "null": 0.7, "set_size": 3},
        "A power, 8 set sizes": {"power": 0.9, "null": 0.7, **costs},
    }.items():
        show(name, seconds(lambda terms=terms: repr(rss.plan(scenario, **terms))), "s")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (promise, power, guesses, pilot, speed)}
    for name in sys.argv[1:] or parts:
        parts[name]()
