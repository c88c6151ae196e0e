"""Lesson 0: ranking by eye, and two intervals from the same budget."""

import numpy as np
from matplotlib.figure import Figure

from .. import Design, plots, scenarios
from .._inference.area.auc import auc
from .._text.notices import quietly
from ..scenarios import Scenario
from ..teaching import Explorer, SeedButton, slider
from . import _lesions
from ._exercises.start_here import check_pairs, check_random_ranking, check_screened
from ._intervals import el_intervals, one_study
from ._ranking_game import RankingGame
from ._simulation_figures import show_at_least

__all__ = [
    "check_pairs",
    "check_random_ranking",
    "check_screened",
    "explore_budget",
    "explore_ranking",
    "simulated_game",
]

_REPLICATES = 400


def explore_ranking(seed: int = 0) -> Explorer:
    """A game in which the reader puts a dozen sets of three lesions in order of area, by eye.

    Parameters
    ----------
    seed : int, optional
        It decides the lesions of the first game.

    Returns
    -------
    Explorer
        Its control "order" holds the letters chosen so far, such as "BAC CB".
    """
    return RankingGame(seed, size=(8.2, 4.0))


def simulated_game(rho: float, seed: int = 0) -> str:
    """The result of that game when a simulated judge plays it.

    Parameters
    ----------
    rho : float
        The correlation between the judge's impression of an area and the area itself.
    seed : int, optional
        It decides the lesions and the judge's errors.

    Returns
    -------
    str
        The judge's score, and the gain over random sampling, in a sentence.
    """
    sets = _lesions.read_order(_lesions.simulated_order(rho, seed))
    score = _lesions.right_pairs(_lesions.in_order(_lesions.draw_lesions(seed).areas, sets))
    return (
        f"{score} of {_lesions.PAIRS} pairs are in order, so {_lesions.SETS} measurements "
        f"are worth about {_lesions.equivalent_size(score):.0f} random ones."
    )


def explore_budget(
    scenario: Scenario | None = None, set_size: int = 4, cycles: int = 10, seed: int = 0
) -> Explorer:
    """A ranked set sample, and its confidence interval beside that of an SRS of the same size."""
    population = scenario or scenarios.diabetes()
    lowest, highest = np.quantile(population.cases._all_units()[0], [0, 0.995])

    @quietly()
    def draw(figure: Figure, set_size: int, cycles: int, seed: int, replicates: int) -> None:
        designs = Design.balanced(set_size, cycles), Design.simple(set_size * cycles)
        ranked, simple = (one_study(population, design, seed) for design in designs)
        left, right = figure.subplots(1, 2, width_ratios=[4, 5])
        plots.samples(controls=ranked[0], cases=ranked[1], label="BMI (kg/m²)", ax=left)
        show_at_least(left, y=(0.7 * lowest, 1.1 * highest))
        left.set_title(f"{designs[0].size} of {designs[0].screened} measured in each group")
        studies = {"RSS": ranked, "SRS": simple}
        results = {name: auc(controls=x, cases=y, method="el") for name, (x, y) in studies.items()}
        plots.intervals(results, truth=population.auc, ax=right)
        lengths = [el_intervals(population, d, replicates, seed).mean_length for d in designs]
        right.set_title("Average length: RSS {:.3f}, SRS {:.3f}".format(*lengths))
        show_at_least(right, x=(0.3, 1))

    controls = {
        "set_size": slider("Set size", set_size, 2, 8),
        "cycles": slider("Cycles", cycles, 2, 30),
        "seed": SeedButton("Another study", seed),
    }
    description = (
        "Left: the BMI of each measured control and case, by rank, with a bar at each median. "
        "Right: 95% confidence intervals for the AUC from that ranked set sample (RSS) and from a "
        "simple random sample (SRS) of the same size. Dots are estimates and the dashed line is "
        "the true AUC. The average lengths "
        f"in the title are from {_REPLICATES} further studies of each kind."
    )
    return Explorer(draw, controls, description, replicates=_REPLICATES)
