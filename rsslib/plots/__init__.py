"""Figures. Each function draws on `ax`, or on a new figure, and returns the Axes.

`COLOURS` has the course's colours, by what each one means.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, NullLocator
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Floats
from .._inference.area.auc import AUCResult
from .._inference.cutoffs.cutoff_table import cutoff_table
from .._inference.cutoffs.point import texts_of
from .._inference.cutoffs.roc import ROCCurve, area_under
from .._inference.cutoffs.roc import roc as _roc
from .._sampling.design import terms_for
from .._sampling.sample import RankedSetSample, as_sample, median_of
from .._text.display import decimals_for, interval_text, percent
from .._text.notices import Kind, of_kind, quietly
from . import _theme
from ._simulation import simulation
from ._theme import COLOURS

__all__ = ["COLOURS", "cutoffs", "intervals", "likelihood", "roc", "samples", "simulation"]

_MAX_POINTS_PER_RANK = 300
_MAX_CUTOFFS = 200
_MAX_DOTS = 12
_COLOURS = (_theme.RANKED, _theme.PURPLE, _theme.BLUE, _theme.RED, _theme.INK, _theme.ORANGE)
_MARKER_LOOKS = [(_COLOURS[n % 6], ("-", "--", "-.")[(n + n // 6) % 3]) for n in range(18)]


@quietly()  # a figure is not an analysis
def _curve(controls: Any, cases: Any, direction: str | None, level: float) -> ROCCurve:
    return _roc(controls=controls, cases=cases, direction=direction, confidence_level=level)


@_theme.theme()
def samples(
    *,
    controls: RankedSetSample | ArrayLike,
    cases: RankedSetSample | ArrayLike,
    label: str = "Marker",
    ax: Axes | None = None,
) -> Axes:
    """Draw the measurements by group and rank, with a bar at each median.

    A rank of more than 300 values is shown by 300 of its quantiles, and the axis says so.
    A skewed, positive marker gets a log axis, and one with few levels is spread around each.

    Parameters
    ----------
    controls, cases : RankedSetSample, StratifiedSample or array_like
        The two groups' measurements.
    label : str, optional
        The marker's name, for its axis.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        The one that was drawn on.
    """
    ax = _theme.axes(ax)
    groups = as_sample("controls", controls), as_sample("cases", cases)
    looks = (("Controls", -0.19, _theme.CONTROLS, "o"), ("Cases", 0.19, _theme.CASES, "^"))
    notes, levels = set(), _few_levels(*groups)
    # Equal values would hide each other, so they are spread over a part of the gap between levels.
    spread = 0.18 * np.diff(levels).min() if levels.size > 1 else 0
    if spread:
        notes.add("equal values are spread apart")
    for sample, (name, offset, colour, marker) in zip(groups, looks, strict=True):
        centres, shown, medians = np.arange(1, sample.design.set_size + 1) + offset, [], []
        for rank in range(1, sample.design.set_size + 1):
            values = sample.values[sample.ranks == rank].astype(float)
            medians.append(median_of(np.sort(values), sample._words))
            if values.size > _MAX_POINTS_PER_RANK:
                places = np.linspace(0, values.size - 1, _MAX_POINTS_PER_RANK, dtype=int)
                values = np.sort(values)[places]
                notes.add(f"{_MAX_POINTS_PER_RANK} quantiles shown")
            if np.isinf(values).any():
                notes.add(
                    "values with no size not shown"
                    if sample._words
                    else "infinite values not shown"
                )
            shown.append(values)
        x = np.repeat(centres, [values.size for values in shown])
        # Each rank has its own jitter, so that the dots stay in place when more are added.
        jitter = np.vstack(
            [
                np.random.default_rng([rank, ord(marker)]).uniform(-1, 1, (values.size, 2))
                for rank, values in enumerate(shown)
            ]
        )
        x += 0.1 * jitter[:, 0]
        y = np.concatenate(shown) + spread * jitter[:, 1]
        ax.plot(x, y, marker, color=colour, ms=4, alpha=0.7, mew=0, label=name)
        ax.hlines(medians, centres - 0.16, centres + 0.16, color=_theme.INK, lw=1.2, zorder=3)
    set_size = max(sample.design.set_size for sample in groups)
    remark = "; ".join(sorted(notes))
    _scale_axis(ax, ax.yaxis, label, *groups)
    if set_size == 1:
        ax.set_xticks([1 + offset for _, offset, *_ in looks], [name for name, *_ in looks])
        ax.set_xlabel(remark.capitalize())
        return ax
    ax.set_xticks(range(1, set_size + 1, 1 + set_size // 16))
    part = terms_for(*(sample.design for sample in groups)).axis
    ax.set_xlabel(part + (f" ({remark})" if remark else ""))
    scale = ax.yaxis.get_transform()
    bottom, top = scale.transform(np.array(ax.get_ylim()))
    ax.set_ylim(top=scale.inverted().transform(np.array([top + 0.12 * (top - bottom)]))[0])
    ax.legend(loc="upper left", ncols=2, handletextpad=0, columnspacing=0.8, borderaxespad=0)
    return ax


@_theme.theme()
def roc(
    *,
    controls: RankedSetSample | ArrayLike,
    cases: RankedSetSample | ArrayLike,
    direction: str | None = None,
    ax: Axes | None = None,
    band: bool = False,
    cutoffs: Iterable[float | str] = (),
    label: str | None = None,
    confidence_level: float = 0.95,
) -> Axes:
    """Draw the ROC curve with the design's weights. Its area is the estimated AUC.

    For several markers, call it for each with a `label` and the same `ax`.

    Parameters
    ----------
    controls, cases : RankedSetSample, StratifiedSample or array_like
        The two groups' measurements.
    direction : {"higher", "lower"}, optional
        Which values point to disease. By default as the samples' field sheet recorded, or "higher".
    band : bool, optional
        Whether to shade the confidence interval of the sensitivity at each specificity.
    cutoffs : sequence, optional
        The cut-offs to mark on the curve.
    label : str, optional
        The marker's name, for a legend.
    confidence_level : float, optional
        That of the band, which holds for one specificity at a time.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        The one that was drawn on.
    """
    curve = _curve(controls, cases, direction, confidence_level)
    with quietly():
        points = [curve.at(cutoff) for cutoff in _checks.one_or_more(cutoffs)]
    ax, x, y = _theme.axes(ax), curve.false_positive_rate, curve.true_positive_rate
    earlier = [line for line in ax.lines if line.get_gid() == "roc"]
    colour, dashes = _MARKER_LOOKS[len(earlier) % len(_MARKER_LOOKS)]
    step = max(1, x.size // 2000)
    if _checks.truth("band", band):
        rates = np.linspace(0, 1, 101 if x.size < 20_000 else 21)
        blocks = np.array_split(rates, min(rates.size, 1 + x.size // 5000))  # to bound the memory
        *_, low, high = np.hstack([curve._curve.sensitivities(r, curve._z) for r in blocks])
        ax.fill_between(rates, low, high, color=colour, alpha=0.18, lw=0)
    elif label is None:
        ax.fill_between([*x[::step], 1], [*y[::step], 1], color=colour, alpha=0.15, lw=0)
    (line,) = ax.plot(x, y, color=colour, ls=dashes, clip_on=False, gid="roc")
    last = (np.inf, np.inf)
    for point in sorted(points, key=lambda p: (-p.sensitivity.estimate, p.specificity.estimate)):
        place = 1 - point.specificity.estimate, point.sensitivity.estimate
        ax.plot(*place, "o", color=colour, mec=_theme.INK, ms=7, clip_on=False, zorder=4)
        height = max(place[1] - 0.06, 0.02)
        is_crowded = abs(place[0] - last[0]) < 0.25 and height > last[1] - 0.07 > 0
        last = (place[0], last[1] - 0.07 if is_crowded else height)
        leader = {"arrowstyle": "-", "color": _theme.GREY, "lw": 0.7} if is_crowded else None
        corner = (place[0] + 0.03, last[1])
        ax.annotate(texts_of(point).cutoff, place, corner, arrowprops=leader, parse_math=False)
    if not earlier:
        ax.plot([0, 1], [0, 1], ":", color=_theme.GREY)
    if label is None:
        ax.text(0.96, 0.05 + 0.08 * len(earlier), f"Area {area_under(curve):.3f}", ha="right")
    else:
        # The space keeps a name that starts with an underscore in the legend.
        line.set_label(
            fill(f" {label}: area\u00a0{area_under(curve):.3f}", 34).replace("\u00a0", " ")
        )
        for text in ax.legend(loc="lower right", borderaxespad=0.2, handletextpad=0.2).get_texts():
            text.set_parse_math(False)
    ax.set(
        xlabel="False positive rate (1 − specificity)", ylabel="True positive rate (sensitivity)"
    )
    ax.set(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    return ax


@_theme.theme()
def cutoffs(
    *,
    controls: RankedSetSample | ArrayLike,
    cases: RankedSetSample | ArrayLike,
    direction: str | None = None,
    label: str = "the marker",
    confidence_level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """Draw sensitivity and specificity against the cut-off, each with its confidence intervals.

    Parameters
    ----------
    controls, cases : RankedSetSample, StratifiedSample or array_like
        The two groups' measurements.
    direction : {"higher", "lower"}, optional
        Which values point to disease. By default as the samples' field sheet recorded, or "higher".
    label : str, optional
        The marker's name, for its axis.
    confidence_level : float, optional
        That of the interval at each cut-off.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        The one that was drawn on.
    """
    curve = _curve(controls, cases, direction, confidence_level)
    ax, signed = _theme.axes(ax), curve._curve
    table, levels = cutoff_table(curve), signed.cutoffs[1:, 0].astype(float)
    shown = np.flatnonzero(np.isfinite(levels))[::-1]
    shown = shown[np.linspace(0, shown.size - 1, min(shown.size, _MAX_CUTOFFS), dtype=int)]
    for name, rates, colour, dashes in (
        ("Sensitivity", table.sensitivity, _theme.CASES, "-"),
        ("Specificity", table.specificity, _theme.CONTROLS, "--"),
    ):
        rate, _, low, high = np.array(rates)[:, shown]
        x = curve._sign * levels[shown]
        ax.fill_between(x, low, high, step="pre", color=colour, alpha=0.18, lw=0)
        dots = "o" if x.size <= _MAX_DOTS else ""  # they show which end of a step a level has
        ax.step(x, rate, where="pre", color=colour, ls=dashes, marker=dots, ms=5, label=name)
    text = f"Cut-off of {label} (positive at it or {curve.direction})"
    _scale_axis(ax, ax.xaxis, text, curve._controls, curve._cases)
    ax.set(ylabel="Proportion", ylim=(0, 1.14), yticks=np.linspace(0, 1, 6))
    ax.legend(loc="upper center", ncols=2, borderaxespad=0)
    return ax


def _finite_values(*groups: RankedSetSample) -> Floats:
    values = np.concatenate([group.values for group in groups]).astype(float)
    return values[np.isfinite(values)]


def _few_levels(*groups: RankedSetSample) -> Floats:
    """The values of a rating or a binary marker, and otherwise none."""
    levels = np.unique(values := _finite_values(*groups))
    is_rating = levels.size <= min(_MAX_DOTS, values.size / 2) and (levels % 1 == 0).all()
    return levels if is_rating else levels[:0]


def _is_skewed(values: Floats) -> bool:
    """Whether the values are positive, and a plain axis would crowd most of them at its foot."""
    if values.size == 0 or values.min() <= 0:
        return False
    low, middle, high = np.quantile(values, [0, 0.5, 1])
    return bool(high >= 10 * low and middle - low < (high - low) / 6)


def _scale_axis(ax: Axes, axis: Axis, label: str, *groups: RankedSetSample) -> None:
    """Give the marker's axis its scale, its ticks and its label."""
    values, levels = _finite_values(*groups), _few_levels(*groups)
    if levels.size:
        axis.set_ticks(levels, [f"{level:.10g}" for level in levels])
    elif _is_skewed(values):
        (ax.set_xscale if axis is ax.xaxis else ax.set_yscale)("log")
        decades = np.log10(values.max()) - np.log10(values.min())
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 3 else (1,), numticks=12))
        axis.set_major_formatter(lambda value, _: f"{value:g}")
        axis.set_minor_locator(NullLocator())
        label += ", log scale"
    axis.set_label_text(fill(label, 56 if axis is ax.xaxis else 36), parse_math=False)
    _name_levels(axis, *groups)


