"""Playing the students of a class."""

import json
import re
import zipfile
from pathlib import Path

import nbformat

from rsslib._classroom.homework import handout
from rsslib._classroom.homework.answer_key import AnswerKey
from rsslib._classroom.homework.drawing import draw_for_class
from rsslib._classroom.homework.masters import choose
from rsslib._classroom.homework.recorder import fingerprint
from rsslib._classroom.homework.setting import deal


def lay_out(folder, ids, seed, aliases=()):
    """What `rsslib homework` writes for lesson 2, but for the keys, which take a while to run."""
    masters = choose([2], [])
    drawn = [draw_for_class(master, ids, seed) for master in masters]
    key = AnswerKey(seed, None, [each.problem for each in drawn], deal(drawn, ids), list(aliases))
    (folder / "key").mkdir(parents=True, exist_ok=True)
    (folder / "key/answers.json").write_text(key.as_json(), "utf-8")
    for student in key.students:
        notebook = handout.handout(student, list(zip(masters, key.problems, strict=True)))
        save(json.loads(nbformat.writes(notebook)), folder / "students" / f"{student.file}.ipynb")
    return folder


def right_answers(homework, student):
    record = json.loads(Path(homework, "key", "answers.json").read_text())
    variants = next(each for each in record["students"] if each["id"] == student)["variants"]
    return {label: variant["answer"] for label, variant in variants.items()}


def answer_cell(notebook, label):
    return next(c for c in notebook["cells"] if f'hand_in("{label}"' in "".join(c["source"]))


def write_in(cell, code):
    cell["source"] = re.sub(r"= .*?  #", lambda _: f"= {code}  #", "".join(cell["source"]), count=1)


def record(cell, label, value, count=1):
    """Leave what running the cell would. A test with a real kernel holds this to the truth."""
    text = f"Recorded for {label}: {value:.15g} (cell {fingerprint(''.join(cell['source']))})\n"
    cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": text}]
    cell["execution_count"] = count


def worked(homework, student, answers=None, run=True):
    """A student's notebook with the answers typed in: the right ones, unless others are given."""
    notebook = json.loads(Path(homework, "students", f"{student}.ipynb").read_bytes())
    for label, value in (right_answers(homework, student) if answers is None else answers).items():
        write_in(cell := answer_cell(notebook, label), repr(value))
        if run:
            record(cell, label, value)
    return notebook


def save(notebook, path):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(json.dumps(notebook, indent=1))


def pack(path, files):
    """A zip of (name, notebook or text) pairs, each entry a minute later than the one before."""
    with zipfile.ZipFile(path, "w") as archive:
        for number, (name, content) in enumerate(files):
            entry = zipfile.ZipInfo(name, (2026, 12, 19, number // 60 % 24, number % 60, 0))
            text = content if isinstance(content, str) else json.dumps(content, indent=1)
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
