"""Telling the rows of data from notes and subheadings, once the columns have their roles.

    Arm       Cases
    Adults                 a subheading: a label alone, just above a row of data
    Vaccine   8            plainly data: it has an arm and an outcome
    Placebo   about 160    neither, so it is kept, and will be refused when it is read
    Source: Polack, 2020   a note

To drop a row of data would change the result in silence. So a row is dropped only if there is
good reason to think that it is a note.
"""

import functools
import itertools
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxlib.reader import numbers, words
from vaxlib.reader.column import Column, cells_where
from vaxlib.reader.heading_rules import is_header
from vaxlib.reader.layout.header_rows import Cells, as_line
from vaxlib.reader.messages import QUOTED_CELL_LENGTH, cell_error, leave_out_gaps
from vaxlib.reader.table import Shape, Table

# Text with more words than these is taken for a sentence. An arm's label is short ("Placebo
# group"), a name that opens like a note is a little longer ("Data set 2"), and a trial's name may
# be long ("Aged 75 or more, with no earlier infection").
_MOST_WORDS_IN_AN_ARM = 2
_MOST_WORDS_IN_A_NOTE_LIKE_NAME = 3
_MOST_WORDS_IN_A_TRIAL = 8
# A thousands separator divides the digits into groups of three.
_GROUP = 3


@dataclass
class _UnclearRow:
    """A row under the header that holds something, but is not plainly data."""

    number: int
    cells: Cells
    is_after_gap: bool  # An empty row comes between it and the last row of data.

    @property
    def first(self) -> str:
        return next(cell for cell in self.cells if cell)

    @property
    def line(self) -> str:
        return as_line(self.cells)

    def filled_in(self, columns: list[Column]) -> Cells:
        return [self.cells[column.index] for column in columns if self.cells[column.index]]


def keep_only_data(table: Table, grid: pd.DataFrame) -> None:
    """Choose the table's rows afresh from the grid, recording its notes and subheadings."""
    cells = grid.to_numpy()
    row_numbers = np.arange(1, len(grid) + 1)
    is_data = _plainly_data(table, grid)
    _check_none_above_header(table, grid, row_numbers[is_data & (row_numbers < table.header_row)])

    is_empty = np.zeros(len(grid), dtype=bool)
    is_empty[~is_data] = (cells[~is_data] == "").all(axis=1)
    last_data = row_numbers[is_data].max(initial=0)
    first_gap = row_numbers[is_empty & (row_numbers > last_data)].min(initial=len(grid))

    is_under_header = row_numbers > table.header_row
    is_kept = is_data & is_under_header
    unclear = row_numbers[is_under_header & ~is_data & ~is_empty]
    arms: set[str] = set()
    if unclear.size and "arm" in table.roles:
        arms = set(grid[table.roles["arm"].index][is_data].unique())
    for number in unclear.tolist():
        row = _UnclearRow(number, list(cells[number - 1]), is_after_gap=number > first_gap)
        next_is_data = number < len(grid) and is_data[number]
        if next_is_data and _is_subheading(table, row, arms):
            table.subheadings[number] = row.line
            table.notes.append(row.line)
        elif _is_note(table, row, arms):
            table.notes.append(row.line)
        else:
            is_kept[number - 1] = True
    table.keep_rows(grid.iloc[np.flatnonzero(is_kept)])


def _plainly_data(table: Table, grid: pd.DataFrame) -> NDArray[np.bool_]:
    """Return which rows of the grid have an outcome, and an arm if the table has such a column."""
    is_data = np.ones(len(grid), dtype=bool)
    for column in table.outcome_columns:
        codes: set[str] = set()
        is_of_people = table.shape in (Shape.PARTICIPANT, Shape.TALLY)
        if is_of_people and not words.has_case_and_non_case(column.values):
            codes = set(column.values)  # The file has its own words, so any of them counts.
        is_data &= cells_where(grid[column.index], functools.partial(_is_outcome, table, codes))
    if "arm" in table.roles:
        arms = grid[table.roles["arm"].index]
        is_data &= cells_where(arms, lambda text: text and not words.opens_note(text))
    return is_data


def _is_outcome(table: Table, codes: set[str], text: str) -> bool:
    if "arm" in table.roles and words.means_case(text) is not None:
        return True
    return text in codes or numbers.is_number(text)


def _check_none_above_header(table: Table, grid: pd.DataFrame, rows: NDArray[np.int_]) -> None:
    for row in rows:
        if "arm" in table.roles:
            arms = grid[table.roles["arm"].index]
            if not words.side(arms[row]) and (arms == arms[row]).sum() == 1:
                continue  # This is a title such as "Results, 2020".
        raise ValueError(
            f"Row {row} looks like data, but the header is below it, in row "
            f"{table.header_row}. Move the header to the top."
        )


def _is_subheading(table: Table, row: _UnclearRow, arms: set[str]) -> bool:
    """Return whether a row in a table of counts is a label alone, and not an arm's or a note."""
    if table.shape not in (Shape.TRIAL, Shape.ARM) or row.line != row.first:
        return False
    label = row.first
    if table.shape is Shape.ARM and (label in arms or words.side_alone(label)):
        return False
    return bool(words.plain(label)) and not numbers.is_number(label) and not words.opens_note(label)


