"""Errors and warnings, made fit for a page that others will read."""

import os
import re
import tempfile

from .._text.privacy import without_private

# Where a path can start. In a traceback, a colour's code may stand just before it.
_START = r"(?:(?<![\w./])|(?<=\dm)|(?<=://))"
_SCRATCH = r"([/\\]+(tmp|ipykernel_)\w+)?"  # the folder that a program makes for itself


def without_folders(text: str) -> str:
    """The home folder bears the user's name, and on some systems a temporary folder does too."""
    names = {os.path.expanduser("~"): ("", "~")}
    names[tempfile.gettempdir()] = _SCRATCH, "(temporary folder)"
    spelled = {
        form(path): names[path] for path in names for form in (os.path.realpath, os.path.normpath)
    }
    for folder in sorted(filter(os.path.basename, spelled), key=len, reverse=True):
        pattern = r"[/\\]+".join(map(re.escape, re.split(r"[/\\]", folder)))
        inner, name = spelled[folder]
        text = re.sub(rf"{_START}{pattern}{inner}(?![\w-])", name, text)
    return text


def for_others(text: str) -> str:
    return without_folders(without_private(text))
