from rsslib.lessons import diabetes as lesson

from .answers import Answers, Without, judged

ANSWERS = {
    lesson.check_other_population: Answers(
        right=["falls", " Falls"],
        wrong=[("rises", "which AUC"), ("stays", "can be ranked"), (0.95, 'Answer "rises"')],
    ),
    lesson.check_equivalent_size: Answers(
        right=[70, 69.82, "70"],
        wrong=[
            (53, "square"),
            (23, "invert"),
            (140, "both groups"),
            (30, "saved"),
            (160, Without("square"), Without("both groups")),
        ],
    ),
    lesson.check_break_even: Answers(
        right=[lambda m, e: (m - e) / (e - 1), lambda m, e: (m - 1) / (e - 1) - 1],
        wrong=[
            (lambda m, e: m / (e - 1), "recruit its people too"),
            (lambda m, e: m / e, "Solve", Without("recruit")),
        ],
    ),
}
test_answers = judged(ANSWERS)
