"""What the explorers read off many simulated studies, which have common random numbers."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import Design, RankedSetSample, Studies, scenarios
from .._checks import Booleans, Floats
from ..scenarios import Scenario


def common(
    scenario: Scenario, controls: Design, cases: Design, replicates: int, seed: int
) -> Studies:
    return scenario.draw_studies(
        controls=controls, cases=cases, replicates=replicates, rng=seed, common=True
    )


def one_study(
    scenario: Scenario, design: Design, seed: int
) -> tuple[RankedSetSample, RankedSetSample]:
    study = common(scenario, design, design, 1, seed)
    ranks = np.repeat(np.arange(design.set_size) + 1, design.counts)
    return RankedSetSample(study.controls[0], ranks), RankedSetSample(study.cases[0], ranks)


class Intervals(NamedTuple):
    """One method's results in many studies. The limits are NaN where there is no interval."""

    low: Floats
    high: Floats
    truth: float

    @property
    def covered(self) -> Booleans:
        return (self.low <= self.truth) & (self.truth <= self.high)

    @property
    def absent(self) -> Booleans:
        return np.isnan(self.low)

    @property
    def lengths(self) -> Floats:
        return (self.high - self.low)[~self.absent]

    @property
    def mean_length(self) -> float:
        return float(self.lengths.mean()) if self.lengths.size else np.nan


def el_intervals(scenario: Scenario, design: Design, replicates: int, seed: int) -> Intervals:
    return Intervals(
        *common(scenario, design, design, replicates, seed).interval("el"), scenario.auc
    )


@lru_cache(maxsize=4)
def simple_intervals(model: str, auc: float, size: int, replicates: int, seed: int) -> Intervals:
    """EL from simple random samples, which no slider about the ranking changes."""
    return el_intervals(getattr(scenarios, model)(auc), Design.simple(size), replicates, seed)
