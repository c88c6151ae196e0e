"""A large text is split by pandas, and must give just what reading it row by row gives."""

import pytest

from rsslib._files.table import from_grid

from .making import read, text
from .test_rows import DOUBTED
from .test_study_files import CLEAN, REFUSED, SAME

CELLS = ["nan", "NA", "inf", "1e3", "+5", " 5 ", "<0.5", "0x10", "1_0", "1,234", "007", "5 mg"]
FILES = [(content, {}) for content in SAME.values()] + [row[:2] for row in REFUSED]
FILES += [(content, options | {"simple": True}) for content, options, _ in DOUBTED]
FILES += [(text(value=[cell, *range(1, 8)]), {"simple": True}) for cell in CELLS]
FILES += [
    (CLEAN.replace("1200.5", "1.200").replace("1.5\n", "1\n"), {"decimal": ","}),
    (CLEAN.replace("\ncase", "\n\n,,\ncase", 1) + "case,1\n", {"drop_missing": True}),
    (CLEAN.replace("4.0", '="4.0"'), {}),
    (text(id=["7", "07", *"abcdef"]), {"simple": True, "id_column": "id"}),
    (text(id=[*"aabcdefé"]), {"simple": True}),
    (text(id=[f"{'x' * 5 * n}{n}" for n in range(8)]), {"simple": True}),
    (text(id=range(8)) + "Total,29.7,\n", {"simple": True}),
    (text(code=["1.1", "1.10"] * 4), {"simple": True, "covariates": "code"}),
]


def outcome(content, options):
    try:
        study = read(content, **options)
    except ValueError as refusal:
        return str(refusal)
    return study.to_frame().to_dict(), study.to_dict()


@pytest.mark.parametrize("probed", [3, 200])
@pytest.mark.parametrize(("content", "options"), FILES, ids=range(len(FILES)))
def test_both_ways_agree(content, options, probed, monkeypatch):
    monkeypatch.setattr(from_grid, "HEADER_SEARCH_ROWS", probed)
    expected = outcome(content, options)
    monkeypatch.setattr(from_grid, "LARGE_TEXT", 0)
    assert outcome(content, options) == expected


@pytest.mark.parametrize("end", ["", "\n\n", "case,1,1,1\n"])
def test_both_ways_agree_on_a_saved_file(end, tmp_path, monkeypatch):
    (path := tmp_path / "study.csv.gz").write_text(f"Title\n{CLEAN}{end}")
    expected = outcome(path, {})
    monkeypatch.setattr(from_grid, "LARGE_TEXT", 0)
    assert outcome(path, {}) == expected


def test_a_plain_file_is_not_read_row_by_row(monkeypatch):
    monkeypatch.setattr(from_grid, "LARGE_TEXT", 0)
    monkeypatch.delattr(from_grid, "_row_by_row")
    assert len(read(f'"A title"\r\n{CLEAN}\n').cases) == 4
