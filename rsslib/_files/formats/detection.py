"""Telling a file's format from its first bytes."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from xml.etree import ElementTree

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
_UNPACK, _EXPORT = "unpack it first", "save the table as CSV or xlsx"
_REFUSED = (
    (rb"RD[XAB][23]\n|[XB]\n\0\0\0[\x02\x03]", "an R data file (.RData or .rds)", _EXPORT),
    (rb"\x1f\x8b", "a gzip file", _UNPACK),
    (rb"BZh[1-9]1AY&SY", "a bzip2 file", _UNPACK),
    (rb"\xfd7zXZ\0", "an xz file", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard file", _UNPACK),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb".{257}ustar(\x0000|  \0)", "a tar archive", _UNPACK),
    (rb"PAR1[\0-\x08\x15]", "a Parquet file", _EXPORT),
    (rb"ARROW1\0|FEA1\0", "an Arrow (Feather) file", _EXPORT),
    (rb"\x89HDF", "an HDF5 file", _EXPORT),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", _EXPORT),
    (rb"SQLite format 3\0", "an SQLite database", _EXPORT),
    (rb"\0\x01\0\0Standard (Jet|ACE)", "an Access database", _EXPORT),
    (rb"\x93NUMPY", "a NumPy file", _EXPORT),
    (rb"\x80[\x02-\x05]", "a Python pickle", _EXPORT),
    (rb"%PDF-", "a PDF document", _EXPORT),
    (rb"\{\\rtf", "an RTF document", _EXPORT),
    (rb"\x89PNG", "a PNG picture, not a table", _EXPORT),
    (rb"\xff\xd8\xff", "a JPEG picture, not a table", _EXPORT),
)
# These are text, so they are named only once no table has been found in them.
_REFUSED_TEXT = {
    r"(?s).{0,300}<GraphPadPrismFile": "a GraphPad Prism file",
    r"(?i)\s*<(!doctype html|html|table)": "an HTML page",
    r"\s*<\?xml": "an XML file",
    r'\s*(\[\s*)?\{\s*"': "a JSON file",
}
_ZIPPED = {
    "xl/workbook.bin": "a binary workbook (.xlsb)",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint file",
    "Index/Document.iwa": "an Apple Numbers file",
    "xdata.json": "a jamovi file",
    "document.json": "a GraphPad Prism file",
}
_MALFORMED = (zipfile.BadZipFile, zlib.error, EOFError, ElementTree.ParseError)


class Unreadable(ValueError):
    """A refusal that already names its cause."""


def format_of(content: bytes) -> str:
    """One of `WORKBOOKS` or `STATISTICAL`, or "text". Other known formats are refused by name."""
    if content.startswith(b"PK\x03\x04"):
        return _zipped_format(content)
    for name, pattern in _READ.items():
        if re.match(pattern, content, re.DOTALL):
            return name
    for pattern, name, advice in _REFUSED:
        if re.match(pattern, content, re.DOTALL):
            if advice == _UNPACK and _is_packed_r(content):
                name, advice = f"{_REFUSED[0][1]}, packed as {name}", _EXPORT
            raise ValueError(f"it is {name}; {advice}")
    return "text"


def refuse_markup(text: str) -> None:
    for pattern, name in _REFUSED_TEXT.items():
        if re.match(pattern, text[:1000]):
            raise ValueError(f"it is {name}; {_EXPORT}") from None


def _is_packed_r(content: bytes) -> bool:
    import bz2
    import gzip
    import lzma

    for packer in (gzip, bz2, lzma):
        try:
            with packer.open(BytesIO(content)) as file:
                return bool(re.match(_REFUSED[0][0], file.read(8)))
        except (OSError, EOFError, lzma.LZMAError, zlib.error):
            continue
    return False


def _zipped_format(content: bytes) -> str:
    with explaining_failure("an xlsx workbook"), zipfile.ZipFile(BytesIO(content)) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
    if sum(sizes.values()) > MAX_UNPACKED_BYTES:
        raise ValueError(
            f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB; "
            "save the sheet as CSV"
        )
    for member, name in _ZIPPED.items():
        if member in sizes:
            raise ValueError(f"it is {name}; {_EXPORT}")
    if "[Content_Types].xml" in sizes:
        return "xlsx"
    if "content.xml" in sizes:
        return "ods"
    raise ValueError(f"it is a zip archive; {_UNPACK}")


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
