"""What came of each job, and the table of it all."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._files.writing import as_csv
from .._system.output_keys import DOUBTS_KEY
from .._system.outputs import publish
from .job_file import Job
from .scrubbing import for_others

UNFINISHED = "it has not finished: the batch is still running, or was stopped"
# An analysis says whether its sample is degenerate, and a simulation what proportion are.
_DEGENERATE = {bool: "is_degenerate", float: "degenerate_share", int: "degenerate_share"}


@dataclass(frozen=True)
class Outcome:
    job: Job
    rows: list[dict[str, Any]] = field(default_factory=list)
    error: str | None = None
    unchanged: bool = False

    @property
    def public_error(self) -> str:
        return for_others(self.error or "")


def cell(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def write_summary(target: Path, outcomes: list[Outcome]) -> None:
    rows, last = [], []
    for outcome in outcomes:
        job = outcome.job
        status = {"status": "failed" if outcome.error else "ok", "error": outcome.public_error}
        about = {"job": job.name, "template": job.template.name, **status}
        for results in outcome.rows or [{}]:
            # A result keeps its name, and a parameter of the same name gives way.
            given = {
                f"{name}_given" if (about | results).get(name, value) != value else name: value
                for name, value in job.parameters.items()
            }
            rows.append(about | given | results)
            meaning = _DEGENERATE.get(type(results.get("degenerate")))
            last.append({meaning: results["degenerate"]} if meaning else {})
    names = [name for row in rows for name in row if name != DOUBTS_KEY]
    if any(last):
        names += _DEGENERATE.values()
    header = list(dict.fromkeys(names))
    filled = (more | row for more, row in zip(last, rows, strict=True))
    publish(target, as_csv(header, ([cell(row.get(name)) for name in header] for row in filled)))
