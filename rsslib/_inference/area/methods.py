"""The interval methods. Each fits a whole batch, and inverts the test that it offers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._checks import Floats
from ..._sampling.design import Design, column_weights, is_stratified
from ..._sampling.sample import RankedSetSample
from . import likelihood
from .automatic import CheckedFit
from .components import Batch
from .fit import Fit, NotApplicable
from .kernel_smoothing import kernel_estimate, require_balance, require_distances
from .small_sample import SmallSampleFit


class NormalFit(Fit):
    def __init__(self, batch: Batch, estimate: Floats, variance: Floats) -> None:
        super().__init__(batch, estimate, variance)
        # A variance too small to move the estimate would give an interval of no width.
        self.degenerate = estimate - self.standard_error == estimate + self.standard_error
        self._spread = np.where(self.degenerate, np.nan, self.standard_error)

    def _interval(self, z: float) -> tuple[Floats, Floats]:
        margin = z * self._spread
        return np.maximum(self.estimate - margin, 0), np.minimum(self.estimate + margin, 1)

    def signed_root(self, null: float | Floats) -> Floats:
        return (self.estimate - null) / self._spread


class LikelihoodFit(Fit):
    def __init__(self, batch: Batch) -> None:
        super().__init__(batch, batch.estimate, batch.variance)
        self.degenerate = batch.lacks_likelihood
        self._u = batch.placed.components.T
        self._w = column_weights(batch.placed.design)[:, None]
        if batch.options.scale == "design":
            scale, variance = likelihood.design_scale, batch.variance
        elif is_stratified(batch.controls.design, batch.cases.design):
            raise NotApplicable(
                "empirical likelihood",
                "has no published scale for strata, since that leaves out the list's own variance",
                "use the design scale",
            )
        else:
            scale, variance = likelihood.published_scale, batch.published_variance
        variance = np.where(self.degenerate, np.nan, variance)
        self.scale = scale(self._u, self._w, self.estimate, variance)

    def _interval(self, z: float) -> tuple[Floats, Floats]:
        low, high = np.full((2, self.estimate.size), np.nan)
        usable = ~self.degenerate
        if usable.any():
            low[usable], high[usable] = likelihood.interval_ends(
                self._u.compress(usable, axis=1),
                self._w,
                self.estimate[usable],
                z**2 / self.scale[usable],
            )
        return low, high

    def log_ratio(self, null: float | Floats) -> Floats:
        """The unscaled ℓ."""
        ratio = likelihood.log_ratio(self._u, self._w, np.asarray(null))
        return np.where(self.degenerate, np.nan, ratio)

    def signed_root(self, null: float | Floats) -> Floats:
        return np.copysign(np.sqrt(self.scale * self.log_ratio(null)), self.estimate - null)


@dataclass(frozen=True, kw_only=True)
class Method:
    """All that the library, the commands and the reports know about one method."""

    fit: Callable[[Batch], Fit]
    name: str  # as in "AUC by the … method"
    label: str  # for a table, a menu or a legend
    colour: str  # a key of `plots.COLOURS`
    # These complete a manuscript's sentences, and may hold the details that it fills in.
    interval: str
    binary_interval: str | None = None  # if a marker with two values gets another
    estimator: str = "the Mann–Whitney statistic, with {weights}ties counting as {ties}"
    is_checked: bool = False  # whether it needs a large sample, and so warns of each `Weakness`
    for_planning: bool = False  # whether `plan` can forecast its width
    caveat: str | None = None  # why it serves only as a comparison, if it does
    # Each raises `NotApplicable` for what the method cannot take.
    check_designs: Callable[[Design, Design], None] = lambda controls, cases: None
    check_samples: Callable[[RankedSetSample, RankedSetSample], None] = lambda controls, cases: None


METHODS = {
    "el": Method(
        fit=LikelihoodFit,
        name="empirical likelihood",
        label="EL",
        colour="green",
        interval="empirical likelihood (Moon, Wang and Lim, 2022; doi:10.1002/pst.2230), with the "
        "{reference} as the reference group and the log-likelihood ratio scaled by {scale}",
        is_checked=True,
        for_planning=True,
    ),
    "wald": Method(
        fit=lambda batch: NormalFit(batch, batch.estimate, batch.variance),
        name="Wald",
        label="Wald",
        colour="blue",
        interval="the normal approximation, with {variance}",
        is_checked=True,
    ),
    "kernel": Method(
        fit=lambda batch: NormalFit(batch, *kernel_estimate(batch)),
        name="kernel",
        label="Kernel",
        colour="orange",
        interval="the normal approximation to that estimator",
        estimator="a Gaussian kernel estimator (Yin et al., 2016)",
        caveat="The kernel interval is for comparison only; it often covers too seldom.",
        check_designs=require_balance,
        check_samples=require_distances,
    ),
    "small-sample": Method(
        fit=SmallSampleFit,
        name="small-sample",
        label="Small-sample",
        colour="purple",
        interval="rsslib's small-sample method, which is the C² score interval (Schüürhuis, "
        "Konietschke and Brunner, 2025; doi:10.1002/bimj.70096) with {variance}, modified by "
        "pseudo-observations and by a t quantile",
        binary_interval="Newcombe's hybrid score method for Youden's index J, since the AUC of a "
        "marker with two values is (1 + J)/2",
        for_planning=True,
    ),
    # A result of `auc` bears the name of the method that this one chose.
    "auto": Method(
        fit=lambda batch: CheckedFit(batch, LikelihoodFit(batch)),
        name="automatic",
        label="Auto",
        colour="brown",
        interval="a fixed rule that keeps empirical likelihood only if its interval is not much "
        "shorter than the small-sample one, few values are tied, and enough measurements lie where "
        "the groups overlap",
        for_planning=True,
    ),
}
PLANNING_METHODS = tuple(name for name, method in METHODS.items() if method.for_planning)


def is_replaced(method: str, controls: Design, cases: Design) -> bool:
    """Whether the small-sample method must stand in, as it does for EL if a rank has one value."""
    return method == "el" and 1 in controls.counts + cases.counts


def fit(batch: Batch, method: str) -> Fit:
    return METHODS[method].fit(batch)
