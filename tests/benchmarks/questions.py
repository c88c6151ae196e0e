"""How often an ordinary file gets a question: `python -m tests.benchmarks.questions [SEED]`."""

import io
import sys

import numpy as np
import pandas as pd
from scipy import stats

import rsslib as rss

from ..quiet import quietly

# Each makes a marker of standard normal scores, and of a typical size.
KINDS = {
    "normal": lambda z, size: size * (1 + z / 5),
    "centred on 0": lambda z, size: size * z,
    "log-normal": lambda z, size: size * np.exp(z),
    "very skewed": lambda z, size: size * np.exp(2 * z),
    "Pareto": lambda z, size: size / stats.norm.sf(z),
    "Cauchy": lambda z, size: size * stats.cauchy.ppf(stats.norm.cdf(z)),
    "counts": lambda z, size: np.floor(np.exp(z) * size**0.25 / 2),
    "percentage": lambda z, size: np.round(100 * stats.norm.cdf(z + np.log10(size))),
    "binary": lambda z, size: 1 * (z > 0.5),
    "rating from 1 to 5": lambda z, size: np.clip(np.round(3 + z), 1, 5),
    "rating from -1 to 2": lambda z, size: np.clip(np.round(z), -1, 2),
    "score from 0 to 9": lambda z, size: np.clip(np.round(np.exp(z)), 0, 9),
}


def ordinary_file(kind, rng):
    """A sound study in one of the usual layouts, and the options that its layout needs."""
    set_size, per_group = rng.integers(1, 5), rng.choice([12, 24, 48, 96, 240])
    ranks, is_case = np.arange(2 * per_group) % set_size, np.arange(2 * per_group) >= per_group
    sets = np.sort(rng.normal(size=(ranks.size, set_size)), axis=1)
    scores = sets[np.arange(ranks.size), ranks] + rng.uniform(0, 1.5) * is_case
    values = KINDS[kind](scores, 10 ** rng.uniform(0, 3)).round(rng.choice([0, 0, 1, 2, 12]))
    table = pd.DataFrame({"id": rng.permutation(ranks.size) + 1, "group": is_case, "value": values})
    table["age"] = rng.normal(55, 15, ranks.size).clip(18).round()
    table["sex"] = rng.choice(["F", "M", "f", "NA"], ranks.size, p=[0.45, 0.45, 0.05, 0.05])
    options = {"covariates": ["age", "sex"], "simple": set_size == 1}
    if set_size > 1:
        table["rank"] = ranks + 1
    if rng.random() < 0.5:  # up to a tenth of the samples are lost, and left blank or deleted
        table["value"] = table["value"].mask(rng.random(ranks.size) < rng.uniform(0, 0.1))
        table = table.dropna() if rng.random() < 0.5 else table
        options |= {"drop_missing": True}
    elif set_size == 1 and rng.random() < 0.5:
        table = pd.DataFrame({"well": values[~is_case], "ill": values[is_case]})
        options = {"controls_column": "well", "cases_column": "ill"}
    return table.to_csv(index=False), options


def is_asked(content, options):
    try:
        with quietly():
            rss.read_study(io.StringIO(content), **options)
    except rss.IncompleteReading:
        return True
    except ValueError:  # the losses have left a rank with one measurement
        pass
    return False


if __name__ == "__main__":
    rng = np.random.default_rng(int(sys.argv[1]) if sys.argv[1:] else 1)
    rates = {k: np.mean([is_asked(*ordinary_file(k, rng)) for _ in range(2000)]) for k in KINDS}
    print(
        pd.Series(rates | {"all": np.mean(list(rates.values()))}).map("{:.2%}".format).to_string()
    )
