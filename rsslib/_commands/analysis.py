"""The commands that analyse one file: `auc`, `roc`, `compare` and `report`."""

import argparse
from pathlib import Path
from typing import Any

from .._files.asking import IncompleteReading
from .._files.writing import format_for
from .._findings.markers import Marker, analyse, read
from .._findings.questions import QUESTIONS, Questions, as_questions
from .._inference.area.methods import METHODS
from .._inference.options import (
    ALTERNATIVES,
    DIRECTIONS,
    FIGURE_FORMATS,
    OPTION_NAMES,
    REFERENCES,
    SCALES,
    TIE_SCORES,
)
from .._system.storage import refuse_to_overwrite, require_writable
from .._text.phrases import and_list
from .._text.spelling import option
from . import results
from .arguments import Command, add_interval_options, add_keep, add_output, take
from .reading import READING, add_reading


def _questions(given: dict[str, Any]) -> Questions:
    if "bands" in given and "adjust" not in given:
        raise ValueError("--bands needs --adjust, the column to cut")
    return as_questions(**{name: given[name] for name in QUESTIONS if name in given})


def _markers(file: Path, given: dict[str, Any]) -> list[Marker]:
    questions = _questions(given)
    studies = read(file, covariates=questions.covariates, **take(given, ("markers", *READING)))
    options = take(given, ("method", "directions", *OPTION_NAMES))
    return analyse(studies, questions, **options)


def _auc(file: Path, null: float = 0.5, alternative: str = "two-sided", **given: Any) -> int:
    (marker,) = _markers(file, given)
    results.show_auc(marker, null, alternative, "json" in given)
    return 0


def _roc(file: Path, table: Path | None = None, **given: Any) -> int:
    if table:
        format_for(table, "table")
        inputs = [Path(each).expanduser() for each in [file, *given.get("values", ())]]
        refuse_to_overwrite(inputs, [table])
        require_writable(table.parent)
    (marker,) = _markers(file, given | {"method": "small-sample"})
    results.show_roc(marker, table, "json" in given)
    if table and "json" not in given:
        print(f"Wrote {table}. Its intervals do not allow for choosing a cut-off from it.")
    return 0


def _compare(file: Path, alternative: str = "two-sided", **given: Any) -> int:
    if len(given["markers"]) < 2:
        raise ValueError(f"name two or more columns, as in {option('markers', ['A', 'B'])}")
    results.show_comparison(_markers(file, given), alternative, "json" in given)
    return 0


def _report(file: Path, output: Path, keep_notebook: bool, **given: Any) -> int:
    from .._batch.report import report

    asked = _questions(given)
    if "by" in given:
        given["by"] = asked.by
    try:
        warnings, written = report(file, output, keep_notebook, given)
    except ValueError:
        # A worker's refusal comes back as text. Met here again, it can complete the command.
        try:
            _markers(file, given)
        except IncompleteReading:
            raise
        except ValueError:
            pass
        raise
    # The page names no id, and the terminal must name those that have no result.
    notes = _markers(file, given)[0].study.notes if "values" in given else ()
    in_full: dict[str, str] = {note: note.in_full for note in notes}
    for text in warnings:
        print(in_full.get(text, text))
    print(f"Wrote {and_list(list(map(str, written)))}")
    return 0


def _add_file(parser: argparse.ArgumentParser, null: bool = True) -> Any:
    parser.add_argument("file", type=Path, metavar="FILE", help="a study, such as a CSV or xlsx")
    add_reading(parser)
    add = parser.add_argument_group("analysis").add_argument
    add_interval_options(add, null)
    return add


def _add_method(add: Any) -> None:
    add(
        "--method",
        choices=list(METHODS),
        help="default: auto, which is el where that is safe",
    )
    add("--ties", choices=list(TIE_SCORES), help="what a tie counts for (default: half)")
    add("--reference", choices=REFERENCES, help="EL's reference group (default: controls)")
    add("--scale", choices=SCALES, help="EL's scale (default: design)")


def _add_markers(add: Any, required: bool) -> None:
    add("--markers", nargs="+", required=required, metavar="NAME", help="the markers' columns")
    add("--directions", nargs="+", choices=DIRECTIONS, help="one for each marker")


def _add_questions(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("cut-offs; the first three may be repeated").add_argument
    add("--cutoff", action="append", metavar="X", help="one that was fixed beforehand")
    for name in ("specificity", "sensitivity"):
        add(f"--{name}", action="append", type=float, metavar="S", help=f"the one with this {name}")
    add("--prevalence", type=float, metavar="P", help="where the test is used, such as 0.1")
    add("--partial", type=float, metavar="S", help="the area over specificities from S to 1")
    add("--seed", type=int, metavar="N", help="for the best cut-off's resampling (default: 0)")


def _add_covariates(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("covariates").add_argument
    # It is collected, so that a second one is refused and does not replace the first.
    add(
        "--by", action="append", metavar="COLUMN", help="give each subgroup's AUC, and compare them"
    )
    add(
        "--adjust",
        nargs="+",
        action="extend",
        metavar="COLUMN",
        help="give the AUC among people who are alike in these",
    )
    add("--bands", type=int, metavar="N", help="cut a measurement into bands, to adjust by those")


def register(command: Command) -> None:
    auc = command("auc", _auc, "print a study's AUC, interval and test")
    roc = command("roc", _roc, "print the best cut-off, and how well it and others do")
    compare = command("compare", _compare, "compare the AUCs of markers of the same people")
    report = command("report", _report, "write a study's analysis as one HTML page")

    for parser in (auc, compare):
        add = _add_file(parser, null=parser is auc)
        _add_method(add)
        add("--alternative", choices=ALTERNATIVES, help="default: two-sided")
    _add_markers(add, required=True)
    _add_covariates(auc)
    _add_file(roc, null=False)
    _add_questions(roc)
    roc.add_argument(
        "--table", type=Path, metavar="FILE", help="write every cut-off to a CSV or xlsx"
    )
    for parser in (auc, roc, compare):
        parser.add_argument("--json", action="store_true", help="print JSON")

    add = _add_file(report)
    _add_method(add)
    _add_markers(add, required=False)
    _add_questions(report)
    _add_covariates(report)
    add_output(report, "OUT.html")
    report.add_argument("--title", help="the page's heading")
    report.add_argument("--ranker", metavar="NAME", help="what people were ranked by")
    report.add_argument(
        "--figures", choices=FIGURE_FORMATS, help="also save each figure beside the page"
    )
    add_keep(report)
