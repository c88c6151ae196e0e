"""`rsslib lab` and `rsslib fetch`."""

import os
import subprocess
import sys
from pathlib import Path

from .._system import installation
from .._system.outputs import copy_beside, is_ours, last_written, log_written, publish
from .._system.storage import file_hash
from .._text.phrases import counted
from ..datasets import _cohorts

FIRST_LESSON = "notebooks/00_start_here.ipynb"
DEFAULT_FOLDER = "rsslib-course"
LAB_SECONDS, FETCH_SECONDS = 20, 60
# No pop-up about Jupyter's news, and room for large uploads. Binder copies the same folder.
JUPYTER_CONFIG = Path(__file__).with_name("jupyter")
# The homework's solutions, and whatever the owner of a clone did in lesson 17.
NOT_COPIED = (Path("notebooks/homework"), Path("notebooks/lab17"))
UNLOGGED = Path(__file__).with_name("unlogged_course.txt")


def fetch() -> int:
    failures = []
    for cohort in _cohorts.COHORTS.values():
        try:
            _cohorts.fetch(cohort, timeout=FETCH_SECONDS)
            print(f"{cohort.name} is in {_cohorts.folder()}")
        except _cohorts.DownloadError as error:
            failures.append(str(error))
    if failures:
        raise _cohorts.DownloadError("\n".join(failures))
    return 0


def copy_course(folder: Path) -> list[str]:
    """Bring `folder` up to date, and leave every edited file as it is. Return what to say."""
    released = [line.split(" ", 1) for line in UNLOGGED.read_text("utf-8").splitlines()]
    updated, lines = 0, []
    for part in ("notebooks", "docs", "data"):
        for source in sorted((installation.COURSE / part).rglob("*")):
            relative = source.relative_to(installation.COURSE)
            if source.is_dir() or any(name.startswith((".", "__")) for name in relative.parts):
                continue
            if any(relative.is_relative_to(private) for private in NOT_COPIED):
                continue
            target, digest = folder / relative, str(file_hash(source))
            known = [digest, *(old for old, name in released if name == relative.as_posix())]
            if not os.path.lexists(target) or is_ours(target, known):
                updated += file_hash(target) not in (None, digest)
                publish(target, source.read_bytes(), known)
            elif last_written(target) != digest:  # which also shows that it was offered before
                newer = copy_beside(target, source.read_bytes(), "new")
                log_written(target, digest)
                lines.append(
                    f"You have changed {relative.as_posix()}, so it is left as it is. "
                    f"The current version is beside it, as {newer.name}."
                )
    return [f"Brought {counted(updated, 'unedited file')} up to date."] * bool(updated) + lines


def _try_to_fetch() -> None:
    try:
        for cohort in _cohorts.COHORTS.values():
            _cohorts.fetch(cohort, timeout=5, deadline=LAB_SECONDS)
    except _cohorts.DownloadError as error:
        print(error)


def lab(folder: Path | None, jupyter_arguments: list[str]) -> int:
    if folder is None and installation.IN_CHECKOUT:
        folder = installation.COURSE
    else:
        here = Path.cwd()
        folder = folder or (here if (here / FIRST_LESSON).exists() else here / DEFAULT_FOLDER)
        print(f"The course is in {folder}", *copy_course(folder), sep="\n")
    _try_to_fetch()

    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder.resolve()}"]
    command.append(f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        command.append("--allow-root")
    command += jupyter_arguments
    searched = [os.environ.get("JUPYTER_CONFIG_PATH"), str(JUPYTER_CONFIG)]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, searched))
    sys.stdout.flush()
    if os.name == "posix":  # JupyterLab then gets Ctrl-C and other signals itself
        os.execv(sys.executable, command)
    return subprocess.call(command)
