"""The marks sheet, the combined totals and the files to upload."""

import csv
import html
import shutil
from pathlib import Path

import openpyxl
import pytest
from projects import rows_of

from vaxlib.course.assign import (
    answer_key,
    assignment_folder,
    marks_sheet,
    record,
    runs,
    tables,
    totals,
    uploads,
)
from vaxlib.course.assign.class_list import Student
from vaxlib.course.cli import main
from vaxlib.course.source import CourseError

LISTS = Path(__file__).with_name("class-lists")
SEED = "a phrase for the tests alone"
CLASS = "name,id,email\nÉlève Un,007,un@example.org\n学生 Two,008,two@example.org\n"
FULL = ["4", "4", "7", "6", "5", "4", "5", "5", "10"]


def graded(folder, *statuses, blank=""):
    """Write a gradebook in which each completed notebook lost question 1, and a marks sheet."""
    projects = record.read(folder)[1]
    points = {title: answer_key.POINTS[name] for name, title in answer_key.TITLES.items()}
    rows = [
        points
        | {"q01_efficacy_by_heads": 0, "total_points_earned": 48 * (status == "Completed")}
        | {"grading_status": status, "file": project.notebook.name * (status != "Missing")}
        | {"blank_answers": blank}
        for project, status in zip(projects, statuses, strict=True)
    ]
    (runs.new_folder(folder, "grades") / "gradebook.csv").write_bytes(tables.spreadsheet(rows))
    return marks_sheet.provide(folder, projects)


def fill(path, *marks, comments=None, delimiter=",", encoding="utf-8-sig"):
    """Enter marks, and save the sheet as Excel would: sorted, and with ids taken as numbers."""
    rows = rows_of(path)
    mark_columns = [heading for heading in rows[0] if heading.endswith(")")]
    for row, entered in zip(rows, marks, strict=False):
        row.update(zip(mark_columns, entered, strict=False), id=row["id"].lstrip("0"))
    rows[0].update(comments or {})
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows[::-1])


def handed_back(folder):
    """Return the latest feedback pages, without their style sheet."""
    run = [*runs.numbered(folder, "totals").values()][-1]
    return [p.read_text("utf-8").partition("<main>")[2] for p in sorted(run.glob("feedback/*"))]


def latest(folder, name="totals.csv"):
    return rows_of([*runs.numbered(folder, "totals").values()][-1] / name)


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    (path := tmp_path_factory.mktemp("totals") / "class.csv").write_text(CLASS, "utf-8")
    assignment_folder.write(path, path.parent / "a", SEED)
    graded(path.parent / "a", "Completed", "Completed")
    return path.parent / "a"


@pytest.fixture
def folder(first_run, tmp_path):
    return shutil.copytree(first_run, tmp_path / "a")


@pytest.fixture
def marks(folder):
    return folder / "instructor/marks.csv"


@pytest.mark.parametrize(
    ("delimiter", "encoding", "half"),
    [
        (",", "utf-8-sig", "2.5"),
        (";", "cp1252", "2,5"),
        (",", "utf-8", "2,5"),
        ("\t", "utf-16", "2,5"),
    ],
)
def test_a_sheet_survives_a_spreadsheet(folder, marks, delimiter, encoding, half):
    fill(marks, [half, *FULL[1:]], ["0"] * 9, delimiter=delimiter, encoding=encoding)
    assert main(["totals", str(folder)]) == 0
    assert [(r["id"], r["written"], r["total"]) for r in latest(folder)] == [
        ("007", "48.5", "96.5"),
        ("008", "0", "48"),
    ]
    assert (folder / "instructor/totals-1/moodle.csv").read_bytes().decode().splitlines() == [
        '"Email address","Full name","Project"',
        '"un@example.org","Élève Un","96.5"',
        '"two@example.org","学生 Two","48"',
    ]


def test_a_workbook_and_a_second_markers_sheet_are_merged(folder, marks):
    book = openpyxl.Workbook()
    book.active.append(["Notebook", "I", "My comments"])
    book.active.append([rows_of(marks)[0]["notebook"], 7.5, "Good"])
    book.save(marks.with_name("marks-second marker.xlsx"))
    fill(marks, FULL[:8])
    totals.write(folder)
    assert [row["total"] for row in latest(folder)] == ["95.5", ""]
    fill(marks, [], FULL)  # the rows are now in reverse
    with pytest.raises(
        CourseError, match=r"I for Élève Un .* is 10, but 7.5 in row 2 of marks-sec"
    ):
        totals.write(folder)


