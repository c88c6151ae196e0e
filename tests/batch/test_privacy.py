"""Nothing that is written for others holds an id, an unasked cell, or the user's folders."""

import json
import re
import tempfile
from itertools import product
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

import rsslib as rss
from rsslib._batch.scrubbing import for_others

from ..files.making import opened, read
from .helpers import EXAMPLE, page, save_notebook, summary

TOKEN = "Zq7"
STUDY = pd.read_csv(EXAMPLE)[["group", "rank", "value"]]
IDS = [f"{TOKEN}[{n}]'" for n in range(len(STUDY))]
FEW = np.resize([f"{TOKEN}a", f"{TOKEN}b"], len(STUDY))


def changed(table, column, rows, cell):
    return table.assign(**{column: table[column].astype(object).mask(table.index.isin(rows), cell)})


def csv(table, **settings):
    return table.to_csv(index=False, lineterminator="\n", **settings)


# Each takes a study whose every other cell holds the token, and spoils it in one way.
FAULTS = [
    lambda t: t,
    lambda t: pd.concat([t, t]),
    lambda t: pd.concat([t, t.assign(rank=1)]),
    lambda t: changed(pd.concat([t, t], ignore_index=True), "value", [0], "<0.1"),
    lambda t: t.assign(id=IDS[:48] * 2),
    lambda t: t.assign(name=FEW, unit=FEW, analyte=FEW, exclude=FEW),
    lambda t: changed(t, "name", [5], f"Mean {TOKEN}"),
    lambda t: changed(t, "id", [5], None),
    lambda t: changed(t, "value", [1, 2], None),
    lambda t: changed(t, "value", [1, 2], -99),
    lambda t: changed(t, "value", [1], "low"),
    lambda t: changed(t, "rank", [1], 7),
    lambda t: changed(t, "group", [1], "other"),
    lambda t: t.drop(columns="group").assign(doctor=FEW),
    lambda t: t.drop(columns="value").assign(weight=[f"{n} {TOKEN}" for n in range(95)] + ["1"]),
    lambda t: t.drop(columns="rank").assign(doctor=FEW),
    lambda t: t[["id", "name"]],
    lambda t: t.set_index("id").T.reset_index(),
    lambda t: csv(t, header=False),
    lambda t: csv(t) + f"{TOKEN},Doe,Jane,case,1,2.5,{TOKEN}\n",
    lambda t: f"Study of {TOKEN}\n{csv(t)}Total,{TOKEN},,,12\n",
    lambda t: csv(t).replace(IDS[3], f'"{IDS[3]}', 1),
    lambda t: t.assign(sheet_format=4, scheme="judgement", set_members=FEW),
    lambda t: t.assign(sheet_format=4, direction=FEW),
    lambda t: t.assign(sheet_format=4, set_size=FEW),
]
OPTIONS = [{}, {"as_is": True, "drop_missing": True}, {"id_column": "id"}, {"repeats": "mean"}]
PLANTED = pd.concat([pd.DataFrame({"id": IDS, "name": IDS}), STUDY], axis=1)


def all_that_is_said(source, **options):
    """What the user is told, and what a page or the JSON may give."""
    try:
        study = read(source, **options)
    except ValueError as refusal:
        return str(refusal), for_others(str(refusal))
    result = study.auc(method="wald")
    return " ".join(note.in_full for note in study.notes), f"{study} {study.to_dict()} {result}"


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_no_notice_or_refusal_gives_the_token_to_others():
    told = 0
    for fault, options in product(FAULTS, OPTIONS):
        made = fault(PLANTED)
        sources = [made]
        if not isinstance(made, str):
            sources = [csv(made), made.set_axis([f"{TOKEN}{n}" for n in range(len(made))])]
        for source, is_results in product(sources, (False, True)):
            given = options | ({"values": opened(source)} if is_results else {})
            own, others = all_that_is_said(
                PLANTED.drop(columns="value")[3:] if is_results else source, **given
            )
            assert TOKEN.lower() not in others.lower(), others
            told += TOKEN in own
    assert told > 100  # or else the faults would provoke nothing


