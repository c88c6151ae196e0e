"""Running notebooks under papermill. Its imports are slow, and are left to the workers."""

from __future__ import annotations

import gc
import logging
import os
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._system.output_keys import STAND_IN_KEY, UNATTENDED, WIDGET_VIEW
from .scrubbing import for_others
from .workers import STOPPED, Failure, run_isolated

if TYPE_CHECKING:
    from nbformat import NotebookNode

_WARM_UP = """
from rsslib import plots, reports, teaching
teaching.Picture(lambda figure: figure.subplots().set_title("$x$"), "")
"""


def outputs(notebook: NotebookNode) -> list[NotebookNode]:
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def strip_widgets(notebook: NotebookNode) -> None:
    """Without its kernel a widget's view reads "model not found", and hides the still picture."""
    notebook.metadata.pop("widgets", None)
    for output in outputs(notebook):
        output.get("data", {}).pop(WIDGET_VIEW, None)
        if STAND_IN_KEY in output.get("metadata", {}):
            output.data.pop("application/javascript")


def _strip_private(notebook: NotebookNode, trusted: bool) -> None:
    """From errors and warnings. What a user's own code prints is as they meant it."""
    notebook.metadata.papermill.input_path = None  # it is the whole source, with its old outputs
    for output in outputs(notebook):
        if output.output_type == "error":
            output.evalue = for_others(output.evalue)
            output.traceback = list(map(for_others, output.traceback))
        elif output.output_type == "stream" and (trusted or output.name == "stderr"):
            output.text = for_others(output.text)


def execute(
    notebook: NotebookNode | Path, parameters: dict[str, Any], folder: Path, trusted: bool
) -> NotebookNode:
    """Run a notebook to its end in `folder`, or raise a ValueError. Call it in a worker's task.

    A `trusted` notebook runs in this process, and cannot import from `folder`. Any other gets a
    kernel of its own.
    """
    import nbformat
    import papermill
    from nbclient.exceptions import DeadKernelError

    from .._system.kernel_manager import OwnKernelManager
    from .in_process import ENGINE
    from .widgets import hidden_errors, show_widgets

    if trusted:
        import_module("rsslib.reports")  # and with it every library that the cells will use
    gc.freeze()  # or each collection of garbage would walk through those libraries
    os.environ[UNATTENDED] = "1"
    logging.getLogger("papermill").setLevel(logging.ERROR)
    try:
        executed = papermill.execute_notebook(
            nbformat.read(notebook, as_version=4) if isinstance(notebook, Path) else notebook,
            None,
            parameters=parameters,
            cwd=folder,
            progress_bar=False,
            kernel_name="python3",
            language="python",
            engine_name=ENGINE if trusted else None,
            kernel_manager_class=OwnKernelManager,
        )
    except papermill.PapermillExecutionError as error:
        raise ValueError(Failure.of(error.ename, error.evalue).cause) from None
    except DeadKernelError:
        raise ValueError(STOPPED) from None
    if executed.metadata.papermill.exception:  # papermill takes SystemExit for a success
        raise ValueError("a cell raised SystemExit, so the notebook did not run to its end")
    if not trusted:
        show_widgets(executed)
        for error_output in hidden_errors(executed):
            raise ValueError(Failure.of(error_output.ename, error_output.evalue).cause)
    strip_widgets(executed)
    _strip_private(executed, trusted)
    return executed


def load_libraries() -> None:
    """Do in a worker, once, what every trusted notebook would begin with."""
    from nbformat import v4

    from .notebook_html import notebook_page

    notebook = v4.new_notebook(cells=[v4.new_code_cell(_WARM_UP)])
    notebook_page(execute(notebook, {}, Path(), trusted=True), {}, show_code=False)


def execute_many(
    runs: Sequence[tuple[NotebookNode | Path, dict[str, Any]]], folder: Path, jobs: int | None = -1
) -> list[NotebookNode | Failure]:
    """Run trusted notebooks in parallel, each with its parameters. The results are in order."""
    from .._simulation.parallel import worker_count  # a single report has no need of joblib

    tasks = [
        partial(execute, n.resolve() if isinstance(n, Path) else n, given, folder.resolve(), True)
        for n, given in runs
    ]
    with closing(run_isolated(tasks, worker_count(jobs), load_libraries)) as finished:
        results = dict(finished)
    return [results[position] for position in range(len(tasks))]