@pytest.mark.parametrize("bad", ["5", "-1", "3/4", "nan", "02-May", "=1+1", "ok"])
def test_every_bad_mark_is_named_and_nothing_is_written(folder, marks, bad):
    fill(marks, [bad], ["1", bad])
    with pytest.raises(
        CourseError, match=r"(?s)B for 学生 Two \[008\] \(row 2.*A for Élève Un .* 0 to 4"
    ):
        totals.write(folder)
    assert not runs.numbered(folder, "totals")


def test_a_shifted_row_is_refused(folder, marks):
    marks.write_text(marks.read_text("utf-8").replace('"007",""', '"007",2,5'), "utf-8")
    with pytest.raises(
        CourseError, match=r"Row 2 of marks\.csv has marks or comments, but no student"
    ):
        totals.write(folder)


def test_a_regrade_and_a_joiner_change_no_mark(folder, marks, tmp_path):
    fill(marks, FULL, FULL)
    totals.write(folder)
    before = {path: path.read_bytes() for path in (marks, *folder.glob("instructor/totals-1/*.*"))}
    assert "Your marks are kept" in graded(folder, "Completed", "Completed")
    (tmp_path / "class.csv").write_text(f"{CLASS}Late,009,late@example.org\n", "utf-8")
    assignment_folder.write(tmp_path / "class.csv", folder, SEED)
    assert "marks-2.csv" in graded(folder, "Missing", "Completed", "Missing")  # the late one alone
    assert [row["name"] for row in rows_of(marks.with_stem("marks-2"))] == ["Late"]
    fill(marks.with_stem("marks-2"), ["1"] * 9)
    totals.write(folder)
    assert [(row["total"], row["graded_in"]) for row in latest(folder)] == [
        ("98", "grades-2"),
        ("57", "grades-3"),
        ("98", "grades-2"),
    ]
    assert before == {path: path.read_bytes() for path in before}


def test_nobody_is_given_0_unless_the_sheet_says_so(folder, marks):
    graded(folder, "The kernel died", "Completed")
    fill(marks, FULL, FULL[:7])
    said = totals.write(folder)
    assert "Élève Un [007] (The kernel died)" in said and "Two [008] (Unmarked: H I)" in said
    assert [row["total"] for row in latest(folder)] == ["", ""]
    assert not (folder / "instructor/totals-1/moodle.csv").exists()
    fill(marks, [], [*FULL, "30"])
    totals.write(folder)
    assert [row["Project"] for row in latest(folder, "moodle.csv")] == ["80"]
    fill(marks, [], [""] * 10 + ["0"])
    totals.write(folder)
    assert [row["Project"] for row in latest(folder, "moodle.csv")] == ["80", "0"]


def test_a_released_gradebook_is_totalled(released):
    folder = released / "assignment"
    marks_sheet.provide(folder, record.read(folder)[1])
    fill(folder / "instructor/marks.csv", FULL, FULL, FULL)
    assert "(Missing)" in totals.write(folder)
    assert sorted(row["total"] for row in latest(folder)) == ["", "100", "50"]


@pytest.mark.parametrize(
    ("listed", "export", "heading"),
    [
        ("canvas-no-sis.csv", "canvas-no-sis.csv", "Project"),
        ("gradescope-staff.csv", "canvas.csv", "Project"),
        ("canvas-split-names.csv", "canvas-split-names.csv", "Project (502)"),
    ],
)
def test_canvas_gets_its_own_columns(tmp_path, listed, export, heading):
    assignment_folder.write(LISTS / listed, tmp_path, SEED)
    graded(tmp_path, *["Completed"] * 3)
    names = [row["name"] for row in rows_of(tmp_path / "instructor/marks.csv")]
    fill(tmp_path / "instructor/marks.csv", *(FULL * ("Brill" not in name) for name in names))
    assert main(["totals", str(tmp_path), "--canvas", str(LISTS / export)]) == 0
    first = (tmp_path / "instructor/totals-1/canvas.csv").read_bytes().decode().splitlines()[0]
    assert first == f'"Student","ID","SIS User ID","SIS Login ID","Section","{heading}"'
    assert [(r["Student"], r["ID"], r[heading]) for r in latest(tmp_path, "canvas.csv")] == [
        ("Points Possible", "", "100"),
        ("Arden, Tavi", "101", "98"),
        ("Corvo, Wen", "103", "98"),
    ]


