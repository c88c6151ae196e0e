"""What a reader asks the user, when a file lacks an option or could be read in two ways."""

from collections.abc import Callable, Sequence
from typing import Any

from .._text.phrases import and_list, quoted
from .._text.spelling import options, place

Options = dict[str, Any]

AS_IS: Options = {"as_is": True}
# What must be true of the file for an option to be the right answer.
_CONDITIONS = {
    "case_label": "the cases are {}",
    "missing": "{} means that nothing is known",
    "below_limit": "{} means below a detection limit",
    "above_limit": "{} means above a detection limit",
    "levels": "the categories' order is meant",
    "count_column": "{} counts people",
    "repeats": "the rows with one id are one person",
    "sets": "the sets were {}",
    "sheet": "the sheet {} holds your data",
    "as_is": "the file is right as it stands",
}


class MissingOption(ValueError):
    """A refusal that an option would end: one of `guesses`, or the headers of some `columns`."""

    def __init__(
        self, text: str, *guesses: Options, columns: Sequence[str] = (), in_general: str = ""
    ) -> None:
        super().__init__(text)
        self.guesses, self.columns = list(guesses), columns
        self.in_general = in_general  # the same need, worded to hold whichever columns are meant


class IncompleteReading(ValueError):
    """The `ValueError` that is raised when a file needs more options, or leaves a doubt.

    It names all that is needed, and all that is in doubt.

    Attributes
    ----------
    completions : list of dict
        The further options of each sensible reading, or none if the file leaves too much
        open. If there are several doubts, each reading settles one, and ``as_is`` all.
    """

    def __init__(self, message: str, completions: list[Options]) -> None:
        super().__init__(message, completions)
        self.message, self.completions = message, completions

    def __str__(self) -> str:
        return spelled(self, options, "add these parameters" if place() == "job" else "add")


def spelled(refusal: IncompleteReading, spell: Callable[[Options], str], verb: str) -> str:
    """The refusal, with each completion as `spell` writes it."""
    is_several = refusal.completions or "\n" in refusal.message
    lines = [f"{refusal.message}." if is_several else refusal.message]
    for completion in refusal.completions:
        conditions = [
            _CONDITIONS[name].format(quoted(value[-1] if isinstance(value, list) else value))
            for name, value in completion.items()
            if name in _CONDITIONS
        ]
        condition = and_list(conditions) or "that is what you mean"
        lines += [f"If {condition}, {verb}:", f"  {spell(completion)}"]
    return "\n".join(lines)


def reworded(refusal: ValueError, before: str = "", after: str = "") -> ValueError:
    """With words before it or after it. It keeps any completions."""
    if isinstance(refusal, IncompleteReading):
        return IncompleteReading(before + refusal.message + after, refusal.completions)
    return ValueError(f"{before}{refusal}{after}")
