"""Repeating a study many times, to see how each interval behaves."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._checks import Floats, Seed
from .._inference.area.methods import METHODS
from .._inference.studies import Studies
from .._sampling.design import Design
from ..scenarios._sampling import Sampling
from ..scenarios._scenario import Scenario, require_scenario, true_auc
from .intervals import Method, Methods, intervals, labelled


@dataclass(frozen=True)
class Experiment:
    """A simulation whose arguments have all been checked."""

    scenario: Scenario
    sampling: Sampling
    methods: dict[str, Method]  # by their labels
    null: float | None

    @classmethod
    def checked(
        cls,
        scenario: Scenario,
        controls: Design | Iterable[int],
        cases: Design | Iterable[int],
        methods: Methods = "el",
        replicates: int = 5000,
        degenerate: str = "count",
        listed: Any = None,
        null: float | None = None,
        **options: Any,
    ) -> Experiment:
        if "method" in options:
            raise ValueError("a simulation takes methods=[...], not method")
        arguments = controls, cases, listed, replicates, degenerate, options
        sampling, methods = require_scenario(scenario)._sampling(*arguments), labelled(methods)
        for name in (method for method in methods.values() if isinstance(method, str)):
            METHODS[name].check_designs(sampling.controls, sampling.cases)
        null = None if null is None else _checks.between("null", null, 0, 1, ends=True)
        return cls(scenario, sampling, methods, null)

    @property
    def true_auc(self) -> float:
        return true_auc(self.scenario, self.sampling.options.direction, self.sampling.options.ties)

    def summary(self, rng: Seed) -> pd.DataFrame:
        outcomes = np.empty((len(self.methods), 3, self.sampling.replicates))
        done = discarded = 0
        for studies, redrawn in self.sampling.batches(rng):
            rows = slice(done, done + len(studies))
            for outcome, method in zip(outcomes, self.methods.items(), strict=True):
                found = intervals(studies, *method)
                outcome[:, rows] = found.estimate, found.low, found.high
            done, discarded = rows.stop, discarded + redrawn
        table = pd.DataFrame(
            [_summarise(outcome, self.true_auc, self.null, discarded) for outcome in outcomes],
            index=pd.Index(self.methods, name="method"),
        )
        table.attrs["confidence_level"] = self.sampling.options.confidence_level  # for its figure
        return table

    def replicates(self, studies: Studies, label: str) -> pd.DataFrame:
        method, truth = self.methods[label], self.true_auc
        found = intervals(studies, label, method)
        low, high = found.low, found.high
        columns = found._asdict() | {
            "covered": (low <= truth) & (truth <= high),
            "degenerate": np.isnan(low),
            "statistic": studies.statistic(truth, method) if isinstance(method, str) else np.nan,
            "log_ratio": studies.log_ratio(truth) if method == "el" else np.nan,
        }
        if self.null is not None:
            columns["rejected"] = (self.null < low) | (high < self.null)
        return pd.DataFrame(columns)


def _mean_and_sd(values: Floats) -> tuple[float, float]:
    mean = float(values.mean()) if values.size else np.nan
    return mean, float(values.std(ddof=1)) if values.size > 1 and np.isfinite(mean) else np.nan


def _proportion(name: str, happened: Any) -> dict[str, float]:
    share = float(happened.mean())
    return {name: share, f"{name}_se": np.sqrt(share * (1 - share) / happened.size)}


def _summarise(
    outcome: Floats, truth: float, null: float | None, discarded: int
) -> dict[str, float]:
    estimate, low, high = outcome
    kept = estimate.size
    lengths = (high - low)[~np.isnan(low)]
    mean_length, sd_length = _mean_and_sd(lengths)
    bias, sd_estimate = _mean_and_sd(estimate - truth)
    return {
        **_proportion("coverage", (low <= truth) & (truth <= high)),
        "mean_length": mean_length,
        "mean_length_se": sd_length / np.sqrt(max(lengths.size, 1)),
        "sd_length": sd_length,
        "bias": bias,
        "bias_se": sd_estimate / np.sqrt(kept),
        "rmse": np.sqrt(np.mean((estimate - truth) ** 2)),
        "degenerate": (discarded + kept - lengths.size) / (discarded + kept),
        **({} if null is None else _proportion("power", (null < low) | (high < null))),
    }


def simulate(
    scenario: Scenario,
    *,
    controls: Design | Iterable[int],
    cases: Design | Iterable[int],
    methods: Methods = ("el",),
    replicates: int = 5000,
    rng: Seed = None,
    degenerate: str = "count",
    listed: int | Iterable[int] | None = None,
    null: float | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Repeat a study many times, and summarise each method's intervals on the same samples.

    Parameters
    ----------
    scenario : Scenario
        The populations, from `rsslib.scenarios`.
    controls, cases : Design or sequence of int
        The number of measurements of each rank.
    methods : str, function, or a sequence or dict of them, optional
        Any of those of `auc`, or your own. A dict's keys label the rows. Your function is called
        with a `Studies` for each batch of replicates, and returns two arrays, low and high, with
        NaN where it has no interval. Its row has our estimate's `bias` and `rmse`.
    replicates : int, optional
        The number of studies.
    rng : int or numpy.random.Generator, optional
        The seed.
    degenerate : {"count", "redraw"}
        "count" takes a sample with no interval as a miss. "redraw" replaces each sample that
        has no EL interval, for every method, as the paper did.
    listed : int or pair of int, optional
        Simulate strata. Each study draws a list of this many controls and cases, and cuts it into
        equal strata of the ranking variable, breaking ties at random. The counts are the strata's.
    null : float, optional
        Also give the `power` of the two-sided test of this AUC: how often an interval excludes it.
    **options
        Those of `auc`. `direction` defaults to the scenario's. The true AUC follows
        `direction` and `ties`.

    Returns
    -------
    DataFrame
        A row per method: `coverage`, `mean_length` and `bias`, each with its Monte Carlo
        standard error (`_se`); `sd_length`; `rmse`; and `degenerate`, a proportion of all draws.
        Lengths leave degenerate samples out; `bias` and `rmse` use every kept sample.

    See Also
    --------
    simulate_replicates : Every study's own result.
    Scenario.draw_studies : The samples themselves.
    simulate_grid : Many settings at once.

    References
    ----------
    Moon, C., Wang, X. and Lim, J. (2022). Empirical likelihood inference for area under the
    receiver operating characteristic curve using ranked set samples. Pharmaceutical Statistics.
    doi:10.1002/pst.2230

    Examples
    --------
    With 20 measurements in each group, the interval is about 0.3 long.

    >>> import rsslib as rss
    >>> table = simulate(rss.scenarios.normal(0.6), controls=[10, 10], cases=[10, 10], rng=0)
    >>> print(round(table.loc["el", "mean_length"], 2))
    0.3
    """
    arguments = (scenario, controls, cases, methods, replicates, degenerate, listed, null)
    return Experiment.checked(*arguments, **options).summary(rng)


