"""Setting homework: the roster, a teacher's own problems, and the command from end to end."""

import csv
import json
import os
import re
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from rsslib._classroom.homework import masters, setting
from rsslib._classroom.homework.drawing import draw_for_class
from rsslib._classroom.homework.literals import assignment
from rsslib._classroom.homework.roster import file_names, read_roster
from rsslib._system import installation

from .students import right_answers

OWN = {
    "numbers": "import numpy as np\nside = np.random.default_rng(seed).uniform(1, 9)\n"
    "hidden = 2\ngiven = ['side']",
    "solution": "answer = side**2",
    "marking": "decimals = 3",
}


def write_master(path, heading="## Solution", tags=("parameters",), **changes):
    code = OWN | changes
    cells = [
        new_markdown_cell("# A square\n\n## Numbers"),
        new_code_cell("seed = 0", metadata={"tags": list(tags)}),
        new_code_cell(code["numbers"]),
        new_markdown_cell(f"## Question\n\nWhat is its area?\n\n{heading}\n\nSquare the side."),
        new_code_cell(code["solution"]),
        new_markdown_cell("## Marking"),
        new_code_cell(code["marking"]),
    ]
    Path(path).parent.mkdir(exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    return str(path)


@pytest.mark.parametrize(
    "text, encoding",
    [
        ("id\n007\n1e3\nZoë\n", "utf-8"),
        ("Autumn term\n\nName;ID \nA;007\nB; 1e3\n;\nC;Zoë\n", "utf-8-sig"),
        ("Id\tName\r\n007\tA\r\n1e3\tB\r\nZoë\tC\r\n", "utf-16"),
    ],
)
def test_ids_are_read_as_text(tmp_path, text, encoding):
    (tmp_path / "class.csv").write_bytes(text.encode(encoding))
    assert read_roster(tmp_path / "class.csv")[0] == ["007", "1e3", "Zoë"]


def test_a_workbooks_numbers_are_ids(tmp_path):
    pd.DataFrame({"Number": [20260001, 20260002.0]}).to_excel(tmp_path / "class.xlsx", index=False)
    assert read_roster(tmp_path / "class.xlsx", "number")[0] == ["20260001", "20260002"]


@pytest.mark.parametrize(
    "text, options, words",
    [
        ("id,name\na,A\nb,B\na,C\n", [], "rows 2 and 4"),
        ("id,name\na,A\n,B\nc,C\n", [], "row 3 has no id"),
        ("id\na\n```\n", [], "row 3 has no letter or digit"),
        ("id,name\n", [], "class.csv"),
        ("number,name\n1,A\n", [], "--id-column"),
        ("id\na\n", ["--lessons", 14], "12, 13, 15"),
        ("id\na\n", ["--problems", "2z"], "2z is not a notebook"),
        ("id\na\n", ["--problems", "class.csv"], "is not a notebook"),
        ("id\na\n", ["--seed", -1], "the seed"),
        ("id\na\n", ["--jobs", 0], "jobs"),
    ],
)
def test_refusals_leave_nothing(command, text, options, words):
    Path("class.csv").write_text(text)
    code, _, errors = command("homework", "class.csv", *options, "-o", "set")
    assert code == 2 and words in errors and not Path("set").exists()


def test_a_folder_is_never_overwritten(command):
    Path("class.csv").write_text("id\na\n")
    code, _, errors = command("homework", "class.csv", "-o", ".")
    assert code == 2 and "already exists" in errors and len(list(Path().iterdir())) == 1


def test_an_installation_without_masters_says_so(monkeypatch, tmp_path):
    monkeypatch.setattr(masters, "BUNDLED", tmp_path / "absent")
    with pytest.raises(ValueError, match="Binder"):
        masters.choose([2], [])
    assert masters.choose([], [write_master(tmp_path / "square.ipynb")])[0].label == "square"


def test_file_names_are_safe_and_distinct():
    ids = ["ann", "Ann", "../up", "a/b", "a_b", "CON", ".hidden", "x" * 300, "x" * 301, "a@b.org"]
    names = file_names(ids)
    assert len({name.casefold() for name in names}) == len(ids)
    assert all("/" not in name and name[0] != "." and len(name) < 80 for name in names)
    assert [name for name in names if name in ids] == ["ann", "a_b", "a@b.org"]


@pytest.mark.parametrize(
    "value",
    [
        np.float64(0.1) + 0.2,
        "two\nlines\n",
        'a "quoted"\nback\\slash',
        {1: np.arange(60) / 7, "text": ["a\nb"] * 30, "pair": (1,)},
        np.array([[1.5, np.nan], [-np.inf, 2]]),
    ],
)
def test_given_values_are_written_exactly(value):
    names = {"np": np}
    exec(assignment("copy", value), names)
    np.testing.assert_equal(names["copy"], value)


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"heading": "### Solution"}, "headings"),  # or the solution would be handed out
        ({"tags": ()}, "tagged parameters"),
        ({"numbers": "side = 1"}, "given ="),
        ({"numbers": "side = {1}\ngiven = ['side']"}, "a set cannot be given"),
        ({"solution": "answer = hidden * side"}, "Solution raised NameError"),
        ({"solution": "answer = [side, side]"}, "one finite number"),
        ({"marking": "between = (0, 100)"}, "decimals"),
        ({"marking": "decimals, between = 3, (0, 1)"}, "does not fit"),
        ({"marking": "decimals, between = 3, (0, answer + 1)"}, "the same for every seed"),
        ({"marking": "decimals, mistakes = 3, [side]"}, "mistakes must"),
    ],
)
def test_a_faulty_master_is_refused(tmp_path, changes, words):
    path = write_master(tmp_path / "square.ipynb", **changes)
    with pytest.raises(ValueError, match=words):
        draw_for_class(masters.choose([], [path])[0], ["a", "b"], seed=0)


