"""Each number in the text is held to its tie. No test here starts a kernel."""

import os
import random
import sys

import nbformat
import pytest
from course_files import small_course
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from vaxlib.course import cli, edition
from vaxlib.course.publish import cache
from vaxlib.course.review import arithmetic, chapter, prose, quoted, ties, tying
from vaxlib.course.review.ties import Tie
from vaxlib.course.source import CourseError

TEXT = "Eight of 162 cases, or 8, give 85.9% and −0.21, as in chapter 3. Take $x_1 + 2$."
PRINTED = "efficacy 0.8591 or 0.8712\nlimit -0.2134 0.8588"


def code(name, printed="", source="x"):
    return new_code_cell(source, id=name, outputs=[new_output("stream", text=printed)])


def words(text, name="words", **metadata):
    return new_markdown_cell(text, id=name, metadata=metadata)


def small(text=TEXT, printed=PRINTED, source="x"):
    return new_notebook(cells=[code("sum", printed, source), words(text)])


def tied(notebook, on_file=()):
    return [checked.tie for checked in tying.check(notebook, list(on_file))]


def problems(notebook, on_file):
    return [checked.problem for checked in tying.check(notebook, on_file) if checked.problem]


@pytest.fixture
def path(tmp_path, monkeypatch):
    """The one chapter of a course, with its ties on file."""
    nbformat.write(small(), tmp_path / "07-small.ipynb")
    course = small_course(tmp_path / "course", [tmp_path / "07-small.ipynb"])
    monkeypatch.chdir(course)
    assert cli.main(["tie"]) == 0
    return course / "notebooks/07-small.ipynb"


def review(path, notebook):
    return chapter.compare(path, notebook, notebook)


def test_the_file_has_a_row_for_every_number(path):
    assert (path.parent / "numbers/07-small.ties.csv").read_text("utf-8").splitlines() == [
        "cell,number,source,value",
        *("words,eight,,", "words,162,,", "words,8,,"),
        *("words,85.9%,sum,0.8591", "words,−0.21,sum,-0.2134"),
        *("words,3,,", "words,1,,", "words,+2,,"),
    ]


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("[a](03-b.ipynb#x2) (20 minutes). Allow about 60 minutes, in 1926.", ["1926"]),
        ("She waits 14 minutes. The exercises take about two hours.", ["14"]),
        ("Tenfold, or half; the ones that tend to someone", ["tenfold", "half"]),
        (r"$a - \frac{2}{3} - (-4) \pm 5$, R², COVID-19", ["−2", "3", "−−4", "±5", "²", "19"]),
        ("- 3 cases\n- −4 cases", ["3", "−4"]),
        (r"$\tfrac12 - \frac 34 + \frac{12}{5}$", ["1", "2", "−3", "4", "+12", "5"]),
        (r"$$a = 3 \\[4pt] b = 5 \\[0.5em] [6]$$", ["3", "5", "6"]),
    ],
)
def test_what_counts_as_a_number(text, numbers):
    assert [number.written for number in prose.numbers_of(words(text))] == numbers
    assert [ties.parse(number).written for number in numbers] == numbers


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("85.9%", "87.1%", "the text says 87.1% where it said 85.9%"),  # which is printed too
        ("or 8", "or 9", "the text says 9 where it said 8"),
        ("Eight", "Nine", "the text says nine where it said eight"),
        ("162", "170", "the text says 170 where it said 162"),
        ("−0.21", "0.21", "the text says 0.21 where it said −0.21"),
        ("+ 2", "- 2", "the text says −2 where it said +2"),
        ("x_1", "x_2", "the text says 2 where it said 1"),
        ("chapter 3", "chapter 4", "the text says 4 where it said 3"),
        ("85.9% and −0.21", "−0.21 and 85.9%", "−0.21 has changed places with other numbers"),
        ("Take", "It is 44%. Take", "the text says 44%, but no code nearby prints that"),
    ],
)
def test_a_changed_number_is_a_mismatch(path, old, new, problem):
    (finding,) = review(path, small(TEXT.replace(old, new))).mismatches
    assert (finding.cell, finding.problem) == (1, problem)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("cases, or", "people fell ill, and this one says"),
        ("85.9%", "86%"),
        ("85.9%", "0.859"),
        ("Eight", "8"),
        (" and −0.21", ""),
    ],
)
def test_a_harmless_edit_raises_nothing(path, old, new):
    found = review(path, small(TEXT.replace(old, new)))
    assert found.ok and not found.notes


