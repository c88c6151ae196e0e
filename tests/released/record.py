"""Record a release, for the tests beside this file to hold later versions to.

    python -m tests.released.record CHECKOUT

CHECKOUT is a checkout of the released commit, and is only read. The record is a new folder here,
named after the version. Commit it, and never edit it. Only the newest release's interface is a
promise, so delete the previous one's `interface.json`.
"""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import numpy as np
import openpyxl
from nbclient import NotebookClient

from . import interface

JOBS = """\
version: 1
jobs:
  - template: own.ipynb
    files: [sheet.csv]
  - template: analysis
    files: [sheet.x*]
    parameters: {title: 1.10, direction: lower, confidence_level: 0.9}
    grid:
      method: [el, wald]
  - template: simulation
    parameters:
      auc: 0.7
      replicates: 200
      designs: [[20], {controls: [10, 10], cases: [14, 6]}]
"""
OWN_TEMPLATE = """\
import warnings

import rsslib as rss
from rsslib import reports

warnings.simplefilter("ignore")  # a warning would put the kernel's temporary path on the page
study = rss.read_study(file)
reports.record([{"estimate": rss.auc(controls=study.controls, cases=study.cases).estimate}])"""

# Commands whose JSON is kept.
ANSWERS = [
    *(f"auc sheet.csv --method {method}" for method in ("wald", "small-sample")),
    "auc markers.csv --value-column first --method kernel",
    "auc sheet.csv --scale published --reference cases --ties zero"
    " --null 0.6 --alternative greater",
    "roc markers.csv --value-column first --cutoff 9.5 --specificity 0.8 --prevalence 0.1",
    "compare markers.csv --markers first second --directions higher lower",
    *(f"auc {scheme}.{kind}" for scheme in ("stratified", "judgement") for kind in ("csv", "xlsx")),
    "auc stratified.csv --method el",
    "roc stratified.csv --cutoff 9.5 --specificity 0.8",
    *(f"auc waves.{kind} --by site --adjust site" for kind in ("csv", "xlsx")),
]
# Canvas's export, with a student who has no homework.
GRADEBOOK = """\
Student,ID,SIS User ID,Section,Homework 1 (88123),Current Score
    Points Possible,,,,10.00,(read only)
"One, Student",51230,007,A,,
"Two, Student",51231,s2,A,,
"Three, Student",51232,s3,B,3.00,30.00
"Four, Student",51233,s4,B,EX,
"""


