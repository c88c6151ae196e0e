"""The adjusted AUC and its interval, from each case's comparison with the controls of its level.

A case's component u is the height, at the case's own position, of a straight line that is fitted
to φ against the controls' positions. Where all positions are equal, that is the mean of φ.
docs/subgroups.md has the formulas and the coverage.
"""

import numpy as np

from ..._checks import Floats, Integers
from ..area.score_interval import ScoreInterval
from ..weighted import Estimates
from .domains import DECIMALS, Members, Pairs, places_of, ratio, variance_part

HIGHEST_LEVERAGE = 0.75


def pairs_scored(
    levels: Integers,
    marker: Integers,
    detrended: Floats | Integers,
    controls: int,
    tie_score: float,
) -> list[tuple[int, Pairs]]:
    """Signs and pairs whose totals add up to φ's. Equal values are tied, whatever their trend."""
    places = places_of(detrended)
    if np.array_equal(places, marker):
        return [(1, Pairs(levels, marker, controls, tie_score))]
    ties = places_of(levels * (marker.max() + 1) + marker)
    return [
        (1, Pairs(levels, places, controls, 0.5)),
        (-1, Pairs(ties, places, controls, 0.5)),
        (1, Pairs(ties, 0 * places, controls, tie_score)),
    ]


def standardised(
    x: Members, y: Members, pairs: list[tuple[int, Pairs]], position: Floats, z: float
) -> tuple[Estimates, Floats, Floats]:
    """The adjusted AUC of a batch of one, and each level's weight and AUC."""
    controls = x.design.size
    # In each level, the controls' positions s get the mean 0 and the variance 1. A case's is t.
    s, t = np.split(position, [controls])
    middle = x.means(s)
    s, t = (s - x.of_own_level(middle)).round(DECIMALS), t - y.of_own_level(middle)
    spread = np.sqrt(x.means(s**2))
    s, t = ratio(s, x.of_own_level(spread)), ratio(t, y.of_own_level(spread))

    standard = y.proportions * (x.sizes > 0)
    standard /= standard.sum()
    a, w = x.weights, y.weights * y.of_own_level(standard)
    (v, height), (v_tilted, slope) = (
        np.split(sum(sign * each.totals(np.vstack(weights)) for sign, each in pairs), [controls])
        for weights in ((a, w), (a * s, w * t))
    )
    u = (height + slope * t).round(DECIMALS)
    estimate = (w * u).sum(axis=0).round(DECIMALS)

    def over_cases(figure: Floats | int) -> Floats:
        """For each control, the sum over its level's cases of its part in u × the figure."""
        return x.of_own_level(y.totals(w * figure)) + s * x.of_own_level(y.totals(w * t * figure))

    # A control's component is what it scores, less what the cases' lines would have it score.
    scored, leverage = v + s * v_tilted, a * (1 + s**2)
    shrinkage = (1 - leverage.clip(max=HIGHEST_LEVERAGE)) / (1 - x.design_weights)
    residual = (scored - over_cases(height) - s * over_cases(slope)) / np.sqrt(shrinkage)
    # One that the lines pass through has no residual, so it is measured from the estimate.
    residual = np.where(leverage.round(DECIMALS) < 1, residual, scored - estimate * over_cases(1))
    # The cases' components hold the controls' noise already, but for the part that they share.
    shared = ratio(x.of_own_level(1 - y.totals(y.weights**2)), 1 - (w**2).sum())
    residual = residual.round(DECIMALS) * np.sqrt(shared.clip(0))

    variances, parts = [], []
    for group, totals, weights in (
        (x, a * residual, np.abs(a * over_cases(1))),
        (y, w * (u - estimate), w),
    ):
        variances.append(group.variance(ratio(totals, group.design_weights)))
        parts.append(variance_part(variances[-1], [(weights**n).sum(axis=0) for n in (2, 3, 4)]))
    estimate = estimate.clip(0, 1)
    interval = ScoreInterval(estimate, parts).interval(z)
    return (
        Estimates(estimate, variances[0] + variances[1], *interval),
        standard,
        y.means(u).clip(0, 1),
    )
