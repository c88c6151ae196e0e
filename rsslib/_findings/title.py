"""What tells one report from another."""

from collections.abc import Sequence

from .._files.options import DEFAULTS
from .._text.phrases import and_list

MOST_NAMED = 3


def title_for(markers: Sequence[str], file: str) -> str:
    """Such as "PSA and CRP in clinic.csv". The value column's usual header is no name."""
    if len(markers) > MOST_NAMED:
        return f"{markers[0]} and {len(markers) - 1} other markers in {file}"
    names = and_list(markers)
    return f"{'The marker' if names.casefold() == DEFAULTS['value_column'] else names} in {file}"
