"""The files that were handed in: whose each is, and what it answers."""

import json
import os
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .answer_key import AnswerKey, Student
from .handout import TICKET
from .submission import Answer, read_answers

MAX_BYTES = 25 * 10**6
MAX_CELLS = 5000
# A shorter id could be any number in a file's name, as in "homework 2 (1)".
SHORTEST_ID_IN_A_NAME = 3
_CLUTTER = {".ipynb_checkpoints", "__MACOSX", "__pycache__", ".git", ".DS_Store", "Thumbs.db"}


@dataclass
class Submission:
    name: str  # its path in the folder
    named: Student | None  # by its file name, or its folder's
    owner: Student | None = None
    saved: float = 0
    answers: dict[str, Answer] = field(default_factory=dict)
    fault: str | None = None  # why it cannot be marked
    notes: list[str] = field(default_factory=list)  # for the teacher


def read_submissions(source: Path, key: AnswerKey, ignored: Collection[Path]) -> list[Submission]:
    """Every file under `source`. `ignored` holds resolved paths, which are passed over."""
    if not source.exists():
        raise ValueError(f"there is no {source}; give the folder of notebooks that were handed in")
    root = source.resolve()
    by_ticket = {student.ticket: student for student in key.students}
    submissions = []
    for path in _files(root, ignored):
        relative = path.relative_to(root if root.is_dir() else root.parent)
        named = _named(relative, key.students)
        submission = Submission(relative.as_posix(), named, owner=named)
        try:
            _read(path, submission, by_ticket, [problem.label for problem in key.problems])
        except (ValueError, OSError) as error:
            submission.fault = str(error)
        submissions.append(submission)
    return submissions


def _named(path: Path, students: list[Student]) -> Student | None:
    """Course websites put their own words around a file's name, or give it a folder."""
    for name in (path.stem, *reversed(path.parent.parts)):
        found = [student for student in students if student.file == name] or [
            student
            for student in students
            if len(student.id) >= SHORTEST_ID_IN_A_NAME
            and student.id in name
            and re.search(rf"(?<![^\W_]){re.escape(student.id)}(?![^\W_])", name)
        ]
        if len(found) == 1:
            return found[0]
    return None


def _files(path: Path, ignored: Collection[Path]) -> Iterator[Path]:
    if path.is_symlink() or not path.is_dir() or not os.access(path, os.R_OK | os.X_OK):
        yield path
        return
    for entry in sorted(path.iterdir()):
        if not (entry.name in _CLUTTER or entry.name.startswith("._") or entry in ignored):
            yield from _files(entry, ignored)


def _read(path: Path, found: Submission, by_ticket: dict[str, Student], labels: list[str]) -> None:
    if path.is_symlink() or not path.is_file():  # a link could point at the key
        raise ValueError("it is a link, or cannot be opened as a plain file")
    with open(path, "rb") as file:
        found.saved, content = path.stat().st_mtime, file.read(MAX_BYTES + 1)
    if content.startswith(b"PK\x03\x04"):
        raise ValueError("it is not a notebook; if it is a zip of notebooks, unpack it")
    text = content.decode(json.detect_encoding(content), errors="replace")
    tickets = [ticket for ticket, _ in Counter(TICKET.findall(text)).most_common()]
    owners = [by_ticket[ticket] for ticket in tickets if ticket in by_ticket]
    if owners and found.named not in owners:
        found.owner = owners[0]
    if len(content) > MAX_BYTES:
        raise ValueError(f"it is over {MAX_BYTES // 10**6} MB; clear its long outputs and save it")
    try:
        notebook = json.loads(text)
        cells = notebook["cells"]
    except (ValueError, RecursionError, KeyError, TypeError):
        cells = None
    if not isinstance(cells, list):
        raise ValueError("it is damaged, or is not a notebook (.ipynb)")
    if len(cells) > MAX_CELLS:
        raise ValueError(f"it has more than {MAX_CELLS} cells")
    if tickets and not owners:
        raise ValueError("it belongs to another homework, or to a student who is not on the roster")
    if found.owner is None:
        raise ValueError("nothing in it says whose it is; rename it ID.ipynb to have it marked")
    found.answers = read_answers(cells, labels)

    if not owners:
        found.notes.append("has lost its ticket, and was matched by its name alone")
    if found.named not in (None, found.owner):
        found.notes.append(f"is named for {found.named and found.named.id!r}")
    found.notes += [f"holds cells of {other.id!r}" for other in owners if other != found.owner]
    match notebook:
        case {"metadata": {"rsslib": {"key": True}}}:
            found.notes.append("is a copy of the teacher's key")
