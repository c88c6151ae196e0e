"""What a notebook's widgets showed, as plain outputs, since a page has no kernel."""

import re
from collections.abc import Iterator
from typing import Any

from nbformat import NotebookNode, from_dict

from .._system.output_keys import WIDGET_VIEW

_STATE = "application/vnd.jupyter.widget-state+json"
# The controls whose state is what they show. A date, a password or an upload is not among them.
_PLAIN = re.compile(r"((Bounded)?(Int|Float).*|Checkbox|(Toggle)?Button|Text(area)?|Label)Model")


def _display(form: str, content: str) -> NotebookNode:
    return from_dict({"output_type": "display_data", "data": {form: content}, "metadata": {}})


def _shown(
    model_id: str, models: dict[str, Any], within: tuple[str, ...]
) -> Iterator[NotebookNode]:
    """`within` holds the widgets around this one, so that one which shows itself ends."""
    if model_id in within or model_id not in models:
        return
    model, within = models[model_id], (*within, model_id)
    kind, state = model.get("model_name", ""), model["state"]
    layout = models.get(str(state.get("layout")).removeprefix("IPY_MODEL_"), {}).get("state", {})
    if layout.get("display") == "none" or layout.get("visibility") == "hidden":
        return
    if kind == "OutputModel":
        yield from _expanded(map(from_dict, state.get("outputs", [])), models, within)
    elif "children" in state and kind != "StackModel":
        titles = [*state.get("titles", []), *[""] * len(state["children"])]  # of tabs
        for child, title in zip(state["children"], titles, strict=False):
            if title:
                yield _display("text/plain", title)
            yield from _shown(child.removeprefix("IPY_MODEL_"), models, within)
    elif kind == "ImageModel" and model.get("buffers"):
        yield _display(f"image/{state.get('format', 'png')}", model["buffers"][0]["data"])
    elif kind in ("HTMLModel", "HTMLMathModel"):
        yield _display("text/html", state.get("value", ""))
    elif _PLAIN.fullmatch(kind) or "_options_labels" in state and "index" in state:
        yield _display("text/plain", _setting(state))
    else:  # only its own script can draw it
        yield _display("application/javascript", "unknown")


def _setting(state: dict[str, Any]) -> str:
    """A control in words, such as "Set size: 4"."""
    value = state.get("value", "")
    if "_options_labels" in state:
        chosen = state["index"] if isinstance(state["index"], list) else [state["index"]]
        value = ", ".join(state["_options_labels"][at] for at in chosen if at is not None)
    return ": ".join(filter(None, [state.get("description", ""), str(value)]))


def _expanded(
    outputs: Any, models: dict[str, Any], within: tuple[str, ...]
) -> Iterator[NotebookNode]:
    for output in outputs:
        data = output.get("data", {})
        if WIDGET_VIEW in data and "image/png" not in data:  # an Explorer brings its own picture
            yield from _shown(data[WIDGET_VIEW]["model_id"], models, within)
        else:
            yield output


def show_widgets(notebook: NotebookNode) -> None:
    """Put what each widget showed last in place of its view."""
    models = notebook.metadata.get("widgets", {}).get(_STATE, {}).get("state", {})
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = list(_expanded(cell.outputs, models, ()))


def hidden_errors(notebook: NotebookNode) -> list[NotebookNode]:
    """Errors that a widget or a callback caught, and which therefore stopped nothing."""
    expected: list[NotebookNode] = []
    found: list[NotebookNode] = []
    for cell in notebook.cells:
        is_expected = "raises-exception" in cell.metadata.get("tags", [])
        (expected if is_expected else found).extend(cell.get("outputs", []))
    for model in notebook.metadata.get("widgets", {}).get(_STATE, {}).get("state", {}).values():
        if model.get("model_name") == "OutputModel":  # even if it was never displayed
            found += map(from_dict, model["state"].get("outputs", []))
    return [each for each in found if each.output_type == "error" and each not in expected]
