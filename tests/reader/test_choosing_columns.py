"""Where several columns could have a role, the right one gets it or the table is refused."""

import pytest

USUAL = (6, 60, 2000, 1000)
TIMED = (*USUAL, 900, 400)


def people(headings, *cells):
    """Return three vaccinees and two controls, with these cells after their arms."""
    arms = ["X", "X", "X", "sham", "sham"]
    rows = [f"{arm},{cell}" for arm, cell in zip(arms, cells, strict=True)]
    return "|".join([f"arm,{headings}", *rows])


@pytest.mark.parametrize(
    ("table", "arguments"),
    [
        # The arm
        ("Arm,Cases|A (N=2000),6|B (N=1000),60", {"control": "B"}),
        ("Arm,Cases|A (N=2000),6|B (N=1000),60", {"control": "B (N=1000)"}),
        ("Before,Drug,Cases,N|placebo,X,6,2000|Y,placebo,60,1000", {}),
        ("Measure,A,B|Cases,6,60|N,2000,1000", {"control": "B"}),
        ("Measure,Vaccine,Placebo,Total|Cases,6,60,66|N,2000,1000,3000", {}),
        ("Measure,Vaccine,Placebo,%|Cases,6,60,2.2|N,2000,1000,", {}),
        (",Measure,Vaccine,Placebo|1,Cases,6,60|2,N,2000,1000", {}),
        (",Measure,X,Placebo|4,Cases,6,60|9,N,2000,1000", {}),
        ("Infected,X,Placebo|1,6,60|0,1994,940", {}),
        ("Result,Vaccine,Placebo|Poorly,6,60|N,2000,1000", {"case": "Poorly"}),
        ("Name,Vaccine,Placebo|A,6,60|B,1994,940", {"columns": {"cases": "A", "non_cases": "B"}}),
        ("variable,arm,value|cases,X,6|n,X,2000|cases,sham,60|n,sham,1000", {}),
        ("X n,X N,Placebo n,Placebo N|6,2000,60,1000", {}),
        ("Study,ai,ci,n1i,n2i,t1i|A,6,60,2000,1000,", {}),
        ("Vaccine non-cases,Vaccine N,Placebo non-cases,Placebo N|1994,2000,940,1000", {}),
        # The cases
        ("Arm,Cases,Events,N|X,6,6,2000|sham,60,60,1000", {}),
        ("Arm,Cases,Events,N|X,5,6,2000|sham,50,60,1000", {"columns": {"cases": "Events"}}),
        ("Arm,No rash,Rash|X,1994,6|sham,940,60", {}),
        ("Arm,Cases,Non-cases|X,6,1994|sham,60,940", {"columns": {"cases": "Cases"}}),
        ("Arm,Rash,No rash|X,6,1994|sham,60,940", {"columns": {"cases": "Rash"}}),
        ("Arm,Rash,No rash|X,6,1994|sham,60,940|Total,66,2934", {}),
        ("Arm,Deaths,Alive|X,6,1994|sham,60,940", {}),
        ("Arm,Deaths,No flu|X,6,1994|sham,60,940", {}),
        ("Arm,No zika,N|X,1994,2000|sham,940,1000", {}),
        ("Arm,Cases,N|X,6,2000|sham,60,1000", {"columns": {"non_cases": None}}),
        ("Arm,Deaths,N|X,6,2000|sham,60,1000", {"columns": {"censored": None}}),
        ("Arm,Deaths,N|X,6,2000|sham,60,1000", {"case": "Deaths"}),
        ("Arm,Rest,N|X,1994,2000|sham,940,1000", {"columns": {"non_cases": "Rest"}}),
        ("Arm,Cases,Rest|X,6,1994|sham,60,940", {"columns": {"non_cases": "Rest"}}),
        ("arm,had flu sum,had flu count|X,6,2000|sham,60,1000", {}),
        ("Arm,n,N|X,6,2000|sham,60,1000", {}),
        ("Vaccine cases,Vaccine N,Placebo n,Placebo N|6,2000,60,1000", {}),
        # The people
        ("Arm,Cases,N/arm|X,6,2000|sham,60,1000", {"columns": {"n": "N/arm"}}),
        ("Arm,Zika|X,6/2000|sham,60/1000", {"columns": {"n": "Zika", "cases": "Zika"}}),
        ("Arm,Cases,Infants|X,6,2000|sham,60,1000", {}),
        ("Arm,Cases (no. at risk)|X,6 (2000)|sham,60 (1000)", {}),
        ("Arm,Cases,N,Total|X,6,2000,2000|sham,60,1000,1000", {}),
        # A tally
        ("arm,ill,Zahl|X,1,6 (0.3)|X,0,1994 (99.7)|sham,1,60 (6)|sham,0,940 (94)", {}),
        ("arm,ill,No. of kids|X,1,6|X,0,1994|sham,1,60|sham,0,940", {}),
        ("arm,ill,Zahl|X,1,6|X,0,1994|sham,1,60|sham,0,940", {"columns": {"count": "Zahl"}}),
    ],
)
def test_6_in_2000_against_60_in_1000(counted, table, arguments):
    assert counted(table, **arguments) == [USUAL]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Arm,Cases,N,Herd years|X,6,2000,900|sham,60,1000,400", TIMED),
        ("Arm,Cases,N,Days|X,6,2000,9000|sham,60,1000,4000", (*USUAL, 9000, 4000)),
        ("Vaccine cases,Placebo cases,Vaccine years,Placebo years|6,60,900,400", (6, 60, 900, 400)),
        ("ai,ci,n1i,n2i,t1i,t2i|6,60,2000,1000,900,400", TIMED),
        ("Arm,No zika,N|X,6,10|sham,6,10", (4, 4, 10, 10)),
        ("Arm,Cases,N|X,0,2000|sham,1,1000", (0, 1, 2000, 1000)),
        ("Arm,Rash,No rash|X,0,9|sham,1,8|Total,1,17", (0, 1, 9, 9)),
        ("Outcome,Vaccine,Placebo|Ill,0,1|Not ill,1,0", (0, 1, 1, 1)),
        ("Outcome,Vaccine,Placebo|Ill,0,1|Not ill,9,8|Total,9,9", (0, 1, 9, 9)),
        (people("E,T", "1,3", "0,4", "0,5", "1,2", "1,6"), (1, 2, 3, 2, 12, 8)),
        (people("case,E,T", "1,1,3", "0,0,4", "0,0,5", "1,1,2", "1,1,6"), (1, 2, 3, 2, 12, 8)),
        (people("case,Follow-up", "1,3", "0,4", "0,5", "1,2", "1,6"), (1, 2, 3, 2, 12, 8)),
    ],
)
def test_times_and_small_counts(counted, table, expected):
    assert counted(table) == [expected]


