"""`rsslib homework`: a notebook and a key for each student."""

import os
import secrets
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from nbformat import NotebookNode

from ... import _checks
from ..._batch.execution import execute_many, load_libraries
from ..._batch.workers import Failure, run_isolated
from ..._simulation.parallel import worker_count
from ..._system.storage import DRAFT, file_hash, require_writable, write
from . import handout
from .answer_key import PLACE, AnswerKey, Student
from .drawing import Drawn, digest, draw_for_class
from .masters import Master, choose
from .roster import file_names, read_roster
from .submission import read_answers


def set_homework(
    roster: Path,
    output: Path,
    lessons: Sequence[int] = (),
    problems: Sequence[str] = (),
    seed: int | None = None,
    jobs: int | None = -1,
    **reading: Any,
) -> tuple[AnswerKey, list[str]]:
    """Write the folder. Return its key, and notes for the teacher."""
    seed = secrets.randbelow(10**9) if seed is None else _checks.whole_number("the seed", seed, 0)
    ids, aliases, reading_notes = read_roster(roster, **reading)
    masters, workers = choose(lessons, problems), worker_count(jobs)
    _claim(output)
    drawn = _draw(masters, ids, seed, workers)
    students = deal(drawn, ids)
    key = AnswerKey(seed, file_hash(roster), [each.problem for each in drawn], students, aliases)

    pairs = list(zip(masters, key.problems, strict=True))
    worked = execute_many([(handout.key(s, pairs, seed), {}) for s in students], output, jobs)
    files = {PLACE: key.as_json()}
    for student, notebook in zip(students, worked, strict=True):
        both = {
            "key": _checked(notebook, student, key),
            "students": handout.handout(student, pairs),
        }
        for folder, each in both.items():
            files[Path(folder, f"{student.file}.ipynb")] = nbformat.writes(each) + "\n"
    _write_all(output, files)

    notes = [f"The file for {s.id!r} is {s.file}.ipynb." for s in students if s.file != s.id]
    notes += [
        f"Warning: in problem {each.problem.label}, {each.shared} of {len(ids)} students could "
        "pass with a classmate's answer. Make its numbers vary more, or ask for more decimals."
        for each in drawn
        if each.shared
    ]
    return key, [*reading_notes, *notes]


def deal(drawn: list[Drawn], ids: list[str]) -> list[Student]:
    """Give each student their version of every problem."""
    students = []
    for position, (name, file) in enumerate(zip(ids, file_names(ids), strict=True)):
        variants = {each.problem.label: each.variants[position] for each in drawn}
        ticket = handout.ticket(digest(name, {label: v.numbers for label, v in variants.items()}))
        students.append(Student(name, file, ticket, variants))
    return students


def _claim(output: Path) -> None:
    is_empty = output.is_dir() and set(output.iterdir()) <= set(output.glob(f".*{DRAFT}"))
    if os.path.lexists(output) and not is_empty:
        raise ValueError(
            f"{output} already exists, and may hold the key to homework that was handed out; "
            "choose another folder"
        )
    require_writable(output)


def _write_all(output: Path, files: dict[Path, str]) -> None:
    """They get their names only once all are written, so a failure leaves the folder empty."""
    with TemporaryDirectory(DRAFT, ".", output) as draft:
        Path(draft, "key").mkdir(0o700)
        for place, text in files.items():
            write(draft / place, text, mode=0o600 if place.parent.name == "key" else None)
        for folder in ("key", "students"):  # the first fails if another run has come in between
            Path(draft, folder).rename(output / folder)


def _draw(masters: list[Master], ids: list[str], seed: int, workers: int) -> list[Drawn]:
    tasks = [partial(_draw_unseen, master, ids, seed) for master in masters]
    drawn: dict[int, Drawn] = {}
    with closing(run_isolated(tasks, workers, load_libraries)) as finished:
        for position, result in finished:
            if isinstance(result, Failure):
                raise ValueError(f"problem {masters[position].label}: {result.cause}")
            drawn[position] = result
    # With one name for two things, a student who went back a problem would use the wrong numbers.
    owners: dict[str, str] = {}
    for position, master in enumerate(masters):
        for name in drawn[position].names:
            if owners.setdefault(name, master.label) != master.label:
                raise ValueError(
                    f"problems {owners[name]} and {master.label} both give a variable called "
                    f"{name}; rename it in one"
                )
    return [drawn[position] for position in range(len(masters))]


def _draw_unseen(master: Master, ids: list[str], seed: int) -> Drawn:
    import matplotlib

    matplotlib.use("agg")  # a solution's figure must not open a window
    os.chdir(master.folder)  # as in JupyterLab, where the master may read a file beside it
    return draw_for_class(master, ids, seed)


def _checked(notebook: NotebookNode | Failure, student: Student, key: AnswerKey) -> NotebookNode:
    """A key that has run, once it is seen to earn full marks."""
    if isinstance(notebook, Failure):
        raise ValueError(f"the key for {student.id!r} did not run: {notebook.cause}")
    answers = read_answers(notebook.cells, list(student.variants))
    for problem in key.problems:
        given = answers[problem.label].value
        if given is None or not problem.accepts(given, student.variants[problem.label].answer):
            raise ValueError(
                f"problem {problem.label} gave another answer when it was solved again; "
                "its Solution must depend on the given numbers alone"
            )
    for part in (notebook, *notebook.cells):  # times and dates would differ from run to run
        for name in ("papermill", "execution"):
            part.metadata.pop(name, None)
    return notebook
