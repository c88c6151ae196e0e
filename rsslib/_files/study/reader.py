"""Reading a study."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..._inference.area.mixed import unstated_sets_warnings
from ..._sampling.sample import RankedSetSample, StratifiedSample, annotated
from ..._text.notices import Kind, Notice, Notices, of_kind, unique, warn
from ..._text.spelling import option
from .. import cells
from ..formats.source import naming, rereadable, source_name
from ..options import DEFAULTS, MissingOption, Reading, as_list, as_reading, column_names
from ..table import field_sheet, sanity_checks, shapes
from ..table.columns import Table, covariate_role
from ..table.reader import read_data
from . import repeats
from .covariates import read_covariate
from .measurements import rounding_warnings
from .participants import Participants, participants_in
from .ranks import checked_ranks, may_be_mixed, require_two_per_group
from .strata import Strata, recorded_strata, strata_of_list
from .study import Origin, Study
from .suggestions import IncompleteReading, complete


def read_study(
    source: Any,
    *,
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
        this nor a field sheet says, they are taken as separate, with a warning if it matters.
    drop_missing : bool
        Leave out incomplete rows instead of refusing them.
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
        When the file needs more options, all of which it names. Other faults raise `ValueError`.

    Warns
    -----
    ReadingWarning
        When something in the file may make the result wrong, such as -99 or hidden rows.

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
    reading = as_reading({name: value for name, value in options.items() if name != "covariates"})
    return reading, column_names("covariates", options.get("covariates"))


def _read_or_explain(
    source: Any, options: Mapping[str, Any], markers: Sequence[str] = ()
) -> list[Study]:
    """A refusal for want of an option names all the others that the file needs too."""
    reading, covariates = _reading_and_covariates(options)
    given = {name: value for name, value in vars(reading).items() if value != DEFAULTS[name]}
    with naming(source):
        reopened = rereadable(source)

        def read(reading: Reading) -> list[Study]:
            return _read(reopened(), reading, markers, covariates)

        try:
            return read(reading)
        except MissingOption as refusal:
            named = [*markers, *covariates]
            problems, completions = complete(refusal, reopened(), given, named, read)
    first, *rest = problems
    message = ".\n".join([first, *(text[0].upper() + text[1:] for text in rest)])
    raise IncompleteReading(f"{source_name(source)}: {message}", completions)


def _read(
    source: Any, reading: Reading, markers: Sequence[str], covariates: Sequence[str]
) -> list[Study]:
    spec, measured = shapes.study_columns(reading, markers, covariates)
    table = read_data(source, spec, measured, reading)
    table, measured = shapes.long_format(table, measured, reading)
    table, lost = field_sheet.with_kept_columns(table), field_sheet.lost_rows(table)
    try:
        return _studies(table, measured, reading, covariates, source_name(source), lost)
    except ValueError as refusal:
        if lost and not isinstance(refusal, MissingOption):  # which is the likely cause
            raise ValueError(f"{refusal}. {lost[0]}") from None
        raise


def _studies(
    table: Table,
    measured: list[str],
    reading: Reading,
    covariates: Sequence[str],
    name: str,
    lost: Notices,
) -> list[Study]:
    if reading.controls_column is not None:
        reading = replace(reading, case_label=(table.names["cases"],))
    participants, read = participants_in(table, measured, reading), len(table.rows)
    sheet = field_sheet.recorded_in(participants.table)
    table, counts = repeats.row_counts(participants.table, reading)
    is_stratified = reading.stratify_by or (sheet and sheet.scheme == "stratified")
    if not is_stratified and (cause := field_sheet.lost_design(table)):
        table = table.with_warnings(f"{cause}. As it is, the results may be wrong.")
    if not sheet:
        table = table.with_warnings(*field_sheet.unused_columns(table))
    elif sheet.scheme == "judgement":
        table = table.with_warnings(*field_sheet.check_judged_ids(table))
    if counts is None and table.unit == "row":
        everyone = participants.with_incomplete if participants.unmeasured else table
        table = table.with_warnings(*sanity_checks.unnamed_counts(table, measured[0]))
        if "id" not in table.columns:
            table = table.with_warnings(*sanity_checks.repeated_ids(everyone))
    places = np.repeat(np.arange(len(table.rows)), 1 if counts is None else counts)
    require_two_per_group(participants, places)
    strata = _strata(participants, reading, sheet)
    if strata:
        parts, table = strata.of_people[places], replace(table, notes=table.notes + strata.notes)
    else:
        parts, notes = checked_ranks(participants, places, reading, sheet)
        table = table.with_notes(*notes)

    is_case, studies = participants.groups.is_case[places], []
    others, incomplete = len(participants.other_groups.rows), len(participants.dropped_rows)
    unmeasured = participants.unmeasured
    repeated = read - others - unmeasured - incomplete - len(table.rows)
    origin = Origin(table.unit, read, others, incomplete, repeated, counts is not None, unmeasured)
    if shapes.STRATIFIER in table.names:
        origin = origin._replace(ranker=table.names[shapes.STRATIFIER])
    elif sheet and sheet.scheme == "judgement":
        origin = origin._replace(ranker="judgement")
    if strata:
        origin = origin._replace(ends_with_unknown=strata.ends_with_unknown)
    is_unsettled = not sheet and not reading.sets and may_be_mixed(participants)
    id_columns, groups = field_sheet.id_columns(table), (~is_case, is_case)
    ids = [partial(field_sheet.people_ids, id_columns, places[at]) for at in groups]
    known = {
        cells.key(each): read_covariate(table, covariate_role(each), reading, places, is_case)
        for each in covariates
    }
    for role, (numbers, words, *_) in participants.values.items():
        x, y = (
            StratifiedSample(numbers[places[at]], parts[at], strata.sizes[group])
            if strata
            else RankedSetSample(numbers[places[at]], parts[at])
            for group, at in enumerate(groups)
        )
        sampling = strata.warnings if strata else ()
        if sheet:
            sampling = lost + sheet.warnings
        elif is_unsettled:
            sampling = unstated_sets_warnings(x, y)
        direction, remark = _recorded_direction(table, role, sheet)
        of_file: dict[str, Any] = {"_words": words, "_dropped_rows": participants.dropped_rows}
        of_file |= {"_notices": sampling, "_direction": direction}
        controls, cases = annotated(x, **of_file, _ids=ids[0]), annotated(y, **of_file, _ids=ids[1])
        rounded = rounding_warnings(table.names[role], controls, cases)
        study = Study(
            controls=controls,
            cases=cases,
            control_label=participants.groups.control_label,
            case_label=participants.groups.case_label,
            dropped_rows=participants.dropped_rows,
            name=name,
            sha256=table.sha256,
            notes=table.with_warnings(*rounded).with_notes(remark).notes + sampling,
            direction=direction,
            sets=reading.sets or "separate",
            marker=table.names[role],
            _origin=origin,
            _covariates=known,
        )
        studies.append(study)
    return studies


def _recorded_direction(
    table: Table, role: str, sheet: field_sheet.FieldSheet | None
) -> tuple[str | None, str]:
    """A sheet's direction is that of its own marker. Any other gets a note in its place."""
    if not sheet or field_sheet.is_own_marker(table, role):
        return sheet.direction if sheet else None, ""
    remark = (
        "The field sheet records that lower values of its own marker point to disease. That says "
        "nothing of its other columns."
    )
    return None, remark if sheet.direction == "lower" else ""


def _strata(
    participants: Participants, reading: Reading, sheet: field_sheet.FieldSheet | None
) -> Strata | None:
    if sheet is None:
        return None if reading.stratify_by is None else strata_of_list(participants, reading)
    unwanted = ["stratify_by"]
    if sheet.scheme == "stratified":
        unwanted += ["simple", "sets", "set_size"]
    for name in unwanted:
        if getattr(reading, name):
            raise ValueError(
                f"it is a field sheet, which records its design as {sheet.scheme!r}; "
                f"leave out {option(name)}"
            )
    return recorded_strata(participants) if sheet.scheme == "stratified" else None
