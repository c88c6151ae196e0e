import numpy as np
from scipy import stats

import rsslib as rss
from rsslib.lessons import balanced as lesson

from .answers import PRECISION, Answers, Without, judged


def covers(low, high, truth):
    return (low <= truth) & (truth <= high)


def summarised(scenario, counts, level, replicates, rule=covers, mean=np.nanmean, method="el"):
    """A reader's coverage study, quickly. The lessons' own tests run the folded solutions."""
    runs = rss.simulate_replicates(
        scenario,
        controls=counts,
        cases=counts,
        methods=[method],
        confidence_level=level,
        replicates=replicates,
        rng=1,
    )
    low, high = runs[["low", "high"]].to_numpy().T
    coverage = np.mean(rule(low, high, scenario.auc))
    return coverage, np.sqrt(coverage * (1 - coverage) / replicates), mean(high - low)


def study(correlation=lambda rho: rho, **slips):
    def coverage_study(auc, rho, set_size, cycles, level, replicates):
        scenario, counts = rss.scenarios.normal(auc, correlation(rho)), [cycles] * set_size
        return summarised(scenario, counts, level, replicates, **slips)

    return coverage_study


ANSWERS = {
    lesson.check_coverage_study: Answers(
        right=[study()],
        wrong=[
            # The paper's printed formula, with no square root.
            (
                study(lambda rho: rho / np.hypot(rho, 1 - rho**2)),
                "your average length",
                "√(1 − ρ²)",
            ),
            (study(rule=lambda lo, hi, t: lo <= t), "your coverage", "both ends"),
            (study(rule=lambda lo, hi, t: ~((t < lo) | (hi < t))), "as misses"),
            (study(method="auto"), 'method="el"'),
            (study(mean=np.mean), "np.nanmean"),
            (study(mean=lambda d: np.nan_to_num(d).mean()), "intervals that exist"),
            (lambda *setting: np.power(study()(*setting), [1, 2, 1]), "√(θ(1 − θ)/R)"),
            (lambda *setting: (0.95, 0.003), "three numbers"),
        ],
    ),
    lesson.check_replicates_needed: Answers(
        right=[47_500, 0.95 * 0.05 / 0.001**2, 47_501, "47500"],
        wrong=[
            (47_000, "close"),
            ((47, 500), "comma"),
            (47.5, "square 0.001"),
            (250_000, "coverage of 0.5"),
            (190_000, "solve for R"),
        ],
    ),
    lesson.check_logarithms: Answers(
        right=["kernel", "Kernel"],
        wrong=[("EL", "larger"), ("both", "larger"), ("neither", "distance"), ("wald", "Answer")],
    ),
    lesson.check_wilson: Answers(
        right=[stats.binomtest(12, 12).proportion_ci(method="wilson").low, 0.758, "76%"],
        wrong=[
            (0.8, PRECISION),
            (1, "upper end"),
            (0.86, "Square"),
            (0.242, "Give θ itself"),
            (0.735, "Solve", Without("Square")),
        ],
    ),
}
test_answers = judged(ANSWERS)
