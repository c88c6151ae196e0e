"""A batch: many reports in parallel, each redone only when something has changed."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from .._simulation.parallel import exiting_on_sigterm, worker_count
from .._system import installation
from .._system.outputs import publish, withdraw
from .._system.storage import (
    as_record,
    file_hash,
    read_record,
    refuse_to_overwrite,
    require_writable,
    write,
)
from ..datasets import _cohorts
from .execution import load_libraries
from .index import write_index
from .job_file import DONE, Job, read_jobs
from .report import Report, render
from .summary import UNFINISHED, Outcome, write_summary
from .templates import Template
from .workers import Failure, run_isolated

RECORD_FORMAT = 1
WARM_CACHES_FROM = 4  # analyses a worker


@dataclass(frozen=True)
class Run:
    """A job with the places that it reads and writes."""

    job: Job
    source: Path
    output: Path
    keep_notebook: bool

    @property
    def inputs(self) -> list[Path]:
        return self.job.template.inputs(self.job.parameters, self.source)

    @property
    def products(self) -> list[Path]:
        endings = ("html", "ipynb") if self.keep_notebook else ("html",)
        return [self.output / f"{self.job.name}.{ending}" for ending in endings]

    @property
    def record(self) -> Path:
        return self.output / DONE / f"{self.job.name}.json"

    def earlier_outcome(self, causes: dict[str, Any]) -> Outcome | None:
        record = read_record(self.record)
        hashes = {path.name: file_hash(path) for path in self.products}
        match record:
            case {"products": dict(products), "rows": list(rows)} if (
                self.job.template.is_built_in  # a user's notebook may import or read anything
                and record.get("causes") == causes
                # What cannot be hashed, such as a folder, may have changed.
                and all([*causes["inputs"], *hashes.values()])
                and hashes.items() <= products.items()
                and all(isinstance(row, dict) for row in rows)
            ):
                return Outcome(self.job, rows, unchanged=True)
        return None

    def finish(self, made: Report | Failure, causes: dict[str, Any]) -> Outcome:
        try:
            earlier = read_record(self.record).get("products")
            known = list(earlier.values()) if isinstance(earlier, dict) else []
            self.record.unlink(missing_ok=True)
            page, notebook = map(self.products[0].with_suffix, (".html", ".ipynb"))
            if isinstance(made, Failure) or not self.keep_notebook:
                withdraw(notebook, known)
            if isinstance(made, Failure):
                withdraw(page, known)
                return Outcome(self.job, error=made.cause)
            if self.keep_notebook:
                start = "the folder of the job file"
                publish(notebook, made.kept_notebook(start, self.source, self.output), known)
            publish(page, made.html, known)
            products = {path.name: file_hash(path) for path in self.products}
            write(
                self.record, as_record({"causes": causes, "products": products, "rows": made.rows})
            )
        except OSError as error:
            return Outcome(self.job, error=str(error))
        return Outcome(self.job, made.rows)


def _warm_caches() -> None:
    """Fill the libraries' caches from the bundled example, which no job has any part in."""
    render(Template.find("analysis"), {}, Path(), "job")


def _warm_up(runs: list[Run], workers: int) -> Callable[[], None] | None:
    built_in = [run.job.template.name for run in runs if run.job.template.is_built_in]
    if built_in.count("analysis") >= WARM_CACHES_FROM * workers:
        return _warm_caches
    return load_libraries if len(runs) > workers else None


class Batch:
    """Checks the job file and the output folder, and finds out which jobs are `waiting`."""

    def __init__(self, job_file: Path, output: Path, jobs: int | None, keep_notebook: bool) -> None:
        self._job_file, self._workers, folder = job_file, worker_count(jobs), output.resolve()
        self.index, self.summary = folder / "index.html", folder / "summary.csv"
        source = job_file.parent.resolve()
        runs = [
            Run(job, source, folder, keep_notebook) for job in read_jobs(job_file, self.summary)
        ]
        inputs = {path for run in runs for path in run.inputs}
        refuse_to_overwrite(
            [job_file, *inputs],
            [self.index, self.summary, *(path for run in runs for path in run.products)],
        )
        require_writable(output)
        require_writable(output / DONE)

        hashes = {path: file_hash(path) for path in inputs}
        cohorts = list(map(_cohorts.is_present, _cohorts.COHORTS.values()))
        shared = {"format": RECORD_FORMAT, "cohorts": cohorts, "versions": installation.versions()}
        self.outcomes: dict[str, Outcome] = {}
        self.waiting: list[tuple[Run, dict[str, Any]]] = []
        self.unwritten: list[str] = []  # why the summary or the index could not be written
        for run in runs:
            # All that a page depends on besides its parameters, which are in its name.
            causes = shared | {"inputs": [hashes[path] for path in run.inputs]}
            earlier = run.earlier_outcome(causes)
            self.outcomes[run.job.name] = earlier or Outcome(run.job, error=UNFINISHED)
            if not earlier:
                self.waiting.append((run, causes))

    def run(self, on_finish: Callable[[], object] = lambda: None) -> list[Outcome]:
        """Run what is waiting. However that ends, the summary holds no outdated number."""
        runs = [run for run, _ in self.waiting]
        tasks = [partial(render, r.job.template, r.job.parameters, r.source, "job") for r in runs]
        finished = run_isolated(tasks, self._workers, _warm_up(runs, self._workers))
        with exiting_on_sigterm():
            try:
                self._write_overview()
                with closing(finished):
                    for position, made in finished:
                        run, causes = self.waiting[position]
                        self.outcomes[run.job.name] = run.finish(made, causes)
                        on_finish()
            finally:
                self._write_overview()
        return list(self.outcomes.values())

    def _write_overview(self) -> None:
        outcomes, self.unwritten = list(self.outcomes.values()), []
        try:
            write_summary(self.summary, outcomes)
        except OSError as error:
            self.unwritten.append(str(error))
        try:
            write_index(self.index, self._job_file, outcomes, has_summary=not self.unwritten)
        except OSError as error:
            self.unwritten.append(str(error))
