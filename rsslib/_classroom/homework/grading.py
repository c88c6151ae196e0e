"""`rsslib grade`: the class's marks, each student's feedback, and a summary for the teacher."""

from collections import Counter
from pathlib import Path

from ..._files.writing import as_csv_cell, write_csv, write_xlsx
from ..._storage import file_hash, write_text
from .answer_key import AnswerKey, Problem
from .feedback import feedback_page
from .inbox import read_submissions
from .marking import Result, mark_student

_WRITERS = {".csv": write_csv, ".xlsx": write_xlsx}


def grade(homework: Path, submissions: Path, output: Path) -> list[str]:
    """Write the marks and the feedback. Return the lines of the summary."""
    if output.suffix.lower() not in _WRITERS or output.is_dir():
        raise ValueError(f"the marks must be a file whose name ends in .csv or .xlsx; got {output}")
    key = AnswerKey.load(homework)
    if key.roster_sha256 and file_hash(output) == key.roster_sha256:
        raise ValueError(f"{output} is the roster; choose another name for the marks")
    pages = output.with_name(f"{output.stem}-feedback")
    # If the submissions' folder holds the homework's too, the keys must not be marked.
    ours = {path.resolve() for path in (homework / "key", homework / "students", pages, output)}
    found = read_submissions(submissions, key, ours)
    results = [mark_student(student, found, key) for student in key.students]

    labels = [problem.label for problem in key.problems]
    rows = [
        [r.student.id, *(int(r.marks[label].is_right) for label in labels), r.total, len(labels)]
        for r in results
    ]
    _WRITERS[output.suffix.lower()](output, ["id", *labels, "total", "out_of"], rows)
    for result in results:
        write_text(pages / f"{result.student.file}.html", feedback_page(result, key.problems))

    marked = [result for result in results if result.marked]
    lines = [f"Marked {len(marked)} of {len(results)} students."]
    if marked:
        mean = sum(result.total for result in marked) / len(marked)
        lines[0] += f" Their mean is {mean:.1f} of {len(labels)}."
        lines += ["", "Problems, hardest first:", *_difficulties(key.problems, marked)]
    if renamed := _renamed(results):
        lines += ["", "Marked under another name:", *renamed]
    notes = [f"  {r.student.id}: {note}" for r in results for note in r.notes]
    notes += [f"  {each.name!r} was not marked: {each.fault}" for each in found if not each.owner]
    if notes:
        lines += ["", "To look at:", *notes]
    lines += ["", f"Wrote {output}, and a page for each student in {pages}"]
    guarded = [s.id for s in key.students if as_csv_cell(s.id) != s.id]
    if guarded and output.suffix.lower() == ".csv":
        lines.append(
            f"Ids such as {guarded[0]} have an apostrophe in front, or a spreadsheet would change "
            "them. An .xlsx file holds them as they are."
        )
    return lines


def _renamed(results: list[Result]) -> list[str]:
    return [
        f"  {result.student.id}: {result.marked.name!r}"
        for result in results
        if result.marked and Path(result.marked.name).name != f"{result.student.file}.ipynb"
    ]


def _difficulties(problems: list[Problem], results: list[Result]) -> list[str]:
    width = max(len(problem.label) for problem in problems)
    lines = []
    for problem in sorted(problems, key=lambda p: sum(r.marks[p.label].is_right for r in results)):
        marks = [result.marks[problem.label] for result in results]
        right = sum(mark.is_right for mark in marks)
        blank = sum(mark.answer.value is None for mark in marks)
        lines.append(
            f"  {problem.label:{width}} {right / len(marks):5.0%} right, "
            f"{len(marks) - right - blank:2} wrong, {blank:2} unanswered   {problem.title}"
        )
        mistakes = Counter(mark.mistake for mark in marks if mark.mistake)
        lines += [f"  {'':{width}}  {n:2} told: {text}" for text, n in mistakes.most_common(2)]
    return lines
