"""One look for every figure, with colours that colour-blind readers can tell apart."""

from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.rcsetup import cycler

from .._inference.area.methods import METHODS

PALETTE = sns.color_palette("colorblind").as_hex()
BLUE, ORANGE, GREEN, RED, PURPLE, BROWN = PALETTE[:6]
GREY, INK = "#8a8a8a", "#222222"
CONTROLS, CASES = BLUE, ORANGE
RANKED, SIMPLE, MISS = GREEN, GREY, RED
_NAMED = {"blue": BLUE, "orange": ORANGE, "green": GREEN, "purple": PURPLE, "brown": BROWN}
METHOD_COLOURS = {name: _NAMED[method.colour] for name, method in METHODS.items()}
METHOD_LABELS = {name: method.label for name, method in METHODS.items()}
COLOURS = {"controls": CONTROLS, "cases": CASES, "ranked": RANKED, "simple": SIMPLE, "miss": MISS}
COLOURS |= {"grey": GREY, "ink": INK, **_NAMED, **METHOD_COLOURS}

_STYLE = {
    **sns.axes_style("ticks"),
    **sns.plotting_context("notebook", font_scale=0.85),
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "font.sans-serif": ["DejaVu Sans"],
    "image.cmap": "viridis",
    "legend.frameon": False,
}


def axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def use_theme() -> None:
    """For a lesson, whose own cells draw with pyplot."""
    layout = {"figure.figsize": (7, 3.4), "figure.constrained_layout.use": True}
    matplotlib.rcParams.update(_STYLE | layout)  # type: ignore[arg-type]


@contextmanager
def theme() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
        yield
