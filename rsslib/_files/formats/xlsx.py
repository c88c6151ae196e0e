"""An xlsx workbook's sheets.

calamine is fast, but it reads errors and uncalculated formulas as empty, ignores hidden rows and
number formats, and fills in the whole rectangle around a sheet's cells. So each sheet's XML is
searched for these first, and edited where calamine would lose something.
"""

import codecs
import posixpath
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from typing import Any
from xml.etree import ElementTree

from .grid import HEADER_SEARCH_ROWS, UNCALCULATED

MAX_EMPTY_CELLS = 10**6
_PREFIX = re.compile(rb"<(\w+:)sheetData")
_TYPE, _PLACE = re.compile(rb"""\st=["']\w+["']"""), re.compile(rb"""\sr=["']([A-Z]*)(\d+)["']""")
_FORMULA = rb"<c\b([^>]*)>\s*<f\b[^>]*?(?:/>|>[^<]*</f>)\s*(?:<v\s*/>|<v>%b</v>)?\s*</c>"
_ROW_OR_CELL = re.compile(rb"<row\b([^>]*)>|<c\b([^>]*?)(?:/>|>(.*?)</c>)", re.DOTALL)


@dataclass
class Sheet:
    hidden_rows: list[range]
    # If the sheet is mostly empty, its cells are restacked as one column. These were their places.
    places: list[tuple[int, int]] | None


class _Parts(dict[str, bytes]):
    def __missing__(self, path: str) -> bytes:
        raise zipfile.BadZipFile(f"it has no {path}")


def prepared(content: bytes) -> tuple[bytes, dict[str, Sheet]]:
    """The workbook for calamine to read, and what it will not tell about each sheet."""
    with zipfile.ZipFile(BytesIO(content)) as archive:
        parts = _Parts({name.replace("\\", "/"): archive.read(name) for name in archive.namelist()})
    paths = _targets(parts, "").values()
    main = next((path for path in paths if "workbook" in path.lower()), "xl/workbook.xml")
    targets, widths = _targets(parts, main), _padded_widths(parts.get("xl/styles.xml"))
    awaits_calculation = b'fullCalcOnLoad="1"' in parts[main]
    sheets = {}
    for entry in ElementTree.fromstring(parts[main]).iterfind(".//{*}sheet"):
        path = targets.get(next((v for k, v in entry.items() if k.endswith("}id")), ""), "")
        if path not in parts:
            continue
        xml = parts[path]
        if xml.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            xml = re.sub(rb"^<\?xml.*?\?>", b"", xml.decode("utf-16").encode())
        if prefix := _PREFIX.search(xml, 0, 10**5):
            xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
        xml = _with_zeros(_with_formulas_marked(xml, awaits_calculation), widths)
        xml, places = xml.replace(b' t="e"', b' t="str"'), None
        hidden = _hidden_rows(xml)
        if not _is_compact(xml):
            xml, places = _restacked(xml)
        parts[path], sheets[entry.attrib["name"]] = xml, Sheet(hidden, places)
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return buffer.getvalue(), sheets


def _targets(parts: dict[str, bytes], owner: str) -> dict[str, str]:
    """The parts that one part refers to, by their ids."""
    folder, name = posixpath.split(owner)
    links = ElementTree.fromstring(parts[posixpath.join(folder, "_rels", f"{name}.rels")])
    paths = {link.attrib["Id"]: posixpath.join(folder, link.attrib["Target"]) for link in links}
    return {link: posixpath.normpath(path).lstrip("/") for link, path in paths.items()}


