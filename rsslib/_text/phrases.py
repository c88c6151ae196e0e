"""Pieces of the sentences in which messages name cells, rows and counts."""

from collections.abc import Sequence

from .terms import RANKS, Terms


def quoted(cell: object) -> str:
    text = str(cell).strip()
    return repr(text if len(text) <= 60 else text[:60] + "…")


def comma_list(items: Sequence[object], most: int = 10) -> str:
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + rest


def and_list(words: Sequence[str]) -> str:
    """Such as "site, sex and age"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str = "row") -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def rows_text(rows: Sequence[object]) -> str:
    return f"{'rows' if len(rows) > 1 else 'row'} {comma_list(rows)}"


def ranks_text(ranks: Sequence[int], terms: Terms = RANKS) -> str:
    return f"{terms.many if len(ranks) > 1 else terms.one} {comma_list(ranks)}"
