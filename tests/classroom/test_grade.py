"""Marking what a class really hands in."""

import copy
import csv
import json
import os
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest
from bs4 import BeautifulSoup

from rsslib._classroom.homework import download
from rsslib._classroom.homework.recorder import hand_in

from ..portable import skipped_without
from .students import answer_cell, lay_out, record, right_answers, save, worked, write_in

FORMULA = "=1+1 <b>"
IDS = ["s01", "s02", "s03", FORMULA]


@pytest.fixture(scope="module")
def homework(tmp_path_factory):
    return lay_out(tmp_path_factory.mktemp("homework"), IDS, seed=1)


@pytest.fixture
def grade(command, homework):
    """Mark the folder `in`, where s03 has handed in perfect work. Gives s01's row and the text."""
    save(worked(homework, "s03"), "in/s03.ipynb")

    def run():
        code, out, errors = command("grade", homework, "in", "-o", "marks.csv")
        assert (code, errors) == (0, "")
        header, *rows = csv.reader(Path("marks.csv").read_text().splitlines())
        assert header == ["id", "2a", "2b", "2c", "total", "out_of"]
        assert [row[0] for row in rows] == ["s01", "s02", "s03", f"'{FORMULA}"]
        assert rows[1][1:] == list("00003") and rows[2][1:] == list("11133")
        assert int(rows[0][4]) == sum(map(int, rows[0][1:4]))
        return "".join(rows[0][1:4]), out

    return run


def feedback(student="s01"):
    return BeautifulSoup(Path(f"marks-feedback/{student}.html").read_bytes(), "html.parser")


def test_right_wrong_and_blank(homework, grade):
    right = right_answers(homework, "s01")
    save(worked(homework, "s01", {"2a": round(right["2a"], 4), "2c": -right["2c"]}), "in/s01.ipynb")
    marks, out = grade()
    assert marks == "100"
    assert "s02: no submission" in out
    assert out.index("2b   50% right,  0 wrong,  1 unanswered") < out.index("2a  100% right")
    assert "2c   50% right,  1 wrong,  0 unanswered" in out
    verdicts = [alert.text for alert in feedback().select(".alert")]
    assert verdicts[0].startswith("Right") and verdicts[1].startswith("Not answered")
    assert "expected estimate minus the truth" in verdicts[2]
    assert "Solution" not in feedback("s02").text  # the work may yet come in


@pytest.mark.parametrize("error, mark", [(9e-5, "1"), (-9e-5, "1"), (1.1e-4, "0"), (-1.1e-4, "0")])
def test_the_tolerance_is_one_unit_of_the_last_decimal(homework, grade, error, mark):
    answer = right_answers(homework, "s01")["2a"] + error
    save(worked(homework, "s01", {"2a": answer}), "in/s01.ipynb")
    assert grade()[0] == f"{mark}00"


def test_a_mistake_is_named_only_if_it_was_made(homework, grade):
    right = right_answers(homework, "s01")
    answers = {"2a": round(right["2a"], 2), "2b": 100 * right["2b"], "2c": 0.4321}
    save(worked(homework, "s01", answers), "in/s01.ipynb")
    assert grade()[0] == "000"
    few, percent, other = (alert.text.strip() for alert in feedback().select(".alert"))
    assert "too few decimals" in few and "percentage" in percent
    assert other == f"Not right. You gave 0.4321, and the answer is {right['2c']:.5f}."


def test_copied_answers_are_wrong_and_only_the_teacher_hears_whose(homework, grade):
    save(worked(homework, "s01", right_answers(homework, "s03")), "in/s01.ipynb")
    marks, out = grade()
    assert marks == "000" and "s01: 2a, 2b, 2c: wrong here, but right for 's03'" in out
    assert "s03" not in feedback().text


@pytest.mark.parametrize("name", ["s01", "lee_8841_s01-1", "Lee s01_assignsubmission/work"])
def test_a_classmates_notebook_earns_nothing_and_displaces_nothing(homework, grade, name):
    save(worked(homework, "s03", {"2a": 0.1}), f"in/{name}.ipynb")
    marks, out = grade()
    assert marks == "000" and f"s01: '{name}.ipynb' is the homework of 's03'" in out


@pytest.mark.parametrize("name", ["Untitled.ipynb", "week 2/final (1).ipynb", "s01.ipynb.txt"])
def test_renamed_files(homework, grade, name):
    save(worked(homework, "s01"), f"in/{name}")
    marks, out = grade()
    assert marks == "111" and f"s01: {name!r}" in out


