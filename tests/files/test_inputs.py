"""Made-up files, one for each kind that laboratories send, through the command."""

import json
import re
import shlex
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

import rsslib as rss
from rsslib._text import quoting

INPUTS = Path(__file__).parent / "inputs"
NON_DETECTS = (
    "non_detects.csv --simple --group-column 'Sample Group' --value-column 'Calc. Concentration'"
)
STAGES = "levels_capture_marker.csv --stratify-by stage --strata 5"

ADJUSTED = [
    ("only_age.csv --simple --adjust age", "smooth", 0.5),
    ("only_age.csv --simple --adjust age --bands 4", "bands", 0.614),
    ("site_codes.csv --simple --adjust site", "exact", 0.855),
]
# The file and its options, each subgroup's AUC, and the adjusted one.
GENOTYPES = {"AA": 0.6369, "Aa": 0.6975, "aa": 0.4821}
BANDS = {"<40": 0.3988, "<50": 0.4506, "<60": 0.5238, ">=60": 0.4722}
DIVIDED = [
    ("age_bands.csv --simple --by age_band --adjust age_band", BANDS, 0.4747),
    ("genotype.csv --simple --by genotype --adjust genotype --as-is", GENOTYPES, 0.5810),
    ("region_na.csv --simple --by region --adjust region --as-is", {"NA": 0.4722}, None),
]
# The file and its options, its covariate, and how a person would turn that into plain numbers.
MEASURED = [
    ("dates.xlsx --simple", "drawn", lambda dates: (dates - dates.min()).dt.days),
    ("age_topcoded.csv --simple", "age", lambda ages: ages.str.rstrip("+").astype(int)),
    ("age_topcoded.sav --simple", "age", lambda ages: ages),
    ("visits.csv --simple --id-column id --repeats mean", "age", lambda ages: ages),
]
# The file and its options, the AUC, and what the output must say.
READ = [
    ("number_as_header.csv --simple --group-column disease --value-column rating", 0.8100, None),
    ("missing_code.csv --simple --as-is", 0.6844, "as it stands: 'value' is -99 in 5 rows"),
    ("missing_code.csv --simple --missing=-99 --missing x --drop-missing", 0.8213, "Dropped 5"),
    ("counts.csv --simple --as-is", 0.5, "'count' may say how many"),
    ("counts.csv --simple --count-column count", 0.8920, "10 rows stand for 95"),
    ("triplicates.csv --simple --as-is", None, "ids in 'id' repeat, in 165 rows"),
    ("triplicates.csv --simple --id-column id --repeats mean", 0.8187, "165 rows into 55"),
    ("triplicates.csv --simple --id-column id --repeats median", None, "165 rows into 55"),
    ("hidden_rows.xlsx --simple --as-is", 0.6844, "hides.*rows 57, 58, 59, 60, 61, 62"),
    ("detection_limits.csv --simple", 0.8213, "3 values.*'<4.0'.*below.*2 values.*'>7.0'.*above"),
    ("undetermined.csv --simple --above-limit Undetermined --direction lower", 0.8227, "above"),
    (
        "column_per_group.csv --simple --controls-column Controls --cases-column Patients",
        0.8213,
        "30 from 'Controls', 25 from 'Patients'",
    ),
    ("column_per_rank.csv --rank-columns 'm = 1' 'm = 2' 'm = 3'", 0.7654, "36 cells"),
    ("ordered_words.csv --simple --levels none mild moderate severe", 0.7613, "none < mild <"),
    (
        "three_diagnoses.csv --simple --control-label control --case-label case",
        0.8213,
        "Left out 3 rows.*3 of 'benign'",
    ),
    ("german_missing.csv --simple --drop-missing", 0.8213, "Dropped"),
    ("stata_missing.csv --simple --drop-missing", 0.8213, "Dropped"),
    ("error_cells.xlsx --simple --drop-missing", 0.8213, "Dropped 2 rows.*57, 58"),
    ("merged_cells.xlsx --simple", 0.8213, "Merged cells.*53 rows"),
    ("spss.sav --simple", 0.8213, None),
    ("stata.dta --simple", 0.8213, None),
    ("two_line_note.csv", 0.7133, None),
    ("strict.xlsx", 0.7133, None),
    ("far_column_formatted.xlsx", None, None),
    ("lone_measurement.csv --set-size 4", 0.7670, "one measurement"),
    ("one_cycle.csv --set-size 8", 0.6875, "one measurement"),
    ("auc_below_half.csv --simple", 0.1787, "below 0.5.*--direction"),
    ("quoted_numbers.csv --simple", 0.8844, None),
    (f"{NON_DETECTS} --below-limit NaN", 0.8844, "9 values.*below all"),
    (f"{NON_DETECTS} --drop-missing", 0.7111, "mostly on one group.*9 of 15 in 'control', 0 of 15"),
    (
        "unfilled_forms.csv --simple --group-column dx___1 --value-column pct --as-is",
        None,
        "0 in 8 rows .* whose form is not complete, by 'diagnosis_complete'",
    ),
    (f"{STAGES} --levels other 1 2 3 4", 0.6086, "strata of 'stage'"),
    ("strata_printed_columns.csv --simple --as-is", None, "sizes are missing.*may be wrong"),
    (
        "strata_printed_columns.csv --rank-column stratum --as-is",
        None,
        "sizes are missing.*may be wrong",
    ),
    ("subgroups_sheet.csv --by sex", 0.7614, None),
    ("zero_codes.csv --as-is", 0.5503, "'value' is 0 in 4 rows"),
    ("zero_codes.csv --missing 0 --missing 77 --drop-missing", 0.6657, "No value is '77'"),
]
SIZES = {"counts.csv": (50, 45), "triplicates.csv": (30, 25), "far_column_formatted.xlsx": (48, 48)}

