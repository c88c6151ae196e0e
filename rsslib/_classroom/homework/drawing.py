"""Drawing a problem's numbers for a class, so that no two students share an answer."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode

from ... import _checks
from .answer_key import Problem, Variant
from .handout import IMPORTS
from .literals import assignment
from .masters import Master
from .recorder import as_number

MAX_DRAWS = 25


@dataclass(frozen=True)
class Drawn:
    problem: Problem
    names: list[str]  # of the variables that a student is given
    variants: list[Variant]
    shared: int  # students whose answer would pass for an earlier one's, for all the redrawing


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def draw_for_class(master: Master, ids: Sequence[str], seed: int) -> Drawn:
    """A student's numbers depend on nobody later in the roster, and on no other problem."""
    variants: list[Variant] = []
    shared, forms = 0, set()
    for student in ids:
        draws = []
        for attempt in range(MAX_DRAWS):
            own_seed = int(digest(seed, student, master.label, attempt)[:8], 16)
            problem, names, variant = draw(master, own_seed)
            forms.add(repr((problem, names)))
            if len(forms) > 1:
                raise ValueError("given, decimals and between must be the same for every seed")
            faults = [
                not all(problem.tells_apart(variant.answer, other) for other in others)
                for others in ((v.answer for v in variants), variant.mistakes.values())
            ]
            draws.append((faults, variant))
            if not any(faults):
                break
        (is_shared, _), variant = min(draws, key=lambda pair: pair[0])
        shared += is_shared
        variants.append(variant)
    return Drawn(problem, names, variants, shared)


def draw(master: Master, seed: int) -> tuple[Problem, list[str], Variant]:
    """Run a master for one seed. Its solution sees only what the student will see."""
    sources = [cell.source for cell in master.code("Numbers")]
    tags = [cell.metadata.get("tags", []) for cell in master.code("Numbers")]
    parameters = next(place for place, each in enumerate(tags) if "parameters" in each)
    sources.insert(parameters + 1, f"seed = {seed}")  # where papermill would put it
    made = _run("Numbers", seed, sources)
    names = made.get("given")
    if not isinstance(names, list) or not names or not all(str(name) in made for name in names):
        raise ValueError('Numbers must list the variables that a student gets: given = ["x", "y"]')
    numbers = "\n".join(assignment(name, made[name]) for name in names)
    code = (cell.source for section in ("Question", "Solution") for cell in master.code(section))
    solved = _run("Solution", seed, [IMPORTS, numbers, *code])
    answer = as_number(solved.get("answer"))
    if answer is None:
        raise ValueError(f"with seed {seed}, Solution does not set `answer` to one finite number")
    marking = _run("Marking", seed, (cell.source for cell in master.code("Marking")), solved)
    problem = _problem(master, marking)
    low, high = problem.between or (answer, answer)
    if not low <= answer <= high or (problem.decimals == 0 and answer != round(answer)):
        raise ValueError(f"with seed {seed}, the answer {answer} does not fit decimals and between")
    named = marking.get("mistakes", {})
    if not isinstance(named, dict):
        raise ValueError('mistakes must be a dict, such as {"Take the root.": answer**2}')
    mistakes = {
        str(text): n for text, value in named.items() if (n := as_number(value)) is not None
    }
    return problem, names, Variant(numbers, answer, mistakes)


def _run(
    section: str, seed: int, sources: Iterable[str], names: dict[str, Any] | None = None
) -> dict[str, Any]:
    names = names or {"display": print}
    try:
        for source in sources:
            exec(source, names)  # a master is the teacher's code, never a student's
    except Exception as error:
        raise ValueError(
            f"with seed {seed}, {section} raised {type(error).__name__}: {error}"
        ) from None
    return names


def _problem(master: Master, marking: dict[str, Any]) -> Problem:
    decimals = _checks.whole_number("decimals, under Marking,", marking.get("decimals"), minimum=0)
    between = marking.get("between")
    if between is not None:
        between = _checks.numbers("between", between).tolist()
        if len(between) != 2 or None in map(as_number, between):
            raise ValueError(f"between must be two finite limits, such as (0, 1); got {between}")
    question, solution = (_markdown(master.sections[name]) for name in ("Question", "Solution"))
    return Problem(master.label, master.title, question, solution, decimals, between)


def _markdown(cells: list[NotebookNode]) -> str:
    return "\n\n".join(
        f"```python\n{cell.source}\n```" if cell.cell_type == "code" else cell.source
        for cell in cells
    )
