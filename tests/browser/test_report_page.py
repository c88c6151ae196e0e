import nbformat
import pytest

import rsslib as rss
from rsslib._batch.notebook_html import notebook_page

pytestmark = pytest.mark.slow


def test_a_report_shows_itself_with_no_network(page, command, tmp_path):
    assert command("report", rss.datasets.example_study(), "-o", "r.html")[0] == 0
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.context.set_offline(True)
    page.goto((tmp_path / "r.html").as_uri())
    assert requests == [page.url]
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 3
    assert "$" not in page.inner_text("main")


def test_a_formula_is_drawn_with_no_script(page):
    cell = nbformat.v4.new_markdown_cell(r"$$\frac{1}{n} \sum_i u_i$$")
    page.set_content(notebook_page(nbformat.v4.new_notebook(cells=[cell]), {}, False, []))
    assert page.locator("math[display=block]").bounding_box()["height"] > 20
