"""What a design achieves under every guess, and which design a goal takes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from math import ceil, floor, inf, sqrt

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from .._checks import Floats
from .._inference.area.automatic import MINIMUM_MARGIN
from .._inference.area.small_sample import GroupSummary, SmallSampleInterval
from .._inference.options import critical_value
from .._sampling.design import Design, stratum_weights
from .._text.spelling import option
from .allocation import NO_VARIANCE, ROUNDING, compromise_counts
from .assumptions import Guess
from .conditions import Conditions
from .power import power

MAX_MEASUREMENTS = 1_000_000
PRECISION_GOALS = ("width", "half_width", "power")


@dataclass(frozen=True, eq=False)
class Forecast:
    """What two designs promise. Each figure is the worst that any of the guesses gives."""

    controls: Design
    cases: Design
    _guesses: list[Guess]
    _conditions: Conditions

    @property
    def standard_error(self) -> float:
        return sqrt(self._hardest.variance(self.controls, self.cases))

    @property
    def width(self) -> float:
        return max(map(self._width, self._guesses))

    @property
    def half_width(self) -> float:
        return self.width / 2

    @property
    def power(self) -> float:
        return min(
            power(guess, self.controls, self.cases, self._conditions) for guess in self._guesses
        )

    @property
    def cost(self) -> float:
        costs, sizes = self._conditions.costs, [self.controls.size, self.cases.size]
        return float(costs.of_one(self.set_size) @ sizes) if costs else np.nan

    @property
    def measurements(self) -> int:
        return self.controls.size + self.cases.size

    @property
    def screened(self) -> int:
        return self.controls.screened + self.cases.screened

    @property
    def set_size(self) -> int:
        return self.controls.set_size

    @property
    def _hardest(self) -> Guess:
        variances = np.array([guess.variance(self.controls, self.cases) for guess in self._guesses])
        return self._guesses[np.argmax(variances >= variances.max() * (1 - 1e-9))]  # first of ties

    def _under(self, guess: Guess) -> "Forecast":
        return Forecast(self.controls, self.cases, [guess], self._conditions)

    def _width(self, guess: Guess) -> float:
        z = critical_value(self._conditions.confidence_level)
        return float(_WIDTHS[self._conditions.method](guess, self.controls, self.cases, z))


def _normal_width(guess: Guess, controls: Design, cases: Design, z: float) -> float:
    return 2 * z * sqrt(guess.variance(controls, cases))


def _small_sample_width(guess: Guess, controls: Design, cases: Design, z: float) -> float:
    by_rank, overlap = guess.rank_variances(controls.set_size), guess.overlap
    is_higher = guess.scenario.direction == "higher"
    groups = []
    for design, within, ends in zip(
        (controls, cases), (by_rank.controls, by_rank.cases), overlap.tied_ends, strict=True
    ):
        variance = stratum_weights(design) ** 2 @ (within / design.counts)
        at_ends = np.array(ends if is_higher else ends[::-1])[:, None]
        groups.append(GroupSummary(design, np.array([variance]), within[:, None], *at_ends))
    # What is left of the variance belongs to the pairs, and is divided between the groups.
    left = guess.variance(controls, cases) - groups[0].variance - groups[1].variance
    groups = [group._replace(variance=group.variance + left / 2) for group in groups]
    quality = by_rank.quality if is_higher else -by_rank.quality
    low, high = SmallSampleInterval(np.array([guess.scenario.auc]), groups, quality).interval(z)
    return float(high[0] - low[0])


def _automatic_width(guess: Guess, controls: Design, cases: Design, z: float) -> float:
    """Between the two, since EL is kept the more often the nearer its width is to the other's."""
    normal, small = (f(guess, controls, cases, z) for f in (_normal_width, _small_sample_width))
    kept = np.interp(normal / small, [MINIMUM_MARGIN, 1], [0, 1])
    return float(small - kept * max(small - normal, 0))


_WIDTHS = {"el": _normal_width, "small-sample": _small_sample_width, "auto": _automatic_width}


class ShortList(ValueError):
    """The list has too few people to fill the sets that a goal needs."""