def write_json(path, content):
    """An entry to a line."""
    lines = (f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in content.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def fill_in(folder, name, values):
    """Put each id's value into both copies of a field sheet, and leave all else as it was written.

    Where a judge is to rank the set, the judge makes no mistake.
    """
    with open(folder / f"{name}.csv", encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    book = openpyxl.load_workbook(folder / f"{name}.xlsx")
    for row, cells in zip(rows, book.active.iter_rows(min_row=2), strict=True):
        named = dict(zip(header, cells, strict=True))
        if not named["id"].value:
            members = sorted(re.findall(r"\d+", named["set_members"].value), key=values.get)
            row[header.index("id")] = named["id"].value = members[named["rank"].value - 1]
        row[header.index("value")] = named["value"].value = values[named["id"].value]
    book.save(folder / f"{name}.xlsx")
    with open(folder / f"{name}.csv", "w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def hand_in(folder):
    """Each student works their copy in a kernel. The nth gets the first n problems right."""
    (folder / "submissions").mkdir()
    key = json.loads((folder / "homework/key/answers.json").read_bytes())
    for number, student in enumerate(key["students"]):
        notebook = nbformat.read(folder / f"homework/students/{student['file']}.ipynb", 4)
        for place, (label, variant) in enumerate(student["variants"].items()):
            answer = variant["answer"] * (1 if place < number else 0.5)
            for cell in notebook.cells:  # as code, so that only the saved output can tell
                cell.source = cell.source.replace(f"{label} = None", f"{label} = np.sum({answer})")
        NotebookClient(notebook, record_timing=False).execute()
        nbformat.write(notebook, folder / f"submissions/work {number}.ipynb")


def store(folder):
    """Have the commands write one file of each kind. Return the commands, with some results."""
    rng, used = np.random.default_rng(0), {}

    def run(key, command):
        used[key] = command
        start = [sys.executable, "-m", "rsslib", *command.split()]
        return subprocess.run(start, cwd=folder, check=True, stdout=subprocess.PIPE).stdout

    ids, ill = [f"{number:03}" for number in range(180)], np.arange(180) % 2
    marker = (rng.normal(10 - ill, 1)).round(1)
    ranker = (marker + rng.normal(0, 0.5, 180)).round(2)
    rows = zip(ids, np.where(ill, "case", "control"), ranker, "NNSS" * 45, strict=True)
    listed = "id,group,ranker,site\n" + "".join("{},{},{},{}\n".format(*row) for row in rows)
    (folder / "candidates.csv").write_text(listed)
    (folder / "jobs.yaml").write_text(JOBS)
    cells = [nbformat.v4.new_code_cell(code) for code in ('file = ""', OWN_TEMPLATE)]
    cells[0].metadata.tags = ["parameters"]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "own.ipynb")

    aim = "--auc 0.75 --rho 0.9 --direction lower --measurements 40 --set-size 3"
    run("plan", f"plan --scenario normal {aim} -o plan.json")
    sheets = {
        "sheet": "--plan plan.json --ranker-trend rises",
        "stratified": "--scheme stratified --controls 8,6,6 --cases 5,7,9 --direction lower",
        "judgement": "--scheme judgement --set-size 3 --cycles 7 --direction lower",
        "first": "--set-size 2 --cycles 8 --ranker-trend rises --direction lower --keep site",
        "waves": "--top-up first.csv --controls 9,5 --cases 4,10",
    }
    for name, choices in sheets.items():
        key = "select" if name == "sheet" else f"select {name}"
        for kind in ("xlsx", "csv"):
            run(key, f"select candidates.csv {choices} --seed 1 -o {name}.{kind}")
        fill_in(folder, name, dict(zip(ids, marker.tolist(), strict=True)))
    result = json.loads(run("auc", "auc sheet.csv --direction lower --json"))
    run("reproduce", "reproduce --study reference --replicates 100 --jobs 1 -o paper")
    run("batch", "batch jobs.yaml --jobs 1 -o reports")
    for page in (folder / "reports").glob("*.html"):
        if not page.name.startswith("own"):  # large, and made anew when a template changes
            page.unlink()

    ranks = np.arange(180) // 2 % 3 + 1
    first = rng.normal(9 + ranks / 2 + ill, 1)
    rows = zip(ill, ranks, first, rng.normal(-first, 1), strict=True)
    lines = "".join("{},{},{:.6f},{:.6f}\n".format(*row) for row in rows)
    (folder / "markers.csv").write_text(f"group,rank,first,second\n{lines}")
    answers = {line: json.loads(run(line, f"{line} --json")) for line in ANSWERS}

    (folder / "class.csv").write_text("id\n007\ns2\ns3\n")
    run("homework", "homework class.csv --problems 1b 2a --seed 1 --jobs 1 -o homework")
    hand_in(folder)
    run("grade", "grade homework submissions -o marks.csv")
    (folder / "export.csv").write_text(GRADEBOOK)
    gradebook = "--gradebook export.csv --column Homework"
    run("gradebook", f"grade homework submissions {gradebook} -o filled.csv")
    for pages in folder.glob("*-feedback"):  # made anew at each marking
        shutil.rmtree(pages)
    return {"commands": used, "auc": result, "answers": answers}


def record(checkout):
    sys.path.insert(0, str(checkout))
    sys.dont_write_bytecode = True
    folder = Path(__file__).parent / import_module("rsslib").__version__
    folder.mkdir()
    with TemporaryDirectory() as no_cohorts, TemporaryDirectory() as work:
        os.environ.update(PYTHONPATH=str(checkout), PYTHONDONTWRITEBYTECODE="1")
        os.environ.update(RSSLIB_DATA=no_cohorts, RSSLIB_OFFLINE="1")
        write_json(folder / "interface.json", interface.describe())
        write_json(folder / "results.json", store(Path(work)))
        shutil.copytree(work, folder / "stored")
    print(f"Wrote {folder}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    record(Path(sys.argv[1]).resolve())
