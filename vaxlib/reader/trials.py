"""The reader's front door: trials from a file or a DataFrame, with an account of each."""

import dataclasses
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from vaxlib.reader import case_assumptions, sheets
from vaxlib.reader.counting import control_arm, count_tables, participants, unused_columns
from vaxlib.reader.layout import header_rows, steps
from vaxlib.reader.messages import describe, listed
from vaxlib.reader.request import ROLES, Request
from vaxlib.reader.table import Shape, Table
from vaxlib.stats import arguments
from vaxlib.stats.trial import Trial

Source = sheets.FilePath | pd.DataFrame

_READERS = {
    Shape.TRIAL: count_tables.read_row_per_trial,
    Shape.ARM: count_tables.read_row_per_arm,
    Shape.PARTICIPANT: participants.read_people,
    Shape.TALLY: participants.read_people,
}
_SHAPE_SENTENCES = {
    Shape.TRIAL: "Each row is a trial.",
    Shape.ARM: "Each row is an arm.",
    Shape.PARTICIPANT: "Each row is a participant.",
    Shape.TALLY: "Each row counts the people with one arm and outcome.",
}
# A message gives no more than these, so that a long file cannot flood the screen.
_REASONS_SHOWN, _NOTES_SHOWN = 5, 3


class Refusal(NamedTuple):
    """A trial that could not be read, and why."""

    name: str
    reason: str


class Reading(NamedTuple):
    """A trial, and in plain sentences how it was got from its table."""

    trial: Trial
    read_as: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    unused: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    key_assumptions: tuple[str, ...] = ()  # If one of these is wrong, the verdict is reversed.


class ReadingWarning(UserWarning):
    """The table was read, but something that was assumed or left out might matter."""


def summarise(refusals: Sequence[Refusal]) -> str:
    """Return the first few different reasons, a line each."""
    reasons = _without_repeats(refusal.reason for refusal in refusals)
    lines = list(reasons[:_REASONS_SHOWN])
    if len(reasons) > _REASONS_SHOWN:
        lines.append(f"There are {len(reasons) - _REASONS_SHOWN:,} more.")
    return "\n".join(lines)


def readings(
    source: Source,
    *,
    columns: Mapping[str, str | None] | None = None,
    case: str | None = None,
    control: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    flags: bool = False,
) -> tuple[list[Reading], list[Refusal]]:
    """Do as ``read_trials`` does, but return the sound trials beside those that were refused.

    With ``flags``, messages give the argument to add as the command line spells it.
    """
    request = Request.checked(columns, case, control, flags)
    grids = _grids(source, sheet, encoding)
    with_tables = _sheets_with_tables(grids)
    passed_over = tuple(
        f"The sheet {name!r} holds only notes." for name in grids if name not in with_tables
    )
    all_read, all_refused = [], []
    for name in with_tables:
        read, refused = _read_grid(grids[name], request)
        other_sheets = [other for other in with_tables if other != name]
        if other_sheets:
            way_round = f"Add {request.spell({'sheet': other_sheets[0]})} to read that sheet alone."
            read = [_named_after_sheet(reading, name) for reading in read]
            refused = [Refusal(_join(name, x.name), f"{x.reason} {way_round}") for x in refused]
        place = f"{_title(source)}, sheet {name!r}" if name else _title(source)
        for reading in read:
            all_read.append(reading._replace(unused=reading.unused + passed_over))
        for refusal in refused:
            all_refused.append(refusal._replace(reason=f"{place}: {refusal.reason}"))
    return all_read, all_refused


def _grids(source: Source, sheet: str | None, encoding: str | None) -> dict[str, pd.DataFrame]:
    """Return the grids to be read, by the name of their sheet. Only a workbook's have names."""
    if isinstance(source, pd.DataFrame | pd.Series):
        grids = {"": sheets.frame_grid(pd.DataFrame(source))}
    else:
        grids = sheets.read_grids(source, encoding=encoding)
    if sheet is None:
        return grids
    if "" in grids:
        raise ValueError(f"{_title(source)} is not a workbook, so it has no sheet {sheet!r}.")
    return {sheet: grids[arguments.choice(sheet, grids, "sheet")]}


def _title(source: Source) -> str:
    return "The DataFrame" if isinstance(source, pd.DataFrame | pd.Series) else Path(source).name


def _sheets_with_tables(grids: dict[str, pd.DataFrame]) -> list[str]:
    """Return the sheets that are not just notes. If there are none, all are tried and refused."""
    if len(grids) == 1:
        return list(grids)
    with_tables = [name for name, grid in grids.items() if not header_rows.is_only_notes(grid)]
    return with_tables or list(grids)


