"""The tables of docs/departures.md: `python -m tests.benchmarks.departures [WORD ...]`."""

import sys
from collections import Counter
from contextlib import suppress
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import ndtri

import rsslib as rss
from rsslib._inference.area.mixed import choice_of_sets_matters, could_be_mixed, signs_of_mixed_sets
from rsslib._sampling.design import observed_design
from rsslib._sampling.sample import as_sample

from ..quiet import quiet_auc
from .coverage import binormal, models

# Set size, cycles, share of cases, AUC and ρ; then how much more the ranker knows of the disease.
MIXED = [
    (3, 60, 0.4, 0.8, 1),
    (2, 60, 0.3, 0.8, 1),
    (3, 100, 0.3, 0.75, 1),
    (4, 30, 0.4, 0.85, 0.7),
    (4, 15, 0.5, 0.8, 0.9),
    (3, 20, 0.2, 0.8, 0.7),
    (6, 25, 0.5, 0.7, 0.8),
    (3, 40, 0.4, 0.8, 0.7, 1),
    (3, 60, 0.5, 0.65, 1),
    (3, 20, 0.5, 0.65, 1),
    (3, 40, 0.3, 0.6, 1),
    (3, 80, 0.4, 0.7, 0.7, -1.5),
    (2, 50, 0.5, 0.6, 0.9, -1),
    (4, 40, 0.3, 0.8, 0.8, -2),
    (3, 600, 0.5, 0.56, 0.6),
]
LONE = [
    ([6] * 4, [1, 6, 6, 6]),
    ([6] * 4, [6, 6, 6, 1]),
    ([5, 7, 1, 6], [4, 5, 6, 5]),
    ([10, 10], [1, 10]),
    ([2] * 3, [1, 2, 2]),
    ([1] * 8, [1] * 8),
    ([1] * 3, [1] * 3),
    ([15, 15, 15], [20, 10, 1]),
]


def mixed_study(set_size, cycles, share, auc, rho, rng, insight=0):
    """Controls and cases with ranks from mixed sets. A study with an empty rank is drawn again."""
    rows, ranks = np.arange(set_size * cycles), np.tile(np.arange(1, set_size + 1), cycles)
    while True:
        ill = rng.random((rows.size, set_size)) < share
        values = rng.normal(size=ill.shape) + ill * np.sqrt(2) * ndtri(auc)
        ranker = rho * values / values.std() + np.sqrt(1 - rho**2) * rng.normal(size=ill.shape)
        chosen = rows, (ranker + insight * ill).argsort(axis=1)[rows, ranks - 1]
        groups = ~ill[chosen], ill[chosen]
        if all(len(set(ranks[group])) == set_size for group in groups):
            return [rss.RankedSetSample(values[chosen][group], ranks[group]) for group in groups]


def lose(samples, number, rng):
    """The two samples less `number` measurements, lost at random but leaving no rank empty."""
    while True:
        kept = np.split(rng.permutation(sum(map(len, samples))) >= number, [len(samples[0])])
        with suppress(ValueError):
            pairs = zip(samples, kept, strict=True)
            return [rss.RankedSetSample(s.values[keep], s.ranks[keep]) for s, keep in pairs]


def asked_about(x, y):
    """Whether a file of these samples would get a question, with nothing said of its sets."""
    counts = (Counter(sample.ranks.tolist()) for sample in (x, y))
    return could_be_mixed(*counts, Counter()) and choice_of_sets_matters(x, y)


def covers(result, truth):
    return result.confidence_interval.low <= truth <= result.confidence_interval.high


