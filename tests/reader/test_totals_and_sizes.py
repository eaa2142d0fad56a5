"""Totals must add up, an arm's numbers must agree, and each way to give a size gives its ratio."""

import re

import pytest

import vaxlib as vx

pytestmark = pytest.mark.filterwarnings("error")

TRIALS = "Study,Arm,Cases|A,X,1|A,sham,2|B,X,3|B,sham,4"


@pytest.mark.parametrize(
    "table",
    [
        TRIALS + "|Total,,{}",
        "Study,Arm,Cases|A,X,5|A,sham,2|Subtotal,,7|B,X,6|B,sham,4|Total,,{}",
        "Study,vaccine_cases,control_cases|A,5,2|Total,5,2|B,3,4|C,7,4|Total,{},8",
        "Arm,Cases,N|X,1,4|sham,2,6|Total,,{}",
        "Arm,Cases,N|X,1,4|sham,2,6|Total,=B2+B3,{}",
        "Outcome,Vaccine (N=40),Placebo (N=20),Total (N=60)|Ill,4,6,{}|Not ill,36,14,50",
        "Study,Vaccine cases (N=40),Placebo cases (N=20)|A,4,1|B,6,2|Total,{},3",
        "arm,ill,Freq|X,yes,2|X,no,8|X,Total,{}|sham,yes,4|sham,no,5",
        "arm,ill,Freq|X,yes,2|,no,8|,Total,{}|sham,yes,4|,no,5|,Total,9",
        "arm,ill,Freq|X,yes,6|X,no,8|sham,yes,4|sham,no,5|Total,yes,{}",
        "Study,arm,ill,Freq|A,X,yes,2|A,X,no,8|B,X,yes,1|B,X,no,3|A,X,Total,{}"
        "|A,sham,yes,4|A,sham,no,5|B,sham,yes,2|B,sham,no,7",
    ],
)
def test_a_total_of_10_is_accepted_and_one_of_11_is_refused(said, table):
    assert said(table.format(10)) == ""
    assert "add to" in said(table.format(11))


def test_trials_after_a_total_are_read_too(typed):
    trials = vx.read_trials(typed(TRIALS + "|Total,,10|C,X,5|C,sham,6"))
    assert [trial.name for trial in trials] == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("table", "columns", "ratio"),
    [
        ("Arm,Cases,N,Each|X,2,30,4|sham,1,20,3", {"mean_time": "Each"}, 120 / 60),
        ("Arm,Cases,Rate|X,6,2%|sham,10,5%", {"rate": "Rate"}, 300 / 200),
        ("Arm,Cases,Design|X,6,1:1|sham,10,", {"ratio": "Design"}, 1),
        ("Arm,Cases,Design|X,6,3:2|sham,10,", {"ratio": "Design"}, 1.5),
        ("Arm,Cases,PY|X,6,0.5|sham,10,0.25", {}, 2),
        ("Arm,Cases,PY|X,6,1.250|sham,10,2.500", {}, 0.5),
        ("Arm,Cases,PY|X,6,1.250|sham,10,2", {}, 0.625),
        ("Arm,Cases,PY|X,6,.5|sham,10,2", {}, 0.25),
        ("arm,case,time|X,1,0.5|X,0,1|sham,1,0.25|sham,0,0.5", {}, 2),
        ("Vaccine cases,Placebo cases,Vaccine time,Placebo time (days)|6,10,60,30", {}, 2),
        ('Arm,Cases,PY|X,6,"1,250"|sham,10,500', {}, 2.5),
        ("Arm;Cases;PY|X;6;600|sham;10;500|Total;16;1100", {}, 1.2),
        ('Arm,Cases,N|X,6,"=""300"""|sham,10,200', {}, 1.5),
        ("Arm,Cases,N|X,6,3.00E+02|sham,10,200", {}, 1.5),
        ("Arm,Cases,N|X,1,1|sham,2,2", {}, 0.5),
        ("Arm,Non-cases,N|X,4,4|sham,1,2", {}, 2),
        ("Arm,Cases,Non-cases,N|X,1,3,4|sham,1,1,2", {}, 2),
        ("Arm,n/N|X,1/4|sham,1/2", {"n": "n/N", "cases": "n/N"}, 2),
        (
            "arm,ill,n,time|X,yes,2,5|X,no,8,10|sham,yes,4,5|sham,no,1,10",
            {"mean_time": "time"},
            90 / 30,
        ),
        ("Vaccine cases,Placebo cases,Vaccine time (weeks),Placebo time (days)|6,10,4,14", {}, 2),
        ("Vaccine cases,Placebo cases,Vaccine time (years),Placebo time (months)|6,10,4,24", {}, 2),
        ("Vaccine cases,Placebo cases,Vaccine time (yrs),Placebo PY|6,10,4,2", {}, 2),
        ("Vaccine cases,Placebo cases,Vaccine time (days),Placebo time|6,10,60,30", {}, 2),
        ("Arm,Cases,N|X,6,300*|sham,10,'200", {}, 1.5),
        ("arm;case;time|X;1;0,5|X;0;1,500|sham;1;1", {}, 2),
        ("Arm,Cases,PY|X,1,10.5|X,2,19.5|sham,4,20", {"trial": None}, 1.5),
    ],
)
def test_each_way_to_give_the_sizes(typed, table, columns, ratio):
    (trial,) = vx.read_trials(typed(table), columns=columns)
    assert trial.ratio == pytest.approx(ratio)


