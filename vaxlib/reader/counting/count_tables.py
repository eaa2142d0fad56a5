"""Trials from the two shapes that hold counts: a row a trial, and a row an arm.

This module sorts the rows into trials and checks any totals. ``arm_numbers.py`` reads each trial.
"""

import collections
import math
import re
from collections.abc import Iterable, Sequence

from vaxlib.reader import headings, limits, words
from vaxlib.reader.column import Column
from vaxlib.reader.counting import arm_numbers, column_pairs, control_arm, unused_beside_counts
from vaxlib.reader.counting.cell_values import Cell, mark_of, notation_of, read_amounts, read_count
from vaxlib.reader.counting.results import Results
from vaxlib.reader.layout.arm_column import ROWS_OF_ONE_TRIAL
from vaxlib.reader.messages import Suggestion, cell_error, total_error
from vaxlib.reader.numbers import Notation
from vaxlib.reader.table import Table, filled_down

_ADDABLE = ("cases", "non_cases", "n", "time")
# Papers round their person-times, so a total time may be 1% from the sum of its parts.
_TIME_TOLERANCE = 0.01
# More suggestions than this would make the message hard to read.
_MOST_SUGGESTED = 2


def _joined_name(parts: Iterable[str]) -> str:
    tidied = [words.tidy(part) for part in parts if part]
    return ", ".join(dict.fromkeys(tidied))


# A row a trial


def read_row_per_trial(table: Table) -> Results:
    """Return the trials of a table that has a row for each."""
    limits.check_trials(len(table.rows))
    column_pairs.warn_of_crossed_arms(table)
    results, notation = Results(table), notation_of(table)
    unused = column_pairs.unused_pairs(table)
    every_row: list[int] = []
    section: list[int] = []  # These are the rows that a subtotal would cover.
    follows_total = False
    names = {row: _name_of_row(table, row) for row in table.rows.index}
    uses = collections.Counter(names.values())
    for row, name in names.items():
        if every_row and _is_total_of_trials(table, row):
            if not results.refused:
                _check_total(table, row, every_row, notation, last=len(section))
            follows_total = True
            continue
        if follows_total:
            section, follows_total = [], False
        every_row.append(row)
        section.append(row)
        if name and uses[name] > 1:  # No column tells these trials apart.
            name = f"{name}, row {row}"
        with results.attempt(name):
            trial = arm_numbers.read_trial(table, (row, row), name, notation)
            unused_beside_counts.check(table, (row, row), trial, unused)
            results.add(trial)
    return results


def _is_total_of_trials(table: Table, row: int) -> bool:
    """Return whether a row's own name, or failing that its first cell, is one such as "Total"."""
    own = [column for column in table.name_columns if column not in table.added_name_columns]
    name = _joined_name(column.text(row) for column in own)
    return words.is_total(name or table.columns[0].text(row))


def _name_of_row(table: Table, row: int) -> str:
    name = _joined_name(column.text(row) for column in table.name_columns)
    if re.match(r"(?i)#\s|(notes?|sources?)\s*:", name):
        problem = "this could be a note or a trial. Delete the row, or rename it."
        raise cell_error(row, table.name_columns[0], problem)
    if len(table.rows) == 1 and name.casefold() in ("cases", "events"):
        return ""  # The label says what the row measures, and is not a name.
    return name


# A row an arm


def read_row_per_arm(table: Table) -> Results:
    """Return the trials of a table that has a row for each arm."""
    limits.check_trials(len(table.rows) / ROWS_OF_ONE_TRIAL)
    results, notation = Results(table), notation_of(table)
    unused = column_pairs.unused_pairs(table)
    since_grand_total: list[int] = []
    for name, rows in _rows_by_trial(table).items():
        totals = [row for row in rows if _is_total_row(table, row)]
        arms = [row for row in rows if row not in totals]
        if not arms:  # A total under a name of its own covers all the trials above it.
            if not results.refused:
                _check_total(table, totals[0], since_grand_total, notation)
                since_grand_total = []
            continue
        with results.attempt(name):
            arms = _one_row_for_each_arm(table, arms, notation)
            pair = control_arm.vaccine_and_control(table, arms)
            trial = arm_numbers.read_trial(table, pair, name, notation)
            unused_beside_counts.check(table, pair, trial, unused)
            for total in totals:
                _check_total(table, total, arms, notation)
            results.add(trial)
        since_grand_total += arms
    return results


def _is_total_row(table: Table, row: int) -> bool:
    label = table.roles["arm"].text(row)
    return words.is_both_arms(label) if label else words.is_total(table.columns[0].text(row))


