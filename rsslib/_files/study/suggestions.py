"""From a refusal to everything that a file needs, so that the user is refused only once.

Each guess is tried by reading the file with it. Nothing is ever analysed on a guess.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from ..._text.phrases import comma_list
from ..._text.privacy import GUESSED
from ..._text.spelling import option
from .. import cells
from ..asking import IncompleteReading, MissingOption, Options
from ..formats.source import Contents
from ..options import DEFAULTS, Reading, as_reading
from ..table import sanity_checks, shapes
from ..table.preview import preview

Columns = Mapping[str, list[str]]  # each header's distinct values

MAX_STEPS, MAX_GROUPS, MAX_RANKS = 10, 6, 10
_NEEDED = ("group_column", "value_column")
_SEXES = {"m", "f", "w", "male", "female", "man", "woman", "men", "women"}
_RANK = re.compile(r".*(rank|rang\b|position).*")
_NUMBER_FIRST = re.compile(r"[*<>=≤≥\s]*[-+−]?[\d.,]*\d(?![-/:.]\d)(?!\d)")


def completed(
    refusal: ValueError,
    contents: Contents,
    given: Options,
    named: Sequence[str],
    read: Callable[[Options], object],
) -> IncompleteReading:
    """Every refusal and doubt that the user would meet in turn, and the options that end them."""
    columns: Columns = {}
    with suppress(ValueError):
        found, taken = preview(contents, given["sheet"]).columns, set(map(cells.key, named))
        columns = {name: values for name, values in found.items() if cells.key(name) not in taken}
    problems, is_certain, choices = [str(refusal)], True, [Options()]
    wanted = (given[f"{role}_column"] for role in ("group", "rank", "value"))
    is_unsure = not set(map(cells.key, wanted)) & set(map(cells.key, columns))
    if is_unsure and GUESSED not in problems[0] and getattr(refusal, "columns", None):
        problems.append(GUESSED)  # the row that these columns are named by may be a person's
    while isinstance(refusal, MissingOption) and len(problems) < MAX_STEPS:
        for name in refusal.columns or [""]:
            reading = as_reading(given | choices[0])
            guesses = _guesses(name, columns, reading) if name else refusal.guesses
            if not guesses:
                return _refusal(problems + _still_unknown(name, columns, reading), [])
            if name and len(guesses) > 1:
                shown = [option(*next(iter(guess.items()))) for guess in guesses]
                problems.append(f"It could be any of {comma_list(shown, 5)}")
                is_certain = False
            choices = [choice | guess for choice in choices for guess in guesses]
        if GUESSED not in "".join(problems) and any("_column" in name for name in choices[0]):
            problems.append(GUESSED)  # what is met from here on may quote that column's cells
        try:
            read(given | choices[0])
        except IncompleteReading as question:
            answered = [choice | each for choice in choices for each in question.completions]
            return _refusal(problems + [question.message] * is_certain, answered * is_certain)
        except ValueError as error:
            refusal = error  # its details may be of a wrongly guessed column
            problems.append(str(error) if is_certain else getattr(error, "in_general", ""))
        else:
            return _refusal(problems, choices * is_certain)
    return _refusal(problems, [])


def _refusal(problems: list[str], completions: list[Options]) -> IncompleteReading:
    first, *rest = filter(None, problems)
    text = ".\n".join([first, *(each[0].upper() + each[1:] for each in rest)])
    text = text.removesuffix(f".\n{GUESSED}").replace(f"{GUESSED}.\n", f"{GUESSED}\n")
    return IncompleteReading(text, completions)


def _still_unknown(name: str, columns: Columns, reading: Reading) -> list[str]:
    """With no guess to go on from, the header alone can still show that ranks are missing."""
    has_ranks = cells.key(reading.rank_column) in map(cells.key, columns) or reading.rank_columns
    needs_ranks = columns and not (has_ranks or reading.simple or reading.stratify_by)
    return [shapes.no_ranks(reading)] if needs_ranks and name in _NEEDED else []


def _guesses(name: str, columns: Columns, reading: Reading) -> list[Options]:
    """The sensible ways to name one column, going by what the unused columns hold."""
    if not columns or name not in (*_NEEDED, "rank_column"):
        return []
    if vars(reading)[name] != DEFAULTS[name]:  # a mistyped header is the user's to correct
        return []
    named = (value for key, value in vars(reading).items() if key.endswith("_column"))
    used = set(map(cells.key, [*named, reading.stratify_by]))
    free = {
        header: values
        for header, values in columns.items()
        if cells.key(header) not in used and not _holds_ids(header, values)
    }
    if name == "group_column":
        return [{name: header} for header in _group_columns(free, reading)]
    ranks = [header for header in free if _RANK.fullmatch(cells.key(header))]
    if name == "rank_column":
        found: list[Options] = [{name: h} for h in free if _counts_from_one(free[h], MAX_RANKS)]
        return [guess for guess in found if guess[name] in ranks] or [{"simple": True}, *found]
    numeric = [h for h, values in free.items() if h not in ranks and _are_numbers(values)]
    varied = [header for header in numeric if len(free[header]) > 2]
    return [{name: header} for header in varied or numeric]


def _holds_ids(header: str, values: list[str]) -> bool:
    numbers_rows = len(values) > MAX_RANKS and values == [str(n + 1) for n in range(len(values))]
    return sanity_checks.names_ids(cells.key(header)) and len(values) > 2 or numbers_rows


def _counts_from_one(values: list[str], most: int) -> bool:
    numbers = {str(n + 1) for n in range(len(values))}
    return 1 < len(values) <= most and set(map(cells.key, values)) == numbers


def _are_numbers(values: list[str]) -> bool:
    return 2 * sum(bool(_NUMBER_FIRST.match(value)) for value in values) > len(values) > 1


def _group_columns(columns: Columns, reading: Reading) -> list[str]:
    labels = set(map(cells.key, reading.labels))
    keys = {
        header: set(map(cells.key, values))
        for header, values in columns.items()
        if cells.key(header) not in ("sex", "gender") and not _RANK.fullmatch(cells.key(header))
    }
    if labels:
        return [header for header in keys if labels <= keys[header]]
    return [
        header
        for header, values in keys.items()
        if not values <= _SEXES
        and (len(values) == 2 or (2 < len(values) <= MAX_GROUPS and not _are_numbers([*values])))
    ]