def test_added_copied_and_reordered_cells_with_no_metadata(homework, grade):
    notebook = worked(homework, "s01")
    cells = notebook["cells"]
    cells += [copy.deepcopy(answer_cell(notebook, "2a")), {"cell_type": "code", "source": "1 +"}]
    cells += [{"cell_type": "markdown", "source": "answer_2b = 0.5"}, 7, {"outputs": 3}]
    cells.reverse()
    notebook["metadata"] = {}
    save(notebook, "in/work.ipynb")
    assert grade()[0] == "111"


@pytest.mark.parametrize("count, marks", [(9, "011"), (0, "111")])
def test_of_two_answers_the_last_to_run_counts(homework, grade, count, marks):
    notebook = worked(homework, "s01")
    notebook["cells"].insert(0, other := copy.deepcopy(answer_cell(notebook, "2a")))
    write_in(other, "0.5")
    record(other, "2a", 0.5, count)
    save(notebook, "in/s01.ipynb")
    given, out = grade()
    assert given == marks and "s01: 2a: different answers in several cells" in out


def test_a_notebook_that_was_never_run_and_is_not_run_now(homework, grade, tmp_path):
    notebook = worked(homework, "s01", run=False)
    right = right_answers(homework, "s01")
    write_in(answer_cell(notebook, "2b"), f"{4 * right['2b']!r} / (1 + 3)")
    trace = tmp_path / "ran"
    write_in(answer_cell(notebook, "2c"), f"open({str(trace)!r}, 'w').close() or {right['2c']}")
    notebook["cells"].append({"cell_type": "code", "source": "answer_9z = 9**9**9**9"})
    save(notebook, "in/s01.ipynb")
    marks, out = grade()
    assert marks == "110" and not trace.exists()
    assert "2a, 2b: typed but not run" in out and '2c: the answer was given as "open(' in out


def test_cells_changed_after_they_ran(homework, grade):
    right = right_answers(homework, "s01")
    notebook = worked(homework, "s01", right | {"2a": 0.5})
    for label, code in [("2a", right["2a"]), ("2b", 0.5), ("2c", "bias()")]:
        write_in(answer_cell(notebook, label), code)
    save(notebook, "in/s01.ipynb")
    marks, out = grade()
    assert marks == "101" and "2a, 2b: changed after" in out and "2c: edited after" in out


@pytest.mark.parametrize("older", ["s01", "again"])
def test_of_two_files_that_anyone_could_have_sent_the_better_counts(homework, grade, older):
    save(worked(homework, "s01", {"2a": 0.5}), "in/s01.ipynb")
    save(worked(homework, "s01"), "in/again.ipynb")
    os.utime(f"in/{older}.ipynb", (1e9, 1e9))
    given, out = grade()
    assert given == "111" and "perhaps from different people" in out
    assert "'again.ipynb' was marked, and not 's01.ipynb', which would score 0" in out


@pytest.mark.parametrize(
    "spelled",
    [
        lambda x: f"{x:.4f}".replace(".", ","),
        lambda x: repr(f"{x:.4f}".replace(".", ",")),
        lambda x: f"{x:.2%}",
        lambda x: repr(f"{x:.2%}"),
        lambda x: f"{100 * x:.2f} %".replace(".", ",").replace("-", "−"),
        lambda x: f"{x:.4f}\nprint(",
    ],
    ids=["comma", "comma in text", "percent", "percent in text", "both", "broken cell"],
)
def test_a_number_with_one_meaning_counts_however_it_is_written(homework, grade, spelled):
    notebook = worked(homework, "s01", {})
    for label, value in right_answers(homework, "s01").items():
        write_in(answer_cell(notebook, label), spelled(value))
    save(notebook, "in/s01.ipynb")
    assert grade()[0] == "111"


def test_a_percentage_stands_as_it_is_only_where_the_answer_need_not_be_a_proportion(
    homework, command
):
    key = json.loads((homework / "key/answers.json").read_text())
    key["problems"][0]["between"], key["problems"][1]["between"] = [0, 1], [0, 100]
    save(key, "set/key/answers.json")
    answers = {label: f"{x}%" for label, x in right_answers(homework, "s01").items()}
    save(worked(homework, "s01", answers, run=False), "s01.ipynb")
    command("grade", "set", "s01.ipynb", "-o", "marks.csv")
    assert "s01,0,1," in Path("marks.csv").read_text()


