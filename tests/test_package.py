"""The wheel, away from the checkout, and the promises of the docs."""

import os
import re
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from textwrap import dedent

import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import rsslib as rss
from rsslib import reports, teaching

from .course import NOTEBOOKS, ROOT


@pytest.mark.slow
def test_the_wheel_holds_the_course_and_makes_a_report(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    code = """
        import pathlib, rsslib
        from rsslib._commands import cli, lab
        assert pathlib.Path("site").resolve() in pathlib.Path(rsslib.__file__).resolve().parents
        lab.copy_course(pathlib.Path("course"))
        rsslib.scenarios.kidney("bundled"), rsslib.scenarios.diabetes(source="bundled")
        raise SystemExit(cli.main(["report", "course/data/example_study.csv", "-o", "r.html"]))
    """
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    subprocess.run([sys.executable, "-c", dedent(code)], cwd=tmp_path, env=environment, check=True)
    copied = sorted((tmp_path / "course" / "notebooks").glob("*.ipynb"))
    assert [path.name for path in copied] == [path.name for path in NOTEBOOKS]
    assert "For a manuscript" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_binder_pins_every_dependency():
    lines = (ROOT / "binder" / "requirements.txt").read_text().splitlines()
    pins = dict(
        line.lower().replace("_", "-").split("==") for line in lines if not line.startswith("#")
    )
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for needed in map(Requirement, project["dependencies"]):
        assert pins[needed.name] in needed.specifier


def test_the_public_names_are_documented():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for module in (rss, rss.scenarios, rss.datasets, rss.plots, teaching, reports):
        for name in module.__all__:
            assert getattr(module, name) and re.search(rf"[`.]{name}\b", page), name


def test_every_imported_package_is_a_declared_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    listed = [*project["dependencies"], *project["optional-dependencies"]["book"]]
    declared = {canonicalize_name(Requirement(line).name) for line in listed}
    source = "\n".join(path.read_text(encoding="utf-8") for path in ROOT.glob("rsslib/**/*.py"))
    imported = set(re.findall(r"^ *(?:import|from(?= \S+ import)) (\w+)", source, re.MULTILINE))
    owners = packages_distributions()
    for name in imported - sys.stdlib_module_names - {"rsslib"}:
        assert declared & set(map(canonicalize_name, owners[name])), name


@pytest.mark.slow
def test_ci_fails_a_test_that_is_skipped_for_a_missing_package(tmp_path):
    skip = "import pytest; pytest.importorskip('absent')"
    (tmp_path / "test_module.py").write_text(skip)
    (tmp_path / "test_function.py").write_text(f"def test(): {skip}")
    arguments = ["-p", "tests.plugin", "--continue-on-collection-errors"]
    environment = os.environ | {"CI": "true", "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *arguments],
        cwd=tmp_path,
        env=environment | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
    )
    assert done.returncode == 1 and b"1 failed, 1 error" in done.stdout


def test_the_workflow_runs_the_readmes_command_on_windows():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (command,) = re.findall(r"^py -m venv .*pytest.*", readme, re.MULTILINE)
    assert f"run: {command}\n" in (ROOT / ".github/workflows/tests.yml").read_text()
