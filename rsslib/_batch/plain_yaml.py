"""YAML without its guesses, which would make the label `no` False and the title `1.10` a number."""

import re
from collections.abc import Iterator
from numbers import Real
from pathlib import Path
from typing import Any

import yaml

from .. import _checks
from .._files.formats.detection import decode
from .._files.formats.source import read_bytes

MAX_BYTES = 10**6
DEEPEST = 20
# PyYAML's own parser is the more tolerant, and the one in C is twenty times as fast.
C_PARSER_FROM = 50_000
_WORDS = {"true": True, "yes": True, "false": False, "no": False, "null": None, "~": None, "": None}
_DECIMAL = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NUMBER_LISTS = ("cutoff", "specificity", "sensitivity")


class _Bare(str):
    """A scalar written without quotes. The parameter decides whether it is text."""


class _Builder:
    """Builds from the parser's events, and so stops at the first fault without reading on."""

    def __init__(self, events: Iterator[Any]) -> None:
        self._events, self._room = events, MAX_BYTES
        self._anchors: dict[str, str] = {}

    def document(self) -> Any:
        next(self._events)
        if isinstance(next(self._events), yaml.StreamEndEvent):
            raise ValueError("it is empty")
        content = self._value(next(self._events), 0)
        next(self._events)
        if not isinstance(event := next(self._events), yaml.StreamEndEvent):
            raise ValueError(f"line {event.start_mark.line + 1} starts a second document")
        return content

    def _items(self, depth: int) -> Iterator[tuple[int, Any]]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event.start_mark.line + 1, self._value(event, depth + 1)

    def _value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.ScalarEvent):
            scalar = event.value if event.style else _Bare(event.value)
            if event.anchor:
                self._anchors[event.anchor] = scalar
            return scalar
        is_alias = isinstance(event, yaml.AliasEvent)
        if is_alias and event.anchor in self._anchors:
            self._room -= len(self._anchors[event.anchor])
            if self._room >= 0:
                return self._anchors[event.anchor]
        if is_alias or depth > DEEPEST:
            raise ValueError(
                f"line {event.start_mark.line + 1} is nested too deeply or reused by an alias; "
                "write it out"
            )
        items = self._items(depth)
        if isinstance(event, yaml.SequenceStartEvent):
            return [item for _, item in items]
        mapping = {}
        for line, key in items:
            if not isinstance(key, str) or key in mapping:
                raise ValueError(f"line {line} repeats a key, or has one that is no name")
            mapping[key] = next(items)[1]
        return mapping


def read_yaml(path: Path) -> Any:
    """Mappings, lists and text, for `typed` to read."""
    text, encoding = decode(read_bytes(path, MAX_BYTES))
    if not encoding.startswith("utf"):
        raise ValueError(
            "it is not in UTF-8, and YAML allows no legacy code page; save it as UTF-8"
        )
    in_c = len(text) >= C_PARSER_FROM and yaml.__with_libyaml__
    try:
        return _Builder(yaml.parse(text, yaml.CBaseLoader if in_c else yaml.BaseLoader)).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else "?"
        hint = (
            "; use plain spaces, not tabs or no-break spaces" if re.search("[\t\xa0]", text) else ""
        )
        raise ValueError(f"line {line} is not valid YAML: {error.problem}{hint}") from None
    except yaml.YAMLError:
        raise ValueError("it is not valid YAML") from None


def _scalars(value: Any, as_text: bool) -> Any:
    if isinstance(value, list):
        return [_scalars(item, as_text) for item in value]
    if isinstance(value, dict):
        for key in (key for key in value if not isinstance(_scalars(key, as_text), str)):
            raise ValueError(
                f"the key {key} would reach the notebook as text, since papermill sends every key "
                f'so; if that is meant, write "{key}", and otherwise give a list of pairs'
            )
        return {str(key): _scalars(item, as_text) for key, item in value.items()}
    if as_text or not isinstance(value, _Bare):
        return str(value)
    if value.lower() in _WORDS:
        return _WORDS[value.lower()]
    if re.fullmatch("[-+]?[0-9]+", value):
        return int(value)
    return float(value) if _DECIMAL.fullmatch(value) else str(value)


def _word(name: str, value: Any) -> Any:
    if not isinstance(value, str):
        raise ValueError(f"{name} must be one value or a plain list; got {value!r:.80} in it")
    is_number = name in _NUMBER_LISTS and _DECIMAL.fullmatch(value)
    return _scalars(_Bare(value), as_text=not is_number)


def _words(name: str, value: Any) -> Any:
    """One or several labels, codes or headers, which must reach the file as they were written."""
    if isinstance(value, list):
        return [_word(name, item) for item in value]
    if name in _NUMBER_LISTS and _scalars(value, as_text=False) is None:
        return None
    if isinstance(value, _Bare) and re.search(r"[,;] |[0-9] +[-+]?[0-9]", value):
        raise ValueError(
            f"{name} has {value!r:.80}. Write several values in brackets, as in "
            f"{name}: [first, second], or put a single one in quotes"
        )
    return _word(name, value)


def typed(name: str, value: Any, default: Any, is_built_in: bool) -> Any:
    """A value read as the kind of thing that the parameter's default is."""
    if is_built_in and default == ():
        return _words(name, value)
    if isinstance(default, list):
        if not isinstance(value, list):
            value = [] if value == "" else [value]
        return _scalars(value, as_text=False)
    if not isinstance(value, str):
        return _scalars(value, as_text=False)
    if isinstance(default, bool):
        return _checks.truth(name, str(value))
    return _scalars(_Bare(value) if isinstance(default, Real) else value, isinstance(default, str))