@pytest.mark.parametrize(
    "code, output, words",
    [
        ("1,250", {}, "either decimals or thousands"),
        ("0, 9349", {}, "is not one number"),
        ("'<b>half</b>'", {}, "is not one number"),
        ("np.sqrt(0.7)", {"text": "Problem 2a is not answered yet."}, "was not run after"),
        ("auc", {"output_type": "error", "ename": "NameError"}, "the error 'NameError'"),
        ("0.5 +", {"output_type": "error", "ename": "SyntaxError"}, "the error 'SyntaxError'"),
        ("np.ones(2)", {"text": "Nothing recorded for 2a."}, "did not give one finite number"),
    ],
)
def test_an_answer_that_cannot_count_is_quoted_with_the_reason(
    homework, grade, code, output, words
):
    notebook = worked(homework, "s01", {})
    write_in(cell := answer_cell(notebook, "2a"), code)
    cell["outputs"] = [output]
    save(notebook, "in/s01.ipynb")
    marks, out = grade()
    verdict, blank, _ = (alert.text for alert in feedback().select(".alert"))
    assert marks == "000" and words in out and blank.startswith("Not answered")
    assert verdict.startswith("Not counted") and code.strip("'") in verdict and words in verdict


@pytest.mark.parametrize(
    "content",
    [b"", b"%PDF-1.7\xff", b"[]", b'{"cells": 3}', b"[" * 10**5, b'{"cells": [' + b"9" * 10**5],
    ids=["empty", "pdf", "list", "no cells", "deep", "long number"],
)
def test_files_that_are_not_notebooks(grade, content):
    Path("in/s01.ipynb").write_bytes(content)
    marks, out = grade()
    assert marks == "000" and "s01: 's01.ipynb' was not marked: it is damaged" in out
    assert "damaged" in feedback().text


def test_cut_off_and_huge_files_are_traced_to_their_owner(homework, grade):
    notebook = worked(homework, "s01")
    Path("in/cut.ipynb").write_text(json.dumps(notebook)[:3000])
    notebook["cells"].append({"cell_type": "raw", "source": "x" * download.MAX_BYTES})
    save(notebook, "in/huge.ipynb")
    marks, out = grade()
    assert marks == "000" and "s01: 'cut.ipynb' was not marked: it is damaged" in out
    assert "s01: 'huge.ipynb' was not marked: it is over 25 MB" in out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_notebook_saved_again_by_an_editor(homework, grade, encoding):
    text = json.dumps(worked(homework, "s01"), ensure_ascii=False)
    Path("in/work.ipynb").write_bytes(text.encode(encoding, errors="replace"))
    assert grade()[0] == "111"


def test_strays_are_named(homework, grade, tmp_path):
    save(worked(lay_out(tmp_path / "last year", IDS, seed=2), "s01"), "in/s01.ipynb")
    save({"cells": [{"cell_type": "code", "source": "answer_2a = 0.5"}]}, "in/nobody.ipynb")
    save(worked(homework, "s01"), "in/.ipynb_checkpoints/s01-checkpoint.ipynb")
    with zipfile.ZipFile("in/all.zip", "w") as archive:
        archive.write("in/s03.ipynb")
    marks, out = grade()
    assert marks == "000" and "checkpoint" not in out
    for words in ("another homework", "rename it ID.ipynb", "unpack it"):
        assert words in out


def test_a_link_is_not_followed(grade):
    with skipped_without("symbolic links"):
        Path("in/link.ipynb").symlink_to("s03.ipynb")
    assert "it is a link" in grade()[1]


def test_answers_in_a_new_notebook_are_matched_by_its_name(homework, grade):
    source = f"answer_2b = {right_answers(homework, 's01')['2b']}"
    save({"cells": [{"cell_type": "code", "source": source}]}, "in/s01.ipynb")
    marks, out = grade()
    assert marks == "010" and "matched by its name alone" in out


def test_text_stays_text(homework, grade, command):
    notebook = worked(homework, "s01", {"2a": "<script>alert(1)</script>"}, run=False)
    with skipped_without("< and > in a file's name"):
        save(notebook, "in/<img src=x>\x1b[2J.ipynb")
    out = grade()[1]
    assert "\x1b" not in out and "have an apostrophe" in out
    assert not feedback().select("script, img") and "<img src=x>" in feedback().text
    assert f"for {FORMULA}" in feedback(next(Path().glob("marks-feedback/_*")).stem).h1.text
    assert command("grade", homework, "in", "-o", "marks.xlsx")[0] == 0
    sheet = openpyxl.load_workbook("marks.xlsx").active
    assert (sheet["A5"].value, sheet["A5"].data_type, sheet["E4"].value) == (FORMULA, "s", 3)


def test_the_homeworks_own_files_are_not_submissions(homework, command):
    shutil.copytree(homework, "set")
    save(worked(homework, "s01"), "set/key/s01.ipynb")
    assert "It holds 0 files" in command("grade", "set", ".", "-o", "marks.csv")[2]


