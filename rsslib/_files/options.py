"""The options for reading a file, each declared once."""

import ast
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import Any

from .. import _checks
from .._sampling.strata import DEFAULT_STRATA, MOST_STRATA
from .._text.phrases import quoted
from .._text.spelling import option
from . import cells

NUMBERS = "..."  # among the levels, the place of the measured values
SECTIONS = FILE, WORDS, SHAPES, COHORT = (
    "reading the file",
    "values that are not numbers",
    "files that do not have a row per person",
    "a cohort in which only some were measured",
)
NO_ROW_PER_PERSON = ("count_column", "controls_column", "rank_columns")


@dataclass(frozen=True)
class Declaration:
    """An option's flag and checks. A default of False makes it a switch, and () a list."""

    help: str
    metavar: str | None = "NAME"
    section: str = FILE
    choices: tuple[str, ...] | None = None
    for_candidates: bool = False  # whether `select` takes it too
    is_count: bool = False
    is_pooled: bool = False  # whether it may be a list, though its default is None
    is_ordered: bool = False  # a list whose order matters
    excludes: tuple[str, ...] = ()  # the options that it does not go with


def _declare(default: Any, *details: Any, **settings: Any) -> Any:
    return field(default=default, metadata={"declared": Declaration(*details, **settings)})


