"""DIR/key/answers.json: all that marking needs to know, and all that it trusts."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ..._system.storage import as_record, read_record

FORMAT, VERSION = "rsslib-homework", 1
PLACE = Path("key", "answers.json")


@dataclass(frozen=True)
class Problem:
    label: str
    title: str
    question: str  # markdown, as is the solution
    solution: str
    decimals: int
    between: list[float] | None

    @property
    def tolerance(self) -> float:
        """One unit of the last decimal, so that rounding and cutting off both pass."""
        return (10.0**-self.decimals if self.decimals else 0) + 1e-12

    def accepts(self, given: float, answer: float) -> bool:
        return abs(given - answer) <= self.tolerance

    def tells_apart(self, one: float, other: float) -> bool:
        """Whether no number passes for both."""
        return abs(one - other) > 2 * self.tolerance


@dataclass(frozen=True)
class Variant:
    """One student's version of a problem."""

    numbers: str  # Python
    answer: float
    mistakes: dict[str, float]  # a sentence for the student, and the answer that the mistake gives


@dataclass(frozen=True)
class Student:
    id: str
    file: str  # with no ending
    ticket: str
    variants: dict[str, Variant]  # by label


@dataclass(frozen=True)
class AnswerKey:
    seed: int
    roster_sha256: str | None
    problems: list[Problem]
    students: list[Student]
    # The roster's columns that may tell who handed a file in. Older keys have none.
    aliases: list[list[str]] = field(default_factory=list)

    def as_json(self) -> str:
        return as_record({"format": FORMAT, "version": VERSION, **asdict(self)})

    @classmethod
    def load(cls, folder: Path) -> "AnswerKey":
        path = folder / PLACE
        if not path.is_file():
            raise ValueError(f"there is no {path}; give the folder that `rsslib homework` wrote")
        record = read_record(path)
        if record.get("format") == FORMAT and record.get("version") != VERSION:
            version = json.dumps(record.get("version"))
            raise ValueError(f"{path} has version {version}, which needs a newer rsslib")
        try:
            problems = [Problem(**problem) for problem in record["problems"]]
            students = []
            for student in record["students"]:
                variants = {p.label: Variant(**student["variants"][p.label]) for p in problems}
                students.append(Student(**student | {"variants": variants}))
            aliases = [list(map(str, column)) for column in record.get("aliases", [])]
            aliases = [column for column in aliases if len(column) == len(students)]
            return cls(record["seed"], record["roster_sha256"], problems, students, aliases)
        except (KeyError, TypeError):
            raise ValueError(
                f"{path} is damaged; make the homework again with the same roster, problems and "
                "seed, which is at the top of each key"
            ) from None
