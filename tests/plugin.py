"""Set-up for every test run, notebooks and doctests included."""

import gc
import os

import pytest
from hypothesis import settings

from . import course

os.environ["RSSLIB_OFFLINE"] = "1"
os.environ.setdefault("OMP_NUM_THREADS", "1")  # for kernels: each core already has a worker
gc.set_threshold(50_000)  # imports and figures make many objects, and little garbage
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=80, database=None)
settings.load_profile("quick")


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):  # nbval: stored lessons hold no explorer's script
        collector.skip_compare += ("application/javascript",)
        # Like any other picture, one inside HTML has bytes that differ between versions of Pillow.
        collector.sanitize_patterns[r"data:image/png;base64,[\w+/=]+"] = "picture"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """nbval starts a kernel beside its notebook, where lesson 17 may have the reader's own work."""
    result = yield
    notebook = item.parent
    if getattr(notebook, "kernel", None) and item.cell_num == 0:
        folder = item.config._tmp_path_factory.mktemp("nbval")
        notebook.kernel.kc.execute(f"__import__('os').chdir({str(folder)!r})", silent=True)
    return result


def pytest_collection_modifyitems(items):
    if course.has_cohorts():
        return
    lax = set(filter(course.needs_cohorts, course.LESSONS))
    for item in items:
        if item.path in lax:
            item.options["check"] = False


def pytest_collection_finish():
    gc.freeze()  # or every figure's garbage collection walks through all the imported modules


def _fail_if_a_package_is_missing(report):
    """In CI, a test that `importorskip` left out would otherwise never run."""
    if os.environ.get("CI") and report.skipped and "could not import" in str(report.longrepr):
        report.outcome, report.longrepr = "failed", report.longrepr[-1]
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_if_a_package_is_missing((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_if_a_package_is_missing((yield))


def pytest_terminal_summary(terminalreporter):
    if not course.has_cohorts():
        names = ", ".join(path.stem for path in filter(course.needs_cohorts, course.LESSONS))
        terminalreporter.write_line(
            f"Outputs of {names} were not compared: they come from the paper's cohorts, "
            "which are absent. These lessons only had to run. `rsslib fetch` gets the cohorts."
        )
