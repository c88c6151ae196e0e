"""`rsslib book`, short of the browser."""

import re
from base64 import b64decode
from functools import partial

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import rsslib as rss
from rsslib._batch.workers import run_isolated
from rsslib._classroom.book import addresses, animation, front, lesson, site, sources, views
from rsslib._classroom.book.figures import Figures
from rsslib.teaching import Explorer, Picture, menu, slider
from rsslib.teaching._png import compact

from .. import course

SIZE = (1.5, 0.5)


def write(figure, rho, counts):
    figure.text(0, 0.5, f"{rho} {counts}")


@pytest.fixture
def explorer():
    controls = {
        "rho": slider("ρ", 0.5, 0.0, 1.0, 0.1),
        "counts": menu("Design", {"even": (2, 2), "uneven": (1, 3)}),
    }
    return Explorer(write, controls, "Words.", SIZE)


def picture(rho, counts):
    return Picture(lambda figure: write(figure, rho, counts), "", SIZE).png


def test_each_view_starts_from_the_defaults(explorer):
    wanted = [{"label": "a", "set": {"rho": 1}}, {"label": "b", "set": {"counts": [1, 3]}}]
    drawn = views.draw_views(explorer, wanted)
    assert [(view["label"], view["settings"], view["start"]) for view in drawn] == [
        ("As it starts", "ρ: 0.5; Design: even", True),
        ("a", "ρ: 1; Design: even", False),
        ("b", "ρ: 0.5; Design: uneven", False),
    ]
    expected = [picture(0.5, (2, 2)), picture(1.0, (2, 2)), picture(0.5, (1, 3))]
    assert [b64decode(view["png"]) for view in drawn] == list(map(compact, expected))
    explorer.controls["rho"].value = 0
    assert explorer.png == picture(0.0, (2, 2))


def test_a_view_at_the_defaults_is_the_start(explorer):
    wanted = [{"label": "a", "set": {"rho": 1}}, {"label": "b", "set": {"rho": 0.5}}]
    assert [view["start"] for view in views.draw_views(explorer, wanted)] == [False, True]


