"""A batch's front page: the analyses in one forest plot, and a table of every job."""

import json
import os
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path
from typing import Any

from .._files.options import DEFAULTS
from .._findings.title import title_for
from .._inference.options import OPTION_NAMES
from .._system.output_keys import DOUBTS_KEY
from .._system.outputs import publish
from .._system.storage import file_hash
from .._text.display import percent
from .forest import Line, forest_plot, is_number
from .page import document
from .summary import UNFINISHED, Outcome


def _warnings(row: dict[str, Any]) -> str:
    given = row.get(DOUBTS_KEY, row.get("warnings")) or []  # a user's template has only the second
    return (" ".join(map(str, given)) if isinstance(given, list) else str(given)).strip()


def _notes(row: dict[str, Any]) -> str:
    return str(row.get("reading_notes") or "")


def _is_analysis(row: dict[str, Any]) -> bool:
    return row.keys() >= {"estimate", "low", "high"}


def _gives_aucs(outcome: Outcome) -> bool:
    return outcome.job.template.name == "analysis"


def _has_warning(row: dict[str, Any]) -> bool:
    numbers = [row["estimate"], row["low"], row["high"]] if _is_analysis(row) else []
    return bool(_warnings(row)) or not all(map(is_number, numbers))


def is_warned(outcome: Outcome) -> bool:
    return any(map(_has_warning, outcome.rows))


def _severity(outcome: Outcome) -> int:
    return 0 if outcome.error else 1 if is_warned(outcome) else 2


def _as_in_a_job_file(parameters: Iterable[tuple[str, Any]]) -> str:
    """As a job file spells them."""
    return ", ".join(
        f"{name}: {value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)}"
        for name, value in parameters
    )


def _marker(row: dict[str, Any]) -> str:
    """The value column's usual header says nothing."""
    name = "" if row.get("marker") is None else str(row["marker"])
    return "" if name.casefold() == DEFAULTS["value_column"] else name


def _line(outcome: Outcome, row: dict[str, Any], label: str = "") -> Line:
    return Line(
        ", ".join(filter(None, [label, _marker(row)])) or outcome.job.template.path.stem,
        outcome.job.name,
        row["estimate"],
        row["low"],
        row["high"],
        _has_warning(row),
    )


def _varied(settings: list[dict[str, Any]]) -> set[str]:
    return {name for name, first in settings[0].items() if any(s[name] != first for s in settings)}


def _labels(outcomes: list[Outcome], settings: list[dict[str, Any]]) -> Iterator[str]:
    """Each job's file, and what sets it apart from the other jobs on that file."""
    files = [Path(each.job.template.shown_file(each.job.parameters)).parts for each in outcomes]
    shared_folders = len(os.path.commonprefix([file[:-1] for file in files]))
    on_file: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for file, setting in zip(files, settings, strict=True):
        on_file.setdefault(file, []).append(setting)
    varied = {file: _varied(group) - {"file"} for file, group in on_file.items()}
    # How a file was read matters only among its own jobs; how an interval was made, among all.
    everywhere, unsaid = _varied(settings) - {"file"}, set()
    if _gives_aucs(outcomes[0]):
        everywhere, unsaid = everywhere & {"method", *OPTION_NAMES}, {"markers", "value_column"}
    for outcome, file in zip(outcomes, files, strict=True):
        names = (varied[file] | everywhere) - unsaid
        apart = _as_in_a_job_file(
            pair for pair in outcome.job.parameters.items() if pair[0] in names
        )
        yield ", ".join(filter(None, [os.path.join("", *file[shared_folders:]), apart]))


def _forest(outcomes: list[Outcome]) -> str:
    settings = [outcome.job.template.defaults | outcome.job.parameters for outcome in outcomes]
    lines = []
    for outcome, label in zip(outcomes, _labels(outcomes, settings), strict=True):
        lines += [_line(outcome, row, label) for row in filter(_is_analysis, outcome.rows)]
        if outcome.error:  # a gap in the plot would go unseen
            why = "Not finished" if outcome.error == UNFINISHED else "Failed"
            name = label or outcome.job.template.path.stem
            lines.append(Line(name, outcome.job.name, None, None, None, False, why))
    if not _gives_aucs(outcomes[0]):
        name = escape(outcomes[0].job.template.name)
        return f"<h2>Estimates from {name}</h2>" + forest_plot(lines, "Estimate (interval)")
    levels = " or ".join(map(percent, sorted({s["confidence_level"] for s in settings})))
    return "<h2>The analyses</h2>" + forest_plot(
        lines, f"AUC ({levels} confidence interval)", chance=0.5
    )


