"""Words for why an interval is missing or should not be trusted."""

import numpy as np

from .._notices import Kind, Notice, Notices
from .._sampling.design import Design
from .._sampling.sample import RankedSetSample
from .._spelling import option
from .components import Batch
from .methods import METHODS
from .mixed import mixed_sets_warnings
from .small_sample import rank_probabilities_at_overlap

# The counterpart of the rule "n p at least 5" for a proportion; docs/small-sample.md has figures.
MINIMUM_OVERLAP = 3
# A group is thin when its design halves its size where it matters, and leaves less than this.
THIN_SIZE = 20
LONE_FALLBACK = Notice(
    "Empirical likelihood covers too seldom when a rank has one measurement, "
    "so this is the small-sample interval.",
    Kind.METHOD_REPLACED,
)


def _small_sample_method() -> str:
    return f"The small-sample method ({option('method', 'small-sample')})"


def design_warnings(
    controls: RankedSetSample, cases: RankedSetSample | None = None, direction: str | None = None
) -> Notices:
    """The warnings that hold for any estimate from these two samples, or from this one."""
    if cases is None:
        return _lone_rank_warnings("the sample", controls.design)
    return (
        *mixed_sets_warnings(controls, cases, direction),
        *_lone_rank_warnings("the controls", controls.design),
        *_lone_rank_warnings("the cases", cases.design),
    )


def _lone_rank_warnings(group: str, design: Design) -> Notices:
    lone = [str(rank) for rank, count in enumerate(design.counts, start=1) if count == 1]
    if not lone:
        return ()
    ranks = f"Rank {lone[0]}" if len(lone) == 1 else f"Each of ranks {', '.join(lone)}"
    text = (
        f"{'Each rank' if len(lone) == design.set_size else ranks} of {group} has only one "
        "measurement, which shows no variance. A cautious one was taken from all the ranks "
        "together, so the interval is only a rough guide."
    )
    return (Notice(text, Kind.LONE_RANK),)


def why_degenerate(batch: Batch, method: str) -> Notice:
    x, y = batch.controls.values[0], batch.cases.values[0]
    if min(x.min(), y.min()) == max(x.max(), y.max()):
        cause = "all the values are equal"
    elif batch.estimate[0] in (0, 1):
        cause = "the groups are completely separated"
    elif method == "kernel":
        cause = "its variance is 0, or both bandwidths are 0 because most values are tied"
    elif batch.variance[0] == 0:
        cause = "placement values do not vary within any rank, so the variance is 0"
    else:
        group = "case" if batch.placed is batch.cases else "control"
        cause = f"every {group} has the same placement value"
    text = f"This method has no interval here: {cause}. {_small_sample_method()} always gives one."
    return Notice(text, Kind.NO_INTERVAL)


def coverage_warnings(
    auc: float, direction: str, controls: Design, cases: Design, method: str
) -> Notices:
    """A warning of thin ranks or little overlap. `direction` names the ranks nearer disease."""
    sizes, thin = [], []
    chances = rank_probabilities_at_overlap(
        auc, 1 if direction == "higher" else -1, controls, cases
    )
    for group, design, chance in zip(
        ("controls", "cases"), (controls, cases), chances, strict=True
    ):
        # The group's size, judged by the ranks in which the groups meet. Under balance, its size.
        sizes.append(round(design.set_size / float(np.sum(chance[:, 0] / design.counts)), 6))
        if sizes[-1] < min(design.size / 2, THIN_SIZE):
            thin.append(group)
    if thin:
        harm = f"may cover less often than stated. {_small_sample_method()} allows for this"
        if method == "small-sample":
            harm = "is long, and its level is rough"
        text = (
            f"The {' and the '.join(thin)} have few measurements in the ranks where the groups "
            f"overlap, so the interval {harm}. The cure is to measure more of those ranks."
        )
    elif (
        METHODS[method].needs_overlap and round(min(sizes) * min(auc, 1 - auc), 6) < MINIMUM_OVERLAP
    ):
        text = (
            f"With an AUC of {auc:.3f} and this few measurements, the groups overlap in few values "
            f"and the interval may cover less often than stated. {_small_sample_method()} holds "
            "its level better."
        )
    else:
        return ()
    return (Notice(text, Kind.LOW_COVERAGE),)