def simulate_replicates(
    scenario: Scenario,
    *,
    controls: Design | Iterable[int],
    cases: Design | Iterable[int],
    methods: Methods = ("el",),
    replicates: int = 5000,
    rng: Seed = None,
    degenerate: str = "count",
    listed: int | Iterable[int] | None = None,
    null: float | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Give the replicates that `simulate` summarises when it has the same arguments.

    Parameters
    ----------
    scenario, controls, cases, methods, replicates, rng, degenerate, listed, null, **options
        As in `simulate`.

    Returns
    -------
    DataFrame
        A row per method and replicate: `method`, `replicate`, `estimate`, `standard_error`,
        `low`, `high`, `covered`, `degenerate`, `statistic`, `log_ratio`, and with a `null`,
        `rejected`. `statistic` and `log_ratio` are those of `Studies`, at the true AUC. The first
        is NaN for your own functions, and the second for all but "el".
    """
    arguments = (scenario, controls, cases, methods, replicates, degenerate, listed, null)
    experiment = Experiment.checked(*arguments, **options)
    parts: dict[str, list[pd.DataFrame]] = {label: [] for label in experiment.methods}
    for studies, _ in experiment.sampling.batches(rng):
        for label, frames in parts.items():
            frames.append(experiment.replicates(studies, label))
    tables = {label: pd.concat(frames, ignore_index=True) for label, frames in parts.items()}
    return pd.concat(tables, names=["method", "replicate"]).reset_index()