def test_canvas_is_never_sent_a_guess():
    people = {Student("Someone Else", "101"): 70.0, Student("Wen Corvo"): 80.0}
    rows, notes = uploads.canvas(people, "Project", LISTS / "canvas.csv")
    assert [row["ID"] for row in rows[1:]] == ["103"] and "Someone Else" in notes[-1]
    with pytest.raises(CourseError, match=r"Quiz 1 \(501\) is out of 10.00"):
        uploads.canvas(people, "Quiz 1", LISTS / "canvas.csv")
    with pytest.raises(CourseError, match="not a gradebook exported from Canvas"):
        uploads.canvas(people, "Project", LISTS / "moodle.csv")
    assert uploads.moodle(people, "Project")[0] == []


@pytest.mark.parametrize("delimiter", ",;\t")
def test_comments_are_handed_back_to_their_student_alone(folder, marks, delimiter):
    overall = 'A "good" start; <b>but</b>:\nBeta(1,1),not Beta(0.7,1);a;b;c\n=1+1'
    comments = {
        "comment on C for student": r"Use $\sqrt W$",
        "overall comment for student": overall,
    }
    fill(marks, FULL, FULL, comments=comments | {"comments": "Private"}, delimiter=delimiter)
    second = f"notebook,Comment on C for student\n{notebook_names(folder)[0]},No axis labels\n"
    marks.with_stem("marks-second").write_text(second, "utf-8")
    totals.write(folder)
    one, other = handed_back(folder)
    assert html.escape(overall) in one and "Total: 98 of 100" in one
    (on_c,) = [row for row in one.split("<tr>") if row.startswith("<td>C.")]
    assert "7 of 7" in on_c and "<msqrt>" in on_c and "No axis labels" in on_c
    assert "Private" not in one and "Score solved" not in one  # nor the rubric
    assert "学生 Two" in other and "good" not in other and "axis" not in other


def notebook_names(folder):
    return [row["notebook"] for row in rows_of(folder / "instructor/handout.csv")]


def test_a_replaced_mark_is_explained_and_an_unfinished_student_gets_no_page(folder, marks):
    fill(marks, [*FULL, "30", "60"], FULL[:8])
    totals.write(folder)
    (page,) = handed_back(folder)
    assert "Total: 60 of 100" in page and "Numbered questions: 30 of 50" in page
    assert "set this total" in page and "set this mark" in page


def test_a_released_sheet_opens_whole_and_is_handed_back(second_release):
    folder = second_release / "assignment"
    before = latest(folder)
    totals.write(folder)
    assert latest(folder) == before
    said = "".join(path.read_text("utf-8") for path in folder.glob("*/grades-1/feedback/*"))
    assert "That takes r from the head counts" in said
    pages = handed_back(folder)
    assert len(pages) == 3
    assert sum("That takes r from the head counts" in page for page in pages) == 1


def test_a_blank_answer_is_0_until_it_is_marked_or_answered(folder, marks):
    graded(folder, "Completed", "Completed", blank="H I")
    fill(marks, FULL[:7], [*FULL[:7], "", "2"])
    assert "Given 0 for blank answers: Élève Un [007] (H I)." in totals.write(folder)
    assert [row["total"] for row in latest(folder)] == ["83", "85"]
    assert [page.count("No answer was found") for page in handed_back(folder)] == [2, 1]
    graded(folder, "Completed", "Missing", blank="I")  # the first student has now answered H
    assert "Élève Un [007] (Unmarked: H)" in totals.write(folder)


def test_two_students_of_one_name_are_told_apart(tmp_path):
    (tmp_path / "class.csv").write_text("name,email\nTwin,a@example.org\nTwin,b@example.org\n")
    assignment_folder.write(tmp_path / "class.csv", tmp_path, SEED)
    graded(tmp_path, "Completed", "Completed")
    marked, unmarked = (row["id"] for row in rows_of(tmp_path / "instructor/marks.csv"))
    fill(tmp_path / "instructor/marks.csv", FULL)
    said = totals.write(tmp_path, LISTS / "canvas.csv")
    assert {marked, unmarked} == {"a@example.org", "b@example.org"}
    assert f"Left out of the uploads: Twin [{unmarked}]" in said
    assert f"Left out of canvas.csv: Twin [{marked}]" in said


def test_moodle_is_explained_in_the_words_of_its_menus():
    by_email = uploads.moodle({Student("One", "7", "a@example.org"): 1.0}, "Project")
    by_id = uploads.moodle({Student("One", "7"): 1.0}, "Project")
    assert '"Map to" to "Email address"' in by_email.notes[0]
    assert '"Map to" to "ID number"' in by_id.notes[0]


