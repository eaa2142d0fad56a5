"""A file on each side of every threshold that decides what is read, warned of or refused.

The numbers are written out and not imported, so that moving a threshold either way fails a test.
"""

import pytest

from vaxlib.reader import heading_rules, headings, limits, numbers, words
from vaxlib.reader.layout import header_rows, steps
from vaxlib.reader.request import Request
from vaxlib.reader.sheets import read_grid
from vaxlib.reader.trials import readings


@pytest.fixture
def layout(typed):
    return lambda table: steps.laid_out(read_grid(typed(table)), Request(columns={}))


@pytest.fixture
def counts(typed):
    """Return the cases in the vaccine and control arms of a table that holds one sound trial."""

    def read(table):
        (reading,), refusals = readings(typed(table))
        assert not refusals
        return reading.trial.vaccine_cases, reading.trial.control_cases

    return read


@pytest.fixture
def first_look(typed):
    """Return a table as it stands once its header is found, before its columns have roles."""
    return lambda table: header_rows.find_table(read_grid(typed(table)), Request(columns={}))


def people(heading, cell, rows=120):
    """Return a table of people with one more column, whose cell is a function of the row."""
    lines = [f"Arm,Case,{heading}"]
    for row in range(rows):
        arm = "Vaccine" if row < rows / 2 else "Placebo"
        lines.append(f"{arm},{int(row % 7 == 0)},{cell(row)}")
    return "|".join(lines)


def test_a_stated_efficacy_may_be_two_points_from_that_of_the_counts(said):
    table = "Trial,Vaccine cases,Placebo cases,VE|A,10,100,{}"
    assert said(table.format(91.9)) == said(table.format(88.1)) == ""
    for stated in (92.1, 87.9):
        assert "not the efficacy that equal arms give" in said(table.format(stated))


def test_rates_2_percent_from_equal_arms_warn_and_10_percent_are_refused(said):
    table = "Arm,Cases,Rate|Vaccine,10,1.00000|Placebo,100,{:.5f}"
    assert said(table.format(10.19)) == ""
    for rate in (10.21, 10.99):
        assert said(table.format(rate)).startswith("Warned")
    assert "equal arms would not give the rates" in said(table.format(11.01))


def test_a_total_time_may_be_1_percent_out_and_a_total_count_may_not(said):
    table = "Arm,Cases,Person-years|Vaccine,100,5000|Placebo,900,5000|Total,{},{}"
    assert said(table.format(1000, 9910)) == ""
    assert "add to 10,000" in said(table.format(1000, 9890))
    assert "add to 1,000" in said(table.format(1001, 10_000))


TIMES = "Arm,Cases,N,Time (months)|Vaccine,6,{},{}|Placebo,60,1000,100"


def test_nearly_equal_times_are_refused_once_the_arms_differ_by_a_tenth(said):
    assert said(TIMES.format(1100, 101)) == ""
    assert "does not grow with the size" in said(TIMES.format(1110, 101))


def test_times_out_of_step_with_the_sizes_warn_unless_the_arms_are_within_2_percent(said):
    assert said(TIMES.format(1019, 150)) == ""
    assert "was read as each arm's total time" in said(TIMES.format(1021, 150))


def test_a_time_of_over_20_years_is_a_total(said):
    table = "Arm,Cases,N,Time (days)|Vaccine,6,2000,{0}|Placebo,60,1000,{0}"
    assert "may be each person's" in said(table.format(7300))
    assert said(table.format(7301)) == ""


def test_a_point_may_mark_thousands_if_the_arms_would_differ_50_fold(said):
    table = "Arm,Cases,Person-years|Vaccine,6,2.214|Placebo,60,{}"
    assert not said(table.format(110)).startswith("Refused")
    assert said(table.format(111)).startswith("Refused")


def test_an_allocation_of_ten_or_more_is_no_ratio(said):
    table = "Trial,Vaccine cases,Placebo cases,Randomisation|A,10,100,{}"
    assert '"ratio"' in said(table.format(9))
    assert '"ratio"' not in said(table.format(10))


def test_rates_of_over_100_may_be_numbers_of_people(said):
    table = "Arm,Cases,Rate|Vaccine,10,{}|Placebo,20,900"
    assert "if these are numbers of people" not in said(table.format(100))
    assert "if these are numbers of people" in said(table.format(101))


@pytest.mark.parametrize(("heading", "largest"), [("Sex", 9), ("Age", 250)])
def test_a_number_too_large_to_describe_a_person_may_count_people(heading, largest):
    assert headings.is_background(heading, [1, largest])
    assert not headings.is_background(heading, [1, largest + 1])


def test_calendar_years_run_from_1900_to_2100():
    assert headings.are_calendar_years("Year", [1900, 2100])
    assert not headings.are_calendar_years("Year", [1899, 2000])
    assert not headings.are_calendar_years("Year", [2000, 2101])