def test_refusals(homework, command):
    Path("in").mkdir()
    record = json.loads((homework / "key/answers.json").read_text())
    save(record | {"version": 2}, "newer/key/answers.json")
    save(record | {"students": [{}]}, "broken/key/answers.json")
    for arguments, words in [
        (("in", "in", "-o", "marks.csv"), "the folder that `rsslib homework` wrote"),
        ((homework, "absent", "-o", "marks.csv"), "there is no absent"),
        ((homework, "in", "-o", "marks.txt"), ".csv or .xlsx"),
        ((homework, "in", "-o", "marks.csv"), "nothing was written"),
        ((homework, "in", "-o", "marks.csv", "--gradebook", "x.csv"), "needs --column"),
        ((homework, "in", "-o", "marks.csv", "--column", "x"), "describe a --gradebook"),
        (("newer", "in", "-o", "marks.csv"), "needs a newer rsslib"),
        (("broken", "in", "-o", "marks.csv"), "is damaged"),
    ]:
        code, _, errors = command("grade", *arguments)
        assert code == 2 and words in errors
    assert not list(Path().glob("marks*"))


@pytest.mark.parametrize(
    "answer, words",
    [
        (None, "not answered yet"),
        ([0.1, 0.2], "Nothing recorded"),
        (float("nan"), "Nothing recorded"),
        ("about a half", "Nothing recorded"),
        ((0, 9349), "Write 0.25 for 0,25"),
        ("1,250", "Nothing recorded for 2a: '1,250' was given"),
        ("0,9349", "Recorded for 2a: 0.9349"),
        ("48.61%", "Recorded for 2a: 0.4861"),
        ("48.6%", "at least 4 decimals"),
        (81.25, "lies between 0 and 1"),
        (0.81, "at least 4 decimals"),
        ("13/16", "right form"),
        ([0.8125], "Recorded for 2a: 0.8125"),
    ],
)
def test_a_student_hears_about_the_form(capsys, answer, words):
    hand_in("2a", answer, decimals=4, between=(0, 1))
    assert words in capsys.readouterr().out


def code_cell(source, count):
    return {"cell_type": "code", "source": source, "execution_count": count, "outputs": []}


@pytest.mark.parametrize("place", [0, 99])
@pytest.mark.parametrize(
    "added, mark, words",
    [
        (lambda right: code_cell(f"answer_2a = {right}", 9), "1", "and not 0.5"),
        (lambda right: code_cell(f"answer_2a = {right}", None), "0", "the last to run was marked"),
        (lambda right: code_cell("answer_2a = auc(x)", 9), "0", "given as 'auc(x)'"),
        (lambda right: code_cell("# answer_2a = 0.25", 9), "0", "'0.25', but in a comment"),
        (
            lambda right: {"cell_type": "markdown", "source": "answer_2a = 0.25"},
            "0",
            "cell of text",
        ),
    ],
    ids=["typed", "never run", "computed", "comment", "text"],
)
def test_both_hear_of_an_answer_that_did_not_count(homework, grade, place, added, mark, words):
    notebook = worked(homework, "s01", {"2a": 0.5})
    notebook["cells"].insert(place, added(right_answers(homework, "s01")["2a"]))
    save(notebook, "in/s01.ipynb")
    marks, out = grade()
    assert marks[0] == mark and words in out.partition("To look at")[2] and words in feedback().text


def test_a_cell_that_was_turned_into_text_or_split(homework, grade):
    notebook = worked(homework, "s01")
    answer_cell(notebook, "2a").update(cell_type="markdown", outputs=[], execution_count=None)
    lower = answer_cell(notebook, "2b")
    lower["source"] = lower["source"].partition("\n")[2]
    record(lower, "2b", right_answers(homework, "s01")["2b"], 5)
    notebook["cells"].append(code_cell("answer_2b = auc(x)", 4))
    save(notebook, "in/s01.ipynb")
    marks, out = grade()
    assert marks == "011" and "s01: 2a: the answer was given as" in out and "s01: 2b" not in out
    assert feedback().select(".alert")[0].text.startswith("Not counted")


@pytest.mark.parametrize("name", ["marks.csv", "marks.xlsx"])
def test_marks_and_feedback_that_would_change_are_kept(command, homework, name):
    for student in ("s01", "s02"):
        save(worked(homework, student), f"in/{student}.ipynb")
    for _ in range(2):
        command("grade", homework, "in", "-o", name)
    assert not list(Path().rglob("*kept*"))
    marks, page = Path(name).read_bytes(), Path("marks-feedback/s01.html").read_bytes()
    out = command("grade", homework, "in/s02.ipynb", "-o", name)[1]
    assert "marks-kept-1." in out and "1 student is kept in marks-feedback-kept-1" in out
    assert Path(name).with_stem("marks-kept-1").read_bytes() == marks
    assert [path.read_bytes() for path in Path("marks-feedback-kept-1").iterdir()] == [page]
    assert "kept-1" not in command("grade", homework, ".", "-o", name)[1]
