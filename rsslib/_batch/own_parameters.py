"""Making sure that a user's notebook runs with a job's parameters, and learning the others'."""

import ast
from typing import Any

import nbformat
from nbformat import NotebookNode
from papermill.translators import translate_parameters

from .templates import Template, assigned, statements

_PROBE = "rsslib-parameters"  # the tag of the cell that reports the values, and its output's key
LONGEST_VALUE = 200
# The notebook opens the whole path, and its text does not name the home folder.
_FROM_HOME = "import os\n\nfile = os.path.expanduser(file)"


def _tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def prepared(template: Template, parameters: dict[str, Any]) -> NotebookNode:
    """papermill injects after the first parameters cell only, and keeps an earlier run's values."""
    notebook = nbformat.read(template.path, as_version=4)
    cells = [cell for cell in notebook.cells if "injected-parameters" not in _tags(cell)]
    places = [at for at, cell in enumerate(cells) if "parameters" in _tags(cell)]
    if places:
        for cell in cells[places[0] :]:
            if cell.cell_type == "code" and "parameters" not in _tags(cell):
                _refuse_reset(cell.source, parameters)
        values = f"{{name: repr(globals().get(name)) for name in {list(template.defaults)}}}"
        probe = "__import__('IPython').display.publish_display_data({'text/plain': ''}, "
        probe += f"metadata={{{_PROBE!r}: {values}}})"
        cells.insert(places[-1] + 1, nbformat.v4.new_code_cell(probe, metadata={"tags": [_PROBE]}))
    for at in reversed(places):
        names = assigned(statements(cells[at].source))
        if "file" in names and str(parameters.get("file")).startswith("~"):
            cells.insert(at + 1, nbformat.v4.new_code_cell(_FROM_HOME))
        own = {name: value for name, value in parameters.items() if name in names}
        if own and at != places[0]:
            code = translate_parameters("python3", "python", own, "Parameters")
            cells.insert(at + 1, nbformat.v4.new_code_cell(code))
    notebook.cells = cells
    return notebook


def _refuse_reset(source: str, parameters: dict[str, Any]) -> None:
    try:
        found = assigned(statements(source))
    except SyntaxError:  # such as a cell in another language
        return
    for name in found.keys() & parameters.keys():
        if isinstance(found[name], ast.Constant):
            raise ValueError(
                f"the notebook sets {name} = {ast.unparse(found[name])} again after its parameters "
                "cell, so the job's value would not be used; delete that line"
            )


def take_values(executed: NotebookNode) -> dict[str, str]:
    """Each parameter's value as the notebook had it. The cell that reported them is taken out."""
    probes = [cell for cell in executed.cells if _PROBE in _tags(cell)]
    executed.cells = [cell for cell in executed.cells if _PROBE not in _tags(cell)]
    outputs = (output.get("metadata", {}) for cell in probes for output in cell.outputs)
    values: dict[str, str] = next((each[_PROBE] for each in outputs if _PROBE in each), {})
    return {name: text[:LONGEST_VALUE] for name, text in values.items()}
