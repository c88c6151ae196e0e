"""`rsslib book`: run Sphinx on the course, and put the site in its folder."""

import subprocess
import sys
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from ..._simulation.parallel import worker_count
from ..._system.outputs import publish, withdraw
from ..._system.storage import as_record, read_record, write
from .addresses import public_address
from .front import TITLE
from .sources import gather, lesson_files

RECORD, _FORMAT = ".rsslib-book.json", "rsslib-book"
_TOOLS = ("sphinx", "myst_nb", "sphinx_book_theme", "sphinx-mathjax-offline")
_SPHINX = {
    "project": TITLE,
    "author": "",
    "html_title": TITLE,
    "extensions": [
        "myst_nb",
        "sphinx.ext.githubpages",
        "sphinx-mathjax-offline",
        "sphinx.ext.autodoc",
        "sphinx.ext.napoleon",
    ],
    "autodoc_typehints": "none",  # the docstrings give the types, in words
    "autodoc_member_order": "bysource",
    "default_role": "py:obj",
    "napoleon_custom_sections": [("Attributes", "params_style")],
    "napoleon_use_param": False,
    "napoleon_use_rtype": False,
    "toc_object_entries_show_parents": "hide",
    "nb_execution_mode": "off",
    "myst_enable_extensions": ["amsmath", "colon_fence", "dollarmath"],
    "myst_dmath_double_inline": True,
    "myst_heading_anchors": 4,
    "smartquotes": False,  # which would turn a flag's two hyphens into a dash
    "html_theme": "sphinx_book_theme",
    "html_theme_options": {
        "use_download_button": False,
        "use_fullscreen_button": False,
        "footer_content_items": [],
        "navbar_persistent": [],  # or else a second search box stands above the page
    },
    "html_context": {"default_mode": "light"},
    "html_static_path": ["_static"],
    "html_css_files": ["book.css"],
    "html_js_files": ["book.js"],
    "html_copy_source": False,
    "html_use_index": False,
}


def _files(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def _earlier_book(site: Path) -> set[str]:
    """The files in `site` that an earlier build wrote. Any other folder in use is refused."""
    if not site.exists() or (site.is_dir() and not any(site.iterdir())):
        return set()
    record = read_record(site / RECORD)
    if record.get("format") != _FORMAT or not isinstance(record.get("files"), list):
        raise ValueError(
            f"{site} exists and is not a book that rsslib wrote; choose a new or empty folder"
        )
    return _files(site).intersection(map(str, record["files"]))


def _sphinx(sources: Path, built: Path) -> list[str]:
    """Return Sphinx's warnings."""
    write(sources / "conf.py", "".join(f"{k} = {v!r}\n" for k, v in _SPHINX.items()))
    for name in ("book.css", "book.js"):
        write(sources / "_static" / name, Path(__file__).with_name(name).read_text("utf-8"))
    command = [sys.executable, "-X", "utf8", "-m", "sphinx", "--quiet", "--no-color"]
    command += ["--doctree-dir", str(built.with_name("doctrees")), str(sources), str(built)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    messages = done.stderr.replace(str(sources), "").strip()
    if done.returncode:
        raise ValueError(f"Sphinx could not build the book:\n{messages}")
    return [line.lstrip("/\\").replace("WARNING: ", "") for line in messages.splitlines()]


def _publish(built: Path, site: Path) -> None:
    """Replace only the book's own files, so that a `.git` or a `CNAME` beside them stays."""
    old, new = _earlier_book(site), _files(built)
    if theirs := sorted(name for name in new - old if (site / name).exists()):
        raise ValueError(f"the book would overwrite your file {site / theirs[0]}; move it away")

    def record(files: set[str]) -> None:
        write(site / RECORD, as_record({"format": _FORMAT, "version": 1, "files": sorted(files)}))

    record(old | new)  # so that the next build can clear up after an interruption
    for name in new:
        publish(site / name, (built / name).read_bytes())
    for name in old - new:
        withdraw(site / name)
    record(new)


def build(
    site: Path,
    *,
    repository: str | None = None,
    lessons: Iterable[int] | None = None,
    jobs: int = -1,
) -> list[str]:
    """Write the book to the folder `site`. Return the faults that were found in its pages."""
    if not all(map(find_spec, _TOOLS)):
        raise ValueError(
            "the book needs the extra rsslib[book]. In a clone, run: python -m pip install "
            '-e ".[book]". Otherwise install as before, with "rsslib[book] @ " before the address'
        )
    address = None if repository is None else public_address(repository)
    chosen, workers = lesson_files(lessons), worker_count(jobs)
    _earlier_book(site)
    site.mkdir(parents=True, exist_ok=True)  # fails now, if at all, and not after minutes
    with TemporaryDirectory() as scratch:
        sources, built = Path(scratch).resolve() / "sources", Path(scratch) / "built"
        gather(sources, chosen, address, workers)
        faults = _sphinx(sources, built)
        _publish(built, site)
    return faults
