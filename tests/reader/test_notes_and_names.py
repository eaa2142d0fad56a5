"""A note is passed over, a faulty row of data never is, and each trial gets its own rows."""

import pytest

from vaxlib.reader.trials import readings

ARMS = "Arm,Cases,N|X,1,3|sham,2,2"
PEOPLE = "arm,case|X,yes|X,no|X,no|sham,yes|sham,yes"
TRIAL = "Study,Vaccine cases,Placebo cases,Vaccine N,Placebo N|Elm,1,2,3,2"


@pytest.mark.parametrize(
    "table",
    [
        ARMS + "|---,---,---",
        ARMS + "||Thanks",
        ARMS + "|Key: intention to treat",
        ARMS + "|Key:ITT",
        ARMS + "|Source: Polack,2020",
        ARMS + "|*Polack,2020",
        ARMS + "|Adapted from Polack and others,2020",
        ARMS + "|Checked by the sponsor,and the monitor",
        "Arm,Cases,N|---,---,---|X,1,3|sham,2,2",
        "Arm,Cases,N|Source: Polack,2020|X,1,3|sham,2,2",
        "Arm,Cases,N|Source: Polack|X,1,3|sham,2,2",
        PEOPLE + "|---,---",
        PEOPLE + "|Source: Polack,2020",
        PEOPLE + "|Checked by the sponsor,and the monitor",
        PEOPLE + "||Thanks,all",
        "Gruppe,Befund|X,ill|X,well|X,well|sham,ill|sham,ill|---,---",
        "Gruppe,Befund|X,rash|X,no rash|X,no rash|sham,rash|sham,rash|Source: Polack,2020",
        TRIAL + "|Key: ITT",
        TRIAL + "||Thanks",
    ],
)
def test_a_note_changes_no_count(typed, table):
    (reading,), refusals = readings(typed(table))
    trial = reading.trial
    assert (trial.vaccine_cases, trial.control_cases) == (1, 2)
    assert (trial.vaccine_n, trial.control_n) == (3, 2)
    assert not refusals and "Titles and notes were passed over" in " ".join(reading.unused)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (TRIAL + "|Oak,few,many,some,some", "'few' is not a number"),
        (TRIAL + "|Oak", "gives no cases"),
        (TRIAL + "||Oak,NA,NA,NA,NA", "Row 4"),
        (TRIAL + "||Oak,,5,9,9", "Row 4"),
        (TRIAL + "|Data: 2021,,5,9,", "Row 3"),
        (TRIAL + "|Data set,,5,,", "Row 3"),
        (TRIAL + "|2021|Oak,1,2,3,2", "Row 3"),
        (ARMS + "|Booster,few,many", "third arm"),
        (ARMS + "||Placebo group,few", "third arm"),
        (ARMS + "|Thanks", "gives no cases"),
        ("Arm,Cases,N|X,1,3||Thanks|sham,2,2|Booster", "gives no cases"),
        ("Cases,N,Arm|1,3,X|2,2,sham|,many,Booster", "third arm"),
        (PEOPLE + "|,yes", "the arm is missing"),
        (PEOPLE + "||,yes", "the arm is missing"),
        ("arm,res|X,rash|X,no rash|sham,rash|,no rash|sham,no rash", "the arm is missing"),
        ("arm,res|X,rash|X,no rash|sham,rash|sham,no rash||,rash", "the arm is missing"),
        (PEOPLE + "|X,perhaps", "'perhaps' is unclear"),
        ("arm,case|X,1|X,0|sham,1|sham,0||X,", "Row 7"),
    ],
)
def test_a_faulty_row_of_data_is_refused_and_not_dropped(said, table, words):
    message = said(table)
    assert message.startswith("Refused") and words in message


@pytest.mark.parametrize(
    "table",
    [
        "Arm,Cases,N,Site|X,8,17,411,|sham,12,500,Lima,checked",
        "Arm,Cases,N,Site|X,8,117,411.5,|sham,12,500,Lima,checked",
        "Arm,Cases,N,Age|X,8,17,41,35|sham,12,500,36",
    ],
)
def test_a_number_cut_by_its_comma_is_refused(said, table):
    assert "Row 2, column C" in said(table) and "more cells than the header" in said(table)