def mixed_table(rng, replicates=2000):
    """The last columns lose a tenth of the study, all from the top rank: the most allowed."""
    rows = {}
    for setting in MIXED:
        outcomes, (set_size, cycles, _, truth, *_) = [], setting
        for _ in range(replicates):
            x, y = mixed_study(*setting[:5], rng, *setting[5:])
            values, is_case = np.r_[x.values, y.values], np.arange(len(x) + len(y)) >= len(x)
            top = rng.permutation(np.flatnonzero(np.r_[x.ranks, y.ranks] == set_size))
            kept = ~np.isin(np.arange(values.size), top[: set_size * cycles // 10])
            results = [quiet_auc(x, y, "auto")]
            for at in (True, kept):
                groups = values[at & ~is_case], values[at & is_case]
                results.append(quiet_auc(*(as_sample("group", group) for group in groups), "auto"))
            warned = bool(asked_about(x, y))
            noticed = [warned, not warned and not covers(results[0], truth)]
            noticed.append(bool(signs_of_mixed_sets(x, y, "higher")))
            outcomes.append(noticed + [x for r in results for x in (r.estimate, covers(r, truth))])
        rows[str(setting)] = np.mean(outcomes, axis=0)
    readings = product(("separate", "mixed", "after losses"), ("mean", "coverage"))
    columns = ["asked", "silent miss", "warned with no file", *map(" ".join, readings)]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def false_alarms(rng, replicates=20):
    rows = []
    settings = product((0.55, 0.6, 0.7, 0.8, 0.9), (0.7, 1), (1, 2), (36, 60, 120), (2, 3, 4))
    for auc, rho, sd, total, m in settings:
        scenario, useless = binormal(auc, rho, sd), binormal(0.5, rho, sd)
        plan, even = rss.plan(scenario, measurements=total, set_size=m), [total // m // 2] * m
        for name, truth, a, b in (
            ("balanced", scenario, even, even),
            ("plan", scenario, plan.controls, plan.cases),
            ("plan, useless marker", useless, plan.controls, plan.cases),
        ):
            for _ in range(replicates):
                study = truth.controls.draw(a, rng), truth.cases.draw(b, rng)
                for lost, kept in ((0, study), (3, lose(study, 3, rng))):
                    found = asked_about(*kept), signs_of_mixed_sets(*kept, "higher")
                    rows.append((name, lost, 1, *map(bool, found)))
    table = pd.DataFrame(rows, columns=["design", "lost", "studies", "from a file", "with no file"])
    return table.groupby(["design", "lost"]).sum()


def thin_warnings(rng, replicates=300):
    """Lesson 6's design for a rising marker, copied for a falling one, and then mended."""
    controls, cases, rows = [4, 6, 10, 20], [26, 8, 4, 2], {}
    falling = rss.scenarios.from_distributions(
        controls=stats.norm(), cases=stats.norm(-np.sqrt(5) * ndtri(0.9), 2), direction="lower"
    )
    for a, b in product((controls, controls[::-1]), (cases, cases[::-1])):
        named = []
        for _ in range(replicates):
            x, y = falling.controls.draw(a, rng), falling.cases.draw(b, rng)
            texts = [t for t in quiet_auc(x, y, direction="lower").warnings if "have few" in t]
            named.append([group in "".join(texts) for group in ("controls", "cases")])
        rows[str((a, b))] = np.sum(named, axis=0)
    return pd.DataFrame.from_dict(rows, orient="index", columns=["controls named", "cases named"])


def lone_table(rng):
    rows, methods = {}, ["small-sample", "el", "wald"]
    for pair in LONE:
        x, y = map(observed_design, pair)
        table = pd.concat(
            rss.simulate(scenario, controls=x, cases=y, methods=methods, replicates=2000, rng=rng)
            for scenario in models(rhos=(0.5, 1))
        )
        given = table.loc["small-sample"]
        rows[str(pair)] = {
            "worst": given.coverage.min(),
            "highest": given.coverage.max(),
            "median length": given.mean_length.median(),
            "EL: worst": table.coverage["el"].min(),
            "Wald: worst": table.coverage["wald"].min(),
        }
    return pd.DataFrame(rows).T


if __name__ == "__main__":
    for seed, table in enumerate((mixed_table, false_alarms, lone_table, thin_warnings)):
        if any(word in table.__name__ for word in sys.argv[1:] or [""]):
            print(table(np.random.default_rng(seed)).round(3).to_string(), end="\n\n", flush=True)
