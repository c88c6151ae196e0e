import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure

import rsslib as rss
from rsslib import teaching


def draw(figure, height):
    if height == 2:
        raise ValueError("<b>too high</b>")
    figure.subplots().bar([0], [height + 1])


def make(start=0):
    return teaching.Explorer(draw, {"height": teaching.slider("Height", start, 0, 3)}, "A bar.")


def test_explorers_share_nothing():
    one, other = make(), make()
    one.controls["height"].value = 1
    assert one.png != other.png == make().png


def test_an_error_takes_the_place_of_the_figure_until_it_is_past():
    explorer = make()
    explorer.controls["height"].value = 2
    assert "&lt;b&gt;too high" in explorer._status.value
    assert explorer._image.layout.visibility == "hidden"
    explorer.controls["height"].value = 3
    assert not explorer._status.value and not explorer._image.layout.visibility
    assert explorer._image.value == make(3).png


def test_an_error_in_the_first_drawing_is_raised():
    with pytest.raises(ValueError, match="too high"):
        make(2)


def test_it_says_that_it_is_working():
    explorer, seen = make(), []
    explorer._status.observe(lambda change: seen.append(change.new), "value")
    explorer.controls["height"].value = 1
    assert "Working" in seen[0] and seen[1:] == [""]


def test_each_press_of_the_button_draws_the_next_study():
    def make_with(seed):
        return teaching.Explorer(draw, {"height": teaching.SeedButton(seed=seed)}, "A bar.")

    explorer = make_with(3)
    first = explorer.png
    explorer.controls["height"].click()
    assert first != explorer.png == make_with(4).png


def test_a_cells_own_figure_is_shown_once_with_its_description(capsys):
    plt.close("all")
    plt.subplots()[1].plot([0, 1])
    teaching.show_figure("A <line>.")
    assert "A &lt;line&gt;." in capsys.readouterr().out
    with pytest.raises(ValueError, match="no figure"):
        teaching.show_figure("A line.")


def test_simulated_data_get_a_banner(capsys):
    teaching.source_banner(rss.scenarios.kidney("bundled"))
    assert "These data are simulated" in capsys.readouterr().out


def test_plots_explain_a_degenerate_sample():
    with pytest.warns(rss.DegenerateSampleWarning):
        result = rss.auc(controls=[1, 2], cases=[3, 4], method="el")
    left, right = Figure().subplots(1, 2)
    assert rss.plots.likelihood(result, ax=left) is left
    assert "separated" in left.texts[0].get_text()
    assert "no interval" in rss.plots.intervals({"Ours": result}, ax=right).texts[0].get_text()
