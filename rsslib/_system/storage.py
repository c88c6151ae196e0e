"""Safe handling of files: a final name never holds half of one, and no input is overwritten."""

import hashlib
import json
import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

DRAFT = ".part"  # ends the hidden name of what is still being written


def as_bytes(content: bytes | str) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def write(
    target: Path, content: bytes | str, is_new: bool = False, mode: int | None = None
) -> None:
    """Write a whole file or nothing. A link is followed, and a replaced file keeps its permissions.

    A new one gets any `mode`. If it `is_new`, a name that is taken raises FileExistsError.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    real = target if is_new else Path(os.path.realpath(target))
    draft = real.with_name(f".{secrets.token_hex(6)}{DRAFT}")
    if not is_new and os.path.lexists(real) and not real.is_file():
        raise OSError(
            f"{target} cannot be written: it is a folder, or some other thing than a file"
        )
    try:
        old = real.stat() if real.is_file() and not is_new else None
        mode = old.st_mode if old else mode
        draft.touch(0o666 if mode is None else 0o600)
        draft.write_bytes(as_bytes(content))
        with suppress(OSError, AttributeError):  # only a member may give a group; Windows has none
            os.chown(draft, -1, old.st_gid if old else -1)
        if mode is not None:
            with suppress(OSError):  # some drives have no permissions
                draft.chmod(mode)
        if is_new:
            real.touch(exist_ok=False)
        os.replace(draft, real)
    except OSError as error:
        advice = "; if another program has it open, close it" if target.is_file() else ""
        raise type(error)(f"{target} cannot be written: {error.strerror}{advice}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def require_writable(folder: Path) -> None:
    """Make `folder` and try it, before any work is spent on what it should hold."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / f".{secrets.token_hex(6)}{DRAFT}"
        probe.touch()
        probe.unlink()
    except OSError as error:
        cause = "it is a file" if os.path.isfile(folder) else error.strerror
        raise ValueError(
            f"the folder {folder} cannot be written to ({cause}); choose another"
        ) from None


def refuse_to_overwrite(inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    """Links and other spellings of a path count as the same file."""

    def identity(path: Path) -> object:
        try:
            status = path.stat()
        except OSError:
            return os.path.realpath(path)
        return status.st_dev, status.st_ino

    protected = {identity(path): path for path in inputs}
    for output in outputs:
        if identity(output) in protected:
            raise ValueError(f"{output} would overwrite the input {protected[identity(output)]}")


def file_hash(path: Path) -> str | None:
    if not os.path.isfile(path):  # reading a pipe would empty it
        return None
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def read_record(path: Path) -> dict[str, Any]:
    """A JSON note of finished work. One that is absent or damaged counts as no work."""
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}


def as_record(record: dict[str, Any]) -> str:
    return json.dumps(record, indent=2) + "\n"
