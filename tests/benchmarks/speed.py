"""Speed and memory against their targets: `python -m tests.benchmarks.speed [PART ...]`.

The parts are core, paper, commands and lessons. Run it on an idle machine with 2 or more cores.
"""

import os
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.emplike.descriptive import DescStat

import rsslib as rss

from .. import course
from .measuring import cores, run, seconds, show

SETTING = {"controls": [10, 10], "cases": [10, 10], "rng": 0}
SAMPLES = np.random.default_rng(0).random((5000, 20))


def baseline(samples=SAMPLES):
    with cores(1):
        return seconds(lambda: [DescStat(u).ci_mean() for u in samples])


WALD = """
def wald(studies):
    margin = 1.959963984540054 * studies.standard_error
    return (studies.estimate - margin).clip(0), (studies.estimate + margin).clip(max=1)
"""


def core():
    scenario, rng = rss.scenarios.normal(0.6), np.random.default_rng(0)
    with cores(1):
        simulate = partial(rss.simulate, scenario, **SETTING)
        simulate()
        # The three take turns, so that a change in the machine's pace falls on all alike.
        turns = [
            (baseline(part), seconds(simulate, 5), seconds(partial(simulate, replicates=50_000)))
            for part in np.split(SAMPLES, 20)
        ]
        part, once, tenfold = np.mean(turns, axis=0)
        show("Baseline: statsmodels on 5,000 samples", 20 * part, "s")
        show("5,000 EL intervals", once, "s")
        show("  times as fast as the baseline", 20 * part / once, "x", least=250)
        show("Ten times the replicates", tenfold / once, "x", most=11)
        pairs = [
            [seconds(partial(simulate, methods=m), 5) for m in ("el", "auto")] for _ in range(9)
        ]
        el, auto = np.mean(pairs, axis=0)
        show('The method "auto", against "el"', auto / el, "x", most=2)
        exec(WALD, own := {})
        both = ("wald", own["wald"])
        ours, theirs = np.mean(
            [[seconds(partial(simulate, methods=m), 5) for m in both] for _ in range(9)], axis=0
        )
        show("A user's Wald interval, against ours", theirs / ours, "x", most=1.5)
        show(
            "5,000 EL intervals from strata of lists of 400",
            seconds(partial(simulate, listed=400), 5),
            "s",
        )
        x, y = rng.normal(size=10**6), rng.normal(1, 2, 10**6)
        ours = seconds(lambda: rss.auc(controls=x, cases=y), 5)
        theirs = seconds(lambda: stats.mannwhitneyu(x, y), 5)
        show("A million per group, against mannwhitneyu", ours / theirs, "x", most=3)
        million = SETTING | {"replicates": 10**6}
        for methods in ("'el'", "wald"):
            call = f"rss.simulate(rss.scenarios.normal(0.6), methods={methods}, **{million})"
            peak = run("-c", f"import rsslib as rss{WALD}{call}")[1]
            show(f"Peak memory for a million replicates, with {methods}", peak, "MB", most=500)
        for goal in (
            {"measurements": 80, "set_size": 4},
            {"width": 0.05, "measuring_cost": 9, "ranking_cost": 1},
        ):
            taken = seconds(partial(rss.plan, rss.scenarios.normal(0.9, 0.9), **goal), 5)
            show(f"A plan from {', '.join(goal)}", taken, "s", most=1)


def paper():
    with TemporaryDirectory() as folder, cores(2):
        taken = run("-m", "rsslib", "reproduce", "-o", folder, "--jobs", 2)[0]
    show("The whole paper on 2 cores", taken, "s")
    show("  against the baseline", taken / baseline(), "x", most=25)


def commands():
    with TemporaryDirectory() as folder, cores(2):

        def timed(*arguments):
            return run("-m", "rsslib", *arguments, folder=folder)[0]

        for rows, most in ((100, 2), (10**6, 10)):
            number = np.arange(rows)
            value = np.random.default_rng(0).normal(number % 2)
            study = {"group": np.where(number % 2, "case", "control"), "rank": 1 + number // 2 % 2}
            pd.DataFrame(study | {"value": value}).to_csv(Path(folder, f"{rows}.csv"), index=False)
            show(f"rsslib auc, {rows:,} rows", timed("auc", f"{rows}.csv"), "s", most=most)
        one = np.median([timed("report", "100.csv", "-o", "r.html") for _ in range(3)])
        show("rsslib report", one, "s", most=15)
        jobs = f"jobs: [{{template: analysis, files: [100.csv], grid: {{title: {[*range(20)]}}}}}]"
        Path(folder, "jobs.yaml").write_text(jobs)
        show(
            "A batch of 20, against one report",
            timed("batch", "jobs.yaml", "-o", "out", "--jobs", 2) / one,
            "x",
            most=12,
        )


def lessons():
    with cores(1), TemporaryDirectory() as folder:
        for path in course.LESSONS:
            taken, peak = run("-m", "papermill", path, "out.ipynb", folder=folder)
            show(f"Run All {path.stem}", taken, "s", most=30)
            show("  peak memory, papermill's included", peak, "MB", most=1000)


if __name__ == "__main__":
    os.environ["RSSLIB_OFFLINE"] = "1"
    parts = {"core": core, "paper": paper, "commands": commands, "lessons": lessons}
    for name in sys.argv[1:] or parts:
        parts[name]()
