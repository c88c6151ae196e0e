"""The one rule for a command's outputs: it replaces only what it last wrote there, byte for byte.

Anything else is first kept under another name. A hidden log in each folder says what was written.
It is only ever added to, so commands that run at once do not undo each other's entries.
"""

import hashlib
import json
import os
from collections.abc import Collection
from contextlib import suppress
from itertools import count
from pathlib import Path

from .storage import as_bytes, file_hash, write

LOG = ".rsslib-written"
_WITHDRAWN = "withdrawn with the mode "


def last_written(target: Path) -> str:
    """The hash of what was last written under this name, or "" if nothing was."""
    try:
        log = target.with_name(LOG).read_bytes()
    except OSError:
        return ""
    before, _, _ = log.rpartition(f" {json.dumps(target.name)}\n".encode())
    return before.rpartition(b"\n")[2].decode(errors="replace")


def log_written(target: Path, entry: str) -> None:
    if entry != last_written(target):
        # With no entry, the file is only kept when it need not be.
        with suppress(OSError), open(target.with_name(LOG), "ab") as log:
            log.write(f"{entry} {json.dumps(target.name)}\n".encode())


def is_ours(target: Path, known: Collection[object] = ()) -> bool:
    """`known` has the hashes of what was written there before the folder had a log."""
    digest = file_hash(target)
    return digest is not None and digest in (last_written(target), *known)


def copy_beside(target: Path, content: bytes, label: str, mode: int | None = None) -> Path:
    """Write under the first free name, such as marks-kept-1.csv, unless one has this already."""
    for number in count(1):
        copy = target.with_name(f"{target.stem}-{label}-{number}{target.suffix}")
        if not os.path.lexists(copy):
            with suppress(FileExistsError):
                write(copy, content, is_new=True, mode=mode)
                break
        elif not copy.is_symlink() and file_hash(copy) == hashlib.sha256(content).hexdigest():
            break
    return copy


def keep(target: Path) -> None:
    kept = copy_beside(target, target.read_bytes(), "kept", target.stat().st_mode)
    print(f"{target} already existed, and is kept as {kept.name}.")


def publish(
    target: Path, content: bytes | str, known: Collection[object] = (), always_keep: bool = False
) -> None:
    """Write an output. With `always_keep`, even our own is kept if it would change."""
    content, last = as_bytes(content), last_written(target)
    digest = hashlib.sha256(content).hexdigest()
    if file_hash(target) != digest:
        if target.is_file() and (always_keep or not is_ours(target, known)):
            keep(target)
        mode = last.removeprefix(_WITHDRAWN) if last.startswith(_WITHDRAWN) else ""
        write(target, content, mode=int(mode, 8) if mode else None)
    if not always_keep:
        log_written(target, digest)


def withdraw(target: Path, known: Collection[object] = ()) -> None:
    """Take an outdated output away. A link to it stays, and its successor gets its permissions."""
    if target.is_file():
        if not is_ours(target, known):
            keep(target)
        mode = target.stat().st_mode
        target.resolve().unlink(missing_ok=True)
        log_written(target, f"{_WITHDRAWN}{mode:o}")
