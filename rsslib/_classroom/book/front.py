"""The book's front page: a moving figure, the ways to start, and the contents."""

from pathlib import Path

from ..._system import installation
from ...datasets import _cohorts
from .addresses import binder_address, installing
from .animation import animation

TITLE = "The AUC from ranked set samples"
# The manual by reader, as in the README. A page that is not named here comes last.
_READERS = {
    "For students": ("glossary", "method", "reproduction", "README"),  # that of data/
    "For teachers": ("teaching", "homework"),
    "For analysts": (
        *("planning", "field-sheets", "strata", "files", "analysis", "subgroups", "batch"),
        *("beyond-auc", "small-sample", "departures"),
    ),
    "For researchers": ("simulation", "api", "reference"),
    "For contributors": ("development", "performance"),
}
_FIRST_PAGES = tuple(stem for stems in _READERS.values() for stem in stems)
_PAGE = """\
# {title}

A course in Jupyter notebooks on judging a diagnostic test from fewer measurements. It assumes basic
probability and a little Python.

{animation}

The AUC, or area under the ROC curve, says how well a diagnostic marker separates people with a
disease from people without it. **Ranked set sampling** ranks many people by something inexpensive
and measures only a few, which gives a shorter confidence interval for the AUC from the same number
of measurements. This course explains why, and how to plan and analyse such a study with the Python
library `rsslib`.

## Three ways to start

:::::{{container}} rsslib-ways
::::{{container}}
{read}

There is nothing to install. The figures are drawn at the settings that the text discusses, and
each exercise has a folded solution.
::::
::::{{container}}
{binder}
::::
::::{{container}}
**Install it** to keep your work, or to analyse your own data. {installing}
::::
:::::

## Contents

{contents}

Built with rsslib {version}, on {data}.
"""
_BINDER = """<p><a class="rsslib-button" href="{launch}">Launch on Binder</a></p>

The notebooks run in your browser, with live sliders and a check for each answer. Binder can take
a few minutes to start, and it does not keep your work."""
_NO_BINDER = """**Binder** runs the notebooks in your browser. This copy of the book has no link to
it, since that needs [a public repository](docs/teaching.md#binder)."""


def place(page: Path) -> int:
    return _FIRST_PAGES.index(page.stem) if page.stem in _FIRST_PAGES else len(_FIRST_PAGES)


def _contents(lessons: list[str], manual: list[str]) -> str:
    parts = {"Lessons": lessons}
    for reader, stems in _READERS.items():
        parts[reader] = [name for name in manual if Path(name).stem in stems]
    parts["Other pages"] = [name for name in manual if Path(name).stem not in _FIRST_PAGES]
    return "\n\n".join(
        "\n".join(["```{toctree}", f":caption: {caption}", ":maxdepth: 1", *names, "```"])
        for caption, names in parts.items()
        if names
    )


def front_page(lessons: list[str], manual: list[str], address: str | None) -> str:
    """Pages are named as in the course. `address` is the repository's, if it is public."""
    first = lessons[0].removesuffix(".ipynb")
    binder = _BINDER.format(launch=binder_address(address, lessons[0])) if address else _NO_BINDER
    data = " and ".join(
        f"the paper's {name} cohort" if _cohorts.is_intact(cohort) else f"the bundled {name} data"
        for name, cohort in _cohorts.COHORTS.items()
    )
    return _PAGE.format(
        title=TITLE,
        animation=animation(),
        read=f'<p><a class="rsslib-button" href="{first}.html">Read it here</a></p>',
        binder=binder,
        installing=installing(address),
        contents=_contents(lessons, manual),
        version=installation.versions()["rsslib"],
        data=data,
    )
