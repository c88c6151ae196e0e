"""Programs from the last release keep working, and so do the files that any release stored."""

import json
import platform
import shutil
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pytest

import rsslib as rss

from . import interface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/results.json"))
# What the last release's interface has lost on purpose. CHANGELOG.md tells users of each.
INTENDED = {
    # The default interval is the one that can be trusted.
    "rsslib.auc: method: default 'el' became 'auto'",
    "rsslib.plan: method: default 'el' became 'auto'",
    # None still means "higher", unless the samples' field sheet recorded "lower".
    "rsslib.placement_values: direction: default 'higher' became None",
    "rsslib.plots.roc: direction: default 'higher' became None",
    "rsslib.plots.cutoffs: direction: default 'higher' became None",
    # None draws the same samples as before, and tells a plan that the value was not stated.
    "rsslib.scenarios.normal: rho: default 1.0 became None",
    "rsslib.scenarios.normal: sd_ratio: default 2.0 became None",
    "rsslib.scenarios.lognormal: rho: default 1.0 became None",
    "rsslib.scenarios.uniform: rho: default 1.0 became None",
    # Four bands left much of the confounding in.
    "rsslib.Study.adjusted_auc: bands: default 4 became None",
    "read_study().adjusted_auc: bands: default 4 became None",
    "reports/analysis: bands: default 4 became None",
    # It may be a list now, and text still names one column.
    "reports/analysis: adjust: default '' became ()",
    # Merging a few values into four strata was biased if people were chosen by those values.
    "rsslib.read_study: strata: default 4 became None",
    "reports/analysis: strata: default 4 became None",
    # The same study gets the same answer twice.
    "rsslib.ROCCurve.best: rng: default None became 0",
    "roc().best: rng: default None became 0",
}
# These commands give intervals that were too short: the small-sample one, a proportion's for a few
# events, and the adjusted AUC's. Only those intervals and their tests may move, and only this far.
CORRECTED = ("auc sheet.csv --method small-sample", "roc markers", "compare markers", "auc waves")
MAY_MOVE = {"low": 0.01, "high": 0.01, "pvalue": 0.01, "adjusted_pvalue": 0.01}
MAY_MOVE |= {"statistic": 0.15, "standard_error": 0.0002}
EL_BY_DEFAULT = ("0.1.0", "0.2.0")


def load(path):
    return json.loads(path.read_bytes())


def releases_with(command):
    found = [folder for folder in RELEASES if command in load(folder / "results.json")["commands"]]
    return pytest.mark.parametrize("release", found, ids=lambda folder: folder.name)


def table(path):
    return pd.read_csv(path, encoding="utf-8-sig")


def assert_holds(new, old):
    """`new` has all of the table `old`, and may have more columns."""
    pd.testing.assert_frame_equal(new[old.columns], old, check_dtype=False, rtol=1e-7)


def assert_same_people(new, old):
    """A sheet's rows are in random order now."""
    key = "set_members" if "set_members" in old else "id"
    assert_holds(*(sheet.sort_values(key, ignore_index=True) for sheet in (new, old)))


def assert_json_holds(new, old, may_move, place=""):
    """`new` has all of `old`, and may have more keys. The wording of warnings is no promise."""
    if isinstance(old, dict):
        for key in old:
            assert key in new, f"{place}/{key}"
            if key != "warnings":
                assert_json_holds(new[key], old[key], may_move, f"{place}/{key}")
    elif isinstance(old, list):
        for new_item, old_item in zip(new, old, strict=True):
            assert_json_holds(new_item, old_item, may_move, place)
    else:
        assert new == pytest.approx(old, abs=may_move.get(place.split("/")[-1])), place


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def rerun(release, command, tmp_path, monkeypatch):
    """Run a command again as the release ran it, in a copy of the files that it left."""
    shutil.copytree(release / "stored", tmp_path, dirs_exist_ok=True)
    monkeypatch.setenv("RSSLIB_DATA", str(tmp_path / "no cohorts"))

    def run(name, old="", new=""):
        line = load(release / "results.json")["commands"][name]
        code, output, errors = command(*line.replace(old, new).split())
        assert code == 0, errors
        return output

    return run


def as_if_made_here(path):
    """Other versions of Python or a package rightly outdate a record, so put in today's."""
    stored, today = load(path), {"python": platform.python_version(), "rsslib": rss.__version__}
    versions = stored.get("causes", stored)["versions"]
    for name in versions:
        versions[name] = today.get(name) or version(name)
    path.write_text(json.dumps(stored))


def test_nothing_is_lost():
    lost = interface.losses(load(RELEASES[-1] / "interface.json"), interface.describe())
    assert set(lost) == INTENDED


@pytest.mark.parametrize(
    ("new", "works"),
    [
        (lambda a, b=1, d=3, *, c=2, e=4, **more: 0, True),
        (lambda a=0, b=1, c=2, **others: 0, True),
        (lambda a, b=1, **more: 0, False),
        (lambda a, b=1, *, c=2: 0, False),
        (lambda a, b=0, *, c=2, **more: 0, False),
        (lambda a, b, *, c=2, **more: 0, False),
        (lambda a, *, b=1, c=2, **more: 0, False),
        (lambda a, /, b=1, *, c=2, **more: 0, False),
        (lambda a, d=3, b=1, *, c=2, **more: 0, False),
        (lambda a, b=1, *, c=2, d, **more: 0, False),
    ],
)
def test_a_changed_signature_is_judged(new, works):
    old = interface.arguments(lambda a, b=1, *, c=2, **more: 0)
    lost = interface.losses(
        {"f": {"arguments": old}}, {"f": {"arguments": interface.arguments(new)}}
    )
    assert bool(lost) != works


