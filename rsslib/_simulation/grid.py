"""Many simulation settings at once, as one tidy table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd

from .. import _checks
from .._sampling.design import counts_text, is_stratified
from ..scenarios._scenario import Scenario
from .experiment import Experiment
from .intervals import Methods
from .parallel import run_tasks
from .settings import SCENARIO_KEYS, expand, experiment_for, seed_for


def simulate_grid(
    grid: Mapping[str, Any] | Iterable[Mapping[str, Any]],
    *,
    methods: Methods = ("el",),
    replicates: int = 5000,
    rng: int = 0,
    degenerate: str = "count",
    jobs: int | None = None,
    progress: bool = True,
    **options: Any,
) -> pd.DataFrame:
    """Run `simulate` on every setting of a grid. All are checked before any runs.

    Parameters
    ----------
    grid : dict, or list of dicts
        Each key has one value or a list, and every combination runs. The keys are `scenario`
        (a name from `rsslib.scenarios`, or a Scenario) and its parameters; `size` per group
        and `set_size` (default 1), or designs as `controls` and `cases`; and any argument of
        `simulate` but `rng`. For a pair of lengths in `listed`, give a list of pairs.
    methods, replicates, degenerate, **options : optional
        As in `simulate`, with `listed` and `null`, for the settings that do not state them.
    rng : int, optional
        Each setting's own seed comes from this and from its scenario and designs alone.
    jobs : int, optional
        The number of workers, or -1 for every core. By default, as joblib is configured.
    progress : bool, optional
        Whether to show a progress bar.

    Returns
    -------
    DataFrame
        A row per setting and method. Passing its `seed` to `simulate` gives the row again.
        A Scenario's row has its name, `auc` and `rho`, which is the mean of the two groups'.
        Those that agree in all three are numbered.

    Examples
    --------
    >>> grid = {"scenario": "normal", "auc": [0.6, 0.9], "size": 20, "set_size": [1, 2, 4]}
    >>> len(simulate_grid(grid, replicates=100, progress=False))
    6
    """
    rng = _checks.whole_number("rng", rng, minimum=0)
    grids = grid if isinstance(grid, Iterable) and not isinstance(grid, Mapping | str) else [grid]
    settings = [setting for one in grids for setting in expand(one)]  # type: ignore[arg-type]
    if not settings:
        raise ValueError("the grid has no settings")
    defaults = {"methods": methods, "replicates": replicates, "degenerate": degenerate, **options}
    made: dict[str, Scenario] = {}
    experiments = [experiment_for(setting, made, **defaults) for setting in settings]
    tasks = [(experiment, seed_for(experiment, rng)) for experiment in experiments]
    tables = list(
        run_tasks(Experiment.summary, tasks, jobs=jobs, label="settings", progress=progress)
    )
    described = _scenarios(settings)
    sampled = [_sampled(*pair) for pair in zip(settings, experiments, strict=True)]
    rows = zip(described, sampled, tasks, tables, strict=True)
    table = pd.DataFrame(
        scenario | design | {"seed": seed, "method": method} | row
        for scenario, design, (_, seed), results in rows
        for method, row in results.to_dict("index").items()
    )
    return table.drop(columns=[name for name in ("listed", "null") if table[name].isna().all()])


def _scenarios(settings: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The columns that say which scenario each setting has."""
    rows, alike = [], dict[str, list[Scenario]]()
    for setting in settings:
        row, scenario = dict(setting), setting["scenario"]
        if isinstance(scenario, Scenario):
            rho = round((scenario.controls.rho + scenario.cases.rho) / 2, 3)
            row = {"scenario": scenario.name, "auc": round(scenario.auc, 6), "rho": rho}
            others = alike.setdefault(str(row), [])
            others += [scenario] * (scenario not in others)
            if number := others.index(scenario):
                row["scenario"] = f"{scenario.name} ({number + 1})"
        rows.append(row)
    used = [key for key in ("scenario", *SCENARIO_KEYS) if any(key in row for row in rows)]
    return [{key: row.get(key) for key in used} for row in rows]


def _sampled(setting: Mapping[str, Any], experiment: Experiment) -> dict[str, Any]:
    sampling = experiment.sampling
    x, y = sampling.controls, sampling.cases
    listed = x.screened if x.screened == y.screened else f"{x.screened} {y.screened}"
    return {
        "source": experiment.scenario.source,
        "true_auc": experiment.true_auc,
        "size": x.size if x.size == y.size else setting.get("size"),
        "set_size": x.set_size if x.set_size == y.set_size else setting.get("set_size"),
        "listed": listed if is_stratified(x) else None,
        "controls": counts_text(x),
        "cases": counts_text(y),
        **asdict(sampling.options),
        "null": experiment.null,
        "redraw": sampling.redraw,
        "replicates": sampling.replicates,
    }
