"""Words for why an interval is missing or should not be trusted."""

from ... import _checks
from ..._sampling.design import Design, terms_for
from ..._sampling.sample import RankedSetSample
from ..._text.notices import Kind, Notice, Notices, unique
from ..._text.spelling import option
from ..._text.terms import RANKS, Terms
from ..options import DIRECTIONS, opposite
from .automatic import MANY_TIES, CheckedFit, Weakness
from .components import Batch
from .fit import Fit
from .methods import METHODS
from .mixed import signs_of_mixed_sets
from .overlap import Overlap, ranking_quality


def lone_fallback(controls: Design, cases: Design) -> Notice:
    text = (
        f"Empirical likelihood covers too seldom when a {terms_for(controls, cases).one} has one "
        "measurement, so this is the small-sample interval."
    )
    return Notice(text, Kind.METHOD_REPLACED)


def _terms(batch: Batch) -> Terms:
    return terms_for(batch.controls.design, batch.cases.design)


def _small_sample_method() -> str:
    return f"The small-sample method ({option('method', 'small-sample')})"


def design_warnings(
    controls: RankedSetSample, cases: RankedSetSample | None = None, direction: str | None = None
) -> Notices:
    """The warnings that hold for any estimate from these two samples, or from this one."""
    if cases is None:
        return (*(controls._notices or ()), *_lone_rank_warnings("the sample", controls.design))
    if controls._notices is None or cases._notices is None:
        sampling = signs_of_mixed_sets(controls, cases, direction)
    else:
        sampling = unique(controls._notices, cases._notices)
    return (
        *sampling,
        *_lone_rank_warnings("the controls", controls.design),
        *_lone_rank_warnings("the cases", cases.design),
    )


def direction_for(
    controls: RankedSetSample, cases: RankedSetSample, given: str | None
) -> tuple[str, Notices]:
    """The given direction, or else their field sheet's; and a warning if the two differ."""
    recorded = {controls._direction, cases._direction} - {None}
    if not given:
        if len(recorded) > 1:
            raise ValueError(
                "the controls and the cases come from field sheets that record opposite "
                f"directions; state {option('direction')}"
            )
        return controls._direction or cases._direction or "higher", ()
    if not recorded - {_checks.choice(option("direction"), given, DIRECTIONS)}:
        return given, ()
    text = (
        f"The field sheet records that {opposite(given)} values point to disease, but the "
        f"direction that you gave, {option('direction', given)}, differs and was used."
    )
    return given, (Notice(text, Kind.DIRECTION),)


def direction_hint(estimate: float, direction: str, several: bool = False) -> Notices:
    """What to check if the AUC is below 0.5. It may be right, so `auc` itself does not warn."""
    if estimate >= 0.5:
        return ()
    advice = f"{option('direction', opposite(direction))} reverses it"
    if several:
        advice = f"{option('directions')} has one for each marker"
    text = (
        f"The AUC is below 0.5 with {direction} values pointing to disease. "
        f"Check the direction ({advice}), and which label marks the cases."
    )
    return (Notice(text, Kind.DIRECTION),)


def _lone_rank_warnings(group: str, design: Design) -> Notices:
    lone = [str(rank) for rank, count in enumerate(design.counts, start=1) if count == 1]
    if not lone:
        return ()
    one, many = terms_for(design).one, terms_for(design).many
    if len(lone) == design.set_size:
        which = f"Each {one}"
    elif len(lone) == 1:
        which = f"{one.capitalize()} {lone[0]}"
    else:
        which = f"Each of {many} {', '.join(lone)}"
    text = (
        f"{which} of {group} has only one measurement, which shows no variance. A conservative one "
        f"was taken from all the {many} together, so the interval is only a rough guide."
    )
    return (Notice(text, Kind.LONE_RANK),)


def _degenerate_cause(batch: Batch, method: str) -> str:
    x, y = batch.controls.values[0], batch.cases.values[0]
    if min(x.min(), y.min()) == max(x.max(), y.max()):
        return "all the values are equal"
    if batch.estimate[0] in (0, 1):
        return "the groups are completely separated"
    if method == "kernel":
        return "its variance is 0, or both bandwidths are 0 because most values are tied"
    if batch.variance[0] == 0:
        return f"placement values do not vary within any {_terms(batch).one}, so the variance is 0"
    group = "case" if batch.placed is batch.cases else "control"
    return f"every {group} has the same placement value"