def _name_levels(axis: Axis, *groups: RankedSetSample) -> None:
    """Put ordered words and limits on an axis in place of the numbers that stand for them."""
    words = {value: word for value, word in groups[0]._words.items() if np.isfinite(value)}
    if not words:
        return
    values = np.concatenate([group.values for group in groups])
    if (measured := values[np.isfinite(values) & ~np.isin(values, list(words))]).size:
        low, high = min(measured.min(), *words), max(measured.max(), *words)
        place = axis.get_transform().transform
        taken, gap = place(np.array([*words])), np.ptp(place(np.array([low, high]))) / 12
        words |= {
            tick: f"{tick:.10g}"
            for tick in axis.get_majorticklocs()
            if low <= tick <= high and np.abs(place(np.array([tick])) - taken).min() > gap
        }
    axis.set_ticks(list(words), list(words.values()), parse_math=False)


@_theme.theme()
def likelihood(result: AUCResult, ax: Axes | None = None) -> Axes:
    """Draw a result's likelihood curve and its critical value, or the reason why it has none.

    Parameters
    ----------
    result : AUCResult
        From `rsslib.auc`.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        The one that was drawn on.
    """
    ax = _theme.axes(ax)
    ax.set(xlabel="Hypothesised AUC", ylabel="Test statistic")
    if result.degenerate:
        (reason,) = of_kind(result.warnings, Kind.NO_INTERVAL)
        ax.text(0.5, 0.5, fill(reason, 44), ha="center", va="center")
        return ax
    (low, high), grid = result.confidence_interval, None
    if result.controls.size + result.cases.size > 20_000:  # each point is dear, and it is smooth
        grid = np.linspace(low - (high - low) / 3, high + (high - low) / 3, 31).clip(0, 1)
    grid, statistic, cutoff = result.likelihood_curve(grid)
    colour, name = _theme.METHOD_COLOURS[result.method], _theme.METHOD_LABELS[result.method]
    ax.plot(grid, np.minimum(statistic, 100 * cutoff), color=colour, label=name)
    level = percent(result.confidence_level)
    ax.axhline(cutoff, color=_theme.INK, ls="--", lw=1, label=f"{level} critical value")
    ax.axvspan(*result.confidence_interval, color=colour, alpha=0.12, lw=0, label="Interval")
    ax.set_ylim(0, 2.2 * cutoff)
    ax.legend(loc="upper center")
    return ax


