"""A teacher's round trip: a platform's export and download go in, and its gradebook comes out."""

import codecs
import csv
import os
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from rsslib._classroom.homework import download
from rsslib._classroom.homework.roster import read_roster

from .students import lay_out, pack, right_answers, save, worked

IDS = HER, HIM, ABSENT = ["00412345", "00412399", "00519002"]
# Each export, with {0} and {1} where the first two students' marks go.
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Homework 1 (88123),Homework 10 (88124),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,6.00,10.00,(read only)
"Family1, Zoë",51230,00412345,login1@uni.example,STAT 610,{0},7.50,75.00
"Family2, Given2",51231,00412399,login2@uni.example,STAT 610,{1},EX,
"Family3, Given3",51232,00519002,login3@uni.example,STAT 610,,,
"Student, Test",51299,,0f3c9a7be1,STAT 610,,,
"""
MOODLE = """\
"First name","Last name","ID number",Institution,"Email address","Assignment: Homework 1 (Real)"
Zoë,Family1,00412345,,login1@uni.example,{0}
Given2,Family2,00412399,,login2@uni.example,{1}
Given3,Family3,00519002,,login3@uni.example,-
"""
WORKSHEET = """\
Identifier,"Full name","ID number",Status,Grade,"Maximum Grade","Grade can be changed"
"Participant 657700","Given Family",00412345,"Submitted for grading",{0},100.00,Yes
"Participant 657701","Given Family",00412399,"Submitted for grading",{1},100.00,Yes
"Participant 657702","Given3 Family3",00519002,"No submission",,100.00,Yes
"""
BLACKBOARD = """\
"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Homework 1 [Total Pts: 10 Score] |4711"
"Family1"\t"Zoë"\t"log_in1"\t"00412345"\t"{0}"
"Family2"\t"Given2"\t"log_in2"\t"00412399"\t"{1}"
"Family3"\t"Given3"\t"log_in3"\t"00519002"\t""
"Family4_PreviewUser"\t"Given4"\t"login4_previewuser"\t""\t""
"""


def canvas(who, upload, attempt=1):
    return f"family{who + 1}given_{'LATE_' * (attempt > 1)}{51230 + who}_{998 + attempt}_{upload}"


def moodle(who, upload, attempt=1):
    name = ["Zoe\u0308 Family1", "Given2 Family2"][who]
    return f"{name}_{657700 + who}_assignsubmission_file_/{upload}"


def blackboard(who, upload, attempt=1):
    return f"Homework_1_log_in{who + 1}_attempt_2026-12-{18 + attempt}-21-10-05_{upload}"


PLATFORMS = pytest.mark.parametrize("name", [canvas, moodle, blackboard])
EXPORTS = {canvas: CANVAS, moodle: MOODLE, blackboard: BLACKBOARD}
COLUMNS = {canvas: "Homework 1", moodle: "Assignment: Homework 1", blackboard: "homework 1"}


@pytest.fixture(scope="module")
def homework(tmp_path_factory):
    """With no aliases in its key, as an earlier release set it."""
    return lay_out(tmp_path_factory.mktemp("homework"), IDS, seed=1)


@pytest.fixture
def paper(homework):
    def scoring(student, total):
        right = list(right_answers(homework, student).items())
        return worked(homework, student, {"2c": 0.5} | dict(right[:total]))

    return scoring


@pytest.fixture
def fill(command, homework, paper):
    """Fill in an export. Unless other files are given, she scores 3 of 3 and he 2."""

    def run(export, column="Homework 1", *options, files=None, output="filled.csv"):
        Path("export.csv").write_bytes(export if isinstance(export, bytes) else export.encode())
        pack("in.zip", files or [("a.ipynb", paper(HER, 3)), ("b.ipynb", paper(HIM, 2))])
        book = ("--gradebook", "export.csv", "--column", column, *options)
        code, out, errors = command("grade", homework, "in.zip", "-o", output, *book)
        assert code == 2 * bool(errors) and bool(errors) != bool(list(Path().glob("filled*")))
        return out + errors

    return run


def totals(path="marks.csv"):
    return [int(row["total"]) for row in csv.DictReader(Path(path).read_text().splitlines())]


@pytest.mark.parametrize(
    "export, column, ids",
    [
        (CANVAS, None, ["51230", "51231", "51232"]),
        (CANVAS, "SIS User ID", IDS),
        (MOODLE, None, [f"login{n}@uni.example" for n in (1, 2, 3)]),
        (WORKSHEET, None, IDS),
        (BLACKBOARD, None, ["log_in1", "log_in2", "log_in3"]),
    ],
)
def test_an_export_is_a_roster(tmp_path, export, column, ids):
    (tmp_path / "class.csv").write_bytes(export.format("", "").encode())
    found, aliases, notes = read_roster(tmp_path / "class.csv", column)
    assert found == ids and IDS in aliases and "750" not in str(aliases)
    assert ("Passed over rows 2, 3, 7" in str(notes)) == (export == CANVAS)


@pytest.mark.parametrize(
    "export, column, empty, marks, words",
    [
        (CANVAS, "Homework 1", "", ("6", "4"), "worth 6 points"),
        (CANVAS.replace("6.00", '"1,000.00"'), "Homework 1", "", ("1000", "666.67"), "scaled"),
        (CANVAS.replace("Points Possible", "Punkte"), "Homework 1", "", ("6", "4"), "worth 6"),
        (CANVAS.replace(HER, f"{HER}.0"), "Homework 1", "", ("6", "4"), "worth 6"),
        (MOODLE, "Assignment: Homework 1", "-", ("3", "2"), "Set its maximum to 3"),
        (WORKSHEET, "Grade", "", ("100", "66.67"), "worth 100 points"),
        (WORKSHEET.replace("100.00", '"10,00"'), "Grade", "", ("10", '"6,67"'), "worth 10 "),
        (BLACKBOARD, "Homework 1", "Needs Grading", ("10", "6.67"), "worth 10 points"),
    ],
    ids=[
        "Canvas",
        "thousands",
        "translated",
        "id as a number",
        "Moodle",
        "worksheet",
        "decimal comma",
        "Blackboard",
    ],
)
def test_the_column_is_filled_in_on_its_own_scale(fill, export, column, empty, marks, words):
    out = fill(export.format(empty, empty), column)
    assert Path("filled.csv").read_bytes() == export.format(*marks).encode() and words in out
    assert Path("export.csv").read_bytes() == export.format(empty, empty).encode()
    assert totals("filled-marks.csv") == [3, 2, 0] and "was in the column" not in out
    assert len(list(Path("filled-feedback").iterdir())) == 3


@pytest.mark.parametrize(
    "mark, encoding, ending",
    [
        (codecs.BOM_UTF8, "utf-8", "\r\n"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "\r\n"),
        (b"", "utf-16-be", "\n"),
        (codecs.BOM_UTF32_LE, "utf-32-le", "\n"),
        (b"", "cp1252", "\r"),
    ],
)
def test_every_other_byte_stays(fill, mark, encoding, ending):
    export = "Autumn\n\n" + BLACKBOARD.replace("Given2", 'a ""b""\t\nc').rstrip("\n")

    def saved(*marks):
        return mark + export.format(*marks).replace("\n", ending).encode(encoding)

    fill(saved("", ""))
    assert Path("filled.csv").read_bytes() == saved("10", "6.67")


def test_a_row_that_stops_short_is_lengthened(fill):
    fill(f"id;Name;Homework 1\n{HIM}\n{HER};=A1\n{ABSENT};x\n")
    assert Path("filled.csv").read_text().split()[2:] == [
        f"{HIM};;2",
        f"{HER};=A1;3",
        f"{ABSENT};x",
    ]


def test_the_teacher_hears_of_every_cell_and_row_that_was_not_as_expected(fill):
    out = fill(CANVAS.format("1.00", "EX").replace(ABSENT, "777"))
    assert Path("filled.csv").read_bytes() == CANVAS.format(6, "EX").replace(ABSENT, "777").encode()
    for words in ("'1.00' was in the column, and is now 6", "'EX' was in", "row 6 ('777') was not"):
        assert words in out
    assert f"{HIM}: has no row, so the mark of 2" in fill(CANVAS.format("", "").replace(HIM, "8"))


TWICE = f"a,b,Homework 1\n{HER},{HIM},\n{HIM},{HER},\n"


@pytest.mark.parametrize(
    "export, column, words",
    [
        (CANVAS, "Homework", "several columns start"),
        (CANVAS.replace("Homework 1 ", "Quiz "), "Homework 1", "no column starts"),
        (CANVAS, "Current Score", "does not take points"),
        (CANVAS, "Section", "does not take points"),
        (WORKSHEET, "Maximum Grade", "does not take points"),
        (BLACKBOARD.replace("Pts:", "Pts: up to"), "Homework 1", "does not take points"),
        (MOODLE.replace("Real", "Percentage"), "Assignment", "does not take points"),
        (CANVAS.replace(",00", ","), "Homework 1", "leading zeros"),
        (CANVAS.replace(ABSENT, HER), "Homework 1", "rows 4 and 6"),
        (TWICE, "Homework 1", "choose one with --id-column"),
        ("", "Homework 1", "not a table"),
    ],
    ids=range(11),
)
def test_a_doubtful_export_is_refused(fill, export, column, words):
    assert words in fill(export.format("", ""), column)


def test_the_id_column_can_be_named(fill):
    fill(TWICE, "Homework 1", "--id-column", "b")
    assert Path("filled.csv").read_text().endswith(f"{HER},{HIM},2\n{HIM},{HER},3\n")


def test_inputs_are_never_overwritten_and_a_workbook_is_refused(fill):
    export = CANVAS.format("", "")
    for name in ("export.csv", "in.zip"):
        assert "would overwrite" in fill(export, output=name)
    assert Path("export.csv").read_bytes() == export.encode()
    pd.DataFrame({"id": IDS, "Homework 1": ""}).to_excel("book.xlsx")
    assert "as CSV" in fill(Path("book.xlsx").read_bytes())


@PLATFORMS
def test_a_classmates_file_neither_lowers_a_mark_nor_earns_one(fill, paper, name):
    """He hands in her notebook, later, under names that pass for hers on each platform."""
    uploads = [f"{HER}.ipynb", canvas(0, "a.ipynb", 9), blackboard(0, "a.ipynb", 9)]
    files = [(name(0, f"{HER}.ipynb"), paper(HER, 2))]
    files += [
        (name(1, upload, 2), paper(HER, n)) for n, upload in zip((0, 3, 0), uploads, strict=True)
    ]
    out = fill(EXPORTS[name].format("", ""), COLUMNS[name], files=files)
    assert totals("filled-marks.csv") == [2, 0, 0] and "for 1 of the gradebook's 3" in out
    assert f"  {HER}:" not in out and f"would score 3 on the numbers of {HER!r}" in out
    assert HER not in Path(f"filled-feedback/{HIM}.html").read_text(encoding="utf-8")


def test_namesakes_are_told_apart_by_number_or_not_at_all(fill, paper):
    folder = "Given Family_{}_assignsubmission_file/a.ipynb".format
    files = [(folder(657700), paper(HER, 1)), (folder(657701), paper(HER, 2))]
    fill(WORKSHEET.format("", ""), "Grade", files=files)
    assert totals("filled-marks.csv") == [1, 0, 0]
    export = MOODLE.replace("Zoë,Family1", "Given,Family").replace("Given2,Family2", "Given,Family")
    out = fill(export.format("", ""), "Assignment", files=files)
    assert totals("filled-marks.csv") == [2, 0, 0] and "perhaps from different people" in out


@PLATFORMS
def test_of_two_senders_who_are_not_known_the_better_counts(command, homework, paper, name):
    files = [(name(0, "a.ipynb"), paper(HER, 3)), (name(1, f"{HER}.ipynb", 2), paper(HER, 0))]
    pack("in.zip", files)
    out = command("grade", homework, "in.zip", "-o", "marks.csv")[1]
    assert totals() == [3, 0, 0] and all(repr(path) in out for path, _ in files)


def test_the_roster_tells_who_sent_a_file_without_a_gradebook(command, paper, tmp_path):
    Path("class.csv").write_bytes(CANVAS.format("", "").encode())
    ids, aliases, _ = read_roster(Path("class.csv"), "SIS User ID")
    pack("in.zip", [(canvas(0, "a"), paper(HER, 1)), (canvas(1, "a"), paper(HER, 3))])
    command("grade", lay_out(tmp_path / "set", ids, 1, aliases), "in.zip", "-o", "marks.csv")
    assert totals() == [1, 0, 0]


def test_a_platforms_numbers_may_be_other_students_ids(command, homework, paper):
    pairs = zip([HIM, ABSENT, HER], IDS, strict=True)
    pack("in.zip", [(f"name_{number}_1_a.ipynb", paper(own, 2)) for number, own in pairs])
    command("grade", homework, "in.zip", "-o", "marks.csv")
    assert totals() == [2, 2, 2]


def test_a_start_that_the_class_shares_is_no_sender(command, homework, paper):
    papers = [paper(HER, 3), paper(HIM, 1), paper(HER, 0)]
    pack("in.zip", [(f"week_2_2026_{n}.ipynb", each) for n, each in enumerate(papers)])
    command("grade", homework, "in.zip", "-o", "marks.csv")
    assert totals() == [3, 1, 0]


@pytest.mark.parametrize("name", [canvas, blackboard])
@pytest.mark.parametrize("step", [1, -1])
def test_the_platforms_last_attempt_with_answers_counts(command, homework, paper, name, step):
    papers = [paper(HER, 3), paper(HER, 1), worked(homework, HER, {})]
    files = [(name(0, "a.ipynb", n), each) for n, each in enumerate(papers, start=1)][::step]
    pack("in.zip", files)
    for time, (path, notebook) in enumerate(files):
        save(notebook, Path("in", path))
        os.utime(Path("in", path), (1e9 + time, 1e9 + time))
    zipped, unpacked = (command("grade", homework, s, "-o", "marks.csv") for s in ("in.zip", "in"))
    assert totals() == [1, 0, 0] and zipped == unpacked and "would score 3" in zipped[1]


@pytest.mark.parametrize("folder", [moodle(0, ""), f"{HER}/"])
@pytest.mark.parametrize("scores", [(3, 1), (1, 3)])
def test_then_the_time_inside_the_zip_decides(command, homework, paper, folder, scores):
    pack("in.zip", [(f"{folder}{total}.ipynb", paper(HER, total)) for total in scores])
    command("grade", homework, "in.zip", "-o", "marks.csv")
    assert totals() == [scores[1], 0, 0]


def test_what_a_platform_adds_is_passed_over_and_nothing_is_unpacked(fill, paper):
    files = [
        (blackboard(0, "a.ipynb"), paper(HER, 3)),
        (blackboard(0, "")[:-1] + ".txt", "Name: Zoë Family1 (log_in1)"),
        (blackboard(1, "notes.txt"), "I ran out of time."),
        ("__MACOSX/._a.ipynb", "x"),
        ("empty/", ""),
        ("../filled-outside.ipynb", paper(ABSENT, 1)),
    ]
    out = fill(BLACKBOARD.format("", ""), files=files)
    assert out.count("was not marked") == 1 and "notes.txt' was not marked" in out
    assert totals("filled-marks.csv") == [3, 0, 1] and '"00412399"\t""' in Path(
        "filled.csv"
    ).read_text("utf-8")
    assert len(list(Path().iterdir())) == 5 and not list(Path("..").glob("*.ipynb"))


@pytest.mark.parametrize(
    "limit, value, words",
    [
        ("MAX_ENTRIES", 2, "limit of 2 entries"),
        ("MAX_ENTRIES", 0, "limit of 0 entries"),  # before the list of entries is read
        ("MAX_UNPACKED_BYTES", 1000, "unpacks to more than"),
    ],
)
def test_a_zip_past_a_limit_is_refused(fill, paper, monkeypatch, limit, value, words):
    monkeypatch.setattr(download, limit, value)
    files = [(f"{student}.ipynb", paper(student, 3)) for student in IDS]
    assert words in fill(CANVAS.format("", ""), files=files)


def test_damaged_zips(command, homework, paper):
    pack("in.zip", [("a.ipynb", paper(HER, 3)), ("b.ipynb", paper(HIM, 3))])
    content = Path("in.zip").read_bytes()
    Path("cut.zip").write_bytes(content[:-30])
    with zipfile.ZipFile("other.zip", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.ipynb", "{}")
    for name, words in [("cut.zip", "is a damaged zip"), ("other.zip", "unusual compression")]:
        code, _, errors = command("grade", homework, name, "-o", "marks.csv")
        assert code == 2 and words in errors and not list(Path().glob("marks*"))
    Path("in.zip").write_bytes(content[:200] + bytes(50) + content[250:])
    out = command("grade", homework, "in.zip", "-o", "marks.csv")[1]
    assert totals() == [0, 3, 0] and "'a.ipynb' was not marked: it is damaged inside" in out


@pytest.mark.parametrize("folders", [("", ""), (f"{HER}/", f"{HIM}/")])
def test_names_that_only_look_like_canvas_tell_no_sender(command, homework, paper, folders):
    names = [f"{folder}hw_{HER}_{n}_final.ipynb" for n, folder in enumerate(folders, start=1)]
    files = list(zip(names, [paper(HER, 3), paper(HER, 0)], strict=True))
    pack("in.zip", files + [("b.ipynb", paper(HIM, 1)), ("c.ipynb", paper(ABSENT, 1))])
    command("grade", homework, "in.zip", "-o", "marks.csv")
    assert totals() == [3, 1, 1]


@pytest.mark.parametrize("score, before, after", [(0, "", ""), (1, "6.00", "6.00"), (1, "", "2")])
def test_a_file_named_for_a_classmate_can_only_help(fill, paper, score, before, after):
    files = [(f"{HIM}/{HIM}.ipynb", paper(HER, score)), ("b.ipynb", paper(HIM, 2))]
    fill(CANVAS.format(before, ""), files=files)
    assert Path("filled.csv").read_bytes() == CANVAS.format(after, 4).encode()
    assert ("Solution" in Path(f"filled-feedback/{HER}.html").read_text("utf-8")) == bool(score)


def test_another_notebook_is_no_zero_and_displaces_nothing(fill, paper):
    def scratch(source):
        return {"cells": [{"cell_type": "code", "source": source}]}

    files = [(canvas(0, "a"), paper(HER, 3)), (canvas(0, "b", 2), scratch("answer_2a = 0.5"))]
    out = fill(CANVAS.format("", ""), files=[*files, (canvas(1, "a"), scratch("import rsslib"))])
    assert Path("filled.csv").read_bytes() == CANVAS.format(6, "").encode()
    assert "neither the ticket nor an answer" in out


@pytest.mark.parametrize("scores", [(3, 1), (1, 3)])
def test_of_the_files_of_one_attempt_the_best_counts(command, homework, paper, scores):
    pack("in.zip", [(blackboard(0, f"{total}.ipynb"), paper(HER, total)) for total in scores])
    command("grade", homework, "in.zip", "-o", "marks.csv")
    assert totals() == [3, 0, 0]


def test_words_in_the_column_are_never_replaced_unseen(fill):
    assert "'A-' was in the column, and is now 6" in fill(CANVAS.format("A-", "Excused"))
    assert Path("filled.csv").read_bytes() == CANVAS.format(6, "Excused").encode()


def shared_export(name):
    text = (Path(__file__).parent / "exports" / name).read_text()
    for number, own in zip(("51230", "51231", "51232"), IDS, strict=True):
        text = text if own in text else text.replace(number, own)
    return text


@pytest.mark.parametrize(
    "export, column, options, marks, words",
    [
        (shared_export("canvas_due_in_title.csv"), "Homework 1", [], [6, 4, 2], []),
        (shared_export("blackboard_brackets.csv"), "Homework 1", [], [10, 6.67, 3.33], []),
        (shared_export("blackboard_brackets.csv"), "Homework 1", ["--points=30"], [30, 20, 10], []),
        (
            shared_export("moodle_worksheet.csv"),
            "Grade",
            [],
            [10, 6.67],
            ["2 hours late", "'Draft (not", f"{ABSENT}: grade can be changed is 'No'"],
        ),
        (CANVAS.format("", "N/A"), "Homework 1", [], [6, 2], ["will ignore the mark of 2"]),
        ("id,HW [due 23:59]\n" + ",\n".join(IDS), "HW", [], [3, 2, 1], ["no points", "--points"]),
        ("id,HW [due 23:59]\n" + ",\n".join(IDS), "HW", ["--points=1.5"], [1.5, 1, 0.5], []),
    ],
    ids=range(7),
)
def test_points_are_never_guessed(fill, paper, export, column, options, marks, words):
    files = [(f"{n}.ipynb", paper(student, 3 - n)) for n, student in enumerate(IDS)]
    out = fill(export, column, *options, files=files)
    table = pd.read_csv("filled.csv", dtype=str)
    students = table[table.isin(IDS).any(axis=1)]
    found = students[next(name for name in table if name.startswith(column))].dropna()
    assert found.astype(float).tolist() == marks and all(text in out for text in words)


@pytest.mark.parametrize(
    "export, column",
    [
        (CANVAS.replace("Homework 1 ", "Final Grade essay "), "Final"),
        (WORKSHEET.replace("Maximum Grade", "Scale"), "Grade"),
        (MOODLE.replace("Assignment: Homework 1", "Course total"), "Course"),
    ],
    ids=range(3),
)
def test_a_column_that_the_platform_would_drop_is_refused(fill, export, column):
    assert "does not take points" in fill(export.format("", ""), column, "--points=10")


def test_an_anonymous_late_file_is_late(fill, paper):
    files = [
        ("LATE_anon_aB3xQ_95101_a.ipynb", paper(HER, 3)),
        ("anon_c4Ff1_95102_a.ipynb", paper(HIM, 2)),
    ]
    assert fill(CANVAS.format("", ""), files=files).count("handed in late") == 1


def test_a_filled_gradebook_is_kept_if_it_would_change(command, fill, homework):
    fill(CANVAS.format("", ""))
    first = Path("filled.csv").read_bytes()
    assert "kept as" not in fill(CANVAS.format("", "")) and not list(Path().rglob("*kept*"))
    assert "filled-kept-1.csv" in command("grade", homework, "in.zip", "-o", "filled.csv")[1]
    assert Path("filled-kept-1.csv").read_bytes() == first


@pytest.mark.parametrize(
    ("export", "column", "told"), [(WORKSHEET, "Grade", 1), (CANVAS, "Homework 1", 0)]
)
def test_the_teacher_hears_of_a_zero_that_moodle_may_ignore(fill, paper, export, column, told):
    files = [("a.ipynb", paper(HER, 0)), ("b.ipynb", paper(HIM, 2))]
    out = fill(export.format("", ""), column, files=files)
    assert out.count("has 0, which Moodle") == out.count(f"{HER}: has 0") == told
