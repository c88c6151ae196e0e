"""The `rsslib` command. Each part imports what it needs, so that the quick ones stay quick."""

import argparse
import io
import sys
from collections.abc import Callable
from typing import Any

from .. import __version__
from .._files.asking import IncompleteReading, spelled
from .._text import printing, quoting, spelling
from . import analysis, batch, course, homework, paper, planning, selection
from .arguments import Parser


def build_parser() -> argparse.ArgumentParser:
    parser = Parser(prog="rsslib", description="The AUC of a marker from ranked set samples.")
    parser.add_argument("--version", action="version", version=f"rsslib {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(
        name: str, run: Callable[..., int], purpose: str, **settings: Any
    ) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose, **settings)
        added.set_defaults(run=run)
        return added

    for part in (course, analysis, batch, paper, planning, selection, homework):
        part.register(command)
    return parser


def main(arguments: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=printing.SPELL_OUT)
    parser = build_parser()
    parsed, unknown = parser.parse_known_args(arguments)
    given = vars(parsed)
    command, run = given.pop("command"), given.pop("run")
    if command == "lab":
        given["jupyter_arguments"] = unknown
    elif unknown:
        parser.error(f"{command} does not take {' '.join(unknown)}")
    try:
        with spelling.used_in("terminal"):
            return run(**given)
    except IncompleteReading as refusal:
        typed = quoting.join(["rsslib", *(sys.argv[1:] if arguments is None else arguments)])
        with spelling.used_in("terminal"):
            text = spelled(refusal, lambda options: f"{typed} {spelling.options(options)}", "run")
        print(f"rsslib {command}: {text}", file=sys.stderr)
        return 2
    except (ValueError, OSError) as error:
        print(f"rsslib {command}: {error}", file=sys.stderr)
        return 2
    except ModuleNotFoundError as error:  # as after an install with --no-deps
        advice = "install rsslib again, with its dependencies"
        print(f"rsslib {command}: this needs the package {error.name}; {advice}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"\nrsslib {command}: interrupted. Finished work is kept.", file=sys.stderr)
        return 130