def test_a_value_half_way_between_two_roundings_allows_only_the_one_on_file():
    assert problems(small("It is 0.13.", "0.125"), tied(small("It is 0.12.", "0.125")))


def test_a_right_number_in_a_new_sentence_or_cell_gets_a_note(path):
    notebook = small(f"It may be 87%. {TEXT}")
    notebook.cells.append(words("Or 0.87.", "more"))
    found = review(path, notebook)
    assert found.ok and found.notes[0].endswith("vaxlib tie: 87% (cell 2), 0.87 (cell 3)")


def test_any_one_replacement_is_caught_and_any_one_cut_is_not():
    rng = random.Random(1)
    for _ in range(200):
        digits = rng.choices("123", k=12)  # so many repeats are what mislead an alignment
        on_file = tied(small(" ".join(digits)))
        start = rng.randrange(12)
        cut = digits[:start] + digits[start + rng.randint(1, 5) :]
        assert not problems(small(" ".join(cut)), on_file)
        digits[start] = rng.choice("123".replace(digits[start], ""))
        assert problems(small(" ".join(digits)), on_file)


def test_a_changed_output_is_caught_whatever_else_would_round_to_the_text(path):
    stored, fresh = small(), small(printed=PRINTED.replace("0.8591", "0.8791"), source="f(0.8591)")
    problem = chapter.compare(path, stored, fresh).mismatches[-1].problem
    assert problem == "the text says 85.9%, but it is tied to 0.8591, which sum does not print"


def test_a_change_in_the_last_digit_that_rounds_alike_gets_a_note(path):
    found = review(path, small(printed=PRINTED.replace("0.8591", "0.8592")))
    assert found.ok and found.notes[0].endswith("85.9% (cell 2)")


@pytest.mark.parametrize(
    ("cells", "source", "value"),
    [
        ([code("a", "0.42"), code("b", source="f(0.42)"), None], "a", "0.42"),
        ([code("a", "0.42"), code("b", "0.421"), None, code("c", "0.42")], "b", "0.421"),
        ([code("a", "0.42"), code("b"), None, code("c", "0.421")], "c", "0.421"),
        ([code("a", "0.424 0.419"), None], "a", "0.419"),
        ([code("a", "0.42 42%"), None], "a", "42%"),
        ([code("a", source="f(0.42)"), None], "a:code", "0.42"),
        ([code("a", "0.423"), words("42%", "first"), *map(code, "bcd"), None], "a", "0.423"),
        ([words("It is 42%.", given=["42%"])], "given", ""),
        ([code("a", source="f(0.42)"), code("b", "0.4218"), None], "a:code", "0.42"),
        ([code("a", "0.423"), code("b", "0.425"), None], "a", "0.423"),
        ([code("a", "0.425"), None], "a", "0.425"),
    ],
)
def test_the_likeliest_source_is_chosen(cells, source, value):
    notebook = new_notebook(cells=[cell or words("It is 42%.") for cell in cells])
    assert tied(notebook)[-1] == Tie("words", "42%", source, value)


@pytest.mark.parametrize(
    ("text", "listed", "passes"),
    [
        ("It is −20%.", "20%", False),
        ("It is −20%.", "−20%", True),
        ("It is 20%.", "−20%", False),
        ("It falls by 20%.", "20%", True),
        ("It falls by 20%.", "−20%", True),
    ],
)
def test_a_given_fact_has_a_sign(text, listed, passes):
    assert (not problems(new_notebook(cells=[words(text, given=[listed])]), [])) == passes


