"""Mixed sets: people were ranked before their group was known. docs/departures.md has figures.

Such ranks belong to the whole population, so a group's weights 1/(set size × count) are wrong.
If every rank was measured equally often, the people stand for that population as they are, and
the study may be analysed as a simple random sample.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from ..._sampling.design import MINIMUM_PER_RANK, is_stratified
from ..._sampling.sample import RankedSetSample, as_sample
from ..._text.notices import Kind, Notice, Notices
from ..._text.spelling import option
from ..options import Options
from .components import Batch
from .overlap import ranking_quality

# The two readings of a file must differ by this many standard errors for the choice to matter.
MATERIAL_DIFFERENCE = 0.5


def _shortfall(counts: Sequence[int]) -> int:
    """The fewest lost measurements that turn a balanced design into these counts."""
    return max(counts) * len(counts) - sum(counts)


def _nearly_balanced(counts: Sequence[int]) -> bool:
    """Short by at most a tenth; or by 3, if that is at most a quarter."""
    planned = max(counts) * len(counts)
    return _shortfall(counts) <= max(planned / 10, min(3, planned / 4))


def _totals(control_counts: Sequence[int], case_counts: Sequence[int]) -> list[int]:
    return [int(x + y) for x, y in zip_longest(control_counts, case_counts, fillvalue=0)]


def check_balanced_mixed(
    control_counts: Sequence[int], case_counts: Sequence[int]
) -> tuple[str, ...]:
    """Refuse a mixed study that cannot be analysed as a simple one, and note any loss.

    >>> check_balanced_mixed([18, 12, 5], [2, 8, 15])
    ()
    """
    for group, counts in (("controls", control_counts), ("cases", case_counts)):
        if sum(counts) < MINIMUM_PER_RANK:
            raise ValueError(f"at least {MINIMUM_PER_RANK} {group} are needed; got {sum(counts)}")
    totals = _totals(control_counts, case_counts)
    found = f"over both groups, the ranks were measured {', '.join(map(str, totals))} times"
    if not _nearly_balanced(totals):
        raise ValueError(
            f"mixed sets can be analysed only if every rank was measured about equally often, but "
            f"{found}. Measure more of the short ranks; or, if each set held only controls or "
            f"only cases, use {option('sets', 'separate')}"
        )
    if not _shortfall(totals):
        return ()
    return (
        f"The mixed sets are {_shortfall(totals)} short of balance: {found}. So small a loss does "
        "little harm, unless measurements were lost because of their values.",
    )


def could_be_mixed(controls: Counter[int], cases: Counter[int], others: Counter[int]) -> bool:
    """From the counts by rank of each group, and of anyone else who was in the sets."""
    ranks = range(1, max(*controls, *cases) + 1)
    if len(ranks) > (controls + cases).total():  # a mistyped rank
        return False
    totals = [controls[rank] + cases[rank] + others[rank] for rank in ranks]
    counts = [[group[rank] for rank in ranks if rank <= max(group)] for group in (controls, cases)]
    # Mixed sets make the groups' gaps cancel in the totals. Losses from a balanced study do not.
    cancel = 2 * _shortfall(totals) < sum(map(_shortfall, counts))
    is_uneven = not _shortfall(totals) or not all(map(_nearly_balanced, counts))
    return _nearly_balanced(totals) and cancel and is_uneven


def choice_of_sets_matters(controls: RankedSetSample, cases: RankedSetSample) -> bool:
    """For a file that `could_be_mixed`: whether its two readings give different answers."""
    ranked = Batch.of_one(controls, cases, Options())
    simple = Batch.of_one(
        as_sample("controls", controls.values), as_sample("cases", cases.values), Options()
    )
    separate, mixed = ranked.estimate[0], simple.estimate[0]
    error = np.sqrt(min(ranked.variance[0], simple.variance[0]))
    return bool(round(abs(separate - mixed), 12) > MATERIAL_DIFFERENCE * error)


def signs_of_mixed_sets(
    controls: RankedSetSample, cases: RankedSetSample, direction: str | None = None
) -> Notices:
    """For samples that came from no file, and so cannot be asked how their sets were formed.

    Only the commonest kind of mixing can be told from a good plan: that in which cases gather
    at the diseased end of the ranks.
    """
    if is_stratified(controls.design, cases.design):
        return ()
    counts = controls.design.counts, cases.design.counts
    totals = _totals(*counts)
    if not _nearly_balanced(totals) or all(map(_nearly_balanced, counts)):
        return ()
    middle = (len(totals) + 1) / 2
    x, y = controls.ranks - middle, cases.ranks - middle
    if x.mean() * y.mean() >= 0:  # ranks that one group gains, the other must lose
        return ()
    lean = (y.mean() - x.mean()) / (np.r_[x, y].std() * np.sqrt(1 / x.size + 1 / y.size))
    if _shortfall(totals) and abs(lean) < 1:  # losses alone lean a little
        return ()
    batch = Batch.of_one(controls, cases, Options())
    if ranking_quality(batch)[0] * np.sqrt(sum(totals)) < -6:  # plainly numbered from the top
        lean = -lean
    # Mixed cases gather at the end where their values lie, and a good plan's at the other. A weak
    # marker's values could point either way, so unless the direction agrees they must be clear.
    # If it agrees, the bias itself may have dragged the estimate a little past ½.
    needed = -1 if direction == ("higher" if lean > 0 else "lower") else 3.5
    if np.sign(lean) * (batch.estimate[0] - 0.5) <= needed * np.sqrt(batch.variance[0]):
        return ()
    text = (
        "The sets look mixed: over both groups each rank was measured about equally often, and "
        "the proportion of cases climbs towards the diseased end. If people were ranked before "
        "their group was known, this result is biased; read the study with "
        f"{option('sets', 'mixed')}."
    )
    return (Notice(text, Kind.MIXED_SETS),)
