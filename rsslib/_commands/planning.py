"""`rsslib plan`."""

import argparse
from pathlib import Path
from typing import Any

from .._files.asking import IncompleteReading
from .._files.study.reader import read_study
from .._files.study.study import Study
from .._inference.area.methods import PLANNING_METHODS
from .._text.notices import quietly
from .._text.spelling import option
from .arguments import Command, add_interval_options, add_output, take
from .reading import READING, add_reading

COSTS = {
    "measuring": "of measuring one unit",
    "ranking": "of ranking one unit; a simple random sample ranks none",
    "recruiting": "of finding one unit; a simple random sample pays it too",
}
MODELS = ("normal", "lognormal", "uniform")


def _add_plan(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True).add_argument
    source("--scenario", metavar="NAME", help="normal, lognormal, uniform, diabetes or kidney")
    source("--pilot", type=Path, metavar="FILE", help="a pilot study to plan from")
    add_output(parser, "PLAN.json", required=False)
    several = "Give several values of --auc or --rho for a plan that does well under all of them."
    add = parser.add_argument_group("assumptions", several).add_argument
    add("--auc", type=float, nargs="+", help="the true AUC (default: 0.8, or the data's)")
    add(
        "--rho",
        type=float,
        nargs="+",
        help="the quality of ranking (default: 0.5 to 1, or the data's)",
    )
    add(
        "--sd-ratio",
        type=float,
        metavar="RATIO",
        help="for normal: the cases' standard deviation over the controls' (default: 1 to 2)",
    )
    add("--sigma", type=float, help="the log-normal cases' log-scale sd (default: 2)")
    add("--ranker", metavar="NAME", help="for diabetes: weight or hdl")
    add("--source", metavar="NAME", help="for a cohort: auto, paper or bundled")
    add = parser.add_argument_group("the goal; give one").add_argument
    add("--measurements", type=int, metavar="N", help="in both groups together")
    add("--width", type=float, help="of the whole interval")
    add("--half-width", type=float, metavar="HALF", help="the ± of the interval")
    add("--power", type=float, help="against --null")
    add("--budget", type=float, help="in the unit of the costs")
    add = parser.add_argument_group("the design").add_argument
    add("--set-size", type=int, metavar="N", help="or give costs, to get the cheapest")
    add("--minimum-per-rank", type=int, metavar="N", help="default: 3")
    add(
        "--listed",
        type=int,
        nargs="+",
        metavar="N",
        help="the controls and cases on your list: the plan fits it, and shows what strata give",
    )
    add("--method", choices=PLANNING_METHODS, help="default: auto")
    add_interval_options(add)
    by_group = "Each takes one figure, or the controls' and then the cases'."
    add = parser.add_argument_group("costs", by_group).add_argument
    for step, text in COSTS.items():
        add(f"--{step}-cost", type=float, nargs="+", metavar="COST", help=text)
    add = add_reading(parser, set(READING) - {"set_size", "simple"})  # the set size is the plan's
    add("--simple", action="store_true", help="the pilot has no ranks; give --rho")


@quietly()
def _pilot(file: Path, set_size: int | None, reading: dict[str, Any]) -> Study:
    """The set size is the plan's. It is the pilot's too only if that cannot be read without one."""
    try:
        return read_study(file, **reading)
    except ValueError as refusal:
        if set_size is None or isinstance(refusal, IncompleteReading):
            raise
    pilot = read_study(file, set_size=set_size, **reading)
    print(
        f"A rank of the pilot has only one measurement, so {option('set_size', set_size)} was "
        "taken as its set size too. Check that the rank is not mistyped."
    )
    return pilot


def _plan(output: Path | None = None, **given: Any) -> int:
    from .._planning.planning import plan
    from .._simulation.settings import SCENARIO_KEYS, named_scenario

    reading = take(given, set(READING) - {"set_size"})
    parameters = take(given, set(SCENARIO_KEYS) - {"auc", "rho"})
    if "pilot" in given:
        stray = parameters
        source: Any = _pilot(given.pop("pilot"), given.get("set_size"), reading)
        print(source)
    else:
        stray = reading
        if given["scenario"] in MODELS:  # a single value is the model's own, and not a guess
            single = [name for name in ("auc", "rho") if len(given.get(name, ())) == 1]
            parameters |= {name: given.pop(name)[0] for name in single}
        if given["scenario"] == "kidney":  # its marker is −GFR, but a laboratory reports GFR
            given.setdefault("direction", "lower")
        source = named_scenario(given.pop("scenario"), **parameters)
    if stray:
        raise ValueError(f"{option(list(stray)[0])} does not go with this source of assumptions")
    chosen = plan(source, **given)
    print(chosen)
    if "set_size" not in given and len(chosen.set_sizes) > 1:
        print(chosen.set_sizes.round(4).to_string())
    if output:
        chosen.save(output)
        print(f"Wrote {output}")
    return 0


def register(command: Command) -> None:
    _add_plan(command("plan", _plan, "allocate measurements between groups and ranks"))
