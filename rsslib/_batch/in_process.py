"""A papermill engine that runs the cells in this process, and so needs no kernel to start.

Cells may change anything in the process, so this is only for a task of `workers.run_isolated`.
"""

import io
import os
import platform
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any

import matplotlib
import numpy as np
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from nbformat import NotebookNode, from_dict
from papermill.engines import Engine, papermill_engines
from traitlets.config import Config

ENGINE = "rsslib"
_outputs: list[NotebookNode] = []  # of the cell that is running


def _add(kind: str, **content: Any) -> None:
    if "data" in content:
        content["data"] = {
            form: b64encode(value).decode() if isinstance(value, bytes) else value
            for form, value in content["data"].items()
        }
    _outputs.append(from_dict({"output_type": kind, **content}))


class _Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, name: str) -> None:
        self._name = name

    def write(self, text: str) -> int:
        if _outputs and _outputs[-1].get("name") == self._name:
            _outputs[-1].text += text
        elif text:
            _add("stream", name=self._name, text=text)
        return len(text)


class _Publisher(DisplayPublisher):
    def publish(self, data: Any, metadata: Any = None, *_: Any, **__: Any) -> None:
        _add("display_data", data=data, metadata=metadata or {})

    def clear_output(self, wait: bool = False) -> None:
        _outputs.clear()


class _LastValue(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        _add("execute_result", data=format_dict, metadata=md_dict or {}, execution_count=None)


class _Shell(InteractiveShell):
    def enable_gui(self, gui: Any = None) -> None:
        pass

    def _showtraceback(self, etype: Any, evalue: Any, stb: list[str]) -> None:
        pass  # the engine records the error


class _InProcess(Engine):
    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **_: Any) -> None:
        np.random.seed()  # noqa: NPY002  (forks would all draw the same numbers)
        shell = _Shell.instance(
            config=Config({"HistoryManager": {"enabled": False}}),
            display_pub_class=_Publisher,
            displayhook_class=_LastValue,
        )
        matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
        nb_man.nb.metadata.language_info = {"name": "python", "version": platform.python_version()}
        count = 0
        for index, cell in enumerate(nb_man.nb.cells):
            nb_man.cell_start(cell, index)
            error = None
            if cell.cell_type == "code" and cell.source.strip():
                count += 1
                error = _run(shell, cell, count)
            if error is not None and "raises-exception" not in cell.metadata.tags:
                nb_man.cell_exception(cell, cell_index=index)
                break
            nb_man.cell_complete(cell, index)
        shell.reset()


@contextmanager
def _safe_path() -> Iterator[None]:
    """Keep a Python that a cell starts from importing out of its folder."""
    before = os.environ.get("PYTHONSAFEPATH", "")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        os.environ["PYTHONSAFEPATH"] = before


def _run(shell: InteractiveShell, cell: NotebookNode, count: int) -> BaseException | None:
    with (
        redirect_stdout(_Stream("stdout")),
        redirect_stderr(_Stream("stderr")),
        _safe_path(),
    ):
        result = shell.run_cell(cell.source, store_history=True)
    error = result.error_before_exec or result.error_in_exec
    if error is not None:
        kind = type(error).__name__
        _add("error", ename=kind, evalue=str(error), traceback=[f"{kind}: {error}"])
    cell.outputs, cell.execution_count = _outputs.copy(), count
    _outputs.clear()
    for output in cell.outputs:
        if output.output_type == "execute_result":
            output.execution_count = count
    return error


papermill_engines.register(ENGINE, _InProcess)
