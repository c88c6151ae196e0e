"""Lesson 13: break one assumption at a time, and watch the bias and the coverage."""

from ._broken_studies import plot_studies
from ._exercises.departures import check_bounds, check_mixed_table, check_poor_ranker, check_ties

__all__ = [
    "check_bounds",
    "check_mixed_table",
    "check_poor_ranker",
    "check_ties",
    "plot_studies",
]