@_theme.theme()
def intervals(
    results: Mapping[str, AUCResult], truth: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw several AUCs' confidence intervals, one under another.

    Parameters
    ----------
    results : dict of AUCResult
        By their labels.
    truth : float, optional
        The true AUC, which is marked by a dashed line.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        The one that was drawn on.
    """
    ax = _theme.axes(ax)
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    for row, (name, result) in enumerate(results.items()):
        low, high = result.confidence_interval
        is_simple = result.controls.set_size == result.cases.set_size == 1
        colour = _theme.SIMPLE if is_simple else _theme.METHOD_COLOURS[result.method]
        ax.plot([low, high], [row, row], color=colour, lw=5, solid_capstyle="butt")
        ax.plot(result.estimate, row, "o", color=_theme.INK, ms=6, clip_on=False)
        digits = decimals_for(high - low)
        text = f"{interval_text(low, high)}, length {high - low:.{digits}f}"
        if result.degenerate:
            separated = result.estimate in (0, 1)
            cause = "the groups do not overlap" if separated else "too little variation"
            text = f"no interval; {cause}"
        place = ax.get_yaxis_transform()
        ax.text(0.01, row - 0.2, f"{name}: {text}", transform=place, bbox=backing, parse_math=False)
    if truth is not None:
        rows = np.arange(len(results))  # a piece across each bar, so that none crosses the text
        at, label = np.full(rows.size, truth), f"True AUC {truth:.3f}"
        ax.vlines(at, rows - 0.14, rows + 0.3, color=_theme.INK, ls="--", lw=1, label=label)
        ax.legend(loc="lower left", facecolor="white", frameon=True, edgecolor="none")
    ax.set(xlabel="AUC", yticks=[], ylim=(len(results) - 0.4, -0.6))
    ax.spines["left"].set_visible(False)
    return ax
