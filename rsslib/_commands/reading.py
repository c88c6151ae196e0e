"""The flags for reading a user's file, which follow from the declarations in `Reading`."""

import argparse
from collections.abc import Collection
from typing import Any

from .._files.options import DECLARATIONS, DEFAULTS, FILE, SECTIONS

READING = (*DEFAULTS, "values")


def add_reading(parser: argparse.ArgumentParser, names: Collection[str] = READING) -> Any:
    """Add the flags of these options. Gives the `add_argument` of their main section."""
    sections = {title: parser.add_argument_group(title) for title in SECTIONS}
    for name in filter(names.__contains__, DECLARATIONS):
        declared, default = DECLARATIONS[name], DEFAULTS[name]
        settings: dict[str, Any] = {"metavar": declared.metavar, "choices": declared.choices}
        if default is False:
            settings = {"action": "store_true"}
        elif default == () or declared.is_pooled:
            settings |= {"nargs": "+"} if declared.is_ordered else {"action": "append"}
        elif declared.is_count:
            settings["type"] = int
        flag = "--" + name.replace("_", "-")
        sections[declared.section].add_argument(flag, help=declared.help, **settings)
    if "values" in names:
        text = "a laboratory's results, to join to the sheet by id; may be repeated"
        sections[FILE].add_argument("--values", action="append", metavar="RESULTS", help=text)
    return sections[FILE].add_argument
