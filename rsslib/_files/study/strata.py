"""A study's strata: cut from a list of everyone, or recorded by a field sheet."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from ..._checks import Booleans, Floats, Integers
from ..._sampling.design import MINIMUM_PER_RANK
from ..._sampling.strata import DEFAULT_STRATA, cut_into_strata
from ..._text.notices import Kind, left_out_warning
from ..._text.phrases import counted
from ..._text.spelling import option
from ..table.columns import Table
from ..table.field_sheet import FieldSheet
from ..table.shapes import STRATIFIER
from .measurements import read_values
from .participants import Participants

NOT_AT_RANDOM = 0.002  # the p-value in one group below which the choice of people is questioned
MOST_CODES = 20


class Strata(NamedTuple):
    of_people: Integers  # of each row that is analysed
    sizes: tuple[list[int], list[int]]  # the controls' and the cases'
    # Whether each group's last stratum holds the people with no value to stratify by.
    ends_with_unknown: tuple[bool, bool] = (False, False)


def recorded_strata(people: Participants, sheet: FieldSheet) -> Strata:
    """Those of a field sheet. It states their number, so that none is lost unseen."""
    table, sizes = people.table, (list[int](), list[int]())
    called = {"stratum": "stratum", "listed": "number listed", "strata": "number of strata"}
    for name in (name for name in called if not sheet.recorded(name)):
        raise ValueError(
            f"it is a field sheet of strata, which needs its column {name!r}. Keep that column, "
            "and do not name it in an option"
        )
    strata, *_ = [table.whole_numbers(sheet.recorded(name), called[name]) for name in called]
    for label, own_sizes in zip(people.labels, sizes, strict=True):
        rows, stated = table.columns["group"].has(label), sheet.of_group("strata", label)
        for at in np.flatnonzero(rows & (strata > stated)):
            raise ValueError(
                f"row {table.rows[at]} has the stratum {strata[at]}, but there are {stated}"
            )
        for stratum in range(1, stated + 1):
            own, name = rows & (strata == stratum), f"stratum {stratum} of the group {label!r}"
            if not own.any():
                raise ValueError(
                    f"{name} has no measurements, so nobody stands for its people; "
                    "measure at least one of them"
                )
            own_sizes.append(sheet.whole_number("listed", own, name))
            if own.sum() > own_sizes[-1]:
                raise ValueError(f"{name} has {own.sum()} rows, but {own_sizes[-1]} were listed")
    return Strata(strata, sizes)


def strata_of_list(people: Participants) -> Strata:
    """Cut each group's whole list. People with no value to cut it by form the last stratum."""
    (listed, measured), name = _everyone(people), people.table.names[STRATIFIER]
    is_measured = np.bincount(measured, minlength=len(listed)) > 0
    is_known, scores = ~listed.columns[STRATIFIER].is_missing, np.zeros(len(listed))
    if is_known.any():
        scores[is_known], words, *_ = read_values(listed.take(is_known), STRATIFIER, True)
    strata = np.zeros(len(listed), np.intp)
    sizes: tuple[list[int], list[int]] = ([], [])
    unknown = []
    for is_case, label in enumerate(people.labels):
        in_group = listed.columns["group"].has(label)
        known, rest = in_group & is_known, in_group & ~is_known
        if not known.any():
            raise ValueError(f"nobody in the group {label!r} has a value of {name!r}")
        count = listed.reading.strata or _default_count(scores[known], is_measured[known])
        strata[known] = cut_into_strata(scores[known], count)
        ranges = [
            _range_text(scores[known & (strata == h)], words)
            for h in range(1, strata[known].max() + 1)
        ]
        if rest.any() and not is_measured[rest].any():
            who = f"{counted(rest.sum())} of the group {label!r} with no {name!r}"
            who += f" ({listed.where(rest)})"
            _leave_out(listed, who, f"nobody was measured in the stratum of the {who}")
        elif rest.any():
            ranges.append("no value")
            strata[rest] = len(ranges)
        unknown.append(bool(strata[rest].any()))
        for stratum, text in enumerate(ranges, start=1):
            members = in_group & (strata == stratum)
            if not is_measured[members].any():
                raise ValueError(
                    f"nobody was measured among the {members.sum():,} in stratum {stratum} of the "
                    f"group {label!r}, where {name!r} is {text}. If that is only chance, give "
                    f"fewer {option('strata')}; if such people could not be chosen, the study "
                    "says nothing about them, so delete their rows"
                )
            sizes[is_case].append(int(members.sum()))
        listed.note(f"The strata of {name!r} in the group {label!r}: {'; '.join(ranges)}.")
        if _chance_of_imbalance(scores[known], strata[known], is_measured[known]) < NOT_AT_RANDOM:
            listed.note(
                f"Within the strata of the group {label!r}, those who were measured differ in "
                f"{name!r} from the rest by more than chance would explain, so the results may be "
                "biased. If they were chosen from other strata, put each person's stratum in a "
                f"column, and give it as {option('stratify_by')}, with their number as "
                f"{option('strata')}.",
                Kind.NOT_AT_RANDOM,
            )
    if is_measured.all():
        listed.note(
            f"Everyone in the file was measured, so the strata of {name!r} gain nothing. If these "
            "people were chosen from a longer list, add the others with a blank value; without "
            "them the results may be biased.",
            Kind.SUSPECT_FILE,
        )
    else:
        listed.note(
            f"Of {is_measured.size:,} people listed, {is_measured.sum():,} have a measurement. "
            "The analysis assumes that within each stratum they were chosen at random."
        )
    return Strata(strata[measured], sizes, (unknown[0], unknown[1]))