@pytest.mark.parametrize(
    "table",
    [
        "Arm,Cases,N,Age|X,8,170,41,|sham,12,500,36,checked",
        "Arm,Cases,N,Site|X,8,170,Ica,|sham,12,500,Ica,checked",
        "Arm;Cases;N;Site|X;8;170;411;|sham;12;500;411;checked",
    ],
)
def test_a_remark_past_the_last_heading_cuts_no_number(counted, table):
    assert counted(table) == [(8, 12, 170, 500)]


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("Study,Age,Arm,Cases|A,40,X,1|A,40,sham,2|B,50,X,3|B,50,sham,4", ["A", "B"]),
        ("Land,Ort,Arm,Cases|A,c,X,1|A,c,sham,2|B,d,X,3|B,d,sham,4", ["A", "B"]),
        ("Ort,Land,Arm,Cases|c,A,X,1|d,A,sham,2|e,B,X,3|f,B,sham,4", ["A", "B"]),
        ("Ort,Land,Arm,Cases|c,A,X,1|c,A,sham,2|c,B,X,3|c,B,sham,4", ["A", "B"]),
        ("Year,Arm,Cases|2020,X,1|2020,sham,2|2021,X,3|2021,sham,4", ["2020", "2021"]),
        ("Name,Arm,Cases|A,X,1|A,sham,2|B,X,3|B,sham,4", ["A", "B"]),
        ("Study,Subgroup,Arm,Cases|A,M,X,1|A,M,sham,2|A,F,X,3|A,F,sham,4", ["A, M", "A, F"]),
        ("Arm,Cases|A|X,1|sham,2|B|X,3|sham,4", ["A", "B"]),
        ("author,year,ai,ci|Ash,2020,1,2|Oak,2021,3,4", ["Ash, 2020", "Oak, 2021"]),
        ("ai,ci,author|1,2,Ash|3,4,Oak", ["Ash", "Oak"]),
        ("Study,Year,ai,ci|A,2020,1,2|A,2021,3,4", ["A, 2020", "A, 2021"]),
        (",Study,ai,ci|1,A,1,2|2,A,3,4", ["A, row 2", "A, row 3"]),
        ("ai,ci,Land|1,2,A|3,4,B", ["", ""]),
        (
            "Study,arm,variable,value|A,X,cases,1|A,X,n,9|A,sham,cases,2|A,sham,n,9"
            "|B,X,cases,3|B,X,n,9|B,sham,cases,4|B,sham,n,9",
            ["A", "B"],
        ),
        ("Study,Vaccine,Placebo|A,1,2|B,3,4", ["A", "B"]),
        ("Name,Vaccine,Placebo|A,1,2|B,3,4", ["A", "B"]),
        ("Land,Vaccine,Placebo|A,1/9,2/9|B,3/9,4/9", ["A", "B"]),
    ],
)
def test_two_trials_are_told_apart(typed, counted, table, names):
    assert [numbers[:2] for numbers in counted(table)] == [(1, 2), (3, 4)]
    found, _ = readings(typed(table))
    assert [reading.trial.name for reading in found] == names


@pytest.mark.parametrize(
    ("heading", "columns", "expected"),
    [
        ("PARAMCD", {}, [(1, 0, 2, 1), (0, 1, 1, 1)]),
        ("Study", {}, [(1, 0, 2, 1), (0, 1, 1, 1)]),
        ("Study", {"trial": None}, [(1, 1, 3, 2)]),
    ],
)
def test_people_are_split_by_trial_unless_the_user_says_not(counted, heading, columns, expected):
    table = f"{heading},arm,case|OS,X,1|OS,X,0|OS,sham,0|PFS,X,0|PFS,sham,1"
    assert counted(table, columns=columns) == expected


def test_rows_that_are_trials_by_guesswork_are_warned_of(said):
    assert "had each row read as a trial's cases" in said("Vaccine,Placebo|6,60|3,30")
    assert said("Vaccine,Placebo|6,60") == ""


def test_a_warning_about_one_trial_is_not_given_for_the_next(typed):
    table = "Study,Arm,Cases,N,Rate|A,X,2,100,9|A,sham,4,100,4|B,X,2,100,2|B,sham,4,100,4"
    found, _ = readings(typed(table))
    assert [len(reading.warnings) for reading in found] == [1, 0]
