"""Reading and checking a whole job file. docs/batch.md has the format."""

import glob
import hashlib
import json
import math
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import product
from pathlib import Path
from typing import Any

from .._files.formats.source import naming
from .._system.outputs import last_written
from .._text import spelling
from .plain_yaml import read_yaml, typed
from .templates import Template, require_known

VERSION = "1"
MAX_JOBS = 1000
DONE = ".done"  # the folder of the finished jobs' records


@dataclass(frozen=True)
class Job:
    template: Template
    parameters: dict[str, Any]

    @cached_property
    def name(self) -> str:
        """A file name that stays the same when other jobs come and go."""
        file = Path(str(self.parameters.get("file", ""))).stem
        words = re.findall("[A-Za-z0-9_]+", f"{self.template.path.stem} {file}")
        identity = json.dumps([self.template.name, self.parameters], sort_keys=True)
        return f"{'-'.join(words)[:60]}-{hashlib.sha256(identity.encode()).hexdigest()[:10]}"


def _mapping(what: str, value: Any, known: tuple[str, ...] = ()) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"{what} must be a mapping of names to values; got {str(value)[:60]!r}")
    if known:
        for key in value:
            require_known("key", key, known)
    return {str(key): item for key, item in value.items()}


def _is_summary(path: Path, summary: Path | None) -> bool:
    """Whether `path` is the summary of an earlier run in the same folder, or a kept copy of it."""
    if summary is None or not re.fullmatch(r"summary(-kept-\d+)?\.csv", path.name):
        return False
    has_run = last_written(summary) or summary.with_name(DONE).is_dir()
    return bool(has_run) and path.parent.resolve() == summary.parent


def _matches(pattern: str, folder: Path, summary: Path | None) -> list[str]:
    """A name that exists wins over a pattern, and so does a folder's name with brackets."""
    if os.path.exists(folder / pattern):
        return [pattern]
    for form in dict.fromkeys([pattern.replace("[", "[[]"), pattern]):
        found = sorted(glob.glob(form, root_dir=folder, recursive=True), key=lambda x: (len(x), x))
        if "**" in pattern:  # it finds folders too, and a file again through each link
            real = {os.path.realpath(folder / name): name for name in reversed(found)}
            found = [name for path, name in real.items() if os.path.isfile(path)]
        # Excel keeps a file named ~$... beside each open workbook.
        found = [name for name in found if not Path(name).name.startswith("~$")]
        if found := [name for name in found if not _is_summary(folder / name, summary)]:
            return sorted(found)
    if re.search("[*?]", pattern):
        raise ValueError(f"no file matches {pattern!r:.200}")
    return [pattern]  # a missing file fails its own job, and no other


def _files(patterns: Any, matches: Callable[[str], list[str]]) -> list[str]:
    found: list[str] = []
    for pattern in patterns if isinstance(patterns, list) else [patterns]:
        if not isinstance(pattern, str) or not pattern:
            raise ValueError(f"files must be a list of paths; got {pattern!r:.80}")
        if len(found) <= MAX_JOBS:
            found += matches(os.path.expanduser(str(pattern)))
    return found


def _from_home(path: Any) -> Any:
    """Pages give a path as the job has it, and must not name the home folder."""
    if isinstance(path, list):
        return list(map(_from_home, path))
    home = os.path.expanduser("~")
    if isinstance(path, str) and os.path.basename(home) and Path(path).is_relative_to(home):
        return (Path("~") / Path(path).relative_to(home)).as_posix()
    return path


def _entry_jobs(
    entry: Any, find: Callable[[str], Template], matches: Callable[[str], list[str]], room: int
) -> list[Job]:
    entry = _mapping("a job", entry, ("template", "files", "parameters", "grid"))
    if not isinstance(entry.get("template"), str):
        raise ValueError("it needs a template, such as analysis or simulation")
    template = find(str(entry["template"]))
    axes = {
        name: [value] for name, value in _mapping("parameters", entry.get("parameters", {})).items()
    }
    varied = list(_mapping("grid", entry.get("grid", {})).items())
    if "files" in entry:
        varied.insert(0, ("file", _files(entry["files"], matches)))
    for name, values in varied:
        if name in axes:
            raise ValueError(f"{name} is given twice, among files, parameters and grid")
        if not isinstance(values, list) or not values:
            raise ValueError(f"{name} needs a list of one or more values")
        axes[name] = values
    if math.prod(map(len, axes.values())) > room:
        raise ValueError(f"it takes the batch past the limit of {MAX_JOBS:,} jobs")

    for name, values in axes.items():
        default = template.defaults.get(name)
        axes[name] = [
            typed(
                name,
                value,
                () if template.pools(name) and isinstance(value, list) else default,
                template.is_built_in,
            )
            for value in values
        ]
        if name in template.path_names:
            axes[name] = list(map(_from_home, axes[name]))
        for value in axes[name]:
            template.check_kinds({name: value})
    return [Job(template, dict(zip(axes, row, strict=True))) for row in product(*axes.values())]


@contextmanager
def _in_entry(number: int) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"job {number}: {error}") from None


def read_jobs(path: Path, summary: Path | None = None) -> list[Job]:
    """`summary` is where the batch writes its own, which a pattern must not take for a study."""
    with naming(path), spelling.used_in("job"):
        content = _mapping("the file", read_yaml(path), ("version", "jobs"))
        if content.get("version", VERSION) != VERSION:
            raise ValueError(f"its format version, {content['version']}, needs a newer rsslib")
        if not isinstance(content.get("jobs"), list) or not content["jobs"]:
            raise ValueError("it needs a list under `jobs:`")
        find = cache(partial(Template.find, folder=path.parent))
        matches = cache(partial(_matches, folder=path.parent, summary=summary))
        # The whole file gets the quick checks before any job gets the slow ones.
        numbered: list[tuple[int, Job]] = []
        for number, entry in enumerate(content["jobs"], start=1):
            with _in_entry(number):
                room = MAX_JOBS - len(numbered)
                numbered += [(number, job) for job in _entry_jobs(entry, find, matches, room)]
        jobs: dict[str, Job] = {}
        for number, job in numbered:
            with _in_entry(number):
                if jobs.setdefault(job.name, job) is not job:
                    raise ValueError(f"it repeats the run with {job.parameters!s:.200}")
                job.template.check(job.parameters)
        return list(jobs.values())