def _forests(outcomes: list[Outcome]) -> str:
    """One for each template, since a user's notebook may estimate anything."""
    groups: dict[Path, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.job.template.path, []).append(outcome)
    return "".join(
        _forest(group)
        for group in groups.values()
        if any(_is_analysis(row) for outcome in group for row in outcome.rows)
    )


def _warning_html(text: str) -> str:
    return f'<span class="warned"><b>Warning.</b> {escape(text)}</span>' if text else ""


def _result(outcome: Outcome) -> str:
    if outcome.error == UNFINISHED:
        return '<span class="failed"><b>Not finished.</b></span>'
    if outcome.error:
        return f'<span class="failed"><b>Failed.</b> {escape(outcome.public_error)}</span>'
    # A warning stands under its own marker, unless every row has it.
    texts = list(dict.fromkeys(map(_warnings, outcome.rows)))
    parts = []
    for row in filter(_is_analysis, outcome.rows):
        name = f"{_marker(row)}: " if _marker(row) else ""
        if _gives_aucs(outcome):
            name += "AUC "
        parts.append(escape(name + _line(outcome, row).text))
        if len(texts) > 1:
            parts.append(_warning_html(_warnings(row)))
    others = [row for row in outcome.rows if len(texts) == 1 or not _is_analysis(row)]
    parts += map(_warning_html, dict.fromkeys(map(_warnings, others)))
    parts += map(escape, dict.fromkeys(map(_notes, outcome.rows)))
    return "<br>".join(filter(None, parts)) or "Done"


def _title(outcome: Outcome) -> str:
    job = outcome.job
    if title := job.parameters.get("title"):
        return str(title)
    file = job.template.shown_file(job.parameters)
    if _gives_aucs(outcome) and outcome.rows:
        return title_for(
            [str(row.get("marker")) for row in outcome.rows], file or "the example study"
        )
    return f"{job.template.path.stem}: {file}" if file else job.template.path.stem


def _table_row(outcome: Outcome) -> str:
    job, label = outcome.job, escape(_title(outcome))
    link = label if outcome.error else f'<a href="{job.name}.html">{label}</a>'
    given = escape(
        _as_in_a_job_file(sorted(job.parameters.items(), key=lambda pair: pair[0] != "file"))
    )
    return f'<tr id="{job.name}"><td>{link}</td><td>{given}</td><td>{_result(outcome)}</td></tr>'


def write_index(target: Path, job_file: Path, outcomes: list[Outcome], has_summary: bool) -> None:
    title, severities = f"Reports from {job_file.name}", list(map(_severity, outcomes))
    unfinished = sum(outcome.error == UNFINISHED for outcome in outcomes)
    counts = f"{len(outcomes) - severities.count(0)} done"
    if 1 in severities:
        counts += f" ({severities.count(1)} with warnings)"
    counts += f" and {severities.count(0) - unfinished} failed."
    if unfinished:
        counts += f" {unfinished} not finished: the batch is still running, or was stopped."
    summary = (
        'The numbers are in <a href="summary.csv">summary.csv</a>.'
        if has_summary
        else '<b class="failed">summary.csv could not be replaced, and is out of date.</b>'
    )
    body = (
        f'<h1>{escape(title)}</h1><p><a href="#jobs">{counts}</a> {summary}</p>{_forests(outcomes)}'
        '<h2 id="jobs">Every job</h2><table class="jobs"><thead><tr>'
        "<th>Report</th><th>Parameters</th><th>Result</th></tr></thead>"
        f"{''.join(map(_table_row, sorted(outcomes, key=_severity)))}</table>"
    )
    publish(target, document(title, body, {"Job file's SHA-256": str(file_hash(job_file))}))
