"""A pair of populations whose true AUC is known."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from .._inference.options import TIE_SCORES, opposite
from .._sampling.populations import MirroredPopulation, Population
from .._text.results import Summarised, Summary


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