def test_a_given_fact_vouches_only_in_the_cell_that_lists_it():
    notebook = new_notebook(cells=[words("It is 60%.", "first", given=["60%"]), words("Or 0.6.")])
    assert tied(notebook) == [Tie("first", "60%", "given"), None]
    on_file = [Tie("first", "60%", "given"), Tie("words", "0.6", "given")]
    assert problems(notebook, on_file) == [
        "the text says 0.6, but its cell does not list that as given"
    ]


@pytest.mark.parametrize(
    ("beside", "source"), [("0.4118", "a:code"), ("0.45", "a:code"), ("0.4", "e")]
)
def test_a_repeat_of_a_typed_value_gives_way_only_to_the_very_number(beside, source):
    earlier = [code("a", source="f(0.4)"), words("It is 0.4.", "first"), *map(code, "bcd")]
    notebook = new_notebook(cells=[*earlier, code("e", beside), words("It is 0.4.")])
    assert tied(notebook)[-1].source == source


def test_a_subscript_needs_no_source():
    assert tied(small("Take $I_{22}$ and 22.")) == [Tie("words", "22"), None]


def test_a_samplers_format_is_not_part_of_its_text():
    sampler = code("a", source='vx.sample_by_sample(f, "Of 3.", alt="Of 4.", shown=".0%")')
    assert [number.text for number in prose.numbers_of(sampler)] == ["3", "4"]


def test_sizes_are_the_values_of_the_numbers():
    text = r"About 3,100, $-2.5\%$, 4 percentage points and 2.8 × 10⁻²⁸, but not x2."
    assert quoted.sizes_in(text) == [3100, 0.025, 0.04, 2.8e-28]
    assert quoted.sizes_in(text) == [number.value for number in quoted.numbers_in(text)]


@pytest.mark.parametrize(
    ("text", "steps", "passes"),
    [
        ("0.25", "20/80", True),
        ("4%", "1 - 0.96", True),
        ("4%", "100 - 96", False),
        ("0.67", "2/3", True),
        ("0.66", "2/3", False),
        ("−20%", "1 - 1.2", True),
        ("20%", "1 - 1.2", False),
        ("−20%", "1.2 - 1", False),
        ("down by 20%", "1 - 1.2", True),
        ("about 100", "293 - 191", True),
        ("a quarter", "20/80", True),
        ("0.19", "pbinom(1, 5, 0.5)", True),
    ],
)
def test_a_worked_number_must_round_its_arithmetic(text, steps, passes):
    notebook = small(f"It is {text}.")
    (number,) = prose.numbers_of(notebook.cells[1])
    row = Tie("words", number.written, "worked", steps)
    assert tied(notebook, [row]) == [row if passes else None]
    assert (not problems(notebook, [row])) == passes


def test_arithmetic_agrees_with_r():
    assert arithmetic.result("pchisq(4, 1, lower.tail=FALSE)") == pytest.approx(0.04550026)
    assert arithmetic.result("qnorm(0.9) * 1,000") == pytest.approx(1281.552)


def test_a_worked_number_may_be_rounded_again_or_repeated_but_not_changed():
    row = Tie("words", "0.667", "worked", "2/3")
    assert not problems(small("It is 67%."), [row])
    assert tied(small("It is 0.667, yes 0.667."), [row]) == [row, row]
    assert problems(small("It is 0.668."), [row]) == ["the text says 0.668 where it said 0.667"]


def test_wrong_arithmetic_is_refused_even_if_a_printed_value_fits():
    (checked,) = tying.check(small("It is 0.86."), [Tie("words", "0.86", "worked", "17/20")])
    assert checked.tie is None
    assert checked.problem == "the text says 0.86, but it is tied to 17/20 = 0.85"


