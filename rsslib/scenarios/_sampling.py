"""How a scenario's studies are drawn, a batch at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks
from .._checks import Floats, Seed
from .._inference.options import Options
from .._inference.studies import VALUES_PER_BATCH, Studies
from .._sampling.common_numbers import draw_common
from .._sampling.design import Design, as_design, is_stratified
from .._sampling.populations import Population, draw_batch
from .._sampling.strata import strata_design
from .._text.spelling import option

# Redrawing gives up once it has seen this many samples and kept under this fraction of them.
MIN_DRAWS_TO_GIVE_UP, LEAST_USABLE = 2000, 0.01
LISTED_PER_BATCH = 4 * VALUES_PER_BATCH


@dataclass(frozen=True)
class Sampling:
    """Studies that are yet to be drawn, whose arguments have all been checked."""

    populations: tuple[Population, Population]
    controls: Design
    cases: Design
    replicates: int
    redraw: bool
    options: Options

    @classmethod
    def checked(
        cls,
        populations: tuple[Population, Population],
        controls: Design | Iterable[int],
        cases: Design | Iterable[int],
        listed: Any,
        replicates: int,
        degenerate: str,
        options: Options,
    ) -> Sampling:
        x, y = as_design("controls", controls), as_design("cases", cases)
        if listed is not None:
            lengths = [_checks.whole_number("listed", n) for n in _checks.one_or_more(listed)]
            if len(lengths) not in (1, 2):
                raise ValueError(
                    f"listed is one length, or the controls' and the cases'; got {listed}"
                )
            x, y = strata_design("controls", x, lengths[0]), strata_design("cases", y, lengths[-1])
        redraw = _checks.choice("degenerate", degenerate, ("count", "redraw")) == "redraw"
        return cls(
            populations, x, y, _checks.whole_number("replicates", replicates), redraw, options
        )

    def batches(self, rng: Seed) -> Iterator[tuple[Studies, int]]:
        """The kept studies, batch by batch, each with the number discarded to fill it."""
        random = _checks.generator(rng)
        most = max(1, VALUES_PER_BATCH // (self.controls.size + self.cases.size))
        if is_stratified(self.controls):
            most = max(1, LISTED_PER_BATCH // (self.controls.screened + self.cases.screened))
        # Once it has freed a large block, glibc keeps memory between batches: a sixth less time.
        np.empty(32 * VALUES_PER_BATCH)
        drawn = 0
        for kept in range(0, self.replicates, most):
            size, drawn_before = min(most, self.replicates - kept), drawn
            x, y = self._draw(size, random)
            studies = self._studies(x, y)
            drawn += size
            unusable = np.flatnonzero(_lacks_likelihood(studies) if self.redraw else [])
            while unusable.size:
                _require_progress(kept + size - unusable.size, drawn)
                x[unusable], y[unusable] = self._draw(unusable.size, random)
                drawn += unusable.size
                unusable = unusable[_lacks_likelihood(self._studies(x[unusable], y[unusable]))]
            discarded = drawn - drawn_before - size
            yield (self._studies(x, y) if discarded else studies), discarded

    def studies(self, rng: Seed, is_common: bool) -> Studies:
        """All of them at once. Lists have common random numbers as they are."""
        if is_common:
            seed = _checks.whole_number("with common=True, rng", rng, 0)
            if self.redraw:
                raise ValueError(f"common=True does not go with {option('degenerate', 'redraw')}")
        if is_common and not is_stratified(self.controls):
            groups = enumerate(zip(self.populations, (self.controls, self.cases), strict=True))
            x, y = (draw_common(*pair, self.replicates, seed, group) for group, pair in groups)
        else:
            parts = ((studies.controls, studies.cases) for studies, _ in self.batches(rng))
            x, y = map(np.concatenate, zip(*parts, strict=True))
        return self._studies(x, y)

    def _draw(self, samples: int, random: np.random.Generator) -> tuple[Floats, Floats]:
        x = draw_batch(self.populations[0], self.controls, samples, random)
        return x, draw_batch(self.populations[1], self.cases, samples, random)

    def _studies(self, x: Floats, y: Floats) -> Studies:
        return Studies._of(x, y, self.controls, self.cases, self.options)


def _lacks_likelihood(studies: Studies) -> Any:
    return studies._gathered(lambda batch: batch.lacks_likelihood)


def _require_progress(usable: int, drawn: int) -> None:
    if drawn >= MIN_DRAWS_TO_GIVE_UP and usable < LEAST_USABLE * drawn:
        raise ValueError(
            f"{option('degenerate', 'redraw')} gave up: {drawn - usable} of {drawn} samples were "
            f"degenerate. Use {option('degenerate', 'count')}, larger samples or a less extreme AUC"
        )