def _is_note(table: Table, row: _UnclearRow, arms: set[str]) -> bool:
    """Return whether a row is a note. If it is neither that nor faulty data, raise an error."""
    arm = "".join(row.filled_in(table.columns_for("arm")))
    if arm not in arms:
        _check_not_a_second_header(table, row)
    if not words.plain(row.line):  # It is a line of dashes.
        return True
    if arm in arms or _is_short_arm_label(arm):
        return False
    if words.opens_note(row.first) and not re.fullmatch(r"#\w+", row.first):  # "#A4" is an id.
        return _has_too_few_numbers_for_data(table, row)
    if _has_part_of_data(table, row):
        return False
    if _is_set_apart(table, row) or _is_sentence(table, row):
        return True
    label = row.cells[0] if table.shape is Shape.TRIAL else arm
    if label and row.filled_in(table.measured_columns):
        return False
    outcome = table.outcome_columns[0]
    problem = (
        f"this row ({row.line[:QUOTED_CELL_LENGTH]!r}) gives no cases. Fill them in. "
        "If it is a note, start it with #."
    )
    raise cell_error(row.number, outcome, problem, leave_out_gaps(outcome))


def _check_not_a_second_header(table: Table, row: _UnclearRow) -> None:
    if is_header(row.cells) or row.cells == [column.heading for column in table.columns]:
        raise ValueError(
            f"Row {row.number} is a second header. Keep one table in the file, with a Trial column "
            "if it holds several trials."
        )


def _is_short_arm_label(text: str) -> bool:
    return bool(words.side(text)) and len(text.split()) <= _MOST_WORDS_IN_AN_ARM


def _has_too_few_numbers_for_data(table: Table, row: _UnclearRow) -> bool:
    """Judge a row that opens like a note. Commas spread "Source: Polack, 2020" over two cells."""
    found = sum(numbers.is_number(cell) for cell in row.filled_in(table.measured_columns))
    is_long = len(row.first.split()) > _MOST_WORDS_IN_A_NOTE_LIKE_NAME
    is_surely_a_note = ":" in row.first or not row.first[0].isalpha() or is_long
    return found <= 1 if is_surely_a_note else found == 0


def _has_part_of_data(table: Table, row: _UnclearRow) -> bool:
    """Return whether a row has a number, NA, formula or outcome, or is a total or an id."""
    for cell in row.filled_in(table.measured_columns):
        if numbers.is_number(cell) or words.is_missing(cell) or cell.startswith("="):
            return True
    if _is_person_with_no_arm(table, row):
        return True
    return numbers.is_number(row.first) or words.is_total(row.first)


def _is_person_with_no_arm(table: Table, row: _UnclearRow) -> bool:
    """Return whether a row has no arm, but an outcome such as "yes" or the table's "rash"."""
    if table.shape is not Shape.PARTICIPANT or row.filled_in(table.columns_for("arm")):
        return False
    outcome = table.outcome_columns[0]
    text = row.cells[outcome.index]
    is_one_of_two_words = len(outcome.labels) == 2 and text in outcome.labels
    return words.means_case(text) is not None or is_one_of_two_words


def _is_set_apart(table: Table, row: _UnclearRow) -> bool:
    """Return whether a row comes after a gap, or has text only beside the columns in use."""
    in_use = [table.columns[0], *table.roles.values(), *table.name_columns]
    return row.is_after_gap or not row.filled_in(in_use)


def _is_sentence(table: Table, row: _UnclearRow) -> bool:
    if ":" in row.first:
        return True
    if table.shape is Shape.TRIAL:  # Here a trial with no counts is a line of text too.
        return len(row.line.split()) > _MOST_WORDS_IN_A_TRIAL or row.line.endswith(".")
    return len(row.first.split()) > _MOST_WORDS_IN_AN_ARM


def check_header_is_not_data(table: Table) -> None:
    """Refuse a header such as "vaccine, case" whose words come again below it."""
    columns = table.columns_for("arm") + table.outcome_columns
    if table.header_row and all(column.heading in column.values for column in columns):
        raise ValueError(
            f"Row {table.header_row} could be the header or a participant, as its words come "
            "again below. Put one header at the top, with the headings Arm and Case."
        )


def check_no_number_is_cut(table: Table) -> None:
    """Refuse a row such as ``Vaccine,8,17,411``, where a number's own comma has ended a cell."""
    columns = table.file_columns
    headed = [column for column in columns if column.heading]
    if table.delimiter != "," or not headed or headed[-1] is columns[-1]:
        return
    overflows = cells_where(columns[headed[-1].index + 1].cells, numbers.is_number)
    measured = table.measured_columns
    for left, right in itertools.pairwise(columns):
        if left not in measured or right in measured:
            continue
        is_digits = cells_where(right.cells, re.compile(r"\d+(\.\d+)?").fullmatch)
        could_open = cells_where(left.cells, lambda text: text.isdecimal() and len(text) <= _GROUP)
        could_close = cells_where(right.cells, lambda text: len(text.partition(".")[0]) == _GROUP)
        is_cut = is_digits & (overflows | (could_open & could_close))
        if is_cut.any():
            row = table.rows.index[is_cut][0]
            problem = (
                f"the row has more cells than the header. If {left.text(row)},{right.text(row)} "
                "is one number, write it with no comma. If not, give every column a heading."
            )
            raise cell_error(row, left, problem)