@pytest.mark.parametrize(("mark", "time"), [(";", 1.25), ("\t", 1250)])
def test_a_comma_in_every_time_is_a_decimal_only_among_semicolons(typed, mark, time):
    (trial,) = vx.read_trials(typed("Arm;Cases;PY|X;6;1,250|sham;10;2,500".replace(";", mark)))
    assert trial.vaccine_time == time


@pytest.mark.parametrize(
    ("table", "columns", "words"),
    [
        ("Arm,Non-cases,N|X,5,4|sham,1,2", {}, "more non-cases (5) than people (4)"),
        ("Arm,Non-cases,N|X,5,|sham,1,", {}, "the number is missing"),
        ("Arm,Non-cases|X,5|sham,1", {}, "no column gives the cases or N"),
        ("Arm,Non-cases,Kids|X,5,9|sham,1,8", {}, '{"n": "Kids"}'),
        ("Arm,Non-cases,Zika|X,50,9|sham,10,8|Total,60,17", {}, '{"cases": "Zika"}'),
        ("Arm,Cases,N|X,0,0|sham,1,2", {}, "at least one person"),
        ("Arm,Cases,PY|X,2,0|sham,1,5", {}, 'above 0. Add columns={"time": None}'),
        ("Arm,Cases,Rate|X,0,1|sham,1,5", {"rate": "Rate"}, "an arm with no cases"),
        ("Arm,Cases,Each|X,2,1|sham,1,5", {"mean_time": "Each"}, "needs the arms' sizes"),
        ("Arm,Cases,N,Time|X,2,103,12|sham,1,100,12", {}, "does not grow"),
        (
            "Arm,Cases,N,Each|X,1,9,3|X,2,9,4|sham,4,9,5",
            {"mean_time": "Each", "id": None},
            "is also in row 2",
        ),
        ("Study,Arm,Cases|A,X,3|A,X,5|A,sham,4", {"trial": "Study"}, "is also in row 2"),
        ("arm,ill,cens|X,1,1|X,0,1|sham,1,0", {"cases": "ill", "censored": "cens"}, "Row 2"),
        ("arm,ill,cens|X,0,1|X,1,1|sham,1,0", {"cases": "ill", "censored": "cens"}, "Row 3"),
        ("arm,case,time|X,1,3|X,0,soon|sham,1,5", {}, "Row 3, column C"),
        ("id,arm,case,time|1,X,0,3|1,X,1,3|2,sham,1,5", {"id": "id"}, "do not rise"),
        ("Study,arm,case|A,X,1|A,X,0|,X,0|A,sham,1", {}, "the trial's name is missing"),
        ("arm,survived|X,0|X,1|X,2|sham,0", {"non_cases": "survived"}, "'2' is unclear"),
        ("arm;case;time|X;1;1,200|X;0;300|sham;1;250", {}, "could be 1200"),
        ("1,2,3", {}, "No header"),
        ("Arm,Cases|X,-8|sham,-9", {}, "is negative"),
        ("Treatment,Cases|0,5|1,9", {}, "which arm is the control"),
        ("Arm,Cases|no,5|yes,9", {}, "which arm is the control"),
        ("Arm,Cases,N|X,8,17,411|sham,12,500", {}, "more cells than the header"),
    ],
)
def test_numbers_that_cannot_be_an_arms_are_refused(said, table, columns, words):
    refusal = said(table, columns=columns)
    assert refusal.startswith("Refused") and words in refusal


