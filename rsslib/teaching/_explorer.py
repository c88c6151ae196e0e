"""Controls above a figure that redraws when they move."""

from __future__ import annotations

import asyncio
import gc
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache, partial
from html import escape
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure
from traitlets import Int, TraitError

from .. import _checks
from .._system.output_keys import UNATTENDED, WIDGET_VIEW
from ..plots import _theme
from . import _png
from ._held_layout import HeldLayout
from ._picture import show, show_stand_in
from ._renderer import DENSITY, SIZE, Renderer

WORKING = '<em role="status">Working…</em>'
_PAUSE_SECONDS = 0.003  # enough for the kernel to read the messages that are already waiting
_NOTE_INCHES = 0.12
_LABEL = {"description_width": "120px"}


def slider(label: str, value: float, low: float, high: float, step: float = 1) -> Any:
    """A slider that redraws as it moves. Its range grows to hold `value`.

    Parameters
    ----------
    label : str
        What stands beside it.
    value, low, high, step : float
        Where it starts, its ends and its step. If all are whole, so are its values.

    Returns
    -------
    ipywidgets.IntSlider or FloatSlider
        A control for an `Explorer`.
    """
    whole = all(isinstance(number, int) for number in (value, low, high, step))
    kind = widgets.IntSlider if whole else widgets.FloatSlider
    return kind(
        value=value,
        min=min(low, value),
        max=max(high, value),
        step=step,
        description=label,
        style=_LABEL,
        layout={"width": "380px"},
    )


def menu(label: str, options: Iterable[Any] | Mapping[str, Any], value: Any = None) -> Any:
    """A drop-down list of values, or of a dict's labels and values. The first is the default.

    Parameters
    ----------
    label : str
        What stands beside it.
    options : sequence or dict
        The choices.
    value : optional
        The one to start with, in place of the first.

    Returns
    -------
    ipywidgets.Dropdown
        A control for an `Explorer`.
    """
    listed = list(options.items() if isinstance(options, Mapping) else options)
    control = widgets.Dropdown(
        options=listed, description=label, style=_LABEL, layout={"width": "380px"}
    )
    if value is not None:
        control.value = value
    return control


class SeedButton(widgets.Button):  # type: ignore[misc]
    """A button that asks for new random numbers. Its `value` is a seed, which each press raises.

    Parameters
    ----------
    label : str, optional
        The words on it.
    seed : int, optional
        Its first value.
    """

    value = Int()

    def __init__(self, label: str = "Another study", seed: int = 0) -> None:
        super().__init__(description=label, value=seed, icon="refresh", layout={"width": "auto"})
        self.on_click(lambda _: setattr(self, "value", self.value + 1))


@cache
def _spare_the_imports() -> None:
    """Collecting a figure's garbage would pause to walk through every imported module too."""
    gc.freeze()


