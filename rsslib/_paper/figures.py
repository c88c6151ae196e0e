"""A counterpart of each results figure in the paper."""

from dataclasses import dataclass
from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..plots import _theme
from .claims import with_low_rank_proportion
from .studies import RHOS

MEASURES = {"coverage": "Coverage", "mean_length": "Mean length"}
MODEL_NAMES = {"normal": "Normal", "lognormal": "Log-normal, σ = 1", "uniform": "Uniform"}
RANKER_NAMES = {"weight": "Ranked by body weight", "hdl": "Ranked by −HDL"}
PANEL_INCHES, HEADER_INCHES = 1.75, 1.25


@dataclass(frozen=True)
class PaperFigure:
    number: int
    study: str
    subject: str
    with_kernel: bool = False

    @property
    def file_name(self) -> str:
        subject = f"{self.subject}_with_kernel" if self.with_kernel else self.subject
        return f"figure_{self.number:02}_{subject}.png"

    @property
    def title(self) -> str:
        subject = {
            "unbalanced": "Unbalanced cases, set size 2, perfect ranking",
            "diabetes": "BMI for diabetes",
            "kidney": "−GFR for kidney disease, ranked by age",
        }.get(self.subject) or f"{MODEL_NAMES[self.subject]}, balanced designs"
        if self.with_kernel:
            subject += ", with the kernel method"
        return f"Figure {self.number}. {subject}"


FIGURES = (
    PaperFigure(1, "balanced", "normal"),
    PaperFigure(2, "balanced", "lognormal"),
    PaperFigure(3, "balanced", "uniform"),
    PaperFigure(4, "unbalanced", "unbalanced"),
    PaperFigure(5, "diabetes", "diabetes"),
    PaperFigure(6, "kidney", "kidney"),
    PaperFigure(7, "balanced", "normal", with_kernel=True),
    PaperFigure(8, "balanced", "lognormal", with_kernel=True),
    PaperFigure(9, "balanced", "uniform", with_kernel=True),
    PaperFigure(10, "diabetes", "diabetes", with_kernel=True),
    PaperFigure(11, "kidney", "kidney", with_kernel=True),
)


def figures_of(study: str) -> list[PaperFigure]:
    return [figure for figure in FIGURES if figure.study == study]


def _by_size(figure: PaperFigure, table: pd.DataFrame) -> pd.DataFrame:
    """Rows with the `x`, `line`, `row` and `column` at which each is drawn."""
    table = table[(table.method == "el") | figure.with_kernel].sort_values(["method", "set_size"])
    line = [
        "SRS-EL" if m == 1 else f"BRSS-{'EL' if method == 'el' else 'KER'}, m = {m}"
        for method, m in zip(table.method, table.set_size, strict=True)
    ]
    table = table.assign(x=table["size"], line=line)
    if figure.study != "balanced":
        column = table.ranker.map(RANKER_NAMES) if figure.study == "diabetes" else ""
        return table.assign(row="", column=column)
    table = table[table.scenario == figure.subject]
    table = pd.concat(
        table[(table.rho == rho) | (table.set_size == 1)].assign(row=f"ρ = {rho:g}") for rho in RHOS
    )
    return table.assign(column="AUC " + table.auc.astype(str))


def _by_allocation(table: pd.DataFrame) -> pd.DataFrame:
    ranked = with_low_rank_proportion(table[table.set_size == 2])
    simple = table[table.set_size == 1].merge(ranked[["proportion"]].drop_duplicates(), how="cross")
    table = pd.concat([simple.assign(line="SRS-EL"), ranked.assign(line="URSS-EL")])
    return table.assign(
        x=table.proportion,
        line=table.line + ", n = " + table["size"].astype(str),
        row=table.scenario.map(MODEL_NAMES),
        column="AUC " + table.auc.astype(str),
    )


