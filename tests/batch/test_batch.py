"""Whole batches, as a user runs them."""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest

import rsslib as rss
from rsslib._batch import workers

from ..waiting import wait_for
from .helpers import EXAMPLE, page, save_notebook, summary

pytestmark = pytest.mark.slow


def test_a_batch_redoes_only_what_failed_or_changed(command, tmp_path):
    shutil.copy(EXAMPLE, "=good.csv")
    Path("bad.csv").write_text(EXAMPLE.read_text() + "case,1,<b>\n")
    Path("jobs.yaml").write_text(
        """
        jobs:
          - template: analysis
            files: ["*.csv"]
          - template: simulation
            parameters:
              replicates: 200
              auc: 0.7
              methods: [el]
              designs: [[8], {controls: [4, 4], cases: [6, 2]}]
          - template: paper
            parameters: {replicates: 20, studies: [kidney, reference], jobs: 1}
          - template: 00_start_here
            parameters: {replicates: 50, source: bundled}
        """
    )

    def run():
        code, output, error = command("batch", "jobs.yaml", "-o", "out")
        return code, output, error, summary()

    code, output, error, rows = run()
    assert code == 1 and "4 done, 0 unchanged, 1 failed" in output and "row 98 has '<b>'" in error
    assert [row["status"] for row in rows] == ["ok", "failed", "ok", "ok", "ok", "ok"]
    assert rows[0]["file"] == "'=good.csv"
    study = rss.read_study(EXAMPLE)
    assert (
        float(rows[0]["low"])
        == rss.auc(controls=study.controls, cases=study.cases).confidence_interval.low
    )
    direct = rss.simulate_grid(
        {"scenario": "normal", "auc": 0.7, "controls": [4, 4], "cases": [6, 2]}, replicates=200
    )
    assert float(rows[3]["mean_length"]) == direct.mean_length.item()
    index = page("out/index.html")
    assert "row 98 has '<b>'" in index.select_one(".jobs .failed").text
    pictures = [len(page(Path("out", a["href"]))("img")) for a in index.select(".jobs a")]
    assert len(pictures) == 4 and min(pictures) >= 1
    assert (rows[0]["is_degenerate"], rows[0]["degenerate_share"]) == ("False", "")
    assert (rows[3]["is_degenerate"], rows[3]["degenerate_share"]) == ("", rows[3]["degenerate"])

    shutil.copy(EXAMPLE, "bad.csv")
    code, output, _, mended = run()
    assert code == 0 and "1 done, 4 unchanged, 0 failed" in output and mended[2:] == rows[2:]
    Path("=good.csv").write_text("")
    code, output, _, _ = run()
    assert code == 1 and "0 done, 4 unchanged, 1 failed" in output
    assert not list(tmp_path.rglob("*.part")) and not list(tmp_path.glob("out/analysis-good*"))


def test_a_page_depends_on_its_own_job_alone(command, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):  # Windows reads the second
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    Path("home").mkdir()
    frame = pd.read_csv(EXAMPLE)
    frame.to_csv("home/study.csv", index=False)
    for number in range(3):
        frame.assign(value=frame["value"] ** (number - 1)).to_csv(f"s{number}.csv", index=False)
    frame.assign(value=frame["value"].where(frame.index > 0)).to_csv("s3.csv", index=False)
    for module in ("seaborn", "papermill", "json"):
        Path(f"{module}.py").write_text("raise ValueError('a neighbour was imported')")
    Path("matplotlibrc").write_text("figure.facecolor: red")
    own = "- {template: analysis, parameters: {file: ~/study.csv}}"
    Path("jobs.yaml").write_text(f"jobs:\n- {{template: analysis, files: ['s[0-9].csv']}}\n{own}")

    assert (
        "4 done, 0 unchanged, 1 failed" in command("batch", "jobs.yaml", "-o", "out", "--jobs=1")[1]
    )
    rows = summary()
    assert "drop_missing: true" in rows[3]["error"]
    last = Path("out", f"{rows[-1]['job']}.html")
    assert hashlib.sha256(Path("home/study.csv").read_bytes()).hexdigest() in page(last).footer.text

    elsewhere = Path("home/one.yaml")
    elsewhere.write_text(f"jobs:\n{own}")
    assert command("batch", elsewhere, "-o", "alone")[0] == 0
    assert Path("alone", last.name).read_bytes() == last.read_bytes()

    shutil.copy("s0.csv", "home/study.csv")
    assert "1 done, 0 unchanged" in command("batch", elsewhere, "-o", "alone")[1]
    assert summary("alone")[0]["estimate"] == rows[0]["estimate"] != rows[-1]["estimate"]


def test_a_system_with_no_fork_gives_the_same_pages(command, monkeypatch):
    shutil.copy(EXAMPLE, "a.csv")
    Path("b.csv").write_text(EXAMPLE.read_text() + "case,1,\n")
    Path("jobs.yaml").write_text("jobs: [{template: analysis, files: [b.csv, a.csv]}]")
    assert command("batch", "jobs.yaml", "-o", "forked", "--jobs=1")[0] == 1
    monkeypatch.setattr(workers, "FORKS", False)
    monkeypatch.setattr(
        workers, "_START", f"import os; vars(os).pop('fork', None); {workers._START}"
    )
    assert command("batch", "jobs.yaml", "-o", "out", "--jobs=1")[0] == 1
    files = {path.name: path.read_bytes() for path in Path("out").glob("[!.]*")}
    assert len(files) == 3
    assert files == {path.name: path.read_bytes() for path in Path("forked").glob("[!.]*")}


