"""The options that every interval takes, checked once."""

from dataclasses import dataclass, fields
from typing import Any

from scipy.special import ndtri

from .. import _checks
from .._text.spelling import option

DIRECTIONS = ("higher", "lower")
TIE_SCORES = {"half": 0.5, "one": 1.0, "zero": 0.0}
REFERENCES = ("controls", "cases")
SCALES = ("design", "published")
ALTERNATIVES = ("two-sided", "greater", "less")
FIGURE_FORMATS = ("svg", "pdf")


@dataclass(frozen=True, kw_only=True)
class Options:
    confidence_level: float = 0.95
    direction: str = "higher"
    ties: str = "half"
    reference: str = "controls"
    scale: str = "design"

    def __post_init__(self) -> None:
        name = f"{option('confidence_level')} (0.95 for 95%)"
        level = _checks.between(name, self.confidence_level, 0, 1)
        object.__setattr__(self, "confidence_level", level)
        _checks.choice("direction", self.direction, DIRECTIONS)
        _checks.choice("ties", self.ties, TIE_SCORES)
        _checks.choice("reference", self.reference, REFERENCES)
        _checks.choice("scale", self.scale, SCALES)


OPTION_NAMES = tuple(field.name for field in fields(Options))


def opposite(direction: str) -> str:
    return "lower" if direction == "higher" else "higher"


def as_options(given: dict[str, Any]) -> Options:
    for name in given:
        _checks.choice("an option", name, OPTION_NAMES)
    return Options(**given)


def critical_value(confidence_level: float) -> float:
    """The standard normal's, for a two-sided interval: 1.96 for 0.95."""
    return float(-ndtri((1 - Options(confidence_level=confidence_level).confidence_level) / 2))
