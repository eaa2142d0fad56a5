"""Files that invite a wrong reading or wrong advice, each with others of its kind."""

import pandas as pd
import pytest
from course_files import ROOT
from reader.test_read_advice import complaints, from_python

import vaxlib as vx
from vaxlib.reader.trials import ReadingWarning, readings

pytestmark = pytest.mark.filterwarnings("error")

PITFALLS = ROOT / "tests/reader/inputs/pitfalls"


def test_a_result_of_1_may_be_a_success():
    path = PITFALLS / "result-means-success.csv"
    with pytest.warns(ReadingWarning, match=r"Column B \(Result\).*does not say.*bad outcome"):
        vx.read_trials(path)
    (reading,), _ = readings(path)
    assert reading.key_assumptions == ("In column B (Result), yes or 1 is the bad outcome.",)
    (reading,), _ = readings(path, columns={"non_cases": "Result"})
    assert reading.trial == vx.Trial(8, 20, vaccine_n=24, control_n=25)
    assert reading.warnings == reading.key_assumptions == ()


@pytest.mark.parametrize(
    "table",
    [
        "arm,Outcome|X,yes|X,yes|X,no|sham,yes|sham,no|sham,no|sham,no",
        "arm,vital status|X,1|X,1|X,0|sham,1|sham,0|sham,0|sham,0",
        "arm,Result,Freq|X,1,2|X,0,1|sham,1,1|sham,0,3",
        "Arm,Result,N|X,2,3|sham,1,4",
        "Arm,Yes,No|X,2,1|sham,1,3",
        ",Result,|Arm,Yes,No|X,2,1|sham,1,3",
        "cured,Vaccine,Placebo|1,2,1|0,1,3",
    ],
)
def test_any_neutral_heading_warns_and_can_be_settled_either_way(typed, table):
    path = typed(table)
    (reading,), _ = readings(path)
    (warning,) = [text for text in reading.warnings if "bad outcome" in text]
    assert reading.key_assumptions
    sizes = {"vaccine_n": 3, "control_n": 4}
    as_read, reverse = from_python(warning)
    assert vx.read_trials(path, **as_read) == [vx.Trial(2, 1, **sizes)]
    assert vx.read_trials(path, **reverse) == [vx.Trial(1, 3, **sizes)]
    (reversed_reading,), _ = readings(path, **reverse)
    assert reversed_reading.assumed == ()


@pytest.mark.parametrize("heading", ["Infected", "died", "OS event", "Outcome (death)"])
def test_a_heading_that_names_the_harm_needs_no_warning(typed, heading):
    (reading,), _ = readings(typed(f"arm,{heading}|X,1|X,0|X,0|sham,1"))
    assert reading.warnings == reading.key_assumptions == ()


def test_a_cross_table_of_a_good_outcome_warns():
    people = pd.DataFrame({"arm": ["X", "X", "X", "sham", "sham"], "cured": [1, 0, 0, 1, 0]})
    with pytest.warns(ReadingWarning, match="bad outcome"):
        vx.read_trials(pd.crosstab(people.arm, people.cured))


def test_sizes_are_offered_both_ways_round_and_crossed_ones_warn():
    path = PITFALLS / "control-columns-first.csv"
    (message, *_) = complaints(path, columns={"vaccine_cases": "kv", "control_cases": "kp"})
    assert "people and column E (mv) is the vaccine arm's" in message
    right, crossed, *_ = from_python(message)
    north, _ = vx.read_trials(path, **right)
    assert north == vx.Trial(30, 40, vaccine_n=2000, control_n=1000, name="North")
    assert north.efficacy == pytest.approx(0.625)
    with pytest.warns(ReadingWarning, match="opposite order"):
        vx.read_trials(path, **crossed)


def test_unknown_columns_of_cases_are_offered_both_ways_round():
    (message,) = complaints(PITFALLS / "control-columns-first.csv")
    assert {"columns": {"vaccine_cases": "kv", "control_cases": "kp"}} in from_python(message)
    assert {"columns": {"vaccine_cases": "kp", "control_cases": "kv"}} in from_python(message)


def test_no_pair_is_picked_from_four_unknown_columns(typed):
    path = typed("control_cases,mp,tp,vaccine_cases,mv,tv|40,1000,900,30,2000,1900")
    sizes = from_python(complaints(path)[0])[0]
    assert sizes == {"columns": {"vaccine_n": "HEADING", "control_n": "HEADING"}}


def test_each_column_that_may_be_the_time_is_offered():
    path = PITFALLS / "time-hint-names-titre.csv"
    (message,) = complaints(path)
    assert from_python(message)[:2] == [{"columns": {"time": x}} for x in ("titre", "onset_fu")]
    with pytest.warns(ReadingWarning, match="onset_fu.*another time"):
        vx.read_trials(path, columns={"time": "titre"})
    (trial,) = vx.read_trials(path, columns={"time": "onset_fu", "count": None})
    assert (trial.vaccine_time, trial.control_time) == (5400, 3930)
    assert trial.efficacy == pytest.approx(0.757, abs=5e-4)


