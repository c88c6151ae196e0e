"""A counterpart of each results figure in the paper."""

from dataclasses import dataclass
from io import BytesIO

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .. import plots
from ..plots import _theme
from .claims import with_low_rank_proportion
from .studies import RHOS

MEASURES = {"coverage": "Coverage", "mean_length": "Average length"}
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
    table = pd.concat([ranked.assign(line="URSS-EL"), simple.assign(line="SRS-EL")])
    return table.assign(
        x=table.proportion,
        row=table.scenario.map(MODEL_NAMES),
        column="AUC " + table.auc.astype(str),
    )


def _compose(figure: PaperFigure, table: pd.DataFrame) -> Figure:
    by_allocation = figure.study == "unbalanced"
    data = (_by_allocation(table) if by_allocation else _by_size(figure, table)).reset_index()
    rows, columns = (list(data[key].unique()) for key in ("row", "column"))
    hue = ["size", "line"] if by_allocation else ["line"]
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
            plots.simulation(own, "x", measure, hue=hue, ax=ax).legend().remove()
            ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            ax.set(xlabel="", ylabel="")
        if measure == "coverage":  # lengths differ too much between AUCs for one scale
            limits = np.array([ax.get_ylim() for ax in axes])
            for ax in axes:
                ax.set_ylim(limits.min(), limits.max())
        axes[0].set_ylabel(f"{row}\n{MEASURES[measure]}".strip())
    for column, top, bottom in zip(columns, grid[0], grid[-1], strict=True):
        top.set_title(column, loc="center")
        bottom.set_xlabel("Share of cases of rank 1" if by_allocation else "Measured per group")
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
