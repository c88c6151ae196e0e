"""Finding a notebook to run, and checking parameters against it before it runs."""

import ast
import difflib
import json
import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._files.options import DECLARATIONS
from .._system import installation
from .parameter_checks import VALUE_CHECKS

_KINDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    list: "a list",
    str: "text",
}


def require_known(what: str, name: object, known: Collection[str]) -> None:
    if name not in known:
        close = difflib.get_close_matches(str(name)[:80], known, n=1)
        guess = f" Did you mean {close[0]!r}?" if close else ""
        raise ValueError(f"unknown {what} {name!r:.200}.{guess} Choose from {', '.join(known)}")


@dataclass(frozen=True)
class Template:
    name: str
    path: Path
    defaults: dict[str, Any]
    is_built_in: bool

    @classmethod
    def find(cls, name: str, folder: Path = Path()) -> "Template":
        """A report template or lesson by name, or a notebook by its path from `folder`."""
        path = folder / os.path.expanduser(name)
        is_built_in = not name.casefold().endswith(".ipynb")
        if not is_built_in and not os.path.isfile(path):
            raise ValueError(
                f"there is no notebook {name!r:.200}; its path starts at the job file, and a "
                "built-in template is named with no ending"
            )
        if is_built_in:
            notebooks = [
                *installation.NOTEBOOKS.glob("reports/*.ipynb"),
                *installation.NOTEBOOKS.glob("[0-9]*.ipynb"),
            ]
            built_in = {notebook.stem: notebook for notebook in sorted(notebooks)}
            name = name.casefold()
            require_known("template", name, built_in)
            path = built_in[name]
        return cls(name, path.resolve(), _defaults(path), is_built_in)

    @property
    def is_lesson(self) -> bool:
        return self.path.stem[:2].isdigit()

    @property
    def path_names(self) -> tuple[str, ...]:
        """The parameters that name what it reads. A user's notebook may read anything else too."""
        return ("file", "values", "results") if self.is_built_in else ("file",)

    def paths(self, parameters: Mapping[str, Any]) -> dict[str, list[str]]:
        given = self.defaults | dict(parameters)
        found = {name: given[name] for name in self.path_names if given.get(name)}
        return {
            name: list(map(str, value if isinstance(value, list) else [value]))
            for name, value in found.items()
        }

    def inputs(self, parameters: Mapping[str, Any], folder: Path) -> list[Path]:
        paths = (path for each in self.paths(parameters).values() for path in each)
        return [self.path, *(folder / os.path.expanduser(path) for path in paths)]

    def shown_file(self, parameters: Mapping[str, Any]) -> str:
        """Its file as a job spells it. One that only the notebook names goes without its folder."""
        return str(parameters.get("file", Path(str(self.defaults.get("file") or "")).name) or "")

    def pools(self, name: str) -> bool:
        """Whether a parameter of text may also be a list of it."""
        is_analysis = self.is_built_in and self.path.stem == "analysis"
        return is_analysis and name in DECLARATIONS and DECLARATIONS[name].is_pooled

    def check_kinds(self, parameters: Mapping[str, Any]) -> None:
        for name, value in parameters.items():
            require_known("parameter", name, self.defaults)
            kind = type(self.defaults[name])
            if self.pools(name) and isinstance(value, list):
                continue
            if kind in _KINDS and type(value) is not kind and (kind, type(value)) != (float, int):
                raise ValueError(f"{name} must be {_KINDS[kind]}; got {value!r:.80}")

    def check(self, parameters: Mapping[str, Any]) -> None:
        self.check_kinds(parameters)
        if (
            self.path.parent == installation.NOTEBOOKS / "reports"
            and self.path.stem in VALUE_CHECKS
        ):
            VALUE_CHECKS[self.path.stem](self.defaults | dict(parameters))


def _defaults(path: Path) -> dict[str, Any]:
    try:
        # Plain JSON, since nbformat is slow to import. Format 3 kept its cells in worksheets.
        content = json.loads(path.read_bytes())
        sources = [
            "".join(cell.get("source", cell.get("input")))
            for sheet in content.get("worksheets", [content])
            for cell in sheet["cells"]
            if "parameters" in cell.get("metadata", {}).get("tags", [])
        ]
    except (ValueError, AttributeError, KeyError, TypeError, RecursionError):
        raise ValueError(f"{path.name} is not a notebook with a plain parameters cell") from None
    defaults = {}
    for source in sources:
        try:
            found = assigned(statements(source))
        except SyntaxError as error:
            raise ValueError(
                f"{path.name} needs a plain parameters cell, but line {error.lineno} of it, "
                f"{(error.text or '').strip()!r:.80}, is not Python"
            ) from None
        for name, value in found.items():
            try:
                defaults[name] = ast.literal_eval(value)
            except (ValueError, TypeError):
                defaults[name] = None
    return defaults


def statements(source: str) -> list[ast.stmt]:
    """Those of a cell, with IPython's magics and shell commands passed over."""
    try:
        return ast.parse(source).body
    except SyntaxError:
        return ast.parse(re.sub(r"(?m)^( *)(%(?!%)|!).*", r"\1pass", source)).body
    except (ValueError, RecursionError, MemoryError) as error:
        raise SyntaxError(str(error)) from None


def assigned(body: list[ast.stmt]) -> dict[str, ast.expr]:
    values = {}
    for statement in body:
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                ast.Name(name), _, ast.expr() as value
            ):
                values[name] = value
    return values