def _named_after_sheet(reading: Reading, sheet: str) -> Reading:
    return reading._replace(
        trial=dataclasses.replace(reading.trial, name=_join(sheet, reading.trial.name)),
        warnings=tuple(f"Sheet {sheet!r}: {warning}" for warning in reading.warnings),
    )


def _join(sheet: str, name: str) -> str:
    return f"{sheet}, {name}" if name else sheet


def _read_grid(grid: pd.DataFrame, request: Request) -> tuple[list[Reading], list[Refusal]]:
    """Return the trials in one grid. A fault in the table as a whole is one nameless refusal."""
    try:
        table = steps.laid_out(grid, request)
    except ValueError as problem:
        return [], [Refusal("", str(problem))]
    try:
        return _read_table(table)
    except ValueError as problem:
        return [], [Refusal("", f"{problem} {table.header_sentence}")]


def _read_table(table: Table) -> tuple[list[Reading], list[Refusal]]:
    control_arm.check_stated_control(table)
    case_assumptions.warn_if_outcome_may_be_good(table)
    case_assumptions.warn_if_no_may_mean_number(table)
    unused_columns.warn_of_numbers_with_units(table)
    about_roles, about_unused = _describe_roles(table), _describe_unused(table)
    results = _READERS[table.shape](table)
    if not results.read and not results.refused:
        raise ValueError(f"Row {table.header_row} is a header with no arms under it.")
    read = [
        Reading(
            trial,
            read_as=_without_repeats(about_roles + account.read_as),
            assumed=_without_repeats(account.assumed),
            unused=_without_repeats(about_unused),
            warnings=_without_repeats(account.warnings),
            key_assumptions=_without_repeats(account.key_assumptions),
        )
        for trial, account in results.read
    ]
    refused = [Refusal(name, f"{error} {table.header_sentence}") for name, error in results.refused]
    return read, refused


def _describe_roles(table: Table) -> list[str]:
    """Say what a row stands for, and what each column that has a role was read as."""
    sentences = [] if table.is_turned else [_SHAPE_SENTENCES[table.shape]]
    roles = list(table.roles.items()) + [("trial", column) for column in table.name_columns]
    for role, column in sorted(roles, key=lambda pair: pair[1].index):
        sentences.append(f"The {ROLES[role]} came from {describe(column)}.")
    return sentences


def _describe_unused(table: Table) -> list[str]:
    sentences = [f"Nothing was taken from {describe(column)}." for column in table.unused()]
    if table.notes:
        sentences.append(f"Titles and notes were passed over: {listed(table.notes, _NOTES_SHOWN)}.")
    return sentences


def _without_repeats(sentences: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(sentences))


def read_trials(
    path: Source,
    *,
    columns: Mapping[str, str | None] | None = None,
    case: str | None = None,
    control: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[Trial]:
    """Return the trials in a CSV, TSV or xlsx file, or in a pandas DataFrame (chapter 14).

    A row may be a trial, an arm, a participant or a tally of participants, or each arm may have a
    column. The layout is proposed from the headings and the values, and any part can be stated:

    - ``columns`` gives a role its heading, as in ``{"arm": "rx", "time": "futime"}``, or ``None``
      if no column has it. The roles are ``arm``, ``cases``, ``non_cases``, ``n``, ``time``,
      ``mean_time``, ``rate``, ``ratio``, ``count``, ``censored``, ``id`` and ``trial``. Where a row
      has both arms, put ``vaccine_`` or ``control_`` first, as in ``vaccine_cases``. Rows
      with nothing in the ``required`` column are left out;
    - ``case`` is the value of the outcome that means a case;
    - ``control`` is the control arm's label, if that is not placebo, control or the like.

    Every sheet of a workbook is read, unless ``sheet`` names one. ``encoding`` overrides the
    detected one. Anything ambiguous raises a ``ValueError``, and an unused column that might matter
    gives a warning. So does a heading such as "Result", which does not say whether 1 is the bad
    outcome. Each names the column, and the argument that settles it.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "trial.csv")
    ...     _ = path.write_text("Arm;Cases;N\\nPlacebo;162;17 511\\nBNT162b2;8;17 411")
    ...     vx.read_trials(path)
    [Trial(8, 162, vaccine_n=17411, control_n=17511)]
    """
    read, refusals = readings(
        path, columns=columns, case=case, control=control, sheet=sheet, encoding=encoding
    )
    if refusals:
        raise ValueError(summarise(refusals))
    messages: list[str] = []
    for reading in read:
        messages += reading.warnings
    for message in _without_repeats(messages):
        warnings.warn(message, ReadingWarning, stacklevel=2)
    return [reading.trial for reading in read]