def _thin_cause(overlap: Overlap, terms: Terms) -> str:
    is_thin = {"the controls": overlap.thin_controls[0], "the cases": overlap.thin_cases[0]}
    groups = " and ".join(group for group in is_thin if is_thin[group])
    return f"{groups} have few measurements in the {terms.many} where the groups overlap"


def _little_overlap_cause(auc: float) -> str:
    return f"with an AUC of {auc:.3f} and this few measurements, the groups overlap in few values"


def _overlap_in(batch: Batch) -> Overlap:
    designs = batch.controls.design, batch.cases.design
    return Overlap.at(batch.estimate, ranking_quality(batch), *designs)


def _cause(weakness: int, batch: Batch) -> str:
    """A clause that says what is wrong with a batch of one."""
    if weakness == Weakness.NO_INTERVAL:
        return _degenerate_cause(batch, "el")
    if weakness == Weakness.LONE_RANK:
        return f"a {_terms(batch).one} has only one measurement"
    if weakness == Weakness.THIN_RANK:
        return _thin_cause(_overlap_in(batch), _terms(batch))
    if weakness == Weakness.LITTLE_OVERLAP:
        return _little_overlap_cause(batch.estimate[0])
    if batch.tied[0] >= MANY_TIES:
        return "many of the values are tied"
    return "the placement values are too few or too uneven to show how far the AUC may lie"


def reason_for_choice(checked: CheckedFit, batch: Batch) -> str:
    """Which method "auto" used for a batch of one, and why."""
    if checked.is_kept[0]:
        return (
            "Empirical likelihood was used, because the groups overlap in enough values and its "
            "interval agrees with the small-sample one."
        )
    if checked.fallback.is_binary[0]:
        return (
            "The small-sample interval and its test were used, because the marker has only two "
            "values. They are then those of Youden's index J, since the AUC is (1 + J)/2."
        )
    if not checked.weakness[0]:
        return "The small-sample interval and its test were used, because many values are tied."
    fault = "has no interval" if checked.preferred.degenerate[0] else "cannot be trusted"
    return (
        f"The small-sample interval and its test were used, because empirical likelihood {fault} "
        f"here: {_cause(checked.weakness[0], batch)}."
    )


def _unreliable(cause: str) -> Notice:
    text = (
        f"{cause[0].upper()}{cause[1:]}, so the interval may cover less often than stated, and "
        f"the p-value may be too small. {_small_sample_method()} allows for this, and "
        f"{option('method', 'auto')} uses it wherever it is needed."
    )
    return Notice(text, Kind.UNRELIABLE_METHOD)


def _lengthened(overlap: Overlap, terms: Terms) -> Notices:
    if not overlap.is_thin[0]:
        return ()
    text = (
        f"T{_thin_cause(overlap, terms)[1:]}, and the interval is longer to allow for that. "
        f"Measuring more of those {terms.many} would shorten it."
    )
    return (Notice(text, Kind.THIN_RANK),)


def method_warnings(method: str, fitted: Fit, batch: Batch) -> Notices:
    """What is wrong with this method's interval and test, for a batch of one."""
    if fitted.degenerate[0]:
        text = (
            f"This method has no interval here: {_degenerate_cause(batch, method)}. "
            f"{_small_sample_method()} always gives one."
        )
        return (Notice(text, Kind.NO_INTERVAL),)
    if not METHODS[method].is_checked:
        return _lengthened(_overlap_in(batch), _terms(batch))
    (weakness,) = CheckedFit(batch, fitted).weakness
    return (_unreliable(_cause(weakness, batch)),) if weakness else ()


def planning_warnings(
    method: str, auc: float, direction: str, controls: Design, cases: Design
) -> Notices:
    """Those of `method_warnings` that can be foreseen from the true AUC."""
    overlap = Overlap.at(auc, 1 if direction == "higher" else -1, controls, cases)
    if not METHODS[method].is_checked:
        return _lengthened(overlap, RANKS)
    if not (overlap.is_thin[0] or overlap.is_little[0]):
        return ()
    cause = _thin_cause(overlap, RANKS) if overlap.is_thin[0] else _little_overlap_cause(auc)
    text = (
        "A study is analysed that way by default, which gives a longer interval and less power "
        f"than forecast here; so plan with {option('method', 'auto')}."
    )
    return (Notice(f"{_unreliable(cause)} {text}", Kind.UNRELIABLE_METHOD),)