def _words_for(meaning: str) -> Any:
    return _declare(
        (), f"stands for {meaning}; may be repeated", "WORD", WORDS, for_candidates=True
    )


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The flags, the keys of a job and the upload form's options all follow from these fields.

    `read_study` describes them. Tests hold its signature and the report's parameters to them.
    """

    group_column: str = _declare("group", "the header (default: group)", for_candidates=True)
    rank_column: str = _declare("rank", "the header (default: rank)")
    value_column: str = _declare("value", "the header (default: value)")
    sheet: str | None = _declare(None, "the sheet of a workbook", for_candidates=True)
    case_label: Any = _declare(
        None,
        "what the group column calls a case; repeat it to pool several",
        "LABEL",
        is_pooled=True,
        for_candidates=True,
    )
    control_label: Any = _declare(
        None,
        "and a control; with both, others are left out",
        "LABEL",
        is_pooled=True,
        for_candidates=True,
    )
    drop_missing: bool = _declare(False, "leave out incomplete rows", for_candidates=True)
    as_is: bool = _declare(
        False, "take whatever is in doubt as it stands, and record that", for_candidates=True
    )
    decimal: str | None = _declare(
        None, "the decimal mark, . or ,", "MARK", choices=(".", ","), for_candidates=True
    )
    encoding: str | None = _declare(None, "of a text file, such as cp1250", for_candidates=True)
    levels: tuple[Any, ...] = _declare(
        (),
        "ordered words, from the lowest up; ... stands for the numbers",
        "WORD",
        WORDS,
        is_ordered=True,
        for_candidates=True,
    )
    missing: tuple[Any, ...] = _words_for("a missing value, as in --missing=-99")
    below_limit: tuple[Any, ...] = _words_for("a value below all measured ones")
    above_limit: tuple[Any, ...] = _words_for("a value above all measured ones")
    repeats: str | None = _declare(
        None,
        "how to combine the rows that share an id",
        metavar=None,
        section=SHAPES,
        choices=("mean", "median"),
        excludes=("controls_column", "rank_columns"),
        for_candidates=True,
    )
    id_column: str | None = _declare(
        None, "the header of the ids", section=SHAPES, excludes=("controls_column", "rank_columns")
    )
    count_column: str | None = _declare(
        None,
        "how many people each row stands for",
        section=SHAPES,
        excludes=("controls_column", "rank_columns", "id_column", "repeats"),
    )
    controls_column: str | None = _declare(
        None,
        "the controls' values, in their own column",
        section=SHAPES,
        excludes=("group_column", "value_column", "case_label", "control_label"),
    )
    cases_column: str | None = _declare(
        None, "the cases' values, in their own column", section=SHAPES
    )
    rank_columns: tuple[Any, ...] = _declare(
        (),
        "a column per rank, from rank 1 up",
        section=SHAPES,
        is_ordered=True,
        excludes=("rank_column", "value_column", "controls_column", "simple"),
    )
    sets: str | None = _declare(
        None,
        "formed within each group, or before the groups were known",
        metavar=None,
        choices=("separate", "mixed"),
    )
    set_size: int | None = _declare(None, "default: each group's highest rank", "N", is_count=True)
    simple: bool = _declare(False, "a simple random sample, with no ranks")
    stratify_by: str | None = _declare(
        None,
        "a column known for everyone; a row with a blank value was listed but not measured",
        section=COHORT,
        excludes=("rank_column", "simple", "sets", "set_size", *NO_ROW_PER_PERSON),
    )
    strata: int | None = _declare(
        None,
        f"how many (default: {DEFAULT_STRATA}, or one for each of a few values)",
        "N",
        COHORT,
        is_count=True,
    )

    @property
    def labels(self) -> tuple[Any, ...]:
        return (self.control_label or ()) + (self.case_label or ())

    @property
    def ordered_words(self) -> tuple[Any, ...]:
        return self.levels + self.below_limit + self.above_limit


DEFAULTS: dict[str, Any] = {each.name: each.default for each in fields(Reading)}
DECLARATIONS: dict[str, Declaration] = {
    each.name: each.metadata["declared"] for each in fields(Reading)
}
CANDIDATE_OPTIONS = tuple(name for name, each in DECLARATIONS.items() if each.for_candidates)


def as_list(name: str, value: Any, is_ordered: bool = True) -> tuple[Any, ...]:
    if is_ordered and isinstance(value, Set | Mapping):
        raise ValueError(f"{option(name)} must be a list, since its order matters")
    if isinstance(value, str) and value.startswith(("[", "(")):  # papermill sends a list as text
        with suppress(ValueError, SyntaxError, TypeError):
            value = listed if isinstance(listed := ast.literal_eval(value), list | tuple) else value
    is_list = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(value) if is_list else (value,)


def optional_list(name: str, value: Any) -> tuple[Any, ...]:
    """One value or several, where None and empty text are none."""
    return () if value is None or (isinstance(value, str) and not value) else as_list(name, value)


def column_names(name: str, value: Any) -> list[str]:
    """One header or several, each once."""
    names = {cells.key(each): cells.text(each) for each in optional_list(name, value)}
    if "" in names:
        raise ValueError(f"{option(name)} must name columns; got {value!r}")
    return list(names.values())


def one_column(by: Any) -> str:
    """The header of the subgroups, or "" if none is given."""
    name, *others = column_names("by", by) or [""]
    if others:
        raise ValueError(
            f"{option('by')} takes one column; for a combination, add one that holds it"
        )
    return name


def as_reading(options: Mapping[str, Any]) -> Reading:
    given = {}
    for name, value in options.items():
        _checks.choice("an option", name, DEFAULTS)
        default, declared = DEFAULTS[name], DECLARATIONS[name]
        # A notebook's parameters say "not given" with empty text or an empty list.
        if value is None or (isinstance(value, str | list | tuple) and not value):
            continue
        if default is False:
            value = _checks.truth(option(name), value)
        elif default == () or declared.is_pooled:
            value = as_list(name, value, declared.is_ordered)
            value = tuple(NUMBERS if word is ... or str(word) == "…" else word for word in value)
        elif declared.choices:
            _checks.choice(option(name), value, declared.choices)
        elif declared.is_count:
            value = _checks.whole_number(option(name), value)
        if value != default:
            given[name] = value
    for name in given:
        for other in DECLARATIONS[name].excludes:
            if other in given:
                raise ValueError(f"{option(name)} does not go with {option(other)}; give one")
    reading = Reading(**given)
    _require_agreement(reading)
    return reading


def _require_agreement(reading: Reading) -> None:
    if (reading.controls_column is None) != (reading.cases_column is None):
        raise ValueError(f"give both {option('controls_column')} and {option('cases_column')}")
    if reading.strata not in (None, DEFAULT_STRATA) and reading.stratify_by is None:
        raise ValueError(f"{option('strata')} needs {option('stratify_by')}, the column to cut")
    if reading.strata and reading.strata > MOST_STRATA:
        raise ValueError(f"{option('strata')} may be at most {MOST_STRATA}; got {reading.strata}")
    if reading.simple and reading.sets == "mixed":
        raise ValueError(f"{option('sets')} does not go with {option('simple')}; give one")
    if reading.simple and reading.set_size not in (None, 1):
        raise ValueError(f"a simple random sample has set size 1, not {reading.set_size}")
    if reading.rank_columns and reading.set_size not in (None, len(reading.rank_columns)):
        raise ValueError(f"{option('rank_columns')} needs a column for each of the set's ranks")
    if len(reading.levels) == 1:
        raise ValueError(
            f"{option('levels')} needs two or more words, lowest first, "
            f"such as {option('levels', ['mild', 'severe'])}"
        )
    if {*map(cells.key, reading.case_label or ())} & {*map(cells.key, reading.control_label or ())}:
        raise ValueError(f"{option('case_label')} and {option('control_label')} must differ")
    meanings: dict[object, str] = {}
    for name in ("missing", "levels", "below_limit", "above_limit"):
        for word in getattr(reading, name):
            earlier = meanings.get(cells.code(word))
            if earlier and (earlier != name or name == "levels"):
                raise ValueError(
                    f"{quoted(word)} is given in {option(earlier)} and again in "
                    f"{option(name)}; a word can have one meaning"
                )
            meanings[cells.code(word)] = name
