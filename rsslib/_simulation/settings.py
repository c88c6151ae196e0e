"""A simulation setting written as plain data, as in a grid or a job file."""

import hashlib
import inspect
import json
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from .. import _checks, scenarios
from .._inference.options import OPTION_NAMES
from .._sampling.design import Design, as_design, is_stratified
from ..scenarios._scenario import Scenario
from .experiment import Experiment

SCENARIOS: dict[str, Callable[..., Scenario]] = {
    "normal": scenarios.normal,
    "lognormal": scenarios.lognormal,
    "uniform": scenarios.uniform,
    "diabetes": scenarios.diabetes,
    "kidney": scenarios.kidney,
}
SCENARIO_KEYS = ("auc", "rho", "sigma", "sd_ratio", "ranker", "source")
DESIGN_KEYS = ("size", "set_size", "controls", "cases")
RUN_KEYS = ("methods", "replicates", "degenerate", "listed", "null", *OPTION_NAMES)


def named_scenario(name: str, **parameters: Any) -> Scenario:
    make = SCENARIOS[_checks.choice("scenario", name, SCENARIOS)]
    for parameter in parameters:
        _checks.choice(f"a parameter of {name!r}", parameter, inspect.signature(make).parameters)
    return make(**parameters)


def balanced_design(size: int, set_size: int) -> Design:
    size, set_size = _checks.whole_number("size", size), _checks.whole_number("set_size", set_size)
    if size % set_size:
        raise ValueError(f"size {size} is not a multiple of set_size {set_size}")
    return Design.balanced(set_size, size // set_size)


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range | np.ndarray)


def expand(grid: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Every combination of a grid's lists. Anything else is one value for all settings."""
    if not isinstance(grid, Mapping):
        raise ValueError(f"a grid is a dict of settings; got {grid!r}")
    axes = {}
    for key, given in grid.items():
        _checks.choice("a grid's key", key, ("scenario", *SCENARIO_KEYS, *DESIGN_KEYS, *RUN_KEYS))
        values = list(given) if _is_list(given) else [given]
        if not values:
            raise ValueError(f"the grid's list for {key} is empty")
        is_counts = key in ("controls", "cases") and isinstance(values[0], int | np.integer)
        axes[key] = [given] if is_counts or key == "methods" else values
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def experiment_for(
    setting: Mapping[str, Any], made: dict[str, Scenario], **defaults: Any
) -> Experiment:
    """Check a setting. `made` remembers scenarios, since reading a cohort takes a while."""
    if "scenario" not in setting:
        raise ValueError(f"each setting needs a scenario: one of {', '.join(SCENARIOS)}")
    scenario = setting["scenario"]
    parameters = {key: setting[key] for key in SCENARIO_KEYS if key in setting}
    if not isinstance(scenario, Scenario):
        key = repr((scenario, parameters))
        if key not in made:
            made[key] = named_scenario(scenario, **parameters)
        scenario = made[key]
    elif parameters:
        raise ValueError(f"{', '.join(parameters)} can go only with a scenario given by name")

    designs = {group: setting[group] for group in ("controls", "cases") if group in setting}
    if len(designs) == 2 and setting.keys() & {"size", "set_size"}:
        raise ValueError("size and set_size have no use when both controls and cases are given")
    if len(designs) < 2:
        if "size" not in setting:
            raise ValueError("each setting needs a size, or designs for controls and cases")
        balanced = balanced_design(setting["size"], setting.get("set_size", 1))
        designs = {"controls": balanced, "cases": balanced} | designs
    run = defaults | {key: setting[key] for key in RUN_KEYS if key in setting}
    return Experiment.checked(scenario, **designs, **run)


def seed_for(experiment: Experiment, seed: int) -> int:
    """A seed of the setting's own, from what is sampled and not from how it is analysed."""
    scenario = experiment.scenario
    designs = experiment.sampling.controls, experiment.sampling.cases
    sampled = [
        seed,
        scenario.name,
        [f"{x:.6f}" for x in (scenario.auc, scenario.controls.rho, scenario.cases.rho)],
        *(design.counts for design in designs),
        *(design.screened for design in designs if is_stratified(design)),
    ]
    # Six bytes stay exact in a spreadsheet.
    return int.from_bytes(hashlib.sha256(json.dumps(sampled).encode()).digest()[:6])


def design_settings(designs: Sequence[Any], common: Mapping[str, Any]) -> list[dict[str, Any]]:
    """One setting for each design: a list of counts for both groups, or a dict of both."""
    if not _is_list(designs) or not len(designs):
        raise ValueError(f"designs must be a list such as [[40], [20, 20]]; got {designs!r}")
    given = {key: value for key, value in common.items() if value is not None}
    settings = []
    for design in designs:
        pair = design if isinstance(design, Mapping) else {"controls": design, "cases": design}
        if set(pair) != {"controls", "cases"}:
            raise ValueError(f"a design has the keys controls and cases; got {list(pair)}")
        settings.append(given | {group: as_design(group, pair[group]) for group in pair})
    return settings
