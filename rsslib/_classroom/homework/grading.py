"""`rsslib grade`: the class's marks, each student's feedback, and a summary for the teacher."""

import glob
import os
from collections import Counter
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from ..._files.writing import as_csv_cell, format_for
from ..._system.outputs import publish
from ..._system.storage import as_bytes, file_hash, refuse_to_overwrite, require_writable, write
from ..._text.phrases import counted
from .answer_key import AnswerKey, Problem
from .feedback import feedback_page
from .gradebook import Gradebook
from .inbox import Submission, read_submissions
from .marking import Result, mark_student
from .senders import plain

MOST_FAULTS_SHOWN = 10


def grade(
    homework: Path, submissions: Path, output: Path, gradebook: Path | None = None, **reading: Any
) -> list[str]:
    """Write the marks, the feedback and any gradebook. Return the lines of the summary."""
    if output.is_dir():
        raise ValueError(f"{output} is a folder; give the name of a file, such as marks.csv")
    if gradebook and output.suffix.lower() in (".xlsx", ".ods"):
        raise ValueError(
            f"the filled gradebook is text, as its export is, so it cannot be {output}"
        )
    marks = output.with_name(f"{output.stem}-marks.csv") if gradebook else output
    pages = output.with_name(f"{output.stem}-feedback")
    as_table, key = format_for(marks, "name of the marks"), AnswerKey.load(homework)
    inputs = [submissions, *([gradebook] if gradebook else [])]
    refuse_to_overwrite(inputs, [output, marks])
    for path in (output, marks):
        if key.roster_sha256 and file_hash(path) == key.roster_sha256:
            raise ValueError(f"{path} is the roster; choose another name for the marks")
    ids = [student.id for student in key.students]
    book = Gradebook(gradebook, ids, **reading) if gradebook else None

    # If the submissions' folder holds the homework's too, the keys must not be marked.
    ours = (homework / "key", homework / "students", pages, output, marks, *inputs[1:])
    ours += tuple(output.parent.glob(f"{glob.escape(output.stem)}*-kept-*"))
    aliases = [list(map(plain, ids)), *(book.aliases if book else ()), *key.aliases]
    found = read_submissions(submissions, key, aliases, {path.resolve() for path in ours})
    results = [mark_student(student, found, key) for student in key.students]
    if not any(result.marked for result in results):
        raise _nothing_to_mark(submissions, found)

    labels = [problem.label for problem in key.problems]
    rows = [
        [r.student.id, *(int(r.marks[label].is_right) for label in labels), r.total, len(labels)]
        for r in results
    ]
    require_writable(pages)
    publish(marks, as_table(["id", *labels, "total", "out_of"], rows), always_keep=True)
    _write_pages(pages, {f"{r.student.file}.html": feedback_page(r, key.problems) for r in results})
    lines = _summary(results, found, key.problems)
    if book:
        totals = {result.student.id: result.total for result in results if result.marked}
        doubtful = [r.student.id for r in results if r.marked and r.marked.is_named_for_another]
        content, notes = book.filled(totals, len(labels), doubtful)
        publish(output, content, always_keep=True)
        where = f"The marks by problem are in {marks}, and a page for each student is in {pages}"
        return [*lines, "", *notes, "", f"Wrote {output}, to upload. {where}"]
    lines += ["", f"Wrote {output}, and a page for each student in {pages}"]
    guarded = [name for name in ids if as_csv_cell(name) != name]
    if guarded and output.suffix.lower() == ".csv":
        lines.append(
            f"Ids such as {guarded[0]} have an apostrophe in front, or a spreadsheet would change "
            "them. An .xlsx file holds them as they are."
        )
    return lines


def _write_pages(folder: Path, pages: dict[str, str]) -> None:
    """Pages that would change are kept in another folder, so that none is sent by mistake."""
    old = {name: (folder / name).read_bytes() for name in pages if (folder / name).is_file()}
    if changed := [name for name in old if old[name] != as_bytes(pages[name])]:
        names = (folder.with_name(f"{folder.name}-kept-{number}") for number in count(1))
        kept = next(name for name in names if not os.path.lexists(name))
        kept.mkdir(folder.stat().st_mode)
        for name in changed:
            write(kept / name, old[name], is_new=True, mode=(folder / name).stat().st_mode)
        print(f"The earlier feedback of {counted(len(changed), 'student')} is kept in {kept}.")
    for name, page in pages.items():
        write(folder / name, page)


def _nothing_to_mark(submissions: Path, found: list[Submission]) -> ValueError:
    lines = [
        f"nothing in {submissions} could be marked, so nothing was written. "
        f"It holds {counted(len(found), 'file')} from students."
    ]
    lines += [f"  {each.name!r}: {each.fault}" for each in found[:MOST_FAULTS_SHOWN]]
    return ValueError("\n".join(lines))


def _summary(results: list[Result], found: list[Submission], problems: list[Problem]) -> list[str]:
    marked = [result for result in results if result.marked]
    mean = sum(result.total for result in marked) / len(marked)
    lines = [
        f"Marked {len(marked)} of {len(results)} students. "
        f"Their mean is {mean:.1f} of {len(problems)}.",
        *("", "Problems, hardest first:", *_difficulties(problems, marked)),
    ]
    if renamed := _renamed(results):
        lines += ["", "Marked under another name:", *renamed]
    notes = [f"  {r.student.id}: {note}" for r in results for note in r.notes]
    notes += [f"  {each.name!r} was not marked: {each.fault}" for each in found if not each.owner]
    unknown = [f.name for f in found if f.origin.sender and not (f.is_confirmed or f.fault)]
    if unknown:
        notes.append(
            f"  The class list does not tell who handed in {counted(len(unknown), 'file')}, such "
            f"as {unknown[0]!r}, so the ticket in the notebook decided"
        )
    return [*lines, "", "To look at:", *notes] if notes else lines


def _renamed(results: list[Result]) -> list[str]:
    return [
        f"  {result.student.id}: {file.name!r}"
        for result in results
        if (file := result.marked)
        and not file.is_confirmed
        and PurePosixPath(file.origin.upload).name != f"{result.student.file}.ipynb"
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
