"""One figure with its interval, as a user gets it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .._display import Summarised, Summary, estimate_texts, percent
from .._notices import Notice, Notices
from .auc import ConfidenceInterval
from .weighted import Estimates


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Estimate(Summarised):
    """A figure with its uncertainty.

    Attributes
    ----------
    estimate, standard_error : float
    confidence_interval : (low, high)
        A quantile, or an end of its interval, that falls on a value such as ``<4.0`` is that text.
    confidence_level : float
    warnings : tuple of str
        Every reason to doubt the interval.
    """

    estimate: Any
    standard_error: float
    confidence_interval: ConfidenceInterval
    confidence_level: float
    warnings: Notices
    _name: str

    def _texts(self) -> tuple[str, str]:
        """The estimate and the interval, to the digits that the interval deserves."""
        estimate, low, high = estimate_texts(self.estimate, *self.confidence_interval)
        return estimate, f"{low} to {high}" if self._has_interval else "none"

    @property
    def _has_interval(self) -> bool:
        low = self.confidence_interval.low
        return isinstance(low, str) or not math.isnan(low)  # one of a file's words may be "none"

    @property
    def _text(self) -> str:
        if not isinstance(self.estimate, str) and math.isnan(self.estimate):
            return "undefined"  # a ratio of 0 to 0
        return ("{} ({})" if self._has_interval else "{} (no interval)").format(*self._texts())

    def _rows(self) -> list[tuple[str, str]]:
        estimate, interval = self._texts()
        level = percent(self.confidence_level)
        rows = [("Estimate", estimate), (f"{level} confidence interval", interval)]
        if math.isfinite(self.standard_error):
            error = estimate_texts(self.standard_error, *self.confidence_interval)[0]
            rows.append(("Standard error", error))
        return rows

    def _summary(self) -> Summary:
        return Summary(self._name, self._rows(), self.warnings)


def in_words(value: Any, words: Mapping[float, str]) -> Any:
    """A value as the user gave it: its words if it has only an order, or else a plain number."""
    value = value.item() if hasattr(value, "item") else value
    return words.get(value, value)


def estimate_of(
    name: str,
    found: Estimates,
    level: float,
    warnings: Iterable[Notice],
    words: Mapping[float, str] | None = None,
) -> Estimate:
    """The `Estimate` for a batch of one."""
    estimate, low, high = (
        in_words(a[0], words or {}) for a in (found.estimate, found.low, found.high)
    )
    has_words = any(isinstance(value, str) for value in (estimate, low, high))
    return Estimate(
        estimate=estimate,
        standard_error=math.nan if has_words else math.sqrt(found.variance[0]),
        confidence_interval=ConfidenceInterval(low, high),
        confidence_level=float(level),
        warnings=tuple(warnings),
        _name=name,
    )
