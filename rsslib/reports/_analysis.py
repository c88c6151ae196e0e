"""The analysis of one study, section by section."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from .. import _checks
from .._files.study.study import Study, origin_of
from .._findings import standard
from .._findings.comparisons import (
    HANDFUL,
    attributed,
    compare_pairs,
    comparison_warnings,
    in_order_of_auc,
    merged,
    method_reasons,
    subjects_of,
)
from .._findings.covariates import HUNTING
from .._findings.markers import Marker, RequestedCutoff, analyse
from .._findings.questions import QUESTIONS, as_questions
from .._findings.title import title_for
from .._inference.area.auc import AUCResult
from .._inference.area.fit import NotApplicable
from .._inference.area.methods import METHODS
from .._inference.covariates.adjusted import meaning
from .._inference.options import FIGURE_FORMATS
from .._sampling.design import is_stratified
from .._system.output_keys import DOUBTS_KEY
from .._text.display import percent
from .._text.notices import Kind, Notices, other_than, unique
from .._text.spelling import option
from . import _blocks as blocks
from . import _panels as panels
from . import _sentences as sentences
from . import _tables as tables
from ._covariates import show_adjusted, show_subgroups
from ._figures import HEIGHT, fits_a_figure, offer_panels, show_panels
from ._manuscript import methods_paragraph, results_paragraph

MAX_KERNEL_PAIRS = 25_000_000
USUAL_RATE = 0.9
_ROC_CAPTION = "The ROC curve, with a confidence band for the sensitivity, and the cut-offs marked."
_COUNTS = "The next table counts the people on each side of each cut-off."
_CHOSEN_ON_THE_DATA = (
    "Unless it was given, each cut-off was chosen on these data, by default to maximise Youden's "
    "index, so it may do less well in new people."
)
_JUDGE_BY_DIFFERENCES = "Judge by the differences, not by whether intervals overlap."
_AT_ONE_CUTOFF = (
    "Subgroups with the same AUC can still differ at one cut-off, if the marker runs higher in one."
)


def _kernel_obstacle(study: Study) -> str | None:
    if is_stratified(study.controls.design, study.cases.design):
        return "it is not defined for strata"
    if not all(sample.design.is_balanced for sample in (study.controls, study.cases)):
        return "it is defined only for balanced designs"
    if len(study.controls) * len(study.cases) > MAX_KERNEL_PAIRS:
        return f"it visits every pair, and this study has more than {MAX_KERNEL_PAIRS:,}"
    return None


def _by_method(marker: Marker) -> tuple[dict[str, AUCResult], dict[str, str]]:
    """The result of each method that applies, and why each of the others does not."""
    results, obstacle = {}, _kernel_obstacle(marker.study)
    left_out = {"kernel": obstacle} if obstacle else {}
    for method in [name for name in METHODS if name not in (*left_out, "auto")]:
        try:
            result = marker.by_method(method)
        except NotApplicable as refusal:
            left_out[method] = f"it {refusal.reason}"
        else:
            results[result.method] = result
    return results, left_out


class Analysis:
    """A study's report. Each of its `show…` methods displays one section in a notebook.

    Parameters
    ----------
    study : Study, or dict of Study
        From `read_study`; or from `read_markers`, to set the markers side by side.
    method : str, optional
        As in `Study.auc`, so "auto" by default.
    null : float, optional
        The AUC to test against.
    ranker : str, optional
        What people were ranked or stratified by.
    figures : {"", "svg", "pdf"}, optional
        The format in which each figure is offered for download.
    **options
        The other options of `Study.auc`; `directions`, with one for each marker; and `cutoff`,
        `specificity`, `sensitivity`, `prevalence`, `partial` and `seed`, as in ``rsslib roc``.
        `by`, `adjust` and `bands` are as in ``rsslib auc``, and name the study's `covariates`.

    Attributes
    ----------
    result : AUCResult
        That of the first marker.
    """

    def __init__(
        self,
        study: Study | Mapping[str, Study],
        *,
        method: str | None = None,
        null: float = 0.5,
        ranker: str = "",
        figures: str = "",
        **options: Any,
    ) -> None:
        studies = [study] if isinstance(study, Study) else list(study.values())
        if len({s.sha256 for s in studies}) != 1 or len({s.marker for s in studies}) < len(studies):
            raise ValueError("a report's markers must be columns of one file, from read_markers")
        self._null = _checks.between(option("null"), null, 0, 1, ends=True)
        self._form = figures and _checks.choice(option("figures"), figures, FIGURE_FORMATS)
        if method == "kernel" and (obstacle := _kernel_obstacle(studies[0])):
            raise ValueError(f"a report cannot use the kernel method here: {obstacle}")
        questions = as_questions(**{n: options.pop(n) for n in QUESTIONS if n in options})
        self._markers = analyse(studies, questions, method=method, **options)
        self._pairs, self._ranker = (
            compare_pairs(self._markers),
            str(ranker or origin_of(studies[0]).ranker),
        )
        self._several, self._many = len(studies) > 1, len(studies) > HANDFUL
        # Worked out here, so that an impossible cut-off is refused before anything is shown.
        self._warnings = {marker.name: _warnings(marker) for marker in self._markers}
        self.result = self._markers[0].result

    def _each(self) -> Iterator[Marker]:
        for marker in self._markers:
            if self._several:
                blocks.heading(marker.name)
            yield marker

    def _label(self, marker: Marker) -> str:
        """What the figures call a marker."""
        if sentences.called(marker.name) == marker.name and fits_a_figure(marker.name):
            return marker.name
        return f"Marker {self._markers.index(marker) + 1}" if self._several else "Marker"

    def _key(self) -> str:
        unfit = (marker for marker in self._markers if not fits_a_figure(marker.name))
        return "".join(f" “{self._label(marker)}” is {marker.name}." for marker in unfit)

    def _suffix(self, marker: Marker) -> str:
        """What ends the names of its figures' files."""
        return f"-{self._markers.index(marker) + 1}" if self._several else ""

    def _show(self, description: str, **kinds: Callable[[Marker, str, Axes], None]) -> None:
        """One figure, with a panel of each kind for each marker. Many get only the files."""
        named = {
            name + self._suffix(marker): partial(draw, marker, self._label(marker))
            for marker in self._markers
            for name, draw in kinds.items()
        }
        if self._many:
            offer_panels(named, self._form)
        else:
            show_panels(named, description + self._key(), self._form)

    def _table(self, make: Callable[[Marker], pd.DataFrame]) -> None:
        blocks.table(tables.by_marker({marker.name: make(marker) for marker in self._markers}))

    def _warn(self, notices: Notices) -> None:
        for notice in merged(notices, subjects_of(self._markers, self._pairs)):
            blocks.notice(notice)

    def show_title(self, title: str = "") -> None:
        """The report's main heading.

        Parameters
        ----------
        title : str, optional
            By default it names the marker and the file.
        """
        names = [marker.name for marker in self._markers]
        blocks.title(title or title_for(names, self._markers[0].study.name))

    def show_result(self) -> None:
        """The answer in a sentence, every warning, a small table and a figure; then the rest."""
        markers, warnings = self._markers, self._warnings
        between = comparison_warnings(markers, self._pairs)
        blocks.paragraph(sentences.answer(markers, self._pairs))
        self._warn(tuple(notice for notice in attributed(warnings) + between if notice.is_doubt))
        self._show_aucs()
        for marker in () if self._many else markers:
            if extras := [found.sentence for found in marker.extras if found.sentence]:
                blocks.paragraph(f"{marker.name}:" if self._several else "", *extras)
        if not self._several:
            requested = map(sentences.cutoff, markers[0].requested)
            blocks.paragraph(*requested, sentences.best_cutoff(markers[0]))
        blocks.paragraph(sentences.design(markers[0], self._ranker))
        self._warn(tuple(notice for notice in unique(*warnings.values()) if not notice.is_doubt))
        blocks.record(self._row(marker, warnings[marker.name] + between) for marker in markers)

    def _show_aucs(self) -> None:
        markers = in_order_of_auc(self._markers) if self._many else self._markers
        labelled, table = {self._label(m): m for m in markers}, tables.aucs(markers, self._null)
        if self._many:
            results = {label: marker.result for label, marker in labelled.items()}
            drawn = {"intervals": partial(panels.forest, results, None)}
            caption, height = "Each AUC and its confidence interval.", panels.forest_height(results)
        elif self._several:
            drawn = {"markers": partial(panels.rocs, labelled)}
            caption, height = "Each marker's ROC curve.", panels.rocs_height(labelled)
        else:
            drawn = {"roc": partial(panels.roc, markers[0], "Marker")}
            caption, height = _ROC_CAPTION, HEIGHT
        show_panels(drawn, caption + self._key(), self._form, height, table)
        if self._many:
            curves = {"markers": partial(panels.rocs, labelled)}
            offer_panels(curves, self._form, panels.rocs_height(labelled))

    def _row(self, marker: Marker, notices: Notices) -> dict[str, Any]:
        row = standard.area(marker.result, self._null).columns
        doubts = [notice for notice in notices if notice.is_doubt]
        notes = [notice for notice in notices if not notice.is_doubt]
        row["dropped_rows"] = len(marker.study.dropped_rows)
        row |= {"warnings": " ".join(doubts + notes), "reading_notes": " ".join(notes)}
        row[DOUBTS_KEY] = doubts
        row |= {"marker": marker.name, "direction": marker.result.direction}
        for found in (standard.cutoffs(marker), *marker.extras):
            row |= found.columns
        for pair in self._pairs[: len(self._markers) - 1]:
            if pair.second == marker.name:
                low, high = pair.difference.confidence_interval
                row |= {"difference": pair.difference.estimate, "difference_low": low}
                row |= {"difference_high": high, "difference_pvalue": pair.adjusted_pvalue}
        return row

    def show_comparison(self) -> None:
        """Several markers' differences, under a heading. Nothing, for one marker."""
        if not self._several:
            return
        blocks.heading("The markers side by side", level=2)
        pairs, remark = self._pairs, ""
        if self._many:
            top, *rest = (marker.name for marker in in_order_of_auc(self._markers))
            pairs = [
                p for name in rest[:HANDFUL] for p in pairs if {p.first, p.second} == {top, name}
            ]
            remark = (
                "The table sets the highest AUC against the next five. The command “rsslib "
                "compare” gives every pair with --json, and a report on one marker has its details."
            )
        adjusted = (
            f"The last column is adjusted for {len(self._pairs):,} comparisons by Holm's method, "
            "and the findings follow it; the intervals are not adjusted."
        )
        blocks.paragraph(
            "The same people gave every marker, and the differences allow for that. Judge by the "
            "differences: two markers' own intervals can overlap although they differ.",
            adjusted if len(pairs) > 1 else "",
            remark,
        )
        blocks.table(tables.differences(pairs))
        if not self._many:
            results = {self._label(marker): marker.result for marker in self._markers}
            drawn = {"intervals": partial(panels.forest, results, None)}
            caption = f"Each marker's AUC and its confidence interval.{self._key()}"
            show_panels(drawn, caption, self._form, panels.forest_height(results))

    def show_covariates(self) -> None:
        """The subgroups and the adjusted AUC, each under a heading, if they were asked for."""
        if subgroups := self._markers[0].subgroups:
            blocks.heading(f"Subgroups by {subgroups.by}", level=2)
            at_cutoffs = _AT_ONE_CUTOFF if self._markers[0].requested else ""
            blocks.paragraph(HUNTING, _JUDGE_BY_DIFFERENCES, at_cutoffs)
            for marker in self._each():
                assert marker.subgroups
                suffix = None if self._many else self._suffix(marker)
                show_subgroups(marker, marker.subgroups, suffix, self._form)
        if adjusted := self._markers[0].adjusted:
            blocks.heading(f"Adjusted for {adjusted.covariate}", level=2)
            meanings = dict.fromkeys(meaning(m.adjusted) for m in self._markers if m.adjusted)
            blocks.paragraph(*meanings, "The weights are the proportions of the cases.")
            for marker in self._each():
                assert marker.adjusted
                show_adjusted(marker.adjusted)

    def show_cutoffs(self) -> None:
        """The best cut-off, those asked for, their counts, and both rates at every cut-off."""
        markers, said = self._markers, set[str]()
        level = percent(markers[0].result.confidence_level)
        if self._several:
            blocks.paragraph(_CHOSEN_ON_THE_DATA)
        if self._many:
            blocks.paragraph(f"Brackets hold {level} confidence intervals.")
            self._table(tables.cutoffs_in_brief)
            for marker in markers:  # such as a partial AUC, for which the findings have no room
                if extras := [found.sentence for found in marker.optional["roc"] if found.sentence]:
                    blocks.paragraph(f"{marker.name}:", *extras)
        for marker in () if self._many else self._each():
            best = marker.best
            requested = marker.requested if self._several else _cutoffs_to_show(marker)
            if self._several:  # the findings say this of a single marker
                blocks.paragraph(*(sentences.cutoff(each) for each in requested if not each.point))
            for table in tables.cutoffs(best, requested):
                blocks.table(table)
            notes = [*tables.cutoff_notes(marker, requested), _COUNTS, marker.why_weighted]
            blocks.paragraph(*(note for note in notes if note not in said))
            said.update(notes)
            blocks.table(tables.counts(marker.study, best, requested))
        self._warn(attributed({m.name: m.own_warnings(m.best.warnings) for m in markers}))
        caption = (
            f"Sensitivity and specificity at every cut-off, with {level} confidence intervals."
        )
        if self._several:  # the findings have no room for each curve's band
            self._show(f"{_ROC_CAPTION} {caption}", roc=panels.roc, cutoffs=panels.cutoffs)
        else:
            self._show(caption, cutoffs=panels.cutoffs)

    def show_data(self) -> None:
        """The flow of rows, each group's mean and median, and the values."""
        first = self._markers[0]
        study, level = first.study, first.result.confidence_level
        caption = f"The flow of participants, from {study.name} to the analysis."
        show_panels(
            {"flow": partial(panels.flow, study)}, caption, self._form, 2.8, tables.flow(study)
        )
        self._table(lambda marker: tables.averages(study, marker.averages.estimates, level))
        self._warn(attributed({marker.name: marker.averages.warnings for marker in self._markers}))
        if not self._many:
            self._table(tables.ranks)
        parts = f"group and {first.terms.one}" if first.is_ranked else "group"
        self._show(
            f"The measurements by {parts}, with a bar at each median.",
            samples=lambda marker, label, ax: panels.samples(marker, label, self._ranker, ax),
        )

    def show_ranking(self) -> None:
        """Whether values rise with rank, under a heading. Nothing, for a simple sample."""
        if not self._markers[0].is_ranked:
            return
        blocks.heading(self._markers[0].terms.check_heading, level=2)
        blocks.paragraph(sentences.gain(self._markers), self._markers[0].terms.check_introduction)
        if not self._many:
            self._table(tables.ranking_checks)

    def show_curves(self, roc: bool = True) -> None:
        """The curve of the test statistic, and the ROC curve with its band and cut-offs.

        Parameters
        ----------
        roc : bool, optional
            False leaves out the ROC curve, which the earlier sections have too.
        """
        caption = (
            "The test statistic at each hypothesised AUC. The confidence interval lies under the "
            "dashed line."
        )
        if roc:
            self._show(f"{_ROC_CAPTION} {caption}", roc=panels.roc, likelihood=panels.likelihood)
        else:
            self._show(caption, likelihood=panels.likelihood)

    def show_methods(self) -> None:
        """Which method was used and why, and every method that applies, side by side."""
        used = " or the ".join(dict.fromkeys(METHODS[m.result.method].name for m in self._markers))
        blocks.paragraph(*method_reasons(self._markers) or [f"The {used} method was asked for."])
        if self._many:
            return
        found = {marker.name: _by_method(marker) for marker in self._markers}
        self._table(lambda marker: tables.methods(found[marker.name][0], self._null))
        reasons = (pair for _, left_out in found.values() for pair in left_out.items())
        for method, reason in dict.fromkeys(reasons):
            blocks.paragraph(f"The {METHODS[method].name} method is left out: {reason}.")

    def show_manuscript(self) -> None:
        """A paragraph of methods and one of results, with marked gaps for the author."""
        notices = unique(*self._warnings.values(), comparison_warnings(self._markers, self._pairs))
        if other_than(notices, Kind.READING, Kind.ROUNDING, Kind.DROPPED_ROWS):
            blocks.paragraph("The paragraphs below leave out the warnings. Settle them first.")
        blocks.paragraph(methods_paragraph(self._markers, self._pairs, self._ranker))
        blocks.paragraph(results_paragraph(self._markers, self._pairs, self._null))


def _warnings(marker: Marker) -> Notices:
    """Those of the AUC, and of all else that was asked for."""
    of_cutoffs = (marker.own_warnings(cutoff.warnings) for cutoff in marker.requested)
    return unique(marker.result.warnings, *of_cutoffs, *(found.warnings for found in marker.extras))


def _cutoffs_to_show(marker: Marker) -> list[RequestedCutoff]:
    """Those asked for; or else the usual two, if the study is large enough for them."""
    if marker.requested:
        return marker.requested
    usual = (marker.cutoff_for(by, USUAL_RATE) for by in ("specificity", "sensitivity"))
    return [c for c in usual if c.point and not marker.own_warnings(c.warnings)]
