"""A study's ranks, checked against how its sets were formed."""

from collections.abc import Sequence

import numpy as np

from ..._checks import Integers
from ..._inference.area.mixed import check_balanced_mixed, choice_of_sets_matters, could_be_mixed
from ..._sampling.sample import RankedSetSample
from ..._text.phrases import quoted
from ..._text.spelling import option
from ..table.field_sheet import FieldSheet
from .participants import Participants


def checked_ranks(people: Participants, sheet: FieldSheet) -> Integers:
    """The rank to analyse each row by."""
    table, reading, sizes = people.table, people.table.reading, []
    if "rank" not in table.columns:
        return np.ones(len(table), np.intp)
    ranks = table.whole_numbers(table.columns["rank"], "rank")
    given = 1 if reading.simple else reading.set_size or len(reading.rank_columns)
    for label, rows in zip(people.labels, people.members, strict=True):
        recorded = sheet.of_group("set_size", label)
        if reading.set_size and recorded not in (0, given):
            raise ValueError(
                f"the field sheet records the set size {recorded}, not {given}; "
                f"leave out {option('set_size')}"
            )
        # Incomplete rows count too, so that dropping them cannot shrink the set size unseen.
        sizes.append(given or recorded or max(people.listed[label]))
        for at in rows[ranks[rows] > sizes[-1]]:
            simple = "you said this is a simple random sample"
            stated = simple if reading.simple else f"the set size is {sizes[-1]}"
            raise ValueError(f"row {table.rows[at]} has the rank {ranks[at]}, but {stated}")
        if reading.sets != "mixed":
            _require_every_rank(people, label, sizes[-1], bool(given or recorded), bool(sheet))
    if reading.sets == "mixed":
        _check_mixed(people, max([*sizes, *({} if given else people.others)]))
        return np.ones_like(ranks)
    if sizes[0] != sizes[1] and not sheet:
        (least, short), (most, full) = sorted(zip(sizes, people.labels, strict=True))
        table.ask(
            f"The groups have different set sizes: the ranks go up to {most} in {full!r}, as in "
            f"{table.where(ranks == most)}, but only to {least} in {short!r}. If that was not "
            "planned, a rank is absent, and the result is biased until it is restored."
        )
    return ranks


def _require_every_rank(
    people: Participants, label: str, set_size: int, is_stated: bool, is_sheet: bool
) -> None:
    """With no stated set size, a lone measurement cannot be told from a mistyped rank."""
    table, counts = people.table, people.kept[label]
    mixed = f"people were ranked before their group was known, give {option('sets', 'mixed')}"
    for rank in (rank for rank in range(1, set_size + 1) if not counts[rank]):
        raise ValueError(
            f"rank {rank} of the group {label!r} has no measurements, though the set size is "
            f"{set_size}; each rank needs at least one"
            + ("" if is_sheet else f". Look for a mistyped rank. If {mixed}")
        )
    for rank in (rank for rank in sorted(counts) if counts[rank] == 1 and not is_stated):
        at = np.argmax(table.columns["group"].has(label) & (table.columns["rank"].whole == rank))
        raise ValueError(
            f"rank {rank} of the group {label!r} has only one measurement, "
            f"{quoted(table.columns[next(iter(people.values))][at])} in row {table.rows[at]}. If "
            f"that rank is not mistyped, state the set size with {option('set_size')}; or, if "
            + mixed
        )


def check_unstated_sets(people: Participants, samples: Sequence[RankedSetSample]) -> None:
    """Ask if the ranks allow mixed sets, before or after incomplete rows are dropped.

    Mixed sets held the people of other groups too, so their balance is that of all the groups.
    """
    if "rank" not in people.table.columns:
        return
    counts = [[*each.values(), people.others] for each in (people.kept, people.listed)]
    if any(could_be_mixed(*each) for each in counts) and choice_of_sets_matters(*samples):
        x, y = (", ".join(map(str, sample.design.counts)) for sample in samples)
        people.table.ask(
            "The file does not say how its sets were formed, and that changes the AUC here. Its "
            f"counts by rank, {x} for the controls and {y} for the cases, could come from mixed "
            "sets, formed before people's groups were known. As it stands, its sets are separate: "
            "each held only controls or only cases.",
            {"sets": "separate"},
            {"sets": "mixed"},
        )


def _check_mixed(people: Participants, set_size: int) -> None:
    controls, cases = people.kept.values()
    controls = controls + people.others
    if set_size > (controls + cases).total():
        raise ValueError(f"the ranks go up to {set_size}, so some are empty; is one mistyped?")
    counts = ([group[rank] for rank in range(1, set_size + 1)] for group in (controls, cases))
    text = f"The sets of {set_size} were mixed: formed before the groups were known."
    people.table.note(f"{text} Each group is analysed as a simple random sample.")
    for text in check_balanced_mixed(*counts):
        people.table.note(text)
