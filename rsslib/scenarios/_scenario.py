"""A pair of populations whose true AUC is known."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from .. import _checks
from .._checks import Seed
from .._inference.options import TIE_SCORES, as_options, opposite
from .._inference.studies import Studies
from .._sampling.design import Design
from .._sampling.populations import MirroredPopulation, Population
from .._text.results import Summarised, Summary
from ._sampling import Sampling


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Scenario(Summarised):
    """Controls and cases to sample from. Make one with a function of `rsslib.scenarios`.

    Attributes
    ----------
    name : str
        What tables and figures call it.
    controls, cases : Population
        Each has ``draw(design, rng)``, ``draw_sets(design, rng)`` and ``rho``.
    auc : float
        The true AUC in the scenario's `direction`, a tie counting a half.
    direction : {"higher", "lower"}
        Which values point to disease.
    source : {"model", "paper", "bundled", "user"}
        The kind of data.
    description : str
        Where the data come from, in words.
    simulated : bool
        Whether the values are made up rather than measured on people.
    """

    name: str
    controls: Population
    cases: Population
    auc: float
    source: str
    description: str
    simulated: bool
    direction: str = "higher"
    _tie_probability: float = 0.0
    # Makes the same model with other values of its parameters, which it takes by name.
    _family: Callable[..., Scenario] | None = None
    _unstated: tuple[str, ...] = ()  # the parameters that took their defaults

    def draw_studies(
        self,
        *,
        controls: Design | Iterable[int],
        cases: Design | Iterable[int],
        replicates: int = 5000,
        rng: Seed = None,
        listed: int | Iterable[int] | None = None,
        degenerate: str = "count",
        common: bool = False,
        **options: Any,
    ) -> Studies:
        """Draw many studies. They are those that `simulate` sees when it has the same arguments.

        Parameters
        ----------
        controls, cases : Design or sequence of int
            The number of measurements of each rank.
        replicates : int, optional
            The number of studies.
        rng : int or numpy.random.Generator, optional
            The seed.
        listed, degenerate : optional
            As in `simulate`.
        common : bool, optional
            Draw other studies than `simulate`'s, which have common random numbers: for one whole
            number `rng` and one `replicates`, a larger study holds the smaller, and another AUC or
            ρ acts on the same numbers. A figure then moves smoothly with its slider.
        **options
            Those of `Studies`. `direction` defaults to the scenario's.

        Returns
        -------
        Studies
            With the values, the estimates and any method's intervals.

        Examples
        --------
        >>> import rsslib as rss
        >>> studies = rss.scenarios.normal(0.8).draw_studies(controls=[9, 9], cases=[9, 9], rng=0)
        >>> studies.cases.shape, round(float(studies.estimate.mean()), 2)
        ((5000, 18), 0.8)
        """
        sampling = self._sampling(controls, cases, listed, replicates, degenerate, options)
        return sampling.studies(rng, _checks.truth("common", common))

    def _sampling(
        self, controls: Any, cases: Any, listed: Any, replicates: int, degenerate: str, options: Any
    ) -> Sampling:
        checked = as_options({"direction": self.direction, **options})
        groups = self.controls, self.cases
        return Sampling.checked(groups, controls, cases, listed, replicates, degenerate, checked)

    def _summary(self) -> Summary:
        correlations = f"{self.controls.rho:.3f} in controls, {self.cases.rho:.3f} in cases"
        rows = [
            ("Source", self.description),
            ("True AUC", f"{self.auc:.3f}, where {self.direction} values point to disease"),
            ("Ranking correlation", correlations),
        ]
        return Summary(self.name, rows)


def require_scenario(scenario: object) -> Scenario:
    if not isinstance(scenario, Scenario):
        raise ValueError(f"scenario must come from rsslib.scenarios; got {scenario!r}")
    return scenario


def true_auc(scenario: Scenario, direction: str, ties: str) -> float:
    """What the estimate aims at under these options."""
    auc = scenario.auc if direction == scenario.direction else 1 - scenario.auc
    return auc + (TIE_SCORES[ties] - 0.5) * scenario._tie_probability


def facing(scenario: Scenario, direction: str) -> Scenario:
    """The scenario in this direction. If its cases lie on the other side, it is mirrored."""
    if direction == scenario.direction:
        return scenario
    return _reversed(scenario, is_mirrored=scenario.auc >= 0.5)


def _reversed(scenario: Scenario, is_mirrored: bool) -> Scenario:
    family = scenario._family and partial(_reversed_member, scenario._family, is_mirrored)
    turned = replace(scenario, direction=opposite(scenario.direction), _family=family)
    if not is_mirrored:
        return replace(turned, auc=1 - scenario.auc)
    name = scenario.name
    return replace(
        turned,
        name=name.removeprefix("−") if name.startswith("−") else f"{name}, mirrored",
        controls=MirroredPopulation(scenario.controls),
        cases=MirroredPopulation(scenario.cases),
    )


def _reversed_member(
    family: Callable[..., Scenario], is_mirrored: bool, **changes: float
) -> Scenario:
    # A new AUC is meant in the new direction, and only mirroring keeps it so.
    return _reversed(family(**changes), is_mirrored or "auc" in changes)
