"""Homework for 40 students against its targets: `python -m tests.benchmarks.homework`."""

import csv
from pathlib import Path
from tempfile import TemporaryDirectory

from ..classroom.students import save, worked
from .measuring import cores, run, show

STUDENTS = [f"s{number:02}" for number in range(40)]


def set_and_mark(name, *choice):
    with TemporaryDirectory() as folder, cores(2):
        Path(folder, "class.csv").write_text("\n".join(["id", *STUDENTS]))
        setting = ("homework", "class.csv", *choice, "--seed", 0, "--jobs", 2, "-o", "set")
        taken, peak = run("-m", "rsslib", *setting, folder=folder)
        show(f"rsslib homework, 40 students, {name}", taken, "s", most=120)
        show("  peak memory", peak, "MB")
        for student in STUDENTS:
            save(worked(Path(folder, "set"), student), Path(folder, "in", f"{student}.ipynb"))
        taken = run("-m", "rsslib", "grade", "set", "in", "-o", "marks.csv", folder=folder)[0]
        rows = list(csv.DictReader(Path(folder, "marks.csv").read_text().splitlines()))
        assert [row["id"] for row in rows if row["total"] == row["out_of"]] == STUDENTS
        show("  rsslib grade", taken, "s", most=20)


if __name__ == "__main__":
    set_and_mark("lessons 2 and 3", "--lessons", 2, 3)
    set_and_mark("every lesson")