def _looks(lines: list[str], by_allocation: bool) -> dict[str, Any]:
    dashes: list[Any]
    if by_allocation:  # a colour for each size; SRS has no allocation, and is flat
        palette, markers, dashes = _theme.PALETTE[:3] * 2, "osD" * 2, [(2, 2)] * 3 + [""] * 3
    else:
        palette = [_theme.SIMPLE, _theme.BLUE, _theme.GREEN, _theme.ORANGE, _theme.RED]
        markers, dashes = "so^PX", ["", (5, 2), (1, 1), (3, 1), (4, 1, 1, 1)]
    looks = {"palette": palette, "markers": markers, "dashes": dashes}
    return {name: dict(zip(lines, look, strict=False)) for name, look in looks.items()}


def _nominal_band(ax: Axes, replicates: int) -> None:
    margin = 1.96 * np.sqrt(0.95 * 0.05 / replicates)
    label = "0.95 and its 95% Monte Carlo band"
    ax.axhspan(0.95 - margin, 0.95 + margin, color=_theme.GREY, alpha=0.25, lw=0, label=label)
    ax.axhline(0.95, color=_theme.INK, lw=0.7)


def _compose(figure: PaperFigure, table: pd.DataFrame) -> Figure:
    by_allocation = figure.study == "unbalanced"
    data = (_by_allocation(table) if by_allocation else _by_size(figure, table)).reset_index()
    lines, rows, columns = (list(data[key].unique()) for key in ("line", "row", "column"))
    panels = [(measure, row) for measure in MEASURES for row in rows]
    height = HEADER_INCHES + 0.6 + PANEL_INCHES * len(panels) * (1.3 if len(rows) == 1 else 1)
    canvas = Figure(figsize=(10, height), dpi=110)
    margins = {
        "left": 0.1,
        "right": 0.98,
        "bottom": 0.6 / height,
        "top": 1 - HEADER_INCHES / height,
    }
    grid = canvas.subplots(
        len(panels),
        len(columns),
        sharex=True,
        squeeze=False,
        gridspec_kw=margins | {"wspace": 0.08 * len(columns), "hspace": 0.18},
    )
    for (measure, row), axes in zip(panels, grid, strict=True):
        for column, ax in zip(columns, axes, strict=True):
            own = data[(data.row == row) & (data.column == column)]
            sns.lineplot(
                own,
                x="x",
                y=measure,
                hue="line",
                style="line",
                estimator=None,
                legend=ax is grid[0, 0],
                ax=ax,
                ms=5,
                mew=0,
                **_looks(lines, by_allocation),
            )
            if measure == "coverage":
                _nominal_band(ax, table.replicates.iloc[0])
            ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            ax.set(xlabel="", ylabel="", xticks=sorted(own.x.unique()))
        if measure == "coverage":  # lengths differ too much between AUCs for one scale
            limits = np.array([ax.get_ylim() for ax in axes])
            for ax in axes:
                ax.set_ylim(limits.min(), limits.max())
        axes[0].set_ylabel(f"{row}\n{MEASURES[measure]}".strip())
    for column, top, bottom in zip(columns, grid[0], grid[-1], strict=True):
        top.set_title(column, loc="center")
        bottom.set_xlabel("Share of cases of rank 1" if by_allocation else "Measured per group")
    grid[0, 0].get_legend().remove()
    canvas.legend(
        *grid[0, 0].get_legend_handles_labels(),
        loc="upper center",
        ncols=3,
        bbox_to_anchor=(0.5, 1 - 0.3 / height),
        labelspacing=0.2,
    )
    source = {"bundled": " (bundled data, not the paper's)"}.get(table.source.iloc[0], "")
    if source and figure.study == "kidney":
        source = " (simulated stand-in data)"
    canvas.suptitle(figure.title + source, y=1 - 0.08 / height)
    return canvas


@_theme.theme()
def draw(figure: PaperFigure, table: pd.DataFrame) -> bytes:
    _compose(figure, table).savefig(png := BytesIO(), format="png")
    return png.getvalue()
