"""`rsslib reproduce`."""

from pathlib import Path
from typing import Any

from .arguments import Command, add_jobs, add_output


def _reproduce(output: Path, **given: Any) -> int:
    from .._paper.reproduce import reproduce

    reproduce(output, **given)
    return 0


def register(command: Command) -> None:
    reproduce = command("reproduce", _reproduce, "run the paper's studies and draw its figures")
    add_output(reproduce, "DIR")
    reproduce.add_argument(
        "--study",
        dest="studies",
        action="extend",
        nargs="+",
        metavar="NAME",
        help="balanced, unbalanced, diabetes, kidney, reference or timing (default: all)",
    )
    reproduce.add_argument("--replicates", type=int, metavar="N", help="default: the paper's")
    reproduce.add_argument("--seed", type=int, metavar="N", help="default: 0")
    add_jobs(reproduce)