def test_a_changed_default_is_named_and_hides_no_other_loss():
    old, new = (
        {"f": {"arguments": interface.arguments(f)}} for f in (lambda a=1, b=2: 0, lambda a=3: 0)
    )
    changed, rest = interface.losses(old, new)
    assert changed == "f: a: default 1 became 3" and rest.startswith("f: arguments")


@pytest.mark.parametrize(
    ("aspect", "narrow", "wide"),
    [
        ("choices", ["a"], ["a", "b"]),
        ("choices", ["a"], None),
        ("values", 1, "+"),
        ("required", ["argument", "argument"], ["argument"]),
    ],
)
def test_a_flag_may_widen_but_not_narrow(aspect, narrow, wide):
    narrow, wide = {"--flag": {aspect: narrow}}, {"--flag": {aspect: wide}}
    assert not interface.losses(narrow, wide)
    assert interface.losses(wide, narrow)
    assert interface.losses(narrow, {}) == ["--flag is gone"]


def released_default(release):
    """The flag that asks for the method which the release used by default."""
    return "--method el" if release.name in EL_BY_DEFAULT else ""


def test_a_plan_selects_the_same_people(release, rerun):
    said = rerun("select", "sheet.csv", "again.csv")
    old = table(release / "stored/sheet.csv").drop(columns=["value", "sheet_format"])
    assert_same_people(table("again.csv"), old)
    assert "lower" in said + Path("again.csv").read_text(encoding="utf-8")


@releases_with("select stratified")
@pytest.mark.parametrize("scheme", ["stratified", "judgement"])
def test_the_other_schemes_select_the_same_people(release, rerun, scheme):
    rerun(f"select {scheme}", f"{scheme}.csv", "again.csv")
    filled_in = ["value", "id"] if scheme == "judgement" else ["value"]
    old = table(f"{scheme}.csv").drop(columns=[*filled_in, "sheet_format"])
    assert_same_people(table("again.csv"), old)


@releases_with("select waves")
def test_a_second_wave_adds_the_same_people(release, rerun):
    rerun("select waves", "waves.csv", "again.csv")
    old, new = table("waves.csv").drop(columns="sheet_format"), table("again.csv")
    old.loc[old["wave"] == 2, "value"] = None
    assert_same_people(new, old)
    assert_holds(new[new["wave"] == 1], old[old["wave"] == 1])


@pytest.mark.parametrize("sheet", ["sheet.csv", "sheet.xlsx"])
def test_a_field_sheet_opens_whole(release, rerun, sheet):
    study, rows = rss.read_study(sheet), table("sheet.csv").groupby("group")
    for sample, group in ((study.controls, "control"), (study.cases, "case")):
        written = rows.get_group(group)[["rank", "value"]].itertuples(index=False, name=None)
        assert sorted(zip(sample.ranks, sample.values, strict=True)) == sorted(written)
    new = json.loads(rerun("auc", "sheet.csv", f"{sheet} {released_default(release)}"))
    old = load(release / "results.json")["auc"]
    assert_json_holds(new, old, MAY_MOVE if old["method"] == "small-sample" else {})


@releases_with("grade")
def test_the_commands_give_the_same_json(release, rerun):
    for line, old in load(release / "results.json")["answers"].items():
        method = released_default(release) if line.startswith("compare") else ""
        method = "--method el" if "--scale" in line else method  # that flag once chose EL too
        new = json.loads(rerun(line, "--json", f"--json {method}"))
        assert_json_holds(new, old, MAY_MOVE if line.startswith(CORRECTED) else {}, line)


@releases_with("grade")
def test_homework_that_was_handed_out_gets_the_same_marks(release, rerun):
    rerun("grade", "marks.csv", "again.csv")
    assert Path("again.csv").read_bytes().split() == Path("marks.csv").read_bytes().split()
    assert list(table("again.csv")["total"]) == [0, 1, 2]


@releases_with("gradebook")
def test_a_gradebook_is_filled_in_as_before(release, rerun):
    rerun("gradebook", "filled.csv", "again.csv")
    assert Path("again.csv").read_bytes() == Path("filled.csv").read_bytes()
    assert list(table("again.csv")["Homework 1 (88123)"]) == ["10.00", "0", "5", "10", "EX"]


@pytest.mark.slow
def test_a_batch_knows_its_earlier_pages_and_gives_the_same_numbers(release, rerun):
    (page,) = Path("reports").glob("*.html")
    assert "0 failed" in rerun("batch")
    assert page.exists() and not list(Path("reports").glob("own-*kept*"))
    old = table(release / "stored/reports/summary.csv").drop(columns="warnings")
    new = table("reports/summary.csv")
    if release.name != "0.1.0":  # the user's notebook calls rss.auc, which now follows the sheet
        old.loc[0, "estimate"] = 1 - old.loc[0, "estimate"]
    corrected = old["method"] == "small-sample"  # that interval has been lengthened
    columns = list(old.filter(regex="coverage|length"))
    old.loc[corrected, columns] = new.loc[corrected, columns]
    assert_holds(new, old)


@pytest.mark.slow
def test_reproduce_keeps_finished_work_and_gives_the_same_numbers(release, rerun):
    results = Path("paper/reference.csv")
    as_if_made_here(results.with_suffix(".json"))
    written = results.stat().st_mtime_ns
    assert "already done" in rerun("reproduce")
    assert results.stat().st_mtime_ns == written
    results.unlink()
    assert "already done" not in rerun("reproduce")
    assert_holds(table(results), table(release / "stored" / results))
