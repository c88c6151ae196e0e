"""A command replaces its own earlier output, and keeps anything else beside it."""

import os
from pathlib import Path

import pandas as pd
import pytest

import rsslib as rss
from rsslib._planning import selection
from rsslib._system import outputs

STUDY = rss.datasets.example_study()
THEIRS = "id,value\n1,precious\n"
SLOW = pytest.mark.slow


def files():
    return {path.as_posix() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "arguments",
    [
        ("roc", STUDY, "--table", "out/a.csv"),
        ("roc", STUDY, "--table", "out/a.xlsx", "--prevalence=0.1"),
        pytest.param(
            ("report", STUDY, "-o", "out/a.html", "--keep-notebook", "--figures=pdf"), marks=SLOW
        ),
        pytest.param(("report", STUDY, "-o", "out/a.html", "--figures=svg"), marks=SLOW),
        pytest.param(("batch", "jobs.yaml", "-o", "out", "--keep-notebook"), marks=SLOW),
        pytest.param(("reproduce", "-o", "out", "--study=diabetes", "--replicates=20"), marks=SLOW),
    ],
    ids=["csv", "xlsx", "report", "svg", "batch", "reproduce"],
)
def test_each_command_keeps_the_rule(command, arguments):
    Path("jobs.yaml").write_text("jobs:\n- template: analysis\n")
    assert command(*arguments)[0] == 0
    first = files()
    assert "kept" not in command(*arguments)[1] and files() == first
    outputs = [Path(name) for name in first if name.startswith("out/") and "/." not in name]
    for path in outputs:
        path.write_text(THEIRS)
    code, out, _ = command(*arguments)
    assert code == 0
    for path in outputs:
        kept = path.with_stem(f"{path.stem}-kept-1")
        assert kept.read_text() == THEIRS and kept.name in out
        assert path.read_bytes() != THEIRS.encode()


def test_a_table_that_the_user_changed_is_theirs_and_the_json_stays_clean(command):
    command("roc", STUDY, "--table", "a.csv", "--prevalence=0.1")
    assert "kept" not in command("roc", STUDY, "--table", "a.csv")[1]
    for number in (1, 2):
        Path("a.csv").write_bytes(edited := Path("a.csv").read_bytes() + b" " * number)
        _, out, errors = command("roc", STUDY, "--table", "a.csv", "--json")
        assert out.startswith("{") and f"a-kept-{number}.csv" in errors
        assert Path(f"a-kept-{number}.csv").read_bytes() == edited


def test_only_what_was_last_written_under_that_name_is_ours(tmp_path):
    first, second = tmp_path / "a.txt", tmp_path / "b a.txt"
    for text in ("one", "two"):
        outputs.publish(first, text)
    first.write_text("one")
    second.write_text("two")
    for path in (first, second):
        outputs.publish(path, "three")
    assert [path.read_text() for path in sorted(tmp_path.glob("*kept*"))] == ["one", "two"]


def test_an_edited_plan_is_kept_and_any_other_file_refused(command):
    plan = "plan --scenario normal --set-size 2 --measurements {} -o plan.json".format
    assert command(*plan(40).split())[0] == 0 and "kept" not in command(*plan(44).split())[1]
    Path("plan.json").write_text(edited := Path("plan.json").read_text() + "\n")
    command(*plan(40).split())
    assert Path("plan-kept-1.json").read_text() == edited
    Path("plan.json").write_text(THEIRS)
    assert command(*plan(40).split())[0] == 2 and Path("plan.json").read_text() == THEIRS


@pytest.mark.skipif(os.name != "posix", reason="Windows has other permissions")
def test_permissions_and_links_stay(tmp_path):
    link, real = tmp_path / "a.txt", tmp_path / "elsewhere.txt"
    real.write_text(THEIRS)
    real.chmod(0o640)
    link.symlink_to(real)
    outputs.publish(link, "one")
    outputs.withdraw(link)
    assert link.is_symlink() and not link.exists()
    outputs.publish(link, "two")
    (kept,) = tmp_path.glob("*kept*")
    assert link.is_symlink() and real.read_text() == "two" and kept.read_text() == THEIRS
    assert {path.stat().st_mode & 0o777 for path in (real, kept)} == {0o640}
    os.mkfifo(pipe := tmp_path / "pipe")
    with pytest.raises(OSError, match="cannot be written"):
        outputs.publish(pipe, "one")
    assert pipe.is_fifo()


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.xlsx", "sheet-laboratory.csv"])
def test_of_two_selections_at_once_only_one_succeeds(tmp_path, monkeypatch, name):
    def after_the_other(sheet, ids, target, write=selection.write_sheet):
        (tmp_path / name).write_text(THEIRS)
        write(sheet, ids, target)

    monkeypatch.setattr(selection, "write_sheet", after_the_other)
    people = pd.DataFrame({"id": range(8), "group": [0, 1] * 4, "ranker": range(8)})
    output = tmp_path / name.replace("-laboratory", "")
    with pytest.raises(ValueError, match="already exists"):
        rss.select(people, controls=[2], cases=[2], ranker_trend="rises", output=output)
    assert [path.read_text() for path in tmp_path.iterdir()] == [THEIRS]