class Planner:
    """Designs of one set size. Spending is counted in measurements of the cheaper group."""

    def __init__(self, guesses: list[Guess], set_size: int, conditions: Conditions) -> None:
        self._guesses, self._set_size, self._conditions = guesses, set_size, conditions
        rank_variances = [guess.rank_variances(set_size) for guess in guesses]
        self._variances = np.array([np.concatenate([s.controls, s.cases]) for s in rank_variances])
        if self._variances.sum(axis=1).min() < 1e-15:
            raise ValueError(
                "the scenario's groups do not overlap, so there is no variance to plan on"
            )
        prices = (
            conditions.costs.of_one(set_size)
            if conditions.costs and conditions.saves_money
            else np.ones(2)
        )
        self._unit = float(prices.min())
        self._prices: Floats = np.repeat(prices / self._unit, set_size)
        self._least = float(conditions.minimum_per_rank * self._prices.sum())
        proportional = np.sqrt(self._variances / self._prices)
        mean_prices = (proportional * self._prices).sum(axis=1) / proportional.sum(axis=1)
        self._most = floor(MAX_MEASUREMENTS * mean_prices.min())
        # The most measurements that each group's list has the sets for.
        self._room = np.floor(np.divide(conditions.listed or (inf, inf), set_size))
        self._whole_list = float(self._room @ self._prices[::set_size])

    def best(self, spending: float) -> Forecast:
        floor = self._conditions.minimum_per_rank
        counts = np.split(compromise_counts(self._variances, self._prices, spending, floor), 2)
        sizes = np.sum(counts, axis=1)
        if (sizes > self._room).any():
            # A group that its list cannot supply takes all there is, and the other the rest.
            full, prices = np.argmax(sizes / self._room), self._prices[:: self._set_size]
            sizes[full] = self._room[full]
            left = (spending - sizes[full] * prices[full]) / prices[1 - full]
            sizes[1 - full] = min(left + ROUNDING, self._room[1 - full])
            counts = [
                compromise_counts(variances + NO_VARIANCE, np.ones(self._set_size), size, floor)
                for variances, size in zip(np.split(self._variances, 2, axis=1), sizes, strict=True)
            ]
        return Forecast(Design(counts[0]), Design(counts[1]), self._guesses, self._conditions)

    def replan(self, other: Forecast) -> Forecast:
        """The best design that spends no more than another."""
        return self.best(float(self._prices @ (other.controls.counts + other.cases.counts)))

    def meet(self, goal: str, amount: float) -> Forecast:
        """The best design for a goal. One out of reach is refused with the nearest in reach."""
        if (self._room < self._set_size * self._conditions.minimum_per_rank).any():
            raise self._short_list(f"for {self._conditions.minimum_per_rank} of each rank", "")
        if goal == "measurements" and amount > self._whole_list:
            raise self._short_list(f"for {_goal_text(goal, amount)}", "")
        if goal in PRECISION_GOALS:
            return self._cheapest_for(goal, amount)
        spending = amount / self._unit
        if round(spending - self._least, 9) < 0:
            raise ValueError(
                f"{_goal_text(goal, amount)} is too little for set size {self._set_size}, with at "
                f"least {self._conditions.minimum_per_rank} of each rank in each group; "
                f"the nearest possible is {_goal_text(goal, self._least * self._unit)}"
            )
        if spending >= self._most + 1:
            raise ValueError(
                f"a plan has at most {MAX_MEASUREMENTS:,} measurements; "
                f"the nearest possible is {_goal_text(goal, self._most * self._unit)}"
            )
        return self.best(spending)

    def _cheapest_for(self, goal: str, amount: float) -> Forecast:
        best = cache(lambda spending: self.best(max(spending, self._least)))

        def surplus(guess: Guess, spending: int) -> float:
            """On a scale that is nearly straight in √spending, so that few are tried."""
            reached = getattr(best(spending)._under(guess), goal)
            if goal != "power":
                return float(amount / reached - 1)
            return float(np.clip(ndtri(reached) - ndtri(amount), -4, 4))

        # Power is slow to simulate, so the search follows one guess, and then any that falls short.
        most, spending = ceil(min(self._most, self._whole_list)), floor(self._least)
        hardest = best(most)._hardest
        while spending := _first_reaching(partial(surplus, hardest), spending, most):
            hardest = min(self._guesses, key=partial(surplus, spending=spending))
            if surplus(hardest, spending) >= 0:
                return best(spending)
        if most < self._most:
            reached = f", with a {goal.replace('_', '-')} of {getattr(best(most), goal):.3g}"
            raise self._short_list(f"for {_goal_text(goal, amount)}", reached)
        raise self._out_of_reach(goal, amount, best(self._most))

    def _short_list(self, need: str, reached: str) -> ShortList:
        controls, cases = self._room.astype(int).tolist()
        design, advice = "even with no ranking", "List more people"
        if self._set_size > 1:
            design = f"in sets of {self._set_size}"
            advice += f", or give a smaller {option('set_size')}, which also shows what strata give"
        return ShortList(
            f"the people in {option('listed')} are too few {need}: {design}, at most {controls:,} "
            f"controls and {cases:,} cases can be measured{reached}. {advice}"
        )

    def _out_of_reach(self, goal: str, amount: float, limit: Forecast) -> ValueError:
        if goal == "power":
            nearest, null = floor(limit.power * 1e3) / 1e3, self._conditions.null
            auc = min((guess.scenario.auc for guess in self._guesses), key=lambda x: abs(x - null))
            against = f" for an AUC of {auc:.4g} against {null:g}"
        else:
            nearest, against = ceil(getattr(limit, goal) * 1e6) / 1e6, ""
        return ValueError(
            f"{_goal_text(goal, amount)}{against} needs more than {MAX_MEASUREMENTS:,} "
            f"measurements; the nearest possible is {_goal_text(goal, nearest)}"
        )


def _first_reaching(surplus: Callable[[int], float], low: int, most: int) -> int:
    """The whole number at which a rising function reaches 0; or 0, if it does not by `most`."""
    high = low
    while surplus(high) < 0:
        if high == most:
            return 0
        low, high = high, min(4 * high, most)
    if low == high:
        return low
    # The nudge keeps the search from stopping somewhere along a stretch of zeros.
    ends, step = (sqrt(low), sqrt(high)), 0.5 / sqrt(high)
    found = round(brentq(lambda x: surplus(round(x**2)) + 1e-15, *ends, xtol=step) ** 2)
    while surplus(found) < 0:
        found += 1
    while surplus(found - 1) >= 0:
        found -= 1
    return found


def _goal_text(goal: str, amount: float) -> str:
    return option(goal, int(amount) if amount == int(amount) else float(f"{amount:.12g}"))