@pytest.mark.parametrize(
    ("table", "arguments"),
    [
        (people("Fine", "no", "yes", "yes", "no", "no"), {"columns": {"non_cases": "Fine"}}),
        (people("Fine", 0, 1, 1, 0, 0), {"columns": {"non_cases": "Fine"}}),
        (
            people("Fine,Cases", "0,0", "1,1", "1,0", "0,0", "0,0"),
            {"columns": {"non_cases": "Fine"}},
        ),
        (
            people("Fine,Cases", "ill,0", "well,1", "well,0", "ill,0", "ill,0"),
            {"columns": {"non_cases": "Fine"}},
        ),
        (people("Gone,ill", "0,0", "1,0", "1,0", "0,0", "0,1"), {"columns": {"censored": "Gone"}}),
        (people("No flu", 0, 1, 1, 0, 0), {}),
        (people("case,Healthy", "1,0", "0,1", "0,1", "1,0", "1,0"), {}),
        (people("Cases,Healthy", "1,0", "0,1", "0,1", "1,0", "1,0"), {}),
        (people("Cases", 1, 0, 0, 1, 1), {"columns": {"trial": None}}),
        (people("res,case", "bad,bad", "bad,ok", "bad,ok", "ok,bad", "bad,bad"), {"case": "bad"}),
        (people("case,time", "1,3", "0,4", "0,5", "1,2", "1,6"), {"columns": {"time": None}}),
        (people("case,days", "1,a", "0,b", "0,c", "1,d", "1,e"), {}),
    ],
)
def test_one_person_in_three_against_two_in_two(counted, table, arguments):
    assert counted(table, **arguments) == [(1, 2, 3, 2)]


