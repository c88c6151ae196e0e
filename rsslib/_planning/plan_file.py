"""A plan as a JSON file, which `rsslib select` reads."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from .. import _checks
from .._files.formats.detection import decode
from .._files.formats.source import naming, read_bytes
from .._inference.options import DIRECTIONS
from .._sampling.design import Design, as_design, planned_for
from .._system.outputs import publish
from .._system.storage import as_record

FORMAT, VERSION = "rsslib-plan", 1


def _content(path: Path) -> dict[str, Any]:
    text = decode(read_bytes(path, most=10**6))[0]
    writers = "`rsslib plan -o` and Plan.save write one"
    try:
        content = json.loads(text)
    except RecursionError:
        raise ValueError(f"it is nested too deeply to be a plan; {writers}") from None
    except ValueError as error:
        raise ValueError(f"it is not a plan's JSON: {error}") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise ValueError(f"it is not a plan; {writers}")
    return content


def write_plan(target: Path, content: dict[str, Any]) -> None:
    try:
        if target.exists():
            _content(target)
    except (ValueError, OSError):
        raise ValueError(
            f"{target} already exists and is not a plan; choose another name"
        ) from None
    publish(target, as_record({"format": FORMAT, "version": VERSION, **content}))


class StoredPlan(NamedTuple):
    controls: Design
    cases: Design
    strata: tuple[Design, Design] | None  # the counts for strata, if it was made for a list


def _designs(content: Any, direction: str) -> tuple[Design, Design]:
    if not isinstance(content, dict):
        raise ValueError(
            f"its strata must hold the controls' and the cases' counts; got {content!r}"
        )
    controls, cases = (as_design(g, content.get(g, ())) for g in ("controls", "cases"))
    return planned_for(direction, controls.counts), planned_for(direction, cases.counts)


def read_plan(path: Path) -> StoredPlan:
    with naming(path):
        content = _content(path)
        if content.get("version") not in (VERSION, str(VERSION)):
            raise ValueError(
                f"its format version, {content.get('version')!r}, needs a newer rsslib"
            )
        direction = _checks.choice("direction", content.get("direction"), DIRECTIONS)
        strata = _designs(content["strata"], direction) if "strata" in content else None
        return StoredPlan(*_designs(content, direction), strata)