def test_a_row_written_by_hand_is_kept_and_checked():
    notebook = new_notebook(
        cells=[code("far", "8 -1.92"), *map(code, "abc"), words("Eight cases, and a gap of 1.92.")]
    )
    by_hand = [Tie("words", "eight", "far", "8"), Tie("words", "1.92", "far", "±1.92")]
    assert tied(notebook, by_hand) == by_hand and not problems(notebook, by_hand)
    for source, value, fault in [
        ("", "", "its tie names no source"),
        ("given", "", "its cell does not list that as given"),
        ("gone", "1.92", "no code cell has that id"),
        ("far", "-1.92", "does not round to that"),
        ("far:code", "±1.92", "does not contain"),
    ]:
        (problem,) = problems(notebook, [by_hand[0], Tie("words", "1.92", source, value)])
        assert problem.endswith(fault)
    notebook.cells[0].outputs[0].text = "9 -1.92"
    assert len(problems(notebook, by_hand)) == 1


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (b"words,1,000,,", "it has 5 fields"),
        (b",8,,", "it names no cell"),
        (b"words,ate,,", "'ate' is not a number"),
        (b"words,8,sum,", "it gives no value"),
        (b"words,8,sum,8 or 9", "'8 or 9' is not a number"),
        (b"words,8,,8", "it has a value"),
        (b"words,\xb18,,", "is not a number"),
        (b"words,8,worked,", "it gives no arithmetic"),
        (b"words,8,worked,8", "cannot vouch for itself"),
        (b"words,8,worked,-(800%)", "cannot vouch for itself"),
        (b"words,8,worked,16/2 = 8", "cannot vouch for itself"),
        (b"words,8,worked,16/", "'16/' will not do as arithmetic. Something is missing"),
        (b"words,8,worked,n/2", "“n” has no value"),
        (b"words,8,worked,8/0", "not a finite, real number"),
        (b"words,8,worked,sqrt(-64)", "not a finite, real number"),
        (b'words,8,worked,"4 + 4, 5"', "one calculation"),
        (b"words,8,worked,max(8, 2)", "arithmetic that has a comma in double quotes"),
        (b"words,8,worked,__import__('os')", "not a function that is known"),
    ],
)
def test_a_damaged_file_is_named_with_its_row_and_left_alone(path, capsys, row, fault):
    content = b"cell,number,source,value\nwords,eight,,\n" + row
    ties.file_of(path).write_bytes(content)
    with pytest.raises(CourseError, match=rf"07-small\.ties\.csv is damaged at row 3: .*{fault}"):
        review(path, small())
    assert cli.main(["tie"]) == 1 and "row 3" in capsys.readouterr().err
    assert ties.file_of(path).read_bytes() == content


def test_tie_prints_only_what_is_new_and_list_prints_every_source(path, capsys):
    nbformat.write(small(TEXT.replace("85.9%", "87.1%")), path)
    assert cli.main(["tie", "--list", "7"]) == 1 and "out of date" in capsys.readouterr().err
    assert cli.main(["tie", "7"]) == 0
    printed = capsys.readouterr().out
    assert "\n  Eight of 162 cases, or 8, give 87.1% and −0.21, as in chapter 3.\n" in printed
    assert "row 5: 87.1% <- sum prints 0.8712: efficacy 0.8591 or 0.8712\n" in printed
    assert "where it said 85.9%" in printed and "row 6" not in printed
    assert cli.main(["tie", "--list", "7"]) == 0
    listed = capsys.readouterr().out
    assert "row 6: −0.21 <- sum prints -0.2134: limit" in listed and listed.count("<-") == 2


def test_tie_refuses_a_number_that_nothing_bears_out(path, capsys):
    before = ties.file_of(path).read_bytes()
    nbformat.write(small(TEXT.replace("85.9%", "89.5%")), path)
    assert cli.main(["tie"]) == 1
    printed = capsys.readouterr().out
    assert "89.5% <- NOTHING BEARS IT OUT" in printed and '"given"' in printed
    assert ties.file_of(path).read_bytes() == before


