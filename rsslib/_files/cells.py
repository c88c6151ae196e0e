"""What one cell of a table could mean: a missing value, a label or a number."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Real

_MISSING = frozenset({"", ".", "na", "n/a", "nan", "null", "<na>"})
# Spreadsheets' errors in their many languages, and the lettered missing values of Stata and SAS.
_MISSING_MARK = re.compile(
    r"#[¡¿]?[^\W\d_]\S*[!?]|#(n/?[abdv]|i/t|н/д|yok|hiányzik|getting_data)|err:\d{3}|\.[a-z_]"
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_WIDE = str.maketrans("０１２３４５６７８９．，－＋＜＞＝＊", "0123456789.,-+<>=*")
_WHOLE = re.compile(r"(\d+)[.,]0+")
_CODE = re.compile(r"[-+]?\d+(\.\d*|,(?!\d{3}$)\d+)?")
_LIMIT = re.compile(r"\s*(?:(<=|=<|[<≤⩽≦＜])|>=|=>|[>≥⩾≧＞])\s*(.+)")
# Two letters, doubled letters as in AaBb, or a few with no vowel. It is matched to a key.
_SHORT_CODE = re.compile(r"(?!no$|ja$|si$)([a-z]{2}|(([a-z])\3)+|[b-df-hj-np-tv-xz]{3,4})[^a-z]*")


def text(cell: object) -> str:
    """A cell as the user sees it; a spreadsheet stores 1 as 1.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def narrow(words: str) -> str:
    """With full-width digits and signs as plain ones. No other tidying is safe for a number."""
    return words.translate(_WIDE)


def _normalised(words: str) -> str:
    """Unicode's compatible form, in which m² is m2. But 10⁴ stays, since it is not 104."""
    parts: list[str] = []
    start = 0
    for at, sign in enumerate(words):
        if unicodedata.category(sign) == "No" and not words[at - 1 : at].isalpha():
            parts += unicodedata.normalize("NFKC", words[start:at]), sign
            start = at + 1
    return "".join(parts) + unicodedata.normalize("NFKC", words[start:])


def folded(words: str) -> str:
    if not words.isascii():
        words = _normalised(words).translate(_INVISIBLE)
    return " ".join(words.casefold().split())


def key(cell: object) -> str:
    """A header or label with spacing, letter case and a needless ".0" taken out."""
    plain = folded(text(cell))
    return whole[1] if (whole := _WHOLE.fullmatch(plain)) else plain


def are_codes(spellings: Iterable[object]) -> bool:
    """Whether cells with one key are short codes, which unlike words may differ by their case.

    >>> [are_codes(each) for each in (["Female", "female "], "Ff", ["No", "NO"], ["AA", "Aa"])]
    [False, False, False, True]
    """
    words = {" ".join(text(cell).split()) for cell in spellings}
    is_irregular = any(re.fullmatch("[A-Z]{2}[a-z]|[a-z][A-Z][A-Za-z]", word) for word in words)
    return len(words) > 1 and bool(is_irregular or _SHORT_CODE.fullmatch(key(min(words))))


def beyond(cell: object) -> tuple[int, object]:
    """The side of a limit that a cell lies on, −1 or 1, and that limit; or 0 and the cell."""
    found = _LIMIT.match(cell) if isinstance(cell, str) else None
    return (-1 if found[1] else 1, found[2]) if found and is_number(found[2]) else (0, cell)


def code(cell: object) -> str | float:
    """What a cell is compared by with a word that the user gave, so that -99 is also "-99,0"."""
    if isinstance(cell, float):
        return cell
    plain = folded(text(cell)).replace("−", "-")
    return float(plain.replace(",", ".")) if _CODE.fullmatch(plain) else plain


def among(words: Iterable[object]) -> Callable[[object], bool]:
    codes = set(map(code, words))
    return lambda cell: bool(codes) and code(cell) in codes


def is_missing(cell: object) -> bool:
    if isinstance(cell, str):
        plain = cell.strip().lower()
        return plain in _MISSING or (plain[0] in "#.e" and bool(_MISSING_MARK.fullmatch(plain)))
    return cell is None or cell != cell


def decimal_marks(cell: str) -> list[str]:
    """Those with which a cell is a number."""
    return [mark for mark, notation in NOTATIONS.items() if notation.fits(narrow(cell.strip()))]


def is_number(cell: object) -> bool:
    return bool(decimal_marks(cell)) if isinstance(cell, str) else isinstance(cell, Real | Decimal)


class _Notation:
    """Numbers as written with one decimal mark, the other being a thousands mark."""

    def __init__(self, decimal: str, thousands: str) -> None:
        marks = f"{thousands} '’\u00a0\u2009\u202f"
        whole = f"[0-9]+|[1-9][0-9]{{0,2}}(?:[{marks}][0-9]{{3}})+"
        digits = f"(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+"
        pattern = f"[-+−]?(?:(?:{digits})(?:e[-+−]?[0-9]+)?|inf|infinity)"
        self.fits = re.compile(pattern, re.IGNORECASE | re.ASCII).fullmatch
        self.table = str.maketrans({**dict.fromkeys(marks), decimal: ".", "−": "-"})


NOTATIONS = {".": _Notation(".", ","), ",": _Notation(",", ".")}
