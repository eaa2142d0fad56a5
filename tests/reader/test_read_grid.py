"""Opening files: encodings, workbooks and limits."""

import datetime
import zipfile

import openpyxl
import pytest

import vaxlib as vx
from vaxlib.reader import limits
from vaxlib.reader.sheets import read_grid

TABLE = [["Arm", "Cases"], ["Vaccine", 8], ["Placebo", 162]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "Hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_rows_are_numbered_as_in_a_spreadsheet(tmp_path):
    (tmp_path / "a.csv").write_bytes(b'Title\n\n007," two\nlines "\nNA,\n')
    grid = read_grid(tmp_path / "a.csv")
    assert grid.T.to_dict("list") == {
        1: ["Title", ""],
        2: ["", ""],
        3: ["007", "two\nlines"],
        4: ["NA", ""],
    }


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Zoë", "cp1252"),
        ("Conceição Muñoz – O’Brien", "cp1252"),
        ("Michał Łukasz", "cp1250"),
        ("José Müller", "mac_roman"),
        ("Вакцина и плацебо", "cp1251"),
        ("ワクチンの試験", "cp932"),
        ("ψ", "utf-32"),
        ("Zoë", "utf-16-le"),
        ("Zoë", "utf-16-be"),
    ],
)
def test_encodings(tmp_path, text, encoding):
    (tmp_path / "a.csv").write_bytes(f"name,n\n{text},1\n".encode(encoding))
    assert read_grid(tmp_path / "a.csv").at[2, 0] == text


def test_an_encoding_can_be_named(tmp_path):
    (tmp_path / "a.csv").write_bytes("Kočka".encode("cp1250"))
    assert read_grid(tmp_path / "a.csv", encoding="cp1250").at[1, 0] == "Kočka"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\n ,\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"a,b\n1,\x012", "not text"),
        (b"a,b\n" * 2000 + b"\0", "not text"),
        (b"%PDF-1.7", "a PDF"),
        (b"\xd0\xcf\x11\xe0", "old xls"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("é,é\né,".encode() + b"\xff", "line 2"),
        (b"," * limits.MAX_COLUMNS, "1,000 columns"),
        (b"\n" * (limits.MAX_ROWS + 1), "5,000,000 rows"),
        (b"," * 999 + b"\n" * 30_001, "30,000,000 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files(tmp_path, content, message):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(ValueError, match=f"a.csv: .*{message}"):
        read_grid(tmp_path / "a.csv")


def test_missing_and_oversized_files(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(limits.MAX_UNPACKED_BYTES + 1))
    problems = {"big.csv": "100 MB", "big.xlsx": "50 MB", "none.csv": "no file", ".": "folder"}
    for name, message in problems.items():
        with pytest.raises(ValueError, match=message):
            read_grid(tmp_path / name)


def test_every_visible_sheet_is_read(tmp_path):
    path = workbook(tmp_path / "a.xlsx", About=[["Notes"]], One=TABLE, Two=TABLE, Hidden=TABLE)
    assert vx.read_trials(path) == [vx.Trial(8, 162, name="One"), vx.Trial(8, 162, name="Two")]
    assert vx.read_trials(path, sheet="Two") == [vx.Trial(8, 162)]
    with pytest.raises(ValueError, match="3 sheets in use"):
        read_grid(path)


def test_a_sheet_of_numbers_is_never_passed_over(tmp_path):
    path = workbook(tmp_path / "a.xlsx", One=TABLE, Two=[["Bras", "Cas"], *TABLE[1:]])
    with pytest.raises(ValueError, match=r"sheet 'Two': No header.*sheet="):
        vx.read_trials(path)


def test_a_formula_gives_its_saved_value_or_a_message(tmp_path):
    path = workbook(tmp_path / "a.xlsx", One=[*TABLE[:2], ["Placebo", "=81*2"]])
    with pytest.raises(ValueError, match=r"Row 3, column B.*no saved value"):
        vx.read_trials(path)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>")
            new.writestr(name, part.replace(b"</f><v/>", b"</f><v>162</v>"))
    assert vx.read_trials(tmp_path / "b.xlsx") == [vx.Trial(8, 162)]


def test_a_workbooks_cells_are_as_a_spreadsheet_shows_them(tmp_path):
    day, hour = datetime.datetime(2020, 11, 14), datetime.datetime(2020, 11, 14, 9)
    grid = read_grid(workbook(tmp_path / "a.xlsx", One=[[True, 8.0, 0.1 + 0.2, day, hour]]))
    assert grid.loc[1].tolist() == ["TRUE", "8", "0.3", "2020-11-14", "2020-11-14 09:00:00"]


def test_a_named_encoding_and_an_end_of_file_mark_reach_the_trials(tmp_path):
    text = "Study,vaccine_cases,control_cases\nKočka,8,162\x1a"
    (tmp_path / "a.csv").write_bytes(text.encode("cp1250"))
    assert vx.read_trials(tmp_path / "a.csv", encoding="cp1250") == [vx.Trial(8, 162, name="Kočka")]


def test_a_trial_and_its_warning_are_named_after_their_sheet(tmp_path):
    doubtful = [["Study", "vaccine_cases", "control_cases", "Sites"], ["Elm", 8, 162, 7]]
    path = workbook(tmp_path / "a.xlsx", One=doubtful, Two=TABLE)
    with pytest.warns(UserWarning, match="Sheet 'One': Column D"):
        assert [trial.name for trial in vx.read_trials(path)] == ["One, Elm", "Two"]
    with pytest.raises(ValueError, match="2 sheets in use"):
        read_grid(path)


@pytest.mark.parametrize(
    ("text", "last_row"),
    [
        ("Arm;PY\nX;1,5\nsham;2,5", ["sham", "2,5"]),
        ("Arm, as given;PY\nX, low;1\nsham, saline;2", ["sham, saline", "2"]),
        ("a;b;c;d;e;f;g;h;i\nArm,Cases\nX,1\nsham,2", ["sham", "2"]),
        ("Arm;Cases;PY, all\nX;1;2,5\nsham;2;3,5\nby A,B", ["by A,B", "", ""]),
        ("Arm, Cases\nX, 1\nsham, 2", ["sham", "2"]),
        ('Arm, Cases\nX, 1\nsham, "2,000"', ["sham", "2,000"]),
        ("Title\nMore\nAgain\nArm\tCases\nsham\t2", ["sham", "2"]),
        ('"Arm" "Cases"\n"a b" 2', ["a b", "2"]),
        ("sep=;\na,b,c;d\ne,f,g;h", ["e,f,g", "h"]),
        (
            'Arm,Cases\n"X\n(1,200 or 1,300 doses), a, b",1',
            ["X\n(1,200 or 1,300 doses), a, b", "1"],
        ),
        ("Arm,Cases\nX,007\nNA,1.50", ["NA", "1.50"]),
    ],
)
def test_the_delimiter_is_the_mark_that_cuts_most_rows_alike(tmp_path, text, last_row):
    (tmp_path / "a.csv").write_bytes(text.encode())
    assert read_grid(tmp_path / "a.csv").iloc[-1].tolist() == last_row


def test_a_stray_quote_does_not_swallow_the_rows_under_it(said):
    assert "Row 2 opens a quote" in said('id,arm,case|"1,X,1|2,X,0"|3,sham,1')
