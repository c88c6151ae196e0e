"""The statistics run where only NumPy, SciPy, pandas and charset-normalizer are installed."""

import subprocess
import sys

import pytest

SCRIPT = """
import sys
from importlib.metadata import packages_distributions

ALLOWED = {"rsslib", "numpy", "scipy", "pandas", "dateutil", "pytz", "tzdata", "six"}
ALLOWED |= {"charset_normalizer"}
ABSENT = packages_distributions().keys() - ALLOWED - sys.stdlib_module_names

class Refuser:
    def find_spec(name, path=None, target=None):
        if name in ABSENT:
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)

sys.meta_path.insert(0, Refuser)

import rsslib as rss
from rsslib._commands.cli import main

study = rss.read_study(rss.datasets.example_study())
result, curve = study.auc(), study.roc()
for found in (study, result, curve, curve.best(rng=0), rss.compare(result, result, paired=False)):
    print(found, found.to_frame())
print(rss.mean(study.cases), rss.quantile(study.cases))
scenario = rss.scenarios.diabetes(source="bundled")
plan = rss.plan(scenario, measurements=40, set_size=2)
print(plan, scenario.cases.draw(plan.cases, rng=0))
print(rss.simulate(scenario, controls=plan.controls, cases=plan.cases, replicates=50))
assert main(["auc", rss.datasets.example_study()]) == 0
assert main(["report", rss.datasets.example_study(), "-o", "report.html"]) == 2
try:
    rss.plots
except ImportError:
    print("There are no figures.")
"""


@pytest.mark.slow
def test_the_statistics_need_four_packages(tmp_path):
    command = [sys.executable, "-X", "utf8", "-c", SCRIPT]
    done = subprocess.run(command, capture_output=True, cwd=tmp_path, encoding="utf-8")
    assert done.stdout.endswith("There are no figures.\n"), done.stderr
    assert "this needs the package" in done.stderr
