"""Notes and warnings. Results carry them as data, and public functions raise them too."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, auto

from .privacy import without_private

_is_quiet = ContextVar("is_quiet", default=False)


class DegenerateSampleWarning(UserWarning):
    """The chosen method has no interval for this sample."""


class CoverageWarning(UserWarning):
    """The interval exists, but is likely to cover less often than its level says."""


class ReadingWarning(UserWarning):
    """Something in a file may make the result wrong."""


class Weight(Enum):
    NOTE = auto()  # says how the input was read
    DOUBT = auto()  # gives a reason to doubt the answer


class Kind(Enum):
    """What a notice is about, its weight, and the class of Python warning that it is raised as."""

    READING = "how the file was read", Weight.NOTE, None
    ROUNDING = "values were taken to equal a cut-off", Weight.NOTE, None
    DROPPED_ROWS = "incomplete rows were left out", Weight.DOUBT, None
    SUSPECT_FILE = "the file may have been misread", Weight.DOUBT, ReadingWarning
    DIRECTION = "the direction may be wrong", Weight.DOUBT, None
    METHOD_CAVEAT = "the chosen method or option has a weakness", Weight.DOUBT, None
    WITHHELD = "the values do not allow a figure", Weight.DOUBT, None
    NO_INTERVAL = "the method has no interval", Weight.DOUBT, DegenerateSampleWarning
    MIXED_SETS = "the sets may have been mixed", Weight.DOUBT, CoverageWarning
    LEFT_OUT = "candidates were left out of the selection", Weight.DOUBT, CoverageWarning
    LOST_ROWS = "a field sheet has lost rows", Weight.DOUBT, ReadingWarning
    NOT_AT_RANDOM = "the measured may not stand for their strata", Weight.DOUBT, CoverageWarning
    THIN_RANK = (
        "a rank with few measurements has lengthened the interval",
        Weight.DOUBT,
        CoverageWarning,
    )
    UNRELIABLE_METHOD = "another method would be safer", Weight.DOUBT, CoverageWarning
    LONE_RANK = "a rank has one measurement", Weight.DOUBT, CoverageWarning
    METHOD_REPLACED = "another method was used", Weight.DOUBT, CoverageWarning
    LOW_COVERAGE = "the interval may cover too seldom", Weight.DOUBT, CoverageWarning
    NO_RESAMPLING = "the optimism could not be estimated", Weight.DOUBT, CoverageWarning
    SUSPECT_CUTOFF = "the cut-off may not mean what it seems to", Weight.DOUBT, CoverageWarning

    def __init__(self, _about: str, weight: Weight, category: type[Warning] | None) -> None:
        self.weight, self.category = weight, category


# These hold for every estimate from a sample, so they are given once, and not with each.
ABOUT_THE_DESIGN = (
    Kind.MIXED_SETS,
    Kind.LEFT_OUT,
    Kind.LOST_ROWS,
    Kind.NOT_AT_RANDOM,
    Kind.LONE_RANK,
)


class Notice(str):
    """A sentence for the user. Code goes by its `kind`, and never by its words or its place.

    As text it is fit for a page. `in_full` also has what was said privately, for a terminal.
    """

    kind: Kind
    in_full: str

    def __new__(cls, text: str, kind: Kind) -> "Notice":
        notice = super().__new__(cls, without_private(text))
        notice.kind, notice.in_full = kind, str(text)
        return notice

    def __getnewargs__(self) -> tuple[str, Kind]:  # type: ignore[override]
        return self.in_full, self.kind

    @property
    def is_doubt(self) -> bool:
        return self.kind.weight is Weight.DOUBT

    def about(self, subject: str) -> "Notice":
        return Notice(f"{subject}: {self.in_full}", self.kind)


Notices = tuple[Notice, ...]


def left_out_warning(sentence: str) -> Notice:
    """After a `sentence` that says who was left out of a list."""
    text = (
        f"{sentence} The results hold for the rest, and are biased for the whole list if those "
        "who were left out differ from them."
    )
    return Notice(text, Kind.LEFT_OUT)


def of_kind(notices: Iterable[Notice], *kinds: Kind) -> Notices:
    return tuple(notice for notice in notices if notice.kind in kinds)


def other_than(notices: Iterable[Notice], *kinds: Kind) -> Notices:
    return tuple(notice for notice in notices if notice.kind not in kinds)


def unique(*groups: Iterable[Notice]) -> Notices:
    return tuple(dict.fromkeys(notice for group in groups for notice in group))


def warn(notices: Iterable[Notice]) -> None:
    """For a public function: raise Python warnings at the line that called it."""
    if _is_quiet.get():
        return
    for notice in notices:
        if notice.kind.category:
            warnings.warn(notice.in_full, notice.kind.category, stacklevel=3)


@contextmanager
def quietly() -> Iterator[None]:
    """Inside the block `warn` raises nothing, so the caller must show its results' warnings."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)
