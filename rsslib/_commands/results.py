"""What `auc`, `roc` and `compare` give: text, JSON, or a file of every cut-off."""

import json
import math
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from .._files.writing import format_for
from .._findings import standard
from .._findings.comparisons import side_by_side
from .._findings.finding import Finding, without
from .._findings.markers import Marker
from .._inference.cutoffs.cutoff_table import cutoff_columns
from .._system.outputs import publish
from .._text.notices import Notices, unique


def _show(findings: Sequence[Finding], warnings: Notices, as_json: bool) -> None:
    if as_json:
        fields = {name: value for found in findings for name, value in found.fields.items()}
        print(json.dumps(_finite(fields | {"warnings": warnings}), indent=2))
        return
    for found in findings:
        for part in found.summaries:  # the warnings come once, at the end
            print(part if isinstance(part, str) else part._replace(notes=()).text)
    for notice in warnings:
        print(notice.in_full)


def _finite(value: Any) -> Any:
    """Neither JSON nor a spreadsheet has NaN or infinity."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def show_auc(marker: Marker, null: float, alternative: str, as_json: bool) -> None:
    findings = [standard.what_was_read(marker), standard.area(marker.result, null, alternative)]
    findings += marker.optional["auc"]
    _show(findings, unique(*(found.warnings for found in findings)), as_json)


def show_roc(marker: Marker, table: Path | None, as_json: bool) -> None:
    cutoffs, others = standard.cutoffs(marker), [*marker.optional["roc"], standard.averages(marker)]
    findings = [standard.what_was_read(marker), standard.curve(marker), *others, cutoffs]
    if table:
        with redirect_stdout(sys.stderr if as_json else sys.stdout):
            _write_cutoffs(marker, table)
    _show(findings, unique(cutoffs.warnings, *(found.warnings for found in others)), as_json)


def show_comparison(markers: Sequence[Marker], alternative: str, as_json: bool) -> None:
    read, compared = standard.what_was_read(markers[0]), side_by_side(markers, alternative, as_json)
    read = Finding(without(read.fields, "marker"), read.summaries)
    _show([read, compared], compared.warnings, as_json)


def _write_cutoffs(marker: Marker, target: Path) -> None:
    """A row for every distinct value as a cut-off, in rising order."""
    curve, is_higher = marker.curve, marker.curve.direction == "higher"
    cutoffs = [str(c) if c in (math.inf, -math.inf) else c for c in curve.cutoffs[1:].tolist()]
    positive_if = ["at or above" if is_higher else "at or below"] * len(cutoffs)
    columns = {"cutoff": cutoffs, "positive_if": positive_if}
    columns |= _finite(cutoff_columns(curve, marker.questions.prevalence))
    rows = list(zip(*columns.values(), strict=True))
    publish(target, format_for(target, "table")(list(columns), rows[::-1] if is_higher else rows))
