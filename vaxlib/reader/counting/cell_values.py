"""Counts and times from a table's cells, with errors that point to the cell."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from vaxlib.reader import numbers, words
from vaxlib.reader.column import Column
from vaxlib.reader.messages import Suggestion, cell_error
from vaxlib.reader.numbers import Notation
from vaxlib.reader.table import Table


class Cell(NamedTuple):
    """A place in a table."""

    row: int
    column: Column

    @property
    def text(self) -> str:
        """What is written there."""
        return self.column.text(self.row)

    @property
    def is_missing(self) -> bool:
        """Whether it is empty, or says that its value is not known."""
        return words.is_missing(self.text)

    def error(self, problem: str, *suggestions: Suggestion) -> ValueError:
        """Return an error that points to it."""
        return cell_error(self.row, self.column, problem, *suggestions)


def notation_of(table: Table) -> Notation:
    """Return how a table writes its numbers, going by the columns that are in use."""

    def texts(columns: list[Column]) -> list[str]:
        found: list[str] = []
        for column in columns:
            found.extend(column.cells.unique())
        return found

    head_counts = texts(table.columns_for("n", "non_cases", "count"))
    return Notation(texts(table.measured_columns), head_counts, table.delimiter)


def read_count(cell: Cell, notation: Notation, most: float = math.inf) -> int:
    """Return a whole number of cases or people. ``most`` is any known limit on its size."""
    try:
        return notation.count(cell.text, most)
    except ValueError as problem:
        raise cell.error(str(problem)) from None


def mark_of(cells: Sequence[Cell], notation: Notation) -> str | None:
    """Return the one decimal mark of some times or rates, or None if it is in doubt."""
    return notation.mark_for_times([cell.text.rstrip("% ") for cell in cells])


def read_amounts(cells: Sequence[Cell], mark: str | None) -> list[float]:
    """Return some times or rates. With no decimal mark, one that reads both ways is refused."""
    amounts = []
    for cell in cells:
        try:
            amounts.append(numbers.read_time(cell.text.rstrip("% "), mark))
        except ValueError as problem:
            raise cell.error(str(problem)) from None
    return amounts


def read_exposures(cells: Sequence[Cell], notation: Notation) -> list[float]:
    """Return the two arms' times or rates, which must be above 0 and fit to be compared."""
    amounts = read_amounts(cells, mark_of(cells, notation) or notation.expected_mark)
    are_far_apart = max(amounts) > numbers.MOST_UNEQUAL * min(amounts) > 0
    for cell, amount in zip(cells, amounts, strict=True):
        if amount <= 0:
            raise cell.error("a time or a rate must be above 0.", _going_without(cells))
        text = cell.text.rstrip("% ")
        if are_far_apart and numbers.ambiguous_mark(text):
            raise cell.error(numbers.ambiguity(text))
    return amounts


def _going_without(cells: Sequence[Cell]) -> Suggestion:
    columns = [cell.column for cell in cells]
    roles = [role for role, column in columns[0].table.roles.items() if column in columns]
    return Suggestion("to go without it", dict.fromkeys([*roles, "time"]))
