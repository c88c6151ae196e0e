"""What the user asks besides the AUC: about cut-offs, and about covariates."""

from contextlib import suppress
from typing import Any, NamedTuple

from .. import _checks
from .._files.options import column_names, one_column, optional_list
from .._text.spelling import option

QUESTIONS = (
    "cutoff",
    "specificity",
    "sensitivity",
    "prevalence",
    "partial",
    "seed",
    "by",
    "adjust",
    "bands",
)


class Questions(NamedTuple):
    requests: tuple[tuple[str, Any], ...] = ()  # such as ("cutoff", 30) or ("specificity", 0.9)
    prevalence: float | None = None
    seed: int = 0
    partial: float | None = None  # the lowest specificity of a partial AUC
    by: str = ""
    adjust: tuple[str, ...] = ()
    bands: int | None = None

    @property
    def covariates(self) -> list[str]:
        """The columns that the study must be read with."""
        return [name for name in (self.by, *self.adjust) if name]

    def for_each(self, markers: int) -> list["Questions"]:
        """Each marker's questions. A cut-off is in one marker's unit, so several need one each."""
        cutoffs = [(by, value) for by, value in self.requests if by == "cutoff"]
        if markers == 1 or not cutoffs:
            return [self] * markers
        if len(cutoffs) != markers:
            raise ValueError(
                f"with {markers} markers, give {option('cutoff')} once for each, in their order; "
                f"got {len(cutoffs)}"
            )
        shared = [(by, value) for by, value in self.requests if by != "cutoff"]
        return [self._replace(requests=(cutoff, *shared)) for cutoff in cutoffs]


def as_questions(
    cutoff: Any = (),
    specificity: Any = (),
    sensitivity: Any = (),
    prevalence: Any = None,
    seed: int = 0,
    partial: Any = None,
    by: Any = None,
    adjust: Any = None,
    bands: Any = None,
) -> Questions:
    requests = [("cutoff", _as_cutoff(value)) for value in optional_list("cutoff", cutoff)]
    for name, given in (("specificity", specificity), ("sensitivity", sensitivity)):
        label = f"{option(name)} (0.9 for 90%)"
        for value in optional_list(name, given):
            requests.append((name, _checks.between(label, value, 0, 1, ends=True)))
    if prevalence == "":
        prevalence = None
    if prevalence is not None:
        prevalence = _checks.between(f"{option('prevalence')} (0.1 for 10%)", prevalence, 0, 1)
    if partial == "":
        partial = None
    if partial is not None:
        label = f"{option('partial')} (0.8 for specificities from 80% up)"
        partial = _checks.between(label, partial, 0, 0.999, ends=True)
    seed = _checks.whole_number(option("seed"), seed, 0)
    bands = None if bands in (None, "") else _checks.whole_number(option("bands"), bands, 2)
    adjust = tuple(column_names("adjust", adjust))
    return Questions(tuple(requests), prevalence, seed, partial, one_column(by), adjust, bands)


def _as_cutoff(value: Any) -> Any:
    """A number, even if it came as text. Other text may be one of the file's ordered words."""
    if isinstance(value, str):
        for kind in (int, float):
            with suppress(ValueError):
                return kind(value)
    return value
