"""What is known of each person besides the marker, and the levels that it puts them in."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._checks import Booleans, Floats, Integers
from ..._sampling.sample import RankedSetSample, rank_order
from ..._text.notices import Kind, Notice, Notices
from ..._text.phrases import counted
from ..weighted import ROUNDING
from .domains import Members

BLANK = -1


class Covariate(NamedTuple):
    """Each person has the place of their label in `labels`, or `BLANK`."""

    name: str
    labels: Sequence[str]
    controls: Integers  # in the order of the sample's values
    cases: Integers
    is_numeric: bool = False  # if so, the labels are in rising order
    obstacle: str = ""  # why a column that is mostly numbers cannot serve as a measurement
    # Each control's and each case's wave, if the levels keep a field sheet's waves apart.
    waves: tuple[Integers, Integers] | None = None

    @property
    def pooled(self) -> Integers:
        return np.concatenate([self.controls, self.cases])

    def sizes(self) -> tuple[Integers, Integers]:
        """How many controls, and how many cases, have each label."""
        x, y = (
            np.bincount(places[places != BLANK], minlength=len(self.labels))
            for places in (self.controls, self.cases)
        )
        return x, y

    def blanks(self) -> tuple[int, int]:
        return int((self.controls == BLANK).sum()), int((self.cases == BLANK).sum())

    def regrouped(self, labels: Sequence[str], places: Integers) -> "Covariate":
        """With new labels. `places` holds the new place of each old one, or `BLANK`."""
        new = np.append(places, BLANK)
        return self.relabelled(labels, new[self.pooled])

    def relabelled(self, labels: Sequence[str], pooled: Integers) -> "Covariate":
        """With new labels, and a new place for each control and then each case."""
        controls, cases = np.split(pooled, [self.controls.size])
        return Covariate(self.name, labels, controls, cases, waves=self.waves)

    def range_text(self, lowest: int, highest: int) -> str:
        return " to ".join(dict.fromkeys([self.labels[lowest], self.labels[highest]]))

    def in_bands(self, case_weights: Floats, bands: int) -> "Covariate":
        """Numbers are cut at the cases' weighted quantiles."""
        is_known = self.cases != BLANK
        limits = np.unique(band_limits(self.cases[is_known], case_weights[is_known], bands))
        limits = limits[limits < self.cases.max()]  # a band above every case would be empty
        places = limits.searchsorted(np.arange(len(self.labels)))
        firsts, lasts = [0, *(limits + 1)], [*limits, len(self.labels) - 1]
        return self.regrouped(list(map(self.range_text, firsts, lasts)), places)


def band_limits(values: Floats | Integers, weights: Floats, bands: int) -> Floats | Integers:
    """The highest value of each band but the last: the weighted quantiles at 1/bands, 2/bands, …

    >>> band_limits(np.array([50, 30, 40, 60]), np.array([0.1, 0.5, 0.1, 0.3]), bands=3)
    array([30, 50])
    """
    order = np.argsort(values)
    up_to = weights[order].cumsum() / weights.sum()
    return values[order][up_to.searchsorted(np.arange(1, bands) / bands - ROUNDING)]


def _whole_waves(sample: RankedSetSample, waves: Integers) -> set[int]:
    """Those in which this group has every rank, and can show a variance."""
    return {
        wave
        for wave in set(waves.tolist()) - {BLANK}
        if np.unique(ranks := sample.ranks[waves == wave]).size == sample.design.set_size
        and ranks.size > 1
    }


def in_partial_waves(
    controls: RankedSetSample, cases: RankedSetSample, covariate: Covariate
) -> Booleans:
    """For each control and then each case: whether their wave lacks a rank in either group."""
    if covariate.waves is None:
        return np.zeros(covariate.pooled.size, dtype=bool)
    whole = set.intersection(*map(_whole_waves, (controls, cases), covariate.waves))
    return ~np.isin(np.concatenate(covariate.waves), [*whole, BLANK])


def members_of(
    controls: RankedSetSample, cases: RankedSetSample, covariate: Covariate
) -> list[Members]:
    """Each group as a batch of one. Nobody with a level may be in a partial wave."""
    groups, count = [], len(covariate.labels)
    for at, (sample, places) in enumerate(
        [(controls, covariate.controls), (cases, covariate.cases)]
    ):
        order, waves = rank_order(sample), []
        if covariate.waves:
            own = covariate.waves[at]
            waves = [own[order] == wave for wave in np.unique(own[places != BLANK])]
        levels = np.where(places == BLANK, count, places)[order][:, None]
        groups.append(Members(sample.design, levels, count, waves))
    return groups


def people_text(controls: int, cases: int) -> str:
    return f"{counted(controls, 'control')} and {counted(cases, 'case')}"


def blank_warnings(covariate: Covariate, outcome: str) -> Notices:
    if not any(covariate.blanks()):
        return ()
    text = (
        f"{covariate.name!r} is blank for {people_text(*covariate.blanks())}, who are {outcome}. "
        "That biases the results if they differ from the rest."
    )
    return (Notice(text, Kind.DROPPED_ROWS),)