def _everyone(people: Participants) -> tuple[Table, Integers]:
    """A row per listed person, even if their value was dropped; and where the measured stand."""
    table = people.everyone
    for role in (role for role in ("group", "id") if role in table.columns):
        if (gaps := table.columns[role].is_missing).any():
            who = f"{counted(gaps.sum())} with no {role} ({table.where(gaps)})"
            _leave_out(table, who, f"the list has {who}, and the strata's sizes count everyone")
            table = table.take(~gaps)
    firsts, persons = np.unique(table.people(), return_inverse=True)
    return table.take(firsts), persons[table.places.searchsorted(people.table.places)]


def _leave_out(table: Table, who: str, cause: str) -> None:
    if not table.reading.drop_missing:
        raise ValueError(f"{cause}. Fill in, or leave them out with {option('drop_missing', True)}")
    table.notes.append(left_out_warning(f"Left out {who}."))


def _range_text(scores: Floats, words: dict[float, str]) -> str:
    ends = (float(scores.min()), float(scores.max()))
    return " to ".join(dict.fromkeys(words.get(end) or f"{end:.6g}" for end in ends))


def _default_count(scores: Floats, is_measured: Booleans) -> int:
    """A few distinct values may be the strata by which people were chosen, so each stays one.

    They were not, if some have hardly a measurement.
    """
    levels = np.unique(scores, return_inverse=True)[1]
    measured = np.bincount(levels, is_measured)
    are_strata = measured.size <= MOST_CODES and measured.min() >= MINIMUM_PER_RANK
    return measured.size if are_strata else DEFAULT_STRATA


def _chance_of_imbalance(scores: Floats, strata: Integers, is_measured: Booleans) -> float:
    """A p-value for the measured people lying at random within their strata.

    It adds up the squared statistics of Wilcoxon's test in each stratum. Everyone's score is
    known, so a choice that went by other strata than these can be seen.
    """
    _, level, tied = np.unique(scores, return_inverse=True, return_counts=True)
    places, squares = (tied.cumsum() - tied / 2)[level], []
    for stratum in np.unique(strata):
        own, chosen = places[strata == stratum], is_measured[strata == stratum]
        if not chosen.all() and np.ptp(own):
            variance = own.var(ddof=1) * (1 / chosen.sum() - 1 / own.size)
            squares.append((own[chosen].mean() - own.mean()) ** 2 / variance)
    return float(chdtrc(len(squares), sum(squares))) if squares else 1.0
