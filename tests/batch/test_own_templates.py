"""A page from a user's notebook states what happened, and shows what the notebook showed."""

from pathlib import Path

import pytest
from nbformat import v4

from .helpers import page, save_notebook, summary

pytestmark = pytest.mark.slow


def tagged(source, tag):
    return v4.new_code_cell(source, metadata={"tags": [tag]})


@pytest.fixture
def run(command):
    def one_job(*cells, given="{}", **settings):
        save_notebook("own.ipynb", *cells, **settings)
        Path("jobs.yaml").write_text(f"jobs:\n- template: own.ipynb\n  parameters: {given}\n")
        code, _, errors = command("batch", "jobs.yaml", "-o", "out", "--keep-notebook")
        return page(f"out/{summary()[0]['job']}.html") if code == 0 else errors

    return one_job


def test_the_stated_parameters_are_those_that_ran(run):
    made = run(
        tagged("n = 99", "injected-parameters"),
        tagged("m = 1\nk = m + 1", "parameters"),
        "print('ran with', n, m, k)",
        parameters="%matplotlib inline\nn = 3",
        given="{m: 7}",
    )
    assert made.main.text.strip() == "ran with 3 7 2" and "n=3, m=7, k=2" in made.footer.text


def test_stale_values_are_not_used_by_a_job_with_no_parameters(run):
    assert run(tagged("n = 99", "injected-parameters"), "print(n)").main.text.strip() == "0"


def test_a_parameter_that_is_set_again_or_a_line_that_is_no_python_is_named(run):
    assert "sets n = 5 again" in run("n = 5", given="{n: 1}")
    assert "line 2 of it, 'm = = 1'" in run(parameters="n = 0\nm = = 1")


WIDGETS = """
import ipywidgets as w, matplotlib.pyplot as plt
from IPython.display import HTML, Javascript, display
box = w.Output()
display(w.Tab([box, w.HTML("<b>bold</b>")], titles=["First", "Second"]))
with box:
    print("inside")

@w.interact(size=(1, 9), shape=["round", "flat"])
def draw(size, shape):
    plt.plot(range(size))
    print("drew", size)
"""
CHARTS = """
display(Javascript("draw()"))
display({"application/vnd.plotly.v1+json": {"data": []}}, raw=True)
display(HTML("<div id='chart'></div><script>draw()</script>"))
"""


def test_widgets_are_shown_and_a_script_leaves_a_note(run):
    made = run(WIDGETS, CHARTS)
    texts = [each.text.strip() for each in made.select("pre, main b")]
    assert texts == ["First", "inside", "Second", "bold", "size: 5", "shape: round", "drew 5"]
    assert len(made.select("img")) == 1 and not made.select("script")
    assert made.main.text.count("needs a script") == 3


@pytest.mark.parametrize("code", ["w.interact(lambda k=1: k / 0);", "with w.Output(): 1 / 0"])
def test_an_error_inside_a_widget_fails_the_job(run, code):
    assert "ZeroDivisionError" in run("import ipywidgets as w", code)
    assert summary()[0]["status"] == "failed"


def test_it_runs_every_time_since_it_may_import_anything(run):
    for answer in ("1", "22"):
        Path("helper.py").write_text(f"ANSWER = {answer}")
        assert run("import helper\nprint(helper.ANSWER)").main.text.strip() == answer
    assert not list(Path().rglob("*kept*"))


def test_an_explorer_that_fails_later_fails_the_job(run):
    made = "e = t.Explorer(lambda figure, k: 1 / k, {'k': t.slider('k', 1, 0, 2)}, 'A figure.')\ne"
    assert "ZeroDivisionError" in run(
        "from rsslib import teaching as t", made, "e.controls['k'].value = 0"
    )


def test_a_widget_is_shown_rightly_or_not_at_all(run):
    made = run(
        "import datetime, ipywidgets as w\nsecret = 'a' + 'bc123'",
        "w.VBox([w.Text(secret, layout={'display': 'none'}), w.IntText(4, description='n')])",
        "w.DatePicker(value=datetime.date(2027, 1, 15))",
        "w.Password(value=secret)",
    )
    assert [each.text for each in made.select("pre")] == ["n: 4"]
    assert made.main.text.count("needs a script") == 2
    assert "abc123" not in next(Path("out").glob("*.ipynb")).read_text()
