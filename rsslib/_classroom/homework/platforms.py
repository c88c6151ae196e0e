"""What is known of each learning platform, as data. docs/homework.md has the sources."""

import re
from collections.abc import Collection
from typing import NamedTuple

# The platform's part of a path. The rest is the student's choice, so it proves nothing.
# `name` and `id` are the sender's, and `order` grows from one attempt to the next.
FILE_NAMES = {
    "Blackboard": r"(?P<name>[^/_]*)_(?P<id>[^/]+?)_[^\W\d_]+_"  # a title, a login and "attempt"
    r"(?P<order>\d{4}(?:-\d\d){5})(?:_|(?P<added>\.txt$))(?=[^/]*$)",
    "Moodle": r"(?P<name>[^/]+?)_(?P<id>\d+)_assignsubmission_(?:file|(?P<added>[a-z]+))_?/?",
    "Canvas": r"(?:(?=(?:LATE_)?anon_)|(?P<name>[^/ ]*?)_)(?P<late>LATE_)?(?P<id>\d+|anon_[^\W_]+)_"
    r"(?:(?P<order>\d+)_|(?=(?:text|link)\.html$))(?=[^/]*$)",
}
ROW_OF_POINTS, HEADER, FILLED = "the row of points", "the header", "the column to fill in"


class Export(NamedTuple):
    """One kind of gradebook. The patterns are searched for in headers and cells, in lower case."""

    name: str
    signs: tuple[str, ...]  # each is found in some header
    refused: str  # the headers of columns that the platform computes, or drops on import
    points_in: str = ""  # `ROW_OF_POINTS`, `HEADER`, or the column that has them
    points: str = r"^(?P<whole>\d+|[1-9]\d{0,2}(?:[.,\s]\d{3})+)(?:[.,](?P<part>\d\d?|\d{4,}))?$"
    ignored: tuple[tuple[str, str], ...] = ()  # a column and a cell for which a mark is ignored
    remarks: tuple[tuple[str, str], ...] = ()  # and those that the teacher should hear of
    may_ignore_zero: bool = False


CANVAS = Export(
    "Canvas",
    signs=("^id$", "^section$", "^(student|lastname|sis login id)$"),
    refused=r"(current|final) (score|points|grade)|override (score|grade|status)",
    points_in=ROW_OF_POINTS,
    ignored=((FILLED, "^n/a$"),),
)
EXPORTS = (
    CANVAS,
    Export(
        "Moodle's worksheet with a scale", signs=("^identifier$", "^grade$", "^scale$"), refused=""
    ),
    Export(
        "Moodle's worksheet",
        signs=("^grade$", "^maximum grade$"),
        refused="^(?!grade$)",
        points_in="maximum grade",
        points=r"^(?P<whole>\d+)(?:[.,](?P<part>\d+))?$",  # it has no thousands mark
        ignored=(("grade can be changed", "^no$"),),
        remarks=(("status", r"\blate\b|^draft"),),
        may_ignore_zero=True,
    ),
    Export(
        "Blackboard",
        signs=(r"\[total pts:|\] ?\|\d+$",),
        refused=r": up to [^\[]*$",
        points_in=HEADER,
        points=r": ?(?P<whole>\d+|\d+(?:[.,]000)+)(?:[.,](?P<part>\d\d?|\d{4,}))?"
        r"(?: [^\[]*)?\] ?(\|\d+)?$",
    ),
    Export(
        "Moodle's gradebook",
        signs=(r"\((real|percentage|letter)\)$",),
        refused=r"\((percentage|letter|feedback)\)$|^[^:]*\btotal \(real\)$",
    ),
)
UNKNOWN = Export("an unknown platform", signs=(), refused="(?!)")


def export_with(headers: Collection[str]) -> Export:
    for export in EXPORTS:
        if all(any(re.search(sign, header) for header in headers) for sign in export.signs):
            return export
    return UNKNOWN
