"""A planned study: its designs, what they promise, and a check of that by simulation."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from .. import _checks
from .._checks import Seed
from .._inference.area.diagnosis import planning_warnings
from .._sampling.design import Design, counts_text, describe, thin_ranks
from .._simulation.experiment import simulate_replicates
from .._text.display import decimals_for, percent
from .._text.notices import unique
from .._text.phrases import ranks_text
from .._text.results import Result, Summarised, Summary
from .._text.spelling import option
from ..scenarios._scenario import Scenario
from .allocation import even_designs
from .assumptions import Guess, Values, distinct_values
from .binormal import vary
from .plan_file import write_plan
from .precision import Forecast, Planner
from .stratified import WithStrata

FORECASTS = ("standard_error", "width", "half_width", "power")


def _table(forecasts: dict[Any, Forecast], index: str) -> pd.DataFrame:
    measures = ("measurements", "screened", *FORECASTS, "cost")
    rows = [
        {"controls": counts_text(forecast.controls), "cases": counts_text(forecast.cases)}
        | {measure: getattr(forecast, measure) for measure in measures}
        for forecast in forecasts.values()
    ]
    return pd.DataFrame(rows, index=pd.Index(list(forecasts), name=index)).dropna(axis=1)


def with_alternatives(chosen: Forecast) -> dict[str, Forecast]:
    """A design beside the balanced and the simple design of the same size."""
    alternatives = {"planned": chosen}
    for name, set_size in (("balanced", chosen.set_size), ("simple", 1)):
        designs = even_designs(chosen.measurements, set_size)
        alternatives[name] = Forecast(*designs, chosen._guesses, chosen._conditions)
    return alternatives


def _sacrifice(controls: Design, cases: Design) -> list[str]:
    """What thin ranks cost other estimates at worst, when all their variance lies there."""
    thin = {g: d for g, d in (("controls", controls), ("cases", cases)) if thin_ranks(d)}
    if not thin:
        return []
    where = " and ".join(f"{ranks_text(thin_ranks(d))} of the {g}" for g, d in thin.items())
    ratio = max(d.size / d.set_size / min(d.counts) for d in thin.values()) ** 0.5
    return [
        f"This plan suits the AUC, and measures few in {where}. A group's mean or quantile, or "
        f"the sensitivity or specificity at a cut-off, may have up to {ratio:.1f} times the "
        "standard error that equal counts would give. If those matter too, raise "
        f"{option('minimum_per_rank')}."
    ]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Plan(Summarised, Result, Forecast):
    """What `plan` returns.

    Attributes
    ----------
    controls, cases : Design
        Rank 1 is the unit judged to have the lowest marker as recorded. They keep the plan's
        direction, for `select`.
    standard_error, width, half_width, power, cost : float
        What the plan promises: of several guesses, the worst. `cost` is NaN without costs.
    measurements, screened, set_size : int
        The numbers measured and screened in both groups together, and the size of a set.
    efficiency : float
        The variance of a simple random sample of the same size, over the plan's.
    scenario : Scenario
        What was assumed, with its `auc` and `direction`. Of several guesses it is the hardest:
        the one with the largest standard error.
    guesses : DataFrame
        The promises under each guess, and `best_standard_error`, had that guess been known.
    pilot_rho : (low, high) or None
        A 95% interval for ρ, from a pilot that has ranks.
    comparison : DataFrame
        The planned, balanced and simple designs of this size. With `listed`, a row "stratified"
        has the counts and the standard error of strata.
    set_sizes : DataFrame
        The best design of each set size that was tried and can meet the goal.
    """

    pilot_rho: tuple[float, float] | None
    _by_set_size: dict[int, Forecast]
    _notes: tuple[str, ...]
    _strata: WithStrata | None = None

    @property
    def scenario(self) -> Scenario:
        return self._hardest.scenario

    @property
    def efficiency(self) -> float:
        return (with_alternatives(self)["simple"].standard_error / self.standard_error) ** 2

    @cached_property
    def comparison(self) -> pd.DataFrame:
        table = _table(with_alternatives(self), "design")
        if not (strata := self._strata):
            return table
        row = {
            "controls": counts_text(strata.controls),
            "cases": counts_text(strata.cases),
            "measurements": self.measurements,
            "screened": strata.controls.screened + strata.cases.screened,
            "standard_error": strata.standard_error,
        }
        return pd.concat([table, pd.DataFrame(row, pd.Index(["stratified"], name="design"))])

    @cached_property
    def set_sizes(self) -> pd.DataFrame:
        return _table(self._by_set_size, "set_size")

    @cached_property
    def guesses(self) -> pd.DataFrame:
        rows = {
            guess.label: {name: getattr(self._under(guess), name) for name in FORECASTS}
            | {"best_standard_error": self._replanned(guess).standard_error}
            for guess in self._guesses
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("guess")

    def _replanned(self, guess: Guess) -> Forecast:
        return Planner([guess], self.set_size, self._conditions).replan(self)

    def check(
        self,
        *,
        auc: Values = (),
        rho: Values = (),
        method: str | None = None,
        replicates: int = 5000,
        rng: Seed = None,
    ) -> pd.DataFrame:
        """Simulate the plan as assumed, then with each other `auc` and each other `rho` true.

        Of several guesses, the hardest is "as assumed" and the rest follow it.

        Parameters
        ----------
        auc, rho : float or sequence of float, optional
            Other values that may turn out to be true.
        method : str, optional
            One of those of `rsslib.auc`. By default the plan's.
        replicates : int, optional
            The number of studies to simulate for each row.
        rng : int or numpy.random.Generator, optional
            The seed.

        Returns
        -------
        DataFrame
            Indexed by `truth` and `design`: the planned, balanced and simple designs, and for a
            wrong assumption the one "replanned" with the truth known. `standard_error` is
            calculated; `simulated_sd`, `coverage`, `coverage_se`, `mean_length` and `power` are
            simulated. A sample with no interval is a miss and no rejection.
        """
        assumed = self.scenario
        truths = {"as assumed": self._hardest}
        truths |= {guess.label: guess for guess in self._guesses if guess.scenario is not assumed}
        truths |= {f"AUC {x:g}": Guess(vary(assumed, auc=x)) for x in distinct_values("auc", auc)}
        truths |= {f"rho {x:g}": Guess(vary(assumed, rho=x)) for x in distinct_values("rho", rho)}
        random, rows = _checks.generator(rng), {}
        for name, truth in truths.items():
            forecasts = with_alternatives(self._under(truth))
            if truth.scenario is not assumed or len(self._guesses) > 1:
                forecasts["replanned"] = self._replanned(truth)
            for design, forecast in forecasts.items():
                rows[name, design] = self._simulate(
                    truth.scenario, forecast, method, replicates, random
                )
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["truth", "design"])

    def _simulate(
        self, truth: Scenario, forecast: Forecast, method: str | None, replicates: int, rng: Seed
    ) -> dict[str, float]:
        conditions = self._conditions
        runs = simulate_replicates(
            truth,
            controls=forecast.controls,
            cases=forecast.cases,
            methods=[method or conditions.method],
            replicates=replicates,
            rng=rng,
            null=conditions.null,
            confidence_level=conditions.confidence_level,
        )
        return {
            "standard_error": forecast.standard_error,
            "simulated_sd": runs["estimate"].std(),
            "coverage": runs["covered"].mean(),
            "coverage_se": runs["covered"].sem(ddof=0),
            "mean_length": (runs["high"] - runs["low"]).mean(),
            "power": runs["rejected"].mean(),
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the plan as JSON, for ``rsslib select --plan``.

        Parameters
        ----------
        path : path
            A new file, or an earlier plan to replace. One that was edited is kept beside it.
        """
        content: dict[str, Any] = {
            "controls": self.controls.counts,
            "cases": self.cases.counts,
            "direction": self.scenario.direction,
            "scenario": self.scenario.name,
            "auc": self.scenario.auc,
            "standard_error": self.standard_error,
        }
        if strata := self._strata:
            content["strata"] = {"controls": strata.controls.counts, "cases": strata.cases.counts}
        write_plan(Path(path), content)

    def _about_strata(self, strata: WithStrata) -> str:
        efficiency = self.efficiency * (self.standard_error / strata.standard_error) ** 2
        return (
            f"Strata of a list of {strata.controls.screened:,} controls and "
            f"{strata.cases.screened:,} cases would have an efficiency of {efficiency:.2f}, where "
            f"this plan has {self.efficiency:.2f}. Stratum 1 is the one with the lowest expected "
            f"marker; give those counts, or the saved plan, to select, with "
            f"{option('scheme', 'stratified')}, and with {option('ranker_trend', 'falls')} if the "
            "ranking variable falls as the marker rises."
        )

    def _asdict(self) -> dict[str, Any]:
        scenario = self.scenario
        fields = {"controls": self.controls.counts, "cases": self.cases.counts}
        assumed = {"direction": scenario.direction, "scenario": scenario.name, "auc": scenario.auc}
        names = [*FORECASTS, "cost", "measurements", "screened", "set_size", "efficiency"]
        return fields | assumed | {name: getattr(self, name) for name in [*names, "pilot_rho"]}

    def _summary(self) -> Summary:
        conditions, scenario = self._conditions, self.scenario
        digits = decimals_for(self.standard_error) + 1
        rho = f"ρ {scenario.controls.rho:.2f} in controls and {scenario.cases.rho:.2f} in cases"
        assumed = "Assumed" if len(self._guesses) == 1 else "Hardest guess"
        rows = [
            (assumed, f"{scenario.name}: AUC {scenario.auc:.3f}, {rho}"),
            ("Direction", f"{scenario.direction} values point to disease; rank 1 is the lowest"),
            ("Controls", describe(self.controls)),
            ("Cases", describe(self.cases)),
            ("To screen", f"{self.controls.screened} controls and {self.cases.screened} cases"),
            ("Standard error", f"{self.standard_error:.{digits}f}"),
        ]
        others: dict[str, Forecast | WithStrata] = {**with_alternatives(self)}
        if self._strata:
            others["stratified"] = self._strata
        for name, other in list(others.items())[1:]:
            designs = f"controls {counts_text(other.controls)}, cases {counts_text(other.cases)}"
            rows.append((f"… if {name}", f"{other.standard_error:.{digits}f} ({designs})"))
        interval = f"about {self.width:.3g} wide; half-width ± {self.half_width:.3g}"
        rows += [
            (
                "Efficiency",
                f"{self.efficiency:.2f} times a simple random sample's, with equal groups",
            ),
            (f"{percent(conditions.confidence_level)} confidence interval", interval),
            (f"Power against {conditions.null:g}", f"about {self.power:.2f}"),
        ]
        if conditions.costs:
            rows.append(("Cost", f"{self.cost:,.10g}"))
        if len(self._guesses) > 1:
            for guess in self._guesses:
                error = self._under(guess).standard_error
                best = self._replanned(guess).standard_error
                excess = f"{max(error / best - 1, 0):.1%} above the best for that guess"
                rows.append((f"If {guess.label}", f"standard error {error:.{digits}f}, {excess}"))
        warnings = (
            planning_warnings(
                conditions.method, g.scenario.auc, scenario.direction, self.controls, self.cases
            )
            for g in self._guesses
        )
        notes = (*self._notes, *unique(*warnings), *_sacrifice(self.controls, self.cases))
        if self._strata:
            notes = (self._about_strata(self._strata), *notes)
        return Summary(f"Plan for {self.measurements} measurements", rows, notes)
