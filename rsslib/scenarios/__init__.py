"""Populations to sample from: the paper's three models, its two cohorts, and your own."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import integrate, stats
from scipy.special import ndtri

from .. import _checks, datasets
from .._inference.options import DIRECTIONS
from .._sampling import populations
from .._text.notices import Kind, Notice, warn
from .._text.spelling import option
from ._scenario import Scenario

__all__ = [
    "Scenario",
    "diabetes",
    "from_dataframe",
    "from_distributions",
    "from_functions",
    "kidney",
    "lognormal",
    "normal",
    "uniform",
]


def _model(name: str, controls: Any, cases: Any, auc: float, rho: float | None) -> Scenario:
    rho = 1.0 if rho is None else rho
    return Scenario(
        name=name,
        controls=populations.ModelPopulation(controls, rho),
        cases=populations.ModelPopulation(cases, rho),
        auc=auc,
        source="model",
        description="simulated from probability distributions",
        simulated=True,
    )


def _made_by(make: Callable[..., Scenario], model: Scenario, **given: float | None) -> Scenario:
    """A model that a plan can vary, and that remembers which parameters were stated."""
    unstated = tuple(name for name, value in given.items() if value is None)
    return replace(model, _family=partial(make, auc=model.auc, **given), _unstated=unstated)


def normal(auc: float = 0.8, rho: float | None = None, sd_ratio: float | None = None) -> Scenario:
    """Standard normal controls against normal cases, by default with standard deviation 2.

    Parameters
    ----------
    auc : float, optional
        The true AUC.
    rho : float, optional
        The correlation of the marker with the ranking variable, from 0 to 1 for perfect ranking.
        If it is not stated, samples are ranked perfectly, and `plan` allows for 0.5 to 1.
    sd_ratio : float, optional
        The cases' standard deviation over the controls'. If it is not stated, samples are drawn
        with 2, and `plan` allows for 1 to 2.

    Returns
    -------
    Scenario
        By default, one of the models of Moon, Wang and Lim (2022), doi:10.1002/pst.2230.

    Examples
    --------
    >>> normal(auc=0.8, rho=0.9).cases.draw([10, 10], rng=0)
    <RankedSetSample: 20 measured, set size 2, per rank 10, 10>
    """
    auc = _checks.between("auc", auc, 0, 1)
    ratio = _checks.between(
        option("sd_ratio"), 2 if sd_ratio is None else sd_ratio, 0.01, 100, ends=True
    )
    name = "Normal" if ratio == 2 else f"Normal, SD ratio {ratio:g}"
    cases = stats.norm(math.sqrt(1 + ratio**2) * ndtri(auc), ratio)
    return _made_by(normal, _model(name, stats.norm(), cases, auc, rho), rho=rho, sd_ratio=sd_ratio)


def lognormal(auc: float = 0.8, rho: float | None = None, sigma: float = 2.0) -> Scenario:
    """Log-normal groups, with log-scale sd 1 in controls and `sigma` in cases.

    Parameters
    ----------
    auc : float, optional
        The true AUC.
    rho : float, optional
        The correlation of the marker with the ranking variable, from 0 to 1 for perfect ranking.
        If it is not stated, samples are ranked perfectly, and `plan` allows for 0.5 to 1.
    sigma : float, optional
        The paper's text has 2, and its authors' code has 1.

    Returns
    -------
    Scenario
        One of the models of Moon, Wang and Lim (2022), doi:10.1002/pst.2230.
    """
    auc, sigma = _checks.between("auc", auc, 0, 1), _checks.between("sigma", sigma, 0, 10)
    cases = stats.lognorm(sigma, scale=math.exp(math.hypot(1, sigma) * ndtri(auc)))
    model = _model(f"Log-normal, σ = {sigma:g}", stats.lognorm(1), cases, auc, rho)
    return _made_by(lognormal, model, rho=rho, sigma=sigma)


def uniform(auc: float = 0.8, rho: float | None = None) -> Scenario:
    """Controls uniform on (0, 1) against cases uniform from 0 to a higher limit.

    Parameters
    ----------
    auc : float, optional
        The true AUC.
    rho : float, optional
        The correlation of the marker with the ranking variable, from 0 to 1 for perfect ranking.
        If it is not stated, samples are ranked perfectly, and `plan` allows for 0.5 to 1.

    Returns
    -------
    Scenario
        One of the models of Moon, Wang and Lim (2022), doi:10.1002/pst.2230.
    """
    auc = _checks.between("auc", auc, 0, 1)
    if auc < 0.5:
        raise ValueError(f"auc must be at least 0.5 in the uniform scenario; got {auc!r}")
    model = _model("Uniform", stats.uniform(), stats.uniform(0, 1 / (2 * (1 - auc))), auc, rho)
    return _made_by(uniform, model, rho=rho)


def diabetes(ranker: str = "weight", source: str = "auto") -> Scenario:
    """BMI for diabetes, ranked by "weight" (well) or by falling "hdl" cholesterol (poorly).

    Parameters
    ----------
    ranker : {"weight", "hdl"}, optional
        People with no value of it are left out, so the two choices' AUCs differ.
    source : {"auto", "paper", "bundled"}, optional
        The paper's cohort, which ``rsslib fetch`` stores, or the data that ship with rsslib.
        "auto" takes the paper's where it is present.

    Returns
    -------
    Scenario
        It samples from the cohort with replacement.
    """
    _checks.choice("ranker", ranker, ("weight", "hdl"))
    frame = datasets.diabetes(source)
    scenario = from_dataframe(
        frame.dropna(subset=[ranker]),
        value="bmi",
        group="diabetes",
        case_label=True,
        ranker=ranker,
        ranker_trend="rises" if ranker == "weight" else "falls",
        name=f"BMI for diabetes, ranked by {'weight' if ranker == 'weight' else '−HDL'}",
    )
    return replace(scenario, **frame.attrs)


def kidney(source: str = "auto") -> Scenario:
    """Minus GFR for kidney disease, ranked by age. The bundled source is simulated.

    Parameters
    ----------
    source : {"auto", "paper", "bundled"}, optional
        The paper's cohort, which ``rsslib fetch`` stores, or the data that ship with rsslib.
        "auto" takes the paper's where it is present.

    Returns
    -------
    Scenario
        As in the paper the marker is negated, so that higher values point to disease. To plan for
        GFR as it is measured, give `plan` the direction "lower".
    """
    frame = datasets.kidney(source)
    scenario = from_dataframe(
        frame.assign(marker=-frame["gfr"]),
        value="marker",
        group="kidney_disease",
        case_label=True,
        ranker="age",
        name="−GFR for kidney disease, ranked by age",
    )
    return replace(scenario, **frame.attrs)


def from_distributions(
    *,
    controls: Any,
    cases: Any,
    rho: float = 1.0,
    direction: str = "higher",
    name: str = "Your distributions",
) -> Scenario:
    """A scenario from two frozen SciPy distributions, continuous or discrete.

    Parameters
    ----------
    controls, cases : frozen distribution
        The marker in each group, such as ``scipy.stats.gamma(2)``.
    rho : float, optional
        The correlation of the marker with the ranking variable, from 0 to 1 for perfect ranking.
    direction : {"higher", "lower"}, optional
        Which values point to disease.
    name : str, optional
        What tables and figures call it.

    Returns
    -------
    Scenario
        Its true AUC is found by integration.

    Examples
    --------
    >>> round(from_distributions(controls=stats.expon(), cases=stats.expon(scale=3)).auc, 6)
    0.75
    """
    _checks.choice("direction", direction, DIRECTIONS)
    for group, given in (("controls", controls), ("cases", cases)):
        if not hasattr(given, "dist") or np.ndim(given.median()) or np.isnan(given.median()):
            raise ValueError(
                f"{group} must be one frozen SciPy distribution with valid parameters, "
                "such as scipy.stats.gamma(2)"
            )
    higher, tied = _compare(controls, cases)
    model = _model(name, controls, cases, higher if direction == "higher" else 1 - higher, rho)
    return replace(model, direction=direction, _tie_probability=tied)


def _compare(x: Any, y: Any) -> tuple[float, float]:
    """P(X < Y) + P(X = Y) / 2, and P(X = Y)."""
    if hasattr(y, "pmf"):
        low, high = y.ppf([1e-12, 1 - 1e-12])
        if not high - low < 1e7:
            raise ValueError("a discrete distribution may span at most 10 million values")
        support = y.dist.xk if hasattr(y.dist, "xk") else np.arange(low, high + 1)
        tied = float(y.pmf(support) @ x.pmf(support)) if hasattr(x, "pmf") else 0.0
        return float(y.pmf(support) @ x.cdf(support)) - tied / 2, tied
    if hasattr(x, "pmf"):
        return 1 - _compare(y, x)[0], 0.0
    # Breaks at the controls' quantiles show the integrator an overlap that is very narrow.
    breaks = y.cdf(x.ppf([1e-9, 1e-4, 0.1, 0.5, 0.9, 1 - 1e-4, 1 - 1e-9]))
    area = integrate.quad(lambda p: x.cdf(y.ppf(p)), 0, 1, points=breaks, limit=200, full_output=1)
    return float(area[0]), 0.0


def from_dataframe(
    frame: pd.DataFrame,
    *,
    value: str,
    group: str,
    case_label: object,
    ranker: str,
    ranker_trend: str = "rises",
    direction: str = "higher",
    name: str = "Your data",
) -> Scenario:
    """A scenario that samples, with replacement, from the rows of a DataFrame.

    Parameters
    ----------
    frame : DataFrame
        A row for each member of the population.
    value, group, ranker : str
        The columns of the marker, the two groups, and the variable that ranks. None may have
        a missing value.
    case_label : object
        What the `group` column holds for a case.
    ranker_trend : {"rises", "falls"}
        What the ranking variable does as the marker rises.
    direction : {"higher", "lower"}
        Which values of the marker point to disease.
    name : str, optional
        What tables and figures call it.

    Returns
    -------
    Scenario
        Its true AUC is that of all the rows.
    """
    _checks.choice("direction", direction, DIRECTIONS)
    sign = populations.trend_sign(ranker_trend)
    for column in (value, group, ranker):
        if column not in frame.columns:
            raise ValueError(f"there is no column {column!r}; there are {list(frame.columns)}")
        if missing := int(frame[column].isna().sum()):
            raise ValueError(f"column {column!r} has {missing} missing; drop or fill those rows")
    labels = frame[group].unique().tolist()
    if len(labels) != 2 or case_label not in labels:
        raise ValueError(
            f"column {group!r} must hold two labels, one of them {case_label!r}; "
            f"it holds {labels[:6]}"
        )
    is_case = (frame[group] == case_label).to_numpy(dtype=bool)
    values, scores = (_checks.numbers(f"column {c!r}", frame[c]) for c in (value, ranker))
    controls, cases = (
        populations.FinitePopulation(values[rows], sign * scores[rows])
        for rows in (~is_case, is_case)
    )
    higher, tied = _compare_values(controls.values, cases.values)
    return Scenario(
        name=name,
        controls=controls,
        cases=cases,
        auc=higher if direction == "higher" else 1 - higher,
        direction=direction,
        source="user",
        description=f"your own data: {controls.values.size} controls and {cases.values.size} cases",
        simulated=False,
        _tie_probability=tied,
    )


def _compare_values(x: Any, y: Any) -> tuple[float, float]:
    """As `_compare`, among all the pairs of two lists of values."""
    ordered, pairs = np.sort(x), x.size * y.size
    below, up_to = (int(ordered.searchsorted(np.sort(y), side).sum()) for side in ("left", "right"))
    return (below + up_to) / 2 / pairs, (up_to - below) / pairs


def from_functions(
    *,
    controls: Callable[..., Any],
    cases: Callable[..., Any],
    auc: float | None = None,
    direction: str = "higher",
    name: str = "Your functions",
) -> Scenario:
    """A scenario from two functions that make people, and so from any model of ranking.

    Parameters
    ----------
    controls, cases : callable
        ``f(shape, rng)`` returns two arrays of that shape: the marker's values, and the scores by
        which people are ranked, lowest first. Each column is a set, so what its members share,
        such as their judge, has the shape ``shape[1:]``. For strata, each person on a list has
        a column of their own. All randomness must come from the generator `rng`.
    auc : float, optional
        The true AUC, against which intervals are judged. By default it is estimated from 200,000
        people in each group, with a standard error of about 0.001.
    direction : {"higher", "lower"}, optional
        Which values point to disease.
    name : str, optional
        What tables and figures call it.

    Returns
    -------
    Scenario
        Each population's `rho` is estimated from those people too, within their sets.

    Warns
    -----
    CoverageWarning
        If the functions' AUC is more than 0.01 from `auc`.

    Examples
    --------
    Each set goes to one of two judges, whose errors have a standard deviation of 0.2 or 2.

    >>> def controls(shape, rng):
    ...     values = rng.normal(size=shape)
    ...     return values, rng.normal(values, rng.choice([0.2, 2], size=shape[1:]))
    >>> def cases(shape, rng):
    ...     values, scores = controls(shape, rng)
    ...     return values + 1.2, scores
    >>> round(from_functions(controls=controls, cases=cases).auc, 2)
    0.8
    """
    _checks.choice("direction", direction, DIRECTIONS)
    x = populations.FunctionPopulation("controls", controls, seed=0)
    y = populations.FunctionPopulation("cases", cases, seed=1)
    higher, tied = _compare_values(x._all_units()[0], y._all_units()[0])
    found = higher if direction == "higher" else 1 - higher
    auc = found if auc is None else _checks.between("auc", auc, 0, 1, ends=True)
    if abs(auc - found) > 0.01:
        text = (
            f"The functions' values have an AUC of {found:.3f}, where {direction} values point to "
            f"disease, but intervals will be judged against the stated {auc:.3f}."
        )
        warn([Notice(text, Kind.LOW_COVERAGE)])
    return Scenario(
        name=name,
        controls=x,
        cases=y,
        auc=auc,
        direction=direction,
        source="user",
        description="simulated by your own functions",
        simulated=True,
        _tie_probability=tied,
    )