def test_a_column_with_over_five_labels_is_not_a_second_set_of_arms(said):
    labels = ["Placebo", "Alpha", "Beta", "Gamma", "Delta", "Kappa"]
    assert "other arms" in said(people("Given", lambda row: labels[row % 5]))
    assert "other arms" not in said(people("Given", lambda row: labels[row % 6]))


def test_a_label_with_over_ten_rows_in_an_arm_is_not_a_person(said):
    assert "(Tag)" in said(people("Tag", lambda row: f"t{row % 6}", rows=120))
    assert "(Tag)" not in said(people("Tag", lambda row: f"t{row % 6}", rows=122))


@pytest.mark.parametrize(("visits", "offered"), [(20, True), (21, False)])
def test_repeated_people_may_be_split_by_up_to_20_occasions(said, visits, offered):
    rows = [f"{who},V{i}" for who in ("p1,Vaccine,0", "p2,Placebo,1") for i in range(visits)]
    message = said("|".join(["ID,Arm,Case,Visit", *rows]))
    assert "is also in row" in message
    assert ("for a trial of each value" in message) == offered


@pytest.mark.parametrize(
    ("codes", "repeats", "are_codes"),
    [(3, 8, True), (4, 8, False), (4, 19, False), (4, 20, True), (5, 20, False)],
)
def test_three_values_are_codes_and_so_are_four_in_a_long_table(layout, codes, repeats, are_codes):
    rows = [f"{('X', 'sham')[i % 2]},{2 + i % codes}" for i in range(2 + repeats)]
    try:
        matched = layout("|".join(["arm,status", *rows])).matched_rules
    except ValueError:
        matched = []
    assert ("few_different_codes" in matched) == are_codes


@pytest.mark.parametrize(("spellings", "is_yes_no"), [(6, True), (7, False)])
def test_yes_and_no_may_have_six_spellings(layout, spellings, is_yes_no):
    answers = ["yes", "no", "y", "n", "1", "0", "true"][:spellings]
    table = layout(people("Smoker", lambda row: answers[row % spellings]))
    assert table.columns[2].is_yes_no == is_yes_no


@pytest.mark.parametrize(("rows", "are_numbers"), [(4, False), (5, True)])
def test_a_run_of_five_only_numbers_the_rows(layout, rows, are_numbers):
    table = layout(people("Zed", lambda row: row + 1, rows))
    assert table.columns[2].is_row_numbers == are_numbers


@pytest.mark.parametrize(("trials", "read"), [(24, True), (25, False)])
def test_an_unknown_column_counts_cases_only_in_a_table_of_under_50_rows(said, trials, read):
    rows = [f"T{i},Vaccine,{i + 8},200|T{i},Placebo,{i + 16},200" for i in range(trials)]
    assert said("|".join(["Trial,Arm,Zika,N", *rows])).startswith("Warned") == read


def test_the_header_may_be_on_row_100(said):
    table = "Arm,Cases,N|Vaccine,6,2000|Placebo,60,1000"
    assert said("Notes,on the,trial|" * 99 + table) == ""
    assert said("Notes,on the,trial|" * 100 + table).startswith("Refused")


def test_a_last_line_of_three_words_is_a_note_and_one_of_two_may_be_an_arm(said):
    table = "Arm,Cases,N|Vaccine,6,2000|Placebo,60,1000|"
    assert said(table + "Interim figures only") == ""
    assert "gives no cases" in said(table + "Low dose")


def test_a_last_line_of_nine_words_is_a_note_and_one_of_eight_may_be_a_trial(said):
    table = "Trial,Vaccine cases,Placebo cases|A,6,60|B,7,50|"
    assert said(table + "People who were aged over seventy five years old") == ""
    assert said(table + "People who were aged over seventy five years").startswith("Refused")


def test_a_long_cell_is_prose_and_not_a_label_a_heading_or_a_number():
    assert words.has_control(["Vaccine", "Placebo ".ljust(59, "x")])
    assert not words.has_control(["Vaccine", "Placebo ".ljust(60, "x")])
    assert heading_rules.kind_of("Cases (".ljust(99, "x") + ")").is_known
    assert not heading_rules.kind_of("Cases (".ljust(100, "x") + ")").is_known
    assert numbers.is_number("1" * 40)
    assert not numbers.is_number("1" * 41)


@pytest.mark.parametrize(
    ("largest", "over"),
    [((5_000_000, 2), (5_000_001, 2)), ((2, 1000), (2, 1001)), ((300_000, 100), (300_001, 100))],
)
def test_a_table_may_be_as_large_as_the_manual_says(largest, over):
    limits.check_shape(*largest)
    with pytest.raises(ValueError, match="over the limit"):
        limits.check_shape(*over)


