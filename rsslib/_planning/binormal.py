"""Two normal distributions fitted to a pilot study, or to a scenario that has no formula.

A pilot's own stratum variances are too noisy to plan on: a rank that happened to show no
overlap would get no measurements. The AUC, the ratio of the groups' standard deviations and the
quality of ranking can be estimated, and no increasing transform of the marker changes them.
"""

import math
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import optimize, stats
from scipy.special import ndtri, owens_t

from .. import _checks
from .._checks import Floats
from .._files.study.study import Study
from .._inference.area.components import Batch
from .._inference.options import Options, opposite
from .._sampling.design import column_weights, is_stratified
from .._sampling.populations import ModelPopulation
from .._sampling.sample import RankedSetSample
from .._text.spelling import option, place
from ..scenarios._scenario import Scenario
from .rank_variances import Overlap, SortedPopulation

WIDEST_RATIO = 3  # more than a pilot can tell apart


def _binormal(
    auc: float,
    rho: float | None,
    *,
    ratio: float,
    own_rho: tuple[float, float],
    direction: str,
) -> Scenario:
    shift = math.hypot(1, ratio) * ndtri(_checks.between("auc", auc, 0, 1))
    cases = stats.norm(shift if direction == "higher" else -shift, ratio)
    rho_x, rho_y = own_rho if rho is None else (rho, rho)
    return Scenario(
        name="Two normal distributions",
        controls=ModelPopulation(stats.norm(), rho_x),
        cases=ModelPopulation(cases, rho_y),
        auc=auc,
        direction=direction,
        source="model",
        description=f"a fitted normal model, with cases' sd {ratio:.2f} times the controls'",
        simulated=True,
        _family=partial(
            _binormal, auc=auc, rho=rho, ratio=ratio, own_rho=own_rho, direction=direction
        ),
    )


def _sd_ratio(auc: float, variance_v: float, variance_u: float) -> float:
    """The cases' sd, the controls' being 1, at which u and v have this ratio of variances."""

    def variance(correlation: float) -> float:
        slope = math.sqrt((1 - correlation) / (1 + correlation))
        return auc * (1 - auc) - 2 * float(owens_t(ndtri(auc), slope))

    def mismatch(ratio: float) -> float:
        fraction = ratio**2 / (1 + ratio**2)
        return abs(variance(fraction) / (variance(fraction) + variance(1 - fraction)) - wanted)

    wanted = variance_u / (variance_u + variance_v)
    return float(optimize.minimize_scalar(mismatch, bounds=(1 / WIDEST_RATIO, WIDEST_RATIO)).x)


@cache
def _perfect_means(set_size: int) -> Floats:
    """The mean of a standard normal at each rank, if ranking is perfect."""
    normal = SortedPopulation(ModelPopulation(stats.norm(), 1))
    return normal.by_rank(set_size) @ normal.values


def _ranking_slope(sample: RankedSetSample) -> float:
    """Under the model, a rank's mean normal score is ρ times what perfect ranking would give."""
    _, level = np.unique(sample.values, return_inverse=True)
    mass = np.bincount(level, sample.weights)
    scores = ndtri(mass.cumsum() - mass / 2)[level]
    scores /= max(math.sqrt(sample.weights @ scores**2), 1e-12)
    perfect = _perfect_means(sample.design.set_size)[sample.ranks - 1]
    return float(sample.weights @ (scores * perfect) / (sample.weights @ perfect**2))


def _ranking_quality(sample: RankedSetSample) -> float:
    return float(np.clip(_ranking_slope(sample), 0, 1))


def shows_ranking(pilot: Study) -> bool:
    designs = pilot.controls.design, pilot.cases.design
    return min(design.set_size for design in designs) > 1 and not is_stratified(*designs)


def falls_with_rank(pilot: Study) -> bool:
    """Whether the values clearly fall as the ranks rise, which no ρ from 0 to 1 describes."""
    samples = pilot.controls, pilot.cases
    slopes = sum(_ranking_slope(sample) * len(sample) for sample in samples)
    return slopes / math.sqrt(sum(map(len, samples))) < -3


def rho_range(pilot: Study) -> tuple[float, float]:
    """A 95% interval for the groups' common ρ, widened to hold each one's own estimate.

    ρ times the sd of the perfect means is a correlation, so each group takes Fisher's interval.
    The interval has every ρ at which the groups' deviations, taken together, are not too large.
    """
    rhos = np.linspace(0, 1, 101)
    pull, information = np.zeros((2, rhos.size))
    for sample in (pilot.controls, pilot.cases):
        squares = sample.weights * _perfect_means(sample.design.set_size)[sample.ranks - 1] ** 2
        sd, size = math.sqrt(squares.sum()), squares.sum() / (sample.weights @ squares)
        seen, expected = np.clip(sd * _ranking_slope(sample), -0.999, 0.999), sd * rhos
        precision = max(size - 3, 1) / (1 - expected**2 / 2)  # the ranks are fixed, not drawn
        pull += precision * (np.arctanh(seen) - np.arctanh(expected))
        information += precision
    own = [round(_ranking_quality(sample), 2) for sample in (pilot.controls, pilot.cases)]
    held = [*rhos[pull**2 <= stats.chi2.ppf(0.95, 1) * information].round(2), *own]
    return float(min(held)), float(max(held))


def fit_pilot(pilot: Study, direction: str, rho: float | None) -> Scenario:
    batch = Batch.of_one(pilot.controls, pilot.cases, Options(direction=direction))
    auc = float(batch.estimate[0])
    if auc < 0.5:
        raise ValueError(
            f"the pilot's AUC is {auc:.3f} with {option('direction', direction)}; "
            f"if {opposite(direction)} values point to disease, set that direction"
        )
    variances = [
        float(column_weights(group.design) @ (group.components[0] - auc) ** 2)
        for group in (batch.controls, batch.cases)
    ]
    if auc == 1 or not sum(variances):
        is_typed = place() == "terminal"
        example = "--scenario normal --auc 0.95" if is_typed else "scenarios.normal(auc=0.95)"
        raise ValueError(
            "the pilot's groups are completely separated or all equal, so it shows no variance; "
            f"plan from a scenario with the AUC that you expect, such as {example}"
        )
    if rho is not None:
        own_rho = (rho, rho)
    elif not shows_ranking(pilot):
        ranks = "ranks within its groups" if pilot.sets == "mixed" else "ranks"
        raise ValueError(
            f"the pilot has no {ranks} to show how good ranking is; state {option('rho')}"
        )
    else:
        own_rho = _ranking_quality(pilot.controls), _ranking_quality(pilot.cases)
    fitted = _binormal(
        auc, None, ratio=_sd_ratio(auc, *variances), own_rho=own_rho, direction=direction
    )
    return replace(fitted, name=f"Normal model fitted to {pilot.name}")


def vary(scenario: Scenario, **changes: float) -> Scenario:
    """The scenario with other parameters. One that has no formula gives way to a normal model."""
    if not changes:
        return scenario
    if scenario._family:
        return scenario._family(**changes)
    auc, rho = changes.get("auc", scenario.auc), changes.get("rho")
    simple = Overlap(scenario.controls, scenario.cases).variances(1, 1)
    rho_x, rho_y = np.nan_to_num([scenario.controls.rho, scenario.cases.rho]).clip(0, 1)
    ratio = _sd_ratio(scenario.auc, simple.controls[0], simple.cases[0])
    return _binormal(auc, rho, ratio=ratio, own_rho=(rho_x, rho_y), direction=scenario.direction)
