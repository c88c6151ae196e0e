"""Lesson 17: a small notebook of the student's own, and what it takes to run it anywhere."""

import os
import re
import subprocess
import sys
from base64 import b64decode
from pathlib import Path

import nbformat
from IPython.display import display
from nbformat import NotebookNode, v4

from .._system.kernel_manager import OwnKernelManager as ThisPython
from .._system.storage import require_writable, write
from .._text import quoting
from .._text.printing import say
from ..teaching._picture import show
from ._exercises.reproducible import (
    check_caught,
    check_explorer,
    check_missing_tag,
    check_new_parameter,
)

__all__ = [
    "ThisPython",
    "check_caught",
    "check_explorer",
    "check_missing_tag",
    "check_new_parameter",
    "make_folder",
    "run_pytest",
    "show_cell",
]

_TITLE = """\
# The coverage of two intervals

Make your changes in `coverage.ipynb`, which lesson 17 never replaces. The copies in the folder \
`output` are replaced whenever the lesson makes them again."""

# The code cells, by their tags.
_CELLS = {
    "parameters": """\
size = 20  # measurements per group
auc = 0.95
replicates = 5000
seed = 0""",
    "simulation": """\
import rsslib as rss

scenario = rss.scenarios.normal(auc=auc, rho=0.9)
design = rss.Design.balanced(set_size=2, cycles=size // 2)
setting = {"scenario": scenario, "controls": design, "cases": design}
run = {"replicates": replicates, "rng": seed, "progress": False}
table = rss.simulate_grid(setting, methods=["el", "small-sample"], **run)""",
    "result": """\
result = table[["method", "coverage", "coverage_se"]].assign(size=size)
print(result.round(4).to_string(index=False))""",
    "explorer": """\
# NBVAL_IGNORE_OUTPUT
from rsslib import teaching


def draw(figure, size):
    both = rss.Design.balanced(set_size=2, cycles=size // 2)
    runs = rss.simulate_replicates(scenario, controls=both, cases=both, replicates=200, rng=seed)
    runs = runs.sort_values("estimate", ignore_index=True)
    colours = runs["covered"].map({True: "silver", False: "C3"})
    ax = figure.subplots()
    ax.vlines(runs.index, runs["low"], runs["high"], colors=colours, linewidth=1)
    ax.scatter(runs.index, runs["estimate"], c=colours, s=6)
    ax.axhline(auc, color="black", linestyle="--")
    ax.set(xlabel="Studies, in order of their estimates", ylabel="AUC", ylim=(auc - 0.3, 1.01))


teaching.Explorer(
    draw,
    {"size": teaching.slider("Size per group", size, 10, 100, step=2)},
    "The estimates and EL intervals of 200 studies. Those that miss the dashed line, "
    "the true AUC, are coloured. A dot alone is a study with no interval.",
)""",
}

_PYTEST_INI = """\
# With this file here, pytest takes no settings from the folders above.
[pytest]
# Use pytest's own Python, leave no cache, and show both outputs whole when they differ.
addopts = --nbval-current-env -p no:cacheprovider -p no:assertion -q -rN
console_output_style = classic
"""


def _starter() -> str:
    cells = [v4.new_markdown_cell(_TITLE, id="title")]
    for tag, code in _CELLS.items():
        cells.append(v4.new_code_cell(code, id=tag, metadata={"tags": [tag]}))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.writes(v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})) + "\n"


def make_folder(name: str | os.PathLike[str]) -> Path:
    """The lab's folder, with whichever of its files are missing. No file is ever replaced.

    Parameters
    ----------
    name : path
        The folder, which is made if need be.

    Returns
    -------
    pathlib.Path
        The folder. It holds `coverage.ipynb`, pytest's settings and the subfolder `output`.
    """
    folder = Path(name)
    require_writable(folder / "output")
    files = {".gitignore": "*\n", "pytest.ini": _PYTEST_INI, "coverage.ipynb": _starter()}
    for file, text in files.items():
        if not os.path.lexists(folder / file):
            write(folder / file, text, is_new=True)
    return folder


def show_cell(path: Path, tag: str) -> None:
    """Show the code of a saved notebook's cells that have this tag, and any picture they drew.

    Parameters
    ----------
    path : pathlib.Path
        The notebook's file.
    tag : str
        A cell's tag, such as "parameters".
    """
    notebook: NotebookNode = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]
    if not cells:
        say(f"No cell of {path.name} has the tag {tag}.")
    for cell in cells:
        code = {"text/markdown": f"```python\n{cell.source}\n```", "text/plain": cell.source}
        display(code, raw=True)
        for output in cell.get("outputs", []):
            if png := output.get("data", {}).get("image/png"):
                about = output.metadata.get("image/png", {})
                show(b64decode(png), about.get("alt", "The figure that this code draws."))


# nbformat would load an optional checker of web addresses, which takes over a second.
_PYTEST = "import sys; sys.modules['rfc3987_syntax'] = None; import pytest; sys.exit(pytest.main())"
_PLAIN = ["-p", "nbval.plugin", "-p", "no:warnings", "--color=no"]


def _steady(report: str) -> str:
    """Pytest's report, less what differs between runs and machines."""
    report = re.sub(r"\x1b\[[\d;]*m", "", report)  # a kernel colours its tracebacks
    report = re.sub(r" in [\d.]+s( \([\d:]+\))?$", "", report, flags=re.MULTILINE)
    return re.sub(  # a heading fills the terminal's width, and may hold a path
        r"^([=_!])\1* (.+?) \1+$",
        lambda line: " ".join([line[1] * 3, line[2].replace("\\", "/"), line[1] * 3]),
        report,
        flags=re.MULTILINE,
    ).strip()


def run_pytest(command: str, folder: Path) -> None:
    """Run a pytest command in `folder`, on this kernel's Python, and print its report.

    Parameters
    ----------
    command : str
        The whole line, such as "pytest --nbval coverage.ipynb". A test that fails is only
        reported. If no test could be run, `ValueError` is raised.
    folder : pathlib.Path
        The working directory.
    """
    program, *arguments = quoting.split(command)
    if program != "pytest":
        raise ValueError(f"only pytest can be run; got {program!r}")
    environment = {key: text for key, text in os.environ.items() if not key.startswith("PYTEST_")}
    environment |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(
        [sys.executable, "-P", "-X", "utf8", "-c", _PYTEST, *_PLAIN, *arguments],
        cwd=folder,
        env=environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode not in (0, 1) or not done.stdout.strip():
        raise ValueError(_steady(done.stdout + done.stderr))
    say(f"$ {command}\n{_steady(done.stdout)}")
