"""The closing project's clinic: its invented patients, and a laboratory that measures them."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import HTML, display

from .. import RankedSetSample, _checks, auc, roc
from .._text.display import download_link
from .._text.notices import quietly

DIRECTIONS = {"Enzyme": "lower", "Protein": "higher"}
SIZES = {"well": 3000, "ill": 1500}
LIMIT, FAILED = 1.0, "-99"  # of the protein's assay, and for a run that gave no result
# Of age, the enzyme and the protein, within a group.
CORRELATIONS = [[1, -0.75, 0.3], [-0.75, 1, -0.5], [0.3, -0.5, 1]]


def _patients(random: np.random.Generator) -> pd.DataFrame:
    """A row per patient, with both runs of both assays."""
    diagnosis = random.permutation(np.repeat(list(SIZES), list(SIZES.values())))
    ill, size = diagnosis == "ill", diagnosis.size
    age, enzyme, protein = random.multivariate_normal(
        np.zeros(3), CORRELATIONS, size, method="cholesky"
    ).T
    levels = {
        "Enzyme": 80 * np.exp(0.2 * np.where(ill, 1.6 * enzyme - 2, enzyme)),
        "Protein": 2.2 * np.exp(0.6 * (protein + 0.9 * ill)),
    }
    columns = {"diagnosis": diagnosis, "age": np.clip(55 + 11 * age, 18, 95).round().astype(int)}
    for marker, level in levels.items():
        runs = (level * random.normal(1, 0.02, (2, size))).round(2)
        if marker == "Protein":  # a tube is below the limit in both runs or in neither
            runs = np.where(runs.min(axis=0) < LIMIT, 0, runs)
        columns |= {f"{marker} 1": runs[0], f"{marker} 2": runs[1], marker: runs.mean(axis=0)}
    return pd.DataFrame(columns, pd.Index([f"P{n:04}" for n in range(size)], name="patient"))


def _result(value: float) -> str:
    return (f"{value:.2f}" if value else f"<{LIMIT:.2f}").replace(".", ",")


def as_sheet(sheet: Any) -> pd.DataFrame:
    """A field sheet, given as the table that `select` returns or as the file that it writes."""
    if isinstance(sheet, str | os.PathLike) and Path(sheet).is_file():
        is_workbook = Path(sheet).suffix.lower() == ".xlsx"
        sheet = pd.read_excel(sheet, engine="calamine") if is_workbook else pd.read_csv(sheet)
    if not isinstance(sheet, pd.DataFrame) or not {"id", "group", "rank"} <= set(sheet.columns):
        raise ValueError(
            "that is no field sheet; give the table that rss.select returns, or the whole path "
            'of its file, such as clinic.folder / "sheet.csv"'
        )
    return sheet.reset_index(drop=True)


class Clinic:
    """Simulated patients, a different set for each seed.

    Its files are in `folder`, which is removed when the kernel stops.
    """

    def __init__(self, seed: int = 0) -> None:
        self._scratch = TemporaryDirectory()
        self._patients = _patients(_checks.generator(seed))
        self._sent: pd.DataFrame | None = None
        self.folder = Path(self._scratch.name)
        self.candidates = self.folder / "candidates.csv"
        self._patients[["diagnosis", "age"]].to_csv(self.candidates)

    def measure(self, sheet: Any) -> Path:
        """Send a field sheet to the laboratory, and get the path of its file, lab.csv."""
        sheet = as_sheet(sheet)
        strangers = sheet["id"][~sheet["id"].isin(self._patients.index)].tolist()
        if strangers:
            raise ValueError(f"{strangers[0]!r} is not among the clinic's candidates")
        sent = sheet[["id", "group", "rank"]].sort_values("id").join(self._patients, on="id")
        # One tube of each group fails, whatever it holds, and for one marker only.
        lost = sent.groupby("group").sample(random_state=0).index
        failed = set(zip(lost, DIRECTIONS, strict=False))
        lines = ["Central laboratory: results", "Enzyme in U/L, protein in mg/L", ""]
        lines.append("Sample;Group;Set position;Run;Enzyme;Protein")
        for place, (row, tube) in enumerate(sent.iterrows()):
            if place % 40 == 0:
                lines.append(f"QC{place // 40 + 1};standard;;1;100,00;5,00")
            for run in (1, 2):
                results = (
                    FAILED if (row, marker) in failed else _result(tube[f"{marker} {run}"])
                    for marker in DIRECTIONS
                )
                cells = (tube["id"], tube["group"], tube["rank"], run, *results)
                lines.append(";".join(map(str, cells)))
        self._sent = sent.assign(lost=sent.index.isin(lost))
        path = self.folder / "lab.csv"
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    def download(self, name: str) -> None:
        """Show a link that saves a file of `folder` to your own computer."""
        link = download_link(Path(name).name, (self.folder / name).read_bytes())
        display(HTML(f"Download {link}"))

    @quietly()
    def reveal(self, cutoff: float) -> None:
        """Print what measuring every candidate would have shown."""
        groups = {}
        for marker, direction in DIRECTIONS.items():
            values = self._patients[marker].groupby(self._patients["diagnosis"])
            groups[marker] = {
                "controls": values.get_group("well"),
                "cases": values.get_group("ill"),
            }
            print(f"{marker}: AUC {auc(**groups[marker], direction=direction).estimate:.3f}")
        point = roc(**groups["Enzyme"], direction="lower").at(cutoff)
        print(
            f"Enzyme at {cutoff:g} or lower: sensitivity {point.sensitivity.estimate:.3f}, "
            f"specificity {point.specificity.estimate:.3f}"
        )

    def _samples(self, marker: str) -> dict[str, Any]:
        """What a right reading of the laboratory's last file gives."""
        if self._sent is None:
            raise ValueError("nothing has been measured yet; call clinic.measure(sheet) first")
        kept = self._sent[~self._sent["lost"]].sort_values("id").groupby("group")
        return {f"{group}s": RankedSetSample(rows[marker], rows["rank"]) for group, rows in kept}
