"""The file of `rsslib roc --table`: a row for every distinct value as a cut-off."""

import math
from pathlib import Path

from .._files.writing import writer_for
from .._findings.markers import Marker
from .._inference.cutoff_table import cutoff_table
from .._inference.point import accuracy_measures


def write_cutoffs(marker: Marker, target: Path) -> None:
    curve, study = marker.curve, marker.study
    table = cutoff_table(curve._curve, curve._z)
    cutoffs = [str(c) if c in (math.inf, -math.inf) else c for c in curve.cutoffs[1:].tolist()]
    columns = {
        "cutoff": cutoffs,
        "positive_if": [f"at or {'above' if curve.direction == 'higher' else 'below'}"]
        * len(cutoffs),
        "true_positives": table.true_positives.tolist(),
        "false_negatives": (len(study.cases) - table.true_positives).tolist(),
        "false_positives": (len(study.controls) - table.true_negatives).tolist(),
        "true_negatives": table.true_negatives.tolist(),
    }
    measures = accuracy_measures(table.sensitivity, table.specificity, marker.questions.prevalence)
    for name, found in measures.items():
        for suffix, numbers in (("", found.estimate), ("_low", found.low), ("_high", found.high)):
            # A spreadsheet has no infinity, which a likelihood ratio can be.
            columns[name + suffix] = [x if math.isfinite(x) else None for x in numbers.tolist()]
    rows = list(zip(*columns.values(), strict=True))
    writer_for(target, "table")(
        target, list(columns), rows[::-1] if curve.direction == "higher" else rows
    )
