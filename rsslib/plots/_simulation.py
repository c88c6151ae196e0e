"""The figure of a simulation's table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .. import _checks
from .._inference.options import OPTION_NAMES
from . import _theme

_MEASURES = {
    "coverage": "Coverage",
    "mean_length": "Average length",
    "power": "Power",
    "bias": "Bias",
    "rmse": "Root mean squared error",
    "sd_length": "SD of the length",
    "degenerate": "Proportion with no interval",
}
_AXES = {"size": "Measurements in each group", "auc": "True AUC", "true_auc": "True AUC"}
_AXES |= {"rho": "Ranking correlation ρ", "set_size": "Set size", "listed": "Length of each list"}
_LEGEND = {"size": "{} per group", "auc": "AUC {}", "rho": "ρ = {}", "listed": "{} listed"}
_LEGEND |= {"method": "{}", "scenario": "{}", "set_size": "set size {}"}
# Blue and orange come last, since they mean controls and cases in other figures.
_NAMES = "green purple ink brown miss blue orange"
_COLOURS = tuple(_theme.COLOURS[name] for name in _NAMES.split())
_MARKERS, _DASHES = "os^DvPX", ("-", "--", ":", "-.")


@_theme.theme()
def simulation(
    table: pd.DataFrame,
    x: str = "size",
    y: str = "coverage",
    *,
    hue: str | Sequence[str] = (),
    ax: Axes | None = None,
) -> Axes:
    """Draw one result of a simulation against one setting, with its Monte Carlo error.

    Rows that differ in another setting, or in their method, get lines of their own, so nothing is
    averaged. Bars reach two Monte Carlo standard errors either side. A row with no `x`, such as a
    simple random sample's with no ρ, is a level line. So is the nominal coverage, if the table
    records it, and a grid's has a band of two standard errors.

    Parameters
    ----------
    table : DataFrame
        From `simulate_grid`, or some of its rows, or several tables from `simulate` stacked.
    x : str, optional
        The column of a setting, such as "size", "auc" or "rho".
    y : str, optional
        The column of a result, such as "coverage", "mean_length" or "power".
    hue : str or sequence of str, optional
        The columns that name the lines, the first of them by colour. By default they are found.
        A categorical column keeps each category's look from one panel to the next.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        With a legend, if there are several lines.

    Examples
    --------
    >>> import rsslib as rss
    >>> grid = {"scenario": "normal", "size": [20, 40], "set_size": [1, 4]}
    >>> ax = simulation(rss.simulate_grid(grid, progress=False), x="size", y="mean_length")
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['SRS', 'set size 4']
    """
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise ValueError("table must be a DataFrame with some rows, as simulate_grid gives")
    named = [name for name in table.index.names if name not in (None, *table)]
    table = table.reset_index(named).reset_index(drop=True)
    for name in (x, y, *(hue := _checks.one_or_more(hue))):
        _checks.choice("each of x, y and hue", name, list(table))
    if table[x].isna().all():
        raise ValueError(f"no row of the table has a value of {x!r}; choose another x")
    keys, ax = _keys(table, x, y, hue), _theme.axes(ax)
    codes = [_codes(table[key]) for key in keys] or [np.zeros(len(table), int)]
    # The first colour is grey if it stands for simple random samples, beside others that do not.
    is_simple = "set_size" in table and np.array_equal(table["set_size"] == 1, codes[0] == 0)
    colours = (_theme.SIMPLE,) * bool(is_simple and codes[0].any()) + _COLOURS
    is_numeric = pd.api.types.is_numeric_dtype(table[x].infer_objects())
    places = table[x].astype(float) if is_numeric else pd.Series(_codes(table[x]), dtype=float)
    styles = table.groupby(codes[1:] or codes).ngroup() if len(keys) > 2 else codes[-1]
    lines, drawn = table.groupby([codes[0], styles]), list[Any]()
    for number, ((colour, style), rows) in enumerate(lines):
        ink, is_blank = colours[colour % len(colours)], rows[x].isna()
        for _, row in rows[is_blank].iterrows():
            label = _label(row, [*keys, x])
            drawn.append(ax.axhline(row[y], color=ink, ls=(0, (1, 3)), label=label))
        if is_blank.all():
            continue
        at = places[rows.index[~is_blank]].sort_values()
        rows = rows.loc[at.index]
        if not is_numeric:  # side by side, and not joined
            at = at + 0.5 * ((number + 0.5) / lines.ngroups - 0.5)
        marks = _MARKERS[style % len(_MARKERS)] + _DASHES[style % len(_DASHES)] * is_numeric
        label = _label(rows.iloc[0], keys) if keys else _MEASURES.get(y, y)
        drawn += ax.plot(at, rows[y], marks, ms=5, mew=0, color=ink, label=label)
        if f"{y}_se" in rows:
            ax.errorbar(at, rows[y], 2 * rows[f"{y}_se"], fmt="none", lw=1, color=ink)
    if len(drawn) > 1:
        labels = [line.get_label() for line in drawn]
        for text in ax.legend(drawn, labels, frameon=True, edgecolor="none").get_texts():
            text.set_parse_math(False)
    if y == "coverage":
        _nominal(ax, table)
    if not is_numeric:
        ticks = table[x].groupby(places).first()
        names = [_theme.METHOD_LABELS.get(name, name) if x == "method" else name for name in ticks]
        ax.set_xticks(ticks.index, names, parse_math=False)
    elif places.nunique() <= 6:
        ax.set_xticks(places.dropna().unique())
    ax.set_xlabel(_AXES.get(x, x), parse_math=False)
    ax.set_ylabel(_MEASURES.get(y, y), parse_math=False)
    return ax


def _codes(column: pd.Series) -> Any:
    """Numbers in rising order, and anything else as it comes. A blank is the first."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.codes.to_numpy(int)
    if pd.api.types.is_numeric_dtype(column.infer_objects()):
        return pd.factorize(column.astype(float).fillna(-np.inf), sort=True)[0]
    return pd.factorize(column, use_na_sentinel=False)[0]


