"""What the importable rsslib offers, as plain data, and what one version has lost of another."""

import argparse
import ast
import inspect
import runpy
from importlib import import_module
from pathlib import Path
from unittest import mock

import nbformat

MODULES = ("", ".datasets", ".plots", ".reports", ".scenarios", ".teaching")
# Only the library makes these, so their constructors are no promise.
RESULTS = ("AUCResult", "Estimate", "Plan", "Scenario", "Study", "ROCCurve", "Point", "BestPoint")
RESULTS += ("Difference", "Population", "RankedSets", "StratifiedDesign")
RESULTS += ("IncompleteReading", "NotApplicable", "Subgroups", "AdjustedAUC")
PROTOCOLS = ("__getitem__", "__iter__", "__len__")
KEPT_FROM_BASES = (*PROTOCOLS, "value")
ANY_NUMBER = ("VAR_POSITIONAL", "VAR_KEYWORD")
WIDER = {1: ("?", "+", "*"), "?": ("*",), "+": ("*",)}  # in how many values a flag takes


def notebooks():
    folder = Path(import_module("rsslib").__file__).parents[1] / "notebooks"
    paths = sorted([*folder.glob("*.ipynb"), *folder.glob("reports/*.ipynb")])
    return {p.relative_to(folder).with_suffix("").as_posix(): nbformat.read(p, 4) for p in paths}


def arguments(function):
    """Each argument's name and kind, then its default if it has one."""
    return [
        [p.name, p.kind.name, *([] if p.default is p.empty else [repr(p.default)])]
        for p in inspect.signature(function).parameters.values()
    ]


def _members(label, owner):
    """Less those that it inherits from another package, which the manual does not show."""
    bases = (owner if inspect.isclass(owner) else type(owner)).__mro__
    foreign = (b for b in bases if not b.__module__.startswith("rsslib"))
    inherited = {name for base in foreign for name in vars(base)} - set(KEPT_FROM_BASES)
    for name in sorted(set(dir(owner)) - inherited):
        if not name.startswith("_") or name in PROTOCOLS:
            member = inspect.getattr_static(owner, name)
            is_method = inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)
            public = is_method and name not in PROTOCOLS
            yield (
                f"{label}.{name}",
                {"arguments": arguments(getattr(owner, name))} if public else {},
            )


def _names():
    for suffix in MODULES:
        module = import_module(f"rsslib{suffix}")
        for name in module.__all__:
            label, thing = f"rsslib{suffix}.{name}", getattr(module, name)
            if inspect.isclass(thing) and issubclass(thing, Warning):
                yield from ((f"{label} is a {base.__name__}", {}) for base in thing.__mro__)
                continue
            called = callable(thing) and name not in RESULTS
            yield label, {"arguments": arguments(thing)} if called else {}
            if inspect.isclass(thing):
                yield from _members(label, thing)


def _results():
    """Attributes and columns that only an object in hand can show."""
    rss, teaching = import_module("rsslib"), import_module("rsslib.teaching")
    scenario, study = rss.scenarios.normal(auc=0.7), rss.read_study(rss.datasets.example_study())
    result = rss.auc(controls=study.controls, cases=study.cases)
    plan = rss.plan(scenario, measurements=40, set_size=2)
    curve = rss.roc(controls=study.controls, cases=study.cases)
    stratified = rss.StratifiedSample([3, 5, 8, 9], strata=[1, 1, 2, 2], sizes=[60, 20])
    sited = study.to_frame().assign(site=["A", "B"] * 48)
    by_site = rss.read_study(sited, covariates=["site"])
    objects = {
        "auc()": result,
        "auc().test()": result.test(),
        "auc().likelihood_curve()": result.likelihood_curve(),
        "auc().confidence_interval": result.confidence_interval,
        "roc()": curve,
        "roc().at()": curve.at(curve.cutoffs[40], prevalence=0.1),
        "roc().best()": curve.best(rng=0),
        "mean()": rss.mean(study.cases),
        "compare()": rss.compare(result, result, paired=False),
        "read_study()": study,
        "RankedSetSample()": study.cases,
        "Design()": study.cases.design,
        "StratifiedSample()": stratified,
        "StratifiedSample().design": stratified.design,
        "plan()": plan,
        "normal()": scenario,
        "normal().cases": scenario.cases,
        "normal().cases.draw_sets()": scenario.cases.draw_sets([2, 2], 0),
        "subgroups()": by_site.subgroups("site"),
        "adjusted_auc()": by_site.adjusted_auc("site"),
        "Explorer()": teaching.Explorer(lambda figure: None, {}, ""),
        "Picture()": teaching.Picture(lambda figure: None, ""),
    }
    for label, instance in objects.items():
        yield from _members(label, instance)
    run = {"controls": [5, 5], "cases": [5, 5], "replicates": 5, "rng": 0}
    grid = {"scenario": "normal", "auc": 0.7, "size": 10}
    tables = {
        "simulate()": rss.simulate(scenario, **run),
        "simulate_replicates()": rss.simulate_replicates(scenario, **run),
        "simulate_grid()": rss.simulate_grid(grid, replicates=5, progress=False),
        "plan().check()": plan.check(replicates=5, rng=0),
        "plan().comparison": plan.comparison,
        "plan().guesses": plan.guesses,
        "subgroups().to_frame()": objects["subgroups()"].to_frame(),
        "subgroups().differences": objects["subgroups()"].differences,
        "adjusted_auc().levels": objects["adjusted_auc()"].levels,
        "plan().set_sizes": plan.set_sizes,
        "diabetes()": rss.datasets.diabetes("bundled"),
        "kidney()": rss.datasets.kidney("bundled"),
    }
    for label, table in tables.items():
        yield from ((f"{label}[{column}]", {}) for column in table.columns)