REFUSED = [
    ("number_as_header.csv --simple --group-column 1 --value-column 2", "row 13.*no header"),
    ("false_as_value.xlsx", "row 50 has 'FALSE' where a number is needed"),
    ("uncalculated_formulas.xlsx --drop-missing", "open the file in a spreadsheet and save it"),
    ("one_case.csv --simple", "^(?!.*rank).*'case' has only one measurement"),
    ("lone_measurement.csv", "only one measurement.*--set-size"),
    ("one_cycle.csv", "only one measurement.*--set-size"),
    ("undetermined.csv --simple", "--above-limit Undetermined"),
    ("column_per_group.csv", "--controls-column Controls and --cases-column Patients"),
    ("column_per_rank.csv", r"--rank-columns (['\"])m = 1\1 \1m = 2\1 \1m = 3\1"),
    ("ordered_words.csv --simple", "'mild', 'moderate', 'none', 'severe'.*--levels"),
    ("three_diagnoses.csv --simple", "'benign'.*--control-label and --case-label"),
    ("error_cells.xlsx --simple", "rows 57, 58.*--drop-missing"),
    ("triplicates.csv --simple --id-column id", "'S0'. is repeated.*--repeats mean"),
    ("superscript_powers.csv --simple", "row 5 has '10²'.*one plain number"),
    ("footnote.csv --simple", "row 3 has '14¹'.*no footnote"),
    (NON_DETECTS, r"9 of 15 in 'control'.*--below-limit NaN.*--drop-missing\.?\n$"),
    (f"{STAGES} --levels other 4 2 3 1", "fits both 'stage' and the numbers of 'value'"),
    ("strata_printed_columns.csv", "^(?!.*--(simple|rank-column)).*strata's sizes are missing"),
]


def run(command, line, *more):
    name, *options = shlex.split(line)
    return command("auc", INPUTS / name, *options, *more)


@pytest.mark.parametrize(("line", "estimate", "remark"), READ, ids=[row[0] for row in READ])
def test_read(command, line, estimate, remark):
    code, output, error = run(command, line, "--json")
    assert (code, error) == (0, "")
    result = json.loads(output)
    assert result["low"] < result["estimate"] < result["high"]
    if estimate:
        assert result["estimate"] == pytest.approx(estimate, abs=5e-5)
    if remark:
        assert re.search(remark, " ".join(result["warnings"]))
        assert re.search(remark, run(command, line)[1].replace("\n", " "))
    else:
        assert not any("row" in warning for warning in result["warnings"])
    if (sizes := SIZES.get(line.split()[0])) and not line.endswith(("--simple", "--as-is")):
        assert (sum(result["controls"]), sum(result["cases"])) == sizes


@pytest.mark.parametrize(("line", "message"), REFUSED, ids=[row[0] for row in REFUSED])
def test_refused(command, line, message):
    code, output, error = run(command, line)
    assert (code, output) == (2, "") and re.search(message, error)


