from fractions import Fraction

import numpy as np
import pandas as pd

from rsslib.lessons import ranked_sets as lesson

from .answers import PRECISION, Answers, Without, judged


def by_rank(values, ranks):
    return pd.Series(values).groupby(ranks)


def split_in_order(values, ranks):
    return np.mean([part.mean() for part in np.split(values, np.bincount(ranks).cumsum()[1:-1])])


ANSWERS = {
    lesson.check_below_median: Answers(
        right=[0.875, 0.88, "7/8", "87.5%", Fraction(7, 8)],
        wrong=[
            ("1/8", "all three are below"),
            (3 / 8, "exactly one"),
            (0.5, "a random person"),
            (0.9, PRECISION),
            (2 / 3, "opposite event"),
            ("seven eighths", "not a number"),
        ],
    ),
    lesson.check_efficiency: Answers(
        right=[4 / 3, 1.33, "4/3", "133%"],
        wrong=[
            (1.3, PRECISION),
            (0.75, "upside down"),
            (2, "not the sum"),
            (4, "what is left"),
            (1, "Find B", Without(PRECISION)),
            (1.5, "Find B"),
        ],
    ),
    lesson.check_weighted_mean: Answers(
        right=[
            lambda values, ranks: by_rank(values, ranks).mean().mean(),
            lambda values, ranks: np.average(values, weights=1 / np.bincount(ranks)[ranks]),
        ],
        wrong=[
            (lambda values, ranks: values.mean(), "plain mean"),
            (lambda v, ranks: by_rank(v, ranks).median().mean(), "medians", Without("Allow")),
            (lambda v, ranks: by_rank(v, ranks).mean().sum(), "their mean", Without("Allow")),
            (split_in_order, "any order", Without("two ranks")),
            (lambda v, ranks: by_rank(v, ranks).mean().sum() / 2, "two ranks", Without("order")),
        ],
    ),
}
test_answers = judged(ANSWERS)
