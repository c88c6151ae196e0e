"""One study's AUC among people who are alike in some covariates, standardised to the cases."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._sampling.design import terms_for
from ..._sampling.sample import RankedSetSample, rank_order
from ..._text.notices import Kind, Notice, Notices, unique
from ..._text.phrases import and_list, comma_list, counted, quoted
from ..._text.results import Summary, data_frame
from ..area.components import Batch
from ..estimate import Estimate, estimate_of, estimate_rows
from ..options import TIE_SCORES, Options, critical_value
from .covariate import BLANK, Covariate, blank_warnings, in_partial_waves, members_of, people_text
from .domains import pooled_places
from .matching import Matching, match
from .standardising import pairs_scored, standardised

if TYPE_CHECKING:
    import pandas as pd

MOST_SHOWN = 30  # levels


class Level(NamedTuple):
    label: str
    controls: int
    cases: int
    weight: float  # its proportion of the cases that count
    estimate: float  # NaN if it lacks a group


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class AdjustedAUC(Estimate):
    """What `Study.adjusted_auc` returns: an `Estimate`, with the levels that it averages.

    Attributes
    ----------
    covariate : str
        As the file spells it. Several are listed, as in "sex and age".
    method : {"exact", "smooth", "bands"}
        Whether cases were compared with controls of the same value, with those of nearby values
        after allowing for the trend, or with those of the same band.
    crude : float
        The whole study's AUC, with no adjustment.
    levels : DataFrame
        A row for each level or band, indexed by its label, with its numbers of `controls` and
        `cases`, its `weight` in the average, and the `estimate` of its own AUC.
    """

    covariate: str
    method: str
    crude: float
    _levels: list[Level]
    _compared_with: str
    _blanks: tuple[int, int]

    @property
    def levels(self) -> pd.DataFrame:
        return data_frame(self._levels).set_index("label")

    def _asdict(self) -> dict[str, Any]:
        return super()._asdict() | {
            "covariate": self.covariate,
            "method": self.method,
            "crude": self.crude,
            "levels": [level._asdict() for level in self._levels],
            "cases_without_controls": sum(each.cases for each in self._levels if not each.controls),
            "blanks": dict(zip(("controls", "cases"), self._blanks, strict=True)),
        }

    def _summary(self) -> Summary:
        rows = [*estimate_rows(self), ("Crude AUC", f"{self.crude:.3f}")]
        for level in levels_to_show(self):
            figures = f"AUC {level.estimate:.3f}, weight {level.weight:.3f}"
            people = people_text(level.controls, level.cases)
            rows.append((level.label, f"{figures if level.weight else 'left out'}; {people}"))
        if len(self._levels) > MOST_SHOWN:
            rows.append(("Levels", f"{len(self._levels):,}; --json and to_dict() give them all"))
        return Summary(self._name, rows, (meaning(self), *self.warnings))


def levels_to_show(found: AdjustedAUC) -> list[Level]:
    return found._levels if len(found._levels) <= MOST_SHOWN else []


def level_word(found: AdjustedAUC) -> str:
    return "level" if found.method == "exact" else "band"


def how_compared(found: AdjustedAUC) -> str:
    """Completes "Each case was compared with …"."""
    return found._compared_with


def _compared_with(names: Sequence[str], matching: Matching) -> str:
    same = and_list([name for name in names if name not in matching.measured])
    measured, text = and_list(matching.measured), "the controls"
    if same:
        text += f" of the same {same}"
    if matching.method == "bands":
        text += f" in its band of {measured}, cut at the cases' weighted quantiles"
    if matching.method == "smooth":
        text += f" nearest to it in {measured},"
        text += f" after removing the marker's smooth trend in {measured}"
    return text


def meaning(found: AdjustedAUC) -> str:
    text = (
        "The adjusted AUC is the probability that a random case has a more disease-like value "
        f"than a random control of the same {found.covariate}. Each case was compared with "
        f"{how_compared(found)}."
    )
    if found.method == "bands":
        text += " People in one band still differ, so some confounding may remain."
    return text


def _unmatched(name: str, matching: Matching, levels: list[Level]) -> Notices:
    if not (alone := [level for level in levels if level.cases and not level.controls]):
        return ()
    why = {
        "exact": f"with no control of the same {name}",
        "bands": f"with no control in the same band of {name}",
        "smooth": f"outside their controls' range of {and_list(matching.measured)}",
    }
    text = (
        f"The adjusted AUC leaves out {counted(sum(level.cases for level in alone), 'case')} "
        f"{why[matching.method]} ({comma_list([quoted(level.label) for level in alone], 5)}), "
        "so it describes only the other cases."
    )
    return (Notice(text, Kind.DROPPED_ROWS),)


def _without_partial_waves(
    controls: RankedSetSample, cases: RankedSetSample, covariate: Covariate
) -> tuple[Covariate, Notices]:
    """With warnings that say who has no value or is in such a wave."""
    warnings = blank_warnings(covariate, "left out of the adjusted AUC")
    if (is_partial := in_partial_waves(controls, cases, covariate)).any():
        people = people_text(*(int(group.sum()) for group in np.split(is_partial, [len(controls)])))
        part = terms_for(controls.design, cases.design).one
        text = f"The adjusted AUC leaves out {people}, whose wave lacks a {part} in one group."
        warnings += (Notice(text, Kind.DROPPED_ROWS),)
        covariate = covariate.relabelled(
            covariate.labels, np.where(is_partial, BLANK, covariate.pooled)
        )
    return covariate, warnings


def adjusted_auc(
    controls: RankedSetSample,
    cases: RankedSetSample,
    covariates: Sequence[Covariate],
    bands: int | None,
    options: Options,
) -> AdjustedAUC:
    covariates, warnings = zip(
        *(_without_partial_waves(controls, cases, each) for each in covariates), strict=True
    )
    marker = pooled_places(controls.values, cases.values, options.direction)
    matching = match(covariates, marker, cases.weights, bands)
    names = [each.name for each in covariates]
    name, (x_sizes, y_sizes) = and_list(names), matching.levels.sizes()
    if not (has_both := (x_sizes > 0) & (y_sizes > 0)).any():
        raise ValueError(
            f"no case shares a value of {name!r} with any control, or lies between two controls' "
            "values, so the AUC cannot be adjusted for it"
        )
    x, y = members_of(controls, cases, matching.levels)
    order = np.r_[rank_order(controls), len(controls) + rank_order(cases)][:, None]
    pairs = pairs_scored(
        np.vstack([x.levels, y.levels]),
        marker[order],
        matching.marker[order],
        len(controls),
        TIE_SCORES[options.ties],
    )
    z = critical_value(options.confidence_level)
    found, weights, aucs = standardised(x, y, pairs, matching.position[order], z)
    columns = x_sizes, y_sizes, weights[:, 0], np.where(has_both, aucs[:, 0], math.nan)
    levels = list(map(Level, matching.levels.labels, *(column.tolist() for column in columns)))
    estimate = estimate_of(
        f"AUC adjusted for {name}, with the cases as the standard",
        found,
        options.confidence_level,
        unique(*warnings, _unmatched(name, matching, levels)),
    )
    return AdjustedAUC(
        **vars(estimate),
        covariate=name,
        method=matching.method,
        crude=float(Batch.of_one(controls, cases, options).estimate[0]),
        _levels=levels,
        _compared_with=_compared_with(names, matching),
        _blanks=matching.levels.blanks(),
    )
