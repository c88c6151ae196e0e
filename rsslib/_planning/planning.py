"""`plan`: from a goal to a design."""

from __future__ import annotations

from collections.abc import Iterable
from math import inf

from .. import _checks
from .._files.study.study import Study
from .._inference.area.methods import PLANNING_METHODS
from .._inference.options import Options
from .._sampling.design import MINIMUM_PER_RANK, planned_for
from .._text.spelling import option
from ..scenarios._scenario import Scenario
from .assumptions import Guess, Values, assume
from .conditions import GROUPS, Conditions, Cost, Costs, list_lengths
from .plan_result import Plan
from .precision import PRECISION_GOALS, Forecast, Planner, ShortList
from .stratified import with_strata

SET_SIZES_TRIED = range(1, 9)  # ranking more than eight is seldom reliable
LARGEST_SET_SIZE = 50


def plan(
    scenario: Scenario | Study,
    *,
    measurements: int | None = None,
    width: float | None = None,
    half_width: float | None = None,
    power: float | None = None,
    budget: float | None = None,
    set_size: int | None = None,
    measuring_cost: Cost | None = None,
    ranking_cost: Cost | None = None,
    recruiting_cost: Cost | None = None,
    null: float = 0.5,
    confidence_level: float = 0.95,
    method: str = "auto",
    direction: str | None = None,
    auc: Values | None = None,
    rho: Values | None = None,
    minimum_per_rank: int = 3,
    listed: int | Iterable[int] | None = None,
) -> Plan:
    """Allocate measurements to groups and ranks so that the AUC is estimated best.

    Give exactly one goal: `measurements`, `width`, `half_width`, `power` or `budget`.

    Parameters
    ----------
    scenario : Scenario or Study
        What to assume. Where a built-in model's `rho` or `sd_ratio` was not stated, the plan allows
        for 0.5 to 1, and for 1 to 2. A pilot study is replaced by a normal model fitted to it.
    measurements : int
        How many to measure, both groups together.
    width, half_width : float
        The whole length of the interval that is wanted, on average; or half of it, the ±.
    power : float
        The chance that the two-sided test rejects the AUC `null`.
    budget : float
        What may be spent, in the unit of the costs.
    set_size : int, optional
        Leave it out, and give costs, to get the cheapest from 1 to 8.
    measuring_cost, ranking_cost, recruiting_cost : float or (controls, cases), optional
        Of measuring one unit, of ranking one, and of finding one. Every member of a set is
        recruited and ranked. A simple random sample recruits those it measures, and ranks no
        one. Give `measuring_cost` with one or both of the others. The dearer group gets fewer
        measurements, unless the goal is `measurements`.
    null : float, optional
        The AUC against which power is counted.
    confidence_level : float, optional
        That of the interval, and one minus the test's level.
    method : {"auto", "el", "small-sample"}
        The interval whose width and power are forecast. The default is that of the analysis.
    direction : {"higher", "lower"}, optional
        Which values of the marker, as recorded, point to disease. A scenario whose cases lie
        on the other side is mirrored. By default the scenario's or the pilot's, or "higher".
    auc, rho : float or sequence of float, optional
        Guesses at the AUC and the quality of ranking, in place of the scenario's or the pilot's.
        The counts stay as near as they can to the best for every combination, and a width or
        a power is met under each.
    minimum_per_rank : int
        The floor under each count.
    listed : int or (controls, cases), optional
        The length of a list on which everyone's ranking variable is known. The plan's sets then fit
        that list, and it also shows what the same measurements would give from strata of it.

    Returns
    -------
    Plan
        With a `Design` for each group, what the two promise, and the methods `check` and `save`.

    Raises
    ------
    ValueError
        When the goal is out of reach, the AUC is below 0.5 in the plan's direction, or a cohort's
        ranking variable goes against its stated trend.

    See Also
    --------
    select : Chooses the people for a plan from a list.

    Notes
    -----
    The counts are Neyman's allocation, in proportion to the standard deviation of the placement
    values in each rank. Applying it to both groups, and to several guesses, is rsslib's own.

    References
    ----------
    Neyman, J. (1934). On the two different aspects of the representative method. Journal of the
    Royal Statistical Society 97, 558-625. doi:10.2307/2342192

    Examples
    --------
    With 80 measurements to spend, most go to the ranks in which the groups overlap: the highest
    controls and the lowest cases.

    >>> import rsslib as rss
    >>> chosen = plan(rss.scenarios.normal(0.9, rho=1, sd_ratio=2), measurements=80, set_size=4)
    >>> chosen.controls, chosen.cases
    (Design([3, 4, 6, 10]), Design([34, 15, 5, 3]))

    If ρ and the ratio of the standard deviations are not known, the counts are more even.

    >>> plan(rss.scenarios.normal(0.9), measurements=80, set_size=4).cases
    Design([24, 13, 8, 5])
    """
    goal, amount = _one_goal(
        measurements=measurements, width=width, half_width=half_width, power=power, budget=budget
    )
    costs = (measuring_cost, ranking_cost, recruiting_cost)
    has_costs = goal == "budget" or any(cost is not None for cost in costs)
    conditions = Conditions(
        method=_checks.choice("method", method, PLANNING_METHODS),
        confidence_level=Options(confidence_level=confidence_level).confidence_level,
        null=_checks.between("null", null, 0, 1),
        minimum_per_rank=_checks.whole_number(
            "minimum_per_rank", minimum_per_rank, MINIMUM_PER_RANK
        ),
        costs=Costs.checked(*costs) if has_costs else None,
        saves_money=goal != "measurements",
        listed=None if listed is None else list_lengths(listed),
    )
    sizes = _set_sizes(set_size, has_costs)
    assumed = assume(scenario, direction, auc, rho)
    if goal == "power":
        _require_one_side(assumed.guesses, conditions.null)

    planners = {size: Planner(assumed.guesses, size, conditions) for size in sizes}
    forecasts = _forecasts_for(planners, goal, amount)
    best, notes = min(forecasts.values(), key=lambda each: _objective(each, goal)), assumed.notes
    if len(sizes) > 1:
        winner = "simple random sampling" if best.set_size == 1 else f"set size {best.set_size}"
        notes += (f"Of set sizes 1 to {sizes[-1]}, {winner} buys precision most cheaply.",)
        if best.set_size == 1 and recruiting_cost is None:
            notes += (
                f"It pays nothing to find people unless you give {option('recruiting_cost')}.",
            )
    if conditions.listed:
        notes += _list_notes(best, conditions.listed)
    direction = assumed.guesses[0].scenario.direction
    return Plan(
        planned_for(direction, best.controls.counts),
        planned_for(direction, best.cases.counts),
        assumed.guesses,
        conditions,
        pilot_rho=assumed.pilot_rho,
        _by_set_size=forecasts,
        _notes=notes,
        _strata=with_strata(best, conditions.listed) if conditions.listed else None,
    )