def _padded_widths(styles: bytes | None) -> dict[bytes, int]:
    """The styles that show a number with leading zeros, as for an id, and their digits."""
    root = ElementTree.fromstring(styles or b"<none/>")
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in root.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId"), "") for style in root.iterfind("{*}cellXfs/*"))
    return {b"%d" % at: len(code) for at, code in enumerate(used) if re.fullmatch("00+", code)}


def _text_cell(attributes: bytes, text: bytes) -> bytes:
    return b'<c%b t="str"><v>%b</v></c>' % (_TYPE.sub(b"", attributes), text)


def _with_zeros(xml: bytes, widths: dict[bytes, int]) -> bytes:
    def padded(cell: re.Match[bytes]) -> bytes:
        is_number = b' t="' not in cell[1] or b' t="n"' in cell[1]
        return _text_cell(cell[1], cell[3].zfill(widths[cell[2]])) if is_number else cell[0]

    pattern = rb'<c\b([^>]* s="(%b)"[^>/]*)>\s*(?:<f[^<]*(?:</f>\s*)?)?<v>(\d+)</v>\s*</c>'
    return re.sub(pattern % b"|".join(widths), padded, xml) if widths else xml


def _with_formulas_marked(xml: bytes, awaits_calculation: bool) -> bytes:
    def marked(cell: re.Match[bytes]) -> bytes:
        gave_empty_text = b't="str"' in cell[1] and b"<v" in cell[0]
        return cell[0] if gave_empty_text else _text_cell(cell[1], UNCALCULATED.encode())

    if b"</f>" not in xml:
        return xml
    # Some programs store 0 for every formula, and ask the spreadsheet to calculate on opening.
    only_zeros = awaits_calculation and not re.search(rb"</f>\s*<v>(?!0?<)", xml)
    return re.sub(_FORMULA % (b"0?" if only_zeros else b""), marked, xml)


def _hidden_rows(xml: bytes) -> list[range]:
    if b"hidden=" not in xml:
        return []
    hidden, number = [], 0
    for attributes in re.findall(rb"<row\b([^>]*)>", xml):
        number = int(place[2]) if (place := _PLACE.search(attributes)) else number + 1
        if re.search(rb"""\shidden=["'](1|true)""", attributes):
            hidden.append(range(number, number + 1))
    return hidden


@cache
def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _is_compact(xml: bytes) -> bool:
    letters = re.findall(rb'<c r="([A-Z]+)', xml)
    if not letters or len(letters) != xml.count(b"<c ") or b"<c>" in xml:
        return False
    last = _PLACE.match(xml, xml.rindex(b'<c r="') + 2)
    area = (max(map(_column, set(letters))) + 1) * int(last[2]) if last else None
    return area is not None and area <= 4 * len(letters) + MAX_EMPTY_CELLS


def _restacked(xml: bytes) -> tuple[bytes, list[tuple[int, int]] | None]:
    start, end = xml.find(b"<row"), xml.rfind(b"</sheetData>")
    if not 0 <= start < end:
        return xml, None
    stack, places, row, column = [], [], 0, -1
    for token in _ROW_OR_CELL.finditer(xml, start, end):
        if token[1] is not None:
            row, column = int(place[2]) if (place := _PLACE.search(token[1])) else row + 1, -1
            continue
        place = _PLACE.search(token[2])
        row, column = (int(place[2]), _column(place[1])) if place else (row, column + 1)
        if token[3]:
            places.append((row, column))
            stack.append(b"<row><c%b>%b</c></row>" % (_PLACE.sub(b"", token[2]), token[3]))
    return xml[:start] + b"".join(stack) + xml[end:], places


class _SparseRow(dict[int, Any]):
    """Serves as a list of cells below the header, with no room taken by the empty ones."""

    def __missing__(self, column: int) -> None:
        return None

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values())

    def __len__(self) -> int:
        return 2**14


def unstacked(
    stack: Sequence[Sequence[Any]], places: list[tuple[int, int]]
) -> Iterator[tuple[int, Any]]:
    rows: dict[int, _SparseRow] = {}
    for (number, column), (cell,) in zip(places, stack, strict=False):
        rows.setdefault(number, _SparseRow())[column] = cell
    for number, row in sorted(rows.items()):
        may_be_header = number <= HEADER_SEARCH_ROWS
        yield number, [row[at] for at in range(max(row.keys()) + 1)] if may_be_header else row