def test_a_file_may_hold_10000_trials():
    limits.check_trials(10_000)
    with pytest.raises(ValueError, match="10,000 trials"):
        limits.check_trials(10_001)


def test_a_file_of_over_100_megabytes_is_refused_unread(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(ValueError, match="limit of 100 MB"):
        read_grid(path)


def test_a_ratio_may_be_written_in_words(said):
    table = "Trial,Vaccine cases,Placebo cases,Design|A,10,100,{} to 1"
    assert "may give the sizes of the arms" in said(table.format(2))
    assert said(table.format(1)) == ""


def test_two_numbers_may_be_arms_only_in_a_table_of_over_three_rows(said):
    assert '"arm": "Zed"' not in said("Zed,Cases|7,6|9,60|9,30")
    assert '"arm": "Zed"' in said("Zed,Cases|7,6|9,60|9,30|7,5")


@pytest.mark.parametrize(("more", "is_tally"), [("", True), ("|sham,well,10", False)])
def test_cases_counts_everyone_only_in_a_tally_of_four_rows(layout, more, is_tally):
    table = layout("Arm,Outcome,Cases|X,ill,6|X,well,1994|sham,ill,60|sham,well,940" + more)
    assert ("cases_heading_over_a_tally" in table.matched_rules) == is_tally


@pytest.mark.parametrize(("values", "offered"), [(3, True), (4, False)])
def test_an_outcome_in_unknown_words_has_up_to_three_values(said, values, offered):
    rows = [f"{('Vaccine', 'Placebo')[i % 2]},{'pqrs'[i % values]}x" for i in range(24)]
    assert ('case="px"' in said("|".join(["Arm,Zed", *rows]))) == offered


def test_a_header_may_take_three_rows_and_no_more(said):
    table = ",Vaccine,Placebo|,(N=2000),(N=1000)|Trial,Cases,Cases|A,6,60"
    assert said(table) == ""
    # With a fourth row on top, the last row of the header is left out of the headings.
    assert "'Alpha Vaccine (N=2000)'" in said(",Alpha,Beta|" + table)


def test_a_line_of_four_words_that_opens_like_a_note_is_one_despite_a_number(said):
    table = "Trial,Vaccine cases,Placebo cases|A,6,60|B,7,50|"
    assert said(table + "Data from the paper,2020") == ""
    assert said(table + "Data from Peru,2020").startswith("Refused")


@pytest.mark.parametrize(("length", "name"), [(99, "x" * 99), (100, "column C")])
def test_advice_gives_the_letter_of_a_heading_too_long_to_type(layout, length, name):
    assert layout(people("x" * length, str, rows=8)).columns[2].name == name


@pytest.mark.parametrize(("length", "is_split"), [(79, True), (80, False)])
def test_a_long_cell_is_not_split_into_cases_and_people(said, length, is_split):
    cell = "6 /".ljust(length - 4) + "2000"
    assert (said(f"Arm,Cases|Vaccine,{cell}|Placebo,60/1000") == "") == is_split


def test_commas_in_prose_or_in_one_long_note_do_not_outvote_the_delimiter(said):
    table = "Arm;Cases|Vaccine;6|Placebo;60"
    assert said("A title, in two parts|" * 8 + table) == ""
    assert said("Sites:,a,b,c,d,e,f|" + table) == ""


def test_four_lines_of_prose_weigh_as_much_as_one_row_in_choosing_the_delimiter(said, counts):
    # A tie goes to the semicolon. Once the comma wins, the table is one column and is refused.
    table = "Arm;Cases|Vaccine;6|Placebo;60"
    assert counts("A title, in two parts|" * 12 + table) == (6, 60)
    assert said("A title, in two parts|" * 13 + table).startswith("Refused")


def test_a_line_of_many_commas_weighs_as_much_as_two_rows_in_choosing_the_delimiter(said, counts):
    notes = "Sites:,a,b,c,d,e,f|" * 2
    assert counts(notes + "Arm;Cases|Vaccine;6|Placebo;60|Total;66") == (6, 60)
    assert said(notes + "Arm;Cases|Vaccine;6|Placebo;60").startswith("Refused")


def test_the_delimiter_must_appear_in_the_first_200_lines(typed, counts):
    table = "Arm;Cases|Vaccine;6|Placebo;60"
    assert counts("Title|" * 199 + table) == (6, 60)
    assert list(read_grid(typed("Title|" * 200 + table)).loc[202]) == ["Vaccine;6"]


def test_the_delimiter_must_appear_in_the_first_100000_characters(typed):
    # The first semicolon is the fifth character after the title.
    table = "|Arm;Cases|Vaccine;6|Placebo;60"
    assert list(read_grid(typed("x" * 99_995 + table)).loc[3]) == ["Vaccine", "6"]
    assert list(read_grid(typed("x" * 99_996 + table)).loc[3]) == ["Vaccine;6"]


def test_a_first_row_that_names_an_arm_is_data_if_one_of_the_next_20_names_another(said):
    # There are three arms, so both tables are refused, but only the first for that reason.
    inside = said("Placebo,1|" + "Zeta,0|" * 19 + "Vaccine,1")
    assert "makes a third arm" in inside
    assert "No row is a header" in inside
    outside = said("Placebo,1|" + "Zeta,0|" * 20 + "Vaccine,1")
    assert outside.startswith("Refused")
    assert "The header, in row 1," in outside


def test_a_second_row_of_headings_needs_figures_within_three_rows(said, counts):
    header = "Trial,Vaccine,Placebo|,Cases,Cases|"
    assert counts(header + "|" * 2 + "A,6,60") == (6, 60)
    assert "('Cases Cases') gives no cases" in said(header + "|" * 3 + "A,6,60")


def test_a_repeated_header_is_known_by_figures_in_the_last_five_rows(said):
    header = "Trial,Vaccine cases,Placebo cases"
    table = f"Table 2,by age,and arm|{header}|A,6,60|{header}|B,7,50"
    assert "Row 4 is a second header" in said(table + "|# A note" * 4)
    assert "No header names both arms" in said(table + "|# A note" * 5)


@pytest.mark.parametrize(
    ("above", "below", "is_seen_at_once"),
    [(2, 22, True), (3, 21, False), (15, 9, True), (14, 10, False)],
)
def test_a_note_is_seen_at_once_in_the_first_three_rows_or_the_last_ten(
    first_look, counts, above, below, is_seen_at_once
):
    rows = ["Vaccine,1", "Vaccine,0", "Vaccine,0", "Placebo,1", "Placebo,1", "Placebo,0"] * 4
    table = "|".join(["Arm,Case", *rows[:above], "Source: Polack,and others", *rows[-below:]])
    assert len(first_look(table).rows) == (24 if is_seen_at_once else 25)
    # A note elsewhere is found later, when the columns have their roles.
    assert counts(table) == (4, 8)


@pytest.mark.parametrize(("length", "is_notes"), [(19, False), (20, True)])
def test_a_sheet_that_repeats_a_control_label_of_19_characters_is_not_notes(
    typed, length, is_notes
):
    label = "Placebo ".ljust(length, "x")
    grid = read_grid(typed(f"Given|{label}|{label}|{label}"))
    assert header_rows.is_only_notes(grid) == is_notes


@pytest.mark.parametrize(("length", "likely_rows"), [(29, 3), (30, 2)])
def test_a_row_with_no_figures_is_likely_data_if_it_names_an_arm_in_29_characters(
    first_look, said, length, likely_rows
):
    table = "Arm,Cases|Vaccine,6|Placebo,60|" + "Placebo ".ljust(length, "x") + ",pending"
    assert len(first_look(table).rows) == likely_rows
    # Neither row is dropped in silence.
    assert "Row 4, column A (Arm): this makes a third arm" in said(table)


def test_a_label_of_199_characters_may_give_the_size_of_its_arm(typed, said):
    table = "Arm,Cases|{},6|Placebo (N=1000),60"
    label = "Vaccine (N=2000) "
    (reading,), _ = readings(typed(table.format(label.ljust(199, "x"))))
    assert (reading.trial.vaccine_n, reading.trial.control_n) == (2000, 1000)
    assert "Give it for both arms or neither" in said(table.format(label.ljust(200, "x")))


def test_the_name_of_an_arm_in_a_heading_may_have_eleven_words(said, counts):
    table = "Trial,{}cases,Placebo cases|A,6,60"
    assert counts(table.format("Zed " * 11)) == (6, 60)
    assert "No header names both arms" in said(table.format("Zed " * 12))


def test_a_ratio_is_looked_for_in_the_first_1000_characters_of_a_note():
    assert numbers.unequal_ratio(" randomised 2:1".rjust(1000, "x")) == (2, 1)
    assert numbers.unequal_ratio(" randomised 2:1".rjust(1001, "x")) is None


@pytest.mark.parametrize(
    ("people", "rest", "is_cut"), [(17, 411, True), (1741, 411, False), (17, 41, False)]
)
def test_a_comma_has_cut_a_number_if_three_digits_follow_up_to_three(said, people, rest, is_cut):
    table = f"Arm,Cases,N,Note|X,8,{people},{rest},|sham,12,500,,"
    assert ("more cells than the header" in said(table)) == is_cut


def test_yes_and_no_are_peoples_answers_from_three_rows(said):
    assert "if yes or 1 is a case" not in said("arm,p,q|X,1,0|sham,0,1")
    assert "if yes or 1 is a case" in said("arm,p,q|X,1,0|X,0,0|sham,0,1")
