"""What a plan takes to be true: one scenario, or several guesses at its parameters."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import TypeAlias

from scipy.stats import rankdata

from .. import _checks
from .._files.study.study import Study
from .._inference.area.diagnosis import direction_for
from .._inference.options import DIRECTIONS, opposite
from .._sampling.design import Design
from .._sampling.populations import FinitePopulation, FunctionPopulation
from .._text.spelling import option
from ..scenarios._scenario import Scenario, facing, require_scenario
from .binormal import falls_with_rank, fit_pilot, rho_range, shows_ranking, vary
from .rank_variances import Overlap, RankVariances

Values: TypeAlias = float | Iterable[float]

MAX_GUESSES = 50
# What is guessed for a model's parameter that was not stated, with the words for it.
UNSTATED = {
    "rho": ((0.5, 1), "a ρ from 0.5 to 1"),
    "sd_ratio": ((1, 2), "cases whose standard deviation is 1 to 2 times the controls'"),
}


class Guess:
    """A scenario, with its variances worked out once for each set size."""

    def __init__(self, scenario: Scenario, sd_ratio: float | None = None) -> None:
        self.scenario, self.overlap = scenario, Overlap(scenario.controls, scenario.cases)
        self._spread = f", SD ratio {sd_ratio:g}" if sd_ratio else ""
        self._rank_variances: dict[int, RankVariances] = {}

    def rank_variances(self, set_size: int) -> RankVariances:
        if set_size not in self._rank_variances:
            self._rank_variances[set_size] = self.overlap.variances(set_size, set_size)
        return self._rank_variances[set_size]

    def variance(self, controls: Design, cases: Design) -> float:
        return self.rank_variances(controls.set_size).variance(controls, cases)

    @property
    def label(self) -> str:
        rhos = (f"{group.rho:.3g}" for group in (self.scenario.controls, self.scenario.cases))
        return f"AUC {self.scenario.auc:.4g}, rho {' and '.join(dict.fromkeys(rhos))}{self._spread}"


@dataclass(frozen=True)
class Assumptions:
    guesses: list[Guess]
    notes: tuple[str, ...]
    pilot_rho: tuple[float, float] | None


def distinct_values(name: str, values: Values) -> list[float]:
    """The distinct values given for `auc` or `rho`."""
    checked = (
        _checks.between(option(name), x, 0, 1, ends=name == "rho")
        for x in _checks.one_or_more(values)
    )
    return list(dict.fromkeys(checked))


def assume(
    given: Scenario | Study, direction: str | None, auc: Values | None, rho: Values | None
) -> Assumptions:
    """Every combination of the values, and of guesses at what a model leaves unstated."""
    if direction is not None:
        _checks.choice("direction", direction, DIRECTIONS)
    guessed = _guessed(auc=auc, rho=rho)
    pilot_rho, notes = None, tuple[str, ...]()
    if isinstance(given, Study):
        direction, notes = direction_for(given.controls, given.cases, direction)
        base = fit_pilot(given, direction, guessed["rho"][0] if "rho" in guessed else None)
        if shows_ranking(given):
            if not falls_with_rank(given):
                pilot_rho = rho_range(given)
            elif rho is None:
                notes += (
                    "The pilot's values fall with rank, so this plan counts on no gain from "
                    "ranking. If its ranks were numbered from the top, renumber them so that "
                    f"rank 1 is the lowest, or state {option('rho')}.",
                )
        notes += _sets_notes(given) + _pilot_notes(pilot_rho, auc, rho)
    else:
        _require_usable_ranking(require_scenario(given))
        base = facing(given, direction or given.direction)
        if base.auc < 0.5:
            other = opposite(base.direction)
            raise ValueError(
                f"the AUC is {base.auc:.3f}, which is below 0.5, with {base.direction} values "
                f"pointing to disease; if {other} values do, give {option('direction', other)}"
            )
        if guessed and not base._family:
            notes = (f"To vary its AUC or ρ, a normal model stands in for “{base.name}”.",)
        if unstated := [name for name in base._unstated if name not in guessed]:
            guessed |= {name: list(UNSTATED[name][0]) for name in unstated}
            notes = (
                f"The plan allows for {' and for '.join(UNSTATED[name][1] for name in unstated)}. "
                f"If you know better, state {' and '.join(map(option, unstated))}, and you may "
                "need fewer measurements.",
            )
    guesses = []
    for values in product(*guessed.values()):
        changes = dict(zip(guessed, values, strict=True))
        scenario = vary(base, **changes)
        if isinstance(given, Study):
            scenario = replace(scenario, name=base.name)
        guesses.append(Guess(scenario, changes.get("sd_ratio")))
    return Assumptions(guesses, notes, pilot_rho)


def _guessed(**given: Values | None) -> dict[str, list[float]]:
    guessed = {name: distinct_values(name, x) for name, x in given.items() if x is not None}
    for name in (name for name in guessed if not guessed[name]):
        raise ValueError(f"{option(name)} is empty; give at least one value, or leave it out")
    aucs, rhos = (len(guessed.get(name, [None])) for name in ("auc", "rho"))
    if aucs * rhos > MAX_GUESSES:
        raise ValueError(
            f"{aucs} AUCs with {rhos} values of ρ make over {MAX_GUESSES} guesses; "
            "the two ends of each range are usually enough"
        )
    if min(guessed.get("auc", [0.5])) < 0.5:
        raise ValueError(
            f"each {option('auc')} to plan for must be at least 0.5; if low values point to "
            f"disease, give one minus it, with {option('direction', 'lower')}"
        )
    return guessed


def _require_usable_ranking(scenario: Scenario) -> None:
    """Refuse a ranking that a plan would misjudge, such as a cohort's that runs backwards."""
    products = variance = 0.0
    for group in (scenario.controls, scenario.cases):
        if isinstance(group, FunctionPopulation) and not group.has_independent_units:
            raise ValueError(
                f"in “{scenario.name}” the members of a set share something, but a plan takes them "
                "to be independent; compare designs with simulate_grid instead"
            )
        if isinstance(group, FinitePopulation):
            x, y = (rankdata(a) / (a.size + 1) - 0.5 for a in (group.values, group.scores))
            products, variance = products + x @ y, variance + (x @ x) * (y @ y) / x.size
    if products < -2 * variance**0.5:  # Spearman's test, over both groups
        raise ValueError(
            f"the ranking variable of “{scenario.name}” goes against its stated trend, which would "
            'put the counts on the wrong ranks. In from_dataframe, give ranker_trend="falls" if it '
            'falls as the marker rises, and otherwise "rises"'
        )


def _sets_notes(pilot: Study) -> tuple[str, ...]:
    if pilot.sets == "mixed":
        return ("The pilot's sets were mixed, but this plan is for sets formed within each group.",)
    return ()


def _pilot_notes(
    pilot_rho: tuple[float, float] | None, auc: Values | None, rho: Values | None
) -> tuple[str, ...]:
    notes = []
    if pilot_rho:
        offer = f" To plan for that whole range, give {option('rho', list(pilot_rho))}."
        notes.append(
            f"The pilot leaves ρ anywhere from {pilot_rho[0]:.2f} to {pilot_rho[1]:.2f} "
            f"(a 95% confidence interval).{offer if rho is None else ''}"
        )
    if auc is None:
        notes.append(
            f"A pilot's AUC is rough; give {option('auc')} several values to allow for that."
        )
    return tuple(notes)
