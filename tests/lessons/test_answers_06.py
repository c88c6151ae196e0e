from fractions import Fraction

import numpy as np

import rsslib as rss
from rsslib.lessons import unbalanced as lesson

from .answers import Answers, Without, judged


def search(first=2, spare=2, then=lambda count, size: count):
    def best_split(variances, size):
        counts = np.arange(first, size - spare + 1)
        return then(counts[np.argmin(variances[0] / counts + variances[1] / (size - counts))], size)

    return best_split


def neyman(variances, size):
    return np.clip(np.round(size * np.sqrt(variances[0]) / np.sqrt(variances).sum()), 2, size - 2)


ANSWERS = {
    lesson.check_weight: Answers(
        right=[1 / 16, 0.063, "1/16", Fraction(1, 16), "6.25%"],
        wrong=[(1 / 40, "Equal weights"), (1 / 8, "half"), (1 / 64, "rank 1"), (4, "Each rank")],
    ),
    lesson.check_best_split: Answers(
        right=[search(), neyman],
        wrong=[
            (search(1, 1), "at least two"),
            (search(1, 2), "at least two"),
            (search(2, 3), "range stops"),
            (search(then=lambda count, size: size - count), "count for rank 2"),
            (search(then=lambda count, size: count - 2), "position"),
            (search(then=lambda count, size: (count, size - count)), Without("comma")),
            (lambda variances, size: 10, Without("count for rank 2")),
            (lambda variances, size: size - 1, Without("at least two")),
        ],
    ),
    lesson.check_control_rank: Answers(
        right=["high", " High "],
        wrong=[("low", "so for cases"), ("neither", "contribute to V"), (2, 'Answer "low"')],
    ),
    lesson.check_lower_marker: Answers(
        right=[[4, 10, 22], (4, 10, 22), np.array([4, 10, 22]), rss.Design([4, 10, 22])],
        wrong=[([22, 10, 4], "lowest GFR"), ([4, 22, 10], "nearest"), (22, "a list")],
    ),
}
test_answers = judged(ANSWERS)
