"""What Sphinx builds from: the pages that belong in the book, and the notebooks to download."""

import inspect
import posixpath
import re
import shutil
from base64 import b64encode
from collections.abc import Collection, Iterable
from contextlib import closing
from functools import partial
from html import escape
from importlib import import_module
from pathlib import Path
from urllib.parse import quote, unquote

import nbformat
from nbformat.v4 import new_markdown_cell
from tqdm import tqdm

from ..._batch.execution import load_libraries
from ..._batch.workers import Failure, run_isolated
from ..._system import installation
from ..._system.storage import write
from ..._text.results import Result
from .addresses import GITHUB, binder_address, installing
from .figures import Figures
from .front import front_page, place
from .lesson import as_page

_PUBLIC_MODULES = ["rsslib", "rsslib.scenarios", "rsslib.datasets", "rsslib.plots"]
_PUBLIC_MODULES += ["rsslib.teaching", "rsslib.reports"]
_BESIDE_THE_LESSONS = ("notes_on_the_paper.ipynb", "slides/*.ipynb")
_LINK = re.compile(r"(?<![!\w\])])\[([^\[\]]+)\]\((?!\w+:)([^()#\s]*)(?:#([^()\s]*))?\)")
_OPENING = """<p class="rsslib-buttons">{buttons}</p>

*This page runs no code. Where the text names a figure's settings, buttons above the figure show
them. To work the exercises or try other settings, open the notebook, which needs
[rsslib]({root}index.md#three-ways-to-start).*"""
_DOWNLOADED = """**This notebook needs the `rsslib` package**, which also holds its data and the
rest of the course. {installing}

Then add this file to the JupyterLab that opens, with the upload arrow above its list of files."""


def _place(number: int) -> float:
    """Where a lesson is taught. Released notebooks keep their numbers, and 15 follows 9."""
    if number == 15:
        return 9.5
    return number


def lesson_files(numbers: Iterable[int] | None) -> list[Path]:
    """The chosen lessons, or else all of them, the notes on the paper and the slides."""
    notebooks = installation.NOTEBOOKS
    found: dict[int, Path] = {}
    for path in sorted(notebooks.glob("[0-9][0-9]_*.ipynb")):
        if (other := found.setdefault(int(path.name[:2]), path)) != path:
            raise ValueError(
                f"{other.name} and {path.name} have the same number; "
                f"move the one that is not a lesson out of {notebooks}"
            )
    if numbers is None:
        others = [path for name in _BESIDE_THE_LESSONS for path in sorted(notebooks.glob(name))]
        return [*(found[number] for number in sorted(found, key=_place)), *others]
    chosen = sorted(set(numbers), key=_place)
    if not chosen:
        raise ValueError("the book needs at least one lesson")
    if unknown := [number for number in chosen if number not in found]:
        raise ValueError(f"there is no lesson {unknown[0]}; choose from 0 to {max(found)}")
    return [found[number] for number in chosen]


def _figures(folder: Path, lesson: str) -> Figures:
    return Figures(folder / "_static", "../" * lesson.count("/") + "_static")


def _opening(path: Path, lesson: str, address: str | None) -> str:
    root, link = "../" * lesson.count("/"), '<a class="rsslib-button" href='
    # The link holds the notebook. Read from a disk, a link to a file would only show it as text.
    data = b64encode(_to_download(path, lesson, address).encode()).decode()
    download = f'"data:application/x-ipynb+json;base64,{data}" download="{escape(path.name)}"'
    buttons = f"{link}{download}>Download the notebook</a>"
    if address:
        buttons += f'{link}"{binder_address(address, quote(lesson))}">Run it on Binder</a>'
    return _OPENING.format(buttons=buttons, root=root)


