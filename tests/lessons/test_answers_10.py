from rsslib.lessons import own_data as lesson

from .answers import Answers, Without, judged

ANSWERS = {
    lesson.check_wrong_label: Answers(
        right=[0.2, "1/5", 1 - 0.8], wrong=[(0.8, "never reverses"), (0.5, Without("reverses"))]
    ),
    lesson.check_lost_values: Answers(
        right=[0.75, "12/16", "75%"],
        wrong=[
            (5 / 6, "deleted"),
            (0.83, "deleted"),
            (11 / 16, "not as 0"),
            (13 / 16, "not as 1"),
            (0.5, "16 pairs", Without("deleted")),
        ],
    ),
    lesson.check_sorted_ranks: Answers(
        right=["too short", "Too-short"],
        wrong=[("biased", "still equal"), ("too long", "within ranks"), ("no", Without("ranks"))],
    ),
}
test_answers = judged(ANSWERS)
