"""A report's figures: side by side in the page, and each on its own for a journal."""

import warnings
from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from html import escape
from io import BytesIO

import matplotlib
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from .._text.notices import quietly
from ..plots._theme import theme
from ..teaching import _png
from ..teaching._renderer import DPI, Renderer
from . import _blocks as blocks

Panel = Callable[[Axes], object]
# In inches. Each panel is a picture of its own, so that a phone can show it at nearly this size.
WIDTH, HEIGHT = 4.2, 3.3
JOURNAL_WIDTH = 4.8
LONGEST_NAME = 60
# Journals ask for embedded TrueType. With no date and no random ids, a rerun gives the same file.
_SETTINGS = {"pdf.fonttype": 42, "svg.hashsalt": "rsslib"}
_FORMS = {"svg": ("image/svg+xml", "Date"), "pdf": ("application/pdf", "CreationDate")}


def fits_a_figure(name: str) -> bool:
    """Whether a name is short enough, and the figures' font has its letters."""
    with theme():
        letters = get_font(findfont(FontProperties())).get_charmap()
    return len(name) <= LONGEST_NAME and all(c.isspace() or ord(c) in letters for c in name)


def show_panels(
    panels: Mapping[str, Panel],
    description: str,
    form: str,
    height: float = HEIGHT,
    beside: pd.DataFrame | None = None,
) -> None:
    """With a `form`, links follow that download each panel under its name.

    A table may stand `beside` a single panel. Where there is no room for both, it comes first.
    """
    with _drawing():
        images = [_image(panel, description, height) for panel in panels.values()]
    blocks.figure(images, description, beside)
    offer_panels(panels, form, height)


def offer_panels(panels: Mapping[str, Panel], form: str, height: float = HEIGHT) -> None:
    if form:
        size = JOURNAL_WIDTH, height * JOURNAL_WIDTH / WIDTH
        with _drawing():
            files = {f"{name}.{form}": _saved(p, form, size) for name, p in panels.items()}
        blocks.downloads(files, _FORMS[form][0])


@contextmanager
def _drawing() -> Iterator[None]:
    with warnings.catch_warnings(), quietly():
        # A level's letter that the font lacks is drawn as a box, which says as much.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _image(panel: Panel, description: str, height: float) -> str:
    png = _png.compact(Renderer((WIDTH, height)).render(lambda figure: panel(figure.subplots())))
    source = f"data:image/png;base64,{b64encode(png).decode()}"
    return f'<img src="{source}" alt="{escape(description)}" width="{round(WIDTH * DPI)}">'


def _saved(panel: Panel, form: str, size: tuple[float, float]) -> bytes:
    with theme(), matplotlib.rc_context(_SETTINGS):  # type: ignore[arg-type]
        figure, content = Figure(figsize=size, layout="constrained"), BytesIO()
        panel(figure.subplots())
        metadata = {_FORMS[form][1]: None}
        figure.savefig(content, format=form, metadata=metadata, bbox_inches="tight")
    return content.getvalue()
