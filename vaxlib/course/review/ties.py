"""A chapter's file of ties, which says where each number in its text comes from.

``notebooks/numbers/03-likelihood.ties.csv`` has a row for each number, in the order of the text::

    cell,number,source,value
    ad4ec06b,223,given,
    c3a10003,one,,
    c3a10003,"1,000",c3a10004:code,1000
    c3a10005,58%,c3a10004,0.582
    c3a10005,42%,worked,1 - 0.582

The 223 is a fact that its cell lists as ``given``. The "one" needs no source. The 1,000 is typed in
the code of the cell with the id c3a10004, and the 58% is a rounding of a 0.582 that it prints.
The 42% is a result that the text works out for itself, and its row holds the arithmetic.
An author writes the value as ±0.582 if the text gives only the size of a negative value.
"""

import csv
import functools
import io
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from vaxlib.course import source
from vaxlib.course.review import arithmetic, quoted
from vaxlib.course.review.quoted import Quoted
from vaxlib.course.source import CourseError

GIVEN = "given"
WORKED = "worked"
# A value in a cell's code is kept apart from a printed one. If a cell prints a result and has it
# typed too, the typed copy must not vouch for the text once the result has changed.
IN_CODE = ":code"


class Tie(NamedTuple):
    """One row of the file."""

    cell: str
    number: str
    source: str = ""
    value: str = ""


def file_of(chapter: Path) -> Path:
    """Return where a chapter's ties are kept."""
    return chapter.parent / "numbers" / f"{chapter.stem}{source.TIES_SUFFIX}"


@functools.cache
def parse(text: str) -> Quoted:
    """Return the number in a row's ``number`` or ``value``."""
    found = quoted.every_number(quoted.without_markup(text))
    if len(found) != 1 or found[0].text != text.lstrip("-−+±"):
        raise ValueError(f"{text!r} is not a number")
    return found[0]


def readings(tie: Tie) -> list[float]:
    """Return the one or two signed values that a tie's ``value`` stands for."""
    if tie.source == WORKED:
        return [arithmetic.result(tie.value)]
    return parse(tie.value).readings


def _tie(row: list[str]) -> Tie:
    if len(row) != len(Tie._fields):
        raise ValueError(
            f"it has {len(row)} fields, not 4. "
            "Put a number or arithmetic that has a comma in double quotes"
        )
    tie = Tie(*(field.strip() for field in row))
    if not tie.cell:
        raise ValueError("it names no cell")
    if tie.source == WORKED:
        if not tie.value:
            raise ValueError("it gives no arithmetic. End the row with some, such as 20/80")
        if "\n" in tie.value:
            raise ValueError("its arithmetic runs over several lines. Close its double quotes")
        arithmetic.result(tie.value)
    elif tie.source not in ("", GIVEN):
        if not tie.value:
            raise ValueError(f"it gives no value for the cell {tie.source} to show")
        parse(tie.value)
    elif tie.value:
        raise ValueError("it has a value, so its source should be worked, or a code cell's id")
    return tie._replace(number=parse(tie.number).written)


def read(chapter: Path) -> list[Tie] | None:
    """Return a chapter's ties, or None if it has no file of them."""
    path = file_of(chapter)
    if not path.exists():
        return None
    # A byte that is not UTF-8 becomes a mark that no number has, and so its row is named.
    rows = csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig", errors="replace")))
    try:
        if next(rows, None) != list(Tie._fields):
            raise ValueError(f"it should be the heading {','.join(Tie._fields)}")
        return [_tie(row) for row in rows if row]
    except (ValueError, csv.Error) as error:
        raise CourseError(f"{path} is damaged at row {rows.line_num or 1}: {error}.") from None


def as_row(fields: Iterable[str]) -> str:
    """Return one line of the file, without its ending."""
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(fields)
    return text.getvalue()


def write(chapter: Path, ties: Iterable[Tie]) -> None:
    """Replace a chapter's file of ties."""
    lines = [f"{as_row(fields)}\n" for fields in (Tie._fields, *ties)]
    source.replace_file(file_of(chapter), "".join(lines).encode())
