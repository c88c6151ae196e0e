"""A study that was read from a file, and the answers that it gives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ... import _checks
from ..._inference.area.auc import AUCResult, auc
from ..._inference.area.components import Batch
from ..._inference.area.diagnosis import design_warnings, direction_for, direction_hint
from ..._inference.area.methods import METHODS
from ..._inference.covariates.adjusted import AdjustedAUC, adjusted_auc
from ..._inference.covariates.covariate import Covariate
from ..._inference.covariates.subgroups import Subgroups, dividing, subgroups
from ..._inference.cutoffs.roc import ROCCurve, roc
from ..._inference.estimate import in_words
from ..._inference.options import Options
from ..._sampling.design import describe
from ..._sampling.sample import RankedSetSample
from ..._text.notices import Kind, Notice, Notices, quietly, unique, warn
from ..._text.results import Result, Summarised, Summary, data_frame
from ..._text.spelling import option
from .. import cells
from ..options import column_names, one_column

if TYPE_CHECKING:
    import pandas as pd


class Origin(NamedTuple):
    """What became of a file's rows, or cells, and what the file says of the sampling."""

    unit: str = "row"
    read: int = 0
    other_groups: int = 0
    incomplete: int = 0
    repeated: int = 0
    is_counted: bool = False  # whether a row stands for several people
    unmeasured: int = 0  # in a cohort
    ranker: str = ""  # what people were ranked or stratified by
    ends_with_unknown: tuple[bool, bool] = (False, False)  # as in `Strata`


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Study(Summarised, Result):
    """What `read_study` returns.

    Attributes
    ----------
    controls, cases : RankedSetSample or StratifiedSample
        The two groups' measurements.
    control_label, case_label, marker : str
        What the file calls the groups and the values.
    dropped_rows : tuple
        The rows left out by `drop_missing`: their numbers, or in a DataFrame their positions.
    name, sha256 : str
        The file's name and hash. A DataFrame's hash is None.
    notes : tuple of str
        Every row that was skipped, merged or reinterpreted, and every warning.
    direction : {"higher", "lower"} or None
        What a field sheet recorded for its own marker. Every analysis of the samples follows it.
    sets : {"separate", "mixed"}
        How the sets were taken to be formed.
    """

    controls: RankedSetSample
    cases: RankedSetSample
    control_label: str
    case_label: str
    dropped_rows: tuple[Any, ...]
    name: str
    sha256: str | None
    notes: Notices
    direction: str | None = None
    sets: str = "separate"
    marker: str = "value"
    _origin: Origin = Origin()
    _covariates: Mapping[str, Covariate] = field(default_factory=dict)  # by the header's key

    def auc(
        self,
        *,
        method: str | None = None,
        confidence_level: float = 0.95,
        direction: str | None = None,
        ties: str = "half",
        reference: str = "controls",
        scale: str = "design",
    ) -> AUCResult:
        """Estimate the AUC, just as the command ``rsslib auc`` does.

        Parameters
        ----------
        method : {"auto", "el", "small-sample", "wald", "kernel"}, optional
            By default "auto".
        direction : {"higher", "lower"}, optional
            Which values point to disease. By default as a field sheet recorded, or else "higher".
        confidence_level, ties, reference, scale : optional
            As in `rsslib.auc`, which also describes the methods and gives their references.

        Returns
        -------
        AUCResult
            Its `warnings` are all that the command prints, the file's notes among them.

        Examples
        --------
        >>> import rsslib as rss
        >>> result = rss.read_study(rss.datasets.example_study()).auc()
        >>> round(result.estimate, 3), result.method
        (0.713, 'el')
        """
        with quietly():
            result = auc(
                controls=self.controls,
                cases=self.cases,
                method=method or "auto",
                confidence_level=confidence_level,
                direction=direction,
                ties=ties,
                reference=reference,
                scale=scale,
            )
        warn(result.warnings)
        hint = direction_hint(result.estimate, result.direction)
        warnings = unique(self.notes, hint, result.warnings, _caveats(result))
        return replace(result, warnings=warnings)

    def roc(self, *, direction: str | None = None, confidence_level: float = 0.95) -> ROCCurve:
        """Estimate the ROC curve, just as the command ``rsslib roc`` does.

        Parameters
        ----------
        direction : {"higher", "lower"}, optional
            Which values point to disease. By default as a field sheet recorded, or else "higher".
        confidence_level : float, optional
            Of every interval that the curve gives.

        Returns
        -------
        ROCCurve
            Its `warnings` include the file's notes.
        """
        x, y = self.controls, self.cases
        with quietly():
            curve = roc(controls=x, cases=y, direction=direction, confidence_level=confidence_level)
        warn(curve.warnings)
        area = Batch.of_one(x, y, Options(direction=curve.direction)).estimate[0]
        hint = direction_hint(area, curve.direction)
        return replace(curve, warnings=unique(self.notes, hint, curve.warnings))

    def subgroups(
        self,
        by: str,
        *,
        confidence_level: float = 0.95,
        direction: str | None = None,
        ties: str = "half",
    ) -> Subgroups:
        """Estimate the AUC in each subgroup and compare them, as ``rsslib auc --by`` does.

        Everyone keeps their weight in the whole design. Analysing only one subgroup's rows would
        not do that, and is biased if the subgroup is related to the ranking variable. A field
        sheet's `wave` is the exception: each wave is weighted by its own counts.

        Parameters
        ----------
        by : str
            One of the `covariates` that the study was read with. It may have up to 50 values.
        confidence_level, direction, ties : optional
            As in `Study.auc`.

        Returns
        -------
        Subgroups
            A subgroup with fewer than 5 controls or cases is listed, but has no AUC.

        See Also
        --------
        Study.adjusted_auc : One AUC for people who are alike in a covariate.

        Notes
        -----
        Each subgroup is a domain, in the sense of survey sampling. The intervals and the test are
        rsslib's own, and rest on its small-sample interval.

        Examples
        --------
        The marker separates the groups at site A, and is useless at site B.

        >>> import pandas as pd
        >>> import rsslib as rss
        >>> people = pd.DataFrame({"group": [0, 1] * 40, "site": ["A"] * 40 + ["B"] * 40})
        >>> people["value"] = people.index // 2 + 30 * people["group"] * (people["site"] == "A")
        >>> found = rss.read_study(people, simple=True, covariates=["site"]).subgroups("site")
        >>> found.to_frame()["estimate"].to_dict(), found.homogeneity.pvalue < 0.001
        ({'A': 1.0, 'B': 0.5}, True)
        """
        covariate = dividing(self._covariate(one_column(by)))
        options, notes = self._options(confidence_level, direction, ties)
        found = subgroups(self.controls, self.cases, covariate, options)
        warn(unique(design_warnings(self.controls, self.cases), found.warnings))
        return replace(found, warnings=unique(notes, found.warnings))

    def adjusted_auc(
        self,
        covariate: str | Sequence[str],
        *,
        bands: int | None = None,
        confidence_level: float = 0.95,
        direction: str | None = None,
        ties: str = "half",
    ) -> AdjustedAUC:
        """Estimate the AUC among people who are alike in some covariates, as ``--adjust`` does.

        Each case is compared with the controls who have the same values, wherever the data allow
        it. Words, Categoricals and codes of a few repeated numbers are always matched so. For
        a measurement, such as age, the marker's smooth trend is removed, and each case is compared
        with the controls nearest to it. Blanks, and cases with no such controls, are counted and
        left out.

        Parameters
        ----------
        covariate : str or list of str
            Among the `covariates` that the study was read with. Only one may be a measurement.
        bands : int, optional
            Cut a measurement into this many bands instead, at the cases' weighted quantiles. Broad
            bands leave some of the confounding in.
        confidence_level, direction, ties : optional
            As in `Study.auc`.

        Returns
        -------
        AdjustedAUC
            An `Estimate`, with the `method` used, the `crude` AUC and a table of the `levels`.

        See Also
        --------
        Study.subgroups : An AUC and an interval for each level.

        Notes
        -----
        The quantity is Janes and Pepe's. The smooth estimator and the interval are rsslib's own.

        References
        ----------
        Janes, H. and Pepe, M. S. (2009). Adjusting for covariate effects on classification accuracy
        using the covariate-adjusted receiver operating characteristic curve. Biometrika 96,
        371-382. doi:10.1093/biomet/asp002

        Examples
        --------
        This marker only tells the old from the young, and most of the cases are old.

        >>> import pandas as pd
        >>> import rsslib as rss
        >>> ages = ["young"] * 30 + ["old"] * 10 + ["young"] * 10 + ["old"] * 30
        >>> people = pd.DataFrame({"group": [0] * 40 + [1] * 40, "age": ages})
        >>> people["value"] = people["age"].map({"young": 1, "old": 2})
        >>> found = rss.read_study(people, simple=True, covariates=["age"]).adjusted_auc("age")
        >>> round(found.crude, 2), round(found.estimate, 2)
        (0.75, 0.5)
        """
        options, notes = self._options(confidence_level, direction, ties)
        bands = None if bands is None else _checks.whole_number(option("bands"), bands, 2)
        if not (names := column_names("covariate", covariate)):
            raise ValueError("covariate must name at least one column")
        covariates = list(map(self._covariate, names))
        found = adjusted_auc(self.controls, self.cases, covariates, bands, options)
        warn(unique(design_warnings(self.controls, self.cases), found.warnings))
        return replace(found, warnings=unique(notes, found.warnings))

    def _options(self, level: float, direction: str | None, ties: str) -> tuple[Options, Notices]:
        """With the warnings that hold for any AUC of this study."""
        direction, notes = direction_for(self.controls, self.cases, direction)
        options = Options(confidence_level=level, direction=direction, ties=ties)
        hint = direction_hint(
            Batch.of_one(self.controls, self.cases, options).estimate[0], direction
        )
        return options, unique(self.notes, notes, hint, design_warnings(self.controls, self.cases))

    def _covariate(self, name: str) -> Covariate:
        if cells.key(name) not in self._covariates:
            raise ValueError(
                f"the study was read without the column {name!r}; give covariates=[{name!r}]"
            )
        return self._covariates[cells.key(name)]

    def to_frame(self) -> pd.DataFrame:
        """Give the measurements as a table.

        Returns
        -------
        DataFrame
            A row for each, with its `group` ("control" or "case"), its `rank` or `stratum`, its
            `value` and its `weight`. Each group's weights sum to 1.
        """
        x, y = self.controls, self.cases
        columns = {
            "group": ["control"] * len(x) + ["case"] * len(y),
            x.design._terms.one: np.concatenate([x.ranks, y.ranks]),
            "value": [in_words(value, x._words) for value in np.concatenate([x.values, y.values])],
            "weight": np.concatenate([x.weights, y.weights]),
        }
        return data_frame(columns)

    def _asdict(self) -> dict[str, Any]:
        names = ["marker", "control_label", "case_label", "sets", "dropped_rows"]
        names += ["direction", "name", "sha256", "notes"]
        counts = self.controls.design._fields("controls") | self.cases.design._fields("cases")
        return counts | {name: getattr(self, name) for name in names}

    def _summary(self) -> Summary:
        rows = [
            (f"Controls ({self.control_label!r})", describe(self.controls.design)),
            (f"Cases ({self.case_label!r})", describe(self.cases.design)),
        ]
        if self.direction:
            rows.append(("Recorded direction", f"{self.direction} values point to disease"))
        return Summary(f"Study read from {self.name}", rows, self.notes)


def origin_of(study: Study) -> Origin:
    return study._origin


def _caveats(result: AUCResult) -> list[Notice]:
    texts = [METHODS[result.method].caveat]
    is_balanced = result.controls.is_balanced and result.cases.is_balanced
    if result.method == "el" and result.scale == "published" and not is_balanced:
        texts.append("The published scale is not exact off balance; the design scale is.")
    return [Notice(text, Kind.METHOD_CAVEAT) for text in texts if text]
