"""Telling a file's format from its content, and turning its bytes into text."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from xml.etree import ElementTree

from ..._text.spelling import option

MAX_UNPACKED_BYTES = 100 * 10**6
WORKBOOKS = ("xlsx", "xls", "ods")
STATISTICAL = {"sav": "SPSS", "por": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}

_READ = {
    "xls": rb"\xd0\xcf\x11\xe0",
    "sav": rb"\$FL[23]@\(#\)",
    "por": rb".{40}ASCII SPSS PORT FILE",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01.(\0.|.\0)",
    "sas7bdat": rb"\0{12}\xc2\xea\x81\x60",
    "xport": rb"HEADER RECORD\*{7}LIB",
}
# The likeliest first. Those that name a byte order have no mark of it.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "utf_16_le", "utf_16_be"]
_MARKUP = re.compile(r'\s*(<(!doctype|html|table|\?xml)|(\[\s*)?\{\s*")', re.IGNORECASE)
_MALFORMED = (zipfile.BadZipFile, zlib.error, EOFError, ElementTree.ParseError)


class Unreadable(ValueError):
    """A refusal that already names its cause."""


def other_format() -> ValueError:
    return ValueError(
        "it is not a table in a format that rsslib reads: text split by commas, semicolons or "
        "tabs; xlsx, xls or ods; SPSS, Stata or SAS. Unpack it, or save the table as CSV or xlsx. "
        "If it is text in a code page other than UTF-8, UTF-16 or cp1252, name that, as in "
        f"{option('encoding', 'cp932')}"
    )


def format_of(content: bytes) -> str:
    """One of `WORKBOOKS` or `STATISTICAL`, or else "text"."""
    if not content.startswith(b"PK\x03\x04"):
        fitting = (kind for kind, start in _READ.items() if re.match(start, content, re.DOTALL))
        return next(fitting, "text")
    with explaining_failure("an xlsx workbook"), zipfile.ZipFile(BytesIO(content)) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
    if sum(sizes.values()) > MAX_UNPACKED_BYTES:
        raise ValueError(
            f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB; "
            "save the sheet as CSV"
        )
    if any(re.search(r"(?i)workbook\w*\.xml$", name) for name in sizes):
        return "xlsx"
    if "content.xml" in sizes:
        return "ods"
    raise other_format()


def decode(content: bytes) -> tuple[str, str]:
    """The text and its encoding, which is "" if the bytes are no text in any of `_ENCODINGS`."""
    from charset_normalizer import from_bytes

    # The library's own ranking is made for prose, and garbles valid UTF-8 that has many symbols.
    found = from_bytes(content, cp_isolation=_ENCODINGS, threshold=100, preemptive_behaviour=False)
    texts = [(str(each), each.encoding) for each in found if "\0" not in str(each)]
    texts.sort(key=lambda each: (not re.search("[\r\n]", each[0]), _ENCODINGS.index(each[1])))
    return texts[0] if texts else ("", "")


def refuse_markup(text: str) -> None:
    """HTML, XML and JSON are text too, so this is for one in which no table was found."""
    if _MARKUP.match(text):
        raise other_format() from None


@contextmanager
def explaining_failure(kind: str, *damage: type[BaseException]) -> Iterator[None]:
    """Turn a reader's error into a refusal. Only an error that proves damage blames the file.

    `damage` has the errors by which the reader in use says that a file is malformed.
    """
    damage += _MALFORMED
    try:
        yield
    except (KeyboardInterrupt, SystemExit, ImportError, MemoryError, Unreadable):
        raise
    except damage as error:
        raise Unreadable(
            f"it is damaged, or not {kind} ({type(error).__name__}); save it again as xlsx or CSV"
        ) from error
    except BaseException as error:  # a panic in Rust is no Exception
        raise Unreadable(
            f"rsslib failed to read it as {kind} ({type(error).__name__}: {str(error)[:200]}). "
            "The file may be sound: if it opens in its own program, save it there as CSV, and "
            "please report this as a fault in rsslib"
        ) from error