def test_a_job_reads_an_untidy_file_with_several_markers(command):
    frame = pd.read_csv(EXAMPLE)
    frame = frame.assign(**{"1.10": frame["value"], "no": -frame["value"].round(-1)})
    frame.loc[:2, "1.10"] = -99
    frame.to_csv("s.csv", index=False)
    Path("jobs.yaml").write_text(
        """
        jobs:
          - template: analysis
            files: [s.csv]
            parameters: {markers: [1.10, no], directions: [higher, lower], drop_missing: "yes"}
            grid: {missing: [-99, []], as_is: [true]}
        """
    )
    assert command("batch", "jobs.yaml", "-o", "out", "--jobs=1")[0] == 0
    first, second, unmended, _ = summary()
    for row, values in ((first, frame["1.10"]), (second, -frame["no"])):
        study = rss.read_study(frame.assign(value=values)[3:])
        expected = rss.auc(controls=study.controls, cases=study.cases)
        assert float(row["estimate"]) == pytest.approx(expected.estimate)
    assert second["marker"] == "no" and "as it stands: '1.10' is -99" in unmended["warnings"]
    assert len(page("out/index.html").select(".forest circle")) == 4


def test_a_report_spells_its_advice_as_a_flag(command):
    Path("s.csv").write_text(EXAMPLE.read_text() + "case,1,\n")
    code, _, error = command("report", "s.csv", "-o", "r.html")
    assert code == 2 and "--drop-missing" in error


def test_a_users_notebook_is_done_only_if_it_ran_to_its_end(command, tmp_path, monkeypatch):
    (broken := tmp_path / "jupyter/kernels/python3").mkdir(parents=True)
    (broken / "kernel.json").write_text('{"argv": ["absent"], "display_name": "x"}')
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    Path("neighbour.py").write_text("ANSWER = 42")
    save_notebook(
        "own.ipynb",
        "import os, sys, neighbour\nassert get_ipython().kernel and 'rsslib' not in sys.modules",
        "if n == 0: raise ValueError()\nif n == 1: raise SystemExit\nif n == 2: os._exit(0)",
        "import numpy as np\nfrom rsslib.reports import record",
        "record([{'estimate': np.nan, 'low': 0.1, 'high': None, 'warnings': '',"
        " 'sure': np.True_, 'counts': [neighbour.ANSWER, np.int8(2)]}])",
    )
    Path("jobs.yaml").write_text("jobs: [{template: own.ipynb, grid: {n: [0, 1, 2, 3]}}]")
    code, output, _ = command("batch", "jobs.yaml", "-o", "out", "--jobs=1")
    assert code == 1 and "1 done, 0 unchanged, 3 failed" in output
    *failed, done = summary()
    for row, cause in zip(failed, ["ValueError", "SystemExit", "stopped"], strict=True):
        assert row["status"] == "failed" and cause in row["error"]
    assert (done["estimate"], done["sure"], done["counts"]) == ("", "True", "[42, 2]")
    assert [path.stem for path in Path("out").glob("own*")] == [done["job"]]
    assert "no estimate (no interval)" in page("out/index.html").text


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("stop", ["SIGTERM", "SIGKILL"])
def test_a_stopped_batch_leaves_nothing_running(tmp_path, stop):
    save_notebook(
        tmp_path / "own.ipynb",
        "import subprocess, time",
        "if n: subprocess.Popen(['sleep', '999']); open('started', 'w').close(); time.sleep(999)",
    )
    (tmp_path / "jobs.yaml").write_text("jobs: [{template: own.ipynb, grid: {n: [0, 1, 2]}}]")
    arguments = ["batch", tmp_path / "jobs.yaml", "-o", tmp_path / "out", "--jobs=1"]
    with psutil.Popen([sys.executable, "-m", "rsslib", *arguments]) as batch:
        try:
            wait_for(lambda: (tmp_path / "started").exists() and any(tmp_path.glob("out/.done/*n")))
            family = batch.children(recursive=True)
        finally:
            batch.send_signal(getattr(signal, stop))
    wait_for(lambda: all(map(is_gone, family)))
    assert len(family) >= 3 and len(list(tmp_path.glob("out/own*"))) == 1
    states = [row["status"] for row in summary(tmp_path / "out")]
    assert states == ["ok" if stop == "SIGTERM" else "failed", "failed", "failed"]
    assert "not finished" in page(tmp_path / "out/index.html").text


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_stopped_simulation_leaves_nothing_running():
    code = (
        "import time; from rsslib._simulation.parallel import run_tasks\n"
        "for _ in run_tasks(time.sleep, [(0,), (999,), (999,)], jobs=2, label=''):\n"
        "    print(flush=True)"
    )
    with psutil.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        family = process.children(recursive=True)
        process.terminate()
    assert len(family) >= 2
    wait_for(lambda: all(map(is_gone, family)))


def test_new_results_are_noticed_and_a_mere_note_is_no_warning(command):
    frame = pd.read_csv(EXAMPLE)[["group", "rank", "value"]].rename_axis("id")
    Path("s.csv").write_text("A title\n" + frame.drop(columns="value").to_csv())
    Path("jobs.yaml").write_text(
        "jobs: [{template: analysis, parameters: {file: s.csv, values: v.csv}}]"
    )
    estimates = []
    for values in (frame["value"], frame["value"].round(-1)):
        values.to_csv("v.csv")
        out = command("batch", "jobs.yaml", "-o", "out")[1]
        assert "1 done" in out
        assert ("with warnings" in out) == ("with warnings" in page("out/index.html").text)
        estimates.append(summary()[0]["estimate"])
    assert estimates[0] != estimates[1] and "Skipped 1 row" in summary()[0]["reading_notes"]