def _to_download(path: Path, lesson: str, address: str | None) -> str:
    """The notebook, not yet run, to stand alone: it says what it needs, and links to no file."""

    def standing_alone(link: re.Match[str]) -> str:
        words, file, heading = link.groups("")
        if not file:
            return link[0]
        if not (address or "").startswith(GITHUB):  # other hosts lay out their files otherwise
            return words
        target = posixpath.normpath(posixpath.join(posixpath.dirname(lesson), file))
        if heading:
            target += f"#{heading}"
        return f"[{words}]({address}/blob/HEAD/{target})"

    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _LINK.sub(standing_alone, cell.source)
        elif cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    needs = _DOWNLOADED.format(installing=installing(address))
    skipped = {"slideshow": {"slide_type": "skip"}}
    notebook.cells.insert(1, new_markdown_cell(needs, metadata=skipped))
    return nbformat.writes(notebook)


def _with_links_mended(text: str, page: Path, held: Collection[Path]) -> str:
    """A link to what the book leaves out becomes its words. Jupyter's anchors become Sphinx's."""

    def mended(link: re.Match[str]) -> str:
        words, file, heading = link.groups("")
        if (page.parent / (file or page.name)).resolve() not in held:
            return words
        anchor = re.sub(r"[^\w-]", "", unquote(heading).lower())
        return f"[{words}]({file}#{anchor})" if anchor else link[0]

    return _LINK.sub(mended, text)


def _reference() -> str:
    """A page that Sphinx fills with the docstrings of every public name."""
    parts = ["Python reference\n================\n\nThis is the text that ``help()`` gives.\n"]
    for module in map(import_module, _PUBLIC_MODULES):
        name, public = module.__name__, {n: getattr(module, n) for n in module.__all__}
        parts.append(f"{name}\n{'-' * len(name)}\n\n.. automodule:: {name}\n")
        parts += [f".. autofunction:: {n}\n" for n in public if inspect.isfunction(public[n])]
        for n in (n for n in public if inspect.isclass(public[n])):
            # Only the library makes results, so their constructors' arguments are not shown.
            signature = "" if "Parameters" in public[n].__doc__ else "()"
            parts.append(f".. autoclass:: {n}{signature}\n   :members:")
            parts.append("   :inherited-members: tuple\n" if issubclass(public[n], Result) else "")
    return "\n".join(parts)


def gather(folder: Path, lessons: list[Path], address: str | None, workers: int) -> None:
    """Run the lessons, and lay out the book's sources in `folder` as the course is laid out."""
    course = installation.COURSE

    def named(paths: Iterable[Path]) -> list[str]:
        return [path.relative_to(course).as_posix() for path in paths]

    pages = sorted(course.glob("docs/*.md"), key=lambda page: (place(page), page))
    manual = [*pages, course / "data" / "README.md"]
    extras = [*course.glob("data/*.csv"), *course.glob("docs/*.png")]
    held = {path.resolve() for path in [*lessons, *manual, *extras, course / "index.md"]}
    for path in manual:
        text = _with_links_mended(path.read_text(encoding="utf-8"), path, held)
        write(folder / path.relative_to(course), text)
    for path in extras:
        shutil.copyfile(path, folder / path.relative_to(course))
    write(folder / "docs" / "reference.rst", _reference())
    contents = [*named(manual), "docs/reference.rst"]
    write(folder / "index.md", front_page(named(lessons), contents, address))

    tasks = [
        partial(as_page, path, _figures(folder, name), _opening(path, name, address))
        for path, name in zip(lessons, named(lessons), strict=True)
    ]
    with closing(run_isolated(tasks, workers, load_libraries)) as finished:
        for position, page in tqdm(finished, "Lessons", len(tasks)):
            path = lessons[position]
            if isinstance(page, Failure):
                raise ValueError(f"{path.name} could not be run: {page.cause}")
            for cell in page.cells:
                if cell.cell_type == "markdown":
                    cell.source = _with_links_mended(cell.source, path, held)
            write(folder / path.relative_to(course), nbformat.writes(page))
