import numpy as np

import rsslib as rss
from rsslib.lessons import planning as lesson

from .answers import Answers, Without, judged

EXPECTED = rss.scenarios.normal(0.8, 0.7, sd_ratio=2)
HALF, WHOLE = (rss.plan(EXPECTED, half_width=half, set_size=3) for half in (0.05, 0.025))

ANSWERS = {
    lesson.check_neyman: Answers(
        right=[lambda s, n: n * s / s.sum(), lambda s, n: [n * x / sum(s) for x in s]],
        wrong=[
            (lambda s, n: np.round(n * s / s.sum()), "Do not round"),
            (lambda s, n: np.floor(n * s / s.sum()), "Do not round"),
            (lambda s, n: (n * s / s.sum()).astype(int), "Do not round"),
            (lambda s, n: n * s**2 / (s**2).sum(), "variances"),
            (lambda s, n: s / s.sum(), "proportions"),
            (lambda s, n: n * s, Without("variances"), Without("round")),
        ],
    ),
    lesson.check_half_width: Answers(
        right=[HALF, HALF.measurements, str(HALF.measurements)],
        wrong=[
            (WHOLE.measurements, "whole width"),
            (rss.plan(rss.scenarios.normal(0.8, 0.7), half_width=0.05, set_size=3), "sd_ratio"),
            (HALF.screened, "to screen"),
            (HALF.cases.size, Without("whole width"), Without("to screen")),
        ],
    ),
    lesson.check_hardest_guess: Answers(
        right=[(0.8, 0.5), [0.8, 0.5]],
        wrong=[
            ((0.5, 0.8), "AUC first"),
            ((0.9, 0.5), "ρ is right"),
            ((0.8, 0.9), "AUC is right"),
            ((0.9, 0.9), "easiest"),
            (0.8, "pair", Without("is right")),
        ],
    ),
    lesson.check_dear_cases: Answers(
        right=[3, 9**0.5, "3"],
        wrong=[(9, "square root"), (1, "equal"), ("1/3", "reciprocal"), (4.5, Without("spends"))],
    ),
}
test_answers = judged(ANSWERS)


def test_the_hardest_guess_is_the_planners():
    chosen = rss.plan(EXPECTED, auc=[0.9, 0.8], rho=[0.9, 0.5], half_width=0.05, set_size=4)
    assert (chosen.scenario.auc, chosen.scenario.cases.rho) == (0.8, 0.5)
