"""The AUC of a diagnostic marker from ranked set samples, by empirical likelihood.

>>> import rsslib as rss
>>> scenario = rss.scenarios.normal(auc=0.8, rho=0.9)
>>> design = rss.Design.balanced(set_size=4, cycles=10)
>>> x, y = scenario.controls.draw(design, rng=0), scenario.cases.draw(design, rng=1)
>>> result = rss.auc(controls=x, cases=y)
>>> low, high = result.confidence_interval
>>> low < result.estimate < high
True

The public interface is what the manual lists. Names that start with an underscore are private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from ._files.asking import IncompleteReading
from ._files.study.reader import read_markers, read_study
from ._files.study.study import Study
from ._inference.area.auc import AUCResult, LikelihoodCurve, auc, placement_values
from ._inference.area.fit import NotApplicable
from ._inference.comparison import Difference, compare
from ._inference.covariates.adjusted import AdjustedAUC
from ._inference.covariates.subgroups import Subgroups
from ._inference.cutoffs.point import BestPoint, Point
from ._inference.cutoffs.roc import ROCCurve, roc
from ._inference.estimate import ConfidenceInterval, Estimate, HypothesisTest
from ._inference.studies import Studies
from ._inference.summaries import mean, proportion, quantile
from ._sampling.design import Design, StratifiedDesign
from ._sampling.populations import Population, RankedSets
from ._sampling.sample import RankedSetSample, StratifiedSample
from ._text.notices import CoverageWarning, DegenerateSampleWarning, ReadingWarning

if TYPE_CHECKING:
    from . import datasets, plots, scenarios
    from ._planning.plan_result import Plan
    from ._planning.planning import plan
    from ._planning.selection import select
    from ._simulation.experiment import simulate, simulate_replicates
    from ._simulation.grid import simulate_grid

__version__ = "0.5.0"
__all__ = [
    "AUCResult",
    "AdjustedAUC",
    "BestPoint",
    "ConfidenceInterval",
    "CoverageWarning",
    "DegenerateSampleWarning",
    "Design",
    "Difference",
    "Estimate",
    "HypothesisTest",
    "IncompleteReading",
    "LikelihoodCurve",
    "NotApplicable",
    "Plan",
    "Point",
    "Population",
    "ROCCurve",
    "RankedSetSample",
    "RankedSets",
    "ReadingWarning",
    "StratifiedDesign",
    "StratifiedSample",
    "Studies",
    "Study",
    "Subgroups",
    "auc",
    "compare",
    "datasets",
    "mean",
    "placement_values",
    "plan",
    "plots",
    "proportion",
    "quantile",
    "read_markers",
    "read_study",
    "roc",
    "scenarios",
    "select",
    "simulate",
    "simulate_grid",
    "simulate_replicates",
]

# These load on first use, so that a command pays only for the libraries that it needs.
_MODULES = ("datasets", "plots", "scenarios")
_HOMES = {
    "Plan": "._planning.plan_result",
    "plan": "._planning.planning",
    "select": "._planning.selection",
    "simulate": "._simulation.experiment",
    "simulate_grid": "._simulation.grid",
    "simulate_replicates": "._simulation.experiment",
}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return _import_module(f".{name}", __name__)
    if name in _HOMES:
        return getattr(_import_module(_HOMES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
