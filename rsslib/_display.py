"""One layout for results in a terminal and in a notebook."""

import math
from abc import ABC, abstractmethod
from base64 import b64encode
from html import escape
from typing import Any, NamedTuple

from ._printing import printable

SMALLEST_PVALUE = 0.0001  # that is shown


class Summary(NamedTuple):
    title: str
    rows: list[tuple[str, str]]
    notes: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        width = max(len(label) for label, _ in self.rows)
        lines = (f"  {label:{width}}  {text}" for label, text in self.rows)
        return "\n".join([self.title, *lines, *self.notes])

    @property
    def html(self) -> str:
        title, rows, notes = self
        left = 'style="text-align:left"'
        body = "".join(
            f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(text)}</td></tr>"
            for label, text in rows
        )
        remarks = "".join(f"<p>{escape(note)}</p>" for note in notes)
        # The classes stop MathJax from reading a user's dollar signs as maths.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<p><strong>{escape(title)}</strong></p><table>{body}</table>{remarks}</div>"
        )


class Summarised(ABC):
    """Shows itself as a title, labelled rows and notes."""

    @abstractmethod
    def _summary(self) -> Summary: ...

    def __repr__(self) -> str:
        return printable(self._summary().text)

    def _repr_html_(self) -> str:
        return self._summary().html


def download_link(name: str, content: bytes, form: str = "application/octet-stream") -> str:
    """A link that holds its file."""
    address = f"data:{form};base64,{b64encode(content).decode()}"
    return f'<a download="{escape(name)}" href="{address}"><u>{escape(name)}</u></a>'


def decimals_for(width: float) -> int:
    """Three decimals, or as many as it takes to show two digits of an interval's width."""
    return max(3, 1 - math.floor(math.log10(width))) if width > 0 else 3


def percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def interval_text(low: float, high: float) -> str:
    digits = decimals_for(high - low)
    return "none" if math.isnan(low) else f"{low:.{digits}f} to {high:.{digits}f}"


def value_text(value: Any) -> str:
    """A measurement or a cut-off, with no digit lost that could move someone across it."""
    return value if isinstance(value, str) else str(value).removesuffix(".0")


def estimate_texts(estimate: Any, low: Any, high: Any) -> list[str]:
    """An estimate and its interval's ends, to about three digits of the interval's width."""
    finite = [x for x in (estimate, low, high) if not isinstance(x, str) and math.isfinite(x)]
    has_width = not any(isinstance(end, str) for end in (low, high)) and 0 < high - low < math.inf
    width = high - low if has_width else max(map(abs, finite), default=1) or 1
    digits = decimals_for(width) if width <= 1 else max(0, 2 - math.floor(math.log10(width)))
    if 0 < (least := min(map(abs, finite), default=0)) < 10 and width > 10:
        digits = max(digits, 2 if least < 1 else 1)  # a ratio's lower end

    def text(x: Any) -> str:
        if isinstance(x, str):
            return x
        if math.isnan(x):
            return "none"
        return f"{x:.{digits}f}".replace("inf", "∞") if digits < 10 and width < 1e15 else f"{x:.6g}"

    return [text(x) for x in (estimate, low, high)]


def pvalue_text(pvalue: float) -> str:
    if math.isnan(pvalue):
        return "none"
    if pvalue < SMALLEST_PVALUE:
        return f"< {SMALLEST_PVALUE}"
    return f"{pvalue:.{4 if pvalue < 0.01 else 3}f}"


def p_equals(pvalue: float) -> str:
    return f"p {'' if pvalue < SMALLEST_PVALUE else '= '}{pvalue_text(pvalue)}"


def direction_row(direction: str) -> tuple[str, str]:
    return "Direction", f"{direction} values point to disease"