def test_two_follow_up_times_are_refused_until_one_is_chosen(said, counted):
    table = people("case,Follow-up,FU days", "1,3,1", "0,4,1", "0,5,1", "1,2,1", "1,6,2")
    assert "a second follow-up time" in said(table)
    assert counted(table, columns={"time": "Follow-up", "count": None}) == [(1, 2, 3, 2, 12, 8)]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Arm,Cases,Events|X,6,5|sham,60,50", "their cells differ"),
        ("Arm,Deaths,N,Total|X,6,2000,1900|sham,60,1000,900", "their cells differ"),
        ("Arm,Treatment,Cases|X,sham,6|sham,X,60", "their cells differ"),
        ("id,arm,case,PY,Time|1,X,1,3,4|2,X,0,5,5|3,sham,1,2,2", "their cells differ"),
        ("Arm,Deaths,Strokes,N|X,6,5,2000|sham,60,50,1000", "which column holds the cases"),
        ("Arm,Cases,Women,Men|X,6,900,1100|sham,60,600,400", "sizes of the arms"),
        ("Arm,Cases,Non-cases,N|X,6,2006,2000|sham,60,1060,1000", "add to 2,012, not 2,000"),
        ("Vaccine cases,Placebo cases,Vaccine N|6,60,2000", "the other arm has no such column"),
        ("Vaccine non-cases,Placebo non-cases|1994,940", "No header names both arms"),
        ("A cases,B cases,Placebo cases|6,7,60", "No header names both arms"),
        ("Outcome,A,B,Placebo|Cases,6,7,60|N,2000,2000,1000", "No header names both arms"),
        ("Vaccine,Placebo,Zika|1,0,1|1,0,0|0,1,1", "which"),
        ("arm,ill,Zahl|X,1,6|X,0,1994|sham,1,60|sham,0,940", "several people in a row"),
        ("arm,ill,Zahl|X,0,1994|sham,1,60|sham,0,940", "several people in a row"),
        (people("p,q", "1,0", "0,1", "0,0", "1,1", "1,0"), '{"non_cases": "q"}'),
        ("Arm,Zika|X,0.5/200|sham,1.5/100", "which column holds the cases"),
    ],
)
def test_a_choice_that_nothing_settles_is_refused(said, table, words):
    message = said(table)
    assert message.startswith("Refused") and words in message


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Arm,Rash,No rash|X,1994,6|sham,940,60", "most people"),
        ("Arm,No zika,N|X,5,10|sham,5,10", "for want of any other"),
        ("Arm,Zika,N|X,6,2000|sham,60,1000", "for want of any other"),
        ("Arm,Cases,Rash,No rash|X,6,3,1997|sham,60,4,996", "those who were not cases"),
        ("Outcome,Vaccine,Booster,Placebo|Cases,6,7,60|N,2000,2000,1000", "a third arm?"),
        ("Arm,Cases,N,Herd years|X,6,2000,3|sham,60,1000,4", "went unused"),
        (people("case,days", "1,3", "0,", "0,5", "1,2", "1,6"), "may be a time at risk"),
        (people("case,days,weeks", "1,3,1", "0,4,7", "0,5,2", "1,2,3", "1,6,9"), "a time at risk"),
        (people("case,T", "1,3", "0,4", "0,5", "1,2", "1,6"), "may be a time at risk"),
        (people("case,visit", "1,a", "0,b", "0,a", "1,a", "1,b"), "a person has several rows"),
        (people("case,Code", "1,a", "0,a", "0,b", "1,a", "1,c"), "repeats within an arm"),
        ("arm,case,time,w|X,1,3,7|X,0,4,8|sham,1,2,9|sham,0,5,6", "may be a weight"),
    ],
)
def test_a_choice_on_weak_evidence_is_warned_of(said, table, words):
    message = said(table)
    assert message.startswith("Warned") and words in message


def test_percentages_beside_each_arms_column_are_checked_against_equal_arms(said):
    table = "Outcome,Vaccine,Vaccine %,Placebo,Placebo %|Cases,20,1.0,40,{}|Deaths,2,,4,"
    assert "equal arms would not give" in said(table.format("4.0"))
    assert "Refused" not in said(table.format("2.0"))
