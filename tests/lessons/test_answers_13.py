import numpy as np

from rsslib.lessons import departures as lesson

from .answers import Answers, Without, judged

ANSWERS = {
    lesson.check_mixed_table: Answers(
        right=["C", "c "],
        wrong=[("A", "same in every rank"), ("b", "low ranks"), (3, 'Answer "A"')],
    ),
    lesson.check_bounds: Answers(
        right=[[0.72, 0.82], (36 * 0.8 / 40, (36 * 0.8 + 4) / 40), np.array(["72%", "41/50"])],
        wrong=[
            ([0.82, 0.72], "lower one first"),
            ([0.7, 0.9], "36/40"),
            ([0.72, 0.8], "u = 1"),
            (0.72, "two numbers"),
            ([0.6, 1], Without("36/40")),
        ],
    ),
    lesson.check_ties: Answers(
        right=[0.4 * 0.1 / 2, "1/50", "2%"],
        wrong=[(0.04, "pairs that tie"), (0.25, "multiply"), (0.2, Without("multiply"))],
    ),
    lesson.check_poor_ranker: Answers(
        right=["length", "Length"],
        wrong=[("bias", "whole group"), ("coverage", "does not use ρ"), ("all", "Answer")],
    ),
}
test_answers = judged(ANSWERS)