@pytest.mark.parametrize(
    ("table", "arguments"),
    [
        ("arm,res|X,x|X,|X,|sham,x|sham,x", {"case": "x", "columns": {"cases": "res"}}),
        ("arm,case|X,Y|X,no|X,0|sham,1|sham,yes", {"case": "true"}),
        ("id,arm,case|,X,1|,X,0|7,X,0|,sham,1|8,sham,1", {}),
        ("id,arm,case|1,X,1|1,X,0|,X,0|,X,0|2,sham,1|,sham,1", {"columns": {"id": "id"}}),
        ("Treatment,case|yes,1|yes,0|yes,0|no,1|no,1", {}),
        ("arm,ill,cens|X,1,0|X,0,1|X,0,1|sham,1,0|sham,1,0", {"columns": {"censored": "cens"}}),
        ("Arm,Cases,N|X,1,3|sham,2,2|,,,see the appendix", {}),
        ("Vaccine cases|Arm,Cases,N|X,1,3|sham,2,2", {}),
        ("Arm,Cases,Non-cases|X,1,2|sham,2,0", {"columns": {"cases": "Cases"}}),
        ("Vaccine cases,Vaccine N,Placebo cases,Placebo N|1,3,2,2|Source: Lancet,,2020,", {}),
        ("Results,2020|Arm,Cases,N|X,1,3|sham,2,2", {}),
        ("arm,cases,n|1,X,1,3|2,sham,2,2", {}),  # R's row names
        ("Vaccine cases,Vaccine N,Placebo cases,Placebo N|1,3,2,2", {"control": "control"}),
    ],
)
def test_one_case_in_three_against_two_in_two(typed, table, arguments):
    assert vx.read_trials(typed(table), **arguments) == [vx.Trial(1, 2, vaccine_n=3, control_n=2)]


# In each table the vaccine arm's time is 1,500 and the control arm's is 500.
TIMES_IN_EACH_SHAPE = [
    ("Arm;Cases;PY|X;6;{1500}|sham;10;500", {}),
    ("Arm;Cases;PY|X;6;{1500}|sham;10;500|Total;16;{2000}", {}),
    ("arm;case;time|X;1;{1200}|X;0;300|sham;1;500", {}),
    ("Arm;Cases;PY|X;1;{1200}|X;2;100|X;3;200|sham;10;500", {"trial": None}),
    ("Arm;Cases;PY|X;1;100|X;2;{1200}|X;3;200|sham;10;500", {"trial": None}),
    ("arm;ill;Freq;PY|X;yes;2;300|X;no;8;{1200}|sham;yes;4;100|sham;no;5;400", {}),
]


@pytest.mark.parametrize(("table", "columns"), TIMES_IN_EACH_SHAPE)
def test_among_commas_a_quoted_comma_in_a_time_marks_thousands(typed, table, columns):
    table = re.sub(r"{(\d)(\d+)}", r'"\1,\2"', table.replace(";", ","))
    (trial,) = vx.read_trials(typed(table), columns=columns)
    assert (trial.vaccine_time, trial.control_time) == (1500, 500)


@pytest.mark.parametrize("mark", [",", "."])
@pytest.mark.parametrize(("table", "columns"), TIMES_IN_EACH_SHAPE)
def test_among_semicolons_a_time_that_reads_two_ways_is_refused(said, table, columns, mark):
    table = re.sub(r"{(\d)(\d+)}", rf"\1{mark}\2", table)
    assert "or a little over 1." in said(table, columns=columns)


@pytest.mark.parametrize(
    "table",
    [
        'Arm,Cases,PY|X,6,"1,200"|sham,10,2',
        'arm,case,time|X,1,"1,200"|X,0,2|sham,1,23',  # 1,200 is over 50 times 23
        'arm,case,time|X,1,"1,200"|X,0,1.250|sham,1,300',
        'arm,case,time|X,1,"1,200"|X,0,"2,5"|X,0,3.5|sham,1,300',
        "Arm;Cases;PY|X;1;1.200|X;2;1.300|sham;4;900|sham;5;950",
    ],
)
def test_a_time_is_not_taken_for_thousands_against_the_other_times(said, table):
    assert "could be 1200" in said(table, columns={"trial": None})


def test_a_time_is_taken_for_thousands_up_to_50_times_the_longest_other(counted):
    assert counted('arm,case,time|X,1,"1,200"|X,0,2|sham,1,24') == [(1, 1, 2, 1, 1202, 24)]


def test_a_total_alone_may_have_a_thousands_separator(counted):
    assert counted("Arm;Cases;PY|X;6;600|sham;10;500|Total;16;1,100") == [(6, 10, 600, 500)]


def test_a_blank_outcome_is_a_gap_unless_only_the_cases_are_marked(said):
    assert "outcome is missing" in said("arm,case|X,x|X,y|X,|sham,x", case="x")
    assert said("arm,case|X,x|X,|X,|sham,x", case="x") == ""


def test_people_in_several_trials_keep_the_files_order_and_names(typed):
    trials = vx.read_trials(typed("Study,arm,case|Oak,X,1|Elm,X,0|Elm,X,0|Elm,sham,1|Oak,sham,0"))
    assert [(trial.name, trial.vaccine_n) for trial in trials] == [("Oak", 1), ("Elm", 2)]


def test_measures_down_the_side_may_repeat_for_several_trials(typed):
    table = "Study,Measure,Vaccine,Placebo|A,Cases,1,2|A,N,10,20|B,Cases,3,4|B,N,30,40"
    assert vx.read_trials(typed(table)) == [
        vx.Trial(1, 2, vaccine_n=10, control_n=20, name="A"),
        vx.Trial(3, 4, vaccine_n=30, control_n=40, name="B"),
    ]
