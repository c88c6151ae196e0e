"""One report: a template and its parameters, made into a page."""

import json
import os
from base64 import b64decode
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

from .._system import installation
from .._system.output_keys import FILES_KEY, NOTICE_KEY, SUMMARY_KEY
from .._system.outputs import publish
from .._system.storage import file_hash, refuse_to_overwrite, require_writable
from .._text import spelling
from .execution import execute, outputs
from .scrubbing import without_folders
from .templates import Template
from .workers import Failure, run_isolated

_versions = cache(installation.versions)


@dataclass(frozen=True)
class Report:
    html: str
    notebook: str
    rows: list[dict[str, Any]]
    notices: list[str] = field(default_factory=list)
    figures: dict[str, bytes] = field(default_factory=dict)

    def kept_notebook(self, start: str, folder: Path, kept_in: Path) -> str:
        """It says that it ran in `folder`, which `start` describes, but names no folder."""
        text = f"To run this notebook again, run it from {start}, where its paths start."
        if kept_in.resolve() == folder:
            text += " It was saved there."
        elif kept_in.resolve().is_relative_to(folder):
            way = Path(os.path.relpath(folder, kept_in.resolve())).as_posix()
            text += f" From where it was saved, `%cd {way}` leads there."
        cell = {"cell_type": "markdown", "metadata": {"tags": ["live-only"]}, "source": [text]}
        notebook = json.loads(self.notebook)  # nbformat is slow to import
        if notebook["nbformat_minor"] >= 5:  # which gave cells their ids
            cell["id"] = f"start-{len(notebook['cells'])}"
        notebook["cells"].insert(0, cell)
        return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def _inputs(
    template: Template, parameters: dict[str, Any], folder: Path, place: str
) -> tuple[str, dict[str, str]]:
    """The files and their hashes, in words, and the parameters that name them."""
    described, values = [], {}
    for name, paths in template.paths(parameters).items():
        is_spelled = place == "job" and name in parameters
        shown = [path if is_spelled else Path(path).name for path in paths]
        values[name] = ", ".join(map(repr, shown))
        for path, text in zip(paths, shown, strict=True):
            digest = file_hash(folder / os.path.expanduser(path))
            described.append(f"{text}, SHA-256 {digest}" if digest else text)
    return "; ".join(described), values


def render(template: Template, parameters: dict[str, Any], folder: Path, place: str) -> Report:
    """A worker's task: run `template` in `folder`, for a user in one of `spelling.PLACES`."""
    import nbformat

    from .notebook_html import notebook_page
    from .own_parameters import prepared, take_values

    inputs, of_inputs = _inputs(template, parameters, folder, place)
    source = template.path if template.is_built_in else prepared(template, parameters)
    with spelling.used_in("python" if template.is_lesson else place):
        notebook = execute(source, parameters, folder, trusted=template.is_built_in)
    values = {name: repr(value) for name, value in (template.defaults | parameters).items()}
    values |= {name: without_folders(text) for name, text in take_values(notebook).items()}
    footer = {"Template": template.path.stem} | ({"Input": inputs} if inputs else {})
    footer["Parameters"] = ", ".join("=".join(pair) for pair in (values | of_inputs).items())
    footer["Versions"] = ", ".join(" ".join(pair) for pair in _versions().items())
    metadata = [output.get("metadata", {}) for output in outputs(notebook)]
    notices = [each.pop(NOTICE_KEY) for each in metadata if NOTICE_KEY in each]
    files = [file for each in metadata for file in each.pop(FILES_KEY, {}).items()]
    study = template.is_built_in and template.shown_file(parameters)
    prefix = f"{Path(study).stem}-" if study else ""
    return Report(
        notebook_page(notebook, footer, template.is_lesson, [template.path.parent, folder], prefix),
        nbformat.writes(notebook),
        [dict(row) for each in metadata for row in each.get(SUMMARY_KEY, [])],
        notices,
        {name: b64decode(content) for name, content in files},
    )


def report(
    file: Path, page: Path, keep_notebook: bool, parameters: dict[str, Any]
) -> tuple[list[str], list[Path]]:
    """Write the analysis of one study. Return the page's warnings, and the files written."""
    notebook_path = page.with_suffix(".ipynb") if keep_notebook else None
    template, parameters = Template.find("analysis"), {"file": str(file), **parameters}
    inputs = template.inputs(parameters, Path())
    refuse_to_overwrite(inputs, filter(None, [page, notebook_path]))
    if page.suffix.lower() not in (".html", ".htm") or page.is_dir():
        raise ValueError(f"the report must be a file whose name ends in .html; got {page}")
    template.check(parameters)
    require_writable(page.parent)
    task = partial(render, template, parameters, Path.cwd(), spelling.place())
    with closing(run_isolated([task], 1)) as finished:
        _, made = next(finished)
    if isinstance(made, Failure):
        raise ValueError(made.cause)
    files: dict[Path, bytes | str] = {page: made.html}
    if notebook_path:
        start = "the folder in which `rsslib report` was run"
        files[notebook_path] = made.kept_notebook(start, Path.cwd(), page.parent)
    files |= {page.with_name(f"{page.stem}-{name}"): each for name, each in made.figures.items()}
    refuse_to_overwrite(inputs, files)
    for path, content in files.items():
        publish(path, content)
    return made.notices, list(files)
