"""Small files, made in memory."""

import io
import zipfile

import openpyxl
import pandas as pd
import pytest

import rsslib as rss

from ..quiet import quietly

CONTROLS, CASES = [1.1, 2.2, 3.3, 4.1], [2.5, 4.4, 5.5, 6.6]
FRAME = pd.DataFrame({"group": ["control"] * 4 + ["case"] * 4, "value": CONTROLS + CASES})
TABLE = [list(FRAME.columns), *FRAME.to_numpy().tolist()]


def opened(content):
    content = content.encode() if isinstance(content, str) else content
    return io.BytesIO(content) if isinstance(content, bytes) else content


def read(content, **options):
    with quietly():
        return rss.read_study(opened(content), **options)


def simple(content, **options):
    return read(content, simple=True, **options)


def asked(content, doubt, **options):
    """The answers to the question that a file must get."""
    with pytest.raises(rss.IncompleteReading, match=doubt) as question:
        read(content, **options)
    return question.value.completions


def text(**columns):
    """FRAME as CSV, with columns replaced or added."""
    return FRAME.assign(**columns).to_csv(index=False, lineterminator="\n")


def values(study):
    return study.controls.values.tolist(), study.cases.values.tolist()


def notes(study):
    return " ".join(study.notes)


def saved(save):
    save(buffer := io.BytesIO())
    return buffer.getvalue()


def workbook(change=lambda sheet: None, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        change(sheet)
    return saved(book.save)


def zipped(members):
    def save(buffer):
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in members.items():
                archive.writestr(name, content)

    return saved(save)


def edited(content, part, change):
    """A workbook with `change` made to each member whose name holds `part`."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return zipped({name: change(xml) if part in name else xml for name, xml in members.items()})