def _parser():
    """The command's parser, caught on its way to work, wherever it is built."""
    spy = {"autospec": True, "side_effect": SystemExit}
    with mock.patch.object(argparse.ArgumentParser, "parse_known_args", **spy) as parse:
        try:
            runpy.run_module("rsslib", run_name="__main__")
        except SystemExit:
            return parse.call_args.args[0]


def _flags(label, parser):
    places = iter(range(1, len(parser._actions) + 1))
    needed = [action for action in parser._actions if action.required]
    yield label, {"required": [(action.option_strings or ["argument"])[-1] for action in needed]}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                yield from _flags(f"{label} {name}", command)
            continue
        about = {"values": 1 if action.nargs is None else action.nargs}
        about["choices"] = action.choices and list(action.choices)
        if action.default is not argparse.SUPPRESS:
            about["default"] = repr(action.default)
        for flag in action.option_strings or [f"argument {next(places)}"]:
            yield f"{label} {flag}", about


def _parameters():
    for name, notebook in notebooks().items():
        yield name, {}
        for cell in notebook.cells:
            if "parameters" in cell.metadata.get("tags", []):
                for line in ast.parse(cell.source).body:
                    yield f"{name}: {line.targets[0].id}", {"default": ast.unparse(line.value)}


def describe():
    return dict([*_names(), *_results(), *_flags("$ rsslib", _parser()), *_parameters()])


def _takes_old_calls(old, new):
    def in_order(listed):
        return [name for name, kind, *_ in listed if kind.startswith("POSITIONAL")]

    now = {name: (kind, default) for name, kind, *default in new}
    for name, kind, *default in old:
        if kind in ANY_NUMBER:
            if all(other != kind for _, other, *_ in new):
                return False
            continue
        kind_now, default_now = now.get(name, ("gone", None))
        if kind_now not in (kind, "POSITIONAL_OR_KEYWORD") or (default and not default_now):
            return False
    added = now.keys() - {name for name, *_ in old}
    optional = all(now[name][1] or now[name][0] in ANY_NUMBER for name in added)
    return optional and in_order(new)[: len(in_order(old))] == in_order(old)


def _changed_defaults(label, old, new):
    now = {name: default for name, _, *default in new.get("arguments", ())}
    for name, _, *default in old.get("arguments", ()):
        if default and now.get(name) and now[name] != default:
            yield f"{label}: {name}: default {default[0]} became {now[name][0]}"


STILL_HOLDS = {
    "arguments": _takes_old_calls,
    "choices": lambda old, new: new is None or (old is not None and set(old) <= set(new)),
    "default": lambda old, new: old == new,
    "required": lambda old, new: all(new.count(flag) <= old.count(flag) for flag in new),
    "values": lambda old, new: new == old or new in WIDER.get(old, ()),
}


def losses(old, new):
    """A line for each thing in `old` that `new` does not offer. Additions are free."""
    found = [f"{name} is gone" for name in old if name not in new]
    for name in filter(new.__contains__, old):
        found += _changed_defaults(name, old[name], new[name])
        for aspect, was in old[name].items():
            if aspect not in new[name] or not STILL_HOLDS[aspect](was, new[name][aspect]):
                found.append(f"{name}: {aspect} {was} became {new[name].get(aspect)}")
    return found
