"""The header is found under a title, on several rows or out of line, and takes no row of data."""

import pytest

from vaxlib.reader.trials import readings

USUAL = (6, 60, 2000, 1000)
ARMS = "Vaccine,6,2000|Placebo,60,1000"
TWO_ROWS = ",Vaccine,,Placebo,|Study,Cases,N,Cases,N|Elm,6,2000,60,1000"
THREE_ROWS = ",Vaccine,Placebo|,(N=2000),(N=1000)|Outcome,n (%),n (%)|Ill,6 (0.3),60 (6.0)"


@pytest.mark.parametrize(
    "table",
    [
        TWO_ROWS,
        "Table 2,Efficacy|" + TWO_ROWS,
        THREE_ROWS,
        "Table 2|" + THREE_ROWS,
        "Vaccine,,Placebo,|Cases,N,Cases,N|6,2000,60,1000",
        "Study,Vaccine,Vaccine,Placebo,Placebo|Study,Cases,N,Cases,N|Elm,6,2000,60,1000",
        ",Infected,|Arm,Yes,No|Vaccine,6,1994|Placebo,60,940",
        ",Infected,,|Arm,No,Yes,Total|Vaccine,1994,6,2000|Placebo,940,60,1000",
        ",,Vaccine,Placebo|Study,Year,Events/N,Cases/N|Elm,2020,6/2000,60/1000",
        ",,Placebo,Vaccine|Study,Year,Events/N,Cases/N|Elm,2020,60/1000,6/2000",
        ",Placebo,Vaccine,,|Study,Events/N,Cases/N,Year,Site|Elm,60/1000,6/2000,2020,Lima",
        ",Vaccine,,Placebo,|Outcome,n,%,n,%|Ill,6,0.3,60,6.0|Not ill,1994,99.7,940,94.0",
        "Study,Vaccine,Placebo,,|,Cases/N,Cases/N,Age,Page|Elm,6/2000,60/1000,40,12",
        "Arm,Number of,Number of|Arm,cases,people|" + ARMS,
    ],
)
def test_a_header_on_several_rows_is_joined(counted, table):
    assert counted(table) == [USUAL]


@pytest.mark.parametrize(
    ("table", "sentence"),
    [(TWO_ROWS, "Rows 1 to 2"), ("Table 2||" + THREE_ROWS, "Rows 3 to 5")],
)
def test_the_account_says_which_rows_were_joined(typed, table, sentence):
    (reading,), _ = readings(typed(table))
    assert f"{sentence} were read as one header." in reading.read_as


@pytest.mark.parametrize(
    "table",
    [
        "Vaccine (N=2000),Placebo (N=1000)|Arm,Cases,N|" + ARMS,
        "Table 2,Placebo trial|Arm,Cases,N|" + ARMS,
        ",Placebo trial,|Arm,Cases,N|" + ARMS,
        ",Results,|Gruppe,Deaths,N|" + ARMS,
        "Placebo trial|Gruppe,Deaths,N|" + ARMS,
        "Placebo trial,Peru|Gruppe,Deaths,N,Land|Vaccine,6,2000,Peru|Placebo,60,1000,Peru",
        ",Placebo trial,2020,|Gruppe,Deaths,N,Land|Vaccine,6,2000,Peru|Placebo,60,1000,Peru",
        "Table 2,,Efficacy|Gruppe,Deaths,N|" + ARMS,
        ",Everyone (N=3000),|Outcome,Vaccine,Placebo|Cases,6,60|N,2000,1000",
        ",Placebo trial,|Outcome,Vaccine,Placebo|Cases,6,60|N,2000,1000",
        ",Placebo trial,|Outcome,Placebo,Vaccine|Cases,60,6|N,1000,2000",
        ",Results,,,|Gruppe,Deaths,N,,|" + ARMS,
    ],
)
def test_a_title_is_a_note_and_no_part_of_the_header(typed, counted, table):
    assert counted(table) == [USUAL]
    (reading,), _ = readings(typed(table))
    assert "one header" not in " ".join(reading.read_as)
    assert "Titles and notes were passed over" in " ".join(reading.unused)


@pytest.mark.parametrize(
    "table",
    [
        ",Deaths,N|" + ARMS,
        "Deaths,N,|6,2000,Vaccine|60,1000,Placebo",
        "Gruppe,Deaths,N,,|Vaccine,6,2000,,|Placebo,60,1000,a,b",
        "Arm,Cases,N,|Vaccine,6,2000,checked|Placebo,60,1000,checked",
        '"Arm","Cases","N",|"Vaccine",6,2000,"a"|"Placebo",60,1000,"b"',
        '"Arm","Cases","N"|"a","Vaccine",6,2000|"b","Placebo",60,1000',
        "Arm,Cases,N|a,Vaccine,6,2000|b,Placebo,60,1000",
        '"vaccine_cases","control_cases","vaccine_n","control_n"|"1",6,60,2000,1000',
    ],
)
def test_a_column_with_no_heading_moves_the_others_only_if_it_is_rs_row_names(counted, table):
    assert counted(table) == [USUAL]