def test_numbers_depend_on_the_seed_and_on_nobody_who_joins_later():
    (master,) = masters.choose([], ["2a"])
    first, joined, other = (
        draw_for_class(master, ids, seed).variants
        for ids, seed in [("ab", 1), ("abc", 1), ("ab", 2)]
    )
    assert first == joined[:2] and not {v.answer for v in first} & {v.answer for v in other}


def test_the_guide_lists_the_problems_and_its_example_works(tmp_path):
    guide = (installation.COURSE / "docs/homework.md").read_text(encoding="utf-8")
    assert all(f"| {master.title} |" in guide for master in masters.choose([], []))
    _, *sections = re.split(r"^# \w+$", guide.split("```python")[1].split("```")[0], flags=re.M)
    path = write_master(tmp_path / "hours.ipynb", **dict(zip(OWN, sections, strict=True)))
    drawn = draw_for_class(masters.choose([], [path])[0], ["a", "b"], seed=0)
    assert drawn.names == ["hours"] and not drawn.shared


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}


@pytest.mark.slow
def test_from_roster_to_marks(command):
    Path("class.csv").write_text("id\ns01\ns02\na/b\n")
    write_master("own/square.ipynb")
    Path("own/edge.txt").write_text("3")
    constant = "edge = int(open('edge.txt').read())\ngiven = ['edge']"
    write_master("own/same for all.ipynb", numbers=constant, solution="answer = edge**2")
    arguments = ("homework", "class.csv", "--lessons", 10, "--problems", "3b", "own")
    code, out, errors = command(*arguments, "--jobs", 1, "-o", "set")
    assert (code, errors) == (0, "")
    assert "in problem same_for_all, 2 of 3 students could pass" in out
    assert out.count("Warning") == 1 and "The file for 'a/b' is" in out

    seed = json.loads(Path("set/key/answers.json").read_text())["seed"]
    assert f"with seed {seed}" in out
    assert command(*arguments, "--seed", seed, "--jobs", 2, "-o", "again")[0] == 0
    assert files("set") == files("again") and len(files("set")) == 7

    for part in ("students", "key"):
        nbformat.validate(nbformat.read(f"set/{part}/s01.ipynb", as_version=4))
    assert "Square the side" in Path("set/key/s01.ipynb").read_text(encoding="utf-8")
    assert "Square the side" not in Path("set/students/s01.ipynb").read_text(encoding="utf-8")
    assert ["s01", "s02", "ab"] in json.loads(Path("set/key/answers.json").read_text())["aliases"]
    assert right_answers("set", "s01")["same_for_all"] == 9
    for part, total in (("key", "6"), ("students", "0")):
        assert command("grade", "set", f"set/{part}", "-o", "marks.csv")[0] == 0
        rows = csv.DictReader(Path("marks.csv").read_text().splitlines())
        assert [(row["total"], row["out_of"]) for row in rows] == [(total, "6")] * 3
    assert "is the roster" in command("grade", "set", "set/key", "-o", "class.csv")[2]


@pytest.mark.slow
@pytest.mark.parametrize(
    "solutions, words",
    [
        (["answer = np.random.default_rng().uniform(0, 1e6)"], "another answer"),
        (["answer = side", "answer = 2 * side"], "both give a variable called side"),
    ],
)
def test_problems_that_could_not_be_marked_fairly(command, solutions, words):
    Path("class.csv").write_text("id\ns01\n")
    for number, solution in enumerate(solutions):
        write_master(f"own/p{number}.ipynb", solution=solution)
    code, _, errors = command(
        "homework", "class.csv", "--problems", "own", "--jobs", 1, "-o", "set"
    )
    assert code == 2 and words in errors and not files("set")


@pytest.mark.slow
def test_a_homework_that_fails_half_way_can_be_set_again_and_its_key_is_private(
    command, monkeypatch
):
    def until_the_disk_is_full(target, *given, write=setting.write, **more):
        if target.name == "b.ipynb":
            raise OSError("No space left on device")
        write(target, *given, **more)

    Path("class.csv").write_text("id\na\nb\n")
    arguments = ("homework", "class.csv", "--problems", "2a", "--jobs", 1, "-o", "set")
    with monkeypatch.context() as patched:
        patched.setattr(setting, "write", until_the_disk_is_full)
        assert "No space" in command(*arguments)[2] and not list(Path("set").iterdir())
    Path("set/.killed.part/key").mkdir(parents=True)
    assert command(*arguments)[0] == 0
    private = [Path("set/key"), *Path("set/key").iterdir()]
    assert len(private) == 4
    assert os.name != "posix" or not any(path.stat().st_mode & 0o077 for path in private)