def _list_notes(chosen: Forecast, listed: tuple[int, int]) -> tuple[str, ...]:
    return tuple(
        f"The plan screens all the {group} that it can from the {length:,} listed. With a longer "
        "list, a better plan might be possible."
        for group, design, length in zip(
            GROUPS, (chosen.controls, chosen.cases), listed, strict=True
        )
        if design.size == length // chosen.set_size
    )


def _one_goal(**goals: float | None) -> tuple[str, float]:
    given = [name for name, amount in goals.items() if amount is not None]
    if len(given) != 1:
        got = ", ".join(map(option, given)) or "none"
        raise ValueError(f"give exactly one of {', '.join(map(option, goals))}; got {got}")
    goal = given[0]
    if goal == "measurements":
        return goal, _checks.whole_number(option(goal), goals[goal])
    highest = {"budget": inf, "half_width": 0.5}.get(goal, 1)
    return goal, _checks.between(option(goal), goals[goal], 0, highest)


def _set_sizes(set_size: int | None, has_costs: bool) -> list[int]:
    if set_size is None:
        if not has_costs:
            raise ValueError(
                f"give {option('set_size')}, or {option('measuring_cost')} and "
                f"{option('ranking_cost')} to choose it by"
            )
        return list(SET_SIZES_TRIED)
    if _checks.whole_number("set_size", set_size) > LARGEST_SET_SIZE:
        raise ValueError(
            f"{option('set_size')} is too large; the nearest possible is {LARGEST_SET_SIZE}"
        )
    return [int(set_size)]


def _require_one_side(guesses: list[Guess], null: float) -> None:
    aucs = [guess.scenario.auc for guess in guesses]
    if min(aucs) < null < max(aucs):
        raise ValueError(
            f"the AUCs lie on both sides of {option('null', null)}, and no study has power "
            "against a null that may be the truth; give AUCs on one side of it"
        )


def _forecasts_for(planners: dict[int, Planner], goal: str, amount: float) -> dict[int, Forecast]:
    forecasts, refusals = {}, []
    for size, planner in planners.items():
        try:
            forecasts[size] = planner.meet(goal, amount)
        except ValueError as refusal:
            refusals.append(refusal)
    if not forecasts:  # large sets come nearest to a precision, and small ones to a small size
        is_large_best = goal in PRECISION_GOALS and not isinstance(refusals[0], ShortList)
        raise refusals[-1 if is_large_best else 0]
    return forecasts


def _objective(forecast: Forecast, goal: str) -> float:
    """What the choice of set size minimises."""
    if goal == "budget":
        return forecast.standard_error
    return forecast.cost * (forecast.standard_error**2 if goal == "measurements" else 1)
