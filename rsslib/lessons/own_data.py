"""Lesson 10: from an uploaded file to a report."""

from ..teaching import Explorer
from ._exercises.own_data import check_lost_values, check_sorted_ranks, check_wrong_label
from ._upload import UploadForm

__all__ = [
    "check_lost_values",
    "check_sorted_ranks",
    "check_wrong_label",
    "explore_upload",
]


def explore_upload() -> Explorer:
    """Upload a study, see what was read, and download its report. It starts on the example."""
    return UploadForm(
        "Left: the measurements by group and rank, with a bar at each median. "
        "Right: the ROC curve, with a confidence interval for the sensitivity at each "
        "specificity."
    )
