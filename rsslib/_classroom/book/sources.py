"""What Sphinx builds from: the pages that belong in the book, and its front page."""

import re
import shutil
from collections.abc import Collection, Iterable
from contextlib import closing
from functools import partial
from pathlib import Path
from urllib.parse import quote, unquote

import nbformat
from tqdm import tqdm

from ... import _installation, _spelling
from ..._batch.execution import load_libraries
from ..._batch.workers import Failure, run_isolated
from ..._storage import write_text
from ...datasets import _cohorts
from .figures import Figures
from .lesson import as_page

TITLE = "The AUC from ranked set samples"
_BESIDE_THE_LESSONS = ("notes_on_the_paper.ipynb", "slides/*.ipynb")
# The manual by reader, as in the README. A page that is not named here comes last.
_READERS = {
    "For students": ("glossary", "method", "reproduction", "README"),  # that of data/
    "For teachers": ("teaching", "homework"),
    "For analysts": (
        *("planning", "field-sheets", "files", "analysis", "batch"),
        *("beyond-auc", "small-sample", "departures", "api"),
    ),
    "For contributors": ("development", "performance"),
}
_FIRST_PAGES = tuple(stem for stems in _READERS.values() for stem in stems)
_LINK = re.compile(r"(?<![!\w\])])\[([^\[\]]+)\]\((?!\w+:)([^()#\s]*)(?:#([^()\s]*))?\)")
_OPENING = (
    "*This page runs no code. Where the text names a figure's settings, buttons above the figure "
    "show them. To work the exercises or try other settings, open the notebook {where}.*"
)
_FRONT = """# {title}

A good diagnostic marker tells the sick from the healthy, and its AUC says how well. Ranked set
sampling ranks many people by something cheap and measures only a few, so the same laboratory bill
buys a tighter interval for the AUC. This course shows why, and how to plan and analyse such a
study with the Python library `rsslib`. It assumes basic probability and a little Python.

The figures here were drawn ahead of time, at the settings that the text discusses. Each exercise
has a folded solution. The same lessons run as Jupyter notebooks, with every setting free and a
check for each answer, after the command `rsslib lab`.

{contents}

Built with rsslib {version}, on {data}.
"""


def lesson_files(numbers: Iterable[int] | None) -> list[Path]:
    """The chosen lessons, or else all of them, the notes on the paper and the slides."""
    notebooks = _installation.NOTEBOOKS
    found: dict[int, Path] = {}
    for path in sorted(notebooks.glob("[0-9][0-9]_*.ipynb")):
        if (other := found.setdefault(int(path.name[:2]), path)) != path:
            raise ValueError(
                f"{other.name} and {path.name} have the same number; "
                f"move the one that is not a lesson out of {notebooks}"
            )
    if numbers is None:
        others = [path for name in _BESIDE_THE_LESSONS for path in sorted(notebooks.glob(name))]
        return [*found.values(), *others]
    chosen = sorted(set(numbers))
    if unknown := [number for number in chosen if number not in found]:
        raise ValueError(f"there is no lesson {unknown[0]}; choose from 0 to {max(found)}")
    return [found[number] for number in chosen]


def binder_address(repository: str) -> str:
    """Where Binder launches a repository."""
    address = re.sub(r"^git@([\w.-]+):", r"https://\1/", repository.strip()).rstrip("/")
    # With no room for "user:password@", which every page would publish.
    parts = re.fullmatch(r"(?:https?://)?(?:www\.)?([\w-]+(?:\.[\w-]+)+)((?:/[\w.~-]+)+)", address)
    if parts and parts[1].lower() != "github.com":
        return f"https://mybinder.org/v2/git/{quote(f'https://{parts[1]}{parts[2]}', '')}/HEAD"
    if parts and parts[2].count("/") == 2:
        return f"https://mybinder.org/v2/gh{parts[2].removesuffix('.git')}/HEAD"
    example = _spelling.option("repository", "https://github.com/OWNER/REPOSITORY")
    raise ValueError(f"give the public address of the repository itself, as in {example}")


def _figures(folder: Path, lesson: str) -> Figures:
    return Figures(folder / "_static", "../" * lesson.count("/") + "_static")


def _opening(lesson: str, binder: str | None) -> str:
    if binder is None:
        return _OPENING.format(where="with `rsslib lab`")
    launch = f"{binder}?urlpath=lab/tree/{lesson}"
    button = f'<p><a class="rsslib-binder" href="{launch}">Run this lesson on Binder</a></p>'
    return f"{_OPENING.format(where='on Binder')}\n\n{button}"


def _with_links_mended(text: str, page: Path, held: Collection[Path]) -> str:
    """A link to what the book leaves out becomes its words. Jupyter's anchors become Sphinx's."""

    def mended(link: re.Match[str]) -> str:
        words, file, heading = link.groups("")
        if (page.parent / (file or page.name)).resolve() not in held:
            return words
        anchor = re.sub(r"[^\w-]", "", unquote(heading).lower())
        return f"[{words}]({file}#{anchor})" if anchor else link[0]

    return _LINK.sub(mended, text)


def _place(page: Path) -> int:
    return _FIRST_PAGES.index(page.stem) if page.stem in _FIRST_PAGES else len(_FIRST_PAGES)


def _front_page(lessons: list[str], manual: list[str]) -> str:
    parts = {"Lessons": lessons}
    for reader, stems in _READERS.items():
        parts[reader] = [name for name in manual if Path(name).stem in stems]
    parts["Other pages"] = [name for name in manual if Path(name).stem not in _FIRST_PAGES]
    contents = "\n\n".join(
        "\n".join(["```{toctree}", f":caption: {caption}", ":maxdepth: 1", *names, "```"])
        for caption, names in parts.items()
        if names
    )
    data = " and ".join(
        f"the paper's {name} cohort" if _cohorts.is_intact(cohort) else f"the bundled {name} data"
        for name, cohort in _cohorts.COHORTS.items()
    )
    version = _installation.versions()["rsslib"]
    return _FRONT.format(title=TITLE, contents=contents, version=version, data=data)


def gather(folder: Path, lessons: list[Path], binder: str | None, workers: int) -> None:
    """Run the lessons, and lay out the book's sources in `folder` as the course is laid out."""
    course = _installation.COURSE

    def named(paths: Iterable[Path]) -> list[str]:
        return [path.relative_to(course).as_posix() for path in paths]

    pages = sorted(course.glob("docs/*.md"), key=lambda page: (_place(page), page))
    manual = [*pages, course / "data" / "README.md"]
    extras = [*course.glob("docs/*.png"), *course.glob("data/*.csv")]
    held = {path.resolve() for path in lessons + manual + extras}
    for path in manual:
        text = _with_links_mended(path.read_text(encoding="utf-8"), path, held)
        write_text(folder / path.relative_to(course), text)
    for path in extras:
        shutil.copyfile(path, folder / path.relative_to(course))
    write_text(folder / "index.md", _front_page(named(lessons), named(manual)))

    tasks = [
        partial(as_page, path, _figures(folder, name), _opening(name, binder))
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
            write_text(folder / path.relative_to(course), nbformat.writes(page))