def _keys(table: pd.DataFrame, x: str, y: str, hue: list[str]) -> list[str]:
    """As few columns as give each line one row at each x."""

    def kinds(*columns: str) -> int:
        return len(table[list(dict.fromkeys(columns))].drop_duplicates())

    results = {y, "seed", *_MEASURES, *(f"{name}_se" for name in (y, *_MEASURES))}
    first = [name for name in ("method", "scenario", "set_size", "listed") if name in table]
    keys = hue or [name for name in first if 1 < kinds(name) < kinds(name, x)]
    for name in [*first, *table]:
        if name not in results and kinds(x, *keys, name) > kinds(x, *keys):
            keys.append(name)
    if kinds(x, *keys) < len(table):
        raise ValueError(f"no column tells some rows with one {x!r} apart; add one that does")
    return keys


def _label(row: pd.Series, keys: list[str]) -> str:
    parts = []
    for key, value in row[list(dict.fromkeys(keys))].items():
        text = f"{value:g}" if isinstance(value, float) else str(value)
        if pd.isna(value):
            parts.append("ranked sets" if key == "listed" and row.get("set_size") != 1 else "")
        elif key == "set_size" and value == 1:
            parts.append("SRS")
        elif key == "set_size" and pd.notna(row.get("listed")):
            parts.append(f"{text} strata")
        elif key == "method":
            parts.append(_theme.METHOD_LABELS.get(text, text))
        else:  # a column of the user's own holds whole labels
            is_label = isinstance(value, str) and key not in ("controls", "cases", *OPTION_NAMES)
            form = _LEGEND.get(key, "{}" if is_label else "{1} {0}")
            parts.append(form.format(text, key.replace("_", " ")))
    return ", ".join(filter(None, parts)) or "others"


def _nominal(ax: Axes, table: pd.DataFrame) -> None:
    stated = table.get("confidence_level", table.attrs.get("confidence_level", []))
    for level in np.unique(stated):
        ax.axhline(level, color=_theme.INK, lw=0.7, zorder=1)
        if "replicates" in table:
            margin = 2 * np.sqrt(level * (1 - level) / table["replicates"].min())
            ax.axhspan(level - margin, level + margin, color=_theme.GREY, alpha=0.2, lw=0)
