"""`rsslib batch`."""

import sys
from pathlib import Path

from .arguments import Command, add_jobs, add_keep, add_output


def _batch(job_file: Path, output: Path, jobs: int, keep_notebook: bool) -> int:
    from tqdm import tqdm

    from .._batch.index import is_warned
    from .._batch.run import Batch

    batch = Batch(job_file, output, jobs, keep_notebook)
    with tqdm(total=len(batch.waiting), desc="jobs", disable=not batch.waiting) as bar:
        outcomes = batch.run(on_finish=bar.update)
    failures = [f"{one.job.name} failed: {one.error}" for one in outcomes if one.error]
    for problem in failures + batch.unwritten:
        print(problem, file=sys.stderr)
    if warned := sum(map(is_warned, outcomes)):
        print(f"Jobs with warnings, which the index gives: {warned}")
    unchanged = sum(outcome.unchanged for outcome in outcomes)
    print(
        f"{len(outcomes) - unchanged - len(failures)} done, {unchanged} unchanged, "
        f"{len(failures)} failed. Open {output / batch.index.name}"
    )
    return 1 if failures or batch.unwritten else 0


def register(command: Command) -> None:
    batch = command("batch", _batch, "run the reports that a job file lists")
    batch.add_argument("job_file", type=Path, metavar="JOBS.yaml")
    add_output(batch, "DIR")
    add_jobs(batch)
    add_keep(batch)