def _rows_by_trial(table: Table) -> dict[str, list[int]]:
    """Return the rows of each trial, under the first spelling of its name."""
    rows: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    for row, *parts in filled_down(table.cells_of(table.name_columns)).itertuples(name=None):
        name = _joined_name(parts)
        name = spellings.setdefault(words.key(name), name)
        rows.setdefault(name, []).append(row)
    return rows


def _one_row_for_each_arm(table: Table, rows: Sequence[int], notation: Notation) -> list[int]:
    """Return the first row of each arm. Its other rows are added to it, if the user allows."""
    by_label: dict[str, list[int]] = {}
    for row in rows:
        # A row with no label is kept by itself, to be refused later.
        label = words.key(table.roles["arm"].text(row)) or f"row {row}"
        by_label.setdefault(label, []).append(row)
    # Both arms' times settle the decimal mark, as a sum no longer shows how it was written.
    time_mark = _mark_of_times(table, rows, notation)
    for arm_rows in by_label.values():
        if len(arm_rows) > 1:
            if not _may_add_rows(table):
                raise _repeated_arm_error(table, arm_rows)
            _add_into_first_row(table, arm_rows, notation, time_mark)
    return [arm_rows[0] for arm_rows in by_label.values()]


def _may_add_rows(table: Table) -> bool:
    """Return whether the user has said that the rows are different people, or all one trial."""
    request = table.request
    if request.states("mean_time", "rate"):  # Averages cannot be added.
        return False
    return request.states("id") or (request.states("trial") and not table.name_columns)


def _add_into_first_row(
    table: Table, rows: list[int], notation: Notation, time_mark: str | None
) -> None:
    table.account.assumed.append("Each arm's rows count different people, and were added up.")
    for column in table.columns_for(*_ADDABLE):
        # Scientific notation keeps every digit, and cannot be mistaken for a number of thousands.
        total = f"{sum(_read_values(column, rows, notation, time_mark)):.15e}"
        table.rows.at[rows[0], column.index] = total.replace(".", notation.decimal_mark or ".")


def _repeated_arm_error(table: Table, rows: list[int]) -> ValueError:
    arm = table.roles["arm"]
    splits = []
    for column in table.unused():
        if not column.is_numeric and not table.cells_of([column, arm]).duplicated().any():
            splits.append(Suggestion("for a trial of each of its values", {"trial": column}))
    return cell_error(
        rows[1],
        arm,
        f"{arm.text(rows[1])!r} is also in row {rows[0]}, in the same trial.",
        Suggestion("to add up the rows, if they count different people", {"id": None}),
        *splits[:_MOST_SUGGESTED],
    )


# Totals


def _mark_of_times(table: Table, rows: Sequence[int], notation: Notation) -> str | None:
    """Return the decimal mark of the times in some rows, or None if it is in doubt."""
    cells = []
    for column in table.columns_for("time"):
        cells += [Cell(row, column) for row in rows]
    return mark_of(cells, notation)


def _read_values(
    column: Column, rows: Sequence[int], notation: Notation, time_mark: str | None
) -> Sequence[float]:
    cells = [Cell(row, column) for row in rows]
    if column in column.table.columns_for("time"):
        return read_amounts(cells, time_mark)
    return [read_count(cell, notation) for cell in cells]


def _check_total(
    table: Table, total_row: int, rows: list[int], notation: Notation, last: int | None = None
) -> None:
    """Refuse a total that is the sum neither of all the rows nor of the ``last`` so many."""
    for column in table.columns_for(*_ADDABLE):
        if not _can_check_total(column, total_row, rows):
            continue
        parts = [Cell(row, column) for row in rows]
        # The total may be the only number that is large enough to have a thousands separator.
        mark = mark_of([Cell(total_row, column), *parts], notation) or mark_of(parts, notation)
        stated, *values = _read_values(column, [total_row, *rows], notation, mark)
        subtotal = sum(values[-last:]) if last else sum(values)
        tolerance = _TIME_TOLERANCE if column in table.columns_for("time") else 0
        if not any(math.isclose(stated, x, rel_tol=tolerance) for x in (subtotal, sum(values))):
            found = f"the {table.shape.value}s add to {subtotal:,.12g}"
            raise total_error(total_row, column, found)


def _can_check_total(column: Column, total_row: int, rows: list[int]) -> bool:
    if column.origin and headings.ARM_SIZE.search(column.heading):
        return False  # A size that came from the heading is the same in every row.
    if column.text(total_row).startswith("="):
        return False  # The formula has never been calculated.
    return not any(words.is_missing(column.text(row)) for row in (total_row, *rows))
