"""Many studies as arrays: the public face of a batch of samples."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Floats
from .._sampling.design import Design, StratifiedDesign, column_weights, describe, observed_design
from .._text.results import Summarised, Summary
from .area.components import Batch
from .area.fit import Fit
from .area.methods import METHODS, LikelihoodFit, fit, is_replaced
from .options import Options, as_options

# Small enough for the processor's cache. Changing it changes what every seed gives.
VALUES_PER_BATCH = 64_000


class Studies(Summarised):
    """Many studies with the same designs, analysed all at once, each as `auc` would analyse it.

    `Scenario.draw_studies` makes them, and `simulate` hands them to your own interval functions.
    Made from your own arrays, they let our methods analyse any way of sampling.

    Parameters
    ----------
    controls, cases : 2-D array
        A row for each study and a column for each measurement, with rank 1's columns first.
    controls_design, cases_design : Design, StratifiedDesign or sequence of int, optional
        The number of columns of each rank. By default the samples are simple random ones.
    **options
        `confidence_level`, `direction`, `ties`, `reference` and `scale`, as in `auc`.

    Attributes
    ----------
    controls, cases : ndarray
        The values. These and the other arrays are read-only, since every method shares them.
    controls_design, cases_design : Design or StratifiedDesign
        The counts of the ranks or strata.
    confidence_level : float
        The level that `interval` has by default, and that your own function should have.
    direction : {"higher", "lower"}
        Which values point to disease.
    ties : {"half", "one", "zero"}
        What a tie counts for.

    See Also
    --------
    simulate : Summarises the intervals of many studies.

    Examples
    --------
    >>> studies = Studies(controls=[[1, 2, 4], [1, 2, 3]], cases=[[3, 5], [4, 5]])
    >>> studies.estimate.round(3)
    array([0.833, 1.   ])
    >>> low, high = studies.interval("el")
    >>> np.isnan(low)  # where the groups do not overlap, EL has no interval
    array([False,  True])
    """

    def __init__(
        self,
        *,
        controls: ArrayLike,
        cases: ArrayLike,
        controls_design: Design | Iterable[int] | None = None,
        cases_design: Design | Iterable[int] | None = None,
        **options: Any,
    ) -> None:
        x, y = _as_rows("controls", controls), _as_rows("cases", cases)
        if len(x) != len(y):
            raise ValueError(
                f"controls and cases need a row for each study; got {len(x)} and {len(y)} rows"
            )
        designs = _as_design("controls", controls_design, x), _as_design("cases", cases_design, y)
        self._hold(x, y, *designs, as_options(options))

    @classmethod
    def _of(
        cls, x: Floats, y: Floats, controls: Design, cases: Design, options: Options
    ) -> Studies:
        """From arrays that were drawn here, and so need no check and no copy."""
        studies = cls.__new__(cls)
        studies._hold(x, y, controls, cases, options)
        return studies

    def _hold(
        self, x: Floats, y: Floats, controls: Design, cases: Design, options: Options
    ) -> None:
        self.controls, self.cases = _read_only(x), _read_only(y)
        self.controls_design, self.cases_design, self._options = controls, cases, options
        self.confidence_level, self.direction = options.confidence_level, options.direction
        self.ties = options.ties
        self._last_fits: tuple[object, list[Fit]] = None, []

    def __len__(self) -> int:
        return len(self.controls)

    @cached_property
    def _batches(self) -> list[Batch]:
        x, y, designs = self.controls, self.cases, (self.controls_design, self.cases_design)
        step = max(1, VALUES_PER_BATCH // (x.shape[1] + y.shape[1]))
        rows = (slice(start, start + step) for start in range(0, len(self), step))
        return [Batch.of(x[r], designs[0], y[r], designs[1], self._options) for r in rows]

    def _gathered(self, part: Callable[[Batch], Any]) -> Any:
        return _read_only(np.concatenate(list(map(part, self._batches))))

    @cached_property
    def estimate(self) -> Floats:
        """Each study's estimate of the AUC."""
        return self._gathered(lambda batch: batch.estimate)

    @cached_property
    def standard_error(self) -> Floats:
        """The root of each study's design variance."""
        return self._gathered(lambda batch: np.sqrt(batch.variance))

    @cached_property
    def controls_components(self) -> Floats:
        """For each control, v: the weighted proportion of the cases that are more disease-like."""
        return self._gathered(lambda batch: batch.controls.components)

    @cached_property
    def cases_components(self) -> Floats:
        """For each case, u: the weighted proportion of the controls that are less disease-like."""
        return self._gathered(lambda batch: batch.cases.components)

    @property
    def controls_weights(self) -> Floats:
        """The weight of each column of `controls`. They sum to 1."""
        return column_weights(self.controls_design)

    @property
    def cases_weights(self) -> Floats:
        """The weight of each column of `cases`. The estimate is their components' weighted sum."""
        return column_weights(self.cases_design)

    def _fits(self, method: str, confidence_level: float | None = None) -> list[Fit]:
        _checks.choice("method", method, METHODS)
        if is_replaced(method, self.controls_design, self.cases_design):
            method = "small-sample"
        level = self.confidence_level if confidence_level is None else confidence_level
        options = replace(self._options, confidence_level=level)
        if self._last_fits[0] != (method, options):  # an interval and its test share their work
            fits = [fit(replace(batch, options=options), method) for batch in self._batches]
            self._last_fits = (method, options), fits
        return self._last_fits[1]

    def interval(
        self, method: str = "auto", *, confidence_level: float | None = None
    ) -> tuple[Floats, Floats]:
        """Give each study's confidence interval.

        Parameters
        ----------
        method : {"auto", "el", "small-sample", "wald", "kernel"}, optional
            As in `auc`, but with no warnings.
        confidence_level : float, optional
            By default that of the studies.

        Returns
        -------
        low, high : ndarray
            The limits, which are NaN for a study that has no interval.
        """
        low, high = np.hstack([each.interval() for each in self._fits(method, confidence_level)])
        return low, high

    def statistic(self, null: float, method: str = "auto") -> Floats:
        """Give each study's test statistic, which is about χ²₁ if `null` is the true AUC.

        Parameters
        ----------
        null : float
            The hypothesised AUC.
        method : {"auto", "el", "small-sample", "wald", "kernel"}, optional
            For "el" the statistic is the scaled γ ℓ, and for the others a squared z.

        Returns
        -------
        ndarray
            It is NaN for a study that has no interval.
        """
        null = _checks.between("null", null, 0, 1, ends=True)
        return np.concatenate([each.signed_root(null) ** 2 for each in self._fits(method)])

    def log_ratio(self, null: float) -> Floats:
        """Give each study's empirical log-likelihood ratio ℓ, with no scale.

        Parameters
        ----------
        null : float
            The hypothesised AUC.

        Returns
        -------
        ndarray
            It is infinite where `null` lies outside the components, and NaN with no EL interval.
        """
        null = _checks.between("null", null, 0, 1, ends=True)
        return np.concatenate([LikelihoodFit(batch).log_ratio(null) for batch in self._batches])

    def _summary(self) -> Summary:
        rows = [
            ("Controls", describe(self.controls_design)),
            ("Cases", describe(self.cases_design)),
        ]
        rows.append(("Direction", f"{self.direction} values point to disease"))
        return Summary("1 study" if len(self) == 1 else f"{len(self):,} studies", rows)


