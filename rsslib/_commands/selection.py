"""`rsslib select`."""

import argparse
import re
from pathlib import Path
from typing import Any

from .._files.formats.source import naming
from .._files.options import CANDIDATE_OPTIONS
from .._files.table.field_sheet import SCHEMES, standard_spelling
from .._inference.options import DIRECTIONS
from .._sampling.design import Design
from .._text import quoting
from .._text.notices import quietly
from .arguments import Command, add_output, take
from .reading import add_reading

_FROM_STRATA = "The counts are those that the plan gave for strata."
_FROM_RANKS = (
    "The plan has no counts for strata, so those of its ranks were used. For counts that suit "
    "strata, make the plan again with --listed."
)


def counts(text: str) -> list[int]:
    return [int(count) for count in re.split(r"[,\s]+", text.strip())]


def _add_select(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("candidates", type=Path, metavar="FRAME", help="the candidates: id, group and ranker")
    add_output(parser, "SHEET")
    add(
        "--scheme",
        type=standard_spelling,
        choices=SCHEMES,
        help="sets that are ranked by the ranking variable (the default) or by eye, or strata",
    )
    add(
        "--ranker-trend",
        choices=["rises", "falls"],
        help="what the ranking variable does as the marker rises; needed for ranked",
    )
    add(
        "--direction",
        choices=DIRECTIONS,
        help="the values that point to disease (default: the plan's; the other mirrors it)",
    )
    add("--seed", type=int, dest="rng", metavar="N", help="default: a fresh one, which is recorded")
    add("--keep", nargs="+", action="extend", metavar="NAME", help="other columns to copy")
    add(
        "--top-up",
        type=Path,
        metavar="SHEET",
        help="an earlier sheet to add a second wave to; the counts are the additional people",
    )
    add = parser.add_argument_group(
        "the design; give a plan, both groups' counts, or set size and cycles"
    ).add_argument
    add("--plan", type=Path, metavar="PLAN.json", help="from `rsslib plan -o`")
    add("--controls", type=counts, metavar="COUNTS", help="per rank or stratum, such as 10,10")
    add("--cases", type=counts, metavar="COUNTS", help="per rank or stratum, such as 14,6")
    add("--set-size", type=int, metavar="N", help="of a balanced design")
    add("--cycles", type=int, metavar="N", help="of a balanced design")
    add = add_reading(parser, (*CANDIDATE_OPTIONS, "values"))
    for column in ("id", "ranker"):
        add(f"--{column}-column", metavar="NAME", help=f"the header (default: {column})")


def _scheme(given: dict[str, Any]) -> str | None:
    from .._planning.first_wave import FirstWave

    if "top_up" not in given:
        return given.get("scheme")
    with naming(given["top_up"]):
        return FirstWave(given["top_up"], given.get("decimal")).scheme


def _select(output: Path, **given: Any) -> int:
    from .._planning.plan_file import read_plan
    from .._planning.selection import select
    from .._planning.sheet_layout import laboratory_list

    design = take(given, ("plan", "controls", "cases", "set_size", "cycles"))
    controls: Design | list[int]
    cases: Design | list[int]
    remark = None
    if design.keys() == {"plan"}:
        plan = read_plan(design["plan"])
        controls, cases = plan.controls, plan.cases
        if _scheme(given) == "stratified":
            controls, cases = plan.strata or (controls, cases)
            remark = _FROM_STRATA if plan.strata else _FROM_RANKS
    elif design.keys() == {"set_size", "cycles"}:
        if "top_up" in given and design["cycles"] == 1:
            controls = cases = [1] * Design.balanced(design["set_size"], 2).set_size
        else:
            controls = cases = Design.balanced(**design)
    elif design.keys() == {"controls", "cases"}:
        controls, cases = design["controls"], design["cases"]
    else:
        raise ValueError("give --plan, or --controls and --cases, or --set-size and --cycles")
    with quietly():
        sheet = select(controls=controls, cases=cases, output=output, **given)
    scheme, direction = sheet["scheme"][0], sheet["direction"][0]
    for text in filter(None, [*(note.in_full for note in sheet.attrs["notes"]), remark]):
        print(text)
    new = sheet[sheet["wave"] == sheet["wave"].iloc[-1]]
    sizes = [(new["group"] == group).sum() for group in ("control", "case")]
    if scheme == "stratified":
        pool = new.drop_duplicates(["group", "stratum"])["listed"].sum()
    else:
        pool = new["set_size"].sum()
    print(
        f"Wrote {output}: measure {sizes[0]} controls and {sizes[1]} cases, "
        f"chosen from {pool} with seed {new['seed'].iloc[0]}."
    )
    if "top_up" in given:
        print(
            f"They follow the {len(sheet) - len(new)} earlier rows, whose values are kept. If you "
            "added them because of the earlier results, the interval and the p-value of both "
            "waves together may not hold."
        )
    if scheme == "stratified":
        end = "highest" if new["ranker_trend"].iloc[0] == "falls" else "lowest"
        print(f"Stratum 1 has the {end} values of the ranking variable.")
        if not given.get("ranker_trend") and "top_up" not in given:
            print("If it falls as the marker rises, a plan's counts need --ranker-trend falls.")
    elif scheme == "judgement":
        print(
            "Give the judge only the columns set_members and judged_order, which an xlsx file "
            "prints on a page of their own. Rank 1 is the member whose marker is judged the lowest."
        )
    if direction:
        print(f"The sheet records that {direction} values point to disease.")
    else:
        print(
            "The sheet records no direction. If lower values point to disease, "
            "the analysis needs --direction lower."
        )
    command = ["rsslib", "auc", str(output)]
    if scheme == "judgement":
        print(f"Fill in the id and value columns, then run: {quoting.join(command)}")
        return 0
    listed = str(laboratory_list(output))
    command += (word for file in [*given.get("values", ()), listed] for word in ("--values", file))
    print(f"Send the laboratory only {listed}, which does not show anyone's group.")
    print(f"When it comes back filled in, run: {quoting.join(command)}")
    return 0


def register(command: Command) -> None:
    _add_select(
        command("select", _select, "choose whom to measure from a list, and write a field sheet")
    )
