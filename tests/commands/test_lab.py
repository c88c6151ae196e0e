"""`rsslib lab`."""

import hashlib

import pytest

from rsslib._commands import lab


@pytest.fixture
def course(tmp_path, monkeypatch):
    """The installed lessons' folder, and that of the student's copy."""
    monkeypatch.setattr(lab.installation, "COURSE", tmp_path / "installed")
    (installed := tmp_path / "installed/notebooks").mkdir(parents=True)
    return installed, tmp_path / "copy/notebooks"


def contents(folder):
    return {path.stem: path.read_text() for path in folder.glob("*.ipynb")}


def test_unedited_lessons_are_updated_and_a_newer_one_is_put_beside_an_edited_one_once(course):
    installed, copy = course
    for name in "abc":
        (installed / f"{name}.ipynb").write_text("first")
    assert lab.copy_course(copy.parent) == []
    (copy / "a.ipynb").write_text("my work")
    (copy / "c.ipynb").unlink()
    assert lab.copy_course(copy.parent) == []
    assert contents(copy) == {"a": "my work", "b": "first", "c": "first"}
    for name in "ab":
        (installed / f"{name}.ipynb").write_text("second")
    updated, beside = lab.copy_course(copy.parent)
    assert "1 unedited file" in updated and "a-new-1.ipynb" in beside
    assert contents(copy) == {"a": "my work", "a-new-1": "second", "b": "second", "c": "first"}
    (copy / "a-new-1.ipynb").unlink()
    assert lab.copy_course(copy.parent) == [] and "a-new-1" not in contents(copy)


def test_a_copy_from_a_release_that_kept_no_log_is_updated_too(course, tmp_path, monkeypatch):
    installed, copy = course
    copy.mkdir(parents=True)
    for name in "ab":
        (installed / f"{name}.ipynb").write_text("new")
        (copy / f"{name}.ipynb").write_text("old")
    monkeypatch.setattr(lab, "UNLOGGED", tmp_path / "hashes")
    lab.UNLOGGED.write_text(f"{hashlib.sha256(b'old').hexdigest()} notebooks/a.ipynb\n")
    lab.copy_course(copy.parent)
    assert contents(copy) == {"a": "new", "b": "old", "b-new-1": "new"}


def test_students_get_no_homework_masters_and_nobodys_lab_work(tmp_path, monkeypatch):
    private = ("homework/01_sets.ipynb", "lab17/coverage.ipynb")
    for name in ("00_start_here.ipynb", "slides/class.ipynb", *private):
        file = tmp_path / "installed" / "notebooks" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("{}")
    monkeypatch.setattr(lab.installation, "COURSE", tmp_path / "installed")
    lab.copy_course(tmp_path / "copy")
    copied = {path.name for path in (tmp_path / "copy").rglob("*.ipynb")}
    assert copied == {"00_start_here.ipynb", "class.ipynb"}
