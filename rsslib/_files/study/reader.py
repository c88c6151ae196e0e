"""Reading a study."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..._sampling.design import MINIMUM_PER_RANK
from ..._sampling.sample import RankedSetSample, StratifiedSample, annotated
from ..._text.notices import ABOUT_THE_DESIGN, Kind, Notice, Notices, of_kind, unique, warn
from ..._text.spelling import option
from .. import cells
from ..asking import MissingOption, Options
from ..formats.source import Contents, opened, source_name
from ..options import Reading, as_list, as_reading, column_names
from ..table import laboratory, sanity_checks, shapes
from ..table.columns import Table, is_covariate
from ..table.field_sheet import FieldSheet, people_ids
from ..table.non_data_rows import check_non_data_rows
from ..table.reader import read_table
from .covariates import as_covariate
from .participants import Participants
from .ranks import check_unstated_sets, checked_ranks
from .strata import Strata, recorded_strata, strata_of_list
from .study import Origin, Study
from .suggestions import completed


def read_study(
    source: Any,
    *,
    values: Any = (),
    group_column: str = "group",
    rank_column: str = "rank",
    value_column: str = "value",
    sheet: str | None = None,
    case_label: object = None,
    control_label: object = None,
    set_size: int | None = None,
    simple: bool = False,
    sets: str | None = None,
    drop_missing: bool = False,
    as_is: bool = False,
    missing: object = (),
    decimal: str | None = None,
    encoding: str | None = None,
    count_column: str | None = None,
    id_column: str | None = None,
    repeats: str | None = None,
    controls_column: str | None = None,
    cases_column: str | None = None,
    rank_columns: Sequence[str] = (),
    levels: Sequence[object] = (),
    below_limit: object = (),
    above_limit: object = (),
    stratify_by: str | None = None,
    strata: int | None = None,
    covariates: Sequence[str] = (),
) -> Study:
    """Read a study of one marker from a file or a table.

    The manual's page on study files has the formats, the shapes and the limits.

    Parameters
    ----------
    source : path, open file or table
        CSV, TSV, xlsx, xls, ods, SPSS, Stata or SAS; a pandas, polars or Arrow table.
    values : path, open file or table, or a list of them, optional
        A laboratory's results, with an id and the marker in each row, to join to `source` by id.
    group_column, rank_column, value_column : str
        The headers, in any letter case.
    sheet : str, optional
        The sheet's name, needed when several have the columns.
    case_label, control_label : a label or a list of them, optional
        What the group column calls them. One is needed unless the labels are a well-known pair.
        Several labels are pooled. With both options, the rows of other groups are left out.
    set_size : int, optional
        The set size of both groups. By default it is each group's highest rank. It must be
        stated, here or by a field sheet, if a rank has only one measurement.
    simple : bool
        The study is a simple random sample, and has no ranks.
    sets : {"separate", "mixed"}, optional
        Whether sets were formed within each group, or before the groups were known. If neither
        this nor a field sheet says, they are taken as separate, unless the counts leave a doubt.
    drop_missing : bool
        Leave out incomplete rows instead of refusing them.
    as_is : bool
        Take whatever is in doubt as it stands, such as -99 or hidden rows. The notes record each.
    missing : a code or a list of them
        What else means "missing", such as -99.
    decimal : {".", ","}, optional
        The decimal mark, needed when the values do not show it.
    encoding : str, optional
        The encoding of a text file, such as "cp1250".
    count_column : str, optional
        The column that says how many people each row stands for.
    id_column : str, optional
        The column that names each person, so that nobody is counted twice.
    repeats : {"mean", "median"}, optional
        How to combine the rows that share an id.
    controls_column, cases_column : str, optional
        For a file with a column per group.
    rank_columns : list of str
        For a file with a column per rank, from rank 1 up.
    levels : list
        For values that are ordered words, from the lowest up. If there are numbers too, "..."
        marks their place, as in ``["Not detected", "<20", "..."]``.
    below_limit, above_limit : a word or a list of them
        What stands for a value below or above all measured ones, such as "Undetermined".
    stratify_by : str, optional
        For a cohort with a row per listed person, where a blank value was not measured: the
        column to cut each group's list by. Those who were measured are taken to be a random
        sample of their stratum. People with no value in this column form a last stratum.
    strata : int, optional
        How many strata to cut, as equal in size as ties allow. By default 4; or one for each
        value, if there are at most 20 and each was measured at least twice.
    covariates : list of str
        Other columns to keep, for `Study.subgroups` and `Study.adjusted_auc`. They may be blank.

    Returns
    -------
    Study
        With the two groups' samples, notes on the reading, and the methods `auc` and `roc`.

    Raises
    ------
    IncompleteReading
        When the file needs more options, or could be read in two ways that give different answers.
        It names the options. Other faults raise `ValueError`.

    Warns
    -----
    ReadingWarning
        For what was taken as it stands, and for an option that may have biased the result.

    See Also
    --------
    read_markers : Several markers of the same people.

    Examples
    --------
    The bundled example has a row per person, with a group, a rank and a value.

    >>> import rsslib as rss
    >>> study = rss.read_study(rss.datasets.example_study())
    >>> study.cases.design, round(study.auc().estimate, 3)
    (Design([16, 16, 16]), 0.713)
    """
    given = {name: value for name, value in locals().items() if name != "source"}
    (study,) = _read_or_explain(source, given)
    warn(reading_warnings(source, study.notes))
    return study


def read_markers(source: Any, markers: Sequence[str], **options: Any) -> dict[str, Study]:
    """Read several markers of the same people.

    Parameters
    ----------
    source : path, open file or table
        As in `read_study`.
    markers : sequence of str
        The headers of the markers' columns.
    **options
        Those of `read_study`. The rows stay paired: with `drop_missing`, a row that lacks any
        marker is left out of all.

    Returns
    -------
    dict
        A `Study` for each of `markers`.

    See Also
    --------
    compare : The difference of two markers' AUCs.

    Examples
    --------
    >>> table = {"group": ["control", "case"] * 2, "PSA": [2, 9, 4, 7], "CRP": [5, 3, 1, 8]}
    >>> import pandas as pd
    >>> studies = read_markers(pd.DataFrame(table), ["PSA", "CRP"], simple=True)
    >>> studies["CRP"].cases.values.tolist()
    [3.0, 8.0]
    """
    reading, names = _reading_and_covariates(options)[0], as_list("markers", markers)
    if not names or len(set(map(cells.key, names)) - {""}) < len(names):
        raise ValueError(
            f"{option('markers')} must name each marker's column once; got {markers!r}"
        )
    for name in ("value_column", "controls_column", "rank_columns"):
        if getattr(reading, name) != getattr(Reading, name):
            raise ValueError(f"{option('markers')} does not go with {option(name)}; give one")
    studies = _read_or_explain(source, options, names)
    warn(reading_warnings(source, unique(*(study.notes for study in studies))))
    return dict(zip(names, studies, strict=True))


def reading_warnings(source: Any, notes: Notices) -> list[Notice]:
    """Those of a file's notes that reading it raises, each with the file's name."""
    return [
        note.about(source_name(source))
        for note in of_kind(notes, Kind.SUSPECT_FILE, Kind.LOST_ROWS)
    ]


def _reading_and_covariates(options: Mapping[str, Any]) -> tuple[Reading, list[str]]:
    reading = as_reading({k: v for k, v in options.items() if k not in ("covariates", "values")})
    return reading, column_names("covariates", options.get("covariates"))


def _read_or_explain(
    source: Any, options: Mapping[str, Any], markers: Sequence[str] = ()
) -> list[Study]:
    """A refusal for want of an option names all the others that the file needs too."""
    reading, covariates = _reading_and_covariates(options)
    results = laboratory.results_in(options.get("values"), reading)
    with opened(source, None if results else reading.encoding) as contents:

        def read(given: Options) -> list[Study]:
            return _read(contents, results, as_reading(given), markers, covariates)

        try:
            return read(vars(reading))
        except MissingOption as refusal:
            named = [*markers, *covariates]
            raise completed(refusal, contents, vars(reading), named, read) from None


def _read(
    contents: Contents,
    results: Sequence[Contents],
    reading: Reading,
    markers: Sequence[str],
    covariates: Sequence[str],
) -> list[Study]:
    spec = shapes.study_columns(reading, markers, covariates)
    measured = spec.measured
    if results:
        table = laboratory.read_sheet(contents, results, spec, reading)
    else:
        table = read_table(contents, spec, reading)
    check_non_data_rows(table, measured)
    shapes.require_ranks(table)
    if reading.controls_column is not None or reading.rank_columns:
        table, measured = shapes.stacked(table, measured), ["value"]
    if reading.controls_column is not None:
        table = replace(table, reading=replace(reading, case_label=(table.names["cases"],)))
    sheet = FieldSheet(table)
    if lost := sheet.lost_rows():
        table.ask(lost, kind=Kind.LOST_ROWS)
    try:
        whole = sheet.with_kept_columns()
        return _studies(
            laboratory.joined(whole, results, measured) if results else whole, measured, contents
        )
    except ValueError as refusal:
        if type(refusal) is ValueError:
            table.settled(refusal)
        raise


def _studies(whole: Table, measured: Sequence[str], contents: Contents) -> list[Study]:
    people, reading = Participants(whole, measured), whole.reading
    table, sheet, members = people.table, FieldSheet(people.table), people.members
    strata = _checked_design(people, sheet, measured[0])
    parts, samples = strata.of_people if strata else checked_ranks(people, sheet), {}
    for role in measured:
        numbers = people.values[role].numbers
        samples[role] = [
            StratifiedSample(numbers[rows], parts[rows], strata.sizes[group])
            if strata
            else RankedSetSample(numbers[rows], parts[rows])
            for group, rows in enumerate(members)
        ]
        if not sheet and not reading.sets:
            check_unstated_sets(people, samples[role])
    notes = table.settled()

    left = len(people.other_groups), len(people.dropped_rows)
    origin = Origin(
        table.unit,
        len(whole),
        *left,
        len(whole) - sum(left) - people.unmeasured - len(table),
        "count" in table.columns,
        people.unmeasured,
        table.names.get(shapes.STRATIFIER, "judgement" if sheet.scheme == "judgement" else ""),
        strata.ends_with_unknown if strata else (False, False),
    )
    named = filter(sanity_checks.names_ids, table.other_columns)
    ids = [sheet.ids, *map(table.other_columns.__getitem__, named)]
    known, studies = {}, []
    for role in filter(is_covariate, table.columns):
        key = cells.key(table.names[role])
        is_wave = key == "wave" and not sheet.predates("wave")
        known[key] = as_covariate(table.names[role], people.values[role], members, is_wave)
    for role in measured:
        direction, remark = sheet.direction_of(role)
        controls, cases = (
            annotated(
                sample,
                _words=people.values[role].words,
                _dropped_rows=people.dropped_rows,
                _notices=of_kind(notes, *ABOUT_THE_DESIGN),
                _direction=direction,
                _ids=partial(people_ids, ids, rows),
            )
            for sample, rows in zip(samples[role], members, strict=True)
        )
        study = Study(
            controls=controls,
            cases=cases,
            control_label=people.labels[0],
            case_label=people.labels[1],
            dropped_rows=people.dropped_rows,
            name=contents.name,
            sha256=contents.sha256,
            notes=(*notes, Notice(remark, Kind.READING)) if remark else notes,
            direction=direction,
            sets=reading.sets or "separate",
            marker=table.names[role],
            _origin=origin,
            _covariates=known,
        )
        studies.append(study)
    return studies


def _checked_design(people: Participants, sheet: FieldSheet, marker: str) -> Strata | None:
    """The study's strata, if it has any, once the file is known to fit its design."""
    table, reading = people.table, people.table.reading
    for name in ("stratify_by", "simple", "sets", "set_size") if sheet else ():
        value = getattr(reading, name)
        if value and (name == "stratify_by" or value == "mixed" or sheet.scheme == "stratified"):
            raise ValueError(
                f"it is a field sheet, which records its design as {sheet.scheme!r}; "
                f"leave out {option(name)}"
            )
    sheet.check()
    if table.unit == "row" and "count" not in table.columns:
        sanity_checks.check_counts(table, marker)
        if "id" not in table.columns:
            sanity_checks.check_ids(people.everyone if people.unmeasured else table)
    for label, rows in zip(people.labels, people.members, strict=True):
        if rows.size < MINIMUM_PER_RANK:
            one = f"only one measurement, in {table.where(rows)}"
            found = one if rows.size else "no measurements"
            raise ValueError(f"the group {label!r} has {found}; each group needs at least 2")
    if reading.stratify_by or sheet.scheme == "stratified":
        return recorded_strata(people, sheet) if sheet else strata_of_list(people)
    if cause := sheet.lost_design():
        table.ask(f"{cause}. As it is, the results may be wrong.")
    return None
