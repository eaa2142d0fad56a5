"""A column that went unused is passed in silence, warned of or refused, by what it may change."""

import pytest

TRIAL_ROW = "Study,vaccine_cases,control_cases"
PEOPLE = ["X,1", "X,0", "X,0", "X,0", "sham,1", "sham,1", "sham,0", "sham,0"]
TALLY = ["X,yes,2", "X,no,38", "sham,yes,4", "sham,no,36"]


def people(headings, cells, outcome="case"):
    """Return eight people with more columns. A space parts one person's cells from the next's."""
    rows = [f"{row},{cell}" for row, cell in zip(PEOPLE, cells.split(" "), strict=True)]
    return "|".join([f"arm,{outcome},{headings}", *rows])


def tally(heading, *cells):
    rows = [f"{row},{cell}" for row, cell in zip(TALLY * (len(cells) // 4), cells, strict=True)]
    return "|".join([f"arm,ill,Freq,{heading}", *rows])


@pytest.mark.parametrize(
    "table",
    [
        "Arm,Cases,N,Rest|X,2,10,8|sham,5,30,25",  # the non-cases again
        "Arm,Cases,Allocation|X,20,1:1|sham,40,1:1",
        "Arm,Cases,N,Mean weight|X,2,10,71|sham,5,30,69",
        "Arm,Cases,PY,Mean weight|X,2,900,71|sham,5,800,69",
        "Arm,Cases,N,Months|X,2,10,6|sham,5,30,6",
        "Arm,Cases,N,VE|X,20,2000,75|sham,40,1000,",
        "Arm,Cases,Rate|X,0,0|sham,40,4.0",
        "Arm,Cases,N,Rate|X,20,2000,1.0|sham,40,1000,4.0",
        "Arm,Cases,N,PY,Rate|X,20,2000,500,1.00|sham,40,1000,500,4.00",  # per person
        "Arm,Cases,N,PY,Rate|X,20,2000,500,4.00|sham,40,1000,500,8.00",  # per person-year
        # Rates of 2.5 and 3.4 round to 3 and 3, so rounding explains each of these.
        "Arm,Cases,Rate|X,25,3|sham,34,3",
        "Arm,Cases,Rate|X,34,3|sham,25,3",
        "Both arms had n=200|Arm,Cases|X,20|sham,40",
        f"{TRIAL_ROW},Deaths|A,2,4,7",
        f"{TRIAL_ROW},Mean weight|A,2,4,70",
        f"{TRIAL_ROW},vaccine_n,control_n,Sites|A,2,4,50,60,7",
        people("age", "31 45 52 28 33 61 47 39"),
        people("start", " ".join(f"2020-01-0{day}" for day in range(1, 9))),
        people("consent", "yes " * 7 + "yes"),
        people("Outcome", "1 0 0 0 1 1 0 0"),
        people("censored", "0 1 1 0 0 0 1 1"),
        people("TRTA", "X X X X sham sham sham sham"),
        people("Village", "a b c d a b c d"),
        people("Village", "a b c d e f g h"),
        people("time,unit", "3,day " * 7 + "4,days"),
        "Arm,Cases,N,Vaccine efficacy|X,20,2000,75|sham,40,1000,",
        "Study,Arm,Cases,Kids,N|A,X,2,,9|A,sham,4,,9|B,X,2,8,8|B,sham,4,7,7",
        "Arm,Cases,Rate|X,20,1.0|sham,0,0",
        "Arm,Cases,N|X,20 (1.0),2000|sham,40,1000",
        f"{TRIAL_ROW},Attack rate,Dropout rate|A,20,40,1.0,9.0",
        f"{TRIAL_ROW},Mean weight,Mean pulse|A,2,4,70,60",
        people("id,visit", "1,a 2,b 3,a 4,b 5,a 6,b 7,a 8,b"),
        people("id,Village", "1,a 2,a 3,b 4,c 5,a 6,b 7,b 8,c"),
        people("visit", "a a a a a a a a"),
        people("Site", "1 1 2 3 1 2 2 3"),
        people("Site", "1 1 2 3    "),
        tally("Proportion", 0.05, 0.95, 0.1, 0.9),
        tally("Percent", 5, 95, 10, 90),
        tally("Land", "Peru", "Peru", "Peru", "Peru"),
    ],
)
def test_a_column_that_changes_nothing_is_passed_in_silence(said, table):
    assert said(table) == ""


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Arm,Cases,Clinics|X,20,3|sham,40,50", "went unused"),  # too few to hold the cases
        ("Arm,Cases,Clinics|X,20,30|sham,40,5", "went unused"),
        ("Arm,Cases,N,Women|X,2,40,21|sham,4,30,14", "went unused"),
        (people("q", "0 1 0 0 1 0 0 0"), "another outcome"),
        ("Arm,Cases,Kids|X,20,500|sham,40,500", "went unused"),
        ("Arm,Cases,Mean weight|X,20,71|sham,40,69", "went unused"),
        ("Arm,Cases,Batch code|X,20,71|sham,40,69", "went unused"),
        ("Arm,Cases,Deaths|X,20,60|sham,40,90", "another outcome. The cases came"),
        ("Arm,Cases,N,Deaths|X,2,100,60|sham,4,100,90", "another outcome. The cases came"),
        ("Arm,Cases,PY,Kids|X,2,900,40|sham,1,450,20", '{"n": "Kids"} if it is the number of'),
        ("Arm,Cases,N,Rate|X,20,2000,1.0|sham,40,1000,2.0", "does not agree"),
        ("Arm,Cases,N,Rate|X,20,2000,1.0|sham,40,1000,8.0", "does not agree"),
        (f"{TRIAL_ROW},Sites|A,2,4,7", "the arms were taken as equal"),
        (people("start,end", "2020-01-01,2020-03-01 " * 7 + "2020-01-02,2020-03-02"), "dates"),
        (people("fever", "0 1 0 0 1 0 0 0"), "another outcome"),
        (people("res", "rash no-rash " * 3 + "rash rash"), "another outcome"),
        (people("Village", "a a b b c c c c"), "repeats within an arm"),
        (people("Site", "1 1 2 2 3 3 4 4"), "repeats within an arm"),
        (people("time,w", "3,1.5 4,2.5 5,1.2 6,0.7 7,1.1 8,0.3 9,1.9 2,2.2"), "may be a weight"),
        ("arm,case|X,yes|X,yes|sham,yes", "makes everyone a case"),
        ("arm,res|X,rash|X,rash|X,no rash|sham,rash", "though that is most people"),
        (tally("Land", *["Peru"] * 4, *["Chad"] * 4), "its parts were added up"),
        ("Arm,Cases,VE|X,20,75|sham,40,", "not the efficacy that equal arms give"),
        ("Arm,Cases,N,Severe malaria|X,2,100,1|sham,4,100,3", "another outcome. The cases came"),
        (people("Mean dose", "1.5 2.5 1.2 0.7 1.1 0.3 1.9 2.2"), "may be a time at risk"),
        (people("Deaths", "0 2 0 0 3 0 0 0"), "another outcome"),
        (people("Village", "a a b  c c d "), "repeats within an arm"),
        (tally("Tage", 300, 9000, 500, 8000), "may be a time at risk"),
        (tally("Wave", *[1] * 4, *[2] * 4), "its parts were added up"),
    ],
)
def test_a_column_that_might_matter_is_warned_of(said, table, words):
    message = said(table)
    assert message.startswith("Warned") and words in message


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Arm,Cases,Kids|X,20,20|sham,40,40", "sizes of the arms"),
        ("Arm,Cases,Malaria|X,20,2000|sham,40,1000", "sizes of the arms"),
        ("Arm,Cases,Batch code|X,20,2000|sham,40,1000", "sizes of the arms"),
        ("Arm,Cases,Design|X,20,2:1|sham,40,", "sizes of the arms"),
        ("Arm,Cases,Design|X,20,|sham,40,2:1", "sizes of the arms"),
        (f"{TRIAL_ROW},Placebo kids|A,2,4,70", "sizes of the arms"),
        (
            f"{TRIAL_ROW},Placebo kids,Vaccine kids|A,2,4,70,90",
            '{"vaccine_n": "Vaccine kids", "control_n": "Placebo kids"}',
        ),
        (f"{TRIAL_ROW},Placebo kids,mv|A,2,4,70,90", '"vaccine_n": "mv"'),
        (f"{TRIAL_ROW},mp,Vaccine kids|A,2,4,70,90", '"control_n": "mp"'),
        (f"{TRIAL_ROW},Vaccine kids,mp|A,2,4,70,90", '"control_n": "mp"'),
        ("Study,Vaccine cases,Placebo cases|A,20 (1.0),40 (4.0)", "equal arms would not give"),
        ("Arm,Cases,Rate|X,20,3|sham,40,3", "equal arms would not give"),
        ("Arm,Cases,Rate|X,40,3|sham,20,3", "equal arms would not give"),
        ("Arm,Cases,Deaths %|X,20,1.0|sham,40,4.0", "equal arms would not give"),
        ("Arm,Cases|X,20 (1.0)|sham,40", "the other arm's has no percentage"),
        (f"{TRIAL_ROW},Vaccine rate,Placebo rate|A,20,40,1.0,4.0", "equal arms would not give"),
        (f"{TRIAL_ROW},Vaccine kids,Placebo kids,Sites|A,2,4,90,70,3", "sizes of the arms"),
        ("Randomised 2:1|Arm,Cases|X,20|sham,40", "suggests unequal arms"),
        ("Vaccine n=200 and placebo n=100|Arm,Cases|X,20|sham,40", "suggests unequal arms"),
        (people("time,unit", "3,days " * 7 + "4,weeks"), "different units"),
        (people("Outcome", "0 1 0 0 1 1 0 0", outcome="ill"), "disagree about who was a case"),
        (people("n", "3 4 5 5 2 7 6 8"), "several people in a row"),
        ("arm,ill,Freq|X,yes,2|sham,yes,4", "no row counts anyone but cases"),
    ],
)
def test_a_column_or_note_that_tells_against_the_reading_is_refused(said, table, words):
    message = said(table)
    assert message.startswith("Refused") and words in message


@pytest.mark.parametrize(
    "table",
    [
        f"{TRIAL_ROW},Vaccine rate,Placebo rate|A,20,40,1.0,2.0",
        f"{TRIAL_ROW},Placebo rate,Vaccine rate|A,20,40,2.0,1.0",
        "Study,BNT cases,Placebo cases,BNT rate,Placebo rate|A,20,40,1.0,2.0",
        f"{TRIAL_ROW},Placebo risk,BNT risk|A,20,40,2.0,1.0",
        f"{TRIAL_ROW},rate a,rate b|A,20,40,1.0,2.0",
        "Study,control_cases,vaccine_cases,rate a,rate b|A,40,20,2.0,1.0",
        "Study,control_cases,vaccine_cases,Vaccine rate,rate b|A,40,20,1.0,2.0",
        "Study,Placebo cases,Vaccine cases|A,40 (2.0),20 (1.0)",
    ],
)
def test_each_rate_is_checked_against_its_own_arm(said, table):
    assert said(table) == ""
    assert "equal arms would not give" in said(table.replace("2.0", "0.5"))