def follow_advice(path, printed, *steps):
    """Add each row that ``tie`` offered to the end of the file, with its arithmetic."""
    rows = [line.split(": ")[1] for line in printed.splitlines() if "a row for it: " in line]
    with ties.file_of(path).open("a", encoding="utf-8") as file:
        for row, arithmetic_of_row in zip(rows, steps, strict=True):
            file.write(row.replace("...", arithmetic_of_row) + "\n")


@pytest.mark.parametrize("has_file", [True, False])
def test_the_advice_for_a_worked_number_can_be_followed(path, capsys, has_file):
    nbformat.write(small(f"It is 1,250 of 7, or 0.19, and again 1,250. {TEXT}"), path)
    if not has_file:
        ties.file_of(path).unlink()
    assert cli.main(["tie"]) == 1
    printed = capsys.readouterr().out
    assert str(ties.file_of(path)) in printed
    if not has_file:
        ties.file_of(path).write_text("cell,number,source,value\n")
    follow_advice(path, printed, "5000/4", '"pbinom(1, 5, 0.5)"', "2*625")
    assert cli.main(["tie"]) == 0
    values = [tie.value for tie in ties.read(path) if tie.value]
    assert values == ["5000/4", "pbinom(1, 5, 0.5)", "2*625", "0.8591", "-0.2134"]
    assert review(path, nbformat.read(path, 4)).ok
    capsys.readouterr()
    assert cli.main(["tie", "--list"]) == 0
    assert "row 4: 0.19 <- worked: pbinom(1, 5, 0.5) = 0.1875\n" in capsys.readouterr().out


def test_the_advice_can_be_followed_when_a_row_on_file_no_longer_holds(path, capsys):
    nbformat.write(small(printed="-0.2134"), path)
    for steps in ("1 - 0.15", "1 - 0.141"):  # the first attempt is wrong
        assert cli.main(["tie"]) == 1
        follow_advice(path, capsys.readouterr().out, steps)
    assert cli.main(["tie"]) == 0
    assert [tie.value for tie in ties.read(path) if tie.value] == ["1 - 0.141", "-0.2134"]


def test_every_file_is_written_though_nobody_reads_what_tie_prints(tmp_path, monkeypatch, capsys):
    names = ["07-small.ipynb", "08-small.ipynb"]
    for name in names:
        nbformat.write(small(), tmp_path / name)
    course = small_course(tmp_path / "course", [tmp_path / name for name in names])
    monkeypatch.chdir(course)
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w", encoding="utf-8") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        cli.main(["tie"])
    assert all(ties.read(course / "notebooks" / name) for name in names)
    if os.name == "posix":  # Windows reports a closed pipe as another error
        assert not capsys.readouterr().err


def test_an_instructors_chapter_is_tied_only_if_they_ask(tmp_path, monkeypatch):
    nbformat.write(small(), tmp_path / "50-mine.ipynb")
    course = small_course(tmp_path / "course", [tmp_path / "50-mine.ipynb"])
    monkeypatch.chdir(course)
    assert cli.main(["tie"]) == 0 and not (course / "notebooks/numbers").exists()
    assert cli.main(["tie", "50"]) == 0 and ties.read(course / "notebooks/50-mine.ipynb")


def test_cells_with_no_ids_are_refused_only_if_there_are_ties(path):
    old = small()
    for cell in old.cells:
        del cell["id"]
    old.nbformat_minor = 4
    nbformat.write(old, path)
    with pytest.raises(CourseError, match="have no ids") as refusal:
        review(path, old)
    ties.file_of(path).unlink()
    assert review(path, old).ok
    exec(str(refusal.value).partition("run in Python: ")[2])
    assert cli.main(["tie"]) == 0


def test_ties_do_not_reach_students_or_make_a_build_run_chapters(path):
    course = path.parents[1]
    (path.parent / "numbers/cases.csv").write_text("8,162")
    assert list(edition.support_files(course)) == ["numbers/cases.csv"]
    before = cache._source_digests(course).everything_else
    ties.write(path, [])
    assert cache._source_digests(course).everything_else == before
