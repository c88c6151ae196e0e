import numpy as np

from rsslib.lessons import kidney as lesson

from .answers import Answers, Without, judged

ANSWERS = {
    lesson.check_other_direction: Answers(
        right=[(0.63, 0.85), [1 - 0.37, 1 - 0.15], np.array([0.63, 0.85]), ("63%", "85%")],
        wrong=[
            ((0.85, 0.63), "lower end first"),
            ((0.65, 0.87), "δ + 0.5"),
            ((0.15, 0.37), Without("first")),
            (0.74, "pair"),
        ],
    ),
    lesson.check_chosen_direction: Answers(
        right=[
            lambda a: np.maximum(a, 1 - a).mean(),
            lambda a: 0.5 + np.abs(a - 0.5).mean(),
            lambda a: sum(max(x, 1 - x) for x in a) / len(a),
        ],
        wrong=[
            (lambda a: np.maximum(a, 1 - a), "their mean"),
            (np.mean, "one direction"),
            (lambda a: max(a.mean(), 1 - a.mean()), "its own direction"),
            (lambda a: a[a > 0.5].mean(), "not left out"),
            (lambda a: np.maximum(a, 0.5).mean(), "not 0.5"),
            (lambda a: np.median(np.maximum(a, 1 - a)), "average", Without("reversed")),
        ],
    ),
    lesson.check_built_in_auc: Answers(
        right=[0.7, "7/10", "70%"],
        wrong=[(0.5, "60% of"), (0.4, "by chance"), (0.8, "swapped"), (0.9, Without("swapped"))],
    ),
    lesson.check_confounded_auc: Answers(
        right=[0.75, "3/4", np.array([0.7, 0.3]) @ [[0.5, 1], [0, 0.5]] @ [0.2, 0.8]],
        wrong=[
            (0.5, "age-adjusted"),
            (0.56, "counts too"),
            (0.94, "only half"),
            (0.25, "the control is the higher"),
            (0.62, "four kinds"),
        ],
    ),
}
test_answers = judged(ANSWERS)