def _read_only(array: Floats) -> Floats:
    view = array.view()
    view.flags.writeable = False
    return view


def _as_rows(name: str, values: ArrayLike) -> Floats:
    try:
        array = np.asanyarray(values)
    except ValueError:
        raise ValueError(f"each row of {name} must have the same length") from None
    if array.ndim != 2:
        raise ValueError(
            f"{name} needs a row for each study and a column for each measurement; "
            f"got shape {array.shape}"
        )
    return _checks.numbers(name, array.ravel()).reshape(array.shape)


def _as_design(name: str, given: Design | Iterable[int] | None, values: Floats) -> Design:
    """As in a real study, a rank may have just one measurement."""
    listed = (
        given.counts if isinstance(given, Design) else values.shape[1] if given is None else given
    )
    counts = [
        _checks.whole_number(f"each count of {name}_design", k) for k in _checks.one_or_more(listed)
    ]
    if sum(counts) != values.shape[1]:
        raise ValueError(
            f"{name}_design has {sum(counts)} measurements, but {name} has {values.shape[1]} "
            "columns; each row must be one study"
        )
    design = observed_design(counts)
    if not isinstance(given, StratifiedDesign):
        return design
    if len(given.sizes) != len(counts):
        raise ValueError(f"{name}_design needs a size for each of its {len(counts)} strata")
    pairs = zip(given.sizes, counts, strict=True)
    sizes = tuple(_checks.whole_number(f"a size of {name}_design", n, k) for n, k in pairs)
    return StratifiedDesign(design.counts, sizes)