def test_subgroups_of_a_stratified_sheet(command):
    found = json.loads(run(command, "subgroups_sheet.csv --by sex --adjust sex --json")[1])
    estimates = [each["estimate"] for each in (*found["subgroups"], found["adjusted"])]
    assert estimates == pytest.approx([0.741847, 0.719331, 0.727765], abs=1e-6)


@pytest.mark.parametrize(("line", "method", "estimate"), ADJUSTED)
def test_adjusted(command, line, method, estimate):
    found = json.loads(run(command, line, "--json")[1])["adjusted"]
    assert found["method"] == method
    if method == "smooth":  # the truth, for a marker that is only age
        assert found["low"] < estimate < found["high"]
    else:
        assert found["estimate"] == pytest.approx(estimate, abs=5e-4)


@pytest.mark.parametrize("line", [row[0] for row in READ + DIVIDED if "--as-is" in row[0]])
def test_a_doubt_gives_no_estimate_and_commands_that_work(command, line):
    code, output, question = run(command, line.replace(" --as-is", ""))
    assert (code, output) == (2, "") and question.endswith(" --as-is\n")
    for pasted in re.findall(r"(?m)^  rsslib (.*)", question):
        assert command(*quoting.split(pasted))[0] == 0


@pytest.mark.parametrize(("line", "aucs", "adjusted"), DIVIDED)
def test_labels_stay_apart(command, line, aucs, adjusted):
    found = json.loads(run(command, line, "--json")[1])
    estimates = {each["label"]: each["estimate"] for each in found["subgroups"]}
    assert {label: estimates[label] for label in aucs} == pytest.approx(aucs, abs=5e-5)
    assert adjusted is None or found["adjusted"]["estimate"] == pytest.approx(adjusted, abs=5e-5)


@pytest.mark.parametrize(("line", "name", "as_numbers"), MEASURED)
def test_a_measurement_gives_what_its_plain_numbers_give(command, line, name, as_numbers):
    path = INPUTS / line.split()[0]
    readers = {".csv": pd.read_csv, ".xlsx": pd.read_excel}
    table = readers.get(path.suffix, partial(pd.read_spss, convert_categoricals=False))(path)
    if "id" in table:
        table = table.groupby(["id", "group"], as_index=False).mean()
    plain = table.assign(**{name: as_numbers(table[name])})
    expected = rss.read_study(plain, simple=True, covariates=name).adjusted_auc(name)
    found = json.loads(run(command, line, "--adjust", name, "--json")[1])["adjusted"]
    assert found["method"] == "smooth" and found["estimate"] == pytest.approx(expected.estimate)


@pytest.mark.parametrize("text", ["[0]", "(0,)", "['0', -99]"])
def test_a_list_that_papermill_sends_as_text_is_a_list(text):
    study = rss.read_study(INPUTS / "zero_codes.csv", missing=text, drop_missing=True)
    assert study.auc().estimate == pytest.approx(0.6657, abs=5e-5)


def cells_of(path):
    table = pd.read_excel(path, dtype=str) if "xlsx" in path else pd.read_csv(path, dtype=str)
    return table.set_index("id")[["tube", "lot"]].map(lambda cell: cell.removeprefix("'"))


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_kept_columns_are_copied_as_they_were_written(command, kind):
    line = [
        "select",
        INPUTS / "tubes_list.csv",
        "--ranker-trend=rises",
    ]
    assert (
        command(
            *line,
            "--controls=2,2",
            "--cases=2,2",
            "--keep",
            "tube",
            "lot",
            "--seed=0",
            "-o",
            f"one.{kind}",
        )[0]
        == 0
    )
    if kind == "xlsx":
        with pd.ExcelWriter("one.xlsx", mode="a") as book:
            pd.DataFrame({"plate": [1]}).to_excel(book, sheet_name="plates")
    said = command(
        *line,
        "--controls=1,1",
        "--cases=1,1",
        "--top-up",
        f"one.{kind}",
        "--seed=1",
        "-o",
        f"two.{kind}",
    )[1]
    assert ("not the worksheet 'plates'" in said) == (kind == "xlsx")
    found, listed = cells_of(f"two.{kind}"), cells_of(str(INPUTS / "tubes_list.csv"))
    assert len(found) == 12 and found.equals(listed.loc[found.index]) and "1.10" in found.values


def test_every_file_is_tried():
    tried = {row[0].split()[0] for row in READ + REFUSED + ADJUSTED + DIVIDED + MEASURED}
    assert tried | {"tubes_list.csv"} == {p.name for p in INPUTS.iterdir()}
