"""The deck's form, that its words agree with its figures, and the teacher's timetable."""

import re

import numpy as np
import pytest
from matplotlib.figure import Figure

from rsslib.lessons import slides

from .. import course

CELLS = course.read(course.SLIDES).cells


def drawn(explore, **settings):
    explorer, figure = explore(), Figure()
    with explorer._set_to(settings):
        explorer._draw_on(figure)
    return figure.axes


def test_every_slide_is_one_short_cell_with_its_notes():
    shown = [cell for cell in CELLS if cell.metadata.slideshow.slide_type != "skip"]
    kinds = [cell.metadata.slideshow.slide_type for cell in shown]
    assert kinds == ["slide", "notes"] * (len(shown) // 2)
    assert max(len(cell.source.split()) for cell in shown[::2]) <= 40


@pytest.mark.parametrize(
    ("explore", "settings", "title", "words"),
    [
        (slides.explore_means, {"rho": 1}, "Relative efficiency 2.35", "is 2.35: 100 RSS"),
        (slides.explore_means, {"rho": 0.5}, "Relative efficiency 1.17", "is only 1.17"),
        (slides.explore_cutoff, {}, "Sensitivity 67%", "the sensitivity, 67%"),
        (slides.explore_cutoff, {}, "specificity 84%", "false positive rate, 16%"),
        (slides.explore_placement, {"case": 4}, "mean of u is 0.8", "16 of 20, or 0.8"),
        (slides.explore_tilt, {"mean": 7}, "ratio is 0.00", "It is zero: equal probabilities"),
        (slides.explore_coverage, {"auc": 0.98}, "with no interval", "no interval"),
    ],
)
def test_the_notes_say_what_the_figure_shows(explore, settings, title, words):
    ax = drawn(explore, **settings)[0]
    assert title in ax.get_title("left") + ax.get_title()
    assert any(words in cell.source for cell in CELLS)


def test_the_likelihood_curve_is_drawn_even_where_the_default_method_is_another():
    for seed in range(10):
        assert drawn(slides.explore_curve, seed=seed)[0].lines


def test_the_shaded_areas_are_the_coordinates_of_the_dot():
    def area(shape):
        x, y = shape.get_paths()[0].vertices.T
        return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2

    densities, roc = drawn(slides.explore_cutoff, cutoff=0.5, auc=0.9)
    dot = roc.lines[-1].get_xydata()[0]
    assert [area(shape) for shape in densities.collections] == pytest.approx(dot, abs=1e-3)
    assert area(roc.collections[0]) == pytest.approx(0.9, abs=1e-3)


@pytest.mark.parametrize("path", course.LESSONS, ids=lambda path: path.stem)
def test_the_timetable_has_the_times_that_a_lesson_states(path):
    guide = course.prose(course.ROOT / "docs" / "teaching.md")
    row = re.search(rf"\| {int(path.name[:2])}\. [^|]+(\|.*)", guide)[1]
    stated = re.search(r"\*\*Time:.*", course.read(path).cells[0].source)[0]
    assert re.findall(r"\d+", row) == re.findall(r"\d\d+", stated)