class Explorer:
    """A figure that follows its controls, even while a slider is being dragged.

    An error in the first drawing is raised. A later one is shown in place of the figure, except in
    a batch, where it fails the job. Where the controls cannot work, as in a notebook that was saved
    and opened again, the first drawing stands as a still picture, with a line that says how to get
    them back.

    Parameters
    ----------
    draw : callable
        ``draw(figure, **values)`` fills a blank Matplotlib figure from the controls' values.
    controls : dict
        Widgets that have a `value`, by the name of the argument that each one sets.
    description : str
        The caption, which also serves readers who cannot see the figure.
    size : tuple of float, optional
        The figure's width and height, in inches.
    replicates : int, optional
        The number of studies that a slow simulation takes. If it is given, `draw` gets an argument
        `replicates` too. That is this number at rest, and a fifth of it during a drag, when the
        figure says so.

    Attributes
    ----------
    controls : dict
        The widgets, by the name of the argument that each one sets.
    png : bytes
        The picture on show, which is empty after an error.
    error : Exception or None
        What the last drawing raised.

    Examples
    --------
    >>> def draw(figure, slope):
    ...     ax = figure.subplots()
    ...     ax.plot([0, 1], [0, slope])
    ...     ax.set_ylim(0, 5)  # with fixed limits, the line moves and the axes stay still
    >>> explorer = Explorer(draw, {"slope": slider("Slope", 1, 0, 5)}, "A straight line.")
    >>> first = explorer.png
    >>> explorer.controls["slope"].value = 3
    >>> explorer.png == first
    False
    """

    def __init__(
        self,
        draw: Callable[..., object],
        controls: Mapping[str, Any],
        description: str,
        size: tuple[float, float] = SIZE,
        *,
        replicates: int | None = None,
    ) -> None:
        if replicates is not None:
            replicates = _checks.whole_number("replicates", replicates)
            if "replicates" in controls:
                raise ValueError("give replicates as a control or as a number, but not as both")
        _spare_the_imports()
        self.controls, self.description = dict(controls), description
        self._draw, self._replicates, self._renderer = draw, replicates, Renderer(size)
        self.error: BaseException | None = None
        self.png, self._is_draft = self._render(), False
        self._next_draft: asyncio.TimerHandle | None = None
        self._image = widgets.Image(format="png")
        self._show_picture()
        self._status = widgets.HTML(layout={"min_height": "28px"})
        # The page's script writes here what the mouse or the finger is doing to the sliders.
        self._pointer = widgets.Text(layout={"display": "none"}).add_class("rsslib-pointer")
        row = widgets.Box(list(self.controls.values()), layout={"flex_flow": "row wrap"})
        self._box = widgets.VBox(
            [row, self._status, self._image, self._pointer], layout={"align_items": "flex-start"}
        )
        self._box.add_class("rsslib-explorer")
        self._pointer.observe(self._finish_drag, names="value")
        for control in self.controls.values():
            control.observe(self._redraw, names="value")

    def _draw_on(self, figure: Figure, is_draft: bool = False) -> None:
        values = {name: control.value for name, control in self.controls.items()}
        if self._replicates is None:
            self._draw(figure, **values)
            return
        replicates = math.ceil(self._replicates / 5) if is_draft else self._replicates
        self._draw(figure, **values, replicates=replicates)
        # The note's line is kept free at rest too, so that nothing moves when it appears.
        line = _NOTE_INCHES / figure.get_figheight()
        if isinstance(layout := figure.get_layout_engine(), HeldLayout):
            layout.set(rect=(0, line, 1, 1 - line))
        if is_draft:
            note = (
                f"While you drag, the figure uses {replicates:,} of {self._replicates:,} studies."
            )
            figure.text(0.004, 0.004, note, va="bottom", size=8, style="italic", color=_theme.INK)

    def _render(self) -> bytes:
        return self._renderer.render(self._draw_on)

    def _show_picture(self) -> None:
        density = 1 if self._is_draft else DENSITY
        with self._image.hold_sync():
            self._image.value, self._image.width = self.png, _png.width_of(self.png) // density

    def _redraw(self, _change: object) -> None:
        if self._pointer.value != "down":
            self._update(is_draft=False)
        elif self._next_draft is None:
            try:
                loop = asyncio.get_running_loop()
            except RuntimeError:  # there is no kernel, and so no browser to wait for
                self._update(is_draft=True)
                return
            # The browser sends a slider's newest position once this one is answered. Answering
            # first lets that position travel while we draw, and no other is ever queued.
            self._next_draft = loop.call_later(_PAUSE_SECONDS, self._update, True)

    def _finish_drag(self, change: Any) -> None:
        if change["new"] == "up" and self._next_draft:  # a newer position may be on its way
            self._next_draft.cancel()
            self._is_draft, self._next_draft = True, None
        elif change["new"] != "down" and (self._is_draft or self._next_draft):
            self._update(is_draft=False)

    def _update(self, is_draft: bool) -> None:
        if self._next_draft:
            self._next_draft.cancel()
        self._is_draft, self._next_draft = is_draft, None
        try:
            if is_draft:
                self.png = self._renderer.draft(partial(self._draw_on, is_draft=True))
            else:
                self._status.value = WORKING
                self.png = self._render()
        except (Exception, KeyboardInterrupt) as error:  # ipywidgets would only log it
            if UNATTENDED in os.environ:
                raise
            self.png, self.error = b"", error
            text = escape(str(error) if isinstance(error, ValueError) else repr(error))
            self._status.value = f'<strong role="alert">No figure: {text}</strong>'
            self._image.layout.visibility = "hidden"  # it keeps its room, so the page stays still
        else:
            self._show_picture()
            self.error, self._status.value, self._image.layout.visibility = None, "", None

    @contextmanager
    def _set_to(self, settings: Mapping[str, Any]) -> Iterator[None]:
        """Move some controls for the length of a block, with no redraw."""
        before = {name: control.value for name, control in self.controls.items()}
        for control in self.controls.values():
            control.unobserve(self._redraw, names="value")
        try:
            for name, value in settings.items():
                if name not in self.controls:
                    raise ValueError(f"no control {name!r}; choose from {', '.join(self.controls)}")
                with suppress(TraitError, TypeError):  # a menu raises TypeError for a tuple
                    self.controls[name].value = value
                if self.controls[name].value != value:  # a slider would stop at its end
                    raise ValueError(f"the control {name!r} cannot be set to {value!r}")
            yield
        finally:
            for name, control in self.controls.items():
                if control.value != before[name]:
                    control.value = before[name]
            for control in self.controls.values():
                control.observe(self._redraw, names="value")

    def _add_below(self, *extras: Any) -> None:
        self._box.children += extras

    def _ipython_display_(self) -> None:
        still = _png.compact(self.png or self._image.value)
        show_stand_in(still, self.description)
        view = {"version_major": 2, "version_minor": 0, "model_id": self._box.model_id}
        show(still, self.description, {WIDGET_VIEW: view})
