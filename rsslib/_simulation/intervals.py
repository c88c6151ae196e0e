"""The intervals that a simulation compares: ours by their names, and the user's own functions."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _checks
from .._checks import Floats
from .._inference.area.methods import METHODS
from .._inference.studies import Studies

Method: TypeAlias = str | Callable[[Studies], Any]
Methods: TypeAlias = Method | Iterable[Method] | Mapping[str, Method]


class Intervals(NamedTuple):
    """A value for each study. The limits are NaN where there is no interval."""

    estimate: Floats
    standard_error: Floats
    low: Floats
    high: Floats


def labelled(methods: Methods) -> dict[str, Method]:
    if isinstance(methods, Mapping):
        pairs = list(methods.items())
    else:
        given = _checks.one_or_more(methods)
        pairs = [(getattr(m, "__name__", type(m).__name__) if callable(m) else m, m) for m in given]
    for _, method in pairs:
        if not callable(method):
            _checks.choice("each of methods, unless it is a function,", method, METHODS)
    labels = [str(label) for label, _ in pairs]
    if not labels or len(set(labels)) < len(labels):
        raise ValueError(
            f"methods must name at least one method, and each once; got {labels}. "
            "A dict gives each a label of its own"
        )
    return {str(label): method for label, method in pairs}


def intervals(studies: Studies, label: str, method: Method) -> Intervals:
    if isinstance(method, str):  # the kernel method has an estimate of its own
        found = [(f.estimate, f.standard_error, *f.interval()) for f in studies._fits(method)]
        return Intervals(*np.hstack(found))
    return Intervals(studies.estimate, studies.standard_error, *_own(studies, label, method))


def _own(studies: Studies, label: str, function: Callable[[Studies], Any]) -> Floats:
    name = getattr(function, "__name__", label)
    who = f"the interval function {label!r}{'' if name == label else f' ({name})'}"
    wanted = (
        "end in `return low, high`: two arrays, with a number for each of the "
        f"{len(studies):,} studies that it was given"
    )
    limits = _checks.pair_from(who, lambda: function(studies), (len(studies),), wanted)
    if reversed_ones := int((limits[0] > limits[1]).sum()):
        raise ValueError(f"{who} returned a low above its high, for {reversed_ones:,} studies")
    limits[:, np.isnan(limits).any(axis=0)] = np.nan
    return limits