def test_a_dataframes_rows_are_called_by_their_positions():
    table = changed(STUDY, "value", [4], None).set_axis(IDS)
    table.iloc[2] = None
    assert read(table, drop_missing=True).dropped_rows == (4,)


OWN = """
import helper, tempfile, warnings, rsslib as rss
open(file).close()
warnings.warn(f"see {tempfile.mkdtemp()} and {helper.__file__}")
rss.read_study(file, as_is=True)
print("mine")
if fail:
    rss.read_study(file, id_column="id") if fail == 1 else open(file + "x")
"""
JOBS = """
jobs:
- {template: analysis, files: ["~/work/*/study.csv"], grid: {as_is: [true, false]}}
- {template: analysis, parameters: {file: sheet.csv, values: ~/lab.csv, drop_missing: true}}
- {template: analysis}
- {template: own.ipynb, files: ["~/work/north/*.csv"], grid: {fail: [0, 1, 2]}}
"""


@pytest.mark.slow
def test_no_output_of_a_batch_or_a_report_holds_the_token(command, tmp_path, monkeypatch):
    home, scratch = tmp_path / f"home{TOKEN}", tmp_path / f"scratch{TOKEN}"
    for name, folder in {"HOME": home, "USERPROFILE": home, "TMPDIR": scratch}.items():
        folder.mkdir(exist_ok=True)
        monkeypatch.setenv(name, str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    for site in ("north", "south"):
        (home / "work" / site).mkdir(parents=True)
        changed(PLANTED, "id", [1], IDS[0]).to_csv(home / "work" / site / "study.csv", index=False)
    monkeypatch.chdir(home / "work")
    PLANTED.drop(columns="value").to_csv("sheet.csv", index=False)
    PLANTED[["id", "value"]][1:].to_csv(home / "lab.csv", index=False)
    Path("helper.py").touch()
    Path("jobs.yaml").write_text(JOBS.replace("~/lab.csv", json.dumps(str(home / "lab.csv"))))
    save_notebook("own.ipynb", OWN, parameters="file = ''\nfail = 0")
    saved = nbformat.read("own.ipynb", 4)
    saved.metadata["widgets"] = {"password": TOKEN}
    nbformat.write(saved, "own.ipynb")

    code, _, errors = command("batch", "jobs.yaml", "-o", "out", "--keep-notebook")
    rows = summary()
    assert code == 1 and [row["status"] == "ok" for row in rows] == [1, 0, 1, 0, 1, 1, 1, 0, 0]
    assert repr(IDS[0])[:5] in errors and "rows 2 and 3" in rows[7]["error"]
    headings = [page(f"out/{rows[at]['job']}.html").h1.text for at in (0, 2)]
    assert [Path(text.split(" in ")[1]).as_posix() for text in headings] == [
        f"~/work/{site}/study.csv" for site in ("north", "south")
    ]
    kept = nbformat.read(f"out/{rows[6]['job']}.ipynb", 4)
    nbformat.validate(kept)
    assert "folder of the job file" in kept.cells[0].source and "%cd .." in kept.cells[0].source

    files = [home / "work/sheet.csv", "--values", home / "lab.csv", "--drop-missing"]
    assert TOKEN in command("report", *files, "-o", "out/one.html", "--figures=svg")[1]
    Path("out/one.json").write_text(json.dumps(json.loads(command("auc", *files, "--json")[1])))
    for path in filter(Path.is_file, Path("out").rglob("*")):
        text = re.sub(r"[A-Za-z0-9+/]{200,}", "", path.read_text("utf-8"))  # the pictures
        assert TOKEN not in text and str(Path(rss.__file__).parent.parent / "data") not in text, (
            path
        )