@pytest.mark.parametrize(
    "column", ["Final Grade", "Project Final Score", "Current Points (7)", "Section", "Full name"]
)
def test_a_column_that_would_be_dropped_is_refused(folder, marks, column):
    fill(marks, FULL)
    with pytest.raises(CourseError, match="--column"):
        totals.write(folder, LISTS / "canvas.csv", column)
    assert not runs.numbered(folder, "totals")


def test_an_assignment_that_canvas_does_not_list_may_be_unpublished():
    upload = uploads.canvas({Student("Wen Corvo"): 80.0}, "Final project", LISTS / "canvas.csv")
    assert upload.rows[1]["Final project"] == 80 and "publish it" in upload.notes[0]


def test_a_mark_after_a_gap_counts_and_every_fault_in_a_row_is_listed(folder, marks):
    fill(marks, ["", "x", "y"])
    with pytest.raises(CourseError, match=r"(?s)B for Élève.*C for Élève"):
        totals.write(folder)


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        ("notebook,A,a", 'two columns headed "a"'),
        ("notebook,Q1,Q2", "needs its first row of headings"),
        ("name,A,B", "needs its first row of headings"),
    ],
)
def test_a_sheet_whose_columns_are_in_doubt_is_refused(folder, marks, headings, words):
    marks.write_text(f"{headings}\n{notebook_names(folder)[0]},1,2\n", "utf-8")
    with pytest.raises(CourseError, match=words):
        totals.write(folder)


def test_students_who_are_split_between_two_sheets_get_no_third(folder, marks):
    for sheet, name in zip(
        [marks, marks.with_stem("marks-b")], notebook_names(folder), strict=True
    ):
        sheet.write_text(f"notebook,A\n{name},1\n", "utf-8")
    assert "Your marks are kept" in marks_sheet.provide(folder, record.read(folder)[1])


def test_a_total_that_was_edited_in_the_gradebook_is_used_and_pointed_out(folder, marks):
    book = folder / "instructor/grades-1/gradebook.csv"
    first, second = rows_of(book)
    edited = first | {"total_points_earned": 47.5, "notes": "Late"}
    book.write_bytes(tables.spreadsheet([edited, second | {"notes": ""}]))
    fill(marks, FULL, FULL)
    said = totals.write(folder)
    assert [row["total"] for row in latest(folder)] == ["97.5", "98"]
    assert "Students with a total: 2 of 2." in said and "To give a student 0" not in said
    assert "look first: Élève Un [007] (Late; " in said and "add up to 48" in said


@pytest.mark.parametrize(
    ("student", "canvas_id"),
    [
        (Student("Tavi Arden", "900101"), "101"),
        (Student("Tavi Arden", "TArden"), "101"),
        (Student("T. Arden", "101"), "101"),
        (Student("", "900101"), "101"),
        (Student("Another Name", "7", "obrill"), "102"),
        (Student("Tavi Arden", "7"), None),
        (Student("Tavi"), None),
    ],
    ids=str,
)
def test_canvas_knows_a_student_by_id_then_by_login_and_by_name_only_with_no_id(student, canvas_id):
    rows, _ = uploads.canvas({student: 70.0}, "Project", LISTS / "canvas.csv")
    assert [row["ID"] for row in rows[1:]] == ([canvas_id] if canvas_id else [])


def test_a_row_or_an_email_that_two_students_claim_goes_to_neither():
    rivals = {Student("Wen Corvo"): 70.0, Student("", "103"): 80.0}
    assert uploads.canvas(rivals, "Project", LISTS / "canvas.csv").rows == []
    sharing = {Student("One", "1", "a@example.org"): 70, Student("Two", "2", "a@example.org"): 80}
    assert [row["ID number"] for row in uploads.moodle(sharing, "Project").rows] == ["1", "2"]


@pytest.mark.parametrize("column", [" ", "=1+1"])
def test_a_column_needs_a_name_that_is_no_formula(column):
    with pytest.raises(CourseError, match="must be a name"):
        uploads.checked_column(column)


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        ("Name,ID,Section,Quiz,Essay", "not a gradebook"),
        ("Student,Number,Section,Quiz,Essay", "not a gradebook"),
        ("Student,ID,Group,Quiz,Essay", "not a gradebook"),
        ("Student,ID,Section,Project (1),Project (2)", "Give one in full"),
    ],
)
def test_an_export_that_leaves_a_doubt_is_refused(tmp_path, headings, words):
    (tmp_path / "export.csv").write_text(f"{headings}\nWen Corvo,103,S1,,\n")
    with pytest.raises(CourseError, match=words):
        uploads.canvas({Student("Wen Corvo"): 80.0}, "Project", tmp_path / "export.csv")