@pytest.mark.parametrize("settings", [{"rho": 2}, {"counts": [9, 9]}, {"rh": 1}, {"rho": "high"}])
def test_a_view_is_never_drawn_at_another_setting_than_its_own(explorer, settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        views.draw_views(explorer, [{"label": "a", "set": settings}])


@pytest.mark.slow
def test_a_page_is_run_afresh_and_keeps_nothing_that_needs_a_kernel(tmp_path):
    def cell(make, source, tag, **marks):
        return make(source, metadata={"tags": [tag], "rsslib": marks})

    stale = new_code_cell("print(n)", outputs=[nbformat.v4.new_output("stream", text="stale")])
    figure = """from rsslib.teaching import Explorer, slider
Explorer(lambda figure, n: None, {"n": slider("<n>", n, 0, 9)}, 'A "b" <i>.')"""
    cells = [
        new_markdown_cell("# Title"),
        cell(new_markdown_cell, "Press this.", "live-only"),
        cell(new_code_cell, "n = 7", "live-only", book="Instead."),
        stale,
        cell(new_code_cell, "answer = None\ncheck(answer)", "exercise"),
        cell(new_code_cell, "def f(x):\n    return None\n\n\ncheck(f)", "exercise"),
        cell(
            new_code_cell, figure, "other", views=[{"label": n, "set": {"n": int(n)}} for n in "09"]
        ),
        new_markdown_cell("Say so.", metadata={"slideshow": {"slide_type": "notes"}}),
        new_code_cell(figure),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
    task = partial(lesson.as_page, tmp_path / "a.ipynb", Figures(tmp_path, "."), "Binder.")
    page = dict(run_isolated([task], 1))[0].cells
    kept = ["# Title", "Binder.", "Instead.", "print(n)", "def f(x):\n    return None", figure]
    kept.append("<details><summary>Teacher's notes</summary>\n\nSay so.\n\n</details>")
    assert [cell.source for cell in page] == [*kept, figure]
    assert page[3].outputs[0].text == "7\n"
    html = BeautifulSoup(page[5].outputs[0].data["text/html"], "html.parser")
    assert [i["alt"] for i in html("img")] == [f'<n>: {n}. A "b" <i>.' for n in (7, 0, 9)]
    still = BeautifulSoup(page[7].outputs[0].data["text/html"], "html.parser")
    assert len(still("img")) == 1 and not still("input", type="radio")


@pytest.mark.slow
def test_a_view_that_cannot_be_drawn_stops_the_page(tmp_path):
    code = """from rsslib.teaching import Explorer, slider
Explorer(lambda figure, n: 1 / n, {"n": slider("n", 1, 0, 9)}, "Words.")"""
    cell = new_code_cell(code, metadata={"rsslib": {"views": [{"label": "0", "set": {"n": 0}}]}})
    nbformat.write(new_notebook(cells=[cell]), tmp_path / "a.ipynb")
    task = partial(lesson.as_page, tmp_path / "a.ipynb", Figures(tmp_path, "."), "")
    assert "one of its views: ZeroDivisionError" in dict(run_isolated([task], 1))[0].cause


@pytest.mark.parametrize("path", sources.lesson_files(None), ids=lambda path: path.stem)
def test_no_page_asks_for_what_only_a_kernel_can_do(path):
    for cell in course.read(path).cells:
        if cell.cell_type == "markdown" or course.tagged(cell, "live-only"):
            text = lesson._for_reading(cell, None).source
            assert not re.search(course.NEEDS_A_KERNEL, text), "tag the cell live-only"


def test_a_printed_sentence_may_wrap_and_a_table_may_not():
    table, sentence = (nbformat.v4.new_output("stream", text="<b> " * n) for n in (20, 40))
    assert lesson._still(table, None) == table
    html = BeautifulSoup(lesson._still(sentence, None).data["text/html"], "html.parser")
    assert html.select_one("pre.rsslib-prose").text == sentence.text


def test_binder_gets_none_of_the_books_tools():
    pins = (course.ROOT / "binder" / "requirements.txt").read_text()
    assert not re.search("sphinx|myst|docutils", pins, re.IGNORECASE)


def test_lessons_are_found_by_name_and_a_copy_never_takes_ones_place(tmp_path, monkeypatch):
    monkeypatch.setattr(sources.installation, "NOTEBOOKS", tmp_path)
    wanted = ["00_a.ipynb", "15_new.ipynb", "notes_on_the_paper.ipynb", "slides/class.ipynb"]
    for name in [*wanted, "Untitled.ipynb", "homework/01_a.ipynb", "reports/analysis.ipynb"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert sources.lesson_files(None) == [tmp_path / name for name in wanted]
    (tmp_path / "00_mine.ipynb").touch()
    with pytest.raises(ValueError, match="00_a.ipynb and 00_mine.ipynb have the same number"):
        sources.lesson_files(None)


def contents(manual):
    page = front._contents(["notebooks/00_a.ipynb"], manual)
    parts = re.findall(r":caption: (.+)\n:maxdepth: 1\n([^`]+)", page)
    return {caption: names.split() for caption, names in parts}


def test_the_manual_is_grouped_by_reader_as_in_the_readme():
    readme = (course.ROOT / "README.md").read_text(encoding="utf-8")
    tables = re.findall(r"^\| (For \w+) \|.*\n((?:\|.*\n)+)", readme, re.MULTILINE)
    groups = {reader: re.findall(r"\((docs/.+?\.md)\)", rows) for reader, rows in tables}
    pages = sorted(course.ROOT.glob("docs/*.md"), key=front.place)
    found = contents([f"docs/{page.name}" for page in pages])
    assert list(found.items()) == [("Lessons", ["notebooks/00_a.ipynb"]), *groups.items()]


def test_a_page_that_a_teacher_adds_is_in_the_contents():
    assert contents(["data/README.md", "docs/syllabus.md"]) == {
        "Lessons": ["notebooks/00_a.ipynb"],
        "For students": ["data/README.md"],
        "Other pages": ["docs/syllabus.md"],
    }


@pytest.mark.parametrize(
    ("text", "mended"),
    [
        ("[a](b.ipynb#Is-3.84-right?)", "[a](b.ipynb#is-384-right)"),
        ("[a](#The-ROC-formulas)", "[a](#the-roc-formulas)"),
        ("[a](homework/c.ipynb) and [b](../README.md#top)", "a and b"),
        ("[a](https://example.org/#Top) [b](b.ipynb) checks[0](x)", None),
    ],
)
def test_links_are_made_to_fit_the_book(tmp_path, text, mended):
    held = [tmp_path / "a.ipynb", tmp_path / "b.ipynb"]
    assert sources._with_links_mended(text, held[0], held) == (mended or text)


@pytest.mark.parametrize(
    ("repository", "launch"),
    [
        ("https://github.com/a/b", "gh/a/b"),
        ("github.com/a/b.git/", "gh/a/b"),
        ("git@github.com:a/b.c.git", "gh/a/b.c"),
        ("https://git.example.org/a/b/c", "git/https%3A%2F%2Fgit.example.org%2Fa%2Fb%2Fc"),
    ],
)
def test_binders_address(repository, launch):
    found = addresses.binder_address(addresses.public_address(repository), "a.ipynb")
    assert found == f"https://mybinder.org/v2/{launch}/HEAD?urlpath=lab/tree/a.ipynb"


def test_with_no_public_address_the_front_page_makes_none_up():
    page = front.front_page(["notebooks/00_a.ipynb"], [], None)
    assert "pip install .\n" in page and "http" not in page


def test_the_moving_figure_is_the_simulation_that_it_describes():
    cycle, intervals = BeautifulSoup(animation.animation(), "html.parser")("svg")
    for rank, people in enumerate(np.reshape(range(16), (4, 4))):
        people = [cycle.select(".rsslib-slides-over")[number] for number in people]
        weights = [int(person.text) for person in people]
        assert weights == sorted(weights)
        assert [bool(person.g) for person in people] == [place == rank for place in range(4)]

    ticks = {float(t["x"]): float(t.text) for t in intervals("text") if len(t.text) <= 3}
    ends = [re.split("[M H]", line["d"])[1::2] for line in intervals.select("g path")]
    drawn = np.interp(np.array(ends, float), list(ticks), list(ticks.values())).reshape(2, -1, 2)
    scenario = rss.scenarios.diabetes("weight", source="bundled")
    for lines, design in zip(drawn, [[40], [10] * 4], strict=True):
        runs = rss.simulate_replicates(
            scenario, controls=design, cases=design, replicates=2000, rng=0
        )
        assert lines == pytest.approx(runs[["low", "high"]].to_numpy()[: len(lines)], abs=1e-3)
        assert f"mean length {np.mean(runs['high'] - runs['low']):.3f}" in intervals.text


@pytest.mark.parametrize("path", sources.lesson_files(None), ids=lambda path: path.stem)
def test_a_downloaded_notebook_is_whole_and_needs_no_file_beside_it(path):
    name, original = path.relative_to(course.ROOT).as_posix(), course.read(path)
    for address in ("https://github.com/a/b", None):
        copy = nbformat.reads(sources._to_download(path, name, address), as_version=4)
        assert "pip install" in copy.cells.pop(1).source and copy.metadata == original.metadata
        for ours, theirs in zip(copy.cells, original.cells, strict=True):
            assert ours.source == theirs.source or ours.cell_type == "markdown"
            assert ours.metadata == theirs.metadata
        prose = "\n".join(cell.source for cell in copy.cells if cell.cell_type == "markdown")
        assert not re.findall(r"\]\((?!http|#)[^()\s]+\.(?:md|ipynb|csv|png)", prose)
        files = re.findall(r"github.com/a/b/blob/HEAD/([^#)]+)", prose)
        links = re.findall(r"\]\(([\w./-]+\.(?:md|ipynb|csv|png))", course.prose(path))
        meant = [(path.parent / link).resolve() for link in links] if address else []
        assert [(course.ROOT / file).resolve() for file in files] == meant


@pytest.mark.parametrize(("second", "folded"), [("import os", True), ("x = 1", False)])
def test_only_the_set_up_is_folded(second, folded):
    cells = [new_code_cell(code) for code in ("seed = 0", second, "import math")]
    cells[0].metadata.tags = ["parameters"]
    lesson._fold_set_up(cells)
    assert [course.tagged(cell, "hide-input") for cell in cells] == [True, folded, False]


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        (["--repository", "a/b"], "--repository https://github.com/OWNER"),
        (["--repository", "https://github.com/a/b/tree/main"], "repository itself"),
        (["--repository", "https://me:secret@github.com/a/b"], "public address"),
        (["--lessons", 99], "no lesson 99; choose from 0 to"),
        (["--jobs", 0], "jobs"),
    ],
)
def test_bad_options_are_refused_before_any_work(command, tmp_path, options, advice):
    code, _, errors = command("book", "-o", "site", *options)
    assert code == 2 and advice in errors
    assert not (tmp_path / "site").exists()


def test_without_the_extra_the_message_names_it(command, monkeypatch):
    monkeypatch.setattr(site, "find_spec", lambda name: name != "myst_nb")
    code, _, errors = command("book", "-o", "site")
    assert code == 2 and "rsslib[book]" in errors


def folder_of(folder, **files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder


@pytest.mark.parametrize("target", ["mine", "mine/thesis"])
def test_what_is_not_a_book_is_left_alone(command, tmp_path, target):
    folder_of(tmp_path / "mine", thesis="work")
    code, _, errors = command("book", "-o", target)
    assert code == 2 and "not a book that rsslib wrote" in errors
    assert [path.read_text() for path in (tmp_path / "mine").iterdir()] == ["work"]


def test_a_new_book_replaces_only_the_old_books_files(tmp_path):
    book = tmp_path / "book"
    site._publish(folder_of(tmp_path / "first", page="old", gone="old"), book)
    folder_of(book, CNAME="mine", page="edited")
    site._publish(folder_of(tmp_path / "second", page="new"), book)
    with pytest.raises(ValueError, match="overwrite your file .*CNAME"):
        site._publish(folder_of(tmp_path / "third", page="newer", CNAME="ours"), book)
    left = {path.name: path.read_text() for path in book.glob("[!.]*")}
    assert left == {"page": "new", "page-kept-1": "edited", "CNAME": "mine"}