@pytest.mark.parametrize(
    ("table", "cases"),
    [
        ("vaccine_cases;control_cases|1;6;60|2;3;30", [(6, 60), (3, 30)]),
        ("vaccine_cases;control_cases|1;6;60|2;6;60|3;3;30", [(6, 60), (6, 60), (3, 30)]),
        ('"vaccine_cases";"control_cases"|"4";6;60|"7";3;30', [(6, 60), (3, 30)]),
        ("vaccine_cases;control_cases|6;60;7|3;30;9", [(6, 60), (3, 30)]),
        ("vaccine_cases;control_cases|1;60;7", [(1, 60)]),
        ("vaccine_cases;control_cases|1;60;|2;30;9", [(1, 60), (2, 30)]),
        ('"vaccine_cases";"control_cases"|"6";60;7|"6";30;9', [(6, 60), (6, 30)]),
        ("vaccine_cases;control_cases|1;60;a|2;30;b", [(1, 60), (2, 30)]),
        ("ID;vaccine_cases;control_cases|1;6;60;7|2;3;30;9", [(6, 60), (3, 30)]),
        ("Study;vaccine_cases;control_cases|1;6;60;7|2;3;30;9", [(6, 60), (3, 30)]),
    ],
)
def test_numbers_at_the_left_are_row_names_if_quoted_or_counting_from_1(typed, table, cases):
    found, _ = readings(typed(table))
    assert [(x.trial.vaccine_cases, x.trial.control_cases) for x in found] == cases


@pytest.mark.parametrize(
    "table",
    [
        "Gruppe,Befund|vaccine,case|vaccine,non-case|vaccine,non-case|placebo,case|placebo,case",
        "Gruppe,Befund|vaccine,non-case|vaccine,case|vaccine,non-case|placebo,case|placebo,case",
        "Gruppe,Befund|placebo,case|placebo,case|vaccine,well|vaccine,well|vaccine,case",
        "Table 2,,,2020|Vaccine,Case,Land,Sex|yes,1,a,F|yes,0,a,F|yes,0,a,M|no,1,a,F|no,1,a,M",
        "Exported,today|Vaccine,Case|yes,1|yes,0|yes,0|no,1|no,1",
        "arm,case|X,1|X,0|X,0|sham,1|sham,1|Vaccine trial ends here",
    ],
)
def test_a_person_who_reads_like_a_header_is_counted(counted, table):
    assert counted(table) == [(1, 2, 3, 2)]


@pytest.mark.parametrize(
    "table",
    [
        "X,1|X,0|X,0|sham,1|sham,1",
        "X,yes|X,no|X,no|sham,yes|sham,yes",
        "vaccine,1|Vaccine,0|Vaccine,0|sham,1|sham,1",
    ],
)
def test_with_no_header_the_first_person_is_counted(counted, table):
    assert counted(table, columns={"arm": "column A", "cases": "column B"}) == [(1, 2, 3, 2)]


def test_with_no_header_the_first_arm_is_counted(counted):
    columns = {"arm": "column A", "cases": "column B", "n": "column C"}
    assert counted(ARMS, columns=columns) == [USUAL]


def test_stated_headings_find_a_header_under_a_title_as_wide_as_the_table(counted):
    table = "Tabelle,Zwei,Peru|Gruppe,Krank,Alle|" + ARMS
    assert counted(table, columns={"arm": "Gruppe", "cases": "Krank", "n": "Alle"}) == [USUAL]
    table = "Tabelle,Zwei|Gruppe,Krank|Vaccine,6|Placebo,60"
    assert counted(table, columns={"arm": "Gruppe", "cases": "Krank"}) == [(6, 60)]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Vaccine,6|Arm,Cases|Vaccine,3|Placebo,60", "Row 1 looks like data"),
        ("Placebo,6|Arm,Cases|X,3|sham,60", "Row 1 looks like data"),
        ("X,1|arm,case|X,0|X,1|sham,1", "Row 1 looks like data"),
        ("Results,2020|X,1|arm,case|X,0|X,1|sham,1", "Row 2 looks like data"),
        ("Arm,Cases|X,6|sham,60|Group,Events|X,3|sham,30", "Row 4 is a second header"),
        ("vaccine,case|vaccine,non-case|placebo,case", "could be the header or a participant"),
        ("Study,vaccine_cases,control_cases|A,NA,NA|B,3,30|C,2,20", "Row 2"),
        (ARMS, "No row is a header: the first is 'Vaccine'"),
        ("Foo,Bar,,|a,b,,|c,d,e,f", "The header, in row 1, is 'Foo'"),
    ],
)
def test_a_misplaced_or_missing_header_is_refused(said, table, words):
    message = said(table)
    assert message.startswith("Refused") and words in message