def test_no_time_is_picked_from_many_unknown_columns(typed):
    path = typed("arm,case,q,r,s,u|X,1,.5,.2,.3,.4|X,0,.6,.3,.4,.5|sham,1,.7,.4,.5,.6")
    assert from_python(complaints(path)[0])[0] == {"columns": {"time": "HEADING"}}


def test_each_outcome_of_a_study_has_its_own_name():
    trials = vx.read_trials(PITFALLS / "outcome-and-study.csv")
    assert [(trial.name, trial.vaccine_cases) for trial in trials] == [
        ("Elm, Rash", 31),
        ("Oak, Rash", 18),
        ("Elm, Cough", 14),
        ("Oak, Cough", 8),
    ]


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("Study,Year,{}|Elm,1990,1,2|Elm,1994,3,4", ["Elm, 1990", "Elm, 1994"]),
        ("Study,{}|Elm,1,2|Elm,3,4|Oak,5,6", ["Elm, row 2", "Elm, row 3", "Oak"]),
        ("Study,Land,{}|Elm,Peru,1,2|Oak,Chad,3,4", ["Elm", "Oak"]),
        ("Sign,Study,{}|Rash,Elm,1,2|Cough,Elm,3,4|Total,,4,6", ["Elm, Rash", "Elm, Cough"]),
        (
            "Sign,Study,{}|Rash,Elm,1,2|Rash,Total,1,2|Cough,Elm,3,4|Cough,Total,3,4",
            ["Elm, Rash", "Elm, Cough"],
        ),
    ],
)
def test_names_grow_only_until_they_differ(typed, table, names):
    trials = vx.read_trials(typed(table.format("vaccine_cases,control_cases")))
    assert [trial.name for trial in trials] == names


def test_an_adjusted_count_is_refused_as_not_whole():
    (reading,), (refusal,) = readings(PITFALLS / "adjusted-count.csv")
    assert reading.trial.name == "Birch"
    assert "Row 2, column C (vaccine_cases): '6.125' is not a whole number." in refusal.reason
    assert "6125" not in refusal.reason


def test_an_ambiguous_count_is_never_told_to_add_a_decimal_place(typed):
    (message,) = complaints(typed("Arm,Cases|X,6.125|sham,22"))
    assert "could be 6125" in message and "not a whole number" in message
    assert "fourth place" not in message


@pytest.mark.parametrize("allocation", ["2:1", "2"])
def test_an_unequal_allocation_is_not_taken_for_part_of_a_name(typed, allocation):
    path = typed(f"Trial,Vaccine cases,Placebo cases,Allocation|A,10,100,{allocation}")
    (message,) = complaints(path)
    assert "Allocation" in message and "taken as equal" in message
    (trial,) = vx.read_trials(path, **from_python(message)[0])
    assert (trial.name, trial.ratio) == ("A", 2)
    assert complaints(path, **from_python(message)[1]) == []


@pytest.mark.parametrize("allocation", ["1:1", "random"])
def test_any_other_allocation_leaves_the_arms_equal(typed, allocation):
    path = typed(f"Trial,Vaccine cases,Placebo cases,Allocation|A,10,100,{allocation}")
    (trial,) = vx.read_trials(path)
    assert trial.ratio == 1


@pytest.mark.parametrize("heading", ["No cases", "No deaths", "no_events", "No COVID"])
@pytest.mark.parametrize(
    "table", ["Arm,{0},N|X,6,2000|sham,60,1000", "Measure,X,Placebo|{0},6,60|N,2000,1000"]
)
def test_no_over_a_few_people_may_mean_number_of(said, counted, table, heading):
    table = table.format(heading)
    assert said(table).startswith("Warned") and f'{{"cases": "{heading}"}} if "no"' in said(table)
    assert counted(table, columns={"cases": heading}) == [(6, 60, 2000, 1000)]
    assert counted(table, columns={"non_cases": heading}) == [(1994, 940, 2000, 1000)]


def test_no_may_mean_number_of_where_a_row_is_a_trial(said, counted):
    table = "Vaccine no cases,Vaccine N,Placebo no cases,Placebo N|6,2000,60,1000"
    assert '"vaccine_cases": "Vaccine no cases", "control_cases": "Placebo no cases"' in said(table)
    columns = {"vaccine_cases": "Vaccine no cases", "control_cases": "Placebo no cases"}
    assert counted(table, columns=columns) == [(6, 60, 2000, 1000)]


def test_no_is_doubted_only_over_fewer_than_half_the_people(said):
    assert said("Arm,No cases,N|X,6,10|sham,4,10") == ""
    assert "makes most people cases" in said("Arm,No cases,N|X,5,10|sham,4,10")
    assert said("Arm,Not infected,N|X,5,10|sham,4,10") == ""
