"""Running the paper's studies into a folder, and going on after an interruption."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from .. import _checks, datasets
from .._simulation.parallel import check_jobs, run_tasks
from .._system import installation
from .._system.outputs import publish, withdraw
from .._system.storage import as_record, file_hash, read_record
from .._text import printing
from . import studies as paper
from .claims import COMPARISONS
from .figures import draw, figures_of

RECORD_FORMAT = 1
TABLE_NAMES = {"timing": "table_1_timing.md", "reference": "table_2_reference.md"}


def _settings(study: str, replicates: int | None, seed: int) -> dict[str, Any]:
    source = "simulated from probability distributions"
    if study in paper.COHORT_STUDIES:
        source = getattr(datasets, study)().attrs["description"]
    return {
        "format": RECORD_FORMAT,
        "study": study,
        "replicates": replicates or paper.default_replicates(study),
        "seed": seed,
        "conventions": paper.CONVENTIONS | {"lognormal_sigma": paper.LOGNORMAL_SIGMA},
        "data_source": source,
        "versions": installation.versions(),
    }


def read_results(folder: Path, study: str) -> pd.DataFrame:
    return pd.read_csv(folder / f"{study}.csv", dtype={"controls": str, "cases": str})


def _markdown(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * table.shape[1], *table.astype(str).to_numpy()]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def reproduce(
    folder: Path,
    studies: Iterable[str] = paper.STUDIES,
    replicates: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    say: Callable[[str], object] | None = printing.say,
) -> None:
    """With `say=None` nothing is printed, progress bars included."""
    names = [_checks.choice("study", study, paper.STUDIES) for study in dict.fromkeys(studies)]
    if replicates is not None:
        replicates = _checks.whole_number("replicates", replicates)
    seed, jobs = _checks.whole_number("seed", seed, 0), check_jobs(jobs)
    planned = {study: _settings(study, replicates, seed) for study in names}
    progress, say = say is not None, say or (lambda _: None)
    folder.mkdir(parents=True, exist_ok=True)

    figures: dict[Path, Any] = {}
    for study, settings in planned.items():
        results, record = folder / f"{study}.csv", folder / f"{study}.json"
        comparison = folder / TABLE_NAMES.get(study, f"claims_{study}.md")
        pictures = {figure: folder / figure.file_name for figure in figures_of(study)}
        if (earlier := read_record(record)) == settings | {"sha256": file_hash(results)}:
            say(f"{study}: already done")
        else:
            say(f"{study}: {settings['replicates']} replicates; {settings['data_source']}")
            table = paper.run_study(study, settings["replicates"], seed, jobs, progress)
            for outdated in (comparison, *pictures.values()):
                withdraw(outdated)
            text = table.to_csv(index=False, lineterminator="\n")
            publish(results, text, known=[earlier.get("sha256")])
            publish(record, as_record(settings | {"sha256": file_hash(results)}))
        table = read_results(folder, study)
        publish(comparison, _markdown(COMPARISONS[study](table)))
        figures |= {path: (each, table) for each, path in pictures.items() if not path.exists()}
    if figures:
        drawn = run_tasks(draw, [*figures.values()], jobs=jobs, label="figures", progress=progress)
        for target, png in zip(figures, drawn, strict=True):
            publish(target, png)
    say(f"The results are in {folder}")
