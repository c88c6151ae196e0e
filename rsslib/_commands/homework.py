"""`rsslib homework` and `rsslib grade`."""

import argparse
from pathlib import Path
from typing import Any

from .arguments import Command, add_jobs, add_output


def _add_homework(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("roster", type=Path, metavar="ROSTER", help="a table with an id for each student")
    add_output(parser, "DIR")
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    add("--lessons", type=int, metavar="N", help="set these lessons' problems", **several)
    add(
        "--problems",
        metavar="PROBLEM",
        help="single problems such as 2a, or your own notebooks or folders of them",
        **several,
    )
    add("--seed", type=int, metavar="N", help="default: a fresh one, which is recorded")
    add_jobs(parser)
    add = parser.add_argument_group("reading the roster").add_argument
    add("--id-column", metavar="NAME", help="the header (default: id)")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250")


def _homework(output: Path, **given: Any) -> int:
    from .._classroom.homework.setting import set_homework

    key, notes = set_homework(output=output, **given)
    for note in notes:
        print(note)
    labels = ", ".join(problem.label for problem in key.problems)
    print(f"Set {labels} for a class of {len(key.students)}, with seed {key.seed}.")
    print(f"Hand out the notebooks in {output / 'students'}. Keep {output / 'key'} to yourself.")
    return 0


def _grade(**given: Any) -> int:
    from .._classroom.homework.grading import grade

    print("\n".join(grade(**given)))
    return 0


def register(command: Command) -> None:
    _add_homework(
        command(
            "homework",
            _homework,
            "write a notebook of problems, and its key, for each student",
            epilog="With neither --lessons nor --problems, every lesson's problems are set.",
        )
    )
    grade = command("grade", _grade, "mark the notebooks that were handed in, without running them")
    add = grade.add_argument
    add("homework", type=Path, metavar="DIR", help="the folder that `rsslib homework` wrote")
    add("submissions", type=Path, metavar="SUBMISSIONS", help="a folder of notebooks, or one")
    add_output(grade, "MARKS")
